"""Splitting text of any language into words and phrases."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from scipy import sparse

from simframe.plugin import Integers

_UNSPACED = "\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3040-\u30ff\u3400-\u9fff"
"""Thai, Lao, Burmese, Khmer, Japanese and Chinese put no spaces between words."""
_MARKS = "\u0300-\u036f\u0591-\u05c7\u064b-\u065f\u0900-\u0963\u0966-\u0dff"
"""Accents and vowel signs, which belong to their word."""
_EMOJI = "\u2600-\u27bf\U0001f300-\U0001faff"
_TOKEN = re.compile(rf"([{_UNSPACED}]+)|((?:[^\W{_UNSPACED}]|[{_MARKS}])+|[{_EMOJI}])")
_ASCII_WORD = re.compile(r"\w+")
_FEWEST_ROWS = 5
_MOST_TERMS = 3000


def words_of(text: str) -> list[str]:
    """Split a text, without regard to case. Where words have no spaces, pairs of characters stand for them."""
    if text.isascii():
        return _ASCII_WORD.findall(text.lower())
    return list(_words_of_any_script(unicodedata.normalize("NFKC", text).casefold()))


def _words_of_any_script(text: str) -> Iterator[str]:
    for run, word in _TOKEN.findall(text):
        yield from map("".join, pairwise(run)) if len(run) > 1 else [run or word]


def count_terms(
    texts: Sequence[str | None], known: Sequence[str] | None = None, *, with_phrases: bool = False
) -> tuple[list[str], Any]:
    """Give the terms, and the sparse matrix of each text's counts. If some are `known`, no other is counted."""
    place_of = {term: place for place, term in enumerate(known or ())}
    places: list[int] = []
    ends = [0]
    for text in texts:
        own = words_of(text or "")
        if with_phrases:
            own += list(map(" ".join, pairwise(own)))
        if known is None:
            places += [place_of.setdefault(term, len(place_of)) for term in own]
        else:
            places += [place_of[term] for term in own if term in place_of]
        ends.append(len(places))
    arrays = np.ones(len(places)), np.array(places, np.intp), np.array(ends)
    counts = sparse.csr_array(arrays, shape=(len(texts), len(place_of)))
    counts.sum_duplicates()
    return list(place_of), counts


def terms(values: Sequence[str | None], copies: Integers) -> tuple[list[str], Any]:
    """For `explain`: give the commonest words and pairs of words, and which text holds which."""
    found, counts = count_terms(values, with_phrases=True)
    holds = (counts > 0).astype(float)
    n_rows = copies @ holds
    is_phrase = [" " in term for term in found]
    kept = [place for place in np.lexsort((is_phrase, -n_rows))[:_MOST_TERMS] if n_rows[place] >= _FEWEST_ROWS]
    return [found[place] for place in kept], holds[:, kept]
