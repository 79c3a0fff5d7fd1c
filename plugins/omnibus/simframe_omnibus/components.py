"""The statistics that are combined, their weights, and the components under which they are reported."""

import math
from collections.abc import Callable, Mapping

import attrs
import numpy as np

from simframe.plugin import Floats
from simframe_omnibus.features import N_WAVES

_SHARPNESS = 0.4
_MOST_SOFTENED = 2000
_WAVES = [f"wave {order}" for order in range(1, N_WAVES + 1)]


def mean(families: list[Floats]) -> Floats:
    """For a difference that is spread over many features."""
    return np.sum([squares.sum(axis=0, dtype=float) for squares in families], axis=0) / sum(map(len, families))


def peak(families: list[Floats]) -> Floats:
    """For a difference in one feature or a few: a soft maximum, or of very many features the plain one, for speed."""
    if sum(map(len, families)) > _MOST_SOFTENED:
        return np.max([squares.max(axis=0) for squares in families], axis=0)
    squares = np.concatenate(families)
    top = squares.max(axis=0)
    squares -= top
    squares *= _SHARPNESS
    return top + np.log(np.exp(squares, out=squares).sum(axis=0, dtype=float)) / _SHARPNESS


def early_peak(families: list[Floats]) -> Floats:
    """A soft maximum in which the j-th feature has the weight 1 / j. Those beyond the first few hundred add little."""
    squares = families[0][:300]
    return peak([squares - np.log(np.arange(1, len(squares) + 1, dtype=np.float32))[:, None, None] / _SHARPNESS])


def column_peak(families: list[Floats]) -> Floats:
    """A soft maximum over the columns, each of which has one feature in every family."""
    return peak([sum(families[1:], families[0])])


@attrs.frozen
class Term:
    weights: tuple[float, float, float]
    """For tables of 2, 8 and 64 columns."""
    gather: Callable[[list[Floats]], Floats]
    """From F x m x B arrays to m x B scores."""
    sources: tuple[str, ...]
    """Families of features, graphs or kernels. The term applies if there is any of them."""

    def score(self, measured: Mapping[str, Floats]) -> Floats:
        return self.gather([measured[source] for source in self.sources if source in measured])


def _term(weight: float | tuple[float, float, float], gather: Callable[[list[Floats]], Floats], *sources: str) -> Term:
    return Term(weight if isinstance(weight, tuple) else (weight,) * 3, gather, sources)


def weight_of(component: str, term: Term, n_columns: int, fewest_rows: int, n_scarce_levels: int) -> float:
    """Weights trade power between kinds of difference. They know nothing of the labelling, so the level stays exact."""
    weight = math.exp(np.interp(math.log(max(1, n_columns)), np.log([2, 8, 64]), np.log(term.weights)))
    if term.sources == ("rarity",) and n_scarce_levels:  # one such level is suspicious, a long tail of them is not
        weight += _FOR_SCARCE_LEVEL / n_scarce_levels
    smallness = float(np.interp(math.log(fewest_rows), np.log([20, 100]), [1, 0]))
    return weight * _FOR_SMALL_SAMPLE[component] ** smallness


_FOR_SCARCE_LEVEL = 110
_FOR_SMALL_SAMPLE = {
    "location": 1.3,
    "spread": 4.0,
    "shape": 1.0,
    "dependence": 0.8,
    "local structure": 0.7,
    "single columns": 0.8,
}
"""A few rows can show their centre and spread, and little else."""

# The weights were fitted to simulated differences and to changes made in real tables, and then rounded.
COMPONENTS = {
    "location": [
        _term(22, mean, "wide kernel"),
        _term((60, 80, 155), mean, "level", "category"),
        _term(10, mean, "block mean"),
        _term(2, peak, "block mean"),
        _term(3, mean, "wave 1"),
        _term(2.5, mean, "residual"),
        _term(1, peak, "axis", "residual"),
        _term(16, mean, "cluster offset"),
    ],
    "spread": [
        _term(2.5, mean, "remoteness"),
        _term(7.5, mean, "radius"),
        _term(2.5, mean, "spread"),
        _term(2, peak, "outliers"),
        _term(8, mean, "inner spread"),
        _term(4, peak, "inner spread"),
        _term((4, 4, 6), mean, "raw radius"),
        _term(2.5, mean, "whitened radius"),
        _term(1.5, mean, "residual radius"),
    ],
    "shape": [
        _term(2.5, mean, "middle kernel"),
        _term(4, mean, "tail"),
        _term(3, mean, "skew"),
        _term(1, mean, "kurtosis"),
        _term((8, 1.5, 1.5), mean, *_WAVES),
    ],
    "dependence": [
        _term((6, 7, 11), mean, "product"),
        _term(2.5, early_peak, "product"),
        _term(0.7, peak, "product"),
        _term(5, mean, "inner product"),
        _term(4, peak, "inner product"),
        _term(0.7, peak, "main axis spread"),
        _term(1.2, peak, "axis spread", "residual spread"),
        _term(0.7, peak, "bent product"),
        _term((4, 1, 1), mean, "wave product"),
        _term(0.7, peak, "wave product"),
        _term(16, peak, "subgroup"),
    ],
    "local structure": [
        _term((90, 5, 5), mean, "narrow kernel"),
        _term((0.5, 4, 4), mean, "close pairs"),
        _term(2.5, mean, "near graph"),
        _term((12, 5, 5), mean, "wide graph"),
        _term((6, 2.5, 3.5), mean, "sparseness"),
        _term(2, peak, "offset", "offset spread", "offset product"),
        _term(1.5, mean, "offset radius"),
        _term(16, mean, "cluster centre"),
        _term(10, mean, "cluster covariance"),
        _term(2.5, peak, "cluster offset", "cluster offset spread", "cluster offset product"),
        _term(8, mean, "cluster offset radius"),
    ],
    "single columns": [
        _term((4, 5, 8), peak, "level"),
        _term(3.5, peak, "category"),
        _term(1.8, peak, "spread"),
        _term(1, column_peak, *_WAVES[:4]),
        _term(0.8, column_peak, *_WAVES),
        _term(1, peak, "tail", "far tail"),
        _term(1.3, peak, "ties"),
        _term(6, peak, "rarity"),
    ],
}
