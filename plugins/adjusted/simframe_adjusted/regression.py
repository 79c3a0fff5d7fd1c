"""Weighted regressions of many targets at once, within strata."""

import numpy as np
from scipy import sparse

from simframe.plugin import Floats, Integers

_PENALTIES = 4.0 ** np.arange(-4, 10)


class Strata:
    """Takes the weighted mean of each stratum from any values."""

    def __init__(self, codes: Integers, weights: Floats) -> None:
        self.codes = codes
        self.weights = weights
        totals = np.maximum(np.bincount(codes, weights), 1e-300)
        self._means = sparse.csr_array((weights / totals[codes], (codes, np.arange(len(codes)))))

    def centred(self, values: Floats) -> Floats:
        """Centre N x F values, in their own precision."""
        means = (self._means.astype(values.dtype) @ values).astype(values.dtype)
        return values - (means if len(means) == 1 else means[self.codes])

    def unexplained(self, targets: Floats, predictors: Floats) -> Floats:
        """Give the residuals of least squares on a few predictors and the strata, fitted on all rows."""
        targets = self.centred(targets)
        predictors = self.centred(predictors.astype(float))
        weighted = predictors * self.weights[:, None]
        coefficients = np.linalg.lstsq(weighted.T @ predictors, weighted.T @ targets, rcond=1e-9)[0]
        return targets - predictors @ coefficients


class CrossFit:
    """Ridge regression that predicts each fold from the others. Each target gets the penalty that does that best."""

    def __init__(self, functions: Floats, strata: Strata, folds: Integers) -> None:
        self._strata = strata
        self._rows = [np.flatnonzero(folds == fold) for fold in np.unique(folds)]
        centred = strata.centred(functions)
        self._functions = [centred[rows] for rows in self._rows]
        self._weights = [strata.weights[rows, None].astype(np.float32) for rows in self._rows]
        grams = [_product(own * weights, own) for own, weights in zip(self._functions, self._weights, strict=True)]
        total = np.sum(grams, axis=0)
        self._spectra = [np.linalg.eigh(total - gram) for gram in grams]
        self._held_grams = [axes.T @ gram @ axes for gram, (_, axes) in zip(grams, self._spectra, strict=True)]

    def residuals(self, targets: Floats) -> Floats:
        """Give the N x F errors of prediction."""
        targets = self._strata.centred(targets)
        folds = list(zip(self._rows, self._functions, self._weights, strict=True))
        moments = [_product(functions, targets[rows] * weights) for rows, functions, weights in folds]
        total = np.sum(moments, axis=0)
        # From here on, coefficients are along the axes of the other folds' Gram matrix.
        learnt = [axes.T @ (total - own) for own, (_, axes) in zip(moments, self._spectra, strict=True)]
        penalties = _PENALTIES[self._errors(moments, learnt).argmin(axis=0)]
        for (rows, functions, _), (sizes, axes), own in zip(folds, self._spectra, learnt, strict=True):
            coefficients = axes @ (own / (sizes.clip(0)[:, None] + penalties))
            targets[rows] -= functions @ coefficients.astype(np.float32)
        return targets

    def _errors(self, moments: list[Floats], learnt: list[Floats]) -> Floats:
        """For each penalty and target, give the squared error on the held-out folds, but for a constant."""
        errors = np.zeros((len(_PENALTIES), moments[0].shape[1]))
        for own, other, (sizes, axes), gram in zip(moments, learnt, self._spectra, self._held_grams, strict=True):
            held = axes.T @ own
            for place, penalty in enumerate(_PENALTIES):
                coefficients = other / (sizes.clip(0)[:, None] + penalty)
                errors[place] += np.einsum("df,df->f", coefficients, gram @ coefficients - 2 * held)
        return errors


def _product(first: Floats, second: Floats) -> Floats:
    """Give first.T @ second. Short runs of rows are added in double precision, so that little is lost in single."""
    total = np.zeros((first.shape[1], second.shape[1]))
    for start in range(0, len(first), 2048):
        total += first[start : start + 2048].T @ second[start : start + 2048].astype(np.float32, copy=False)
    return total
