"""From text in any encoding to UTF-8 bytes."""

import codecs
import re
from contextlib import suppress

from simframe.plugin import InputError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_SAMPLE = 2**16
_OTHER_CODE_PAGES = ["cp1251", "cp1253", "cp1255", "cp1256", "gb18030", "cp932", "cp949", "big5", "cp1252"]


def decode(content: bytes, label: str, encoding: str | None) -> tuple[bytes, tuple[str, ...]]:
    """The text in UTF-8 with \\n line ends, and a notice if the encoding was a guess."""
    notices: tuple[str, ...] = ()
    encoding = encoding or _marked_encoding(content)
    start = content[:_SAMPLE].rstrip(b"\0")
    with suppress(LookupError, ValueError):
        start = start.decode(encoding or "latin-1", "replace").encode()
    if len(re.findall(rb"[\0-\x08\x0e-\x1a]", start)) > 2 + len(start) // 50:
        raise InputError(f"{label} is not text, nor a format that simframe reads. Save it as CSV, Excel or Parquet.")
    if encoding is None and not content.isascii():
        try:
            content.decode()
        except UnicodeDecodeError:
            content, notices = _decode_legacy(content, label)
    elif encoding is not None:
        try:
            content = content.decode(encoding).encode()
        except (LookupError, ValueError) as error:
            raise InputError(
                f"{label} cannot be read as {encoding} ({error}). Name its encoding with --encoding."
            ) from None
    content = content.removeprefix(codecs.BOM_UTF8).rstrip(b"\x1a")
    for old, new in ((b"\x00", b""), (b"\r\n", b"\n"), (b"\r", b"\n")):
        if old[:1] in content:
            content = content.replace(old, new)
    return content, notices


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    even, odd = (content[start:2048:2].count(0) / max(1, len(content[start:2048:2])) for start in (0, 1))
    return None if abs(even - odd) < 0.5 else "utf-16-le" if odd > even else "utf-16-be"


def _decode_legacy(content: bytes, label: str) -> tuple[bytes, tuple[str, ...]]:
    """Accents standing alone among ASCII letters mean Windows-1252; whole words of other bytes need a detector."""
    runs = [match[0] for match, _ in zip(re.finditer(rb"[\x80-\xff]+", content), range(2000), strict=False)]
    foreign = [run for run in runs if not _is_utf8(run)]
    if sum(len(run) > 2 for run in foreign) <= len(foreign) / 4:
        return re.sub(rb"[\x80-\xff]+", lambda match: _from_windows(match[0]), content), ()
    from charset_normalizer import from_bytes

    lines = dict.fromkeys(line for line in content[: 2**24].splitlines() if not line.isascii())
    for guess in from_bytes(b"\n".join(list(lines)[:500]), cp_isolation=_OTHER_CODE_PAGES):
        with suppress(UnicodeDecodeError):
            notice = f"{label} is not UTF-8 and was read as {guess.encoding}. If its words look wrong, set --encoding."
            return content.decode(guess.encoding).encode(), (notice,)
    raise InputError(f"{label} is not UTF-8, and its encoding is unclear. Name it with --encoding, or save as UTF-8.")


def _is_utf8(run: bytes) -> bool:
    return run.decode(errors="ignore").encode() == run


def _from_windows(run: bytes) -> bytes:
    return run if _is_utf8(run) else run.decode("cp1252", errors="replace").encode()
