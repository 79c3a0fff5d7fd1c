"""Which pairs of samples are compared, with how many resamples, and on which cores."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, islice, pairwise
from pathlib import PurePath
from typing import Any

import attrs
import numpy as np

from simframe.plugin import InputError, Job, Pool, Request, Result, listing, plural, share_out, suggestion
from simframe_each.pairs import Pair, PairRows, Tests
from simframe_tables import Windows, in_time_order

AGAINST = ("all", "first", "previous", "rest")
USUAL_RESAMPLES = 999
USUAL_GATE = 0.01
_MOST_PAIRS = 20_000
_MOST_RESAMPLES = 10**8
Found = dict[Pair, list[Result | str]]
"""For each pair and method, the result or why there is none."""


@attrs.frozen(eq=False)
class Schedule:
    """The data, read once, and the pairs to compare."""

    pools: Sequence[Pool]
    """The one that each method takes."""
    pairs: Sequence[Pair]
    time_block: int | None
    about: Mapping[str, Any]

    def run(self, job: Job, *, name: str | None = None) -> list[Result]:
        """The results, not yet adjusted. The first one also holds what concerns them all."""
        return self.collect(job, self.compare(job, self.pairs), name)

    def compare(self, job: Job, pairs: Sequence[Pair]) -> Found:
        """Run the job's methods on these pairs."""
        tests = Tests(job.requests, self.pools, job.seed, self.time_block, job.explain)
        return dict(zip(pairs, _spread(tests, pairs), strict=True)) if pairs else {}

    def collect(self, job: Job, found: Found, name: str | None = None) -> list[Result]:
        """Put what was found in order, and list what was refused."""
        results: list[Result] = []
        skipped = list(self.about["skipped"])
        against = self.about["against"]
        each = {"against": against, "every": self.about["every"], "n_samples": len(self.about["samples"])}
        for pair in self.pairs:
            subject = pair.first if pair.second is None else pair.second
            for one, pool in zip(found[pair], self.pools, strict=True):
                if isinstance(one, str):
                    label = f"{pair.first} and {subject}" if against == "all" else subject
                    skipped.append({"name": label, "reason": one})
                else:
                    data = {**one.data, "comparison": " and ".join(one.samples), "each": dict(each)}
                    results.append(attrs.evolve(one, data=data, pool=PairRows(pool, pair, self.time_block)))
        if not results:
            raise InputError(skipped[-1]["reason"])
        measures = {one.id: one.manifest["estimate"] for one in job.requests if "estimate" in one.manifest}
        results[0].data["each"].update(self.about, skipped=skipped, count=len(results), measures=measures)
        if name is not None:
            results[0].data["each"]["name"] = name
        return results


def make_schedule(samples: Sequence[Any], job: Job, against: Any, every: Any) -> Schedule:
    windows = None if every is None else Windows(every)
    requests = job.requests
    whole = job.read(samples, windows=windows, lenient=True)
    pools = [request.rows_of(whole) for request in requests]
    names = list(whole.given_names)
    if str(against).strip().casefold() == "previous" and windows is None and "by" in job.reading.roles:
        names, doubts = _in_sequence(whole)
        pools = _warned(pools, doubts)
    unfit = dict(entry for request, pool in zip(requests, pools, strict=True) for entry in _unfit(names, request, pool))
    against = _resolve("all" if against is None else against, names, unfit)
    if against == "first" and len(samples) > 1 and names[0] in unfit and not windows:  # no other input stands in
        raise InputError(f"Nothing can be compared against {names[0]!r}. {unfit[names[0]]}")
    pairs = list(islice(_pairs([name for name in names if name not in unfit], against), _MOST_PAIRS + 1))
    if len(pairs) > _MOST_PAIRS:
        raise InputError(
            f"{len(names):,} samples make more than {_MOST_PAIRS:,} comparisons. Choose against='first' or 'rest' "
            "(--against), or make fewer samples; every= (--every) gathers dates into windows."
        )
    fit = {pool: _without(pool, unfit, against) for pool in dict.fromkeys(pools)}
    skipped = [{"name": name, "reason": unfit[name]} for name in names if name in unfit]
    about = {"against": against, "every": windows and windows.every, "samples": names, "skipped": skipped}
    return Schedule([fit[pool] for pool in pools], pairs, job.reading.time_block, about)


