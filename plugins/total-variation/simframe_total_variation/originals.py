"""A column as pandas has it for the user: in the frames that were given, or in what `read_csv` makes of the files."""

import os
import unicodedata
from collections.abc import Collection
from pathlib import Path
from typing import Any

from simframe.plugin import Problem

_SEPARATORS = {".csv": ",", ".tsv": "\t"}


def original_columns(problem: Problem, names: Collection[str]) -> dict[str, list[Any]]:
    """For each name, a series from each input. A name is absent if some input has no such column to show."""
    if not names or not problem.inputs:
        return {}
    frames = [_as_frame(given, names) for given in problem.inputs]
    if any(frame is None for frame in frames) or sum(map(len, frames)) != problem.n_given:
        return {}
    found = {name: [_column(frame, name) for frame in frames] for name in names}
    return {name: columns for name, columns in found.items() if all(column is not None for column in columns)}


def _as_frame(given: Any, names: Collection[str]) -> Any:
    import pandas as pd

    if isinstance(given, pd.DataFrame):
        return given
    if not isinstance(given, str | os.PathLike) or not Path(given).is_file():
        return None
    separator = _SEPARATORS.get(Path(given).suffix.lower())
    if separator is None:
        return None
    try:
        return pd.read_csv(given, sep=separator, usecols=lambda label: _tidy(label) in names, low_memory=False)
    except (OSError, ValueError):  # simframe reads files that pandas does not
        return None


def _column(frame: Any, name: str) -> Any:
    labels = list(map(_tidy, frame.columns))
    places = [place for place, label in enumerate(labels) if label == name]
    places = places or [place for place, label in enumerate(labels) if label.casefold() == name.casefold()]
    if not places:  # a column with a blank label is named by its position
        places = [place for place, label in enumerate(labels) if not label and name == f"(column {place + 1})"]
    return frame.iloc[:, places[0]] if len(places) == 1 else None


def _tidy(label: Any) -> str:
    """The name that simframe gives to a column with this label."""
    text = " ".join(map(str, label)) if isinstance(label, tuple) else str(label)
    return unicodedata.normalize("NFC", text).strip("\ufeff\u200b").strip()
