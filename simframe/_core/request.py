"""One method with the user's choices for it, checked before any work starts."""

from collections.abc import Mapping
from typing import Any

import attrs

from simframe._catalog.discovery import catalog, lookup_method
from simframe._catalog.manifest import Method
from simframe._catalog.options import check_value, normal_name, resolve_options
from simframe._core.dispatch import choose, split_choice
from simframe._core.workspace import Choice
from simframe._errors import InputError, listing, suggestion

DEFAULT_METHOD = "omnibus"
CHOICES = ("distance", "graph", "null", "n_resamples", "early_stop")
MAX_RESAMPLES = 10**8


@attrs.frozen(eq=False, kw_only=True)
class Request:
    method: Method
    options: Mapping[str, Any]
    null_name: str
    """As the user knows it."""
    null_for_method: str
    """As the method knows it. A third party's null stands in for one of the method's."""
    null: Choice
    distance: Any
    graph: Any
    n_resamples: int | None
    early_stop: bool


def make_request(
    name: Any, given: Mapping[str, Any], *, stratified: bool = False, keywords: tuple[str, ...] = ()
) -> Request:
    """`given` holds the method's options and any of CHOICES. `keywords` are offered for a misspelt option."""
    method = lookup_method(name)
    own = {key: value for key, value in given.items() if key not in CHOICES}
    for key in own.keys() - method.options.keys():
        hint = suggestion(key, [*method.options, *CHOICES, *keywords])
        if not hint.startswith("Did you"):
            hint = f"Its options are {listing(method.options, 24)}." if method.options else "It has none of its own."
        raise InputError(f"{method.id} has no option {key!r}. {hint}")
    n_resamples = check_value(
        "n_resamples", given.get("n_resamples"), {"type": "integer", "minimum": 0, "maximum": MAX_RESAMPLES}
    )
    early_stop = bool(check_value("early_stop", given.get("early_stop"), {"type": "boolean"}))
    asked = {"n_resamples": bool(n_resamples), "strata": stratified, "early_stop": early_stop}
    null = given.get("null")
    if null is None:
        null = _default_null(method, resampling=any(asked.values()) or n_resamples == 0)
    null_name, null_for_method, choice = _choose_null(method, null)
    for keyword in (keyword for keyword, wanted in asked.items() if wanted):
        if keyword not in choice.entry.spec.get("honours", ()):
            raise InputError(
                f"The null {null_name!r} cannot honour {keyword}. Leave {keyword} out, or use null='permutation'."
            )
    return Request(
        method=method,
        options=resolve_options(method.id, method.options, own),
        null_name=null_name,
        null_for_method=null_for_method,
        null=choice,
        distance=given.get("distance"),
        graph=given.get("graph"),
        n_resamples=n_resamples,
        early_stop=early_stop,
    )


def _default_null(method: Method, *, resampling: bool) -> str:
    return "permutation" if resampling and "permutation" in method.nulls else next(iter(method.nulls))


def _choose_null(method: Method, null: Any) -> tuple[str, str, Choice]:
    name, options = split_choice("null", null)
    if not isinstance(name, str):
        raise InputError(f"null must be a name, such as {listing(method.nulls)}, not {repr(name)[:80]}.")
    for offered, carrier in method.nulls.items():
        if normal_name(offered) == normal_name(name):
            return offered, offered, Choice(*choose("null", carrier, options))
    entry = catalog().get("null", name)
    if entry and (entry.id in method.nulls or entry.spec.get("like") in method.nulls):
        return entry.id, entry.spec.get("like", entry.id), Choice(*choose("null", entry.id, options))
    raise InputError(f"{method.id} has no null {name!r}. It offers {listing(method.nulls)}.")
