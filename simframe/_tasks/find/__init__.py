"""`find`: filter methods by criteria and data, and rank them by evidence."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import attrs

from simframe._catalog.criteria import CRITERIA
from simframe._catalog.discovery import known_catalog
from simframe._catalog.manifest import Method
from simframe._catalog.options import check_value
from simframe._core.reading import reading_keywords
from simframe._engine.runner import default_memory_limit, parse_bytes
from simframe._errors import InputError, suggestion, warn_all
from simframe._tasks.find.evidence import DIFFERENCES, measurements, predict_cost, predict_power
from simframe._tasks.find.matches import Match, Matches

if TYPE_CHECKING:
    from simframe._tasks.find.profile import Profile

USES = ("batch-effects", "synthetic-data", "ecology", "generative-models", "drift")
_PREPARATIONS = 200
"""About how many times longer a test takes that is prepared again for each of 999 permutations."""
_OF_A_DISTANCE = (
    *("positive_definite", "symmetric", "triangle_inequality"),
    *("interpretable_units", "lower_bound", "upper_bound"),
)


def find(
    *samples: Any,
    goal: str | None = None,
    difference: str | None = None,
    use: str | None = None,
    distance: Any = None,
    max_seconds: float | None = None,
    memory_limit: int | str | None = None,
    **keywords: Any,
) -> Matches:
    """List the methods that meet the criteria and suit the data, best first.

    With data or a `difference`, tests are ranked by their measured power; otherwise by the criteria that they
    fulfil. Only the pooled rows and the sizes are looked at, so testing with the chosen method stays valid.

    Args:
        samples: The data, as for `compare`; or none.
        goal: "test", or "distance" to rank by the properties of a metric.
        difference: The kind to be found: "shift", "sparse-shift", "scale", "dependence", "shape",
            "local-structure", "category-shares" or "target-relation".
        use: Put first the methods that are customary for "batch-effects", "synthetic-data", "ecology",
            "generative-models" or "drift".
        distance: Keep the methods that take this distance. With "precomputed", the data is a matrix of distances.
        max_seconds: Leave out methods that are predicted to take longer on this data.
        memory_limit: The same for memory; by default, most of the machine's.
        keywords: Criteria, such as `multiple_samples=True`, and the keywords of `compare` that read the data.
            `target=True` is the criterion, and `target="y"` names a column.
    """
    reading = {name: keywords.pop(name) for name in reading_keywords() if name in keywords}
    if isinstance(reading.get("target"), bool):
        keywords["target"] = reading.pop("target")
    settings = {
        "goal": goal,
        "difference": difference,
        "use": use,
        "distance": distance,
        "max_seconds": max_seconds,
        "memory_limit": memory_limit,
    }
    matches, warnings = search(samples, reading, keywords, settings)
    warn_all(warnings)
    return matches


def search(
    samples: Sequence[Any], reading: dict[str, Any], criteria: dict[str, Any], settings: dict[str, Any]
) -> tuple[Matches, tuple[str, ...]]:
    """The matches, and the warnings from reading the data."""
    query = make_query(criteria, **settings)
    if not samples:
        about_data = reading | {name: settings[name] for name in ("distance", "max_seconds", "memory_limit")}
        if name := next((name for name, value in about_data.items() if value is not None), None):
            raise InputError(f"{name} needs data. Give find the samples too, or leave {name} out.")
        return query.run(None), ()
    from simframe._tasks.find.profile import read_profile

    profile, warnings = read_profile(samples, reading, settings["distance"])
    return query.run(profile), warnings


def make_query(criteria: dict[str, Any], **settings: Any) -> "Query":
    for name, wanted in criteria.items():
        if name not in CRITERIA:
            raise InputError(f"There is no criterion {name!r}. {suggestion(name, [*CRITERIA, *settings])}")
        check_value(f"The criterion {name!r}", wanted, {"type": "boolean"})
    seconds = check_value("max_seconds", settings.get("max_seconds"), {"type": "number", "above": 0})
    return Query(
        [name for name, wanted in criteria.items() if wanted],
        check_value("goal", settings.get("goal"), {"type": "string", "choices": ["test", "distance"]}),
        check_value("difference", settings.get("difference"), {"type": "string", "choices": DIFFERENCES}),
        check_value("use", settings.get("use"), {"type": "string", "choices": USES}),
        settings.get("distance") is not None,
        seconds,
        parse_bytes(settings.get("memory_limit")) or default_memory_limit(),
    )


@attrs.frozen
class Query:
    required: Sequence[str]
    goal: str | None
    difference: str | None
    use: str | None
    needs_distance: bool
    max_seconds: float | None
    max_bytes: int

    def run(self, profile: "Profile | None") -> Matches:
        judged = [self._judge(method, profile) for method in known_catalog().methods()]
        judged.sort(key=lambda entry: entry[0])
        return Matches(
            tuple(match for rank, match in judged if not rank[0]), tuple(match for rank, match in judged if rank[0])
        )

    def _judge(self, method: Method, profile: "Profile | None") -> tuple[tuple[Any, ...], Match]:
        """The method's place in the order, starting with its number of faults, and its entry."""
        by_power = self.goal != "distance" and (profile is not None or self.difference is not None)
        cost = None
        if profile is not None:
            size = profile.traits["rows"], profile.traits["columns"]
            cost = predict_cost(method, *size, few_distinct_rows=profile.few_distinct_rows)
        slow = profile is not None and profile.sizes_vary and not method.is_fast_with_units
        if slow and cost:
            cost = cost[0] * _PREPARATIONS, cost[1]
        customary = self.use in method.spec.get("uses", ())
        faults = self._faults(method, profile, cost, needs_test=by_power or self.goal == "test")
        roles = ", ".join(method.limits.get("samples", ()))
        if roles and (by_power or profile) and not (customary or faults):  # any three samples would fit it
            faults = [f"asks another question, of the samples {roles}"]
        power = predict_power(method, profile.traits if profile else None, self.difference) if by_power else None
        fulfilled = [name for name, verdict in method.criteria.items() if verdict.status == "fulfilled"]
        conditions = {name: text for name in self.required if (text := method.criteria[name].condition)}
        reasons = [f"fulfils {len(fulfilled)} of {len(CRITERIA)} criteria"]
        merit = 0.0
        if by_power:
            merit = -1 if power is None else power
            reasons = [self._power_reason(power, profile)] + reasons * (power is None)
        elif self.goal == "distance":
            properties = [name for name in _OF_A_DISTANCE if name in fulfilled]
            merit = len(properties) + sum(bool(method.criteria[name].condition) for name in _OF_A_DISTANCE) / 2
            reasons.insert(0, f"as a distance: {', '.join(properties) or 'no property without condition'}")
        reasons += [f"{name} if {text}" for name, text in conditions.items()]
        reasons = [f"customary for {self.use}"] * customary + [f"takes the samples as {roles}"] * bool(roles) + reasons
        reasons += ["slow with these units, as it is prepared for each permutation"] * slow
        reasons += _remarks(method, cost, has_data=profile is not None)
        match = Match(
            method=method.id,
            installed=method.plugin.installed,
            reason="; ".join(faults or reasons),
            summary=method.summary,
            fulfilled=len(fulfilled),
            conditions=conditions,
            power=None if faults else power,
            seconds=cost and cost[0],
            install=None if method.plugin.installed else f"simframe install {method.id}",
        )
        n_met = sum(verdict.met for verdict in method.criteria.values())
        return (len(faults), not customary, slow, -merit, -len(fulfilled), -n_met, method.id), match

    def _faults(
        self, method: Method, profile: "Profile | None", cost: tuple[float, float] | None, *, needs_test: bool
    ) -> list[str]:
        unmet = [name for name in self.required if not method.criteria[name].met]
        faults = [f"{name} is {method.criteria[name].status}" for name in unmet]
        if needs_test and set(method.nulls) == {"none"}:
            faults.append("makes no test")
        if profile is None:
            return faults
        shape = profile.with_target if method.uses_target else profile.without_target
        if obstacle := method.obstacle(shape):
            return [*faults, obstacle]
        if shape.n_columns > sum(shape.sizes) - len(shape.sizes) and not method.criteria["high_dimensional"].met:
            faults.append(f"needs more rows than columns, got {sum(shape.sizes)} rows of {shape.n_columns}")
        if self.needs_distance and "distance" not in method.spec:
            faults.append("takes no distance")
        takes_units = "units" in method.honours or "permutation" in method.nulls.values()
        if profile.has_units and needs_test and not takes_units:
            faults.append("has no null that takes units")
        if profile.has_covariates and "covariates" not in method.honours:
            faults.append("cannot adjust for covariates")
        faults += [f"needs the option {name!r}" for name, option in method.options.items() if option.get("required")]
        if cost and self.max_seconds is not None and cost[0] > self.max_seconds:
            faults.append(f"would take about {_duration(cost[0])}, more than {self.max_seconds:g} s")
        if cost and cost[1] > self.max_bytes:
            faults.append(f"would need about {cost[1] / 1e9:.2g} GB, more than {self.max_bytes / 1e9:.2g} GB")
        return faults

    def _power_reason(self, power: float | None, profile: "Profile | None") -> str:
        if power is None:
            return "no measured power" + (f" against {self.difference}" if self.difference else "")
        against = f" against {self.difference}" if self.difference else ""
        return f"measured power {power:.2f}{against}{' on similar data' if profile else ''}"


def _remarks(method: Method, cost: tuple[float, float] | None, *, has_data: bool) -> list[str]:
    remarks = [f"about {_duration(cost[0])}" if cost else "time not measured"] * has_data
    if not has_data and not measurements(method):
        remarks.append("not measured")
    if cautioned := list(method.spec.get("cautions", ())):
        remarks.append(f"caution: its {' and '.join(cautioned)} null can miss its level")
    return remarks


def _duration(seconds: float) -> str:
    for unit, size in (("days", 86_400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * size:
            return f"{seconds / size:,.0f} {unit}"
    return f"{seconds:.0f} s" if seconds >= 2 else f"{seconds:.1g} s"
