"""One set of tests for each database. PostgreSQL is a real server, which the tests start on loopback."""

import datetime
import shutil
import socket
import sqlite3
import subprocess
import tempfile
import warnings
from contextlib import closing
from decimal import Decimal
from os import geteuid
from pathlib import Path
from typing import Any, NamedTuple

import duckdb
import numpy as np
import pandas as pd
import psycopg
import pytest

import simframe

PASSWORD = "s3cret-word"
AWKWARD = 'x"; DROP TABLE orders; --'
ORDERS = pd.DataFrame(
    {
        "price": [None if row % 9 == 0 else Decimal(row * 37 % 101) / 4 for row in range(60)],
        "placed": [datetime.datetime(2024, 3, 1 + row * 7 % 28, row % 24, tzinfo=datetime.UTC) for row in range(60)],
        "paid": [None if row % 11 == 0 else row % 3 == 0 for row in range(60)],
        "size": [("small", "large")[row % 5 < 2] for row in range(60)],
    }
)


class Database(NamedTuple):
    address: str
    connect: Any


def fill(connection, mark, size_type):
    """The same tables in any database."""
    connection.execute(f"CREATE TABLE orders (price DECIMAL(6, 2), placed TIMESTAMPTZ, paid BOOLEAN, size {size_type})")
    for price, placed, paid, size in ORDERS.itertuples(index=False):
        cells = [None if price is None else str(price), placed.isoformat(), paid, size]
        connection.execute(f"INSERT INTO orders VALUES ({', '.join([mark] * 4)})", cells)
    quoted = '"' + AWKWARD.replace('"', '""') + '"'
    connection.execute(f"CREATE TABLE {quoted} AS SELECT price AS {quoted}, size FROM orders")
    connection.execute(
        "CREATE TABLE numbers AS WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < 19999) "
        "SELECT i / 2.0 + 0.25 AS x, i % 7 AS y FROM n"
    )
    connection.commit()


@pytest.fixture(scope="session")
def postgresql():
    programs = max(Path("/usr/lib/postgresql").glob("*/bin"), default=None) or Path(shutil.which("initdb")).parent
    user = "postgres" if geteuid() == 0 else None  # the server refuses to run as root
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "password").write_text(PASSWORD)
        if user:
            shutil.chown(folder, user)

        def run(program, *flags):
            command = [programs / program, "-D", "data", *flags]
            subprocess.run(command, cwd=folder, user=user, check=True, stdout=subprocess.DEVNULL)

        run("initdb", "--username=tester", "--pwfile=password", "--auth=scram-sha-256", "--no-sync", "-E", "UTF8")
        run("pg_ctl", "start", "--wait", "--log=log", "-o", f"-h 127.0.0.1 -p {port} -k '' -F")
        try:
            url = f"postgresql://tester:{PASSWORD}@127.0.0.1:{port}/postgres"
            with psycopg.connect(url) as connection:
                connection.execute("CREATE TYPE sizes AS ENUM ('small', 'large')")
                fill(connection, "%s", "sizes")
            yield Database(url, lambda: psycopg.connect(url))
        finally:
            run("pg_ctl", "stop", "--mode=immediate")


@pytest.fixture(scope="session")
def duck(tmp_path_factory):
    path = tmp_path_factory.mktemp("duck") / "store.duckdb"
    with duckdb.connect(path) as connection:
        fill(connection, "?", "ENUM ('small', 'large')")
    return Database(str(path), lambda: duckdb.connect(path, read_only=True))


@pytest.fixture(scope="session")
def lite(tmp_path_factory):
    path = tmp_path_factory.mktemp("lite") / "store.sqlite"
    with closing(sqlite3.connect(path)) as connection:
        fill(connection, "?", "TEXT")
    return Database(str(path), lambda: sqlite3.connect(path))


@pytest.fixture(params=["duck", "lite", pytest.param("postgresql", marks=pytest.mark.heavy)])
def database(request):
    return request.getfixturevalue(request.param)


def compare(*samples, **keywords):
    return simframe.compare(*samples, **{"nan_policy": "keep", "n_resamples": 19, "rng": 0} | keywords)


