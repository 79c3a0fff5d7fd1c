"""The user's say in how samples are read."""

import re
import unicodedata
from collections.abc import Mapping
from typing import Any

import attrs

from simframe._catalog.options import check_value, resolve_options
from simframe._errors import InputError

FILE_OPTIONS: dict[str, dict[str, Any]] = {
    "separator": {"type": "string"},
    "decimal": {"type": "string", "choices": [".", ","]},
    "encoding": {"type": "string"},
    "header": {"type": "integer", "minimum": 0},
    "sheet": {"type": "string"},
    "date_order": {"type": "string", "choices": ["dmy", "mdy"]},
    "missing": {"type": ["list", "string"]},
    "not_missing": {"type": ["list", "string"]},
}


def _words(value: Any) -> tuple[str, ...]:
    return () if value is None else (value,) if isinstance(value, str) else tuple(map(str, value))


@attrs.frozen(kw_only=True)
class FileOptions:
    separator: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    header: int | None = None
    sheet: str | None = None
    date_order: str | None = None
    missing: tuple[str, ...] = attrs.field(default=(), converter=_words)
    not_missing: tuple[str, ...] = attrs.field(default=(), converter=_words)


def _file_options(given: Any) -> FileOptions:
    if isinstance(given, FileOptions):
        return given
    given = check_value("read", given, {"type": "mapping"})
    return FileOptions(**resolve_options("read", FILE_OPTIONS, given)) if given else FileOptions()


def _nan_policy(given: Any) -> str:
    return check_value("nan_policy", given, {"type": "string", "choices": ["omit", "raise", "keep"], "default": "omit"})


def _types(given: Any) -> Mapping[Any, Any]:
    return check_value("types", given, {"type": "mapping"}) or {}


def _scale_columns(given: Any) -> bool:
    return bool(check_value("scale_columns", given, {"type": "boolean"}))


def _column_list(given: Any) -> list[Any] | None:
    if given is None:
        return None
    if is_column_key(given):
        return [given]
    if isinstance(given, Mapping) or not hasattr(given, "__iter__") or not all(map(is_column_key, keys := list(given))):
        raise InputError(f"columns and exclude take column names or positions, not {repr(given)[:80]}.")
    return keys


@attrs.frozen(eq=False, kw_only=True)
class Reading:
    """The keywords of `compare` that concern the input."""

    by: Any = None
    target: Any = None
    strata: Any = None
    columns: list[Any] | None = attrs.field(default=None, converter=_column_list)
    exclude: list[Any] | None = attrs.field(default=None, converter=_column_list)
    types: Mapping[Any, Any] = attrs.field(default=None, converter=_types)
    nan_policy: str = attrs.field(default="omit", converter=_nan_policy)
    scale_columns: bool = attrs.field(default=False, converter=_scale_columns)
    read: FileOptions = attrs.field(default=None, converter=_file_options)

    @property
    def roles(self) -> dict[str, Any]:
        given = {"by": self.by, "target": self.target, "strata": self.strata}
        return {role: value for role, value in given.items() if value is not None}

    @property
    def label_names(self) -> frozenset[str]:
        """The folded names of the columns that hold labels, where 1.10 is not 1.1."""
        declared = [name for name, kind in self.types.items() if kind in ("nominal", "categorical")]
        return frozenset(fold(name) for name in (self.by, self.strata, *declared) if isinstance(name, str))


def is_column_key(value: Any) -> bool:
    return isinstance(value, str) or (hasattr(value, "__index__") and not getattr(value, "shape", ()))


def fold(name: str) -> str:
    """The form in which names are matched: without case and padding, and with spaces as underscores."""
    return re.sub(r"[\s_]+", "_", unicodedata.normalize("NFKC", name).strip().casefold())
