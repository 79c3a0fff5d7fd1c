"""What `find` may know of the data: the pooled rows and the sizes, never which row is in which sample."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import attrs
import numpy as np

from simframe._catalog.manifest import Shape
from simframe._core.intake import intake, read_pool
from simframe._core.pool import Pool
from simframe._core.reading import Reading
from simframe._core.request import is_precomputed
from simframe._core.workspace import choose_distance
from simframe._errors import InputError
from simframe._types import Floats

_FEW_DISTINCT_ROWS = 500
_FEW_VALUES = 12
_COLUMNS_JUDGED = 200
_COLUMNS_ASSUMED = 10
"""Behind a matrix of distances, which does not show them."""
_UNEVEN = 5
_ROWS_JUDGED = 300
_CLUSTERED = 0.7


@attrs.frozen
class Profile:
    with_target: Shape
    without_target: Shape
    """As a method sees it to which the target is one more column."""
    traits: Mapping[str, Any]
    """The same keys describe each scenario of the study."""
    few_distinct_rows: bool
    roles: tuple[str, ...]
    sizes_vary: bool
    """Whether permuting the units changes the samples' sizes."""


def read_profile(samples: Sequence[Any], keywords: Mapping[str, Any], distance: Any) -> tuple[Profile, tuple[str, ...]]:
    if distance is not None:
        choose_distance(distance)
    pool = read_pool(samples, Reading.of(**keywords), precomputed=is_precomputed(distance))
    sign = intake().sign_of_dependence(pool)  # advice only: it has no bearing on the ranking
    return profile_of(pool), (*pool.warnings, *([f"The rows may not be independent: {sign}"] if sign else []))


def profile_of(pool: Pool) -> Profile:
    with suppress(InputError):  # most methods omit incomplete rows, if any row is complete
        pool = pool.complete
    table, has_columns = pool.table, pool.matrix is None
    values = np.nan_to_num(table.values[:, :_COLUMNS_JUDGED], nan=np.inf)
    ordered = np.sort(values, axis=0)
    n_distinct = (ordered[1:] != ordered[:-1]).sum(axis=0) + 1
    discrete = n_distinct <= min(_FEW_VALUES, len(table) / 2)
    categorical = len(table.of_kind("nominal", "ordered", "boolean"))
    if categorical:
        columns = "categorical" if categorical == len(table.names) else "mixed"
    else:
        columns = "tied" if 2 * discrete.sum() > len(discrete) else "continuous"
    traits = {
        "rows": sum(pool.totals),
        "columns": len(table.names) if has_columns else _COLUMNS_ASSUMED,
        "samples": len(pool.sizes),
        "balance": min(pool.totals) / max(pool.totals),
        "types": columns,
        "target": pool.target is not None,
        "uneven": has_columns and columns == "continuous" and _is_uneven(values),
        "clustered": has_columns and columns == "continuous" and _is_clustered(values),
    }
    few = float(np.log(n_distinct).sum()) <= np.log(_FEW_DISTINCT_ROWS) and len(table) > _FEW_DISTINCT_ROWS / 10
    return Profile(
        pool.shape,
        pool.target_as_column.shape,
        traits,
        has_columns and bool(few),
        roles=tuple(role for role in pool.roles if role != "target"),
        sizes_vary=pool.blocks is not None and pool.blocks.sizes_vary,
    )


def _is_uneven(values: Floats) -> bool:
    """Whether the columns' units differ so much that a distance would overlook some of them."""
    ordered = np.sort(values[np.isfinite(values).all(axis=1)], axis=0)
    tenth = len(ordered) // 10
    widths = ordered[-1 - tenth] - ordered[tenth] if len(ordered) else np.zeros(1)
    return bool(widths.any() and widths.max() > _UNEVEN * widths[widths > 0].min())


def _is_clustered(values: Floats) -> bool:
    """Whether rows lie much closer to their neighbours than normal rows of the same covariance would."""
    rows = values[np.isfinite(values).all(axis=1)]
    if len(rows) < 20:
        return False
    # Sorted along a direction that only equal rows share, so that their order in the input is lost.
    along = np.einsum("ij,j->i", rows, np.random.default_rng(0).random(rows.shape[1]))
    rows = rows[np.argsort(along)[:: -(-len(rows) // _ROWS_JUDGED)]]
    rows = rows - np.median(rows, axis=0)
    rows /= np.abs(rows).max() or 1
    rows = np.clip(rows, *np.quantile(rows, [0.02, 0.98], axis=0))
    spreads = np.linalg.svd(rows - rows.mean(axis=0), compute_uv=False)
    normal = np.random.default_rng(0).normal(size=(len(rows), len(spreads))) * spreads
    return bool(_nearness(rows) < _CLUSTERED * _nearness(normal))


def _nearness(rows: Floats) -> float:
    """The typical distance to a twentieth of the rows, over the typical distance between rows."""
    norms = (rows**2).sum(axis=1)
    squares = np.sort(np.maximum(norms[:, None] + norms - 2 * rows @ rows.T, 0), axis=1)
    to_near_rows = np.median(squares[:, 1 + len(rows) // 20])
    to_any_row = np.median(squares) or 1
    return float(np.sqrt(to_near_rows / to_any_row))
