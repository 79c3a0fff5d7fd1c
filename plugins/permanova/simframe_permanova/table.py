"""From sums of squares to F, R^2 and the table of the analysis."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from simframe.plugin import Floats

ROUNDING = 1e-13
"""A share of a sum of squares that is smaller than this counts as 0."""


@dataclass(frozen=True, kw_only=True)
class Anova:
    """Its methods take `squares`, whose last axis holds the samples' sum of squares and the residual one."""

    df_samples: int
    df_residual: int
    unit: float
    df_covariates: int = 0
    of_covariates: float = 0.0

    def score(self, squares: Floats) -> Floats:
        """Minus the residual share. It rises with F, and stays finite where F does not."""
        total = squares.sum(axis=-1)
        return np.divide(-squares[..., 1], total, out=np.full(total.shape, -1.0), where=total > 0)

    def f_ratio(self, scores: Floats) -> Floats:
        explained = np.where(np.abs(1 + scores) > ROUNDING, 1 + scores, 0)
        odds = np.divide(explained, -scores, out=np.full(scores.shape, np.inf), where=-scores > ROUNDING)
        return odds * self.df_residual / self.df_samples

    def f_of(self, squares: Floats) -> float:
        return float(self.f_ratio(self.score(squares[None]))[0])

    def r_squared(self, squares: Floats) -> float:
        return self._share(squares[0], squares)

    def details(self, squares: Floats) -> dict[str, Any]:
        sources = {"covariates": (self.df_covariates, self.of_covariates)} if self.df_covariates else {}
        sources |= {"samples": (self.df_samples, squares[0]), "residual": (self.df_residual, squares[1])}
        table = {
            name: {"df": df, "sum_of_squares": float(own) * self.unit * self.unit, "share": self._share(own, squares)}
            for name, (df, own) in sources.items()
        }
        return {"analysis_of_variance": table}

    def _share(self, part: float, squares: Floats) -> float:
        total = squares.sum() + self.of_covariates
        return float(part / total) if abs(part) > ROUNDING * total else 0.0
