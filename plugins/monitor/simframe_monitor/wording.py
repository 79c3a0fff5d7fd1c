"""Small pieces of sentences."""

from collections.abc import Sequence

_LONGEST_QUOTE = 40


def quoted(text: str) -> str:
    return repr(text if len(text) <= _LONGEST_QUOTE else f"{text[:_LONGEST_QUOTE]}...")


def some_of(texts: Sequence[str], most: int = 3) -> str:
    """Quote the first few, and count the rest."""
    shown = ", ".join(map(quoted, texts[:most]))
    return f"{shown} and {len(texts) - most} more" if len(texts) > most else shown


def label(number: float) -> str:
    return f"{number:.15g}"


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count:,} {noun}s"
