"""The history: a file with one line of JSON for each window that has been watched."""

import json
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from simframe.plugin import InputError
from simframe_monitor.verdicts import Window, window_from
from simframe_monitor.wording import counted, some_of

FORMAT = "simframe-watch"
VERSION = 1
_SECONDS_TO_WAIT = 120


class History(NamedTuple):
    windows: list[Window]
    """All those that this baseline has judged, old and new."""
    warnings: list[str]


def add_to_history(path: Path, baseline: str, windows: Sequence[Window]) -> History:
    """Add the windows that the file lacks. It is replaced in one step, by one run at a time."""
    from filelock import FileLock, Timeout

    path = path.resolve()
    if not path.parent.is_dir() or (path.exists() and not path.is_file()):
        raise InputError(f"The history {path} must be a file in a folder that exists.")
    try:
        with FileLock(f"{path}.lock", timeout=_SECONDS_TO_WAIT):
            before = path.read_bytes().splitlines() if path.exists() else []
            lines = [line for line in before if line.strip()]
            history = _merge(path, lines, baseline, windows)
            if lines != before:
                _replace(path, b"".join(line + b"\n" for line in lines))
    except Timeout:
        raise InputError(f"Another run has held the history {path} for {_SECONDS_TO_WAIT} s. Try again.") from None
    except OSError as error:
        raise InputError(f"The history {path} cannot be written: {error.strerror}.") from None
    return history


def _merge(path: Path, lines: list[bytes], baseline: str, windows: Sequence[Window]) -> History:
    """Bring the lines up to date, in place. Those that are damaged or belong to another baseline stay as they are."""
    entries = [_entry(path, line) for line in lines]
    places = {entry["key"]: place for place, entry in enumerate(entries) if entry and entry["baseline"] == baseline}
    n_others = sum(entry is not None and entry["baseline"] != baseline for entry in entries)
    n_damaged = entries.count(None)
    known = {key: window_from(entries[place] or {}) for key, place in places.items()}
    unrecorded = []
    for window in windows:
        key = _key(window)
        entry = {"format": FORMAT, "format_version": VERSION, "baseline": baseline, "key": key, **window.to_dict()}
        if key not in known:
            lines.append(json.dumps(entry).encode())
            known[key] = window
        elif _is_fuller(window, known[key]):
            replaced = entries[places[key]] or {}
            summary = {name: replaced[name] for name in ("n_rows", "n_labels", "alarm", "pvalue", "findings")}
            lines[places[key]] = json.dumps(entry | {"earlier": [*replaced.get("earlier", []), summary]}).encode()
            known[key] = window
        elif window.n_rows and (window.counts != known[key].counts or window.alarm != known[key].alarm):
            unrecorded.append(window.name)

    warnings = []
    if n_damaged:
        warnings.append(f"The history has {counted(n_damaged, 'damaged line')}, which the report passes over.")
    if n_others and not places:
        warnings.append(f"The history has {counted(n_others, 'window')} of another baseline, which the report omits.")
    if unrecorded:
        warnings.append(f"The history already has {some_of(unrecorded)} with other data or verdicts, and keeps those.")
    return History(list(known.values()), warnings)


def _key(window: Window) -> str:
    """A period has one name. Other names, such as "rows 1-500" or "today.csv", recur with other rows."""
    if window.start is not None:
        return window.name
    return f"{window.name} {window.digest}"


def _is_fuller(new: Window, old: Window) -> bool:
    """Whether rows or labels have come in since."""
    return new.n_rows > old.n_rows or (new.n_rows == old.n_rows and new.n_labels > old.n_labels)


def _entry(path: Path, line: bytes) -> dict[str, Any] | None:
    """Read a line, or give None for one that is damaged. A file of something else is refused, and not changed."""
    foreign = InputError(f"{path} is not a history of simframe watch. Give --history a file of its own.")
    try:
        entry = json.loads(line.decode("utf-8-sig"))
    except ValueError:
        opening = json.dumps({"format": FORMAT})[:-1].encode()
        if opening.startswith(line[: len(opening)]) or not line.strip(b"\0"):
            return None
        raise foreign from None
    if not isinstance(entry, dict) or entry.get("format") != FORMAT:
        raise foreign
    if entry.get("format_version") != VERSION:
        raise InputError(f"The history {path} is of a later format. Upgrade simframe-monitor.")
    try:
        window_from(entry)
    except (KeyError, TypeError):
        return None
    return entry if {"baseline", "key"} <= entry.keys() else None


def _replace(path: Path, content: bytes) -> None:
    draft = path.with_name(f".{path.name}.draft")  # one name is enough under the lock, so kills leave no litter
    with draft.open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
    if path.exists():
        draft.chmod(path.stat().st_mode)
    draft.replace(path)
