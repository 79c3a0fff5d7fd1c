"""A converter for the fields of records, which JSON gives as lists. mypy cannot follow `tuple` itself."""

from collections.abc import Iterable
from typing import Any


def as_tuple(items: Iterable[Any]) -> tuple[Any, ...]:
    return tuple(items)
