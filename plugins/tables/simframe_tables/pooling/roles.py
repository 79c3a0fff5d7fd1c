"""The columns and vectors that give each row its sample, stratum, unit, time, class or covariates."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from pathlib import PurePath
from typing import Any

import attrs
import numpy as np

from simframe.plugin import FileOptions, Floats, InputError, Integers, Reading, listing
from simframe_tables.names import fold, is_column_key
from simframe_tables.pooling.matching import align_vector, join_metadata
from simframe_tables.sources import read_sources
from simframe_tables.sources.objects import from_object
from simframe_tables.sources.source import Source
from simframe_tables.typing.cells import Cells, read_cells
from simframe_tables.typing.column import Column
from simframe_tables.typing.graded import read_leniently
from simframe_tables.typing.inference import read_column
from simframe_tables.typing.labels import as_nominal

Cut = Callable[[Floats, str | None], tuple[Integers, Sequence[str]]]
"""From the values and the kind of `by`: each row's sample, or -1, and the samples' names."""


@attrs.frozen(eq=False)
class Vector:
    """A role that was given as values, which may also be a column of the data."""

    role: str
    name: str | None
    column: Column
    """Typed as it would be among the data."""


class Roles:
    """The columns of each role. `taken` are the data's columns that are spoken for, and `keys` those of them that
    matched its rows to the metadata.
    """

    def __init__(self, sources: Sequence[Source], reading: Reading, windows: Cut | None = None) -> None:
        self._sources, self._reading, self._windows = sources, reading, windows
        self._by_wall_clock = getattr(windows, "follow_wall_clock", False)
        self._n_rows = sum(source.n_rows for source in sources)
        self._declared = {fold(str(key)): kind for key, kind in reading.types.items()}
        self.columns: dict[str, list[Column]] = {}
        self.vectors: list[Vector] = []
        self.keys: list[str] = []
        self.notices: list[str] = []
        self.metadata, self._metadata_rows = self._read_metadata()
        self.taken = list(self.keys)
        self._role_of: dict[str, str] = {}
        for role, given in reading.roles.items():
            if given is True and role == "time":  # the order of the rows, which is no column
                continue
            keys = self._keys(role, given)
            columns = [c for key in keys for c in self._named(role, key)] if keys else self._given(role, given)
            self.notices += [notice for column in columns for notice in column.notices]
            is_crossed = reading.role(role).columns == "crossed" and len(columns) > 1
            self.columns[role] = [_crossed(columns)] if is_crossed else columns

    @property
    def clocks(self) -> list[Column]:
        """The columns that put the rows in time order."""
        roles = ("time", "by") if self._windows else ("time",)
        return [self.columns[role][0] for role in roles if role in self.columns]

    def _takes_many(self, role: str) -> bool:
        return self._reading.role(role).columns != "one"

    def _keeps_apart(self, role: str) -> bool:
        """Whether the role's columns stay separate, under their own names."""
        return self._reading.role(role).columns == "several"

    def describes(self, key: Any) -> bool:
        """Whether the name is that of a role's column, which need not be in the data."""
        return fold(str(key)) in map(fold, self._role_of) or fold(str(key)) in self._reading.roles

    def _read_metadata(self) -> tuple[Source | None, Integers | None]:
        if (given := self._reading.metadata) is None:
            return None, None
        if not self._reading.roles:
            raise InputError("metadata gives the columns for by and the other roles. Name one with by= (--by).")
        given = given.to_frame() if hasattr(type(given), "to_frame") else given
        told = self._reading.read  # its layout is its own
        options = FileOptions(missing=told.missing, not_missing=told.not_missing, date_order=told.date_order)
        own = attrs.evolve(self._reading, transpose=False, read=options)
        (metadata,) = read_sources([given], ["the metadata"], own)
        rows, self.keys, notices = join_metadata(self._sources, metadata, self._reading)
        self.notices += [*metadata.notices, *notices]
        return metadata, rows

    @cached_property
    def _annotations(self) -> list[Source]:
        return [from_object(source.annotations(), source.label) for source in self._sources if source.annotations]

    def _holders(self, key: Any) -> tuple[Sequence[Source], Integers | None] | None:
        """The tables that have the column, and the rows to take from them."""
        if self.metadata and isinstance(key, str) and self.metadata.find_all(key):
            return [self.metadata], self._metadata_rows
        if self._sources[0].find_all(key):
            return self._sources, None
        has_all = len(self._annotations) == len(self._sources)
        return (self._annotations, None) if has_all and self._annotations[0].find_all(str(key)) else None

    def _keys(self, role: str, given: Any) -> list[Any]:
        """The columns that a role names; none if it is a vector."""
        if self._takes_many(role) and isinstance(given, str) and "," in given and not self._holders(given):
            return [name.strip() for name in given.split(",") if name.strip()]
        if is_column_key(given):
            return [given]
        is_list = isinstance(given, list | tuple) or (hasattr(given, "is_unique") and not hasattr(given, "iloc"))
        if not is_list or not 0 < len(given) <= max(self._n_rows - 1, len(self._sources[0].names)):
            return []
        if len(given) == self._n_rows:  # as long as a vector
            distinct = all(isinstance(key, str) for key in given) and len(set(given)) == len(given)
            are_keys = distinct and all(map(self._holders, given))
        else:
            are_keys = all(isinstance(key, str) for key in given) or (
                self._takes_many(role) and all(map(is_column_key, given)) and len(given) < len(self._sources[0].names)
            )
            are_keys = are_keys and len(set(given)) == len(given)
        return list(given) if are_keys and (self._takes_many(role) or len(given) == 1) else []

    def _named(self, role: str, key: Any) -> list[Column]:
        if role == "by" and getattr(self._windows, "forgives_dates", False):
            return [self._dates_as_far_as_readable(key)]
        if (found := self._holders(key)) is None:
            raise (self.metadata or self._sources[0]).lacks(key)
        holders, rows = found
        positions = holders[0].find_all(key) if self._keeps_apart(role) else [holders[0].find(key)]
        columns = []
        for name in (holders[0].names[position] for position in positions if position is not None):
            numbers_units = role == "units" and len(self._keys(role, self._reading.roles[role])) > 1
            if self._role_of.setdefault(name, role) == "by" and role not in ("by", "time") and not numbers_units:
                raise InputError(f"The column {name!r} cannot be both by and {role}. Choose another for one.")
            if holders is self._sources or any(s.given_names and s.find_all(name) for s in self._sources):
                self.taken.append(name)
            parts = parts_of(holders, name, local=role == "by" and self._by_wall_clock)
            columns.append(_taken(self._typed(role, name, parts), rows))
        return columns

    def _dates_as_far_as_readable(self, key: str) -> Column:
        """Give NaN for a cell that is no date, and for every row of a source that lacks the column."""
        each = []
        for source in self._sources:
            each.append(np.full(source.n_rows, np.nan))
            with suppress(InputError):
                each[-1] = read_leniently(parts_of([source], key, local=self._by_wall_clock)[0], "date")[0]
        self.taken.append(key)
        return Column(key, "date", np.concatenate(each))

    def _given(self, role: str, given: Any) -> list[Column]:
        sources, has_pieces = self._sources, isinstance(given, list | tuple) and given and all(map(_is_array, given))
        if has_pieces and len(given) == len(sources) > 1:
            pieces = [(self._as_source(piece, role), [source]) for piece, source in zip(given, sources, strict=True)]
        elif has_pieces and self._takes_many(role) and len(given) != self._n_rows:
            return [column for piece in given for column in self._given(role, piece)]
        else:
            pieces = [(self._as_source(given, role), list(sources))]
        rows, first = self._rows_of(role, pieces), pieces[0][0]
        own_name = getattr(given[0] if len(pieces) > 1 else given, "name", None)
        columns = []
        for position, name in enumerate(first.names):
            known = name if first.given_names else str(own_name) if is_column_key(own_name) and own_name != "" else None
            shown = name if first.given_names else role if len(first.names) == 1 else f"{role} {position + 1}"
            parts = [read_cells(vector, position, local=role == "by" and self._by_wall_clock) for vector, _ in pieces]
            with suppress(InputError):
                self.vectors.append(Vector(role, known, _taken(read_column(parts, shown), rows)))
            shown = known if self._keeps_apart(role) and known else shown
            self._role_of.setdefault(known or shown, role)
            columns.append(_taken(self._typed(role, shown, parts, known), rows))
        return columns

    def _as_source(self, given: Any, role: str) -> Source:
        if isinstance(given, Mapping) and not any(map(_is_array, given.values())):  # from each row's label to its value
            source = attrs.evolve(from_object(list(given.values()), role), index=list(given))
        else:
            source = from_object(given, role)
        return attrs.evolve(source, habits=source.habits.overridden(self._reading.read))

    def _rows_of(self, role: str, pieces: list[tuple[Source, list[Source]]]) -> Integers | None:
        """Which of the vectors' rows belongs to each row of the data, if not its own."""
        found, start = [], 0
        for vector, sources in pieces:
            rows, notices = align_vector(sources, vector, role)
            self.notices += notices
            n_rows = sum(source.n_rows for source in sources)
            width = len(pieces[0][0].names) if self._takes_many(role) else 1
            if (rows is None and vector.n_rows != n_rows) or len(vector.names) != width or not width:
                raise InputError(
                    f"{role} must be one column's name, or a vector with a value for each of the {n_rows} rows; "
                    f"it has {vector.n_rows} x {len(vector.names)} values."
                )
            found.append(start + (np.arange(n_rows) if rows is None else rows))
            start += vector.n_rows
        rows = np.concatenate(found)
        return None if len(rows) == start and np.array_equal(rows, np.arange(start)) else rows

    def _typed(self, role: str, name: str, parts: list[Cells], alias: str | None = None) -> Column:
        takes = "any" if role == "by" and self._windows else self._reading.role(role).type
        if takes in ("label", "id"):
            return as_nominal(parts, name, exact=takes == "id")
        declared = self._declared.get(fold(alias or name), self._declared.get(role) if alias else None)
        column = read_column(parts, name, declared)
        if takes == "number" and column.kind not in ("numeric", "boolean"):
            example = f", such as {column.levels[0]!r}" if column.levels else ""
            raise InputError(
                f"{role} must hold numbers, but {name!r} holds other values{example}. Name another column."
            )
        if takes == "order":
            return attrs.evolve(column, values=column.in_exact_order(), remainders=None)
        return column


