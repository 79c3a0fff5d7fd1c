"""The conformance checks by name."""

from collections.abc import Callable

from simframe._catalog.discovery import lookup_method
from simframe._errors import suggestion
from simframe_authoring.conformance import behaviour, claims, level
from simframe_authoring.conformance.subject import NotApplicable, Subject, expect

__all__ = ["CHECKS", "NotApplicable", "run_check"]

CHECKS: dict[str, Callable[[Subject], None]] = {
    check.__name__: check
    for check in (
        behaviour.manifest,
        behaviour.nulls,
        behaviour.seeding,
        behaviour.row_order,
        behaviour.untouched_inputs,
        behaviour.constant_data,
        behaviour.units,
        level.level,
        level.ties,
        level.clustered,
        behaviour.varying_sizes,
        behaviour.power,
        claims.numeric,
        claims.categorical,
        claims.mixed,
        claims.unequal_sizes,
        claims.high_dimensional,
        claims.multiple_samples,
        claims.target,
        claims.bounds,
        claims.rotation_invariant,
        claims.location_invariant,
        claims.scale_invariant,
        claims.symmetric,
        claims.positive_definite,
        claims.triangle_inequality,
        claims.estimate,
    )
}


def run_check(method: str, check: str) -> None:
    """Raise AssertionError with advice if the method fails, and NotApplicable if there is nothing to check."""
    entry = lookup_method(method)
    subject = Subject(entry, entry.spec.get("conformance", {}).get("options", {}))
    excuses = subject.settings.get("skip", {})
    for name in excuses:
        expect(name in CHECKS, f"conformance.skip names no check: {name!r}. {suggestion(name, CHECKS)}")
    if check in excuses:
        raise NotApplicable(f"excused: {excuses[check]}")
    for variant in subject.meeting(check) if check in entry.criteria else [subject]:
        try:
            CHECKS[check](variant)
        except AssertionError as error:
            if variant != subject:
                error.args = (f"With {variant.options}: {error}",)
            raise
