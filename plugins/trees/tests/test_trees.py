from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.tree import DecisionTreeClassifier

from simframe_trees.tree import Rows, Settings, Tree
from simframe_trees.tuning import tune


def noisy_classes(n_rows, seed):
    rng = np.random.default_rng(seed)
    points = rng.integers(30, size=(n_rows, 3)).astype(float)
    return points, np.digitize(points[:, 0] + points[:, 1] + rng.normal(0, 8, n_rows), [22, 36])


def slow_tree(points, classes, training, settings):
    """The leaf and the predicted class of every row."""
    model = DecisionTreeClassifier(
        min_samples_split=settings.min_samples_split,
        min_samples_leaf=settings.min_samples_leaf,
        max_depth=settings.max_depth,
        random_state=0,
    ).fit(points[training], classes[training])
    reaches = model.decision_path(points).toarray().astype(bool)
    counts = [np.bincount(classes[training][column]) for column in reaches[training].T]
    errors = [int(count.sum() - count.max()) for count in counts]
    price = Fraction(str(settings.complexity)) * errors[0]

    def best(node):
        options = [(errors[node] + price, [node])]
        if model.tree_.children_left[node] >= 0:
            left, right = best(model.tree_.children_left[node]), best(model.tree_.children_right[node])
            options.append((left[0] + right[0], left[1] + right[1]))
        return min(options, key=lambda option: (option[0], len(option[1])))

    kept = best(0)[1]
    leaves = reaches[:, kept].argmax(axis=1)
    return leaves, np.array([counts[node].argmax() for node in kept])[leaves]


@given(
    size=st.integers(1, 120),
    settings=st.builds(
        Settings, st.integers(2, 20), st.integers(1, 7), st.sampled_from([1, 3, 30]), st.sampled_from([0, 0.01, 0.1])
    ),
)
def test_agrees_with_slow_twin(size, settings):
    points, classes = noisy_classes(size + 60, size)
    points = points**2  # uneven gaps, where halfway in rank is not halfway in value
    tree = Tree(Rows.encode(points, classes), np.arange(size), settings)
    leaves, predictions = slow_tree(points, classes, np.arange(size), settings)
    assert tree.leaves(settings.complexity).tolist() == leaves.tolist()
    assert tree.misclassified(settings.complexity) == (predictions != classes).sum()


@pytest.mark.parametrize(("unit", "offset"), [(0.1, 0), (1e-12, 0), (1e300, 0), (1, 1.7e9), (0.01, 1000)])
def test_unit_and_offset_do_not_matter_even_for_rows_on_a_threshold(unit, offset):
    points, classes = noisy_classes(400, 0)

    def leaves(values):
        return Tree(Rows.encode(values, classes), np.arange(80), Settings(2, 1, 30, 0)).leaves(0).tolist()

    assert leaves(points * unit + offset) == leaves(points)


@pytest.mark.parametrize(("complexity", "n_leaves"), [(0.58, 1), (0.57, 2)])
def test_a_split_that_just_pays_its_price_is_pruned(complexity, n_leaves):
    classes = np.repeat([1, 0, 1], [29, 100, 21])  # the split saves 29 of 50 errors, and 0.58 * 50 rounds below 29
    points = (np.arange(150) >= 29).astype(float)[:, None]
    tree = Tree(Rows.encode(points, classes), np.arange(150), Settings(20, 7, 30, complexity))
    assert tree.leaves(complexity).max() + 1 == n_leaves


@pytest.mark.parametrize("seed", range(3))
def test_tuning_keeps_the_first_best_candidate(seed):
    (points, classes), rng = noisy_classes(90, seed), np.random.default_rng(seed)
    draws = 2 ** rng.integers(1, 8, 12), 2 ** rng.integers(0, 7, 12), [4] * 12, 10 ** rng.uniform(-4, -1, 12)
    candidates, folds = list(map(Settings, *draws)), rng.permutation(90) % 3

    def errors(settings):
        wrong = [slow_tree(points, classes, folds != fold, settings)[1] != classes for fold in range(3)]
        return np.choose(folds, wrong).sum()

    chosen = tune(Rows.encode(points, classes), np.arange(90), 4, 3, 12, np.random.default_rng(seed))
    assert chosen[1:] == min(candidates, key=errors)[1:]
