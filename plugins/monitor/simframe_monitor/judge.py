"""The verdict on each window, from the baseline and that window alone."""

import hashlib
from collections.abc import Sequence
from functools import cached_property, partial

import attrs
import numpy as np

from simframe.plugin import Floats
from simframe_monitor.broken import broken_findings
from simframe_monitor.calibration import Scored
from simframe_monitor.findings import Evidence
from simframe_monitor.gauges.base import Gauge, Quantity
from simframe_monitor.gauges.loss import GIVEN_THE_PREDICTION
from simframe_monitor.learning import count_all
from simframe_monitor.log import Log
from simframe_monitor.record import Record
from simframe_monitor.verdicts import Finding, Window
from simframe_monitor.wording import counted
from simframe_tables import given_column

_MOST_LABELS_IN = 0.8
"""Of their usual share. With fewer, those that came first may be unlike the rest."""
_OFTEN_EMPTY = 0.1
_FEW_ROWS = 0.1
"""Of the baseline's typical window, where the number of rows is not watched."""
_FEWEST_ROWS = 30

_BEYOND_DOUBT = 2
"""A window is named as faulty only this far out, as ordinary days of heavy-tailed columns come near the limit."""


@attrs.frozen(eq=False, slots=False)
class Judge:
    record: Record
    alarm_rate: float

    def windows(self, log: Log) -> list[Window]:
        counts = count_all(self.record.gauges, log)
        phases = self.record.cycle.phases(log.starts, len(log.names))
        scored = self.record.calibration.score(counts, phases)
        broken = broken_findings(log, self.record.plan)
        return [
            self._window(log, number, [own[number] for own in counts], scored, broken[number])
            for number in range(len(log.names))
        ]

    def suspects(self) -> list[Window]:
        """The baseline's own windows that look faulty beside the others."""
        record, calibration = self.record, self.record.calibration
        places = np.cumsum(record.sizes > 0) - 1
        suspects = []
        for number, name in enumerate(record.names):
            if record.sizes[number]:
                strangeness = calibration.own.strangeness[places[number]]
                limit = _BEYOND_DOUBT * calibration.faulty_above
                is_faulty = np.fmax.reduce(strangeness, initial=0) > limit
                found = self._evidence(calibration.own, places[number], limit).findings() if is_faulty else []
                pvalue = float(np.mean(calibration.own_largest >= calibration.own_largest[places[number]]))
            else:
                found, pvalue = self._of_empty(record.phases[number])
            if any(finding.alarm for finding in found):
                start = None if record.starts is None else float(record.starts[number])
                counts = [own[number] for own in record.counts]
                suspects.append(self._verdict(name, int(record.sizes[number]), start, counts, found, pvalue, 0))
        return suspects

    def _window(self, log: Log, number: int, counts: list[Floats], scored: Scored, broken: list[Finding]) -> Window:
        n_rows = int(log.sizes[number])
        start = None if log.starts is None or np.isnan(log.starts[number]) else float(log.starts[number])
        verdict = partial(self._verdict, log.names[number], n_rows, start, counts)
        if not n_rows:
            return verdict(*self._of_empty(scored.phases[number] if start is not None else None), 0)
        if self._labels_are_coming(counts, n_rows):
            scored.strangeness[number, self._needs_all_labels] = np.nan
        pvalue, limit = self.record.calibration.rank(scored.strangeness[number], self.alarm_rate)

        def example(gauge: Gauge, quantity: Quantity) -> str | None:
            return gauge.example(log, number, quantity)

        unusual = attrs.evolve(self._evidence(scored, number, limit), example=example).findings()
        broken = broken + self._too_few_rows(n_rows)
        if any(finding.alarm for finding in broken):
            pvalue = self.record.least_pvalue
        findings = sorted(broken + unusual, key=lambda finding: not finding.alarm)
        return verdict(findings, pvalue, limit)

    def _evidence(self, scored: Scored, number: int, limit: float) -> Evidence:
        return Evidence(
            calibration=self.record.calibration,
            values=scored.profiles.values[number],
            deviations=scored.deviations[number],
            strangeness=scored.strangeness[number],
            phase=scored.phases[number],
            limit=limit,
        )

    def _verdict(
        self,
        name: str,
        n_rows: int,
        start: float | None,
        counts: Sequence[Floats],
        findings: Sequence[Finding],
        pvalue: float,
        limit: float,
    ) -> Window:
        n_labels, loss = self.record.loss.summary(counts[-1]) if self.record.loss else (0, {})
        gauges, target = self.record.gauges, self.record.plan.target
        of_inputs = [own for own, gauge in zip(counts, gauges, strict=True) if target not in gauge.columns]
        return Window(
            name=name,
            n_rows=n_rows,
            alarm=any(finding.alarm for finding in findings),
            pvalue=pvalue,
            findings=list(map(self._by_given_columns, findings)),
            alarm_rate=self.alarm_rate,
            loss=loss,
            n_labels=n_labels,
            start=start,
            limit=limit,
            counts=compact(np.concatenate(counts)),
            digest=hashlib.sha256(b"".join(own.tobytes() for own in of_inputs)).hexdigest()[:12],
        )

    def _by_given_columns(self, finding: Finding) -> Finding:
        """Name the user's column of text or pictures, where the finding is about numbers that were made of it."""
        encoded = [column["name"] for column in self.record.plan.schema["columns"] if column["encoding"]]
        columns = dict.fromkeys(given_column(column, encoded) for column in finding.columns)
        return attrs.evolve(finding, column=finding.column and given_column(finding.column, encoded), columns=columns)

    def _of_empty(self, phase: int | None) -> tuple[list[Finding], float]:
        """The findings and the p-value of an empty window. It is ordinary if such windows often are, like Sundays."""
        record = self.record
        sizes = record.sizes if phase is None else record.sizes[record.phases == phase]
        n_empty = int(np.count_nonzero(sizes == 0))
        if phase is not None and n_empty > max(1, _OFTEN_EMPTY * len(sizes)):
            text = f"there are no rows, as in {n_empty} of {len(sizes)} such windows of the baseline"
            return [Finding(text=text, kind="empty", alarm=False, value=0)], (1 + n_empty) / (1 + len(sizes))
        return [Finding(text="there are no rows", kind="empty", value=0)], record.least_pvalue

    def _too_few_rows(self, n_rows: int) -> list[Finding]:
        """The last run of a batch is short by construction, so it is noted and raises no alarm."""
        plan, typical = self.record.plan, float(np.median(self.record.sizes))
        if plan.sizes_vary or n_rows >= max(_FEW_ROWS * typical, min(_FEWEST_ROWS, typical / 2)):
            return []
        text = f"there are too few rows to judge well: {counted(n_rows, 'row')}, where {typical:,.0f} are usual"
        return [Finding(text=text, kind="rows", alarm=plan.cut == "whole", value=n_rows)]

    def _labels_are_coming(self, counts: Sequence[Floats], n_rows: int) -> bool:
        loss = self.record.loss
        return loss is not None and loss.summary(counts[-1])[0] < _MOST_LABELS_IN * self._usual_labels * n_rows

    @cached_property
    def _usual_labels(self) -> float:
        """The share of a window's rows that have a label, once they are in."""
        n_labels = self.record.counts[-1][:, 0]
        return float(np.median(n_labels[n_labels > 0] / self.record.sizes[n_labels > 0]))

    @cached_property
    def _needs_all_labels(self) -> list[int]:
        """The quantities of the target, but for those that allow for which rows have their labels."""
        calibration = self.record.calibration
        places = np.isin(calibration.gauge_of, calibration.gauges_of_column[str(self.record.plan.target)])
        kinds = [quantity.kind for quantity in calibration.quantities]
        return [place for place in np.flatnonzero(places).tolist() if kinds[place] not in GIVEN_THE_PREDICTION]


def compact(counts: Floats) -> list[float]:
    """Whole numbers become integers, which take less room in JSON."""
    return [int(count) if count.is_integer() else count for count in counts.tolist()]
