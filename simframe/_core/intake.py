"""The kernel's way to the plugin that turns files and frames into a pool. specs/tasks.md has the contract."""

from collections.abc import Callable, Sequence
from os import PathLike
from typing import Any, Protocol

import attrs

from simframe._catalog.discovery import lookup
from simframe._core.dispatch import load
from simframe._core.pool import Pool
from simframe._core.reading import Reading

_INTAKE = "tables"


class Intake(Protocol):
    read_pool: Callable[..., Pool]
    """From the samples and a `Reading` to the pool."""

    def read_text(self, path: Any) -> tuple[str, str]:
        """The name and the text of a document, in whatever encoding and compression."""

    def check_design(self, pool: Pool) -> list[str]:
        """Refuse a design that leaves nothing to test, and return the warnings about others."""

    def describe_design(self, pool: Pool) -> dict[str, Any] | None:
        """What a result's `design` says."""

    def expand_counts(self, pool: Pool) -> Pool:
        """The pool with each row as often as its count says."""

    def with_shared_rows_told(self, pool: Pool, *, once: bool) -> Pool:
        """The pool with a warning that counts the rows which samples share. With `once`, only one sample keeps each."""

    def sign_of_dependence(self, pool: Pool) -> str | None:
        """Evidence that rows which were taken to be independent are not, with the keyword to add."""


def intake() -> Intake:
    return load(lookup("intake", _INTAKE))


def read_pool(samples: Sequence[Any], reading: Reading, **how: Any) -> Pool:
    pool = intake().read_pool(samples, reading, **how)
    can_be_kept = all(isinstance(sample, str | PathLike) or hasattr(type(sample), "iloc") for sample in samples)
    return attrs.evolve(pool, inputs=tuple(samples)) if can_be_kept else pool
