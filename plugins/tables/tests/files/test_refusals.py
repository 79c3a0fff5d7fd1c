"""What is ambiguous, damaged or too large gets a message that names the cause and the way out."""

import gzip
import pickle
import sys

import numpy as np
import openpyxl
import pandas as pd
import pytest

import simframe
from simframe_tables.sources import limits

ROWS = "".join(f"{n * 7 % 11}.5,{n * 5 % 13},{'ab'[n % 2]}\n" for n in range(30))


@pytest.fixture
def read(tmp_path):
    def read(content, **keywords):
        (tmp_path / "t.csv").write_bytes(content.encode() if isinstance(content, str) else content)
        return simframe.compare(tmp_path / "t.csv", **{"by": "g", "method": "energy", "null": "none", **keywords})

    return read


@pytest.mark.parametrize(
    ("content", "message", "settles"),
    [
        (f"x,y,g\n{ROWS}oops,2,a\n{ROWS}", r"'x' holds numbers, but line 32 .*'oops'.*--missing", {"missing": "oops"}),
        (f"x,y,g\n1,two,a\n{ROWS}", r"line 2 .*'two'", {"missing": ["two"]}),
        ("d,g\n01/02/2024,a\n03/04/2024,b\n05/01/2024,a\n", "day-first.*--date-order", {"date_order": "dmy"}),
        ("x\tg\n1,234\ta\n2,501\tb\n3,075\ta\n", "decimals or thousands.*--decimal", {"decimal": ","}),
        (f"x:y:g\n{ROWS.replace(',', ':')}", "no column 'g'", {"separator": ":"}),
    ],
)
def test_a_message_names_the_option_that_settles_it(read, content, message, settles):
    with pytest.raises(simframe.InputError, match=message):
        read(content)
    assert set(read(content, read=settles).data["columns"].values()) <= {"numeric", "date"}


def test_a_stray_word_far_down_is_found(read):
    with pytest.raises(simframe.InputError, match=r"line 300002 .*'n\.d\.'"):
        read("x,y,g\n" + ROWS * 10_000 + "1,n.d.,a\n")


def test_codes_with_a_word_among_them_are_categories(read):
    assert read("kids,g\n" + "0,a\n1,b\n2,a\n3+,b\n" * 10).data["columns"] == {"kids": "nominal"}


def test_options_for_missing_values_and_header(read):
    assert read(f"x,y,g\n{ROWS}-999,1,a\n", read={"missing": [-999]}).data["dropped_rows"] == {"a": 1}
    assert read("region,g\nNA,a\nEU,a\nNA,b\nEU,b\n", read={"not_missing": "NA"}).sizes == (2, 2)
    assert read(f"1,2,3\nx,y,g\n{ROWS}", read={"header": 2}).sizes == (15, 15)


def test_labels_that_look_like_one_number_stay_apart(read):
    assert read("x,g\n1,1.1\n2,1.10\n3,1.1\n5,1.10\n").samples == ("1.1", "1.10")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("x,y,g\n", "no rows"),
        (f"x,y,g\n{ROWS}1,5,2,a\n{ROWS}", "Line 32 .* more fields"),
        ("x,y,g\n" + ROWS * 50 + "1,5,2,a\n", "Line 1502 .* more fields"),
        (f'x,y,g\n{ROWS}1,2,"a\n{ROWS}', "quote near line 32"),
        (f'x,y,g\n{ROWS}1,2,"a\n{ROWS}1,2,b"\n{ROWS}', "quote near line 32"),
        (f"x,y,g\n{ROWS}inf,2,a\n", "infinite value in line 32"),
        (f"x,g,g\n{ROWS}", "2 columns that 'g' could mean"),
        (f"x,y,g\n{ROWS}1,2,{'a' * 200_000}\n", "field of more than 131,072"),
        (pickle.dumps([1, 2]), "pickle"),
        (bytes(range(256)) * 20, "not text"),
        (gzip.compress(ROWS.encode(), mtime=0)[:-20], "cannot be unpacked"),
        (b"PAR1 and no more", "cannot be read as Parquet"),
        ('{"x": 1, "g": "a"}\n{"x": 2, "g": \n', "Line 2 .* not JSON"),
    ],
    ids=lambda value: repr(value)[:24],
)
def test_damaged_files(read, content, message):
    with pytest.raises(simframe.InputError, match=message):
        read(content)


def test_an_array_of_objects_is_never_unpickled(tmp_path):
    np.save(tmp_path / "x.npy", np.array([{}, {}], object))
    with pytest.raises(simframe.InputError, match="pickle"):
        simframe.compare(tmp_path / "x.npy", [1, 2])


@pytest.mark.parametrize(
    ("limit", "value", "message"),
    [
        ("MAX_ROWS", 20, "limit is 20 rows"),
        ("MAX_COLUMNS", 2, "limit is 2"),
        ("machine_memory", lambda: 400, "quarter"),
    ],
)
def test_limits(read, monkeypatch, limit, value, message):
    monkeypatch.setattr(limits, limit, value)
    with pytest.raises(simframe.InputError, match=message):
        read(f"x,y,g\n{ROWS}")


def test_unpacking_stops_at_an_implausible_ratio(read, monkeypatch):
    monkeypatch.setattr(limits, "PACKING_RATIO_FROM", 10**5)
    with pytest.raises(simframe.InputError, match="300 times its size"):
        read(gzip.compress(b"0" * 10**7))


def test_a_stray_cell_far_from_the_table_is_refused(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1048576"] = "x", 1
    book.save(tmp_path / "far.xlsx")
    with pytest.raises(simframe.InputError, match="column XFD"):
        simframe.compare(tmp_path / "far.xlsx", by="x")


def test_sheets_are_chosen_by_name(tmp_path):
    x, y = np.random.default_rng(0).normal(size=(2, 20, 2))
    with pd.ExcelWriter(path := tmp_path / "book.xlsx") as book:
        for name, rows in (("Before", x), ("After", y)):
            pd.DataFrame(rows, columns=["a", "b"]).to_excel(book, sheet_name=name, index=False)
    with pytest.raises(simframe.InputError, match=r"'Before', 'After'.*--sheet"):
        simframe.compare(path, y)
    expected = pytest.approx(simframe.compare(x, y, method="energy").statistic)
    assert simframe.compare(f"{path}::before", f"{path}::After", method="energy").statistic == expected
    assert simframe.compare(x, path, method="energy", read={"sheet": "After"}).statistic == expected


@pytest.mark.parametrize(("writer", "library"), [("to_parquet", "pyarrow"), ("to_excel", "python-calamine")])
def test_a_missing_reader_is_named(writer, library, penguins, tmp_path, monkeypatch):
    getattr(penguins, writer)(tmp_path / "t.xlsx")
    for module in ("pyarrow", "python_calamine", "openpyxl"):
        monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(simframe.InputError, match=f"needs {library}.*Run: simframe install (excel|parquet)"):
        simframe.compare(tmp_path / "t.xlsx", by="species")


@pytest.mark.parametrize("repeats", [1, 50])
def test_lines_are_counted_past_a_quoted_line_break(read, repeats):
    top = f'x,y,g\n{ROWS * repeats}1,2,"a\n"\n'
    assert read(f"{top}\n1,2,b\n").data["dropped_rows"] == {}
    assert sum(read(f"{top}NA,NA,NA\n\n1,2,b").data["dropped_rows"].values()) == 1
    with pytest.raises(simframe.InputError, match=f"line {30 * repeats + 4} "):
        read(f"{top}oops,2,a")
