"""Which columns changed at a cut, and how?

Each side is cut into a few runs of steps, and each feature's means in them are compared by Welch's test. A finding is
listed if it holds after Bonferroni's correction.
"""

from collections.abc import Iterator, Mapping
from itertools import pairwise

import attrs
import numpy as np
from scipy.special import stdtr

from simframe.plugin import Floats, Integers, format_number
from simframe_changes.cells import lag_correlations
from simframe_changes.features import Feature, Stretch
from simframe_changes.records import Finding
from simframe_changes.series import Column, Series, even_edges, run_means

_RUNS = 48
_ERROR_RATE = 0.02
_WORTH_NAMING = 0.01
"""If nothing holds after the correction, the clearest finding is named where its own p-value is below this."""
_MOST_PAIRED = 300
_MOST_PAIRS_NAMED = 10
_MOST_ROWS_RANKED = 40_000


@attrs.frozen(eq=False)
class _Evidence:
    pvalue: float
    size: float
    """Welch's statistic, without its sign."""
    features: tuple[Feature, ...]
    correlations: tuple[float, float] = (0.0, 0.0)


def _welch(before: Floats, after: Floats) -> tuple[Floats, Floats]:
    """P-values and sizes for each column of two tables of runs, allowing for correlation from run to run."""
    sides = (before, after)
    residuals = np.vstack([side - side.mean(axis=0) for side in sides])
    correlations = np.clip(lag_correlations(residuals) - 1 / np.sqrt(len(residuals)), 0, 0.8)
    pooled = residuals.var(axis=0) + 1e-12
    # A short side borrows from the pooled variance, or two runs that happen to agree would prove anything.
    noises = [(len(side) * side.var(axis=0) + 2 * pooled) / ((len(side) + 1) * len(side)) for side in sides]
    noise = noises[0] + noises[1]
    freedom = noise**2 / (noises[0] ** 2 / (len(before) + 1) + noises[1] ** 2 / (len(after) + 1))
    sizes = np.abs(after.mean(axis=0) - before.mean(axis=0)) / np.sqrt(noise * (1 + correlations) / (1 - correlations))
    return 2 * stdtr(freedom, -sizes), sizes


def _feature_means(stretch: Stretch, edges: Integers) -> Floats:
    sums = np.zeros((len(edges) - 1, len(stretch.features)))
    for first, bounds, values in stretch.batches(edges):
        sums[first : first + len(bounds) - 1] += np.add.reduceat(values, bounds[:-1], axis=1).T
    return sums / np.diff(stretch.series.first_rows[edges])[:, None]


def _single_evidence(whole: Stretch, sides: list[Integers]) -> Iterator[_Evidence]:
    pvalues, sizes = _welch(*(_feature_means(whole, edges) for edges in sides))
    level_pvalue = 1.0
    for feature, pvalue, size in zip(whole.features, pvalues, sizes, strict=True):
        column = whole.series.columns[feature.column]
        if feature.aspect == "level":
            level_pvalue = pvalue
        if feature.aspect == "spread" and level_pvalue < _WORTH_NAMING:  # a shift moves the ranks' spread too
            yield _Evidence(*_spread_about_own_centre(whole.series, column, sides), (feature,))
        else:
            yield _Evidence(pvalue, size, (feature,))


def _spread_about_own_centre(series: Series, column: Column, sides: list[Integers]) -> tuple[float, float]:
    each = []
    for edges in sides:
        first_rows = series.first_rows[edges]
        values = column.values[first_rows[0] : first_rows[-1]]
        each.append((np.abs(values - _median(values)), first_rows - first_rows[0]))
    pooled = np.concatenate([_thinned(deviations) for deviations, _ in each])
    cap = np.quantile(pooled, 0.98) if len(pooled) else 0
    if not cap:
        return 1.0, 0.0
    means = [run_means(np.minimum(deviations / cap, 1), bounds) for deviations, bounds in each]
    means = [side[~np.isnan(side), None] for side in means]
    if not all(map(len, means)):
        return 1.0, 0.0
    pvalues, sizes = _welch(*means)
    return pvalues[0], sizes[0]


def _run_correlations(side: Stretch, edges: Integers, features: list[Feature]) -> Floats:
    """Runs by features by features: the correlations of the side's own ranks, which no shift or scaling moves."""
    own = {feature.column: feature for feature in side.features if feature.aspect == "level"}
    features = [own.get(feature.column, feature) for feature in features]
    grams = np.zeros((len(edges) - 1, len(features), len(features)))
    first_rows = side.series.first_rows[edges]
    sizes = np.diff(first_rows)
    means = np.zeros((len(sizes), len(features)))
    for run, (low, high) in enumerate(pairwise(first_rows)):
        values = np.array([one.of_code[side.series.columns[one.column].codes[low:high]] for one in features], float)
        grams[run] = values @ values.T / (high - low)
        means[run] = values.mean(axis=1)
    centre = sizes @ means / sizes.sum()
    crossed = means[:, :, None] * centre
    grams += np.outer(centre, centre) - crossed - crossed.transpose(0, 2, 1)
    variances = np.average(np.diagonal(grams, axis1=1, axis2=2), axis=0, weights=sizes)
    scales = np.sqrt(np.where(variances > 1e-9, variances, np.nan))
    return grams / np.outer(scales, scales)


