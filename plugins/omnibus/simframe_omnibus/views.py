"""The columns in groups that are tested side by side, so that the many axes of a text cannot drown a few others."""

from typing import Any, cast

from simframe.plugin import Problem

_AXES_AMONG_OTHERS = 2


class _View:
    """The problem with only some of its columns."""

    def __init__(self, problem: Problem, names: set[str]) -> None:
        columns = [column for column, name in enumerate(problem.table.names) if name in names]
        self._problem = problem
        self.table = problem.table.select(columns)
        self.unscaled_table = problem.unscaled_table.select(columns)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._problem, name)


def views_of(problem: Problem) -> list[Problem]:
    """Give a view of each encoded column's vector, one of its properties, and one of the ordinary columns.

    The last also has each vector's first axes, so that it sees a change in how a text goes with the other columns.
    """
    encoded = problem.pool.encoded.values()
    if not encoded or problem.distance_was_given:
        return [problem]
    present = set(problem.table.names)
    groups = [present & names for own in encoded for names in (set(own.vectors), set(own.columns) - set(own.vectors))]
    if ordinary := present.difference(*groups):
        groups.append(ordinary | {name for own in encoded for name in own.vectors[:_AXES_AMONG_OTHERS]})
    return [cast(Problem, _View(problem, names)) for names in groups if names]
