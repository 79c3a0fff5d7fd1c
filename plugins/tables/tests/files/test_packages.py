"""Files of statistics packages and pipelines mean what their formats declare."""

import datetime
import io

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pyreadstat
import pytest

import simframe
from simframe._core.reading import Reading
from simframe_tables.intake import read_pool

SAS_START, SPSS_START = np.datetime64("1960-01-01", "s"), np.datetime64("1582-10-14", "s")
DAY = 86_400


def assert_equal(stored, frame, **keywords):
    pool = read_pool([stored, frame], Reading.of(columns=list(frame), nan_policy="keep", **keywords))
    assert pool.sizes == (len(frame), len(frame))
    np.testing.assert_allclose(*np.split(pool.table.values, 2), rtol=1e-12)
    return pool.table


def make_table(rng, words):
    n = int(rng.integers(8, 30))
    table = pd.DataFrame(
        {
            "BORN": pd.to_datetime(rng.integers(-20_000, 20_000, n), unit="D"),
            "SEEN": pd.to_datetime(rng.integers(0, 1.7e9, n), unit="s"),
            "STAY": pd.to_timedelta(rng.integers(0, 9 * DAY, n), "s"),
            "PAIN": np.r_[0, 10, 5, rng.integers(0, 11, n - 3)].astype(float),
            "TOWN": rng.choice(words, n),
        }
    )
    table.loc[3, ["BORN", "STAY", "PAIN"]] = None
    return table


def seconds_since(dates, start):
    return dates.astype("datetime64[s]").astype("int64").where(dates.notna()) - start.astype("int64")


def as_sas(version):
    def write(table, path):
        numbers = table.assign(
            BORN=seconds_since(table.BORN, SAS_START) / DAY,
            SEEN=seconds_since(table.SEEN, SAS_START),
            STAY=table.STAY.dt.total_seconds(),
        )
        formats = {"BORN": "DATE9.", "SEEN": "DATETIME20.", "STAY": "TIME10."}
        pyreadstat.write_xport(numbers, str(path), file_format_version=version, variable_format=formats)

    return write


def as_spss(writer, **options):
    def write(table, path):
        numbers = table.assign(
            BORN=seconds_since(table.BORN, SPSS_START),
            SEEN=seconds_since(table.SEEN, SPSS_START),
            STAY=table.STAY.dt.total_seconds(),
        )
        formats = {"BORN": "DATE11", "SEEN": "DATETIME20", "STAY": "DTIME11"}
        writer(numbers, str(path), variable_format=formats, **options)

    return write


def as_stata(table, path):
    dates, labels = {"BORN": "td", "SEEN": "tc"}, {"PAIN": {0: "none", 10: "worst"}}
    table.to_stata(path, write_index=False, version=118, convert_dates=dates, value_labels=labels)


def as_int96(table, path):
    pq.write_table(pa.table(table), path, use_deprecated_int96_timestamps=True, store_schema=False)


WRITERS = {
    "SAS 5": as_sas(5),
    "SAS 8": as_sas(8),
    "SPSS": as_spss(pyreadstat.write_sav, variable_value_labels={"PAIN": {0: "none", 10: "worst"}}),
    "SPSS portable": as_spss(pyreadstat.write_por),
    "Stata": as_stata,
    "INT96": as_int96,
}
WITHOUT_DURATIONS = ("Stata", "INT96")


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("way", WRITERS)
def test_a_table_equals_itself(way, seed, tmp_path):
    words = ["Oslo", "Lima", "St Ives"] if way == "SPSS portable" else ["Zürich", "Łódź", "東京"]
    table = make_table(np.random.default_rng(seed), words)
    table = table.drop(columns="STAY") if way in WITHOUT_DURATIONS else table
    WRITERS[way](table, path := tmp_path / "table")
    assert assert_equal(path, table).kinds[-2:] == ("numeric", "nominal")


def test_the_last_rows_of_a_transport_file_are_kept_when_blank(tmp_path):
    table = pd.DataFrame({"X": [1.5, 2.5, 3.5, 4.5, 5.5], "NOTE": ["a" * 16, "b", None, None, None]})
    pyreadstat.write_xport(table.fillna(""), str(path := tmp_path / "t.xpt"), file_format_version=5)
    assert_equal(path, table)


