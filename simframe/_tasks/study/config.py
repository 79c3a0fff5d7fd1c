"""Reading a study's config, and finding every mistake that can be found before the work."""

import json
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import attrs

from simframe._catalog.discovery import catalog, lookup
from simframe._catalog.documents import schema, validate
from simframe._catalog.keywords import keywords_of
from simframe._catalog.yaml_text import line_of, parse_yaml
from simframe._core.dispatch import split_choice
from simframe._core.gate import Gate, require_verdicts
from simframe._core.intake import intake
from simframe._core.output import check_output, format_for
from simframe._core.reading import reading_keywords
from simframe._core.request import make_requests
from simframe._core.settings import Choices, Resources
from simframe._core.workspace import choose_distance
from simframe._errors import DocumentError, InputError, SimframeError, refuse_unknown
from simframe._tasks.find import make_query

FORMAT_VERSION = 1
_MOST_BYTES = 2**22
# The places of names and spellings, which stay as they were typed.
_WORDS = re.compile(
    r"(data|comparisons/\d+)/(name|files|metadata|against|types/.*"
    r"|read/(sheet|separator|encoding|missing|not_missing))(/\d+)?|outputs/\d+/path"
)
_ROLE = re.compile(r"(?:data|comparisons/\d+)/(\w+)(?:/\d+)?")
_SWITCH_WORDS = ("true", "false")
_NAMES_OR_POSITIONS = re.compile(r"(data|comparisons/\d+)/(columns|exclude)(/\d+)?")
_OPTIONS = [name for name, keyword in keywords_of(Choices, Resources).items() if keyword.in_config]


@attrs.frozen(eq=False)
class Config:
    values: Mapping[str, Any]
    path: Path | None
    text: str | None

    @property
    def folder(self) -> Path:
        return self.path.parent if self.path else Path()

    @property
    def comparisons(self) -> list[tuple[tuple[str, ...], Mapping[str, Any]]]:
        """Each comparison, after its place in the config."""
        if "data" in self.values:
            return [(("data",), self.values["data"])]
        return [(("comparisons", str(number)), entry) for number, entry in enumerate(self.values["comparisons"])]

    @property
    def outputs(self) -> list[tuple[Path, str]]:
        paths = [self.locate(output["path"]) for output in self.values.get("outputs", ())]
        given = [output.get("format") for output in self.values.get("outputs", ())]
        return [(path, format or format_for(path)) for path, format in zip(paths, given, strict=True)]

    @property
    def gate(self) -> Gate:
        given = {
            name: self.values[name] for name in ("fail_below", "fail_unless_within", "adjust") if name in self.values
        }
        return Gate(resamples="options.n_resamples", **given)

    @property
    def inputs(self) -> list[Path]:
        files = [self.locate(file) for _, entry in self.comparisons for file in entry["files"]]
        files += [self.locate(entry["metadata"]) for _, entry in self.comparisons if "metadata" in entry]
        return [*files, self.path] if self.path and self.text is not None else files

    def locate(self, file: str) -> Path:
        return self.folder / Path(file).expanduser()

    @property
    def resources(self) -> dict[str, Any]:
        return self._options(Resources)

    @property
    def choices(self) -> dict[str, Any]:
        """What every method is given."""
        tolerance = {"tolerance": self.values["tolerance"]} if "tolerance" in self.values else {}
        return tolerance | self._options(Choices)

    def _options(self, record: type) -> dict[str, Any]:
        return {name: value for name, value in self.values.get("options", {}).items() if name in keywords_of(record)}

    @contextmanager
    def at(self, *place: str) -> Iterator[None]:
        """Put the line of this place in front of any error."""
        try:
            yield
        except SimframeError as error:
            place += getattr(error, "path", ())
            where = f"line {line_of(self.text, place)}" if self.text is not None else ".".join(place) or "top level"
            raise InputError(f"{self.path or 'The config'}, {where}: {error}") from None


def read_config(given: Any) -> Config:
    config = Config(given, None, None) if isinstance(given, Mapping) else _from_file(given)
    with config.at():
        _check_shape(config.values)
    _check_methods(config)
    for number, (path, format) in enumerate(config.outputs):
        with config.at("outputs", str(number)):
            lookup("result", format)
            check_output(path, config.inputs)
            if path.resolve() in [other.resolve() for other, _ in config.outputs[:number]]:
                raise InputError(f"{str(path)!r} is written twice. Give each output its own path.")
    return config


