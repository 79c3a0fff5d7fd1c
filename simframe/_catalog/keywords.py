"""Declaring a keyword once: its check, its help and its flag all come from one field of a record."""

from collections.abc import Callable, Mapping
from functools import cache
from typing import Any, Literal, TypeVar

import attrs

from simframe._catalog.options import check_value

Record = TypeVar("Record")
Form = Literal["value", "whole", "names", "words", "columns", "pairs", "choice"]


class Default(str):
    """A default in a signature that can be told from the same word given on purpose."""

    __slots__ = ()


@attrs.frozen(kw_only=True)
class Keyword:
    help: str
    takes: Mapping[str, Any] | None = None
    """Its values, as a manifest declares those of an option."""
    metavar: str | None = None
    form: Form = "value"
    """How its flag is typed: once; as a whole number; as names with commas; repeated; as one column or several; as
    NAME=VALUE; or as a name that may be a YAML mapping."""
    flags: tuple[str, ...] = ()
    """Spellings of its flag that come before its own name."""
    switch: tuple[str, str] | None = None
    """A further flag, with its help, that sets it to True."""
    record: type | None = None
    """A record whose keywords each have a flag, in place of this one."""
    in_config: bool = True
    """False for what concerns the machine. A config that came from someone else must not send the data anywhere."""
    yields: bool = False
    """It came after the first release, so a method's own option of the same name wins."""


def keyword(
    help: str,
    takes: Mapping[str, Any] | None = None,
    *,
    default: Any = None,
    convert: Callable[[Any], Any] | None = None,
    **about: Any,
) -> Any:
    """A field of a record. None means that it was not given. `about` holds further fields of `Keyword`."""

    def checked(value: Any, field: Any) -> Any:
        if value is None or isinstance(value, Default):
            value = default
        elif takes is not None:
            value = check_value(field.name, value, takes)
        return convert(value) if convert else value

    metadata = {"keyword": Keyword(help=help, takes=takes, **about)}
    return attrs.field(default=None, converter=attrs.Converter(checked, takes_field=True), metadata=metadata)


@cache
def keywords_of(*records: type) -> Mapping[str, Keyword]:
    """The keywords that these records declare, by name."""
    fields = (field for record in records for field in attrs.fields(record))
    return {field.name: field.metadata["keyword"] for field in fields if "keyword" in field.metadata}


def take(record: type[Record], given: dict[str, Any], **others: Any) -> Record:
    """Make the record from its keywords in `given`, and remove them there."""
    declarer: type = record
    return record(**{name: given.pop(name) for name in keywords_of(declarer) if name in given}, **others)
