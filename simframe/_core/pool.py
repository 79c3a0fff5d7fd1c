"""The samples of one call, stacked, with their roles."""

from collections.abc import Callable, Collection, Mapping, Sequence
from functools import cached_property
from typing import Any

import attrs
import numpy as np

from simframe._catalog.manifest import Shape
from simframe._core.table import Table, read_only
from simframe._engine.blocks import Blocks, blocks_of
from simframe._types import Floats, Integers


@attrs.frozen(eq=False, kw_only=True)
class Pool:
    """The samples stacked one after another, each in the order given."""

    table: Table
    sizes: tuple[int, ...]
    sample_names: tuple[str, ...]
    given_names: Sequence[str] = attrs.field(default=(), repr=False)
    """The names of all samples in the input, of which some may have no rows left."""
    positions: Integers = attrs.field(repr=False)
    """Where each pooled row stood in the input, counting on through the samples."""
    n_given: int
    """The number of rows in the input, before any was left out."""
    unscaled: Table | None = attrs.field(default=None, repr=False)
    """The table in the user's units, if `table` was standardised."""
    roles: Mapping[str, Table] = attrs.field(factory=dict, repr=False)
    """The rows' values for each role that was given, except `by`, which made the samples."""
    strata: Integers | None = attrs.field(default=None, repr=False)
    """Each row's stratum, from 0, within which permutations stay."""
    units: Integers | None = attrs.field(default=None, repr=False)
    """Each row's unit, from 0. A series has been cut into units."""
    counts: Integers | None = attrs.field(default=None, repr=False)
    """How many rows each stands for, if the table is too large to be expanded. `sizes` count each only once."""
    time_block: int | None = None
    """The length of those units, if they are stretches of a series."""
    times: Floats | Integers | None = attrs.field(default=None, repr=False)
    """What orders the rows of a series that is not yet cut."""
    left_out: Table | None = attrs.field(default=None, repr=False)
    """The columns that were left out as identifiers or timestamps. Text is coded, and its levels are not kept."""
    encoded: Mapping[str, Any] = attrs.field(factory=dict, repr=False)
    """By name, the columns that an encoder turned into some of the table's. See specs/encoders.md."""
    row_labels: Sequence[Any] | None = attrs.field(default=None, repr=False)
    """The label of each of the `n_given` rows, by position, if the input has an index or row names."""
    inputs: Sequence[Any] = attrs.field(default=(), repr=False)
    """The data frames or paths that were read, if all inputs were such. A part of the pool has none."""
    without_gaps: Callable[[], "Pool"] | None = attrs.field(default=None, repr=False)
    """If incomplete rows were kept unasked, this makes the pool that omits them."""
    with_gaps: Callable[[], "Pool"] | None = attrs.field(default=None, repr=False)
    """If they were omitted unasked, this makes the pool that keeps them."""
    matrix: Floats | None = attrs.field(default=None, repr=False)
    """The user's distances between the pooled rows. `table` then has no columns."""
    record: Mapping[str, Any] = attrs.field(factory=dict, repr=False)
    """How the input was read, for the result."""
    warnings: tuple[str, ...] = ()

    @property
    def target(self) -> Table | None:
        return self.roles.get("target")

    @property
    def covariates(self) -> Table | None:
        return self.roles.get("covariates")

    @cached_property
    def labels(self) -> Integers:
        """The number of each row's sample."""
        return read_only(np.repeat(np.arange(len(self.sizes)), self.sizes))

    @cached_property
    def totals(self) -> tuple[int, ...]:
        """The number of rows that each sample stands for."""
        if self.counts is None:
            return self.sizes
        return tuple(int(own.sum()) for own in np.split(self.counts, np.cumsum(self.sizes)[:-1]))

    @cached_property
    def blocks(self) -> Blocks | None:
        return None if self.units is None else blocks_of(self.labels, self.units, self.strata)

    @cached_property
    def complete(self) -> "Pool":
        """The pool for a method that keeps incomplete rows only if asked to."""
        return self if self.without_gaps is None else self.without_gaps()

    def keeping(self, incomplete_rows: bool | str | None) -> "Pool":
        """The pool for a method whose manifest has this `keeps_incomplete_rows`."""
        if incomplete_rows == "always":
            return self._whole
        return self if incomplete_rows else self.complete

    @cached_property
    def _whole(self) -> "Pool":
        return self if self.with_gaps is None else self.with_gaps()

    @cached_property
    def shape(self) -> Shape:
        table = self.table
        return Shape(
            self.totals,
            len(table.names),
            table.names_of_kind("nominal"),
            table.names_of_kind("ordered"),
            has_target=self.target is not None,
            has_missing=table.has_missing,
            precomputed=self.matrix is not None,
            summarised=bool(self.record.get("summarised")),
        )

    @cached_property
    def target_as_column(self) -> "Pool":
        """The pool for a method that has no notion of a target."""
        if self.target is None or self.matrix is not None:
            return self
        unscaled = None if self.unscaled is None else self.unscaled.beside(self.target)
        joined = self.table.beside(self.target)
        roles = {name: table for name, table in self.roles.items() if name != "target"}
        return attrs.evolve(self, table=joined, unscaled=unscaled, roles=roles, without_gaps=None, with_gaps=None)

    def without_columns(self, names: Collection[str]) -> "Pool":
        """The pool without these columns of its table."""
        kept = [column for column, name in enumerate(self.table.names) if name not in names]
        if len(kept) == len(self.table.names):
            return self
        unscaled = None if self.unscaled is None else self.unscaled.select(kept)
        return attrs.evolve(self, table=self.table.select(kept), unscaled=unscaled, without_gaps=None, with_gaps=None)

    def take(self, rows: Integers, labels: Integers | None = None) -> "Pool":
        """The pool of these rows, which come sample after sample. A sample that keeps none is dropped.

        `labels` puts them into other samples than their own.
        """
        kept, sizes = np.unique(self.labels[rows] if labels is None else labels, return_counts=True)
        return attrs.evolve(
            self,
            table=self.table.take(rows),
            unscaled=None if self.unscaled is None else self.unscaled.take(rows),
            left_out=None if self.left_out is None else self.left_out.take(rows),
            roles={name: table.take(rows) for name, table in self.roles.items()},
            strata=_renumbered(self.strata, rows),
            units=_renumbered(self.units, rows),
            sizes=tuple(sizes.tolist()),
            sample_names=tuple(self.sample_names[sample] for sample in kept),
            positions=self.positions[rows],
            counts=None if self.counts is None else self.counts[rows],
            times=None if self.times is None else self.times[rows],
            matrix=None if self.matrix is None else self.matrix[np.ix_(rows, rows)],
            inputs=(),
            without_gaps=None,
            with_gaps=None,
        )


def _renumbered(codes: Integers | None, rows: Integers) -> Integers | None:
    """The codes of these rows, from 0 and without gaps."""
    return None if codes is None else np.unique(codes[rows], return_inverse=True)[1]