def _is_array(value: Any) -> bool:
    return isinstance(value, list | range) or bool(getattr(value, "shape", ()))


def parts_of(sources: Sequence[Source], name: str, *, local: bool = False) -> list[Cells]:
    """A column's cells in every source."""
    parts = []
    for source in sources:
        if (position := source.find(name)) is None:
            raise source.lacks(name)
        parts.append(read_cells(source, position, local=local))
    return parts


def _taken(column: Column, rows: Integers | None) -> Column:
    """The values of these rows, with NaN for -1. Nominal levels that no row has are dropped."""
    if rows is None:
        return column
    values = np.append(column.values, np.nan)[rows]
    if column.kind != "nominal":
        return attrs.evolve(column, values=values, remainders=None)
    return _recoded(column, values, lambda code: column.levels[int(code)])


def _recoded(column: Column, values: Floats, level: Callable[[float], str]) -> Column:
    distinct, codes = np.unique(values, return_inverse=True)
    levels = tuple(map(level, distinct[~np.isnan(distinct)].tolist()))
    return attrs.evolve(column, values=np.where(np.isnan(values), np.nan, codes), levels=levels)


def _crossed(columns: Sequence[Column]) -> Column:
    """One level for each combination that occurs."""
    first, second = columns[0], columns[1] if len(columns) == 2 else _crossed(columns[1:])
    width = max(1, len(second.levels))
    return _recoded(
        attrs.evolve(first, name=f"{first.name}, {second.name}"),
        first.values * width + second.values,
        lambda code: f"{first.levels[int(code) // width]}, {second.levels[int(code) % width]}",
    )


