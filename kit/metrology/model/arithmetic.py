"""Operations on nodes: the units are settled, the domain is checked, and the formula is kept."""

import math

import numpy as np

from kit.metrology.model import conversions, doubts
from kit.metrology.model import operations as op
from kit.metrology.model.conversions import is_factor, is_number
from kit.metrology.model.graph import Node
from kit.metrology.model.operations import Operation
from kit.metrology.model.propagation import linearise, scale
from kit.notation import units
from kit.notation.errors import KitError, error
from kit.notation.unit_table import TEMPERATURE
from kit.notation.units import ONE, Unit, unit_of
from kit.notation.writing import write_number

RADIAN = unit_of((("rad", 1),))
DEGREE = unit_of((("°", 1),))
_BY_HAND = {"°": ("rad", math.pi / 180), "rad": ("°", 180 / math.pi)}
_LONGEST_CONVERSION = 4


def _apply(operation: Operation, unit: Unit, *arguments: Node) -> Node:
    a, b = arguments[0], arguments[-1]
    if a.is_column or b.is_column:
        from kit.metrology.model import rows  # kept out of `import kit`

        return rows.applied(operation, unit, arguments, _apply)
    try:
        if len(arguments) == 2:
            value = operation.function(a.value, b.value)
        else:
            value = operation.function(*[argument.value for argument in arguments])
    except ZeroDivisionError:
        raise error("model.division_by_zero") from None
    except OverflowError:
        value = math.inf
    except ValueError:
        raise _domain_error("model.domain", operation, arguments) from None
    if not math.isfinite(value):
        raise error("model.too_large")
    return Node(value, unit, operation, arguments)


def _domain_error(key: str, operation: Operation, arguments: tuple[Node, ...]) -> KitError:
    numbers = [write_number(argument.value) for argument in arguments]
    if operation is op.POWER:
        return error(key, call="({}) ** {}".format(*numbers))
    return error(key, call=f"{operation.name}({'; '.join(numbers)})")


def _with_slope(node: Node) -> Node:
    """The node, unless an uncertain argument sits where the function has no derivative."""
    assert node.operation is not None
    if node.is_column:
        from kit.metrology.model import rows

        return rows.with_slope(node, _with_slope)
    values = [argument.value for argument in node.arguments]
    for argument, differential in zip(node.arguments, node.operation.differentials, strict=True):
        try:
            differential(scale(argument.value), node.value, *values)
        except (ArithmeticError, ValueError):
            # |x + iy| is defined all round zero: Monte-Carlo can still simulate it.
            if node.operation not in (op.HYPOT, op.CBRT) and linearise(argument).u:
                raise _domain_error("model.edge", node.operation, node.arguments) from None
    return node


def _rescaled(node: Node, unit: Unit, factor: float, offset: float = 0.0) -> Node:
    return _apply(op.CONVERT, unit, node, Node(factor), Node(offset))


def convert(node: Node, target: Unit) -> Node:
    """The same quantity in another unit."""
    if node.unit is target:
        return node
    unit, factor, offset = units.conversion(node.unit, target)
    if offset and target.origins and doubts.is_difference(node):
        unit, offset = units.celsius(0), 0.0
    elif offset:
        doubts.check_offset(node, bool(target.origins))
    elif ("angle" in node.unit.kinds) != ("angle" in target.kinds):
        doubts.check_frequency(node, target)
    converted = _rescaled(node, unit, factor, offset)
    if node.factors:
        converted.factors = conversions.check_conversion(node, target, factor)
    return converted


def _sum(operation: Operation, a: Node, b: Node, sign: int) -> Node:
    if not a.unit.terms and (b.unit.terms or b.operation in doubts.LOGARITHMS):
        doubts.check_sum(a, b)
    if not b.unit.terms and (a.unit.terms or a.operation in doubts.LOGARITHMS):
        doubts.check_sum(b, a)
    if a.unit is b.unit and not a.unit.origins:
        total = _apply(operation, a.unit, a, b)
        if a.factors and a.factors == b.factors:
            total.factors = a.factors
        return total
    if (_shifts_the_scale(a, b) and (sign > 0 or not b.unit.terms)) or (
        sign > 0 and _shifts_the_scale(b, a)
    ):
        raise error("units.by_hand_273")
    if _is_plain_zero(b):
        return a
    if _is_plain_zero(a):
        return b if sign > 0 else negative(b)
    first, second, unit = units.sum_units(a.unit, b.unit, sign)
    return _apply(operation, unit, convert(a, first), convert(b, second))


def _shifts_the_scale(temperature: Node, shift: Node) -> bool:
    """T + 273.15, whose result would keep the unit of T."""
    if shift.errors or shift.arguments or shift.is_column:
        return False
    if abs(shift.value) not in (273, 273.15, 273.16):
        return False
    if not shift.unit.terms:
        return temperature.unit.dimension == TEMPERATURE
    return temperature.unit.origins == 1 and shift.unit.dimension == TEMPERATURE


def _is_plain_zero(node: Node) -> bool:
    """A bare 0 goes with any unit: it is what `sum` starts from."""
    return not (node.is_column or node.value or node.errors or node.arguments or node.unit.terms)


def add(a: Node, b: Node) -> Node:
    return _sum(op.ADD, a, b, 1)


def subtract(a: Node, b: Node) -> Node:
    return _sum(op.SUBTRACT, a, b, -1)


def negative(a: Node) -> Node:
    return _apply(op.NEGATIVE, units.celsius(-a.unit.origins) if a.unit.origins else a.unit, a)


