"""Distances that the user computed."""

import io

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.spatial.distance import pdist, squareform

import simframe

GROUPS, NAMES = np.repeat(["a", "b"], 8), [f"s-{number}" for number in range(16)]
POINTS = np.random.default_rng(0).normal(size=(16, 3)) + (GROUPS == "b")[:, None]
SQUARE = squareform(pdist(POINTS))
FRAME, MIXED = pd.DataFrame(SQUARE, NAMES, NAMES), np.random.default_rng(1).permutation(16)


def energy(matrix, **keywords):
    return simframe.compare(matrix, **{"distance": "precomputed", "method": "energy", "null": "none", **keywords})


def file_of(frame, **options):
    return io.StringIO(frame.to_csv(**options))


LABELLED = {
    "a frame": lambda: FRAME,
    "columns in another order": lambda: FRAME.iloc[:, MIXED],
    "both axes in other orders": lambda: FRAME.iloc[MIXED[::-1], MIXED],
    "labels in a column": lambda: FRAME.iloc[:, MIXED].reset_index(names="id"),
    "a file": lambda: file_of(FRAME.iloc[:, MIXED], sep="\t"),
    "a named corner": lambda: file_of(FRAME.iloc[MIXED], index_label="sample"),
    "no corner, as R writes it": lambda: file_of(FRAME, index_label=False, sep=" "),
    "names that R changed": lambda: file_of(FRAME.iloc[:, MIXED].rename(columns=lambda n: n.replace("-", "."))),
    "a header alone": lambda: file_of(FRAME, index=False),
    "named columns alone": lambda: FRAME.reset_index(drop=True),
    "one triangle": lambda: file_of(FRAME.where(np.tri(16, dtype=bool))),
}


@pytest.mark.parametrize("form", LABELLED)
def test_labelled_matrices_are_aligned_on_both_axes(form):
    by, expected = pd.Series(GROUPS, NAMES, name="g").iloc[MIXED], energy(SQUARE, by=GROUPS).statistic
    assert energy(LABELLED[form](), by=by).statistic == pytest.approx(expected)
    assert energy(LABELLED[form](), by="g", metadata=by.to_frame()).statistic == pytest.approx(expected)


@pytest.mark.parametrize(
    "matrix",
    [
        pdist(POINTS),
        pdist(POINTS).tolist(),
        SQUARE.astype("f4"),
        SQUARE + 1e-7 * np.eye(16),
        SQUARE - 2e-16 * np.eye(16),
        SQUARE * (1 + 1e-7 * np.tri(16)),
        pd.DataFrame(SQUARE).iloc[:, MIXED],
        file_of(pd.DataFrame(SQUARE), header=False, index=False),
        file_of(pd.DataFrame(SQUARE), index=False),
        file_of(pd.DataFrame(SQUARE, *[np.arange(101, 117)] * 2).iloc[:, MIXED]),
        file_of(pd.DataFrame(SQUARE, *[np.arange(101, 117)] * 2).iloc[:, MIXED], index_label="id"),
    ],
)
def test_other_forms_and_rounding(matrix):
    expected = simframe.compare(POINTS, by=GROUPS, method="energy", null="none").statistic
    assert energy(matrix, by=GROUPS).statistic == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        (sparse.csr_array(SQUARE), "sparse matrix leaves distances out"),
        (pd.DataFrame(SQUARE).astype(pd.SparseDtype(float, 0)), "sparse matrix"),
        (pdist(POINTS)[1:], "square, or a vector.*No N gives 119"),
        (SQUARE[:, 1:], "square.*16 x 15"),
        (FRAME.rename(columns={"s-3": "other"}).iloc[:, MIXED], "rows 's-3' and the columns 'other'"),
        (1 / (1 + SQUARE), "to itself must be 0"),
        (SQUARE * (1 + np.tri(16)), "symmetric"),
        (np.where(SQUARE[2, 5] == SQUARE, np.nan, SQUARE), "between row 3 .* and row 6"),
    ],
)
def test_refusals(matrix, message):
    with pytest.raises(simframe.InputError, match=message):
        energy(matrix, by=GROUPS)


@pytest.mark.parametrize("matrix", [SQUARE, FRAME, file_of(FRAME), FRAME.assign(g=GROUPS)])
def test_a_matrix_given_as_data_draws_a_hint(matrix):
    try:
        said = energy(matrix, by="g" if "g" in getattr(matrix, "columns", ()) else GROUPS, distance=None).warnings
    except simframe.InputError as error:
        said = [str(error)]
    assert "distance='precomputed'" in " ".join(said)


def test_an_undefined_distance_names_its_rows():
    counts = np.random.default_rng(0).poisson(3, (16, 6)) + 1
    counts[[4, 11]] = 0
    with pytest.raises(simframe.InputError, match=r"\b5\b.*\b12\b"):
        energy(counts, by=np.tile(["a", "b"], 8), distance="braycurtis")


@pytest.mark.heavy
def test_the_matrix_of_scikit_bio():
    from skbio import DistanceMatrix

    by = pd.Series(GROUPS, NAMES).iloc[MIXED]
    assert energy(DistanceMatrix(SQUARE, NAMES), by=by).statistic == pytest.approx(energy(SQUARE, by=GROUPS).statistic)
