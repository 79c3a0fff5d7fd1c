"""Preparing a method's statistic: once, or again for each labelling where units call for it."""

import time
import warnings

import attrs
import numpy as np

from simframe._catalog.honouring import DEFAULT_METHOD
from simframe._core.dispatch import Step, call
from simframe._core.pool import Pool
from simframe._core.problem import Problem, Usage
from simframe._core.request import Request
from simframe._core.workspace import Workspace, default_distance
from simframe._engine.blocks import Blocks
from simframe._engine.distances import Distances
from simframe._engine.labellings import Labellings
from simframe._engine.native_threads import cap_new_libraries
from simframe._engine.neighbours import TieKeys, nearest_neighbours
from simframe._engine.runner import current_runner, process_map
from simframe._engine.statistic import Statistic
from simframe._engine.streams import stream
from simframe._engine.trial import Trial
from simframe._errors import InputError, SimframeWarning, UnsuitableDataError
from simframe._types import Floats, Integers

_MOST_ROWS_STORED = 1500
_LONG_SECONDS = 20
_ROWS_LOOKED_AT = 300


def prepare(request: Request, workspace: Workspace, pool: Pool) -> tuple[Trial, Usage]:
    trial, usage = _prepare_once(request, workspace, pool)
    resamples = trial.n_resamples and request.resamples
    if resamples and pool.time_block and (request.method.spec.get("local") or "graph" in request.method.spec):
        _refuse_if_neighbours_follow_time(Problem(workspace, pool, request, Usage()), request.method.id)
    if resamples and not _serves_all_labellings(request, trial.statistic, pool):
        return _prepare_for_each(request, workspace, pool)
    fewest = request.method.limits.get("min_rows", 1)
    if resamples and pool.blocks is not None and fewest > 1 and _least_size(pool.blocks) < fewest:
        raise UnsuitableDataError(f"needs {fewest} rows in each sample, and permuting these units can leave fewer")
    return trial, usage


def _refuse_if_neighbours_follow_time(problem: Problem, method: str) -> None:
    """The few close pairs that span two blocks of one series then decide the test, however long the blocks are."""
    assert problem.blocks is not None
    rows, block = problem.rng.permutation(problem.n_rows)[:_ROWS_LOOKED_AT], problem.blocks.of_row
    nearest = nearest_neighbours(problem.distances, 1, TieKeys(problem.n_rows, problem.rng), rows)[0][:, 0]
    share = np.mean(block[nearest] == block[rows])
    # What independent rows give if the samples lie far apart. Up to a quarter of the rest does little harm.
    chance = np.square(problem.blocks.sizes).sum() / np.square(problem.sizes).sum()
    if share > chance + (1 - chance) / 4 + len(rows) ** -0.5:
        raise InputError(
            f"{method} rests on each row's nearest neighbours, and for {share:.0%} of these rows that is one close in "
            f"time, so it would reject far too often. Use {DEFAULT_METHOD}, or keep only every few rows."
        )


def _least_size(blocks: Blocks) -> int:
    """The fewest rows that a permutation can give a sample: in each group, its count of the smallest blocks."""
    groups = np.zeros(len(blocks), int) if blocks.groups is None else blocks.groups
    ascending = blocks.sizes[np.lexsort((blocks.sizes, groups))]
    members = (blocks.labels == sample for sample in range(blocks.labels.max() + 1))
    return min(int(ascending[own[np.lexsort((~own, groups))]].sum()) for own in members)


def _prepare_once(request: Request, workspace: Workspace, pool: Pool) -> tuple[Trial, Usage]:
    method, usage = request.method, Usage()
    problem = Problem(workspace, pool, request, usage)
    statistic = call(method, Statistic, problem=problem, options=request.options)
    cap_new_libraries()  # a plugin may import its heavy libraries only now
    if "distance" not in usage.choices:
        if pool.matrix is not None:
            raise UnsuitableDataError("needs the rows themselves with these options, not a distance matrix")
        if problem.distance_was_given and problem.distance_name != default_distance(method, pool.table):
            raise InputError(f"With these options {method.id} uses no distance. Leave distance out.")
    return _trial(request, workspace, pool, statistic), usage


def _trial(request: Request, workspace: Workspace, pool: Pool, statistic: Statistic) -> Trial:
    return Trial(
        statistic,
        labels=pool.labels,
        strata=pool.strata,
        units=pool.units,
        roles={name: table.values for name, table in pool.roles.items()},
        seed=workspace.seed,
        tail=statistic.tail or request.method.spec["tail"],
        n_resamples=request.choices.n_resamples,
        early_stop=bool(request.choices.early_stop),
        shared=workspace.labellings(pool) if statistic.rows is None and statistic.cells is None else None,
    )


