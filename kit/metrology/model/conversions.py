"""Conversions typed by hand, as in c*V/1000, which the kit's own would do a second time.

A count or a dilution looks just the same. So a number is only pointed out, never removed, and only
where it is the very factor that a unit of the product calls for. A node keeps in `factors` the
numbers that might still turn out to be one.
"""

import math
from collections import Counter
from functools import lru_cache

from kit.metrology.model import operations as op
from kit.metrology.model.graph import Node
from kit.notation.errors import warn
from kit.notation.unit_table import TEN, Exponent, symbols, unprefixed
from kit.notation.units import Unit
from kit.notation.writing import write_number

_NOT_DECIMAL = (
    *(24, 60, 365.25, 3600, 86_400, 3.6, 180),
    *(133.32, 760, 1013.25, 101_325, 4.184, 3.6e6, 1.602e-19, 1.602e-13),
)
# What a result is usually converted to, by its unit's first symbol: J by 1e-3 into kJ.
_USUAL_TARGETS = {
    "m": (100, 1e3, 1e6, 1e9, 1e-3, 3.6),
    "s": (1e3, 1e6, 1e9, 1 / 60, 1 / 3600),
    "min": (1 / 60,),
    "h": (60, 1 / 24),
    "d": (24, 1 / 365.25),
    "a": (365.25,),
    "mmHg": (1 / 760,),
    "hPa": (100, 1 / 1013.25),
    "%": (100,),
    "J": (1e3, 1e-3, 1e-6, 1 / 3.6e6, 1 / 1.602e-19, 1 / 1.602e-13),
    "Pa": (0.01, 1e-3, 1e-5, 1e-6, 1e-9, 1 / 101_325),
    **dict.fromkeys(("Hz", "Ω"), (1e-3, 1e-6)),
    **dict.fromkeys(("N", "W"), (1e3, 1e-3)),
    **dict.fromkeys(("g", "L", "mol", "A", "V", "S", "T", "H"), (1e3, 1e6)),
    **dict.fromkeys(("F", "C"), (1e3, 1e6, 1e9, 1e12)),
}
# Constants that people type bare, and that then leave their unit out of the result.
_CONSTANTS = {
    9.81: "m/s2",
    8.314: "J/mol/K",
    6.022e23: "mol-1",
    96_485: "C/mol",
    2.998e8: "m/s",
    6.626e-34: "J.s",
    1.381e-23: "J/K",
    6.674e-11: "N.m2/kg2",
    8.854e-12: "F/m",
}
_TYPED = 3e-3
"""How near people type a factor: 1.6e-19, 4.18, 1.013e5."""
_MOST_KEPT = 4
_LONGEST_PRODUCT = 64


def is_number(node: Node) -> bool:
    """Whether a node is a bare number of the formula: no unit, no uncertainty and no name."""
    return not (node.errors or node.arguments or node.unit.terms or node.name or node.is_column)


def _same(a: float, b: float) -> bool:
    return math.isclose(a, b, rel_tol=_TYPED)


@lru_cache(maxsize=512)
def _unit_of_constant(number: float) -> str | None:
    return next((unit for size, unit in _CONSTANTS.items() if _same(abs(number), size)), None)


def check_constant(number: Node) -> None:
    """Point out m*9.81, whose unit is still that of a mass."""
    if is_number(number) and (unit := _unit_of_constant(number.value)):
        warn(
            "doubts.constant",
            number=write_number(abs(number.value)),
            typed=abs(number.value),
            unit=unit,
        )


@lru_cache(maxsize=512)
def _could_convert(number: float) -> bool:
    """Ten never counts: it is ten fringes or ten periods far more often than millimetres."""
    if number <= 0:
        return False
    if number in (2000, 1 / 2000):
        return True
    power = math.log10(number)
    if abs(power - round(power)) < 1e-9:
        return 1.5 < abs(power) < 19
    return any(_same(number, size) or _same(number * size, 1) for size in _NOT_DECIMAL)


def is_factor(node: Node) -> bool:
    """Whether a node is a bare number that converts some unit."""
    return not (node.errors or node.arguments) and is_number(node) and _could_convert(node.value)


def factors_of(product: Node) -> list[tuple[Node, Exponent]]:
    """What was multiplied to make a node, each with its power; a sum counts as its first term."""
    found: list[tuple[Node, Exponent]] = []
    waiting: list[tuple[Node, Exponent]] = [(product, 1)]
    for _ in range(_LONGEST_PRODUCT):
        if not waiting:
            break
        node, power = waiting.pop()
        how, parts = node.operation, node.arguments
        if how is op.MULTIPLY or how is op.DIVIDE:
            waiting += [(parts[0], power), (parts[1], power if how is op.MULTIPLY else -power)]
        elif how is op.POWER and is_number(parts[1]) and parts[1].value.is_integer():
            waiting.append((parts[0], power * int(parts[1].value)))
        elif how is op.CONVERT and parts[0].unit.terms and parts[0].unit is not node.unit:
            found.append((node, power))  # .to(unit), and not what cancelling units brings
        elif node.name and node.unit.in_celsius:
            found.append((node, power))  # its name may say that it is a rise
        elif how is not None and (how.is_linear or how is op.ABSOLUTE):
            waiting.append((parts[0], power))
        else:
            found.append((node, power))
    return found + waiting


