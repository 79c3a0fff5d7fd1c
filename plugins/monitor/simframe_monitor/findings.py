"""From a window's deviations to findings in words."""

from collections.abc import Callable
from functools import cached_property

import attrs
import numpy as np

from simframe.plugin import Floats
from simframe_monitor.calibration import Calibration
from simframe_monitor.gauges.base import Gauge, Quantity
from simframe_monitor.gauges.loss import GIVEN_THE_PREDICTION, Loss
from simframe_monitor.gauges.pairs import Pair
from simframe_monitor.verdicts import Finding

_TELLING_KINDS = ("below", "above", "new level", "stuck", "rounded")
"""These name a fault, where other quantities only show its effect. The earlier ones are preferred."""
_NEARLY_AS_STRONG = 0.6
_FIRST_SIGHTINGS = ("blank", "new level")
_CLEAR_DEVIATION = 2.0
_MOVED = 1.5
"""A strangeness that few ordinary windows reach in a given gauge."""
_WEIGHT_OF_OWN_VALUES = 0.1
_CAUSES = {
    "inputs": "The inputs moved, and the label given the prediction is as usual",
    "label rate": "The label's rate moved",
    "label given prediction": "The label given the prediction has changed",
}


@attrs.frozen(eq=False, kw_only=True, slots=False)
class Evidence:
    """One window's quantities, beside their bands."""

    calibration: Calibration
    values: Floats
    deviations: Floats
    strangeness: Floats
    phase: int
    limit: float
    example: Callable[[Gauge, Quantity], str | None] = lambda gauge, quantity: None

    def findings(self) -> list[Finding]:
        """One for each gauge that is past the limit, strongest first, and then those that raise no alarm."""
        gauges = self.calibration.gauges
        past = np.flatnonzero(self._by_gauge > self.limit).tolist()
        found = [self._of_gauge(number) for number in past if not isinstance(gauges[number], Pair | Loss)]
        for number in sorted(past, key=lambda number: -self._by_gauge[number]):
            if isinstance(gauges[number], Pair):
                found = self._with_pair(found, number)
        found += self._of_model(found)
        found += self._first_sightings(found)
        return sorted(found, key=lambda finding: (not finding.alarm, -(finding.strength or 0)))

    @cached_property
    def _by_gauge(self) -> Floats:
        return np.nan_to_num(self.calibration.largest(self.strangeness[None])[0])

    def _places(self, gauge_number: int) -> list[int]:
        return np.flatnonzero(self.calibration.gauge_of == gauge_number).tolist()

    def _of_gauge(self, number: int) -> Finding:
        strongest = self._by_gauge[number]
        enough = max(self.limit, _NEARLY_AS_STRONG * strongest)
        places = [place for place in self._places(number) if self.strangeness[place] >= enough]
        telling = [place for kind in _TELLING_KINDS for place in places if self._quantity(place).kind == kind]
        place = telling[0] if telling else max(places, key=lambda place: self.strangeness[place])
        return self._describe(place, strongest)

    def _quantity(self, place: int) -> Quantity:
        return self.calibration.quantities[place]

    def _describe(self, place: int, strangeness: float) -> Finding:
        quantity = self._quantity(place)
        gauge = self.calibration.gauges[self.calibration.gauge_of[place]]
        value = float(quantity.in_own_units(self.values[place]))
        usual = quantity.in_own_units(self.calibration.usual(place, np.array([self.phase]))[0]).tolist()
        shown = quantity.show(value)
        is_share = quantity.scale == "share"
        text = f"{quantity.title} in {shown} of {quantity.unit}" if is_share else f"{quantity.title} is {shown}"
        text += f"; usually {' to '.join(dict.fromkeys(map(quantity.show, usual)))}"
        if quantity.kind == "rows":
            text = f"there are too {'few' if self.deviations[place] < 0 else 'many'} rows: {text}"
        example = self.example(gauge, quantity)
        return Finding(
            text=f"{text}. {example}" if example else text,
            kind=quantity.kind,
            column=next(iter(gauge.columns), None),
            columns=gauge.columns,
            alarm=bool(strangeness > self.limit),
            strength=float(strangeness / max(self.limit, 1e-9)),
            value=value,
            usual=usual,
            quantity=place,
        )

    def _with_pair(self, found: list[Finding], number: int) -> list[Finding]:
        """Lay a broken pair at the door of one of its columns. If that has a finding already, it gains the strength."""
        pair = self._of_gauge(number)
        culprit = max(pair.columns, key=lambda column: self._blame(column, self._breakage[number]))
        for position, other in enumerate(found):
            if other.column == culprit:
                stronger = attrs.evolve(other, strength=max(other.strength or 0, pair.strength or 0))
                return [*found[:position], stronger, *found[position + 1 :]]
        partner = next(column for column in pair.columns if column != culprit)
        text = pair.text.replace(" and ".join(pair.columns), f"{culprit} and {partner}", 1)
        return [*found, attrs.evolve(pair, text=text, column=culprit, columns=(culprit, partner))]

    @cached_property
    def _breakage(self) -> dict[int, float]:
        """For each pair, how far it has gone from its usual link (0) to none (1)."""
        breakage = {}
        for place, number in enumerate(self.calibration.gauge_of.tolist()):
            gauge = self.calibration.gauges[number]
            if isinstance(gauge, Pair) and not np.isnan(self.strangeness[place]):
                usual = np.sin(self.calibration.bands.centres[self.phase, place]) ** 2
                gone = (np.sin(self.values[place]) ** 2 - usual) / max(gauge.unrelated - usual, 1e-3)
                breakage[number] = float(np.clip(gone, 0, 1))
        return breakage

    def _blame(self, column: str, breakage: float) -> float:
        """A column at fault breaks all its pairs and may have moved itself, while its partner keeps its other links."""
        blame = 0.0
        for number in self.calibration.gauges_of_column[column]:
            if number in self._breakage:
                blame += min(self._breakage[number] / max(breakage, 1e-3), 1) - 0.5
            elif not isinstance(self.calibration.gauges[number], Loss):
                blame += _WEIGHT_OF_OWN_VALUES * self._by_gauge[number]
        return blame

    def _of_model(self, found: list[Finding]) -> list[Finding]:
        """Say that the model does worse, and why; or, if other things moved, that it does not."""
        number = len(self.calibration.gauges) - 1
        gauge = self.calibration.gauges[number]
        if not isinstance(gauge, Loss):
            return []
        places = {self._quantity(place).kind: place for place in self._places(number)}
        if np.isnan(self.strangeness[places["excess"]]):
            return []
        strangeness = self._by_gauge[number]
        if strangeness > self.limit:
            # Of the measures that show the harm, the familiar ones are easier to read than the excess.
            clear = [
                place for place in self._places(number) if self.strangeness[place] > _NEARLY_AS_STRONG * strangeness
            ]
            finding = self._describe(min(clear, key=lambda place: place == places["excess"]), strangeness)
            cause = self._cause(gauge, self._places(number))
            return [attrs.evolve(finding, text=f"{finding.text}. {_CAUSES[cause]}", kind="loss", cause=cause)]
        moved = {finding.column for finding in found} - {None}
        if not moved or np.isnan(self.strangeness[places["loss"]]):
            return []
        finding = self._describe(places["loss"], strangeness)
        cause = "label rate" if moved == {gauge.target} else "inputs"
        opening = "the inputs moved" if cause == "inputs" else "the label's rate moved"
        text = f"{opening}, with no clear harm: {finding.text}"
        return [attrs.evolve(finding, text=text, kind="no harm", cause=cause, strength=None)]

    def _cause(self, gauge: Loss, places: list[int]) -> str:
        gauges = self.calibration.gauges
        moved = {gauges[number].columns for number in np.flatnonzero(self._by_gauge > min(_MOVED, self.limit)).tolist()}
        label_moved = (gauge.target,) in moved
        inputs_moved = bool(moved - {(), (gauge.target,), gauge.columns})
        worse = self.deviations * self.calibration.sides > _CLEAR_DEVIATION
        kinds = [self._quantity(place).kind for place in places if worse[place]]
        # A new rate of labels leaves the ranking as good as it was, and adds mistakes at one end alone.
        ranks_worse = "auc" in kinds or kinds.count("sure") == 2
        if inputs_moved and not set(kinds) & set(GIVEN_THE_PREDICTION):
            return "inputs"
        return "label rate" if label_moved and not ranks_worse else "label given prediction"

    def _first_sightings(self, found: list[Finding]) -> list[Finding]:
        """Blanks and new levels in columns that never had any, even if they are too few for an alarm."""
        told = {finding.quantity for finding in found}
        is_first = (self.values > 0) & ~(self.calibration.profiles.values > 0).any(axis=0)
        return [
            self._describe(place, self.strangeness[place])
            for place in np.flatnonzero(is_first & ~np.isnan(self.strangeness)).tolist()
            if self._quantity(place).kind in _FIRST_SIGHTINGS and place not in told
        ]
