"""What is known of a method: its measurements, and what it can and cannot see."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from simframe._catalog.discovery import package_folder
from simframe._catalog.index import read_measurements
from simframe._catalog.manifest import Method, Plugin
from simframe._errors import DocumentError
from simframe_registry.power import power_by_difference, study

AT_CHANCE = 0.09
"""A power below this is hardly more than the level, 0.05."""
_WEAK = 0.2


class Evidence(NamedTuple):
    """A method's record in the study. It is empty if there is none that can be used."""

    record: Mapping[str, Any]
    remark: str | None = None
    """Whose the measurements are if not the registry's, or why there are none."""

    @property
    def powers(self) -> Mapping[str, float]:
        return self.record.get("power", {})


def evidence_for(method: Method) -> Evidence:
    """The registry's measurements, or else the author's. A stranger that took a measured name has only its own."""
    record = study()["methods"].get(method.id, {})
    if record.get("plugin") == method.plugin.distribution:
        return Evidence(record)
    try:
        record = _authors_measurements(method.plugin).get(method.id)
    except DocumentError:
        return Evidence({}, "its measurements are damaged; run simframe measure again")
    if record is None:
        return Evidence({}, "not measured")
    is_current = record["version"] == method.plugin.version
    return Evidence(record, "measured by its author" + ("" if is_current else f" at version {record['version']}"))


def _authors_measurements(plugin: Plugin) -> Mapping[str, Any]:
    if not plugin.installed:
        return plugin.measurements or {}
    folder = package_folder(plugin.package)
    return read_measurements(folder) if folder else {}


class Sight(NamedTuple):
    """The kinds of difference that a method finds, in words."""

    detects: str | None
    blind_to: str | None = None
    """What it misses however many rows there are."""
    weak_on: str | None = None
    """What it had little power against in the study."""

    def __str__(self) -> str:
        if self.blind_to:
            return f"detects {self.detects}; blind to {self.blind_to}"
        if self.weak_on:
            return f"detects {self.detects}, but is weak on {self.weak_on}"
        return f"detects {self.detects}" if self.detects else "does not say what it detects"


def sight_of(method: Method, evidence: Evidence) -> Sight:
    """What the manifest says. If it is silent, and does not claim consistency, what the study showed."""
    powers = power_by_difference(evidence.powers)
    weak_on = ", ".join(kind for kind, power in powers.items() if power < _WEAK) or None
    if "blind_to" in method.spec:
        return Sight(method.spec.get("detects", "some differences"), method.spec["blind_to"])
    if "detects" in method.spec:
        return Sight(method.spec["detects"], weak_on=weak_on)
    if method.criteria["consistent"].holds_by_default(method.options):
        return Sight("any difference", weak_on=weak_on)
    if missed := [kind for kind, power in powers.items() if power < AT_CHANCE]:
        found = [kind for kind in powers if kind not in missed]
        return Sight(", ".join(found) or "nothing in the study", ", ".join(missed))
    return Sight("every kind of difference in the study" if powers else None, weak_on=weak_on)
