"""YAML documents that are checked against the JSON Schemas in specs/."""

import json
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import fastjsonschema
import yaml

from simframe._errors import InputError, suggestion

MAX_NESTING = 32
MAX_NODES = 200_000


def _plain_loader() -> Any:
    """A safe loader that reads scalars as YAML 1.2 does: 1e-3 is a number, and `no` and 2024-01-01 are text."""
    loader: Any = type("Loader", (getattr(yaml, "CSafeLoader", yaml.SafeLoader),), {})
    loader.yaml_implicit_resolvers = {
        start: [(tag, form) for tag, form in resolvers if not tag.endswith((":bool", ":timestamp", ":value"))]
        for start, resolvers in loader.yaml_implicit_resolvers.items()
    }
    loader.add_implicit_resolver("tag:yaml.org,2002:bool", re.compile("([Tt]rue|[Ff]alse|TRUE|FALSE)$"), "tTfF")
    exponent = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)[eE][-+]?\d+$")
    loader.add_implicit_resolver("tag:yaml.org,2002:float", exponent, "-+.0123456789")
    return loader


_Loader = _plain_loader()


class DocumentError(InputError):
    """A mistake in a document, at a path of keys and positions."""

    def __init__(self, message: str, path: tuple[str, ...] = ()) -> None:
        super().__init__(message)
        self.path = path


def parse_yaml(text: str) -> Any:
    """Read plain data: no tag runs code, no key is repeated, and the size is bounded."""
    try:
        _check_shape(text)
        loader = _Loader(text)
        root = loader.get_single_node()
        if root is None:
            return None
        _keys_to_text(root, set())
        return loader.construct_document(root)
    except DocumentError:
        raise
    except (yaml.YAMLError, ValueError) as error:
        raise DocumentError(f"it is not valid YAML: {' '.join(str(error).split())}") from None


def _check_shape(text: str) -> None:
    """Bound depth and size on the event stream, before aliases can multiply anything."""
    count = 0
    open_nodes: list[tuple[str | None, int]] = []
    anchor_sizes: dict[str | None, int] = {}
    for event in yaml.parse(text, Loader=_Loader):
        if isinstance(event, yaml.CollectionStartEvent):
            open_nodes.append((event.anchor, count))
            anchor_sizes[event.anchor] = MAX_NODES  # an alias inside its own anchor never ends
        elif isinstance(event, yaml.CollectionEndEvent):
            anchor, start = open_nodes.pop()
            anchor_sizes[anchor] = count - start
        count += anchor_sizes.get(event.anchor, 1) if isinstance(event, yaml.AliasEvent) else 1
        if len(open_nodes) > MAX_NESTING:
            raise DocumentError(f"it is nested more than {MAX_NESTING} levels deep. Flatten it.")
        if count > MAX_NODES:
            raise DocumentError(f"it expands to more than {MAX_NODES:,} values. Split it, or use fewer aliases.")


def _keys_to_text(node: yaml.Node, seen: set[int]) -> None:
    """Keep keys as written, since YAML would read the key `null` as None, and refuse repeats."""
    if isinstance(node, yaml.ScalarNode) or id(node) in seen:
        return
    seen.add(id(node))
    if isinstance(node, yaml.SequenceNode):
        for item in node.value:
            _keys_to_text(item, seen)
        return
    keys = set()
    for key, value in node.value:
        if not isinstance(key, yaml.ScalarNode):
            raise DocumentError(f"line {key.start_mark.line + 1}: a key must be a plain word.")
        if key.value in keys:
            raise DocumentError(f"line {key.start_mark.line + 1}: {key.value!r} is given twice. Keep one.")
        keys.add(key.value)
        if key.value != "<<":
            key.tag = "tag:yaml.org,2002:str"
        _keys_to_text(value, seen)


def line_of(text: str, path: tuple[str, ...]) -> int:
    """The line of the value at `path`, or of the nearest thing above it that exists."""
    node = _Loader(text).get_single_node()
    line = 0
    for step in path:
        if isinstance(node, yaml.MappingNode) and (pair := next((p for p in node.value if p[0].value == step), None)):
            line, node = pair[0].start_mark.line, pair[1]
        elif isinstance(node, yaml.SequenceNode) and step.isdecimal() and int(step) < len(node.value):
            node = node.value[int(step)]
            line = node.start_mark.line
        else:
            break
    return line + 1


def schema(name: str) -> dict[str, Any]:
    package = Path(__file__).parents[1]
    # Wheels carry specs/ inside the package; a checkout has it beside.
    folder = package / "_specs" if (package / "_specs").is_dir() else package.parent / "specs"
    return json.loads((folder / f"{name}.schema.json").read_text(encoding="utf-8"))


@cache
def _validator(name: str) -> Callable[[Any], Any]:
    return fastjsonschema.compile(schema(name), use_default=False)


def validate(document: Any, schema_name: str) -> None:
    """Raise a DocumentError for the first thing that the schema refuses."""
    try:
        _validator(schema_name)(document)
    except fastjsonschema.JsonSchemaValueException as error:
        path = tuple(error.path[1:])
        where = ".".join(path) or "the top level"
        definition = error.definition or {}
        if error.rule in ("additionalProperties", "propertyNames"):
            known = definition.get("properties") or definition.get("propertyNames", {}).get("enum", ())
            key = next((key for key in error.value if key not in known), None)
            if known and key is not None:
                message = f"unknown key {key!r} in {where}. {suggestion(key, known)}"
                raise DocumentError(message, (*path, key)) from None
        if error.rule == "enum":
            hint = suggestion(error.value, map(str, definition["enum"]))
            raise DocumentError(f"{where} cannot be {error.value!r}. {hint}", path) from None
        raise DocumentError(f"{where}{error.message.removeprefix(error.name or '')}.", path) from None
