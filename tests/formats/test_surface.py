"""What programs and plugins can rely on. To record an addition: python tests/formats/test_surface.py"""

import inspect
from pathlib import Path

import attrs

import simframe
import simframe.plugin
import simframe.testing
from simframe._catalog.criteria import CRITERIA
from simframe._catalog.discovery import catalog
from simframe._cli import command
from simframe._core import hookspecs
from simframe._core.explanation import Finding
from simframe._core.reading import FileOptions
from simframe._engine.moments import QuadraticForm, Standardised
from simframe._tasks.find.matches import Match, Matches
from simframe._tasks.power import Power
from simframe._tasks.study.stored import Failure, Study

RECORD = Path(__file__).with_name("surface.txt")
RETURNED = (Failure, Finding, Match, Matches, Power, QuadraticForm, Standardised, Study)
MADE_BY_THE_KERNEL = {
    "Explanation",
    "Pool",
    "Problem",
    "Result",
    "Trial",
    "Extension",
    "Job",
    "Reading",
    "Request",
    *(kind.__name__ for kind in RETURNED),
}
OFFERED = {"Request": ("id", "manifest", "resamples", "rows_of", "tolerance", "with_resamples")}
"""Classes of which specs/ names only some members."""


def parameters(name, function):
    yield f"{name}()"
    for position, parameter in enumerate(inspect.signature(function).parameters.values()):
        if parameter.name != "self":
            place = position if parameter.kind is parameter.POSITIONAL_OR_KEYWORD else parameter.kind.name.lower()
            plain = isinstance(parameter.default, str | int | float | None)
            default = (
                "required" if parameter.default is parameter.empty else repr(parameter.default) if plain else "..."
            )
            yield f"{name}({parameter.name}) {place} {default}"


def members(name, thing):
    yield name
    if inspect.isfunction(thing):
        yield from parameters(name, thing)
    if inspect.isclass(thing) and thing.__module__.startswith("simframe") and not issubclass(thing, Exception):
        if thing.__name__ not in MADE_BY_THE_KERNEL:
            yield from parameters(name, thing)
        fields = [field.name for field in attrs.fields(thing)] if attrs.has(thing) else []
        inherited = [
            member for base in thing.__bases__ if base.__module__.startswith("simframe") for member in vars(base)
        ]
        for member in OFFERED.get(thing.__name__, {*vars(thing), *fields, *inherited}):
            if not member.startswith("_"):
                yield from members(f"{name}.{member}", getattr(thing, member, None))


def surface():
    for module in (simframe, simframe.plugin, simframe.testing):
        for name in module.__all__:
            yield from members(f"{module.__name__}.{name}", getattr(module, name))
    for name in sorted(set(dir(simframe)) - set(simframe.__all__)):  # the functions of further tasks
        yield from members(f"simframe.{name}", getattr(simframe, name))
    yield from (f"role {name}" for name in catalog().roles)
    for kind in RETURNED:
        yield from members(f"returned {kind.__name__}", kind)
    for name in (name for name in vars(hookspecs) if name.startswith("simframe_")):
        yield from (f"hook {name}({argument})" for argument in inspect.signature(getattr(hookspecs, name)).parameters)
    for name in command.list_commands(None):
        subcommand = command.get_command(None, name)
        yield f"command {name}"
        yield from (
            f"command {name} {flag}" for option in subcommand.params for flag in option.opts + option.secondary_opts
        )
    yield from (f"criterion {name}" for name in CRITERIA)
    yield from (f"read {name}" for name in attrs.fields_dict(FileOptions))
    for entry in (entry for plugin in catalog().plugins for entry in plugin.entries()):
        yield from (f"{entry.kind} {entry.id} name {name}" for name in entry.names)
        yield from (f"{entry.kind} {entry.id} option {name} {o.get('default')}" for name, o in entry.options.items())
        yield from (f"method {entry.id} null {null}" for null in getattr(entry, "nulls", ()))


def test_nothing_recorded_is_lost_or_changed():
    assert sorted(set(RECORD.read_text().splitlines()) - set(surface())) == []


def test_nothing_became_public_unrecorded():
    assert sorted(set(surface()) - set(RECORD.read_text().splitlines())) == []


if __name__ == "__main__":
    RECORD.write_text("\n".join(sorted({*RECORD.read_text().splitlines(), *surface()})) + "\n")
