"""Reading the history of a baseline, and reading later batches just as it was read."""

import os
from collections.abc import Mapping, Sequence
from pathlib import PurePath
from typing import Any

import attrs
import numpy as np

from simframe.plugin import InputError, Integers, Job, Pool, Table, plural, suggestion, without_password
from simframe_monitor.cutting import UNDATED, Periods, RandomParts
from simframe_monitor.log import Column, Log
from simframe_monitor.plan import Cut, Plan
from simframe_tables import NoRowsError, OneWindow, Schema, Windows, is_number

_MOST_LEVELS_STORED = 50
_STAND_IN_OF_AN_IDENTIFIER = "(an identifier)"


def read_baseline(
    job: Job, history: Sequence[Any], every: Any, prediction: str | None, rng: np.random.Generator
) -> tuple[Log, Plan, list[str]]:
    """Give the windows of the history, the plan for later batches, and the warnings."""
    reading = job.reading
    by, target = reading.roles.get("by"), reading.roles.get("target")
    _check_keywords(job, {"by": by, "target": target, "prediction": prediction})
    model_columns = list(filter(None, (prediction, target)))
    columns = reading.columns
    if columns is not None:
        columns = [*([columns] if isinstance(columns, str | int) else columns), *model_columns]
    # The target is watched like any column, and its gaps lose no row.
    reading = attrs.evolve(reading, roles={"by": by} if by else {}, columns=columns, nan_policy="keep")
    cut, cutter = _cut_of_history(every, by, len(history), rng)
    if cut == "whole" and reading.max_rows:
        cutter = OneWindow("all")
    pool = attrs.evolve(job, reading=reading).read(history, windows=cutter, lenient=True)
    if cut == "whole" and reading.max_rows:
        pool = _in_random_parts(pool, rng)
    pool = _without_identifiers(pool)

    schema = Schema.of(pool)
    names = [column.name for column in schema.columns]
    log = _as_log(pool, cutter)
    excluded = reading.exclude
    ignored = [str(name) for name in ([excluded] if isinstance(excluded, str | int) else excluded or ())]
    plan = Plan(
        cut=cut,
        by=pool.record["by"],
        every=getattr(cutter, "every", None),
        origin=float(log.starts[0]) if log.starts is not None else None,
        prediction=prediction and _own_name(prediction, names),
        target=target and _own_name(target, names),
        schema=_without_long_lists(schema).to_dict(),
        ignored=ignored if columns is None else None,
        keywords={key: value for key in ("read", "max_rows") if (value := pool.record.get(key))},
    )
    return log, plan, list(pool.warnings)


def _check_keywords(job: Job, names: Mapping[str, Any]) -> None:
    for keyword, name in names.items():
        if name is not None and not isinstance(name, str):
            raise InputError(f"A baseline needs {keyword} to be a column's name, which later batches have too.")
    if names["prediction"] and not names["target"]:
        raise InputError("To watch a model, give both prediction and target (--target), the column of true labels.")
    reading = job.reading
    unused = {"scale_columns": reading.scale_columns, "nan_policy": reading.nan_policy not in (None, "keep")}
    for keyword in filter(unused.get, unused):
        raise InputError(f"baseline cannot honour {keyword}: it watches blanks and the data's own units. Leave it out.")


def _cut_of_history(every: Any, by: str | None, n_tables: int, rng: np.random.Generator) -> tuple[Cut, Any]:
    if every is not None:
        windows = Windows(every)
        return ("periods", Periods(every)) if windows.are_periods else ("runs", windows)
    return ("labels", None) if by or n_tables > 1 else ("whole", RandomParts(rng))


def _in_random_parts(pool: Pool, rng: np.random.Generator) -> Pool:
    labels, names = RandomParts(rng)(pool.labels.astype(float), None)
    order = np.argsort(labels, kind="stable")
    return attrs.evolve(pool, sample_names=tuple(names), given_names=names).take(order, labels[order])


def _without_identifiers(pool: Pool) -> Pool:
    """An identifier that is blank in some windows stands in the table as a category, which no batch would match."""
    table = pool.table
    kept = [place for place, levels in enumerate(table.levels) if levels[:1] != (_STAND_IN_OF_AN_IDENTIFIER,)]
    if len(kept) == len(table.names):
        return pool
    dropped = {name: "identifier" for place, name in enumerate(table.names) if place not in kept}
    record = {**pool.record, "dropped_columns": pool.record["dropped_columns"] | dropped}
    return attrs.evolve(pool, table=table.select(kept), record=record)


def _own_name(given: str, names: Sequence[str]) -> str:
    alike = [name for name in names if name == given] or [n for n in names if n.casefold() == given.strip().casefold()]
    if len(alike) != 1:
        raise InputError(f"There is no column {given!r} among those watched. {suggestion(given, names)}")
    return alike[0]


def _without_long_lists(schema: Schema) -> Schema:
    pairs = zip(schema.columns, schema.without_categories().columns, strict=True)
    columns = (own if len(own.levels) <= _MOST_LEVELS_STORED else bare for own, bare in pairs)
    return attrs.evolve(schema, columns=tuple(columns))


