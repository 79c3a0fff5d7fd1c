"""Label-free features: numbers for each row, whose mean differs between samples that differ in some way.

Each function yields jobs: a family's name, and a function that makes a few of its features as an F x N array.
"""

import math
from collections.abc import Callable, Iterator
from functools import partial
from itertools import combinations, product, starmap
from typing import Any

import numpy as np

from simframe.plugin import Floats, Integers
from simframe_omnibus.axes import Axes, gram, principal_axes
from simframe_omnibus.columns import Columns
from simframe_omnibus.grid import snapped
from simframe_omnibus.neighbourhoods import Neighbourhoods
from simframe_omnibus.scores import in_parts, normal_scores, standardised

Jobs = Iterator[tuple[str, Callable[[], Floats]]]
N_WAVES = 8
_TAIL = 1.3
"""The normal score at which a tail begins."""
_MOST_COLUMNS_WITH_TAILS = 5000
"""Among more, the few rows of one tail cannot stand out, and skew and spread see what all tails share."""
_RARE = 0.04
_HANDFUL = 12
_MOST_WAVE_PRODUCTS = 600
_FEWEST_IN_SUBGROUP = 20
_MOST_SUBGROUP_COLUMNS = 16
_MOST_PAIRED_VARIABLES = 1500
_MOST_PAIRED_LEVELS = 12
_MOST_OFFSETS = 64
_MOST_CLUSTER_FEATURES = 600


