"""Values as strict JSON."""

import math
from collections.abc import Mapping
from enum import Enum
from typing import Any

import numpy as np

from simframe._core.networks import is_network


def to_plain(value: Any) -> Any:
    """Infinities become "Infinity" and "-Infinity", NaN becomes None, and code becomes its name in <brackets>."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Enum):
        value = value.value
    if isinstance(value, float):
        if math.isinf(value):
            return "Infinity" if value > 0 else "-Infinity"
        return None if math.isnan(value) else value
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, Mapping):
        return {str(key): to_plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [to_plain(item) for item in value]
    if hasattr(value, "__attrs_attrs__") and hasattr(value, "to_dict"):
        return value.to_dict()
    if is_network(value):
        return f"<{value}>"
    if hasattr(value, "to_numpy"):
        return to_plain(value.to_numpy())
    return f"<{getattr(value, '__qualname__', None) or ' '.join(repr(value).split())}>"
