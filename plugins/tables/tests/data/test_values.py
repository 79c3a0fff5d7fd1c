"""The same values, held in two ways, are the same values."""

import datetime
import decimal
import io

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import simframe
from simframe._core.reading import Reading
from simframe_tables.intake import read_pool

RNG = np.random.default_rng(0)
PRICES, MEASURES, BITS = RNG.normal(5, 0.6, 60).round(1), RNG.normal(size=60), RNG.integers(0, 2, 60)
DAYS = pd.Series(pd.to_datetime(RNG.integers(18_000, 19_000, 60), unit="D"))
TIMES = DAYS + pd.to_timedelta(RNG.integers(86_400, size=60), "s")
WAITS = pd.Series(pd.to_timedelta(RNG.integers(1, 200_000_000, 60), "ms"))
LARGE = 1234567890123456001 + RNG.integers(0, 3, 60)


def table(*samples, **keywords):
    return read_pool([s if hasattr(s, "read") else {"v": s} for s in samples], Reading.of(**keywords)).table


def written(values, **options):
    return io.StringIO(pd.DataFrame({"v": values}).to_csv(index=False, **options))


def parquet(values):
    pd.DataFrame({"v": values}).to_parquet(stream := io.BytesIO())
    return io.BytesIO(stream.getvalue())


def arrow(values, kind=None):
    return pd.Series(pd.arrays.ArrowExtensionArray(pa.array(values).cast(kind) if kind else pa.array(values)))


