"""A flag for each declared keyword, and turning flags back into keywords."""

import glob
import sys
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import wraps
from pathlib import Path
from typing import Any, TypeVar

import click

from simframe._catalog.discovery import catalog, known_catalog, lookup
from simframe._catalog.keywords import Keyword, keywords_of
from simframe._core.reading import FileOptions, Reading, reading_keywords
from simframe._core.settings import Choices, Resources, Run
from simframe._errors import OTHER_NAMES, DocumentError, InputError, listing

Command = TypeVar("Command", bound=Callable[..., Any])
_CLICK_TYPES = {"integer": int, "number": float}


def flags_of(keywords: Mapping[str, Keyword], *, hidden: Collection[str] = ()) -> Callable[[Command], Command]:
    """Give a command the flags of these keywords. The `hidden` ones are left out of its help."""

    def decorate(command: Command) -> Command:
        for name, keyword in reversed(list(keywords.items())):
            if keyword.switch:
                flag, help = keyword.switch
                command = click.option(flag, f"{name}_switch", is_flag=True, help=help, hidden=name in hidden)(command)
            if keyword.record:
                command = flags_of(keywords_of(keyword.record))(command)
            else:
                command = _option(name, keyword, hidden=name in hidden)(command)
        return command

    return decorate


class GroupedCommand(click.Command):
    """A command whose help lists the flags of shared keywords under headings."""

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        groups = {
            "The design": [*catalog().roles, "time_switch", "time_block", "against", "every"],
            "The test": [*keywords_of(Choices, Run), "methods", "settings", "adjust"],
            "Rows and columns": list(keywords_of(Reading)),
            "Reading files": list(keywords_of(FileOptions)),
            "Resources": list(keywords_of(Resources)),
        }
        rows: dict[str, list[tuple[str, str]]] = {heading: [] for heading in ("Options", *groups)}
        for option in self.get_params(ctx):
            if row := option.get_help_record(ctx):
                rows[next((heading for heading, names in groups.items() if option.name in names), "Options")].append(
                    row
                )
        for heading in filter(rows.get, rows):
            with formatter.section(heading):
                formatter.write_dl(rows[heading])


def task_flags(task: str) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Give a task's command the flags that `Job.of` checks. The function gets those that were used, as `keywords`."""
    shared = {**reading_keywords(), "rng": keywords_of(Run)["rng"], **keywords_of(Resources)}
    refused = set(catalog().roles) - set(lookup("task", task).honours)

    def decorate(function: Callable[..., Any]) -> Callable[..., Any]:
        @wraps(function)
        def command(**flags: Any) -> Any:
            keywords = take_keywords(flags, shared)
            return function(keywords=keywords, **flags)

        return flags_of(shared, hidden=refused)(command)

    return decorate


def _option(name: str, keyword: Keyword, *, hidden: bool) -> Callable[[Command], Command]:
    own = "--" + name.replace("_", "-")
    takes = keyword.takes or {}
    has_negation = any(flag.startswith(f"{own}/") for flag in keyword.flags)
    spellings = keyword.flags if has_negation else (*keyword.flags, own)
    if takes.get("type") == "boolean":
        return click.option(*spellings, name, is_flag=True, default=None, help=keyword.help, hidden=hidden)
    kind = int if keyword.form == "whole" else _CLICK_TYPES.get(str(takes.get("type")), str)
    return click.option(
        *spellings,
        name,
        type=click.Choice(takes["choices"]) if "choices" in takes else kind,
        metavar=keyword.metavar,
        multiple=keyword.form in ("names", "words", "columns", "pairs"),
        help=keyword.help,
        hidden=hidden,
    )


def take_keywords(flags: dict[str, Any], keywords: Mapping[str, Keyword]) -> dict[str, Any]:
    """Those of the keywords whose flags were given, with their values. All their flags are removed."""
    given = {}
    for name, keyword in keywords.items():
        value = (take_keywords(flags, keywords_of(keyword.record)) or None) if keyword.record else flags.pop(name)
        if keyword.switch and flags.pop(f"{name}_switch"):
            if value is not None:
                raise InputError(f"Give either --{name} or {keyword.switch[0]}, not both.")
            given[name] = True
        elif value not in (None, ()):
            given[name] = _parsed(value, keyword)
    return given


def _parsed(value: Any, keyword: Keyword) -> Any:
    if keyword.form == "names":
        return comma_list(value)
    if keyword.form == "columns":
        return value[0] if len(value) == 1 else list(value)
    if keyword.form == "pairs":
        pairs = (split_pair(keyword.flags[0], text, last=True) for text in value)
        return {name: comma_list([kind]) if "," in kind else kind for name, kind in pairs}
    return parse_value(value) if keyword.form == "choice" and value.startswith("{") else value


def files_argument(*, required: bool) -> Callable[[Command], Command]:
    """Give a command the argument `files`. Patterns in them are expanded on Windows, whose shells do not."""

    def expanded(file: str) -> list[str]:
        is_pattern = sys.platform == "win32" and not Path(file).exists()
        return (sorted(glob.glob(file)) if is_pattern else []) or [file]  # noqa: PTH207

    def callback(context: click.Context, parameter: click.Parameter, files: Sequence[str]) -> list[str]:
        return [path for file in files for path in expanded(file)]

    return click.argument("files", nargs=-1, required=required, callback=callback)


def flag_advice(flag: str, context: click.Context | None) -> str | None:
    """What to write in place of a flag that is a method's option, or another library's name for a keyword."""
    name = flag.lstrip("-").replace("-", "_")
    known = [option.name for option in context.command.params] if context else []
    if OTHER_NAMES.get(name) in known:
        return f"There is no {flag}. Write --{OTHER_NAMES[name].replace('_', '-').replace('rng', 'seed')}."
    owners = [method.id for method in known_catalog().methods() if name in method.options]
    if owners and "settings" in known:
        return f"{name} is an option of {listing(owners, 3)}. Write --set {name}=VALUE."
    return None


def comma_list(values: Sequence[str]) -> list[str]:
    """A name that holds a comma goes in double quotes, as in a CSV file."""
    import csv

    rows = csv.reader((value.replace("\n", " ").replace("\r", " ") for value in values), skipinitialspace=True)
    return [name for row in rows for name in row if name]


def split_pair(flag: str, text: str, *, last: bool = False) -> tuple[str, str]:
    key, equals, value = text.rpartition("=") if last else text.partition("=")
    if not equals or not key:
        raise InputError(f"{flag} takes NAME=VALUE, not {text!r}.")
    return key.strip(), value.strip()


def parse_value(text: str) -> Any:
    """Read a value that was typed on the command line, as YAML."""
    from simframe._catalog.yaml_text import parse_yaml

    try:
        return parse_yaml(text)
    except DocumentError as error:
        raise InputError(f"The value {text[:80]!r} cannot be read: {error}") from None
