"""From files and objects to named raw columns and row labels."""

import os
from collections.abc import Callable, Iterable, Sequence
from itertools import chain
from typing import TYPE_CHECKING, Any

import attrs
import numpy as np

from simframe.plugin import InputError, Reading, track
from simframe_tables.sources.batches import joined
from simframe_tables.sources.labelling import with_value_labels
from simframe_tables.sources.limits import NoRowsError
from simframe_tables.sources.objects import from_object, is_bfloat, reading_as
from simframe_tables.sources.readers import read_by_plugin, wanted_columns
from simframe_tables.sources.reshaping import named_by_position, transposed, with_repeats_numbered, with_vectors_spread
from simframe_tables.sources.source import Source

if TYPE_CHECKING:
    from simframe_tables.sources.streams import Batch

Thin = Callable[[Callable[[], Iterable["Batch"]], bool], Source]
"""From what opens a stream, and whether that can be done twice, to a source of the rows that may be wanted."""


def is_file(sample: Any) -> bool:
    return isinstance(sample, str | os.PathLike) or hasattr(sample, "readline")


def read_sources(
    samples: Sequence[Any],
    labels: Sequence[str],
    reading: Reading,
    thinners: Sequence[Thin] | None = None,
    *,
    skips_empty: bool = False,
) -> list[Source]:
    """Read each sample. `labels` name those that are not files, and `thinners` take those that can be streamed."""
    if len(set(map(is_bfloat, samples))) > 1:
        raise InputError(
            "Only some samples are in bfloat16, so its rounding would count as a difference. "
            "Round the others alike, with torch.as_tensor(sample).bfloat16()."
        )
    sources = []
    for place, (sample, label) in enumerate(zip(samples, labels, strict=True)):
        try:
            sources.append(_read(sample, label, reading, thinners[place] if thinners else None))
        except NoRowsError:
            if not skips_empty or (place == len(samples) - 1 and not sources):
                raise
    sources = transposed(sources) if reading.transpose else sources
    return with_value_labels(named_by_position([with_repeats_numbered(source) for source in sources]), reading)


def _read(sample: Any, label: str, reading: Reading, thin: Thin | None) -> Source:
    source = _opened(sample, label, reading, thin)
    if not source.n_rows:
        raise NoRowsError(f"{source.label} has no rows. Each sample needs data.")
    if not source.names:
        raise InputError(f"{source.label} has no columns. Each sample needs data.")
    if source.habits.told != reading.read:
        source = attrs.evolve(source, habits=source.habits.overridden(reading.read))
    with reading_as("a table", source.label, "Convert its vectors to NumPy arrays"):
        return with_vectors_spread(source)


def _opened(sample: Any, label: str, reading: Reading, thin: Thin | None) -> Source:
    """Reader plugins are asked before our own formats."""
    if type(sample) is np.ndarray:
        return from_object(sample, label)
    if source := read_by_plugin(sample, label, reading, thin):
        return source
    if is_file(sample):
        return _from_files(sample, reading, thin)
    if thin:
        from simframe_tables.sources.streams import object_batches

        with reading_as("a table", label, "Convert it to a NumPy array or a data frame"):
            if batches := object_batches(sample, label, wanted_columns(reading)):
                return thin(batches, not hasattr(type(sample), "read_next_batch"))
    return from_object(sample, label)


def _from_files(sample: Any, reading: Reading, thin: Thin | None) -> Source:
    """The files of a pattern are one sample."""
    from simframe_tables.sources.formats import read_file
    from simframe_tables.sources.opening import files_matching
    from simframe_tables.sources.streams import file_batches, streams

    paths = files_matching(sample)
    if not paths and not (thin and streams(sample)):
        return read_file(sample, reading)
    label = os.fsdecode(sample)
    if not thin:
        source = joined([read_file(path, reading) for path in track(paths, len(paths), "reading")])
        return attrs.evolve(source, label=label, path=label)
    columns = wanted_columns(reading)
    with reading_as("a table", label):
        source = thin(
            lambda: chain.from_iterable(file_batches(own, reading, columns) for own in paths or [label]), True
        )
    return attrs.evolve(source, label=label, path=label)
