"""Checks that a method rejects no more true nulls than its level allows."""

from collections.abc import Callable, Sequence
from itertools import combinations
from typing import Any

import numpy as np

from simframe._core.result import Result
from simframe._errors import InputError
from simframe._types import Floats, Integers
from simframe_authoring.conformance.subject import NotApplicable, Subject, close, expect

_FALSE_ALARM = 2e-4
"""The chance that a valid method fails one comparison with its nominal level."""
_EXACT_NULLS = ("permutation", "exact")
_TINY_UNITS = (1, 2, 3, 12, 20, 8, 4)
"""The sizes of the units that are enumerated. They differ widely, so that the samples' sizes do too."""
_LABEL_FREE = "Nothing prepared once may depend on the labels or on the row order."


def level(subject: Subject) -> None:
    """Each exact null is checked by enumeration. The default null is simulated if that does not settle it."""
    subject.require("test")
    nulls = [null for null, carrier in subject.method.nulls.items() if carrier in _EXACT_NULLS]
    rows = subject.normal(1000, (7,))[-1]
    proven = [null for null in nulls if _is_exact(subject, null, rows, np.arange(len(rows)), _LABEL_FREE)]
    if subject.testing_null not in proven:
        _expect_level(subject, lambda seed: subject.normal(1000 + seed, (24, 40)))


def ties(subject: Subject) -> None:
    """The level on a few distinct rows, where breaking ties by row order fails."""
    subject.require("test")

    def binary(seed: int) -> list[Floats]:
        return [(sample > 0).astype(float) for sample in subject.normal(2000 + seed, (20, 44), columns=2)]

    _expect_level(subject, binary)


def clustered(subject: Subject) -> None:
    """The level with units of many sizes, whose rows are much alike."""
    method = subject.method
    if "permutation" not in method.nulls and "units" not in method.honours:
        raise NotApplicable("it has no null that takes units")
    advice = "Keep each unit together, and prepare nothing from the samples' sizes, which permutations change."

    def draw(rng: np.random.Generator, sizes: Sequence[int] | Integers) -> tuple[Floats, Integers]:
        units = np.repeat(np.arange(len(sizes)), sizes)
        centres = 3 * rng.normal(size=(len(sizes), subject.n_columns))
        return centres[units] + rng.normal(size=(len(units), subject.n_columns)), units

    # The kernel prepares any other method anew for each labelling, which is exact whatever the method does.
    if method.is_fast_with_units and "permutation" in method.nulls:
        tiny = draw(np.random.default_rng(3000), _TINY_UNITS)
        if _is_exact(subject, "permutation", *tiny, advice):
            return

    def test(seed: int) -> Result:
        rng = np.random.default_rng(3000 + seed)
        sizes = rng.integers(2, 7, size=12) if subject.claims("unequal_sizes") else np.full(12, 4)
        rows, units = draw(rng, sizes)
        resampled = {} if "units" in method.honours else {"n_resamples": 9}
        return subject.run([rows[units < 6], rows[units >= 6]], units=units, rng=seed, **resampled)

    # Ignoring the units would reject nearly every time, so a few replicates tell.
    _expect_uniform(test, 12, (0.1, 0.3), advice)


def _is_exact(subject: Subject, null: str, rows: Floats, units: Integers, advice: str) -> bool:
    """Observe each split of the units in turn. At every level, at most that share of the splits may be rejected.

    Return False where this cannot tell: the method refuses so few rows, sees nothing in them, or draws at random
    by the rows' positions, and so is exact only on average over seeds.
    """
    excused = "approximate" in subject.settings or "row_order" in subject.settings.get("skip", ())
    if excused or subject.method.least_samples > 2:
        return False
    n_units = units.max() + 1
    splits = [np.isin(units, chosen) for chosen in combinations(range(n_units), n_units // 2)]
    target = subject.target_of([rows])

    def test(in_first: Any, order: Integers) -> Result:
        order = order[np.argsort(~in_first[order], kind="stable")]
        design = {"units": units[order]} if n_units < len(rows) else {}
        classes = None if target is None else target[order]
        return subject.run(np.split(rows[order], [in_first.sum()]), null=null, target=classes, **design)

    forwards = np.arange(len(rows))
    try:
        results = [test(split, forwards) for split in splits]
    except InputError:
        return False
    pvalues = np.sort([result.pvalue for result in results if result.pvalue is not None])
    shares = np.searchsorted(pvalues, pvalues, side="right") / len(splits)
    if (shares <= pvalues + 1e-9).all():
        return len(set(pvalues)) > 2
    randomizes_ties = any(result.enumerated and result.least_pvalue == 0 for result in results)
    goes_by_position = (
        not (close(result.statistic, other.statistic) and close(result.pvalue or 0, other.pvalue or 0))
        for result, other in zip(results, (test(split, forwards[::-1]) for split in splits), strict=True)
    )
    worst = np.argmax(shares / np.maximum(pvalues, 1e-9))
    expect(
        randomizes_ties or any(goes_by_position),
        f"The null {null} is not exact: {shares[worst]:.0%} of the {len(splits)} labellings of a tiny table "
        f"get p <= {pvalues[worst]:.3g}. {advice}",
    )
    return False


def _expect_level(subject: Subject, draw: Callable[[int], list[Floats]]) -> None:
    count = subject.settings.get("replicates", 100)
    _expect_uniform(lambda seed: subject.test(draw(seed), rng=seed), count, (0.05, 0.25), _LABEL_FREE)


def _expect_uniform(test: Callable[[int], Result], count: int, levels: tuple[float, ...], advice: str) -> None:
    from scipy.special import bdtrc

    # Replicates that are yet to run count as rejections, so it stops once they cannot change the verdict.
    pvalues = np.zeros(count)
    for seed in range(count):
        pvalues[seed] = test(seed).pvalue
        rejected = {alpha: int((pvalues <= alpha).sum()) for alpha in levels}
        missed = [alpha for alpha, n in rejected.items() if n and bdtrc(n - 1, count, alpha) <= _FALSE_ALARM]
        if not missed:
            return
    raise AssertionError(f"{rejected[missed[0]]} of {count} true nulls were rejected at {missed[0]}. {advice}")
