"""From typed columns to the pool, with or without the incomplete rows."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import attrs
import numpy as np

from simframe.plugin import InputError, Integers, Pool, Reading, Table, listing, map_by_size, stream
from simframe_tables.pooling.amounts import (
    check_amounts,
    check_weighted_samples,
    draw_counts,
    is_worth_keeping_counted,
    repeated_rows,
)
from simframe_tables.pooling.missing import (
    Gaps,
    any_gap,
    count_lost,
    find_gaps,
    why_omitting_misleads,
    with_missing_levels,
)
from simframe_tables.pooling.units import with_units
from simframe_tables.sources.source import Source, where
from simframe_tables.typing.column import Column
from simframe_tables.typing.precision import remove_rounding


def as_table(columns: Sequence[Column], order: Integers, sizes: Sequence[int] | None = None) -> Table:
    """The columns side by side, with the input's rows in this order. Given the samples' sizes, rounding is removed."""
    places = np.full(order.max(initial=-1) + 1, -1)  # rows that are not wanted go to a spare last one
    places[order] = np.arange(len(order))
    values = np.empty((len(order) + 1, len(columns)))
    step = max(1024, 2**17 // max(1, len(columns)))  # a block of rows stays in the cache while it is turned

    def turn(start: int) -> None:
        rows = slice(start, min(start + step, len(places)))
        values[places[rows]] = np.array([column.values[rows] for column in columns]).T

    map_by_size(turn, range(0, len(places), step), values.size)
    values = values[:-1]
    if sizes is not None:
        remove_rounding(values, sizes, np.array([column.kind == "numeric" for column in columns]))
    names, kinds, levels = (tuple(getattr(column, field) for column in columns) for field in ("name", "kind", "levels"))
    return Table(values, names, kinds, levels, order)


@attrs.frozen(eq=False)
class Draft:
    """All rows, sample after sample. First come those in no sample, whose label is -1."""

    whole: Pool
    """It has no sizes and no roles yet, and its matrix is in the order of the input."""
    labels: Integers
    roles: Mapping[str, Table]
    """A table for each role, and one of the columns that were left out."""
    reading: Reading
    lenient: bool
    counts: Integers | None = None
    """How many rows each stands for, unless they have been expanded."""

    def take(self, rows: Integers) -> "Draft":
        whole = attrs.evolve(self.whole, table=self.whole.table.take(rows), positions=self.whole.positions[rows])
        roles = {role: own.take(rows) for role, own in self.roles.items()}
        return attrs.evolve(self, whole=whole, labels=self.labels[rows], roles=roles)


def _check_roles(draft: Draft, sources: Sequence[Source]) -> None:
    positions = draft.whole.positions
    for role, own in draft.roles.items():
        if role in ("counts", "weights"):
            check_amounts(role, own, positions, sources)
        is_needed = role != "left_out" and draft.reading.role(role).missing == "refuse"
        if is_needed and draft.reading.nan_policy != "omit" and own.has_missing:
            first = positions[np.isnan(own.values).any(axis=1)].min()
            raise InputError(
                f"{own.names[0]!r}, the {role}, is missing in {where(sources, first)}. "
                "Fill it in, or set nan_policy='omit' (--nan-policy omit) to leave such rows out."
            )


def _with_counts_applied(draft: Draft) -> Draft:
    """Expand the rows by their counts, or keep the counts beside them where that saves much."""
    counts: Integers = np.nan_to_num(draft.roles["counts"].values[:, 0]).astype(np.int64)
    counted_samples = np.unique(draft.labels[(counts > 0) & (draft.labels >= 0)])
    if len(counted_samples) < 2:
        raise InputError("Fewer than two samples have any count above 0. Check the column that was given as counts.")
    reading = draft.reading
    if reading.max_rows is not None:
        groups = np.unique(draft.labels, return_inverse=True)[1]
        wanted = np.minimum(np.bincount(groups, counts).astype(np.int64), reading.max_rows)
        counts = draw_counts(counts, groups, wanted, stream(reading.seed, "counts"))
    draft = attrs.evolve(draft, roles={role: own for role, own in draft.roles.items() if role != "counts"})
    is_plain = reading.roles.keys() <= {"by", "counts", "strata"} and not reading.scale_columns
    if is_plain and draft.whole.matrix is None and is_worth_keeping_counted(counts):
        return attrs.evolve(draft.take(np.flatnonzero(counts)), counts=counts[counts > 0])
    n_columns = len(draft.whole.table.names) if draft.whole.matrix is None else int(counts.sum())
    return draft.take(repeated_rows(counts, n_columns))


def pool_of(draft: Draft, sources: Sequence[Source]) -> Pool:
    """Deal with counts and missing values, and make the pool."""
    _check_roles(draft, sources)
    if "counts" in draft.roles:
        draft = _with_counts_applied(draft)
    policy = draft.reading.nan_policy
    table, positions, names = draft.whole.table, draft.whole.positions, draft.whole.sample_names
    gaps = find_gaps(table.values, table.names, positions, sources)
    required: dict[str, Any] = {}
    for role, own in draft.roles.items():
        if role != "left_out":
            required |= find_gaps(own.values, own.names, positions, sources)
    every = gaps | required
    if every and policy == "raise":
        lost = np.flatnonzero(any_gap(every, len(table)))
        row = lost[positions[lost].argmin()]
        label = draft.labels[row]
        which = f" (sample {names[label]!r})" if label >= 0 and len(sources) == 1 else ""
        raise InputError(
            f"There are missing values in {listing(every)}, first in {where(sources, positions[row])}{which}. "
            "Fill them in, or set nan_policy (--nan-policy) to 'omit' or 'keep'."
        )
    if policy is not None or not gaps:
        return _finish(draft, required if policy == "keep" else every, policy or "omit")
    usable = ~any_gap(required, len(table))
    why = why_omitting_misleads(any_gap(gaps, len(table))[usable], draft.labels[usable], names)
    if draft.counts is not None:
        why = "each stands for many"
    if why is None:
        return attrs.evolve(_finish(draft, every, "omit"), with_gaps=partial(_finish, draft, required, "keep"))
    kept = (
        f"Rows with missing values in {listing(gaps)} were kept, as {why}. Being missing counts as a value. "
        "To leave them out, set nan_policy='omit' (--nan-policy omit)."
    )
    omitted = (
        f"Leaving out rows may mislead, as {why}. Use the default test, or nan_policy='keep' (--nan-policy keep) with "
        "a method that can, or exclude the columns with many gaps."
    )
    pool = _finish(draft, required, "keep", kept)
    return attrs.evolve(pool, without_gaps=partial(_finish, draft, every, "omit", omitted))


def _finish(draft: Draft, gaps: Gaps, policy: str, *notices: str) -> Pool:
    """The pool without the rows that have these gaps."""
    reading, whole = draft.reading, draft.whole
    dropped_rows, lost = count_lost(gaps, draft.labels, whole.sample_names, lenient=draft.lenient)
    rows: Any = np.flatnonzero(~any_gap(gaps, len(draft.labels))) if gaps else slice(None)
    roles = {role: own.take(rows) for role, own in draft.roles.items()}
    table, labels, positions = whole.table.take(rows), draft.labels[rows], whole.positions[rows]
    table = with_missing_levels(table) if policy == "keep" else table
    present = np.flatnonzero(counts := np.bincount(labels))
    sizes, names = tuple(counts[present].tolist()), tuple(whole.sample_names[sample] for sample in present.tolist())
    strata = np.unique(roles["strata"].values[:, 0], return_inverse=True)[1] if "strata" in roles else None
    warnings = [*whole.warnings, *lost, *notices]
    if not draft.lenient:
        if strata is not None and len(np.unique(strata * len(counts) + labels)) == strata.max() + 1:
            raise InputError(
                "No stratum has rows of two samples, so nothing can be permuted. Use coarser strata, or none."
            )
        tiny = [name for name, size in zip(names, sizes, strict=True) if size <= 2 and 20 * size < max(sizes)]
        if tiny and "by" in reading.roles and draft.counts is None:
            warnings.append(f"These samples have only a row or two: {listing(tiny)}. Check their labels for a slip.")
    pool = attrs.evolve(
        whole,
        table=_scaled(table) if reading.scale_columns else table,
        unscaled=table if reading.scale_columns else None,
        sizes=sizes,
        sample_names=names,
        given_names=whole.sample_names,
        positions=positions,
        roles={role: own for role, own in roles.items() if role not in ("by", "left_out")},
        left_out=roles.get("left_out"),
        strata=strata,
        counts=None if draft.counts is None else draft.counts[rows],
        matrix=None if whole.matrix is None else whole.matrix[np.ix_(positions, positions)],
        record={**whole.record, "nan_policy": policy, "dropped_rows": dropped_rows},
        warnings=tuple(warnings),
    )
    if "weights" in pool.roles and not draft.lenient:
        check_weighted_samples(pool)
    return with_units(pool, reading, cut=not draft.lenient)


def _scaled(table: Table) -> Table:
    values = table.values.copy()
    for position in table.of_kind("numeric", "date"):
        present = ~np.isnan(values[:, position])
        if present.sum() > 1:
            column = values[present, position]
            column -= column[0]  # a constant column becomes exactly 0
            column /= np.abs(column).max() or 1
            values[present, position] = (column - column.mean()) / (column.std(ddof=1) or 1)
    kinds = tuple("numeric" if kind == "date" else kind for kind in table.kinds)
    return attrs.evolve(table, values=values, kinds=kinds)
