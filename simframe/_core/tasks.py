"""The functions that task plugins add to `simframe`."""

from collections.abc import Callable
from typing import Any

from simframe._catalog.discovery import catalog, known_catalog, lookup
from simframe._catalog.manifest import Entry
from simframe._core.dispatch import declared


def function_names() -> list[str]:
    """The names of the installed tasks' functions."""
    return [_function_name(task) for task in catalog().entries("task") if "function" in task.spec]


def function_of_task(name: str) -> Callable[..., Any] | None:
    """The function `simframe.NAME`. That of a task which is known but not installed says so when it is called."""
    task = catalog().get("task", name) or known_catalog().get("task", name)
    if task is None or "function" not in task.spec or _function_name(task) != name:
        return None
    if task.plugin.installed:
        return declared(task, "function")

    def once_installed(*arguments: Any, **keywords: Any) -> Any:
        return declared(lookup("task", name), "function")(*arguments, **keywords)

    return once_installed


def _function_name(task: Entry) -> str:
    return task.id.replace("-", "_")
