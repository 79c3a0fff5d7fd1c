"""Growing forests on the pooled rows."""

from collections.abc import Mapping
from typing import Any

from sklearn.base import clone

from simframe.plugin import InputError, Integers, Problem
from simframe_classifiers import column_importances, draw_seed, for_trees, new_forest


class Forests:
    """Forests of one design and one seed."""

    def __init__(self, problem: Problem, n_trees: int, settings: Mapping[str, Any]) -> None:
        coded, self._origins = problem.table.one_hot()
        self.points = for_trees(coded)
        self._names = problem.table.names
        self.design = new_forest(n_trees, draw_seed(problem.rng))
        if "n_estimators" in settings:
            raise InputError("forest_options cannot set n_estimators. Use n_trees.")
        if unknown := sorted(map(str, settings.keys() - self.design.get_params().keys())):
            raise InputError(f"forest_options has {unknown[0]!r}, which RandomForestClassifier does not take.")
        self.design.set_params(
            **{name: value for name, value in settings.items() if name != "random_state" or value is not None}
        )
        self._customised = bool(settings)

    def grow(self, rows: Integers, labels: Integers) -> Any:
        try:
            return clone(self.design).fit(self.points[rows], labels)
        except ValueError as error:
            if self._customised:
                raise InputError(f"No forest can be grown with these forest_options: {error}") from error
            raise

    def importances(self, forest: Any) -> dict[str, float]:
        return column_importances(forest.feature_importances_, self._origins, self._names)


def warn_if_unsplit(problem: Problem, importances: Mapping[str, float]) -> None:
    if not any(importances.values()):
        problem.warn(
            "No tree of the forest made a split, so this test can find no difference. The training rows are all "
            "alike or too few: use more rows, or lower min_samples_split in forest_options."
        )
