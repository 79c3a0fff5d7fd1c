"""Time on one core and peak memory with default options, on a ladder of sizes."""

import time
import tracemalloc
from collections.abc import Callable
from typing import Any

import numpy as np

import simframe
from simframe._catalog.manifest import Method
from simframe_authoring.study.rates import settings_for

LADDERS = {"few": 3, "many": 40, "tied": 3}
"""The number of columns of each ladder."""
_ROWS = (60, 180, 540, 1620, 4860, 14_580, 43_740, 131_220)
_FEW_RESAMPLES = 9


def caller(method: Method, n_rows: int, n_columns: int, *, tied: bool = False) -> Callable[..., simframe.Result]:
    rng = np.random.default_rng(n_rows)
    rows = rng.integers(3, size=(n_rows, n_columns)).astype(float) if tied else rng.normal(size=(n_rows, n_columns))
    target = rows[:, 0] + rng.normal(size=n_rows) > 0 if method.uses_target else None
    samples = np.split(rows, n_rows * 9 // 10 * np.arange(1, method.least_samples) // method.least_samples)
    options = settings_for(method)["options"]
    options = {name: value for name, value in options.items() if method.options[name].get("required")}
    return lambda **more: simframe.compare(
        *samples, method=method.id, target=target, rng=0, workers=1, **options, **more
    )


def cpu_seconds(call: Callable[[], Any]) -> float:
    start = time.process_time()
    call()
    return time.process_time() - start


def default_seconds(method: Method, call: Callable[..., simframe.Result]) -> tuple[float, float]:
    """The time of the default call, and of the longest call made. A long run is extrapolated from fewer resamples."""
    if method.nulls[next(iter(method.nulls))] != "permutation":
        seconds = cpu_seconds(call)
        return seconds, seconds
    least = cpu_seconds(lambda: call(n_resamples=_FEW_RESAMPLES))
    for count in (39, 199, 999):
        seconds = cpu_seconds(lambda: call(n_resamples=count))  # noqa: B023
        if seconds > max(0.2, 2 * least):
            break
    return seconds + (seconds - least) * (999 - count) / (count - _FEW_RESAMPLES), seconds


def measure_ladder(method: Method, name: str, budget: float) -> dict[str, Any] | None:
    """Climb until a call takes longer than `budget` seconds. None if the method takes no such data."""
    n_columns = min(LADDERS[name], method.limits.get("max_columns", LADDERS[name]))
    ladder: dict[str, Any] = {"columns": n_columns, "rows": [], "seconds": [], "bytes": []}
    light = {"n_resamples": _FEW_RESAMPLES} if method.nulls[next(iter(method.nulls))] == "permutation" else {}
    for n_rows in _ROWS:
        call = caller(method, n_rows, n_columns, tied=name == "tied")
        try:
            if n_rows == _ROWS[0]:
                call(**light)  # imports and compilation are not the method's cost
            seconds, longest = default_seconds(method, call)
            tracemalloc.start()
            call(**light)
            peak = tracemalloc.get_traced_memory()[1]
        except simframe.InputError:
            break
        finally:
            tracemalloc.stop()
        for key, value in (("rows", n_rows), ("seconds", float(f"{seconds:.3g}")), ("bytes", peak)):
            ladder[key].append(value)
        if longest > budget and len(ladder["rows"]) > 2:
            break
    return ladder if ladder["rows"] else None
