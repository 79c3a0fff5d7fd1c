"""The two forms of a raw column, and how the columns of NumPy, pandas, Arrow and Polars become them."""

from collections.abc import Callable
from numbers import Integral
from typing import Any

import attrs
import numpy as np

from simframe.plugin import Integers

LARGEST_EXACT = 2**53
"""Beyond it, floats cannot tell all integers apart."""


@attrs.frozen(eq=False)
class Stored:
    """Numbers, booleans, instants or durations, at the width at which they were stored."""

    values: Any
    local: Any = None
    """For times with a zone, which `values` has in UTC: what the clock there showed."""

    def __getitem__(self, rows: Any) -> "Stored":
        return Stored(self.values[rows], None if self.local is None else self.local[rows])

    def filled(self) -> Any:
        return self.values == self.values

    def tolist(self) -> list[Any]:
        """With None where a value is missing."""
        values = self.values.tolist() if self.values.dtype.kind in "iub" else self.values
        return [value if filled else None for value, filled in zip(values, self.filled(), strict=True)]


@attrs.frozen(eq=False)
class Coded:
    """Text and all other objects: each row's position in `distinct`, or -1 where it is missing."""

    codes: Integers
    distinct: list[Any]
    kind: str | None = None
    """Nominal, ordered or date, if the storage says so."""

    def __getitem__(self, rows: Any) -> "Coded":
        """Values that no row is left with are forgotten."""
        codes = self.codes[rows]
        used = np.bincount(codes + 1, minlength=len(self.distinct) + 1)[1:] > 0
        distinct = [value for value, is_used in zip(self.distinct, used.tolist(), strict=True) if is_used]
        return Coded(codes if used.all() else np.append(np.cumsum(used) - 1, -1)[codes], distinct, self.kind)

    def filled(self) -> Any:
        return self.codes >= 0

    def objects(self) -> Any:
        return np.fromiter([*self.distinct, None], object)[self.codes]

    def tolist(self) -> list[Any]:
        return self.objects().tolist()

    def rows_where(self, test: Callable[[str], Any]) -> Any:
        """Which rows hold text that passes the test."""
        passes = [isinstance(value, str) and bool(test(value)) for value in self.distinct]
        return np.array([*passes, False])[self.codes] if any(passes) else np.zeros(len(self.codes), bool)


Raw = Stored | Coded


def raw_column(values: Any) -> Raw:
    """From a list, a NumPy vector or a series."""
    if isinstance(values, np.ndarray) and values.dtype.kind in "iufbMm":
        return Stored(values)
    if type(values).__module__.startswith("polars"):
        return _from_polars(values)
    import pandas as pd

    if not isinstance(values, pd.Series):
        values = pd.Series(values, dtype=object if isinstance(values, list | np.ndarray) else None)
    if isinstance(values.dtype, pd.ArrowDtype) and values.dtype.kind not in "U":
        import pyarrow as pa

        values = pa.array(values).to_pandas(date_as_object=False, integer_object_nulls=True)
    if isinstance(values.dtype, pd.SparseDtype):
        values = values.sparse.to_dense()
    return _from_pandas(values)


def _from_pandas(series: Any) -> Raw:
    dtype = series.dtype
    if dtype.name == "category":
        return Coded(series.cat.codes.to_numpy(int), list(dtype.categories), "ordered" if dtype.ordered else "nominal")
    if getattr(dtype, "tz", None) is not None:
        return Stored(series.dt.tz_convert(None).to_numpy(), series.dt.tz_localize(None).to_numpy())
    if isinstance(dtype, np.dtype) and dtype.kind in "iufbMm":
        return Stored(series.to_numpy())
    if dtype.kind == "f":
        return Stored(series.to_numpy(dtype.numpy_dtype, na_value=np.nan))
    if dtype.kind in "iub" and not series.hasnans:
        return Stored(series.to_numpy(dtype.numpy_dtype))
    try:
        codes, distinct = series.factorize()
    except (TypeError, NotImplementedError):  # lists and mappings have no hash
        return Coded(np.where(filled := series.notna(), np.cumsum(filled) - 1, -1), series[filled].tolist())
    return _from_objects(codes, distinct.tolist(), "date" if dtype.name.startswith("period") else None)


def _from_objects(codes: Integers, distinct: list[Any], kind: str | None) -> Raw:
    """Plain numbers become an array, unless that would change an integer."""
    types = set(map(type, distinct))
    if not types or not all(issubclass(each, float | Integral | np.floating) and each is not bool for each in types):
        return Coded(codes, distinct, kind)
    if any(isinstance(value, Integral) and abs(int(value)) > LARGEST_EXACT for value in distinct):
        return Coded(codes, distinct)
    return Stored(np.array([*distinct, np.nan], np.float32 if types == {np.float32} else float)[codes])


def _from_polars(series: Any) -> Raw:
    import polars as pl

    dtype = series.dtype
    if dtype == pl.Enum:
        return Coded(series.to_physical().cast(pl.Int64).fill_null(-1).to_numpy(), list(dtype.categories), "ordered")
    if dtype == pl.Categorical:
        words: Any = raw_column(series.cast(pl.String).to_numpy())
        return Coded(words.codes, words.distinct, "nominal")
    if getattr(dtype, "time_zone", None):
        return Stored(_polars_times(series), _polars_times(series.dt.replace_time_zone(None)))
    if isinstance(dtype, pl.Date | pl.Datetime | pl.Duration):
        return raw_column(_polars_times(series))
    if isinstance(dtype, pl.List | pl.Array) and dtype.inner in (pl.Float32, pl.Float64):
        return raw_column([None if cell is None else cell.to_numpy() for cell in series])
    inexact = dtype.is_nested() or (dtype.is_integer() and (series.has_nulls() or "128" in str(dtype)))
    return raw_column(series.to_list() if inexact or (values := series.to_numpy()).ndim > 1 else values)


def _polars_times(series: Any) -> Any:
    """Through integers, as early releases of Polars 1 crash on making NumPy 2's dates."""
    import polars as pl

    ticks = series.to_physical().cast(pl.Int64).fill_null(np.iinfo(np.int64).min).to_numpy()
    return ticks.view(f"{'m8' if series.dtype == pl.Duration else 'M8'}[{getattr(series.dtype, 'time_unit', 'D')}]")
