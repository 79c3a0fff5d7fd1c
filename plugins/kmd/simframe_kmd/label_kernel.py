"""The kernel that says how alike two samples' labels are."""

from typing import Any

import numpy as np

from simframe.plugin import Floats, InputError

_ROUNDING = 1e-10


def label_kernel(given: Any, n_samples: int) -> Floats:
    """The checked k x k matrix, scaled to a largest entry of 1, which changes no result."""
    if isinstance(given, str):
        return np.eye(n_samples)
    wanted = f"label_kernel must be 'discrete' or a {n_samples} x {n_samples} matrix of finite numbers"
    try:
        kernel = np.array(given, float)
    except (TypeError, ValueError) as error:
        raise InputError(f"{wanted} ({error}).") from error
    if kernel.shape != (n_samples, n_samples) or not np.isfinite(kernel).all():
        raise InputError(f"{wanted}, with a row and a column for each sample.")
    kernel /= np.abs(kernel).max() or 1
    if np.abs(kernel - kernel.T).max() > _ROUNDING:
        raise InputError("label_kernel is not symmetric. Give (H + H.T) / 2 if that is what you mean.")
    kernel = (kernel + kernel.T) / 2
    if np.linalg.eigvalsh(kernel)[0] < -_ROUNDING:
        raise InputError("label_kernel is not positive semi-definite. Give similarities of the samples, not distances.")
    # A positive semi-definite kernel leaves the estimate without a denominator exactly if it is constant.
    if np.ptp(kernel) <= _ROUNDING:
        raise InputError("label_kernel is constant, so it tells no two samples apart. Use label_kernel='discrete'.")
    return kernel
