"""From the user's samples to the pool, once for all methods: sources, then typing, then pooling."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import attrs
import numpy as np

from simframe.plugin import InputError, Pool, Reading, Table, listing
from simframe_tables.names import ROW_NAMES, column_keys
from simframe_tables.pooling.assembly import Draft, as_table, pool_of
from simframe_tables.pooling.drawing import draw_rows
from simframe_tables.pooling.matrices import read_matrix, read_matrix_source
from simframe_tables.pooling.roles import Cut, Roles, label_rows
from simframe_tables.pooling.selection import Selection
from simframe_tables.pooling.suspicions import about_measured_groups
from simframe_tables.pooling.thinning import Thinner, can_thin
from simframe_tables.sources import read_sources
from simframe_tables.sources.encoding import decode
from simframe_tables.sources.opening import load
from simframe_tables.sources.raw import Stored
from simframe_tables.sources.source import Source
from simframe_tables.typing.column import Column
from simframe_tables.typing.schema import Schema

_MANY_LEVELS = 12
_WITH_UNIT = re.compile(r"-?\d+([.,]\d+ ?| )[^\d\s]{1,6}")


def read_pool(
    samples: Sequence[Any],
    reading: Reading,
    *,
    precomputed: bool = False,
    windows: Cut | None = None,
    lenient: bool = False,
    schema: Schema | None = None,
) -> Pool:
    """`windows` cuts the rows into samples by the values of `by`, or by their numbers if there is none.

    With `lenient`, samples may be tiny, many or empty, and a series is left uncut, with its times in `Pool.times`.
    With a `schema`, the columns are its own, and the record's `mismatches` list what did not fit.
    """
    reading = attrs.evolve(reading, columns=column_keys(reading.columns), exclude=column_keys(reading.exclude))
    _check_count(samples, reading, precomputed=precomputed, is_cut="by" in reading.roles or windows is not None)
    sources = _sources(samples, reading, windows, precomputed=precomputed, skips_empty=schema is not None)
    roles = Roles(sources, reading, windows)
    by, counts = (roles.columns[role][0] if role in roles.columns else None for role in ("by", "counts"))
    of_row, sample_names = label_rows(sources, by, windows, counts, may_be_many=lenient, may_be_one=schema is not None)
    is_used = np.ones(len(of_row), bool)
    record: dict[str, Any] = {}
    if windows is not None:  # rows between the windows are not missing
        is_used = (of_row >= 0) | (by is not None and np.isnan(by.values))
    if reading.max_rows is not None and counts is None:
        is_drawn, record["rows"] = draw_rows(sources, of_row, sample_names, roles.columns, reading)
        is_used &= is_drawn
    order = np.argsort(of_row.astype(np.min_scalar_type(-len(sample_names) - 1)), kind="stable")
    order = order if is_used.all() else order[is_used[order]]
    of_row = of_row[order]

    selection = Selection(sources, reading, roles)
    if precomputed:
        table = as_table([], order)
    else:
        table = selection.read(order, of_row) if schema is None else selection.read_by_schema(schema, order)
    selection.encoders.check_used()
    identifiers = [column.name for column in selection.left_out if "time" not in selection.dropped[column.name]]
    whole = Pool(
        table=table,
        sizes=(),
        sample_names=tuple(sample_names),
        positions=order,
        n_given=sum(source.n_rows for source in sources),
        matrix=read_matrix(sources[0], reading, roles.taken) if precomputed else None,
        row_labels=_row_labels(sources, [*roles.keys, *identifiers]),
        encoded=selection.encoders.encoded,
        record=_record(sources, reading, roles, table) | _record_of_selection(selection) | record,
        warnings=_notices(sources, reading, roles, selection),
    )
    held = {role: columns for role, columns in roles.columns.items() if role != "by" or of_row[0] < 0}
    held["left_out"] = [attrs.evolve(column, levels=()) for column in (*selection.left_out, *selection.unused)]
    tables = {role: as_table(columns, order) for role, columns in held.items() if columns}
    # The pool may go to another process, and these may not pickle.
    settings = attrs.evolve(reading, metadata=None, encoder=None)
    return pool_of(Draft(whole, of_row, tables, settings, lenient), sources)


def _sources(
    samples: Sequence[Any], reading: Reading, windows: Cut | None, *, precomputed: bool, skips_empty: bool
) -> list[Source]:
    if precomputed:
        return [read_matrix_source(samples, reading)]
    labels = ["the table"] if len(samples) == 1 else [f"sample {number + 1}" for number in range(len(samples))]
    thins = reading.max_rows is not None and can_thin(reading, windows)
    thinners = [Thinner(reading, windows, place) for place in range(len(samples))] if thins else None
    return read_sources(samples, labels, reading, thinners, skips_empty=skips_empty)


def _notices(sources: Sequence[Source], reading: Reading, roles: Roles, selection: Selection) -> tuple[str, ...]:
    single = [columns[0] for role, columns in roles.columns.items() if reading.role(role).columns != "several"]
    nominal = [column for column in selection.columns if column.kind == "nominal"]
    by = roles.columns["by"][0] if "by" in roles.columns else None
    of_sources = [notice for source in sources for notice in source.notices]
    return tuple(dict.fromkeys([*of_sources, *roles.notices, *selection.notices, *_about_labels(single + nominal, by)]))


def read_text(path: Any) -> tuple[str, str]:
    """The name and the text of a document, in whatever encoding and compression."""
    label, content = load(path)
    text, _ = decode(content, label, None)
    return label, text.decode()


def _check_count(samples: Sequence[Any], reading: Reading, *, precomputed: bool, is_cut: bool) -> None:
    if precomputed and (len(samples) != 1 or not is_cut):
        raise InputError(
            "With distance='precomputed', give one N x N matrix, and each row's sample as by. "
            "If another table holds that column, give it as metadata= (--metadata)."
        )
    if len(samples) >= (1 if is_cut else 2):
        return
    remedy = "Give two or more samples, or one table with by= (--by) naming the column of groups."
    if samples and isinstance(given := samples[0], list | tuple | Mapping):
        values = list(given.values() if isinstance(given, Mapping) else given)
        if len(values) > 1 and all(hasattr(value, "__len__") or hasattr(value, "__fspath__") for value in values[:50]):
            spread = "*samples.values()" if isinstance(given, Mapping) else "*samples"
            remedy += f" If each of its {len(values)} entries is a sample, write compare({spread})."
    raise InputError(f"There is {'one sample only' if samples else 'no data'}. {remedy}")


def _about_labels(columns: Sequence[Column], by: Column | None) -> list[str]:
    notices = []
    if by is not None and by.padded:
        notices.append(f"In {by.name!r}, labels that differ only by padding were taken as one: {listing(by.padded)}.")
    if by is not None:
        notices += about_measured_groups(by)
    for column in columns:
        if alike := column.lookalikes():
            notices.append(
                f"In {column.name!r}, {alike[0]!r} and {alike[1]!r} differ only by case, spacing or a full stop, and "
                f"are taken as different {'samples' if column is by else 'values'}. If they are one, spell them alike."
            )
        if len(column.levels) > _MANY_LEVELS and column is not by and all(map(_WITH_UNIT.fullmatch, column.levels)):
            notices.append(
                f"{column.name!r} is taken as categories, such as {column.levels[0]!r}. If it is a measurement, "
                "remove the unit from its cells."
            )
    return notices


def _row_labels(sources: Sequence[Source], identifiers: Sequence[str]) -> Any:
    """An index that someone set, the row names, an identifier, or last an index that only counts."""
    each = []
    for source in sources:
        places = [place for name in (ROW_NAMES, *identifiers) if source.given_names for place in source.find_all(name)]
        counts = getattr(source.index, "start", None) is not None and source.index.name is None
        if places and (source.index is None or counts):
            raw = source.column(places[0])
            each.append(raw.values if isinstance(raw, Stored) else raw.objects())
        elif source.drawn:
            each.append(source.drawn.places + 1)
        elif source.index is None:
            return None
        else:
            each.append(source.index)
    return each[0] if len(each) == 1 else np.concatenate([np.fromiter(labels, object) for labels in each])


def _record_of_selection(selection: Selection) -> dict[str, Any]:
    encoders = {
        name: {"name": one.encoding.encoder, "version": one.encoding.version, "options": one.encoding.options}
        | one.encoding.about
        for name, one in selection.encoders.encoded.items()
    }
    optional = {"encoders": encoders, "mismatches": selection.mismatches}
    return {"dropped_columns": selection.dropped} | {key: value for key, value in optional.items() if value}


def _record(sources: Sequence[Source], reading: Reading, roles: Roles, table: Table) -> dict[str, Any]:
    record: dict[str, Any] = {"files": [source.path for source in sources if source.path]}
    record |= dict.fromkeys(("by", "target", "strata"))  # a stored result always has these
    for role, columns in roles.columns.items():
        names = [column.name for column in columns]
        record[role] = names if reading.role(role).columns == "several" else names[0]
    record |= {"columns": dict(zip(table.names, table.kinds, strict=True))}
    record |= {"types": {str(name): kind for name, kind in reading.types.items()}}
    record |= {"nan_policy": reading.nan_policy, "scale_columns": reading.scale_columns}
    record |= {"read": {key: value for key, value in attrs.asdict(reading.read).items() if value not in (None, (), [])}}
    given = {
        "metadata": roles.metadata and (roles.metadata.path or roles.metadata.label),
        "transpose": reading.transpose,
        "max_rows": reading.max_rows,
        "summarised": any(source.is_summary for source in sources),
    }
    return record | {key: value for key, value in given.items() if value}
