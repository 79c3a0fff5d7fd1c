"""Every format gives the table that CSV gives, or is named."""

import io
import json
import sys
import tarfile
import zipfile
from contextlib import nullcontext
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pyarrow as pa
import pyreadstat
import pytest

import simframe
from simframe._core.reading import Reading
from simframe_tables.intake import read_pool
from simframe_tables.sources import limits

RNG = np.random.default_rng(0)
TABLE = pd.DataFrame(
    {
        "g": np.repeat(["a", "b"], 6),
        "height": RNG.normal(170, 9, 12).round(1),
        "kids": RNG.integers(0, 3, 12),
        "city": RNG.choice(["Lyon", "Paris"], 12),
    }
)
CSV = TABLE.to_csv(index=False).encode()


def read(path, **keywords):
    return read_pool([path], Reading.of(by="g", **keywords))


def zipped(path, members):
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)


def tarred(path):
    with tarfile.open(path, "w:gz") as archive:
        for name, content in {"export/._t.csv": b"\0\5\x16\7", "export/t.csv": CSV}.items():
            (member := tarfile.TarInfo(name)).size = len(content)
            archive.addfile(member, io.BytesIO(content))


def from_spark(path):
    TABLE.to_parquet(path, partition_cols=["g"])
    (path / "_SUCCESS").touch()
    (path / "g=a" / ".part-0.parquet.crc").write_bytes(b"crc")


def labelled_spss(path):
    coded = TABLE.assign(g=np.repeat([1, 2], 6))
    pyreadstat.write_sav(coded, str(path), variable_value_labels={"g": {1: "a", 2: "b"}, "kids": {9: "refused"}})


ORIENTS = ("records", "columns", "index", "split", "table")
WRITERS = {
    **{orient: lambda path, orient=orient: TABLE.to_json(path, orient=orient) for orient in ORIENTS},
    "split without an index": lambda path: TABLE.to_json(path, orient="split", index=False),
    "indented JSON": lambda path: TABLE.set_axis(list("ABCDEFGHIJKL")).to_json(path, orient="index", indent=2),
    "wrapped JSON": lambda path: path.write_text(json.dumps({"count": 12, "rows": TABLE.to_dict("records")})),
    "JSON lists": lambda path: path.write_text(json.dumps(TABLE.to_dict("list"))),
    "Stata 114": lambda path: TABLE.to_stata(path, write_index=False),
    "Stata 118": lambda path: TABLE.astype({"city": "category"}).to_stata(path, write_index=False, version=118),
    "SAS": lambda path: pyreadstat.write_xport(TABLE, str(path), file_format_version=5),
    "SAS 8": lambda path: pyreadstat.write_xport(TABLE, str(path), file_format_version=8),
    "SPSS": labelled_spss,
    "partitions": from_spark,
    "Parquet with an index": lambda path: TABLE.set_index("g").to_parquet(path),
    "zstd": lambda path: path.write_bytes(pa.compress(CSV, "zstd", asbytes=True)),
    "tar": tarred,
    "a Mac's zip": lambda path: zipped(path, {"d/": "", "d/t.csv": CSV, "__MACOSX/d/._t.csv": "x", "d/.DS_Store": "x"}),
    "npz": lambda path: np.savez(path.open("wb"), t=TABLE.to_records(index=False).astype("U1,f8,i8,U5")),
}


@pytest.mark.parametrize("way", WRITERS)
def test_every_format_gives_the_same_table(way, tmp_path):
    WRITERS[way](path := tmp_path / "table")
    found, expected = read_pool([path], Reading.of(by="f0" if way == "npz" else "g")), read(TABLE)
    assert (found.sample_names, found.table.kinds, found.warnings) == (("a", "b"), expected.table.kinds, ())
    assert found.table.values == pytest.approx(expected.table.values, rel=1e-14)


def test_json_of_values_alone():
    pool = read_pool([io.StringIO(TABLE.to_json(orient="values"))], Reading.of(by="x1"))
    assert pool.table.values.tolist() == read(TABLE).table.values.tolist()


@pytest.mark.parametrize("orient", ["index", "split", "records"])
def test_json_of_a_series(orient):
    pool = read_pool([io.StringIO(TABLE["height"].to_json(orient=orient))], Reading.of(by=TABLE["g"]))
    assert pool.table.values[:, 0].tolist() == TABLE["height"].tolist()


