"""Finding installed plugins through entry points, without importing them."""

import hashlib
import os
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from importlib import invalidate_caches, metadata, util
from pathlib import Path
from typing import cast

import attrs

from simframe._catalog.index import known_plugins, shipped_plugins
from simframe._catalog.manifest import KERNEL, KINDS, Entry, Method, Plugin, check_manifest
from simframe._catalog.options import normal_name
from simframe._catalog.roles import ROLES, Role
from simframe._errors import DocumentError, InputError, PluginError, suggestion

ENTRY_POINT_GROUP = "simframe.plugins"
DISABLE_VARIABLE = "SIMFRAME_DISABLE"
_NOUNS = {"result": "format", "backend": "back end"}
_FAMILIAR_TESTS = {
    name: meant
    for names, meant in {
        "g gtestscat edgecount": "friedman-rafsky, generalized-edge-count, weighted-edge-count or max-edge-count",
        "ks ks2samp kolmogorovsmirnov": "peacock, which is that test on one column, or fasano-franceschini",
        "hotelling hotellings hotellingt2 t2 t ttestind anova": "manova, which is that test for such data",
        "emd earthmover earthmovers sinkhorn": "wasserstein",
        "chi2 chisq chisquare chisquared auto default": "omnibus, the default test, which takes categories too",
    }.items()
    for name in names.split()
}
"""Names that people try, in lower case and without punctuation or a last "test"."""

registered: dict[str, Plugin] = {}
"""Plugins that this process added without installing them, by name."""


class Catalog:
    """The usable plugins, what they offer by name, and what is wrong with the others."""

    def __init__(self) -> None:
        self.plugins: list[Plugin] = []
        self.problems: list[tuple[str, str]] = []
        self.roles: dict[str, Role] = dict(ROLES)
        """The kernel's, and those that plugins declare. The shipped index's are known even if not installed."""
        self.defaults: list[Entry] = []
        """The entries that are the default for some keyword, likewise."""
        self._by_name: dict[str, dict[str, Entry]] = {kind: {} for kind in KINDS}

    def add(self, plugin: Plugin) -> None:
        self.plugins.append(plugin)
        self.add_keywords(plugin)
        for entry in plugin.entries():
            names = self._by_name[entry.kind]
            for name in entry.names:
                holder = names.setdefault(name, entry)
                if holder is entry:
                    continue
                problem = f"the {entry.kind} name {name!r} is taken by {holder.plugin.distribution}. Rename it."
                self.problems.append((plugin.distribution, problem))
                if name == entry.names[0]:
                    break

    def add_keywords(self, plugin: Plugin) -> None:
        """Learn the plugin's roles, and for which keywords it is the default."""
        for role in plugin.roles():
            held = self.roles.setdefault(role.name, role)
            if attrs.evolve(held, summary=role.summary) != role:
                self.problems.append((plugin.distribution, f"the role {role.name!r} is taken. Rename it."))
        self.defaults += [entry for entry in plugin.entries() if "default_for" in entry.spec]

    def get(self, kind: str, name: str) -> Entry | None:
        return self._by_name[kind].get(normal_name(name))

    def entries(self, kind: str) -> list[Entry]:
        return list(dict.fromkeys(self._by_name[kind].values()))

    def methods(self) -> list[Method]:
        return cast(list[Method], self.entries("method"))


def read_plugin(folder: Path, package: str, distribution: str, version: str, known: Iterable[Plugin] = ()) -> Plugin:
    """Read and check the manifest in a package's folder, unless it is one of the `known`."""
    try:
        text = (folder / "plugin.yaml").read_text(encoding="utf-8-sig")
    except (OSError, UnicodeDecodeError) as error:
        raise DocumentError(f"its plugin.yaml cannot be read: {error}") from None
    digest = hashlib.sha256(text.encode()).hexdigest()[:16]
    # Tests check the index's manifests. Parsing and checking them again would slow every start.
    manifest = next((plugin.manifest for plugin in known if plugin.digest == digest), None)
    if manifest is None:
        from simframe._catalog.yaml_text import parse_yaml

        manifest = parse_yaml(text)
        check_manifest(manifest)
    return Plugin(distribution, version, package, manifest, digest=digest)


def _read_entry_point(entry_point: metadata.EntryPoint, distribution: str, version: str) -> Plugin:
    package = entry_point.value.strip()
    if not package.isidentifier():  # looking up a dotted name would import its parent
        raise DocumentError(f"its entry point must name a top-level package, not {package!r}.")
    folder = package_folder(package)
    if folder is None:
        raise DocumentError(f"its package {package!r} is missing. Reinstall it.")
    return read_plugin(folder, package, distribution, version, shipped_plugins())


