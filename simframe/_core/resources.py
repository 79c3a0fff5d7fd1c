"""From the user's keywords to a seed and a runner."""

import secrets
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from numbers import Integral
from typing import Any

import numpy as np

from simframe._catalog.discovery import lookup
from simframe._core.dispatch import blaming, check_hook
from simframe._core.settings import Resources
from simframe._engine.machine import available_cores
from simframe._engine.runner import Runner
from simframe._errors import InputError


def resolve_seed(rng: Any) -> int:
    if rng is None:
        return secrets.randbits(32)
    if isinstance(rng, np.random.Generator):
        return int(rng.integers(2**53))  # survives any JSON reader
    if isinstance(rng, Integral) and not isinstance(rng, bool) and int(rng) >= 0:
        return int(rng)
    raise InputError(f"rng must be a whole number from 0, a NumPy Generator or None, not {repr(rng)[:80]}.")


@contextmanager
def running(resources: Resources) -> Iterator[None]:
    """Make these the resources of the work inside."""
    workers = available_cores() if resources.workers == -1 else resources.workers
    with ExitStack() as stack:
        remote = None
        if resources.backend not in (None, "local"):
            entry = lookup("backend", resources.backend)
            with blaming(entry):
                remote = stack.enter_context(check_hook(entry)(resources.scheduler, workers))
        elif resources.scheduler is not None:
            raise InputError("scheduler needs a back end. Add backend='dask' (--backend dask), or leave it out.")
        shown = bool(sys.stderr and sys.stderr.isatty()) if resources.progress is None else resources.progress
        limits = {"memory_limit": resources.memory_limit, "batch": resources.batch}
        stack.enter_context(Runner(workers=workers, progress=shown, backend=remote, **limits).active())
        yield
