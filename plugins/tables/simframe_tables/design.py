"""What the units and strata of a pool allow, and saying how they were read."""

from typing import Any

import numpy as np

from simframe.plugin import Blocks, InputError, Integers, Pool

_FEWEST_BESIDE_A_LONE_UNIT = 20
_CLEARLY = 0.01
_LEAST_SHARE_THAT_MOVES = 0.5


def check_design(pool: Pool) -> list[str]:
    """Refuse a design that leaves nothing to test, and return the warnings about others."""
    warnings = _about_strata(pool)
    blocks = pool.blocks
    if blocks is None:
        return warnings
    warnings += _about_lone_units(pool, blocks)
    if blocks.groups is not None and not _is_mixed(blocks.groups, blocks.labels).any():
        raise InputError(
            "No stratum has units of two samples, so nothing can be permuted. Use coarser strata, or none."
        )
    if pool.time_block is None and "weights" not in pool.roles:
        warnings += _about_unit_sizes(pool, blocks)
    return warnings


def _is_mixed(groups: Integers, labels: Integers) -> Any:
    """For each item, whether its group has items of several samples."""
    some_label = np.empty(groups.max() + 1, labels.dtype)
    some_label[groups] = labels
    has_others = np.bincount(groups, labels != some_label[groups]) > 0
    return has_others[groups]


def _about_strata(pool: Pool) -> list[str]:
    if pool.strata is None:
        return []
    moves = _is_mixed(pool.strata, pool.labels)
    shares = np.bincount(pool.labels, moves) / pool.sizes
    if not moves.any() or shares.max() >= _LEAST_SHARE_THAT_MOVES:
        return []
    return [
        f"Only {moves.sum()} of {len(moves)} rows share their stratum with a row of another sample, and the test "
        "rests on those alone. Use coarser strata, or give a measurement such as age as covariates= (--covariates)."
    ]


def _about_lone_units(pool: Pool, blocks: Blocks) -> list[str]:
    counts = np.bincount(blocks.labels)
    if counts.min() > 1:
        return []
    noun = "unit" if pool.time_block is None else "block"
    lone = f"{pool.sample_names[counts.argmin()]!r} has only one {noun}"
    if len(blocks) >= _FEWEST_BESIDE_A_LONE_UNIT:
        return [f"{lone}, so the test asks whether that one is unusual."]
    if pool.time_block is None:
        remedy = "Each sample needs several"
    elif "units" in pool.roles:
        remedy = "If the units share no events of their time, leave time out"
    else:
        remedy = "Lower time_block, or give more rows"
    raise InputError(f"{lone}, so its difference from the others cannot be told from chance. {remedy}.")


def _about_unit_sizes(pool: Pool, blocks: Blocks) -> list[str]:
    if _pvalue_of_sizes(blocks.sizes, blocks.labels) >= _CLEARLY:
        return []
    means = np.array(pool.sizes) / np.bincount(blocks.labels)
    ends = (means.argmin(), means.argmax())
    shown = ", ".join(f"{means[sample]:.3g} in {pool.sample_names[sample]!r}" for sample in ends)
    return [
        f"The number of rows for each unit differs between the samples (on average {shown}). The test takes that "
        "as a difference too. To rule it out, keep the same number of rows of each unit."
    ]


def _pvalue_of_sizes(sizes: Integers, labels: Integers) -> float:
    """Kruskal and Wallis's test."""
    _, codes, ties = np.unique(sizes, return_inverse=True, return_counts=True)
    if len(ties) == 1:
        return 1.0
    from scipy.special import chdtrc

    ranks = (np.cumsum(ties) - ties / 2)[codes] - len(sizes) / 2
    between = (np.bincount(labels, ranks) ** 2 / np.bincount(labels)).sum()
    return float(chdtrc(labels.max(), between / ranks.var(ddof=1)))


def describe_design(pool: Pool) -> dict[str, Any] | None:
    """For the result: a sentence, the number of units in each sample and in all, and the length of a series' blocks."""
    if pool.blocks is None or pool.units is None:
        return None
    n_units = int(pool.units.max()) + 1
    sentence = _of_units(pool, pool.blocks) if pool.time_block is None else _of_series(pool, n_units)
    counts = np.bincount(pool.blocks.labels).tolist()
    return {"sentence": sentence, "units": counts, "n_units": n_units, "time_block": pool.time_block}


def _within_strata(pool: Pool) -> str:
    return "" if pool.strata is None else " within their strata"


def _of_series(pool: Pool, n_blocks: int) -> str:
    length = "a single moment" if pool.time_block == 1 else f"about {pool.time_block} rows"
    sentences = [f"Each sample is a series, cut into blocks of {length}."]
    if "units" in pool.roles:
        sentences.append("The samples are different periods, so stretches of time move, with all their units.")
    elif "strata" in pool.roles and pool.strata is None:
        sentences.append("A block holds all strata of its stretch of time.")
    sentences.append(f"The {n_blocks} blocks were dealt among the samples{_within_strata(pool)}.")
    sentences.append("The test is approximate, and assumes that each series is stationary.")
    return " ".join(sentences)


def _of_units(pool: Pool, blocks: Blocks) -> str:
    unit_of_block = np.empty(len(blocks), np.intp)
    assert pool.units is not None
    unit_of_block[blocks.of_row] = pool.units
    n_samples_of_unit = np.bincount(unit_of_block)
    n_units = len(n_samples_of_unit)
    n_alone = int((n_samples_of_unit == 1).sum())
    dealt = f"among the samples{_within_strata(pool)}."
    if n_alone == n_units:
        period = " The samples cover one period, so units move and time does not." if "time" in pool.roles else ""
        return f"{n_units} units, each in one sample. Whole units were dealt {dealt}{period}"
    several = _several_samples(len(pool.sizes), int(n_samples_of_unit[n_samples_of_unit > 1].min()))
    if not n_alone:
        return f"{n_units} units, each in {several}. The samples were shuffled within each unit."
    return (
        f"{n_units} units. The samples were shuffled within each of the {n_units - n_alone} in {several}, and the "
        f"{n_alone} in one sample were dealt whole {dealt}"
    )


def _several_samples(n_samples: int, fewest: int) -> str:
    if n_samples == 2:
        return "both samples"
    return f"all {n_samples} samples" if fewest == n_samples else "several samples"
