import datetime

import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import sparse

import simframe

X, Y = np.random.default_rng(0).normal(size=(2, 12, 2))


def energy(*samples, **keywords):
    return simframe.compare(*samples, **{"method": "energy", "null": "none", **keywords})


def kinds(*samples, **keywords):
    return energy(*samples, **keywords).data["columns"]


@pytest.mark.parametrize(
    "form",
    [
        np.ndarray.tolist,
        np.asfortranarray,
        sparse.csr_array,
        lambda rows: rows.astype(object),
        lambda rows: pd.DataFrame(rows, columns=["a", "b"]),
        lambda rows: pd.DataFrame(rows).convert_dtypes(),
        lambda rows: pl.DataFrame(rows, schema=["a", "b"]),
        lambda rows: pl.DataFrame(rows, schema=["a", "b"]).lazy(),
        lambda rows: {"a": rows[:, 0], "b": rows[:, 1]},
        lambda rows: [{"a": a, "b": b} for a, b in rows],
    ],
)
def test_every_form_gives_one_statistic(form):
    assert energy(form(X), form(Y)).statistic == pytest.approx(energy(X, Y).statistic)
    assert energy(form(X), Y).statistic == pytest.approx(energy(X, Y).statistic)


def test_mixed_tables_agree_across_pandas_polars_lists_and_files(penguins, penguins_path):
    expected = energy(penguins, by="species")
    assert (expected.samples, expected.sizes) == (("Adelie", "Gentoo", "Chinstrap"), (146, 119, 68))
    for table, by in [
        (penguins_path, " SPECIES "),
        (pl.read_csv(penguins_path, null_values="NA"), "species"),
        (penguins.to_numpy().tolist(), 0),
        (penguins.drop(columns="species"), penguins["species"]),
    ]:
        assert energy(table, by=by).statistic == pytest.approx(expected.statistic)


def test_inputs_are_not_modified(penguins):
    copy, rows = penguins.copy(), X.copy()
    energy(penguins, by="species", scale_columns=True, nan_policy="keep")
    energy(rows, Y, scale_columns=True)
    assert penguins.equals(copy)
    assert np.array_equal(rows, X)
    assert rows.flags.writeable


def test_integers_do_not_wrap():
    assert energy(np.array([10, 20], np.uint8), np.array([200, 250], np.uint8)).estimate == 390


def test_columns_are_matched_by_name():
    frame = pd.DataFrame(X, columns=["a", "b"])
    assert energy(frame, frame[["b", "a"]].rename(columns={"a": " A "})).statistic == 0
    assert kinds(frame, frame.assign(c=Y[:, 0]), exclude="c") == {"a": "numeric", "b": "numeric"}
    assert kinds(frame, frame.assign(c=Y[:, 0]), columns=["B"]) == {"b": "numeric"}


def test_categories_share_one_coding_with_no_order():
    result = energy(["a", "b"], ["b", "c"])
    assert (result.estimate, result.options["distance"]) == (0.5, "hamming")
    assert energy(pd.Categorical(["a", "b"], ["b", "a"]), pd.Categorical(["b", "c"])).estimate == 0.5


def test_ordered_categories_keep_their_order():
    def gap(first, second, **keywords):
        return energy({"size": [first, "S"]}, {"size": [second, "L"]}, **keywords).estimate

    order = {"types": {"size": ["S", "M", "L"]}}
    assert gap("S", "M", **order) == pytest.approx(1.25)
    assert gap("S", "M") == pytest.approx(1.5)
    small, large = (pd.Series(pd.Categorical(v, v, ordered=True)) for v in (["S", "M"], ["M", "L"]))
    assert energy(small, large).pool.table.levels == (("S", "M", "L"),)
    assert kinds(pl.Series(["M", "S"], dtype=pl.Enum(["S", "M"])), ["S", "S"]) == {"x1": "ordered"}


