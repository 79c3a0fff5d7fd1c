"""The functions that turn a distance into a similarity."""

from collections.abc import Callable, Mapping
from functools import partial

import numpy as np

from simframe.plugin import Floats
from simframe_omnibus.sources import Source

OfLength = Callable[[Floats], Floats]
"""A kernel, from distances to similarities between 0 and 1."""
Kernels = Mapping[Source, OfLength]
_WIDE_BANDWIDTH = 2
_MIDDLE_BANDWIDTH = 0.4
_NARROW_BANDWIDTH = 0.17


def kernels_for(remoteness: Floats, *, has_columns: bool) -> Kernels:
    """Choose the kernels. Their bandwidths are multiples of a typical row's mean distance to the others."""
    typical = float(np.median(remoteness)) or 1.0
    gaussians: dict[Source, OfLength] = {
        Source.MIDDLE_KERNEL: partial(_gaussian, _MIDDLE_BANDWIDTH * typical),
        Source.NARROW_KERNEL: partial(_gaussian, _NARROW_BANDWIDTH * typical),
    }
    if has_columns:  # their own features find a shift as well as a wide kernel does, and are not misled by spread
        return gaussians
    return {Source.WIDE_KERNEL: partial(_reciprocal, _WIDE_BANDWIDTH * typical), **gaussians}


def _reciprocal(bandwidth: float, lengths: Floats) -> Floats:
    return bandwidth / (bandwidth + lengths)


def _gaussian(bandwidth: float, lengths: Floats) -> Floats:
    scaled = np.minimum(lengths, 10 * bandwidth) / bandwidth  # underflow is slow
    scaled *= scaled
    scaled *= -0.5
    return np.exp(scaled, out=scaled)
