"""The example tables, saved again as people save them, give the clean file's statistic with no flag."""

import bz2
import csv
import gzip
import io
import sys

import numpy as np
import pandas as pd
import pytest

import simframe


def read(*files, **keywords):
    return simframe.compare(*files, **{"method": "energy", "null": "none", **keywords})


def text(table, **options):
    return table.to_csv(**{"index": False, "lineterminator": "\n", **options})


def grouped(table, marks):
    """Numbers with thousands separators."""
    spelt = table.copy()
    for name in table.select_dtypes("number"):
        spelt[name] = [None if np.isnan(v) else f"{v:,.10g}".translate(str.maketrans(",.", marks)) for v in table[name]]
    return spelt


def as_r_writes(table, separator):
    header, _, body = text(table.set_index(table.index.astype(str)), index=True, sep=separator, na_rep="NA").partition(
        "\n"
    )
    return header[1:] + "\n" + body


def accented(table):
    return table.replace({"Dream": "Rêve €", "a": "à"}).rename(columns={"x1": "größe"})


TEXTS = {
    "semicolons": lambda t: text(t, sep=";"),
    "tabs": lambda t: text(t, sep="\t"),
    "bars": lambda t: text(t, sep="|"),
    "aligned": lambda t: t.to_string(index=False, float_format=repr).replace("np.float64(", "").replace(")", ""),
    "decimal commas": lambda t: text(t, sep=";", decimal=","),
    "decimal commas and tabs": lambda t: text(t, sep="\t", decimal=","),
    "quoted decimal commas": lambda t: text(t, decimal=","),
    "thousands commas": lambda t: text(grouped(t, ",.")),
    "thousands points": lambda t: text(grouped(t, ".,"), sep=";"),
    "thousands spaces": lambda t: text(grouped(t, "\u202f,"), sep=";"),
    "thousands apostrophes": lambda t: text(grouped(t, "'."), sep=";"),
    "all quoted": lambda t: text(t, quoting=csv.QUOTE_ALL),
    "spaces around fields": lambda t: text(t, na_rep="NA").replace(",", " , "),
    "spaces before quotes": lambda t: text(t, quoting=csv.QUOTE_NONNUMERIC).replace(",", ", "),
    "quoted line breaks": lambda t: text(t.replace({"Dream": 'Dre\nam, "the" isle', "a": "a\nb"})),
    "carriage returns": lambda t: text(t, lineterminator="\r"),
    "windows line ends": lambda t: text(t, lineterminator="\r\n"),
    "empty rows": lambda t: "\n\n" + text(t).replace("\n", "\n\n", 5) + ",,,\n  \n",
    "empty columns": lambda t: "".join(f",{line},,\n" for line in text(t).splitlines()),
    "title": lambda t: "Field season, all sites\n\n" + text(t),
    "padded title": lambda t: "Results" + ";" * t.shape[1] + "\n" + text(t, sep=";", decimal=","),
    "export details": lambda t: "Exported,2024-05-06\nRows,344\n\n" + text(t),
    "comments": lambda t: '# made by "a tool, v1\n# a,b,c,d,e,f,g,h\n' + text(t),
    "separator line": lambda t: "sep=;\n" + text(t, sep=";"),
    "footer": lambda t: text(t) + "\nSource: field notes\n",
    "joined files": lambda t: text(t[:50]) + text(t[50:]),
    "pandas index": lambda t: text(t, index=True),
    "pandas index, read and saved again": lambda t: text(pd.read_csv(io.StringIO(text(t, index=True))), index=True),
    "R write.csv": lambda t: text(t.set_index(t.index + 1), index=True, quoting=csv.QUOTE_NONNUMERIC),
    "R write.table": lambda t: as_r_writes(t, " "),
    "R write.table with tabs": lambda t: as_r_writes(t, "\t"),
    "other names": lambda t: text(t[t.columns[::-1]].rename(columns=lambda name: f" {name.upper()} ")),
    **{f"missing as {word}": lambda t, w=word: text(t, na_rep=w) for word in ("N/A", "null", "-", "?", "None", "#N/A")},
}


def to_workbook(table, path):
    with pd.ExcelWriter(path, engine="openpyxl") as book:
        pd.DataFrame({"Notes": ["see the next sheet"]}).to_excel(book, sheet_name="About", index=False)
        table.to_excel(book, sheet_name="Data", index=False, startrow=3, startcol=2)
        book.sheets["Data"]["A1"] = "A title"


