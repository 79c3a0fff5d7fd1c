"""Roles come from columns, vectors, series or metadata, and labels win over positions."""

import io

import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy.spatial.distance import pdist, squareform

import simframe
from simframe._core.reading import Reading
from simframe_tables.intake import read_pool

RNG, NAMES = np.random.default_rng(0), [f"s{number}" for number in range(48)]
ABOUT = pd.DataFrame(
    {
        "arm": np.tile(["a", "b"], 24),
        "site": np.repeat(["x", "y"], 24),
        "wave": np.tile(np.repeat([1, 2], 12), 2),
        "person": np.repeat(np.arange(12) + 100, 4),
        "day": pd.Timestamp("2024-01-01") + pd.to_timedelta(RNG.permutation(48), "D"),
        "age": RNG.normal(50, 9, 48).round(1),
    },
    NAMES,
)
DATA = pd.DataFrame(RNG.normal(size=(48, 3)).round(3), NAMES, list("uvw"))
MATRIX = pd.DataFrame(squareform(pdist(DATA)), NAMES, NAMES)
SHUFFLED = ABOUT.sample(frac=1, random_state=1)


def read(data, **keywords):
    return read_pool([data], Reading.of(**keywords), precomputed=data is MATRIX)


def file_of(frame, **options):
    return io.StringIO(frame.to_csv(**options))


def design(pool):
    """All that the roles decide, by row of the input. Groups are numbered in order of appearance."""
    back = np.argsort(pool.positions)
    groups = [pd.factorize(codes[back])[0].tolist() for codes in (pool.strata, pool.units) if codes is not None]
    tables = [table.values[back].tolist() for table in (pool.target, pool.covariates) if table is not None]
    return pool.sample_names, pool.labels[back].tolist(), groups, tables


@pytest.mark.parametrize("data", [DATA, MATRIX], ids=["table", "matrix"])
@pytest.mark.parametrize(
    "roles",
    [
        {"strata": "site", "target": "wave"},
        {"strata": ["site", "wave"]},
        {"units": "person"},
        {"units": ["site", "person"], "strata": "site"},
        {"time": "day", "covariates": "age"},
        {"covariates": ["age", "site"]},
    ],
    ids=str,
)
def test_every_way_to_give_a_role_gives_one_design(data, roles):
    roles = {"by": "arm", **roles}
    blocks = {"time_block": 4} if "time" in roles else {}
    used = list(dict.fromkeys(np.hstack(list(roles.values())).tolist()))
    expected = design(read(DATA.join(ABOUT[used]), **roles, **blocks))
    ways = {
        "arrays": {role: ABOUT[key].to_numpy() for role, key in roles.items()},
        "series and frames": {role: SHUFFLED[key] for role, key in roles.items()},
        "lists of series": {
            role: SHUFFLED[key] if isinstance(key, str) else [SHUFFLED[name] for name in key]
            for role, key in roles.items()
        },
        "Polars": {role: pl.from_pandas(ABOUT)[key] for role, key in roles.items()},
        "metadata": {**roles, "metadata": SHUFFLED},
        "metadata with a column of labels": {**roles, "metadata": SHUFFLED.reset_index(names="id")},
        "a file of metadata": {**roles, "metadata": file_of(SHUFFLED, sep="\t", index_label="sample-id")},
    }
    for way, keywords in ways.items():
        pool = read(data, **keywords, **blocks)
        assert (design(pool), pool.table.names) == (expected, () if data is MATRIX else tuple("uvw")), way
    with_columns = read_pool([data.join(ABOUT[used])], Reading.of(**roles, **blocks), precomputed=data is MATRIX)
    assert design(with_columns) == expected


@pytest.mark.parametrize("role", ["by", "strata", "target"])
@pytest.mark.parametrize("index", [NAMES, range(48), pd.MultiIndex.from_product([range(6), list("abcdefgh")])])
def test_a_series_in_another_order_is_aligned_with_a_warning(role, index):
    data, series = DATA.set_axis(index), ABOUT["site"].set_axis(index)
    others = {} if role == "by" else {"by": ABOUT["arm"].to_numpy()}
    plain, shuffled = (read(data, **others, **{role: s}) for s in (series, series.sample(frac=1, random_state=0)))
    assert design(shuffled) == design(plain)
    assert (plain.warnings, f"{role} was matched to the rows by its index" in shuffled.warnings[0]) == ((), True)


def test_a_series_is_matched_to_a_part_of_the_table_and_to_a_file():
    assert design(read(DATA[5:30], by=SHUFFLED["site"])) == design(read(DATA[5:30], by=ABOUT["site"][5:30]))
    assert design(read(file_of(DATA, index_label="id"), by=SHUFFLED["site"])) == design(read(DATA, by=ABOUT["site"]))


def test_a_role_may_be_a_mapping_from_row_labels():
    assert design(read(DATA, by=SHUFFLED["site"].to_dict())) == design(read(DATA, by=ABOUT["site"]))


