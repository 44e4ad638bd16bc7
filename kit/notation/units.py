"""Units as products of symbols: how they multiply, cancel and convert."""

import itertools
import math
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache

from kit.notation.errors import error
from kit.notation.language import language, text
from kit.notation.typography import superscript
from kit.notation.unit_table import (
    CELSIUS,
    CELSIUS_INTERVAL,
    CELSIUS_ZERO,
    CURRENT_AXIS,
    NAMED,
    NO_DIMENSION,
    TEMPERATURE,
    TEN,
    Dimension,
    Exponent,
    symbols,
)

Terms = tuple[tuple[str, Exponent], ...]
_BASE = ("kg", "m", "s", "A", "K", "mol")
_LARGEST_EXPONENT = 99
_ROTATIONS = {"angle", "turns"}


class Unit:
    """A product of symbols, each to a power. Made by `unit_of` or `parse_unit`, never changed.

    `origins` counts how many times a value in °C holds the scale's 273.15 K offset: one for a
    temperature or a mean of temperatures, two for their sum, NaN where it cannot be known. A
    difference is in Δ°C. `in_celsius` says whether a temperature in °C is among the factors.

    `habits` are symbols that cancelled, and that take the place of any later one of their
    dimension: mol/L × mL is mol, and that over mL is mol/L again, not mol/mL.
    """

    __slots__ = ("dimension", "habits", "in_celsius", "kinds", "origins", "scale", "terms")

    def __init__(self, terms: Terms, origins: float = 0.0, habits: tuple[str, ...] = ()) -> None:
        self.habits = habits
        self.terms = terms
        self.origins = origins
        self.in_celsius = any(name == CELSIUS and n > 0 for name, n in terms)
        self.scale = _scale(terms)
        self.dimension = _dimension(terms)
        self.kinds = frozenset(symbols()[name].kind for name, _ in terms if name != TEN) - {""}

    def __str__(self) -> str:
        """The spelling that does not depend on the language, and that parses back."""
        return _spell(self.terms, negative_exponents=False)

    def __repr__(self) -> str:
        return f"Unit({str(self)!r})"

    def written(self) -> str:
        """As the language in force writes it: mol/L or mol·L⁻¹."""
        spelling = _spell(self.terms, language().negative_exponents)
        return spelling.replace(CELSIUS_INTERVAL, CELSIUS)

    def described(self) -> str:
        """For a message, where an empty unit needs words."""
        return self.written() or text("units.none")


def _scale(terms: Terms) -> Fraction:
    scale = Fraction(1)
    for name, exponent in terms:
        if not -_LARGEST_EXPONENT <= exponent <= _LARGEST_EXPONENT:
            raise error("units.exponent", most=_LARGEST_EXPONENT)
        scale *= Fraction(symbols()[name].scale ** exponent)
    if abs(math.log10(scale.numerator) - math.log10(scale.denominator)) > 150:
        raise error("units.exponent", most=_LARGEST_EXPONENT)
    return scale


def _dimension(terms: Iterable[tuple[str, Exponent]]) -> Dimension:
    total = NO_DIMENSION
    for name, exponent in terms:
        own = symbols()[name].dimension
        total = tuple(a + b * exponent for a, b in zip(total, own, strict=True))
    return total


def _spell(terms: Terms, negative_exponents: bool) -> str:
    def product(part: Iterable[tuple[str, Exponent]]) -> str:
        return "·".join(name + _power(exponent) for name, exponent in part)

    ten = "".join(f"10{superscript(int(n))} " for name, n in terms if name == TEN)
    above = [(name, n) for name, n in terms if n > 0 and name != TEN]
    below = [(name, n) for name, n in terms if n < 0 and name != TEN]
    if reads_as_metres(terms):
        return ten + (product(above) or "1") + "/" + product((name, -n) for name, n in below)
    if negative_exponents or not above or not below:
        return (ten + product(above + below)).strip()
    divisor = product((name, -n) for name, n in below)
    return ten + product(above) + "/" + (divisor if len(below) == 1 else f"({divisor})")


def reads_as_metres(terms: Terms) -> bool:
    """Whether ms⁻¹ or kg·ms⁻² would be read as metres and seconds, so that a slash is needed."""
    others = [term for term in terms if term not in (("ms", -1), ("ms", -2))]
    return len(others) < len(terms) and others in ([], [("kg", 1)], [("g", 1)])


def _power(exponent: Exponent) -> str:
    if exponent.denominator != 1:
        return f"^({exponent})"
    return "" if exponent == 1 else superscript(int(exponent))


