"""`max_rows`: a uniform draw that no way of storing or batching changes."""

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import simframe
from simframe_tables.sources import limits

N_ROWS = 120_000
ROW = np.arange(N_ROWS)
TABLE = pd.DataFrame(
    {
        "x": ROW + 0.5,
        "arm": np.where(ROW // 10 % 3, "b", "a"),
        "person": ROW // 10,
        "day": pd.Timestamp("2024-01-01") + pd.to_timedelta(ROW // 20_000, "D"),
    }
)


def draw(source, **keywords):
    usual = {"by": "arm", "columns": ["x"], "max_rows": 300, "method": "energy", "null": "none", "rng": 0}
    return simframe.compare(source, **usual | keywords)


def rows_of(result):
    return result.pool.table.values[:, 0].astype(int).tolist()


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("large")
    TABLE.to_csv(folder / "all.csv", index=False)
    TABLE.to_parquet(folder / "all.parquet", row_group_size=7000)
    (folder / "parts").mkdir()
    for part in range(3):
        TABLE[part * 40_000 :][:40_000].to_parquet(folder / f"parts/{part}.parquet", index=False)
    return folder


SOURCES = {
    "CSV": lambda folder: folder / "all.csv",
    "Parquet": lambda folder: folder / "all.parquet",
    "a folder": lambda folder: folder / "parts",
    "a glob": lambda folder: str(folder / "parts/*.parquet"),
    "small Arrow batches": lambda folder: pa.table(TABLE).to_reader(max_chunksize=999),
    "a lazy frame": lambda folder: pl.scan_parquet(folder / "all.parquet"),
}


@pytest.mark.parametrize("roles", [{}, {"units": "person"}], ids=["rows", "units"])
@pytest.mark.parametrize("source", SOURCES)
def test_every_source_gives_the_draw_of_the_frame(source, roles, folder):
    result = draw(SOURCES[source](folder), **roles)
    assert rows_of(result) == rows_of(draw(TABLE, **roles))
    assert result.data["rows"] == {"a": {"given": 40_000, "used": 300}, "b": {"given": 80_000, "used": 300}}


def test_the_draw_is_uniform_and_follows_the_seed():
    draws = [rows_of(draw(TABLE, rng=seed)) for seed in range(10)]
    assert np.histogram(draws, 6, (0, N_ROWS))[0] == pytest.approx(1000, abs=110)
    assert draws[0] != draws[1]


def test_units_are_drawn_whole():
    assert set(np.unique(np.array(rows_of(draw(TABLE, units="person"))) // 10, return_counts=True)[1]) == {10}


def test_a_series_is_drawn_in_stretches(folder):
    rows = np.sort(rows_of(draw(TABLE.assign(arm=ROW < 60_000, tick=ROW), time="tick", max_rows=2000)))
    assert len(rows) <= 4000
    assert np.mean(np.diff(rows) == 1) > 0.95


def test_every_task_takes_it(folder):
    how = {"columns": ["x"], "max_rows": 50, "rng": 0}
    days = simframe.compare_each(folder / "parts", by="day", every="day", against="first", n_resamples=99, **how)
    assert {result.sizes for result in days} == {(50, 50)}
    assert simframe.explain(folder / "parts", by="arm", **how).pvalue > 0.05
    assert simframe.find(folder / "parts", by="arm", columns=["x"], max_rows=50, max_seconds=1)
    baseline = simframe.baseline(folder / "parts", by="day", every="day", **how)
    assert len(baseline.windows) == 6


def test_a_table_that_will_not_fit_is_refused_with_the_keyword(folder, monkeypatch):
    monkeypatch.setattr(limits, "machine_memory", lambda: 2_000_000)
    with pytest.raises(simframe.InputError, match=r"parts.*max_rows"):
        draw(folder / "parts", max_rows=None)
    assert draw(folder / "parts").sizes == (300, 300)
