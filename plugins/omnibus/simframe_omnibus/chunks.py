"""Cutting work into chunks that fit the processor's cache, and running them on threads where that pays."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from simframe.plugin import thread_map

Chunk = TypeVar("Chunk")
Value = TypeVar("Value")
_VALUES_IN_CHUNK = 2**17
_MICROSECONDS_WORTH_THREADS = 8000


def chunks_of(count: int, width: int, n_values: int = _VALUES_IN_CHUNK) -> list[slice]:
    """Cut `count` things, each of `width` values, into chunks of about `n_values` values."""
    step = max(1, n_values // max(1, width))
    return [slice(start, start + step) for start in range(0, count, step)]


def map_chunks(function: Callable[[Chunk], Value], chunks: Sequence[Chunk], microseconds: int) -> Iterator[Value]:
    """Yield the function's value for each chunk. `microseconds` is a rough guess at the time for all of them."""
    if microseconds >= _MICROSECONDS_WORTH_THREADS and len(chunks) > 1:
        return thread_map(function, chunks, "features")
    return map(function, chunks)


def run_chunks(function: Callable[[Chunk], None], chunks: Sequence[Chunk], microseconds: int) -> None:
    """Call a function that stores its own results on each chunk."""
    list(map_chunks(function, chunks, microseconds))
