"""Checks that every method must pass."""

import json
import pickle
import random

import numpy as np

from simframe._catalog.options import resolve_options
from simframe._core.dispatch import load
from simframe._core.result import Result
from simframe._errors import InputError
from simframe_authoring.conformance.subject import NotApplicable, Subject, close, expect


def manifest(subject: Subject) -> None:
    method = subject.method
    load(method)
    tests = any(null != "none" for null in method.nulls)
    expect(tests == subject.claims("test"), "Claim the criterion `test` exactly if a null other than none is offered.")
    unknown = method.spec.get("cautions", {}).keys() - method.nulls.keys()
    expect(not unknown, f"`cautions` names nulls that are not offered: {sorted(unknown)}.")
    silent = [name for name, option in method.options.items() if not option.get("help")]
    expect(not silent, f"Give these options a `help` text: {silent}.")
    for criterion in method.criteria:
        for variant in Subject(method, {}).meeting(criterion):
            required = {name: subject.options[name] for name in method.options if name in subject.options}
            resolve_options(method.id, method.options, required | dict(variant.options))


def nulls(subject: Subject) -> None:
    """Each null gives a result that can be stored, or says why it does not go with these options."""
    samples = subject.normal(1, shift=0.5)
    for position, (null, carrier) in enumerate(subject.method.nulls.items()):
        resampled = {"n_resamples": 9} if carrier in ("permutation", "bootstrap") else {}
        try:
            result = subject.run(samples, null=null, **resampled)
        except InputError:
            if position == 0:
                raise
            continue
        expect((result.pvalue is None) == (null == "none"), f"The null {null} gave the p-value {result.pvalue}.")
        stored = json.loads(json.dumps(result.to_dict(), allow_nan=False))
        expect(Result.from_dict(stored).to_dict() == stored, "The result changes when it is stored and loaded.")
        expect(str(result), "The result has no text form.")


def seeding(subject: Subject) -> None:
    samples = [np.round(sample, 1) for sample in subject.normal(2, shift=0.3)]
    before = _global_random_state()
    first, again = subject.test(samples), subject.test(samples)
    expect(before == _global_random_state(), "Global random state was used. Draw from problem.rng.")
    expect(first.to_dict() == again.to_dict(), "One seed gave two results. Draw all randomness from problem.rng.")
    other = subject.test(samples, workers=2, batch=7)
    same = close(first.statistic, other.statistic) and close(first.pvalue or 0, other.pvalue or 0, 1e-9)
    expect(same, "The result depends on workers or batch. A labelling's score must not depend on its batch.")


def _global_random_state() -> bytes:
    return pickle.dumps((np.random.get_state(), random.getstate()))  # noqa: NPY002


def row_order(subject: Subject) -> None:
    samples = subject.normal(3, shift=0.5)
    rng = np.random.default_rng(3)
    shuffled = [rng.permutation(sample) for sample in samples]
    expect(close(subject.statistic(samples), subject.statistic(shuffled)), "The statistic depends on the row order.")


def untouched_inputs(subject: Subject) -> None:
    samples = subject.normal(4)
    copies = [sample.copy() for sample in samples]
    subject.test(samples)
    expect(all(map(np.array_equal, samples, copies)), "The input was modified. Work on a copy.")


def constant_data(subject: Subject) -> None:
    subject.require("test")
    pvalue = subject.test([np.ones_like(sample) for sample in subject.normal(5)]).pvalue
    expect(pvalue == 1, f"Identical rows gave p = {pvalue}, not 1. Check ties and zero variances.")


def units(subject: Subject) -> None:
    subject.require("test")
    samples = subject.normal(6, shift=0.3)
    pvalues = [subject.test([sample * factor for sample in samples]).pvalue or 0 for factor in (1, 2.0**-30, 2.0**30)]
    same = close(pvalues[0], pvalues[1], 1e-5) and close(pvalues[0], pvalues[2], 1e-5)
    expect(same, f"The unit changes the p-value: {pvalues}. Use no absolute tolerance.")


def varying_sizes(subject: Subject) -> None:
    """Prepared once, a method scores each labelling as if it had been prepared for that one."""
    if not subject.method.spec.get("varying_sizes"):
        raise NotApplicable("varying_sizes is not declared")
    sizes = (4, 9, 6, 12, 3, 5, 2, 4, 3, 5, 4, 2, 3, 4, 2, 5)
    units = np.repeat(np.arange(len(sizes)), sizes)
    labels = units % 2
    rows = subject.normal(7, (len(units),))[0] + labels[:, None] / 2
    # The other units are there for methods that split them. Their strata keep them in their samples.
    design = {"units": units, "strata": np.where(units < 4, 2, labels), "target": subject.target_of([rows])}
    result = subject.run([rows], by=labels, null="permutation", **design)
    if subject.prepared(result).rows is not None:
        raise NotApplicable("it relabels only some rows, and another observed labelling would choose others")
    once = result.null_distribution
    others = []
    for other in (1, 3):
        relabelled = np.where(units < 4, ~np.isin(units, (0, other)), labels)
        others.append(subject.run([rows], by=relabelled, null="permutation", **design).statistic)
    expect(
        once is not None and all(any(close(value, own) for own in once) for value in others),
        "A labelling of other sizes scores otherwise than when it is the observed one. Take sizes from the batch.",
    )


def power(subject: Subject) -> None:
    subject.require("test")
    pvalues = [subject.test(subject.normal(seed, (40, 44), shift=2), 39, rng=seed).pvalue for seed in range(5)]
    rejected = sum(pvalue is not None and pvalue <= 0.05 for pvalue in pvalues)
    expect(rejected >= 4, f"A shift of two standard deviations gave p = {pvalues}. Is `tail` right?")
