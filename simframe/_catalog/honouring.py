"""The one check that all that was asked for is honoured, alone and together, or else refused."""

from collections.abc import Collection, Iterator
from itertools import combinations

from simframe._catalog.discovery import catalog, known_catalog
from simframe._catalog.keywords import Default
from simframe._catalog.manifest import Entry, Method
from simframe._catalog.roles import FOR_EVERY_METHOD
from simframe._errors import InputError

DEFAULT_METHOD = Default("omnibus")
_OF_RESAMPLING = frozenset({"n_resamples", "early_stop"})
_NOT_ROLES = _OF_RESAMPLING | {"tolerance"}
_MOST_NAMED = 3


def default_entry(kind: str, keywords: Collection[str]) -> Entry | None:
    """The entry that its manifest makes the default for one of these keywords. It may not be installed."""
    candidates = [entry for entry in catalog().defaults if entry.kind == kind]
    wanted = [entry for entry in candidates if any(keyword in keywords for keyword in entry.spec["default_for"])]
    return max(wanted, key=lambda entry: sum(map(entry.takes_care_of, keywords)), default=None)


def default_method(keywords: Collection[str]) -> str:
    """The id of the method that runs when these keywords are given and no method is named."""
    entry = default_entry("method", keywords)
    return DEFAULT_METHOD if entry is None else entry.id


def left_to_null(method: Method, asked: Collection[str]) -> list[str]:
    """Those of the roles and keywords asked for that the method does not take care of itself."""
    return [name for name in asked if name not in FOR_EVERY_METHOD and not method.takes_care_of(name)]


def unhonoured(method: Method, null: Entry, asked: Collection[str]) -> list[str]:
    """The fewest of the things asked for that this method and null cannot honour together. Empty if they can."""
    for_null = left_to_null(method, asked)
    for name in for_null:
        if not null.takes_care_of(name):
            return [name]
    roles = [name for name in asked if name not in FOR_EVERY_METHOD | _NOT_ROLES]
    null_roles = [name for name in roles if name in for_null]
    method_has_a_say = len(null_roles) < len(roles) or "combinations" in method.spec
    return (_clash(method, roles) if method_has_a_say else []) or _clash(null, null_roles)


def can_honour(method: Method, asked: Collection[str], *, with_test: bool = False) -> bool:
    """Whether the method honours all of this with one of the nulls that it offers, or with one that makes a test."""
    nulls = [null for name, null in _offered_nulls(method) if name != "none" or not with_test]
    return any(not unhonoured(method, null, asked) for null in nulls)


def left_out_by(method: Method, asked: Collection[str]) -> list[str]:
    """What the method's first null would not honour."""
    return next((unhonoured(method, null, asked) for _, null in _offered_nulls(method)), list(asked))


def check_method(method: Method, null_name: str, null: Entry, asked: Collection[str]) -> None:
    """Refuse what the method and this null would ignore, and name what would work."""
    refused = unhonoured(method, null, asked)
    if not refused:
        return
    what = " beside ".join(refused)
    leave = f"Leave {' or '.join(refused)} out"
    for name, other in _offered_nulls(method):
        if name != "none" and not unhonoured(method, other, asked):
            raise InputError(f"The null {null_name!r} cannot honour {what}. {leave}, or use null={name!r}.")
    raise InputError(f"{method.id} cannot honour {what}. {leave}{_way_out(method, asked)}")


def check_task(task: Entry, roles: Collection[str]) -> None:
    """Refuse the roles that a task would ignore."""
    refused = [name for name in roles if name not in task.honours][:1]
    refused = refused or _clash(task, [name for name in roles if name not in FOR_EVERY_METHOD])
    if refused:
        takes = f"It takes {', '.join(task.honours)}." if task.honours else "It takes no roles."
        raise InputError(
            f"{task.id} cannot honour {' beside '.join(refused)}. Leave {' or '.join(refused)} out. {takes}"
        )


def _clash(entry: Entry, roles: list[str]) -> list[str]:
    """The smallest set of these roles that the entry does not take together."""
    for size in range(2, len(roles) + 1):
        for together in combinations(roles, size):
            if not entry.combines(together):
                return list(together)
    return []


def _offered_nulls(method: Method) -> Iterator[tuple[str, Entry]]:
    for name, carrier in method.nulls.items():
        if null := catalog().get("null", carrier):
            yield name, null


def _way_out(method: Method, asked: Collection[str]) -> str:
    """The end of a refusal: other methods or nulls that honour all that was asked for, the default first."""
    known = known_catalog()
    default = default_method(asked)
    takers = [other for other in known.methods() if other.id != method.id and can_honour(other, asked, with_test=True)]
    takers.sort(key=lambda other: (other.id != default, not other.plugin.installed))
    if takers:
        names = " or ".join(other.id for other in takers[:_MOST_NAMED])
        to_install = "" if takers[0].plugin.installed else f" To get it, run: simframe install {takers[0].id}"
        return f", or use {names}.{to_install}"
    for null in known.entries("null"):
        if null.spec.get("like") in method.nulls and not unhonoured(method, null, asked):
            return f", or use null={null.id!r}."
    given = [name for name in asked if name not in FOR_EVERY_METHOD]
    advice = " Compare each stratum on its own, or give pairs as units." if "strata" in given else ""
    return f": no method takes {' with '.join(given)}.{advice}"
