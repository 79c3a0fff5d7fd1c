"""Installing and removing plugins in the running environment, with pip or uv."""

import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterable, Sequence
from importlib import metadata, util

from simframe._catalog.discovery import catalog, known_catalog, refresh
from simframe._catalog.index import shipped_plugins
from simframe._catalog.manifest import KERNEL, KINDS, Plugin
from simframe._catalog.options import normal_name
from simframe._cli.manage.origin import kernel_origin, locate
from simframe._errors import InputError, PluginError, suggestion


def plugin_named(name: str) -> Plugin:
    """Find a plugin by a method's name, then by its own, and then by that of anything else that it offers."""
    known = known_catalog()
    if method := known.get("method", name):
        return method.plugin
    for plugin in known.plugins:
        if normal_name(name) in (plugin.name, normal_name(plugin.distribution)):
            return plugin
    for kind in KINDS:
        if entry := known.get(kind, name):
            return entry.plugin
    for distribution, problem in catalog().problems:
        if normal_name(distribution) in (normal_name(name), f"simframe-{normal_name(name)}"):
            raise PluginError(f"The plugin {distribution} cannot be used: {problem}")
    names = [word for method in known.methods() for word in (*method.aliases, method.id)]
    hint = suggestion(name, names + [plugin.name for plugin in known.plugins])
    raise InputError(f"No known plugin offers {name!r}. {hint if hint.startswith('Did') else 'See `simframe find`.'}")


def install(names: Sequence[str], *, everything: bool, origin: str | None) -> list[str]:
    """Return the distributions that were installed."""
    known = {plugin.distribution: plugin for plugin in known_catalog().plugins}
    extras = {name: own for name in names if (own := _libraries_of_extra(name))}
    light = [plugin for plugin in shipped_plugins() if not plugin.manifest.get("heavy")]
    waiting = light if everything else [plugin_named(name) for name in names if name not in extras]
    plugins: dict[str, Plugin] = {}
    libraries = {library for own in extras.values() for library in own}
    while waiting:
        plugin = known[waiting.pop().distribution]
        if plugin.installed or plugins.setdefault(plugin.distribution, plugin) is not plugin:
            continue
        for requirement in plugin.requires:
            if (name := _project(requirement)) not in known:
                libraries.add(requirement)
            elif name not in plugins:
                waiting.append(known[name])
    places = [_place(plugin, origin) for plugin in plugins.values()]
    # Libraries first, and then ours without their dependencies: so no index is ever asked for our names.
    if libraries:
        _run("install", sorted(libraries))
    if places:
        _run("install", places, "--no-deps")
    return sorted([*plugins, *(_project(library) for own in extras.values() for library in own)])


def _libraries_of_extra(name: str) -> list[str]:
    """The libraries that the kernel's distribution lists under an extra of this name, such as parquet."""
    requirements = (requirement.partition(";") for requirement in metadata.requires(KERNEL) or ())
    return [library.strip() for library, _, marker in requirements if re.findall(r"\w+", marker) == ["extra", name]]


def uninstall(names: Sequence[str]) -> list[str]:
    """Remove these plugins, and the components that only they needed. Return the distributions removed."""
    present = {plugin.distribution: plugin for plugin in catalog().plugins}
    broken = {normal_name(name): name for name, _ in catalog().problems}
    going = set()
    for name in names:
        if distribution := broken.get(normal_name(name)) or broken.get(f"simframe-{normal_name(name)}"):
            going.add(distribution)
            continue
        plugin = plugin_named(name)
        if plugin.distribution == KERNEL or not plugin.installed:
            raise InputError(
                f"{name!r} is {'part of the kernel' if plugin.installed else 'not installed'}. Leave it out."
            )
        going.add(plugin.distribution)
    needs = {name: set(map(_project, metadata.requires(name) or ())) for name in present if name != KERNEL}
    for name in needs.keys() - going:
        if needed := needs[name] & going:
            raise InputError(f"{name} needs {min(needed)}. Uninstall both, or neither.")
    while idle := {
        name
        for name in set().union(*(needs.get(gone, ()) for gone in going)) & needs.keys() - going
        if not present[name].manifest.get("methods") and not any(name in needs[user] for user in needs.keys() - going)
    }:
        going |= idle
    _run("uninstall", sorted(going))
    return sorted(going)


def _project(requirement: str) -> str:
    return normal_name(re.split(r"[^\w.-]", requirement.strip(), maxsplit=1)[0])


def _place(plugin: Plugin, origin: str | None) -> str:
    if plugin.source and not origin:
        return plugin.source
    if not origin and plugin.distribution not in {ours.distribution for ours in shipped_plugins()}:
        raise InputError(f"Its index gives no source for {plugin.distribution}. Add --from with a folder of wheels.")
    return locate(plugin, origin or kernel_origin())


def _run(action: str, targets: Iterable[str], *flags: str) -> None:
    if util.find_spec("pip"):
        command = [sys.executable, "-m", "pip", action, "--no-input", *(["--yes"] if action == "uninstall" else [])]
    elif uv := os.environ.get("UV") or shutil.which("uv"):
        command = [uv, "pip", action, "--python", sys.executable, *(["--no-sources"] if action == "install" else [])]
    else:
        raise PluginError(f"This environment has neither pip nor uv. Run: {sys.executable} -m ensurepip")
    done = subprocess.run(
        [*command, *flags, "--quiet", "--", *targets],
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        check=False,
    )
    refresh()
    if done.returncode:
        raise PluginError(f"The installer could not {action} the plugins. It said:\n{done.stderr.strip()[-2000:]}")
