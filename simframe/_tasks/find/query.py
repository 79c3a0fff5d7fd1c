"""Judging each method against a query: whether it is excluded, where it ranks, and why."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import attrs

from simframe._catalog.criteria import CRITERIA, options_meeting
from simframe._catalog.discovery import known_catalog
from simframe._catalog.honouring import can_honour, left_out_by
from simframe._catalog.manifest import Method
from simframe._catalog.roles import ROLES
from simframe._tasks.find.evidence import AT_CHANCE, Evidence, evidence_for, sight_of
from simframe._tasks.find.matches import Match, Matches
from simframe_registry.cost import Cost, predict_cost
from simframe_registry.power import Weights, predict_power, scenario_weights

if TYPE_CHECKING:
    from simframe._tasks.find.profile import Profile

_PREPARATIONS = 200
"""About how many times longer a test takes that is prepared again for each of 999 permutations."""
_OF_A_METRIC = ("positive_definite", "symmetric", "triangle_inequality", "interpretable_units")
_POINTS_AS_A_DISTANCE = {
    **dict.fromkeys([*_OF_A_METRIC, "no_parameters", "mixed", "high_dimensional"], 1),
    "positive_definite": 3,  # without it, a value of 0 says nothing
}


class Standing(NamedTuple):
    """What comes before merit in the order. Lower is better."""

    n_faults: int
    not_customary: bool
    blind: bool
    specialised: bool
    slow: bool


class Judged(NamedTuple):
    standing: Standing
    merit: float
    match: Match
    evidence: Evidence


@attrs.frozen(kw_only=True)
class Query:
    required: Sequence[str]
    goal: str | None
    difference: str | None
    use: str | None
    needs_distance: bool
    max_seconds: float | None
    max_bytes: int
    profile: "Profile | None" = None

    @cached_property
    def weights(self) -> Weights:
        return scenario_weights(self.profile.traits if self.profile else None, self.difference)

    @property
    def _needs_test(self) -> bool:
        return self.goal == "test" or (self.goal is None and bool(self.profile or self.difference))

    def run(self) -> Matches:
        judged = self.judge_all()
        return Matches(
            tuple(one.match for one in judged if not one.standing.n_faults),
            tuple(one.match for one in judged if one.standing.n_faults),
        )

    def judge_all(self) -> list[Judged]:
        """Every known method, the best first and the excluded ones last."""
        judged = map(self._judge, known_catalog().methods())
        return sorted(judged, key=lambda one: (one.standing, -one.merit, -one.match.fulfilled, one.match.method))

    def _judge(self, method: Method) -> Judged:
        evidence = evidence_for(method)
        sight = sight_of(method, evidence)
        slow = self.profile is not None and self.profile.sizes_vary and not method.is_fast_with_units
        cost = self._cost(evidence, slow=slow)
        power = None if self.goal == "distance" else predict_power(evidence.powers, self.weights)
        customary = self.use in method.spec.get("uses", ())
        faults = [*self._unmet(method), *self._misfits(method), *self._overruns(cost)]
        roles = ", ".join(method.limits.get("samples", ()))
        if roles and (self.profile or self.difference) and not (customary or faults):  # any three samples would fit it
            faults.append(f"asks another question, of the samples {roles}")
        claims = {name: method.criteria[name] for name in self.required}
        conditions = {name: claim.condition for name, claim in claims.items() if claim.condition}
        n_fulfilled = sum(claim.status == "fulfilled" for claim in method.criteria.values())

        reasons = [f"customary for {self.use}"] if customary else []
        if roles:
            reasons.append(f"takes the samples as {roles}")
        reasons += [self._merit_in_words(method, power), str(sight)]
        reasons += [f"{name} if {condition}" for name, condition in conditions.items()]
        if self.profile is None:
            reasons.append(f"fulfils {n_fulfilled} of {len(CRITERIA)} criteria")
        else:
            reasons.append(f"about {_duration(cost.seconds)}" if cost else "time not measured")
        if slow:
            reasons.append("slow with these units, as it is prepared for each permutation")
        if evidence.remark:
            reasons.append(evidence.remark)
        if cautioned := method.spec.get("cautions"):
            reasons.append(f"caution: its {' and '.join(cautioned)} null can miss its level")

        match = Match(
            method=method.id,
            installed=method.plugin.installed,
            reason="; ".join(faults or reasons),
            summary=method.summary,
            detects=sight.detects,
            blind_to=sight.blind_to,
            fulfilled=n_fulfilled,
            conditions=conditions,
            options=options_meeting(claims, method.options) or {},
            power=None if faults else power,
            seconds=cost.seconds if cost else None,
            install=None if method.plugin.installed else f"simframe install {method.id}",
        )
        sees_little = bool(sight.blind_to) or not sight.detects or (power is not None and power < AT_CHANCE)
        blind = sees_little and (self.difference is None or self.goal == "distance")
        standing = Standing(len(faults), not customary, blind, self._is_specialised(method), slow)
        return Judged(standing, self._merit(method, power), match, evidence)

    def _is_specialised(self, method: Method) -> bool:
        """Whether it needs data or options of a special kind, of which the query says nothing."""
        made_for = ROLES.keys() & method.spec.get("default_for", ())
        if made_for and made_for.isdisjoint(self.profile.roles if self.profile else ()):
            return True
        if self.profile or self.difference:
            return False
        needs_target = method.criteria["target"].status == "fulfilled" and "target" not in self.required
        limited = "max_columns" in method.limits or "samples" in method.limits
        return needs_target or limited or bool(_required_options(method))

    def _merit(self, method: Method, power: float | None) -> float:
        if self.goal != "distance":
            return -1 if power is None else power
        if "estimate" not in method.spec:
            return 0
        claims = [(method.criteria[name], points) for name, points in _POINTS_AS_A_DISTANCE.items()]
        merit = sum(points / 2 if claim.unchecked else points for claim, points in claims if claim.met)
        is_in_use = bool(method.spec.get("uses")) and method.criteria["positive_definite"].met
        return merit + 2 * is_in_use

    def _merit_in_words(self, method: Method, power: float | None) -> str:
        if self.goal == "distance":
            properties = [name for name in _OF_A_METRIC if method.criteria[name].holds_by_default(method.options)]
            return f"as a distance: {', '.join(properties) or 'no property without condition'}"
        against = f" against {self.difference}" if self.difference else ""
        if power is None:
            return f"no measured power{against}"
        return f"measured power {power:.2f}{against}{' on similar data' if self.profile else ''}"

    def _cost(self, evidence: Evidence, *, slow: bool) -> Cost | None:
        if self.profile is None:
            return None
        size = self.profile.traits["rows"], self.profile.traits["columns"]
        cost = predict_cost(evidence.record.get("cost", {}), *size, few_distinct_rows=self.profile.few_distinct_rows)
        return Cost(cost.seconds * _PREPARATIONS, cost.peak_bytes) if cost and slow else cost

    def _unmet(self, method: Method) -> Iterator[str]:
        claims = {name: method.criteria[name] for name in self.required}
        yield from (f"{name} is {claim.status}" for name, claim in claims.items() if not claim.met)
        if options_meeting(claims, method.options) is None:
            conditions = [f"{name} if {claim.condition}" for name, claim in claims.items() if claim.options]
            yield f"its conditions exclude each other: {', but '.join(conditions)}"
        if self._needs_test and set(method.nulls) == {"none"}:
            yield "makes no test"

    def _misfits(self, method: Method) -> Iterator[str]:
        profile = self.profile
        if profile is None:
            return
        shape = profile.with_target if method.uses_target else profile.without_target
        if obstacle := method.obstacle(shape):
            yield obstacle
            return
        if shape.n_columns > sum(shape.sizes) - len(shape.sizes) and not method.criteria["high_dimensional"].met:
            yield f"needs more rows than columns, got {sum(shape.sizes)} rows of {shape.n_columns}"
        if self.needs_distance and "distance" not in method.spec:
            yield "takes no distance"
        if profile.roles and not can_honour(method, profile.roles, with_test=self._needs_test):
            yield f"cannot honour {' with '.join(left_out_by(method, profile.roles))}"
        yield from (f"needs the option {name!r}" for name in _required_options(method))

    def _overruns(self, cost: Cost | None) -> Iterator[str]:
        if self.max_seconds is not None and cost is None:
            yield f"its time is not measured, so it may take more than {self.max_seconds:g} s; see simframe measure"
        if self.max_seconds is not None and cost and cost.seconds > self.max_seconds:
            yield f"would take about {_duration(cost.seconds)}, more than {self.max_seconds:g} s"
        if cost and cost.peak_bytes > self.max_bytes:
            yield f"would need about {cost.peak_bytes / 1e9:.2g} GB, more than {self.max_bytes / 1e9:.2g} GB"


def _required_options(method: Method) -> list[str]:
    return [name for name, option in method.options.items() if option.get("required")]


def _duration(seconds: float) -> str:
    for unit, size in (("days", 86_400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * size:
            return f"{seconds / size:,.0f} {unit}"
    return f"{seconds:.0f} s" if seconds >= 2 else f"{seconds:.1g} s"
