"""`max_rows`: each row gets a random key, and each sample keeps the rows with its least keys.

The rows of a unit, or of a stretch of time, share their key. A key depends on the seed and the row alone, so neither
batches nor workers have a bearing on the draw.
"""

import hashlib
from collections.abc import Sequence

import numpy as np

from simframe.plugin import Floats, InputError, Integers, Reading, stream
from simframe_tables.sources.source import Source
from simframe_tables.typing.column import Column

_STRETCHES_KEPT = 20


class RowKeys:
    """The keys of one source's rows, one after another."""

    def __init__(self, seed: int, place: int) -> None:
        self._rng = stream(seed, "rows", place)

    def next(self, count: int) -> Floats:
        return self._rng.random(count)


def keys_of_words(words: Sequence[str], seed: int) -> Floats:
    """Give each word a key, the same wherever it occurs."""
    digests = (hashlib.blake2b(f"{seed} {word}".encode(errors="replace"), digest_size=8).digest() for word in words)
    return np.frombuffer(b"".join(digests), "<u8") / 2.0**64


def keys_of_units(units: Column, seed: int) -> Floats:
    """Give each row its unit's key. A row without a unit comes first, so that it is not overlooked."""
    plain = [level.lstrip("0").casefold() for level in units.levels]  # as another file may spell it
    return np.append(keys_of_words(plain, seed), -1)[np.nan_to_num(units.values, nan=-1).astype(int)]


def stretch_width(span: float, n_rows: float, most: int) -> float:
    """Choose the width, in the unit of time, at which a sample keeps a fair number of stretches."""
    return span * min(1, most / n_rows) / _STRETCHES_KEPT or 1.0


def keys_of_stretches(times: Floats, widths: Floats, seed: int) -> Floats:
    """Give each row the key of the stretch that holds its time."""
    stretches, of_row = np.unique(np.floor(times / widths), return_inverse=True)
    return np.where(np.isnan(stretches), -1, keys_of_words(list(map(repr, stretches.tolist())), seed))[of_row]


def cutoffs(keys: Floats, groups: Integers, most: int, n_groups: int) -> Floats:
    """Give, for each group, the least key that is not among its `most` least. Infinity if it has no more."""
    counts = np.bincount(groups, minlength=n_groups)
    group_after_group = keys[np.argsort(groups, kind="stable")]
    ends = np.cumsum(counts)
    found = np.full(n_groups, np.inf)
    for group in np.flatnonzero(counts > most):
        found[group] = np.partition(group_after_group[ends[group] - counts[group] : ends[group]], most)[most]
    return found


def draw_rows(
    sources: Sequence[Source], labels: Integers, names: Sequence[str], roles: dict[str, list[Column]], reading: Reading
) -> tuple[np.ndarray, dict[str, dict[str, int]]]:
    """Say whether each row is kept, and how many rows each sample was given and uses."""
    most = reading.max_rows
    assert most is not None
    groups = labels + 1  # rows in no sample are one more group
    keys = _keys(sources, groups, roles, reading)
    stands_for = [source.drawn.stands_for if source.drawn else np.ones(source.n_rows) for source in sources]
    is_kept = keys < cutoffs(keys, groups, most, len(names) + 1)[groups]
    n_given = np.rint(np.bincount(groups, np.concatenate(stands_for), len(names) + 1)[1:]).astype(int)
    n_used = np.bincount(groups[is_kept], minlength=len(names) + 1)[1:]
    if (emptied := (n_given > 0) & (n_used == 0)).any():
        what = "unit" if "units" in roles else "moment"
        raise InputError(f"One {what} of {names[emptied.argmax()]!r} has more than {most} rows. Raise max_rows.")
    counted = zip(names, n_given.tolist(), n_used.tolist(), strict=True)
    return is_kept, {name: {"given": given, "used": used} for name, given, used in counted}


def _keys(sources: Sequence[Source], groups: Integers, roles: dict[str, list[Column]], reading: Reading) -> Floats:
    if "units" in roles:
        keys = keys_of_units(roles["units"][0], reading.seed)
    elif "time" in reading.roles:
        times = roles["time"][0].values if "time" in roles else np.arange(len(groups), dtype=float)
        widths = np.ones(groups.max() + 1)
        for group in np.unique(groups[~np.isnan(times)]):
            own = times[groups == group]
            widths[group] = stretch_width(np.nanmax(own) - np.nanmin(own), len(own), reading.max_rows or 1)
        keys = keys_of_stretches(times, widths[groups], reading.seed)
    else:
        keys = np.concatenate([RowKeys(reading.seed, place).next(own.n_rows) for place, own in enumerate(sources)])
    each = np.split(keys, np.cumsum([source.n_rows for source in sources])[:-1])
    return np.concatenate(
        [source.drawn.keys if source.drawn else own for source, own in zip(sources, each, strict=True)]
    )
