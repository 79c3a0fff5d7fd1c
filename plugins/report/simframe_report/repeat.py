"""The Python call and the shell command that repeat a run."""

import csv
import io
import math
import os
import shlex
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import yaml

from simframe.plugin import Result, printable
from simframe_tables import given_column

_ROLES = ("by", "target", "strata", "units", "time", "weights", "counts")
_READING = ("covariates", "metadata", "transpose", "types", "scale_columns", "read", "max_rows")
_MANY = ("against", "every", "adjust")
_STEPS = ("encoder", "distance", "graph", "null", "n_resamples")
_FLAGS = (*_ROLES, *_MANY, "metadata", "time_block", "nan_policy", "max_rows", *_STEPS)
_SWITCHES = ("scale_columns", "transpose", "early_stop", "explain")
_ADJUSTED_UNASKED = ("holm", "largest statistic")
_LINE = 100


class Recipe(NamedTuple):
    python: list[str]
    shell: list[str]
    """Empty if no command can say it."""
    notes: list[str]


def recipe(results: Sequence[Result]) -> Recipe:
    """Of one result, or of one method's results in `compare_each`."""
    result = results[0]
    keywords, files = _keywords(results), _files(result)
    # A role that was given as a vector is recorded under the role's own name.
    unsure = [role for role in _ROLES if keywords.get(role) == role]
    unwritten = [name for name, value in keywords.items() if _is_code(value, stored=name in result.options)]
    unwritten += [] if files else unsure
    unwritten += ["metadata"] * (keywords.get("metadata") == "the metadata")
    arguments = list(map(repr, files)) or ["*samples"]
    arguments += [f"{name}={name if name in unwritten else _literal(value)}" for name, value in keywords.items()]
    notes = [] if files else ["Set samples to a list of the data that you passed, in the same order."]
    notes += [f"Set {name} to what you passed as {name}." for name in unwritten]
    notes += [f"If {role} was a vector and not a column, pass that vector." for role in unsure if files]
    if "-" in files:
        notes.append("Give the same data on standard input.")
    if "each" in result.data:
        notes.append("This repeats all of the method's comparisons, and adjusts over them alone.")
    elif result.adjusted_pvalue not in (None, result.pvalue):
        notes.append("Run alone, the test gives its p-value before adjustment.")
    start = "results = simframe.compare_each(" if "each" in result.data else "result = simframe.compare("
    python = ["import simframe", "", start]
    python += [f"    {line}" for line in _filled([f"{argument}," for argument in arguments])] + [")"]
    # The command splits --type at its last equals sign.
    expressible = not unwritten and not any("=" in str(kind) for kind in keywords.get("types", {}).values())
    return Recipe(python, _command(files, keywords) if files and expressible else [], notes)


def _files(result: Result) -> list[str]:
    """None at all unless every input was a file."""
    files = ["-" if file == "standard input" else file for file in result.data.get("files", ())]
    each = result.data.get("each", {})
    complete = result.data.get("by") or each.get("every") or len(files) == each.get("n_samples", len(result.samples))
    return files if complete and "the stream" not in files else []


def _keywords(results: Sequence[Result]) -> dict[str, Any]:
    result, data = results[0], results[0].data
    reading = {name: data.get(name) for name in (*_ROLES, *_READING)}
    # Unasked, the rows that were omitted might be kept.
    if data.get("nan_policy") != "omit" or any(one.data.get("dropped_rows") for one in results):
        reading["nan_policy"] = data.get("nan_policy")
    reading["explain"] = result.explanation is not None
    reading["columns"] = _columns(data)  # the record does not say which were excluded
    reading["encoder"] = _encoders(data)
    if "each" in data:
        reading |= {name: data["each"][name] for name in _MANY}
        if reading["adjust"] in _ADJUSTED_UNASKED:
            del reading["adjust"]
    lengths = {(one.design or {}).get("time_block") for one in results}
    reading["time_block"] = lengths.pop() if len(lengths) == 1 else None
    # An option that differs between the comparisons was settled by their data, and will be again.
    options = {
        name: value
        for name, value in result.options.items()
        if value is not None and all(repr(one.options.get(name)) == repr(value) for one in results)
    }
    given = {name: value for name, value in reading.items() if value}
    return _plain({"method": result.method, "rng": result.seed, **options, **given})


