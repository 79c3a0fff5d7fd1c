"""From the user's samples to the pool."""

from collections.abc import Sequence
from typing import Any

import attrs
import numpy as np

from simframe._data.sources import Source, read_source
from simframe._data.table import Pool, Table
from simframe._errors import InputError


@attrs.frozen(eq=False, kw_only=True)
class Reading:
    """How the samples are to be read."""

    by: Any = None
    target: Any = None
    strata: Any = None
    columns: Any = None
    exclude: Any = None
    nan_policy: str = "omit"


def _column(parts: list[Any]) -> tuple[Any, Any, tuple[str, ...]]:
    if all(isinstance(part, np.ndarray) and part.dtype.kind in "iufb" for part in parts):
        return np.concatenate(parts).astype(float), "numeric", ()
    import pandas as pd

    joined = pd.concat([pd.Series(part) for part in parts])
    if pd.api.types.is_numeric_dtype(joined):
        return joined.to_numpy(float), "numeric", ()
    if getattr(joined.dtype, "ordered", False):
        codes, levels, kind = joined.cat.codes.to_numpy(), joined.cat.categories, "ordered"
    else:
        (codes, levels), kind = pd.factorize(joined, sort=True), "nominal"
    return np.where(codes < 0, np.nan, codes), kind, tuple(map(str, levels))


def _role(sources: list[Source], given: Any) -> Any:
    import pandas as pd

    if isinstance(given, str):
        return pd.concat([source.data[given] for source in sources])
    return pd.Series(np.asarray(given))


def read_pool(samples: Sequence[Any], reading: Reading, *, precomputed: bool = False) -> Pool:
    sources = [read_source(sample, f"sample {number}") for number, sample in enumerate(samples, 1)]
    roles = [role for role in (reading.by, reading.target, reading.strata) if isinstance(role, str)]
    if reading.by is None:
        labels = np.repeat(np.arange(len(sources)), [len(source.data) for source in sources])
        sample_names = [source.label for source in sources]
    else:
        labels, found = _role(sources, reading.by).factorize()
        sample_names = list(map(str, found))
    if len(sample_names) < 2:
        raise InputError("There is one sample only. Give two or more, or by=.")
    names = sources[0].names or [f"x{j + 1}" for j in range(sources[0].data.shape[1])]
    used = [] if precomputed else [name for name in names if name not in roles]
    if all(isinstance(source.data, np.ndarray) for source in sources) and not precomputed:
        values = np.concatenate([source.data for source in sources], dtype=float)
        kinds, levels = ("numeric",) * len(used), ((),) * len(used)
    else:
        read = [_column([s.column((s.names or names).index(name)) for s in sources]) for name in used]
        values = np.column_stack([column[0] for column in read]) if read else np.empty((len(labels), 0))
        kinds, levels = tuple(column[1] for column in read), tuple(column[2] for column in read)
    if np.isinf(values).any():
        raise InputError("Infinite values.")
    kept = np.flatnonzero(~np.isnan(values).any(axis=1))
    order = kept[np.argsort(labels[kept], kind="stable")]
    target = None
    if reading.target is not None:
        codes, kind, classes = _column([_role(sources, reading.target)])
        name = reading.target if isinstance(reading.target, str) else "target"
        target = Table(codes[order, None], (name,), (kind,), (classes,))
    return Pool(
        table=Table(values[order], tuple(used), kinds, levels),
        sizes=tuple(np.bincount(labels[order]).tolist()),
        sample_names=tuple(sample_names),
        positions=order,
        n_given=len(labels),
        target=target,
        strata=None if reading.strata is None else _role(sources, reading.strata).factorize()[0][order],
        matrix=np.asarray(sources[0].data, float)[np.ix_(order, order)] if precomputed else None,
    )
