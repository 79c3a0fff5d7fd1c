"""From a path, a folder or a stream to the bytes of one table: reading, unpacking and choosing within an archive."""

import bz2
import glob
import gzip
import io
import lzma
import os
import re
import sys
import tarfile
import zipfile
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import partial
from importlib.util import find_spec
from itertools import islice
from pathlib import Path, PurePosixPath
from typing import Any

import attrs
import numpy as np

from simframe.plugin import InputError, listing, map_by_size, suggestion, without_password
from simframe_tables.sources.limits import NoRowsError, check_bytes
from simframe_tables.sources.objects import reading_as

_CHUNK = 2**24
_START = 2**18
_PIECE = 2**20
_FURTHER_LINES = 30
_NOT_PLAIN = b"\0\r\x1a\\#"
_MOST_WRAPPINGS = 4
_EXTRAS = {"pyarrow": "parquet", "pyreadstat": "spss"}
_OPENERS: dict[bytes, Any] = {rb"\x1f\x8b": gzip.open, rb"BZh\d1AY&SY": bz2.open, rb"\xfd7zXZ\0": lzma.open}
_ZSTD = rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18"
"""A frame of data, or one that is to be skipped."""
_PARQUET_SUFFIXES = (".parquet", ".parq", ".pq", "")
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_NOT_TABLES = {
    r"/data\.pkl$": "a PyTorch pickle, which is never opened. Save it with numpy.save",
    r"^indptr\.npy$": "a sparse matrix. Load it with scipy.sparse.load_npz, and pass it to compare",
    r"_delta_log/|\.metadata\.json$": "a Delta or Iceberg table, whose files hold old rows too. Export it as Parquet",
}
"""Archives and folders that are known by the name of a member."""
Members = dict[str, Callable[[], bytes]]


@attrs.frozen(eq=False)
class File:
    label: str
    content: bytes
    part: str | None = None
    """What follows :: in the path, if no archive took it."""
    on_disk: Path | None = None
    """Where the content can be read again, if it is no pipe and was not packed."""
    partitions: Mapping[str, bytes] = attrs.Factory(dict)
    """The files of a partitioned table, by their paths. `content` is the first."""
    n_lines: int | None = None
    """Of a large file of plain text, which stays on disk. `content` is then only its first lines."""

    def whole(self) -> bytes:
        return self.on_disk.read_bytes() if self.on_disk and self.n_lines else self.content


def require(package: str, label: str) -> None:
    """Refuse a file whose reader is not installed, with a command that works in any kind of environment."""
    name = package.replace("-", "_")
    if not (sys.modules[name] if name in sys.modules else find_spec(name)):
        extra = _EXTRAS.get(package, "excel")
        raise InputError(f"Reading {label} needs {package}, which is not installed. Run: simframe install {extra}")


def open_file(given: Any) -> File:
    """From a path, PATH::PART, an open file, or "-" for standard input."""
    if given == "-" or hasattr(given, "readline"):
        label = "standard input" if given == "-" else str(getattr(given, "name", "the stream"))
        with reading_as("a stream", label, "Give its path, or open it in binary mode"):
            file = File(label, _read_stream(sys.stdin.buffer if given == "-" else given, label))
    else:
        file = _read_path(os.fsdecode(given))
    with reading_as("an archive, so it cannot be unpacked", file.label, "It may be cut short; export it again"):
        file = _unpacked(file)
    if not file.content or file.content.isspace():
        raise NoRowsError(f"{file.label} is empty. Export the table again.")
    return file


def load(given: Any) -> tuple[str, bytes]:
    file = open_file(given)
    return file.label, file.whole()


