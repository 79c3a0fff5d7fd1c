"""Signs that rows are not independent, for a user who gave neither `units` nor `time`. They change no p-value."""

import math

import numpy as np

from simframe.plugin import Pool
from simframe_tables.dependence.neighbours import alike_neighbours
from simframe_tables.dependence.repeats import copies, nested_column
from simframe_tables.dependence.sign import outweighed


def sign_of_dependence(pool: Pool) -> str | None:
    """Give the evidence and the keyword to add, unless the samples clearly differ even if it is allowed for."""
    if pool.units is not None or pool.record.get("counts"):
        return None
    # Among so many rows drawn at random, a few share their unit even if units are pairs.
    count = max(300, 8 * math.isqrt(len(pool.labels)))
    rows = np.arange(len(pool.labels))
    if count < len(rows):
        rows = np.random.default_rng(0).choice(len(rows), count, replace=False, shuffle=False)
    with np.errstate(all="ignore"):
        sign = copies(pool, rows) or nested_column(pool, rows) or alike_neighbours(pool)
        return None if sign is None or outweighed(sign, pool) else sign.sentence
