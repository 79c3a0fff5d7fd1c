"""How the findings of one explanation are tested, and how their p-values allow for their number."""

from typing import Any

import attrs
import numpy as np

from simframe.plugin import Floats, adjust_pvalues

STEP_DOWN = "westfall-young"
_TIED = 1e-9


def _adjustment(name: Any) -> str:
    name = str(name).casefold().replace("_", "-")
    name = "benjamini-hochberg" if name == "fdr" else name
    if name != STEP_DOWN:
        adjust_pvalues([], name)
    return name


@attrs.frozen(kw_only=True)
class Testing:
    seed: int
    n_resamples: int = 999
    level: float = 0.05
    adjust: str = attrs.field(default=STEP_DOWN, converter=_adjustment)

    def pvalues(self, scores: Floats, rest: Floats | None = None) -> Floats:
        """From (B + 1, J) scores, the observed labelling's first, give the J adjusted p-values.

        `rest` is each labelling's largest score among further, weaker hypotheses. Only stepping down allows for them.
        """
        if self.adjust == STEP_DOWN or rest is not None:
            return step_down(scores, rest)
        return self.adjusted((scores >= scores[0] - _TIED).mean(axis=0))

    def adjusted(self, pvalues: Floats) -> Floats:
        """Adjust the p-values of separate tests. With no shared permutations, Holm's method steps down."""
        return adjust_pvalues(pvalues, "holm" if self.adjust == STEP_DOWN else self.adjust)


def step_down(scores: Floats, rest: Floats | None = None) -> Floats:
    """Give Westfall and Young's adjusted p-values: each score against the largest of those no larger than it."""
    order = np.argsort(scores[0], kind="stable")
    largest = np.maximum.accumulate(scores[:, order], axis=1)
    if rest is not None:
        largest = np.maximum(largest, rest[:, None])
    raw = (largest >= largest[0] - _TIED).mean(axis=0)
    return np.maximum.accumulate(raw[::-1])[::-1][np.argsort(order)]
