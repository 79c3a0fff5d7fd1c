"""From what follows :: to a query. Only names that the database itself listed go into one, and in quotes."""

import math
import re
from collections.abc import Sequence

from simframe.plugin import InputError, listing
from simframe_tables import Wanted, chosen_columns

_QUERY = re.compile(r"\s*\(*\s*(select|with)\b", re.IGNORECASE)
Name = tuple[str, ...]
"""A table's schema, if the database has schemas, and its own name."""


def quoted(*names: str) -> str:
    return ".".join('"' + name.replace('"', '""') + '"' for name in names)


def find_table(part: str | None, tables: Sequence[Name], label: str) -> Name | None:
    """Give the table that was named, or the only one. None if `part` is a query."""
    if part is None:
        found = list(tables)
    else:
        spellings = {table: (table[-1], ".".join(table)) for table in tables}
        found = [table for table in tables if part in spellings[table]]
        found = found or [table for table in tables if part.strip().casefold() in map(str.casefold, spellings[table])]
    if len(found) == 1:
        return found[0]
    if not found and part is not None and _QUERY.match(part):
        return None
    has_one_schema = len({table[:-1] for table in tables}) == 1
    names = [table[-1] if has_one_schema else ".".join(table) for table in found or tables]
    if not names:
        raise InputError(f"{label} has no tables. Check that it is the right database.")
    fault = "holds several tables" if found else f"has no table {part!r}. It has"
    raise InputError(f"{label} {fault}: {listing(names, 40)}. Name one after ::, or write a SELECT there.")


def relation(table: Name | None, part: str | None) -> str:
    """Give what follows FROM. As a subquery, the user's text can only select."""
    return quoted(*table) if table else f"(\n{(part or '').strip().rstrip(';')}\n) AS query"


def selected(names: Sequence[str], wanted: Wanted) -> str:
    """Give what follows SELECT."""
    chosen = chosen_columns(names, wanted.columns)
    return ", ".join(map(quoted, chosen)) if chosen else "*"


def share_to_draw(n_rows: int, wanted: Wanted) -> float | None:
    """Give a chance for each row that all but surely yields more than `max_rows`. None if that saves little."""
    if not wanted.may_sample or wanted.max_rows is None:
        return None
    share = (wanted.max_rows + 8 * math.sqrt(wanted.max_rows) + 40) / max(1, n_rows)
    return share if share < 0.5 else None
