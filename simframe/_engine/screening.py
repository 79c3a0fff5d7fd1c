"""Scoring permutations in single precision, with a bound on the error."""

import attrs
import numpy as np

from simframe._engine.labellings import Labellings
from simframe._engine.statistic import Statistic
from simframe._engine.tiled_weights import TiledWeights
from simframe._runner import current_runner, working_bytes
from simframe._types import Floats

_FEWEST_ROWS = 2000
_FEWEST_LABELLINGS = 400


def worth_screening(statistic: Statistic, labellings: Labellings) -> bool:
    """It needs a plain count of two-sample scores, enough products to pay, and room to keep W for the recheck."""
    weights = statistic.measure
    return (
        isinstance(weights, TiledWeights)
        and statistic.conclude is None
        and len(labellings.sizes) == 2
        and labellings._is_partition
        and len(labellings) >= _FEWEST_LABELLINGS
        and weights.n_rows >= _FEWEST_ROWS
        and 4 * weights.n_rows * (weights.n_rows + len(labellings)) <= working_bytes()
        and current_runner().backend is None
    )


def rough_scores(statistic: Statistic, labellings: Labellings) -> tuple[Floats, Floats]:
    """(B, J) scores and how far each may be off."""
    assert isinstance(statistic.measure, TiledWeights)
    sums, bounds = statistic.measure.rough_block_sums(labellings)
    # Row sums are exact, so an error within one sample is also within the other, and opposite between them.
    error = bounds[:, None, None] * np.array([[1, -1], [-1, 1]])
    with np.errstate(all="ignore"):
        low, values, high = (
            np.array(statistic.score(attrs.evolve(sums, totals=sums.totals + sign * error)), float).reshape(
                len(error), -1
            )
            for sign in (-1, 0, 1)
        )
        return values, np.maximum(np.abs(low - values), np.abs(high - values))
