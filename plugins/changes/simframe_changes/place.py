"""Where exactly is a change, and how sure is that?

The features are projected on the direction in which the two sides differ. That gives one series, the contrast, whose
running sum is a log-likelihood of the place.
"""

import attrs
import numpy as np
from scipy.optimize import nnls

from simframe.plugin import Floats, Integers
from simframe_changes.cells import MOST_CELLS, Cells, correlation_time, is_varying
from simframe_changes.series import even_edges

_DROP = 4.5
"""The log-likelihood's fall at the ends of the range. For a known contrast, 3.7 gives 95% (Siegmund 1988)."""
_ROUNDS = 3
_SHARP_CELLS = 24
_STEPS_AROUND = 200
_DEGREES_OF_FREEDOM = 5
_TINY = 1e-12


@attrs.frozen
class Place:
    """The first step after a change, and the earliest and latest that it could well be."""

    step: int
    earliest: int
    latest: int
    n_cells: int = 0
    correlation_time: float = 1.0
    """Of the contrast about the two sides' means, in cells."""
    may_be_gradual: bool = False


@attrs.frozen(eq=False)
class _Whitened:
    family: int
    varies: np.ndarray
    matrix: Floats
    values: Floats


def locate(cells: Cells, low: int, cut: int, high: int) -> Place:
    """Refine a change that is near the cell `cut`, and is the only one between the cells `low` and `high`."""
    families = _whitened(cells, low, high)
    edges = cells.edges[low : high + 1]
    cut -= low
    if not families or min(cut, high - low - cut) < 2:
        return Place(int(edges[cut]), int(edges[max(1, cut - 1)]), int(edges[min(cut + 1, len(edges) - 2)]))
    for _ in range(_ROUNDS):
        fitted_at = cut
        each = np.column_stack([_left_out_contrast(family.values, cut) for family in families])
        weights = _weights(each, cut)
        contrast = each @ weights
        likelihood = _log_likelihood(contrast, cut)
        cut = 1 + int(likelihood.argmax())
        if cut == fitted_at or min(cut, len(contrast) - cut) < 2:
            break
    place = _place(likelihood, edges)
    is_sharp = np.count_nonzero((edges >= place.earliest) & (edges <= place.latest)) <= _SHARP_CELLS
    if is_sharp and edges[-1] - edges[0] > len(contrast):
        directions = [
            weight * _difference(one.values, fitted_at) for one, weight in zip(families, weights, strict=True)
        ]
        place = _zoom(cells, families, directions, place, edges)
    residuals = _about_the_sides(contrast, cut)
    return attrs.evolve(
        place,
        n_cells=len(contrast),
        correlation_time=correlation_time(residuals),
        may_be_gradual=_line_fits_as_well(contrast, residuals),
    )


def _whitened(cells: Cells, low: int, high: int) -> list[_Whitened]:
    families = []
    for number, family in enumerate(cells.families):
        part = attrs.evolve(family, means=family.means[low:high])
        varies = is_varying(part)
        if varies.any():
            means = part.means[:, varies]
            matrix = cells.whitening(means - means.mean(axis=0), part.variances[varies])
            families.append(_Whitened(number, varies, matrix, means @ matrix))
    return families


def _difference(values: Floats, cut: int) -> Floats:
    return values[cut:].mean(axis=0) - values[:cut].mean(axis=0)


def _left_out_contrast(values: Floats, cut: int) -> Floats:
    """How much nearer each cell is to the later side's mean than to the earlier's, leaving it out of its own."""
    distances = []
    for side in (slice(None, cut), slice(cut, None)):
        count = len(values[side])
        squared = np.sum((values - values[side].mean(axis=0)) ** 2, axis=1)
        squared[side] *= (count / (count - 1)) ** 2
        distances.append(squared)
    return (distances[0] - distances[1]) / 2


def _weights(contrasts: Floats, cut: int) -> Floats:
    """The mix of the families' contrasts that tells the sides apart best."""
    is_after = np.arange(len(contrasts)) >= cut
    weights = nnls(contrasts - contrasts.mean(axis=0), is_after - is_after.mean())[0]
    return weights if weights.any() else np.ones(len(weights))


def _about_the_sides(values: Floats, cut: int) -> Floats:
    return np.concatenate([side - side.mean() for side in np.split(values, [cut])])


def _log_likelihood(contrast: Floats, cut: int) -> Floats:
    """For a cut before each value but the first. Where one side is much the steadier, a density ratio does better."""
    values = max(contrast, _density_ratio(contrast, cut), key=lambda one: _separation(one, cut))
    before, after = np.split(values, [cut])
    gap = after.mean() - before.mean()
    noise = max(before.var(), after.var(), _TINY) * correlation_time(_about_the_sides(values, cut))
    return np.cumsum((before.mean() + after.mean()) / 2 - values)[:-1] * gap / noise


def _separation(values: Floats, cut: int) -> float:
    before, after = np.split(values, [cut])
    return float((after.mean() - before.mean()) / np.sqrt(before.var() + after.var() + _TINY))


def _density_ratio(values: Floats, cut: int) -> Floats:
    """The log ratio of two Student densities, each fitted to one side."""
    densities = []
    for side in np.split(values, [cut]):
        variance = side.var() + values.var() / len(side) + _TINY
        squared = (values - side.mean()) ** 2 / (_DEGREES_OF_FREEDOM * variance)
        densities.append(-(np.log(variance) + (_DEGREES_OF_FREEDOM + 1) * np.log1p(squared)) / 2)
    return densities[1] - densities[0]


def _place(likelihood: Floats, edges: Integers) -> Place:
    """The range takes in the cells at both its ends, for a change may lie inside one."""
    likely = 1 + np.flatnonzero(likelihood >= likelihood.max() - _DROP)
    return Place(int(edges[1 + likelihood.argmax()]), int(edges[likely[0] - 1]) + 1, int(edges[likely[-1] + 1]) - 1)


def _zoom(cells: Cells, families: list[_Whitened], directions: list[Floats], place: Place, edges: Integers) -> Place:
    """Follow the same contrast in ever shorter cells around the place."""
    start, stop = int(edges[0]), int(edges[-1])
    while stop - start > len(edges) - 1:
        margin = max(_STEPS_AROUND, place.latest - place.earliest)
        closer = (max(start, place.earliest - margin), min(stop, place.latest + margin))
        edges = even_edges(*closer, MOST_CELLS)
        finer = cells.stretch.families(edges)
        contrast = np.zeros(len(edges) - 1)
        for family, direction in zip(families, directions, strict=True):
            contrast += finer[family.family].means[:, family.varies] @ (family.matrix @ direction)
        for _ in range(2):
            cut = int(np.clip(np.searchsorted(edges, place.step), 1, len(contrast) - 1))
            place = _place(_log_likelihood(contrast, cut), edges)
        if closer == (start, stop):
            break
        start, stop = closer
    return place


def _line_fits_as_well(contrast: Floats, residuals: Floats) -> bool:
    line = np.arange(len(contrast)) - (len(contrast) - 1) / 2
    about_line = np.sum((contrast - contrast.mean()) ** 2) - (line @ contrast) ** 2 / (line @ line)
    return bool(about_line < residuals @ residuals)
