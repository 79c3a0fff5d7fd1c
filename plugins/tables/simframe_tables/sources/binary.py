"""Formats that carry their own column types: Parquet, Feather and NumPy."""

import io
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import attrs
import numpy as np

from simframe.plugin import InputError, Reading
from simframe_tables.names import fold
from simframe_tables.sources.limits import check_bytes, check_shape
from simframe_tables.sources.objects import from_object
from simframe_tables.sources.opening import File, require
from simframe_tables.sources.source import Source

_LZ4_AND_ZSTD = (0x184D2204, 0xFD2FB528)
_VALUES_IN_A_BATCH = 2**21
_BYTES_BUFFERED = 2**20


def read_parquet(file: File, reading: Reading) -> Source:
    return read_parquet_files(file.partitions or {"": file.content}, file.label)


def read_parquet_files(files: Mapping[str, bytes | Path], label: str) -> Source:
    """Read the partitions of one table, once their footers show that it fits."""
    require("pyarrow", label)
    footers = [_opened(file).metadata for file in files.values()]
    check_shape(label, sum(footer.num_rows for footer in footers), footers[0].num_columns)
    unpacked = sum(own.row_group(group).total_byte_size for own in footers for group in range(own.num_row_groups))
    check_bytes(label, unpacked, sum(len(f) if isinstance(f, bytes) else f.stat().st_size for f in files.values()))
    return from_arrow([_with_partition(_opened(file).read(), name) for name, file in files.items()], label)


def parquet_batches(files: Mapping[str, Path], label: str, columns: Sequence[str] | None) -> Iterator[Any]:
    """Give the partitions' rows as small Arrow tables, with only these columns if any are named."""
    require("pyarrow", label)
    import pyarrow as pa

    for name, file in files.items():
        with _opened(file, buffer_size=_BYTES_BUFFERED, pre_buffer=False) as part:
            chosen = chosen_columns(part.schema_arrow.names, columns)
            step = max(1, _VALUES_IN_A_BATCH // len(chosen or part.schema_arrow.names))
            for group in range(part.num_row_groups):
                for batch in part.iter_batches(step, [group], chosen):
                    yield _with_partition(pa.Table.from_batches([batch]), name)


def chosen_columns(names: Sequence[str], wanted: Sequence[str] | None) -> list[str] | None:
    """Those of a table's columns that the user's names could mean; None for all."""
    folded = {fold(name).partition("[")[0] for name in wanted or ()}
    return [name for name in names if fold(name).partition("[")[0] in folded] or None


def _opened(file: bytes | Path, **options: Any) -> Any:
    import pyarrow as pa
    from pyarrow import parquet

    # In nanoseconds, the INT96 times of Spark and Hive would wrap around after the year 2262.
    source = pa.BufferReader(file) if isinstance(file, bytes) else file
    return parquet.ParquetFile(source, coerce_int96_timestamp_unit="us", **options)


def _with_partition(table: Any, path: str) -> Any:
    """A folder's name may hold the value of a column."""
    import pyarrow as pa

    for key, value in re.findall(r"([^/=]+)=([^/]*)/", path):
        if unquote(key) not in table.column_names:
            cell = None if value == "__HIVE_DEFAULT_PARTITION__" else unquote(value)
            table = table.append_column(unquote(key), pa.repeat(pa.scalar(cell, pa.string()), len(table)))
    return table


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
    return from_arrow([pa.ipc.open_stream(stream).read_all() if is_stream else feather.read_table(stream)], file.label)


def from_arrow(tables: Sequence[Any], label: str) -> Source:
    """Join Arrow tables into one source. An index that pandas stored under a name is a column."""
    import pyarrow as pa

    table = pa.concat_tables(tables, promote_options="permissive") if tables[1:] else tables[0]
    check_shape(label, *table.shape)
    table.validate(full=True)
    frame = table.to_pandas(date_as_object=False, integer_object_nulls=True)
    named_index = any(name is not None and name not in frame.columns for name in frame.index.names)
    source = from_object(frame.reset_index() if named_index else frame, label)
    return source if table.schema.pandas_metadata and not named_index else attrs.evolve(source, index=None)


def read_npy(file: File, reading: Reading) -> Source:
    arrays = {name: np.load(io.BytesIO(content), allow_pickle=False) for name, content in file.partitions.items()}
    if arrays.keys() == {"mu.npy", "sigma.npy"}:
        return _from_moments(arrays["mu.npy"], arrays["sigma.npy"], file.label)
    return from_object(np.load(io.BytesIO(file.content), allow_pickle=False), file.label)


def _from_moments(mean: Any, covariance: Any, label: str) -> Source:
    """Make p + 1 rows that have just this mean and covariance, as the files of FID hold them."""
    from scipy.linalg import helmert

    width = mean.size
    if covariance.shape != (width, width) or not np.allclose(covariance, covariance.T, atol=1e-5 * covariance.max()):
        raise InputError(f"In {label}, sigma is not a covariance of the {width} features in mu. Save both again.")
    variances, axes = np.linalg.eigh(covariance.astype(float))
    rows = mean.ravel() + helmert(width + 1).T @ (axes * np.sqrt(width * variances.clip(0))).T
    notice = (
        f"{label} holds only saved statistics, a mean and a covariance. They give a distance and no p-value, and its "
        f"size of {width + 1} is not the number of rows that they came from."
    )
    return attrs.evolve(from_object(rows, label), is_summary=True, notices=(notice,))
