"""Bundles for many small strata, where bundles drawn from one stratum each would leave too many rows over.

Each stratum is dealt into hands: a few rows drawn at random, with the samples in the stratum's proportions. Hands
that have the same number of rows from each sample are stacked, whatever their strata. The first rows of a stack's
hands make one bundle, their second rows another, and so on. Permuting the bundles of a stack moves rows only within
their hands, and so within their strata. The test stays exact.
"""

import attrs
import numpy as np

from simframe.plugin import Floats, Integers

_RAREST_ROWS_IN_HAND = (4, 8, 16)
"""The sizes of hand to try, as the number of rows that the smallest sample has in one."""
_LEAST_INFORMATION = 0.97
"""The share of each sample's information that must be kept. Losing the rest is like having so many fewer rows."""


@attrs.frozen(eq=False)
class _Hands:
    """One way to deal the strata. Hands are of one pattern if they have the same number of rows from each sample."""

    of_row: Integers
    pattern_of_hand: Integers
    patterns: Integers
    """P x k: the rows from each sample."""

    def tallest_stack(self, most: int, needed: Floats) -> int:
        """Find the most hands to a stack that keeps the `needed` information on each sample."""
        n_hands = np.bincount(self.pattern_of_hand)
        information = _information(self.patterns)
        for height in range(most, 1, -1):
            n_stacked = n_hands - n_hands % height
            if (n_stacked @ information >= needed).all():
                return height
        return 1


def stacked(labels: Integers, strata: Integers, most: int, rng: np.random.Generator) -> tuple[Integers, Integers]:
    """Give the g x U rows of bundles of at most `most` rows, and the stack of each bundle."""
    sizes = np.bincount(labels)
    pile_sizes = _tabulated(strata, labels, len(sizes))
    needed = _LEAST_INFORMATION * _information(pile_sizes).sum(axis=0)
    places = _places_in_strata(labels, strata, pile_sizes, rng)
    hand_sizes = [n_rarest * len(labels) / sizes.min() for n_rarest in _RAREST_ROWS_IN_HAND]
    deals = [_deal(labels, strata, places, hand_size) for hand_size in hand_sizes]
    heights = [hands.tallest_stack(most, needed) for hands in deals]
    best = int(np.argmax(heights))
    return _stack(labels, deals[best], heights[best], rng)


def _tabulated(codes: Integers, labels: Integers, n_samples: int) -> Integers:
    """Count the rows of each code in each sample."""
    n_codes = int(codes.max()) + 1
    counts = np.bincount(codes.astype(np.int64) * n_samples + labels, minlength=n_codes * n_samples)
    return counts.reshape(n_codes, n_samples)


def _information(counts: Integers) -> Floats:
    """For groups with these rows from each sample, give the summed variance of the rows' membership."""
    return counts * (1 - counts / np.maximum(1, counts.sum(axis=1, keepdims=True)))


def _places_in_strata(labels: Integers, strata: Integers, pile_sizes: Integers, rng: np.random.Generator) -> Integers:
    """Line up the rows of each stratum at random, but with each sample spread evenly along the line."""
    pile_of_row = strata.astype(np.int64) * pile_sizes.shape[1] + labels
    place_in_pile = _places(pile_of_row, rng.permutation(len(labels)))
    share_of_way = (place_in_pile + 0.5) / pile_sizes.ravel()[pile_of_row]
    return _places(strata, np.lexsort((labels, share_of_way)))


def _places(codes: Integers, order: Integers) -> Integers:
    """Number the rows of each code from 0, as they come in this order."""
    code_after_code = order[np.argsort(codes[order], kind="stable")]
    counts = np.bincount(codes)
    places = np.empty(len(codes), np.intp)
    places[code_after_code] = np.arange(len(codes)) - np.repeat(np.cumsum(counts) - counts, counts)
    return places


def _deal(labels: Integers, strata: Integers, places: Integers, hand_size: float) -> _Hands:
    """Cut each stratum's line into nearly equal hands."""
    stratum_sizes = np.bincount(strata)
    n_hands = np.maximum(1, stratum_sizes // round(hand_size))
    first_hands = np.cumsum(n_hands) - n_hands
    hand_of_row = first_hands[strata] + places * n_hands[strata] // stratum_sizes[strata]
    counts = _tabulated(hand_of_row, labels, int(labels.max()) + 1)
    patterns, pattern_of_hand = np.unique(counts, axis=0, return_inverse=True)
    return _Hands(hand_of_row, pattern_of_hand.ravel(), patterns)


def _stack(labels: Integers, hands: _Hands, height: int, rng: np.random.Generator) -> tuple[Integers, Integers]:
    n_hands = np.bincount(hands.pattern_of_hand)
    n_stacks = n_hands // height
    # From here on, each array has a value for each row.
    pattern = hands.pattern_of_hand[hands.of_row]
    place_of_hand = _places(hands.pattern_of_hand, rng.permutation(len(hands.pattern_of_hand)))[hands.of_row]
    stack = (np.cumsum(n_stacks) - n_stacks)[pattern] + place_of_hand // height
    place_in_hand = _places(hands.of_row, np.lexsort((rng.random(len(labels)), labels)))

    used = np.flatnonzero(place_of_hand < height * n_stacks[pattern])
    bundle_after_bundle = used[np.lexsort((place_of_hand[used], place_in_hand[used], stack[used]))]
    bundles = bundle_after_bundle.reshape(-1, height)
    bundles = bundles[np.argsort(bundles[:, 0])]
    return bundles.T, stack[bundles[:, 0]]
