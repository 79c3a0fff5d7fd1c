"""The user's own features, whitened by their covariance under the uniform law on the sample space."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from simframe.plugin import Floats, InputError, Problem, require_memory
from simframe_cm_distance.space import Row, as_rows, given_space, product_space

_NULL_EIGENVALUE = 1e-12
_INPUT_ROUNDING = 1e-6  # admits a covariance in single precision


def whitened_features(problem: Problem, distinct: Floats, options: Mapping[str, Any]) -> Floats:
    """Features of the distinct rows whose inner products are those of the pseudo-inverse covariance."""
    table, function = problem.table, options["features"]
    rows = as_rows(table, distinct)
    dtype = object if len(table.of_kind("nominal", "ordered")) else float
    width = len(_vector(function, rows[0], dtype))
    if options["feature_covariance"] is not None:
        if options["sample_space"] is not None:
            problem.warn("sample_space is not used, as feature_covariance takes precedence.")
        root = _pseudo_inverse_root(_checked_covariance(options["feature_covariance"], width))
    else:
        given = options["sample_space"]
        space = product_space(rows) if given is None else given_space(problem, given, rows)
        covariance = _covariance(_evaluate(function, space, dtype, width))
        # Differences between rows of the space lie in the covariance's range, where all generalised inverses agree.
        root = _inverse_root(covariance)[0] if set(rows) <= set(space) else _pseudo_inverse_root(covariance)
    features = _evaluate(function, rows, dtype, width)
    features = features - features[0]
    return (features - features.mean(axis=0)) @ root


def _vector(function: Callable[[Any], Any], row: Row, dtype: type) -> Floats:
    returned = function(np.array(row, dtype))
    try:
        vector = np.asarray(returned, float).ravel()
    except (TypeError, ValueError):
        vector = np.empty(0)
    if not (len(vector) and np.isfinite(vector).all()):
        raise InputError(f"features must return finite numbers, but gave {repr(returned)[:80]} for the row {row}.")
    return vector


def _evaluate(function: Callable[[Any], Any], rows: list[Row], dtype: type, width: int) -> Floats:
    require_memory(24 * (len(rows) + width) * width, f"{width:,} features of {len(rows):,} rows")
    features = np.empty((len(rows), width))
    for position, row in enumerate(rows):
        vector = _vector(function, row, dtype)
        if len(vector) != width:
            raise InputError(f"features must return equally many numbers for all rows, not {width} and {len(vector)}.")
        features[position] = vector
    return features


def _covariance(features: Floats) -> Floats:
    centred = features - features[0]
    constant = np.abs(centred).max(axis=0) <= 4 * np.spacing(np.abs(features[0]))
    centred[:, constant] = 0
    centred -= centred.mean(axis=0)
    return centred.T @ centred / len(centred)


def _checked_covariance(given: Any, width: int) -> Floats:
    try:
        covariance = np.atleast_2d(np.asarray(given, float))
    except (TypeError, ValueError):
        covariance = np.empty(0)
    if covariance.shape != (width, width) or not np.isfinite(covariance).all():
        raise InputError(f"feature_covariance must be a {width} x {width} matrix of finite numbers, one row a feature.")
    correlation = _standardise(covariance)[0]
    asymmetry = np.abs(correlation - correlation.T).max()
    if max(asymmetry, -np.linalg.eigvalsh(correlation)[0]) > _INPUT_ROUNDING:
        raise InputError("feature_covariance must be symmetric and positive semi-definite, as a covariance is.")
    return covariance


def _standardise(covariance: Floats) -> tuple[Floats, Floats]:
    scales = np.sqrt(np.abs(covariance.diagonal()))
    scales[scales == 0] = 1
    return covariance / np.outer(scales, scales), scales


def _inverse_root(covariance: Floats) -> tuple[Floats, Floats]:
    """R with R R' a generalised inverse, and the null space. No feature's unit has a say in the rank."""
    correlation, scales = _standardise(covariance)
    values, vectors = np.linalg.eigh(correlation)
    kept = values > _NULL_EIGENVALUE * values[-1]
    vectors = vectors / scales[:, None]
    return vectors[:, kept] / np.sqrt(values[kept]), vectors[:, ~kept]


def _pseudo_inverse_root(covariance: Floats) -> Floats:
    root, null_space = _inverse_root(covariance)
    basis = np.linalg.qr(null_space)[0]
    return root - basis @ (basis.T @ root)
