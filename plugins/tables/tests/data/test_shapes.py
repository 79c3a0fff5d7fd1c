"""Vectors in cells, images, tensors, lazy frames and the other things that people hold."""

import io
import types

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from scipy import sparse

import simframe
from simframe._core.reading import Reading
from simframe_tables.intake import read_pool

X, Y = np.random.default_rng(0).normal(size=(2, 12, 6)).round(3)


class Tensor:
    """As PyTorch's, it converts only once it is detached."""

    def __init__(self, values, error=None):
        self.values, self.error = values, error

    def detach(self):
        return Tensor(self.values)

    def __array__(self, dtype=None, copy=None):
        if self.error:
            raise self.error
        return self.values


class Packed(Tensor):
    """A sparse tensor in bfloat16, which NumPy takes only once it is dense and wider."""

    dtype = "torch.bfloat16"

    def detach(self):
        return Packed(self.values, TypeError("sparse"))

    def to_dense(self):
        return Packed(self.values, TypeError("bfloat16"))

    def float(self):
        return Tensor(self.values, None if "bfloat16" in str(self.error) else self.error)


class Lazy:
    def __init__(self, rows):
        self.rows = rows

    def compute(self):
        return pd.DataFrame(self.rows)


def annotated(rows, **about):
    names = pd.Index([f"cell{number}" for number in range(len(rows))])
    obs = pd.DataFrame(about, names)
    return types.SimpleNamespace(X=sparse.csr_matrix(rows), obs=obs, obs_names=names, var_names=list("abcdef"))


def saved(method, rows, **options):
    getattr(pd.DataFrame({"vector": rows}), method)(stream := io.BytesIO(), **options)
    return io.BytesIO(stream.getvalue())


FORMS = {
    "a column of arrays": lambda rows: pd.DataFrame({"vector": list(rows)}),
    "a column of lists": lambda rows: pd.DataFrame({"first": rows[:, 0], "rest": rows[:, 1:].tolist()}),
    "a column of tuples": lambda rows: pd.DataFrame({"vector": list(map(tuple, rows))}),
    "a column of images": lambda rows: pd.DataFrame({"image": list(rows.reshape(-1, 2, 3))}),
    "a series of arrays": lambda rows: pd.Series(list(rows)),
    "a mapping with a matrix": lambda rows: {"vector": rows},
    "Polars lists": lambda rows: pl.DataFrame({"vector": rows.tolist()}),
    "Polars arrays": lambda rows: pl.DataFrame({"vector": rows}),
    "Arrow lists": lambda rows: pa.table({"vector": rows.tolist()}),
    "Arrow lists in pandas": lambda rows: pa.table({"vector": rows.tolist()}).to_pandas(types_mapper=pd.ArrowDtype),
    "vectors in Parquet": lambda rows: saved("to_parquet", list(rows)),
    "vectors in JSON": lambda rows: saved("to_json", rows.tolist(), orient="records", lines=True),
    "lists in CSV": lambda rows: saved("to_csv", rows.tolist(), index=False),
    "arrays in CSV": lambda rows: saved("to_csv", list(rows), index=False),
    "images": lambda rows: rows.reshape(-1, 1, 2, 3),
    "a list of images": lambda rows: list(rows.reshape(-1, 2, 3)),
    "a tensor": lambda rows: Tensor(rows, RuntimeError("detach it first")),
    "a list of tensors": lambda rows: [Tensor(row, RuntimeError("detach it first")) for row in rows],
    "a sparse tensor in bfloat16": Packed,
    "a column of tensors": lambda rows: {"e": [Tensor(row, RuntimeError("requires grad")) for row in rows]},
    "AnnData": annotated,
    "a lazy frame": Lazy,
    "an Arrow reader": lambda rows: pa.table(pd.DataFrame(rows)).to_reader(),
    "a structured array": lambda rows: np.rec.fromarrays(rows.T),
    "sparse columns": lambda rows: pd.DataFrame(rows).astype(pd.SparseDtype(float, 0)),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_rows(form):
    assert read_pool([FORMS[form](X), FORMS[form](Y)], Reading()).table.values.tolist() == [*X.tolist(), *Y.tolist()]


def test_a_column_of_vectors_is_named_as_one():
    table = pd.DataFrame({"vector": [None, *X[1:]], "x": Y[:, 0], "g": list("ab") * 6})
    assert read_pool([table], Reading.of(by="g", exclude="vector")).table.names == ("x",)
    pool = read_pool([table], Reading.of(by="g", columns="vector"))
    assert (pool.table.names[5:], pool.sizes) == (("vector[5]",), (5, 6))
    with pytest.raises(simframe.InputError, match="length of its vectors"):
        simframe.compare({"vector": X}, {"vector": Y[:, 1:]})


def test_roles_come_from_the_annotations_of_anndata():
    pool = read_pool([annotated(X, kind=list("tb") * 6)], Reading.of(by="kind"))
    assert (pool.sample_names, pool.table.names) == (("t", "b"), tuple("abcdef"))


def test_bfloat16_beside_finer_numbers_is_refused():
    with pytest.raises(simframe.InputError, match="Round the others alike"):
        simframe.compare(Packed(X), Y)


def test_a_sparse_vector_is_one_column():
    assert read_pool([sparse.coo_array(X[0]), Y[0]], Reading()).table.values[:, 0].tolist() == [*X[0], *Y[0]]


def test_images_of_two_layouts_are_refused():
    with pytest.raises(simframe.InputError, match="differ in shape"):
        simframe.compare(X.reshape(-1, 2, 3), Y.reshape(-1, 3, 2))


@pytest.mark.parametrize("error", [TypeError("unsupported type bfloat16"), RuntimeError("on another device")])
def test_an_array_that_will_not_convert_gives_its_own_reason(error):
    stubborn = type("Stubborn", (), {"__array__": Tensor(X, error).__array__})()
    with pytest.raises(simframe.InputError, match=str(error)):
        simframe.compare(stubborn, Y)


@pytest.mark.parametrize("store", [lambda frame: frame, lambda frame: io.StringIO(frame.to_csv(index_label="gene"))])
def test_transposing(store):
    def samples():
        return [store(pd.DataFrame(rows.T, list("uvwxyz")).add_prefix(p)) for rows, p in ((X, "ctl"), (Y, "trt"))]

    with pytest.raises(simframe.InputError, match="--transpose"):
        read_pool(samples(), Reading())
    table = read_pool(samples(), Reading.of(transpose=True)).table
    assert (table.names, table.values.tolist()) == (tuple("uvwxyz"), [*X.tolist(), *Y.tolist()])


@pytest.mark.parametrize(
    ("samples", "spread"),
    [
        ([X, Y], r"\*samples\)"),
        ((X[:, 0], Y[:5, 0]), r"\*samples\)"),
        ([pd.DataFrame(X), pd.DataFrame(Y)], r"\*samples\)"),
        (["a.csv", "b.csv"], r"\*samples\)"),
        ({"old": X, "new": Y}, r"\*samples.values\(\)\)"),
    ],
)
def test_samples_in_one_list_or_mapping_are_told_what_to_write(samples, spread):
    with pytest.raises(simframe.InputError, match=rf"write compare\({spread}"):
        simframe.compare(samples)


def test_transposing_leaves_out_descriptions():
    genes = pd.DataFrame(X.T).assign(note="a kinase").set_axis(list("uvwxyz"))
    pool = read_pool([genes], Reading.of(by=[0] * 6 + [1] * 6, transpose=True))
    assert (pool.table.values.tolist(), "descriptions: 'note'" in pool.warnings[0]) == (X.tolist(), True)
