"""DuckDB files."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import duckdb
import pyarrow as pa

from simframe.plugin import InputError
from simframe_databases.failures import reporting
from simframe_databases.queries import find_table, relation, selected, share_to_draw
from simframe_tables import Batches, Wanted

_ERRORS = (duckdb.Error, pa.ArrowException, OSError)
_TABLES = "SELECT table_schema, table_name, table_type FROM information_schema.tables"
_ROWS_IN_A_BATCH = 200_000


def read(source: str, wanted: Wanted) -> Batches:
    with reporting(_ERRORS, source):
        # A query may read this database, and no other file or address.
        connection = duckdb.connect(source, read_only=True, config={"enable_external_access": False})
        try:
            query, n_rows = _plan(connection, source, wanted)
        except BaseException:
            connection.close()
            raise
    return Batches(tables=_tables(connection, query, source), n_rows=n_rows)


def _plan(connection: Any, source: str, wanted: Wanted) -> tuple[str, int | None]:
    """Give the query, and the number of all rows if it draws some."""
    kinds: dict[tuple[str, ...], str] = {
        (schema, name): kind for schema, name, kind in connection.execute(_TABLES).fetchall()
    }
    table = find_table(wanted.part, sorted(kinds), source)
    rows = relation(table, wanted.part)
    if len(connection.extract_statements(f"SELECT * FROM {rows}")) != 1:
        raise InputError("Give one SELECT after ::, and no further statement.")
    names = [column[0] for column in connection.execute(f"SELECT * FROM {rows} LIMIT 0").description]
    query = f"SELECT {selected(names, wanted)} FROM {rows}"
    has_row_ids = table is not None and kinds[table] == "BASE TABLE" and "rowid" not in map(str.lower, names)
    if has_row_ids and wanted.may_sample:
        (n_rows,) = connection.execute(f"SELECT count(*) FROM {rows}").fetchone()
        if share := share_to_draw(n_rows, wanted):
            return f"{query} WHERE hash(hash(rowid, {wanted.seed % 2**63})) < {int(share * 2**64)}", n_rows
    return query, None


def _tables(connection: Any, query: str, source: str) -> Iterator[Any]:
    with connection, reporting(_ERRORS, source):
        result = connection.execute(query)
        stream = getattr(result, "to_arrow_reader", None) or result.fetch_record_batch
        yield from stream(_ROWS_IN_A_BATCH)


def example(folder: Path) -> str:
    """Write a small database, for `simframe check`."""
    path = folder / "store.duckdb"
    with duckdb.connect(path) as connection:
        connection.execute("CREATE TABLE readings AS SELECT sin(i) AS x, cos(3 * i) AS y FROM range(40) AS numbers(i)")
    return f"{path}::readings"
