"""Rows and identifiers that one sample has copied from another.

The ranks of the test hardly move for a few copies among many poor rows, and its distances miss a copy with a new key.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import bdtrc

from simframe.plugin import Floats, Pool, Table
from simframe_data_copying.agreement import Mask, code_cells, has_equal_in, measure_agreement, number_rows

TRAINING, HELD_OUT, SYNTHETIC = range(3)
ROLES = ("training", "held-out", "synthetic")
_BEYOND_CHANCE = 0.005
_QUANTILES = (1.0, 0.99, 0.9, 0.5)
"""Of the agreement that comes by chance. Rows are counted above each."""
_LEAST_ODDS_RATIO = 2
"""Among many rows, a generator that is only a little too typical would otherwise be said to copy."""
_FEWEST_TO_SHOW_UNIQUENESS = 30
_MOSTLY_DISTINCT = 0.9
_LONG_NUMBER = 1e6
_MOST_NAMED = 3


@dataclass(frozen=True, eq=False)
class Suspicion:
    """That one sample copies another. The third sample, and the source's rows among themselves, show what is chance."""

    pool: Pool
    suspect: int
    source: int

    @cached_property
    def exact(self) -> Mask:
        """Whether each pooled row is equal to a row of the source, other than itself."""
        if self.pool.matrix is not None:
            return np.count_nonzero((self.pool.matrix == 0) & self._in_source, axis=1) > self._in_source
        return has_equal_in(self._in_source, number_rows(self.pool))

    def exact_copies(self) -> str | None:
        """A sentence, if more rows are exact copies than chance explains."""
        if not (self._is_excess(self.exact) or self._is_unheard_of(self.exact)):
            return None
        source = ROLES[self.source]
        return f"{self._count(self.exact)} are exact copies of {source} rows, against {self._chance(self.exact)}."

    def altered_copies(self, rng: np.random.Generator) -> str | None:
        """A sentence, if more rows are copies but for a few cells than chance explains."""
        if self._in_source.sum() < 2 or len(self.pool.table.names) < 2:
            return None
        agreement = measure_agreement(code_cells(self.pool.table.values), self._in_source, self._in_suspect, rng)
        limits = np.quantile(agreement.strength[~self._in_suspect], _QUANTILES, method="lower")
        above = [agreement.strength > limit for limit in limits]
        found = [marked for marked in above if self._is_excess(marked, len(above)) and self._is_large(marked)]
        if self._is_unheard_of(agreement.is_complete):
            found.append(agreement.is_complete)
        if not found:
            return None
        marked = min(found, key=self._pvalue)
        differing = (~agreement.equal[marked & self._in_suspect]).sum(axis=0)
        commonest = np.argsort(-differing, kind="stable")[:_MOST_NAMED]
        names = [repr(self.pool.table.names[column]) for column in commonest if differing[column]]
        if not names:
            return None
        return (
            f"{self._count(marked)} copy a {ROLES[self.source]} row in most of their cells, against "
            f"{self._chance(marked)}. They differ from it most often in {', '.join(names)}."
        )

    def reused_identifiers(self) -> dict[str, Mask]:
        """For each column whose identifiers are reused beyond chance, the rows with a value that the source has."""
        reused = {}
        for name, values in self._identifying_columns().items():
            marked = has_equal_in(self._in_source, np.unique(values, return_inverse=True)[1]) & ~np.isnan(values)
            if (self._is_excess(marked) and self._is_large(marked)) or self._is_unheard_of(marked):
                reused[name] = marked
        return reused

    def describe_reuse(self, name: str, marked: Mask) -> str:
        return (
            f"{self._count(marked)} copy their {name!r} from a {ROLES[self.source]} row, against "
            f"{self._chance(marked)}, and that column identifies rows."
        )

    def _identifying_columns(self) -> dict[str, Floats]:
        """Those left out as identifiers, and compared ones that look like them. A row number tells of nobody."""
        table, left_out = self.pool.table, self.pool.left_out
        columns = {name: table.values[:, at] for at, name in enumerate(table.names) if self._identifies(table, at)}
        if left_out is not None:
            reasons = self.pool.record.get("dropped_columns", {})
            for name, values in zip(left_out.names, left_out.values.T, strict=True):
                if name in reasons and reasons[name] != "row number" and "time" not in reasons[name]:
                    columns[name] = values
        return columns

    def _identifies(self, table: Table, column: int) -> bool:
        """Whether it holds text or long whole numbers, such as telephone numbers, that seldom repeat in the source."""
        values = table.values[self._in_source, column]
        values = values[~np.isnan(values)]
        if table.kinds[column] != "nominal" and not ((values >= _LONG_NUMBER) & (values % 1 == 0)).all():
            return False
        counts = np.unique(values, return_counts=True)[1]
        usual = len(values) - counts.max(initial=0) + 1  # the commonest value may stand for "none"
        return len(counts) >= _FEWEST_TO_SHOW_UNIQUENESS and len(counts) >= _MOSTLY_DISTINCT * usual

    def _is_excess(self, marked: Mask, n_tries: int = 1) -> bool:
        return self._pvalue(marked) * n_tries < _BEYOND_CHANCE

    def _pvalue(self, marked: Mask) -> float:
        """Of the marked rows falling so often among the suspects. The third sample alone may be too small to tell."""
        count = np.count_nonzero(marked & self._in_suspect)
        # Synthetic rows are no measure of chance: they may be poor, or copies themselves.
        yardsticks = [self._in_source] if self.suspect == HELD_OUT else [self._in_third, ~self._in_suspect]
        among = [others | self._in_suspect for others in yardsticks]
        return min(float(bdtrc(count - 1, marked[rows].sum(), self._in_suspect[rows].mean())) for rows in among)

    def _is_large(self, marked: Mask) -> bool:
        share = marked[self._in_suspect].mean()
        chance = marked[self._in_source if self.suspect == HELD_OUT else self._in_third].mean()
        return bool(share * (1 - chance) >= _LEAST_ODDS_RATIO * chance * (1 - share))

    def _is_unheard_of(self, marked: Mask) -> bool:
        """Whether a synthetic row repeats a training row where no real row does. Even one is then worth a look."""
        if (self.suspect, self.source) != (SYNTHETIC, TRAINING):
            return False
        real = marked[~self._in_suspect]
        return len(real) >= _FEWEST_TO_SHOW_UNIQUENESS and not real.any() and bool(marked.any())

    def _count(self, marked: Mask) -> str:
        return f"{marked[self._in_suspect].sum():,} of the {self._in_suspect.sum():,} {ROLES[self.suspect]} rows"

    def _chance(self, marked: Mask) -> str:
        within = f"{marked[self._in_source].sum():,} of the {self._in_source.sum():,} {ROLES[self.source]} rows"
        third = ROLES[self.pool.labels[self._in_third][0]]
        return f"{marked[self._in_third].sum():,} of the {self._in_third.sum():,} {third} rows and {within} themselves"

    @cached_property
    def _in_suspect(self) -> Mask:
        return np.equal(self.pool.labels, self.suspect)

    @cached_property
    def _in_source(self) -> Mask:
        return np.equal(self.pool.labels, self.source)

    @cached_property
    def _in_third(self) -> Mask:
        return ~(self._in_suspect | self._in_source)
