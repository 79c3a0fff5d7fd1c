"""Checking documents against the JSON Schemas in specs/."""

import json
from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

from simframe._catalog.options import Digits
from simframe._errors import DocumentError, InputError, suggestion


def schema(name: str | Path) -> dict[str, Any]:
    """One of the schemas in specs/, by its name; or a plugin's, by its path."""
    if isinstance(name, Path):
        return json.loads(name.read_text(encoding="utf-8"))
    package = Path(__file__).parents[1]
    # Wheels carry specs/ inside the package; a checkout has it beside.
    folder = package / "_specs" if (package / "_specs").is_dir() else package.parent / "specs"
    return json.loads((folder / f"{name}.schema.json").read_text(encoding="utf-8"))


@cache
def _validator(name: str | Path) -> Callable[[Any], Any]:
    import fastjsonschema

    return fastjsonschema.compile(schema(name), use_default=False)


def check_stored(stored: Any, schema_name: str | Path, what: str) -> None:
    """Refuse stored JSON that is of a newer format than its schema, or does not fit it.

    Args:
        stored: The document, with its `format_version`.
        schema_name: The path of a JSON Schema in which `format_version` is a `const`.
        what: What it should be, such as "a stored result".
    """
    version = stored.get("format_version") if isinstance(stored, Mapping) else None
    try:
        validate(stored, schema_name)
    except DocumentError as error:
        if isinstance(version, int) and version > schema(schema_name)["properties"]["format_version"]["const"]:
            raise InputError(f"This has format version {version}, which is newer than simframe. Upgrade it.") from None
        raise InputError(f"This is not {what}: {error}") from None


def validate(document: Any, schema_name: str | Path) -> None:
    """Raise a DocumentError for the first thing that the schema refuses."""
    from fastjsonschema import JsonSchemaValueException

    try:
        _validator(schema_name)(document)
    except JsonSchemaValueException as error:
        path = tuple(error.path[1:])
        if not (isinstance(error.value, Digits) and path):
            raise _in_words(error, path) from None
        _replace(document, path, int(error.value))  # such as 007 where a number is due
        validate(document, schema_name)


def _replace(document: Any, path: tuple[str, ...], value: Any) -> None:
    key = int(path[0]) if isinstance(document, list) else path[0]
    if len(path) == 1:
        document[key] = value
    else:
        _replace(document[key], path[1:], value)


def _in_words(error: Any, path: tuple[str, ...]) -> DocumentError:
    where = ".".join(path) or "the top level"
    definition = error.definition or {}
    if error.rule in ("additionalProperties", "propertyNames"):
        known = definition.get("properties") or definition.get("propertyNames", {}).get("enum", ())
        key = next((key for key in error.value if key not in known), None)
        if known and key is not None:
            return DocumentError(f"unknown key {key!r} in {where}. {suggestion(key, known)}", (*path, key))
    if error.rule == "const":
        hint = ", without quotes" if isinstance(error.value, str) else ""
        return DocumentError(f"{where} must be {definition['const']}{hint}.", path)
    if error.rule == "enum":
        hint = suggestion(error.value, map(str, definition["enum"]))
        return DocumentError(f"{where} cannot be {error.value!r}. {hint}", path)
    return DocumentError(f"{where}{error.message.removeprefix(error.name or '')}.", path)
