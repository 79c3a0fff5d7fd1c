"""Roles: the columns that say something about the rows, and are not compared.

A role's keyword, flag, config key and place in the pool all follow from its entry here, or from one in a manifest.
"""

from collections.abc import Mapping
from typing import Any, Literal

import attrs


@attrs.frozen(kw_only=True)
class Role:
    """What a role takes, and what a gap in it does."""

    name: str
    summary: str
    columns: Literal["one", "crossed", "several"] = "one"
    """How many columns it takes. Crossed columns become one, with a level for each combination."""
    type: Literal["label", "id", "order", "number", "any"] = "any"
    """A label or an id is text, and an id is taken exactly as it is spelt. An order is a number or a date."""
    missing: Literal["omit", "refuse"] = "omit"
    """Whether a row that lacks it is left out, or is an error unless the user asks to omit such rows."""


ROLES = {
    role.name: role
    for role in (
        Role(name="by", summary="The column that says which sample each row is in.", type="label"),
        Role(name="target", summary="A class column, for methods that compare labelled data."),
        Role(
            name="strata",
            summary="Permute only within the groups of this column; repeat for several.",
            columns="crossed",
            type="label",
        ),
        Role(
            name="units",
            summary="The subject or cluster of each row. Its rows are permuted together.",
            columns="crossed",
            type="id",
            missing="refuse",
        ),
        Role(
            name="time",
            summary="The column that orders the rows of each sample, if they are a series.",
            type="order",
            missing="refuse",
        ),
        Role(name="covariates", summary="A column to adjust for; repeat for several.", columns="several"),
        Role(name="weights", summary="Each row's sampling or propensity weight.", type="number", missing="refuse"),
        Role(name="counts", summary="How many identical rows each row stands for.", type="number", missing="refuse"),
    )
}

FOR_EVERY_METHOD = frozenset({"by", "target", "counts"})
"""The roles that are dealt with before any method or null sees the pool."""
HONOURED_AS = {"time": "units"}
"""A series is cut into units, so whatever honours units honours time."""
COMBINED_BY_DEFAULT = frozenset({"by", "target", "strata", "units", "time", "covariates"})
"""What a manifest with no `combinations` takes together. It cannot have foreseen any later role."""


def role_from_manifest(spec: Mapping[str, Any]) -> Role:
    traits = {key: value for key, value in spec.items() if key != "id"}
    return Role(name=spec["id"], **traits)
