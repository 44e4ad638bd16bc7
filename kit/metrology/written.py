"""Judging a result that someone wrote, against a quantity and a convention (GUM 7.2)."""

import math
from dataclasses import dataclass
from decimal import Decimal

from kit.metrology.expanded import Expanded
from kit.metrology.model.quantity import Quantity, StandsForQuantity, as_quantity
from kit.notation.conventions import Convention
from kit.notation.errors import KitError
from kit.notation.language import text
from kit.notation.result_parsing import WrittenResult, read_result
from kit.notation.rounding import last_place, rounded_pair
from kit.notation.settings import convention as convention_in_force
from kit.notation.units import conversion
from kit.notation.writing import write_factor

_NOISE = 1e-9
# What a calculator's display may differ by, when all of its digits were copied.
_COPIED = 1e-3


@dataclass(frozen=True)
class Fault:
    """One thing that is wrong. The message never gives the right result away."""

    aspect: str
    """ "form", "value", "uncertainty", "digits", "unit" or "k"."""
    code: str
    """The table of ``written.toml`` that explains it."""
    message: str


@dataclass(frozen=True)
class Judgement:
    """The faults of a written result, and the share of the marks that it earns."""

    faults: tuple[Fault, ...]
    share: float

    @property
    def right(self) -> bool:
        return not self.faults


def _fault(aspect: str, code: str, **values: object) -> Fault:
    return Fault(aspect, code, text(f"written.{code}", **values))


def judge_written(
    typed: object,
    q: Quantity | StandsForQuantity,
    convention: Convention | None = None,
    *,
    slack: tuple[float, float] = (0.0, 0.0),
) -> Judgement:
    """Judge value, uncertainty, digits, unit and, where U is written, k: each has an equal share.

    Any compatible unit and any notation will do. Nothing is earned when neither number is right.
    An expanded uncertainty brings its own k. `slack` is how far the value and u are themselves in
    doubt, when they come from a simulation. Whatever is typed, nothing is raised.
    """
    rules = convention or convention_in_force()
    if isinstance(q, Expanded):
        rules = rules.replace(k=q.k)
    quantity = as_quantity(q, "judge_written")
    try:
        written = read_result(typed)
    except KitError as problem:
        return Judgement((Fault("form", "unreadable", str(problem)),), 0.0)

    as_it_is = _numbers(written, quantity.value, quantity.u, rules, slack)
    unit = quantity._node.unit
    try:
        if unit.terms and not written.unit.terms and unit.kinds != {"ratio"}:
            faults = [*as_it_is, _fault("unit", "unit_missing")]
        else:
            _, factor, offset = conversion(unit, written.unit)
            value, u = quantity.value * factor + offset, quantity.u * factor
            faults = _numbers(written, value, u, rules, (slack[0] * factor, slack[1] * factor))
            if _both_wrong(faults) and not _both_wrong(as_it_is):
                faults = [*as_it_is, _fault("unit", "unit_scale")]
    except KitError:
        faults = [*as_it_is, _fault("unit", "unit_wrong")]

    aspects = {"value", "uncertainty", "digits", "unit", *(["k"] if rules.k else [])}
    lost = {fault.aspect if fault.aspect in aspects else "uncertainty" for fault in faults}
    if written.uncertainty is None and quantity.u:
        lost |= aspects & {"digits", "k"}
    share = 0.0 if _both_wrong(faults) else 1 - len(lost) / len(aspects)
    return Judgement(tuple(faults), share)


def _both_wrong(faults: list[Fault]) -> bool:
    codes = {fault.code for fault in faults}
    return bool(codes & {"value", "value_power"}) and bool(
        codes & {"uncertainty", "uncertainty_power", "uncertainty_missing", "exact"}
    )


def _nearest_to(typed: Decimal, number: float, slack: float) -> float:
    return min(max(float(typed), number - slack), number + slack)


def _step(number: Decimal) -> float:
    """One unit of the last digit that surely counts: the zeros of 300 may only hold places."""
    place = last_place(number.normalize() if number and last_place(number) == 0 else number)
    return 10.0 ** max(-300, min(300, place))


def _near(typed: Decimal, number: float) -> bool:
    """Whether a positive number, rounded one way or the other, gives what was typed."""
    gap = abs(float(typed) - number)
    rounded = gap < _step(typed) * (1 - _NOISE) and number / 2 < typed < 2 * number
    return rounded or gap <= _COPIED * number


def _ends_at(typed: Decimal, place: int) -> bool:
    """Whether the last digit is at 10^place; 1860 may stop at the tens."""
    if place > 0 and last_place(typed) == 0:
        return not typed or last_place(typed.normalize()) >= place
    return last_place(typed) == place


