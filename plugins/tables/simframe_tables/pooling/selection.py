"""Choosing the columns to compare, and matching them across sources."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import attrs
import numpy as np

from simframe.plugin import Index, InputError, Integers, Reading, Table, listing
from simframe_tables.names import fold
from simframe_tables.pooling.assembly import as_table
from simframe_tables.pooling.changed_columns import changes_of_columns
from simframe_tables.pooling.fillers import broken_identifier
from simframe_tables.pooling.identifiers import (
    counts_drawn_rows,
    follows_clock,
    identifier_kind,
    names_counted_rows,
    sorted_like_a_clock,
)
from simframe_tables.pooling.matrices import hint_at_distances
from simframe_tables.pooling.roles import Roles, parts_of
from simframe_tables.pooling.suspicions import about_counts, about_periods, about_text
from simframe_tables.sources.source import Source
from simframe_tables.typing.cells import read_cells
from simframe_tables.typing.column import Column
from simframe_tables.typing.conforming import Mismatch, conform
from simframe_tables.typing.encoders import Encoders
from simframe_tables.typing.inference import read_column
from simframe_tables.typing.precision import join_at_coarsest, remove_rounding
from simframe_tables.typing.schema import Schema

_MOST_FAULTS_TOLD = 20
_GLANCE = 32
_FEWEST_LABELS = 16
"""Fewer short words may all differ by chance."""
_MOST_UNUSED = 4


class Selection:
    """The columns to compare, and the reason for each one that was left out unasked."""

    def __init__(self, sources: Sequence[Source], reading: Reading, roles: Roles) -> None:
        self._sources, self._reading, self._roles = sources, reading, roles
        self._declared: dict[str, Any] = {}
        self.columns: list[Column] = []
        self.dropped: dict[str, str] = {}
        self.left_out: list[Column] = []
        self.unused: list[Column] = []
        self.notices: list[str] = []
        self.encoders = Encoders(reading.encoder)
        self.mismatches: list[Mismatch] = []

    def read(self, order: Integers, labels: Integers) -> Table:
        """The table of the input's rows in this order, whose samples are `labels`."""
        self.encoders.rows = order
        sizes = np.bincount(labels + 1).tolist()
        if arrays := self._bare_arrays():
            values = join_at_coarsest(arrays)
            self.notices += hint_at_distances(self._sources, values.T)
            values = values if np.array_equal(order, np.arange(len(values))) else values[order]
            remove_rounding(values, sizes)
            return attrs.evolve(Table.of_numbers(values), positions=order)
        samples = np.split(order, np.flatnonzero(np.diff(labels)) + 1)
        if labels[0] < 0:  # the rows that are in no sample come first
            samples = samples[1:]
        self._choose(samples or [order])
        if "counts" not in self._reading.roles:
            self._check_for_free_text()
        self._tell()
        inferred = [column for column in self.columns if column.name not in self._declared]
        if self._reading.columns is None:
            self.notices += about_periods(inferred, order, labels)
        if self._reading.roles.keys().isdisjoint({"counts", "weights", "units", "time"}):
            self.notices += about_counts(self.columns, order, labels)
        if self._reading.roles.keys().isdisjoint({"units", "time"}):
            self._read_unused()
        return as_table(self.columns, order, sizes)

    def read_by_schema(self, schema: Schema, order: Integers) -> Table:
        """The table of the schema's columns, with the input's rows in this order."""
        reading = self._reading
        self.encoders.rows = order
        spoken_for = [*self._roles.taken, *(reading.exclude or ())] if reading.columns is None else None
        self.columns, self.mismatches = conform(self._sources, schema, self.encoders, spoken_for)
        self.notices += [notice for column in self.columns for notice in column.notices]
        return as_table(self.columns, order)

    def _bare_arrays(self) -> list[Any]:
        """The samples, if they are arrays of numbers that are compared whole."""
        reading, arrays = self._reading, [source.data for source in self._sources if source.given_names is None]
        if reading.columns is not None or reading.exclude or reading.types or reading.read.missing or self._roles.taken:
            return []
        plain = [array for array in arrays if isinstance(array, np.ndarray) and array.dtype.kind != "b"]
        views = [given for given in reading.roles.values() if isinstance(given, np.ndarray)]
        is_bare = len(plain) == len(self._sources) and not any(np.may_share_memory(plain[0], view) for view in views)
        return plain if is_bare else []

    def _choose(self, samples: Sequence[Index]) -> None:
        sources, reading, roles = self._sources, self._reading, self._roles
        spoken_for = roles.taken + [name for key in reading.exclude or () for name in self._names(key)]
        taken = [{place for name in spoken_for for place in source.find_all(name)} for source in sources]
        keys = [key for key in reading.types if not roles.describes(key) or sources[0].find_all(key)]
        self._declared = {name: kind for source in sources for name, kind in source.types.items()}
        self._declared |= {name: reading.types[key] for key in keys for name in self._names(key)}
        if reading.columns is None:
            shared, extras = self._shared(taken)
            columns = self._read(shared, changes_of_columns(sources, shared, extras))
            self.columns = self._without_identifiers(self._without_roles(columns), samples)
        else:
            names = dict.fromkeys(name for key in reading.columns for name in self._names(key))
            self.columns = self._read([name for name in names if sources[0].find(name) not in taken[0]])
        if not self.columns:
            raise InputError("No column is left to compare. Check by, target, strata, columns and exclude.")

    def _tell(self) -> None:
        if self.dropped:
            shown = ", ".join(f"{name!r} ({reason})" for name, reason in list(self.dropped.items())[:8])
            remedy = "To use such a column, list it in columns= (--columns)."
            self.notices.insert(
                0, " ".join([f"Left out of the comparison: {shown}.", remedy, *about_text(self.left_out)])
            )
        self.notices += [notice for column in self.columns for notice in column.notices]
        self.notices += hint_at_distances(self._sources, [column.values for column in self.columns])
        if large := [column.name for column in self.columns if column.remainders is not None]:
            self.notices.append(
                f"The integers in {listing(large)} are too large to compare exactly as numbers. If they are labels, "
                "declare them nominal with types= (--type NAME=nominal)."
            )

    def _read_unused(self) -> None:
        """A few columns that the user did not want compared. One may name the subjects, which is worth a warning."""
        used = {*self._roles.taken, *self.dropped, *self.encoders.encoded, *(column.name for column in self.columns)}
        names = [name for name in self._sources[0].names if name not in used]
        for name in names if len(names) <= _MOST_UNUSED else [*names[: _MOST_UNUSED - 1], names[-1]]:
            with suppress(InputError):
                self.unused.append(read_column(parts_of(self._sources, name), name))

    def _names(self, key: Any) -> list[str]:
        """One name; or several, if the key is that of a column of vectors or is repeated."""
        for source in self._sources:
            if positions := source.find_all(key):
                is_family = fold(str(key)) in map(fold, source.families)
                return [source.names[place] for place in (positions if is_family else [source.find(key) or 0])]
        raise self._sources[0].lacks(key)

    def _read(self, names: Sequence[str], changes: str | None = None) -> list[Column]:
        """Type these columns. All faults are told at once, after any `changes` in which columns there are."""
        columns, faults = [], {}
        for name in names:
            try:
                columns += self._typed(name)
            except InputError as error:
                faults[name] = str(error)
        told = [changes] if changes else []
        if len(faults) > 1:
            told.append(f"{len(faults)} columns cannot be read: {listing(faults, 40)}.")
        if told := told + list(faults.values())[:_MOST_FAULTS_TOLD]:
            raise InputError("\n".join(told))
        return columns

    def _typed(self, name: str) -> list[Column]:
        """The column with its type, or the columns that an encoder makes of it."""
        parts = parts_of(self._sources, name)
        declared = self._declared.get(name)
        if not self.encoders.takes(declared):
            return [read_column(parts, name, declared)]
        columns = self.encoders.encode(parts, name, self._declared[name])
        self._declared |= {column.name: "numeric" for column in columns}  # so that none is taken for an identifier
        return columns

    def _shared(self, taken: list[set[int]]) -> tuple[list[str], list[list[str]]]:
        """List the columns that all sources have, and each source's others that would be compared."""
        sources = self._sources
        shared, matched = [], list(map(set, taken))
        for position, name in enumerate(sources[0].names):
            found = [(source.find_all(name), seen) for source, seen in zip(sources, matched, strict=True)]
            if position not in taken[0] and all(len(places) == 1 and places[0] not in seen for places, seen in found):
                shared.append(name)
                for places, seen in found:
                    seen.update(places)
        return shared, [self._extras(source, seen) for source, seen in zip(sources, matched, strict=True)]

    def _extras(self, source: Source, matched: set[int]) -> list[str]:
        """A column that some source lacks is an error, unless it would be left out anyway."""
        positions = [place for place in range(len(source.names)) if place not in matched]
        for position in positions:
            with suppress(InputError):
                column = read_column([read_cells(source, position)], source.names[position])
                if reason := self._reason(column, [slice(None)], [slice(None)], has_all_rows=False):
                    self.dropped[column.name] = reason
        return [source.names[position] for position in positions if source.names[position] not in self.dropped]

    def _without_roles(self, columns: list[Column]) -> list[Column]:
        """A role that was given as one of the table's own columns is not compared too."""
        for vector in self._roles.vectors:
            for column in list(columns):
                same_name = vector.name is not None and fold(vector.name) == fold(column.name)
                if _is_copy(column, vector.column, recoded=same_name) and len(columns) > 1:
                    columns.remove(column)
                    self.dropped |= {} if same_name else {column.name: f"the same as {vector.role}"}
                elif same_name and self._sources[0].given_names:
                    self.notices.append(
                        f"{vector.role} seems to be made from the column {column.name!r}, which is compared too. "
                        "If that is not meant, list it in exclude=."
                    )
        return columns

    def _without_identifiers(self, columns: list[Column], samples: Sequence[Index]) -> list[Column]:
        ends = np.cumsum([source.n_rows for source in self._sources]).tolist()
        spans = [slice(end - source.n_rows, end) for source, end in zip(self._sources, ends, strict=True)]
        reasons = {column.name: self._reason(column, spans, samples) for column in columns}
        for place, column in enumerate(columns):
            reason = reasons[column.name]
            if reason and (broken := broken_identifier(column, samples, is_clock="time" in reason)):
                columns[place] = broken
                reasons[column.name] = None
        if columns and all(reasons.values()):
            last = max(columns[::-1], key=lambda column: (reasons[column.name] != "empty", column.kind == "nominal"))
            reasons[last.name] = None
        self.dropped |= {name: reason for name, reason in reasons.items() if reason}
        self.left_out = [column for column in columns if reasons[column.name] not in (None, "empty")]
        kept = [column for column in columns if not reasons[column.name]]
        inferred = [column for column in kept if self._sources[0].given_names and column.name not in self._declared]
        if "counts" in self._reading.roles:
            return kept
        if len(kept) > 1 and (clocks := [c.name for c in inferred if sorted_like_a_clock(c, spans, samples)]):
            self.notices.append(
                f"The rows are sorted by {listing(clocks)}, which is compared as a measurement. "
                "If it only counts or times the rows, list it in exclude= (--exclude)."
            )
        return kept

    def _reason(
        self, column: Column, spans: Sequence[Index], samples: Sequence[Index], *, has_all_rows: bool = True
    ) -> str | None:
        if np.isnan(column.values[0]) and np.isnan(column.values).all():
            return "empty"
        if self._sources[0].given_names is None or column.name in self._declared:
            return None
        if "counts" in self._reading.roles and not names_counted_rows(column):
            return None
        places = [source.drawn.places for source in self._sources if source.drawn]
        if has_all_rows and len(places) == len(spans) and counts_drawn_rows(column, spans, places):
            return "row number"
        for clock in self._roles.clocks if has_all_rows else ():
            if follows_clock(column, clock):
                return f"follows the time in {clock.name}"
        return identifier_kind(column, spans, samples)

    def _check_for_free_text(self) -> None:
        for column in self.columns:
            count = np.count_nonzero(~np.isnan(column.values))
            if column.kind != "nominal" or len(column.levels) < 0.95 * count:
                return
            if count < _FEWEST_LABELS and not all(level.count(" ") > 1 for level in column.levels):
                return
        message = (
            f"Only free text or identifiers are left to compare: {listing(column.name for column in self.columns)}. "
            "Nearly every value occurs once, so no test of categories can tell the samples apart. "
            "Turn them into numbers, such as embeddings, or into a few categories."
        )
        message = " ".join([message, *about_text(self.columns)])
        if self._reading.columns is None and self._declared.keys().isdisjoint(c.name for c in self.columns):
            raise InputError(message)
        self.notices.append(message)


def _is_copy(column: Column, given: Column, *, recoded: bool) -> bool:
    """With `recoded`, it is enough that each value of one goes with one value of the other."""
    if not recoded:
        alike = column.levels == given.levels and column.values[:_GLANCE].tobytes() == given.values[:_GLANCE].tobytes()
        return alike and np.array_equal(column.values, given.values, equal_nan=True)
    first, second = (np.unique(each.values, return_inverse=True)[1] for each in (column, given))
    return first.max() == second.max() == len(np.unique(first * len(first) + second)) - 1
