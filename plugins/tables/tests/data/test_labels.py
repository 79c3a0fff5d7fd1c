"""Labels are text, and are never matched by position."""

import io

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import pdist, squareform

import simframe
from simframe._core.reading import Reading
from simframe_tables.intake import read_pool

GROUPS = np.repeat(["a", "b"], 6)
POINTS = (np.random.default_rng(0).normal(size=(12, 3)) + 9 * (GROUPS == "b")[:, None]).round(3)
SQUARE = squareform(pdist(POINTS)).round(4)
MIXED = np.random.default_rng(1).permutation(12)
SPELLINGS = {
    "long decimals": ("2045.0000010{:02}", "2045.0000010{:02}"),
    "like exponents": ("{}E7", "{}E7"),
    "leading zeros": ("{:03}", "{:03}"),
    "zeros on one side": ("{:03}", "{}"),
    "as R writes them": ("X{}", "{}"),
}


def metadata(spelling):
    return io.StringIO("id,g\n" + "".join(f"{spelling.format(row + 1)},{GROUPS[row]}\n" for row in MIXED))


def names(spelling):
    return [spelling.format(row + 1) for row in range(12)]


def is_joined_rightly(pool):
    return GROUPS[pool.positions].tolist() == [pool.sample_names[label] for label in pool.labels]


@pytest.mark.parametrize("kind", SPELLINGS)
def test_a_matrix_meets_its_metadata(kind):
    ours, theirs = SPELLINGS[kind]
    file = io.StringIO(pd.DataFrame(SQUARE, names(ours), names(ours)).to_csv(sep="\t"))
    assert is_joined_rightly(read_pool([file], Reading.of(by="g", metadata=metadata(theirs)), precomputed=True))


@pytest.mark.parametrize("kind", SPELLINGS)
def test_a_feature_table_meets_its_metadata(kind):
    ours, theirs = SPELLINGS[kind]
    table = pd.DataFrame(POINTS.T, ["u", "v", "w"], names(ours)).to_csv(sep="\t", index_label="#OTU ID")
    file = io.StringIO(f"# Constructed from biom file\n{table}")
    assert is_joined_rightly(read_pool([file], Reading.of(by="g", metadata=metadata(theirs), transpose=True)))


@pytest.mark.parametrize("shape", ["square", "triangle"])
def test_phylip_distances(shape):
    rows = [own if shape == "square" else own[:row] for row, own in enumerate(SQUARE)]
    lines = [f"{name:10} {' '.join(map(str, own))}" for name, own in zip(names("s{}"), rows, strict=True)]
    file = io.StringIO("\n".join(["    12", *lines]))
    pool = read_pool([file], Reading.of(by="g", metadata=metadata("s{}")), precomputed=True)
    assert is_joined_rightly(pool)
    assert pool.matrix.tolist() == SQUARE[np.ix_(pool.positions, pool.positions)].tolist()


def test_subjects_that_lost_their_zeros_are_still_paired():
    def visit(spelling, column):
        return io.StringIO(pd.DataFrame({"subject": names(spelling), "x": POINTS[:, column]}).to_csv(index=False))

    assert simframe.compare(visit("{:03}", 0), visit("{}", 1), units="subject").design["n_units"] == 12


def test_insdc_terms_are_missing_where_the_metadata_declares_them():
    sites = ["not applicable", *GROUPS[1:]]
    rows = "".join(f"{name}\t{site}\n" for name, site in zip(names("s{}"), sites, strict=True))
    about = io.StringIO(f"sample-id\tsite\n#q2:missing\tINSDC:missing\n{rows}")
    pool = read_pool([pd.DataFrame(POINTS, names("s{}"))], Reading.of(by="site", metadata=about))
    assert (pool.sample_names, pool.sizes) == (("a", "b"), (5, 6))


def test_a_measurement_that_is_named_like_a_key_is_compared():
    table = pd.DataFrame({"NO": POINTS[:, 0], "T": POINTS[:, 1], "no": range(1001, 1013), "g": GROUPS})
    assert read_pool([table.drop(columns="no")], Reading.of(by="g")).table.names == ("NO", "T")
    assert read_pool([table.drop(columns="NO")], Reading.of(by="g")).table.names == ("T",)


def test_a_changed_schema_is_told_whole():
    old = pd.DataFrame({"price": POINTS[:, 0], "weight": POINTS[:, 1], "code": POINTS[:, 2], "shop": GROUPS})
    new = old.rename(columns={"weight": "weight_kg"}).drop(columns="shop").assign(code=list("xyz") * 4, rush=True)
    with pytest.raises(simframe.InputError) as refusal:
        simframe.compare(old, new)
    assert all(word in str(refusal.value) for word in ("'weight'", "'weight_kg'", "'shop'", "'rush'", "'code'"))


def test_a_list_of_batches_is_joined():
    batches = np.random.default_rng(0).normal(size=(2, 5, 32, 64))
    assert read_pool([[*batches[0], batches[0, 0, :7]], list(batches[1])], Reading()).sizes == (167, 160)


def test_saved_statistics_give_the_frechet_distance_and_no_test(tmp_path):
    for name, mean, variance in (("real", 0, 1), ("made", 2, 4)):
        np.savez(tmp_path / name, mu=np.full(3, mean, float), sigma=variance * np.eye(3))
    files = tmp_path / "real.npz", tmp_path / "made.npz"
    result = simframe.compare(*files, method="frechet")
    assert (result.statistic, result.pvalue) == (pytest.approx(3 * (2**2 + (2 - 1) ** 2)), None)
    with pytest.raises(simframe.InputError, match="frechet"):
        simframe.compare(*files)
