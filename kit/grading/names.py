"""People's names, compared whatever their order, case, accents and punctuation."""

import re
from functools import lru_cache

from kit.questions.personal_data import folded

Words = tuple[str, ...]

# Letters that lose no accent when they are folded, and that platforms spell out.
_SPELT_OUT = str.maketrans({"œ": "oe", "æ": "ae", "ø": "o", "ł": "l", "đ": "d", "ı": "i"})


@lru_cache(maxsize=2**14)
def words_of(typed: str) -> Words:
    """``TP3_DupontZoé`` is tp, 3, dupont, zoe."""
    pairs = zip(typed, typed[1:] + " ", strict=False)
    spaced = "".join(a + " " * (a.islower() and b.isupper()) for a, b in pairs)
    return tuple(re.findall(r"[^\W\d_]+|\d+", folded(spaced).translate(_SPELT_OUT)))


def letters_of(typed: str) -> str:
    return "".join(words_of(typed))


@lru_cache(maxsize=2**14)
def spellings(name: str) -> frozenset[str]:
    """Its letters from each word on, so that the surname may come first or last."""
    words = words_of(name)
    starts = (start for start, word in enumerate(words) if not (start and word.isdigit()))
    return frozenset("".join(words[start:] + words[:start]) for start in starts)


def same_name(first: str, second: str) -> bool:
    return letters_of(first) in spellings(second) or letters_of(second) in spellings(first)
