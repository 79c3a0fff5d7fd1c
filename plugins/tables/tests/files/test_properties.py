import contextlib
import csv
import gzip
import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import simframe

WORDS = ["red", "dark blue", "grün", 'say "hi"', "a,b", "c;d", "x\ny", "p|q", "o'clock", "=1+1"]
COLUMNS = {
    "float": lambda rng, n: (rng.normal(size=n) * 10.0 ** rng.integers(-3, 6)).round(7),
    "count": lambda rng, n: rng.poisson(4, n),
    "gappy": lambda rng, n: np.where(rng.random(n) < 0.15, np.nan, rng.normal(size=n).round(2)),
    "word": lambda rng, n: rng.choice(rng.choice(WORDS, 3, replace=False), n),
    "flag": lambda rng, n: rng.random(n) < 0.5,
    "day": lambda rng, n: pd.to_datetime(rng.integers(15_000, 20_000, n), unit="D"),
}


@st.composite
def tables(draw):
    rng, n_rows = np.random.default_rng(draw(st.integers(0, 10**6))), draw(st.integers(20, 60))
    kinds = draw(st.lists(st.sampled_from(list(COLUMNS)), min_size=1, max_size=5))
    columns = {f"{kind} {number}": COLUMNS[kind](rng, n_rows) for number, kind in enumerate(kinds)}
    return pd.DataFrame(columns).assign(group=np.resize(["u", "v"], n_rows))


def read(source):
    return simframe.compare(source, by="group", method="energy", null="none")


@settings(max_examples=200)
@given(
    table=tables(),
    dialect=st.fixed_dictionaries(
        {
            "sep": st.sampled_from(",;\t|"),
            "decimal": st.sampled_from(".,"),
            "quoting": st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL, csv.QUOTE_NONNUMERIC]),
            "lineterminator": st.sampled_from(["\n", "\r\n"]),
            "na_rep": st.sampled_from(["", "NA", "NaN", "-"]),
            "index": st.booleans(),
        }
    ),
    title=st.sampled_from(["", "# exported\n", "Quarterly results\n\n"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
)
def test_tables_survive_any_dialect(table, dialect, title, encoding):
    clean, saved = (
        read(table).pool.table,
        read(io.BytesIO((title + table.to_csv(**dialect)).encode(encoding))).pool.table,
    )
    assert (saved.names, saved.kinds, saved.levels) == (clean.names, clean.kinds, clean.levels)
    assert saved.values == pytest.approx(clean.values, rel=1e-14)


def as_bytes(table, form):
    stream = io.BytesIO()
    if form == "npy":
        np.save(stream, table.select_dtypes("number").to_numpy(float))
    elif form in ("parquet", "excel", "feather"):
        getattr(table, f"to_{form}")(stream)
    else:
        spelt = (
            table.to_json(orient="records", lines=True, date_format="iso")
            if form == "json"
            else table.to_csv(index=False)
        )
        stream.write(
            gzip.compress(spelt.encode()) if form == "gzip" else spelt.encode("utf-16" if form == "utf-16" else "utf-8")
        )
    return stream.getvalue()


@settings(max_examples=300)
@given(
    table=tables(),
    form=st.sampled_from(["csv", "csv", "csv", "utf-16", "json", "gzip", "npy", "parquet", "excel"]),
    damage=st.lists(
        st.tuples(
            st.floats(0, 1),
            st.sampled_from([0, 1, 9, 10**6]),
            st.binary(max_size=3) | st.sampled_from([b'"', b",", b"\n", b";", b"#"]),
        ),
        min_size=1,
        max_size=4,
    ),
)
def test_mangled_files_give_a_result_or_our_error(table, form, damage):
    content = as_bytes(table, form)
    for place, cut, inserted in damage:
        at = int(place * len(content))
        content = content[:at] + inserted + content[at + cut :]
    with contextlib.suppress(simframe.SimframeError):
        assert np.isfinite(read(io.BytesIO(content)).statistic)


@settings(max_examples=300)
@given(text=st.text(alphabet='ab1., ;\t\n"#-/:e', max_size=60))
def test_any_short_text_gives_a_result_or_our_error(text):
    with contextlib.suppress(simframe.SimframeError):
        assert np.isfinite(
            simframe.compare(io.StringIO(text), io.StringIO(text), method="energy", null="none").statistic
        )
