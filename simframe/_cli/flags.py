"""The flags that say how files are read, and turning flags into keywords."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import click

from simframe._catalog.documents import DocumentError, parse_yaml
from simframe._errors import InputError

Command = TypeVar("Command", bound=Callable[..., Any])

_FILE_FLAGS = ("separator", "decimal", "encoding", "header", "sheet", "date_order", "missing", "not_missing")
_READING_FLAGS = [
    click.option("--by", metavar="COL", help="The column that says which sample each row is in."),
    click.option("--target", metavar="COL", help="A class column, for methods that compare labelled data."),
    click.option("--strata", metavar="COL", help="Permute rows only within the groups of this column."),
    click.option("--columns", metavar="COL,...", multiple=True, help="The only columns to use."),
    click.option("--exclude", metavar="COL,...", multiple=True, help="Columns to leave out."),
    click.option(
        "--type",
        "--types",
        "types",
        metavar="COL=TYPE",
        multiple=True,
        help="numeric, date, boolean, nominal, ordered, or the ordered levels: size=small,medium,large.",
    ),
    click.option("--nan-policy", type=click.Choice(["omit", "raise", "keep"]), help="For missing values [omit]."),
    click.option("--scale-columns", is_flag=True, default=None, help="Standardise numeric columns on the pooled rows."),
    click.option("--separator", metavar="CHAR", help="What separates fields: one character, tab or space."),
    click.option("--decimal", metavar="[.|,]", help="The decimal mark."),
    click.option("--encoding", metavar="NAME", help="The text encoding, such as cp1251."),
    click.option("--header", metavar="LINE", type=int, help="The line with the column names; 0 if there is none."),
    click.option("--sheet", metavar="NAME", help="The workbook's sheet. FILE::SHEET sets it for one file."),
    click.option("--date-order", type=click.Choice(["dmy", "mdy"]), help="Whether day or month comes first."),
    click.option("--missing", metavar="WORD", multiple=True, help="A further spelling of a missing value."),
    click.option("--not-missing", metavar="WORD", multiple=True, help="A word such as NA that is a real value."),
]


def reading_flags(command: Command) -> Command:
    for flag in reversed(_READING_FLAGS):
        command = flag(command)
    return command


def as_keywords(flags: dict[str, Any]) -> dict[str, Any]:
    """The keywords of `compare` for the flags that were given."""
    keywords = {name: value for name, value in flags.items() if value not in (None, ())}
    if read := {name: keywords.pop(name) for name in _FILE_FLAGS if name in keywords}:
        keywords["read"] = read
    for name in keywords.keys() & {"columns", "exclude"}:
        keywords[name] = comma_list(keywords[name])
    if "types" in keywords:
        declared = (split_pair("--type", text, last=True) for text in keywords["types"])
        keywords["types"] = {name: comma_list([kind]) if "," in kind else kind for name, kind in declared}
    for name in keywords.keys() & {"distance", "graph", "null"}:
        if keywords[name].startswith("{"):
            keywords[name] = parse_value(keywords[name])
    return keywords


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
    try:
        return parse_yaml(text)
    except DocumentError as error:
        raise InputError(f"The value {text[:80]!r} cannot be read: {error}") from None
