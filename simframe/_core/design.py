"""What the units of a pool allow, and saying how they were read."""

from typing import Any

import numpy as np

from simframe._core.pool import Pool
from simframe._errors import InputError
from simframe._types import Integers

_FEWEST_BESIDE_A_LONE_UNIT = 20
_CLEARLY = 0.01


def check_design(pool: Pool) -> list[str]:
    """Refuse units that leave nothing to test, and return the warnings about others."""
    if pool.blocks is None:
        return []
    blocks, is_series, warnings = pool.blocks, pool.time_block is not None, []
    counts = np.bincount(blocks.labels)
    if counts.min() == 1:
        lone = f"{pool.sample_names[counts.argmin()]!r} has only one {unit_noun(pool)}"
        if len(blocks) < _FEWEST_BESIDE_A_LONE_UNIT:
            remedy = "Lower time_block, or give more rows" if is_series else "Each sample needs several"
            raise InputError(f"{lone}, so its difference from the others cannot be told from chance. {remedy}.")
        warnings.append(f"{lone}, so the test asks whether that one is unusual.")
    if (
        blocks.groups is not None
        and len(np.unique(blocks.groups * len(counts) + blocks.labels)) == blocks.groups.max() + 1
    ):
        raise InputError(
            "No stratum has units of two samples, so nothing can be permuted. Use coarser strata, or none."
        )
    if not is_series and _pvalue_of_sizes(blocks.sizes, blocks.labels) < _CLEARLY:
        means = np.array(pool.sizes) / counts
        shown = ", ".join(f"{means[s]:.3g} in {pool.sample_names[s]!r}" for s in (means.argmin(), means.argmax()))
        warnings.append(
            f"The number of rows for each unit differs between the samples (on average {shown}). The test takes that "
            "as a difference too. To rule it out, keep the same number of rows of each unit."
        )
    return warnings


def unit_noun(pool: Pool) -> str:
    return "row" if pool.units is None else "unit" if pool.time_block is None else "block"


def describe_design(pool: Pool) -> dict[str, Any] | None:
    """For the result: a sentence, the number of units in each sample and in all, and the length of a series' blocks."""
    if pool.blocks is None or pool.units is None:
        return None
    n_units, k = int(pool.units.max()) + 1, len(pool.sizes)
    unit_of = np.empty(len(pool.blocks), np.intp)
    unit_of[pool.blocks.of_row] = pool.units
    spans = np.bincount(unit_of)
    alone = int((spans == 1).sum())
    several = (
        "both samples" if k == 2 else f"all {k} samples" if spans[spans > 1].min(initial=k) == k else "several samples"
    )
    within = " within their strata" * (pool.strata is not None)
    if pool.time_block is not None:
        length = f"about {pool.time_block} rows" if pool.time_block > 1 else "a single moment"
        sentence = (
            f"Each sample is a series, cut into blocks of {length}. The {n_units} blocks were dealt among the "
            f"samples{within}. The test is approximate, and assumes that each series is stationary."
        )
    elif alone == n_units:
        sentence = f"{n_units} units, each in one sample. Whole units were dealt among the samples{within}."
    elif not alone:
        sentence = f"{n_units} units, each in {several}. The samples were shuffled within each unit."
    else:
        sentence = (
            f"{n_units} units. The samples were shuffled within each of the {n_units - alone} in {several}, and the "
            f"{alone} in one sample were dealt whole among the samples{within}."
        )
    counts = np.bincount(pool.blocks.labels).tolist()
    return {"sentence": sentence, "units": counts, "n_units": n_units, "time_block": pool.time_block}


def _pvalue_of_sizes(sizes: Integers, labels: Integers) -> float:
    """Kruskal and Wallis's test."""
    _, codes, ties = np.unique(sizes, return_inverse=True, return_counts=True)
    if len(ties) == 1:
        return 1.0
    from scipy.special import chdtrc

    ranks = (np.cumsum(ties) - ties / 2)[codes] - len(sizes) / 2
    between = (np.bincount(labels, ranks) ** 2 / np.bincount(labels)).sum()
    return float(chdtrc(labels.max(), between / ranks.var(ddof=1)))