SAME = {
    "numeric": {
        "float32": (PRICES, PRICES.astype("f4")),
        "float16": (PRICES, PRICES.astype("f2")),
        "continuous float32": (MEASURES, MEASURES.astype("f4")),
        "nullable float32": (PRICES, pd.array(PRICES, "Float32")),
        "Arrow float32": (PRICES, arrow(PRICES, pa.float32())),
        "float32 made wide again": (PRICES, PRICES.astype("f4").astype(float)),
        "float32 made wide, in a file": (PRICES, written(PRICES.astype("f4").astype(float))),
        "float32 in Parquet": (written(PRICES), parquet(PRICES.astype("f4"))),
        "float32 objects": (PRICES, list(PRICES.astype("f4"))),
        "arithmetic": (PRICES, PRICES * 0.1 * 3 / 0.3),
        "a difference that should be 0": (PRICES - 5, PRICES + 0.1 + 0.2 - 5.3),
        "15 digits": (BITS / 3, written(BITS / 3, float_format="%.15g")),
        "decimals": (PRICES, [decimal.Decimal(str(price)) for price in PRICES]),
        "Arrow decimals": (PRICES, arrow([decimal.Decimal(str(price)) for price in PRICES])),
        "integer widths": (BITS.astype("u1") * 200, pd.array(BITS * 200, "Int16")),
        "durations in units": (WAITS.dt.as_unit("ns"), WAITS.dt.as_unit("ms")),
        "durations in a file": (WAITS, written(WAITS)),
        "durations as objects": (WAITS, [wait.to_pytimedelta() for wait in WAITS]),
        "durations as Python spells them": (WAITS, [str(wait.to_pytimedelta()) for wait in WAITS]),
        "ISO durations": (WAITS, [wait.isoformat() for wait in WAITS]),
        "negative durations": (-WAITS, written(-WAITS)),
        "durations in a spreadsheet's days": (WAITS, WAITS / pd.Timedelta(days=1)),
        "durations in JSON's milliseconds": (WAITS, WAITS.dt.as_unit("ms").astype("int64")),
        "Arrow durations": (WAITS, arrow(WAITS)),
    },
    "boolean": {
        "integers": (BITS == 1, BITS),
        "floats": (BITS == 1, BITS * 1.0),
        "a file of 0 and 1": (BITS == 1, written(BITS)),
        "two files": (written(BITS == 1), written(BITS * 1.0)),
        "words": (BITS, np.where(BITS, "TRUE", "FALSE")),
        "yes and no": (pd.array(BITS == 1, "boolean"), np.where(BITS, "yes", "no")),
        "categories": (pd.Categorical(BITS == 1), BITS),
        "Arrow": (arrow(BITS == 1), pd.array(BITS, "Int8")),
    },
    "date": {
        "units": (TIMES.dt.as_unit("s"), TIMES.dt.as_unit("ns")),
        "NumPy days": (DAYS, DAYS.to_numpy("M8[D]")),
        "objects": (DAYS, [day.date() for day in DAYS]),
        "Arrow days": (DAYS, arrow(DAYS, pa.date32())),
        "Arrow days in Parquet": (DAYS, parquet(arrow(DAYS, pa.date32()))),
        "zones": (TIMES.dt.tz_localize("UTC"), TIMES.dt.tz_localize("UTC").dt.tz_convert("Asia/Tokyo")),
        "Arrow zones": (TIMES, arrow(TIMES.dt.tz_localize("UTC").dt.tz_convert("Europe/Oslo"))),
        "zones in a file": (TIMES, written(TIMES.dt.tz_localize("UTC").dt.tz_convert("America/New_York"))),
        "zones as objects": (TIMES, list(TIMES.dt.tz_localize("UTC").dt.tz_convert("Europe/Oslo"))),
        "months": (DAYS.dt.to_period("M"), written(DAYS.dt.to_period("M"))),
        "months as their first days": (DAYS.dt.to_period("M"), DAYS.dt.to_period("M").dt.to_timestamp()),
        "quarters": (DAYS.dt.to_period("Q"), written(DAYS.dt.to_period("Q"))),
        "weeks": (DAYS.dt.to_period("W"), DAYS.dt.strftime("%G-W%V")),
        "years": (DAYS.dt.to_period("Y"), parquet(DAYS.dt.to_period("Y"))),
        "times of day": (TIMES.dt.time, TIMES.dt.strftime("%H:%M:%S")),
        "JSON's milliseconds": (TIMES, TIMES.dt.as_unit("ms").astype("int64")),
        "a spreadsheet's serial days": (DAYS, (DAYS - pd.Timestamp("1899-12-30")).dt.days),
        "compact": (DAYS, DAYS.dt.strftime("%Y%m%d").astype(int)),
    },
    "nominal": {
        "bytes": (np.array(["a", "é"])[BITS], np.array([b"a", "é".encode()])[BITS]),
        "accents": (np.array(["a", "é"])[BITS], np.array(["a", "e\u0301"])[BITS]),
        "categories of integers": (pd.Categorical(BITS + 7), BITS + 7.0),
        "categories of codes": (pd.Categorical(np.array(["01", "02"])[BITS]), written(np.array(["01", "02"])[BITS])),
        "unused categories": (pd.Categorical(np.array(["a", "b"])[BITS], ["z", "b", "a"]), np.array(["a", "b"])[BITS]),
        "categories of floats": (pd.Categorical(BITS / 10), (BITS / 10).astype("f4").astype(float)),
        "categories of dates": (pd.Categorical(DAYS), DAYS.dt.strftime("%d %b %Y")),
        "a region called NA": (np.array(["EU", "NA"])[BITS], written(np.array(["EU", "NA"])[BITS])),
    },
}


@pytest.mark.parametrize(("kind", "way"), [(kind, way) for kind, ways in SAME.items() for way in ways])
def test_the_same_values_held_in_two_ways(kind, way):
    pooled = table(*SAME[kind][way], nan_policy="raise")
    assert pooled.kinds == (kind,)
    assert pooled.values[:60].tolist() == pooled.values[60:].tolist()
    assert len(np.unique(pooled.values)) > 1


@pytest.mark.parametrize(
    "values", [PRICES, BITS == 1, DAYS.dt.date, TIMES.dt.tz_localize("Asia/Tokyo"), WAITS, TIMES.dt.time]
)
def test_polars_and_arrow_agree_with_pandas(values):
    frame = pd.DataFrame({"v": values}).mask(np.arange(60)[:, None] == 3).convert_dtypes()
    pooled = read_pool([frame, pl.from_pandas(frame), pa.table(frame)], Reading()).table
    assert pooled.values[:59].tolist() == pooled.values[59:118].tolist() == pooled.values[118:].tolist()


