"""How far rows agree, cell for cell, with the rows of one sample. A new key or a blank cell hides no copy from this."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from simframe.plugin import Floats, Integers, Pool

Mask = NDArray[np.bool_]
_MOST_CELLS_COMPARED = 2**29
_FEWEST_EXAMINED = 200
_PAIRS_AT_ONCE = 2**18


@dataclass(frozen=True, eq=False)
class Agreement:
    """For each pooled row, how it agrees with its likest row of the source, other than itself."""

    equal: Mask
    """N x p: the cells in which the two are equal."""
    strength: Floats
    """The sum of those columns' weights, or 0 if they are not most of the shared columns."""
    shared: Mask
    """The columns in which some suspect row has a value of the source. A key made afresh is not among them."""

    @property
    def is_complete(self) -> Mask:
        """Whether the row is equal in all shared columns."""
        return (self.strength > 0) & self.equal[:, self.shared].all(axis=1)


def code_cells(values: Floats) -> Integers:
    """Number the distinct values of each column. Being missing is one value."""
    codes = np.empty(values.shape, np.int32, order="F")
    for column in range(values.shape[1]):
        codes[:, column] = np.unique(values[:, column], return_inverse=True)[1]
    return codes


def has_equal_in(source: Mask, codes: Integers) -> Mask:
    """Whether each row's code is that of a row of the source, other than itself."""
    return np.bincount(codes[source], minlength=codes.max() + 1)[codes] > source


def number_rows(pool: Pool) -> Integers:
    """Give equal rows equal numbers."""
    values = np.ascontiguousarray(np.nan_to_num(pool.table.values, nan=np.inf) + 0.0)  # adding 0 turns -0 into 0
    as_bytes = values.view(f"V{values.shape[1] * values.itemsize}").ravel()
    return np.unique(as_bytes, return_inverse=True)[1]


def measure_agreement(codes: Integers, source: Mask, suspects: Mask, rng: np.random.Generator) -> Agreement:
    """In a large table only some rows are examined: those with the most values that the source has too."""
    known = np.column_stack([has_equal_in(source, column) for column in codes.T])
    shared = known[suspects].any(axis=0)
    fewest_equal = max(2, int(shared.sum()) // 2 + 1)
    equal, strength = np.zeros(codes.shape, bool), np.zeros(len(codes))
    n_known = known[:, shared].sum(axis=1)
    shuffled = rng.permutation(np.flatnonzero(n_known >= fewest_equal))
    if not len(shuffled):
        return Agreement(equal, strength, np.asarray(shared))
    most_examined = max(_FEWEST_EXAMINED, _MOST_CELLS_COMPARED // int(source.sum() * shared.sum()))
    examined = shuffled[np.argsort(-n_known[shuffled], kind="stable")[:most_examined]]
    weights = np.array([_weight(column[source]) for column in codes.T[shared]], np.float32)
    partners = _likest(codes[:, shared], weights, examined, np.flatnonzero(source))
    equal[examined] = codes[examined] == codes[partners]
    agreeing = equal[examined][:, shared]
    strength[examined] = (agreeing * weights).sum(axis=1) * (agreeing.sum(axis=1) >= fewest_equal)
    return Agreement(equal, strength, np.asarray(shared))


def _weight(codes: Integers) -> float:
    """Minus the logarithm of the chance that two rows are equal in this column."""
    counts = np.bincount(codes).astype(float)
    return float(np.log((len(codes) * (len(codes) - 1) + 2) / (counts @ (counts - 1) + 1)))


def _likest(codes: Integers, weights: Floats, rows: Integers, candidates: Integers) -> Integers:
    """For each of the rows, the candidate whose equal cells weigh most."""
    by_column = np.ascontiguousarray(codes[candidates].T)
    step = max(1, _PAIRS_AT_ONCE // len(candidates))
    partners = []
    for start in range(0, len(rows), step):
        chunk = rows[start : start + step]
        totals = np.zeros((len(chunk), len(candidates)), np.float32)
        for own, others, weight in zip(codes[chunk].T, by_column, weights, strict=True):
            totals += (own[:, None] == others) * weight
        totals[chunk[:, None] == candidates] = -1
        partners.append(candidates[totals.argmax(axis=1)])
    return np.concatenate(partners)
