"""What moves in a design with time: stretches of it, or units. Rows of one moment may depend on each other."""

import math

import attrs
import numpy as np

from simframe.plugin import Floats, InputError, Integers, Pool, plural
from simframe_tables.pooling.strands import balanced_rows, cycle_starts, follow_one_another, share_of_way, tabulate
from simframe_tables.pooling.stretches import Timeline, in_stretches, log_labellings

_STRAY_SHARE = 0.02
"""So many of a sample's rows may lie in another's period."""
_LEAST_COMMON_PERIOD = 0.5
_PANEL_SHARE = 0.5
_MOST_SHARE_LASTING = 0.2
_FEWEST_LABELLINGS_OF_CYCLES = 40


def cut_series(pool: Pool, times: Floats | Integers, length: int | None) -> Pool:
    """Give the pool the units that its design in time calls for. `length` is the user's, in rows."""
    if pool.units is not None:
        return _with_named_units(pool, pool.units, times, length)
    if pool.strata is None:
        return in_stretches(pool, Timeline.of(pool.labels, times), length)
    if not _is_in_row_order(pool) and follow_one_another(pool.strata, times):  # no two strata share a stretch
        series = pool.labels * (pool.strata.max() + 1) + pool.strata
        return in_stretches(pool, Timeline.of(series, times), length)
    return _with_strands(pool, pool.strata, times, length, "strata")


def _is_in_row_order(pool: Pool) -> bool:
    return pool.record.get("time") is True


def _with_strands(pool: Pool, strands: Integers, times: Floats | Integers, length: int | None, role: str) -> Pool:
    """Let stretches move whole, with all the strata or units that run through them."""
    if _is_in_row_order(pool) and (shares := share_of_way(pool.labels, strands)) is not None:
        times = shares
    if (rows := balanced_rows(pool.labels, strands)) is not None:
        pool = _balanced(pool, rows, role)
        strands = np.unique(strands[rows], return_inverse=True)[1]
        times = times[rows]
    timeline = Timeline.of(pool.labels, times)
    timeline = attrs.evolve(timeline, starts_cycle=cycle_starts(timeline, strands))
    if timeline.starts_cycle is not None:
        _check_cycles(pool, timeline.count(timeline.starts_cycle), role)
    return in_stretches(attrs.evolve(pool, strata=None), timeline, length, strands)


def _balanced(pool: Pool, rows: Integers, role: str) -> Pool:
    if len(np.unique(pool.labels[rows])) < len(pool.sizes):
        raise InputError(f"None of the {role} has rows in every sample. Use coarser ones, or leave {role} out.")
    notice = (
        f"The samples hold their {role} in different shares, and a stretch of time moves with all of them. So "
        f"{plural(len(pool.labels) - len(rows), 'row')} were left out at random, to make the shares equal."
    )
    return attrs.evolve(pool.take(rows), warnings=(*pool.warnings, notice))


def _check_cycles(pool: Pool, n_cycles: Integers, role: str) -> None:
    if log_labellings(n_cycles.tolist()) < math.log(_FEWEST_LABELLINGS_OF_CYCLES):
        raise InputError(
            f"The {role} follow each other like seasons, so only whole cycles can move, and "
            f"{pool.sample_names[n_cycles.argmin()]!r} has {plural(int(n_cycles.min()), 'cycle')}. That is too few. "
            f"Give at least 4 in each sample, or subtract the seasons' usual levels and leave {role} out."
        )


def _with_named_units(pool: Pool, units: Integers, times: Floats | Integers, length: int | None) -> Pool:
    n_samples_of_row = np.count_nonzero(tabulate(pool.labels, units), axis=0)[units]
    is_nested = bool((n_samples_of_row == 1).all())
    are_periods = _are_different_periods(pool.labels, times)
    if is_nested and (_is_in_row_order(pool) or (not are_periods and _cover_one_period(pool, times))):
        if length is not None:
            raise InputError("Here whole units move, and time is not cut into blocks. Leave time_block out.")
        return pool
    if not are_periods:
        raise _unknown_design("they are neither")
    if np.mean(n_samples_of_row == len(pool.sizes)) >= _PANEL_SHARE:
        return _with_strands(pool, units, times, length, "units")
    cut = cut_series(attrs.evolve(pool, units=None), times, length)
    if _share_lasting(cut, n_samples_of_row, units, pool.positions) > _MOST_SHARE_LASTING:
        raise _unknown_design("they differ in both their units and their period, and the two cannot be told apart")
    return cut


def _are_different_periods(labels: Integers, times: Floats | Integers) -> bool:
    """Whether the samples follow one another, or take turns at moments that each hold several rows."""
    if follow_one_another(labels, times, _STRAY_SHARE):
        return True
    counts = tabulate(labels, np.unique(times, return_inverse=True)[1])
    n_in_own_moments = counts.max(axis=0).sum()
    take_turns = n_in_own_moments >= (1 - _STRAY_SHARE) * len(labels)
    rows_to_a_moment = len(labels) / counts.shape[1]
    return bool(take_turns and rows_to_a_moment >= 2)


def _cover_one_period(pool: Pool, times: Floats | Integers) -> bool:
    each = np.split(times, np.cumsum(pool.sizes)[:-1])
    starts, ends = np.array([np.quantile(own, [_STRAY_SHARE, 1 - _STRAY_SHARE]) for own in each]).T
    return bool(ends.min() - starts.max() >= _LEAST_COMMON_PERIOD * (ends.max() - starts.min()))


def _share_lasting(cut: Pool, n_samples_of_row: Integers, units: Integers, positions: Integers) -> float:
    """Give the share of rows whose unit keeps to one sample, but lasts through more than two of its stretches."""
    assert cut.units is not None
    row_at = np.empty(cut.n_given, int)  # rows that share a position are copies, made for their count
    row_at[positions] = np.arange(len(positions))
    kept = row_at[cut.positions]
    units = units[kept]
    n_stretches = int(cut.units.max()) + 1
    n_stretches_of_unit = np.bincount(np.unique(units * n_stretches + cut.units) // n_stretches)
    return float(np.mean((n_stretches_of_unit[units] > 2) & (n_samples_of_row[kept] == 1)))


def _unknown_design(fault: str) -> InputError:
    return InputError(
        "With both units and time, the samples must be different periods of the same units, or different units over "
        f"one period, but {fault}. If the units share no events of their time, leave time out."
    )
