"""The formats of files. The content, not the name, decides how a file is read."""

import re
from collections.abc import Callable
from pathlib import PurePath
from typing import Any

import attrs

from simframe.plugin import InputError, Reading
from simframe_tables.sources import binary
from simframe_tables.sources.delimited import read_delimited
from simframe_tables.sources.documents import read_json
from simframe_tables.sources.encoding import decode
from simframe_tables.sources.objects import reading_as
from simframe_tables.sources.opening import File, open_file
from simframe_tables.sources.source import Source
from simframe_tables.sources.workbook import read_workbook

_READERS: list[tuple[str, bytes, Callable[[File, Reading], Source]]] = [
    ("a workbook", rb"PK\x03\x04|\xd0\xcf\x11\xe0", read_workbook),
    ("Parquet", rb"PAR1", binary.read_parquet),
    ("Feather", rb"ARROW1|FEA1|\xff{4}..\0\0", binary.read_feather),
    ("a NumPy array, in which a pickle of Python objects is never opened", rb"\x93NUMPY", binary.read_npy),
    ("a Stata file", rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01", binary.read_stata),
    ("a SAS file", rb"\0{12}\xc2\xea\x81\x60|HEADER RECORD\*{7}LIBRARY", binary.read_sas),
    ("an SPSS or SAS file", rb"\$FL[23]@|HEADER RECORD\*{7}LIBV8", binary.read_by_readstat),
]
"""What each format is called, how it starts, and its reader. All else is text."""

_NOT_READ = {
    "an HDF5 file, such as .h5, .h5ad or netCDF": rb"\x89HDF",
    "a netCDF file": rb"CDF[\x01\x02\x05]",
    "a MATLAB file": rb"MATLAB \d\.\d MAT",
    "an R data file": rb"RD[XAB][23]\n|[XB]\n\0\0\0|A\n[23]\n\d{6}\n",
    "an SQLite database": rb"SQLite format 3\0",
    "a DuckDB database": rb".{8}DUCK.\0",
    "an ORC file": rb"ORC[\0-\x1f]",
    "an Avro file": rb"Obj\x01",
    "a FITS file": rb"SIMPLE  = {20}T",
    "a safetensors file": rb'.{3}\0{5}\{"',
    "a PDF document": rb"%PDF-",
    "an image": rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*",
    "a 7z, RAR or LZ4 archive": rb"7z\xbc\xaf|Rar!\x1a|\x04\x22\x4d\x18",
    "an HTML or XML document": rb"(?i)(\xef\xbb\xbf)?\s*<(\?xml|!doctype|html|table)\b",
    "a Matrix Market file": rb"%%MatrixMarket",
    "a Git LFS pointer in place of the data": rb"version https://git-lfs",
}


def read_file(given: Any, reading: Reading) -> Source:
    file = open_file(given)
    return attrs.evolve(_read(file, reading), path=file.label)


def _read(file: File, reading: Reading) -> Source:
    label, start = file.label, file.content[:256]
    if re.match(rb"\x80[\x02-\x05]", start) or PurePath(label).suffix.lower() in (".pkl", ".pickle"):
        raise InputError(f"{label} is a pickle, which can run code and is never opened. Save it as CSV or Parquet.")
    if file.part is not None and not re.match(_READERS[0][1], start):
        raise InputError(f"{label} is not in a workbook, which alone has sheets. Give the file's name alone.")
    for name, signature, reader in _READERS:
        if re.match(signature, start, re.DOTALL):
            with reading_as(name, label):
                return reader(file, reading)
    for name, signature in _NOT_READ.items():
        if re.match(signature, start, re.DOTALL):
            raise InputError(
                f"{label} is {name}, which simframe does not read. "
                "Save the table as CSV or Parquet, or load it in Python and pass it to compare."
            )
    text, notices = (file.content, ()) if file.n_lines else decode(file.content, label, reading.read.encoding)
    file = file if text is file.content else File(label, text)
    source = read_json(file, reading) or read_delimited(file, reading)
    return attrs.evolve(source, notices=notices + source.notices)
