"""Checks of readers, encoders and tasks. A reader or an encoder is tried on the `example` that it declares."""

import inspect
import json
import tempfile
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import attrs
import click
import numpy as np

from simframe._catalog.honouring import DEFAULT_METHOD
from simframe._catalog.manifest import Entry
from simframe._catalog.options import resolve_options
from simframe._catalog.roles import ROLES
from simframe._core.dispatch import declared, load
from simframe._core.job import plan_call
from simframe._core.pool import Pool
from simframe._errors import InputError, SimframeWarning
from simframe._tasks.compare import compare
from simframe_authoring.conformance.subject import FEW_RESAMPLES, NotApplicable, expect

_FEW_ROWS = 4


def _example(entry: Entry, folder: Path) -> Any:
    if "example" not in entry.spec:
        raise NotApplicable("no example is declared")
    return declared(entry, "example")(folder)


def _read(source: Any, **keywords: Any) -> Pool:
    return plan_call([DEFAULT_METHOD], {"rng": 0, "nan_policy": "keep", **keywords}).read([source, source])


def _equal(first: Any, second: Any) -> bool:
    return np.array_equal(first, second, equal_nan=True)


def claims(entry: Entry, folder: Path) -> None:
    keys = ("suffixes", "signatures", "prefixes", "classes")
    expect(any(map(entry.spec.get, keys)), f"It would never be asked. Declare one of {', '.join(keys)}.")


def reads(entry: Entry, folder: Path) -> None:
    """Two readings of one source give the same rows."""
    pool = _read(_example(entry, folder))
    first, second = np.split(pool.table.values, [pool.sizes[0]])
    expect(_equal(first, second), "Two readings of the example differ. Give the rows in a fixed order.")


def leaves_the_source(entry: Entry, folder: Path) -> None:
    def contents() -> dict[Path, bytes]:
        return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}

    source = _example(entry, folder)
    before = contents()
    _read(source)
    expect(contents() == before, "Reading changed the example's files. Open them for reading only.")


def draws(entry: Entry, folder: Path) -> None:
    """With `max_rows`, one seed gives one draw."""
    source = _example(entry, folder)
    first, again = (_read(source, max_rows=_FEW_ROWS) for _ in range(2))
    expect(first.sizes == (_FEW_ROWS, _FEW_ROWS), f"max_rows={_FEW_ROWS} gave {first.sizes} rows. Give no fewer.")
    expect(_equal(first.table.values, again.table.values), "One seed gave two draws. Draw with wanted.seed.")


def _cells(entry: Entry, folder: Path) -> Any:
    from simframe_tables import Encodable

    values = [None, *sorted(set(_example(entry, folder)))]
    options = resolve_options(entry.id, entry.options, {})
    counts = np.ones(len(values), int)
    return Encodable(name="column", values=values, counts=counts, options=options, warn=lambda message: None)


def _state(entry: Entry, cells: Any) -> Any:
    fit = getattr(load(entry), "fit", None)
    return fit(cells) if fit else None


def encodes(entry: Entry, folder: Path) -> None:
    """A column with an empty cell does not differ from itself."""
    table = {"column": [*_example(entry, folder), None] * 2}
    types = {"column": entry.spec["type"]}
    result = compare(table, table, types=types, encoder=entry.id, nan_policy="keep", n_resamples=FEW_RESAMPLES, rng=0)
    expect((result.pvalue or 0) > 0.5, f"The example differs from itself, with p = {result.pvalue}.")


def stored_state(entry: Entry, folder: Path) -> None:
    """What `fit` learns is plain JSON, and the same each time."""
    cells = _cells(entry, folder)
    state = _state(entry, cells)
    try:
        stored = json.loads(json.dumps(state, allow_nan=False))
    except (TypeError, ValueError) as error:
        raise AssertionError(f"A baseline could not store what fit returns ({error}). Return plain JSON.") from None
    expect(stored == state, "What fit returns changes when it is stored. Use lists, and text for keys.")
    expect(_state(entry, cells) == state, "Two fits of one column differ. Fix the seed.")


def later_rows(entry: Entry, folder: Path) -> None:
    """Given the state, a value's numbers do not depend on the other values."""
    cells = _cells(entry, folder)
    state = _state(entry, cells)
    half = len(cells.values) // 2
    later = attrs.evolve(cells, values=cells.values[half:], counts=cells.counts[half:])
    of_all, of_later = (load(entry).encode(own, state) for own in (cells, later))
    same = of_all.keys() == of_later.keys() and all(
        np.allclose(of_all[part][half:], of_later[part], atol=1e-3, equal_nan=True) for part in of_all
    )
    expect(same, "A value's numbers depend on the other values. Learn from the column in fit, and not in encode.")


def members(entry: Entry, folder: Path) -> None:
    named = [key for key in ("function", "command", "sections", "load") if key in entry.spec]
    expect(named, "It offers nothing. Declare a `function` or a `command`.")
    for key in named:
        expect(callable(declared(entry, key)), f"Its `{key}` cannot be called.")
    expect(("load" in entry.spec) == ("stored_key" in entry.spec), "Declare `load` and `stored_key` together.")


def command(entry: Entry, folder: Path) -> None:
    if "command" not in entry.spec:
        raise NotApplicable("no command is declared")
    own = declared(entry, "command")
    expect(isinstance(own, click.Command), "Its `command` must be made with @click.command.")
    expect(own.help, "Give the command a docstring, which is its help.")
    own.get_help(click.Context(own))


def keywords(entry: Entry, folder: Path) -> None:
    """The function refuses a misspelt keyword, and each role that the manifest does not honour."""
    if "function" not in entry.spec:
        raise NotApplicable("no function is declared")
    function = declared(entry, "function")
    parameters = inspect.signature(function).parameters.values()
    if all(parameter.kind is not parameter.VAR_KEYWORD for parameter in parameters):
        raise NotApplicable("the function lists its keywords, so Python refuses others")
    rows = np.random.default_rng(0).normal(size=(60, 2))
    groups = 1 + np.arange(len(rows)) // 3 % 2
    unhonoured = [] if "honours" not in entry.spec else [role for role in ROLES if role not in entry.honours]
    for keyword in ["misspelt", *unhonoured]:
        try:
            function(rows, **{keyword: groups})
        except (InputError, TypeError):
            continue
        raise AssertionError(f"The keyword {keyword} was taken in silence. Pass the keywords to Job.of.")


def _by_name(*checks: Callable[[Entry, Path], None]) -> dict[str, Callable[[Entry, Path], None]]:
    return {check.__name__: check for check in checks}


EXTENSION_CHECKS = {
    "reader": _by_name(claims, reads, leaves_the_source, draws),
    "encoder": _by_name(encodes, stored_state, later_rows),
    "task": _by_name(members, command, keywords),
}


def run_extension_check(entry: Entry, check: str) -> None:
    """Raise AssertionError with advice if the entry fails, and NotApplicable if there is nothing to check."""
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore", category=SimframeWarning):
        EXTENSION_CHECKS[entry.kind][check](entry, Path(folder))
