"""One map over the cluster: sending the work, and waiting for it without hanging."""

import pickle
import time
import uuid
import warnings
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from itertools import cycle, pairwise
from typing import Any

import cloudpickle
from distributed import Client, Future, KilledWorker

from simframe.plugin import ComputationError, InputError
from simframe_dask.remote import Parcel, Reply, run_chunk

_CHUNKS_PER_THREAD = 8  # enough to even out unequal items, and few enough to keep the scheduler idle
_SECONDS_BETWEEN_CHECKS = 2
_SECONDS_TO_ANSWER = 60
_SECONDS_WITHOUT_WORKERS = 120


class WorkerTraceback(Exception):
    """The cause of an error that was raised on a worker: its text shows where."""


def map_on_cluster(client: Client, function: Callable[[Any], Any], items: Sequence[Any]) -> Iterator[Any]:
    if not len(items):
        return
    pickled = _pickle(function)
    with _explaining_faults(client):
        pending = _submit(client, pickled, items, _wait_for_workers(client))
    try:
        while pending:
            with _explaining_faults(client):
                reply: Reply = pickle.loads(_result(client, pending[0]))
            pending.popleft().release()
            yield from reply.values
            if reply.error is not None:
                raise reply.error from WorkerTraceback(reply.traceback)
    finally:
        for future in pending:  # Dask drops the work that nobody wants
            future.release()


def _pickle(value: Any) -> bytes:
    try:
        return cloudpickle.dumps(value)
    except (pickle.PicklingError, TypeError) as error:
        raise InputError(
            f"The work cannot be sent to the Dask workers ({error}). Any function or model that you pass must be "
            "picklable; or leave backend out."
        ) from error


def _submit(client: Client, function: bytes, items: Sequence[Any], threads: dict[str, int]) -> "deque[Future[bytes]]":
    n_threads, token = sum(threads.values()), uuid.uuid4().hex
    count = min(len(items), _CHUNKS_PER_THREAD * n_threads)
    bounds = [len(items) * position // count for position in range(count + 1)]
    chunks = [_pickle(items[start:stop]) for start, stop in pairwise(bounds)]
    keys = [(f"simframe-{token}", position) for position in range(count)]
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")
        # Scattered data dies with its worker. As a task, the scheduler keeps it and can hand it out again.
        parcel = client.submit(Parcel, function, key=f"parcel-{token}")
        if count > 2 * n_threads:
            return deque(client.map(run_chunk, chunks, [parcel] * count, key=keys))
        # Dask would leave so few tasks on the one worker that has the parcel.
        places = cycle(sorted(((turn, worker) for worker, size in threads.items() for turn in range(size))))
        return deque(
            client.submit(run_chunk, chunk, parcel, key=key, workers=[worker], allow_other_workers=True)
            for chunk, key, (_, worker) in zip(chunks, keys, places, strict=False)
        )


def _result(client: Client, future: "Future[bytes]") -> bytes:
    while True:
        with suppress(TimeoutError):
            return future.result(timeout=_SECONDS_BETWEEN_CHECKS)
        _wait_for_workers(client)


def _wait_for_workers(client: Client) -> dict[str, int]:
    """Each worker's number of threads. Asking also shows that the scheduler is still there."""
    deadline = time.monotonic() + _SECONDS_WITHOUT_WORKERS
    while True:
        if client.status != "running":
            raise ConnectionError("the client is not connected")
        if threads := client.nthreads(callback_timeout=_SECONDS_TO_ANSWER):
            return threads
        if time.monotonic() > deadline:
            raise ComputationError(
                f"The Dask scheduler has had no workers for {_SECONDS_WITHOUT_WORKERS} seconds, so there is no result. "
                "Start some; if they are queued, call client.wait_for_workers(1) first."
            )
        time.sleep(0.2)


@contextmanager
def _explaining_faults(client: Client) -> Iterator[None]:
    address = getattr(client.scheduler, "address", "its address")
    try:
        yield
    except KilledWorker as error:
        raise ComputationError(
            "One part of the work ended every Dask worker that tried it, so there is no result. "
            "They may have run out of memory: lower memory_limit or batch, or give them more."
        ) from error
    except Exception as error:
        if client.status == "running" and not isinstance(error, OSError | CancelledError):
            raise
        raise ComputationError(
            f"The Dask scheduler at {address} is gone, or has dropped the work, so there is no result. "
            "Check that it is running, and repeat the call."
        ) from error
