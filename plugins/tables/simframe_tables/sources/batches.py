"""Joining the batches in which one table arrived."""

from collections.abc import Sequence

import numpy as np

from simframe.plugin import InputError, listing
from simframe_tables.sources.limits import check_shape
from simframe_tables.sources.raw import Coded, Raw, Stored, raw_column
from simframe_tables.sources.source import Source


def joined(batches: Sequence[Source]) -> Source:
    """One source with the rows of all batches, in their order."""
    first = batches[0]
    if len(batches) == 1:
        return first
    for batch in batches:
        if batch.names != first.names:
            raise InputError(
                f"The columns of {first.label} change from {listing(first.names)} to {listing(batch.names)} "
                f"in {batch.label}. Give every part the same columns."
            )
    n_rows = sum(batch.n_rows for batch in batches)
    check_shape(first.label, n_rows, len(first.names))
    columns = [_joined_column([batch.column(position) for batch in batches]) for position in range(len(first.names))]
    notices = tuple(dict.fromkeys(notice for batch in batches for notice in batch.notices))

    def written(position: int) -> Raw:
        return _joined_column([(batch.written or batch.column)(position) for batch in batches])

    own = written if first.written else None
    return Source(first.label, columns, n_rows, first.given_names, first.habits, notices=notices, written=own)


def _joined_column(parts: Sequence[Raw]) -> Raw:
    stored = [part for part in parts if isinstance(part, Stored)]
    if len(stored) == len(parts) and len({part.values.dtype.kind for part in stored}) == 1:
        is_zoned = all(part.local is not None for part in stored)
        local = np.concatenate([part.local for part in stored]) if is_zoned else None
        return Stored(np.concatenate([part.values for part in stored]), local)
    coded = [part for part in parts if isinstance(part, Coded)]
    if len(coded) == len(parts) and all(isinstance(value, str) for part in coded for value in part.distinct):
        place = {word: code for code, word in enumerate(dict.fromkeys(w for part in coded for w in part.distinct))}
        codes = [np.array([*map(place.get, part.distinct), -1])[part.codes] for part in coded]
        return Coded(np.concatenate(codes), list(place), coded[0].kind)
    return raw_column([value for part in parts for value in part.tolist()])
