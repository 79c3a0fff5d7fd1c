"""How much of each sample is left to compare, after weighting and adjusting."""

import attrs
import numpy as np

from simframe.plugin import Floats, InputError, Integers, Pool

_FEWEST = 4
_FEWEST_TO_TRUST = 15
_LEAST_OVERLAP = 0.03
_POOR_OVERLAP = 0.15
_LEAST_INFORMATION = 1.5
"""That of three rows in each of two samples."""
_MOST_COMBINATIONS = 0.05
"""For each row. Beyond that, strata would be too small."""


@attrs.frozen(eq=False)
class Support:
    pool: Pool
    effective_sizes: Floats
    """For each sample, as how many equally weighted rows or units it counts."""
    overlaps: Floats
    """For each sample, the share of the variance of being in it that the strata and covariates leave."""

    @classmethod
    def of(cls, pool: Pool, weights: Floats, membership: Floats, units: Integers) -> "Support":
        """`membership` is what is left of the N x k indicators of the samples."""
        sizes = []
        for sample in range(len(pool.sizes)):
            of_units = np.bincount(units, weights * (pool.labels == sample))
            sizes.append(of_units.sum() ** 2 / (of_units @ of_units or 1))
        shares = np.bincount(pool.labels, weights) / weights.sum()
        left = weights @ membership**2 / weights.sum()
        return cls(pool, np.array(sizes), np.minimum(1, left / np.maximum(shares * (1 - shares), 1e-12)))

    @property
    def is_thin(self) -> bool:
        """Whether so little is left that finding no difference says nothing."""
        return bool((self.effective_sizes * self.overlaps).min() < _FEWEST_TO_TRUST)

    def check(self) -> None:
        """Refuse samples that leave nothing to compare."""
        if self.effective_sizes.min() < _FEWEST:
            raise InputError(f"{self._size_in_words()} That is too small for any test. {self._remedy_for_size()}")
        left = self.effective_sizes * self.overlaps
        if self.overlaps.min() < _LEAST_OVERLAP or left.min() < 2 * _LEAST_INFORMATION:
            raise InputError(
                f"The samples do not overlap: the {self._cause()} all but give away which rows are in "
                f"{self.pool.sample_names[left.argmin()]!r}, so there are no like rows to compare, and no p-value. "
                "Adjust for less, or keep only the range in which all samples have rows."
            )

    def warnings(self) -> list[str]:
        """Say what a reader must know of the rows that are left."""
        found = []
        if self.effective_sizes.min() < _FEWEST_TO_TRUST:
            found.append(f"{self._size_in_words()} That is too small to trust the p-value. {self._remedy_for_size()}")
        elif self.is_thin or self.overlaps.min() < _POOR_OVERLAP:
            found.append(
                f"The samples overlap poorly: the {self._cause()} explain {1 - self.overlaps.min():.0%} of which rows "
                f"are in {self.pool.sample_names[self.overlaps.argmin()]!r}. The result speaks only of the few rows "
                "that have like ones in another sample."
            )
        if self._could_be_strata():
            found.append("These covariates are categories. Given as strata= (--strata), they allow an exact test.")
        return found

    def _could_be_strata(self) -> bool:
        covariates = self.pool.covariates
        if covariates is None or self.pool.roles.keys() & {"weights", "units", "time"}:
            return False
        if not set(covariates.kinds) <= {"nominal", "boolean", "ordered"}:
            return False
        return len(np.unique(covariates.values, axis=0)) <= _MOST_COMBINATIONS * len(covariates)

    def _cause(self) -> str:
        return "covariates" if self.pool.covariates is not None else "strata"

    def _size_in_words(self) -> str:
        noun = "rows" if self.pool.units is None else "units"
        name = self.pool.sample_names[self.effective_sizes.argmin()]
        return f"The effective size of {name!r} is {self.effective_sizes.min():.1f} {noun}."

    def _remedy_for_size(self) -> str:
        return "Trim the largest weights, or give more data." if "weights" in self.pool.roles else "Give more data."
