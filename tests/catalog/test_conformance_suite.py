"""Each fault that the suite is for makes `simframe check` fail."""

import pytest

from simframe._catalog.discovery import lookup_method
from simframe.testing import temporary_plugin
from simframe_authoring.conformance.checks import NotApplicable, run_check

MANIFEST = """
schema_version: 1
name: faulty
methods:
  - {id: faulty, summary: s, tail: %s, nulls: [permutation, none], criteria: {test: true, %s}}
"""
CODE = """
import numpy as np
from simframe.plugin import *

@hookimpl
def simframe_statistic(problem):
    x = problem.table.values
    x = x - x.mean(axis=0)
    labels, position = problem.labels[:, None], np.arange(len(x))[:, None]
    features = %s
    tolerance = 1e-12 * (x**2).sum()
    return Statistic(measure=lambda batch: (batch.sums(features)[:, 0] ** 2).sum(axis=1), tolerance=tolerance)
"""


@pytest.mark.parametrize(
    ("check", "features", "tail", "claim"),
    [
        ("power", "x", "lower", ""),
        ("level", "x + labels - labels.mean()", "upper", ""),
        ("ties", "np.argsort(np.argsort(x, axis=0, kind='stable'), axis=0) - position.mean()", "upper", ""),
        ("seeding", "x + np.random.normal(size=x.shape)", "upper", ""),
        ("row_order", "x * position", "upper", ""),
        ("units", "np.round(x)", "upper", ""),
        ("constant_data", "x + problem.rng.normal(size=x.shape)", "upper", ""),
        ("rotation_invariant", "x[:, :1]", "upper", "rotation_invariant: true"),
        ("location_invariant", "problem.table.values", "upper", "location_invariant: true"),
        ("scale_invariant", "x", "upper", "scale_invariant: true"),
        ("symmetric", "x + 1", "upper", "symmetric: true"),
        ("bounds", "x", "upper", "upper_bound: {value: 1}"),
        ("triangle_inequality", "x", "upper", "triangle_inequality: true"),
        (
            "triangle_inequality",
            "x",
            "upper, options: {a: {type: integer}}",
            "triangle_inequality: {if: a, when: {a: 1}}",
        ),
        ("target", "x", "upper", "target: true"),
    ],
)
def test_the_check_catches_its_fault(check, features, tail, claim):
    files = {"plugin.yaml": MANIFEST % (tail, claim), "__init__.py": CODE % features}
    with temporary_plugin("faulty", files), pytest.raises(AssertionError):
        run_check("faulty", check)


@pytest.mark.parametrize(
    ("direction", "reported", "indexed", "error", "message"),
    [
        ("falls", "float", False, AssertionError, "says that it falls"),
        ("rises", "None", False, AssertionError, "get none"),
        (None, "float", True, AssertionError, "An estimate is reported"),
        (None, "float", False, NotApplicable, "no estimate is declared"),
    ],
)
def test_an_estimate_is_held_to_its_manifest(direction, reported, indexed, error, message, monkeypatch):
    declared = f"upper, estimate: {{meaning: m, direction: {direction}}}" if direction else "upper"
    code = (CODE % "x").replace("tolerance=tolerance", f"estimate={reported}")
    with temporary_plugin("faulty", {"plugin.yaml": MANIFEST % (declared, ""), "__init__.py": code}):
        index = [lookup_method("faulty").plugin] * indexed
        monkeypatch.setattr("simframe_authoring.conformance.claims.shipped_plugins", lambda: index)
        with pytest.raises(error, match=message):
            run_check("faulty", "estimate")


@pytest.mark.parametrize(
    ("null", "fault"),
    [
        (
            "permutation",
            "conclude=lambda scores: Outcome(pvalue=scores.pvalue() / (2 if scores.pvalue() <= 0.1 else 1))",
        ),
        ("exact", "exact=lambda value: float(np.exp(-value))"),
    ],
)
def test_enumeration_catches_a_null_that_is_not_exact(null, fault):
    """The first has a true level of 10% at 5%, and is right at any level from 10% on."""
    manifest = (MANIFEST % ("upper", "")).replace("[permutation, none]", f"[{null}]")
    files = {"plugin.yaml": manifest, "__init__.py": (CODE % "x").replace("tolerance=tolerance", fault)}
    with temporary_plugin("faulty", files), pytest.raises(AssertionError, match=f"null {null} is not exact"):
        run_check("faulty", "level")


def test_enumeration_catches_a_preparation_that_uses_the_sizes_of_samples_with_units():
    code = CODE % "x[:, :1] if problem.sizes[0] % 2 else x[:, 1:]"
    with temporary_plugin(
        "faulty", {"plugin.yaml": MANIFEST % ("upper, varying_sizes: true", ""), "__init__.py": code}
    ):
        run_check("faulty", "level")
        with pytest.raises(AssertionError, match="not exact"):
            run_check("faulty", "clustered")


def test_a_conditional_claim_is_tested_under_each_value_that_its_condition_allows():
    code = (CODE % "x / x.std() if options['unit'] != 'none' else x").replace("(problem)", "(problem, options)")
    options = "upper, options: {unit: {type: string, default: none}}"

    def check(values):
        manifest = MANIFEST % (options, f"scale_invariant: {{if: it has a unit, when: {{unit: {values}}}}}")
        with temporary_plugin("faulty", {"plugin.yaml": manifest, "__init__.py": code}):
            run_check("faulty", "scale_invariant")

    check("[deviation]")
    with pytest.raises(AssertionError, match=r"With \{'unit': 'none'\}"):
        check("[deviation, none]")
