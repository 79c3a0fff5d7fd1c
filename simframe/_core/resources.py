"""From the user's keywords to a seed and a runner."""

import secrets
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from numbers import Integral
from typing import Any

import numpy as np

from simframe._catalog.discovery import lookup
from simframe._catalog.options import check_value
from simframe._core.dispatch import blaming, check_hook
from simframe._errors import InputError
from simframe._runner import Runner, available_cores, parse_bytes

RESOURCES = ("workers", "progress", "memory_limit", "backend", "scheduler")


def resolve_seed(rng: Any) -> int:
    if rng is None:
        return secrets.randbits(32)
    if isinstance(rng, np.random.Generator):
        return int(rng.integers(2**53))  # survives any JSON reader
    if isinstance(rng, Integral) and not isinstance(rng, bool) and int(rng) >= 0:
        return int(rng)
    raise InputError(f"rng must be a whole number from 0, a NumPy Generator or None, not {repr(rng)[:80]}.")


@contextmanager
def running(
    *, workers: Any = -1, progress: Any = None, memory_limit: Any = None, backend: Any = None, scheduler: Any = None
) -> Iterator[None]:
    """Make these the resources of the work inside."""
    workers = check_value("workers", -1 if workers is None else workers, {"type": "integer", "minimum": -1})
    if workers == 0:
        raise InputError("workers cannot be 0. Give a number from 1, or -1 for all cores.")
    workers = available_cores() if workers == -1 else workers
    progress = check_value("progress", progress, {"type": "boolean"})
    limit = parse_bytes(memory_limit)
    with ExitStack() as stack:
        remote = None
        if backend not in (None, "local"):
            entry = lookup("backend", backend)
            with blaming(entry):
                remote = stack.enter_context(check_hook(entry)(scheduler, workers))
        elif scheduler is not None:
            raise InputError("scheduler needs a back end. Add backend='dask' (--backend dask), or leave it out.")
        shown = bool(sys.stderr and sys.stderr.isatty()) if progress is None else progress
        stack.enter_context(Runner(workers=workers, progress=shown, memory_limit=limit, backend=remote).active())
        yield
