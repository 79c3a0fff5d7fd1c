"""The indexes of known plugins: the one shipped with the kernel, and any that the user adds."""

import json
import os
from functools import cache
from pathlib import Path
from typing import Any

import simframe_registry
from simframe._catalog.documents import validate
from simframe._catalog.manifest import Plugin, check_manifest
from simframe._errors import DocumentError, InputError

INDEX_VARIABLE = "SIMFRAME_INDEX"
MEASUREMENTS_FILE = "measurements.json"


@cache
def shipped_plugins() -> list[Plugin]:
    return _plugins(json.loads(simframe_registry.INDEX.read_text(encoding="utf-8"))["plugins"])


def known_plugins() -> list[Plugin]:
    """The plugins of every index, ours first."""
    paths = filter(None, os.environ.get(INDEX_VARIABLE, "").split(os.pathsep))
    return shipped_plugins() + [plugin for path in paths for plugin in _read_index(Path(path))]


def _read_index(path: Path) -> list[Plugin]:
    try:
        document = json.loads(path.read_text(encoding="utf-8-sig"))
        validate(document, "index")
        for record in document["plugins"]:
            check_manifest(record["manifest"])
            validate({"format_version": 1, "methods": record.get("measurements", {})}, "measurements")
    except (OSError, ValueError, RecursionError, DocumentError) as error:
        raise InputError(
            f"The index {str(path)!r} cannot be used: {error} Mend it or unset {INDEX_VARIABLE}."
        ) from None
    return _plugins(document["plugins"])


def read_measurements(package: Path) -> dict[str, Any]:
    """The record of each method that `simframe measure` left in a plugin's package, if it left any."""
    path = package / MEASUREMENTS_FILE
    if not path.exists():
        return {}
    try:
        document = json.loads(path.read_text(encoding="utf-8-sig"))
    except (OSError, ValueError, RecursionError) as error:
        raise DocumentError(f"its {MEASUREMENTS_FILE} cannot be read: {error}") from None
    validate(document, "measurements")
    return document["methods"]


def _plugins(records: list[dict[str, Any]]) -> list[Plugin]:
    return [Plugin(**record, installed=False) for record in records]