WRITERS = {
    **{name: lambda t, path, spell=spell: path.write_bytes(spell(t).encode()) for name, spell in TEXTS.items()},
    **{
        encoding: lambda t, path, e=encoding: path.write_bytes(text(t, sep="\t").encode(e))
        for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")
    },
    "gzip": lambda t, path: path.write_bytes(gzip.compress(text(t, sep=";").encode())),
    "bzip2": lambda t, path: path.write_bytes(bz2.compress(text(t).encode())),
    "workbook": lambda t, path: t.to_excel(path, engine="openpyxl"),
    "workbook with notes": to_workbook,
    "parquet": lambda t, path: t.to_parquet(path),
    "feather": lambda t, path: t.reset_index(drop=True).to_feather(path),
    "json lines": lambda t, path: t.to_json(path, orient="records", lines=True),
}


@pytest.fixture(params=["penguins", "shift2", "cat2"])
def table(request, penguins, reference_table):
    return (
        penguins.rename(columns={"species": "group"}) if request.param == "penguins" else reference_table(request.param)
    )


@pytest.mark.parametrize("way", WRITERS)
def test_one_file_with_groups(table, way, tmp_path):
    table = accented(table) if way in ("utf-8-sig", "utf-16", "cp1252") else table
    if way.startswith("missing as") and not table.isna().any(axis=None):
        pytest.skip("nothing is missing")
    WRITERS[way](table, path := tmp_path / "table.xlsx")  # the content decides, not the name
    clean, saved = read(table, by="group"), read(path, by="group")
    assert (saved.statistic, saved.sizes) == (pytest.approx(clean.statistic, rel=1e-12), clean.sizes)


@pytest.mark.parametrize("way", [way for way in WRITERS if way != "quoted line breaks"])
def test_files_of_one_comparison_may_differ(table, way, tmp_path):
    table = accented(table) if way in ("utf-8-sig", "utf-16", "cp1252") else table
    first, second = (rows.drop(columns="group") for _, rows in list(table.groupby("group"))[::-1][:2][::-1])
    first.to_csv(tmp_path / "first.csv", index=False)
    WRITERS[way](second, tmp_path / "second.xlsx")
    saved = read(tmp_path / "first.csv", tmp_path / "second.xlsx")
    assert saved.statistic == pytest.approx(read(first, second).statistic, rel=1e-12)


@pytest.mark.parametrize("options", [{}, {"sep": ";", "decimal": ","}, {"sep": " ", "na_rep": "NA"}])
def test_no_header(table, options, tmp_path):
    (tmp_path / "table.txt").write_text(text(table, header=False, **options))
    by = f"x{list(table.columns).index('group') + 1}"
    assert read(tmp_path / "table.txt", by=by).statistic == pytest.approx(read(table, by="group").statistic)


@pytest.mark.parametrize("columns", [1, 2, 6])
@pytest.mark.parametrize(
    "save",
    [
        lambda path, rows: np.save(path, rows),
        lambda path, rows: np.savetxt(path, rows),
        lambda path, rows: np.savetxt(path, rows, delimiter=",", header=",".join("abcdef"[: rows.shape[1]])),
        lambda path, rows: pd.DataFrame(rows).to_csv(path, index=False),
        lambda path, rows: pd.DataFrame(rows).to_csv(path),
        lambda path, rows: pd.DataFrame(rows).add_prefix("v").to_csv(path, sep=";", decimal=",", index=False),
    ],
)
def test_plain_numbers(save, columns, tmp_path):
    x, y = np.random.default_rng(0).normal(size=(2, 25, columns))
    for name, rows in (("x.npy", x), ("y.npy", y)):
        save(tmp_path / name, rows)
    assert read(tmp_path / "x.npy", tmp_path / "y.npy").statistic == pytest.approx(read(x, y).statistic)


def test_standard_input(penguins, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(text(penguins).encode()))))
    assert read("-", by="species").statistic == pytest.approx(read(penguins, by="species").statistic)


@pytest.mark.parametrize(
    "spelling",
    [
        *("%Y-%m-%d", "%Y/%m/%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d-%m-%y", "%d %b %Y", "%B %d, %Y", "%d-%b-%y"),
        *("%Y-%m-%dT%H:%M:%SZ", "%Y-%m-%d %H:%M:%S+00:00", "%m/%d/%Y %I:%M %p", "%a, %d %b %Y %H:%M:%S GMT"),
    ],
)
def test_dates(spelling, tmp_path):
    days = np.random.default_rng(0).integers(19_000, 20_000, 40)
    table = pd.DataFrame({"seen": pd.to_datetime(days, unit="D").strftime(spelling), "g": ["a"] * 20 + ["b"] * 20})
    table.to_csv(tmp_path / "dates.csv", index=False)
    pooled = read(tmp_path / "dates.csv", by="g").pool.table
    assert (pooled.kinds, pooled.values[:, 0].tolist()) == (("date",), days.tolist())


