"""What the statistic and null hooks return."""

from collections.abc import Callable, Mapping
from typing import Any

import attrs
import numpy as np

from simframe._engine.labellings import Labellings
from simframe._engine.pvalues import Scores, Tail
from simframe._engine.schemes import Scheme
from simframe._engine.verdict import Verdict
from simframe._engine.weights import Weights
from simframe._types import Floats, Integers


@attrs.frozen(eq=False, kw_only=True)
class Outcome:
    """What a null distribution concludes. A field left at None is filled in by the kernel, or stays absent."""

    pvalue: float | None = None
    statistic: float | None = None
    null_distribution: Floats | None = None
    details: Mapping[str, Any] = attrs.field(factory=dict)
    n_resamples: int = 0
    enumerated: bool = False
    least_pvalue: float = 0.0
    """No labelling could have given less."""
    tied: float = 0.0
    """The share of the resamples whose score is the observed one, to rounding."""
    scheme: str | None = None
    """How the rows were resampled, in a sentence."""


def _as_scores(measured: Any) -> Floats:
    return np.asarray(measured, float)


@attrs.frozen(eq=False, kw_only=True)
class Statistic:
    """A statistic prepared from the pooled rows, ready to score batches of labellings. See specs/hooks.md."""

    measure: Weights | Callable[[Labellings], Any]
    """Gives one item for each labelling of a batch. `Weights` give their `BlockSums`."""
    score: Callable[[Any], Floats] = _as_scores
    """From a measured batch to (B,) scores, or (B, J) with the statistic's own first."""
    report: Callable[[Floats], Floats] | None = None
    """From scores to values of the statistic, if they differ. It must not decrease."""
    tolerance: float | Floats | Callable[[Any], float | Floats] = 0.0
    """Scores this close are tied: about 1e-12 of the terms summed. For `Weights` the kernel works it out."""

    estimate: Callable[[Any], Any] | None = None
    """From the observed labelling's item to the estimate."""
    details: Callable[[Any, Outcome], Mapping[str, Any]] | None = None
    """From the observed labelling's item, and the null's outcome, to the result's details."""
    verdict: Callable[[Any], Verdict | None] | None = None
    """From the observed labelling's item to the answer to a tolerance, in a method that honours one."""

    asymptotic: Callable[[Any], float | Outcome] | None = None
    """From the observed labelling's item to the p-value of the asymptotic null."""
    exact: Callable[[Any], float | Outcome] | None = None
    """The same for the exact null."""
    conclude: Callable[[Scores], Outcome] | None = None
    """From all resampled scores to the outcome, where the first column's p-value is not the answer."""

    rows: Integers | None = None
    """The only pooled rows that are relabelled, ascending. Labellings then cover these rows alone."""
    cells: Integers | None = None
    """A code from 0 to U - 1 for each row, equal for interchangeable rows. Labellings then count cells."""
    strata: Integers | None = None
    """A code from 0 for each pooled row, equal within a block. Permutations keep within these, as within the user's."""
    scheme: Scheme | None = None
    """The statistic's own resampling, which the permutation null then uses. Labelling 0 is the observed one."""
    ordered: bool = False
    """Whether the order of the rows within a sample matters."""
    randomize_ties: bool = False
    tail: Tail | None = None
    """In place of the manifest's, where it depends on an option."""
    n_resamples: int = 999
    """The number of resamples if the user gives none."""
    batch: int | None = None
    """The most labellings to measure at once, in place of the kernel's choice."""
