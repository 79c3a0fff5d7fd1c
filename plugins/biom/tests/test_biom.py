import json

import h5py
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import simframe

COUNTS = np.random.default_rng(0).poisson(2, (4, 12))
FEATURES, SAMPLES = [f"tåxon{number}" for number in range(4)], [f"{number:03}" for number in range(12)]


def write_json(path, matrix_type):
    cells = [[*map(int, place), int(COUNTS[tuple(place)])] for place in np.argwhere(COUNTS)]
    document = {
        "format": "Biological Observation Matrix 1.0.0",
        "matrix_type": matrix_type,
        "rows": [{"id": name} for name in FEATURES],
        "columns": [{"id": name} for name in SAMPLES],
        "data": COUNTS.tolist() if matrix_type == "dense" else cells,
    }
    path.write_text(json.dumps(document))


def write_hdf5(path, _):
    by_sample = sparse.csr_array(COUNTS.T.astype(float))
    with h5py.File(path, "w") as file:
        file["sample/ids"], file["observation/ids"] = SAMPLES, FEATURES
        for name in ("data", "indices", "indptr"):
            file[f"sample/matrix/{name}"] = getattr(by_sample, name)


@pytest.mark.parametrize(("write", "form"), [(write_json, "dense"), (write_json, "sparse"), (write_hdf5, None)])
def test_samples_become_rows_and_meet_their_metadata_by_label(write, form, tmp_path):
    write(path := tmp_path / "table.biom", form)
    about = pd.DataFrame({"site": ["gut"] * 6 + ["skin"] * 6}, index=SAMPLES)[::-1]
    pool = simframe.compare(path, metadata=about, by="site", method="energy").pool
    assert (pool.table.names, pool.sample_names) == (tuple(FEATURES), ("gut", "skin"))
    assert pool.table.values.tolist() == COUNTS.T.tolist()


@pytest.mark.parametrize("write", [write_json, write_hdf5])
def test_a_table_that_is_cut_short_is_refused(write, tmp_path):
    write(path := tmp_path / "table.biom", "sparse")
    path.write_bytes(path.read_bytes()[:-40])
    with pytest.raises(simframe.InputError, match="not a whole BIOM table"):
        simframe.compare(path, path)
