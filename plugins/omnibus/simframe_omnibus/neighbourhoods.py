"""Each row's nearest neighbours: among all rows, or within regions of rows that lie close together."""

from itertools import chain
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from simframe.plugin import Distances, Floats, Integers, thread_map
from simframe_omnibus.chunks import chunks_of, run_chunks
from simframe_omnibus.grid import snapped
from simframe_omnibus.kernels import OfLength

_FEWEST_ROWS_IN_REGION = 200
_PILOT_ROWS = 1200
_ANCHORS_PER_CLUSTER = 64
_LINKS = 6
"""The neighbours that tie a row to its cluster."""
_MOST_CLUSTERS = 64
_LEAST_CLUSTERED_SHARE = 0.8
_COLUMN_BITS = 24
_COLUMN_MASK = np.uint64(2**_COLUMN_BITS - 1)
_LENGTH_MASK = np.uint64(2**63 - 2**_COLUMN_BITS)
_HALF_STEP = np.uint64(2 ** (_COLUMN_BITS - 1))
_LAST_KEY = 2**63


@attrs.frozen(eq=False)
class Neighbourhoods:
    """Which of several equally far rows are listed is arbitrary, so nothing here may depend on it."""

    neighbours: Integers
    """N x K, the nearest first."""
    lengths: Floats
    """N x K"""
    order: Integers
    """The rows, region after region. In this order their neighbours stay in the processor's cache."""

    def edge_weights(self, count: int) -> Integers:
        """Weigh each row's `count` nearest by how many of its `count` + 1 nearest are farther.

        Without ties that is count, count - 1, ... 1. Rows that tie for the last place get 0, so no tie is broken.
        """
        count = min(count, self.lengths.shape[1] - 1)
        next_is_farther = self.lengths[:, 1 : count + 1] > self.lengths[:, :count]
        untied_weights = next_is_farther * np.arange(count, 0, -1, dtype=np.uint8)
        # Tied rows take the weight of the last among them.
        from_farthest = np.maximum.accumulate(untied_weights[:, ::-1], axis=1)
        return np.ascontiguousarray(from_farthest[:, ::-1])

    def closeness(self, kernel: OfLength) -> Integers:
        """Weigh the neighbours by a kernel, in whole steps that add up to less than 256 in each row."""
        is_linked = self._links()
        count = is_linked.shape[1]
        values = kernel(self.lengths[:, :count]) * is_linked
        return snapped(values, values.max(initial=0), 255 // max(1, count)).astype(np.uint8)

    def graph(self, edge_weights: Integers) -> Any:
        """Give the edges' weights as a sparse N x N matrix."""
        return sparse_rows(edge_weights, self.neighbours, len(self.order))

    def clusters(self) -> list[Integers]:
        """List the rows of each cluster that no neighbour links to the rest, if the rows fall into a few of them."""
        from scipy.sparse.csgraph import connected_components

        graph = self.graph(self.edge_weights(_LINKS))
        graph.eliminate_zeros()
        _, cluster_of_row = connected_components(graph, directed=False)
        sizes = np.bincount(cluster_of_row)
        large = np.flatnonzero(sizes > _LINKS)
        if not 1 < len(large) <= _MOST_CLUSTERS or sizes[large].sum() < _LEAST_CLUSTERED_SHARE * len(cluster_of_row):
            return []
        return [np.flatnonzero(cluster_of_row == cluster) for cluster in large]

    def offsets(self, points: Integers) -> Floats:
        """Give, as p x N, where each row lies relative to the mean of its neighbours' neighbours."""
        is_linked = self._links()
        local_means = self._averaged(self._averaged(points, is_linked), is_linked)
        return (points - local_means).T.astype(np.float32, order="C")

    def _links(self) -> NDArray[np.bool_]:
        """Mark the neighbours that do not tie for the last place."""
        return self.edge_weights(self.lengths.shape[1]) > 0

    def _averaged(self, points: Integers, is_linked: NDArray[np.bool_]) -> Integers:
        """Replace each point by the mean of itself and its neighbours."""
        means = np.empty_like(points)

        def average(rows: Integers) -> None:
            sums = points[rows] + sparse_rows(is_linked[rows], self.neighbours[rows], len(points)) @ points
            counts = 1 + is_linked[rows].sum(axis=1, keepdims=True)
            means[rows] = np.rint(sums / counts)

        run_chunks(average, [self.order[chunk] for chunk in chunks_of(*points.shape)], len(points))
        return means


def sparse_rows(values: Any, columns: Integers, width: int) -> Any:
    """Make the sparse matrix whose rows have these n x K `values` in their first K `columns`."""
    from scipy import sparse

    n_rows, count = values.shape
    index_type = np.int32 if values.size < 2**31 else np.int64
    row_starts = np.arange(n_rows + 1, dtype=index_type) * count
    return sparse.csr_array((values.ravel(), columns[:, :count].flatten(), row_starts), (n_rows, width))


def among_all(distances: Distances, count: int) -> tuple[Neighbourhoods, Floats]:
    """Find the neighbourhoods, and each row's mean distance to the others."""
    all_rows = np.arange(distances.n_rows)

    def search(rows: slice) -> tuple[Integers, Floats, Floats]:
        tile = distances.block(rows)
        neighbours, lengths = _nearest(tile, all_rows[rows], count)
        return neighbours, lengths, tile.sum(axis=1) / (distances.n_rows - 1)

    found = thread_map(search, distances.row_blocks(), "neighbours")
    neighbours, lengths, remoteness = map(np.concatenate, zip(*found, strict=True))
    return Neighbourhoods(neighbours, lengths, all_rows), remoteness


def within_regions(distances: Distances, count: int, n_pairs: int, rng: np.random.Generator) -> Neighbourhoods:
    """Find the neighbourhoods within regions that are as large as a search of `n_pairs` pairs of rows allows."""
    n_rows = distances.n_rows
    most_rows = max(_FEWEST_ROWS_IN_REGION, n_pairs // n_rows)
    # A few large parts come first, so that threads can share the rest of the halving.
    parts = _halved(distances, rng.permutation(n_rows), max(most_rows, n_rows // 3), rng)
    part_rngs = rng.spawn(len(parts))

    def halve(number: int) -> list[Integers]:
        return _halved(distances, parts[number], most_rows, part_rngs[number])

    regions = list(chain.from_iterable(thread_map(halve, range(len(parts)), "neighbours")))
    shape = (n_rows, min(count + 1, n_rows - 1))
    neighbours = np.empty(shape, np.int32)
    lengths = np.empty(shape)

    def search(region_and_chunk: tuple[Integers, slice]) -> None:
        region, chunk = region_and_chunk
        rows = region[chunk]
        nearest, nearest_lengths = _nearest(distances.block(rows, region), np.arange(len(region))[chunk], count)
        neighbours[rows] = region[nearest]
        lengths[rows] = nearest_lengths

    searches = [(region, chunk) for region in regions for chunk in chunks_of(len(region), len(region))]
    list(thread_map(search, searches, "neighbours"))
    return Neighbourhoods(neighbours, lengths, np.concatenate(regions))


def clusters_of_pilot(distances: Distances, rng: np.random.Generator) -> list[Integers]:
    """Seek clusters among a few rows, and let every row join the nearest. Regions would cut through them."""
    pilot = rng.permutation(distances.n_rows)[:_PILOT_ROWS]
    near, _ = among_all(distances.take(pilot), _LINKS)
    anchors_by_cluster = [rows[:_ANCHORS_PER_CLUSTER] for rows in near.clusters()]
    if not anchors_by_cluster:
        return []
    n_clusters = len(anchors_by_cluster)
    anchors = pilot[np.concatenate(anchors_by_cluster)]
    cluster_of_anchor = np.repeat(np.arange(n_clusters), [len(own) for own in anchors_by_cluster])

    def nearest_anchor(rows: slice) -> Integers:
        return distances.block(rows, anchors).argmin(axis=1)

    nearest = np.concatenate(list(thread_map(nearest_anchor, chunks_of(distances.n_rows, len(anchors)))))
    cluster_of_row = cluster_of_anchor[nearest]
    clusters = [np.flatnonzero(cluster_of_row == cluster) for cluster in range(n_clusters)]
    return [rows for rows in clusters if len(rows)]


def _nearest(tile: Floats, own_columns: Integers, count: int) -> tuple[Integers, Floats]:
    """Give the columns and the distances of each row's `count` + 1 nearest, other than itself.

    Numbers sort faster than indices, so a distance's last bits make room for its column.
    """
    n_columns = tile.shape[1]
    # Half a step is added, so that short binary fractions and their rounded twins stay together.
    keys = np.ascontiguousarray(tile).view(np.uint64) + _HALF_STEP
    keys &= _LENGTH_MASK
    keys |= np.arange(n_columns, dtype=np.uint64)
    keys[np.arange(len(own_columns)), own_columns] = _LAST_KEY
    n_kept = min(count + 1, n_columns - 1)
    keys.partition(n_kept - 1, axis=1)
    keys = np.sort(keys[:, :n_kept], axis=1)
    return (keys & _COLUMN_MASK).astype(np.int32), (keys & ~_COLUMN_MASK).view(float)


def _halved(distances: Distances, rows: Integers, most: int, rng: np.random.Generator) -> list[Integers]:
    """Halve the rows until no part has more than `most`, by which of two rows drawn at random they are nearer to."""
    pending = [rows]
    parts: list[Integers] = []
    while pending:
        rows = pending.pop()
        if len(rows) <= most:
            parts.append(rows)
            continue
        poles = rows[rng.choice(len(rows), 2, replace=False)]
        to_first, to_second = distances.block(poles, rows)
        half = len(rows) // 2
        rows = rows[np.argpartition(to_first - to_second, half)]
        pending += [rows[:half], rows[half:]]
    return parts
