"""Kinds of data crossed with kinds of difference. The last sample is the one that differs.

Each effect is sized from the noncentrality that a well-aimed test needs for a power near 0.8, so that scenarios of
any size and dimension tell methods apart.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

Rows = NDArray[np.float64]
NUMERIC = ("shift", "sparse-shift", "scale", "dependence", "shape", "local-structure")
_LEVELS = np.array(["a", "b", "c"])
_CLUSTERS = 6


@dataclass(frozen=True)
class Scenario:
    kind: str
    difference: str
    sizes: tuple[int, ...]
    columns: int
    types: str = "continuous"
    uneven: bool = False
    target: bool = False

    @property
    def name(self) -> str:
        return f"{self.kind}/{self.difference}"

    @property
    def traits(self) -> dict[str, Any]:
        """As `find` describes a user's data."""
        sizes = {"rows": sum(self.sizes), "samples": len(self.sizes), "balance": min(self.sizes) / max(self.sizes)}
        columns = {"columns": self.columns, "types": self.types, "target": self.target, "uneven": self.uneven}
        return sizes | columns | {"clustered": self.difference == "local-structure" or "clustered" in self.kind}

    def __call__(self, rng: np.random.Generator, n: int = 0) -> dict[str, Any]:
        """One data set, in the form that `simframe.power` takes."""
        samples = [rng.normal(size=(size, self.columns)) for size in self.sizes]
        if self.difference == "local-structure":
            samples = self._clustered(samples, rng)
        else:
            samples[-1] = self._changed(samples[-1], rng)
            if "clustered" in self.kind:
                centres = self._centres(rng)
                samples = [rows + centres[rng.integers(_CLUSTERS, size=len(rows))] for rows in samples]
        drawn: dict[str, Any] = {"samples": [self._as_recorded(sample) for sample in samples]}
        if self.target:
            angles = [0.0] * (len(samples) - 1) + [0.9 * (self.difference == "target-relation")]
            scores = [rows[:, :2] @ (math.cos(a), math.sin(a)) for rows, a in zip(samples, angles, strict=True)]
            noisy = np.concatenate(scores) + 0.3 * rng.normal(size=sum(self.sizes))
            drawn["target"] = (noisy > 0).astype(float)
        return drawn

    @property
    def _information(self) -> float:
        """The effective number of rows behind a difference between the last sample and the rest."""
        share = self.sizes[-1] / sum(self.sizes)
        loss = (1 if self.types == "continuous" else 0.8) * (1 if len(self.sizes) == 2 else 0.8)
        return sum(self.sizes) * share * (1 - share) * loss

    def _changed(self, rows: Rows, rng: np.random.Generator) -> Rows:
        p, information = self.columns, self._information
        if self.difference == "shift":
            return rows + math.sqrt((4.5 + 3.5 * math.sqrt(p)) / information / p) * (-1) ** np.arange(p)
        if self.difference in ("sparse-shift", "category-shares"):
            return rows + math.sqrt((9 + 2.6 * math.log(p)) / information) * (np.arange(p) == 0)
        if self.difference == "scale":
            return rows * math.exp(math.sqrt(11 / (2 * p * information)))
        if self.difference == "dependence":
            m = min(p, 10)
            rho = min(0.9, math.sqrt((10 + 5 * m) / (information * m * (m - 1) / 2)))
            rows[:, :m] = math.sqrt(1 - rho) * rows[:, :m] + math.sqrt(rho) * rng.normal(size=(len(rows), 1))
        if self.difference == "shape":
            shape = 4 * information * p / (6 * (14 + 9 * math.sqrt(p)))
            return (rng.gamma(shape, size=rows.shape) - shape) / math.sqrt(shape)
        return rows

    def _centres(self, rng: np.random.Generator) -> Rows:
        return 12 * rng.normal(size=(_CLUSTERS, self.columns)) / math.sqrt(self.columns)

    def _clustered(self, samples: list[Rows], rng: np.random.Generator) -> list[Rows]:
        """Far-apart clusters, each of which moves a little in its own direction."""
        centres = self._centres(rng)
        moves = rng.normal(size=centres.shape)
        moves -= moves.mean(axis=0)
        moves *= math.sqrt((20 + 20 * math.sqrt(self.columns)) / self._information / (moves**2).sum(axis=1).mean())
        places = [centres] * (len(samples) - 1) + [centres + moves]
        return [rows + at[rng.integers(_CLUSTERS, size=len(rows))] for rows, at in zip(samples, places, strict=True)]

    def _as_recorded(self, rows: Rows) -> Any:
        if self.types == "tied":
            return np.clip(np.round(rows), -2, 2)
        if self.types == "continuous":
            return rows * np.geomspace(1, 100, self.columns) if self.uneven else rows
        recorded = rows.astype(object)
        coded = slice(None) if self.types == "categorical" else slice(0, None, 2)
        recorded[:, coded] = _LEVELS[np.digitize(rows[:, coded], (-0.5, 0.5))]
        return recorded


def crossed(kind: str, differences: tuple[str, ...], *settings: Any, **more: Any) -> list[Scenario]:
    return [Scenario(kind, difference, *settings, **more) for difference in differences]


