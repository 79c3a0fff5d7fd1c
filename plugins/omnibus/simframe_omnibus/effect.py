"""An effect size: the share of the variation in sample membership that a row's values can be shown to explain.

Each estimate here sets one sample against the rest as if the two were equally large, is corrected for chance, and
counts only if it stands out from its own noise. The effect size is the largest of them.
"""

import math
from collections.abc import Iterator

import numpy as np

from simframe.plugin import Floats, Integers
from simframe_omnibus.allocation import Allocation
from simframe_omnibus.axes import gram
from simframe_omnibus.evidence import Evidence
from simframe_omnibus.feature_sums import Stored

_STANDS_OUT = 2.3
"""In standard errors."""
_READINGS = ((0.01, "tiny"), (0.06, "small"), (0.14, "medium"), (math.inf, "large"))
"""Two normal samples 0.2, 0.5 and 0.8 standard deviations apart have these effect sizes."""


def effect_size(evidence: Evidence) -> float:
    allocation, families, labels = evidence.allocation, evidence.features.families, evidence.labels
    squares = {name: z[..., 0].astype(float) for name, z in evidence.features.squared_z(labels[:, None]).items()}
    bar = math.sqrt(_STANDS_OUT**2 + 2 * math.log(len(allocation.samples)))
    of_rows = evidence.blocks is None
    estimates = [
        0.0,
        *(_of_best_features(allocation, families, squares, labels) if of_rows else _of_blocks(evidence, squares)),
    ]
    for name in ("level", "category", "axis"):
        if name in families:
            estimates += _of_family(evidence, families[name], squares[name], bar)
    for graph in evidence.graphs.values():
        scores = graph.scores(labels[:, None])[:, 0]
        estimates += (scores[scores > (bar + 0.3) * math.sqrt(2)] / graph.full_score).tolist()
    return min(1.0, float(max(estimates)))


def reading(effect: float) -> str:
    scale = "(0 is alike, 1 is no overlap)"
    if effect == 0:
        return f"too small to measure with these rows {scale}"
    return f"{next(word for limit, word in _READINGS if effect < limit)} {scale}"


def _of_best_features(
    allocation: Allocation, families: dict[str, list[Stored]], squares: dict[str, Floats], labels: Integers
) -> Iterator[float]:
    """For each family, the variance of its best feature that lies between the sample and the rest."""
    for name, square in squares.items():
        number, sample = map(int, np.unravel_index(square.argmax(), square.shape))
        bar = 2 * math.log(square.size * len(squares)) + _STANDS_OUT**2 - 1
        if square[number, sample] <= bar:
            continue
        values = [feature for stored in families[name] for feature in stored.values][number].astype(float)
        own, rest = values[labels == sample], values[labels != sample]
        gap = (square[number, sample] - 1) * (values @ values) / allocation.freedom / allocation.variances[sample]
        # A few rows can stand out by chance in a skewed feature, so the gap must also be large for their own spread.
        if gap > bar * (own.var() / len(own) + rest.var() / len(rest) + gap / min(len(own), len(rest)) ** 2):
            inner = values.var() * (1 / _kept(families[name])[number] - 1)  # within bundles
            noise, pooled = own.var() + rest.var(), (len(own) * own.var() + len(rest) * rest.var()) / len(values)
            yield gap / (gap + 2 * (noise + inner * (noise / pooled if pooled else 2)))


def _of_blocks(evidence: Evidence, squares: dict[str, Floats]) -> Iterator[float]:
    """The best feature of each family, less what the best of so many gets by chance, on the scale of single rows."""
    from scipy.special import betainccinv

    freedom = evidence.allocation.freedom
    shares = (np.bincount(evidence.labels) / len(evidence.labels))[evidence.allocation.samples]
    for name, square in squares.items():
        chance = freedom * min(0.99, betainccinv(0.5, max(0.5, (freedom - 1) / 2), 0.1 / (square.size * len(squares))))
        kept = _kept(evidence.features.families[name])[:, None]
        between = np.clip((square - chance) / (freedom - chance), 0, 1) * kept
        yield float((between / (between + 4 * shares * (1 - shares) * (1 - between))).max())


def _of_family(evidence: Evidence, family: list[Stored], squares: Floats, bar: float) -> list[float]:
    """From the squared distance between the means, over all of a family's features."""
    block = np.concatenate([stored.values for stored in family], dtype=np.float32)
    if (size := len(evidence.bundles)) > 1:  # bundles overstate the samples' part in the correlations
        for own in np.split(block, np.cumsum(np.bincount(evidence.labels))[:-1], axis=1):
            own -= own.mean(axis=1, keepdims=True) * (1 - size**-0.5)
    count, redundancy = len(block), _redundancy(block)
    spread = 2 * redundancy / (9 * count)  # the cube root of a mean of chi-squares is nearly normal
    clear = np.cbrt(squares.mean(axis=0)) > 1 - spread + bar * math.sqrt(spread)
    distances = (_kept(family) @ (squares - 1) / redundancy / evidence.allocation.variances)[clear]
    return (distances / (distances + 4)).tolist()


def _redundancy(block: Floats) -> float:
    """How many of the F x U features say what one of them says: a feature's summed squared correlations."""
    count, n_items = block.shape
    lengths = np.sqrt(np.einsum("ij,ij->i", block, block, dtype=float))[:, None]
    block /= np.where(lengths > 0, lengths, np.inf)
    products = gram(block.T if count > n_items else block)
    return max(1.0, float(np.vdot(products, products)) / count - (count - 1) / n_items)


def _kept(family: list[Stored]) -> Floats:
    return np.concatenate([stored.kept for stored in family])
