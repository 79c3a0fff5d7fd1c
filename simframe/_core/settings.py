"""The keywords of a call, as records. Those that concern the input are `Reading`.

A new keyword is a field of one of them, its use, and a line in the signature of `compare`. Its flag follows from the
field, and a test holds that the config's schema and the manual name it. A new role is an entry in `_catalog/roles.py`,
or in a plugin's manifest.
"""

from collections.abc import Collection, Mapping
from typing import Any

import attrs

from simframe._catalog.keywords import Keyword, keyword, keywords_of, take
from simframe._core.reading import Reading, reading_keywords, take_reading
from simframe._engine.runner import parse_bytes
from simframe._errors import InputError

MAX_RESAMPLES = 10**8
_SWITCH = {"type": "boolean"}
_NAMED: dict[str, Any] = {"metavar": "NAME", "form": "choice"}


@attrs.frozen(eq=False, kw_only=True)
class Choices:
    """What may differ between the methods of one call."""

    distance: Any = keyword("A name, or '{name: minkowski, p: 3}'.", **_NAMED)
    graph: Any = keyword("A name, or '{name: mst, k: 5}'.", **_NAMED)
    null: Any = keyword("permutation, asymptotic, none, ...", **_NAMED)
    n_resamples: int | None = keyword(
        "The number of permutations [999].", {"type": "integer", "minimum": 0, "maximum": MAX_RESAMPLES}, metavar="B"
    )
    early_stop: bool | None = keyword("Stop resampling once the p-value is clearly large.", _SWITCH)
    tolerance: float | None = keyword(
        "The share of rows that may differ, such as 0.05. Exit with status 1 if more do.",
        {"type": "number", "minimum": 0, "maximum": 1},
        metavar="SHARE",
        yields=True,
    )


def _workers(count: int) -> int:
    if count == 0:
        raise InputError("workers cannot be 0. Give a number from 1, or -1 for all cores.")
    return count


@attrs.frozen(eq=False, kw_only=True)
class Resources:
    """Where and how the work runs. None of these changes an answer."""

    workers: int = keyword(
        "The number of cores [all].", {"type": "integer", "minimum": -1}, default=-1, convert=_workers, metavar="N"
    )
    progress: bool | None = keyword(
        "Show progress [on a terminal].", _SWITCH, flags=("--progress/--no-progress",), in_config=False
    )
    memory_limit: int | None = keyword("The most working memory, such as 2GB.", convert=parse_bytes, metavar="SIZE")
    batch: int | None = keyword(
        "The most resamples to score at once.", {"type": "integer", "minimum": 1}, metavar="N", in_config=False
    )
    backend: str | None = keyword("local or dask.", metavar="NAME", in_config=False)
    scheduler: Any = keyword("The back end's address.", metavar="ADDRESS", in_config=False)


@attrs.frozen(eq=False, kw_only=True)
class Run:
    explain: bool = keyword("Also say where the samples differ.", _SWITCH, default=False)
    rng: Any = keyword("Makes the run repeatable.", metavar="N", flags=("--seed",), form="whole")


def shared_keywords() -> dict[str, Keyword]:
    """The keywords that all methods of a call have in common."""
    return {**reading_keywords(), **keywords_of(Resources, Run)}


def all_keywords() -> dict[str, Keyword]:
    return {**shared_keywords(), **keywords_of(Choices)}


@attrs.frozen(eq=False, kw_only=True)
class Settings:
    reading: Reading = attrs.field(factory=Reading)
    resources: Resources = attrs.field(factory=Resources)
    run: Run = attrs.field(factory=Run)
    common: Mapping[str, Any] = attrs.field(factory=dict)
    """Choices and options for every method whose own entry does not say otherwise."""

    @classmethod
    def of(cls, keywords: Mapping[str, Any], options: Collection[str] = ()) -> "Settings":
        """Sort a call's keywords. `options` are the names that its methods declare as their own."""
        known = all_keywords()
        rest = {name: value for name, value in keywords.items() if value is not None or name not in known}
        yielding = [name for name in options if name in rest and name in known and known[name].yields]
        own = {name: rest.pop(name) for name in yielding}
        reading = take_reading(rest)
        resources = take(Resources, rest)
        run = take(Run, rest)
        return cls(reading=reading, resources=resources, run=run, common=rest | own)