def _power_apart(typed: Decimal, number: float) -> bool:
    ratio = float(typed) / number if number else 0.0
    if not 1e-30 < ratio < 1e30:
        return False
    power = round(math.log10(ratio))
    return power != 0 and abs(float(typed) - number * 10.0**power) <= min(
        0.51 * _step(typed), 0.05 * abs(float(typed))
    )


def _numbers(
    written: WrittenResult, value: float, u: float, rules: Convention, slack: tuple[float, float]
) -> list[Fault]:
    """The faults of the two numbers and of k, the unit being taken as right."""
    value = _nearest_to(written.value, value, slack[0])
    typed = written.uncertainty
    if not u:
        if math.isclose(float(written.value), value, rel_tol=_NOISE):
            return [_fault("uncertainty", "exact")] if typed else []
        return [_fault("value", "value"), _fault("uncertainty", "exact")]
    k = rules.k or 1.0
    same_k = written.k is not None and math.isclose(written.k, k, rel_tol=0.025)
    spread = k * u
    if typed is None:
        place = last_place(rounded_pair(value, spread, *_how(rules))[1])
        missing = _fault("uncertainty", "uncertainty_missing")
        return [*_value(written.value, value, spread, place), missing]
    if same_k and written.k and typed == rounded_pair(value, written.k * u, *_how(rules))[1]:
        spread = written.k * u  # worked out with a table's k, such as 2.26
    spread = _nearest_to(typed, spread, k * slack[1]) or spread

    faults = []
    if written.k is not None and not same_k:
        code = "k_wrong" if rules.k else "k_unwanted"
        faults.append(_fault("k", code, k=write_factor(k)))
        if _near(typed, written.k * u):  # one slip, to be paid for once
            spread = written.k * u
    elif written.k is None and k != 1:
        faults.append(_fault("k", "k_missing"))
    faults += _uncertainty(typed, spread, u, rules)
    place = last_place(typed)
    if place == 0 and typed:  # 1860 ± 30 stops at the tens, and 1859 ± 30 at the units
        target = rounded_pair(value, spread, *_how(rules))[1]
        place = max(0, min(last_place(target), last_place(typed.normalize())))
    faults = _value(written.value, value, spread, place) + faults
    agrees = _ends_at(written.value, place)
    if any(fault.code == "too_many_digits" for fault in faults):  # it is u that must be cut
        place = max(place, last_place(rounded_pair(value, spread, *_how(rules))[1]))
    if not (agrees or _ends_at(written.value, place)):
        longer = last_place(written.value) < place
        faults.append(_fault("digits", "value_too_long" if longer else "value_too_short"))
    return faults


def _how(rules: Convention) -> tuple[int, str]:
    return rules.digits, rules.rounding


def _value(typed: Decimal, value: float, spread: float, place: int) -> list[Fault]:
    """The value is judged at its own last place: a wrong place is a fault of digits."""
    gap = abs(float(typed) - value)
    own = place if _ends_at(typed, place) else last_place(typed)
    step = 10.0 ** max(-300, min(own, math.floor(math.log10(spread)) + 2, 300))
    if gap <= 0.5 * step * (1 + _NOISE) + 1e-13 * abs(value) or gap <= _COPIED * spread:
        return []
    if gap < step:
        return [_fault("value", "value_rounding")]
    return [_fault("value", "value_power" if _power_apart(typed, value) else "value")]


def _uncertainty(typed: Decimal, spread: float, u: float, rules: Convention) -> list[Fault]:
    target = rounded_pair(0.0, spread, *_how(rules))[1]
    count = text("written.one_digit" if rules.digits == 1 else "written.digits", n=rules.digits)
    if typed == target and _ends_at(typed, last_place(target)):
        return []
    if typed == target or _near(typed, spread):
        if _ends_at(typed, last_place(target)) or len(typed.as_tuple().digits) == rules.digits:
            return [_fault("uncertainty", f"rounding_{rules.rounding}")]
        longer = last_place(typed) < last_place(target)
        return [_fault("digits", "too_many_digits" if longer else "too_few_digits", count=count)]
    if rules.k and _near(typed, u):
        return [_fault("uncertainty", "not_expanded", k=write_factor(rules.k))]
    if not rules.k and typed == rounded_pair(0.0, 2 * u, *_how(rules))[1]:
        return [_fault("uncertainty", "expanded")]
    code = "uncertainty_power" if _power_apart(typed, float(target)) else "uncertainty"
    return [_fault("uncertainty", code)]