def _from_file(given: Any) -> Config:
    if not isinstance(given, str | Path):
        raise InputError(f"Give run the path of a config, or the config as a mapping, not {repr(given)[:80]}.")
    label, text = intake().read_text(given)
    path = Path(given).expanduser()
    if text.lstrip().startswith("{"):
        try:
            stored = json.loads(text)
        except (ValueError, RecursionError):
            stored = {}
        if "results" in stored and "config" in stored:  # an earlier run's output
            return Config(stored["config"], path, None)
    try:
        if len(text) > _MOST_BYTES:
            raise DocumentError(f"it has more than {_MOST_BYTES:,} characters. Split the study.")
        return Config(parse_yaml(text, _holds_words), path, text)
    except DocumentError as error:
        raise InputError(f"{label}: {error}") from None


def _holds_words(place: tuple[str, ...], typed: str) -> bool:
    """Whether what was typed at this place is a name, which YAML must not take for a number or a date."""
    path = "/".join(place)
    if (key := _ROLE.fullmatch(path)) and key[1] in catalog().roles:
        return not (reading_keywords()[key[1]].switch and typed.casefold() in _SWITCH_WORDS)
    is_position = re.fullmatch(r"-?(0|[1-9]\d*)", typed)
    return bool(_WORDS.fullmatch(path) or (_NAMES_OR_POSITIONS.fullmatch(path) and not is_position))


def _check_shape(values: Any) -> None:
    if not isinstance(values, Mapping) or "format_version" not in values:
        raise DocumentError(f"a config starts with `format_version: {FORMAT_VERSION}`.")
    if isinstance(version := values["format_version"], int) and version > FORMAT_VERSION:
        raise DocumentError(f"format version {version} is newer than this simframe. Upgrade it.", ("format_version",))
    _validate(values)
    if ("data" in values) == ("comparisons" in values):
        raise DocumentError("give either `data` for one comparison, or a list of `comparisons`.")
    names = [entry.get("name") for entry in values.get("comparisons", ())]
    for number, name in enumerate(names):
        if name is not None and name in names[:number]:
            raise DocumentError(f"the name {name!r} is used twice. Rename one.", ("comparisons", str(number), "name"))


def _validate(values: Mapping[str, Any]) -> None:
    """Check the config against its schema, but for the roles that plugins add. Reading the data checks those."""
    in_schema = schema("config")["definitions"]["comparison"]["properties"]
    added = catalog().roles.keys() - in_schema.keys()
    listed = values.get("comparisons")
    entries = [values.get("data"), *(listed if isinstance(listed, list) else ())]
    held = [(entry, key) for entry in entries if isinstance(entry, dict) for key in added & entry.keys()]
    set_aside = [entry.pop(key) for entry, key in held]
    try:
        validate(values, "config")
    finally:
        for (entry, key), value in zip(held, set_aside, strict=True):
            entry[key] = value


def _check_methods(config: Config) -> None:
    values = config.values
    for name, value in values.get("options", {}).items():
        with config.at("options", name):
            refuse_unknown("options, which is for what all methods share,", [name], _OPTIONS)
            (Resources if name in config.resources else Choices)(**{name: value})
            _check_choices({name: value})
    select = values.get("select", {})
    for number, criterion in enumerate(select.get("require", ())):
        with config.at("select", "require", str(number)):
            make_query({criterion.replace("-", "_"): True})
    for name in ("difference", "use"):
        with config.at("select", name):
            make_query({}, **{name: select.get(name)})
    for place, holder in [((), values), *config.comparisons]:
        for number, entry in enumerate(holder.get("methods", ())):
            _check_method(config, (*place, "methods", str(number)), entry)


def _check_method(config: Config, place: tuple[str, ...], entry: Any) -> None:
    try:
        requests = make_requests([entry], config.choices, {})
        if "tolerance" in config.values:
            require_verdicts(requests)
        _check_choices(entry if isinstance(entry, Mapping) else {})
    except SimframeError as error:
        keys = [key for key in entry if repr(key) in str(error)] if isinstance(entry, Mapping) else []
        with config.at(*place, *keys[:1]):
            raise


def _check_choices(choices: Mapping[str, Any]) -> None:
    if choices.get("distance") is not None:
        choose_distance(choices["distance"])
    if isinstance(graph := choices.get("graph"), str) or (isinstance(graph, Mapping) and "name" in graph):
        lookup("graph", split_choice("graph", graph)[0])
