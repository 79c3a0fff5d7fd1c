"""Generate the index of plugins, and the lists of them in pyproject.toml and plugins/README.md, from plugins/.

python registry/build_index.py [--check]
"""

import json
import re
import sys
import tomllib
from pathlib import Path
from typing import Any

from simframe import __version__
from simframe._catalog.discovery import ENTRY_POINT_GROUP
from simframe_authoring.indexing import index_text, record_of, records_in

ROOT = Path(__file__).parents[1]
PREFACE = """# Plugins

Each folder is a package. `simframe install NAME` installs one with the components that it needs, and
`simframe show METHOD` describes a method. `registry/build_index.py` writes this page from the manifests.
"""
HEADINGS = {
    "combined": "Tests that look for many kinds of difference at once",
    "distance": "Methods on distances between rows",
    "kernel": "Kernel methods",
    "graph": "Methods on graphs",
    "dependence": "Methods on the dependence between rows and their samples",
    "classifier": "Methods that train a classifier",
    "clustering": "Methods that cluster the rows",
    "partition": "Methods that partition the space",
    "distribution-function": "Methods on distribution functions",
    "transport": "Optimal transport methods",
    "summary-statistic": "Methods on summary statistics",
    "other": "Other methods",
    "distances": "Distances",
    "graphs": "Graphs",
    "results": "Output formats",
    "tasks": "Tasks: further functions and commands",
    "readers": "Readers",
    "encoders": "Encoders",
    "backends": "Back ends",
    "components": "Components: code that several plugins share",
}
ENTRIES = ("methods", "distances", "graphs", "results", "tasks", "readers", "encoders", "backends")


def bundled_records() -> list[dict[str, Any]]:
    """The plugins that ship in the kernel's wheel."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    packages = project["entry-points"][ENTRY_POINT_GROUP].items()
    return [record_of(ROOT / "plugins" / name / package, project["name"], __version__) for name, package in packages]


def records() -> list[dict[str, Any]]:
    """The plugins that have a distribution of their own, as `simframe index plugins` finds them."""
    found = records_in(ROOT / "plugins")
    for folder, record in found.items():
        if not record["manifest"]["name"] == folder.name == record["distribution"].removeprefix("simframe-"):
            raise SystemExit(f"{folder}: the folder, the manifest and the distribution must share one name.")
    return list(found.values())


def _kind(manifest: dict[str, Any]) -> str:
    if methods := manifest.get("methods"):
        return methods[0]["class"]
    return next((kind for kind in ENTRIES if kind in manifest), "components")


def _line(manifest: dict[str, Any]) -> str:
    name, entries = manifest["name"], [entry for kind in ENTRIES for entry in manifest.get(kind, ())]
    summary, ids = manifest.get("summary") or entries[0]["summary"], [entry["id"] for entry in entries]
    holds = f" It has {', '.join(f'`{one}`' for one in ids)}." if ids and ids != [name] else ""
    return f"- [{name}]({name}/): {summary}{holds}\n"


def folder_list(bundled: list[dict[str, Any]], plugins: list[dict[str, Any]]) -> str:
    manifests = [plugin["manifest"] for plugin in plugins]
    included = [plugin["manifest"] for plugin in bundled]
    lines = "".join(f"- [{one['name']}]({one['name']}/): {one['summary']}\n" for one in included)
    sections = [f"\n## Installed with the kernel\n\n{lines}"]
    sections += [
        f"\n## {heading}\n\n" + "".join(_line(manifest) for manifest in manifests if _kind(manifest) == kind)
        for kind, heading in HEADINGS.items()
    ]
    if strays := [manifest["name"] for manifest in manifests if _kind(manifest) not in HEADINGS]:
        raise SystemExit(f"{strays[0]} is of a kind that has no heading in registry/build_index.py.")
    return PREFACE + "".join(section for section in sections if "\n- " in section)


def _contract(plugin: dict[str, Any], bundled: list[dict[str, Any]]) -> str:
    """Holds a bundled plugin to `simframe.plugin` and the top level of the components that its manifest declares."""
    name = plugin["manifest"]["name"]
    components = plugin["manifest"].get("components", ())
    private = sorted(f"simframe.{path.stem}" for path in (ROOT / "simframe").glob("_[a-z]*"))
    others = [other for other in bundled if other is not plugin]
    forbidden = [f"{one['package']}.*" if one["manifest"]["name"] in components else one["package"] for one in others]
    return (
        "[[tool.importlinter.contracts]]\n"
        f'name = "{name} has no private way in"\n'
        'type = "forbidden"\n'
        f'source_modules = ["{plugin["package"]}"]\n'
        f"forbidden_modules = [\n    {json.dumps(private)[1:-1]},\n    {json.dumps(forbidden)[1:-1]},\n]\n"
        "allow_indirect_imports = true\n"
    )


def _with_generated(project: str, name: str, lines: str) -> str:
    return re.sub(rf"(?s)(# generated: {name}\n).*?( *# end\n)", rf"\g<1>{lines}\g<2>", project)


def generated_files() -> dict[Path, str]:
    bundled, plugins = bundled_records(), records()
    project = (ROOT / "pyproject.toml").read_text(encoding="utf-8")
    for name, line in {
        "distributions": '    "{distribution}",\n',
        "sources": "{distribution} = {{ workspace = true }}\n",
        "packages": '    "{package}",\n',
    }.items():
        listed = [plugin for plugin in plugins if name == "packages" or not plugin["manifest"].get("heavy")]
        lines = "".join(line.format(**plugin) for plugin in listed)
        project = _with_generated(project, name, lines)
    project = _with_generated(project, "contracts", "\n".join(_contract(plugin, bundled) for plugin in bundled))
    return {
        ROOT / "registry/simframe_registry/index.json": index_text(bundled + plugins),
        ROOT / "pyproject.toml": project,
        ROOT / "plugins/README.md": folder_list(bundled, plugins),
    }


def main() -> None:
    for path, text in generated_files().items():
        if path.exists() and path.read_text(encoding="utf-8") == text:
            continue
        if "--check" in sys.argv:
            raise SystemExit(f"{path.name} is stale. Run: python registry/build_index.py")
        path.write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main()
