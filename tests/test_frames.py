"""`to_frame()`."""

import numpy as np
import pytest

import simframe
from simframe._catalog.criteria import CRITERIA


@pytest.fixture(scope="module")
def result():
    samples = np.random.default_rng(0).normal([[[0, 0]], [[0, 0]], [[0, 3]]], size=(3, 20, 2))
    return simframe.compare(*samples, n_resamples=99, explain=True, rng=0)


def test_a_result_is_one_row_with_its_single_details(result):
    (row,) = result.to_frame().itertuples()
    assert (row.method, row.pvalue, row.sizes) == ("omnibus", result.pvalue, (20, 20, 20))
    assert row.effect_size == result.details["effect_size"]
    assert np.isnan(row.adjusted_pvalue)


@pytest.mark.parametrize("part", ["columns", "pairs", "column_pairs"])
def test_each_part_of_an_explanation(result, part):
    frame, rows = result.explanation.to_frame(part), getattr(result.explanation, part)
    assert list(frame)[:7] == ["name", "effect", "pvalue", "change", "note", "low", "high"]
    assert frame[["name", "effect", "pvalue"]].to_numpy().tolist() == [[r.name, r.effect, r.pvalue] for r in rows]
    assert frame.low.dtype == float


def test_an_explanation_gives_its_columns_unless_asked(result):
    assert result.explanation.to_frame().name.tolist() == ["x2", "x1"]
    with pytest.raises(simframe.InputError, match="has the parts 'columns'"):
        result.explanation.to_frame("rows")


def test_matches_have_a_column_for_each_criterion():
    matches = simframe.find(multiple_samples=True)
    frame = matches.to_frame().set_index("method")
    assert list(frame.index) == [match.method for match in matches]
    assert [name for name in frame if name in CRITERIA] == list(CRITERIA)
    assert set(frame.multiple_samples) <= {"fulfilled", "conditional"}
    assert frame.loc["energy", ["rotation_invariant", "target"]].tolist() == ["fulfilled", "unfulfilled"]
    assert list(simframe.find(**dict.fromkeys(CRITERIA, True)).to_frame()) == ["method", *frame]
