"""Where work runs: threads, processes or a cluster, with progress and a memory limit."""

import os
import re
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from functools import partial
from typing import Any, Protocol, TypeVar

import attrs

from simframe._catalog.options import check_value
from simframe._engine import native_threads
from simframe._engine.machine import end_with, machine_memory
from simframe._errors import InputError, UnsuitableDataError

Item = TypeVar("Item")
Value = TypeVar("Value")

_UNITS = {"": 0, "k": 1, "m": 2, "g": 3, "t": 4}
_WORKING_BYTES = 2**28
_SECONDS_TO_START_PROCESSES = 2.0
_VALUES_WORTH_THREADS = 2**20
_MOST_IN_TURN = 3


class Backend(Protocol):
    """Runs a function over items somewhere else, and yields the values in the items' order."""

    def __call__(self, function: Callable[[Any], Any], items: Sequence[Any]) -> Iterator[Any]: ...


@attrs.frozen(kw_only=True)
class Runner:
    """The resources of one call. No setting here may change an answer."""

    workers: int = 1
    progress: bool = False
    memory_limit: int | None = None
    batch: int | None = None
    backend: Backend | None = None

    @contextmanager
    def active(self) -> Iterator[None]:
        token = _current.set(self)
        try:
            with native_threads.at_most(self.workers), _plain_joblib():
                yield
        finally:
            _current.reset(token)


def _plain_joblib() -> AbstractContextManager[Any]:
    """What the calling program has set up for its own parallel work must not reach ours, nor our models'."""
    if (parallel := sys.modules.get("joblib.parallel")) and hasattr(parallel, "get_active_backend"):
        backend, n_jobs = parallel.get_active_backend()
        if n_jobs not in (None, 1) or (type(backend) is not parallel.LokyBackend and not backend.nesting_level):
            return parallel.parallel_config("loky", n_jobs=1, require=None, verbose=0)
    return nullcontext()


_SERIAL = Runner()
# Worker threads and processes see the default, so parallel work never nests.
_current: ContextVar[Runner] = ContextVar("runner", default=_SERIAL)
current_runner = _current.get


def parse_bytes(limit: Any) -> int | None:
    if isinstance(limit, str):
        match = re.fullmatch(r"\s*(\d+\.?\d*(?:e\d)?)\s*([kmgt]?)(i?)b?\s*", limit.lower())
        if not match:
            raise InputError(f"memory_limit must be a number of bytes or a size such as '2GB', not {limit!r}.")
        limit = float(match[1]) * (1024 if match[3] else 1000) ** _UNITS[match[2]]
    limit = check_value("memory_limit", limit, {"type": "number", "minimum": 1})
    return None if limit is None else int(limit)


def default_memory_limit() -> int:
    return int(0.7 * machine_memory())


def memory_limit() -> int:
    """The most bytes that this call may allocate for its work."""
    return current_runner().memory_limit or default_memory_limit()


def worker_count() -> int:
    """How many cores this call may use, for a library that starts its own threads."""
    return current_runner().workers