def test_types_are_inferred_and_can_be_overridden():
    day = datetime.date(2024, 1, 1)
    table = pd.DataFrame(
        {
            "g": list("abab"),
            "flag": [True, False, True, True],
            "word": ["yes", "No", "no", "YES"],
            "day": [day + datetime.timedelta(n) for n in (4, 0, 8, 1)],
            "instant": pd.to_datetime(["2024-01-05", "2024-01-01", "2024-01-09", "2024-01-02"], utc=True),
            "code": [7, 9, 7, 3],
            "digits": ["1.5", "2", "3e1", "-4"],
        }
    )
    inferred = ["boolean", "boolean", "date", "date", "numeric", "numeric"]
    assert list(kinds(table, by="g").values()) == inferred
    values = energy(table, by="g").pool.table.values
    assert values[:, 2].tolist() == values[:, 3].tolist() == [19727, 19731, 19723, 19724]
    declared = kinds(table, by="g", types={"code": "categorical", "DIGITS": "ordered", "flag": "numeric"})
    assert [declared[name] for name in ("code", "digits", "flag")] == ["nominal", "ordered", "numeric"]


def test_missing_rows_are_counted_by_sample_and_column(penguins):
    with pytest.warns(simframe.SimframeWarning, match=r"11 rows .*6 of 'Adelie', 5 of 'Gentoo'.*'body_mass_g', 'sex'"):
        result = energy(penguins, by="species")
    assert result.data["dropped_rows"] == {"Adelie": 6, "Gentoo": 5}
    assert energy(np.ma.masked_equal([1, 2, -9], -9), [3, None, 4]).sizes == (2, 2)


def test_kept_missing_values_reveal_a_change_in_missingness():
    x, y = np.random.default_rng(1).normal(size=(2, 100, 3))
    y[:40, 1] = np.nan
    for method in ("omnibus", "energy"):
        kept = simframe.compare(x, y, method=method, nan_policy="keep", rng=0)
        assert (kept.sizes, kept.pvalue) == ((100, 100), 0.001)
        assert simframe.compare(x, y, method=method, nan_policy="omit", rng=0).pvalue > 0.05


def test_a_target_is_one_more_column_to_a_method_without_one(penguins):
    with pytest.warns(simframe.SimframeWarning, match="no notion of a target, so 'sex'"):
        with_target = energy(penguins, by="species", target="sex")
    assert with_target.statistic == pytest.approx(energy(penguins, by="species").statistic)


def test_a_dominant_column_is_named_and_scaling_cures_it():
    x, y = np.c_[X * [1, 1000], np.full(12, 0.1)], np.c_[Y * [1, 1000], np.full(12, 0.1)]
    assert any("'x2'" in text and "scale_columns" in text for text in energy(x, y).warnings)
    scaled, deviations = energy(x, y, scale_columns=True), np.vstack([X, Y]).std(axis=0, ddof=1)
    assert scaled.statistic == pytest.approx(energy(X / deviations, Y / deviations).statistic)
    assert not scaled.warnings


def test_group_labels_that_differ_by_case_or_padding_get_a_warning():
    assert "'A' and 'a' differ only by case" in energy(X, by=["a", "A", "b"] * 4).warnings[0]
    padded = energy(X, by=["a", "a ", "b"] * 4)
    assert (padded.sizes, "padding" in padded.warnings[0]) == ((8, 4), True)


def with_column(name, values, seed=0):
    rng = np.random.default_rng(seed)
    return [pd.DataFrame({name: part, "x": rng.normal(size=30)}) for part in (values[:30], values[30:])]


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("n", np.arange(60)),
        ("n", np.tile(np.arange(30), 2)),
        ("n", np.r_[np.random.default_rng(0).permutation(30), 100 + np.random.default_rng(1).permutation(30)]),
        ("PatientID", np.random.default_rng(0).choice(10**6, 60, replace=False)),
        ("sample", [f"S{number:03}" for number in range(60)]),
        ("when", pd.date_range("2024-01-01", periods=60, freq="37min")),
        ("when", np.repeat(pd.date_range("2024-01-01", periods=6).astype(str), 10)),
        ("logged", 1_700_000_000 + np.cumsum(np.random.default_rng(0).integers(1, 900, 60))),
        ("time", np.cumsum(np.random.default_rng(0).random(60))),
    ],
)
def test_identifiers_are_left_out_and_can_be_brought_back(name, values):
    frames = with_column(name, values)
    result = energy(*frames)
    assert (list(result.data["columns"]), list(result.data["dropped_columns"])) == (["x"], [name])
    assert repr(name) in result.warnings[0]
    assert list(kinds(*frames, columns=[name, "x"])) == [name, "x"]
    if name != "sample":  # text that never repeats is refused when it stands alone
        assert list(kinds(*(frame[[name]] for frame in frames))) == [name]


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("income", np.sort(np.random.default_rng(0).choice(10**6, 60, replace=False))),
        ("weight", np.sort(np.random.default_rng(0).normal(size=60))),
        ("age", np.sort(np.random.default_rng(0).integers(18, 80, 60))),
        ("site_id", np.tile([1, 2, 3], 20)),
        ("born", pd.Timestamp("1980-01-01") + pd.to_timedelta(np.random.default_rng(0).integers(9000, size=60), "D")),
    ],
)
def test_measurements_are_not_taken_for_identifiers(name, values):
    assert list(kinds(*with_column(name, values))) == [name, "x"]


