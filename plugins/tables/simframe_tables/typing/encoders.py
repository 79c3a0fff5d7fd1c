"""Encoder plugins: from a column of another type, such as text, to numbers. specs/encoders.md is the contract."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import attrs
import numpy as np

from simframe.plugin import ComputationError, Extension, Floats, Index, InputError, Integers, listing
from simframe_tables.typing.cells import Cells, as_words
from simframe_tables.typing.column import Column

_FUNCTION = "function"
"""What the user's own function is called in records."""


@attrs.frozen(eq=False, kw_only=True)
class Encodable:
    """What an encoder is given. Nothing in it tells which sample a row is in, not even the order."""

    name: str
    values: list[str | None]
    """The distinct cells of all samples, sorted. None comes first, if any cell is empty."""
    counts: Integers
    """How many rows hold each value."""
    options: Mapping[str, Any]
    warn: Callable[[str], None]


@attrs.frozen(eq=False, kw_only=True)
class Encoding:
    """How a column is encoded: all that is needed to encode later rows alike."""

    type: str
    encoder: str
    version: str = ""
    options: Mapping[str, Any] = attrs.Factory(dict)
    state: Any = None
    """What the encoder's `fit` learnt, as plain JSON."""

    @property
    def about(self) -> dict[str, Any]:
        """What the encoder wants every result to record, such as its model's name and revision."""
        return dict(self.state.get("about", {})) if isinstance(self.state, Mapping) else {}


@attrs.frozen(eq=False, kw_only=True)
class Encoded:
    """A column that was encoded."""

    encoding: Encoding
    parts: Mapping[str, tuple[str, ...]]
    """For each part of the encoder's answer, the names of the table's columns that it became."""
    values: list[str | None]
    codes: Integers
    """For each row of the input, its position in `values`. Index it with the pool's `positions`."""
    vectors: tuple[str, ...] = ()
    """Those of its columns that are axes of a vector, and mean nothing singly."""

    @property
    def columns(self) -> list[str]:
        return [name for names in self.parts.values() for name in names]


def encoded_types() -> list[str]:
    """The types that known encoders take."""
    return list(dict.fromkeys(encoder.manifest["type"] for encoder in Extension.every("encoder")))


class Encoders:
    """The encoders of one call, and what they encoded."""

    def __init__(self, given: Any) -> None:
        self._given = [] if given is None else list(given) if isinstance(given, list | tuple) else [given]
        self._used: set[int] = set()
        self.rows: Index = slice(None)
        """The rows of the input that are used. No other is encoded."""
        self.encoded: dict[str, Encoded] = {}

    def takes(self, declared: Any) -> bool:
        """Whether a column that is declared so is encoded."""
        return isinstance(declared, str) and declared in encoded_types()

    def encode(self, parts: Sequence[Cells], name: str, type: str, fitted: Encoding | None = None) -> list[Column]:
        """The numeric columns that stand for this one. Unless it was `fitted` before, the encoder learns from it."""
        values, codes = _distinct_cells(parts, self.rows, are_paths=_takes_paths(type))
        notices: list[str] = []
        choice = self._choice(type, fitted)
        if callable(choice):
            encoding = Encoding(type=type, encoder=_FUNCTION)
            vectors = {"": _by_function(choice, values)}
        else:
            encoder, options = choice
            cells = Encodable(
                name=name, values=values, counts=np.bincount(codes[self.rows]), options=options, warn=notices.append
            )
            with encoder.blamed():
                encoding = fitted or _fit(encoder, cells, type)
                vectors = encoder.module().encode(cells, encoding.state)
        by_part = {part: _as_columns(name, part, array, codes, len(values)) for part, array in vectors.items()}
        names = {part: tuple(column.name for column in columns) for part, columns in by_part.items()}
        axes = tuple(own for part, array in vectors.items() if np.ndim(array) == 2 for own in names[part])
        self.encoded[name] = Encoded(encoding=encoding, parts=names, values=values, codes=codes, vectors=axes)
        first, *rest = (column for columns in by_part.values() for column in columns)
        return [attrs.evolve(first, notices=tuple(notices)), *rest]

    def check_used(self) -> None:
        """Refuse an encoder that no column needed."""
        if len(self._used) < len(self._given):
            raise InputError(
                "No column has the type that this encoder takes. Declare one, as in types={'message': 'text'} "
                f"(--type message=text), or leave encoder out. Encoders take {listing(encoded_types()) or 'no type'}."
            )

    def _choice(self, type: str, fitted: Encoding | None) -> Callable[..., Any] | tuple[Extension, Mapping[str, Any]]:
        """The user's function, or an encoder with its options."""
        if fitted and fitted.encoder != _FUNCTION:
            self._used.update(range(len(self._given)))
            return Extension.named("encoder", fitted.encoder), fitted.options
        for position, given in enumerate(self._given):
            choice = given if callable(given) else _named(given)
            if callable(choice) or choice[0].manifest["type"] == type:
                self._used.add(position)
                return choice
        if fitted:
            raise InputError("This column was encoded by your own function. Give it again, as encoder=.")
        of_type = [encoder for encoder in Extension.every("encoder") if encoder.manifest["type"] == type]
        default = next((encoder for encoder in of_type if encoder.manifest.get("default")), of_type[0])
        return default, default.options({})


