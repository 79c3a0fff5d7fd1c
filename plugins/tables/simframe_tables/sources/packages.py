"""The files of statistics packages: Stata, SAS and SPSS. Each column means what its declared format says."""

import io
import re
import tempfile
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import attrs
import numpy as np

from simframe.plugin import Reading
from simframe_tables.sources.objects import from_object
from simframe_tables.sources.opening import File, require
from simframe_tables.sources.raw import Stored
from simframe_tables.sources.source import Source, ValueLabels
from simframe_tables.sources.transport import chosen_member, read_version_5

_SAS_START = np.datetime64("1960-01-01", "us")
_SPSS_START = np.datetime64("1582-10-14", "us")
_SECOND, _DAY = 1e6, 86_400e6
_SAS_FORMATS = {
    r"DATETIME|DATEAMPM|MDYAMPM|DT[A-Z]+|NLDATM[A-Z]*|[BE]8601(D[NTXZ]|LX)|IS8601D[NTZ]|EURDFDT": (_SECOND, _SAS_START),
    r"TIME|TIMEAMPM|TOD|HHMM|HOUR|MMSS|NLTIM[A-Z]*|[BE]8601(T[MXZ]|LZ)|IS8601T[MZ]": (_SECOND, None),
    r"DATE|(DDMMYY|MMDDYY|YYMMDD|MMYY|YYMM|YYQR?)[BCDNPS]?|YYMON|MONYY|DAY|DOWNAME|MONTH|MONNAME|QTRR?|YEAR|JULDAY"
    r"|JULIAN|WEEKDA(Y|TE|TX)|WEEK[UVW]|WORDDAT[EX]|NLDATE[A-Z]*|(B|E|IS)8601DA|EURDF[A-Z]+|MINGUO|NENGO": (
        _DAY,
        _SAS_START,
    ),
}
_SPSS_FORMATS = {
    r"[AEJS]?DATE|DATETIME|YMDHMS|QYR|MOYR|WKYR": (_SECOND, _SPSS_START),
    r"[DM]?TIME": (_SECOND, None),
}
"""For the names of some formats: the microseconds in their unit, and for a date the moment from which it counts."""
Formats = Mapping[str, tuple[float, Any]]


def read_stata(file: File, reading: Reading) -> Source:
    import pandas as pd

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UnicodeWarning)
        with pd.read_stata(io.BytesIO(file.content), convert_categoricals=False, iterator=True) as reader:
            frame = reader.read()
            sets = reader.value_labels()
            set_names = reader._lbllist  # noqa: SLF001 - pandas has no public way to tell which column has which labels
    labels = {name: ValueLabels(sets[own]) for name, own in zip(frame, set_names, strict=True) if own in sets}
    return _as_source(frame, file.label, labels=labels)


def read_sas(file: File, reading: Reading) -> Source:
    from pandas.io.sas.sas7bdat import SAS7BDATReader

    def read(encoding: str) -> Source:
        with SAS7BDATReader(io.BytesIO(file.content), convert_dates=False, encoding=encoding) as reader:
            formats = [str(column.format) for column in reader.columns]
            return _as_source(reader.read(), file.label, formats, _SAS_FORMATS)

    try:
        return read(reading.read.encoding or "infer")
    except LookupError:  # older files name no encoding
        return read(reading.read.encoding or "latin-1")


def read_sas_transport(file: File, reading: Reading) -> Source:
    content = chosen_member(file.content, file.label, file.part or reading.read.sheet)
    if b"LIBRARY" in content[:40]:
        frame, formats = read_version_5(content, file.label, reading.read.encoding)
        return _as_source(frame, file.label, formats, _SAS_FORMATS)
    try:
        frame, about = _by_readstat("read_xport", content, file.label, encoding=reading.read.encoding)
    except UnicodeDecodeError:  # these files name no encoding
        frame, about = _by_readstat("read_xport", content, file.label, encoding="WINDOWS-1252")
    return _as_source(frame, file.label, [about.original_variable_types[name] for name in frame], _SAS_FORMATS)


def read_spss(file: File, reading: Reading) -> Source:
    if file.content.startswith(b"$FL"):
        frame, about = _by_readstat("read_sav", file.content, file.label, encoding=reading.read.encoding)
    else:
        frame, about = _by_readstat("read_por", file.content, file.label)
    measures = about.variable_measure
    labels = {name: ValueLabels(own, measures.get(name)) for name, own in about.variable_value_labels.items()}
    return _as_source(frame, file.label, [about.original_variable_types[name] for name in frame], _SPSS_FORMATS, labels)


def _by_readstat(function: str, content: bytes, label: str, **options: Any) -> tuple[Any, Any]:
    require("pyreadstat", label)
    import pyreadstat

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table")
        path.write_bytes(content)
        return getattr(pyreadstat, function)(str(path), disable_datetime_conversion=True, **options)


def _as_source(
    frame: Any,
    label: str,
    formats: list[str] | None = None,
    meanings: Formats | None = None,
    labels: Mapping[str, ValueLabels] | None = None,
) -> Source:
    source = from_object(frame, label)
    columns = [source.column(position) for position in range(len(source.names))]
    for position, declared in enumerate(formats or ()):
        name = re.sub(r"\d*\.?\d*$", "", (declared or "").strip().upper())
        meaning = next((own for names, own in (meanings or {}).items() if re.fullmatch(names, name)), None)
        if meaning and isinstance(raw := columns[position], Stored):
            columns[position] = Stored(_as_times(raw.values, *meaning))
    by_name = dict(zip(frame.columns, source.names, strict=True))
    own_labels = {by_name[name]: own for name, own in (labels or {}).items()}
    return attrs.evolve(source, data=columns, index=None, value_labels=own_labels)


def _as_times(numbers: Any, unit: float, start: Any) -> Any:
    """Whole units and their fraction are converted apart, as their sum in microseconds is too large for a float."""
    known = np.nan_to_num(numbers)
    whole = np.floor(known)
    microseconds = whole.astype(np.int64) * int(unit) + np.rint((known - whole) * unit).astype(np.int64)
    durations = np.where(np.isnan(numbers), np.timedelta64("NaT", "us"), microseconds.astype("timedelta64[us]"))
    return durations if start is None else start + durations
