"""Units as people type them: mol/L, mol.L-1, g/cm3, J/(mol·K), 10^-5 mol/L."""

import re
from fractions import Fraction
from functools import lru_cache

from kit.notation.errors import KitError, error, quoted, warn
from kit.notation.typography import plain
from kit.notation.unit_table import (
    CELSIUS,
    CELSIUS_INTERVAL,
    TEN,
    Exponent,
    standard_symbol,
    symbols,
)
from kit.notation.units import ONE, Unit, reads_as_metres, unit_of

LONGEST_UNIT = 100
_NO_UNIT = {"", "1", "-", "si", "s.i.", "u.a.", "a.u.", "sans unité", "no unit"}
_SYMBOL = re.compile(r"Δ?° ?C(?![a-z])|[°%‰′″]|[^\W\d_]+|10(?=\^|\*\*|-)|1(?= ?/)")
_EXPONENT = re.compile(
    r" ?(?:\^|\*\*) ?(?:[({]([-+]?\d{1,3}(?:/[1-9]\d{0,2}|[.,]\d{1,3})?)[)}]"
    r"|([-+]?\d{1,3}(?:[.,]\d{1,3})?))|([-+]?\d{1,3})",
    re.ASCII,
)
_DEGREES = r"(?:°|\b[Dd]eg(?:ree|ré|re)?s?) ?"
# Spellings that would otherwise be read as a product: "deg C" as degrees times coulombs.
_WHOLE_WORDS = (
    (re.compile(_DEGREES + r"(?:[Cc]elsius|[Cc])(?![^\W\d])"), CELSIUS),
    (re.compile(_DEGREES + r"(?:[Kk]elvins?|K)(?![^\W\d])"), "K"),
    (re.compile(r"\bmm (?:de )?Hg\b"), "mmHg"),
    (re.compile(r"(?<=Ω)(?=[cm]?m\b)"), "·"),  # a resistivity, in Ωm
    (re.compile(r"^['’]$"), "′"),
    (re.compile(r"^(?:traits|lignes|lines|coups|counts|spires) ?/"), "1/"),
    (re.compile(r"^(?:rpm|RPM)$"), "tr/min"),
    (re.compile(r"^([^/]+)/ ?100 ?([^\W\d_]+)$"), r"10^-2 \1/\2"),
)
_FAHRENHEIT = re.compile(_DEGREES + r"(?:F|[Ff]ahrenheit)(?![^\W\d])")
# °N or %V is the name of a scale, not a product.
_OTHER_SCALE = re.compile(r"(?:°(?!C)|%)[^\W\d_]")
_OPERATOR = re.compile(r" *([/.·*×]?) *")


def parse_unit(typed: object) -> Unit:
    """The unit that a text names; KitError, with a suggestion, if it names none."""
    if isinstance(typed, str):
        unit, doubt = _read(typed)
        if doubt:
            warn(doubt, given=quoted(typed), read=str(unit))
        return unit
    if isinstance(typed, Unit):
        return typed
    if typed is None:
        return ONE
    raise error(
        "units.is_number" if isinstance(typed, int) else "units.not_text", given=quoted(typed)
    )


def is_known(typed: str | None) -> bool:
    """Whether a heading's unit is one that the kit can read; having none will do."""
    try:
        _read(typed or "")
    except KitError:
        return False
    return True


@lru_cache(maxsize=1024)
def _read(typed: str) -> tuple[Unit, str]:
    """The unit, and the key of a warning if people type the same for another one."""
    unit, source = _parse(typed), plain(typed)
    if "/" not in source:
        return unit, "units.milliseconds" if reads_as_metres(unit.terms) else ""
    if re.search(r"/ ?[^\W\d]+ ?(?:\^|\*\*)?[({]?-\d", source):
        return unit, "units.divided_twice"
    return unit, "units.millikelvins" if unit.terms == (("W", 1), ("mK", -1)) else ""


def _parse(typed: str) -> Unit:
    if len(typed) > LONGEST_UNIT:
        raise _unreadable(typed)
    source = " ".join(plain(typed).split())
    if source.lower() in _NO_UNIT:
        return ONE
    if _FAHRENHEIT.search(source):
        raise error("units.fahrenheit")
    for spelling, symbol in _WHOLE_WORDS:
        source = spelling.sub(symbol, source)
    if _OTHER_SCALE.search(source):
        raise _unreadable(typed)
    exponents, end = _product(source, 0)
    if end != len(source):
        raise _unreadable(typed)
    terms = tuple((name, exponent) for name, exponent in exponents.items() if exponent)
    if exponents.get(TEN, 0).denominator != 1:
        raise _unreadable(typed)
    if terms != ((CELSIUS, 1),):  # within J/(g·°C), a degree is a difference
        terms = tuple((CELSIUS_INTERVAL if name == CELSIUS else name, n) for name, n in terms)
    return unit_of(terms)


def _product(source: str, at: int) -> tuple[dict[str, Exponent], int]:
    """The factors from `at` to a closing bracket or the end, and where they stop."""
    exponents: dict[str, Exponent] = {}
    divided = False
    while True:
        operator = _OPERATOR.match(source, at)
        assert operator is not None  # the pattern matches the empty text
        at = operator.end()
        if at == len(source) or source[at] == ")":
            if operator[1]:
                raise _unreadable(source)
            return exponents, at
        if divided and operator[1] != "/":
            raise error("units.ambiguous", given=quoted(source))
        divided = operator[1] == "/"
        factor, at = _factor(source, at)
        for name, exponent in factor.items():
            exponents[name] = exponents.get(name, 0) + (-exponent if divided else exponent)


def _factor(source: str, at: int) -> tuple[dict[str, Exponent], int]:
    factor: dict[str, Exponent]
    if source[at] == "(":
        factor, at = _product(source, at + 1)
        if at == len(source):
            raise _unreadable(source)
        at += 1
    elif word := _SYMBOL.match(source, at):
        factor = {} if word[0] == "1" else {_known(word[0].replace(" ", "")): 1}
        at = word.end()
    else:
        raise _unreadable(source)
    if written := _EXPONENT.match(source, at):
        if (written[3] or "").isdigit() and written[3] not in ("1", "2", "3", "4"):
            raise error("units.mixed")  # 1m20, 1min30
        exponent = Fraction((written[1] or written[2] or written[3]).replace(",", "."))
        return {name: n * exponent for name, n in factor.items()}, written.end()
    return factor, at


def _known(word: str) -> str:
    if symbol := standard_symbol(word):
        return symbol
    import difflib

    near = [name for name in symbols() if name.lower() == word.lower()]
    near = near or difflib.get_close_matches(word, symbols(), n=1, cutoff=0.75)
    if near:
        raise error("units.misspelt", given=quoted(word), near=" / ".join(map(quoted, near)))
    raise error("units.unknown", given=quoted(word))


def _unreadable(typed: str) -> KitError:
    return error("units.unknown", given=quoted(typed))
