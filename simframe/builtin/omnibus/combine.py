"""From many scores for each labelling to one exact p-value."""

from collections.abc import Sequence

import numpy as np

from simframe.plugin import Floats, Outcome, Scores

TIE = 1e-9


def conclude(scores: Scores, titles: Sequence[str], weights: Floats) -> Outcome:
    surprise = np.column_stack([_surprise(scores, column) for column in range(len(titles))]) + np.log(weights)
    parts = {
        title: np.logaddexp.reduce(surprise[:, [own == title for own in titles]], axis=1)
        for title in dict.fromkeys(titles)
    }
    combined = np.max(list(parts.values()), axis=0)
    adjusted = {title: float(np.mean(combined >= part[0] - 1e-7)) for title, part in parts.items()}
    return Outcome(
        pvalue=min(adjusted.values()),
        statistic=combined[0],
        null_distribution=combined,
        details={"components": adjusted},
    )


def _surprise(scores: Scores, column: int) -> Floats:
    values, pvalues = scores.values[:, column], scores.pvalues(column)
    surprise = -np.log(pvalues)
    top = values.argmax()
    if pvalues[top] * len(values) < 1.5:
        surprise[top] += (values[top] - np.partition(values, -2)[-2]) / values.std()
    return surprise
