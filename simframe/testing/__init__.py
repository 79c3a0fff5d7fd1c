"""Tools for testing a plugin."""

import tempfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from simframe._catalog.discovery import ENTRY_POINT_GROUP, on_search_path
from simframe.testing._checks import CHECKS, NotApplicable, run_check

__all__ = ["conformance", "temporary_plugin"]


def conformance(*methods: str) -> Callable[[str, str], None]:
    """The conformance suite as a pytest test: `test_conformance = conformance("my-method")`."""
    import pytest

    @pytest.mark.parametrize("check", CHECKS)
    @pytest.mark.parametrize("method", methods)
    def test_conformance(method: str, check: str) -> None:
        try:
            run_check(method, check)
        except NotApplicable as reason:
            pytest.skip(str(reason))

    return test_conformance


@contextmanager
def temporary_plugin(name: str, files: Mapping[str, str], *, version: str = "0.1") -> Iterator[Path]:
    """Make a plugin discoverable for a while, as if installed.

    `files` are the texts of its package, such as `plugin.yaml` and `__init__.py`. The folder that is yielded can go
    on the PYTHONPATH of a subprocess.
    """
    package = "simframe_" + name.replace("-", "_")
    with tempfile.TemporaryDirectory() as folder:
        record = f"{package}-{version}.dist-info"
        texts = {f"{package}/{path}": text for path, text in {"__init__.py": "", **files}.items()}
        texts[f"{record}/METADATA"] = f"Metadata-Version: 2.1\nName: simframe-{name}\nVersion: {version}\n"
        texts[f"{record}/entry_points.txt"] = f"[{ENTRY_POINT_GROUP}]\n{name} = {package}\n"
        for path, text in texts.items():
            Path(folder, path).parent.mkdir(parents=True, exist_ok=True)
            Path(folder, path).write_text(text, encoding="utf-8")
        with on_search_path(Path(folder), package):
            yield Path(folder)
