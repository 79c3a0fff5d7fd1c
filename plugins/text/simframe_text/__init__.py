"""The default encoder of text: latent semantic analysis (Deerwester and others, 1990), and plain properties."""

from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from simframe.plugin import Floats
from simframe_tables import Encodable
from simframe_text.characters import common_scripts, properties
from simframe_text.tokens import count_terms, terms

__all__ = ["common_scripts", "encode", "example", "fit", "properties", "terms"]

_MOST_WORDS = 5000
_MOST_TEXTS_LEARNT = 30_000
_SPARE_AXES = 12
_ROUNDS = 4
_STEPS = 500
"""An axis is stored in whole steps, which keeps a baseline small."""


def fit(cells: Encodable) -> dict[str, Any]:
    """Learn the words, their weights and the main axes from the texts of all samples together."""
    rng = np.random.default_rng(0)
    chosen = np.sort(rng.permutation(len(cells.values))[:_MOST_TEXTS_LEARNT])
    copies = cells.counts[chosen]
    words, counts = count_terms([cells.values[place] for place in chosen])
    n_holding = copies @ (counts > 0)
    kept = [place for place in np.argsort(-n_holding, kind="stable")[:_MOST_WORDS] if n_holding[place] > 1]
    rarities = (1 + np.log((1 + copies.sum()) / (1 + n_holding[kept]))).round(2)
    weighted = sparse.diags_array(np.sqrt(copies)) @ _weighted(counts[:, kept], rarities)
    axes = _main_axes(weighted, cells.options["axes"], rng)
    return {
        "words": [words[place] for place in kept],
        "rarities": rarities.tolist(),
        "axes": np.rint(_STEPS * axes.T).astype(int).tolist(),
        "scripts": common_scripts(cells.values),
    }


def encode(cells: Encodable, state: dict[str, Any]) -> dict[str, Floats]:
    """Give each text its place on the axes, and its properties."""
    parts = properties(cells.values, state["scripts"])
    if not state["axes"]:
        return parts
    counts = count_terms(cells.values, state["words"])[1]
    return {"words": _weighted(counts, np.array(state["rarities"])) @ (np.array(state["axes"]).T / _STEPS), **parts}


def _weighted(counts: Any, rarities: Floats) -> Any:
    """Weigh each word by its rarity and the logarithm of its count (TF-IDF), and give each text the length 1."""
    weighted = sparse.csr_array(counts, dtype=float)
    weighted.data = (1 + np.log(weighted.data)) * rarities[weighted.indices]
    lengths = np.sqrt(weighted.power(2).sum(axis=1))
    return sparse.diags_array(1 / np.where(lengths > 0, lengths, 1)) @ weighted


def _main_axes(matrix: Any, count: int, rng: np.random.Generator) -> Floats:
    """Give the leading right singular vectors, by subspace iteration from a random start."""
    if not matrix.shape[1]:
        return np.empty((0, 0))
    axes = rng.normal(size=(matrix.shape[1], min(matrix.shape[1], count + _SPARE_AXES)))
    for _ in range(_ROUNDS):
        axes = np.linalg.qr(matrix.T @ (matrix @ axes))[0]
    scores = matrix @ axes
    variances, turns = np.linalg.eigh(scores.T @ scores)
    return (axes @ turns[:, variances > 1e-9 * variances[-1]])[:, ::-1][:, :count]


def example(folder: Path) -> list[str]:
    """Give some texts, for `simframe check`."""
    things, states = ("parcel", "refund", "invoice", "password"), ("is late", "is wrong", "never came", "was fine")
    return [f"My {thing} {state}." for thing in things for state in states]