def _pair_evidence(whole: Stretch, sides: list[Integers]) -> tuple[list[_Evidence], int]:
    """The clearest pairs of columns, and the number of pairs that were tried."""
    features = [whole.features[place] for place in whole.paired[:_MOST_PAIRED]]
    columns = np.array([feature.column for feature in features])
    left, right = np.nonzero(columns[:, None] < columns)
    if not len(left):
        return [], 0
    stretches = [Stretch(whole.series, int(edges[0]), int(edges[-1])) for edges in sides]
    before, after = (
        _run_correlations(stretch, edges, features)[:, left, right]
        for stretch, edges in zip(stretches, sides, strict=True)
    )
    defined = np.flatnonzero(~np.isnan(before[0] + after[0]))
    pvalues, sizes = _welch(before[:, defined], after[:, defined])
    evidence = []
    for place in np.argsort(pvalues)[:_MOST_PAIRS_NAMED]:
        pair = defined[place]
        correlations = (float(before[:, pair].mean()), float(after[:, pair].mean()))
        evidence.append(
            _Evidence(pvalues[place], sizes[place], (features[left[pair]], features[right[pair]]), correlations)
        )
    return evidence, len(defined)


def findings_at(series: Series, originals: Mapping[str, Column], start: int, cut: int, stop: int) -> list[Finding]:
    """What differs between the steps before and after the cut. `originals` are the columns with their patterns."""
    whole = Stretch(series, start, stop)
    if not whole.features:
        return []
    sides = [even_edges(start, cut, _RUNS), even_edges(cut, stop, _RUNS)]
    singles = list(_single_evidence(whole, sides))
    pairs, n_pairs = _pair_evidence(whole, sides)
    corrected = [(one.pvalue * len(singles), one) for one in singles] + [(one.pvalue * n_pairs, one) for one in pairs]
    clear = sorted((one for pvalue, one in corrected if pvalue < _ERROR_RATE), key=lambda one: -one.size)
    clearest = min(corrected, key=lambda entry: entry[0])[1]
    if not clear and (clearest.pvalue < _WORTH_NAMING or len(series.columns) == 1):
        clear = [clearest]
    rows = (series.rows(start, cut), series.rows(cut, stop))
    findings: dict[tuple[object, ...], Finding] = {}
    for evidence in clear:
        columns = [series.columns[feature.column] for feature in evidence.features]
        key = (*(column.name for column in columns), len(columns) > 1 or evidence.features[0].aspect)
        if key not in findings:
            is_adjusted = columns[0] is not originals[columns[0].name]
            findings[key] = _finding(evidence, columns, rows, is_adjusted=is_adjusted)
    return list(findings.values())


def _finding(evidence: _Evidence, columns: list[Column], rows: tuple[slice, slice], *, is_adjusted: bool) -> Finding:
    names = [column.name for column in columns]
    if len(columns) == 2:
        before, after = np.clip(evidence.correlations, -1, 1).tolist()
        subject = f"the correlation of {names[0]} and {names[1]}"
        return Finding(names, "dependence", before, after, f"{subject} went from {before:.2f} to {after:.2f}")
    column = columns[0]
    aspect = evidence.features[0].aspect
    sides = [column.values[side] for side in rows]
    if aspect == "missing":
        return _share_finding(column, aspect, "is missing", [np.isnan(side) for side in sides])
    if not column.holds_numbers:
        return _category_finding(column, sides)
    measure, figures = "standard deviation", [_deviation(side) for side in sides]
    if aspect == "level":
        measure, figures = "median", [_median(side) for side in sides]
        if figures[0] == figures[1]:
            measure, figures = "mean", [float(np.nanmean(side)) for side in sides]
    if np.isnan(figures).any():
        return Finding(names, aspect, None, None, f"the {aspect} of {column.name} changed")
    verb = "rose" if figures[1] > figures[0] else "fell"
    before, after = figures
    shown = _apart(before, after)
    if column.kind == "date" and aspect == "level" and not is_adjusted:
        shown = [str(np.datetime64(int(figure), "D")) for figure in figures]
    text = f"the {measure} of {column.name} {verb} from {shown[0]} to {shown[1]}"
    return Finding(names, aspect, before, after, f"{text}, apart from its pattern" if is_adjusted else text)


def _category_finding(column: Column, sides: list[Floats]) -> Finding:
    """Name the category whose share moved most."""
    levels = column.labels
    counts = [np.bincount(side[~np.isnan(side)].astype(np.intp), minlength=len(levels)) for side in sides]
    moves = counts[1] / len(sides[1]) - counts[0] / len(sides[0])
    level = int(np.argmax(np.abs(moves) + 1e-9 * moves))
    finding = _share_finding(column, "category", f"is {levels[level]!r}", [side == level for side in sides])
    return attrs.evolve(finding, category=levels[level])


def _share_finding(column: Column, aspect: str, state: str, sides: list[np.ndarray]) -> Finding:
    before, after = (float(side.mean()) for side in sides)
    shown = _apart(100 * before, 100 * after, digits=2)
    text = f"{column.name} {state} in {shown[1]}% of rows, {'up' if after > before else 'down'} from {shown[0]}%"
    return Finding([column.name], aspect, before, after, text)


def _apart(first: float, second: float, digits: int = 3) -> list[str]:
    """Two numbers, with enough digits to tell them apart."""
    while (
        digits < 15 and abs(first - second) < max(abs(first), abs(second)) * 10 ** (1 - digits) / 2 and first != second
    ):
        digits += 1
    return [format_number(first, digits), format_number(second, digits)]


def _thinned(values: Floats) -> Floats:
    values = values[:: 1 + len(values) // _MOST_ROWS_RANKED]
    return values[~np.isnan(values)]


def _median(values: Floats) -> float:
    present = values[~np.isnan(values)]
    return float(np.median(present)) if len(present) else np.nan


def _deviation(values: Floats) -> float:
    present = values[~np.isnan(values)]
    return float(present.std(ddof=1)) if len(present) > 1 else np.nan
