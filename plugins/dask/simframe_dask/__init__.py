"""A back end on dask.distributed."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import Any

from distributed import Client, LocalCluster

from simframe.plugin import ComputationError, InputError
from simframe_dask.mapping import map_on_cluster

__all__ = ["connect"]

_SECONDS_TO_CONNECT = 10


@contextmanager
def connect(scheduler: Any, workers: int) -> Iterator[Callable[[Callable[[Any], Any], Sequence[Any]], Iterator[Any]]]:
    """Whatever is started here is closed here. A client or cluster that was given stays open."""
    with ExitStack() as stack:
        if scheduler is None:
            scheduler = stack.enter_context(_start_cluster(workers))
        client = scheduler if isinstance(scheduler, Client) else stack.enter_context(_open_client(scheduler))
        if client.asynchronous:
            raise InputError("scheduler is an asynchronous Client, which cannot be waited for. Give its address.")
        if client.status != "running":
            raise ComputationError(
                "The Dask client that was given as scheduler is closed, or has lost its scheduler. Connect a new one."
            )
        yield partial(map_on_cluster, client)


def _start_cluster(workers: int) -> LocalCluster:
    try:
        return LocalCluster(
            n_workers=workers,
            threads_per_worker=1,
            processes=True,
            host="127.0.0.1",
            scheduler_port=0,
            dashboard_address=None,
            # Even without a dashboard the scheduler serves HTTP, by default on a fixed port.
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            # A worker near Dask's own limit pauses, and with nothing to spill it would never resume.
            memory_limit=0,
        )
    except (OSError, RuntimeError) as error:
        raise ComputationError(
            f"The local Dask workers did not start ({error}). In a script, make the call under "
            "`if __name__ == '__main__':`."
        ) from error


def _open_client(scheduler: Any) -> Client:
    address = scheduler.strip() if isinstance(scheduler, str) else getattr(scheduler, "scheduler_address", None)
    advice = "Give an address such as 'tcp://HOST:8786' or a Client, or leave scheduler out to start local workers."
    if not address:
        raise InputError(f"scheduler cannot be {repr(scheduler)[:80]}. {advice}")
    try:
        return Client(
            address if isinstance(scheduler, str) else scheduler, timeout=_SECONDS_TO_CONNECT, set_as_default=False
        )
    except (TypeError, ValueError) as error:
        raise InputError(f"scheduler {address!r} cannot be used ({error}). {advice}") from error
    except (OSError, RuntimeError) as error:
        raise ComputationError(
            f"No Dask scheduler answered at {address}. Check that it is running and that the address is right, or "
            "leave scheduler out to start local workers."
        ) from error
