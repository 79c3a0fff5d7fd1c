"""The one way in which plugins compile their inner loops."""

from collections.abc import Callable
from typing import ParamSpec, TypeVar

import numba

__all__ = ["compiled"]

Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")


def compiled(function: Callable[Arguments, Value]) -> Callable[Arguments, Value]:
    """Compile `function` at its first call. It releases the GIL, so `thread_map` can spread it over cores.

    The machine code is kept on disk for later processes, if there is anywhere to keep it.
    """
    try:
        return numba.njit(nogil=True, cache=True)(function)
    except RuntimeError:  # numba found no writable folder
        return numba.njit(nogil=True)(function)
