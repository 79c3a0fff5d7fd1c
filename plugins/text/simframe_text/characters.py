"""What can be said of a text without reading it: its length, and the kinds of its characters."""

import unicodedata
from collections import Counter
from collections.abc import Sequence

import numpy as np

from simframe.plugin import Floats

_MOST_SCRIPTS = 3
_TEXTS_AT_ONCE = 20_000
_SCRIPT_NAMES = {"CJK": "Chinese", "HIRAGANA": "Japanese", "KATAKANA": "Japanese"}


def _script_of(character: str) -> str | None:
    if not character.isalpha():
        return None
    name = unicodedata.name(unicodedata.normalize("NFKC", character)[0], "UNKNOWN").split()[0]
    return _SCRIPT_NAMES.get(name, name.title())


def common_scripts(texts: Sequence[str | None]) -> list[str]:
    """Name the scripts in which most letters are written."""
    characters = Counter("".join(filter(None, texts[:: 1 + len(texts) // _TEXTS_AT_ONCE])))
    scripts = Counter[str]()
    for character, count in sorted(characters.items()):
        if script := _script_of(character):
            scripts[script] += count
    return [script for script, _ in scripts.most_common(_MOST_SCRIPTS)]


def properties(texts: Sequence[str | None], scripts: Sequence[str]) -> dict[str, Floats]:
    """Give each text's length in characters, and the shares of digits, of capitals and of each script but the first."""
    own = [text or "" for text in texts]
    lengths = np.array(list(map(len, own)), float)
    names = ["digits", "capitals", *(f"{script} script" for script in scripts[1:]), "other scripts"]
    starts = range(0, len(own), _TEXTS_AT_ONCE)
    counts = np.vstack([_count_kinds(own[start : start + _TEXTS_AT_ONCE], scripts) for start in starts])
    shares = dict(zip(names, counts.T / np.maximum(lengths, 1), strict=True))
    return {"length": lengths, "empty": (lengths == 0).astype(float), **shares}


def _count_kinds(texts: Sequence[str], scripts: Sequence[str]) -> Floats:
    points = np.frombuffer("".join(texts).encode("utf-32-le", "replace"), "<u4")
    text_of_point = np.repeat(np.arange(len(texts)), list(map(len, texts)))
    present = np.flatnonzero(np.bincount(points))
    is_of_kind = np.zeros((3 + len(scripts[1:]), present.max(initial=0) + 1), bool)
    for point in present.tolist():
        character = chr(point)
        script = _script_of(character)
        in_scripts = [*(script == own for own in scripts[1:]), script is not None and script not in scripts]
        is_of_kind[:, point] = [character.isdigit(), character.isupper(), *in_scripts]
    return np.column_stack([np.bincount(text_of_point[own[points]], minlength=len(texts)) for own in is_of_kind])
