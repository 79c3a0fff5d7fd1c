"""A clause as text that selects its rows in the user's own frames, however those store and spell the column.

simframe strips names and levels, and reads numbers and dates from text. pandas does none of that. So each spelling of
a clause is tried on the column as it was given, and the first that selects the right rows is kept.
"""

import re
import unicodedata
import warnings
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from simframe.plugin import Problem, Table
from simframe_total_variation.clauses import COMPARISONS, Clause, membership, quoted_name, quoted_text
from simframe_total_variation.rows import Mask

_MOST_ROWS_TRIED = 50_000


def as_query(clause: Clause, problem: Problem, originals: Mapping[str, Sequence[Any]]) -> str:
    """`originals` has, for the columns whose spelling is known, a series from each input."""
    import pandas as pd

    table, positions = problem.unscaled_table, problem.positions
    name = table.names[clause.column]
    given = originals.get(name)
    label, subject = _usable_name(given[0].name if given else name, problem)
    if not given:
        return clause.text(table, subject)
    holds = clause.holds(table.values[:, clause.column])
    columns, expected, start = [], [], 0
    for column in given:
        is_own = (positions >= start) & (positions < start + len(column))
        if is_own.any():
            columns.append(column.iloc[positions[is_own] - start].reset_index(drop=True).rename(label))
            expected.append(holds[is_own])
        start += len(column)
    values = pd.concat([column.astype(object) for column in columns], ignore_index=True)
    for text in _spellings(clause, table, subject, columns, values, np.concatenate(expected)):
        if all(_selects(text, column, own) for column, own in zip(columns, expected, strict=True)):
            return text
    return clause.text(table, subject)


def _usable_name(label: Any, problem: Problem) -> tuple[Any, str]:
    """Give the column's label, and what a query must call it.

    A query cannot quote a line break in a name, and takes inf for the number. Some such columns answer to the name
    that pandas itself gives them. The others must be renamed.
    """
    others = [name for name in problem.table.names if name != str(label).strip()]
    for subject in (quoted_name(str(label)), _name_in_pandas(label)):
        if _can_be_named(label, subject, others):
            return label, subject
    words = " ".join(unicodedata.normalize("NFKC", str(label)).split())
    plain = re.sub(r"\W+", "_", words, flags=re.ASCII)
    renamed = next(name for name in (words, f"{plain}_", f"column_{plain}") if _can_be_named(name, quoted_name(name)))
    problem.warn(
        f"DataFrame.query cannot name the column {label!r}, so the segments' rules call it {renamed!r}. "
        f"To use them, first call rename(columns={{{label!r}: {renamed!r}}})."
    )
    return renamed, quoted_name(renamed)


def _name_in_pandas(label: Any) -> str:
    try:
        from pandas.core.computation.parsing import clean_column_name

        return str(clean_column_name(label))
    except Exception:  # it is not a public function, and the name is tried before it is used
        return ""


def _can_be_named(label: Any, subject: str, others: Sequence[str] = ()) -> bool:
    """The name is tried twice in one rule, as pandas 2 pairs up the apostrophes of two names."""
    import pandas as pd

    is_its_own = subject.isprintable() and (subject.startswith("`") or subject not in map(_name_in_pandas, others))
    rule = f'{subject} > 0 and {subject} != "a"'
    return is_its_own and _selects(rule, pd.Series([0, 1], name=label), np.array([False, True]))


def _spellings(
    clause: Clause, table: Table, label: str, columns: Sequence[Any], values: Any, holds: Mask
) -> Iterator[str]:
    """From the easiest to read to the one that always works."""
    yield clause.text(table, label)
    present = values.notna().to_numpy()
    if clause.form in COMPARISONS:
        if table.kinds[clause.column] == "date":
            yield clause.text(table, label, separator="T")
            yield clause.text(table, label, separator=" ", zone="+00:00")
            yield clause.text(table, f'{label}.astype("datetime64[ns]")')
            yield clause.text(table, f"{label}.dt.start_time")
        else:
            yield clause.text(table, f'{label}.astype("float")')
        yield from _from_the_edge(clause, label, values[holds & present])
    is_inside = holds[present]
    holds_missing = bool(holds[~present].any())
    as_text = np.concatenate([column.dropna().astype("str").to_numpy(object) for column in columns])
    if all(isinstance(value, str) for value in values[present]):
        yield _listing(label, label, as_text, is_inside, holds_missing=holds_missing, has_missing=not present.all())
    subject = f'{label}.astype("str")'
    yield _listing(label, subject, as_text, is_inside, holds_missing=holds_missing, has_missing=not present.all())


def _from_the_edge(clause: Clause, label: str, held: Any) -> Iterator[str]:
    """A comparison with the last value that the clause holds. pandas reads a duration or a time from its text."""
    try:
        edge = held.min() if clause.form in (">", ">=") else held.max()
    except TypeError:  # the samples store it differently
        return
    comparison = f"{clause.form[0]}= {quoted_text(str(edge))}"
    yield f"{label} {comparison}"
    yield f'({label}.astype("str") {comparison} and {label}.notna())'


def _listing(label: str, subject: str, texts: Any, is_inside: Mask, *, holds_missing: bool, has_missing: bool) -> str:
    """List the values that the clause holds, or those that it does not, whichever are fewer."""
    inside, outside = (sorted(set(texts[chosen])) for chosen in (is_inside, ~is_inside))
    if len(inside) <= len(outside):
        return membership(label, subject, list(map(quoted_text, inside)), holds_missing, "==")
    return membership(label, subject, list(map(quoted_text, outside)), has_missing and not holds_missing, "!=")


def _selects(text: str, column: Any, expected: Mask) -> bool:
    tried = slice(None, None, -(-len(column) // _MOST_ROWS_TRIED))
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            selected = column.iloc[tried].to_frame().query(text, local_dict={}, global_dict={}).index
    except Exception:  # pandas raises errors of many kinds for a comparison that it cannot make
        return False
    return np.array_equal(selected, column.index[tried][expected[tried]])
