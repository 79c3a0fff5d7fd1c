"""What runs on the workers. Everything travels as bytes, so that Dask neither inspects nor rewrites it."""

import pickle
import traceback
from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple

import cloudpickle

from simframe.plugin import ComputationError


class Parcel:
    """A pickled function. Workers copy it from each other, and each unpickles it once."""

    def __init__(self, pickled: bytes) -> None:
        self._pickled = pickled

    def __reduce__(self) -> tuple[Any, ...]:
        return Parcel, (self._pickled,)

    def __sizeof__(self) -> int:
        return len(self._pickled)

    @cached_property
    def function(self) -> Callable[[Any], Any]:
        try:
            return pickle.loads(self._pickled)
        except Exception as error:
            raise ComputationError(
                f"A Dask worker could not load the work ({type(error).__name__}: {error}). Install the same versions "
                "of Python, simframe, its plugins and your own modules on every worker."
            ) from error


class Reply(NamedTuple):
    """The values up to the first error. That error is data, so it cannot be taken for a fault of the cluster."""

    values: list[Any]
    error: BaseException | None = None
    traceback: str = ""


def run_chunk(items: bytes, parcel: Parcel) -> bytes:
    """The pickled `Reply` for some pickled items."""
    values = []
    try:
        for item in pickle.loads(items):
            values.append(parcel.function(item))
    except Exception as error:
        return cloudpickle.dumps(Reply(values, _portable(error), traceback.format_exc()))
    return cloudpickle.dumps(Reply(values))


def _portable(error: Exception) -> Exception:
    try:
        pickle.loads(cloudpickle.dumps(error))
    except Exception:
        return ComputationError(f"The work failed on a Dask worker ({type(error).__name__}: {error}).")
    return error
