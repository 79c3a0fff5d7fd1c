"""Everything that is measured on a labelling, prepared once from the pooled rows."""

from collections.abc import Callable

import attrs
import numpy as np

from simframe.plugin import Distances, Floats, Integers, Labellings, Problem, Table, working_bytes
from simframe_omnibus import column_features, joint_features, local_features, units
from simframe_omnibus.allocation import Allocation
from simframe_omnibus.axes import principal_axes
from simframe_omnibus.budget import budget_for
from simframe_omnibus.bundles import Bundles, bundled, single_rows
from simframe_omnibus.chunks import map_chunks, run_chunks
from simframe_omnibus.columns import encode, indicators, level_coordinates
from simframe_omnibus.feature_sums import FeatureSums
from simframe_omnibus.grid import grid_distances, grid_points
from simframe_omnibus.kernels import Kernels, kernels_for
from simframe_omnibus.landmarks import Landmarks
from simframe_omnibus.matched import find_matched_sets
from simframe_omnibus.neighbourhoods import Neighbourhoods, among_all, clusters_of_pilot, within_regions
from simframe_omnibus.pair_sums import GraphSums, KernelSums
from simframe_omnibus.sources import Source
from simframe_omnibus.weighting import Traits

Gather = Callable[[dict[Source, Floats]], Floats]
"""From each source's F x m x B scores to the B x J scores of the terms."""
_NEIGHBOURS_IN_NEAR_GRAPH = 3
_MOST_SUBGROUP_FEATURES = 9000
_MOST_SUBGROUP_VALUES = 60_000_000
_ITEMS_TRANSPOSED_AT_ONCE = 4000


