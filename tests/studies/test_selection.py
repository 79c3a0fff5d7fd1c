"""`select` runs a method only with options under which it meets what was required."""

import numpy as np
import pytest

import simframe
from simframe._catalog.discovery import lookup_method


@pytest.fixture
def study(root, tmp_path):
    def run(text):
        files = [str(root / "docs/examples" / name) for name in ("real.csv", "synthetic.csv")]
        (path := tmp_path / "study.yaml").write_text(f"format_version: 1\nseed: 0\ndata: {{files: {files}}}\n{text}")
        return simframe.run(path)

    return run


@pytest.mark.parametrize("required", [["triangle_inequality"], ["positive_definite", "scale_invariant"]])
def test_conditions_are_met_by_options_or_warned_of(study, required, recwarn):
    results = study(
        f"select: {{goal: distance, require: {required}, count: 4, max_seconds: 2}}\noptions: {{null: none}}"
    )
    said = " ".join(str(warning.message) for warning in recwarn)
    assert len(results) > 1
    for result in results:
        for claim in map(lookup_method(result.method).criteria.get, required):
            assert all(result.options[name] in allowed for name, allowed in claim.options.items())
            assert not claim.unchecked or f"chose {result.method}" in said


def test_conditions_that_no_options_meet_are_told(study):
    text = "select: {goal: distance, require: [triangle_inequality, scale_invariant], count: 9, max_seconds: 2}"
    with pytest.raises(simframe.InputError, match="biau-gyorfi: it has triangle_inequality only if") as refusal:
        study(text)
    assert "mmd" not in str(refusal.value)


def test_several_methods_complement_each_other(study):
    from simframe_registry.power import study as measured

    def best_of(methods):
        powers = [measured()["methods"][method]["power"] for method in methods]
        return np.mean([max(own.get(scenario, 0) for own in powers) for scenario in powers[0]])

    chosen = [result.method for result in study("select: {count: 3, max_seconds: 2}\noptions: {n_resamples: 19}")]
    ranked = [match.method for match in simframe.find(*np.random.default_rng(0).normal(size=(2, 342, 4)))[:3]]
    assert chosen[0] == "omnibus"
    assert not any(lookup_method(method).spec.get("blind_to") for method in chosen)
    assert best_of(chosen) > best_of(ranked)
