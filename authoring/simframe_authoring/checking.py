"""Running the conformance suite on a whole plugin."""

import traceback
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from simframe._catalog.discovery import catalog
from simframe._catalog.manifest import Entry, Plugin
from simframe._core.dispatch import check_hook
from simframe._errors import DocumentError, PluginError
from simframe_authoring.conformance.checks import CHECKS, NotApplicable, run_check
from simframe_authoring.conformance.extensions import EXTENSION_CHECKS, run_extension_check
from simframe_authoring.locating import available

Line = tuple[str, str, str]
"""What was checked; "passed", "failed" or "skipped"; and what to mend."""


def check_plugin(name: str) -> Iterator[Line]:
    """Check each entry of the plugin. A fault that stops several checks fails the first of them alone."""
    try:
        with available(name) as plugin:
            yield "plugin.yaml", "passed", ""
            for entry in plugin.entries():
                yield from _check_entry(entry)
    except (DocumentError, PluginError) as error:
        yield "plugin.yaml", "failed", str(error)


def _check_entry(entry: Entry) -> Iterator[Line]:
    causes: set[str] = set()
    stopped = []
    for name, check in _checks_of(entry).items():
        try:
            check()
        except NotApplicable as reason:
            yield f"{entry.id} {name}", "skipped", str(reason)
        except Exception as error:
            place = _place_in(entry.plugin, error)
            cause = place or str(error)
            if cause in causes:
                stopped.append(name)
                continue
            causes.add(cause)
            yield f"{entry.id} {name}", "failed", f"{error} {place}".strip()
            if name == "hook":
                return
        else:
            yield f"{entry.id} {name}", "passed", ""
    if stopped:
        yield f"{entry.id} {', '.join(stopped)}", "skipped", "they fail for a cause that is given above"


def _checks_of(entry: Entry) -> dict[str, Callable[[], None]]:
    checks: dict[str, Callable[[], None]] = {"hook": partial(_check_names_and_hook, entry)}
    if entry.kind == "method":
        return checks | {name: partial(run_check, entry.id, name) for name in CHECKS}
    return checks | {name: partial(run_extension_check, entry, name) for name in EXTENSION_CHECKS.get(entry.kind, ())}


def _check_names_and_hook(entry: Entry) -> None:
    for name in entry.names:
        holder = catalog().get(entry.kind, name)
        if holder and holder.plugin.package != entry.plugin.package:
            raise PluginError(f"one of its names is taken by {holder.plugin.distribution}. Rename it.")
    check_hook(entry)


def _place_in(plugin: Plugin, error: BaseException) -> str:
    """Name the last line of the author's own code that ran before the error. Empty if none did."""
    frames: list[traceback.FrameSummary] = []
    cause: BaseException | None = error
    while cause is not None:
        frames += traceback.extract_tb(cause.__traceback__)
        if isinstance(cause, SyntaxError) and cause.filename:
            frames.append(traceback.FrameSummary(cause.filename, cause.lineno, ""))
        cause = cause.__cause__
    for frame in reversed(frames):
        parts = Path(frame.filename).parts
        if plugin.package in parts:
            file = Path(*parts[parts.index(plugin.package) :])
            return f"At {file}, line {frame.lineno}: {frame.line}"
    return ""
