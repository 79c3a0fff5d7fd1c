"""The statistics that are combined, their weights, and the component under which each is reported."""

from collections.abc import Mapping

import numpy as np

from simframe.builtin.omnibus.features import N_WAVES
from simframe.plugin import Floats


def candidates(found, f):
    found = dict(found)

    def both(name, values):
        found[f"sum {name}"] = values.mean(axis=0)
        if len(values) > 1:
            top = values.max(axis=0)
            found[f"max {name}"] = top + np.log(np.exp(0.4 * (values - top)).sum(axis=0)) / 0.4
        else:
            found[f"max {name}"] = values[0]

    for name, values in f.items():
        if not name.startswith("wave"):
            both(name, values)
    if "product" in f:
        both("linked product", f["product"][:6])
        both("ranked product", f["product"] - np.log(np.arange(1, len(f["product"]) + 1))[:, None, None] / 0.4)
        del found["sum ranked product"]
    if "wave 1" in f:
        w = [f[f"wave {n}"] for n in range(1, 9)]
        both("wave 1", w[0]), both("wave 2", w[1]), both("wave 34", np.concatenate(w[2:4]))
        both("wave 3-8", np.concatenate(w[2:])), both("smooth 4", sum(w[:4])), both("smooth 8", sum(w))
        both("ecdf", sum(v / n for n, v in enumerate(w, 1)))
    for name, parts in {
        "offset second": ("offset spread", "offset product"),
        "thin": ("axis spread", "residual spread"),
        "thin level": ("axis", "residual"),
    }.items():
        if any(part in f for part in parts):
            both(name, np.concatenate([f[part] for part in parts if part in f]))
    return found


def all_scores(evidence, labels):
    found = {name: graph.scores(labels) for name, graph in evidence.graphs.items()}
    if evidence.kernels:
        found |= evidence.kernels.scores(labels)
    return candidates(found, evidence.features.squared_z(labels))
