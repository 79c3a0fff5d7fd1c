"""Every combination of roles that is accepted has had its false alarms counted."""

import json
import runpy
from pathlib import Path

import pytest
from scipy.stats import binom

from simframe._catalog.roles import ROLES

STUDY = runpy.run_path(str(Path(__file__).parents[2] / "registry/studies/calibration.py"))
MATRIX = json.loads(STUDY["STORE"].read_text())
HIGHEST_LEVEL = 0.08
"""What the approximate tests promise."""


def test_the_study_covers_every_role():
    assert set(STUDY["ROLES"]) == set(ROLES) - {"by", "target"}


@pytest.mark.parametrize("roles", STUDY["role_sets"](), ids=STUDY["name_of"])
def test_a_combination_is_refused_or_has_its_cell(roles):
    for procedure in STUDY["PROCEDURES"]:
        rate = MATRIX[STUDY["name_of"](roles)][procedure]
        assert STUDY["is_accepted"](procedure, roles) == (rate != STUDY["REFUSED"]), procedure
        if rate != STUDY["REFUSED"]:
            assert rate * STUDY["RUNS"] <= binom.ppf(0.99, STUDY["RUNS"], HIGHEST_LEVEL), procedure


def test_the_manual_shows_the_matrix():
    assert STUDY["PAGE"].read_text() == STUDY["page"](MATRIX)
