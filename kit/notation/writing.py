"""Numbers and results as text, in the language and the convention in force."""

import math
from decimal import Decimal

from kit.notation.conventions import Convention
from kit.notation.language import language, text
from kit.notation.reading import shifted
from kit.notation.rounding import as_typed, last_place, rounded_pair, significant
from kit.notation.settings import convention as convention_in_force
from kit.notation.typography import superscript
from kit.notation.unit_parsing import parse_unit
from kit.notation.units import ONE, Unit

_UNSPACED = ("°", "′", "″")


def localised(digits: str) -> str:
    """Digits that Python wrote, with the language's decimal mark."""
    return digits.replace(".", language().decimal_mark)


def _power_of_ten(exponent: int) -> str:
    return f" × 10{superscript(exponent)}" if exponent else ""


def _auto_exponent(size: Decimal, smallest: int) -> int:
    """The power of ten to pull out, or 0: only to spare leading zeros or meaningless last ones."""
    magnitude = size.adjusted() if size else 0
    padded = magnitude >= 6 and last_place(size) > 0
    return magnitude if magnitude < smallest or magnitude >= 10 or padded else 0


def write_decimal(number: Decimal) -> str:
    """A decimal with exactly its digits, and a power of ten if it is very large or very small."""
    exponent = _auto_exponent(number, smallest=-4)
    return localised(f"{shifted(number, -exponent):f}") + _power_of_ten(exponent)


def write_number(number: float, digits: int | None = None, *, decimals: int | None = None) -> str:
    """A number to `digits` significant digits, or `decimals` decimals; else up to 12 digits."""
    if not math.isfinite(number):
        return "?" if math.isnan(number) else "∞" if number > 0 else "-∞"
    if decimals is not None:
        return localised(f"{rounded_pair(number, 10.0**-decimals, 1, 'nearest')[0]:f}")
    if digits is None:
        return write_decimal(as_typed(float(f"{number:.12g}")))
    return write_decimal(significant(number, digits))


def write_count(count: int) -> str:
    """A whole number, in groups of three from 10 000 on."""
    return f"{count:,}".replace(",", language().thousands_mark) if count >= 10_000 else str(count)


def write_percent(fraction: float, decimals: int | None = 0) -> str:
    """0.44 as 44 %; with ``decimals=None``, with the digits that it needs."""
    return write_number(100 * fraction, decimals=decimals) + " %"


def with_unit(written: str, unit: Unit | str) -> str:
    """A written number followed by its unit, as the language writes it."""
    symbol = parse_unit(unit).written()
    if symbol.startswith("10"):
        return f"{written} × {symbol}"
    unspaced = symbol in _UNSPACED and "×" not in written  # 10⁻⁵° would read as 10⁻⁵⁰
    return written + symbol if not symbol or unspaced else f"{written} {symbol}"


def write_pair(value: str, uncertainty: str, unit: Unit, exponent: int = 0) -> str:
    """(value ± uncertainty) × 10ⁿ unit, with brackets only where something follows."""
    pair = f"{value} ± {uncertainty}"
    if not exponent and not unit.terms:
        return pair
    return with_unit(f"({pair}){_power_of_ten(exponent)}", unit)


def write_result(
    value: float,
    u: float,
    unit: Unit = ONE,
    convention: Convention | None = None,
    name: str | None = None,
) -> str:
    """A result as the convention writes it, from its standard uncertainty.

    The `name` only serves for the u(name) of a sentence.

    >>> write_result(0.1313125, 0.00116687, convention=Convention.preset("cpge"))
    '(1.313 ± 0.012) × 10⁻¹'
    """
    rules = convention or convention_in_force()
    centre, spread = rounded_pair(value, u * (rules.k or 1), rules.digits, rules.rounding)
    size = max(centre.copy_abs(), spread)
    exponent = 0
    if rules.notation in ("auto", "sentence"):
        exponent = _auto_exponent(size, smallest=-3)
    elif rules.notation == "scientific" and size:
        exponent = size.adjusted()
    first, second = (localised(f"{shifted(part, -exponent):f}") for part in (centre, spread))
    if u == 0:
        return with_unit(first + _power_of_ten(exponent), unit)
    if rules.notation == "sentence":
        first, second = (with_unit(x + _power_of_ten(exponent), unit) for x in (first, second))
        symbol = ("u" if rules.k is None else "U") + (f"({name})" if name else "")
        written = text("input.sentence", value=first, symbol=symbol, uncertainty=second)
    else:
        written = write_pair(first, second, unit, exponent)
    return written if rules.k is None else f"{written}, k = {write_factor(rules.k)}"


def write_factor(k: float) -> str:
    """A coverage factor: 2, 1.96, 2.179."""
    return write_number(float(significant(k, 4)))


def write_interval(low: float, high: float, u: float, unit: Unit) -> str:
    """[low, high] unit, to the last place of u written with two digits."""
    ends = (write_decimal(rounded_pair(end, u, 2, "nearest")[0]) for end in (low, high))
    return with_unit(f"[{language().list_separator.join(ends)}]", unit)


def write_list(items: list[str]) -> str:
    """a, b and c."""
    if len(items) < 2:
        return "".join(items)
    return text("input.and", first=", ".join(items[:-1]), last=items[-1])
