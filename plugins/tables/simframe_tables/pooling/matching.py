"""Matching rows by their labels: a series or a table of metadata to the data."""

from collections.abc import Iterator, Sequence
from typing import Any

import attrs
import numpy as np

from simframe.plugin import InputError, Integers, Reading, listing
from simframe_tables.names import ROW_NAMES, fold, is_named_as_identifier, role_names
from simframe_tables.sources.raw import Coded, Stored, raw_column
from simframe_tables.sources.source import Source
from simframe_tables.typing.cells import Words, as_words, read_cells
from simframe_tables.typing.respelling import best_respelling

Place = int | None
"""Where a source has its row labels: in a column, in its index (None), or in its header."""
HEADER = -1
"""A distance matrix may name its columns alone."""


@attrs.frozen(eq=False)
class Join:
    rows: Integers
    """For each row of the data, its row in the other table, or -1."""
    labels: Sequence[str]
    """Those of the data's rows."""
    spare: list[str]
    """The other table's labels that the data lacks."""
    repeated: list[str]
    """The data's labels that the other table has more than once."""
    notices: list[str]

    def absent(self) -> list[str]:
        return list(dict.fromkeys(self.labels[row] for row in np.flatnonzero(self.rows < 0).tolist()))


def own_labels(source: Source) -> list[Place]:
    """Where the source's rows are named, best first."""
    has_row_names, first = source.names[0] == ROW_NAMES, source.column(0)
    is_key = source.given_names and isinstance(first, Coded) and len(first.distinct) == source.n_rows
    places = [
        (0, has_row_names),
        (None, source.index is not None),
        (0, is_key and not has_row_names),
        (HEADER, len(source.given_names or ()) == source.n_rows),
    ]
    return [place for place, holds_labels in places if holds_labels]


def match(sources: Sequence[Source], places: Sequence[Place], other: Source, place: Place) -> Join:
    holders = [_holder(*pair) for pair in (*zip(sources, places, strict=True), (other, place))]
    *of_data, of_other = (as_words(read_cells(*holder)) for holder in holders)
    own_words = list(dict.fromkeys(word for words in of_data for word in words.used()))
    key, notice = best_respelling([own_words, of_other.used()])
    spelling = {key(word): word for word in (*of_other.used(), *own_words)}
    code = {common: place for place, common in enumerate(spelling)}

    def codes_of(words: Words) -> Integers:
        return np.array([*(code.get(key(word), -1) for word in words.words), -1])[words.codes]

    ours, theirs = np.concatenate(list(map(codes_of, of_data))), codes_of(of_other)
    levels = np.array([*spelling.values(), ""], object)
    row_of = np.full(len(levels), -1)
    row_of[theirs] = np.arange(len(theirs))
    row_of[-1] = -1
    wanted, counts = (np.bincount(side[side >= 0], minlength=len(levels)) for side in (ours, theirs))
    are_in_one_order = np.array_equal(ours, theirs)
    return Join(
        rows=np.arange(len(ours)) if are_in_one_order else row_of[ours],
        labels=levels[ours].tolist(),
        spare=levels[(counts > 0) & (wanted == 0)].tolist(),
        repeated=[] if are_in_one_order else levels[(counts > 1) & (wanted > 0)].tolist(),
        notices=[f"The labels of {sources[0].label} and {other.label} {notice}."] if notice else [],
    )


def _holder(source: Source, place: Place) -> tuple[Source, int]:
    if place not in (None, HEADER):
        return source, place or 0
    labels = source.names if place == HEADER else source.index
    labels = labels.to_flat_index() if hasattr(labels, "to_flat_index") else labels
    return Source(source.label, [raw_column(labels)], len(labels)), 0


def align_vector(sources: Sequence[Source], vector: Source, role: str) -> tuple[Integers | None, list[str]]:
    """The rows of a labelled vector in the data's order, or None to take it by position; and what to tell."""
    choices = [own_labels(source) for source in sources]
    if vector.index is None or not all(choices) or (not sources[1:] and _is_same(sources[0].index, vector.index)):
        return None, []
    n_rows = sum(source.n_rows for source in sources)
    lacking = None
    for places in zip(*choices, strict=False):
        found = match(sources, places, vector, None)
        if np.array_equal(found.rows, np.arange(vector.n_rows)):
            return None, found.notices
        if found.rows.min() >= 0 and found.repeated:
            raise InputError(
                f"The index of {role} has the rows' labels in another order, and repeats {listing(found.repeated)}. "
                "Give each row its own label, or pass the values alone (.to_numpy()) if they are in the right order."
            )
        # Samples that each count their rows from 0 do not all mean the first rows of a vector that counts on.
        if found.rows.min() >= 0 and len(np.unique(found.rows)) == n_rows:
            return found.rows, [
                *found.notices,
                f"{role} was matched to the rows by its index, which is not in their order.",
            ]
        are_named = not (_counts_rows(vector, None) or _counts_rows(sources[0], places[0]))
        if are_named and found.rows.min() < 0 and len(sources) == 1 and vector.n_rows == n_rows:
            lacking = found
    if lacking:
        raise InputError(
            f"The index of {role} lacks the rows {listing(lacking.absent(), 3)}, and has {listing(lacking.spare, 3)}. "
            "Give it the rows' labels, or pass the values alone (.to_numpy()) if they are in the right order."
        )
    return None, []