def package_folder(package: str) -> Path | None:
    """Find where a top-level package lies, without importing it."""
    try:
        spec = util.find_spec(package)
    except (ImportError, ValueError):
        return None
    places = spec.submodule_search_locations if spec else None
    return Path(next(iter(places))) if places else None


def _installed(disabled: set[str], problems: list[tuple[str, str]]) -> Iterable[Plugin]:
    for entry_point in metadata.entry_points(group=ENTRY_POINT_GROUP):
        about = entry_point.dist.metadata if entry_point.dist else None
        distribution, version = (about["Name"], about["Version"]) if about else (entry_point.name, "unknown")
        if disabled & {normal_name(entry_point.name), normal_name(distribution)}:
            continue
        try:
            yield _read_entry_point(entry_point, distribution, version)
        except DocumentError as error:
            problems.append((distribution, str(error)))


@lru_cache(maxsize=1)
def _discover(search_path: tuple[str, ...], disabled: str) -> Catalog:
    found = Catalog()
    for plugin in shipped_plugins():
        found.add_keywords(plugin)
    # A contested name goes to the registry's plugin, then by alphabet: never by install order.
    ours = {plugin.distribution for plugin in shipped_plugins()}
    installed = _installed(set(map(normal_name, disabled.split(","))), found.problems)

    def precedence(plugin: Plugin) -> tuple[bool, bool, str]:
        return plugin.distribution != KERNEL, plugin.distribution not in ours, plugin.distribution

    for plugin in sorted(installed, key=precedence):
        found.add(plugin)
    for plugin in registered.values():
        found.add(plugin)
    return found


def catalog() -> Catalog:
    return _discover(tuple(sys.path), os.environ.get(DISABLE_VARIABLE, ""))


def refresh() -> Catalog:
    invalidate_caches()
    _discover.cache_clear()
    return catalog()


@contextmanager
def on_search_path(folder: Path, package: str) -> Iterator[None]:
    """Make a package importable from `folder` for a while, and forget its modules after."""
    sys.path.insert(0, str(folder))
    try:
        refresh()
        yield
    finally:
        sys.path.remove(str(folder))
        for module in [module for module in sys.modules if module.partition(".")[0] == package]:
            del sys.modules[module]


def known_catalog() -> Catalog:
    """What is installed, and then what the indexes add."""
    return _with_indexes(catalog(), tuple(known_plugins()))


@lru_cache(maxsize=1)
def _with_indexes(installed: Catalog, indexed: tuple[Plugin, ...]) -> Catalog:
    known = Catalog()
    present = {plugin.distribution for plugin in installed.plugins}
    for plugin in installed.plugins + [plugin for plugin in indexed if plugin.distribution not in present]:
        known.add(plugin)
    return known


def lookup(kind: str, name: object, *, installed: bool = True) -> Entry:
    """Find an entry by id or alias, or say how to get it."""
    noun = _NOUNS.get(kind, kind)
    if not isinstance(name, str):
        raise InputError(f"A {noun} is given by its name, not as {repr(name)[:80]}.")
    # It may have been installed since the last look.
    if entry := catalog().get(kind, name) or refresh().get(kind, name):
        return entry
    known = known_catalog()
    problems = dict(catalog().problems)
    if entry := known.get(kind, name):
        distribution = entry.plugin.distribution
        if not installed:
            return entry
        if distribution in problems:
            raise PluginError(f"The plugin {distribution} cannot be used: {problems[distribution]}")
        raise PluginError(f"The {noun} {entry.id!r} is not installed. Run: simframe install {entry.id}")
    hint = suggestion(name, [word for entry in known.entries(kind) for word in (*entry.aliases, entry.id)])
    if kind == "method" and (meant := _FAMILIAR_TESTS.get(re.sub("[^a-z0-9]|test.?$", "", name.casefold()))):
        hint = f"Use {meant}."
    elif kind == "method" and hint.startswith("Choose"):
        hint = "`simframe find` lists the methods."
    broken = "".join(f" The plugin {plugin} cannot be used: {problem}" for plugin, problem in problems.items())
    raise InputError(f"There is no {noun} {name!r}. {hint}{broken}")


def method_id(name: object) -> str:
    """The id of the method with this id or alias, in any letter case."""
    return lookup("method", name, installed=False).id


def lookup_method(name: object, *, installed: bool = True) -> Method:
    return cast(Method, lookup("method", name, installed=installed))
