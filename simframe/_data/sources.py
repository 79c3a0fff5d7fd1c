"""One sample as the user gave it: an array, a list, a frame or a file."""

import os
from collections.abc import Mapping
from typing import Any

import attrs
import numpy as np

from simframe._errors import InputError


@attrs.frozen(eq=False)
class Source:
    label: str
    names: list[str] | None
    data: Any
    """A two-dimensional NumPy array of numbers, or a pandas frame."""

    def column(self, position: int) -> Any:
        return self.data[:, position] if isinstance(self.data, np.ndarray) else self.data.iloc[:, position]


def read_source(sample: Any, label: str) -> Source:
    if isinstance(sample, str | os.PathLike):
        import pandas as pd

        try:
            sample, label = pd.read_csv(sample), str(sample)
        except (OSError, ValueError) as error:
            raise InputError(f"Cannot read {str(sample)!r}: {error}. Check the path.") from None
    if type(sample).__module__.startswith("polars"):
        sample = sample.to_dict(as_series=False)
    if isinstance(sample, Mapping) or hasattr(sample, "columns"):
        import pandas as pd

        frame = pd.DataFrame(sample)
        return Source(label, list(map(str, frame.columns)), frame)
    array = np.asarray(sample)
    array = array[:, None] if array.ndim == 1 else array
    if array.ndim != 2:
        raise InputError(f"{label} has {array.ndim} dimensions. Give rows by columns.")
    if array.dtype.kind in "iufb":
        return Source(label, None, array)
    import pandas as pd

    return Source(label, None, pd.DataFrame(np.asarray(sample, object).reshape(array.shape)).infer_objects())
