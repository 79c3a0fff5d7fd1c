"""Everything that is measured on a labelling, prepared once from the pooled rows."""

from collections.abc import Callable
from functools import partial

import attrs
import numpy as np

from simframe.plugin import Distances, Floats, Integers, Labellings, Problem, Table, require_memory, working_bytes
from simframe_omnibus import features
from simframe_omnibus.allocation import Allocation
from simframe_omnibus.axes import principal_axes
from simframe_omnibus.bundles import bundled
from simframe_omnibus.columns import encode, indicators, level_coordinates
from simframe_omnibus.feature_sums import FeatureSums
from simframe_omnibus.grid import grid_distances, grid_points
from simframe_omnibus.landmarks import Landmarks
from simframe_omnibus.neighbourhoods import Neighbourhoods, among_all, clusters_of_pilot, within_blocks
from simframe_omnibus.pair_sums import GraphSums, Kernels, KernelSums
from simframe_omnibus.scores import map_parts
from simframe_omnibus.units import PairsBetweenUnits, clustering, inner_offsets, unbounded


@attrs.frozen(kw_only=True)
class Budget:
    """How much a path can afford. Levels and their coordinates are shared among the nominal columns."""

    landmarks: int = 0
    """They stand in for the kernels. With none, all pairs of rows are looked at."""
    thorough: bool = True
    """Whether clusters, subgroups and waves in pairs of columns are sought."""
    neighbours: int = 22
    row_pairs: int = 13_000_000
    column_pairs: int = 5000
    offset_pairs: int = 200
    levels: int = 2048
    level_coordinates: int = 256
    waves: int = features.N_WAVES


_EXACT = Budget()
_MIDDLE = Budget(landmarks=192)
_LARGE = Budget(
    landmarks=48, thorough=False, neighbours=12, column_pairs=300, offset_pairs=50, levels=512, level_coordinates=32
)
_MOST_ROWS_THOROUGH = 40_000
_MOST_CELLS_THOROUGH = 4_000_000
_MOST_SAMPLES_THOROUGH = 20
_MOST_COLUMNS_THOROUGH = 2000
_FEW_COLUMNS = 6
_MOST_SUBGROUP_FEATURES = 9000
_MOST_SUBGROUP_CELLS = 60_000_000
_BYTES_ALWAYS_ALLOWED = 2**26


