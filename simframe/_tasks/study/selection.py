"""A config's `select`: choosing methods by criteria."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import attrs

from simframe._catalog.discovery import lookup_method
from simframe._core.pool import Pool
from simframe._core.reading import Reading
from simframe._core.request import make_requests
from simframe._errors import InputError, listing
from simframe._tasks.find import make_query
from simframe._tasks.find.profile import profile_of
from simframe._tasks.find.query import Judged, Query
from simframe._tasks.study.config import Config
from simframe_registry.power import added_power


class _Candidate(NamedTuple):
    judged: Judged
    entry: dict[str, Any]
    """The method with its options, as under `methods`."""


def select_methods(
    config: Config, pool: Pool, reading: Reading, named: list[dict[str, Any]]
) -> tuple[list[dict[str, Any]], list[str]]:
    """Choose the best installed methods beside those already named, and say what fell short."""
    select = dict(config.values["select"])
    count = select.pop("count", 1)
    required = [name.replace("-", "_") for name in select.pop("require", ())]
    query = make_query(dict.fromkeys(required, True), memory_limit=config.resources.get("memory_limit"), **select)
    query = attrs.evolve(query, profile=profile_of(pool))
    taken = {request.method.id for request in make_requests(named, {}, reading.roles)} if named else set()
    fitting = [judged for judged in query.judge_all() if not judged.standing.n_faults]
    already = [judged for judged in fitting if judged.match.method in taken]
    others = [judged for judged in fitting if judged.match.method not in taken]

    candidates, passed_over = [], {}
    for judged in (judged for judged in others if judged.match.installed):
        try:
            if entry := _entry_for(judged, query, config.choices, reading):
                candidates.append(_Candidate(judged, entry))
        except InputError as reason:
            passed_over[judged.match.method] = str(reason)
    chosen = _complementary(candidates, already, count, query)
    if not chosen and not already:
        ranking = query.run().describe(top=5)
        reasons = "".join(f"\n{method}: {reason}" for method, reason in passed_over.items())
        raise InputError(f"`select` finds no installed method for this data and these options.\n{ranking}{reasons}")

    doubts = [doubt for candidate in chosen for doubt in _unchecked_conditions(candidate, required)]
    if len(chosen) < count:
        doubts.append(f"found {len(chosen)} of the {count} methods asked for. Require less, or lower `count`.")
    best = [judged.match for judged in others[:count]]
    doubts += [f"passed over {one.method}: {passed_over[one.method]}" for one in best if one.method in passed_over]
    if lacking := [match.method for match in best if not match.installed]:
        doubts.append(f"passed over {listing(lacking)}, not installed. Run: simframe install {' '.join(lacking)}")
    return [candidate.entry for candidate in chosen], doubts


def _entry_for(judged: Judged, query: Query, shared: dict[str, Any], reading: Reading) -> dict[str, Any] | None:
    """Give the method the shared options and those that the criteria need. None if it takes no such options.

    Raise InputError if it cannot be run so that it meets a required criterion.
    """
    method = lookup_method(judged.match.method)
    entry = {"method": method.id, **judged.match.options, **shared}
    try:
        request = make_requests([entry], {}, reading.roles)[0]
    except InputError:
        return None
    if any(key in shared and key not in method.spec for key in ("distance", "graph")):
        return None
    if "tolerance" in shared and "tolerance" not in method.honours:
        return None
    for criterion in query.required:
        claim = method.criteria[criterion]
        if claim.manual:
            raise InputError(f"it has {criterion} only if {claim.condition}, which no option does.")
        if any(name in shared and shared[name] not in allowed for name, allowed in claim.options.items()):
            raise InputError(f"it has {criterion} only if {claim.condition}, and the config says otherwise.")
    untested = request.null_name == "none" and "null" not in shared and "permutation" in method.nulls
    return entry | {"null": "permutation"} if untested and query.goal != "distance" else entry


def _complementary(
    candidates: list[_Candidate], already: Sequence[Judged], count: int, query: Query
) -> list[_Candidate]:
    """Take the best method, and then each time the one that adds most to the power of those before it."""
    remaining = list(candidates)
    powers = [judged.evidence.powers for judged in already]
    chosen: list[_Candidate] = []

    def promise(candidate: _Candidate) -> tuple[Any, ...]:
        adds = added_power(candidate.judged.evidence.powers, powers, query.weights)
        return candidate.judged.standing, -adds

    while remaining and len(chosen) < count:
        goes_by_rank = query.goal == "distance" or not powers
        best = remaining[0] if goes_by_rank else min(remaining, key=promise)
        remaining.remove(best)
        chosen.append(best)
        powers.append(best.judged.evidence.powers)
    return chosen


def _unchecked_conditions(candidate: _Candidate, required: Sequence[str]) -> list[str]:
    method = lookup_method(candidate.judged.match.method)
    return [
        f"chose {method.id}, which has {criterion} only if {unchecked}. No option can ensure that, so check it."
        for criterion in required
        if (unchecked := method.criteria[criterion].unchecked)
    ]
