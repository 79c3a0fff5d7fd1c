"""The conformance checks by name."""

from collections.abc import Callable

from simframe._catalog.discovery import lookup_method
from simframe._errors import suggestion
from simframe.testing import _behaviour, _claims, _level
from simframe.testing._subject import NotApplicable, Subject, expect

__all__ = ["CHECKS", "NotApplicable", "run_check"]

CHECKS: dict[str, Callable[[Subject], None]] = {
    check.__name__: check
    for check in (
        _behaviour.manifest,
        _behaviour.nulls,
        _behaviour.seeding,
        _behaviour.row_order,
        _behaviour.untouched_inputs,
        _behaviour.constant_data,
        _behaviour.units,
        _level.level,
        _level.ties,
        _level.clustered,
        _behaviour.varying_sizes,
        _behaviour.power,
        _claims.numeric,
        _claims.categorical,
        _claims.mixed,
        _claims.unequal_sizes,
        _claims.high_dimensional,
        _claims.multiple_samples,
        _claims.target,
        _claims.bounds,
        _claims.rotation_invariant,
        _claims.location_invariant,
        _claims.scale_invariant,
        _claims.symmetric,
        _claims.positive_definite,
        _claims.triangle_inequality,
        _claims.estimate,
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
