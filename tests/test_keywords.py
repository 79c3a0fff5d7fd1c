"""Every declared keyword is in the signature, the command line, the config's schema and the manual, and no other is."""

import inspect
import re

import pytest

import simframe
from simframe._catalog.discovery import catalog
from simframe._catalog.documents import schema
from simframe._catalog.keywords import keywords_of
from simframe._catalog.roles import ROLES
from simframe._cli import command as cli
from simframe._core.reading import Reading
from simframe._core.settings import all_keywords
from simframe.testing import temporary_plugin

KEYWORDS = all_keywords()
OF_PLUGINS = set(catalog().roles) - set(ROLES)
LATER = [name for name, keyword in KEYWORDS.items() if keyword.yields]
MANIFEST = """
schema_version: 1
name: own
methods:
  - {id: own, summary: Has an option., tail: upper, nulls: [none], criteria: {}, options: {%s: {type: string}}}
"""
CODE = """
from simframe.plugin import Statistic, hookimpl

@hookimpl
def simframe_statistic(problem):
    return Statistic(measure=lambda labellings: [problem.n_rows] * len(labellings))
"""


def test_the_signature_and_its_docstring_have_each_keyword():
    own = set(KEYWORDS) - OF_PLUGINS
    assert set(inspect.signature(simframe.compare).parameters) - OF_PLUGINS == {"samples", "method", "options", *own}
    assert set(re.findall(r"^ +(\w+): ", simframe.compare.__doc__, re.MULTILINE)) >= own


def test_each_keyword_has_a_flag():
    flags = {flag for option in cli.get_command(None, "compare").params for flag in option.opts}
    for name, keyword in KEYWORDS.items():
        for own in keywords_of(keyword.record) if keyword.record else [name]:
            assert "--" + own.replace("_", "-") in flags


def test_each_keyword_has_a_config_key(root):
    comparison = schema("config")["definitions"]["comparison"]["properties"]
    assert set(comparison) - {"name", "files", "methods"} >= {*ROLES, *keywords_of(Reading)}
    documented = set(re.findall(r"`(\w+)", (root / "docs/configs.md").read_text()))
    assert documented >= {"seed" if name == "rng" else name for name, own in KEYWORDS.items() if own.in_config}


def test_a_keyword_is_either_barred_as_an_option_or_yields_to_it():
    options = schema("manifest")["properties"]["methods"]["items"]["properties"]["options"]
    assert set(options["allOf"][1]["propertyNames"]["not"]["enum"]) == {"method", *KEYWORDS} - set(LATER)


@pytest.mark.parametrize("name", LATER)
def test_a_plugins_own_option_wins(name):
    samples = [1.0, 2, 3], [2.0, 3, 4]
    with temporary_plugin("own", {"plugin.yaml": MANIFEST % name, "__init__.py": CODE}):
        results = [
            simframe.compare(*samples, method="own", **{name: "kg"}),
            *simframe.compare_many(*samples, methods=["own"], **{name: "kg"}),
            *simframe.compare_many(*samples, methods=[{"method": "own", name: "kg"}]),
        ]
    assert [(result.options[name], result.design) for result in results] == [("kg", None)] * 3
