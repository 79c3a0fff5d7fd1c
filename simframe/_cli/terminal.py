"""Writing to the terminal. Results go to standard output, and all else to standard error."""

import os
import sys
from collections.abc import Sequence

import click

from simframe._text import printable


def say(message: str) -> None:
    click.echo("\n".join(map(printable, message.split("\n"))), err=True)


def emit(document: str) -> None:
    try:
        click.echo(document)
    except BrokenPipeError:  # the reader has seen enough; the exit status must still be the gate's
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def table(rows: Sequence[Sequence[object]], header: Sequence[str] = (), widths: Sequence[int | None] = ()) -> str:
    from tabulate import tabulate

    cells = [[printable(cell) for cell in row] for row in rows]
    style = "simple" if header else "plain"
    return tabulate(cells, header, style, disable_numparse=True, maxcolwidths=list(widths) or None)
