"""Dropping rows while they stream by, as soon as they can no longer be among those that `max_rows` keeps."""

from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any

import attrs
import numpy as np

from simframe.plugin import Floats, InputError, Integers, Reading, track
from simframe_tables.pooling.drawing import RowKeys, cutoffs, keys_of_stretches, keys_of_units, stretch_width
from simframe_tables.pooling.roles import Cut, Roles
from simframe_tables.sources.limits import NoRowsError, check_shape
from simframe_tables.sources.source import Drawn, Source

if TYPE_CHECKING:
    from simframe_tables.sources.streams import Batch

_DRAWING_ROLES = ("by", "units", "time")
_ROWS_BETWEEN_PRUNINGS = 50_000


def can_thin(reading: Reading, windows: Cut | None) -> bool:
    """Whether each batch shows by itself which sample, unit and time its rows have."""
    are_columns = all(given is True or _names_of(given) for given in reading.roles.values())
    needs_all_rows = reading.transpose or reading.metadata is not None or "counts" in reading.roles
    return are_columns and not needs_all_rows and (windows is None or getattr(windows, "can_stream", False))


def _names_of(given: Any) -> list[str]:
    if isinstance(given, str):
        return [given, *given.split(",")]
    is_names = isinstance(given, list | tuple) and all(isinstance(name, str) for name in given)
    return list(given) if is_names and len(set(given)) == len(given) else []


@attrs.frozen(eq=False)
class _Piece:
    """What is left of one batch, with each row's key, group and place."""

    batch: "Batch"
    keys: Floats
    groups: Integers
    places: Integers

    def below(self, limits: Floats, firsts: Integers) -> "_Piece":
        """Keep the rows that may be drawn, and each group's first, which settles the order of the samples."""
        rows = np.flatnonzero((self.keys <= limits[self.groups]) | (self.places == firsts[self.groups]))
        if len(rows) == len(self.keys):
            return self
        return _Piece(self.batch.take(rows), self.keys[rows], self.groups[rows], self.places[rows])