class Battery:
    """The features, kernels and graphs of one problem."""

    def __init__(self, problem: Problem, *, exact: bool, bundles: Bundles | None = None) -> None:
        """Batteries that share their permutations must share their `bundles`."""
        self._budget = budget_for(problem, exact=exact)
        self._rng = problem.rng
        self._has_columns = not problem.distance_was_given

        self.bundles = single_rows(problem.n_rows)
        self.matched = find_matched_sets(problem) if self._has_columns else None
        is_mostly_matched = self.matched is not None and self.matched.is_most_of_design
        if not exact and problem.blocks is None and not is_mostly_matched:
            self.bundles = bundles or bundled(problem.labels, problem.strata, self._rng)
        if self.bundles.size > 1:
            self.matched = None
        labels, groups = _labels_and_groups_of_items(problem, self.bundles)
        self.labels = labels
        """The observed sample of each item."""
        self.allocation = Allocation(labels, groups)
        self.blocks = problem.blocks if len(labels) < problem.n_rows else None
        """None unless some block has several rows."""

        # Blocks of unequal size give each labelling other sample sizes, so the observed ones may not be used.
        sizes = problem.sizes if self.blocks is None else self.allocation.mean_sizes(self.blocks.sizes)
        self.traits = Traits(smallest_sample=min(sizes))

        rows = self.bundles.rows.ravel()
        of_rows = None
        if self.bundles.stacks is not None and problem.strata is not None:
            of_rows = Allocation(problem.labels[rows], problem.strata[rows])
        self.features = FeatureSums(self.allocation, len(rows), self.blocks, of_rows)
        self.graphs: dict[Source, GraphSums] = {}
        self._kernels: KernelSums | None = None
        self._between_units = None
        if self.blocks is not None and problem.units is not None:
            samples = self.allocation.samples
            self._between_units = units.PairsBetweenUnits(self.blocks, problem.units, samples, self._rng)

        if self._has_columns:
            self._add_points(self._add_columns(problem.table, rows), exact=exact)
        elif self.bundles.size > 1:
            self._add_distances(problem.distances.take(rows))
        else:
            self._add_distances(problem.distances)

    @property
    def sources(self) -> set[Source]:
        """All that `measure` scores."""
        sources = {*self.features.families, *self.graphs}
        if self._between_units:
            sources.update(self._between_units.matrices)
        if self._kernels:
            sources.update(self._kernels.sources)
        return sources

    def measure(self, labellings: Labellings, gather: Gather) -> Floats:
        """Score every source and gather the scores, a few labellings at a time. A kernel or graph has F = 1."""
        labels = labellings.block_labels
        pair_scores = self._pair_scores(labellings)

        def measure_chunk(chunk: slice) -> Floats:
            own_labels = _transposed(labels[chunk])
            scores = self.features.squared_z(own_labels)
            if self._between_units:
                freedom = self.allocation.freedom
                scores = {source: units.as_likelihood_ratio(squares, freedom) for source, squares in scores.items()}
            for source, graph in self.graphs.items():
                scores[source] = graph.scores(own_labels)[None]
            for source, of_all_labellings in pair_scores.items():
                scores[source] = of_all_labellings[None, :, chunk]
            return gather(scores)

        n_samples = len(self.allocation.samples)
        scores_per_labelling = self.features.count * n_samples
        step = _labellings_at_once(scores_per_labelling, n_samples)
        chunks = [slice(start, start + step) for start in range(0, len(labels), step)]
        return np.vstack(list(map_chunks(measure_chunk, chunks, scores_per_labelling * len(labels) // 256)))

    def _pair_scores(self, labellings: Labellings) -> dict[Source, Floats]:
        """Score what is made tile by tile, for the whole batch, so that each tile is made once."""
        if self._between_units:
            return self._between_units.scores(labellings)
        if self._kernels:
            return self._kernels.scores(_transposed(labellings.block_labels))
        return {}

    def _add_columns(self, table: Table, rows: Integers) -> Integers:
        """Add the features of the columns, and return the N x p points between which distances are measured."""
        budget = self._budget
        columns = encode(table, rows, self._rng)
        self.traits = attrs.evolve(
            self.traits,
            n_columns=len(columns.normal) + len(columns.categories),
            n_scarce_levels=sum(map(column_features.count_scarce_levels, columns.categories)),
        )
        n_nominal = max(1, len(columns.categories))
        most_levels = max(8, budget.levels // n_nominal)
        levels = [indicators(codes, most_levels) for codes in columns.categories]

        self.features.add(column_features.of_columns(columns, levels, budget.waves))
        if budget.thorough:
            self.features.add(joint_features.of_wave_pairs(columns.uniform))
            most_features = min(_MOST_SUBGROUP_FEATURES, _MOST_SUBGROUP_VALUES // len(rows))
            self.features.add(joint_features.of_subgroups(columns, most_features))
        if self.blocks is not None and len(columns.linear):
            self.traits = attrs.evolve(self.traits, clustering=units.clustering(self.blocks, columns.linear))
            self.features.add(units.of_blocks(self.blocks, columns.linear, budget.offset_pairs))
        if self.matched is not None:
            self.traits = attrs.evolve(self.traits, matched_share=self.matched.share)
            self.features.add_of_items(self.matched.features(table, levels))

        most_coordinates = min(32, max(4, budget.level_coordinates // n_nominal))
        nominal = [level_coordinates(codes, most_coordinates, self._rng) for codes in columns.categories]
        # From here on, each form is let go once it is used, to keep the peak of memory low.
        normal, linear, tamed = columns.normal, columns.linear, columns.tamed
        del columns
        self.features.add(joint_features.of_column_pairs(normal, levels, budget.column_pairs))
        del normal
        points = grid_points(np.concatenate([tamed, *nominal], dtype=np.float32))
        del tamed
        axes = principal_axes(np.concatenate([linear, *nominal], dtype=np.float32))
        del linear
        self.features.add(joint_features.of_axes(axes))
        return points

    def _add_points(self, points: Integers, *, exact: bool) -> None:
        distances = grid_distances(points)
        near = self._add_distances(distances)
        if self._budget.thorough:
            clusters = near.clusters() if exact else clusters_of_pilot(distances, self._rng)
            self.features.add(local_features.of_clusters(clusters, points, self._budget.offset_pairs))
        self.features.add(local_features.of_offsets(near, points, self._budget.offset_pairs))

    def _add_distances(self, distances: Distances) -> Neighbourhoods:
        if self._budget.landmarks:
            near, remoteness = self._add_landmarks(distances)
        else:
            near, remoteness = among_all(distances, self._budget.neighbours)
            self._add_kernels(distances, kernels_for(remoteness, has_columns=self._has_columns))
        self._add_graph(Source.NEAR_GRAPH, near, near.edge_weights(_NEIGHBOURS_IN_NEAR_GRAPH))
        self._add_graph(Source.WIDE_GRAPH, near, near.edge_weights(self._budget.neighbours))
        self.features.add(local_features.of_neighbourhoods(near, remoteness))
        return near

    def _add_landmarks(self, distances: Distances) -> tuple[Neighbourhoods, Floats]:
        """Add what stands in for the kernels, and return the neighbourhoods and each row's remoteness."""
        budget = self._budget
        landmarks = Landmarks(distances, budget.landmarks, self._rng)
        kernels = kernels_for(landmarks.remoteness, has_columns=self._has_columns)
        for source, kernel in kernels.items():
            self.features.add(landmarks.features(source, kernel))
        scale = landmarks.scale
        remoteness = landmarks.remoteness
        del landmarks  # their distances are large

        near = within_regions(distances, budget.neighbours, budget.row_pairs, self._rng)
        if budget.thorough:  # a tight cluster of a few rows has no landmark
            narrow = kernels[Source.NARROW_KERNEL]
            self._add_graph(Source.CLOSE_PAIRS, near, near.closeness(lambda lengths: narrow(lengths / scale)))
        return near, remoteness

    def _add_graph(self, source: Source, near: Neighbourhoods, edge_weights: Integers) -> None:
        if self._between_units:
            self._between_units.add_graph(source, near, edge_weights)
        else:
            self.graphs[source] = GraphSums(self.allocation, near, edge_weights)

    def _add_kernels(self, distances: Distances, kernels: Kernels) -> None:
        if self._between_units:
            for source, kernel in kernels.items():
                self._between_units.add_kernel(source, distances, kernel)
        else:
            self._kernels = KernelSums(self.allocation, distances, kernels)


def _labels_and_groups_of_items(problem: Problem, bundles: Bundles) -> tuple[Integers, Integers | None]:
    """Give each item's observed sample, and the group within which it is permuted."""
    if problem.blocks is not None:
        return problem.blocks.labels, problem.blocks.groups
    first_rows = bundles.rows[0]
    if bundles.stacks is not None:
        return problem.labels[first_rows], bundles.stacks
    strata = None if problem.strata is None else problem.strata[first_rows]
    return problem.labels[first_rows], strata


def _labellings_at_once(scores_per_labelling: int, n_samples: int) -> int:
    """Choose enough for a fast product, and few enough for the memory. Graphs want a multiple of 8."""
    worthwhile = max(16, 128 // n_samples, 2**21 // scores_per_labelling)
    fitting = working_bytes() // (8 * scores_per_labelling)
    return max(8, min(worthwhile, fitting)) // 8 * 8


def _transposed(labels: Integers) -> Integers:
    """Turn B x U labels into U x B, in chunks that fit the processor's cache."""
    turned = np.empty(labels.T.shape, labels.dtype)

    def turn(start: int) -> None:
        items = slice(start, start + _ITEMS_TRANSPOSED_AT_ONCE)
        turned[items] = labels[:, items].copy().T

    run_chunks(turn, range(0, len(turned), _ITEMS_TRANSPOSED_AT_ONCE), turned.size // 500)
    return turned
