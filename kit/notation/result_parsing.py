"""A result as people write it.

(1,313 ± 0,012)·10⁻¹ S.m-1, 20.10+-0.04 mL, 1.005(2)e-1, C = 1,44 mol/L avec u(C) = 0,02 mol/L.
"""

import math
import re
from dataclasses import dataclass
from decimal import Decimal

from kit.notation.errors import error, quoted
from kit.notation.reading import (
    LONGEST_NUMBER,
    POWER_OF_TEN,
    exponent_of,
    leading_number,
    parse_number,
    shifted,
)
from kit.notation.rounding import as_typed, at_place, last_place
from kit.notation.typography import plain
from kit.notation.unit_parsing import parse_unit
from kit.notation.units import Unit, interval_factor

_PLUS_MINUS = re.compile(r"\+ ?/? ?-|\\pm|\+ ou -")
_COVERAGE = re.compile(
    r"[ ,;(]+(?:(?:with|avec|pour) )?k ?= ?(\d+(?:[.,]\d+)?)"
    r"(?:[ ,;(]+(?:p ?= ?)?[\d.,]+ ?%(?:, [\w ]+)?)?\)?$"
)
_LEVEL_ALONE = re.compile(r"±.*[^\d\s.,±(] ?[ ,;(]+(?:à |at |p ?= ?)?(?:68|9\d)(?:[.,]\d+)? ?%\)?$")
_FULL_STOP = re.compile(r"(?<!\.[^\W\d])(?<![\d.])\.$")
_BRACKETED = re.compile(r"[(\[]([^()\[\]]*±[^()\[\]]*)[)\]](.*)")
_CONCISE = re.compile(r"([-+]?[\d ]*[.,]?[\d ]*\d) ?\((\d+(?:[.,]\d+)?)\)(.*)", re.ASCII)
_LINK = r"(?:avec|et|with|and|pour|où|where)"
_NAME = r"(?: ?\((?:[^()=]|\([^()=]*\)){1,60}\)|_?[^\W_][\w']{0,20}|)"
# What stands between a value and its uncertainty, where that is not ±.
_THEN_UNCERTAINTY = re.compile(
    rf"(?: ?[;,(] ?|\.? )(?:{_LINK} )?(?:(?:une?|an?|son|its|the) |l')?"
    r"(?:(?P<words>(?i:(?:(?:standard|expanded|combined) )?(?:incertitude|uncertainty)"
    r"(?:[ -](?:type|[ée]largie|compos[ée]e))*)) ?)?"
    rf"(?:(?P<symbol>[uU]|[Δδσ]|[dD]elta|sigma)(?:_?c)?{_NAME}(?: ?/ ?\w{{1,20}})? ?[=:]"
    r"|(?(words)(?:de|of|est de|is|[=:])?|(?!))) ?(?=[-+±.\d])±? ?"
)
# Left of an equals sign, it would be taken for part of a name, and dropped in silence.
_OTHER_VALUE = re.compile(
    rf"±|^[-+]?\d+[.,]\d|(?<![\w)])\d[\d.,]* ?[^\s\d;,:.][^\s;,]* ?(?:[;,]| (?:{_LINK}|à|at) )"
)
_LEADING_WORDS = re.compile(r"[^\d=±]*[^\W\d][ :]+(?=[-+(\[]?\d)")
_SHARED_POWER = re.compile(rf"{POWER_OF_TEN}| ?10\^[-+]?\d{{1,3}}(?!\d)", re.ASCII)


@dataclass(frozen=True)
class WrittenResult:
    """What a text says, with its digits as written: 0.10 is not 0.1."""

    value: Decimal
    uncertainty: Decimal | None
    """What follows ±, which is U if `k` is given; None if the text has none."""
    unit: Unit
    k: float | None
    name: str | None
    expanded: bool = False
    """Whether the uncertainty is called U, with or without its k."""

    @property
    def u(self) -> float:
        """The standard uncertainty, or 0; KitError for a U whose k is not given."""
        if self.expanded and self.k is None and self.uncertainty:
            raise error("input.result_U_needs_k")
        return float(self.uncertainty or 0) / (self.k or 1)


def _normalised(typed: str) -> str:
    return _PLUS_MINUS.sub("±", " ".join(plain(typed).replace("≈", "=").split()))


def states_uncertainty(typed: str) -> bool:
    """Whether a text is meant as a value with its uncertainty, however well it is written."""
    source = _normalised(typed[:LONGEST_NUMBER])
    return "±" in source or _as_a_sentence(source) is not None


def _as_a_sentence(source: str) -> re.Match[str] | None:
    """Where "avec u(C) =" follows a value. In "la tension U = 3 V", U is the value's own name."""
    value = re.search(r"(?<![\w)])\d", source)
    return _THEN_UNCERTAINTY.search(source, value.end()) if value else None


