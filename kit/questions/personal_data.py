"""Each student's own data, drawn from an identifier and a label.

The draws are a stored format (docs/reference/formats.md): marks given years apart depend on them,
so nothing here may change a number. They use SHA-256 and the operations that IEEE 754 rounds
exactly (+, −, ×, ÷, √), and so depend neither on NumPy nor on the platform's logarithm.
"""

import hashlib
import itertools
import math
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from numbers import Integral
from typing import TypeVar, overload

import numpy as np

from kit.notation.display import Block, Readable
from kit.notation.errors import error, quoted
from kit.notation.language import text
from kit.notation.reading import Floats, as_count, as_number, as_positive
from kit.questions import recording

MOST_DRAWS = 100_000
LONGEST_IDENTIFIER = 200
_LN_2 = 0.6931471805599453

Option = TypeVar("Option")

_imposed: str | None = None
_latest: str | None = None
_drawn_for: dict[str, str] = {}
"""For each label, the identifier of this notebook's last draw."""


def folded(typed: str) -> str:
    """Text without its case, its accents, or spaces other than single ones between words."""
    letters = unicodedata.normalize("NFKD", unicodedata.normalize("NFKD", typed).casefold())
    kept = (c for c in letters if not unicodedata.combining(c) and c not in "\u200b\ufeff")
    return " ".join("".join(kept).split())


def _uniforms(identifier: str, label: str) -> Iterator[float]:
    """Numbers in [0, 1): the first 53 bits of one digest each."""
    label = unicodedata.normalize("NFC", label)
    stem = f"kit-data-1\0{folded(identifier)}\0{label}\0".encode("utf-8", "replace")
    for index in itertools.count():
        digest = hashlib.sha256(stem + str(index).encode()).digest()
        yield (int.from_bytes(digest[:8], "big") >> 11) / 2**53


def _ln(x: float) -> float:
    """ln(m·2ᵉ) = e·ln 2 + 2·(t + t³/3 + t⁵/5 + …), with t = (m − 1)/(m + 1)."""
    m, e = math.frexp(x)
    t = (m - 1) / (m + 1)
    series = 0.0
    for odd in range(39, 0, -2):
        series = series * (t * t) + 1 / odd
    return e * _LN_2 + 2 * t * series


def _normals(uniforms: Iterator[float]) -> Iterator[float]:
    """Marsaglia's polar method, keeping one number of each pair."""
    while True:
        a, b = 2 * next(uniforms) - 1, 2 * next(uniforms) - 1
        square = a * a + b * b
        if 0 < square < 1:
            yield a * math.sqrt(-2 * _ln(square) / square)


def _taken(draws: Iterator[float], size: int | None, decimals: int | None) -> float | Floats:
    count = 1 if size is None else as_count(size, "size", 1, MOST_DRAWS)
    numbers = list(itertools.islice(draws, count))
    if decimals is not None:
        places = as_count(decimals, "decimals", -300, 300)
        numbers = [round(number, places) + 0.0 for number in numbers]
    return numbers[0] if size is None else np.array(numbers)


class PersonalData(Readable):
    """Simulated data that depends on the identifier and on each draw's label, and on no more."""

    __slots__ = ("_identifier",)

    def __init__(self, identifier: str) -> None:
        self._identifier = identifier

    @property
    def identifier(self) -> str:
        """As it was typed, without surrounding spaces."""
        return self._identifier

    def _stream(self, label: object) -> Iterator[float]:
        if not isinstance(label, str) or not label:
            raise error("questions.label", given=quoted(label))
        if _imposed is None:
            _drawn_for[label] = folded(self._identifier)
        return _uniforms(self._identifier, label)

    @overload
    def normal(
        self, label: str, mean: float, sd: float, size: None = None, decimals: int | None = None
    ) -> float: ...
    @overload
    def normal(
        self, label: str, mean: float, sd: float, size: int, decimals: int | None = None
    ) -> Floats: ...
    def normal(
        self,
        label: str,
        mean: float,
        sd: float,
        size: int | None = None,
        decimals: int | None = None,
    ) -> float | Floats:
        """A number from a normal law, or an array of `size` of them."""
        draws = _normals(self._stream(label))
        mean, sd = as_number(mean, "mean"), as_positive(sd, "sd", or_zero=True)
        return _taken((mean + sd * z for z in draws), size, decimals)

    @overload
    def uniform(
        self, label: str, low: float, high: float, size: None = None, decimals: int | None = None
    ) -> float: ...
    @overload
    def uniform(
        self, label: str, low: float, high: float, size: int, decimals: int | None = None
    ) -> Floats: ...
    def uniform(
        self,
        label: str,
        low: float,
        high: float,
        size: int | None = None,
        decimals: int | None = None,
    ) -> float | Floats:
        """A number between `low` and `high`, or an array of `size` of them."""
        draws = self._stream(label)
        low, high = as_number(low, "low"), as_number(high, "high")
        if low > high:
            raise error("questions.low_high")
        return _taken((low + (high - low) * x for x in draws), size, decimals)

    def choice(self, label: str, options: Iterable[Option]) -> Option:
        """One of the options, which must be in a fixed order: a list, not a set."""
        draws = self._stream(label)
        unordered = isinstance(options, str | set | frozenset | Mapping)
        if unordered or not isinstance(options, Iterable):
            raise error("questions.options", given=quoted(options), most=MOST_DRAWS)
        listed = list(itertools.islice(options, MOST_DRAWS + 1))
        if not 0 < len(listed) <= MOST_DRAWS:
            raise error("questions.options", given=quoted(options), most=MOST_DRAWS)
        return listed[int(next(draws) * 2**53) * len(listed) >> 53]

    def _blocks(self) -> Sequence[Block]:
        if not self._identifier:
            return [text("questions.no_identifier")]
        return [text("questions.data_of", identifier=self._identifier)]


def personal_data(identifier: str | int = "") -> PersonalData:
    """The data of one student. Case, accents and extra spaces in the identifier do not matter.

    >>> personal_data(" Zoé ").uniform("L", 1, 2) == personal_data("zoe").uniform("L", 1, 2)
    True
    """
    global _latest
    if _imposed is not None:
        return PersonalData(_imposed)
    given: object = "" if identifier is ... else identifier  # type: ignore[comparison-overlap]
    if isinstance(given, bool) or not isinstance(given, str | Integral):
        raise error("questions.identifier", given=quoted(given), most=LONGEST_IDENTIFIER)
    typed = (given if isinstance(given, str) else quoted(given)).strip()
    if len(typed) > LONGEST_IDENTIFIER:
        raise error("questions.identifier", given=quoted(given), most=LONGEST_IDENTIFIER)
    _latest = typed
    if listener := recording.listener():
        listener.identifier(typed)
    return PersonalData(typed)


def latest_identifier() -> str | None:
    """What this notebook last gave to `personal_data`; None if it never called it."""
    return _latest


def identifier_reminder() -> str:
    """What to say if the identifier is empty, or has changed since some data was drawn."""
    if not _latest:
        return "" if _latest is None else text("questions.no_identifier")
    stale = any(identifier != folded(_latest) for identifier in _drawn_for.values())
    return text("questions.stale_data") if stale else ""


def forget_draws() -> None:
    """An exercise starts with no data."""
    _drawn_for.clear()


@contextmanager
def imposed(identifier: str) -> Iterator[None]:
    """Make `personal_data` give this student's data, whatever a solution asks for."""
    global _imposed
    before, _imposed = _imposed, identifier
    try:
        yield
    finally:
        _imposed = before
