"""Arrays, lists, tensors and data frames as sources."""

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import attrs
import numpy as np

from simframe import SimframeError
from simframe.plugin import InputError
from simframe_tables.sources.limits import check_shape
from simframe_tables.sources.raw import LARGEST_EXACT, raw_column
from simframe_tables.sources.source import Source, tidy_names

_EVALUATIONS = ("compute", "toPandas", "collect", "to_table", "to_memory")
"""What makes a lazy table real in Dask, Spark, Polars, Arrow and AnnData."""
_FEWEST_FEATURES = 8
_MATRICES_JUDGED = 20


@contextmanager
def reading_as(what: str, label: str, remedy: str = "Export it again, or as CSV") -> Iterator[None]:
    """Libraries raise all manner of errors on what they cannot read, and those written in Rust may panic."""
    try:
        yield
    except (SimframeError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        reason = str(error).strip()[:200] or type(error).__name__
        raise InputError(f"{label} cannot be read as {what} ({reason}). {remedy}.") from None


def from_object(sample: Any, label: str) -> Source:
    if type(sample) is np.ndarray and sample.dtype.kind in "iufb":
        return _from_array(sample, label)
    with reading_as("a table", label, "Convert it to a NumPy array or a data frame"):
        return _from_anything(evaluated(sample), label)


def _offers(sample: Any, name: str) -> bool:
    """Asks the class, since a frame shows its columns as attributes."""
    return hasattr(type(sample), name)


def is_bfloat(sample: Any) -> bool:
    """NumPy has no such type of its own."""
    return _offers(sample, "dtype") and "bfloat16" in str(sample.dtype)


def evaluated(sample: Any) -> Any:
    is_relation = "duckdb" in type(sample).__module__  # its to_table would write to the database
    if not is_relation and (method := next((name for name in _EVALUATIONS if _offers(sample, name)), None)):
        sample = getattr(sample, method)()
    if _offers(sample, "detach"):  # a tensor may track gradients, or live on another device
        sample = sample.detach().cpu() if _offers(sample, "cpu") else sample.detach()
        sample = sample.to_dense() if _offers(sample, "to_dense") else sample
        return sample.float() if is_bfloat(sample) else sample
    if is_bfloat(sample):
        return np.asarray(sample).astype(np.float32)
    library = type(sample).__module__.partition(".")[0]
    if library == "pyarrow" and _offers(sample, "to_pandas"):
        return sample.to_pandas(date_as_object=False, integer_object_nulls=True)
    if library in ("pandas", "polars") or _offers(sample, "ndim"):
        return sample
    if _offers(sample, "to_pandas"):
        return sample.to_pandas()
    if _offers(sample, "__arrow_c_stream__"):
        import pyarrow as pa

        return evaluated(pa.chunked_array(sample) if _offers(sample, "dtype") else pa.table(sample))
    return sample


def _from_anything(sample: Any, label: str) -> Source:
    library = type(sample).__module__.partition(".")[0]
    if hasattr(sample, "obs_names") and hasattr(sample, "X"):  # AnnData
        if sample.X is None:
            raise InputError(f"{label} has no matrix X. Give one of its layers or embeddings, with obs as metadata=.")
        names = tidy_names(list(sample.var_names))
        return attrs.evolve(
            from_object(sample.X, label), given_names=names, index=sample.obs_names, annotations=lambda: sample.obs
        )
    if _offers(sample, "redundant_form"):  # a distance matrix of scikit-bio
        return attrs.evolve(_from_array(sample.redundant_form(), label), index=list(sample.ids))
    if _offers(sample, "toarray"):
        check_shape(label, sample.shape[0], math.prod(sample.shape[1:]))
        return _from_array(sample.toarray(), label)
    if _offers(sample, "iloc"):
        return _from_pandas(sample, label)
    if library == "polars" and _offers(sample, "get_columns"):
        check_shape(label, *sample.shape)
        return Source(label, list(map(raw_column, sample.get_columns())), len(sample), tidy_names(sample.columns))
    if library in ("pandas", "polars"):
        return Source(label, [raw_column(sample)], len(sample))
    has_records = isinstance(sample, list | tuple) and sample and all(isinstance(row, Mapping) for row in sample)
    if has_records or isinstance(sample, Mapping) or getattr(getattr(sample, "dtype", None), "names", None):
        return _from_records(sample, label)
    if isinstance(sample, list | tuple) and len(sample) > 1 and all(getattr(one, "ndim", 0) == 2 for one in sample):
        return _from_matrices(sample, label)
    return _from_array(sample, label)


def _from_matrices(sample: Any, label: str) -> Source:
    """A list of matrices holds either batches of rows, or one picture or series in each."""
    if all(_offers(one, "iloc") for one in sample) and not _have_one_shape(sample):
        import pandas as pd

        return _from_pandas(pd.concat(sample, ignore_index=True), label)
    matrices = [np.asarray(evaluated(one)) for one in sample]
    if _are_batches(matrices):
        notice = (
            f"{label} is a list of {len(matrices)} batches, which were joined. If each is one row, use numpy.stack."
        )
        return attrs.evolve(_from_array(np.concatenate(matrices), label), notices=(notice,))
    notice = f"Each matrix in {label} was flattened to one row. If they are batches of rows, use numpy.concatenate."
    return attrs.evolve(_from_array(matrices, label), notices=(notice,))


def _have_one_shape(matrices: Any) -> bool:
    return len({one.shape for one in matrices}) == 1


def _are_batches(matrices: list[Any]) -> bool:
    """All batches but the last are alike in shape. Unlike a picture's, their rows are no more alike if adjacent."""
    first, last = matrices[0], matrices[-1]
    if not _have_one_shape(matrices[:-1]) or last.shape[1] != first.shape[1] or first.dtype.kind not in "fiu":
        return False
    if len(last) != len(first):
        return len(last) < len(first)
    if first.dtype.kind != "f" or first.shape[1] < _FEWEST_FEATURES or first.shape[0] == first.shape[1]:
        return False
    some = np.array(matrices[:_MATRICES_JUDGED], float)
    between = np.abs(some[1:, 1:] - some[:-1, :-1]).sum() / (len(some) - 1)
    return bool(np.abs(np.diff(some, axis=1)).sum() / len(some) >= 0.85 * between)


def _from_records(sample: Any, label: str) -> Source:
    import pandas as pd

    def exact(values: Any) -> Any:
        """pandas would make floats of integers beside a gap, and refuses a matrix as a column."""
        values = list(values) if isinstance(values, np.ndarray) and values.ndim > 1 else values
        return np.fromiter(values, object) if isinstance(values, list) else values

    if isinstance(sample, np.ndarray):
        sample = {name: sample[name] for name in sample.dtype.names or ()}
    elif not isinstance(sample, Mapping):
        sample = {key: [row.get(key) for row in sample] for key in dict.fromkeys(key for row in sample for key in row)}
    try:
        frame = pd.DataFrame({name: exact(values) for name, values in sample.items()})
    except (ValueError, TypeError) as error:
        raise InputError(f"{label} is not a table ({error}). Give each column one value for each row.") from None
    indexed = any(isinstance(values, pd.Series | Mapping) for values in sample.values())
    return attrs.evolve(_from_pandas(frame, label), index=frame.index if indexed else None)


def _from_pandas(frame: Any, label: str) -> Source:
    index = frame.index
    about = {"index": index, "annotations": index.to_frame if any(index.names) else None}
    if frame.ndim == 1:  # two series compare whatever their names
        return Source(label, [raw_column(frame)], len(frame), **about)
    check_shape(label, *frame.shape)
    dtypes = set(frame.dtypes)
    plain = len(dtypes) == 1 and all(isinstance(dtype, np.dtype) and dtype.kind in "iuf" for dtype in dtypes)
    data = frame.to_numpy() if plain else [raw_column(column) for _, column in frame.items()]
    return Source(label, data, len(frame), tidy_names(list(frame.columns)), **about)


def _from_array(sample: Any, label: str) -> Source:
    array = _as_array(sample, label)
    if not array.ndim:
        raise InputError(
            f"{label} is {repr(sample)[:60]}. Give rows by columns: an array, a list, a data frame or a file's path."
        )
    rows = array.reshape(len(array), math.prod(array.shape[1:]))
    check_shape(label, *rows.shape)
    data = rows if rows.dtype.kind in "iufb" else list(map(raw_column, rows.T))
    return Source(label, data, len(rows), row_shape=array.shape[1:] if array.ndim > 2 else ())


def _as_array(sample: Any, label: str) -> Any:
    if isinstance(sample, np.ndarray):
        if np.ma.is_masked(sample):
            floats = sample.dtype.kind == "f"
            return np.where(np.ma.getmask(sample), np.nan if floats else None, np.asarray(sample))  # type: ignore[arg-type]
        return np.asarray(sample)
    if isinstance(sample, list | tuple) and sample and _offers(sample[0], "detach"):
        sample = list(map(evaluated, sample))
    try:
        array = np.asarray(sample)
    except ValueError as error:
        if "inhomogeneous" not in str(error):
            raise
        raise InputError(f"The rows of {label} differ in length. Give every row one value for each column.") from None
    # NumPy makes text of numbers beside words, and floats of large integers beside a gap.
    changed = array.dtype.kind in "US" or (array.dtype == float and (np.abs(array) > LARGEST_EXACT).any())
    return np.asarray(sample, object) if changed and isinstance(sample, list | tuple) else array
