"""Permutation tests that each look for one kind of difference, as one who knew the scenario might choose.

They keep the power benchmark honest where all published multivariate methods are weak.
"""

import numpy as np
import pandas as pd

_MOST_COLUMNS_PAIRED = 64


def textbook_pvalues(samples, n_resamples, rng):
    x = _standardised(pd.get_dummies(pd.concat(map(pd.DataFrame, samples))).to_numpy(float))
    labels = np.repeat(np.arange(len(samples)), list(map(len, samples)))
    labellings = np.vstack([labels, rng.permuted(np.tile(labels, (n_resamples, 1)), axis=1)])

    def pvalue(features, gather):
        features = _standardised(features)
        between = sum(((labellings == a) @ features) ** 2 / len(sample) for a, sample in enumerate(samples))
        scores = gather(between, axis=1)
        return np.mean(scores >= scores[0] * (1 - 1e-9))

    cuts = np.quantile(x, np.arange(1, 10) / 10, axis=0)
    found = {
        "largest t": pvalue(x, np.max),
        "largest Levene": pvalue(np.abs(x - np.median(x, axis=0)), np.max),
        "largest ECDF gap": pvalue(np.hstack([x <= cut for cut in cuts]), np.max),
        "total variance": pvalue((x**2).sum(axis=1, keepdims=True), np.max),
    }
    if 1 < x.shape[1] <= _MOST_COLUMNS_PAIRED:
        first, second = np.triu_indices(x.shape[1], 1)
        products = x[:, first] * x[:, second]
        found |= {"largest covariance": pvalue(products, np.max), "all covariances": pvalue(products, np.sum)}
    if 1 < x.shape[1] < len(x) / 2:
        axes, lengths, _ = np.linalg.svd(x, full_matrices=False)
        white = axes[:, lengths > 1e-8 * lengths[0]]
        found["Hotelling"] = pvalue(white, np.sum)
        found["Mahalanobis radius"] = pvalue(np.linalg.norm(white, axis=1, keepdims=True), np.max)
    return found


def _standardised(features):
    features = features[:, features.max(axis=0) > features.min(axis=0)]
    return (features - features.mean(axis=0)) / features.std(axis=0)
