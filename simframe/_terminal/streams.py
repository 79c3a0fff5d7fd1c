"""Writing to the terminal. Results go to standard output, and all else to standard error."""

import errno
import os
import sys
from collections.abc import Sequence
from contextlib import suppress

import click

from simframe._text import printable


def prepare_streams() -> None:
    """A document that goes to a file or a pipe is UTF-8, whatever the locale."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            encoding = "utf-8" if stream is sys.stdout and not stream.isatty() else None
            stream.reconfigure(encoding=encoding, errors="backslashreplace")


def say(message: str) -> None:
    _write("\n".join(map(printable, message.split("\n"))), err=True)


def emit(document: str) -> None:
    _write(document, err=False)


def _write(text: str, *, err: bool) -> None:
    try:
        click.echo(text, err=err)
    except OSError as error:
        if error.errno not in (errno.EPIPE, errno.EINVAL):  # the second is a closed pipe on Windows
            raise
        # The reader has seen enough. The exit status must still be the gate's.
        with suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), (sys.stderr if err else sys.stdout).fileno())


def table(rows: Sequence[Sequence[object]], header: Sequence[str] = (), widths: Sequence[int | None] = ()) -> str:
    from tabulate import tabulate

    cells = [[printable(cell) for cell in row] for row in rows]
    style = "simple" if header else "plain"
    return tabulate(cells, header, style, disable_numparse=True, maxcolwidths=list(widths) or None)