def test_a_bare_array_keeps_its_row_numbers():
    assert len(kinds(*(frame.to_numpy() for frame in with_column("n", np.arange(60))))) == 2


FRAME = pd.DataFrame({"a": X[:, 0], "b": X[:, 1], "g": list("uv") * 6})


@pytest.mark.parametrize(
    ("samples", "keywords", "message"),
    [
        ([], {}, "no data"),
        ([X], {}, "one sample only.*by="),
        ([FRAME.assign(g="u")], {"by": "g"}, "one sample only: 'g' holds 'u'"),
        ([FRAME], {"by": "group"}, "no column 'group'.*'a', 'b', 'g'"),
        ([FRAME], {"by": "g", "columns": ["aa"]}, "Did you mean 'a'"),
        ([FRAME], {"by": "g", "exclude": ["a", "b"]}, "No column is left"),
        ([FRAME], {"by": "g", "target": "g"}, "both by and target"),
        ([FRAME], {"by": "g", "strata": FRAME["g"], "null": "permutation"}, "No stratum"),
        ([FRAME], {"by": [1, 2]}, "each of the 12 rows"),
        ([FRAME], {"by": "g", "types": {"a": "numberic"}}, "Did you mean 'numeric'"),
        ([FRAME, FRAME], {"types": {"g": "ordered"}}, "order of 'u', 'v'"),
        ([FRAME, FRAME], {"types": {"g": ["u", "w"]}}, "also has 'v'"),
        ([FRAME, FRAME.drop(columns="b")], {}, "sample 2 lacks: 'b'"),
        ([FRAME.set_axis(["a", "a", "g"], axis=1)], {"by": "a"}, "2 columns that 'a' could mean"),
        ([X, Y[:, :1]], {}, "2 columns and sample 2 has 1"),
        ([X, []], {}, "sample 2 has no rows"),
        ([X, np.zeros((2, 2, 2))], {}, "3 dimensions"),
        ([X, 5], {}, "sample 2 is 5"),
        ([X, [[1, 2], [3]]], {}, "differ in length"),
        ([[1, 2], [1j, 2]], {}, "complex"),
        ([{"a": [[1], [2, 3]]}, {"a": [[1], [3]]}], {}, "lists or mappings"),
        ([[1, 2], [3, np.inf]], {"nan_policy": "keep"}, "infinite value in row 2 of sample 2"),
        ([[1, 2], [3, np.nan]], {"nan_policy": "raise"}, "'x1', first in row 2 of sample 2"),
        ([[1, 2], [np.nan, np.nan]], {}, "Every row of 'sample 2'"),
        ([[1.5, 2, 3], [3, "oops", 4]], {}, "row 2 of sample 2 has 'oops'"),
        ([X, Y], {"nan_policy": "drop"}, "'omit' or 'raise' or 'keep'"),
        ([X, Y], {"read": {"seperator": ";"}}, "Did you mean 'separator'"),
        ([X, "absent.csv"], {}, "no file 'absent.csv'"),
    ],
)
def test_bad_input_names_the_cause(samples, keywords, message):
    with pytest.raises(simframe.SimframeError, match=message) as caught:
        energy(*samples, **keywords)
    assert isinstance(caught.value, ValueError)


def test_a_slip_in_one_label_is_pointed_out(penguins):
    penguins.loc[0, "species"] = "Adeli"
    assert "only a row or two: 'Adeli'" in energy(penguins, by="species").warnings[-1]
