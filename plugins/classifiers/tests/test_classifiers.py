import numpy as np
import pytest
from sklearn.decomposition import PCA
from sklearn.linear_model import LogisticRegression, SGDClassifier
from sklearn.pipeline import make_pipeline

import simframe
from simframe_classifiers import cross_validate, fit_converged, folds, for_trees, seeded_clone


def test_only_unset_seeds_are_set_and_only_on_the_copy():
    pipeline = make_pipeline(PCA(random_state=3), SGDClassifier())
    copy = seeded_clone(pipeline, 11)
    assert [step.random_state for step in copy] == [3, 11]
    assert pipeline[1].random_state is None


def test_a_fit_that_stops_short_raises():
    points = np.random.default_rng(0).normal(size=(40, 3))
    with pytest.raises(simframe.SimframeError, match=r"did not converge.*Try again"):
        fit_converged(LogisticRegression(max_iter=1), points, points[:, 0] > 0, "Try again.")


@pytest.mark.parametrize(
    "column", [1.7e9 + np.arange(9), 1e-30 * np.arange(9), 1e300 * np.arange(9), 10.0 ** np.arange(-20, 7, 3)]
)
def test_trees_can_split_between_any_two_values(column):
    assert (np.diff(for_trees(column[:, None])[:, 0]) > 1e-6).all()


def test_cross_validation_takes_the_first_of_the_best():
    labels = np.arange(12) % 2

    def predict(fitted, held):
        return [1 - labels[held], labels[held], labels[held]]

    assert cross_validate([4, 5, 6], predict, labels, folds(labels, 10)) == 5


def test_a_fill_value_does_not_merge_the_other_values():
    column = np.append(np.random.default_rng(0).normal(size=50), 1e30)
    assert (np.diff(for_trees(column[:, None])[np.argsort(column), 0]) > 1e-7).all()