def absolute(a: Node) -> Node:
    unit = a.unit
    if unit.origins and np.any(a.value < 0):
        unit = negative(a).unit if np.all(a.value < 0) else units.celsius(math.nan)
    node = _with_slope(_apply(op.ABSOLUTE, unit, a))
    node.factors = a.factors
    return node


def _product(operation: Operation, a: Node, b: Node, sign: int) -> Node:
    unit, factor = units.product(a.unit, b.unit, sign)
    with_number = not (a.unit.terms and b.unit.terms)
    if unit.origins and with_number:
        unit = units.celsius(unit.origins * _multiple(b if a.unit.terms else a, sign))
    if factor != 1:
        node = _rescaled(_apply(operation, ONE, a, b), unit, factor)
    else:
        node = _apply(operation, unit, a, b)
    if sign < 0 and b.unit.in_celsius:
        doubts.check_division(a, b)
    if with_number and unit.dimension != ONE.dimension:
        conversions.check_constant(b if a.unit.terms else a)
    if a.factors or b.factors or (with_number and (is_factor(a) or is_factor(b))):
        conversions.check_product(node, a, b, sign)
    return _converted_by_hand(node) if unit.kinds and factor == 1 else node


def _multiple(number: Node, sign: int) -> float:
    """What a temperature is multiplied by; NaN if that is not one number."""
    if number.is_column or (sign < 0 and not number.value):
        return math.nan
    return number.value if sign > 0 else 1 / number.value


def _converted_by_hand(node: Node) -> Node:
    """i × π/180 is i in radians. Left in degrees, it would be converted again by `np.sin`."""
    own = next((name for name, n in node.unit.terms if n == 1 and name in _BY_HAND), None)
    if own is None:
        return node
    other, expected = _BY_HAND[own]
    angle, factor = node, 1.0
    for _ in range(_LONGEST_CONVERSION):
        if angle.operation is op.MULTIPLY and is_number(angle.arguments[0]):
            factor, angle = factor * angle.arguments[0].value, angle.arguments[1]
        elif angle.operation in (op.MULTIPLY, op.DIVIDE) and is_number(angle.arguments[1]):
            number = angle.arguments[1].value
            factor *= number if angle.operation is op.MULTIPLY else 1 / number
            angle = angle.arguments[0]
        else:
            break
        # Half and double angles fold into the factor, as in i × π/360; some type π as 3.14.
        rest = factor / expected
        exact = next((m for m in (1, 2, 0.5) if math.isclose(abs(rest), m, rel_tol=1e-12)), None)
        if angle.unit.terms == node.unit.terms and (exact or abs(rest - 1) < 6e-4):
            unit = unit_of(tuple((other if s == own else s, n) for s, n in node.unit.terms))
            rest = math.copysign(exact, rest) if exact else rest
            angle = convert(angle, unit)
            return angle if rest == 1 else _apply(op.MULTIPLY, unit, Node(rest), angle)
    return node


def multiply(a: Node, b: Node) -> Node:
    return _product(op.MULTIPLY, a, b, 1)


def divide(a: Node, b: Node) -> Node:
    return _product(op.DIVIDE, a, b, -1)


def _raised(operation: Operation, exponent: float, *arguments: Node) -> Node:
    unit, factor = units.power(arguments[0].unit, exponent)
    node = _with_slope(_apply(operation, unit, *arguments))
    if arguments[0].unit.in_celsius:
        doubts.check_power(exponent)
    return node if factor == 1 else _rescaled(node, unit, factor)


def power(a: Node, b: Node) -> Node:
    b = _as_pure_number(b, "x ** y")
    if b.is_column or ((b.errors or b.arguments) and linearise(b).u):
        if a.unit.dimension != ONE.dimension:
            raise error("units.power", unit=a.unit.written())
        return _with_slope(_apply(op.POWER, ONE, convert(a, ONE), b))
    return _raised(op.POWER, b.value, a, b)


def sqrt(a: Node) -> Node:
    return _raised(op.SQRT, 1 / 2, a)


def cbrt(a: Node) -> Node:
    return _raised(op.CBRT, 1 / 3, a)


def _as_pure_number(node: Node, function: str) -> Node:
    if node.unit.dimension != ONE.dimension:
        raise error("units.function", function=function, unit=str(node.unit))
    return convert(node, ONE)


def function(operation: Operation, a: Node) -> Node:
    """exp, log, sin, …: an angle in degrees is turned into radians first."""
    if operation.takes == "angle" and "turns" in a.unit.kinds:
        raise error("units.turns")
    if operation.takes == "angle" and not a.unit.terms:
        doubts.check_angle(a)
    unit = RADIAN if operation.gives_angle else ONE
    return _with_slope(_apply(operation, unit, _as_pure_number(a, operation.name)))


def hypot(a: Node, b: Node) -> Node:
    return _with_slope(_apply(op.HYPOT, a.unit, a, convert(b, a.unit)))


def arctan2(a: Node, b: Node) -> Node:
    return _with_slope(_apply(op.ARCTAN2, RADIAN, a, convert(b, a.unit)))


def radians(a: Node) -> Node:
    """As `np.radians` expects, a number with no unit is taken to be in degrees."""
    if a.unit.terms:
        return convert(a, RADIAN)
    return _apply(op.MULTIPLY, RADIAN, a, Node(math.pi / 180))


def degrees(a: Node) -> Node:
    return convert(a, DEGREE)
