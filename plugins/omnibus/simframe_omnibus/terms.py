"""The statistics that apply to one table, with their weights."""

from collections.abc import Mapping, Sequence

import numpy as np

from simframe.plugin import Floats, Outcome, Scores
from simframe_omnibus.combine import conclude
from simframe_omnibus.components import COMPONENTS
from simframe_omnibus.sources import Source
from simframe_omnibus.weighting import Traits, weight_of


class Terms:
    """The terms that have any of the `sources`. Each gives one column of scores, or two among three samples or more."""

    def __init__(self, sources: set[Source], traits: Traits, n_samples: int) -> None:
        self.traits = traits
        self._chosen = [
            (component, term)
            for component, terms in COMPONENTS.items()
            for term in terms
            if not sources.isdisjoint(term.sources)
        ]
        # Among more than two samples, all may differ a little, or one a lot.
        self._over_samples = (np.sum,) if n_samples == 2 else (np.sum, np.max)

    def gather(self, measured: Mapping[Source, Floats]) -> Floats:
        """From each source's F x m x B scores, make the B x J scores of the terms."""
        by_sample = (term.score(measured) for _, term in self._chosen)
        return np.column_stack([reduce(scores, axis=0) for scores in by_sample for reduce in self._over_samples])

    @property
    def components(self) -> list[str]:
        """The component of each column of scores."""
        return [component for component, _ in self._chosen for _ in self._over_samples]

    def weights(self, traits: Traits) -> Floats:
        """Give the weight of each column of scores, for a table with these traits."""
        of_terms = [weight_of(component, term, traits) for component, term in self._chosen]
        return np.repeat(of_terms, len(self._over_samples))


def conclude_together(of_views: Sequence[Terms], scores: Scores) -> Outcome:
    """Combine the gathered scores of all labellings. Each view of the columns has the same weight in all."""
    weights = [terms.weights(terms.traits) for terms in of_views]
    if len(weights) > 1:
        weights = [own / own.sum() for own in weights]
    return conclude(scores, [name for terms in of_views for name in terms.components], np.concatenate(weights))
