"""Categories: one spelling and one number for each level, in all samples."""

import re
from collections import Counter
from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter

import attrs
import numpy as np

from simframe.plugin import InputError, Kind, listing
from simframe_tables.dates import date_order, looks_like_date, parse_dates, spelt_out
from simframe_tables.spellings import TRUTH, label_of, parse_number
from simframe_tables.typing.cells import Cells, Words, as_words
from simframe_tables.typing.column import Column
from simframe_tables.typing.respelling import best_respelling

_WHOLE = re.compile(r"([+-]?\d{1,99})(?:\.0*)?", re.ASCII)
_NUMERAL = re.compile(r"[-+.,\d ']+", re.ASCII)
_PADDED = re.compile(r"0\d")
_MOST_DIGITS = 10
"""A longer decimal may be a short one that was stored in single precision."""


def as_nominal(parts: Sequence[Cells], name: str, *, exact: bool = False) -> Column:
    """With `exact`, the text 01 in one sample is the text 1 in another only by a rule that the notice states."""
    coded = _as_written(parts)
    notices: tuple[str, ...] = ()
    if len(coded) > 1:
        coded = _with_common_spelling(coded, parts, exact=exact)
    if len(coded) > 1 and exact and (found := best_respelling([words.used() for words in coded])).notice:
        spelling = {found.key(word): word for words in reversed(coded) for word in words.used()}
        coded = [attrs.evolve(own, words=[spelling.get(found.key(word), word) for word in own.words]) for own in coded]
        notices = (f"The labels in {name!r} {found.notice}.",)
    used = {word for words in coded for word in words.used()}
    by_value = len(coded) > 1 and all(map(_NUMERAL.fullmatch, used))
    levels = sorted(used, key=lambda word: (_plain(word, "."), word)) if by_value else sorted(used)
    padded = tuple(word for words in coded for word in words.merged)
    return attrs.evolve(_coded(coded, name, "nominal", levels), padded=padded, notices=notices)


def as_ordered(parts: Sequence[Cells], name: str, levels: list[str]) -> Column:
    if len(set(levels)) < len(levels):
        raise InputError(f"A level of the column {name!r} is listed twice. List each once, in order.")
    listed = Words(parts[0].source, parts[0].position, np.arange(len(levels)), levels, is_text=False)
    listed, *coded = _with_common_spelling([listed, *_as_written(parts, frozenset(levels))], parts)
    for words in coded:
        if unknown := sorted(set(words.used()) - set(listed.words)):
            raise InputError(
                f"The column {name!r} is ordered as {listing(levels)}, but {words.source.label} also has "
                f"{listing(unknown)}. List all levels in order with types= (--type NAME=low,high)."
            )
    return attrs.evolve(_coded(coded, name, "ordered", listed.words), levels=tuple(levels))


def with_known_levels(parts: Sequence[Cells], name: str, levels: Sequence[str]) -> Column:
    """A nominal column in which these levels keep their numbers. Any others follow them."""
    listed = Words(parts[0].source, parts[0].position, np.arange(len(levels)), list(levels), is_text=False)
    listed, *coded = _with_common_spelling([listed, *_as_written(parts, frozenset(levels))], parts)
    new = sorted({word for words in coded for word in words.used()} - set(listed.words))
    return attrs.evolve(_coded(coded, name, "nominal", listed.words + new), levels=(*levels, *new))


def common_order(orders: list[list[str]], name: str) -> list[str]:
    """The one order that all samples' orders imply."""
    sorter: TopologicalSorter[str] = TopologicalSorter()
    for order in orders:
        for position, level in enumerate(order):
            sorter.add(level, *order[max(position - 1, 0) : position])
    levels: list[str] = []
    try:
        sorter.prepare()
        while len(ready := sorter.get_ready()) == 1:
            levels += ready
            sorter.done(*ready)
    except CycleError:
        pass
    if len(levels) < len(set().union(*orders)):
        raise InputError(f"The samples do not agree on the order of the levels of {name!r}. List them with types=.")
    return levels


def _coded(coded: Sequence[Words], name: str, kind: Kind, levels: list[str]) -> Column:
    code = {level: position for position, level in enumerate(levels)}
    values = [words.spread([code.get(word, np.nan) for word in words.words]) for words in coded]
    return Column(name, kind, np.concatenate(values) if values[1:] else values[0], tuple(levels))


def _as_written(parts: Sequence[Cells], listed: frozenset[str] = frozenset()) -> list[Words]:
    """A word such as NA or None that is a value in one sample is a value in all."""
    doubtful = {word for part in parts for word in part.source.habits.missing - {*part.source.habits.told.missing}}
    known = [listed, *(part.words for part in parts if isinstance(part, Words) and len(parts) > 1)]
    real = frozenset(word for words in known for word in doubtful.intersection(words))
    return [as_words(part, real) for part in parts]


def _with_common_spelling(coded: list[Words], parts: Sequence[Cells], *, exact: bool = False) -> list[Words]:
    """Words that mean one value, such as 12.0 and 12, are one level, unless some sample tells such words apart."""
    truths = TRUTH if any(part.kind == "boolean" for part in parts) else {"true": 1.0, "false": 0.0}
    has_dates = any(words.words and all(map(looks_like_date, words.words)) for words in coded)
    keys = [(has_dates and _days(words)) or _meanings(words, truths) for words in coded]
    if all(own == words.words for words, own in zip(coded, keys, strict=True)):
        return coded
    clashing = {key for own in keys for key, count in Counter(own).items() if count > 1}
    spellings: dict[str, set[str]] = {}
    for words, own in zip(coded, keys, strict=True):
        for word, key in zip(words.words, own, strict=True):
            spellings.setdefault(key, set()).update([word] if word != key or words.is_text else [])

    def common(word: str, key: str) -> str:
        choices = spellings[key] or {key}
        if key in clashing or ((exact or clashing) and len({*filter(_NUMERAL.fullmatch, choices)} - {f"{key}.0"}) > 1):
            return word
        return min(choices, key=lambda choice: (not _PADDED.match(choice), len(choice), choice))

    return [
        attrs.evolve(words, words=list(map(common, words.words, own))) for words, own in zip(coded, keys, strict=True)
    ]


def _days(words: Words) -> list[str] | None:
    """Beside a sample of dates, bare numbers such as Unix times are dates too."""
    spelt = spelt_out(words.words) if max(map(len, words.words), default=0) > 4 else words.words
    order = words.source.habits.date_order or date_order(spelt)
    if order == "either" or not all(map(looks_like_date, spelt)) or np.isnan(days := parse_dates(spelt, order)).any():
        return None
    return [f"day {day!r}" for day in days.tolist()]


def _meanings(words: Words, truths: dict[str, float]) -> list[str]:
    decimal = words.source.habits.decimal or "."
    return [label_of(truths[w.casefold()]) if w.casefold() in truths else _plain(w, decimal) for w in words.words]


def _plain(word: str, decimal: str) -> str:
    """A number in its simplest spelling, and any other word as it is."""
    if not _NUMERAL.fullmatch(word):
        return word
    if (whole := _WHOLE.fullmatch(word)) and (decimal == "." or "." not in word):
        return str(int(whole[1]))
    value = parse_number(word, decimal)
    if value is None or abs(value) >= 1e7:
        return word
    error_in_single = abs(float(np.float32(value)) - value)
    is_single = len(word) > _MOST_DIGITS and error_in_single <= 1e-15 * abs(value)
    return label_of(np.float32(value) if is_single else value)
