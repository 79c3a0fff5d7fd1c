"""Formats that carry their own column types: Parquet, Feather, NumPy, Stata, SAS and SPSS."""

import io
import re
import tempfile
import warnings
from functools import partial
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import attrs
import numpy as np

from simframe.plugin import Reading
from simframe_tables.sources.limits import check_bytes, check_shape
from simframe_tables.sources.objects import from_object
from simframe_tables.sources.opening import File, require
from simframe_tables.sources.source import Source

_LZ4_AND_ZSTD = (0x184D2204, 0xFD2FB528)
_XPORT_ZERO = 16.0**-65


def read_parquet(file: File, reading: Reading) -> Source:
    require("pyarrow", file.label)
    import pyarrow as pa
    from pyarrow import parquet

    contents = file.partitions or {"": file.content}
    parts = {path: parquet.ParquetFile(pa.BufferReader(content)) for path, content in contents.items()}
    about = [part.metadata for part in parts.values()]
    check_shape(file.label, sum(each.num_rows for each in about), about[0].num_columns)
    unpacked = sum(each.row_group(group).total_byte_size for each in about for group in range(each.num_row_groups))
    check_bytes(file.label, unpacked, sum(map(len, contents.values())))
    tables = []
    for path, part in parts.items():
        table = part.read()
        for key, value in re.findall(r"([^/=]+)=([^/]*)/", path):  # a folder's name holds the value of a column
            if unquote(key) not in table.column_names:
                cell = None if value == "__HIVE_DEFAULT_PARTITION__" else unquote(value)
                table = table.append_column(unquote(key), pa.repeat(pa.scalar(cell, pa.string()), len(table)))
        tables.append(table)
    return _from_arrow(pa.concat_tables(tables, promote_options="permissive") if tables[1:] else tables[0], file)


def read_feather(file: File, reading: Reading) -> Source:
    require("pyarrow", file.label)
    import pyarrow as pa
    from pyarrow import feather

    # Each packed buffer is aligned, and starts with its full length and then the signature of its codec.
    words = np.frombuffer(file.content, "<i8", len(file.content) // 8)
    signatures = words[1:].view("<u4")[::2]
    lengths = words[:-1][np.isin(signatures, _LZ4_AND_ZSTD)]
    check_bytes(file.label, int(lengths[(lengths > 0) & (lengths < 2**44)].sum()), len(file.content))
    stream = pa.BufferReader(file.content)
    is_stream = file.content.startswith(b"\xff")
    return _from_arrow(pa.ipc.open_stream(stream).read_all() if is_stream else feather.read_table(stream), file)


def _from_arrow(table: Any, file: File) -> Source:
    check_shape(file.label, *table.shape)
    table.validate(full=True)
    frame = table.to_pandas(date_as_object=False, integer_object_nulls=True)
    named_index = any(name is not None and name not in frame.columns for name in frame.index.names)
    source = from_object(frame.reset_index() if named_index else frame, file.label)
    return source if table.schema.pandas_metadata and not named_index else attrs.evolve(source, index=None)


def read_npy(file: File, reading: Reading) -> Source:
    return from_object(np.load(io.BytesIO(file.content), allow_pickle=False), file.label)


def read_stata(file: File, reading: Reading) -> Source:
    import pandas as pd

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UnicodeWarning)
        return _from_labelled(pd.read_stata(io.BytesIO(file.content), order_categoricals=False), file)


def read_sas(file: File, reading: Reading) -> Source:
    import pandas as pd

    is_xport, told = file.content.startswith(b"HEADER"), reading.read.encoding
    read = partial(pd.read_sas, format="xport" if is_xport else "sas7bdat")
    try:
        frame = read(io.BytesIO(file.content), encoding=told or ("latin-1" if is_xport else "infer"))
    except LookupError:  # older files name no encoding
        frame = read(io.BytesIO(file.content), encoding=told or "latin-1")
    return _from_labelled(frame.replace(_XPORT_ZERO, 0.0) if is_xport else frame, file)  # pandas misreads that 0


def read_by_readstat(file: File, reading: Reading) -> Source:
    require("pyreadstat", file.label)
    import pyreadstat

    is_spss = file.content.startswith(b"$")
    read = partial(pyreadstat.read_sav, apply_value_formats=True) if is_spss else pyreadstat.read_xport
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "table")).write_bytes(file.content)
        return _from_labelled(read(str(path), encoding=reading.read.encoding)[0], file)


def _from_labelled(frame: Any, file: File) -> Source:
    """Labels on only some values, such as "refused" for 99, do not make a measurement a category."""
    coded = frame.select_dtypes("category")
    partly = [name for name in coded if not all(isinstance(level, str) for level in coded[name].cat.categories)]
    return attrs.evolve(from_object(frame.astype(dict.fromkeys(partly, object)), file.label), index=None)