class Thinner:
    """Thins one source. Its groups are the labels or windows of `by`, of which the samples are made later."""

    def __init__(self, reading: Reading, windows: Any, place: int) -> None:
        roles = {role: given for role, given in reading.roles.items() if role in _DRAWING_ROLES}
        self._reading = attrs.evolve(reading, roles=roles)
        self._names = [name for given in roles.values() for name in _names_of(given)]
        self._most = reading.max_rows or 1
        self._windows = windows
        self._row_keys = RowKeys(reading.seed, place)
        self._group_of_label: dict[Any, int] = {}
        self._widths = np.ones(0)
        self._firsts = np.zeros(0, int)
        self.is_uniform = not roles and windows is None
        """Whether every row has the same chance, whatever the others."""

    def __call__(self, batches: Callable[[], Iterable["Batch"]], can_repeat: bool) -> Source:
        if "time" in self._reading.roles and "units" not in self._reading.roles:
            held = None if can_repeat else list(batches())
            self._measure_time(batches() if held is None else held)
            return self._thin(batches() if held is None else held)
        return self._thin(batches())

    def _thin(self, batches: Iterable["Batch"]) -> Source:
        pieces: list[_Piece] = []
        limits: Floats = np.zeros(0)
        totals = np.zeros(0)
        n_seen = n_after_pruning = width = 0
        for batch in filter(len, track(batches, None, "reading")):
            groups, roles = self._read_roles(batch)
            places = np.arange(n_seen, n_seen + len(batch))
            n_seen += len(batch)
            n_new = len(self._group_of_label) - len(limits)
            limits = np.append(limits, np.full(n_new, np.inf))
            totals = np.append(totals, np.zeros(n_new)) + np.bincount(groups, minlength=len(limits))
            self._firsts = np.append(self._firsts, np.full(n_new, np.iinfo(int).max))
            np.minimum.at(self._firsts, groups, places)
            pieces.append(_Piece(batch, self._keys(roles, groups, places), groups, places).below(limits, self._firsts))
            if sum(len(piece.keys) for piece in pieces) > 1.5 * n_after_pruning + _ROWS_BETWEEN_PRUNINGS:
                pieces, limits = self._pruned(pieces, limits)
                n_after_pruning = sum(len(piece.keys) for piece in pieces)
                width = width or len(batch.take(np.arange(min(len(batch), 50))).source(()).names)
                check_shape("What max_rows keeps of all samples", n_after_pruning, width)
        if not pieces:
            raise NoRowsError("A sample has no rows. Each sample needs data.")
        return self._as_source(self._pruned(pieces, limits)[0], totals)

    def _pruned(self, pieces: Sequence[_Piece], limits: Floats) -> tuple[list[_Piece], Floats]:
        keys = np.concatenate([piece.keys for piece in pieces])
        groups = np.concatenate([piece.groups for piece in pieces])
        limits = np.minimum(limits, cutoffs(keys, groups, self._most, len(limits)))
        return [left for piece in pieces if len((left := piece.below(limits, self._firsts)).keys)], limits

    def _as_source(self, pieces: Sequence[_Piece], totals: Floats) -> Source:
        source = pieces[0].batch.join([piece.batch for piece in pieces])
        keys, groups, places = (
            np.concatenate([getattr(one, name) for one in pieces]) for name in ("keys", "groups", "places")
        )
        if source.n_rows != len(keys):
            raise InputError(f"The rows of {source.label} cannot be told apart while it streams. Save it as Parquet.")
        drawn = Drawn(places, keys, totals[groups] / np.bincount(groups)[groups])
        return attrs.evolve(source, drawn=drawn, index=None)

    def _read_roles(self, batch: "Batch") -> tuple[Integers, dict[str, Any]]:
        """Give each row's group, and the columns of the roles that bear on the draw."""
        roles: dict[str, Any] = {}
        if self._names:
            source = batch.source(self._names)
            source = attrs.evolve(source, habits=source.habits.overridden(self._reading.read))
            roles = Roles([source], self._reading, self._windows).columns
        if "by" not in roles:
            return np.full(len(batch), self._group_of_label.setdefault(None, 0)), roles
        by = roles["by"][0]
        if self._windows is None:
            labels: Sequence[Any] = [*by.levels, None]
            codes = np.nan_to_num(by.values, nan=-1).astype(np.intp)
        else:
            numbers, codes = np.unique(self._windows.numbers(by.values), return_inverse=True)
            labels = list(map(repr, numbers.tolist()))
        groups = [self._group_of_label.setdefault(label, len(self._group_of_label)) for label in labels]
        return np.array(groups)[codes], roles

    def _keys(self, roles: dict[str, Any], groups: Integers, places: Integers) -> Floats:
        seed = self._reading.seed
        if "units" in roles:
            return keys_of_units(roles["units"][0], seed)
        if "time" in self._reading.roles:
            return keys_of_stretches(_times(roles, places), self._widths[groups], seed)
        return self._row_keys.next(len(places))

    def _measure_time(self, batches: Iterable["Batch"]) -> None:
        """Go through the rows once, to learn how wide each group's stretches must be."""
        spans: dict[int, tuple[float, float, int]] = {}
        n_seen = 0
        for batch in filter(len, track(batches, None, "reading the times")):
            groups, roles = self._read_roles(batch)
            times = _times(roles, np.arange(n_seen, n_seen + len(batch)))
            n_seen += len(batch)
            for group in np.unique(groups[~np.isnan(times)]).tolist():
                own = times[groups == group]
                first, last, count = spans.get(group, (np.inf, -np.inf, 0))
                spans[group] = min(first, np.nanmin(own)), max(last, np.nanmax(own)), count + len(own)
        self._widths = np.ones(len(self._group_of_label))
        for group, (first, last, count) in spans.items():
            self._widths[group] = stretch_width(last - first, count, self._most)


def _times(roles: dict[str, Any], places: Integers) -> Floats:
    return roles["time"][0].values if "time" in roles else places.astype(float)
