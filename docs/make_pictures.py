"""Make the pictures of the how-to pages from their own code, and the README's from its example. Needs Chromium.

uv run python docs/make_pictures.py
"""

import contextlib
import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

import simframe

DOCS = Path(__file__).resolve().parent


def screenshot(page: Path, picture: Path) -> None:
    flags = ["--headless", "--hide-scrollbars", "--disable-background-networking", "--window-size=1000,730"]
    flags += [f"--user-data-dir={page.with_name('profile')}", f"--screenshot={picture}"]
    flags += ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    subprocess.run(["chromium", *flags, page.as_uri()], check=True, capture_output=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        shutil.copytree(DOCS / "examples", folder, dirs_exist_ok=True)
        for name in ("windows", "many-sites", "changes"):
            text = (DOCS / f"{name}.md").read_text(encoding="utf-8")
            exec("".join(re.findall(r"^```python\n(.*?)^```", text, re.MULTILINE | re.DOTALL)), {})
            shutil.copy(f"{name}.png", DOCS)
        result = simframe.compare("flights-november.csv", "flights-december.csv", tolerance=0.05, rng=0)
        report = Path(folder, "report.html")
        report.write_text(result.render("html"), encoding="utf-8")
        screenshot(report, DOCS / "report.png")
