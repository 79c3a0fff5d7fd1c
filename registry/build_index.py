"""Generate the index of plugins, and the lists of them in pyproject.toml, from plugins/.

python registry/build_index.py [--check]
"""

import json
import re
import sys
import tomllib
from pathlib import Path
from typing import Any

from simframe._catalog.discovery import ENTRY_POINT_GROUP, read_plugin

ROOT = Path(__file__).parents[1]


def records() -> list[dict[str, Any]]:
    found = []
    for path in sorted(ROOT.glob("plugins/*/pyproject.toml")):
        project = tomllib.loads(path.read_text(encoding="utf-8"))["project"]
        (package,) = project["entry-points"][ENTRY_POINT_GROUP].values()
        plugin = read_plugin(path.parent / package, package, project["name"], project["version"])
        if not plugin.name == path.parent.name == plugin.distribution.removeprefix("simframe-"):
            raise SystemExit(f"{path.parent}: the folder, the manifest and the distribution must share one name.")
        about = {"distribution": plugin.distribution, "version": plugin.version, "package": package}
        found.append(
            about | {"digest": plugin.digest, "requires": project["dependencies"], "manifest": plugin.manifest}
        )
    return found


def generated_files() -> dict[Path, str]:
    plugins = records()
    index = ",\n".join(json.dumps(plugin, ensure_ascii=False) for plugin in plugins)
    project = (ROOT / "pyproject.toml").read_text(encoding="utf-8")
    for name, line in {
        "distributions": '    "{distribution}",\n',
        "sources": "{distribution} = {{ workspace = true }}\n",
        "packages": '    "{package}",\n',
    }.items():
        lines = "".join(line.format(**plugin) for plugin in plugins)
        project = re.sub(rf"(?s)(# generated: {name}\n).*?( *# end\n)", rf"\g<1>{lines}\g<2>", project)
    return {
        ROOT / "registry/simframe_registry/index.json": f'{{"format_version": 1, "plugins": [\n{index}\n]}}\n',
        ROOT / "pyproject.toml": project,
    }


def main() -> None:
    for path, text in generated_files().items():
        if path.read_text(encoding="utf-8") == text:
            continue
        if "--check" in sys.argv:
            raise SystemExit(f"{path.name} is stale. Run: python registry/build_index.py")
        path.write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main()