def missing_brackets(typed: str) -> str | None:
    """The key of a warning, where the last sign of a result may be meant for one number or both."""
    left, _, right = _COVERAGE.sub("", _normalised(typed)).partition("±")
    left = left.rpartition("=")[2].strip()
    value, spread = parse_number(left), re.match(r"[\d.,]+", right := right.strip())
    if value is None or spread is None or re.search(POWER_OF_TEN, left):
        return None
    tail, digits = right[spread.end() :], parse_number(spread[0])
    if tail.strip() == "%":
        return "input.lone_percent"
    # 1.2345 ± 3e-4 is well written as it stands; 1.31 ± 0.02e-3 only if the power is shared.
    aligned = digits is not None and last_place(digits) == last_place(value)
    shared = _SHARED_POWER.match(tail) and (last_place(value) < 0 or tail[0] not in "eE")
    return "input.lone_power" if aligned and shared else None


def read_result(typed: object) -> WrittenResult:
    """Take a written result apart; KitError if it is none."""
    if not isinstance(typed, str) or len(typed) > LONGEST_NUMBER:
        raise error("input.result", given=quoted(typed))
    source = _FULL_STOP.sub("", _normalised(typed))
    k = None
    if coverage := _COVERAGE.search(source):
        k, source = float(coverage[1].replace(",", ".")), source[: coverage.start()]
        if not 0 < k < math.inf:
            raise error("input.coverage_factor", given=coverage[1])
    elif _LEVEL_ALONE.search(source):
        raise error("input.result_needs_k", given=quoted(typed))
    expanded = k is not None
    if sentence := _as_a_sentence(source):
        spread = source[sentence.end() :]
        spread = spread.removesuffix(")") if spread.count(")") > spread.count("(") else spread
        source = f"{source[: sentence.start()].rstrip(' ,;')} ± {spread}"
        words = (sentence["words"] or "").lower()
        if sentence["symbol"] == "U" or re.search("largie|expanded", words):
            expanded = True
        elif sentence["symbol"] == "u" or re.search("type|standard", words):
            expanded, k = False, None
        if _LEVEL_ALONE.search(source):
            raise error("input.result_needs_k", given=quoted(typed))
    name = re.split("[=≈]", typed)[0].strip() if "=" in source else ""
    if _OTHER_VALUE.search(source.rpartition("=")[0]):
        raise error("input.result", given=quoted(typed))
    source = source.partition("=")[2].strip() if "=" in source else source
    if "±" in source and (leading := _LEADING_WORDS.match(source)):
        source = source[leading.end() :]
    parts = _parts(source)
    if parts is None or not all(math.isfinite(number or 0) for number in parts[:2]):
        raise error("input.result", given=quoted(typed))
    value, uncertainty, unit = parts
    if uncertainty is not None and uncertainty < 0:
        raise error("input.result_negative", given=quoted(typed))
    return WrittenResult(value, uncertainty, unit, k, name or None, expanded)


def _parts(source: str) -> tuple[Decimal, Decimal | None, Unit] | None:
    if bracketed := _BRACKETED.fullmatch(source):
        if not bracketed[2]:  # (20.1 mL ± 0.1 mL)
            return _parts(bracketed[1].strip())
        left, _, right = bracketed[1].partition("±")
        return _shared(parse_number(left), parse_number(right), bracketed[2])
    if concise := _CONCISE.fullmatch(source):
        value, digits = parse_number(concise[1]), parse_number(concise[2])
        if value is not None and digits is not None and concise[2].isdigit():
            digits = shifted(digits, last_place(value))
        return _shared(value, digits, concise[3])
    left, sign, right = source.partition("±")
    first, second = leading_number(left.strip()), leading_number(right.strip())
    if first is None or (sign and second is None):
        return None
    if second is None:
        if re.match(r"(?!10\^|1/)[-+ ]*\d", first[1]):  # two numbers, and no ± between them
            return None
        return first[0], None, parse_unit(first[1])
    if not first[1] or not second[1]:
        return first[0], second[0], parse_unit(first[1] or second[1])
    unit, own_unit = parse_unit(first[1]), parse_unit(second[1])
    if second[1] == "%" and first[1] != "%":
        return first[0], as_typed(abs(float(first[0])) * float(second[0]) / 100), unit
    factor = as_typed(interval_factor(own_unit, unit))
    uncertainty = second[0] * factor
    # In 47.3 V ± 400 mV, the zeros only hold places.
    if factor != 1 and last_place(second[0]) == 0:
        place = min(last_place(uncertainty.normalize()), last_place(first[0]))
        uncertainty = at_place(uncertainty, max(place, last_place(uncertainty)))
    return first[0], uncertainty, unit


def _shared(
    value: Decimal | None, uncertainty: Decimal | None, tail: str
) -> tuple[Decimal, Decimal, Unit] | None:
    """Two numbers followed by the power of ten and the unit that they share."""
    if value is None or uncertainty is None:
        return None
    exponent = 0
    if power := _SHARED_POWER.match(tail):
        exponent, tail = exponent_of(power[0]), tail[power.end() :]
    return shifted(value, exponent), shifted(uncertainty, exponent), parse_unit(tail)
