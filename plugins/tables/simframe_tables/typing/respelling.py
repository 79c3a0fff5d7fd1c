"""Labels that two files spell in different ways, such as 001 and 1, or R's X1 and 1."""

import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import NamedTuple

from simframe_tables.names import fold

_NUMERAL = re.compile(r"[+-]?(\d{1,99}\.?\d{0,99}|\.\d{1,99})([eE][+-]?\d{1,3})?", re.ASCII)


class Respelling(NamedTuple):
    key: Callable[[str], str]
    """Equal for labels that are taken as one."""
    notice: str | None = None


def _as_number(label: str) -> str:
    if not _NUMERAL.fullmatch(label):
        return label
    digits = f"{Decimal(label):f}"
    return digits.rstrip("0").rstrip(".") if "." in digits else digits


def _as_r_name(label: str) -> str:
    """R puts an X before a name that starts with no letter, and a full stop in place of any other sign."""
    return re.sub(r"\W", ".", re.sub(r"^X(?=[\d._])", "", label))


def _without_zeros(label: str) -> str:
    return re.sub(r"(?<![\d.])0+(?=\d)", "", label)


_RULES: dict[str, Callable[[str], str]] = {
    "as numbers": _as_number,
    "as R rewrites names": _as_r_name,
    "without regard to case and spacing": fold,
    "without leading zeros": _without_zeros,
    "as R rewrites names, and without leading zeros": lambda label: _without_zeros(_as_r_name(label)),
}


def best_respelling(sides: Sequence[Sequence[str]]) -> Respelling:
    """Choose the rule under which most labels have a partner. It may not merge two labels of one side.

    `sides` are the distinct labels of each table. If no rule does better than none, labels are matched exactly.
    """
    best = Respelling(str)
    fewest = len(set().union(*sides))
    for how, rule in _RULES.items():
        if fewest == max(map(len, sides)):
            break
        keyed = [dict(zip(map(rule, side), side, strict=True)) for side in sides]
        count = len(set().union(*keyed))
        if count < fewest and all(len(own) == len(side) for own, side in zip(keyed, sides, strict=True)):
            fewest = count
            first, second = _example(keyed)
            best = Respelling(rule, f"were matched {how}, such as {first!r} with {second!r}")
    return best


def _example(keyed: Sequence[dict[str, str]]) -> tuple[str, str]:
    seen: dict[str, str] = {}
    return next(
        (seen[key], label) for own in keyed for key, label in own.items() if seen.setdefault(key, label) != label
    )
