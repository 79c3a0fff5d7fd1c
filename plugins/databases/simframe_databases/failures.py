"""A database's own errors, as errors that name the source and never yield part of its rows."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from simframe.plugin import InputError


@contextmanager
def reporting(errors: Any, label: str, secrets: Iterable[str] = ()) -> Iterator[None]:
    """Turn these errors into ours, without the secrets that they may quote."""
    failure = None
    try:
        yield
    except errors as error:
        reason = " ".join(str(error).split()) or type(error).__name__
        for secret in filter(None, secrets):
            reason = reason.replace(secret, "***")
        failure = InputError(f"{label} could not be read, so none of its rows were used: {reason[:400]}")
    if failure:  # outside the handler, so that the first error is not even kept as its context
        raise failure
