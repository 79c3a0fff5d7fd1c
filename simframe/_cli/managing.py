"""The commands `install` and `uninstall`."""

from collections.abc import Sequence

import click

from simframe._errors import InputError
from simframe._terminal.streams import emit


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
