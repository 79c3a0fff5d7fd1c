"""Checks of the criteria and the estimate that a manifest claims."""

import math
from collections.abc import Callable
from functools import partial
from itertools import permutations, product
from typing import Any

import numpy as np

from simframe._catalog.index import shipped_plugins
from simframe._types import Floats
from simframe_authoring.conformance.subject import NotApplicable, Subject, close, expect


def numeric(subject: Subject) -> None:
    subject.require("numeric")
    _expect_result(subject, subject.normal(10))


def categorical(subject: Subject) -> None:
    _expect_categories(subject, "categorical", range(subject.n_columns))


def mixed(subject: Subject) -> None:
    _expect_categories(subject, "mixed", [0])


def unequal_sizes(subject: Subject) -> None:
    subject.require("unequal_sizes")
    _expect_result(subject, subject.normal(12, (15, 52)))


def high_dimensional(subject: Subject) -> None:
    subject.require("high_dimensional")
    _expect_result(subject, subject.normal(13, (14, 16), columns=50))


def multiple_samples(subject: Subject) -> None:
    """A third sample that stands apart is noticed."""
    subject.require("multiple_samples")
    first, second, third = subject.normal(14, (30, 34, 32))
    pvalue = subject.test([first, second, third + 3], 39).pvalue
    expect(pvalue is None or pvalue <= 0.05, f"A third sample far from the others gave p = {pvalue}.")


def target(subject: Subject) -> None:
    subject.require("target")
    samples = subject.normal(15, (40, 44))
    classes = subject.target_of(samples)
    flipped = np.concatenate([classes[:40], np.where(classes[40:] == "low", "high", "low")])
    mixed_up = np.concatenate([classes[:40], np.random.default_rng(15).permutation(classes[40:])])
    values = [subject.statistic(samples, target=labels) for labels in (classes, flipped, mixed_up)]
    expect(not (close(values[0], values[1]) and close(values[0], values[2])), "The statistic ignores the target.")


def bounds(subject: Subject) -> None:
    claims = {name: subject.method.criteria[name] for name in ("lower_bound", "upper_bound")}
    stated = {name: claim.value for name, claim in claims.items() if isinstance(claim.value, int | float)}
    if not stated:
        raise NotApplicable("no bound is claimed as a number")
    alike = subject.normal(16, (30, 30))[0]
    cases = [subject.normal(16 + seed, shift=shift) for seed, shift in enumerate((0, 0, 1, 50))]
    for name, bound in stated.items():
        for variant, samples in product(subject.meeting(name), [*cases, [alike, alike]]):
            value = variant.statistic(samples)
            excess = bound - value if name == "lower_bound" else value - bound
            expect(excess <= 1e-9 or claims[name].manual, f"The statistic {value} is beyond its {name} {bound}.")


def rotation_invariant(subject: Subject) -> None:
    rotation = np.linalg.qr(np.random.default_rng(17).normal(size=(subject.n_columns,) * 2))[0]
    _expect_invariant(subject, "rotation_invariant", lambda sample: sample @ rotation)


def location_invariant(subject: Subject) -> None:
    _expect_invariant(subject, "location_invariant", lambda sample: sample + 1e6 * np.arange(1, sample.shape[1] + 1))


def scale_invariant(subject: Subject) -> None:
    _expect_invariant(subject, "scale_invariant", lambda sample: sample * 37.3)


def symmetric(subject: Subject) -> None:
    subject.require("symmetric")
    samples = subject.normal(19, shift=0.5)
    expect(close(subject.statistic(samples), subject.statistic(samples[::-1])), "Swapping the samples matters.")


def positive_definite(subject: Subject) -> None:
    """The criterion is about distributions, so the value for a copy need only be the least, not 0."""
    subject.require("positive_definite")
    first, second = subject.normal(20, (40, 40), shift=2)[-2:]
    same, apart = subject.statistic([first, first]), subject.statistic([first, second])
    sign = 1 if subject.method.spec["tail"] == "upper" else -1
    expect(sign * (apart - same) > 0, f"A copy scores {same}, and a shifted sample {apart}.")


def triangle_inequality(subject: Subject) -> None:
    if subject.method.criteria["triangle_inequality"].unchecked:
        raise NotApplicable("no options make triangle_inequality hold")
    subject.require("triangle_inequality")
    for a, b, c in permutations(subject.normal(21, (30, 30, 30), shift=1)):
        direct = subject.statistic([a, c])
        detour = subject.statistic([a, b]) + subject.statistic([b, c])
        expect(direct <= detour * (1 + 1e-9), f"The direct way is {direct}, and a detour {detour}.")


def estimate(subject: Subject) -> None:
    """The manifest declares an estimate exactly if one is reported, and it runs the declared way."""
    declared = subject.method.spec.get("estimate")
    plugin = subject.method.plugin
    # The key is optional, and newer than some plugins, so only those in the kernel's own index must have it.
    indexed = {(known.distribution, known.version) for known in shipped_plugins()}
    if not declared and (plugin.distribution, plugin.version) not in indexed:
        raise NotApplicable("no estimate is declared")
    run = partial(subject.run, null="none") if "none" in subject.method.nulls else subject.test
    alike, apart = (run(subject.normal(22, (40, 44), shift=shift)).estimate for shift in (0, 2))
    if not declared:
        expect(alike is None and apart is None, "An estimate is reported. Say in the manifest's `estimate` what it is.")
        return
    expect(alike is not None and apart is not None, "The manifest declares an estimate, but two samples get none.")
    sign = 1 if declared["direction"] == "rises" else -1
    expect(
        sign * ((apart or 0) - (alike or 0)) > 0,
        f"A shift took the estimate from {alike} to {apart}, but the manifest says that it {declared['direction']}.",
    )


def _expect_result(subject: Subject, samples: list[Any]) -> None:
    expect(math.isfinite(subject.test(samples).statistic), "The statistic is not finite.")


def _expect_categories(subject: Subject, criterion: str, columns: Any) -> None:
    """Categories are taken, and a change in their shares is noticed."""
    subject.require(criterion)
    numbers = subject.normal(11, (40, 44), shift=2)
    samples = [sample.astype(object) for sample in numbers]
    for sample, values in zip(samples, numbers, strict=True):
        for column in columns:
            sample[:, column] = np.array(["red", "green", "blue"])[np.digitize(values[:, column], [0.3, 1.7])]
    pvalue = subject.test(samples, 39, target=subject.target_of(numbers)).pvalue
    expect(pvalue is None or pvalue <= 0.1, f"Very different category shares gave p = {pvalue}.")


def _expect_invariant(subject: Subject, criterion: str, change: Callable[[Floats], Floats]) -> None:
    subject.require(criterion)
    samples = subject.normal(18, shift=0.5)
    classes = subject.target_of(samples)
    before = subject.statistic(samples, target=classes)
    after = subject.statistic([change(sample) for sample in samples], target=classes)
    expect(close(before, after, 1e-5), f"The statistic moved from {before} to {after}. Fix it, or drop {criterion}.")
