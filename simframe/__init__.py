"""Do these datasets come from the same distribution, how far apart are they, and where?"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from simframe._errors import ComputationError, InputError, PluginError, SimframeError, SimframeWarning
from simframe._version import __version__

if TYPE_CHECKING:
    from simframe._core.result import Result
    from simframe._tasks.compare import compare, compare_many
    from simframe._tasks.find import find
    from simframe._tasks.power import power
    from simframe._tasks.register import register
    from simframe._tasks.study import run
    from simframe._tasks.study.stored import load
    from simframe_each import compare_each
    from simframe_explain import explain

__all__ = [
    "ComputationError",
    "InputError",
    "PluginError",
    "Result",
    "SimframeError",
    "SimframeWarning",
    "__version__",
    "compare",
    "compare_each",
    "compare_many",
    "explain",
    "find",
    "load",
    "power",
    "register",
    "run",
]

# Loaded at first use, so that importing simframe does not import NumPy.
_HOMES = {
    "Result": "_core.result",
    "compare": "_tasks.compare",
    "compare_many": "_tasks.compare",
    "find": "_tasks.find",
    "load": "_tasks.study.stored",
    "power": "_tasks.power",
    "register": "_tasks.register",
    "run": "_tasks.study",
}


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        globals()[name] = getattr(import_module(f"simframe.{_HOMES[name]}"), name)
        return globals()[name]
    function = None if name.startswith("_") else import_module("simframe._core.tasks").function_of_task(name)
    if function is None:
        raise AttributeError(f"module 'simframe' has no attribute {name!r}")
    return function


def __dir__() -> list[str]:
    return sorted({*__all__, *import_module("simframe._core.tasks").function_names()})
