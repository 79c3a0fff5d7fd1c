"""The baseline as JSON. baseline.schema.json describes it."""

import hashlib
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import attrs
import numpy as np

from simframe.plugin import InputError, check_stored
from simframe_monitor.cycles import Cycle
from simframe_monitor.gauges.base import Gauge
from simframe_monitor.gauges.categories import Categories
from simframe_monitor.gauges.loss import Loss
from simframe_monitor.gauges.numbers import Numbers
from simframe_monitor.gauges.pairs import Pair
from simframe_monitor.gauges.presence import Blanks, Rows
from simframe_monitor.judge import compact
from simframe_monitor.plan import Plan
from simframe_monitor.record import Record
from simframe_monitor.verdicts import known_fields

FORMAT = "simframe-baseline"
VERSION = 1
_GAUGES: dict[str, type[Gauge]] = {own.tag: own for own in (Rows, Blanks, Numbers, Categories, Pair, Loss)}
_SCHEMA = Path(__file__).with_name("baseline.schema.json")
_CHECKED = ("plan", "cycle", "windows", "gauges")
_REMEDY = "Restore it from a copy, or make it again with simframe baseline."


def to_document(record: Record) -> dict[str, Any]:
    starts = [None] * len(record.names) if record.starts is None else record.starts.tolist()
    rows = zip(record.names, starts, record.sizes.tolist(), np.hstack(record.counts), strict=True)
    content = {
        "plan": attrs.asdict(record.plan),
        "cycle": attrs.asdict(record.cycle),
        "gauges": [{"type": gauge.tag, **attrs.asdict(gauge)} for gauge in record.gauges],  # type: ignore[arg-type]
        "windows": [
            {"name": name, "start": start, "n_rows": size, "counts": compact(counts)}
            for name, start, size, counts in rows
        ],
    }
    return {
        "format": FORMAT,
        "format_version": VERSION,
        "baseline_checksum": checksum(content),
        "seed": record.seed,
        "left_out": list(record.left_out),
        "calendar_columns": list(record.calendar_columns),
        **json.loads(json.dumps(content, allow_nan=False)),
    }


def checksum(document: Mapping[str, Any]) -> str:
    """A digest of what verdicts depend on. It survives a new layout, order of keys or spelling of numbers."""
    content = json.loads(json.dumps([document[key] for key in _CHECKED]), parse_int=float)
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:16]


def from_document(document: Any) -> Record:
    _check(document)
    windows = document["windows"]
    gauges = [_GAUGES[own["type"]](**known_fields(_GAUGES[own["type"]], own)) for own in document["gauges"]]
    starts = [window["start"] for window in windows]
    record = Record(
        plan=Plan(**known_fields(Plan, document["plan"])),
        names=[window["name"] for window in windows],
        sizes=np.array([window["n_rows"] for window in windows], np.intp),
        starts=None if None in starts else np.array(starts, float),
        cycle=Cycle(**known_fields(Cycle, document["cycle"])),
        gauges=gauges,
        counts=(),
        seed=document["seed"],
        left_out=document["left_out"],
        calendar_columns=document["calendar_columns"],
    )
    if {len(window["counts"]) for window in windows} != {sum(gauge.width for gauge in gauges)}:
        raise InputError(f"The baseline is damaged: its counts do not fit its gauges. {_REMEDY}")
    return attrs.evolve(record, counts=record.split(np.array([window["counts"] for window in windows], float)))


def _check(document: Any) -> None:
    try:
        check_stored(document, _SCHEMA, "a whole baseline")
    except InputError as error:
        is_newer = isinstance(document.get("format_version"), int) and document["format_version"] > VERSION
        raise InputError(f"{error} {'This goes for simframe-monitor too.' if is_newer else _REMEDY}") from None
    if checksum(document) != document["baseline_checksum"]:
        raise InputError(f"The baseline is damaged or was edited: its content does not match its checksum. {_REMEDY}")