def read_batch(job: Job, batch: Sequence[Any], plan: Plan, excluded: Sequence[str]) -> tuple[Log, list[str]]:
    """Give the windows of a batch, and the warnings. What does not fit the plan is in the log, and is no error."""
    if not batch:
        raise InputError("watch needs the new rows: a table or a file.")
    schema = Schema.from_dict(plan.schema)
    schema = attrs.evolve(schema, columns=tuple(own for own in schema.columns if own.name not in excluded))
    reading = attrs.evolve(
        job.reading,
        roles={"by": plan.by} if plan.by else {},
        columns=[column.name for column in schema.columns] if plan.ignored is None else None,
        exclude=[*(plan.ignored or ()), *excluded],
        nan_policy="keep",
    )
    whole = OneWindow(_name_of(batch))
    cutter = _cut_of_batch(plan, whole, len(batch))
    lacks_by = False
    try:
        pool = attrs.evolve(job, reading=reading).read(batch, windows=cutter, lenient=True, schema=schema)
    except NoRowsError:
        return Log(columns={}, names=[whole.name], sizes=np.zeros(1, np.intp)), []
    except InputError:
        if plan.by is None or plan.cut == "periods":
            raise
        # If the column of windows is not what is wrong, this fails in the same way.
        reading = attrs.evolve(reading, roles={}, exclude=[*reading.exclude, plan.by])
        pool = attrs.evolve(job, reading=reading).read(batch, windows=whole, lenient=True, schema=schema)
        lacks_by = True
    log = _with_mismatches(_as_log(pool, cutter), pool, schema)
    if lacks_by or log.names == [UNDATED]:
        log = attrs.evolve(log, names=[whole.name], missing=[str(plan.by), *log.missing], times=None)
    if n_lost := sum(pool.record["dropped_rows"].values()):
        return log, [f"{plural(n_lost, 'row')} could not be put into a window, as {plan.by!r} is blank there."]
    return log, list(pool.warnings)


def _cut_of_batch(plan: Plan, whole: OneWindow, n_tables: int) -> Any:
    if plan.every is not None:
        return Periods(plan.every, plan.origin, forgives_dates=True) if plan.cut == "periods" else Windows(plan.every)
    return None if plan.cut == "labels" and (plan.by or n_tables > 1) else whole


def _name_of(batch: Sequence[Any]) -> str:
    is_path = len(batch) == 1 and isinstance(batch[0], str | os.PathLike)
    return PurePath(without_password(os.fsdecode(batch[0]))).name if is_path else "the batch"


def _as_log(pool: Pool, cutter: Any) -> Log:
    table = pool.table
    size_of = dict(zip(pool.sample_names, pool.sizes, strict=True))
    sizes = np.array([size_of.get(name, 0) for name in pool.given_names], np.intp)
    drawn = pool.record.get("rows", {})
    given_sizes = np.array([drawn.get(name, {}).get("given", size_of.get(name, 0)) for name in pool.given_names])
    columns = {}
    for name, kind, levels, values in zip(table.names, table.kinds, table.levels, _by_column(table), strict=True):
        own_levels = tuple(level for level in levels if level != Table.MISSING_LEVEL)
        if len(own_levels) < len(levels):
            values[values == len(own_levels)] = np.nan
        columns[name] = Column(name, kind, values, own_levels)
    log = Log(columns=columns, names=list(pool.given_names), sizes=sizes, given_sizes=given_sizes)
    if not isinstance(cutter, Periods):
        return log
    return attrs.evolve(log, starts=cutter.starts, times=Column(pool.record["by"], "date", cutter.days[pool.positions]))


def _by_column(table: Table) -> np.ndarray:
    """Transpose the values, a run of rows at a time so that they stay in the processor's cache."""
    turned = np.empty(table.values.shape[::-1])
    step = max(64, 2**15 // max(1, len(table.names)))
    for start in range(0, len(table), step):
        turned[:, start : start + step] = table.values[start : start + step].T
    return turned


def _with_mismatches(log: Log, pool: Pool, schema: Schema) -> Log:
    row_of_position: Integers = np.full(pool.n_given, -1)
    row_of_position[pool.positions] = np.arange(len(pool.positions))
    columns = dict(log.columns)
    missing, added = [], []
    for mismatch in pool.record.get("mismatches", ()):
        name, rows = mismatch["column"], row_of_position[mismatch["rows"]].tolist()
        if mismatch["problem"] == "added":
            added.append(name)
        elif mismatch["problem"] == "missing" and len(rows) == pool.n_given:
            missing.append(name)
        elif "cells" in mismatch:
            unreadable = {row: cell for row, cell in zip(rows, mismatch["cells"], strict=True) if row >= 0}
            columns[name] = attrs.evolve(columns[name], unreadable=unreadable)
    for expected in schema.columns:
        if expected.kind == "nominal" and expected.levels and not any(map(is_number, expected.levels)):
            columns[expected.name] = _with_numbers_unreadable(columns[expected.name])
    gone = {*missing, *(part for name in missing if name in pool.encoded for part in pool.encoded[name].columns)}
    return attrs.evolve(
        log, columns={n: own for n, own in columns.items() if n not in gone}, missing=missing, added=added
    )


def _with_numbers_unreadable(column: Column) -> Column:
    """A column that held words alone has changed its type if it now holds numbers."""
    codes = [code for code, level in enumerate(column.levels) if is_number(level)]
    is_numeric = np.isin(column.values, codes)
    unreadable = {row: column.levels[int(column.values[row])] for row in np.flatnonzero(is_numeric).tolist()}
    return attrs.evolve(column, values=np.where(is_numeric, np.nan, column.values), unreadable=unreadable)
