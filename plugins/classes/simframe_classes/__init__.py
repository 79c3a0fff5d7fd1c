"""The target, read as class labels."""

from typing import NamedTuple

import numpy as np

from simframe.plugin import Floats, InputError, Integers, Problem, Table

__all__ = ["Classes", "read_classes"]

_MANY_CLASSES = 20


class Classes(NamedTuple):
    codes: Integers
    """Each pooled row's position in `names`."""
    names: tuple[str, ...]
    """The classes that occur in any sample."""


def read_classes(problem: Problem) -> Classes:
    """Match the labels by value over all samples. A target that is plainly a measurement is refused."""
    target = problem.target
    assert target is not None, "The manifest must claim the criterion `target`."
    values, codes = np.unique(target.values[:, 0], return_inverse=True)
    if target.kinds[0] in ("numeric", "date") and _is_continuous(values[~np.isnan(values)], len(codes)):
        raise InputError(
            f"The target {target.names[0]!r} looks continuous: it has {len(values):,} distinct values in "
            f"{len(codes):,} rows, and this method needs class labels. Cut it into a few classes, or give it as text "
            "if each value is a class."
        )
    return Classes(codes, tuple(_name(value, target) for value in values.tolist()))


def _is_continuous(values: Floats, n_rows: int) -> bool:
    """Whole numbers are labels unless they are many and seldom repeat; for fractions, either sign is enough."""
    many, seldom_repeat = len(values) > _MANY_CLASSES, len(values) > max(2, n_rows / 2)
    return (many or seldom_repeat) if (values % 1).any() else (many and seldom_repeat)


def _name(value: float, target: Table) -> str:
    if np.isnan(value):
        return "missing"
    match target.kinds[0]:
        case "nominal" | "ordered":
            return target.levels[0][int(value)]
        case "boolean":
            return str(bool(value))
        case "date":
            return str(np.datetime_as_string(np.datetime64(round(value * 86_400e6), "us"), unit="auto"))
    return str(int(value) if value.is_integer() else value)
