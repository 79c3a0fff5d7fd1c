"""Joining the batches in which one table arrived."""

from collections.abc import Sequence

import numpy as np

from simframe.plugin import InputError, listing
from simframe_tables.sources.limits import check_shape
from simframe_tables.sources.raw import Raw, Stored, raw_column
from simframe_tables.sources.source import Source


def joined(batches: Sequence[Source]) -> Source:
    """One source with the rows of all batches, in their order."""
    first = batches[0]
    if len(batches) == 1:
        return first
    for batch in batches:
        if batch.names != first.names:
            raise InputError(
                f"The columns of {first.label} change from {listing(first.names)} to {listing(batch.names)}. "
                "Give every batch the same columns."
            )
    n_rows = sum(batch.n_rows for batch in batches)
    check_shape(first.label, n_rows, len(first.names))
    columns = [_joined_column([batch.column(position) for batch in batches]) for position in range(len(first.names))]
    return Source(first.label, columns, n_rows, first.given_names)


def _joined_column(parts: Sequence[Raw]) -> Raw:
    stored = [part for part in parts if isinstance(part, Stored)]
    if len(stored) == len(parts) and len({part.values.dtype.kind for part in stored}) == 1:
        is_zoned = all(part.local is not None for part in stored)
        local = np.concatenate([part.local for part in stored]) if is_zoned else None
        return Stored(np.concatenate([part.values for part in stored]), local)
    return raw_column([value for part in parts for value in part.tolist()])
