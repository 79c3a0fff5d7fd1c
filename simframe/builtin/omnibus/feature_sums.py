"""Scoring labellings by the samples' sums of label-free features."""

from collections.abc import Iterable

import numpy as np

from simframe.builtin.omnibus.allocation import Allocation
from simframe.builtin.omnibus.grid import UNEVEN
from simframe.plugin import Floats, Integers, thread_map, working_bytes

_MOST_ROWS_AT_ONCE = 2048
"""So few bytes add up exactly in single precision."""


class FeatureSums:
    """Families of features, each feature held in one byte a row."""

    def __init__(self, allocation: Allocation, families: Iterable[tuple[str, Floats]]) -> None:
        """`families` yields names with F x N features. A name may come several times."""
        self._allocation = allocation
        by_name: dict[str, list[Integers]] = {}
        for name, features in families:
            if len(features):
                by_name.setdefault(name, []).append(self._as_bytes(features))
        self._blocks = [block for blocks in by_name.values() for block in blocks]
        ends = np.cumsum([0] + [sum(map(len, blocks)) for blocks in by_name.values()]).tolist()
        self.families = {name: slice(*ends[place : place + 2]) for place, name in enumerate(by_name)}
        self.count = ends[-1]
        expected, self.squares = np.zeros((self.count, len(allocation.samples))), np.zeros(self.count)
        for rows in self._runs(0):
            values = self._values(rows, float)
            expected += values @ allocation.chances(rows)
            self.squares += np.einsum("ij,ij->i", values, values)
        self._expected = expected[:, :, None]
        variances = np.where(self.squares > 0, self.squares, np.inf)[:, None] / allocation.freedom
        self._scales = 1 / np.sqrt(variances * allocation.variances)[:, :, None]

    def z_scores(self, labels: Integers) -> Floats:
        """F x m x B, for N x B labels: how far each feature's sum over each sample is from its expected value."""
        width = len(self._allocation.samples) * labels.shape[1]

        def add_up(runs: list[slice]) -> Floats:
            sums = np.zeros((self.count, width))
            for rows in runs:
                sums += self._values(rows, np.float32) @ self._allocation.members(labels[rows], np.float32)
            return sums

        runs = self._runs(width)
        shares = [runs[start : start + 16] for start in range(0, len(runs), 16)]
        parts = thread_map(add_up, shares, "features") if len(shares) > 1 else map(add_up, shares)
        sums = next(parts)
        for part in parts:
            sums += part
        sums = sums.reshape(self.count, len(self._allocation.samples), labels.shape[1])
        sums -= self._expected
        sums *= self._scales
        return sums

    def feature(self, number: int) -> Floats:
        for block in self._blocks:
            if number < len(block):
                break
            number -= len(block)
        return block[number].astype(float)

    def _as_bytes(self, features: Floats) -> Integers:
        features = features.astype(np.float32, copy=False)
        centred = self._allocation.centred(features)
        size, before = (np.maximum(part.max(axis=1), -part.min(axis=1)) for part in (centred, features))
        centred *= (127 * UNEVEN / np.where(size > 1e-5 * before, size, np.inf))[:, None]
        return np.rint(centred, out=centred).astype(np.int8)

    def _values(self, rows: slice, dtype: type) -> Floats:
        return np.concatenate([block[:, rows] for block in self._blocks], dtype=dtype)

    def _runs(self, width: int) -> list[slice]:
        step = max(16, min(_MOST_ROWS_AT_ONCE, min(2**25, working_bytes() // 2) // (8 * (self.count + width))))
        return [slice(start, start + step) for start in range(0, self._allocation.n_rows, step)]
