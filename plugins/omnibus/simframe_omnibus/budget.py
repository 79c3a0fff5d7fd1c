"""How much the test can afford on a table of a given size."""

import attrs

from simframe.plugin import Problem, require_memory
from simframe_omnibus.sources import LONG_WAVES, WAVES

_MOST_ROWS_EXACT = 2000
_MOST_PRODUCTS_EXACT = 3 * _MOST_ROWS_EXACT**2
"""Pairs of rows times samples."""
_MOST_ROWS_THOROUGH = 40_000
_MOST_VALUES_THOROUGH = 4_000_000
_MOST_SAMPLES_THOROUGH = 20
_MOST_COLUMNS_WITH_SHORT_WAVES = 2000
_MOST_COLUMNS_WITH_SHORT_WAVES_IF_LARGE = 6
_BYTES_PER_ROW = 500
_BYTES_PER_VALUE = 40
_BYTES_ALWAYS_ALLOWED = 2**26


@attrs.frozen(kw_only=True)
class Budget:
    """The most of each thing to look at. Levels and their coordinates are shared among the nominal columns."""

    landmarks: int = 0
    """They stand in for the kernels. With none, all pairs of rows are looked at."""
    thorough: bool = True
    """Whether clusters, subgroups and waves in pairs of columns are sought."""
    neighbours: int = 22
    row_pairs: int = 13_000_000
    column_pairs: int = 5000
    offset_pairs: int = 200
    levels: int = 2048
    level_coordinates: int = 256
    waves: int = len(WAVES)


_EXACT = Budget()
_MIDDLE = Budget(landmarks=192)
_LARGE = Budget(
    landmarks=48, thorough=False, neighbours=12, column_pairs=300, offset_pairs=50, levels=512, level_coordinates=32
)


def can_afford_all_pairs(problem: Problem) -> bool:
    """Say whether the rows are few enough for the exact path."""
    n_products = problem.n_rows**2 * len(problem.sizes)
    return problem.n_rows <= _MOST_ROWS_EXACT and n_products <= _MOST_PRODUCTS_EXACT


def budget_for(problem: Problem, *, exact: bool) -> Budget:
    """Choose the budget, or refuse a table whose features would not fit the memory."""
    n_columns = 0 if problem.distance_was_given else len(problem.table.names)
    # What is kept grows like the table. Only the work on pairs and labellings can be cut to fit a limit.
    n_bytes = problem.n_rows * (_BYTES_PER_ROW + _BYTES_PER_VALUE * n_columns)
    if n_bytes > _BYTES_ALWAYS_ALLOWED:
        require_memory(n_bytes, "the features and neighbours of each row")

    is_large = problem.n_rows > _MOST_ROWS_THOROUGH or problem.n_rows * n_columns > _MOST_VALUES_THOROUGH
    if exact:
        budget = _EXACT
    elif is_large or len(problem.sizes) > _MOST_SAMPLES_THOROUGH:
        budget = _LARGE
    else:
        budget = _MIDDLE
    cost_of_pair = 1 + n_columns // 100
    budget = attrs.evolve(budget, row_pairs=budget.row_pairs // cost_of_pair)

    if problem.distance_was_given and not is_large:  # the kernels then do the columns' work too
        return attrs.evolve(budget, landmarks=3 * budget.landmarks)
    most_columns = _MOST_COLUMNS_WITH_SHORT_WAVES_IF_LARGE if is_large else _MOST_COLUMNS_WITH_SHORT_WAVES
    if n_columns > most_columns:
        return attrs.evolve(budget, waves=len(LONG_WAVES))
    return budget
