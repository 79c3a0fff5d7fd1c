"""An index of plugins: what `find` and `install` know of those that are not installed."""

import json
import tomllib
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from simframe._catalog.discovery import ENTRY_POINT_GROUP, read_plugin
from simframe._catalog.index import read_measurements
from simframe._errors import DocumentError, InputError

Record = dict[str, Any]


def record_of(package: Path, distribution: str, version: str, requires: Iterable[str] = ()) -> Record:
    """Describe the plugin whose package is in this folder."""
    plugin = read_plugin(package, package.name, distribution, version)
    record = {
        "distribution": distribution,
        "version": version,
        "package": package.name,
        "digest": plugin.digest,
        "requires": list(requires),
        "manifest": plugin.manifest,
    }
    measurements = read_measurements(package)
    return record | {"measurements": measurements} if measurements else record


def records_in(folder: Path) -> dict[Path, Record]:
    """Describe each plugin's project in the folder, or the folder itself if it is one."""
    files = sorted([*folder.glob("pyproject.toml"), *folder.glob("*/pyproject.toml")])
    found = {file.parent: record for file in files if (record := _project_record(file))}
    if not found:
        raise InputError(
            f"{str(folder)!r} holds no plugin. Each needs a pyproject.toml with an entry point in {ENTRY_POINT_GROUP}."
        )
    return found


def _project_record(file: Path) -> Record | None:
    try:
        project = tomllib.loads(file.read_text(encoding="utf-8-sig")).get("project", {})
        packages = project.get("entry-points", {}).get(ENTRY_POINT_GROUP)
        if not packages:
            return None
        package = next(iter(packages.values()))
        parent = file.parent / "src" if (file.parent / "src" / package).is_dir() else file.parent
        return record_of(parent / package, project["name"], project["version"], project.get("dependencies", ()))
    except KeyError as error:
        raise InputError(f"{file} does not state the project's {error}. Write it under [project].") from None
    except (OSError, ValueError, DocumentError) as error:
        raise InputError(f"The plugin in {file.parent} cannot be indexed: {error}") from None


def with_source(record: Record, project: Path, folder: Path, url: str | None) -> Record:
    """Add where an installer gets the plugin: its folder on this machine, or its place in a repository."""
    if url is None:
        return record | {"source": project.resolve().as_uri()}
    repository = url if url.startswith("git+") else f"git+{url}"
    place = "" if project == folder else f"#subdirectory={project.name}"
    return record | {"source": repository + place}


def index_text(records: Iterable[Record]) -> str:
    """Write the index, with a line for each plugin."""
    lines = ",\n".join(json.dumps(record, ensure_ascii=False) for record in records)
    return f'{{"format_version": 1, "plugins": [\n{lines}\n]}}\n'
