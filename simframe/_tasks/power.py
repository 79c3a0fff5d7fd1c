"""`power`: how often a method rejects data from a user's generator."""

import math
import warnings
from collections.abc import Callable, Mapping
from typing import Any

import attrs
import numpy as np

from simframe._catalog.honouring import DEFAULT_METHOD
from simframe._catalog.keywords import take
from simframe._catalog.options import check_value
from simframe._core.job import plan_call
from simframe._core.resources import resolve_seed, running
from simframe._core.settings import Resources
from simframe._engine.runner import process_map
from simframe._engine.streams import stream
from simframe._errors import InputError, SimframeWarning
from simframe._tasks.compare import run_job
from simframe._types import Floats

Generator = Callable[[np.random.Generator, int], Any]
_FIRST_SIZE = 10
_RESOLUTION = 1.05


@attrs.frozen(eq=False, kw_only=True)
class Power:
    method: str
    n: int
    """The size that the generator was given."""
    power: float
    """The share of replicates with a p-value of at most `level`."""
    standard_error: float
    level: float
    replicates: int
    seed: int
    pvalues: Floats = attrs.field(repr=False)


def power(
    generator: Generator,
    *,
    n: int | None = None,
    power: float | None = None,
    method: str = DEFAULT_METHOD,
    level: float = 0.05,
    replicates: int = 200,
    max_n: int = 10_000,
    rng: Any = None,
    **keywords: Any,
) -> Power:
    """Simulate a method's power at size `n`, or find the least `n` that reaches `power`.

    Args:
        generator: `generator(rng, n)` returns a sequence of samples, or a mapping with `samples` and further
            keywords of `compare`, such as `target` or `units`. What `n` counts is up to it.
        n: The size at which to measure.
        power: The power to reach; give this or `n`.
        method: A method's id.
        level: The level of the test.
        replicates: The number of simulated data sets for each size.
        max_n: The largest size to try.
        rng: A seed or a NumPy Generator. One seed gives every method the same data sets.
        keywords: Those of `compare`. Workers and back ends share out the replicates.
    """
    share = {"type": "number", "above": 0, "below": 1}
    count = {"type": "integer", "minimum": 1}
    n, power = check_value("n", n, count), check_value("power", power, share)
    if not callable(generator) or (n is None) == (power is None):
        raise InputError("Give power a function generator(rng, n), and either n= to measure or power= to reach.")
    level = check_value("level", level, share | {"required": True})
    replicates, max_n = (
        check_value(*pair, count | {"required": True}) for pair in (("replicates", replicates), ("max_n", max_n))
    )
    resources = take(Resources, keywords)
    (request,) = plan_call([method], keywords).requests
    if request.null_name == "none":
        raise InputError(f"{request.method.id} makes no test with these options. Add null='permutation'.")
    seed = resolve_seed(rng)
    keywords |= {"workers": 1, "progress": False, "memory_limit": resources.memory_limit, "batch": resources.batch}

    def at(size: int) -> Power:
        replicate = _Replicate(generator, size, request.method.id, keywords, seed, request.arrive)
        pvalues = np.array(list(process_map(replicate, range(replicates), f"replicates at n = {size}")))
        rate = float((pvalues <= level).mean())
        error = math.sqrt(rate * (1 - rate) / replicates)
        settings = {"level": level, "replicates": replicates, "seed": seed}
        return Power(method=request.method.id, n=size, power=rate, standard_error=error, pvalues=pvalues, **settings)

    with running(resources):
        return at(n) if n is not None else _search(at, power or 0, max_n)


def _search(at: Callable[[int], Power], wanted: float, max_n: int) -> Power:
    """Double until the power is reached, then bisect."""
    too_small, enough = _FIRST_SIZE - 1, at(min(_FIRST_SIZE, max_n))
    while enough.power < wanted:
        if enough.n >= max_n:
            raise InputError(f"At n = {max_n} the power is {enough.power:.2f}, short of {wanted}. Raise max_n.")
        too_small, enough = enough.n, at(min(2 * enough.n, max_n))
    while enough.n > max(too_small + 1, too_small * _RESOLUTION):
        middle = at((too_small + enough.n) // 2)
        too_small, enough = (too_small, middle) if middle.power >= wanted else (middle.n, enough)
    return enough


@attrs.frozen
class _Replicate:
    generator: Generator
    size: int
    method: str
    keywords: Mapping[str, Any]
    seed: int
    prepare: Callable[[], None]

    def __call__(self, number: int) -> float:
        self.prepare()
        drawn = self.generator(stream(self.seed, "data", number), self.size)
        extras = dict(drawn) if isinstance(drawn, Mapping) else {"samples": drawn}
        samples = extras.pop("samples", None)
        if not isinstance(samples, list | tuple | np.ndarray):
            raise InputError("The generator must return a list of samples, or a mapping with the key 'samples'.")
        keywords = {**self.keywords, **extras, "rng": stream(self.seed, "test", number)}
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", SimframeWarning)
            pvalue = run_job(list(samples), plan_call([self.method], keywords))[0].pvalue
        if pvalue is None:
            raise InputError(f"{self.method} gave no p-value. Raise n_resamples above 0.")
        return pvalue
