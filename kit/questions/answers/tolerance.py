"""How far an answer may be from the expected one: by a stated margin, or by being rounded."""

import math
from dataclasses import dataclass
from decimal import Decimal

from kit.notation.rounding import as_typed, last_place
from kit.questions.answers.encoding import ITEMISED, Answer, figures
from kit.questions.answers.wording import choice

_NOISE = 1e-12


@dataclass(frozen=True)
class Tolerance:
    rtol: float = 0.0
    atol: float = 0.0
    digits: int | None = None
    """The fewest significant digits to which a number may be rounded; None if it may not be."""
    or_up: bool = False
    """Whether the number is an uncertainty, which may also be rounded up."""
    u_digits: int | None = None
    """As `digits`, for the uncertainty of a quantity."""
    stated: bool = False
    """Whether the teacher gave the margin. Any number within it may then be rounded."""


EXACT = Tolerance()


def typed_form(number: float) -> Decimal:
    """A number as it was typed: 0.1 + 0.2 has one digit."""
    return as_typed(float(f"{number:.13g}"))


def digits_of(number: float) -> int:
    """How many significant digits a number shows. Python keeps no final zero."""
    return len(typed_form(number).as_tuple().digits)


def margins(expected: Answer, tolerance: Tolerance) -> tuple[float, ...]:
    """How far each of the `figures` may be. `atol` is for values: it would swallow a small u."""
    rtol, atol = max(tolerance.rtol, _NOISE), tolerance.atol
    if expected.form in ITEMISED:
        return tuple(one for item in expected.items for one in margins(item, tolerance))
    numbers = figures(expected)
    if expected.form == "quantity":
        value, u = numbers
        return atol + rtol * max(abs(value), u), rtol * u + min(atol, 0.05 * u)
    floor = _NOISE * (max(map(abs, numbers), default=0) or 1)
    if expected.form == "number" and expected.text and not atol:
        # A Decimal was rounded on purpose: its neighbour is another answer.
        step = _step(last_place(Decimal(expected.text)))
        return (min(floor + rtol * abs(numbers[0]), 0.4 * step),)
    return tuple(atol + floor + rtol * abs(number) for number in numbers)


def _step(place: int) -> float:
    return 10.0 ** max(-300, min(300, place))


def last_step(typed: float, number: float, digits: int) -> float:
    """One unit of the last digit of `typed`, read as `number` to that many digits at least."""
    if not typed or not number or not math.isfinite(typed + number):
        return 0.0
    return _step(min(last_place(typed_form(typed)), as_typed(number).adjusted() - digits + 1))


def rounding_gap(typed: float, number: float, digits: int | None, or_up: bool = False) -> float:
    """How far rounding can have taken `number`, if `typed` is its rounded form."""
    if digits is None:
        return 0.0
    step = last_step(typed, number, digits)
    return step * (1 - 1e-9) if or_up and typed > number > 0 else 0.5 * step * (1 + 1e-9)


def leeways(given: Answer, expected: Answer, tolerance: Tolerance) -> tuple[float, ...]:
    """What rounding allows each of the `figures`, for two answers of one form and length."""
    if expected.form in ITEMISED:
        pairs = zip(given.items, expected.items, strict=False)
        return tuple(one for a, b in pairs for one in leeways(a, b, tolerance))
    theirs, ours = figures(given), figures(expected)
    if expected.form != "quantity":
        digits = None if expected.text else tolerance.digits
        numbers = zip(theirs, ours, strict=False)
        return tuple(rounding_gap(a, b, digits, tolerance.or_up) for a, b in numbers)
    on_value = rounding_gap(theirs[0], ours[0], tolerance.digits)
    if tolerance.u_digits is not None:
        # A value may stop where its uncertainty does, however few digits that leaves it.
        step = last_step(theirs[1], ours[1], tolerance.u_digits)
        if theirs[0] and last_step(theirs[0], theirs[0], 1) >= step:
            on_value = max(on_value, 0.5 * step * (1 + 1e-9))
    return on_value, rounding_gap(theirs[1], ours[1], tolerance.u_digits, or_up=True)


def matches(given: Answer, expected: Answer, tolerance: Tolerance = EXACT) -> bool:
    """Whether an answer that `read_as` gave is within the tolerance."""
    if given.form != expected.form:
        return False
    if expected.form in ("boolean", "text"):
        return choice(given) == choice(expected)
    if expected.form in ITEMISED:
        pairs = zip(given.items, expected.items, strict=False)
        same_length = len(given.items) == len(expected.items)
        return same_length and all(matches(a, b, tolerance) for a, b in pairs)
    ours, theirs = figures(expected), figures(given)
    if len(ours) != len(theirs):
        return False
    gaps = [abs(a - b) for a, b in zip(ours, theirs, strict=True)]
    allowed = margins(expected, tolerance)
    if all(gap <= margin for gap, margin in zip(gaps, allowed, strict=True)):
        return True
    rounding = leeways(given, expected, tolerance)
    return all(
        gap <= (margin + leeway if tolerance.stated else max(margin, leeway))
        for gap, margin, leeway in zip(gaps, allowed, rounding, strict=True)
    )


def relative_gap(given: Answer, expected: Answer) -> float:
    """The largest relative difference between their numbers; infinite if they do not pair up."""
    theirs, ours = figures(given), figures(expected)
    if not ours or len(ours) != len(theirs):
        return math.inf
    pairs = zip(theirs, ours, strict=True)
    return max(0.0 if a == b else abs(a - b) / abs(b) if b else math.inf for a, b in pairs)
