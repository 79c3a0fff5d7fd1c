"""Getting hold of a plugin that is installed, or only lies in a folder."""

import tomllib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from simframe._catalog.discovery import on_search_path, read_plugin, refresh, registered
from simframe._catalog.manifest import Plugin
from simframe._cli.manage.install import plugin_named
from simframe._errors import InputError


@contextmanager
def available(name: str) -> Iterator[Plugin]:
    """Make the plugin with this name, method or folder usable for a while."""
    folder = Path(name)
    manifests = [*folder.glob("*/plugin.yaml"), *folder.glob("src/*/plugin.yaml")] if folder.is_dir() else []
    if not manifests:
        plugin = plugin_named(name)
        if not plugin.installed:
            raise InputError(f"{name!r} is not installed. Run: simframe install {plugin.name}")
        yield plugin
        return
    package = manifests[0].parent.absolute()
    plugin = read_plugin(package, package.name, *_name_and_version(folder, package))
    registered[plugin.name] = plugin
    try:
        with on_search_path(package.parent, package.name):
            yield plugin
    finally:
        del registered[plugin.name]
        refresh()


def _name_and_version(folder: Path, package: Path) -> tuple[str, str]:
    project = {}
    with suppress(OSError, ValueError, KeyError):
        project = tomllib.loads((folder / "pyproject.toml").read_text(encoding="utf-8-sig"))["project"]
    return project.get("name", package.name.replace("_", "-")), project.get("version", "unreleased")
