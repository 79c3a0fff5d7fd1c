"""The formats of files. The content, not the name, decides how a file is read."""

import os
import re
from collections.abc import Callable
from pathlib import PurePath
from typing import Any

import attrs

from simframe.plugin import InputError, Reading
from simframe_tables.sources import binary, packages
from simframe_tables.sources.delimited import read_delimited
from simframe_tables.sources.documents import read_json
from simframe_tables.sources.encoding import decode
from simframe_tables.sources.objects import reading_as
from simframe_tables.sources.opening import File, open_file, parquet_files
from simframe_tables.sources.phylip import read_phylip
from simframe_tables.sources.source import Source
from simframe_tables.sources.workbook import read_workbook

_READERS: list[tuple[str, bytes, Callable[[File, Reading], Source]]] = [
    ("a workbook", rb"PK\x03\x04|\xd0\xcf\x11\xe0", read_workbook),
    ("Parquet", rb"PAR1", binary.read_parquet),
    ("Feather", rb"ARROW1|FEA1|\xff{4}..\0\0", binary.read_feather),
    ("a NumPy array, in which a pickle of Python objects is never opened", rb"\x93NUMPY", binary.read_npy),
    ("a Stata file", rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01", packages.read_stata),
    ("a SAS file", rb"\0{12}\xc2\xea\x81\x60", packages.read_sas),
    ("a SAS transport file", rb"HEADER RECORD\*{7}LIB(RARY|V8)", packages.read_sas_transport),
    ("an SPSS file", rb"\$FL[23]@|.{0,200}SPSS PORT FILE|.{400,500}SPSSPORT", packages.read_spss),
]
"""What each format is called, how it starts, and its reader. All else is text."""

_NOT_READ = {
    "an HDF5 file, such as .h5, .h5ad or netCDF": rb"\x89HDF",
    "a netCDF file": rb"CDF[\x01\x02\x05]",
    "a MATLAB file": rb"MATLAB \d\.\d MAT",
    "an R data file": rb"RD[XAB][23]\n|[XB]\n\0\0\0|A\n[23]\n\d{6}\n",
    "a packed SQLite database": rb"SQLite format 3\0",
    "a packed DuckDB database": rb".{8}DUCK.\0",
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
    """Read a path or an open file."""
    if files := parquet_files(given):
        label = os.fsdecode(given)
        with reading_as("Parquet", label):
            return attrs.evolve(binary.read_parquet_files(files, label), path=label)
    file = open_file(given)
    return attrs.evolve(read_content(file, reading), path=file.label)


def is_delimited(start: bytes) -> bool:
    """Whether a file with this start is in no format of its own, and may be text with a row to a line."""
    signatures = [*(signature for _, signature, _ in _READERS), *_NOT_READ.values(), rb"\x80|\s*[\[{]|\s*\d+\s*\n\D"]
    return b"\0" not in start and not any(re.match(signature, start, re.DOTALL) for signature in signatures)


def read_content(file: File, reading: Reading) -> Source:
    """Read what a file holds, once it is unpacked."""
    label, start = file.label, file.content[:512]
    if re.match(rb"\x80[\x02-\x05]", start) or PurePath(label).suffix.lower() in (".pkl", ".pickle"):
        raise InputError(f"{label} is a pickle, which can run code and is never opened. Save it as CSV or Parquet.")
    if file.part is not None and not re.match(_READERS[0][1] + b"|HEADER RECORD", start):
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
    source = read_json(file, reading) or read_phylip(file) or read_delimited(file, reading)
    return attrs.evolve(source, notices=notices + source.notices)
