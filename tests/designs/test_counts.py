"""A table of counts equals the table that has each row so many times."""

import pandas as pd
import pytest

import simframe


@pytest.fixture
def titanic(root):
    return pd.read_csv(root / "docs/examples/titanic.csv")


def expanded(table):
    return table.loc[table.index.repeat(table.Freq)].drop(columns="Freq").reset_index(drop=True)


@pytest.mark.parametrize(
    "keywords",
    [{}, {"method": "energy"}, {"method": "FR_cat"}, {"tolerance": 0.05}, {"strata": "Class"}, {"covariates": "Sex"}],
    ids=str,
)
def test_counts_equal_the_expanded_table(titanic, keywords):
    few = {} if "tolerance" in keywords else {"n_resamples": 99, "null": "permutation"}
    few = {"n_resamples": 99} if "covariates" in keywords else few
    counted = simframe.compare(titanic, by="Survived", counts="Freq", rng=0, **few, **keywords)
    plain = simframe.compare(expanded(titanic), by="Survived", rng=0, **few, **keywords)
    assert counted.sizes == plain.sizes == (1490, 711)
    assert (counted.statistic, counted.pvalue) == (pytest.approx(plain.statistic), pytest.approx(plain.pvalue))


def test_every_function_takes_counts(titanic):
    how = {"counts": "Freq", "rng": 0, "n_resamples": 99}
    sex = simframe.explain(titanic, by="Survived", **how).columns[0]
    assert (sex.name, sex.effect) == ("Sex", pytest.approx(344 / 711 - 126 / 1490))
    assert simframe.compare_each(titanic, by="Class", against="Crew", **how)[0].sizes == (885, 706)
    assert simframe.find(titanic, by="Survived", counts="Freq")[0].method == "omnibus"


def test_a_billion_people_are_not_expanded(titanic):
    alike = pd.concat([titanic.assign(wave=wave, Freq=titanic.Freq * 250_000) for wave in (1, 2)], ignore_index=True)
    result = simframe.compare(alike, by="wave", counts="Freq", rng=0)
    assert (result.sizes, result.pvalue) == ((550_250_000, 550_250_000), 1)
    alike.loc[2, "Freq"] += 50_000
    assert simframe.compare(alike, by="wave", counts="Freq", rng=0).pvalue == 0.001
    with pytest.raises(simframe.InputError, match="max_rows"):
        simframe.compare(alike, by="wave", counts="Freq", method="energy", memory_limit="1GB")


@pytest.mark.parametrize("count", [-1, 2.5, None])
def test_a_count_is_a_whole_number(titanic, count):
    with pytest.raises(simframe.InputError, match="Freq"):
        simframe.compare(titanic.assign(Freq=[count, *titanic.Freq[1:]]), by="Survived", counts="Freq")


def test_a_table_of_counts_is_not_taken_for_rows_in_silence(titanic):
    assert "counts='Freq'" in " ".join(simframe.compare(titanic, by="Survived", rng=0).warnings)
