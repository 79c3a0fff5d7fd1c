"""One method with the user's choices for it, checked before any work starts."""

from collections.abc import Callable, Collection, Iterable, Mapping
from typing import Any

import attrs

from simframe._catalog.discovery import catalog, lookup_method
from simframe._catalog.honouring import check_method, default_method, left_to_null
from simframe._catalog.keywords import Default, keywords_of, take
from simframe._catalog.manifest import Method
from simframe._catalog.options import normal_name, resolve_options
from simframe._core.adoption import carrying
from simframe._core.dispatch import Step, choose, declared, split_choice
from simframe._core.pool import Pool
from simframe._core.settings import Choices, shared_keywords
from simframe._errors import InputError, listing, suggestion


@attrs.frozen(eq=False, kw_only=True)
class Request:
    """A method, its options and its null. Only the members that specs/tasks.md names are for plugins."""

    method: Method
    options: Mapping[str, Any]
    choices: Choices
    null_name: str
    """As the user knows it."""
    null_for_method: str
    """As the method knows it. A third party's null stands in for one of the method's."""
    null: Step
    arrive: Callable[[], None]
    """Makes the method known in another process."""

    @property
    def id(self) -> str:
        """The method's id."""
        return self.method.id

    @property
    def manifest(self) -> Mapping[str, Any]:
        """The method's entry in its manifest."""
        return self.method.spec

    @property
    def resamples(self) -> bool:
        """Whether the null draws resamples."""
        return self.null.entry.takes_care_of("n_resamples")

    @property
    def tolerance(self) -> float | None:
        """The tolerance on which the method is to give a verdict."""
        return self.options.get("tolerance") if "tolerance" in self.method.honours else None

    @property
    def is_precomputed(self) -> bool:
        return is_precomputed(self.choices.distance)

    def declared(self, key: str) -> Any:
        """Import what the method's manifest names under this key."""
        return declared(self.method, key)

    def rows_of(self, pool: Pool) -> Pool:
        """The pool with or without its incomplete rows, as this method takes it."""
        return pool.keeping(self.manifest.get("keeps_incomplete_rows"))

    def without_test(self, why: str) -> "Request":
        """This request for the statistic alone, unless the user has asked for a test."""
        if self.null_name != "none" and (self.choices.null is not None or self.choices.n_resamples):
            raise InputError(f"{why}, so there can be no p-value. Use null='none'.")
        return attrs.evolve(self, null_name="none", null_for_method="none", null=choose("null", "none", {}))

    def with_resamples(self, count: int, *, early_stop: bool = True) -> "Request":
        """This request with so many resamples and early stopping, unless the user has set those."""
        if self.choices.n_resamples is not None or not self.resamples:
            return self
        early_stop &= self.null.entry.takes_care_of("early_stop") and self.choices.early_stop is not False
        return attrs.evolve(self, choices=attrs.evolve(self.choices, n_resamples=count, early_stop=early_stop))


def is_precomputed(distance: Any) -> bool:
    name, _ = split_choice("distance", distance)
    return isinstance(name, str) and normal_name(name) == "precomputed"


def method_entries(methods: Any, common: Mapping[str, Any]) -> list[tuple[Method, dict[str, Any]]]:
    """From ids or `{"method": id, **options}`, each method with what was given for it alone."""
    if isinstance(methods, str | Mapping):
        methods = [methods]
    entries = [_method_entry(entry, common) for entry in methods] if isinstance(methods, Iterable) else []
    if not entries:
        raise InputError("methods must be a list of one or more ids. `simframe find` lists them.")
    return entries


def _method_entry(entry: Any, common: Mapping[str, Any]) -> tuple[Method, dict[str, Any]]:
    own = dict(entry) if isinstance(entry, Mapping) else {"method": entry}
    if "method" not in own:
        raise InputError(f"The entry {own!r} names no method. Write {{'method': id, option: value}}.")
    name = own.pop("method")
    if isinstance(name, Default):
        name = default_method([keyword for keyword, value in {**common, **own}.items() if value is not None])
    return lookup_method(name), own


def make_requests(methods: Any, common: Mapping[str, Any], roles: Mapping[str, Any]) -> list[Request]:
    entries = method_entries(methods, {**roles, **common})
    return [make_request(method, {**common, **own}, roles) for method, own in entries]


def make_request(method: Method, given: Mapping[str, Any], roles: Collection[str]) -> Request:
    """Check what was given for a method: its options, any of the `Choices`, and the roles of the data."""
    rest = dict(given)
    own = {name: rest.pop(name) for name in method.options if name in rest}
    choices = take(Choices, rest)
    _refuse_strangers(method, rest)

    has_tolerance = choices.tolerance is not None or (
        "tolerance" in method.honours and own.get("tolerance") is not None
    )
    wanted = {"tolerance": has_tolerance, "n_resamples": choices.n_resamples, "early_stop": choices.early_stop}
    asked = [*(name for name, value in wanted.items() if value), *roles]
    null = _default_null(method, choices, asked) if choices.null is None else choices.null
    null_name, null_for_method, null_step = _choose_null(method, null)
    check_method(method, null_name, null_step.entry, asked)
    return Request(
        method=method,
        options=resolve_options(method.id, method.options, own),
        choices=choices,
        null_name=null_name,
        null_for_method=null_for_method,
        null=null_step,
        arrive=carrying(method),
    )


def _refuse_strangers(method: Method, names: Iterable[str]) -> None:
    for name in names:
        if name in shared_keywords():
            raise InputError(f"{name} is shared by all methods. Give it outside the list of methods.")
        hint = suggestion(name, [*method.options, *shared_keywords(), *keywords_of(Choices)])
        if not hint.startswith("Did you"):
            hint = f"Its options are {listing(method.options, 24)}." if method.options else "It has none of its own."
        raise InputError(f"{method.id} has no option {name!r}. {hint}")


def _default_null(method: Method, choices: Choices, asked: Collection[str]) -> str:
    """The method's first null, unless what was asked for calls for permutations."""
    needs_resampling = bool(left_to_null(method, asked)) or choices.n_resamples == 0
    if needs_resampling and "permutation" in method.nulls:
        return "permutation"
    return next(iter(method.nulls))


def _choose_null(method: Method, null: Any) -> tuple[str, str, Step]:
    """The null's name for the user, its name for the method, and the plugin that carries it out."""
    name, options = split_choice("null", null)
    if not isinstance(name, str):
        raise InputError(f"null must be a name, such as {listing(method.nulls)}, not {repr(name)[:80]}.")
    for offered, carrier in method.nulls.items():
        if normal_name(offered) == normal_name(name):
            return offered, offered, choose("null", carrier, options)
    entry = catalog().get("null", name)
    if entry and (entry.id in method.nulls or entry.spec.get("like") in method.nulls):
        return entry.id, entry.spec.get("like", entry.id), choose("null", entry.id, options)
    raise InputError(f"{method.id} has no null {name!r}. It offers {listing(method.nulls)}.")