def _columns(data: Mapping[str, Any]) -> list[str]:
    """Name the user's own columns, and not the numbers that an encoder made of them."""
    encoded = data.get("encoders", ())
    return list(dict.fromkeys(given_column(column, encoded) for column in data.get("columns", ())))


def _encoders(data: Mapping[str, Any]) -> Any:
    """Give each encoder that was used once, with its options. The user's own function cannot be written down."""
    encoders: dict[str, Any] = {}
    for about in data.get("encoders", {}).values():
        options = {name: value for name, value in about["options"].items() if value is not None}
        encoders[about["name"]] = {"name": about["name"], **options}
    if "function" in encoders:
        return object()
    return next(iter(encoders.values())) if len(encoders) == 1 else list(encoders.values())


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, Mapping):
        return {_plain(key): _plain(item) for key, item in value.items()}
    return list(map(_plain, value)) if isinstance(value, list | tuple | range) else value


def _is_code(value: Any, *, stored: bool) -> bool:
    """A function, a model or a graph cannot be written down. A `stored` one may be its name in <brackets>."""
    if isinstance(value, dict | list):
        return any(_is_code(item, stored=stored) for item in (value.values() if isinstance(value, dict) else value))
    if isinstance(value, str):
        return stored and value.startswith("<") and value.endswith(">")
    return not (value is None or isinstance(value, int | float))


def _literal(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key!r}: {_literal(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(_literal, value))}]"
    return f"float('{value}')" if isinstance(value, float) and not math.isfinite(value) else repr(value)


def _command(files: Sequence[str], keywords: Mapping[str, Any]) -> list[str]:
    paths = [_quoted(f"./{file}" if file.startswith("-") and file != "-" else file) for file in files]
    flags = [" ".join(map(_quoted, words)) for name, value in keywords.items() for words in _flags(name, value)]
    lines = _filled(["simframe compare", *paths, *flags])
    return [f"{'  ' * (row > 0)}{line}" + " \\" * (row < len(lines) - 1) for row, line in enumerate(lines)]


def _flags(name: str, value: Any) -> Iterator[tuple[str, ...]]:
    if name in _SWITCHES:
        yield (_flag(name),)
    elif name == "time" and value is True:
        yield ("--in-order",)
    elif name == "encoder" and isinstance(value, list):
        yield from (("--encoder", _yaml(one)) for one in value)
    elif name in (*_FLAGS, "method", "rng"):
        yield _flag("seed" if name == "rng" else name), _yaml(value) if isinstance(value, dict) else str(value)
    elif name == "covariates":
        yield from (("--covariates", column) for column in value)
    elif name == "columns":
        yield "--columns", _comma_list(value)
    elif name == "types":
        for column, kind in value.items():
            # A comma tells a list of levels from a type.
            yield "--type", f"{column}={kind if isinstance(kind, str) else _comma_list(kind) + ',' * (len(kind) == 1)}"
    elif name == "read":
        for key, given in value.items():
            yield from ((_flag(key), str(word)) for word in (given if isinstance(given, list) else [given]))
    else:
        yield "--set", f"{name}={_yaml(value)}"


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def _yaml(value: Any) -> str:
    return yaml.safe_dump([value], default_flow_style=True, sort_keys=False, width=math.inf).strip()[1:-1]


def _comma_list(names: Sequence[Any]) -> str:
    line = io.StringIO()
    csv.writer(line).writerow(names)
    return line.getvalue().removesuffix("\r\n")


def _quoted(word: str) -> str:
    if printable(word) == word:
        return shlex.quote(word)
    # The page cannot hold control codes, so the shell spells them: $'\x09' is a tab.
    spelt = (
        chr(byte) if 32 <= byte < 127 and chr(byte) not in "'\\!" else f"\\x{byte:02x}" for byte in os.fsencode(word)
    )
    return f"$'{''.join(spelt)}'"


def _filled(parts: Sequence[str]) -> list[str]:
    """Lines that break only between the parts."""
    lines = [parts[0]]
    for part in parts[1:]:
        if len(lines[-1]) + len(part) < _LINE:
            lines[-1] += f" {part}"
        else:
            lines.append(part)
    return lines