def _named(given: Any) -> tuple[Extension, Mapping[str, Any]]:
    options = dict(given) if isinstance(given, Mapping) else {"name": given}
    encoder = Extension.named("encoder", options.pop("name", None))
    return encoder, encoder.options(options)


def _takes_paths(type: str) -> bool:
    return any(own.manifest["type"] == type and own.manifest.get("paths") for own in Extension.every("encoder"))


def _distinct_cells(parts: Sequence[Cells], rows: Index, *, are_paths: bool) -> tuple[list[str | None], Integers]:
    """The sorted distinct cells of these rows, and each row's position among them. Other rows get any position."""
    words: list[str | None] = [None]
    each = []
    for own in map(as_words, parts):
        each.append(np.where(own.codes < 0, 0, own.codes + len(words)))
        words += [_located(word, own.source.path) for word in own.words] if are_paths else own.words
    codes = np.concatenate(each)
    used = {words[code] for code in np.unique(codes[rows]).tolist()}
    values = sorted(used, key=lambda word: (word is not None, word))
    position = {value: place for place, value in enumerate(values)}
    return values, np.array([position.get(word, 0) for word in words])[codes]


def _located(path: str, table: str | None) -> str:
    """A path in a table's file starts from that file's folder, if it leads to something from there."""
    with suppress(OSError, ValueError):
        if table and Path(table).is_file() and (beside := Path(table).parent / path).exists():
            return str(beside)
    return path


def _fit(encoder: Extension, cells: Encodable, type: str) -> Encoding:
    fit = getattr(encoder.module(), "fit", None)
    state = fit(cells) if fit else None
    return Encoding(type=type, encoder=encoder.id, version=encoder.version, options=cells.options, state=state)


def _by_function(function: Callable[..., Any], values: list[str | None]) -> Floats:
    """The function sees no empty cell. Those get missing values."""
    filled = [value for value in values if value is not None]
    try:
        vectors = np.asarray(function(filled), float).reshape(len(filled), -1)
    except Exception as error:
        raise InputError(
            f"Your encoder failed ({error.__class__.__name__}: {error}). It must take a list of values, and return a "
            "number or a vector for each."
        ) from error
    for_empty = np.full((len(values) - len(filled), vectors.shape[1]), np.nan)
    return np.vstack([for_empty, vectors])


def given_column(column: str, encoded: Iterable[str]) -> str:
    """Name the one of the `encoded` columns of which this one was made, or else this one itself."""
    return next((name for name in encoded if column.startswith((f"{name}:", f"{name}["))), column)


def _as_columns(name: str, part: str, vectors: Any, codes: Integers, n_values: int) -> list[Column]:
    vectors = np.asarray(vectors)
    if vectors.ndim not in (1, 2) or len(vectors) != n_values or np.isinf(vectors).any():
        raise ComputationError(f"The encoder of {name!r} did not give finite numbers for each of its values.")
    stem = f"{name}:{part}" if part else name
    if vectors.ndim == 1:
        return [Column(stem, "numeric", vectors.astype(float)[codes])]
    return [Column(f"{stem}[{axis}]", "numeric", own.astype(float)[codes]) for axis, own in enumerate(vectors.T)]
