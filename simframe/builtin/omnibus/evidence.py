"""Everything that is measured on a labelling, prepared once from the pooled rows."""

from itertools import chain

import numpy as np

from simframe.builtin.omnibus import features
from simframe.builtin.omnibus.allocation import Allocation
from simframe.builtin.omnibus.axes import principal_axes
from simframe.builtin.omnibus.columns import encode, indicators, level_coordinates
from simframe.builtin.omnibus.feature_sums import FeatureSums
from simframe.builtin.omnibus.grid import grid_distances
from simframe.builtin.omnibus.neighbourhoods import among_all
from simframe.builtin.omnibus.pair_sums import GraphSums, KernelSums
from simframe.plugin import Floats, Integers, Problem


class Evidence:
    def __init__(self, problem: Problem, *, exact: bool) -> None:
        allocation = self.allocation = Allocation(problem.labels, problem.strata)
        rng, families, self.pairs = problem.rng, [], []
        if problem.distance_was_given:
            distances = problem.distances
        else:
            columns = encode(problem.table, rng)
            levels = [indicators(codes, 256) for codes in columns.categories]
            places = [level_coordinates(codes, 32, rng) for codes in columns.categories]
            coordinates = np.concatenate([columns.tamed, *places])
            distances = grid_distances(coordinates)
            axes = principal_axes(np.concatenate([columns.linear, *places]))
            families += [features.of_columns(columns, levels), features.of_pairs(columns, levels, 5000)]
            families += [features.of_axes(axes)]
        near, remoteness = among_all(distances, 24)
        families.append(features.of_neighbourhoods(near, remoteness))
        self.pairs += [GraphSums(allocation, f"graph {n}", near.graph(n)) for n in (3, 8, 24)]
        if not problem.distance_was_given:
            families.append(features.of_offsets(near, coordinates, 200))
            if axes.reliable and len(axes.components) > 1:
                white = among_all(grid_distances(axes.components), 10)[0]
                self.pairs.append(GraphSums(allocation, "whitened graph", white.graph(10)))
                families.append([("whitened sparseness", features.normal_scores(white.lengths[None, :, :4].mean(axis=2)))])
        typical = np.median(remoteness) or 1.0
        kernels = {
            "wide kernel": lambda lengths: 1 / (1 + lengths / (2 * typical)),
            "kernel 4": lambda lengths: np.exp(-0.5 * (lengths / (0.4 * typical)) ** 2),
            "kernel 2": lambda lengths: np.exp(-0.5 * (lengths / (0.17 * typical)) ** 2),
        }
        self.pairs.append(KernelSums(allocation, distances, kernels))
        self.features = FeatureSums(allocation, chain(*families))

    def scores(self, labels: Integers) -> dict[str, Floats]:
        found = {}
        for sums in self.pairs:
            found |= sums.scores(labels)
        squares = self.features.z_scores(labels) ** 2
        f = {name: squares[part] for name, part in self.features.families.items()}

        def both(name, values):
            found[f"sum {name}"] = values.mean(axis=0)
            if len(values) > 1:
                top = values.max(axis=0)
                found[f"max {name}"] = top + np.log(np.exp(0.4 * (values - top)).sum(axis=0)) / 0.4

        for name, values in f.items():
            if not name.startswith("wave"):
                both(name, values)
        if "wave 1" in f:
            w = [f[f"wave {n}"] for n in range(1, 9)]
            both("wave 1", w[0]), both("wave 2", w[1]), both("wave 34", np.concatenate(w[2:4]))
            both("wave 3-8", np.concatenate(w[2:])), both("smooth 4", sum(w[:4])), both("smooth 8", sum(w))
            both("ecdf", sum(v / n for n, v in enumerate(w, 1)))
        for name, parts in {
            "levels": ("level", "category"),
            "offset second": ("offset spread", "offset product"),
            "second": ("spread", "product"),
            "thin": ("axis spread", "residual spread"),
            "thin level": ("axis", "residual"),
        }.items():
            if any(part in f for part in parts):
                both(name, np.concatenate([f[part] for part in parts if part in f]))
        return found
