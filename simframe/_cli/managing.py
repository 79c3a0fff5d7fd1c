"""The commands `install`, `uninstall`, `new` and `check`."""

from collections.abc import Sequence
from pathlib import Path

import click

from simframe._errors import InputError
from simframe._terminal.streams import emit
from simframe._text import printable


@click.command()
@click.argument("names", nargs=-1)
@click.option("--all", "everything", is_flag=True, help="Install every plugin of this project that needs no PyTorch.")
@click.option("--from", "origin", metavar="SOURCE", help="A checkout, git URL or folder of wheels [the kernel's].")
def install(names: Sequence[str], everything: bool, origin: str | None) -> None:
    """Install methods, by id or R name, into this environment."""
    from simframe._cli.manage import install as manager

    if bool(names) == everything:
        raise InputError("Name the methods to install, or give --all. `simframe find` lists them.")
    installed = manager.install(names, everything=everything, origin=origin)
    emit(f"Installed {', '.join(installed)}." if installed else "Already installed.")


@click.command()
@click.argument("names", nargs=-1, required=True)
def uninstall(names: Sequence[str]) -> None:
    """Remove methods, with the components that only they needed."""
    from simframe._cli.manage import install as manager

    emit(f"Removed {', '.join(manager.uninstall(names))}.")


@click.command()
@click.argument("name")
def new(name: str) -> None:
    """Write a working plugin in ./simframe-NAME/."""
    from simframe._cli.manage.scaffold import create_plugin

    folder = create_plugin(name, Path())
    emit(
        f"Wrote {folder}/. Next:\n  pip install -e ./{folder}\n  simframe check {folder.name.removeprefix('simframe-')}"
    )


@click.command()
@click.argument("name", metavar="PLUGIN")
def check(name: str) -> int:
    """Run the conformance suite on a plugin, given by name, method or folder. Exit status 1 if it fails."""
    from simframe._cli.manage.checking import check_plugin

    counts = dict.fromkeys(("passed", "failed", "skipped"), 0)
    for subject, verdict, advice in check_plugin(name):
        counts[verdict] += 1
        emit(
            printable(
                f"{verdict.upper() if verdict == 'failed' else verdict:8}{subject}{': ' if advice else ''}{advice}"
            )
        )
    emit(", ".join(f"{count} {verdict}" for verdict, count in counts.items()))
    return int(counts["failed"] > 0)
