"""The operations of a model: each with its value, its differentials and its form on arrays."""

import math
import operator
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

Differential = Callable[..., float]


@dataclass(frozen=True, eq=False)
class Operation:
    """y = f(a, …).

    A differential takes (h, y, a, …) and gives h·∂y/∂a. Taking the step h keeps it within the range
    of floats where the derivative alone is not, as for 1/x near 1e200.
    """

    name: str
    function: Callable[..., float]
    on_arrays: Callable[..., Any]
    differentials: tuple[Differential, ...]
    is_linear: bool = False
    is_relabelling: bool = False
    takes: Literal["any", "number", "angle"] = "any"
    gives_angle: bool = False


def _step(h: float, *_: float) -> float:
    return h


def _opposite(h: float, *_: float) -> float:
    return -h


def _nothing(*_: float) -> float:
    return 0.0


def _power_by_base(h: float, y: float, a: float, b: float) -> float:
    if a != 0:
        return b * y * (h / a)
    return 0.0 if b == 0 else b * math.pow(a, b - 1) * h


def _power_by_exponent(h: float, y: float, a: float, b: float) -> float:
    return 0.0 if a == 0 and b > 0 else y * math.log(a) * h


def _flat(slope: float, angle: float) -> float:
    """cos(90°) is 0, not the 6e-17 by which a float misses π/2."""
    return 0.0 if abs(slope) < 3e-16 * min(abs(angle), 1e3) else slope


def _convert_arrays(a: Any, factor: float, offset: float, out: Any) -> Any:
    np.multiply(a, factor, out=out)
    return np.add(out, offset, out=out) if offset else out


ADD = Operation("add", operator.add, np.add, (_step, _step), is_linear=True)
SUBTRACT = Operation("subtract", operator.sub, np.subtract, (_step, _opposite), is_linear=True)
NEGATIVE = Operation("negative", operator.neg, np.negative, (_opposite,), is_linear=True)
MULTIPLY = Operation(
    "multiply", operator.mul, np.multiply, (lambda h, y, a, b: b * h, lambda h, y, a, b: a * h)
)
DIVIDE = Operation(
    "divide",
    operator.truediv,
    np.divide,
    (lambda h, y, a, b: h / b, lambda h, y, a, b: -y * (h / b)),
)
POWER = Operation("power", math.pow, np.power, (_power_by_base, _power_by_exponent))
SQRT = Operation("sqrt", math.sqrt, np.sqrt, (lambda h, y, a: h / (2 * y),))
CBRT = Operation("cbrt", math.cbrt, np.cbrt, (lambda h, y, a: y * (h / a) / 3,))
ABSOLUTE = Operation("absolute", abs, np.absolute, (lambda h, y, a: -h if a < 0 else h,))
HYPOT = Operation(
    "hypot", math.hypot, np.hypot, (lambda h, y, a, b: a / y * h, lambda h, y, a, b: b / y * h)
)
ARCTAN2 = Operation(
    "arctan2",
    math.atan2,
    np.arctan2,
    (
        lambda h, y, a, b: b / math.hypot(a, b) * (h / math.hypot(a, b)),
        lambda h, y, a, b: -a / math.hypot(a, b) * (h / math.hypot(a, b)),
    ),
    gives_angle=True,
)
SAME = Operation("same", operator.pos, np.positive, (_step,), is_linear=True, is_relabelling=True)
CONVERT = Operation(
    "convert",
    lambda a, factor, offset: a * factor + offset,
    _convert_arrays,
    (lambda h, y, a, factor, offset: factor * h, _nothing, _nothing),
    is_linear=True,
    is_relabelling=True,
)

# These two make columns only: rows of a column, by their places, and quantities side by side.
SELECT = Operation("select", operator.getitem, np.take, (), is_linear=True, is_relabelling=True)
GATHER = Operation("gather", operator.pos, np.stack, (), is_linear=True)


def _of_number(
    name: str, function: Callable[[float], float], differential: Differential, angle: bool = False
) -> Operation:
    ufunc = getattr(np, name)
    return Operation(name, function, ufunc, (differential,), takes="number", gives_angle=angle)


def _of_angle(
    name: str, function: Callable[[float], float], differential: Differential
) -> Operation:
    return Operation(name, function, getattr(np, name), (differential,), takes="angle")


FUNCTIONS = (
    _of_number("exp", math.exp, lambda h, y, a: y * h),
    _of_number("expm1", math.expm1, lambda h, y, a: math.exp(a) * h),
    _of_number("log", math.log, lambda h, y, a: h / a),
    _of_number("log1p", math.log1p, lambda h, y, a: h / (1 + a)),
    _of_number("log2", math.log2, lambda h, y, a: h / a / math.log(2)),
    _of_number("log10", math.log10, lambda h, y, a: h / a / math.log(10)),
    _of_angle("sin", math.sin, lambda h, y, a: _flat(math.cos(a), a) * h),
    _of_angle("cos", math.cos, lambda h, y, a: -_flat(math.sin(a), a) * h),
    _of_angle("tan", math.tan, lambda h, y, a: (1 + y * y) * h),
    _of_number("arcsin", math.asin, lambda h, y, a: h / math.sqrt(1 - a * a), angle=True),
    _of_number("arccos", math.acos, lambda h, y, a: -h / math.sqrt(1 - a * a), angle=True),
    _of_number("arctan", math.atan, lambda h, y, a: h / (1 + a * a), angle=True),
    _of_number("sinh", math.sinh, lambda h, y, a: math.cosh(a) * h),
    _of_number("cosh", math.cosh, lambda h, y, a: math.sinh(a) * h),
    _of_number("tanh", math.tanh, lambda h, y, a: h / math.cosh(min(abs(a), 350)) ** 2),
    _of_number("arcsinh", math.asinh, lambda h, y, a: h / math.hypot(a, 1)),
    _of_number("arccosh", math.acosh, lambda h, y, a: h / math.sqrt(a - 1) / math.sqrt(a + 1)),
    _of_number("arctanh", math.atanh, lambda h, y, a: h / (1 - a * a)),
)

OPERATIONS = {
    operation.name: operation
    for operation in (
        *(ADD, SUBTRACT, NEGATIVE, MULTIPLY, DIVIDE, POWER, SQRT, CBRT),
        *(ABSOLUTE, HYPOT, ARCTAN2, SAME, CONVERT, SELECT, GATHER, *FUNCTIONS),
    )
}