def working_bytes() -> int:
    """How many bytes one batch or block of temporary arrays should take."""
    return min(_WORKING_BYTES, memory_limit() // 4)


def require_memory(n_bytes: float, what: str) -> None:
    """Refuse, before allocating, what would not fit."""
    if n_bytes > memory_limit():
        raise UnsuitableDataError(
            f"would need {n_bytes / 1e9:.3g} GB for {what}, and the limit is {memory_limit() / 1e9:.3g} GB; "
            "use fewer rows, raise memory_limit, or choose a method that works tile by tile"
        )


def track(values: Iterable[Value], total: int | None, label: str) -> Iterable[Value]:
    """Show progress on standard error, once the loop has lasted a second."""
    if not current_runner().progress or total in (0, 1):
        return values
    from tqdm import tqdm

    return tqdm(values, total=total, desc=label, delay=1, leave=False, file=sys.stderr)


def thread_map(function: Callable[[Item], Value], items: Sequence[Item], label: str = "blocks") -> Iterator[Value]:
    """Apply a function that releases the GIL to each item, on the call's threads, yielding values in order."""
    workers = min(current_runner().workers, len(items))
    with native_threads.at_most(1):
        values = _on_threads(function, items, workers) if workers > 1 else map(function, items)
        yield from track(values, len(items), label)


def map_by_size(function: Callable[[Item], Value], items: Sequence[Item], n_values: int) -> list[Value]:
    """On threads, if a pass over so many values in all pays for starting them."""
    return list(thread_map(function, items) if n_values > _VALUES_WORTH_THREADS else map(function, items))


def serial_map(function: Callable[[Item], Value], items: Sequence[Item]) -> list[Value]:
    """For small products. BLAS threads that were woken for one would spin for a while, and slow our own."""
    with native_threads.at_most(1):
        return list(map(function, items))


def _on_threads(function: Callable[[Item], Value], items: Sequence[Item], workers: int) -> Iterator[Value]:
    from concurrent.futures import ThreadPoolExecutor

    import numpy as np

    errors = np.geterr()

    def start() -> None:
        np.seterr(**errors)
        native_threads.cap_this_thread()

    pool = ThreadPoolExecutor(workers, initializer=start)
    try:
        yield from pool.map(function, items)
    finally:
        pool.shutdown(cancel_futures=True)


def tile_map(function: Callable[[Item], Value], items: Sequence[Item], label: str) -> Iterator[Value]:
    """As `thread_map`, but on the call's back end if it has one."""
    backend = current_runner().backend
    if backend is None:
        return thread_map(function, items, label)
    return iter(track(backend(_Alone(function), items), len(items), label))


def process_map(function: Callable[[Item], Value], items: Sequence[Item], label: str = "fits") -> Iterator[Value]:
    """Apply a slow Python function to each item, on the call's processes or back end, yielding values in order."""
    runner = current_runner()
    if runner.backend is not None:
        return tile_map(function, items, label)
    return iter(track(_on_processes(_Alone(function), items, runner.workers), len(items), label))


def share_out(function: Callable[[Item], Value], items: Sequence[Item], label: str) -> Iterator[Value]:
    """Apply a function that is a whole job, such as a test, to each item, yielding values in order.

    A few items are taken in turn, each on all cores. More go to processes, each with its share of the memory.
    """
    runner = current_runner()
    if len(items) <= _MOST_IN_TURN and runner.backend is None:
        return map(function, track(items, len(items), label))
    share = runner.memory_limit if runner.backend else max(1, memory_limit() // min(runner.workers, len(items)))
    alone = Runner(memory_limit=share, batch=runner.batch)
    return process_map(partial(_run_with, alone, function), items, label)


def _run_with(runner: Runner, function: Callable[[Item], Value], item: Item) -> Value:
    with runner.active():
        return function(item)


def _on_processes(function: Callable[[Item], Value], items: Sequence[Item], workers: int) -> Iterator[Value]:
    """Work here until the pace shows that starting processes would pay."""
    start = time.perf_counter()
    for done, item in enumerate(items, 1):
        yield function(item)
        elapsed, left = time.perf_counter() - start, len(items) - done
        if workers > 1 and left > 1 and elapsed > 0.2 and elapsed / done * left > 2 * _SECONDS_TO_START_PROCESSES:
            from joblib import Parallel, delayed

            parallel = Parallel(workers, "loky", return_as="generator", verbose=0, require=None, mmap_mode="r")
            yield from parallel(map(delayed(partial(_in_worker, os.getpid(), function)), items[done:]))
            return


def _in_worker(parent: int, function: Callable[[Item], Value], item: Item) -> Value:
    if os.getpid() != parent:
        end_with(parent)
    return function(item)


@attrs.frozen
class _Alone:
    """Runs a function on one core, so that it rounds alike wherever it runs."""

    function: Callable[[Any], Any]

    def __call__(self, item: Any) -> Any:
        with _SERIAL.active():
            return self.function(item)
