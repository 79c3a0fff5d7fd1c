"""What a plugin.yaml says, as objects."""

from collections.abc import Collection, Mapping, Sequence
from functools import cached_property
from typing import Any

import attrs

from simframe._catalog.criteria import CRITERIA, Claim
from simframe._catalog.documents import validate
from simframe._catalog.options import check_value, normal_name
from simframe._catalog.roles import COMBINED_BY_DEFAULT, HONOURED_AS, ROLES, Role, role_from_manifest
from simframe._errors import DocumentError, InputError, listing
from simframe._version import __version__

SCHEMA_VERSION = 1
KERNEL = "simframe-kernel"
KINDS = ("method", "distance", "graph", "null", "result", "backend", "task", "reader", "encoder", "intake")


@attrs.frozen(eq=False)
class Plugin:
    """A distribution and its manifest."""

    distribution: str
    version: str
    package: str
    manifest: Mapping[str, Any] = attrs.field(repr=False)
    installed: bool = True
    digest: str | None = None
    """Of the manifest's text."""
    requires: Sequence[str] = ()
    source: str | None = None
    """From an index: its dependencies, and where pip can get it."""
    measurements: Mapping[str, Any] | None = attrs.field(default=None, repr=False)
    """From an index: its author's record for each method. An installed plugin has them in its package."""

    @property
    def name(self) -> str:
        return self.manifest["name"]

    def roles(self) -> list[Role]:
        return list(map(role_from_manifest, self.manifest.get("roles", ())))

    def entries(self) -> list["Entry"]:
        return [
            (Method if kind == "method" else Entry)(kind, spec, self)
            for kind in KINDS
            for spec in self.manifest.get(f"{kind}s", ())
        ]


@attrs.frozen(eq=False)
class Entry:
    """One named thing that a plugin offers."""

    kind: str
    spec: Mapping[str, Any] = attrs.field(repr=False)
    plugin: Plugin

    @property
    def id(self) -> str:
        return self.spec["id"]

    @property
    def aliases(self) -> list[str]:
        return self.spec.get("aliases", [])

    @property
    def summary(self) -> str:
        return self.spec["summary"]

    @property
    def options(self) -> Mapping[str, Mapping[str, Any]]:
        return self.spec.get("options", {})

    @property
    def module(self) -> str:
        return self.spec.get("module", self.plugin.package)

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys(map(normal_name, [self.id, *self.aliases])))

    @property
    def honours(self) -> Sequence[str]:
        """The roles and keywords that it takes care of itself. A method leaves the others to its null."""
        return self.spec.get("honours", ())

    def takes_care_of(self, keyword: str) -> bool:
        return keyword in self.honours or HONOURED_AS.get(keyword) in self.honours

    def combines(self, roles: Collection[str]) -> bool:
        """Whether these roles may be given together."""
        allowed = self.spec.get("combinations", [COMBINED_BY_DEFAULT])
        return any(set(roles) <= set(together) for together in allowed)


@attrs.frozen
class Shape:
    """What decides whether a method applies. It says nothing of which row is in which sample."""

    sizes: tuple[int, ...]
    n_columns: int
    nominal: tuple[str, ...] = ()
    ordered: tuple[str, ...] = ()
    has_target: bool = False
    has_missing: bool = False
    precomputed: bool = False
    summarised: bool = False
    """Whether some sample is known only by its mean and covariance."""