def _read_path(label: str) -> File:
    if "://" in label and not os.path.exists(label):  # noqa: PTH110
        raise InputError(f"No reader takes the address {without_password(label)[:200]!r}. Save the table in a file.")
    name, _, part = label.rpartition("::") if "::" in label and not os.path.exists(label) else (label, "", None)  # noqa: PTH110
    try:
        path = Path(name).expanduser()
        if path.is_dir():
            found = {each.relative_to(path).as_posix(): each for each in path.rglob("*") if each.is_file()}
            size = sum(each.stat().st_size for each in found.values())
            check_bytes(label, size, size)
            return _chosen(File(label, b"", part), {name: each.read_bytes for name, each in found.items()}, folder=True)
        size = path.stat().st_size
        check_bytes(label, size, size)
        with path.open("rb") as stream:
            if size > _START and (n_lines := _count_plain_lines(path, size)):
                start = b"".join([*stream.readlines(_START), *islice(stream, _FURTHER_LINES)])
                if not re.match(rb"\s*([\[{]|$)", start) and b"'" not in start:  # neither JSON nor in single quotes
                    return File(label, start, part, path, n_lines=n_lines)
                stream.seek(0)
            return File(label, stream.read() if size else _read_stream(stream, label), part, path if size else None)
    except FileNotFoundError:
        near = suggestion(path.name, [other.name for other in path.parent.glob("*")])
        hint = near if near.startswith("Did you") else "Check the path."
        raise InputError(f"There is no file {name!r}. {hint}") from None
    except InputError:
        raise
    except (OSError, ValueError, RuntimeError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"{label[:200]!r} cannot be read: {reason}. Give the path of a readable file.") from None