@pytest.mark.parametrize(
    ("words", "values"),
    [
        (["12%", "7.5 %", "100%", "0%"], [0.12, 0.075, 1, 0]),
        (["$1,200.50", "-$3", "($4.25)", "$0.99"], [1200.5, -3, -4.25, 0.99]),
        (["1.200,50 €", "\u22123 €", "4,25 €", "12 €"], [1200.5, -3, 4.25, 12]),
        (["950", "1.250", "3.075", "12"], [950, 1250, 3075, 12]),
        (["1,234", "2,501", "3,075", "1,002"], [1.234, 2.501, 3.075, 1.002]),
        (["TRUE", "false", "True", "F"], [1, 0, 1, 0]),
    ],
)
def test_decorated_values(words, values, tmp_path):
    (tmp_path / "t.csv").write_text("v;g\n" + "".join(f"{word};{g}\n" for word, g in zip(words, "aabb", strict=True)))
    assert read(tmp_path / "t.csv", by="g").pool.table.values[:, 0] == pytest.approx(values)


def test_none_is_a_category_unless_the_file_uses_it_for_missing_numbers(tmp_path):
    (tmp_path / "t.csv").write_text("dose,g,x\n" + "None,a,1.5\nlow,b,2\nhigh,a,4\nNone,b,3\n" * 3)
    assert read(tmp_path / "t.csv", by="g").pool.table.levels[0] == ("None", "high", "low")


@pytest.mark.parametrize(
    ("top", "names"),
    [
        ("Report, March, final\nx,y,z\n", "xyz"),
        ("Instrument,XR-2,rev b\nDate,2024-01-05,noon\nx,y,z\n", "xyz"),
        ("Size,Size,Mass\nx,y,z\n", "xyz"),
        ("x,y,z\nmm,cm,kg\n", "xyz"),
        ("2019,2020,2021\n", ["2019", "2020", "2021"]),
        ("400.5,410.5,420.5\n", ["400.5", "410.5", "420.5"]),
        ("0,1,2\n", "012"),
    ],
)
def test_the_header_is_found_and_no_row_is_lost(top, names):
    rows = np.random.default_rng(0).integers(3, 50, size=(30, 3))
    lines = [",".join(map(str, row)) + "\n" for row in rows]
    content = top + "".join([*lines[:20], "# a pause, a check, a restart, all fine\n", *lines[20:]])
    table = read(io.StringIO(content), io.StringIO(content)).pool.table
    assert (table.names, table.values[:30].tolist()) == (tuple(names), rows.tolist())


def test_a_row_of_missing_values_is_counted_and_an_empty_line_is_not():
    content = "a,b\n" + "1.5,2\nNA,NA\n\n4,1\n,7\n,\n3,3\n" * 3 + ",\n,\n"
    assert read(io.StringIO(content), [[1, 2]]).data["dropped_rows"] == {"the stream": 6}
    assert read(io.StringIO(content), [[1, 2]], nan_policy="keep").sizes == (18, 1)


def test_other_samples_settle_a_decimal_comma():
    content = 'x,y\n"7,530",1\n"2,085",4\n"5,152",2\n'
    for other, first in ((io.StringIO("x,y\n6.125,1\n3.250,2\n"), 7.53), ([[6100, 1], [3200, 2]], 7530)):
        assert read(io.StringIO(content), other).pool.table.values[0, 0] == first
    assert read(io.StringIO("0,29\n1,05\n-2,5\n"), [1, 2]).pool.table.values[:3, 0].tolist() == [0.29, 1.05, -2.5]


def test_a_separator_at_the_end_of_a_late_line():
    assert read(io.StringIO("x,y\n" + "1.5,2\n2,7\n" * 600 + "1,2,,\n"), [[1, 2]]).sizes == (1201, 1)


@pytest.mark.parametrize("top", ["", "x,y,g\n", "A title\nx,y,g\n"])
def test_a_large_file_reads_alike_from_its_path_and_as_a_stream(top, tmp_path):
    rows = np.random.default_rng(0).normal(size=(20_000, 2)).round(4)
    body = "".join(f"{x},{y},{'ab'[number % 2]}\n" for number, (x, y) in enumerate(rows))
    (tmp_path / "t.csv").write_text(content := top + body + "\nNA,NA,NA\n1,2,a,\n")
    options = {"by": "g" if top else "x3", "method": "engineer"}
    from_path, from_stream = read(tmp_path / "t.csv", **options), read(io.StringIO(content), **options)
    assert (from_path.sizes, from_path.statistic) == ((10_001, 10_000), from_stream.statistic)
