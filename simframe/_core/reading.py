"""The user's say in how samples are read."""

from collections.abc import Mapping
from functools import cache
from typing import Any

import attrs

from simframe._catalog.discovery import catalog
from simframe._catalog.keywords import Keyword, keyword, keywords_of, take
from simframe._catalog.options import check_value
from simframe._catalog.roles import Role
from simframe._errors import InputError, refuse_unknown

_TEXT: dict[str, Any] = {"type": "string"}
_NAMES: dict[str, Any] = {"metavar": "COL,...", "form": "names"}
_SWITCHES = {"time": ("--in-order", "The rows of each sample are a series, in the order in which they come.")}
"""The roles that may be True in place of a column, each with its flag."""
_FIRST_ROLES = ("by", "target", "strata")
"""No method may have an option of these names. Later roles yield to one."""


def _words(value: Any) -> tuple[str, ...]:
    return () if value is None else (value,) if isinstance(value, str) else tuple(map(str, value))


def _word_list(help: str) -> Any:
    return keyword(help, {"type": ["list", "string"]}, convert=_words, metavar="WORD", form="words")


@attrs.frozen(kw_only=True)
class FileOptions:
    """The keys of `read`."""

    separator: str | None = keyword("What separates fields: one character, tab or space.", _TEXT, metavar="CHAR")
    decimal: str | None = keyword("The decimal mark.", _TEXT | {"choices": [".", ","]})
    encoding: str | None = keyword("The text encoding, such as cp1251.", _TEXT, metavar="NAME")
    header: int | None = keyword(
        "The line with the column names; 0 if there is none.", {"type": "integer", "minimum": 0}, metavar="LINE"
    )
    sheet: str | None = keyword("The workbook's sheet. FILE::SHEET sets it for one file.", _TEXT, metavar="NAME")
    date_order: str | None = keyword("Whether day or month comes first.", _TEXT | {"choices": ["dmy", "mdy"]})
    missing: tuple[str, ...] = _word_list("A further spelling of a missing value.")
    not_missing: tuple[str, ...] = _word_list("A word such as NA that is a real value.")


def _file_options(given: Any) -> FileOptions:
    if isinstance(given, FileOptions):
        return given
    given = check_value("read", given, {"type": "mapping"}) or {}
    refuse_unknown("read", given, keywords_of(FileOptions))
    return FileOptions(**given)


@attrs.frozen(eq=False, kw_only=True)
class Reading:
    """The keywords of `compare` that concern the input."""

    roles: Mapping[str, Any] = attrs.field(factory=dict)
    """What was given for each role: names of columns, or values."""
    seed: int = 0
    """That of the call, for the draw of `max_rows`."""
    time_block: int | None = keyword(
        "The length of the blocks into which a series is cut [from its serial correlation].",
        {"type": "integer", "minimum": 1},
        metavar="ROWS",
        yields=True,
    )
    metadata: Any = keyword(
        "A table that holds the columns for --by and the other roles, matched by row label.",
        metavar="FILE",
        yields=True,
    )
    transpose: bool = keyword(
        "The columns of the input are the observations.", {"type": "boolean"}, default=False, yields=True
    )
    columns: Any = keyword("The only columns to use.", **_NAMES)
    exclude: Any = keyword("Columns to leave out.", **_NAMES)
    types: Mapping[Any, Any] = keyword(
        "numeric, date, boolean, nominal, ordered, an encoder's type, or the ordered levels: size=small,medium,large.",
        {"type": "mapping"},
        default={},
        metavar="COL=TYPE",
        form="pairs",
        flags=("--type",),
    )
    encoder: Any = keyword(
        "What turns a column of a type such as text or image into numbers.", metavar="NAME", form="choice", yields=True
    )
    nan_policy: str | None = keyword(
        "What to do with missing values [omit, unless that would mislead].",
        _TEXT | {"choices": ["omit", "raise", "keep"]},
    )
    scale_columns: bool = keyword("Standardise numeric columns on the pooled rows.", {"type": "boolean"}, default=False)
    max_rows: int | None = keyword(
        "Keep at most so many rows of each sample, drawn at random while they are read.",
        {"type": "integer", "minimum": 2},
        metavar="N",
        yields=True,
    )
    read: FileOptions = keyword("Settles what a file leaves open.", convert=_file_options, record=FileOptions)

    def __attrs_post_init__(self) -> None:
        if self.time_block is not None and "time" not in self.roles:
            raise InputError("time_block cuts a series into blocks, so it needs time= (--time).")

    @classmethod
    def of(cls, **keywords: Any) -> "Reading":
        """Check these keywords, the roles among them."""
        refuse_unknown("Reading the data", keywords, reading_keywords())
        return take_reading(keywords)

    def role(self, name: str) -> Role:
        """What is declared of a role."""
        return catalog().roles[name]


def take_reading(given: dict[str, Any]) -> Reading:
    """Make the record from its keywords in `given`, and remove them there."""
    roles = {}
    for name in catalog().roles:
        value = given.pop(name, None)
        if value is None or (value is False and name in _SWITCHES):
            continue
        if isinstance(value, bool) and name not in _SWITCHES and name not in _FIRST_ROLES:
            raise InputError(f"{name} takes a column's name or a vector with an entry for each row, not {value}.")
        roles[name] = value
    return take(Reading, given, roles=roles)


def reading_keywords() -> dict[str, Keyword]:
    """A keyword for each role, and then the others that concern the input."""
    return {**{name: _keyword_of(role) for name, role in catalog().roles.items()}, **keywords_of(Reading)}


@cache
def _keyword_of(role: Role) -> Keyword:
    return Keyword(
        help=role.summary,
        metavar="COL",
        form="value" if role.columns == "one" else "columns",
        switch=_SWITCHES.get(role.name),
        yields=role.name not in _FIRST_ROLES,
    )
