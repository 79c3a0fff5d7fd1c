"""SQLite files."""

import math
import sqlite3
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import Any

from simframe_databases.cursors import frames
from simframe_databases.failures import reporting
from simframe_databases.queries import find_table, relation, selected
from simframe_tables import Batches, Wanted

_ERRORS = (sqlite3.Error, sqlite3.Warning, ValueError)
_TABLES = "SELECT name FROM sqlite_master WHERE type IN ('table', 'view') AND name NOT LIKE 'sqlite!_%' ESCAPE '!'"


def read(source: str, wanted: Wanted) -> Batches:
    with closing(_connect(source)) as connection, reporting(sqlite3.Error, source):
        table = find_table(wanted.part, sorted(connection.execute(_TABLES)), source)
        rows = relation(table, wanted.part)
        names = [column[0] for column in connection.execute(f"SELECT * FROM {rows} LIMIT 0").description]
        declared = connection.execute("SELECT name, type FROM pragma_table_info(?)", table).fetchall() if table else []
    truths = {name for name, kind in declared if kind.upper().startswith("BOOL")}
    return Batches(tables=_tables(source, f"SELECT {selected(names, wanted)} FROM {rows}", truths))


def _connect(source: str) -> sqlite3.Connection:
    with reporting(sqlite3.Error, source):
        return sqlite3.connect(f"{Path(source).absolute().as_uri()}?mode=ro", uri=True)


def _tables(source: str, query: str, truths: set[str]) -> Iterator[Any]:
    """SQLite stores true and false as 1 and 0."""
    with closing(_connect(source)) as connection, reporting(_ERRORS, source):
        cursor = connection.execute(query)
        for frame in frames(cursor, [column[0] for column in cursor.description]):
            for name in truths.intersection(frame):
                frame[name] = frame[name].map(lambda cell: bool(cell) if cell in (0, 1) else cell)
            yield frame


def example(folder: Path) -> str:
    """Write a small database, for `simframe check`."""
    path = folder / "store.sqlite"
    with closing(sqlite3.connect(path)) as connection, connection:
        connection.execute("CREATE TABLE readings (x REAL, y REAL)")
        connection.executemany(
            "INSERT INTO readings VALUES (?, ?)", [(math.sin(i), math.cos(3 * i)) for i in range(40)]
        )
    return f"{path}::readings"
