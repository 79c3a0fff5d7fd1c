"""The result in words: the answer, the size and the kinds of difference."""

from collections.abc import Iterator

from simframe.plugin import Result, Section
from simframe_standard import LEVEL, answer_of, detail_sections, shown_pvalue

_TINY = 0.01
_ROWS_TO_SHOW_NO_EFFECT = 1000


def sections(result: Result) -> Iterator[Section]:
    """Give the headline, and the details for a verbose text."""
    pvalue = result.pvalue if result.adjusted_pvalue is None else result.adjusted_pvalue
    differs = pvalue is not None and pvalue <= LEVEL
    sentence = answer_of(result)
    if differs and _is_tiny(result):
        sentence = (
            f"The difference is tiny, though it is more than chance ({shown_pvalue(result)}). To ask whether it is "
            "too much, give a tolerance, such as tolerance=0.05 (--tolerance 0.05)."
        )
    rows = [("effect size", _size(result))]
    kinds = [name for name, own in result.details.get("components", {}).items() if own <= LEVEL]
    if differs and kinds:
        rows.append(("differs in", ", ".join(kinds)))
    if sizes := result.details.get("effective_sizes"):
        rows.append(("effective sizes", ", ".join(f"{size:.0f}" for size in sizes)))
    if result.null != "permutation" and result.pvalue is not None:
        rows.append(("null", result.scheme or result.null))
    yield Section(sentence=sentence, rows=rows)
    yield from detail_sections(result, but=("effect_size", "effect"))


def _size(result: Result) -> str:
    effect, words = result.details["effect_size"], result.details["effect"]
    return f"{effect:.2g}, {words}" if effect else words


def _is_tiny(result: Result) -> bool:
    """An effect of 0 is one that could not be measured, which shows it to be tiny only among many rows."""
    counts = result.details.get("effective_sizes") or (result.design["units"] if result.design else result.sizes)
    effect = result.details["effect_size"]
    return bool(effect < _TINY and (effect > 0 or min(counts) >= _ROWS_TO_SHOW_NO_EFFECT))