ONE = Unit(())


@lru_cache(maxsize=4096)
def unit_of(terms: Terms) -> Unit:
    """The unit with these terms; °C alone is a temperature."""
    return Unit(terms, 1.0 if terms == ((CELSIUS, 1),) else 0.0) if terms else ONE


def celsius(origins: float) -> Unit:
    """The unit of a sum of multiples of Celsius temperatures."""
    if abs(origins) < 1e-9:
        return unit_of(((CELSIUS_INTERVAL, 1),))
    if abs(origins - 1) < 1e-9:
        return unit_of(((CELSIUS, 1),))
    return Unit(((CELSIUS, 1),), origins)


def interval_unit(unit: Unit) -> Unit:
    """The unit of a difference of two values in `unit`, and so of their uncertainty."""
    return celsius(0) if unit.origins else unit


def _has(unit: Unit, symbol: str) -> bool:
    return any(name == symbol for name, _ in unit.terms)


@lru_cache(maxsize=4096)
def product(a: Unit, b: Unit, sign: int = 1) -> tuple[Unit, float]:
    """The unit of a·b (a/b if `sign` is −1), and the factor that cancelling brings to the value."""
    if not b.terms:
        return a, 1.0
    if not a.terms and sign == 1:
        return b, 1.0
    terms = [*a.terms, *((name, sign * n) for name, n in b.terms)]
    compound = [name for unit in (a, b) if len(unit.terms) > 1 for name, _ in unit.terms]
    habits = tuple(dict.fromkeys([*compound, *a.habits, *b.habits]))
    merged = _named(_cancelled(_merged(terms, habits)))
    if merged == ((CELSIUS, 1),):
        unit = celsius(math.nan)
    else:
        lost = tuple(name for name in habits if name not in dict(merged))
        unit = _with_habits(merged, lost) if merged and lost else unit_of(merged)
    return unit, float(a.scale * b.scale**sign / unit.scale)


@lru_cache(maxsize=4096)
def _with_habits(terms: Terms, habits: tuple[str, ...]) -> Unit:
    return Unit(terms, habits=habits)


def _merged(terms: list[tuple[str, Exponent]], habits: tuple[str, ...] = ()) -> Terms:
    """Symbols of one dimension become one, a habit or the first: mL/L is a number, m·cm is m²."""
    usual = {(symbols()[name].dimension, symbols()[name].kind): name for name in reversed(habits)}
    merged: dict[object, tuple[str, Exponent]] = {}
    for name, exponent in terms:
        symbol = symbols()[name]
        if symbol.kind == "ratio":
            continue
        key = (symbol.dimension, symbol.kind)
        first, so_far = merged.get(key, (name, 0))
        if symbol.dimension != TEMPERATURE:
            first = usual.get(key, first)
        if CELSIUS in (first, name) and key in merged:
            # A coefficient per °C expects °C; kelvins, or a ratio of two °C, expect a conversion.
            ratio = first == name and so_far * exponent < 0
            if ratio or not {first, name} <= {CELSIUS, CELSIUS_INTERVAL}:
                raise error("units.celsius")
            first = CELSIUS_INTERVAL if first != name else CELSIUS
        merged[key] = (first, so_far + exponent)
    return tuple(term for term in merged.values() if term[1])


def _cancelled(terms: Terms) -> Terms:
    """Without the symbols whose dimensions cancel: g/cm³ × mL is g, and Pa·m³·mol/J is mol."""
    dimensional = [term for term in terms if not symbols()[term[0]].kind]
    if dimensional and _dimension(dimensional) == NO_DIMENSION:
        return tuple(term for term in terms if term not in dimensional)
    for size in (2, 3):
        for group in itertools.combinations(dimensional, size):
            if _dimension(group) == NO_DIMENSION:
                return _cancelled(tuple(term for term in terms if term not in group))
    return terms


def _named(terms: Terms) -> Terms:
    """The SI name of a product where a student expects it: V/mA is Ω, kg·m/s² is N."""
    name = NAMED.get(_dimension(terms))
    parts = [symbols()[symbol] for symbol, _ in terms]
    if name is None or len(terms) < 2 or any(part.kind for part in parts):
        return terms
    decimal = all(math.log10(part.scale).is_integer() for part in parts)
    electrical = decimal and any(part.dimension[CURRENT_AXIS] for part in parts)
    torque = dict(terms) == {"N": 1, "m": 1}
    return ((name, 1),) if electrical or (_scale(terms) == 1 and not torque) else terms


