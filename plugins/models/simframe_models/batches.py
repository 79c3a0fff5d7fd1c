"""Encoding many items a few at a time."""

import hashlib
import sqlite3
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from simframe.plugin import Floats, InputError, track

Item = TypeVar("Item")
_SECONDS_TO_WAIT = 60


class Cache:
    """Vectors by the content that they were made from, in a folder. `model` tells the ways of making them apart."""

    def __init__(self, folder: str | None, model: str) -> None:
        self._path = None if folder is None else Path(folder).expanduser() / "vectors.sqlite"
        self._model = model.encode()

    def __bool__(self) -> bool:
        return self._path is not None

    def key(self, content: bytes) -> bytes:
        return hashlib.sha256(self._model + b"\0" + content).digest()

    def find(self, keys: Sequence[bytes]) -> list[Floats | None]:
        with self._database() as database:
            rows = [database.execute("SELECT vector FROM vectors WHERE key = ?", [key]).fetchone() for key in keys]
        return [row and np.frombuffer(row[0], "<f4") for row in rows]

    def store(self, keys: Sequence[bytes], vectors: Floats) -> None:
        rows = zip(keys, (vector.astype("<f4").tobytes() for vector in vectors), strict=True)
        with self._database() as database:
            database.executemany("INSERT OR REPLACE INTO vectors VALUES (?, ?)", rows)

    @contextmanager
    def _database(self) -> Iterator[sqlite3.Connection]:
        assert self._path is not None
        try:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            with closing(sqlite3.connect(self._path, timeout=_SECONDS_TO_WAIT)) as database, database:
                database.execute("CREATE TABLE IF NOT EXISTS vectors (key BLOB PRIMARY KEY, vector BLOB)")
                yield database
        except (OSError, sqlite3.Error) as error:
            raise InputError(f"The cache {self._path} cannot be used ({error}). Delete it, or name another.") from None


def encode_in_batches(
    items: Sequence[Item],
    model: Callable[[list[Item]], Floats],
    batch_size: int,
    cache: Cache,
    content: Callable[[Item], bytes],
) -> Any:
    """Give the vectors of the items, of which there is at least one. `content` is what the cache knows an item by."""
    vectors = None
    starts = range(0, len(items), batch_size)
    for start in track(starts, len(starts), "encoding"):
        batch = list(items[start : start + batch_size])
        own = _through_cache(batch, model, cache, content) if cache else model(batch)
        if vectors is None:
            vectors = np.empty((len(items), own.shape[1]), np.float32)
        vectors[start : start + batch_size] = own
    return vectors


def _through_cache(
    batch: list[Item], model: Callable[[list[Item]], Floats], cache: Cache, content: Callable[[Item], bytes]
) -> Floats:
    keys = [cache.key(content(item)) for item in batch]
    found = cache.find(keys)
    if new := [place for place, vector in enumerate(found) if vector is None]:
        made = model([batch[place] for place in new])
        cache.store([keys[place] for place in new], made)
        for place, vector in zip(new, made, strict=True):
            found[place] = vector
    return np.array(found)
