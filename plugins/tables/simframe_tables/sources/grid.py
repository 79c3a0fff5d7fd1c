"""Judging the first rows of a file: which are names and which are values, and how the values are spelt."""

import re
from collections import Counter
from collections.abc import Sequence

from simframe.plugin import Reading
from simframe_tables.dates import date_order, looks_like_date
from simframe_tables.names import fold
from simframe_tables.sources.dialect import Record
from simframe_tables.sources.source import Habits
from simframe_tables.spellings import (
    MISSING,
    TRUTH,
    clean,
    decimal_votes,
    is_missing_among_numbers,
    is_number,
    is_typed,
    is_word,
    parse_number,
)

_COLUMNS_JUDGED = 100
_ROWS_JUDGED = 60


class Grid:
    def __init__(self, records: Sequence[Record]) -> None:
        self.records = records
        self.rows = [[clean(cell) for cell in record.cells[:_COLUMNS_JUDGED]] for record in records]
        filled = [row for row in self.rows if any(row)]
        self.body = filled[len(filled) // 2 :][-_ROWS_JUDGED:]
        self.width = Counter(map(len, self.body)).most_common(1)[0][0]
        self.columns = [[row[j] for row in self.body if len(row) > j and row[j]] for j in range(self.width)]
        self.used = [j for j, cells in enumerate(self.columns) if cells]
        self.typed = [j for j in self.used if sum(map(is_typed, self.columns[j])) > sum(map(is_word, self.columns[j]))]

    def aligned(self, position: int) -> list[str]:
        """R writes no header for its row names."""
        row = self.rows[position]
        short = len(row) == self.width - 1 and self.width - 1 in self.used and self.width < _COLUMNS_JUDGED
        return ["", *row] if short and self.has_row_names() else row + [""] * (self.width - len(row))

    def has_row_names(self) -> bool:
        """R numbers a row that was drawn again 3.1, 3.2 and so on."""
        first = self.columns[0]
        broken = [cell for cell in first if is_number(cell) and not cell.isdecimal()]
        if len(set(first)) < len(self.body) or not all(re.fullmatch(r"\d+\.[1-9]\d*", cell) for cell in broken):
            return False
        originals = {cell.partition(".")[0] for cell in broken}
        return len(broken) <= 0.75 * len(first) or originals <= {row[0] for row in self.rows if row}

    def looks_like_data(self, position: int) -> bool:
        """It has values in two of the columns that hold values, or in the only one, and words in none."""
        cells = [cell for j in self.typed for cell in self.rows[position][j : j + 1] if cell]
        return sum(map(is_typed, cells)) >= min(2, len(self.typed)) > 0 and not any(map(is_word, cells))

    def is_full(self, position: int) -> bool:
        """Whether the row spans the table, as a title or a note does not."""
        row = self.aligned(position)
        count = sum(bool(row[j]) for j in self.used[1:]) + 1
        spans = count > 0.6 * len(self.used) if len(self.used) > 2 else count == len(self.used)
        return spans and any(row[j] for j in self.used)

    def is_comment(self, position: int) -> bool:
        row = self.rows[position]
        return bool(row) and row[0].startswith(("#", "//", "```", "sep=")) and not is_missing_among_numbers(row[0])

    def has_words_over_values(self, position: int) -> bool:
        row = self.aligned(position)
        cells = [row[j] for j in self.typed if row[j]]
        n_words = sum(not is_typed(cell) and cell not in MISSING for cell in cells)
        return 2 * n_words > len(cells)

    def has_only_words_over_values(self, position: int) -> bool:
        """In two columns or more, so that it is not one stray word."""
        cells = [self.aligned(position)[j] for j in self.typed]
        return not any(map(is_typed, cells)) and sum(map(is_word, cells)) > 1

    def is_header(self, position: int, wanted: frozenset[str]) -> bool:
        row = self.aligned(position)
        if self.has_words_over_values(position) or wanted & set(map(fold, filter(None, self.records[position].cells))):
            return True
        # A category's name comes again in its column; a header does not.
        later = self.rows[position + 1 :]
        if len(self.used) > 1 and later.count(self.rows[position]) <= len(later) / 30:  # files joined end to end
            later = [other for other in later if other != self.rows[position]]
        repeating = [
            j for j in self.used if j not in self.typed and len(set(self.columns[j])) <= 0.7 * len(self.columns[j])
        ]
        values_below = {j: {other[j] for other in later if len(other) > j} for j in repeating}
        recurs = [row[j] in MISSING or row[j] in values_below[j] for j in repeating]
        if not self.typed or (self.typed == [0] and not row[0] and self.has_row_names()):
            return 2 * sum(recurs) <= len(recurs)
        n_words = sum(is_word(row[j]) for j in self.typed)
        return (
            n_words > 1
            or self._names_the_rows(position)
            or self._is_numbered(row)
            or self._is_axis(row)
            or (bool(recurs) and not any(recurs) and self._stands_out(row))
        )

    def _names_the_rows(self, position: int) -> bool:
        """As the header of a distance matrix does."""
        names, later = self.records[position].cells[1:], {row[0] for row in self.rows[position + 1 :] if row}
        square = len(names) >= len(later) == len(self.rows) - position - 1 > 2
        return square and not is_typed(self.rows[position][0]) and later <= set(map(clean, names))

    def _is_numbered(self, row: list[str]) -> bool:
        """Names such as pandas' 0, 1, 2, or years above columns that are not whole numbers."""
        cells = [row[j] for j in self.typed if row[j]]
        if not cells or not all(cell.isascii() and cell.isdecimal() and len(cell) < 10 for cell in cells):
            return False
        numbers = list(map(int, cells))
        counts = numbers == list(range(len(numbers)))
        if not row[0] and self.has_row_names() and counts:
            return True
        whole = all(cell.lstrip("-").isdecimal() for j in self.typed if row[j] for cell in self.columns[j])
        rising = len(numbers) > 2 and numbers == sorted(set(numbers))
        return (counts and len(numbers) > 2 and row not in self.body) if whole else (counts or rising)

    def _is_axis(self, row: list[str]) -> bool:
        """Years or wavelengths: they run one way, and lie far from every value below them."""
        above = [parse_number(row[j], ".") for j in self.typed]
        below = [parse_number(cell, ".") for j in self.typed for cell in self.columns[j]]
        heads, values = ([number for number in numbers if number is not None] for numbers in (above, below))
        if len(heads) < 3 or not values or heads not in (sorted(set(heads)), sorted(set(heads), reverse=True)):
            return False
        return min(heads) > max(values) + 2 * (max(values) - min(values))

    def _stands_out(self, row: list[str]) -> bool:
        cells = [row[j] for j in self.typed]
        ascending = sorted(set(cells), key=lambda cell: (len(cell), cell))
        return any(map(is_word, cells)) or (len(cells) > 2 and cells == ascending)


def find_habits(records: Sequence[Record], separator: str | None, reading: Reading) -> tuple[Habits, set[int]]:
    """What the first rows show of the file's spellings, and the columns whose numbers could be read two ways."""
    missing, marks, orders, doubtful = set(MISSING), set(), set(), set()
    for position in range(min(_COLUMNS_JUDGED, max((len(record.cells) for record in records), default=0))):
        cells = dict.fromkeys(clean(record.cells[position]) for record in records if len(record.cells) > position)
        blanks = set(filter(is_missing_among_numbers, cells))
        values = [cell for cell in cells if cell not in blanks]
        if not values or values[0].casefold() in TRUTH or 10 * sum(map(is_typed, values[:30])) < 9 * len(values[:30]):
            continue
        missing |= blanks
        votes = decimal_votes(values[:20])
        votes = votes if votes["."] or votes[","] else decimal_votes(values)
        if votes["."] or votes[","]:
            marks.add("." if votes["."] >= votes[","] else ",")
        elif votes["either"] and separator == ";":
            doubtful.add(position)
        orders.add(date_order(values) if looks_like_date(values[0]) else None)
    orders -= {None, "either"}
    habits = Habits(
        missing=frozenset(missing),
        decimal=marks.pop() if len(marks) == 1 else None,
        date_order=orders.pop() if len(orders) == 1 else None,
        separator=separator,
    ).overridden(reading.read)
    return habits, set() if habits.decimal else doubtful