def _count_plain_lines(path: Path, size: int) -> int:
    """0 unless all of it is ASCII that needs no rewriting."""

    def count_in_part(start: int) -> int | None:
        count = 0
        with path.open("rb") as stream:
            stream.seek(start)
            for chunk in islice(iter(partial(stream.read, _PIECE), b""), _CHUNK // _PIECE):
                if not chunk.isascii() or any(mark in chunk for mark in _NOT_PLAIN):
                    return None
                count += count_lines(chunk)
        return count

    counts = map_by_size(count_in_part, range(0, size, _CHUNK), size)
    return 0 if None in counts else sum(filter(None, counts))


def count_lines(text: bytes) -> int:
    codes = np.frombuffer(text, np.uint8)
    return sum(int(np.count_nonzero(codes[start : start + _PIECE] == 10)) for start in range(0, len(codes), _PIECE))


def _read_stream(stream: Any, label: str, packed: int | None = None) -> bytes:
    chunks, size = [], 0
    while chunk := stream.read(_CHUNK):
        chunks.append(chunk.encode(errors="replace") if isinstance(chunk, str) else chunk)
        size += len(chunk)
        check_bytes(label, size, packed or size)
    return b"".join(chunks)


def _unpacked(file: File) -> File:
    packed = len(file.content)
    for _ in range(_MOST_WRAPPINGS):
        if stream := decompressing(io.BytesIO(file.content), file.content[:16], file.label):
            file = File(file.label, _read_stream(stream, file.label, packed), file.part)
        elif (members := _members(file, packed)) is not None:
            file = _chosen(file, members)
        else:
            break
    return file


def decompressing(stream: Any, start: bytes, label: str) -> Any:
    """Wrap a binary stream that has this start, if it is compressed."""
    for signature, opener in _OPENERS.items():
        if re.match(signature, start):
            return opener(stream)
    if not re.match(_ZSTD, start):
        return None
    require("pyarrow", label)  # it has a zstd reader
    import pyarrow as pa

    return pa.input_stream(stream, compression="zstd")


def parquet_files(given: Any) -> dict[str, Path]:
    """If the path is that of a Parquet file or of a folder of nothing else, list the files by their names in it."""
    with suppress(OSError, ValueError, RuntimeError, TypeError):
        path = Path(os.fsdecode(given)).expanduser()
        found = {"": path} if path.is_file() else {}
        if path.is_dir():
            members = {each.relative_to(path).as_posix(): each for each in path.rglob("*") if each.is_file()}
            found = {name: members[name] for name in _data_members(members, os.fsdecode(given))}
        if all(start_of(file).startswith(b"PAR1") for file in found.values()):
            return found
    return {}


def start_of(path: Path) -> bytes:
    with path.open("rb") as stream:
        return stream.read(512)


def files_matching(given: Any) -> list[str]:
    """List the files of a pattern such as logs/*.csv. A path that exists is no pattern."""
    if not isinstance(given, str | os.PathLike):
        return []
    pattern = os.path.expanduser(os.fsdecode(given))  # noqa: PTH111
    if not re.search(r"[*?[]", pattern) or "::" in pattern or "://" in pattern or os.path.exists(pattern):  # noqa: PTH110
        return []
    found = filter(os.path.isfile, glob.glob(pattern, recursive=True))  # noqa: PTH207
    return sorted((name for name in found if not _is_litter(Path(name).name)), key=_in_natural_order)


def _members(file: File, packed: int) -> Members | None:
    stream = io.BytesIO(file.content)
    if file.content.startswith(b"PK\x03\x04"):
        archive = zipfile.ZipFile(stream)
        check_bytes(file.label, sum(member.file_size for member in archive.infolist()), packed)
        names = [name for name in archive.namelist() if not name.endswith("/")]
        return None if _WORKBOOK_PARTS & set(names) else {name: partial(archive.read, name) for name in names}
    if file.content[257:263] in (b"ustar\0", b"ustar "):
        tar = tarfile.TarFile(fileobj=stream)
        check_bytes(file.label, sum(member.size for member in tar), packed)
        return {member.name: tar.extractfile(member).read for member in tar if member.isfile()}  # type: ignore[union-attr]
    return None


def _chosen(file: File, members: Members, *, folder: bool = False) -> File:
    """The member that was named, the only one, or all if they are the partitions of one Parquet table."""
    label = file.label
    names = _data_members(members, label)
    paths = {name: PurePosixPath(name) for name in names}
    if file.part is not None and (named := [n for n in names if file.part in (n, paths[n].name, paths[n].stem)]):
        names, file = named, attrs.evolve(file, part=None)
    if names and all(paths[name].suffix in _PARQUET_SUFFIXES for name in names):
        contents = {name: members[name]() for name in names}
        if len(names) == 1 or all(content.startswith(b"PAR1") for content in contents.values()):
            return File(label, contents[names[0]], file.part, partitions=contents)
    if len(names) == 1:
        return File(label, members[names[0]](), file.part)
    if {"mu.npy", "sigma.npy"} == set(names) and not folder:
        return File(label, members["mu.npy"](), partitions={name: members[name]() for name in names})
    if not names:
        raise InputError(f"{label} holds no file. Give the path of a table.")
    arrays = all(name.endswith(".npy") for name in names) and not folder
    shown = [name.removesuffix(".npy") if arrays else name for name in names]
    whole = label.removesuffix(f"::{file.part}")
    holder = f"{whole} is a folder that" if folder else whole
    noun = "arrays" if arrays else "files"
    example = ("/" if folder else "::").join([whole.rstrip("/"), shown[0]])
    raise InputError(f"{holder} holds several {noun}: {listing(shown)}. Name one, as in {example}.")


def _data_members(members: Iterable[str], label: str) -> list[str]:
    """Put the names in their natural order, without those that are no data, such as a folder named _backup."""
    names = sorted(members, key=_in_natural_order)
    for sign, what in _NOT_TABLES.items():
        if any(re.search(sign, name) for name in names):
            raise InputError(f"{label} is {what}.")
    names = [name for name in names if not any(map(_is_litter, PurePosixPath(name).parts))]
    return [name for name in names if not re.search(r"(^|/)_[^/=]*(/|$)", name)] or names


def _is_litter(name: str) -> bool:
    """What macOS, Windows and Spark leave beside the data."""
    marks = ("__MACOSX", "_SUCCESS", "_metadata", "_common_metadata", "_committed", "_started", "_temporary", ".")
    return name.startswith(marks) or name in ("Thumbs.db", "desktop.ini")


def _in_natural_order(name: str) -> str:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), name)