def test_a_series_is_matched_across_several_samples():
    whole, pieces = SHUFFLED["wave"], [ABOUT["wave"][:24][::-1], ABOUT["wave"][24:][::-1]]
    for strata in (whole, pieces):
        assert read_pool([DATA[:24], DATA[24:]], Reading.of(strata=strata)).strata.tolist() == list(ABOUT["wave"] - 1)


def test_only_a_series_without_labels_is_taken_by_position():
    assert read(DATA, by=ABOUT["site"].reset_index(drop=True)).warnings == ()
    with pytest.raises(simframe.InputError, match="lacks the rows 's0', and has 't0'"):
        read(DATA, by=ABOUT["site"].rename({"s0": "t0"}))
    with pytest.raises(simframe.InputError, match="another order, and repeats"):
        read(DATA.set_axis([*range(24)] * 2), by=ABOUT["site"].set_axis([*range(24)][::-1] * 2))


@pytest.mark.parametrize(
    "own",
    [
        lambda table: table["arm"],
        lambda table: table["arm"].to_numpy(),
        lambda table: table["arm"].tolist(),
        lambda table: table["arm"].sample(frac=1, random_state=0),
        lambda table: table["arm"].map({0: "placebo", 1: "drug"}),
        lambda table: table[["arm"]],
    ],
)
def test_a_role_that_is_a_column_of_the_table_is_not_compared_too(own):
    table = DATA.assign(arm=np.tile([0, 1], 24))
    assert read(table, by=own(table)).table.names == tuple("uvw")
    assert read(table, by=ABOUT["site"], strata=own(table)).table.names == tuple("uvw")


def test_a_role_that_is_made_from_a_column():
    array = np.c_[DATA, np.tile([0, 1], 24)]
    assert read(array, by=array[:, 3]).table.names == ("x1", "x2", "x3")
    assert "made from the column 'u'" in read(DATA, by=DATA["u"] > 0).warnings[0]


def test_a_role_may_be_a_level_of_the_index():
    assert design(read(DATA.set_index([ABOUT["site"], DATA.index]), by="site")) == design(read(DATA, by=ABOUT["site"]))


def test_metadata_labels_without_a_partner_are_named():
    assert "Not in the data, though in the metadata: 's0'" in read(DATA[1:], by="arm", metadata=ABOUT).warnings[0]
    with pytest.raises(simframe.InputError, match=r"no row for 's0'.*'t0'"):
        read(DATA, by="arm", metadata=ABOUT.rename({"s0": "t0"}))
    assert read(MATRIX, by="arm", metadata=ABOUT[2:], nan_policy="omit").matrix.shape == (46, 46)
    with pytest.raises(simframe.InputError, match="several rows for 's3'"):
        read(DATA, by="arm", metadata=pd.concat([ABOUT, SHUFFLED.loc[["s3"]].assign(arm="a")]))
    with pytest.raises(simframe.InputError, match=r"shares no row labels.*'s0'.*'swab-s0'"):
        read(DATA, by="arm", metadata=ABOUT.rename("swab-{}".format))
    assert read(DATA, by="arm", metadata=SHUFFLED.rename(str.upper)).sizes == (24, 24)


@pytest.mark.parametrize("labels", [np.arange(48), 1000 + 7 * np.arange(48), [f"{n:03}" for n in range(48)]])
def test_metadata_is_joined_on_numbers_too(labels):
    data, about = (frame.set_axis(labels) for frame in (DATA, ABOUT))
    about, expected = about.sample(frac=1, random_state=0), design(read(DATA, by=ABOUT["site"]))
    assert design(read(data, by="site", metadata=about)) == expected
    for ours, theirs in (("id", "id"), ("sample", "#SampleID"), (None, None)):
        pool = read(file_of(data, index_label=ours), by="site", metadata=file_of(about, index_label=theirs))
        assert (design(pool), pool.table.names) == (expected, tuple("uvw"))


def test_metadata_may_describe_units_that_have_many_rows():
    people = ABOUT.drop_duplicates("person")[["person", "site"]][::-1]
    pool = read(DATA.assign(person=ABOUT["person"]), by="site", units="person", metadata=people)
    assert design(pool) == design(read(DATA, by=ABOUT["site"], units=ABOUT["person"]))


def test_metadata_without_labels_is_taken_by_position_with_a_warning():
    pool = read(DATA.to_numpy(), by="site", metadata=ABOUT)
    assert (pool.sizes, "by position" in pool.warnings[0]) == ((24, 24), True)


def test_a_table_of_features_by_samples_is_transposed_and_joined(command, tmp_path):
    DATA.T.to_csv(tmp_path / "counts.tsv", sep="\t", index_label="#OTU ID")
    SHUFFLED.to_csv(tmp_path / "about.csv", index_label="sample")
    arguments = ["compare", tmp_path / "counts.tsv", "--metadata", tmp_path / "about.csv", "--by", "site"]
    assert "--transpose" in command(*arguments).err
    expected = simframe.compare(DATA, by=ABOUT["site"], rng=0).pvalue
    assert f'"pvalue": {expected}' in command(*arguments, "--transpose", "--seed", 0, "--format", "json").out
