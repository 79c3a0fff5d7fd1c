"""Where a command's document goes."""

from collections.abc import Iterable
from pathlib import Path

from simframe._core.output import check_output, format_for, misleading_name, write_output
from simframe._errors import warn_all
from simframe._terminal.streams import emit


class Destination:
    """A file or standard output. Make it before the work, so that a place that cannot be written loses no result.

    `format` is the one asked for, or else the one that the file's ending names. No input is ever written over.
    """

    def __init__(self, path: Path | None, format: str | None = None, inputs: Iterable[str | Path] = ()) -> None:
        if path:
            check_output(path, inputs)
        warn_all(misleading_name(path, format))
        self._path = path
        self.format = format or format_for(path)

    def write(self, document: str) -> None:
        """Write the document whole, or not at all."""
        if self._path:
            write_output(self._path, document)
        else:
            emit(document)
