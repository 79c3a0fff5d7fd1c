"""Each quantity's ordinary band: where it lies in the baseline's windows, and how far it strays."""

import attrs
import numpy as np

from simframe.plugin import Floats, Integers
from simframe_monitor.gauges.base import Profiles

_WINDOWS_FOR_EACH_SET_ASIDE = 40
_FEWEST_TO_SET_ASIDE = 8
_N_STRETCHES = 4
_DRIFT_ALLOWANCE = 4.0
"""How many times its variance between stretches of the baseline a quantity is allowed for the time to come."""
_NOISE_ALLOWANCE = 1.5
_TINY = 1e-300


@attrs.frozen(eq=False)
class Bands:
    """For each quantity. One that the baseline could not measure has NaN."""

    centres: Floats
    """A row for each phase of the cycle, such as each day of the week."""
    variance: Floats
    """Between windows, beyond the noise of sampling."""
    typical_noise: Floats

    def spreads(self, noise: Floats) -> Floats:
        """The standard deviations for windows with this noise. A huge window is held to no more than a typical one."""
        return np.sqrt(self.variance + _NOISE_ALLOWANCE * np.maximum(noise, self.typical_noise) + _TINY)

    def of_quantity(self, place: int) -> "Bands":
        return Bands(self.centres[:, place], self.variance[place], self.typical_noise[place])

    def deviations(self, profiles: Profiles, phases: Integers) -> Floats:
        return (profiles.values - self.centres[phases]) / self.spreads(profiles.noise)


def fit_bands(profiles: Profiles, phases: Integers, n_phases: int, least_spreads: Floats) -> Bands:
    """Fit the bands to windows that are in the order of time."""
    is_known = ~np.isnan(profiles.values)
    values = np.where(is_known, profiles.values, 0)
    noise = np.where(is_known, profiles.noise, np.nan)
    typical_noise = quantile(noise, 0.5)
    weights = np.where(is_known, np.minimum(1, (typical_noise + _TINY) / (noise + _TINY)), 0)
    members = (phases == np.arange(n_phases)[:, None]).astype(float)

    centres, variance = _centres(values, weights, members)
    if len(values) >= _FEWEST_TO_SET_ASIDE:  # so that a bad window does not widen the band
        misfits = weights * (values - centres[phases]) ** 2
        n_aside = max(1, len(values) // _WINDOWS_FOR_EACH_SET_ASIDE)
        worst = np.argpartition(-misfits, n_aside - 1, axis=0)[:n_aside]
        has_enough = is_known.sum(axis=0) >= _FEWEST_TO_SET_ASIDE
        np.put_along_axis(weights, worst, np.where(has_enough, 0, np.take_along_axis(weights, worst, 0)), axis=0)
        centres, variance = _centres(values, weights, members)

    drift = _drift(values - centres[phases], weights, variance)
    between = np.maximum(variance - typical_noise, 0) + _DRIFT_ALLOWANCE * drift + least_spreads**2
    return Bands(np.where(is_known.any(axis=0), centres, np.nan), between, typical_noise)


def _centres(values: Floats, weights: Floats, members: Floats) -> tuple[Floats, Floats]:
    """Each phase's mean, shrunk towards that of all windows as far as the phases agree, and the variance about them."""
    totals = members @ weights
    sums = members @ (weights * values)
    mean = sums.sum(axis=0) / (totals.sum(axis=0) + _TINY)
    offsets = (sums - totals * mean) / (totals + _TINY)

    n_windows = np.count_nonzero(weights, axis=0)
    n_phases = np.count_nonzero(totals, axis=0)
    all_squares = np.sum(weights * (values - mean) ** 2, axis=0)
    phase_squares = np.sum(totals * offsets**2, axis=0)
    within = np.maximum(all_squares - phase_squares, 0) / np.maximum(n_windows - n_phases, 1)
    by_chance = within * np.maximum(n_phases - 1, 0)
    of_phases = np.maximum(phase_squares - by_chance, 0) / (totals.sum(axis=0) + _TINY)
    trust = totals * of_phases / (totals * of_phases + within + _TINY)

    left = all_squares - np.sum(totals * offsets**2 * trust * (2 - trust), axis=0)
    variance = np.maximum(left, 0) / np.maximum(n_windows - 1 - trust.sum(axis=0), 1)
    return mean + trust * offsets, variance


def _drift(residuals: Floats, weights: Floats, variance: Floats) -> Floats:
    """The variance between consecutive stretches of windows, beyond what chance gives."""
    stretches = np.arange(len(residuals)) * _N_STRETCHES // len(residuals)
    members = (stretches == np.arange(_N_STRETCHES)[:, None]).astype(float)
    totals = members @ weights
    squares = np.sum((members @ (weights * residuals)) ** 2 / (totals + _TINY), axis=0)
    return np.maximum(squares - (_N_STRETCHES - 1) * variance, 0) / (totals.sum(axis=0) + _TINY)


def quantile(values: Floats, share: float) -> Floats:
    """A quantile of each column, leaving out NaN. NumPy's own takes the columns one at a time."""
    n_known = np.count_nonzero(~np.isnan(values), axis=0)
    ranks = np.rint(share * np.maximum(n_known - 1, 0)).astype(np.intp)
    return np.take_along_axis(np.sort(values, axis=0), ranks[None], axis=0)[0]
