import numpy as np
import pandas as pd
import pytest

import simframe

WORDS = [
    "parcel",
    "refund",
    "invoice",
    "late",
    "wrong",
    "broken",
    "please",
    "help",
    "order",
    "account",
    "thanks",
    "today",
    "again",
    "still",
    "never",
]
TEXT = {"types": {"message": "text"}, "n_resamples": 99, "rng": 0}


def messages(seed, n=200, added="", share=0.0):
    rng = np.random.default_rng(seed)
    texts = [" ".join(rng.choice(WORDS, rng.integers(4, 12))) for _ in range(n)]
    texts = [f"{text} {added}" if row < share * n else text for row, text in enumerate(texts)]
    return pd.DataFrame({"message": rng.permutation(texts), "wait": rng.normal(size=n)})


def test_nothing_is_text_unless_declared_and_the_warning_gives_the_keyword():
    result = simframe.compare(messages(0), messages(1), rng=0)
    assert list(result.data["columns"]) == ["wait"]
    assert "'text'" in result.warnings[0]


def test_level():
    runs = (
        simframe.compare(messages(seed, 50), messages(~seed % 999, 50), **TEXT | {"rng": seed}) for seed in range(60)
    )
    assert sum(result.pvalue <= 0.05 for result in runs) <= 9


@pytest.mark.parametrize("word", ["outage", "сбой", "故障"])
def test_a_word_that_is_added_to_a_twentieth_of_the_rows_is_named(word):
    explanation = simframe.explain(messages(0, 1000), messages(1, 1000, word, 0.05), types={"message": "text"}, rng=0)
    finding = explanation.columns[0]
    assert (finding.name, finding.terms[0]["term"]) == ("message", word)
    assert list(finding.terms[0]["shares"].values()) == pytest.approx([0, 0.05])
    assert word in finding.examples[0]["value"]


def test_text_does_not_drown_another_column():
    new = messages(1)
    result = simframe.compare(messages(0), new.assign(wait=new.wait + 0.5), explain=True, **TEXT)
    assert (result.pvalue <= 0.02, result.explanation.columns[0].name) == (True, "wait")


def test_cells_that_go_empty_are_a_change():
    new = messages(1)
    result = simframe.compare(messages(0), new.assign(message=new.message.where(new.index % 4 > 0)), **TEXT)
    assert (result.sizes, result.pvalue) == ((200, 200), 0.01)


def test_the_numbers_do_not_depend_on_which_sample_a_row_is_in():
    both = pd.concat([messages(0, 40), messages(1, 40, "outage", 0.5)], ignore_index=True)
    pools = [simframe.compare(both, by=by, **TEXT).pool for by in (both.index < 40, both.index % 2)]
    first, second = (pool.table.values[np.argsort(pool.positions)] for pool in pools)
    np.testing.assert_allclose(first, second)


def test_a_function_of_the_user():
    result = simframe.compare(
        messages(0), messages(1, 200, "x" * 60, 1), encoder=lambda texts: list(map(len, texts)), **TEXT
    )
    assert (result.data["encoders"]["message"]["name"], result.pvalue) == ("function", 0.01)
    with pytest.raises(simframe.InputError, match="Your encoder failed"):
        simframe.compare(messages(0), messages(1), encoder=lambda texts: [1.0], **TEXT)


def test_with_a_tolerance_units_and_many_samples():
    old, new = messages(0, 400), messages(1, 400, "outage", 0.6)
    assert simframe.compare(old, new, tolerance=0.1, types={"message": "text"}, rng=0).details["verdict"] == "beyond"
    assert simframe.compare(old, new, units=np.arange(800) // 8, **TEXT).pvalue == 0.01
    each = simframe.compare_each(old, messages(2, 400), new, against="first", **TEXT)
    assert [result.data["each"]["differs"] for result in each] == [False, True]


def test_copied_texts_are_found():
    training, held_out = messages(0)[["message"]], messages(1)[["message"]]
    copying = {"method": "data-copying", "types": {"message": "text"}, "rng": 0}
    assert simframe.compare(training, held_out, training[:150], **copying).pvalue <= 0.01
    assert simframe.compare(training, held_out, messages(2)[["message"]], **copying).pvalue > 0.05


def test_a_stored_baseline_encodes_later_batches(tmp_path):
    history = messages(0, 3000).assign(day=np.repeat(pd.date_range("2024-01-01", periods=30), 100))
    simframe.baseline(history, by="day", every="day", types={"message": "text"}, rng=0).save(tmp_path / "baseline.json")
    baseline, today = simframe.load(tmp_path / "baseline.json"), pd.Timestamp("2024-02-01")
    assert not baseline.watch(messages(5, 100).assign(day=today)).alarm
    (window,) = baseline.watch(messages(5, 100, "refund " * 20, 0.7).assign(day=today))
    assert (window.alarm, window.findings[0].column) == (True, "message")


def test_text_stays_text_in_the_report_and_the_recipe_repeats_the_run():
    old, new = messages(0), messages(1, 200, "<script>outage</script>", 0.5)
    result = simframe.compare(old, new, explain=True, encoder={"name": "words", "axes": 5}, **TEXT)
    page = result.render("html")
    assert ("<script>" in page, "&lt;script&gt;outage" in page) == (False, True)
    assert "columns=[&#39;message&#39;, &#39;wait&#39;]" in page
    assert "&#39;axes&#39;: 5" in page
