"""Making a baseline, storing it, and watching with it."""

import json
import numbers
import os
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import attrs
import numpy as np

import simframe
from simframe.plugin import Destination, InputError, Job, printable, suggestion, warn_all
from simframe_monitor.cycles import find_cycle
from simframe_monitor.history import add_to_history
from simframe_monitor.judge import Judge
from simframe_monitor.learning import learn
from simframe_monitor.log import Log
from simframe_monitor.reading import read_baseline, read_batch
from simframe_monitor.record import Record
from simframe_monitor.stored import from_document, to_document
from simframe_monitor.summary import DEFAULT_ALARM_RATE, caveats, describe
from simframe_monitor.verdicts import Window
from simframe_monitor.watched import Watched
from simframe_monitor.wording import counted, some_of

_FEWEST_WINDOWS = 3
_MOST_SUSPECTS_SHOWN = 10
_FILE_KEYWORDS = ("read", "metadata", "transpose", "encoder", "max_rows", "workers", "memory_limit", "progress")


@attrs.frozen(eq=False, repr=False, slots=False)
class Baseline:
    """What ordinary windows look like. `simframe.baseline` makes one, and `simframe.load` reads one back."""

    _record: Record
    _checksum: str | None = None

    @property
    def windows(self) -> tuple[str, ...]:
        """The names of the windows that it was learnt from."""
        return tuple(self._record.names)

    @property
    def seed(self) -> int:
        return self._record.seed

    @cached_property
    def suspects(self) -> tuple[Window, ...]:
        """Its own windows that look faulty, with their findings. Give them to `simframe.baseline` as `leave_out`."""
        if self._record.plan.cut == "whole":
            return ()
        return tuple(Judge(self._record, DEFAULT_ALARM_RATE).suspects())

    @property
    def warnings(self) -> tuple[str, ...]:
        """What it cannot promise at the default alarm rate, and which of its windows look faulty."""
        said = caveats(self._record, DEFAULT_ALARM_RATE)
        if self.suspects:
            said.append(
                f"These windows of the baseline look faulty: {some_of([one.name for one in self.suspects], 8)}. "
                "If they are, name them in leave_out= (--leave-out), and smaller faults will be found."
            )
        return tuple(said)

    def watch(
        self,
        *batch: Any,
        alarm_rate: float = DEFAULT_ALARM_RATE,
        history: str | os.PathLike[str] | None = None,
        exclude: str | Iterable[str] = (),
        **keywords: Any,
    ) -> Watched:
        """Cut new rows as the baseline was cut, and judge each window.

        Args:
            batch: Tables, as for `compare`.
            alarm_rate: The share of ordinary windows that may alarm.
            history: A file to which each window is added once. The report then shows all the windows in it.
            exclude: Columns not to judge, such as one that was added or dropped on purpose.
            keywords: `read`, `workers` and the other keywords of `compare` that say how files are opened.
        """
        if isinstance(alarm_rate, bool) or not isinstance(alarm_rate, numbers.Real) or not 0 < float(alarm_rate) < 1:
            raise InputError(f"alarm_rate (--alarm-rate) is a share above 0 and below 1, not {alarm_rate!r}.")
        record = self._record
        job = Job.of("watch", {**record.plan.keywords, "rng": record.seed, **keywords})
        for name in keywords.keys() - _FILE_KEYWORDS:
            raise InputError(f"watch takes no {name}: the baseline settles how a batch is typed and cut.")
        with job.running():
            log, warnings = read_batch(job, batch, record.plan, _names(exclude))
            windows = Judge(record, float(alarm_rate)).windows(log)
        warnings += caveats(record, alarm_rate)
        shown = windows
        if history is not None:
            shown, of_history = add_to_history(Path(history).expanduser(), self._name, windows)
            warnings += of_history
        warn_all(warnings)
        return Watched(tuple(windows), tuple(warnings), record, tuple(shown))

    def to_dict(self) -> dict[str, Any]:
        """Plain JSON, as `save` writes it."""
        return to_document(self._record)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the baseline as JSON, whole or not at all."""
        Destination(Path(path).expanduser(), "json").write(self.to_json())

    def to_json(self) -> str:
        """The text that `save` writes, with a line for each gauge and each window."""
        parts = []
        for key, value in self.to_dict().items():
            text = "[\n" + ",\n".join(map(_packed, value)) + "\n]" if key in ("gauges", "windows") else _packed(value)
            parts.append(f'"{key}": {text}')
        return "{\n" + ",\n".join(parts) + "\n}"

    @cached_property
    def _name(self) -> str:
        return self._checksum or str(self.to_dict()["baseline_checksum"])

    def __str__(self) -> str:
        lines = describe(self._record)
        if self.suspects:
            lines.append(f"These windows look faulty ({len(self.suspects)}):")
            lines += [f"  {one.name}: {one.findings[0]}" for one in self.suspects[:_MOST_SUSPECTS_SHOWN]]
        lines += caveats(self._record, DEFAULT_ALARM_RATE)
        return "\n".join(map(printable, lines))

    def __repr__(self) -> str:
        return f"<Baseline of {counted(self._record.n_windows, 'window')}>"


def baseline(
    *history: Any,
    every: str | int | None = None,
    prediction: str | None = None,
    leave_out: Iterable[Any] | str = (),
    **keywords: Any,
) -> Baseline:
    """Learn how the ordinary windows of a log vary.

    Args:
        history: One or more tables of past rows, as for `compare`.
        every: Cuts the dates in `by` into windows, as for `compare_each`. Without it, each value of `by` is a window,
            or each table if there are several.
        prediction: The column of a model's predictions. With `target`, the model's loss is watched too.
        leave_out: Windows that were not ordinary, by name, or another baseline's `suspects`.
        keywords: `by`, `target`, `rng`, and those of `compare` that read the data or set resources.
    """
    job = Job.of("baseline", keywords)
    rng = np.random.default_rng(job.seed)
    with job.running():
        whole, plan, warnings = read_baseline(job, history, every, prediction, rng)
        left_out = _windows_to_leave_out(whole, leave_out)
        log = whole.without(left_out) if left_out else whole
        if np.count_nonzero(log.sizes) < _FEWEST_WINDOWS:
            raise InputError(
                f"A baseline needs at least {_FEWEST_WINDOWS} windows with rows, and has "
                f"{np.count_nonzero(log.sizes)}. Give a longer history or shorter windows. To use the table "
                "undivided, leave out by and every."
            )
        learnt = learn(log, plan, rng)
    record = Record(
        plan=plan,
        names=log.names,
        sizes=log.sizes,
        starts=log.starts,
        cycle=find_cycle(log.starts),
        gauges=learnt.gauges,
        counts=learnt.counts,
        seed=job.seed,
        left_out=left_out,
        calendar_columns=learnt.calendar_columns,
    )
    made = Baseline(record)
    warn_all([*warnings, *made.warnings])
    return made


def watch(baseline: Baseline | str | os.PathLike[str], *batch: Any, **keywords: Any) -> Watched:
    """Judge new rows against a baseline, or the file of one. The keywords are those of `Baseline.watch`."""
    loaded = simframe.load(os.fspath(baseline)) if isinstance(baseline, str | os.PathLike) else baseline
    if not isinstance(loaded, Baseline):
        raise InputError("watch takes a baseline first, and then the new rows. Make one with simframe baseline.")
    return loaded.watch(*batch, **keywords)


def load(document: Mapping[str, Any]) -> Baseline:
    """Read a baseline from its JSON."""
    return Baseline(from_document(document), document["baseline_checksum"])


def _windows_to_leave_out(log: Log, given: Any) -> list[str]:
    names = _names(given)
    for name in names:
        if name not in log.names:
            raise InputError(f"There is no window {name!r} to leave out. {suggestion(name, log.names)}")
    return names


def _names(given: Any) -> list[str]:
    """One name or several. A window stands for its name, and so does a date."""
    several: Sequence[Any] = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    names = [one.name if isinstance(one, Window) else str(one) for one in several if one is not None]
    return list(dict.fromkeys(name.removesuffix(" 00:00:00") for name in names))


def _packed(value: Any) -> str:
    return json.dumps(value, separators=(",", ":"))
