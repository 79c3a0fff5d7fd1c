"""Vectors in cells, images, tensors, lazy frames and the other things that people hold."""

import io

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from scipy import sparse

import simframe
from simframe._core.reading import Reading
from simframe_tables.intake import read_pool

X, Y = np.random.default_rng(0).integers(-99, 99, size=(2, 12, 6)) / 8
"""Even bfloat16 holds these exactly."""


def tensor(rows, dtype="float32"):
    import torch

    return torch.tensor(rows, dtype=getattr(torch, dtype), requires_grad=True)


def lazy(rows):
    import dask.dataframe

    return dask.dataframe.from_pandas(pd.DataFrame(rows), npartitions=3)


def annotated(rows, **about):
    from anndata import AnnData

    obs = pd.DataFrame(about, [f"cell{number}" for number in range(len(rows))])
    return AnnData(sparse.csr_matrix(rows), obs=obs, var=pd.DataFrame(index=list("abcdef")))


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
    "a lazy Polars frame": lambda rows: pl.DataFrame(rows).lazy(),
    "an Arrow reader": lambda rows: pa.table(pd.DataFrame(rows)).to_reader(),
    "a structured array": lambda rows: np.rec.fromarrays(rows.T),
    "sparse columns": lambda rows: pd.DataFrame(rows).astype(pd.SparseDtype(float, 0)),
}
HEAVY_FORMS = {
    "a tensor": tensor,
    "a list of tensors": lambda rows: list(map(tensor, rows)),
    "a sparse tensor in bfloat16": lambda rows: tensor(rows, "bfloat16").to_sparse(),
    "a column of tensors": lambda rows: {"e": list(map(tensor, rows))},
    "AnnData": annotated,
    "a Dask frame": lazy,
}


@pytest.mark.parametrize("form", [*FORMS, *(pytest.param(form, marks=pytest.mark.heavy) for form in HEAVY_FORMS)])
def test_every_form_gives_the_same_rows(form):
    store = (FORMS | HEAVY_FORMS)[form]
    assert read_pool([store(X), store(Y)], Reading()).table.values.tolist() == [*X.tolist(), *Y.tolist()]


def test_a_column_of_vectors_is_named_as_one():
    table = pd.DataFrame({"vector": [None, *X[1:]], "x": Y[:, 0], "g": list("ab") * 6})
    assert read_pool([table], Reading.of(by="g", exclude="vector")).table.names == ("x",)
    pool = read_pool([table], Reading.of(by="g", columns="vector"))
    assert (pool.table.names[5:], pool.sizes) == (("vector[5]",), (5, 6))
    with pytest.raises(simframe.InputError, match="length of its vectors"):
        simframe.compare({"vector": X}, {"vector": Y[:, 1:]})


@pytest.mark.heavy
def test_roles_come_from_the_annotations_of_anndata():
    pool = read_pool([annotated(X, kind=list("tb") * 6)], Reading.of(by="kind"))
    assert (pool.sample_names, pool.table.names) == (("t", "b"), tuple("abcdef"))


@pytest.mark.heavy
def test_bfloat16_beside_finer_numbers_is_refused():
    with pytest.raises(simframe.InputError, match="Round the others alike"):
        simframe.compare(tensor(X, "bfloat16"), Y / 3)


def test_a_sparse_vector_is_one_column():
    assert read_pool([sparse.coo_array(X[0]), Y[0]], Reading()).table.values[:, 0].tolist() == [*X[0], *Y[0]]


def test_images_of_two_layouts_are_refused():
    with pytest.raises(simframe.InputError, match="differ in shape"):
        simframe.compare(X.reshape(-1, 2, 3), Y.reshape(-1, 3, 2))


@pytest.mark.parametrize("error", [TypeError("unsupported type bfloat16"), RuntimeError("on another device")])
def test_an_array_that_will_not_convert_gives_its_own_reason(error):
    class Stubborn:
        def __array__(self, dtype=None, copy=None):
            raise error

    with pytest.raises(simframe.InputError, match=str(error)):
        simframe.compare(Stubborn(), Y)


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
