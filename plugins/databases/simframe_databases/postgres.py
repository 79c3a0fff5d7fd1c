"""PostgreSQL servers. What the URL leaves open comes from PGHOST, PGPASSWORD and their kin, as for psql."""

import os
import re
from collections.abc import Iterator
from typing import Any
from urllib.parse import unquote

import pandas as pd
import psycopg

from simframe.plugin import without_password
from simframe_databases.cursors import frames
from simframe_databases.failures import reporting
from simframe_databases.queries import find_table, relation, selected, share_to_draw
from simframe_tables import Batches, Wanted

_TABLES = """
    SELECT nspname, relname, relkind FROM pg_catalog.pg_class JOIN pg_catalog.pg_namespace own ON own.oid = relnamespace
    WHERE relkind IN ('r', 'p', 'v', 'm', 'f') AND nspname NOT IN ('pg_catalog', 'information_schema')
"""
_STORED = ("r", "p", "m")
_SETTINGS = """
    SELECT set_config('synchronize_seqscans', 'off', true), set_config('max_parallel_workers_per_gather', '0', true)
"""
"""Either would change the order of the rows from one run to the next."""
_LEVELS = "SELECT enumlabel FROM pg_catalog.pg_enum WHERE enumtypid = %s ORDER BY enumsortorder"
_SINGLE_PRECISION = 700
_SECONDS_TO_CONNECT = 15


def read(source: str, wanted: Wanted) -> Batches:
    label = without_password(source)
    secrets = _secrets(source)
    with reporting((psycopg.Error, ValueError), label, secrets):
        has_timeout = "connect_timeout" in source or "PGCONNECT_TIMEOUT" in os.environ
        connection = psycopg.connect(source, connect_timeout=None if has_timeout else _SECONDS_TO_CONNECT)
    try:
        with reporting(psycopg.Error, label, secrets):
            connection.read_only = True
            connection.isolation_level = psycopg.IsolationLevel.REPEATABLE_READ
            connection.execute(_SETTINGS)
            query, n_rows = _plan(connection, label, wanted)
    except BaseException:
        connection.close()
        raise
    return Batches(tables=_tables(connection, query, label, secrets), n_rows=n_rows)


def _secrets(url: str) -> list[str]:
    """List the passwords, and the parts that a parser may cut one into, longest first."""
    written = re.findall(r"://[^:/@]*:(.*)@", url, re.DOTALL) + re.findall(r"password=([^&]*)", url)
    parts = [part for secret in written for part in re.split(r"[@/:?#%]", secret) if len(part) > 1]
    return sorted({*written, *map(unquote, written), *parts}, key=len, reverse=True)


def _plan(connection: Any, label: str, wanted: Wanted) -> tuple[str, int | None]:
    """Give the query, and the number of all rows if it draws some."""
    kinds: dict[tuple[str, ...], str] = {(schema, name): kind for schema, name, kind in connection.execute(_TABLES)}
    table = find_table(wanted.part, sorted(kinds), label)
    rows = relation(table, wanted.part)
    # A prepared statement can only be one.
    names = [column.name for column in connection.execute(f"SELECT * FROM {rows} LIMIT 0", prepare=True).description]
    query = f"SELECT {selected(names, wanted)} FROM {rows}"
    if table is not None and kinds[table] in _STORED and wanted.may_sample:
        (n_rows,) = connection.execute(f"SELECT count(*) FROM {rows}").fetchone()
        if share := share_to_draw(n_rows, wanted):
            return f"{query} TABLESAMPLE BERNOULLI ({100 * share:.12f}) REPEATABLE ({wanted.seed})", n_rows
    return query, None


def _tables(connection: Any, query: str, label: str, secrets: list[str]) -> Iterator[Any]:
    try:
        with reporting(psycopg.Error, label, secrets):
            cursor = connection.cursor("simframe")
            cursor.execute(query)
            types = {place: _type_of(connection, column.type_code) for place, column in enumerate(cursor.description)}
            yield from frames(cursor, [column.name for column in cursor.description], types)
            cursor.close()
    finally:
        connection.close()


def _type_of(connection: Any, code: int) -> Any:
    if code == _SINGLE_PRECISION:
        return "float32"
    levels = [level for (level,) in connection.execute(_LEVELS, [code])]
    return pd.CategoricalDtype(levels) if levels else None