def _is_same(first: Any, second: Any) -> bool:
    return hasattr(first, "equals") and first.equals(second)


def _counts_rows(source: Source, place: Place) -> bool:
    """Labels such as 0, 1, 2 say nothing about which row is which."""
    holder, position = _holder(source, place)
    raw = holder.column(position)
    values = raw.values if isinstance(raw, Stored) else raw.tolist()
    if str(values[0]) not in ("0", "1"):
        return False
    return all(str(value) == str(number) for number, value in enumerate(values, int(values[0])))


def join_metadata(
    sources: Sequence[Source], metadata: Source, reading: Reading
) -> tuple[Integers, list[str], list[str]]:
    """Each row's row in the metadata, the data's columns that held the labels, and what to tell."""
    best: tuple[Join, list[Place]] | None = None
    for places, place in _candidates(sources, metadata, reading):
        found = match(sources, places, metadata, place)
        if best is None or _worth(found) > _worth(best[0]):
            best = found, places
        if _worth(found) == len(found.rows):
            break
    n_rows, apart = sum(source.n_rows for source in sources), f"{metadata.label} shares no row labels with the data"
    if best is None or best[0].rows.max() < 0:
        ours, theirs = _some_labels(sources[0], own_labels(sources[0])), _some_labels(metadata, _key_places(metadata))
        if metadata.n_rows == n_rows and not (ours and theirs):
            return np.arange(n_rows), [], [f"{apart}, and was taken by position."]
        if best and not (ours and theirs):
            ours, theirs = list(best[0].labels), best[0].spare
        both = f" The data has {listing(ours, 3)}, and it has {listing(theirs, 3)}." if ours and theirs else ""
        raise InputError(
            f"{apart}.{both} Put the same labels in the first column "
            "or the index of both. If they are the data's column names, set transpose=True (--transpose)."
        )
    found, places = best
    if found.repeated:
        raise InputError(f"{metadata.label} has several rows for {listing(found.repeated)}. Keep one for each label.")
    notices = [f"Not in the data, though in {metadata.label}: {listing(found.spare)}."] if found.spare else []
    if absent := found.absent():
        notices.append(f"{metadata.label} has no row for {listing(absent)}.")
        if reading.nan_policy != "omit":
            raise InputError(" ".join([*notices[::-1], "Add the rows, or set nan_policy='omit' (--nan-policy omit)."]))
    return (
        found.rows,
        [] if places[0] in (None, HEADER) else [sources[0].names[places[0] or 0]],
        found.notices + notices,
    )


def _key_places(metadata: Source) -> list[Place]:
    """Where the metadata says that its rows are named: as any table does, or in a first or fittingly named column."""
    named = [place for place, name in enumerate(metadata.names) if place == 0 or is_named_as_identifier(name)]
    return [*own_labels(metadata), *(place for place in named if _is_distinct(metadata, place))]


def _some_labels(source: Source, places: Sequence[Place]) -> list[str]:
    """The labels in the first of these places that does more than count the rows."""
    named = (place for place in places if not _counts_rows(source, place))
    return next((as_words(read_cells(*_holder(source, place))).used() for place in named), [])


def _worth(found: Join) -> float:
    return np.count_nonzero(found.rows >= 0) / (2 if found.repeated else 1)


def _candidates(sources: Sequence[Source], metadata: Source, reading: Reading) -> Iterator[tuple[list[Place], Place]]:
    """Pairs of places that may hold the same labels, likeliest first. Mere row numbers come last."""
    keys = [place for place in range(len(metadata.names)) if _is_distinct(metadata, place)]
    theirs = list(dict.fromkeys([*own_labels(metadata), *keys]))
    ours = [list(places) for places in zip(*map(own_labels, sources), strict=False)]
    named = [places for places in ours if not _counts_rows(sources[0], places[0])]
    yield from ((places, place) for places in named for place in theirs if not _counts_rows(metadata, place))
    shared: dict[str, Place] = {str(name): None for name in [getattr(metadata.index, "name", None)] if name}
    shared |= {name: place for place, name in enumerate(metadata.given_names or ()) if name != ROW_NAMES}
    for name in sorted(shared, key=lambda name: fold(name) in role_names(reading)):
        if all(source.given_names and source.find_all(name) for source in sources):
            yield [source.find(name) for source in sources], shared[name]
    if sources[0].given_names and sources[0].names[0] != ROW_NAMES and _is_distinct(sources[0], 0):
        first: list[Place] = [0] * len(sources)
        yield from ((first, place) for place in theirs if not _counts_rows(metadata, place))
    # A frame's index is meant as its labels, even if it only counts the rows.
    if len(sources) == 1:
        yield from ((places, place) for places in ours for place in theirs if places in named or place in (None, 0))


def _is_distinct(source: Source, position: int) -> bool:
    raw = source.column(position)
    if isinstance(raw, Coded):
        return len(raw.distinct) > 0.9 * source.n_rows
    may_be_labels = raw.values.dtype.kind in "iu" or position == 0 or is_named_as_identifier(source.names[position])
    return may_be_labels and len(np.unique(raw.values)) > 0.9 * source.n_rows
