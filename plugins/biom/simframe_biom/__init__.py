"""BIOM tables: versions 1 (JSON) and 2 (HDF5). The file has a column for each sample, and we give a row."""

import json
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from simframe.plugin import InputError
from simframe_tables import Wanted, check_shape

_HDF5 = b"\x89HDF"


def read(source: str, wanted: Wanted) -> pd.DataFrame | None:
    """Give the samples by the features. None if the file is something else, such as a table that was saved as text."""
    with Path(source).open("rb") as stream:
        start = stream.read(64)
    if not start.startswith(_HDF5) and not start.lstrip().startswith(b"{"):
        return None
    try:
        counts, samples, features = (_from_hdf5 if start.startswith(_HDF5) else _from_json)(source)
    except (KeyError, IndexError, TypeError, ValueError, OSError) as error:
        raise InputError(f"{source} is not a whole BIOM table ({error!r:.120}). Export it again.") from None
    check_shape(source, len(samples), len(features))
    return pd.DataFrame(counts.toarray(), index=samples, columns=features)


def _from_json(path: str) -> tuple[Any, list[str], list[str]]:
    document = json.loads(Path(path).read_bytes())
    features, samples = ([str(entry["id"]) for entry in document[axis]] for axis in ("rows", "columns"))
    data = np.array(document["data"], float)
    if document["matrix_type"] == "dense":
        return sparse.coo_array(data.reshape(len(features), len(samples)).T), samples, features
    feature, sample, values = data.reshape(-1, 3).T
    places = (sample.astype(int), feature.astype(int))
    return sparse.coo_array((values, places), shape=(len(samples), len(features))), samples, features


def _from_hdf5(path: str) -> tuple[Any, list[str], list[str]]:
    import h5py

    with h5py.File(path) as file:
        samples, features = (file[f"{axis}/ids"].asstr("utf-8")[:].tolist() for axis in ("sample", "observation"))
        arrays = tuple(file[f"sample/matrix/{name}"][:] for name in ("data", "indices", "indptr"))
    counts = sparse.csr_array(arrays, shape=(len(samples), len(features)))
    counts.check_format(full_check=True)
    return counts, samples, features


def example(folder: Path) -> Path:
    """Write a small table, for `simframe check`."""
    document = {
        "format": "Biological Observation Matrix 1.0.0",
        "matrix_type": "dense",
        "rows": [{"id": f"taxon{number}"} for number in range(3)],
        "columns": [{"id": f"sample{number}"} for number in range(12)],
        "data": np.random.default_rng(0).poisson(5, (3, 12)).tolist(),
    }
    path = folder / "table.biom"
    path.write_text(json.dumps(document))
    return path
