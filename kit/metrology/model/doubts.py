"""Formulas that were written for bare numbers, and that mean something else with units.

Where the formula may be meant as it stands, a check warns and leaves the value alone.
"""

import math
import re

import numpy as np

from kit.metrology.model import operations as op
from kit.metrology.model.conversions import check_result, factors_of, is_number
from kit.metrology.model.graph import Node, in_order, underlying
from kit.notation.errors import error, warn
from kit.notation.unit_table import CELSIUS_INTERVAL, NAMED, TEMPERATURE, unprefixed
from kit.notation.units import Unit
from kit.notation.writing import write_number

_RATIOS = {((sign, 1),) for sign in ("%", "‰", "ppm", "ppb")}
LOGARITHMS = (op.OPERATIONS["log10"], op.OPERATIONS["log"])
_COLDEST = 200
"""Kelvins. In a school's laboratory, fewer are more often a rise than a temperature."""
_WIDEST_PHASE = 10
"""Radians. An angle that was measured to be larger is nearly always in degrees."""


def _largest(node: Node) -> float:
    return float(np.abs(node.value).max(initial=0.0)) if node.is_column else abs(node.value)


def _is_typed(node: Node) -> bool:
    """A value with no unit, as the user gave it."""
    return not node.unit.terms and underlying(node).operation is None


def check_sum(bare: Node, other: Node) -> None:
    """100 − p with p in %, 2 − log(p), and 90 − arcsin(x), where `bare` has no unit."""
    if other.unit.terms in _RATIOS:
        if 100 in bare.factors:
            warn("doubts.percent_by_hand", number=100)
        elif _is_typed(bare) and _largest(bare) != 1 and (is_number(bare) or _largest(bare) > 2):
            warn("doubts.ratio_sum", number=write_number(_largest(bare)), unit=str(other.unit))
    elif other.unit.terms == (("rad", 1),):
        quarters = _largest(bare) / (math.pi / 2) if _is_typed(bare) else 0
        if quarters > 4.01 and abs(quarters - round(quarters)) > 1e-6:
            warn("doubts.degrees_sum", number=write_number(_largest(bare)))
    elif other.operation in LOGARITHMS and is_number(bare):
        inside = other.arguments[0]
        in_percent = inside.operation is op.CONVERT and str(inside.arguments[0].unit) == "%"
        if in_percent and math.isclose(abs(bare.value), other.operation.function(100)):
            warn("doubts.log_of_percent")


def check_angle(angle: Node) -> None:
    """sin(i), where i was measured as 30 with no unit."""
    if underlying(angle).errors and _WIDEST_PHASE < _largest(angle) <= 360:
        warn("doubts.degrees_function", number=write_number(_largest(angle)))


def _is_named_as_gap(node: Node) -> bool:
    return re.match(r"[Δδ∆]|[Dd]elta|d_?[Tθ]$", node.name or "") is not None


def check_division(above: Node, below: Node) -> None:
    """1/T and ΔT/T need kelvins, and a gas law surely. (R − R₀)/(R₀·θ) counts from 0 °C."""
    if all(_is_named_as_gap(one) for one, _ in factors_of(below) if one.unit.in_celsius):
        return
    if NAMED.get(above.unit.dimension) == "Pa":
        raise error("doubts.celsius")
    if above.unit.dimension == TEMPERATURE or underlying(above).operation is not op.SUBTRACT:
        warn("doubts.celsius")


def check_power(exponent: float) -> None:
    """T⁴ and √T need kelvins. Squares and cubes are those of a polynomial in θ."""
    if exponent not in (0, 1, 2, 3):
        raise error("doubts.celsius")


def check_shown(result: Node) -> None:
    """What is fine on the way and not as a result: m·θ before a mean, 100·ΔL before a ratio."""
    if result.factors:
        check_result(result)
    compound = result.unit.in_celsius and not result.unit.origins
    if compound and underlying(result).operation in (op.MULTIPLY, op.DIVIDE):
        warn("doubts.celsius")


def _zeros(node: Node, of: dict[Node, float]) -> float:
    """How many absolute temperatures a node adds up to; NaN where that cannot be known."""
    how, parts = node.operation, node.arguments
    if node.unit.origins or node.unit.terms == ((CELSIUS_INTERVAL, 1),):
        return node.unit.origins
    if how is None:
        return 1.0 if np.all(node.value * float(node.unit.scale) >= _COLDEST) else math.nan
    if how is op.ADD or how is op.SUBTRACT:
        return of[parts[0]] + (1 if how is op.ADD else -1) * of[parts[1]]
    if how is op.NEGATIVE:
        return -of[parts[0]]
    if how.is_linear or (how is op.ABSOLUTE and not of[parts[0]]):
        return of[parts[0]]
    if how is op.MULTIPLY and is_number(parts[0]):
        return parts[0].value * of[parts[1]]
    if (how is op.MULTIPLY or how is op.DIVIDE) and is_number(parts[1]):
        return float(how.function(of[parts[0]], parts[1].value))
    return math.nan


def is_difference(kelvins: Node) -> bool:
    """Whether a value in kelvins is known to be a gap between temperatures."""
    if kelvins.unit.dimension != TEMPERATURE:
        return False
    zeros: dict[Node, float] = {}
    for node in in_order(kelvins):
        zeros[node] = _zeros(node, zeros) if node.unit.dimension == TEMPERATURE else math.nan
    return abs(zeros[kelvins]) < 1e-9


def check_offset(node: Node, to_celsius: bool) -> None:
    """A rise taken for a temperature, in a conversion that adds or removes 273.15."""
    named_as_gap = _is_named_as_gap(node)
    computed = underlying(node).operation is not None
    small = _largest(node) * float(node.unit.scale) < _COLDEST / 2
    if to_celsius and (named_as_gap or (computed and small)):
        warn("doubts.rise_in_kelvins")
    elif named_as_gap:
        warn("doubts.rise_in_celsius", name=node.name)


def check_frequency(node: Node, target: Unit) -> None:
    """Between rad/s and Hz, unless the formula has its own 2π."""
    other = target if "angle" in node.unit.kinds else node.unit
    if len(other.terms) != 1 or unprefixed(other.terms[0][0]) != "Hz":
        return
    exact = (one for one, _ in factors_of(node) if not (one.errors or one.is_column))
    numbers = [abs(one.value) for one in exact if not any(one.unit.dimension)]
    with_pi = (math.pi, 2 * math.pi, 1 / math.pi, 0.5 / math.pi)
    if not any(math.isclose(a, b, rel_tol=2e-3) for a in numbers for b in with_pi):
        warn("doubts.two_pi")