def _budget(problem: Problem, *, exact: bool) -> Budget:
    n_columns = 0 if problem.distance_was_given else len(problem.table.names)
    # What is kept grows like the table. Only the work on pairs and labellings can be cut to fit a limit.
    if (n_bytes := problem.n_rows * (500 + 40 * n_columns)) > _BYTES_ALWAYS_ALLOWED:
        require_memory(n_bytes, "the features and neighbours of each row")
    is_large = problem.n_rows > _MOST_ROWS_THOROUGH or problem.n_rows * n_columns > _MOST_CELLS_THOROUGH
    budget = _EXACT if exact else _LARGE if is_large or len(problem.sizes) > _MOST_SAMPLES_THOROUGH else _MIDDLE
    budget = attrs.evolve(budget, row_pairs=budget.row_pairs // (1 + n_columns // 100))
    if problem.distance_was_given and not is_large:
        return attrs.evolve(budget, landmarks=3 * budget.landmarks)
    is_wide = n_columns > (_FEW_COLUMNS if is_large else _MOST_COLUMNS_THOROUGH)
    return attrs.evolve(budget, waves=4) if is_wide else budget


class Evidence:
    def __init__(self, problem: Problem, *, exact: bool) -> None:
        self._budget = budget = _budget(problem, exact=exact)
        self._rng, self._has_columns, blocks = problem.rng, not problem.distance_was_given, problem.blocks
        self.bundles: Integers = np.arange(problem.n_rows)[None]
        if not exact and blocks is None:
            self.bundles = bundled(problem.labels, problem.strata, self._rng)
        rows, firsts = self.bundles.ravel(), self.bundles[0]
        strata = None if problem.strata is None else problem.strata[firsts]
        self.labels: Integers = problem.labels[firsts] if blocks is None else blocks.labels
        """The observed sample of each item."""
        self.allocation = Allocation(self.labels, strata if blocks is None else blocks.groups)
        self.blocks = blocks if len(self.labels) < problem.n_rows else None
        self.clustering, self.n_scarce_levels = 0.0, 0
        self.n_columns = 8
        """A given distance counts as a middling number of them."""
        self._between_units = None
        if self.blocks is not None and problem.units is not None:
            self._between_units = PairsBetweenUnits(self.blocks, problem.units, self.allocation.samples, self._rng)
        self.features = FeatureSums(self.allocation, len(rows), self.blocks)
        self.graphs: dict[str, GraphSums] = {}
        self.kernels: KernelSums | None = None
        if self._has_columns:
            points = self._add_columns(problem.table, rows)
            near = self._add_distances(distances := grid_distances(points))
            if budget.thorough:
                clusters = near.clusters() if exact else clusters_of_pilot(distances, self._rng)
                self.features.add(features.of_clusters(clusters, points, budget.offset_pairs))
            self.features.add(features.of_offsets(near, points, budget.offset_pairs))
        else:
            self._add_distances(problem.distances.take(rows) if len(self.bundles) > 1 else problem.distances)

    @property
    def sources(self) -> set[str]:
        """The names under which `measure` reports."""
        pairs = self._between_units.weights if self._between_units else self.kernels.names if self.kernels else ()
        return {*self.features.families, *self.graphs, *pairs}

    def measure(self, labellings: Labellings, gather: Callable[[dict[str, Floats]], Floats]) -> Floats:
        """What `gather` makes of each source's F x m x B scores, a few labellings at a time. F is 1 for pairs."""
        labels, n_samples = labellings.block_labels, len(self.allocation.samples)
        pairs = self.kernels.scores(_transposed(labels)) if self.kernels else {}
        if self._between_units:
            pairs = self._between_units.scores(labellings)

        def measure_some(part: slice) -> Floats:
            some = _transposed(labels[part])
            squares = self.features.squared_z(some)
            if self._between_units:
                squares = {name: unbounded(z, self.allocation.freedom) for name, z in squares.items()}
            squares |= {name: graph.scores(some)[None] for name, graph in self.graphs.items()}
            return gather(squares | {name: scores[None, :, part] for name, scores in pairs.items()})

        each = self.features.count * n_samples
        step = max(8, min(max(16, 128 // n_samples, 2**21 // each), working_bytes() // (8 * each))) // 8 * 8
        parts = [slice(start, start + step) for start in range(0, len(labels), step)]
        return np.vstack(list(map_parts(measure_some, parts, each * len(labels) // 256)))

    def _add_columns(self, table: Table, rows: Integers) -> Integers:
        """Returns the N x p points between which distances are measured."""
        budget, columns = self._budget, encode(table, rows, self._rng)
        sharing = max(1, len(columns.categories))
        levels = [indicators(codes, max(8, budget.levels // sharing)) for codes in columns.categories]
        self.features.add(features.of_columns(columns, levels, budget.waves))
        self.n_columns = len(columns.normal) + len(columns.categories)
        self.n_scarce_levels = sum(map(features.count_scarce_levels, columns.categories))
        if budget.thorough:
            self.features.add(features.of_wave_pairs(columns.shares))
            self.features.add(
                features.of_subgroups(columns, min(_MOST_SUBGROUP_FEATURES, _MOST_SUBGROUP_CELLS // len(rows)))
            )
        if self.blocks is not None and len(columns.linear):
            self.clustering = clustering(self.blocks, columns.linear)
            self.features.add(features.of_values(columns))
            offsets, inner = inner_offsets(self.blocks, columns.linear)
            self.features.add(features.of_inner_offsets(offsets, inner, len(rows), budget.offset_pairs))
        most = min(32, max(4, budget.level_coordinates // sharing))
        places = [level_coordinates(codes, most, self._rng) for codes in columns.categories]
        normal, linear, tamed = columns.normal, columns.linear, columns.tamed
        del columns  # here and below, to keep the peak of memory low
        self.features.add(features.of_pairs(normal, levels, budget.column_pairs))
        del normal
        points = grid_points(np.concatenate([tamed, *places], dtype=np.float32))
        del tamed
        axes = principal_axes(np.concatenate([linear, *places], dtype=np.float32))
        del linear
        self.features.add(features.of_axes(axes))
        return points

    def _add_distances(self, distances: Distances) -> Neighbourhoods:
        count = self._budget.neighbours
        if self._budget.landmarks:
            remoteness, unit = self._add_landmarks(distances)
            near = within_blocks(distances, count, self._budget.row_pairs, self._rng)
            if self._budget.thorough:  # a tight cluster of a few rows has no landmark
                narrow = self._kernels(remoteness)["narrow kernel"]
                self._add_graph("close pairs", near, near.closeness(lambda lengths: narrow(lengths / unit)))
        else:
            near, remoteness = among_all(distances, count)
            self._add_kernels(distances, self._kernels(remoteness))
        self._add_graph("near graph", near, near.weights(3))
        self._add_graph("wide graph", near, near.weights(count))
        self.features.add(features.of_neighbourhoods(near, remoteness))
        return near

    def _add_graph(self, name: str, near: Neighbourhoods, weights: Integers) -> None:
        if self._between_units:
            self._between_units.add_graph(name, near, weights)
        else:
            self.graphs[name] = GraphSums(self.allocation, near, weights)

    def _add_kernels(self, distances: Distances, kernels: Kernels) -> None:
        if self._between_units:
            for name, kernel in kernels.items():
                self._between_units.add_kernel(name, distances, kernel)
        else:
            self.kernels = KernelSums(self.allocation, distances, kernels)

    def _add_landmarks(self, distances: Distances) -> tuple[Floats, float]:
        landmarks = Landmarks(distances, self._budget.landmarks, self._rng)
        for name, kernel in self._kernels(landmarks.remoteness).items():
            self.features.add(landmarks.features(name, kernel))
        return landmarks.remoteness, landmarks.unit

    def _kernels(self, remoteness: Floats) -> Kernels:
        typical = float(np.median(remoteness)) or 1.0
        kernels: Kernels = {
            "middle kernel": partial(_gaussian, 0.4 * typical),
            "narrow kernel": partial(_gaussian, 0.17 * typical),
        }
        if self._has_columns:  # their own features find a shift as well, and are not misled by spread
            return kernels
        return {"wide kernel": lambda lengths: 2 * typical / (2 * typical + lengths), **kernels}


def _transposed(labels: Integers) -> Integers:
    turned = np.empty(labels.shape[::-1], labels.dtype)

    def turn(start: int) -> None:
        turned[start : start + 4000] = labels[:, start : start + 4000].copy().T  # the copy fits the cache

    list(map_parts(turn, range(0, len(turned), 4000), turned.size // 500))
    return turned


def _gaussian(bandwidth: float, lengths: Floats) -> Floats:
    scaled = np.minimum(lengths, 10 * bandwidth) / bandwidth
    scaled *= scaled
    scaled *= -0.5
    return np.exp(scaled, out=scaled)
