"""The answer to a tolerance."""

from collections.abc import Mapping
from enum import StrEnum
from typing import Any


class Verdict(StrEnum):
    """Whether the samples differ by more than the tolerance."""

    WITHIN = "within"
    BEYOND = "beyond"
    UNDECIDED = "undecided"


def released_verdict(details: Mapping[str, Any]) -> Verdict | None:
    """The verdict as plugins and stored results of release 0.2 give it: as a word among the details."""
    word = details.get("verdict")
    return Verdict(word) if isinstance(word, str) and word in tuple(Verdict) else None
