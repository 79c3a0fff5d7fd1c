"""Giving the pool its units: those that the user named, or the stretches of a series."""

import attrs
import numpy as np

from simframe.plugin import InputError, Integers, Pool, Reading, Table
from simframe_tables.pooling.series import cut_series


def with_units(pool: Pool, reading: Reading, *, cut: bool = True) -> Pool:
    """Number the pool's units, or cut its series into some. Without `cut`, a series only gets its `times`."""
    units = pool.roles.get("units")
    time = pool.roles.get("time")
    if units is None and "time" not in reading.roles:
        return pool
    if time is not None and time.kinds[0] == "nominal":
        raise InputError(
            f"time must hold numbers or dates, but {time.names[0]!r} holds text such as {time.levels[0][0]!r}. "
            "Give its levels in order with types= (--type), or use time=True (--in-order) if the rows are in order."
        )
    if time is not None and np.ptp(time.values) == 0:
        raise InputError(
            f"{time.names[0]!r} is the same in all rows, so it cannot order them. Give time another column."
        )
    record = {"units": units.names[0] if units else None, "time": time.names[0] if time else reading.roles.get("time")}
    pool = attrs.evolve(pool, record={**pool.record, **record})
    if reading.roles.get("time") is True:
        in_order = Table.of_numbers(pool.positions[:, None].astype(float))
        pool = attrs.evolve(pool, roles={**pool.roles, "time": attrs.evolve(in_order, names=("time",))})
    if units is not None:
        codes = np.unique(units.values[:, 0], return_inverse=True)[1]
        if pool.strata is not None:
            _refuse_units_across_strata(units, codes, pool.strata)
        pool = attrs.evolve(pool, units=codes)
    if "time" not in reading.roles:
        return pool
    times = pool.positions if time is None else time.values[:, 0]
    return cut_series(pool, times, reading.time_block) if cut else attrs.evolve(pool, times=times)


def _refuse_units_across_strata(units: Table, codes: Integers, strata: Integers) -> None:
    stratum_of = np.empty(codes.max() + 1, strata.dtype)
    stratum_of[codes] = strata
    if (astray := stratum_of[codes] != strata).any():
        name = units.levels[0][int(units.values[astray.argmax(), 0])]
        raise InputError(
            f"The unit {name!r} of {units.names[0]!r} has rows in several strata, but a unit moves whole within one. "
            "Leave strata out; or, if each stratum numbers its own units, give units both columns."
        )
