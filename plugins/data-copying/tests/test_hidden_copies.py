from itertools import permutations

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import cdist

import simframe


def copying(*samples, **keywords):
    return simframe.compare(*samples, method="data-copying", null="asymptotic", rng=0, **keywords)


def people(seed, count=200):
    rng = np.random.default_rng(seed)
    return pd.DataFrame(
        {
            "age": rng.integers(18, 90, count),
            "income": rng.lognormal(10, 0.5, count).round(2),
            "bmi": rng.normal(26, 4, count).round(1),
            "plan": rng.choice(["a", "b"], count),
            "store": rng.integers(60, size=count),
            "clerk": rng.choice(list("klmnopqrst"), count),
        }
    )


def said(result, words):
    return any(words in warning for warning in result.warnings)


TRAINING, HELD_OUT, FRESH = map(people, range(3))
DISGUISES = {
    "store": TRAINING.assign(store=FRESH.store + 1000),
    "clerk": TRAINING.assign(store=FRESH.store, clerk="new " + FRESH.clerk),
    "income": TRAINING.assign(income=TRAINING.income + 0.005),
    "bmi": TRAINING.assign(bmi=np.nan),
}


@pytest.mark.parametrize("column", DISGUISES)
def test_a_few_disguised_copies_are_found_and_the_disguise_is_named(column):
    result = copying(TRAINING, HELD_OUT, pd.concat([DISGUISES[column][:20], FRESH[20:]]))
    assert result.details["copies_found"]
    assert any("in most of their cells" in text and repr(column) in text for text in result.warnings)
    assert "no evidence" not in str(result)


def test_incomplete_copies_are_counted_or_said_to_be_unseen():
    training, held_out = (table.assign(bmi=table.bmi.where(table.index >= 10)) for table in (TRAINING, HELD_OUT))
    samples = training, held_out, pd.concat([training[:10], FRESH[10:]])
    result = copying(*samples)
    assert (result.sizes, result.details["exact_copies"]) == ((190, 190, 190), 0.05)
    assert said(copying(*samples, nan_policy="omit"), "may hold copies")


@pytest.mark.parametrize("n_copies", [1, 20])
def test_copies_are_found_beside_a_small_held_out_sample(n_copies):
    result = copying(TRAINING, HELD_OUT[:10], pd.concat([TRAINING[:n_copies], FRESH[n_copies:]]))
    assert said(result, f"{n_copies} of the 200 synthetic rows are exact copies")


def test_copies_are_found_in_a_matrix_of_distances():
    rows = np.random.default_rng(0).normal(size=(120, 2))
    rows[-8:] = rows[:8]
    result = copying(cdist(rows, rows), by=np.arange(120) // 40, distance="precomputed")
    assert said(result, "8 of the 40 synthetic rows are exact copies")


@pytest.mark.parametrize("spell", ["u{}@example.org".format, lambda number: 5_550_000_000 + number**2 * 37 % 999_983])
@pytest.mark.parametrize("reused", [range(0), range(3), [7, 8, 9, 10] * 50])
def test_reused_identifiers_are_reported(spell, reused):
    numbers = range(200), range(200, 400), [*reused, *range(400 + len(reused), 600)]
    tables = [
        table.assign(contact=list(map(spell, own)))
        for table, own in zip((TRAINING, HELD_OUT, FRESH), numbers, strict=True)
    ]
    assert copying(*tables).details["reused_identifiers"] == ({"contact": len(reused) / 200} if reused else {})


@pytest.mark.parametrize("noise", [0, 0.05])
@pytest.mark.parametrize("order", list(permutations(range(3))))
def test_no_order_of_the_samples_hides_a_generator_that_copies(order, noise):
    training, held_out, fresh = np.random.default_rng(1).normal(size=(3, 100, 4))
    samples = training, held_out, training + noise * fresh
    result = copying(*(samples[place] for place in order))
    assert result.pvalue < 0.001 if order[1] == 1 else said(result, "in the order training, held-out, synthetic")


@pytest.mark.parametrize("columns", [list(TRAINING), ["age", "plan", "clerk"], ["plan", "clerk"]])
def test_an_honest_generator_is_seldom_accused(columns):
    results = [copying(*(people([seed, sample], 100)[columns] for sample in range(3))) for seed in range(15)]
    assert sum(said(result, "rows") for result in results) <= 1
