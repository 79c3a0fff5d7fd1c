"""The task: from the user's table to its changes."""

from collections.abc import Sequence
from importlib.metadata import version
from typing import Any

from simframe.plugin import InputError, Job, check_value, thread_map, warn_all
from simframe_changes.analysis import Analysis, analyse
from simframe_changes.findings import findings_at
from simframe_changes.records import Change
from simframe_changes.result import Changes
from simframe_changes.scan import BROAD_SHARE
from simframe_changes.search import LEAST_SHARE
from simframe_changes.series import Series
from simframe_changes.timeline import Timeline, read_rows, timeline_of
from simframe_changes.traces import traces_of
from simframe_changes.wording import caveats

_MOST_RESAMPLES = 100_000


def changes(
    *tables: Any, every: str | int | None = None, alpha: float = 0.05, n_resamples: int = 999, **keywords: Any
) -> Changes:
    """Find when a table changed, in its columns' levels, spreads, categories or dependence.

    Args:
        tables: A table, array or file, as for `compare`. Several are one series, in the order given or that of `time`.
        every: Cuts fall only between windows of this length, as for `compare_each`: "day", "week", or a number of rows.
        alpha: The chance of finding any change in a series that has none.
        n_resamples: The most shuffles for one p-value.
        keywords: `time`, the column that orders the rows; `rng`; and those of `compare` that read the data or set
            resources. Incomplete rows are kept, unless `nan_policy` says otherwise.
    """
    result = find_changes(tables, keywords, every=every, alpha=alpha, n_resamples=n_resamples)
    warn_all(result.warnings)
    return result


def find_changes(
    tables: Sequence[Any], keywords: dict[str, Any], *, every: Any, alpha: float, n_resamples: int | None
) -> Changes:
    """Do the work of `changes`. Warnings are in the result, and are not raised."""
    alpha, n_resamples = _checked(alpha, n_resamples)
    for name in ("time_block", "backend", "scheduler", "memory_limit", "batch"):
        if keywords.get(name) is not None:
            raise InputError(f"changes cannot honour {name}. Leave it out.")
    if keywords.get("time") is True:  # the rows' order counts anyway
        keywords = {**keywords, "time": None}
    job = Job.of("changes", keywords)
    pool = read_rows(job, tables)
    timeline = timeline_of(pool, every)
    with job.running():
        series = Series.of(timeline.table, timeline.first_rows, timeline.clock)
        analysis = analyse(series, n_resamples=n_resamples, alpha=alpha, seed=job.seed)
        found = _changes(analysis, series, timeline)
    steps = [cut.place.step for cut in analysis.cuts]
    gradual = [change for change, cut in zip(found, analysis.cuts, strict=True) if cut.place.may_be_gradual]
    return Changes(
        changes=tuple(found),
        patterns=tuple(analysis.patterns),
        n_rows=len(timeline.table),
        n_steps=series.n_steps,
        time_column=None if timeline.times is None else timeline.times.names[0],
        axis=timeline.axis,
        options={
            "every": every if isinstance(every, str | None) else str(every),
            "alpha": alpha,
            "n_resamples": n_resamples,
        },
        seed=job.seed,
        plugin_version=version("simframe-changes"),
        data=dict(pool.record),
        traces=tuple(traces_of(series, steps, found, analysis.patterns)),
        warnings=(*pool.warnings, *caveats(found, gradual, analysis.patterns, timeline.axis)),
    )


def _checked(alpha: Any, n_resamples: Any) -> tuple[float, int]:
    alpha = check_value("alpha", alpha, {"type": "number"})
    if alpha is None or not 0 < alpha <= 0.5:
        raise InputError(f"alpha must be above 0 and at most 0.5, not {alpha}. The usual value is 0.05.")
    n_resamples = check_value("n_resamples", n_resamples, {"type": "integer", "minimum": 1, "maximum": _MOST_RESAMPLES})
    n_resamples = 999 if n_resamples is None else n_resamples
    needed = round(1 / (alpha * LEAST_SHARE * BROAD_SHARE))
    if n_resamples < needed:
        raise InputError(
            f"With {n_resamples} resamples, some changes could never reach alpha={alpha}. "
            f"Set n_resamples (--n-resamples) to {needed} or more, or raise alpha."
        )
    return float(alpha), int(n_resamples)


def _changes(analysis: Analysis, series: Series, timeline: Timeline) -> list[Change]:
    originals = {column.name: column for column in series.columns}
    steps = [0, *(cut.place.step for cut in analysis.cuts), series.n_steps]

    def change_at(number: int) -> Change:
        cut = analysis.cuts[number]
        ends = (cut.place.earliest, cut.place.latest)
        return Change(
            position=timeline.position(cut.place.step),
            time=timeline.time(cut.place.step),
            pvalue=cut.pvalue,
            position_range=(timeline.position(ends[0]), timeline.position(ends[1])),
            time_range=None if timeline.times is None else (timeline.time(ends[0]), timeline.time(ends[1])),
            window=timeline.windows[cut.place.step] if timeline.windows else None,
            findings=tuple(findings_at(analysis.searched, originals, *steps[number : number + 3])),
        )

    return list(thread_map(change_at, range(len(analysis.cuts)), "describing changes"))