def test_a_transport_file_of_two_tables(tmp_path):
    parts = []
    for name, values in {"OLD": [1.5, 2.5, 4.0], "NEW": [7.5, 9.0]}.items():
        pyreadstat.write_xport(
            pd.DataFrame({"X": values}), str(tmp_path / name), table_name=name, file_format_version=5
        )
        parts.append((tmp_path / name).read_bytes())
    (path := tmp_path / "both.xpt").write_bytes(parts[0] + parts[1][240:])
    assert read_pool([f"{path}::OLD", f"{path}::NEW"], Reading()).table.values[:, 0].tolist() == [1.5, 2.5, 4, 7.5, 9]
    with pytest.raises(simframe.InputError, match=r"'OLD', 'NEW'|'NEW', 'OLD'"):
        read_pool([path, path], Reading())


def test_the_end_of_time_is_a_date_in_text_and_in_int96(tmp_path):
    days = [datetime.datetime(9999, 12, 31), datetime.datetime(2024, 1, 5), datetime.datetime(2020, 6, 1)]
    pq.write_table(pa.table({"until": days}), path := tmp_path / "t", use_deprecated_int96_timestamps=True)
    text = io.StringIO("until\n9999-12-31\n2024-01-05\n2020-06-01\n")
    values = read_pool([path, text], Reading.of(columns="until")).table.values[:, 0]
    assert values.tolist() == [(day - datetime.datetime(1970, 1, 1)).days for day in days] * 2


def test_dates_that_other_readers_get_wrong():
    births = pd.DataFrame({"day": pd.to_datetime(["1969-12-30", "1972-03-15", "1979-05-05", "1970-01-02"])})
    milliseconds = births.day.astype("datetime64[ms]").astype("int64").to_frame()
    assert_equal(io.StringIO(milliseconds.to_json(orient="records")), births, types={"day": "date"})
    assert_equal(io.StringIO("day\n30-Dec-69\n15-Mar-72\n05-May-79\n02-Jan-70\n"), births)
    fiscal = pd.DataFrame({"day": pd.PeriodIndex(["2024Q1", "2024Q4", "2023Q2"], freq="Q-MAR")})
    assert_equal(fiscal, pd.DataFrame({"day": pd.to_datetime(["2023-04-01", "2024-01-01", "2022-07-01"])}))


def test_nanoseconds_are_told_apart():
    fast, slow = (pd.DataFrame({"took": pd.to_timedelta(start + np.arange(20) % 7, "ns")}) for start in (200, 800))
    assert simframe.compare(fast, slow, rng=0).pvalue == 0.001


ROWS = "".join(
    f"{shop},{item},{price}\n" for shop, item, price in zip("abababab", "xxyyxxyy", range(3, 11), strict=True)
)


@pytest.mark.parametrize("total", ["Total,,52", ",Total,52", ",Grand total,52"])
def test_a_total_is_no_observation(total):
    pool = read_pool([io.StringIO(f"shop,item,price\n{ROWS}{total}\n")], Reading.of(by="shop"))
    assert (pool.n_given, "10" in " ".join(pool.warnings)) == (8, True)


@pytest.mark.parametrize(
    ("rest", "line"), [("\ncode,meaning,by\nx,bolt,al\n", 11), ("a,b,c,d\n1,2,3,4\n5,6,7,8\n", 10)]
)
def test_a_second_table_is_refused_with_its_line(rest, line):
    with pytest.raises(simframe.InputError, match=rf"(?=.*second table)(?=.*ine {line})"):
        read_pool([io.StringIO(f"shop,item,price\n{ROWS}{rest}")], Reading.of(by="shop"))


def test_a_hash_inside_quotes_is_text():
    table = pd.DataFrame({"note": ["one\n# two\nthree", "plain"] * 3, "x": [1.5, 2.5, 3.5, 1.0, 2.0, 3.0]})
    assert_equal(io.StringIO(table.to_csv(index=False)), table)


def test_a_hidden_sheet_and_a_backup_folder_are_not_data(tmp_path):
    table = pd.DataFrame({"x": [1.5, 4.5, 2.5]})
    book = openpyxl.Workbook()
    hidden = book.create_sheet("lookup")
    hidden.sheet_state = "hidden"
    for sheet, values in ((book.active, table.x), (hidden, np.arange(100) / 3)):
        for cell in ["x", *values]:
            sheet.append([cell])
    book.save(tmp_path / "book.xlsx")
    assert_equal(tmp_path / "book.xlsx", table)
    for folder in ("parts", "parts/_backup"):
        (tmp_path / folder).mkdir()
        table.to_parquet(tmp_path / folder / "0.parquet")
    assert_equal(tmp_path / "parts", table)
