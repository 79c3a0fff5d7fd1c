"""From files and objects to named raw columns and row labels."""

import os
from collections.abc import Sequence
from typing import Any

import attrs
import numpy as np

from simframe.plugin import InputError, Reading
from simframe_tables.sources.objects import from_object, is_bfloat, reading_as
from simframe_tables.sources.readers import read_by_plugin
from simframe_tables.sources.reshaping import named_by_position, transposed, with_repeats_numbered, with_vectors_spread
from simframe_tables.sources.source import Source


def is_file(sample: Any) -> bool:
    return isinstance(sample, str | os.PathLike) or hasattr(sample, "readline")


def read_sources(samples: Sequence[Any], labels: Sequence[str], reading: Reading) -> list[Source]:
    """`labels` name the samples that are not files."""
    if len(set(map(is_bfloat, samples))) > 1:
        raise InputError(
            "Only some samples are in bfloat16, so its rounding would count as a difference. "
            "Round the others alike, with torch.as_tensor(sample).bfloat16()."
        )
    sources = [_read(sample, label, reading) for sample, label in zip(samples, labels, strict=True)]
    for source in sources:
        if not source.n_rows or not source.names:
            raise InputError(f"{source.label} has no {'columns' if source.n_rows else 'rows'}. Each sample needs data.")
    sources = transposed(sources) if reading.transpose else sources
    return named_by_position([with_repeats_numbered(source) for source in sources])


def _opened(sample: Any, label: str, reading: Reading) -> Source:
    """Reader plugins are asked before our own formats."""
    if type(sample) is np.ndarray:
        return from_object(sample, label)
    if source := read_by_plugin(sample, label, reading):
        return source
    if not is_file(sample):
        return from_object(sample, label)
    from simframe_tables.sources.formats import read_file

    return read_file(sample, reading)


def _read(sample: Any, label: str, reading: Reading) -> Source:
    source = _opened(sample, label, reading)
    if source.habits.told != reading.read:
        source = attrs.evolve(source, habits=source.habits.overridden(reading.read))
    with reading_as("a table", source.label, "Convert its vectors to NumPy arrays"):
        return with_vectors_spread(source)