_OF_CATEGORIES = ("category-shares", "dependence")
SCENARIOS = [
    *crossed("plain", ("none", *NUMERIC), (50, 50), 5),
    *crossed("one-column", ("shift", "scale", "shape"), (30, 30), 1),
    *crossed("plane", NUMERIC, (60, 60), 2),
    *crossed("wide", ("none", *NUMERIC[:5]), (30, 30), 100),
    *crossed("large", NUMERIC, (150, 150), 15),
    *crossed("unbalanced", ("none", "shift", "scale", "dependence", "local-structure"), (90, 20), 4),
    *crossed("three", ("none", *NUMERIC), (36, 36, 36), 4),
    *crossed("uneven", ("shift", "sparse-shift", "dependence"), (50, 50), 4, uneven=True),
    *crossed("clustered", ("shift", "scale"), (60, 60), 4),
    *crossed("tied", ("none", "shift", "scale", *_OF_CATEGORIES), (40, 70), 2, "tied"),
    *crossed("categorical", ("none", "shift", *_OF_CATEGORIES), (60, 60), 4, "categorical"),
    *crossed("mixed", ("shift", "scale", *_OF_CATEGORIES), (60, 60), 6, "mixed"),
    *crossed("labelled", ("none", "shift", "target-relation"), (60, 60), 3, target=True),
]

SPARSE = {
    *(f"plain/{difference}" for difference in ("none", *NUMERIC)),
    *("plane/dependence", "wide/shift", "wide/scale", "unbalanced/shift", "three/shift", "tied/none", "tied/scale"),
    *("categorical/category-shares", "mixed/category-shares"),
    *("labelled/none", "labelled/shift", "labelled/target-relation"),
}
"""What the slow methods run."""

HELD_OUT = [
    *crossed("held-plain", NUMERIC, (70, 45), 8),
    *crossed("held-low", NUMERIC, (100, 80), 3),
    *crossed("held-wide", ("shift", "sparse-shift", "scale", "dependence"), (45, 35), 60),
    *crossed("held-four", ("shift", "scale", "dependence", "shape"), (30, 40, 30, 35), 6),
    *crossed("held-uneven", ("sparse-shift", "scale"), (65, 65), 7, uneven=True),
    *crossed("held-clustered", ("shift", "dependence"), (80, 70), 6),
    *crossed("held-tied", ("shift", "scale", "dependence"), (80, 80), 5, "tied"),
    *crossed("held-categorical", _OF_CATEGORIES, (90, 50), 7, "categorical"),
    *crossed("held-mixed", ("scale", *_OF_CATEGORIES), (50, 50, 50), 4, "mixed"),
]
"""Never in the tables: they judge the ranking."""


@dataclass(frozen=True)
class Probe:
    """A kind of difference on which the default test is hard pressed. All its numeric columns share one scale."""

    name: str
    draw: Callable[[np.random.Generator], list[Any]]
    difference: str = "probe"

    def __call__(self, rng: np.random.Generator, n: int = 0) -> list[Any]:
        return self.draw(rng)


def _bumps(columns: int, height: float, rng: np.random.Generator) -> list[Rows]:
    """The perturbed uniform density of Biggs, Schrab and Gretton (2023): a bump and a dip in each half of each axis."""
    signs = rng.choice([-1, 1], (2,) * columns) if columns > 1 else np.ones(2)
    rows = rng.random((2500, columns))
    quarter, place = np.divmod(4 * rows, 1)
    waves = (-1) ** quarter * np.exp(1 - 1 / np.maximum(4 * place * (1 - place), 1e-9))
    density = 1 + height * signs[tuple((quarter // 2).astype(int).T)] * waves.prod(axis=1)
    return [rng.random((500, columns)), rows[rng.random(len(rows)) * (1 + height) < density][:500]]


def _subgroup(rng: np.random.Generator) -> list[Rows]:
    """The third column's values are dealt anew, the higher ones to rows that are high in the first two."""
    x, y = rng.normal(size=(2, 400, 8))
    y[np.argsort(y[:, 2] + 0.9 * ((y[:, 0] > 0.2) & (y[:, 1] > -0.2))), 2] = np.sort(y[:, 2])
    return [x, y]


def _new_category(rng: np.random.Generator) -> list[Any]:
    codes = rng.integers(4, size=(2, 200, 6))
    codes[1, rng.random(200) < 0.027, 0] = 4
    return list(np.array(list("abcde"), object)[codes])


def _normal(sizes: tuple[int, int], columns: int, shift: float, scale: float, rng: np.random.Generator) -> list[Rows]:
    return [rng.normal(size=(sizes[0], columns)), rng.normal(shift, scale, (sizes[1], columns))]


PROBES = [
    *(Probe(f"waves of height {height} on the line", partial(_bumps, 1, height)) for height in (0.3, 0.4)),
    *(Probe(f"waves of height {height} on the square", partial(_bumps, 2, height)) for height in (0.6, 0.8)),
    Probe("a shift within a subgroup", _subgroup),
    Probe("a rare new category", _new_category),
    Probe("less spread in 20 rows than in 300", partial(_normal, (300, 20), 5, 0, 1 / 1.21)),
    Probe("a shift in all of 10 columns", partial(_normal, (100, 100), 10, 0.18, 1)),
    Probe("a shift in all of 500 columns", partial(_normal, (40, 40), 500, 0.082, 1)),
]
"""Only the default test and its rivals run these. Differences like them were among those that set its weights."""
