"""Writing a new plugin from the template."""

import re
from keyword import iskeyword
from pathlib import Path
from string import Template

import simframe
from simframe._catalog.discovery import known_catalog
from simframe._catalog.manifest import KERNEL
from simframe._catalog.options import normal_name
from simframe._cli import OWN_COMMANDS
from simframe._errors import InputError
from simframe._version import __version__

KINDS = ("method", "reader", "encoder", "task")
_TEMPLATES = Path(__file__).parent / "templates"
_FILES = {
    "pyproject.toml": "pyproject.toml",
    "$kind/README.md": "README.md",
    "$kind/plugin.yaml": "$package/plugin.yaml",
    "$kind/code.py": "$package/__init__.py",
    "$kind/test.py": "tests/test_$package.py",
}
"""Each template, and the file that it becomes."""


def create_plugin(given: str, kind: str, parent: Path) -> Path:
    """Write the project of a plugin of this kind, and return its folder."""
    name = normal_name(given).removeprefix("simframe-")
    if not re.fullmatch(r"[a-z][a-z0-9]*(-[a-z0-9]+)*", name):
        raise InputError(f"{given!r} cannot name a plugin. Use letters, digits and hyphens, such as my-test.")
    known = known_catalog()
    taken = {plugin.distribution for plugin in known.plugins} | {KERNEL, "simframe-registry"}
    if known.get(kind, name) or f"simframe-{name}" in taken:
        raise InputError(f"The name {name!r} is taken. Choose another.")
    folder = parent / f"simframe-{name}"
    if folder.exists():
        raise InputError(f"{str(folder)!r} exists already. Move it away, or choose another name.")
    function = name.replace("-", "_")
    if kind == "task" and (iskeyword(function) or hasattr(simframe, function) or name in OWN_COMMANDS):
        raise InputError(f"The name {name!r} is taken. Choose another.")
    words = {"name": name, "kind": kind, "function": function, "package": f"simframe_{function}", "kernel": __version__}
    try:
        for source, target in _FILES.items():
            text = (_TEMPLATES / Template(f"{source}.txt").substitute(words)).read_text(encoding="utf-8")
            path = folder / Template(target).substitute(words)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(Template(text).substitute(words), encoding="utf-8")
    except OSError as error:
        raise InputError(f"Cannot write {str(folder)!r}: {error.strerror}. Run this in another folder.") from None
    return folder
