"""Signs that a column plays a role which the user did not give it. They change no answer."""

import math
import re
from collections.abc import Sequence

import numpy as np

from simframe.plugin import Integers, listing
from simframe_tables.names import words_of
from simframe_tables.pooling.strands import follow_one_another
from simframe_tables.typing.column import Column

_COUNT_WORDS = {"freq", "frequency", "count", "counts", "cnt", "n", "cases", "num", "number", "total", "size"}
_GROUP_WORDS = {"id", "site", "batch", "group", "plot", "class", "label", "cluster", "year", "week", "day", "code"}
_MOST_VALUES_OF_A_FACTOR = 12
_MOST_COUNTED_ROWS = 100_000
_FEWEST_COUNTED_ROWS = 4
_NEARLY_FULL = 0.8
_MOST_FRACTIONAL_SAMPLES = 8
_MOST_WHOLE_SAMPLES = 20
_NUMBER = re.compile(r"-?\d+([.,]\d+)?")
_STRAY_SHARE = 0.02
_LEVELS_JUDGED = 50
_ENCODED_TYPES = {
    "image": re.compile(r"\.(jpe?g|png|webp|tiff?|bmp|gif)$", re.IGNORECASE),
    "text": re.compile(r"[^\W\d]\W? [^\W\d]|[\u0e00-\u0e7f\u3040-\u9fff]{5}"),
}


def about_counts(columns: Sequence[Column], rows: Integers, labels: Integers) -> list[str]:
    """Warn of a table with one row for each combination of values, and a column that may count them."""
    if not _FEWEST_COUNTED_ROWS <= len(rows) <= _MOST_COUNTED_ROWS or not 1 < len(columns) <= _MOST_VALUES_OF_A_FACTOR:
        return []
    for column in filter(_holds_counts, columns):
        is_named = not _COUNT_WORDS.isdisjoint(words_of(column.name)[-1:] + words_of(column.name)[:1])
        others = [other for other in columns if other is not column]
        if not is_named and any(other.kind in ("numeric", "date") for other in others):
            continue
        keys = np.column_stack([labels, *(np.nan_to_num(other.values[rows], nan=-1) for other in others)])
        n_values = [len(np.unique(key)) for key in keys.T]
        least_share = 1 / _MOST_VALUES_OF_A_FACTOR if is_named else _NEARLY_FULL
        is_grid = len(rows) >= least_share * math.prod(n_values) and max(n_values) < len(rows)
        if is_grid and len(np.unique(keys, axis=0)) == len(rows):
            return [
                f"Each combination of the other columns has one row, and {column.name!r} is compared as a "
                f"measurement. If it counts the rows, give it as counts={column.name!r} (--counts)."
            ]
    return []


def _holds_counts(column: Column) -> bool:
    if column.kind != "numeric" or column.values[0] % 1:
        return False
    return bool((column.values >= 0).all() and not (column.values % 1).any())


def about_text(columns: Sequence[Column]) -> list[str]:
    """Give the keyword for the first column that holds sentences, or the paths of pictures."""
    for column in columns:
        some = column.levels[:: 1 + len(column.levels) // _LEVELS_JUDGED]
        for kind, pattern in _ENCODED_TYPES.items():
            if 2 * sum(bool(pattern.search(level)) for level in some) > len(some):
                name = column.name
                return [f"To compare what it holds, give types={{{name!r}: {kind!r}}} (--type {name}={kind})."]
    return []


def about_measured_groups(by: Column) -> list[str]:
    """Warn of a `by` whose many values look like a measurement."""
    if len(by.levels) <= _MOST_FRACTIONAL_SAMPLES or not all(map(_NUMBER.fullmatch, by.levels)):
        return []
    are_whole = all(level.lstrip("-").isdecimal() for level in by.levels)
    if are_whole and (len(by.levels) <= _MOST_WHOLE_SAMPLES or not _GROUP_WORDS.isdisjoint(words_of(by.name))):
        return []
    return [
        f"{by.name!r} holds {len(by.levels)} different numbers. Each makes a sample of its own, and their order is not "
        "used. If it is a measurement, cut it into a few groups, or into windows with every= (--every)."
    ]


def about_periods(columns: Sequence[Column], rows: Integers, labels: Integers) -> list[str]:
    """Warn of dates that are compared although each sample has a period of its own in them."""

    def gives_samples_away(column: Column) -> bool:
        values = column.values[rows]
        is_known = ~np.isnan(values) & (labels >= 0)
        has_several = is_known.any() and labels[is_known].min() < labels[is_known].max()
        return bool(has_several) and follow_one_another(labels[is_known], values[is_known], _STRAY_SHARE)

    names = [column.name for column in columns if column.kind == "date" and gives_samples_away(column)]
    if not names or len(columns) == 1:
        return []
    return [
        f"Each sample has its own period in {listing(names)}, so they differ for that alone. "
        "If it only times the rows, list it in exclude= (--exclude)."
    ]
