"""One column of one source, as numbers or as words. What the column is, is not yet decided."""

from collections.abc import Mapping
from numbers import Number
from typing import Any

import attrs
import numpy as np

from simframe.plugin import Floats, InputError, Integers
from simframe_tables.dates import to_days, without_zone
from simframe_tables.sources.limits import MAX_FIELD, field_too_long
from simframe_tables.sources.raw import Coded, Stored
from simframe_tables.sources.source import Source
from simframe_tables.spellings import label_of

_KINDS = {"b": "boolean", "M": "date", "m": "duration"}


@attrs.frozen(eq=False)
class Numbers:
    """Values whose storage says that they are numeric, boolean, dates or durations. The last two are in days."""

    source: Source
    position: int
    values: Floats
    kind: str
    width: Any
    """The NumPy type in which they were stored."""


@attrs.frozen(eq=False)
class Words:
    """Each row's position in `words`, or -1 where it is missing."""

    source: Source
    position: int
    codes: Integers
    words: list[str]
    kind: str | None = None
    """Nominal, ordered or date, if the storage says so."""
    merged: tuple[str, ...] = ()
    """Words that were also written with other padding."""
    is_text: bool = True
    """False if we spelt the words, from values that have no spelling."""

    def spread(self, per_word: Any) -> Floats:
        """Each row's value, given one for each word."""
        return np.append(np.asarray(per_word, float), np.nan)[self.codes]

    def used(self) -> list[str]:
        if self.kind is None:  # only a stored type lists words that no row has
            return self.words
        counts = np.bincount(self.codes + 1, minlength=len(self.words) + 1)[1:]
        return [word for word, count in zip(self.words, counts.tolist(), strict=True) if count]


Cells = Numbers | Words


def read_cells(source: Source, position: int, *, local: bool = False) -> Cells:
    """With `local`, a time is what the clock showed, whatever its zone."""
    raw = source.column(position)
    if isinstance(raw, Stored):
        kind, values = _KINDS.get(raw.values.dtype.kind, "numeric"), raw.values
        if kind in ("date", "duration"):
            days = to_days(raw.local if local and raw.local is not None else values)
            return Numbers(source, position, days, kind, days.dtype)
    elif raw.distinct and all(hasattr(value, "start_time") for value in raw.distinct):  # periods, fiscal ones too
        starts = to_days(np.array([value.start_time for value in raw.distinct], "datetime64[us]"))
        return Numbers(source, position, np.append(starts, np.nan)[raw.codes], "date", starts.dtype)
    elif raw.kind is None and raw.distinct and all(map(_is_real, raw.distinct)):
        kind = "boolean" if all(isinstance(value, bool | np.bool_) for value in raw.distinct) else "numeric"
        bounded = [value if abs(value) < 1e308 else np.inf for value in raw.distinct]
        values = np.array([*bounded, np.nan], float)[raw.codes]
    else:
        words = _words(source, position, raw, source.habits.missing)
        return attrs.evolve(words, words=list(map(without_zone, words.words))) if local else words
    if blanks := [float(word) for word in source.habits.told.missing if _is_plain(word)]:
        values = np.where(np.isin(values, np.array(blanks, np.result_type(values, np.float16))), np.nan, values)
    return Numbers(source, position, values.astype(float, copy=False), kind, values.dtype)


def as_words(cells: Cells, real: frozenset[str] = frozenset()) -> Words:
    """As the source has them: 007 and not 7. The `real` words are values, though they spell a missing one."""
    source, position = cells.source, cells.position
    if isinstance(cells, Words) and not real & source.habits.missing:
        return cells
    raw = source.written(position) if source.written else source.column(position)
    if isinstance(raw, Stored):
        distinct, codes = np.unique(raw.values, return_inverse=True)
        raw = Coded(np.where(raw.filled(), codes, -1), Stored(distinct).tolist())[:]
    return _words(source, position, raw, source.habits.missing - real)


def _is_real(value: Any) -> bool:
    return isinstance(value, Number | np.bool_) and not isinstance(value, complex | np.complexfloating | np.timedelta64)


def _is_plain(word: str) -> bool:
    return word.lstrip("-").replace(".", "", 1).isdecimal()


def _words(source: Source, position: int, raw: Coded, missing: frozenset[str]) -> Words:
    types, place = set(map(type, raw.distinct)), f"The column {source.names[position]!r} of {source.label}"
    if any(issubclass(each, complex | np.complexfloating) for each in types):
        raise InputError(f"{place} holds complex numbers. Split it into plain columns, or exclude it.")
    if any(issubclass(each, list | set | Mapping | np.ndarray) for each in types):
        raise InputError(
            f"{place} holds lists or mappings that are not vectors of numbers of one length. "
            "Split it into plain columns, or exclude it."
        )
    spelt, is_text = list(map(label_of, raw.distinct)), any(issubclass(each, str) for each in types)
    if max(map(len, spelt), default=0) > MAX_FIELD:
        raise field_too_long(place)
    if len(distinct := set(spelt)) == len(spelt) and distinct.isdisjoint(missing):
        return Words(source, position, raw.codes, spelt, raw.kind, is_text=is_text)
    positions: dict[str, int] = {}
    recoded, merged = [], []
    for word in spelt:
        if word in positions:
            merged.append(word)
        recoded.append(-1 if word in missing else positions.setdefault(word, len(positions)))
    codes = np.array([*recoded, -1])[raw.codes]
    return Words(source, position, codes, list(positions), raw.kind, tuple(merged), is_text)
