"""One sample's cells as numbers, dates or durations, with NaN for each word that is none."""

import numpy as np

from simframe.plugin import Floats, InputError
from simframe_tables.dates import date_order, parse_dates, parse_duration, spelt_out
from simframe_tables.spellings import decimal_votes, is_number, parse_number
from simframe_tables.typing.cells import Cells, Numbers, Words

_LOOKED_AT = 200


def read_numbers(words: Words, name: str, usual: float | None) -> Floats:
    """`usual` is the size of the other samples' values."""
    decimal = _decimal_mark(words, name, usual)
    return np.array([parse_number(word, decimal) for word in words.words], float)


def read_durations(words: Words) -> Floats:
    return np.array(list(map(parse_duration, words.words)), float)


def read_dates(words: Words, name: str, *, declared: bool) -> Floats:
    """A bare number is a date only if the column is declared as dates, or the sample holds nothing else."""
    habits = words.source.habits
    order = habits.told.date_order or date_order(words.words)
    if order == "either" and not (order := habits.date_order):
        example = next(word for word in words.words if date_order([word]) == "either")
        raise InputError(
            f"Every date in the column {name!r} of {words.source.label}, such as {example!r}, could be day-first "
            "or month-first. Say which with read={'date_order': 'dmy'} or 'mdy' (--date-order)."
        )
    bare = declared or (all(map(is_number, words.words)) and max(map(len, words.words), default=0) > 4)
    return parse_dates(spelt_out(words.words) if bare else words.words, order)


def typical_size(part: Cells, decimal: str | None = None) -> float | None:
    """The median size of the first values; None if that depends on a decimal mark that is not known."""
    if isinstance(part, Numbers):
        values = part.values[:_LOOKED_AT]
    else:
        words = part.words[:_LOOKED_AT]
        votes = decimal_votes(words)
        if decimal is None and votes["either"] and not (votes["."] or votes[","]):
            return None
        values = np.array([parse_number(word, decimal or ("," if votes[","] else ".")) for word in words], float)
    values = np.abs(values[np.isfinite(values) & (values != 0)])
    return float(np.median(values)) if len(values) else None


def _decimal_mark(words: Words, name: str, usual: float | None) -> str:
    """By the user's word, then the column's own numbers, then the rest of the file, other samples, the separator."""
    habits, votes = words.source.habits, decimal_votes(words.words)
    if habits.told.decimal:
        return habits.told.decimal
    if votes["."] or votes[","]:
        return "." if votes["."] >= votes[","] else ","
    if habits.decimal or not votes["either"]:
        return habits.decimal or "."
    doubtful = [word for word in words.words if "." in word or "," in word]
    mark = "," if "," in doubtful[0] else "."
    other = "." if mark == "," else ","
    if mark == "." and habits.separator != ";":
        return "."
    if usual:  # the two readings are a factor of 1000 apart
        return min(".,", key=lambda decimal: abs(np.log((typical_size(words, decimal) or usual) / usual)))
    # 950 beside 1,250 shows grouping: had zeros been cut from decimals, 1,25 would occur too.
    if any(word.endswith("0") for word in doubtful) and any(word.isdecimal() for word in words.words):
        return other
    if habits.separator == ",":
        return "."
    if habits.separator == ";" and mark == ",":
        return ","
    row = int(np.argmax(words.codes == words.words.index(doubtful[0])))
    raise InputError(
        f"In the column {name!r}, {words.source.where(row)} has {doubtful[0]!r}, and nothing shows whether {mark!r} "
        "marks decimals or thousands. Name the decimal mark with read={'decimal': ...} (--decimal)."
    )
