"""How the names that a user gives are matched to columns."""

import re
import unicodedata
from collections.abc import Mapping
from typing import Any

from simframe.plugin import InputError, Reading


def fold(name: str) -> str:
    """The form in which names are matched: without case and padding, and with spaces as underscores."""
    return re.sub(r"[\s_]+", "_", unicodedata.normalize("NFKC", name).strip().casefold())


def is_column_key(value: Any) -> bool:
    """Whether this is a column's name or position."""
    return isinstance(value, str) or (hasattr(value, "__index__") and not getattr(value, "shape", ()))


def column_keys(given: Any) -> list[Any] | None:
    """What was given as `columns` or `exclude`, as a list."""
    if given is None:
        return None
    if is_column_key(given):
        return [given]
    is_collection = hasattr(given, "__iter__") and not isinstance(given, Mapping)
    keys = list(given) if is_collection else [given]
    if not all(map(is_column_key, keys)):
        raise InputError(f"columns and exclude take column names or positions, not {repr(given)[:80]}.")
    return keys


def role_names(reading: Reading, *types: str) -> frozenset[str]:
    """The folded names that the roles give, which help to find a file's header. With `types`, only of such roles."""
    named = {role: given for role, given in reading.roles.items() if isinstance(given, str)}
    return frozenset(fold(name) for role, name in named.items() if not types or reading.role(role).type in types)
