"""A rule's conditions in the user's own units, as text that `DataFrame.query` accepts."""

import keyword
import operator
import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from simframe.plugin import Floats, Table
from simframe_total_variation.bins import MISSING, Bins
from simframe_total_variation.rows import Mask
from simframe_total_variation.search import Condition

COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_MISSING_LEVEL = "(missing)"
_SECONDS_PER_DAY = 86_400
_NUMBER = re.compile(r"-?(0|[1-9]\d*)(\.\d+)?(e[+-]\d+)?", re.ASCII)


@dataclass(frozen=True)
class Clause:
    column: int
    form: str
    """A comparison with the one value; or `==` (one of the values) or `!=` (none), where NaN stands for missing."""
    values: tuple[float, ...]

    def holds(self, values: Floats) -> Mask:
        """From the values of its column."""
        if self.form in COMPARISONS:
            return COMPARISONS[self.form](values, self.values[0])
        found = np.isnan(values) if np.isnan(self.values[0]) else np.isin(values, self.values)
        return found if self.form == "==" else ~found

    def text(self, table: Table, subject: str | None = None, *, separator: str = " ", zone: str = "") -> str:
        """`subject` stands for the column. `separator` and `zone` say how a time is written."""
        name = subject or quoted_name(table.names[self.column])
        kind, levels = table.kinds[self.column], table.levels[self.column]
        if np.isnan(self.values[0]):
            return f"{name}.{'isna' if self.form == '==' else 'notna'}()"
        if kind == "numeric":
            return f"{name} {self.form} {repr(self.values[0] + 0.0).removesuffix('.0')}"
        if kind == "date":
            moment = (str(_instant(self.values[0])) + zone).removesuffix("T00:00:00").replace("T", separator)
            return f'{name} {self.form} "{moment}"'
        chosen = [levels[int(value)] for value in self.values]
        if kind == "boolean" and levels == ("False", "True"):
            return f"{name} == {chosen[0]}"
        literals = [literal for level in chosen if level != _MISSING_LEVEL for literal in _literals(level)]
        return membership(name, name, literals, _MISSING_LEVEL in chosen, self.form)


def as_clause(condition: Condition, bins: Bins, table: Table) -> Clause:
    column, kind = condition.column, table.kinds[condition.column]
    if condition.bins == (MISSING,):
        return Clause(column, condition.form, (np.nan,))
    clause = Clause(column, condition.form, tuple(sorted(bins.values[column][list(condition.bins)].tolist())))
    if kind in ("numeric", "date"):
        return clause
    # Order is not known to every table that holds these levels, so they are listed.
    levels = np.arange(len(table.levels[column]), dtype=float)
    held = clause.holds(levels)
    if kind == "nominal" and 2 * held.sum() > len(held) and not held.all():
        return Clause(column, "!=", tuple(levels[~held].tolist()))
    return Clause(column, "==", tuple(levels[held].tolist())) if held.any() else clause


def rounder_clauses(clause: Clause, kind: str, values: Floats) -> Iterator[list[Clause]]:
    """The clause with its threshold rounded, from few digits to many. `values` are those of its column."""
    if clause.form not in COMPARISONS:
        return
    # Any threshold from the clause's up to the next value holds the same rows.
    last, following = clause.values[0], values[values > clause.values[0]].min(initial=np.inf)
    middle = last if np.isinf(following) else last / 2 + following / 2
    forms = ("<=", "<") if clause.form == "<=" else (">=", ">")
    for near in _round_dates(middle) if kind == "date" else _round_numbers(middle, float(np.nanmax(np.abs(values)))):
        # In single precision 0.1 equals a stored 0.1, and in double it does not.
        with np.errstate(over="ignore"):
            safe = [own for own in near if (single := float(np.float32(own))) == own or single not in values]
        # Dates may be stored as text, where midnight sorts after its day.
        yield [
            Clause(clause.column, form, (own,))
            for own in safe
            for form in forms
            if kind != "date" or form in ("<", ">=")
        ]


def _round_numbers(value: float, largest: float) -> Iterator[list[float]]:
    top = int(np.log10(largest or 1)) + 1
    for power in range(top, max(top - 40, -300), -1):
        steps = int(np.floor(value / 10.0**power)) if power < 309 else 0
        yield [float(f"{steps + more}e{power}") for more in (0, 1)]


def _round_dates(days: float) -> Iterator[list[float]]:
    for unit in "YMDhms":
        start = _instant(days).astype(f"datetime64[{unit}]")
        yield [float((start + more).astype("datetime64[s]").astype(np.int64)) / _SECONDS_PER_DAY for more in (0, 1)]


def _instant(days: float) -> np.datetime64:
    return np.datetime64(round(days * _SECONDS_PER_DAY), "s")


def quoted_name(name: str) -> str:
    plain = name.isascii() and name.isidentifier() and not keyword.iskeyword(name)
    return name if plain else "`" + name.replace("`", "``") + "`"


def quoted_text(text: str) -> str:
    escaped = text.replace("\\", "\\\\").replace('"', '\\"').replace("`", "\\x60")
    shown = (letter if letter.isprintable() else letter.encode("unicode_escape").decode() for letter in escaped)
    return f'"{"".join(shown)}"'


def membership(name: str, subject: str, literals: list[str], or_missing: bool, form: str) -> str:
    """That `subject`, which is made from the column, is (==) or is not (!=) one of the literals, or missing."""
    if len(literals) == 1:
        listed = f"{subject} {form} {literals[0]}"
    else:
        listed = f"{subject} {'in' if form == '==' else 'not in'} [{', '.join(literals)}]"
    if not or_missing:
        return listed
    missing = f"{name}.isna()" if form == "==" else f"{name}.notna()"
    return f"({listed} {'or' if form == '==' else 'and'} {missing})" if literals else missing


def _literals(level: str) -> list[str]:
    """The table may hold the level 3 as a number or as text, so a rule names both."""
    text = quoted_text(level)
    if level.casefold() in ("true", "false"):
        return [level.capitalize(), text]
    return [level, text] if _NUMBER.fullmatch(level) else [text]
