"""Rounding a result (GUM 7.2.6), in decimal arithmetic so that a tie is a tie."""

from decimal import ROUND_HALF_UP, ROUND_UP, Context, Decimal

from kit.notation.conventions import ROUNDINGS, checked_digits, one_of
from kit.notation.reading import as_number, as_positive, beside_its_u

# Wide enough for the largest float rounded at the last place of the smallest.
_CONTEXT = Context(prec=700)
# A float's last digits are binary noise: 0.1 + 0.2 must not round up to 0.4.
_CLEAN_DIGITS = 13


def at_place(number: Decimal, place: int, mode: str = ROUND_HALF_UP) -> Decimal:
    """Rounded at 10^place; by default a tie goes away from zero. Never −0."""
    rounded = number.quantize(Decimal((0, (1,), place)), mode, _CONTEXT)
    return rounded if rounded else rounded.copy_abs()


def last_place(number: Decimal) -> int:
    """The power of ten of the last written digit."""
    return int(number.as_tuple().exponent)


def as_typed(number: float) -> Decimal:
    """The shortest decimal that gives this float, with no trailing zero."""
    return Decimal(repr(float(number) + 0.0)).normalize(_CONTEXT)


def _clean(number: float, place: int) -> Decimal:
    """The decimal that a float stands for, when it is about to be rounded at 10^place."""
    typed = as_typed(number)
    noise = typed.adjusted() - _CLEAN_DIGITS + 1
    return at_place(typed, noise) if noise < place - 3 else typed


def significant(number: float, digits: int, rounding: str = "nearest") -> Decimal:
    """A number with that many significant digits: 0.0996 to two digits is 0.10."""
    if number == 0:
        return Decimal(0)
    clean = _clean(number, as_typed(number).adjusted() - digits + 1)
    mode = ROUND_UP if rounding == "up" else ROUND_HALF_UP
    rounded = at_place(clean, clean.adjusted() - digits + 1, mode)
    return at_place(rounded, rounded.adjusted() - digits + 1)


def rounded_pair(value: float, u: float, digits: int, rounding: str) -> tuple[Decimal, Decimal]:
    """Value and uncertainty, whose exponents tell the last significant place (1.00E+3, 1E+1)."""
    if u == 0:
        exact = significant(value, 15).normalize(_CONTEXT)
        return exact, at_place(Decimal(0), last_place(exact))
    uncertainty = significant(u, digits, rounding)
    place = last_place(uncertainty)
    return at_place(_clean(value, place), place), uncertainty


def round_result(
    value: float | str | Decimal,
    u: float | str | Decimal,
    digits: int = 2,
    rounding: str = "nearest",
) -> tuple[Decimal, Decimal]:
    """Round u to `digits` significant digits, and the value at the same place, once.

    ``rounding="up"`` acts on u alone. A tie goes away from zero, on the decimal as typed.

    >>> round_result(1.2345, 0.0996)
    (Decimal('1.23'), Decimal('0.10'))
    """
    pair = rounded_pair(
        as_number(beside_its_u(value, u)),
        as_positive(u, "uncertainty", or_zero=True),
        checked_digits(digits),
        one_of(rounding, ROUNDINGS, "rounding"),
    )
    if 0 < last_place(pair[1]) < 16:  # 1000 and 10 print better than 1.00E+3 and 1E+1
        return at_place(pair[0], 0), at_place(pair[1], 0)
    return pair
