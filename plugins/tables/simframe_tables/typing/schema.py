"""The names, types and levels of a table's columns, to be saved and applied to later data."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import attrs

from simframe.plugin import Kind, Pool, Table, check_stored
from simframe_tables.typing.encoders import Encoding

FORMAT_VERSION = 1
_JSON_SCHEMA = Path(__file__).with_name("schema.schema.json")


@attrs.frozen(kw_only=True)
class ColumnType:
    name: str
    kind: Kind
    levels: tuple[str, ...] = ()
    encoding: Encoding | None = None
    """If given, the column stands in the table as the numeric columns that its encoder makes."""


@attrs.frozen(kw_only=True)
class Schema:
    """What typing found of the compared columns."""

    columns: tuple[ColumnType, ...]
    left_out: tuple[str, ...] = ()
    """The columns that were seen and not compared, so that they are no surprise in later data."""

    @classmethod
    def of(cls, pool: Pool) -> "Schema":
        """The schema of the pool's table."""
        table = pool.unscaled or pool.table
        origin = {
            column: name
            for name, encoded in pool.encoded.items()
            for columns in encoded.parts.values()
            for column in columns
        }
        columns: dict[str, ColumnType] = {}
        for name, kind, levels in zip(table.names, table.kinds, table.levels, strict=True):
            if name in origin:
                encoding = pool.encoded[origin[name]].encoding
                columns[origin[name]] = ColumnType(name=origin[name], kind=kind, encoding=encoding)
            else:
                real_levels = tuple(level for level in levels if level != Table.MISSING_LEVEL)
                columns[name] = ColumnType(name=name, kind=kind, levels=real_levels)
        return cls(columns=tuple(columns.values()), left_out=tuple(pool.record.get("dropped_columns", ())))

    def without_categories(self) -> "Schema":
        """This schema without the levels of its nominal columns, which may be many and private."""
        columns = (attrs.evolve(column, levels=()) if column.kind == "nominal" else column for column in self.columns)
        return attrs.evolve(self, columns=tuple(columns))

    def to_dict(self) -> dict[str, Any]:
        """Plain JSON."""
        columns = [attrs.asdict(column) | {"levels": list(column.levels)} for column in self.columns]
        return {"format_version": FORMAT_VERSION, "columns": columns, "left_out": list(self.left_out)}

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> "Schema":
        """Load what `to_dict` gave."""
        check_stored(stored, _JSON_SCHEMA, "a stored schema")
        return cls(columns=tuple(map(_column_type, stored["columns"])), left_out=tuple(stored["left_out"]))


def _column_type(stored: Mapping[str, Any]) -> ColumnType:
    encoding = None if stored["encoding"] is None else Encoding(**stored["encoding"])
    return ColumnType(name=stored["name"], kind=stored["kind"], levels=tuple(stored["levels"]), encoding=encoding)
