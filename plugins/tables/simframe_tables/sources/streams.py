"""Tables that arrive batch by batch, so that some rows can be kept without ever holding all."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, Protocol

import attrs
import numpy as np

from simframe.plugin import Integers, Reading
from simframe_tables.sources.batches import joined
from simframe_tables.sources.binary import chosen_columns, from_arrow, parquet_batches
from simframe_tables.sources.formats import is_delimited, read_content, read_file
from simframe_tables.sources.objects import from_object
from simframe_tables.sources.opening import File, decompressing, parquet_files, start_of
from simframe_tables.sources.source import Source

_BYTES_OF_TEXT = 2**24
_ROWS_OF_A_FRAME = 200_000


class Batch(Protocol):
    """Some rows, in the form in which they came."""

    def __len__(self) -> int: ...

    def source(self, names: Sequence[str]) -> Source:
        """Give a source that has at least these columns."""

    def take(self, rows: Integers) -> "Batch": ...

    def join(self, batches: Sequence[Any]) -> Source:
        """Make one source of batches of this kind."""


@attrs.frozen(eq=False)
class TableBatch:
    table: Source

    def __len__(self) -> int:
        return self.table.n_rows

    def source(self, names: Sequence[str]) -> Source:
        return self.table

    def take(self, rows: Integers) -> "TableBatch":
        return TableBatch(self.table.take(rows))

    def join(self, batches: Sequence["TableBatch"]) -> Source:
        return joined([batch.table for batch in batches])


@attrs.frozen(eq=False)
class ArrowBatch:
    table: Any
    label: str

    def __len__(self) -> int:
        return len(self.table)

    def source(self, names: Sequence[str]) -> Source:
        chosen = chosen_columns(self.table.column_names, names)
        return from_arrow([self.table.select(chosen) if chosen else self.table], self.label)

    def take(self, rows: Integers) -> "ArrowBatch":
        return ArrowBatch(self.table.take(rows), self.label)

    def join(self, batches: Sequence["ArrowBatch"]) -> Source:
        return attrs.evolve(from_arrow([batch.table for batch in batches], self.label), index=None)


@attrs.frozen(eq=False)
class TextBatch:
    """Rows as text. Those that are kept are read again together, just as a small file would be."""

    head: bytes
    """All that comes before the first row."""
    records: Any
    label: str
    reading: Reading
    parsed: Source | None = None

    def __len__(self) -> int:
        return len(self.records)

    def source(self, names: Sequence[str]) -> Source:
        return self.parsed or self.join([self])

    def take(self, rows: Integers) -> "TextBatch":
        return attrs.evolve(self, records=self.records[rows], parsed=None)

    def join(self, batches: Sequence["TextBatch"]) -> Source:
        if len({batch.head for batch in batches}) > 1:
            return joined([self.join([batch]) for batch in batches if len(batch)])
        text = batches[0].head + b"\n".join(record for batch in batches for record in batch.records) + b"\n"
        return attrs.evolve(read_content(File(self.label, text), self.reading), lines=None)


def as_batch(table: Any, label: str) -> Batch:
    """Wrap a frame, an array or an Arrow table."""
    if type(table).__module__.startswith("pyarrow") and hasattr(table, "schema"):
        import pyarrow as pa

        return ArrowBatch(pa.table(table), label)
    return TableBatch(from_object(table, label))


def file_batches(path: str, reading: Reading, columns: Sequence[str] | None) -> Iterator[Batch]:
    """Stream a Parquet file or folder, or delimited text. A file of any other kind is one batch."""
    if files := parquet_files(path):
        return (ArrowBatch(table, path) for table in parquet_batches(files, path, columns))
    if _is_long_text(path):
        return _text_batches(path, reading)
    return iter([TableBatch(read_file(path, reading))])


def streams(path: Any) -> bool:
    """Whether a path is read batch by batch."""
    return isinstance(path, str | os.PathLike) and (bool(parquet_files(path)) or _is_long_text(os.fsdecode(path)))


def object_batches(sample: Any, label: str, columns: Sequence[str] | None) -> Callable[[], Iterable[Batch]] | None:
    """If the sample is an Arrow stream or a lazy frame, give what opens it."""
    kind = type(sample)
    library = kind.__module__.partition(".")[0]
    tables: Callable[[], Iterable[Any]]
    if library == "polars" and hasattr(kind, "collect"):
        chosen = chosen_columns(sample.collect_schema().names(), columns)
        tables = lambda: _polars_tables(sample.select(chosen) if chosen else sample)  # noqa: E731
    elif hasattr(kind, "npartitions") and hasattr(kind, "columns"):
        chosen = chosen_columns(list(map(str, sample.columns)), columns)
        tables = lambda: (part.compute() for part in (sample[chosen] if chosen else sample).partitions)  # noqa: E731
    elif library == "pyarrow" and hasattr(kind, "scanner"):
        chosen = chosen_columns(sample.schema.names, columns)
        tables = lambda: sample.to_batches(columns=chosen, batch_readahead=1, fragment_readahead=1)  # noqa: E731
    elif library == "pyarrow" and hasattr(kind, "to_reader") and not hasattr(kind, "__len__"):
        tables = sample.to_reader
    elif hasattr(kind, "__arrow_c_stream__") and (not hasattr(kind, "__len__") or "duckdb" in kind.__module__):
        import pyarrow as pa

        tables = lambda: pa.RecordBatchReader.from_stream(sample)  # noqa: E731
    else:
        return None
    return lambda: (as_batch(table, label) for table in tables())


def _polars_tables(lazy: Any) -> Iterator[Any]:
    if hasattr(type(lazy), "collect_batches"):
        yield from lazy.collect_batches(chunk_size=_ROWS_OF_A_FRAME)
        return
    start = 0
    while len(frame := lazy.slice(start, 10 * _ROWS_OF_A_FRAME).collect()):
        yield frame
        start += len(frame)


def _opened(path: str) -> Any:
    file = Path(path).expanduser()
    stream = file.open("rb")
    return decompressing(stream, start_of(file), path) or stream


def _is_long_text(path: str) -> bool:
    with suppress(OSError, ValueError, EOFError, RuntimeError):
        if Path(path).expanduser().is_file():
            with _opened(path) as stream:
                start = stream.read(_BYTES_OF_TEXT)
            return len(start) == _BYTES_OF_TEXT and b"\n" in start and is_delimited(start[:512])
    return False


def _text_batches(path: str, reading: Reading) -> Iterator[TextBatch]:
    head = None
    for text in _whole_records(path):
        parsed = read_content(File(path, (head or b"") + text), reading)
        assert parsed.lines is not None
        lines = ((head or b"") + text).removesuffix(b"\n").split(b"\n")
        starts = np.asarray(parsed.lines()) - 1
        if head is None:
            head = b"".join(line + b"\n" for line in lines[: starts[0]])
        records = np.fromiter(lines, object)[starts]
        for row in np.flatnonzero(np.diff(starts, append=len(lines)) > 1):
            records[row] = _record_at(lines, int(starts[row]))
        yield TextBatch(head, records, path, reading, parsed)


def _record_at(lines: list[bytes], start: int) -> bytes:
    """Give the line with those that its quoted field runs into."""
    end = start + 1
    while end < len(lines) and b"".join(lines[start:end]).count(b'"') % 2:
        end += 1
    return b"\n".join(lines[start:end])


def _whole_records(path: str) -> Iterator[bytes]:
    """Give the text in pieces that end where a line does, outside any quotes."""
    with _opened(path) as stream:
        text = stream.read(_BYTES_OF_TEXT)
        while following := stream.read(_BYTES_OF_TEXT):
            if len(following) < _BYTES_OF_TEXT // 2:  # a short end may hold nothing but a total
                text += following
                continue
            end = text.rfind(b"\n") + 1
            cut, is_quoted = end, text.count(b'"', 0, end) % 2
            while is_quoted and cut > end // 2:
                earlier = text.rfind(b"\n", 0, cut - 1) + 1
                is_quoted ^= text.count(b'"', earlier, cut) % 2
                cut = earlier
            cut = end if is_quoted else cut  # a lone quote inside a field opens nothing
            yield text[:cut]
            text = text[cut:] + following
        yield text
