"""Findings on columns that an encoder turned into numbers."""

from simframe.plugin import Finding, Pool
from simframe_explain.comparable import Comparable
from simframe_explain.testing import Testing


def gather_encoded(pool: Pool, findings: list[Finding], testing: Testing, comparable: Comparable) -> list[Finding]:
    return findings