def test_values_that_all_samples_store_alike_are_not_touched():
    widened = PRICES.astype("f4").astype(float)
    assert table(widened, widened).values[:60, 0].tolist() == widened.tolist()


def test_float32_leaves_the_p_value_as_it_is():
    x, y = np.random.default_rng(0).normal(5, 0.6, (2, 100)).round(1)
    widths = [("f8", "f8"), ("f4", "f8"), ("f4", "f4")]
    (pvalue,) = {simframe.compare(x.astype(first), y.astype(second), rng=0).pvalue for first, second in widths}
    assert pvalue > 0.05


@pytest.mark.parametrize(
    "values", [1.7e9 + np.arange(120)[::-1] / 8, 1e-20 * np.r_[MEASURES, MEASURES + 1], 1 + 1e-9 * RNG.random(120)]
)
def test_small_differences_that_are_real_are_kept(values):
    assert table(values[:60], values[60:], columns="v").values[:, 0].tolist() == values.tolist()


@pytest.mark.parametrize("store", [list, written, parquet, pd.Categorical])
@pytest.mark.parametrize("types", [{"v": "nominal"}, {}])
def test_codes_keep_their_spelling(store, types):
    codes = ["01", "02", "03"] * 20
    first = ["2A", *codes]
    assert table(store(first), store(codes), types=types).levels == (("01", "02", "03", "2A"),)


@pytest.mark.parametrize(
    "store",
    [np.array, list, written, parquet, arrow, pl.Series, pd.Categorical, lambda v: pd.array([*v[1:], None], "UInt64")],
)
def test_large_integers_stay_exact_as_labels(store):
    expected = tuple(str(1234567890123456001 + step) for step in range(3))
    assert table(store(LARGE), LARGE, types={"v": "nominal"}).levels == (expected,)
    if store not in (written, parquet):
        assert set(read_pool([MEASURES], Reading.of(by=store(LARGE))).sample_names) == set(expected)


def test_large_integers_in_a_file_with_a_gap_stay_exact():
    content = "x,shop\n" + "".join(f"{x},{shop}\n" for x, shop in zip(MEASURES, ["", *LARGE[1:]], strict=True))
    assert len(read_pool([io.StringIO(content)], Reading.of(by="shop")).sizes) == 3
    assert len(read_pool([io.StringIO(content)], Reading.of(by=BITS, types={"shop": "nominal"})).table.levels[1]) == 3
    assert "too large to compare exactly" in read_pool([io.StringIO(content)], Reading.of(by=BITS)).warnings[-2]


@pytest.mark.parametrize(
    ("spelling", "unit"), [("%Y%m%d", "D"), ("%Y-%m", "M"), ("%Y%m", "M"), ("%Y", "Y"), ("%b %Y", "M")]
)
def test_declared_dates_may_be_compact(spelling, unit):
    pooled = table(written(DAYS.dt.strftime(spelling)), DAYS.dt.strftime(spelling), types={"v": "date"})
    assert pooled.values[:, 0].tolist() == 2 * DAYS.to_numpy().astype(f"M8[{unit}]").astype("M8[D]").view("i8").tolist()


@pytest.mark.parametrize("unit", ["s", "ms"])
def test_categories_of_dates_match_unix_times(unit):
    pooled = table(DAYS.astype("category"), DAYS.to_numpy().astype(f"M8[{unit}]").view("i8"))
    assert pooled.values[:60].tolist() == pooled.values[60:].tolist()


def test_dates_outside_the_range_of_nanoseconds():
    days = [datetime.date(1500, 3, 1), datetime.date(2020, 1, 1), datetime.date(1600, 1, 1)]
    expected = [(day - datetime.date(1970, 1, 1)).days for day in days]
    assert table(np.array(days, "M8[D]"), arrow(days)).values[:, 0].tolist() == 2 * expected