def test_a_table_equals_the_same_table_in_parquet(database, tmp_path):
    ORDERS.to_parquet(tmp_path / "orders.parquet")
    table = compare(f"{database.address}::orders", tmp_path / "orders.parquet", columns=list(ORDERS)).pool.table
    assert table.kinds == ("numeric", "date", "boolean", "nominal")
    np.testing.assert_array_equal(table.values[:60], table.values[60:])


def test_a_query_filters_in_the_database(database):
    small, large = (f"{database.address}::SELECT price FROM orders WHERE size = '{own}'" for own in ("small", "large"))
    assert compare(small, large).sizes == (36, 24)


def test_a_cursor(database):
    with closing(database.connect()) as connection:
        cursor = connection.cursor()
        cursor.execute("SELECT price, size FROM orders")
        assert sorted(compare(cursor, by="size").sizes) == [24, 36]


def test_a_duckdb_relation(duck):
    with duck.connect() as connection:
        assert sorted(compare(connection.sql("SELECT price, size FROM orders"), by="size").sizes) == [24, 36]


def test_a_name_is_never_run(database):
    result = compare(f"{database.address}::{AWKWARD}", by="size", columns=[AWKWARD])
    assert list(result.data["columns"]) == [AWKWARD]


@pytest.mark.parametrize(
    "part",
    [
        "orders; DROP TABLE orders",
        "SELECT * FROM orders) AS one; DROP TABLE orders; SELECT * FROM (SELECT 1",
        "WITH gone AS (DELETE FROM orders RETURNING *) SELECT * FROM gone",
    ],
)
def test_nothing_is_written(database, part):
    with pytest.raises(simframe.InputError):
        compare(f"{database.address}::{part}", by="size")
    assert sum(compare(f"{database.address}::orders", by="size").sizes) == 60


def test_a_missing_table_lists_those_that_exist(database):
    with pytest.raises(simframe.InputError, match=r"no table 'order'.*'numbers', 'orders'"):
        compare(f"{database.address}::order", by="size")


def test_a_draw_is_uniform_repeatable_and_recorded(database):
    source = f"{database.address}::numbers"
    first, again, other = (compare(source, source, max_rows=400, rng=seed) for seed in (0, 0, 1))
    drawn = first.pool.table.values[:, 0]
    assert drawn.tolist() == again.pool.table.values[:, 0].tolist() != other.pool.table.values[:, 0].tolist()
    assert np.quantile(drawn, [0.25, 0.5, 0.75]) == pytest.approx([2500, 5000, 7500], abs=700)
    assert list(first.data["rows"].values()) == [{"given": 20_000, "used": 400}] * 2


@pytest.mark.heavy
def test_a_password_is_written_nowhere(postgresql, command, tmp_path):
    source = f"{postgresql.address}::orders"
    with warnings.catch_warnings(record=True, action="always") as caught:
        result = compare(source, by="size", explain=True)
    texts = [*map(result.render, ("text", "json", "html", "csv")), repr(result), *map(str, caught)]
    (tmp_path / "study.yaml").write_text(f"format_version: 1\ncomparisons:\n  - files: ['{source}']\n    by: size\n")
    study = command("run", tmp_path / "study.yaml", "--format", "json")
    assert study.status == 0
    texts += [study.out, study.err]
    for faulty in (source.replace("tester", "nobody"), source.replace("::orders", "::lost"), f"{source}::x"):
        done = command("compare", faulty, "--by", "size")
        assert done.status == 2
        texts.append(done.err)
    assert not [text for text in texts if PASSWORD in text]


@pytest.mark.heavy
def test_the_password_may_come_from_the_environment(postgresql, monkeypatch):
    monkeypatch.setenv("PGPASSWORD", PASSWORD)
    assert sum(compare(f"{postgresql.address.replace(':' + PASSWORD, '')}::orders", by="size").sizes) == 60


@pytest.mark.heavy
def test_a_connection_that_breaks_half_way_is_an_error(postgresql):
    ends_itself = "CASE WHEN i = 400000 THEN pg_terminate_backend(pg_backend_pid())::int ELSE i % 2 END"
    query = f"SELECT i % 17 AS x, {ends_itself} AS arm FROM generate_series(1, 600000) AS i"
    with pytest.raises(simframe.InputError, match="none of its rows were used"):
        compare(f"{postgresql.address}::{query}", by="arm")
