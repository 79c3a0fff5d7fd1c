"""Double centring and U-centring of a symmetric matrix with a zero diagonal."""

from typing import NamedTuple

from simframe.plugin import Floats


class Centring(NamedTuple):
    n_rows: int
    unbiased: bool
    """U-centring, which leaves the diagonal at 0."""

    @property
    def divisor(self) -> int:
        """Turns the inner product of two centred matrices into a covariance."""
        return self.n_rows * (self.n_rows - 3 * self.unbiased)

    def row_effects(self, row_sums: Floats, total: float) -> Floats:
        """The e for which the centred entries are A[i, j] - e[i] - e[j]."""
        return (row_sums - total / (2 * (self.n_rows - self.unbiased))) / (self.n_rows - 2 * self.unbiased)
