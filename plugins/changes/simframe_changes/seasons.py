"""Finding cycles in one signal, from its periodogram."""

import attrs
import numpy as np
from scipy.fft import next_fast_len, rfft
from scipy.optimize import minimize_scalar

from simframe.plugin import Floats
from simframe_changes.cells import lag_correlations, without_lag

FEWEST_FAST_CYCLES = 12
_FEWEST_CYCLES = 1.8
_MOST_SLOTS = 2**21
_OFF_THE_GRID = 0.15
_NEIGHBOURS = 20
_CANDIDATES = 5
_MOST_PHASES = 200
_PHASES = 24
_FINENESS = 32
_MOST_HARMONICS = 4


@attrs.frozen(eq=False)
class Grid:
    """The steps' times, in slots of one length. Months count as equally long."""

    places: Floats
    slot: float

    @classmethod
    def of(cls, clock: Floats) -> "Grid":
        gaps = np.diff(clock)
        span = float(clock[-1] - clock[0])
        multiples = gaps / np.median(gaps)
        whole = np.rint(multiples)
        if np.all(np.abs(multiples - whole) <= _OFF_THE_GRID * whole) and whole.sum() < _MOST_SLOTS:
            return cls(np.concatenate([[0], np.cumsum(whole)]), span / whole.sum())
        slot = span / min(len(gaps), _MOST_SLOTS)
        return cls((clock - clock[0]) / slot, slot)

    @property
    def length(self) -> float:
        return float(self.places[-1] + 1)


def fast_period(centred: Floats, grid: Grid, error_rate: float) -> float | None:
    """The period, in slots, of a line that stands out from its neighbours in the periodogram."""
    whitened = without_lag(centred, float(np.clip(lag_correlations(centred), 0, 1)))
    slots = np.bincount(np.rint(grid.places).astype(np.intp), whitened)
    size = next_fast_len(2 * len(slots), real=True)  # twice as fine, so that no line falls between two frequencies
    power = np.abs(rfft(slots.astype("f4"), size)) ** 2
    lowest = int(FEWEST_FAST_CYCLES * size / len(slots))
    if len(power) < lowest + _CANDIDATES + 1:
        return None
    strongest = lowest + np.argpartition(-power[lowest:], _CANDIDATES)[:_CANDIDATES]
    for peak in strongest[np.argsort(-power[strongest])]:
        neighbours = np.delete(power[max(peak % 2, peak - 2 * _NEIGHBOURS) : peak + 2 * _NEIGHBOURS : 2], 0)
        # The chance that an exponential variable is this many times the median of its neighbours.
        counts = len(neighbours) - np.arange(len(neighbours) // 2 + 1)
        ratio = power[peak] / max(np.sort(neighbours)[len(neighbours) // 2], 1e-30)
        if len(power) * np.prod(counts / (counts + ratio)) < error_rate:
            return _whole_period(_refined(whitened, grid.places, peak / size, 1 / size), grid.length)
    return None


def _refined(values: Floats, places: Floats, frequency: float, step: float) -> float:
    def weakness(offset: float) -> float:
        return -abs(values @ np.exp(2j * np.pi * (frequency + offset * step) * places))

    return frequency + step * minimize_scalar(weakness, bounds=(-1, 1), options={"xatol": 0.01}).x


def _whole_period(frequency: float, length: float) -> float:
    """A whole number of slots, if the frequency fits one or a harmonic of one, as 3.5 days fits a week."""
    for harmonic in range(1, _MOST_HARMONICS):
        period = round(harmonic / frequency)
        if period <= _MOST_PHASES and abs(harmonic / period - frequency) * length < 2 * _OFF_THE_GRID:
            return float(period)
    return 1 / frequency


def cycle(centred: Floats, grid: Grid, period: float) -> Floats:
    """For each step, the mean of the signal at the same phase."""
    n_phases = int(period) if period.is_integer() else _PHASES
    phases = grid.places % period * (n_phases / period)
    nearest = np.rint(phases).astype(np.intp) % n_phases
    means = np.bincount(nearest, centred, n_phases) / np.maximum(1, np.bincount(nearest, minlength=n_phases))
    return np.interp(phases, np.arange(n_phases), means, period=n_phases)


def slow_periods(centred: Floats, length: float, places: Floats) -> list[float]:
    """The likeliest periods of a season with few cycles: by the plain periodogram, and by the whitened one."""
    count = len(centred)
    evenly = np.interp(np.linspace(places[0], places[-1], count), places, centred)
    size = _FINENESS * count
    cycles = np.arange(size // 2 + 1) / _FINENESS * (count - 1) / count * length / (places[-1] - places[0])
    is_slow = (cycles >= _FEWEST_CYCLES) & (cycles <= 2 * FEWEST_FAST_CYCLES)
    periods = set()
    for values in (evenly, without_lag(evenly, float(np.clip(lag_correlations(evenly), 0, 1)))):
        period = length / cycles[(np.abs(rfft(values, size)) * is_slow).argmax() or -1]
        is_whole = abs(length / round(period) - length / period) < _OFF_THE_GRID and period <= _PHASES
        periods.add(float(round(period) if is_whole else period))
    return sorted(periods)
