"""How the names that a user gives are matched to columns."""

import re
import unicodedata
from collections.abc import Mapping
from typing import Any

from simframe.plugin import InputError, Reading

ROW_NAMES = "(row names)"
_ID_WORDS = {"id", "uuid", "guid", "key", "idx", "row", "rowid", "rownum", "serial", "nr", "no", "identifier", "#"}
_ID_NAMES = {"index", "row number", "row num", "obs", "record", "level 0"}


def fold(name: str) -> str:
    """The form in which names are matched: without case and padding, and with spaces as underscores."""
    return re.sub(r"[\s_]+", "_", unicodedata.normalize("NFKC", name).strip().casefold())


def words_of(name: str) -> list[str]:
    """Split a name into its words, in lower case."""
    return re.findall(r"[a-z]+|\d+|#", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower())


def is_named_as_identifier(name: str) -> bool:
    """Whether the name says that the column numbers or names the rows. Its values must say so too."""
    words = words_of(name)
    is_usual_name = name == ROW_NAMES or " ".join(words) in _ID_NAMES
    ends_like_one = not _ID_WORDS.isdisjoint(words[-1:])
    return is_usual_name or ends_like_one or "id" in words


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
