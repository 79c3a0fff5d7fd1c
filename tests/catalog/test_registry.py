import json
import subprocess
import sys

import pytest
import yaml
from jsonschema import Draft7Validator

import simframe_registry
from simframe._catalog.criteria import CRITERIA
from simframe._catalog.discovery import catalog, lookup_method
from simframe._catalog.documents import schema
from simframe._catalog.manifest import check_manifest

# Every method in the manual and vignette of R's DataSimilarity.
R_NAMES = yaml.safe_load("""
{Bahr: bahr, BallDivergence: ball, BF: baringhaus-franz, BG: biau-gyorfi, BG2: biswas-ghosh, BMG: hamilton-runs,
 BQS: barakat, C2ST: c2st, CCS: weighted-edge-count, CCS_cat: weighted-edge-count-cat, CF: generalized-edge-count,
 CF_cat: generalized-edge-count-cat, CMDistance: cm-distance, Cramer: cramer, DiProPerm: diproperm, DISCOB: disco-b,
 DISCOF: disco-f, DS: rank-energy, Energy: energy, engineerMetric: engineer, FR: friedman-rafsky,
 FR_cat: friedman-rafsky-cat, FStest: fs-test, GGRL: ganti, GGRLCat: ganti, GPK: gpk, HMN: random-forest,
 Jeffreys: jeffreys, KMD: kmd, LHZ: characteristic, MMCM: mmcm, MMD: mmd, MW: lp-graph, NKT: ntoutsi, OTDD: otdd,
 Petrie: petrie, RISE: rise, RItest: ri-test, Rosenbaum: crossmatch, SC: song-chen, SH: schilling-henze,
 Wasserstein: wasserstein, YMRZL: tree-error, ZC: max-edge-count, ZC_cat: max-edge-count-cat}
""")
MEASURED = json.loads(simframe_registry.MEASUREMENTS.read_text())["methods"]


def test_every_r_name_resolves():
    assert {name: lookup_method(name).id for name in R_NAMES} == R_NAMES


def test_every_plugin_is_usable_and_states_all_criteria():
    assert catalog().problems == []
    validator = Draft7Validator(schema("manifest"))
    for plugin in catalog().plugins:
        validator.validate(plugin.manifest)
        check_manifest(plugin.manifest)
    assert all(set(method.spec["criteria"]) == set(CRITERIA) for method in catalog().methods())


def test_all_reference_cases_are_in_the_plugins(root):
    assert sum(len(json.loads(path.read_text())) for path in root.glob("plugins/*/tests/cases.json")) >= 468


def test_the_index_is_not_stale(root):
    subprocess.run([sys.executable, root / "registry/build_index.py", "--check"], check=True)


@pytest.mark.parametrize("method", catalog().methods(), ids=lambda method: method.id)
def test_measurements_are_current_and_a_null_that_misses_its_level_is_marked(method):
    record = MEASURED[method.id]
    assert record["version"].split(".")[:2] == method.plugin.version.split(".")[:2]
    assert record["settings"]["power_replicates"] >= 100
    assert set(record["misses_level"]) <= set(method.spec.get("cautions", ()))
    assert (
        next(iter(method.nulls)) not in record["misses_level"] or method.nulls[next(iter(method.nulls))] == "asymptotic"
    )
