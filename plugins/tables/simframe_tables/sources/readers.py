"""Reader plugins: which one takes a sample, and what it is told. specs/readers.md is the contract."""

import os
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any

import attrs
import numpy as np

from simframe.plugin import Extension, FileOptions, Reading, track, without_password
from simframe_tables.sources.limits import NoRowsError, check_shape
from simframe_tables.sources.source import Source

_SIGNATURE_BYTES = 512


@attrs.frozen(kw_only=True)
class Wanted:
    """What a reader is told. It may give more columns or rows than are wanted, but not fewer."""

    columns: tuple[str, ...] | None = None
    """The only columns that will be looked at, as the user spelt them; None for all."""
    max_rows: int | None = None
    """The most rows that will be used of each sample; None for all."""
    may_sample: bool = False
    """Whether the reader may give a uniform random part of the rows, of at least `max_rows`. It then tells `n_rows`."""
    seed: int = 0
    """For that draw, which must be repeatable."""
    part: str | None = None
    """What follows :: in a path, such as the name of a table."""
    options: FileOptions = attrs.Factory(FileOptions)


@attrs.frozen(kw_only=True)
class Batches:
    """A reader's answer, where it has more to tell than the rows."""

    tables: Iterable[Any]
    """The rows, as one table after another with the same columns. Each is a frame, an array or a mapping of columns."""
    label: str | None = None
    """The name of the source in results and messages, if its address is too long or holds a secret."""
    types: Mapping[str, str] = attrs.Factory(dict)
    """The types of some columns, as for `types=`. The user's own win."""
    warnings: tuple[str, ...] = ()
    n_rows: int | None = None
    """How many rows there are, if the tables hold only a random part of them."""


def read_by_plugin(sample: Any, label: str, reading: Reading, thin: Callable[..., Source] | None) -> Source | None:
    """The sample as the first reader that takes it gives it. None if no reader does."""
    subject = _Subject(sample)
    for reader in Extension.every("reader"):
        if not subject.is_claimed_by(reader.manifest):
            continue
        wanted = Wanted(
            columns=wanted_columns(reading),
            max_rows=reading.max_rows if thin else None,
            may_sample=getattr(thin, "is_uniform", False),
            seed=reading.seed,
            part=subject.part,
            options=reading.read,
        )
        with reader.blamed():
            answer = reader.module().read(subject.source, wanted)
            if answer is not None:
                shown = without_password(subject.address) if subject.address else label
                return _as_source(answer, shown, thin, is_path=subject.address is not None)
    return None


class _Subject:
    """A sample, as far as the manifests of readers ask about it."""

    def __init__(self, sample: Any) -> None:
        self.source = sample
        self.address = os.fsdecode(sample) if isinstance(sample, str | os.PathLike) else None
        self.part: str | None = None
        if self.address is not None:
            self.source, self.part = _split_part(self.address)

    def is_claimed_by(self, manifest: Mapping[str, Any]) -> bool:
        if self.address is None:
            return any(map(self._is_instance, manifest.get("classes", ())))
        if self.address.startswith(tuple(manifest.get("prefixes", ()))):
            return True
        suffixes = tuple(manifest.get("suffixes", ()))
        if os.path.isdir(self.source):  # noqa: PTH112 - it takes any text without raising
            return manifest.get("folders", False) and self._holds_a_file_with(suffixes)
        signatures = (signature.encode("latin-1") for signature in manifest.get("signatures", ()))
        has_suffix = self.source.lower().endswith(suffixes) and bool(self._start)
        return has_suffix or any(re.match(signature, self._start, re.DOTALL) for signature in signatures)

    def _is_instance(self, dotted_name: str) -> bool:
        """Whether the sample is of a class with this name from this library, which need not be imported."""
        library, _, name = dotted_name.rpartition(".")
        classes = type(self.source).__mro__
        return any(one.__name__ == name and one.__module__.lstrip("_").startswith(library) for one in classes)

    def _holds_a_file_with(self, suffixes: tuple[str, ...]) -> bool:
        return any(path.name.lower().endswith(suffixes) for path in Path(self.source).rglob("*"))

    @cached_property
    def _start(self) -> bytes:
        """The first bytes of a regular file. A pipe is left unread."""
        with suppress(OSError, ValueError):
            if (path := Path(self.source)).is_file():
                with path.open("rb") as stream:
                    return stream.read(_SIGNATURE_BYTES)
        return b""


def _split_part(address: str) -> tuple[str, str | None]:
    """The path or URL, and what follows the first :: that ends one."""
    whole = os.path.expanduser(address)  # noqa: PTH111 - a URL must keep its slashes
    for mark in re.finditer("::", whole):
        before = whole[: mark.start()]
        has_host = "@" in before or not re.match(r"[^/\s]*@", whole[mark.end() :])  # a password may hold :: too
        is_url = "://" in before and has_host and before.count("[") == before.count("]")
        if not os.path.exists(whole) and (is_url or os.path.exists(before)):  # noqa: PTH110
            return before, whole[mark.end() :]
    return whole, None


def wanted_columns(reading: Reading) -> tuple[str, ...] | None:
    """The columns that the call names, if it will look at no others."""
    if reading.columns is None or reading.transpose or reading.metadata is not None:
        return None
    names = [*reading.columns, *(reading.exclude or ()), *reading.types]
    for given in reading.roles.values():
        if isinstance(given, str):
            names += [given, *(name.strip() for name in given.split(","))]
        elif isinstance(given, int) and not isinstance(given, bool):
            return None
        elif isinstance(given, list | tuple) and all(isinstance(name, str | int) for name in given):
            names += given
    return tuple(dict.fromkeys(names)) if all(isinstance(name, str) for name in names) else None


def _as_source(answer: Any, label: str, thin: Callable[..., Source] | None, *, is_path: bool) -> Source:
    from simframe_tables.sources.streams import as_batch

    is_whole = not isinstance(answer, Batches | Iterator)
    if not isinstance(answer, Batches):
        answer = Batches(tables=[answer] if is_whole else answer)
    label = answer.label or label
    batches = (as_batch(table, label) for table in answer.tables)
    source = thin(lambda: batches, False) if thin and not is_whole else _all_of(batches, label)
    if answer.n_rows and source.drawn:
        stands_for = source.drawn.stands_for * answer.n_rows / source.drawn.stands_for.sum()
        source = attrs.evolve(source, drawn=attrs.evolve(source.drawn, stands_for=stands_for))
    return attrs.evolve(source, path=label if is_path else None, types=answer.types, notices=answer.warnings)


def _all_of(batches: Iterable[Any], label: str) -> Source:
    """Join the batches, and stop as soon as they will not fit."""
    kept = []
    n_rows = width = 0
    for batch in track(batches, None, "reading"):
        kept.append(batch)
        n_rows += len(batch)
        width = width or len(batch.take(np.arange(min(1, len(batch)))).source(()).names)
        check_shape(label, n_rows, width)
    if not kept:
        raise NoRowsError(f"{label} has no rows. Each sample needs data.")
    return kept[0].join(kept)