def _whole(terms: Terms) -> Terms:
    """In SI units, where that rids a root of its half powers: √(g·m/N) is in seconds."""
    dimension = _dimension(terms)
    plain = not any(symbols()[name].kind or name == CELSIUS for name, _ in terms)
    if plain and any(n % 1 for _, n in terms) and not any(n % 1 for n in dimension):
        base = ((name, symbols()[name].dimension.index(1)) for name in _BASE)
        whole = tuple((name, int(dimension[axis])) for name, axis in base if dimension[axis])
        return _named(whole) if _dimension(whole) == dimension else terms
    return terms


@lru_cache(maxsize=4096)
def power(unit: Unit, exponent: float) -> tuple[Unit, float]:
    """The unit to a power, and the factor that this brings to the value."""
    if not unit.terms or exponent == 1:
        return unit, 1.0
    fraction = Fraction(exponent).limit_denominator(1000)
    if not math.isclose(fraction, exponent, rel_tol=1e-12):
        raise error("units.power", unit=unit.written())
    raised = [(name, n * fraction) for name, n in unit.terms]
    if any(abs(n) > _LARGEST_EXPONENT for _, n in raised):
        raise error("units.exponent", most=_LARGEST_EXPONENT)
    result = unit_of(_whole(_named(_cancelled(_merged(list(raised))))))
    return result, float(unit.scale**fraction / result.scale)


@lru_cache(maxsize=4096)
def interval_factor(source: Unit, target: Unit) -> float:
    """What a difference or an uncertainty in `source` is multiplied by to be in `target`."""
    unlike = source.kinds and target.kinds and source.kinds != target.kinds
    if source.dimension != target.dimension or unlike:
        if source.dimension == target.dimension and source.kinds | target.kinds == _ROTATIONS:
            raise error("units.turns")
        raise error("units.convert", source=source.described(), target=target.described())
    return float(source.scale / target.scale)


@lru_cache(maxsize=4096)
def conversion(source: Unit, target: Unit) -> tuple[Unit, float, float]:
    """The unit reached, with the factor and the offset: new = factor × old + offset."""
    factor = interval_factor(source, target)
    if source.terms == target.terms:
        return source, 1.0, 0.0
    if source.origins == 1 and not _has(target, CELSIUS_INTERVAL):
        return target, factor, CELSIUS_ZERO * factor
    if target.origins and _has(source, CELSIUS_INTERVAL):
        return celsius(0), factor, 0.0
    if target.origins:
        return target, factor, -CELSIUS_ZERO
    if _has(source, CELSIUS) and not (_has(target, CELSIUS) or _has(target, CELSIUS_INTERVAL)):
        raise error("units.celsius_unknown")
    return target, factor, 0.0


def sum_units(a: Unit, b: Unit, sign: int) -> tuple[Unit, Unit, Unit]:
    """The units in which a and b are added (subtracted if `sign` is −1), and that of the result."""
    if a.dimension != b.dimension:
        if not (a.terms and b.terms):
            key = "units.add_to_celsius" if a.origins or b.origins else "units.add_number"
            raise error(key, unit=str(a) or str(b))
        raise error("units.add", a=a.written(), b=b.written())
    if a.dimension == TEMPERATURE and (a.origins or b.origins):
        return _sum_with_celsius(a, b, sign)
    if a.terms and b.terms:
        if a.kinds and b.kinds and a.kinds != b.kinds:
            raise error("units.add", a=a.written(), b=b.written())
        return a, a, a
    either = a if a.terms else b
    is_series = "angle" in either.kinds and either.terms[0][1] != 1  # as in 1 + θ²/16
    if either.scale == 1:
        return (ONE,) * 3 if is_series else (either,) * 3
    if "angle" in either.kinds:  # would the bare number be in degrees, or in radians?
        raise error("units.add_to_angle" if is_series else "units.add_number", unit=str(either))
    return ONE, ONE, ONE


def _sum_with_celsius(a: Unit, b: Unit, sign: int) -> tuple[Unit, Unit, Unit]:
    if sign < 0 and not (_is_celsius(a) and _is_celsius(b)):
        if a.origins:  # 20 °C − 5 K and 20 °C − 290 K do not mean the same thing
            raise error("units.celsius_minus_kelvin")
        kelvin = unit_of((("K", 1),))
        return kelvin, kelvin, celsius(0)
    result = celsius(a.origins + sign * b.origins)
    return (a if a.origins else celsius(0)), (b if b.origins else celsius(0)), result


def _is_celsius(unit: Unit) -> bool:
    return bool(unit.origins) or _has(unit, CELSIUS_INTERVAL)