def label_rows(
    sources: Sequence[Source],
    by: Column | None,
    windows: Cut | None,
    counts: Column | None,
    *,
    may_be_many: bool,
    may_be_one: bool,
) -> tuple[Integers, list[str]]:
    """Each row's sample (-1 for none) and the samples' names, in order of first appearance."""
    n_rows = [source.n_rows for source in sources]
    if windows is not None:
        labels, names = windows(by.values, by.kind) if by else windows(np.arange(sum(n_rows), dtype=float), None)
        return np.asarray(labels, np.intp), list(names)
    if by is None:
        return np.repeat(np.arange(len(sources)), n_rows), _source_names(sources)
    codes = np.where(np.isnan(by.values), -1, by.values).astype(np.intp)
    appears = slice(None) if counts is None else counts.values > 0
    first = np.full(len(by.levels) + 1, len(codes))
    np.minimum.at(first, codes[appears], np.arange(len(codes))[appears])
    order = np.argsort(first[:-1])
    if len(order) < (1 if may_be_one else 2):
        raise InputError(
            f"There is one sample only: {by.name!r} holds {listing(by.levels) or 'no value'}. "
            "Give by a column with two or more values."
        )
    if len(order) > max(20, len(codes) / 2) and not may_be_many and counts is None:
        raise InputError(
            f"{by.name!r} has {len(order)} different values in {len(codes)} rows, so it does not form groups. "
            "Give by the column that names the samples."
        )
    return np.append(np.argsort(order), -1)[codes], [by.levels[code] for code in order]


def _source_names(sources: Sequence[Source]) -> list[str]:
    short = [PurePath(source.label).name if source.path else source.label for source in sources]
    for names in (short, [source.label for source in sources]):
        if len(set(names)) == len(names):
            return names
    return [f"{name} ({number})" for number, name in enumerate(short, 1)]
