"""Calling the one plugin that a name stands for."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from importlib import import_module
from typing import Any

import attrs
import pluggy

from simframe._catalog.discovery import lookup
from simframe._catalog.honouring import default_entry
from simframe._catalog.manifest import Entry
from simframe._catalog.options import resolve_options
from simframe._engine.native_threads import cap_new_libraries
from simframe._errors import ComputationError, InputError, PluginError, SimframeError

_HOOKS = {
    "distance": "simframe_distance",
    "graph": "simframe_graph",
    "method": "simframe_statistic",
    "null": "simframe_null",
    "result": "simframe_result",
}
_FUNCTIONS = {"backend": "connect", "reader": "read", "encoder": "encode", "intake": "read_pool"}
"""The kinds that stand around the five hooks are plain functions of their module."""


@attrs.frozen(eq=False)
class Step:
    """The plugin that was chosen for one step of the work, with its options checked and completed."""

    entry: Entry
    options: Mapping[str, Any]

    @property
    def key(self) -> tuple[Any, ...]:
        """Equal for steps that give the same."""
        plain = str | int | float | None
        values = (value if isinstance(value, plain) else id(value) for value in self.options.values())
        return (self.entry.id, *values)

    @property
    def as_given(self) -> Any:
        """What to pass to get this step again."""
        if self.entry.id == "callable":
            return self.options["function"]
        options = {name: value for name, value in self.options.items() if value is not None}
        return {"name": self.entry.id, **options} if options else self.entry.id


def split_choice(kind: str, choice: Any) -> tuple[Any, dict[str, Any]]:
    """The name and options in "name" or {"name": ..., **options}."""
    if not isinstance(choice, Mapping):
        return choice, {}
    if "name" not in choice:
        raise InputError(f"The {kind} {dict(choice)!r} has no name. Write {{'name': ..., option: value}}.")
    return choice["name"], {key: value for key, value in choice.items() if key != "name"}


def choose(kind: str, name: Any, given: Mapping[str, Any]) -> Step:
    """Look up the entry of this name, and check the options given for it."""
    entry = lookup(kind, name)
    return Step(entry, resolve_options(f"the {kind} {entry.id!r}", entry.options, given))


def task_for(keyword: str) -> Entry:
    """The task to which `compare` hands this keyword."""
    entry = default_entry("task", [keyword])
    if entry is None:
        raise PluginError(f"No plugin takes care of {keyword}. Reinstall simframe.")
    return lookup("task", entry.id)


def load(entry: Entry, module: str | None = None) -> Any:
    """Import the entry's code."""
    try:
        return import_module(module or entry.module)
    except (Exception, SystemExit) as error:
        raise PluginError(
            f"The plugin {entry.plugin.distribution} failed to load ({type(error).__name__}: {error}). Reinstall it."
        ) from error


def declared(entry: Entry, key: str) -> Any:
    """Import what the entry names under this key, as `module:name`."""
    module, _, name = entry.spec[key].partition(":")
    return _member(entry, module, name)


def _member(entry: Entry, module: str, name: str) -> Any:
    member = getattr(load(entry, module), name, None)
    if member is None:
        raise _unimplemented(entry, module, name)
    return member


def _unimplemented(entry: Entry, module: str, name: str) -> PluginError:
    return PluginError(
        f"The plugin {entry.plugin.distribution} declares the {entry.kind} {entry.id!r}, but {module} has no {name}. "
        "Implement it; a hook is marked with @hookimpl."
    )


@cache
def _hooks(module: Any) -> pluggy.HookRelay:
    from simframe._core import hookspecs  # they need NumPy, which listing the plugins does not

    # Each module has a manager to itself, so no other plugin can answer in its place.
    manager = pluggy.PluginManager("simframe")
    manager.add_hookspecs(hookspecs)
    manager.register(module)
    manager.check_pending()
    cap_new_libraries()
    return manager.hook


def check_hook(entry: Entry) -> Any:
    """Import the entry's code, and return its hook or its function. A task has none but those that it declares."""
    if entry.kind == "task":
        return None
    if entry.kind in _FUNCTIONS:
        return _member(entry, entry.module, _FUNCTIONS[entry.kind])
    name = _HOOKS[entry.kind]
    try:
        hook = getattr(_hooks(load(entry)), name)
    except pluggy.PluginValidationError as error:
        raise PluginError(f"The plugin {entry.plugin.distribution} does not fit the hooks: {error}") from error
    if not hook.get_hookimpls():
        raise _unimplemented(entry, entry.module, name)
    return hook


def call(entry: Entry, returns: Any, **arguments: Any) -> Any:
    """Call the entry's hook, and check that it gives an instance of `returns`."""
    value = check_hook(entry)(name=entry.id, **arguments)
    if not isinstance(value, returns):
        raise PluginError(
            f"The plugin {entry.plugin.distribution} gave {type(value).__name__} for the {entry.kind} {entry.id!r}, "
            f"where {getattr(returns, '__name__', 'Distances or an array')} is expected."
        )
    return value


@contextmanager
def blaming(entry: Entry) -> Iterator[None]:
    """Turn what goes wrong inside a plugin into an error that names it."""
    try:
        yield
    except SimframeError:
        raise
    except MemoryError as error:
        raise ComputationError(
            f"{entry.id} ran out of memory, so there is no result. Set memory_limit, or use fewer rows."
        ) from error
    except Exception as error:
        raise ComputationError(
            f"The {entry.kind} {entry.id!r} of {entry.plugin.distribution} failed, so there is no result "
            f"({type(error).__name__}: {error}). Check any function or model that you passed, or report this."
        ) from error
