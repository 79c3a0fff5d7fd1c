"""No row vanishes unannounced, and quotes and headers of every kind are read."""

import io

import numpy as np
import openpyxl
import pandas as pd
import pytest

import simframe
from simframe._core.reading import Reading
from simframe_tables.intake import read_pool

VALUES = np.random.default_rng(0).normal(70, 9, (12, 4)).round(1)


def lines(form, count=12):
    return "".join(form.format(*VALUES[n % 12], g="ab"[n % 2], n=n + 1) + "\n" for n in range(count))


def read(content, **keywords):
    stream = io.BytesIO(content.encode() if isinstance(content, str) else content)
    return read_pool([stream], Reading.of(**{"by": "g", **keywords}))


def in_file_order(pool):
    return pool.table.values[np.argsort(pool.positions)].tolist()


@pytest.mark.parametrize(
    ("content", "level"),
    [
        ("g,x,w\n" + lines("'{g}',{0},'Paris, FR'"), "Paris, FR"),
        ("'g';'x';'w'\n" + lines("'{g}';{0};'l''eau; gaz'"), "l'eau; gaz"),
        ("g,x,w\n" + lines(r"{g},{0},'l\'eau, gaz'"), "l'eau, gaz"),
        ("g x w\n" + lines("{g} {0} 'New York'"), "New York"),
        ("g,x,w\n" + lines(r'{g},{0},"pipe 3\", steel"'), 'pipe 3", steel'),
        ("g,x,w\n" + lines(r"{g},{0},Paris\, FR"), "Paris, FR"),
        ("g,x,w\n" + lines(r'{g},{0},"C:\data\"'), "C:\\data\\"),
        ("g,x,w\n" + lines("{g},{0},'s-Hertogenbosch"), "'s-Hertogenbosch"),
        ("g,x,w\n" + lines("{g},{0},5' 11\""), "5' 11\""),
    ],
    ids=lambda value: value[:24],
)
def test_quotes_and_escapes(content, level):
    pool = read(content)
    assert (pool.sample_names, pool.sizes, pool.table.levels) == (("a", "b"), (6, 6), ((), (level,)))


@pytest.mark.parametrize(
    "content",
    [
        '"x" "y" "g"\n' + lines('"{n}" {0} {1} "{g}"'),
        '"x" "y" "g"\n' + lines('"{n}" {0} {1} "{g}"').replace('"12"', '"3.1"').replace('"8"', '"3.2"'),
        '"x" "y" "g"\n' + lines('"3.{n}" {0} {1} "{g}"').replace('"3.1"', '"3"'),
        "x\ty\tg\n" + lines("car {n}\t{0}\t{1}\t{g}"),
        "#SampleID\tx\ty\tg\n#q2:types\tnumeric\tnumeric\tcategorical\n" + lines("S{n}\t{0}\t{1}\t{g}"),
        "sample-id\tx\ty\tg\n#q2:types\tnumeric\tnumeric\tcategorical\n" + lines("S{n}\t{0}\t{1}\t{g}"),
        "#SampleID\tx\ty\tg\n#Plots of the spring survey\n" + lines("S{n}\t{0}\t{1}\t{g}"),
        "# Constructed from biom file\n#OTU ID\tx\ty\tg\n" + lines("S{n}\t{0}\t{1}\t{g}"),
        "# x y g\n# made today\n" + lines("{0} {1} {g}"),
    ],
    ids=lambda value: repr(value[:32]),
)
def test_row_names_and_headers_that_start_with_a_hash(content):
    pool = read(content)
    assert (pool.table.names, in_file_order(pool)) == (("x", "y"), VALUES[:, :2].tolist())


def test_a_backslash_may_end_a_quoted_field_of_several_lines():
    content = "g,x,w\n" + lines('{g},{0},"lost, then found\\\n\\"') + lines('{g},{0},"a ""b"", c"')
    assert read(content).table.levels[1] == ('a "b", c', "lost, then found\\\n\\")


def test_one_column_of_phrases_is_not_split_at_its_spaces():
    pool = read("opinion\n" + "Did not try\n" * 9 + "Did try\n", by=[0, 1] * 5)
    assert pool.table.levels == (("Did not try", "Did try"),)


def test_qiime_says_which_columns_are_categories():
    content = "#SampleID\tg\tplot\n#q2:types\tcategorical\tcategorical\n" + lines("S{n}\t{g}\t07")
    assert read(content).table.levels == (("07",),)


def workbook(rows, *merged):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