def test_json_with_a_schema_keeps_the_order_of_levels():
    table = TABLE.astype({"city": pd.CategoricalDtype(["Paris", "Lyon"], ordered=True)})
    assert read(io.StringIO(table.to_json(orient="table"))).table.levels[2] == ("Paris", "Lyon")


def test_several_members_are_listed_and_one_can_be_named(tmp_path):
    np.savez(path := tmp_path / "two.npz", a=[1, 2], b=[3, 5])
    with pytest.raises(simframe.InputError, match=r"several arrays: 'a', 'b'.*two.npz::a"):
        read(path)
    assert read_pool([f"{path}::a", f"{path}::b"], Reading()).table.values[:, 0].tolist() == [1, 2, 3, 5]
    zipped(path, {"old.csv": CSV, "new.csv": CSV})
    with pytest.raises(simframe.InputError, match=r"several files: 'new.csv', 'old.csv'"):
        read(path)


@pytest.mark.parametrize(
    ("start", "name"),
    [
        (b"\x89HDF\r\n\x1a\n", "HDF5"),
        (b"MATLAB 5.0 MAT-file", "MATLAB"),
        (b"RDX3\nX\n", "R data"),
        (b"SQLite format 3\0", "SQLite"),
        (b"ORC\x11", "ORC"),
        (b"Obj\x01", "Avro"),
        (b"%%MatrixMarket matrix", "Matrix Market"),
        (b"%PDF-1.7", "PDF"),
        (b"\x89PNG", "image"),
        (b"<!DOCTYPE html>", "HTML"),
    ],
)
def test_a_format_that_is_not_read_is_named(start, name):
    with pytest.raises(simframe.InputError, match=f"{name}.*does not read"):
        read(io.BytesIO(start + CSV))


@pytest.mark.parametrize(
    ("member", "name"), [("model/data.pkl", "PyTorch"), ("indptr.npy", "sparse"), ("_delta_log/0.json", "Delta")]
)
def test_an_archive_that_is_no_table_is_named(member, name):
    zipped(stream := io.BytesIO(), {member: "", "part": CSV})
    with pytest.raises(simframe.InputError, match=name):
        read(io.BytesIO(stream.getvalue()))


@pytest.mark.parametrize(("way", "package"), [("SPSS", "pyreadstat"), ("zstd", "pyarrow"), ("partitions", "pyarrow")])
def test_the_package_for_a_heavy_reader_is_named(way, package, tmp_path, monkeypatch):
    WRITERS[way](path := tmp_path / "table")
    monkeypatch.setitem(sys.modules, package, None)
    with pytest.raises(simframe.InputError, match=f"needs {package}.*Run: simframe install (spss|parquet)"):
        read(path)


@pytest.mark.parametrize("way", [way for way in WRITERS if way != "partitions"])
def test_a_file_that_is_cut_short_gives_our_error(way, tmp_path):
    WRITERS[way](path := tmp_path / "table")
    with pytest.raises(simframe.InputError):
        read(io.BytesIO(path.read_bytes()[: path.stat().st_size // 3]))


@pytest.mark.parametrize("codec", ["zstd", "lz4"])
def test_the_packing_limit_covers_feather(codec, monkeypatch):
    pd.DataFrame({"g": np.zeros(10**6)}).to_feather(stream := io.BytesIO(), compression=codec)
    monkeypatch.setattr(limits, "PACKING_RATIO_FROM", 10**5)
    monkeypatch.setattr(limits, "MAX_PACKING_RATIO", 100)
    with pytest.raises(simframe.InputError, match="100 times its size"):
        read(io.BytesIO(stream.getvalue()))


def test_a_sas_file_that_names_no_encoding_is_read_as_latin_1(tmp_path, monkeypatch):
    """No free library writes this format, so pandas' reader is stood in for. On such a file it fails like this."""

    def reader(_, convert_dates, encoding):
        frame = pd.DataFrame({"v": [b"\xe9".decode(encoding)] * 3})
        return nullcontext(SimpleNamespace(columns=[SimpleNamespace(format="$")], read=lambda: frame))

    monkeypatch.setattr("pandas.io.sas.sas7bdat.SAS7BDATReader", reader)
    (path := tmp_path / "t.sas7bdat").write_bytes(bytes(12) + b"\xc2\xea\x81\x60" + bytes(100))
    assert read_pool([path, path], Reading()).table.levels == (("\xe9",),)