@attrs.frozen(eq=False)
class Method(Entry):
    """A method's entry."""

    @cached_property
    def criteria(self) -> dict[str, Claim]:
        return {name: Claim.read(self.spec["criteria"].get(name, "unknown")) for name in CRITERIA}

    @cached_property
    def nulls(self) -> dict[str, str]:
        """Each null offered, the default first, with the null plugin that carries it out."""
        offered: dict[str, str] = {}
        for null in self.spec["nulls"]:
            offered |= null if isinstance(null, dict) else {null: null}
        return offered

    @property
    def limits(self) -> Mapping[str, Any]:
        return self.spec.get("limits", {})

    @property
    def least_samples(self) -> int:
        return len(self.limits.get("samples", ())) or 2

    @property
    def is_fast_with_units(self) -> bool:
        """Whether one preparation serves for all permutations of units, whatever their sizes."""
        return bool(self.spec.get("varying_sizes")) or "units" in self.honours

    @property
    def uses_target(self) -> bool:
        return self.criteria["target"].met

    def obstacle(self, shape: Shape) -> str | None:
        """Why the method cannot take such data, if it cannot."""
        refused = shape.nominal + (() if self.limits.get("ordered") else shape.ordered)
        min_rows = self.limits.get("min_rows", 1)
        min_total = self.limits.get("min_total", 2)
        max_columns = self.limits.get("max_columns", shape.n_columns)
        named = self.limits.get("samples", ())
        checks = [
            (
                shape.summarised and not self.limits.get("summaries"),
                "needs the rows themselves, and a sample holds only saved statistics: a mean and a covariance",
            ),
            (
                bool(named) and len(shape.sizes) != len(named),
                f"needs {len(named)} samples ({', '.join(named)}), got {len(shape.sizes)}",
            ),
            (
                len(shape.sizes) > 2 and not named and self._lacks("multiple_samples"),
                f"handles 2 samples, got {len(shape.sizes)}",
            ),
            (
                shape.precomputed and "distance" not in self.spec,
                "needs the rows themselves, not a distance matrix",
            ),
            (
                self.criteria["target"].status == "fulfilled" and not shape.has_target,
                "needs a class column, given as target",
            ),
            (
                bool(refused) and self._lacks("categorical"),
                f"needs numbers, but these columns hold categories: {listing(refused)}",
            ),
            (
                shape.has_missing and "distance" not in self.spec and not self.limits.get("missing"),
                "cannot keep missing values; use nan_policy='omit'",
            ),
            (shape.n_columns > max_columns, f"handles at most {max_columns} columns, got {shape.n_columns}"),
            (min(shape.sizes) < min_rows, f"needs at least {min_rows} rows in each sample, got {min(shape.sizes)}"),
            (sum(shape.sizes) < min_total, f"needs at least {min_total} rows in all, got {sum(shape.sizes)}"),
            (len(set(shape.sizes)) > 1 and self._lacks("unequal_sizes"), "needs samples of one size"),
        ]
        return next((reason for fails, reason in checks if fails), None)

    def _lacks(self, criterion: str) -> bool:
        return self.criteria[criterion].status == "unfulfilled"


def check_manifest(manifest: Any) -> None:
    """Raise a DocumentError unless this kernel can use the manifest."""
    version = manifest.get("schema_version") if isinstance(manifest, dict) else None
    if isinstance(version, int) and version > SCHEMA_VERSION:
        raise DocumentError(
            f"its manifest has schema version {version}, and this kernel reads up to {SCHEMA_VERSION}. "
            f"Upgrade {KERNEL}."
        )
    # A newer plugin may use newer keys, so its demand comes before any complaint about those.
    if isinstance(manifest, dict) and isinstance(manifest.get("min_kernel"), str):
        _check_kernel(manifest["min_kernel"])
    validate(manifest, "manifest")
    for kind in KINDS:
        for spec in manifest.get(f"{kind}s", ()):
            _check_options(spec)
    for role in manifest.get("roles", ()):
        if role["id"] in ROLES:
            raise DocumentError(f"the role {role['id']!r} is the kernel's own. Honour it without declaring it.")
    for method in manifest.get("methods", ()):
        _check_default_for(method)


def _check_default_for(method: Mapping[str, Any]) -> None:
    own = {*method.get("honours", ()), *method.get("options", ())}
    if foreign := [keyword for keyword in method.get("default_for", ()) if keyword not in own]:
        raise DocumentError(f"{method['id']} is the default for {listing(foreign)}, which it does not honour.")


def _check_kernel(needed: str) -> None:
    def numbers(version: str) -> list[int]:
        return ([int(part) for part in version.split(".") if part.isdecimal()] + [0, 0, 0])[:3]

    if numbers(needed) > numbers(__version__):
        raise DocumentError(f"it needs {KERNEL} {needed} or later, and this is {__version__}. Upgrade {KERNEL}.")


def _check_options(spec: Mapping[str, Any]) -> None:
    options = spec.get("options", {})
    for name, option in options.items():
        if unknown := set(option.get("only_if", ())) - set(options):
            raise DocumentError(f"only_if of the option {name!r} names {sorted(unknown)}, which are not options.")
        if not option.get("required"):
            try:
                check_value(f"the default of the option {name!r} of {spec['id']}", option.get("default"), option)
            except InputError as error:
                raise DocumentError(str(error)) from None