def of_columns(columns: Columns, levels: list[Integers], n_waves: int) -> Jobs:
    normal = columns.normal
    yield from each("level", normal)
    yield from each("spread", normal, np.square)
    yield from each("skew", normal, _skew)
    yield from each("kurtosis", normal, _kurtosis)
    far = _tail_starts(normal.shape[1])[1:]
    for sign in (1, -1) if len(normal) <= _MOST_COLUMNS_WITH_TAILS else ():
        yield from each("tail", normal, partial(_beyond, _TAIL, sign))
        if far:
            yield from each("far tail", normal, partial(_beyond, far[len(far) // 3], sign))
    for order in range(1, n_waves + 1):
        yield from each(f"wave {order}", columns.shares, partial(_wave, order))
    yield from each("ties", columns.ties[columns.ties.max(axis=1) > columns.ties.min(axis=1)], np.log)
    for codes, marks in zip(columns.categories, levels, strict=True):
        yield from each("category", marks)
        if np.count_nonzero(codes == codes.max()) < _RARE * len(codes):
            yield from each("rarity", codes[None], _rarity)
    if len(normal):
        yield from _radius("radius", normal)
        yield from each("raw radius", np.einsum("ij,ij->j", columns.linear, columns.linear, dtype=float)[None])


def count_scarce_levels(codes: Integers) -> int:
    """Those with so few rows that even all of them in one sample is only modest evidence."""
    return int(np.count_nonzero(np.bincount(codes) < min(_HANDFUL, _RARE * len(codes))))


def of_wave_pairs(shares: Floats) -> Jobs:
    """Products of waves in two columns' ranks: the fewer the columns, the shorter the waves."""
    pairs = np.array(np.triu_indices(min(len(shares), _MOST_WAVE_PRODUCTS // 10), 1))
    most = min(5, math.isqrt(_MOST_WAVE_PRODUCTS // max(1, pairs.shape[1])))
    waves = [_wave(order, shares) for order in range(1, most + 1)] if most > 1 else []
    for first, second in product(range(len(waves)), repeat=2):
        if first or second:
            yield from _products("wave product", waves[first], waves[second], pairs)


def of_subgroups(columns: Columns, most: int) -> Jobs:
    """Each column's residuals among the rows that two others pick out, by a half of their values or a common level.

    Each two columns also set the rows in which they agree against the rest. Of too many, the largest groups are taken.
    """
    if not 2 < len(columns.normal) + len(columns.categories) <= _MOST_SUBGROUP_COLUMNS:
        return
    splits = [np.stack([scores < 0, scores > 0]) for scores in columns.normal]
    splits += [codes == np.arange(min(3, codes.max() + 1))[:, None] for codes in columns.categories]
    outcomes = [*columns.normal[:, None], *(marks[:-1] for marks in splits[len(columns.normal) :])]
    owners = np.repeat(range(len(splits)), list(map(len, outcomes)))
    values = np.clip(principal_axes(standardised(np.concatenate(outcomes, dtype=float))).residuals(), -3, 3)
    values = snapped(values, 3, 2**10)

    def within(signs: Integers, others: Integers) -> Floats:
        own = values[others] * signs
        means = own.sum(axis=1, keepdims=True, dtype=float) / np.count_nonzero(signs)
        return own - means.astype(np.float32) * np.abs(signs)

    groups = []
    for first, second in combinations(range(len(splits)), 2):
        cells = (splits[first][:, None] & splits[second]).reshape(-1, values.shape[1]).view(np.int8)
        agree = np.where(splits[first][0] == splits[second][0], np.int8(1), np.int8(-1))
        others = (owners != first) & (owners != second)
        groups += [(signs, others) for signs in (*cells, agree) if np.count_nonzero(signs) >= _FEWEST_IN_SUBGROUP]
    groups = sorted(groups, key=lambda group: -np.count_nonzero(group[0]))[: most // len(values)]
    for part in in_parts(len(groups), values.size):
        yield "subgroup", partial(lambda some: np.concatenate(list(starmap(within, some))), groups[part])


def of_pairs(normal: Floats, levels: list[Integers], most: int) -> Jobs:
    """Products of two columns. Of too many pairs, those most correlated in the pooled rows are taken."""
    n_graded, marks = len(normal), [marks[:_MOST_PAIRED_LEVELS] for marks in levels]
    variables = np.concatenate([normal[:_MOST_PAIRED_VARIABLES], *marks], dtype=np.float32)[:_MOST_PAIRED_VARIABLES]
    owners = np.repeat(np.arange(n_graded + len(marks)), [1] * n_graded + list(map(len, marks)))
    for part in in_parts(*variables.shape):
        variables[part] = standardised(variables[part].astype(float))
    pairs = np.array(np.triu_indices(len(variables), 1))
    pairs = pairs[:, owners[pairs[0]] != owners[pairs[1]]]
    links = -np.abs(gram(np.rint(variables * 64), np.float32)[tuple(pairs)])
    strong = np.flatnonzero(links <= np.partition(links, most)[most]) if len(links) > most else np.arange(len(links))
    pairs = pairs[:, strong[np.argsort(links[strong], kind="stable")[:most]]]
    yield from _products("product", variables, variables, pairs)
    if 4 * pairs.shape[1] <= most // 2:
        sizes = standardised(np.abs(normal, dtype=float)).astype(np.float32)
        both_ways = np.hstack([pairs, pairs[::-1]])
        yield from _products("bent product", sizes, variables, both_ways[:, both_ways[0] < n_graded])
        yield from _products("bent product", sizes, sizes, pairs[:, pairs[1] < n_graded])


def of_axes(axes: Axes) -> Jobs:
    if len(axes.components) < 2:
        return
    yield from _radius("whitened radius", axes.components)
    scores = normal_scores(axes.components[: None if axes.reliable else 2])
    yield from each("main axis spread", scores[:2], np.square)
    residuals = normal_scores(axes.residuals())
    yield from each("residual", residuals)
    yield from _radius("residual radius", residuals)
    if axes.reliable:
        yield from each("residual spread", residuals, np.square)
        yield from each("axis", scores)
        yield from each("axis spread", scores, np.square)


def of_neighbourhoods(near: Neighbourhoods, remoteness: Floats) -> Jobs:
    outlying = normal_scores(remoteness[None])
    sparseness = normal_scores(np.stack([near.lengths[:, :count].mean(axis=1) for count in (2, 12)]))
    yield from each("remoteness", outlying)
    yield from each("sparseness", sparseness)
    for start in _tail_starts(len(remoteness)):
        yield from each("outliers", np.vstack([outlying, sparseness[1:]]), partial(_beyond, start, 1))


def of_values(columns: Columns) -> Jobs:
    """A block's mean is nearly normal whatever its rows are, so the values themselves beat their ranks."""
    return each("block mean", columns.linear)


def of_inner_offsets(offsets: Floats, rows: Integers, n_rows: int, most_pairs: int) -> Jobs:
    """Spread and dependence within blocks, which the spread between them would drown. Other rows count as usual."""

    def placed(make: Callable[[], Floats]) -> Floats:
        values = make()
        return _placed(rows, n_rows, values - values.mean(axis=1, keepdims=True))

    pairs = np.array(np.triu_indices(min(len(offsets), math.isqrt(2 * most_pairs)), 1))
    for name, make in (
        *each("inner spread", offsets, np.square),
        *_products("inner product", offsets, offsets, pairs),
    ):
        yield name, partial(placed, make)


def of_offsets(near: Neighbourhoods, points: Integers, most_pairs: int) -> Jobs:
    """Where each row lies among the rows around it: this pools the shape of clusters and curves, wherever they are."""
    if points.shape[1] <= _MOST_OFFSETS:
        yield from _moments("offset", principal_axes(near.offsets(points)), most_pairs)


def of_clusters(clusters: list[Integers], points: Integers, most_pairs: int) -> Jobs:
    """The centre and covariance of each cluster, and both pooled over the clusters."""
    if not clusters:
        return
    offsets = np.zeros(points.shape[::-1])
    for rows in clusters:
        offsets[:, rows] = (points[rows] - points[rows].mean(axis=0)).T
    yield from _moments("cluster offset", principal_axes(offsets), most_pairs)
    most = _MOST_CLUSTER_FEATURES // len(clusters)
    for rows in clusters:
        place = partial(_placed, rows, len(points))
        scores = principal_axes(offsets[:, rows]).components[:most]
        if len(scores):
            yield "cluster centre", partial(place, scores)
        if 0 < len(scores) * (len(scores) + 1) <= min(2 * most, 2 * len(rows)):
            first, second = np.triu_indices(len(scores))
            products = np.clip(scores[first] * scores[second], -8, 8)
            yield "cluster covariance", partial(place, products - products.mean(axis=1, keepdims=True))


def _moments(name: str, axes: Axes, most_pairs: int) -> Jobs:
    if not axes.reliable or not len(axes.components):
        return
    yield from _radius(f"{name} radius", axes.components)
    scores = normal_scores(axes.residuals())
    yield from each(name, scores)
    yield from each(f"{name} spread", scores, np.square)
    if len(scores) * (len(scores) - 1) <= 2 * most_pairs:
        yield from _products(f"{name} product", scores, scores, np.array(np.triu_indices(len(scores), 1)))


def _placed(rows: Integers, n_rows: int, values: Floats) -> Floats:
    features = np.zeros((len(values), n_rows), np.float32)
    features[:, rows] = values
    return features


def each(name: str, variables: Floats | Integers, transform: Callable[[Any], Floats] = np.asarray) -> Jobs:
    n_variables, n_rows = variables.shape
    parts = in_parts(n_variables, n_rows, cells=2**19)  # on smaller ones, threads mostly wait for each other
    return ((name, partial(transform, variables[part])) for part in parts)


def _products(name: str, left: Floats, right: Floats, pairs: Integers) -> Jobs:
    def multiply(first: Integers, second: Integers) -> Floats:
        products = left[first]
        products *= right[second]
        return np.clip(products, -8, 8, out=products)

    return ((name, partial(multiply, *pairs[:, part])) for part in in_parts(pairs.shape[1], left.shape[1]))


def _radius(name: str, variables: Floats) -> Jobs:
    return each(name, np.einsum("ij,ij->j", variables, variables, dtype=float)[None], normal_scores)


def _tail_starts(n_rows: int) -> list[float]:
    """Normal scores: the usual start and, with many rows, those of ever larger handfuls of the most extreme."""
    from scipy.special import ndtri

    return [_TAIL] + [-float(ndtri(count / n_rows)) for count in (12, 120, 1200) if count < n_rows / 20]


def _beyond(start: float, sign: int, scores: Floats) -> Floats:
    return np.maximum(sign * scores - start, 0)


def _skew(scores: Floats) -> Floats:
    """Like a cubic that is uncorrelated with the level, but a few extreme rows cannot rule it."""
    return np.sin(1.2 * scores) - 1.2 * math.exp(-0.72) * scores


def _kurtosis(scores: Floats) -> Floats:
    """Likewise a quartic that is uncorrelated with the spread."""
    return np.cos(1.6 * scores) + 1.28 * math.exp(-1.28) * scores**2


def _wave(order: int, shares: Floats) -> Floats:
    return np.cos(np.float32(np.pi * order) * shares)


def _rarity(codes: Integers) -> Floats:
    return 1 / np.sqrt(np.bincount(codes[0]))[codes]
