"""Importing POT without the deep-learning frameworks that it would otherwise load."""

import os
import sys
import threading
from functools import cache
from importlib import import_module
from typing import Any

_SWITCHES = {
    "torch": "POT_BACKEND_DISABLE_PYTORCH",
    "jax": "POT_BACKEND_DISABLE_JAX",
    "cupy": "POT_BACKEND_DISABLE_CUPY",
    "tensorflow": "POT_BACKEND_DISABLE_TENSORFLOW",
}
_lock = threading.Lock()


@cache
def load_pot() -> Any:
    """Each framework costs seconds and may claim a GPU. One that the program has imported already stays usable."""
    with _lock:
        switches = [switch for name, switch in _SWITCHES.items() if name not in sys.modules]
        added = [switch for switch in switches if switch not in os.environ]
        os.environ.update(dict.fromkeys(added, "1"))
        try:
            return import_module("ot")
        finally:
            for switch in added:
                del os.environ[switch]
