"""Deciding what a column is, once, on the cells of all samples together."""

import re
from collections.abc import Sequence
from typing import Any

import attrs
import numpy as np

from simframe.plugin import Floats, InputError, listing, suggestion
from simframe_tables.dates import date_label
from simframe_tables.sources.raw import LARGEST_EXACT, Stored
from simframe_tables.spellings import TRUTH, is_missing_among_numbers, is_number, label_of
from simframe_tables.typing.cells import Cells, Numbers, Words, as_words
from simframe_tables.typing.column import Column
from simframe_tables.typing.encoders import encoded_types
from simframe_tables.typing.graded import read_graded
from simframe_tables.typing.labels import as_nominal, as_ordered, common_order
from simframe_tables.typing.precision import at_coarsest

TYPES = ("numeric", "date", "boolean", "nominal", "categorical", "ordered")
_BITS = {"0": 0.0, "1": 1.0, "0.0": 0.0, "1.0": 1.0, "0,0": 0.0, "1,0": 1.0}


def read_column(parts: Sequence[Cells], name: str, declared: Any = None) -> Column:
    column = _inferred(parts, name) if declared is None else _as_declared(parts, name, declared)
    if column.kind not in ("numeric", "date"):
        return column
    widths = [part.width for part in parts if isinstance(part, Numbers)]
    return attrs.evolve(column, values=at_coarsest(column.values, widths), remainders=_remainders(parts, column.values))


def _inferred(parts: Sequence[Cells], name: str) -> Column:
    kinds = {part.kind for part in parts}
    if len(kinds) == 1 and len(each := [part.values for part in parts if isinstance(part, Numbers)]) == len(parts):
        kind: Any = "numeric" if "duration" in kinds else parts[0].kind
        levels = ("False", "True") if kind == "boolean" else ()
        return Column(name, kind, np.concatenate(each) if each[1:] else each[0], levels)
    if orders := [part.words for part in parts if isinstance(part, Words) and part.kind == "ordered"]:
        return as_ordered(parts, name, common_order(orders, name))
    if kinds != {"nominal"} and (column := _boolean(parts, name)):
        return column
    if "nominal" in kinds:
        return as_nominal(parts, name)
    return read_graded(parts, name) or as_nominal(parts, name)


def _as_declared(parts: Sequence[Cells], name: str, declared: Any) -> Column:
    if isinstance(declared, list | tuple):
        return as_ordered(parts, name, list(map(label_of, declared)))
    if not isinstance(declared, str) or declared not in TYPES:
        hint = suggestion(declared, [*TYPES, *encoded_types()])
        raise InputError(f"The column {name!r} cannot have the type {declared!r}. {hint}")
    if declared in ("nominal", "categorical"):
        return as_nominal(parts, name)
    if declared == "ordered":
        return _in_own_order(parts, name)
    truths = _boolean(parts, name, declared=declared == "boolean") if declared != "date" else None
    if truths:
        return truths if declared == "boolean" else Column(name, "numeric", truths.values)
    if declared != "boolean" and (column := read_graded(parts, name, declared)):
        return column
    raise InputError(f"The column {name!r} holds more than true and false, yes and no, or 1 and 0. Declare it nominal.")


def _in_own_order(parts: Sequence[Cells], name: str) -> Column:
    inferred = read_column(parts, name)
    if inferred.kind == "ordered":
        return inferred
    if inferred.kind == "nominal" and not all(map(is_number, inferred.levels)):
        raise InputError(
            f"The order of {listing(inferred.levels)} in the column {name!r} is not known. "
            "List the levels in order: types={NAME: ['low', 'high']} (--type NAME=low,high)."
        )
    graded = inferred if inferred.kind != "nominal" else _as_declared(parts, name, "numeric")
    distinct, codes = np.unique(graded.values, return_inverse=True)
    label = {"date": date_label, "boolean": lambda value: str(bool(value))}.get(graded.kind, label_of)
    levels = tuple(map(label, distinct[~np.isnan(distinct)].tolist()))
    return Column(name, "ordered", np.where(np.isnan(graded.values), np.nan, codes), levels)


def _boolean(parts: Sequence[Cells], name: str, *, declared: bool = False) -> Column | None:
    truths, spelt = {}, dict[float, str]()
    for part in (part for part in parts if isinstance(part, Words)):
        for word in part.words:
            if (truth := TRUTH.get(word.casefold())) is not None:
                spelt[truth] = word
            elif (truth := _BITS.get(word)) is None and not _is_null(word, part, parts):
                return None
            truths[word] = truth
    if not (spelt or declared or any(part.kind == "boolean" for part in parts)):
        return None
    each = [p.spread(list(map(truths.get, p.words))) if isinstance(p, Words) else p.values for p in parts]
    values = np.concatenate(each)
    if any(part.kind in ("date", "duration") for part in parts) or not np.isin(values[~np.isnan(values)], (0, 1)).all():
        return None
    return Column(name, "boolean", values, (spelt.get(0.0, "False"), spelt.get(1.0, "True")))


def _is_null(word: str, part: Cells, parts: Sequence[Cells]) -> bool:
    """Where another sample is stored as booleans, a word such as None is no third value."""
    plain = word in part.source.habits.told.not_missing
    return not plain and is_missing_among_numbers(word) and any(other.kind == "boolean" for other in parts)


def _remainders(parts: Sequence[Cells], values: Floats) -> Floats | None:
    raws = (part.source.column(part.position) for part in parts)
    are_floats = all(isinstance(raw, Stored) and raw.values.dtype.kind == "f" for raw in raws)
    if are_floats or not LARGEST_EXACT < max(np.fmax.reduce(values), -np.fmin.reduce(values)) < 1e99:
        return None
    remainders = np.concatenate(list(map(_remainder, parts)))
    return remainders if remainders.any() else None


def _remainder(part: Cells) -> Floats:
    if isinstance(raw := part.source.column(part.position), Stored):
        if raw.values.dtype.kind not in "iu" or raw.values.itemsize < 8:
            return np.zeros(len(raw.values))
        low = raw.values % 4096
        return (raw.values - low).astype(float) - raw.values.astype(float) + low
    words = as_words(part)
    wholes = [int(word) if re.fullmatch(r"-?\d{16,99}", word, re.ASCII) else 0 for word in words.words]
    return np.nan_to_num(words.spread([whole - int(float(whole)) for whole in wholes]))
