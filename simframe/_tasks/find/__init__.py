"""`find`: filter methods by criteria and data, and rank them by evidence."""

from collections.abc import Sequence
from typing import Any

import attrs

from simframe._catalog.criteria import CRITERIA
from simframe._catalog.options import check_value
from simframe._core.reading import reading_keywords
from simframe._engine.runner import default_memory_limit, parse_bytes
from simframe._errors import InputError, suggestion, warn_all
from simframe._tasks.find.matches import Matches
from simframe._tasks.find.query import Query
from simframe_registry.power import DIFFERENCES

USES = ("batch-effects", "synthetic-data", "ecology", "generative-models", "drift")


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

    Methods are ranked by their measured power, and those that are blind to some kind of difference come last unless
    you name one. Only the pooled rows and the sizes are looked at, so testing with the chosen method stays valid.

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
        for name, value in about_data.items():
            if value is not None:
                raise InputError(f"{name} needs data. Give find the samples too, or leave {name} out.")
        return query.run(), ()
    from simframe._tasks.find.profile import read_profile

    profile, warnings = read_profile(samples, reading, settings["distance"])
    return attrs.evolve(query, profile=profile).run(), warnings


def make_query(criteria: dict[str, Any], **settings: Any) -> Query:
    for name, wanted in criteria.items():
        if name not in CRITERIA:
            raise InputError(f"There is no criterion {name!r}. {suggestion(name, [*CRITERIA, *settings])}")
        check_value(f"The criterion {name!r}", wanted, {"type": "boolean"})
    return Query(
        required=[name for name, wanted in criteria.items() if wanted],
        goal=check_value("goal", settings.get("goal"), {"type": "string", "choices": ["test", "distance"]}),
        difference=check_value("difference", settings.get("difference"), {"type": "string", "choices": DIFFERENCES}),
        use=check_value("use", settings.get("use"), {"type": "string", "choices": USES}),
        needs_distance=settings.get("distance") is not None,
        max_seconds=check_value("max_seconds", settings.get("max_seconds"), {"type": "number", "above": 0}),
        max_bytes=parse_bytes(settings.get("memory_limit")) or default_memory_limit(),
    )
