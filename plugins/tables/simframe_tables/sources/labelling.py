"""Value labels: when a column of codes is read as its labels, and when as its numbers."""

from collections.abc import Sequence

import attrs
import numpy as np

from simframe.plugin import Reading
from simframe_tables.names import fold, role_names
from simframe_tables.sources.raw import Coded, Raw, Stored
from simframe_tables.sources.source import Source, ValueLabels
from simframe_tables.spellings import is_number, label_of


def with_value_labels(sources: Sequence[Source], reading: Reading) -> list[Source]:
    """Read each labelled column in one way in all sources, so that a labelled file equals both its codes and words."""
    sources = list(sources)
    declared = {fold(str(name)): kind for name, kind in reading.types.items()}
    for name in dict.fromkeys(name for source in sources for name in source.value_labels):
        holders = [(place, source) for place, source in enumerate(sources) if len(source.find_all(name)) == 1]
        columns = [(source.column(source.find_all(name)[0]), source.value_labels.get(name)) for _, source in holders]
        names_groups = fold(name) in role_names(reading, "label") or isinstance(declared.get(fold(name)), list | tuple)
        as_words = declared.get(fold(name)) != "numeric" and _reads_as_words(columns, names_groups=names_groups)
        for (place, source), (raw, labels) in zip(holders, columns, strict=True):
            if labels and as_words:
                data = list(source.data)
                data[source.find_all(name)[0]] = _labelled(raw, labels, reading.read.missing)
                sources[place] = attrs.evolve(source, data=data)
            elif labels and (notice := _about_outlying_code(name, raw, labels, reading.read.missing)):
                sources[place] = attrs.evolve(source, notices=(*source.notices, notice))
    return sources


def _values(raw: Raw) -> list[object]:
    return list(raw.distinct) if isinstance(raw, Coded) else np.unique(raw.values[raw.filled()]).tolist()


def _reads_as_words(columns: Sequence[tuple[Raw, ValueLabels | None]], *, names_groups: bool) -> bool:
    labelled = [(raw, labels) for raw, labels in columns if labels]
    words = {label for _, labels in labelled for label in labels.of_code.values()}
    if unlabelled := [raw for raw, labels in columns if not labels]:
        return any(isinstance(raw, Coded) and not words.isdisjoint(raw.distinct) for raw in unlabelled)
    if names_groups:
        return True
    is_scale = any(labels.measure == "scale" for _, labels in labelled) or 2 * sum(map(is_number, words)) > len(words)
    return not is_scale and all(value in labels.of_code for raw, labels in labelled for value in _values(raw))


def _labelled(raw: Raw, labels: ValueLabels, missing: Sequence[str]) -> Coded:
    """Several codes may share a label. A code that has none stands for itself."""
    values = _values(raw)
    codes = (
        raw.codes
        if isinstance(raw, Coded)
        else np.where(raw.filled(), np.searchsorted(np.array(values), raw.values), -1)
    )
    known = sorted({*values, *labels.of_code}) if labels.measure == "ordinal" else values  # type: ignore[type-var]
    word_of = {code: labels.of_code.get(code) or label_of(code) for code in known if label_of(code) not in missing}
    words = list(dict.fromkeys(word_of.values()))
    place = {word: position for position, word in enumerate(words)}
    recoded = np.array([*(place[word_of[value]] if value in word_of else -1 for value in values), -1])
    return Coded(recoded[codes], words, "ordered" if labels.measure == "ordinal" else "nominal")


def _about_outlying_code(name: str, raw: Raw, labels: ValueLabels, missing: Sequence[str]) -> str | None:
    """A label such as "refused" on 99, far from a scale's other values, marks no measurement."""
    if not isinstance(raw, Stored) or raw.values.dtype.kind not in "iuf":
        return None
    values = np.unique(raw.values[raw.filled()])
    is_labelled = np.isin(values, list(labels.of_code))
    if is_labelled.all():
        return None
    low, high = float(values[~is_labelled][0]), float(values[~is_labelled][-1])
    for code in values[is_labelled].tolist():
        margin = max(2, (high - low) / 10)
        is_outside = not low - margin <= code <= high + margin
        is_far = is_outside or code < 0 <= low
        if is_far and label_of(code) not in missing:
            return (
                f"In {name!r}, {label_of(code)} is labelled {labels.of_code[code]!r}, and is compared as a number. "
                f"If it is no answer, call it missing with read={{'missing': [...]}} (--missing={label_of(code)})."
            )
    return None
