"""Users' text and numbers, made fit to show."""

import re

# Control codes, line and paragraph separators, bidirectional overrides and lone surrogates.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def printable(text: object) -> str:
    """One line of text, with anything that could steer a terminal spelt as an escape."""
    return _UNPRINTABLE.sub(lambda match: match[0].encode("unicode_escape").decode(), str(text))


def without_password(address: str) -> str:
    """A URL without the password that it may hold, before its host or as a parameter."""
    address = re.sub(
        r"(://[^:/@]*):(?:(?!::\s*(?:select|with)\s).)*@", r"\1@", address, flags=re.DOTALL | re.IGNORECASE
    )
    return (
        re.sub(r"(?i)[?&](ssl)?password=(?:(?!::)[^&])*", lambda found: found[0][0], address)
        if "://" in address
        else address
    )


def format_number(value: float, digits: int = 4) -> str:
    """A number to a few significant digits; whole numbers in full."""
    if abs(value) < 1e12 and (value == int(value) or abs(value) >= 10**digits):
        return f"{value:.0f}"
    return f"{value:.{digits}g}"


def plural(count: int, noun: str) -> str:
    """A count with its noun, such as "1 row" or "3 rows"."""
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"