def _unit_converted_by(factor: float, product: Node) -> str | None:
    """The unit, among those multiplied, that this factor takes to SI or rids of its prefix."""
    parts = [(node.unit, power) for node, power in factors_of(product) if node.unit.terms]
    powers: Counter[str] = Counter()
    for unit, power in parts:
        powers.update({name: n * power for name, n in unit.terms if name != TEN})
    by_symbol = {}
    for name, n in powers.items():
        size, bare = float(symbols()[name].scale), float(symbols()[unprefixed(name)].scale)
        if 0 < abs(n) < 10 and symbols()[name].kind in ("", "ratio"):
            litres = (name, abs(n)) == ("cm", 3)
            by_symbol[name] = size**n, (size / (0.1 if litres else bare)) ** n
    if _is_hundred(factor):
        if factor > 1 and not product.unit.terms and any(any(u.dimension) for u, _ in parts):
            return None  # a ratio, as a percentage
        if any(_is_concentration(unit) for unit, _ in parts):  # a dilution
            by_symbol = {name: by for name, by in by_symbol.items() if name == "%"}
    for name, both in by_symbol.items():
        if any(_same(factor, one) for one in both):
            return name
    for unit, power in parts:
        whole = all(name in by_symbol for name, _ in unit.terms)
        if whole and abs(math.log(factor) - power * math.log(unit.scale)) < _TYPED:
            return unit.written()
    if any(_same(factor, math.prod(way)) for way in zip(*by_symbol.values(), strict=True)):
        return ", ".join(name for name, both in by_symbol.items() if both[0] != 1)
    return None


def _is_concentration(unit: Unit) -> bool:
    return unit.dimension[0] == -3 and any(unit.dimension[1:])


def _is_mean(total: Node, count: float) -> bool:
    """Whether a sum has that many terms, as in sum(lengths) / 100."""
    terms = 1
    while terms <= count and total.operation in (op.ADD, op.SAME):
        terms += total.operation is op.ADD
        total = total.arguments[0]
    return terms == count


def _point_out(factor: float, unit: str) -> None:
    size = 1 / factor if 1e-5 < factor < 1 else factor
    number = write_number(float(f"{size:.6g}"))
    key = "doubts.percent_by_hand" if unit == "%" else "doubts.by_hand"
    warn(key, number=number, unit=unit)


def check_product(product: Node, a: Node, b: Node, sign: int) -> None:
    """Point out a conversion in a·b (a/b if `sign` is −1), or keep the number for later."""
    factors = [*a.factors, *(factor**sign for factor in b.factors)]
    known = len(factors)
    if is_factor(a):
        factors.append(a.value)
    if is_factor(b) and not (sign < 0 and _is_mean(a, b.value)):
        factors.append(b.value**sign)
    for place, factor in enumerate(factors):
        # A diameter over 2000 is a radius in metres.
        unit = _unit_converted_by(1e-3 if _same(factor, 1 / 2000) else factor, product)
        # A hundred met earlier counted periods or fringes, and × 100 may yet make a percentage.
        unsure = _is_hundred(factor) and (place < known or (factor > 1 and sign > 0))
        if unit and (unit == "%" or not unsure):
            _point_out(factor, unit)
            return
    product.factors = tuple(factors[-_MOST_KEPT:])


def _is_hundred(factor: float) -> bool:
    return _same(factor, 100) or _same(factor, 0.01)


def check_conversion(node: Node, target: Unit, factor: float) -> tuple[float, ...]:
    """Point out (m/M*100).to("%"), where the user and the kit both convert; the factors left."""
    typed = 180 if _same(factor, 180 / math.pi) else factor  # the π comes apart
    if any(_same(typed, own) for own in node.factors):
        _point_out(typed, target.written())
        return ()
    return node.factors


def check_result(node: Node) -> None:
    """Point out λ*1e9, whose number is in nanometres and whose unit still says metres."""
    first = next((name for name, n in node.unit.terms if n == 1), "")
    for factor in node.factors:
        usual = any(_same(factor, one) for one in _USUAL_TARGETS.get(first, ()))
        thousands = _same(factor, 1000.0 ** round(math.log(factor, 1000)))
        if _is_hundred(factor):
            usual = usual and node.unit.terms == ((first, 1),)
            usual = usual or (factor > 1 and _unit_converted_by(factor, node) == "hPa")
        if usual or (thousands and unprefixed(first) != first):
            _point_out(factor, node.unit.written())
            return