def _in_sequence(pool: Pool) -> tuple[list[str], list[str]]:
    """Order the samples by their dates, or by the rows' times, or by their numbers; else as they come, with a doubt."""
    names = list(pool.given_names)
    ordered, kind = in_time_order(names) or (names, None)
    if kind == "date":
        return ordered, []
    if "time" in pool.roles and pool.times is not None:
        each = np.split(pool.times, np.cumsum(pool.sizes)[:-1])
        middles = dict(zip(pool.sample_names, map(np.median, each), strict=True))
        return sorted(names, key=lambda name: middles.get(name, np.inf)), []
    are_mixed = bool((np.diff(pool.positions) < 0).any())
    if kind and (are_mixed or names == ordered[::-1]):
        return ordered, []
    if not are_mixed and (kind is None or names == ordered):
        return names, []
    return names, [
        f"Each sample is compared with the one before it in the order in which they first come: {listing(names)}. "
        "If that is not their order in time, sort the rows, or give by a column of dates."
    ]


def _warned(pools: Sequence[Pool], warnings: Sequence[str]) -> list[Pool]:
    warned = {pool: attrs.evolve(pool, warnings=(*pool.warnings, *warnings)) for pool in pools}
    return [warned[pool] for pool in pools]


def with_resamples(job: Job, n_tests: int, adjust: str, fail_below: float | None) -> Job:
    """Where the user set no number, enough for an adjusted p-value to fall below 0.01, and below the gate."""
    factor = 1 if adjust == "none" else n_tests
    needed = math.ceil(factor / min(USUAL_GATE, fail_below or 1))
    count = min(max(needed, USUAL_RESAMPLES), _MOST_RESAMPLES)
    return attrs.evolve(job, requests=[request.with_resamples(count) for request in job.requests])


def _unfit(names: Sequence[str], request: Request, pool: Pool) -> Iterator[tuple[str, str]]:
    sizes = dict(zip(pool.sample_names, pool.totals, strict=True))
    fewest = max(2, request.manifest.get("limits", {}).get("min_rows", 1))
    for name in names:
        if name not in sizes:
            lost = name in pool.record["dropped_rows"]
            yield name, "Each of its rows has a missing value." if lost else "It has no rows."
        elif (size := sizes[name]) < fewest:
            yield name, f"It has only {plural(size, 'row')}, and {request.id} needs {fewest}."


def _resolve(against: Any, names: Sequence[str], unfit: Mapping[str, str]) -> str:
    """One of `AGAINST`, or a sample's own spelling of its name."""
    if len(names) - len(unfit) < 2:
        why = next((f" {name!r} was left out: {reason}" for name, reason in unfit.items()), "")
        raise InputError(f"Fewer than two samples can be compared.{why} Give more rows, or cut them another way.")
    known, given = [*AGAINST, *names], str(against)
    alike = [name for name in known if name.casefold() in (given.strip().casefold(), PurePath(given).name.casefold())]
    if given not in known and len(alike) != 1:
        raise InputError(f"against cannot be {given[:80]!r}. {suggestion(given, known)}")
    name = given if given in known else alike[0]
    if name in unfit and name not in AGAINST:
        raise InputError(f"Nothing can be compared against {name!r}. {unfit[name]} Choose another.")
    return name


def _pairs(names: Sequence[str], against: str) -> Iterator[Pair]:
    if against in ("all", "previous"):
        return (Pair(*pair) for pair in (combinations(names, 2) if against == "all" else pairwise(names)))
    if against == "rest":
        return (Pair(name, None) for name in names)
    reference = names[0] if against == "first" else against
    return (Pair(reference, name) for name in names if name != reference)


def _without(pool: Pool, unfit: Mapping[str, str], against: str) -> Pool:
    kept = np.array([name not in unfit for name in pool.sample_names])
    pool = pool if kept.all() else pool.take(np.flatnonzero(kept[pool.labels]))
    warnings = pool.warnings
    usual = np.median(pool.totals)
    if against == "first" and 5 * pool.totals[0] <= usual:
        first = f"The first, {pool.sample_names[0]!r}, has {pool.totals[0]} rows where {usual:.0f} are usual."
        warnings += (f"{first} Name a larger one as against.",)
    return attrs.evolve(pool, without_gaps=None, with_gaps=None, warnings=warnings)


def _spread(tests: Tests, pairs: Sequence[Pair]) -> Iterator[list[Result | str]]:
    for pair, found in zip(pairs, share_out(tests.run, pairs, "comparisons"), strict=True):
        # What was refused on a worker's share of the memory may fit into all of it.
        lacked_memory = any(isinstance(one, str) and "memory_limit" in one for one in found)
        yield tests.run(pair) if lacked_memory else found