ROWS = [["ab"[number // 6], *row] for number, row in enumerate(VALUES.tolist())]
COLUMNS = pd.MultiIndex.from_product([["Before", "After"], ["sys", "dia"]])
TWO_LEVELS = pd.DataFrame(VALUES, columns=COLUMNS)
TWO_LEVELS["g", ""] = np.repeat(["a", "b"], 6)


def by_pandas():
    TWO_LEVELS.to_excel(stream := io.BytesIO())
    return stream.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        workbook([["g", "Before", None, "After"], [None, *["sys", "dia"] * 2], *ROWS], "A1:A2", "B1:C1", "D1:E1"),
        workbook([[None, "Before", None, "After"], ["g", *["sys", "dia"] * 2], *ROWS]),
        "g,Before,,After,\n,sys,dia,sys,dia\n" + "".join(",".join(map(str, row)) + "\n" for row in ROWS),
        TWO_LEVELS.to_csv(index=False),
        TWO_LEVELS.to_csv(),
        by_pandas(),
    ],
    ids=range(6),
)
def test_a_header_of_two_rows_is_joined(content):
    pool = read(content)
    assert pool.table.names == ("Before sys", "Before dia", "After sys", "After dia")
    assert (pool.sizes, pool.table.values.tolist()) == ((6, 6), VALUES.tolist())


def test_the_lower_row_of_a_header_may_be_years():
    pool = read(workbook([["g", "Sales", None, "Costs"], [None, *[2023, 2024] * 2], *ROWS], "B1:C1", "D1:E1"))
    assert (pool.table.names, pool.sizes) == (("Sales 2023", "Sales 2024", "Costs 2023", "Costs 2024"), (6, 6))


def test_merged_cells_fill_down():
    pool = read(workbook([["g", *"tuvw"], *ROWS], "A2:A7", "A8:A13"))
    assert (pool.sizes, pool.warnings) == ((6, 6), ())


CLEAN, WIDER = "x,y,g\n" + lines("{0},{1},{g}", 60), "x,y,z,g\n" + lines("{0},{1},{2},{g}", 70)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("x,y,g\n" + lines("{0},{1},{g}") + WIDER, "Line 14 "),
        ("x,g\n1.5,a\n\n" + WIDER, "Line 4 .* second table"),
        ("w,g\n" + lines("cook,{g}", 3) + "w,g,v,u\n" + lines("vet,{g},day,Lyon", 40), "Line 5 .* second table"),
        (CLEAN + "\n" + WIDER[: WIDER.index("\n", 200)], "Line 63 "),
        (WIDER + CLEAN, "(?i)line 72 "),
        (CLEAN + "y,x,g\n" + lines("{1},{0},{g}"), "Line 62 .* another order"),
        ("x,g,w\n" + lines("{0},{g},Paris,FR", 30).replace("70.9", "71.1"), "Line 2 .* more fields"),
        ("g,w,note\n" + lines("{g},cook,", 4) + "a,cook,head,\n" + lines("{g},vet,"), "Line 6 .* more fields"),
    ],
    ids=range(8),
)
def test_rows_that_do_not_fit_the_header_are_refused_with_their_line(content, message):
    with pytest.raises(simframe.InputError, match=message):
        read(content)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("1.5,2.5\n3.5,4.5\n\n" + CLEAN, "2 lines that could be data, from line 1"),
        (lines("{0},{g}", 5) + WIDER, "5 lines that could be data, from line 1"),
        ("w,v,g\n" + lines("cook,day,{g}") + "# vet,day,a\n", "1 line that could be data, from line 14"),
        (CLEAN + "# 1.5,2.5,a\n" + lines("{0},{1},{g}"), "1 line that could be data, from line 62"),
        (CLEAN + "#1.5,2.5,a\n" + lines("{0},{1},{g}"), "line 62"),
        (CLEAN.replace("\n", "\nmm,kg,\n", 1), "Line 2 .* units"),
        ("g,w,v,x,y\n,,,mm,kg\n" + lines("{g},cook,day,{0},{1}"), "Line 2 .* units"),
        (CLEAN + "Total,12.5,\n", "from line 62, was skipped as a total"),
    ],
    ids=range(8),
)
def test_skipped_lines_that_could_be_data_are_told(content, message):
    with pytest.raises((simframe.SimframeWarning, simframe.InputError), match=message):
        raise simframe.SimframeWarning(*read(content).warnings)


def test_a_value_that_starts_with_a_hash_is_no_comment():
    assert read("colour,x,g\n" + lines("#ff0000,{0},{g}") + lines("#00ff00,{0},{g}")).sizes == (12, 12)


@pytest.mark.parametrize("top", ["", 'A 3" title\n'])
@pytest.mark.parametrize("last", ["1,2,a\n", "# a note\n1,2,a\n", "1,2,a\r\n\x1a", "1,2,\u00e9\n"])
def test_a_large_file_is_read_to_its_end(top, last, tmp_path):
    (path := tmp_path / "t.csv").write_bytes(f"{top}x,y,g\n{lines('{0},{1},{g}') * 2500}{last}".encode())
    assert sum(read_pool([path], Reading.of(by="g")).sizes) == 30_001


def test_the_line_of_a_fault_at_the_end_of_a_large_file_is_told(tmp_path):
    (path := tmp_path / "t.csv").write_text(f"x,y,g\n{lines('{0},{1},{g}') * 2500}\noops,2,a\n")
    with pytest.raises(simframe.InputError, match="line 30003 "):
        read_pool([path], Reading.of(by="g"))
