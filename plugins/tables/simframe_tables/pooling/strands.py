"""Strands: the strata or units, such as stations or months, that run through a series side by side or in turn."""

from typing import Any

import numpy as np

from simframe.plugin import Floats, Integers
from simframe_tables.pooling.stretches import Timeline

_UNEQUAL_BELOW = 0.05
_NEARLY_ALL = 0.9
_IN_TURN = 0.8


def tabulate(labels: Integers, strands: Integers) -> Integers:
    """Count the rows of each sample in each strand."""
    shape = (int(labels.max()) + 1, int(strands.max()) + 1)
    return np.bincount(labels * shape[1] + strands, minlength=shape[0] * shape[1]).reshape(shape)


def places_in_groups(groups: Integers) -> Integers:
    """Number the items of each group from 0, in the order in which they come."""
    order = np.argsort(groups, kind="stable")
    counts = np.bincount(groups)
    places = np.empty(len(groups), np.intp)
    places[order] = np.arange(len(groups)) - np.repeat(np.cumsum(counts) - counts, counts)
    return places


def share_of_way(labels: Integers, strands: Integers) -> Floats | None:
    """If each strand's rows come together in each sample, give how far each row is through its own."""
    piles = labels * (strands.max() + 1) + strands
    n_runs = 1 + np.count_nonzero(np.diff(piles))
    if n_runs > len(np.unique(piles)):
        return None
    return places_in_groups(piles) / np.bincount(piles)[piles]


def follow_one_another(groups: Integers, times: Floats | Integers, slack: float = 0.0) -> bool:
    """Whether each group has a period of its own, but for the `slack` share of its rows at either end."""
    group_after_group = times[np.argsort(groups, kind="stable")]
    each = np.split(group_after_group, np.cumsum(np.bincount(groups))[:-1])
    periods = np.array(sorted(np.quantile(own, [slack, 1 - slack]).tolist() for own in each if len(own)))
    return bool((periods[:-1, 1] < periods[1:, 0]).all())


def balanced_rows(labels: Integers, strands: Integers) -> Integers | None:
    """If the samples hold the strands in clearly different shares, choose rows that hold them in equal ones."""
    from scipy.special import chdtrc

    counts = tabulate(labels, strands)
    sizes = counts.sum(axis=1, keepdims=True)
    expected = sizes * counts.sum(axis=0) / len(labels)
    freedom = (counts.shape[0] - 1) * (counts.shape[1] - 1)
    if not freedom or chdtrc(freedom, ((counts - expected) ** 2 / expected).sum()) >= _UNEQUAL_BELOW:
        return None
    kept_counts = np.rint((counts / sizes).min(axis=0) * sizes)
    # A fixed shuffle, so that one table always gives one pool.
    shuffled = np.random.default_rng(0).permutation(len(labels))
    labels, strands = labels[shuffled], strands[shuffled]
    is_kept = places_in_groups(labels * counts.shape[1] + strands) < kept_counts[labels, strands]
    return np.sort(shuffled[is_kept])


def cycle_starts(timeline: Timeline, strands: Integers) -> Any:
    """If the strands take turns in a fixed order, as seasons do, mark the rows at which a round begins."""
    strands = strands[timeline.order]
    changes = np.diff(strands, prepend=-1) != 0
    if (changes & ~timeline.starts_moment).sum() > (1 - _NEARLY_ALL) * changes.sum():
        return None  # they run side by side
    phase_of_strand = _phases(strands, np.flatnonzero(changes & ~timeline.starts_series))
    if phase_of_strand is None:
        return None
    phases = phase_of_strand[strands]
    since_first = (phases - timeline.spread(phases[timeline.starts_series])) % len(phase_of_strand)
    return timeline.starts_series | ((np.diff(since_first, prepend=0) < 0) & timeline.starts_moment)


def _phases(strands: Integers, turns: Integers) -> Integers | None:
    """Give each strand's place in the round, if most `turns` lead to the usual successor and these make one round."""
    n_strands = int(strands.max()) + 1
    steps, counts = np.unique(strands[turns - 1] * n_strands + strands[turns], return_counts=True)
    rarest_first = steps[np.argsort(counts, kind="stable")]
    successor = dict(zip((rarest_first // n_strands).tolist(), (rarest_first % n_strands).tolist(), strict=True))
    is_usual = [successor[step // n_strands] == step % n_strands for step in steps.tolist()]
    if not len(turns) or counts[is_usual].sum() < _IN_TURN * len(turns):
        return None
    round_: dict[int, int] = {}
    strand: int | None = int(strands[0])
    while strand is not None and strand not in round_:
        round_[strand] = len(round_)
        strand = successor.get(strand)
    if len(round_) < n_strands:
        return None
    return np.array([round_[strand] for strand in range(n_strands)])