def _serves_all_labellings(request: Request, statistic: Statistic, pool: Pool) -> bool:
    """A method is taken to assume fixed sizes, and to split rows with no regard to units, unless it says otherwise."""
    blocks = pool.blocks
    if blocks is None or len(blocks) == len(pool.labels):
        return True
    if statistic.ordered:
        return False
    if not request.method.spec.get("varying_sizes"):
        return statistic.rows is None and not blocks.sizes_vary
    if statistic.rows is None:
        return True
    relabelled = np.bincount(blocks.of_row[statistic.rows], minlength=len(blocks))
    return bool(((relabelled == 0) | (relabelled == blocks.sizes)).all())


def _prepare_for_each(request: Request, workspace: Workspace, pool: Pool) -> tuple[Trial, Usage]:
    """Each labelling is scored as the observed one of a pool of its own, so the test is exact for any method."""
    assert pool.blocks is not None
    # The pool's order shows the observed labelling. In this one, no labelling stands out.
    base = np.argsort(stream(workspace.seed, "blocks").permutation(len(pool.blocks))[pool.blocks.of_row], kind="stable")
    source = Workspace(pool, workspace.seed)
    each = _Relabelling(request, source, base)
    start = time.perf_counter()
    observed, usage, order = each.prepare(pool.labels)
    own, scores = observed.statistic, observed.observed_scores
    _warn_if_long(request, (time.perf_counter() - start) * observed.n_resamples)
    if usage.graph:
        usage.graph = usage.graph[0], order if usage.graph[1] is None else order[usage.graph[1]]

    def measure(labellings: Labellings) -> Floats:
        values = list(process_map(each, list(labellings.labels), "labellings"))
        if any(len(row) != scores.values.shape[1] for row in values):
            raise UnsuitableDataError("has other scores for other sample sizes, so it cannot take units of these sizes")
        return np.array(values)

    tolerance = scores.tolerance.copy()
    if own.report and not own.conclude:
        with np.errstate(invalid="ignore"):
            tolerance[0] = np.nan_to_num(
                np.ptp(own.report(scores.values[0, 0] + np.array([0, tolerance[0]]))), posinf=0
            )
    statistic = Statistic(
        measure=measure,
        report=own.report if own.conclude else None,
        tolerance=tolerance,
        estimate=own.estimate and (lambda _: own.estimate(observed.observed)),  # type: ignore[misc]
        details=own.details and (lambda _, outcome: own.details(observed.observed, outcome)),  # type: ignore[misc]
        verdict=own.verdict and (lambda _: own.verdict(observed.observed)),  # type: ignore[misc]
        conclude=own.conclude,
        randomize_ties=own.randomize_ties,
        tail=own.tail,
        n_resamples=own.n_resamples,
    )
    return _trial(request, workspace, pool, statistic), usage


@attrs.frozen(eq=False)
class _Relabelling:
    request: Request
    source: Workspace
    base: Integers
    """The order of the rows within every sample."""

    def __call__(self, labels: Integers) -> Floats:
        self.request.arrive()
        trial = self.prepare(labels)[0]
        scores = trial.observed_scores.values[0].copy()
        if not trial.statistic.conclude:  # a raw score may mean something else at other sizes
            scores[0] = trial.value
        return scores

    def prepare(self, labels: Integers) -> tuple[Trial, Usage, Integers]:
        order = self.base[np.argsort(labels[self.base], kind="stable")]
        pool = self.source.pool.take(order, labels[order])
        if obstacle := self.request.method.obstacle(pool.shape):
            raise UnsuitableDataError(f"cannot take these units: when they are permuted, it {obstacle}")
        return *_prepare_once(self.request, _Reordered(self.source, pool, order), pool), order


class _Reordered(Workspace):
    """The same rows in another order, whose distances are computed only once."""

    def __init__(self, source: Workspace, pool: Pool, order: Integers) -> None:
        super().__init__(pool, source.seed)
        self._source, self._order = source, order

    def distances(self, pool: Pool, step: Step) -> Distances:
        distances = self._source.distances(self._source.pool, step)
        if distances.n_rows <= _MOST_ROWS_STORED:
            distances.matrix()
        return distances.take(self._order)


def _warn_if_long(request: Request, seconds: float) -> None:
    """Said at once, and not recorded, as it depends on the machine."""
    if (seconds := seconds / current_runner().workers) > _LONG_SECONDS:
        warnings.warn(
            f"With these units {request.method.id} is prepared again for each permutation, which may take "
            f"{seconds / 60:.1f} minutes. Lower n_resamples, or use a fast method such as {DEFAULT_METHOD}.",
            SimframeWarning,
            stacklevel=2,
        )
