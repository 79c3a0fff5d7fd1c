"""Telling, in one message, which columns some samples have and others lack."""

from collections.abc import Sequence
from difflib import get_close_matches

from simframe.plugin import listing
from simframe_tables.sources.reshaping import TRANSPOSE_HINT
from simframe_tables.sources.source import Source

_MOST_NAMED = 30
_REMEDY = "Rename to match, or choose with exclude= (--exclude) or columns= (--columns)."


def changes_of_columns(sources: Sequence[Source], shared: Sequence[str], extras: Sequence[list[str]]) -> str | None:
    """Set each source against the first. `extras` are each one's columns that are not `shared` by all."""
    if not any(extras):
        return None
    first = sources[0]
    sentences = []
    for source, own in zip(sources[1:], extras[1:], strict=True):
        dropped = [name for name in extras[0] if len(source.find_all(name)) != 1]
        added = [name for name in own if len(first.find_all(name)) != 1]
        for holder, other, names in ((first, source, dropped), (source, first, added)):
            if names:
                columns = "columns" if names[1:] else "a column"
                sentences.append(
                    f"{holder.label} has {columns} that {other.label} lacks: {listing(names, _MOST_NAMED)}."
                )
        if renamed := _renamed(first, source, dropped, added):
            sentences.append(f"In {source.label}, {' and '.join(renamed)}.")
    if not sentences:
        sentences.append(f"The samples do not match in the columns {listing(name for own in extras for name in own)}.")
    return " ".join([*sentences, _remedy(sources, shared, extras)])


def _renamed(first: Source, second: Source, dropped: Sequence[str], added: Sequence[str]) -> list[str]:
    """Pair the columns whose names are alike, or that stand in the same place."""
    if len(dropped) > _MOST_NAMED:
        return []
    left = list(added)
    pairs = []
    for old in dropped:
        in_its_place = [new for new in left if second.names.index(new) == first.names.index(old)]
        if candidates := get_close_matches(old, left, n=1) or in_its_place:
            left.remove(candidates[0])
            pairs.append(f"{old!r} may have been renamed {candidates[0]!r}")
    return pairs


def _remedy(sources: Sequence[Source], shared: Sequence[str], extras: Sequence[list[str]]) -> str:
    names = {name for own in extras for name in own}
    families = ({family, *members} for source in sources for family, members in source.families.items())
    if any(names & family for family in families):
        return f"The samples differ in how often the name is repeated, or in the length of its vectors. {_REMEDY}"
    n_rows = [source.n_rows for source in sources]
    if len(shared) <= 1 < max(map(len, extras)) and max(n_rows) < 2 * min(n_rows):
        return f"{TRANSPOSE_HINT} If not, {_REMEDY[0].lower()}{_REMEDY[1:]}"
    return _REMEDY
