"""Ways in which samples differ, for the power benchmark.

A scenario draws one sample: `draw(rng, n, s)`, where s = 0 is the common distribution. The last sample gets the
scenario's strength, which is set so that the best single test has a power between 0.5 and 0.9. Scenarios that are held
out had no part in choosing the default test's statistics or their weights.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

SCENARIOS = {}


@dataclass(frozen=True)
class Scenario:
    samples: Callable
    """From a generator and a strength to the samples."""
    strength: float
    held_out: bool


def scenario(name, sizes, strength, *, held_out=False, graded=False):
    """If `graded`, the strength rises evenly from the first sample to the last."""

    def register(draw):
        steps = np.linspace(0, 1, len(sizes)) if graded else np.arange(len(sizes)) == len(sizes) - 1

        def samples(rng, s):
            return [draw(rng, n, s * step) for n, step in zip(sizes, steps, strict=True)]

        SCENARIOS[name] = Scenario(samples, strength, held_out)

    return register


def real(name, table, sizes, strength, *, held_out=False):
    """Disjoint rows of a real table; `change(rng, rows, s, whole)` alters the second sample."""

    def register(change):
        def samples(rng, s):
            whole = load(table)
            rows = whole.iloc[rng.permutation(len(whole))[: sum(sizes)]].reset_index(drop=True)
            return [rows[: sizes[0]], change(rng, rows[sizes[0] :].copy(), s, whole)]

        SCENARIOS[name] = Scenario(samples, strength, held_out)

    return register


@cache
def load(table):
    if table == "penguins":
        return pd.read_csv(Path(__file__).parents[2] / "docs" / "examples" / "penguins.csv").dropna()
    from sklearn import datasets

    return getattr(datasets, f"load_{table}")(as_frame=True).data


def normal(rng, n, p, correlation=0.0):
    """Neighbouring columns have this correlation, and it decays from there."""
    x = rng.normal(size=(n, p))
    for j in range(1, p if correlation else 0):
        x[:, j] = correlation * x[:, j - 1] + np.sqrt(1 - correlation**2) * x[:, j]
    return x


def first(count, p):
    return np.arange(p) < count


def signs(p):
    return np.random.default_rng(p).choice([-1, 1], p)


def with_column(x, column, values):
    x[:, column] = values
    return x


def some(rng, n, share):
    return rng.random(n) < share


def categories(codes):
    return pd.DataFrame({f"c{j}": [f"level {code}" for code in column] for j, column in enumerate(codes.T)})


def mixed(x, n_nominal):
    numbers = pd.DataFrame(x[:, n_nominal:] * 10.0 ** np.arange(x.shape[1] - n_nominal)).add_prefix("x")
    return numbers.join(categories(np.digitize(x[:, :n_nominal], [-0.6, 0.2, 1])))


def correlated(rng, n, p, s):
    x = normal(rng, n, p)
    return with_column(x, 1, np.tanh(s) * x[:, 0] + x[:, 1] / np.cosh(s))


def one_factor(rng, n, p, s):
    return (normal(rng, n, p) + s * rng.normal(size=(n, 1)) * signs(p)) / np.hypot(1, s)


def student(rng, n, p, s):
    """Tails grow heavier with s, while the variance stays."""
    return normal(rng, n, p) * np.exp(s * rng.normal(size=(n, p)) - s**2)


def skewed(rng, n, p, s):
    x = normal(rng, n, p)
    return (np.exp(s * x - s**2 / 2) - 1) / np.sqrt(np.expm1(s**2)) if s else x


def two_humps(rng, n, s):
    return (rng.normal(size=n) + s * rng.choice([-1, 1], n)) / np.hypot(1, s)


def rippled(rng, n, s):
    x = rng.random(6 * n)
    return x[rng.random(6 * n) * (1 + s) < 1 + s * np.sin(10 * np.pi * x)][:n]


def twisted_clusters(rng, n, s):
    cluster = rng.integers(6, size=n)
    x = correlated(rng, n, 3, s)
    x[:, 0] *= np.where(cluster % 2, 1, -1)
    return x + 25 * np.random.default_rng(1).normal(size=(6, 3))[cluster]


def nudged_clusters(rng, n, s):
    centres, nudges = np.random.default_rng(2).normal(size=(2, 8, 5))
    return normal(rng, n, 5) + (20 * centres + s * nudges)[rng.integers(8, size=n)]


def ring(rng, n, s):
    angle = rng.uniform(0, 2 * np.pi, n)
    return np.column_stack([np.cos(angle), np.sin(angle)]) + 0.03 * (1 + s) * normal(rng, n, 2)


def low_rank(rng, n, p, rank, noise):
    return normal(rng, n, rank) @ np.random.default_rng(3).normal(size=(rank, p)) + noise * normal(rng, n, p)


def fan(rng, n, s):
    x = normal(rng, n, 5)
    return with_column(x, 1, x[:, 1] * np.exp(s * x[:, 0] - s**2))


def agreeing(rng, n, s):
    codes = rng.integers(3, size=(n, 8))
    return categories(with_column(codes, 1, np.where(rng.random(n) < s, codes[:, 0], codes[:, 1])))


def parity(rng, n, s):
    codes = rng.integers(2, size=(n, 5))
    return categories(with_column(codes, 2, np.where(rng.random(n) < s, codes[:, 0] ^ codes[:, 1], codes[:, 2])))


def new_level(rng, n, s):
    codes = rng.integers(4, size=(n, 6))
    codes[some(rng, n, s), 0] = 4
    return categories(codes)


def many_levels(rng, n, s):
    shares = np.exp(s * signs(40)) / np.arange(5, 45)
    return categories(np.column_stack([rng.choice(40, n, p=shares / shares.sum()), rng.integers(3, size=(n, 2))]))


def rounded(rng, n, s):
    x = normal(rng, n, 4)
    return with_column(x, 0, np.where(some(rng, n, s), np.round(x[:, 0]), x[:, 0]))


def add_noise(rng, rows, s, whole):
    return rows + s * whole.std().to_numpy() * rng.normal(size=rows.shape)


def shuffled(column):
    def change(rng, rows, s, whole):
        rows[column] = rows[column].where(~some(rng, len(rows), s), rng.choice(whole[column], len(rows)))
        return rows

    return change


def scaled(column):
    return lambda rng, rows, s, whole: rows.assign(
        **{column: rows[column] * (1 + s * rng.uniform(0.9, 1.1, len(rows)))}
    )


def fewer_large(rng, rows, s, whole):
    """Selection on size: the larger of two rows is passed over more often."""
    half = len(rows) // 2
    size = rows.rank().mean(axis=1).to_numpy()
    swap = (rng.random(half) < s) & (size[:half] > size[half:])
    return rows.iloc[np.arange(half) + half * swap]


def dead_pixels(rng, rows, s, whole):
    return rows.mask(rng.random(rows.shape) < s, 0.0)


scenario("shift, 1 column", (60, 60), 0.5)(lambda r, n, s: normal(r, n, 1) + s)
scenario("dense shift, 10 columns", (100, 100), 0.18)(lambda r, n, s: normal(r, n, 10) + s * signs(10))
scenario("dense shift, 500 columns", (40, 40), 0.082)(lambda r, n, s: normal(r, n, 500) + s * signs(500))
scenario("dense shift, 50 correlated columns", (60, 90), 0.17, held_out=True)(lambda r, n, s: normal(r, n, 50, 0.6) + s)
scenario("shift along the common factor", (80, 80), 0.32)(lambda r, n, s: one_factor(r, n, 20, 1) + s * signs(20))
scenario("shift against the correlation", (100, 100), 0.048)(
    lambda r, n, s: normal(r, n, 8, 0.9) + s * (-1) ** np.arange(8)
)
scenario("shift in 1 of 100 columns", (100, 100), 0.65)(lambda r, n, s: normal(r, n, 100) + s * first(1, 100))
scenario("shift in 5 of 300 columns", (50, 50), 0.65, held_out=True)(
    lambda r, n, s: normal(r, n, 300) + s * first(5, 300)
)
scenario("shift, Cauchy columns", (100, 100), 0.44)(lambda r, n, s: r.standard_cauchy((n, 10)) + s)
scenario("shift, log-normal columns", (80, 80), 0.19, held_out=True)(lambda r, n, s: np.exp(normal(r, n, 6)) + s)
scenario("shift in the column with the least unit", (100, 100), 0.47)(
    lambda r, n, s: (normal(r, n, 6) + s * first(1, 6)) * 10.0 ** np.arange(6)
)
scenario("shift, 15 against 400 rows", (400, 15), 0.42)(lambda r, n, s: normal(r, n, 5) + s)
scenario("shift, 10 against 10 rows", (10, 10), 0.8, held_out=True)(lambda r, n, s: normal(r, n, 4) + s)
scenario("scale, 20 columns", (60, 60), 0.08)(lambda r, n, s: normal(r, n, 20) * (1 + s))
scenario("scale, 200 columns", (30, 30), 0.036, held_out=True)(lambda r, n, s: normal(r, n, 200) * (1 + s))
scenario("scale in 1 of 20 columns", (100, 100), 0.52)(lambda r, n, s: normal(r, n, 20) * (1 + s * first(1, 20)))
scenario("scales up and down", (100, 100), 0.19)(lambda r, n, s: normal(r, n, 12) * np.exp(s * (-1) ** np.arange(12)))
scenario("less spread, 20 against 300 rows", (300, 20), 0.21, held_out=True)(lambda r, n, s: normal(r, n, 5) / (1 + s))
scenario("correlation of all 10 columns", (100, 100), 0.36)(lambda r, n, s: one_factor(r, n, 10, s))
scenario("correlation of neighbours, 60 columns", (80, 80), 0.26)(lambda r, n, s: normal(r, n, 60, np.tanh(s)))
scenario("correlation of 1 pair in 20 columns", (150, 150), 0.55)(lambda r, n, s: correlated(r, n, 20, s))
scenario("correlation, 2 columns", (80, 80), 0.47, held_out=True)(lambda r, n, s: correlated(r, n, 2, s))
scenario("one column's spread follows another", (200, 200), 0.64, held_out=True)(fan)
scenario("heavy tails, 5 columns", (150, 150), 0.5)(lambda r, n, s: student(r, n, 5, s))
scenario("heavy joint tails, 20 columns", (80, 80), 0.27)(
    lambda r, n, s: normal(r, n, 20) * np.exp(s * r.normal(size=(n, 1)) - s**2)
)
scenario("skew, 5 columns", (120, 120), 0.38)(lambda r, n, s: skewed(r, n, 5, s))
scenario("skew, 1 column", (150, 150), 0.48, held_out=True)(lambda r, n, s: skewed(r, n, 1, s))
scenario("two humps in 1 of 8 columns", (150, 150), 3.3)(
    lambda r, n, s: with_column(normal(r, n, 8), 0, two_humps(r, n, s))
)
scenario("ripples, 1 column", (250, 250), 0.61)(rippled)
scenario("scattered outliers", (200, 200), 0.042)(lambda r, n, s: normal(r, n, 8) * (1 + 2 * some(r, n, s))[:, None])
scenario("a small new cluster", (200, 200), 0.064)(
    lambda r, n, s: np.where(some(r, n, s)[:, None], 1 + 0.2 * normal(r, n, 5), normal(r, n, 5))
)
scenario("a few rows far out in 1 column", (250, 250), 0.085, held_out=True)(
    lambda r, n, s: normal(r, n, 10) + 4 * np.outer(some(r, n, s), first(1, 10))
)
scenario("correlation within a grid of clusters", (200, 200), 1.0)(
    lambda r, n, s: correlated(r, n, 2, s) + 10 * r.integers(3, size=(n, 2))
)
scenario("a grid of clusters among noise columns", (250, 250), 1.6)(
    lambda r, n, s: correlated(r, n, 5, s) + 10 * r.integers(3, size=(n, 5)) * first(2, 5)
)
scenario("ripples, 2 columns", (250, 250), 0.72, held_out=True)(
    lambda r, n, s: np.column_stack([rippled(r, n, s), rippled(r, n, s)])
)
scenario("opposite twists within clusters", (200, 200), 1.0)(twisted_clusters)
scenario("clusters nudged apart", (150, 150), 0.38, held_out=True)(nudged_clusters)
scenario("noise across a ring", (150, 150), 1.6)(ring)
scenario("noise on collinear columns", (100, 100), 0.15)(lambda r, n, s: low_rank(r, n, 10, 3, 0.02 * (1 + s)))
scenario("noise on 150 columns of rank 5", (50, 50), 3.7, held_out=True)(
    lambda r, n, s: low_rank(r, n, 150, 5, 0.2 * (1 + s))
)
scenario("some values rounded", (150, 150), 0.81)(rounded)
scenario("counts with extra zeros", (150, 150), 0.085, held_out=True)(
    lambda r, n, s: r.poisson(3, (n, 6)) * (r.random((n, 6)) >= s)
)
scenario("category shares, 10 columns", (100, 100), 0.24)(lambda r, n, s: mixed(normal(r, n, 10) + s, 10))
scenario("a rare new category", (200, 200), 0.027)(new_level)
scenario("shares of 40 categories", (250, 250), 0.5, held_out=True)(many_levels)
scenario("two categories agree", (150, 150), 0.37)(agreeing)
scenario("parity of three categories", (120, 120), 0.82)(parity)
scenario("mixed table, one number shifts", (100, 100), 0.56)(
    lambda r, n, s: mixed(normal(r, n, 8) + s * first(1, 8)[::-1], 4)
)
scenario("mixed table, category and number linked", (150, 150), 0.6, held_out=True)(
    lambda r, n, s: mixed(correlated(r, n, 6, s), 1)
)
scenario("1 of 6 samples shifted", (30,) * 6, 0.46)(lambda r, n, s: normal(r, n, 5) + s)
scenario("4 samples drifting", (40, 50, 30, 60), 0.3, graded=True)(lambda r, n, s: normal(r, n, 8) + s)
scenario("1 of 3 samples wider", (50, 70, 40), 0.2, held_out=True)(lambda r, n, s: normal(r, n, 6) * (1 + s))
real("breast cancer, noise", "breast_cancer", (100, 100), 0.072)(add_noise)
real("breast cancer, one column rescaled", "breast_cancer", (120, 120), 0.044)(scaled("mean texture"))
real("breast cancer, fewer large tumours", "breast_cancer", (100, 200), 0.75)(fewer_large)
real("wine, one column shuffled", "wine", (89, 89), 0.61)(shuffled("flavanoids"))
real("wine, noise", "wine", (89, 89), 0.3, held_out=True)(add_noise)
real("digits, dead pixels", "digits", (100, 100), 0.04)(dead_pixels)
real("digits, fainter", "digits", (100, 200), 0.054, held_out=True)(
    lambda r, rows, s, _: (rows * (1 - s * r.random((len(rows), 1)))).round()
)
real("diabetes, one column shuffled", "diabetes", (150, 150), 0.42, held_out=True)(shuffled("s2"))
real("penguins, heavier", "penguins", (150, 150), 0.033, held_out=True)(scaled("body_mass_g"))
real("penguins, sex shuffled", "penguins", (160, 160), 0.81)(shuffled("sex"))
