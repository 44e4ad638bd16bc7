"""A model given as a Python function: its formula if it has one, else a box to call."""

import inspect
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from numbers import Real
from typing import Any, NoReturn

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

from kit.metrology.fitting.nonlinear.model import DERIVATIVES, Model, parts
from kit.metrology.formula.parser import Term
from kit.metrology.model.quantity import Quantity
from kit.notation.errors import KitError, error, quoted
from kit.notation.reading import Floats

_LONGEST_TRACE = 400
_KINDS = {
    **{name: name for name in DERIVATIVES},
    **{"add": "+", "subtract": "-", "multiply": "*", "divide": "/", "power": "^"},
    **{"absolute": "abs", "fabs": "abs", "float_power": "^"},
}
_SPELT_OUT: dict[str, Callable[..., Any]] = {
    "positive": lambda a: a,
    "square": lambda a: a**2,
    "reciprocal": lambda a: 1 / a,
    "exp2": lambda a: 2**a,
    "hypot": lambda a, b: np.sqrt(a**2 + b**2),
    **dict.fromkeys(("radians", "deg2rad"), lambda a: a * math.pi / 180),
    **dict.fromkeys(("degrees", "rad2deg"), lambda a: a * 180 / math.pi),
}


class _Symbol(NDArrayOperatorsMixin):
    """Stands for an argument, and records the arithmetic done on it. All else is a TypeError."""

    def __init__(self, term: Term) -> None:
        self.term = term

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        name = ufunc.__name__
        if method == "__call__" and name in _SPELT_OUT:
            return _SPELT_OUT[name](*inputs)
        if method != "__call__" or name not in _KINDS:
            raise TypeError(name)
        return _Symbol(Term(_KINDS[name], tuple(map(_term_of, inputs))))

    def __bool__(self, *_: object, **__: object) -> NoReturn:
        raise TypeError

    __array__ = __array_function__ = __bool__


def _term_of(operand: object) -> Term:
    if isinstance(operand, _Symbol):
        return operand.term
    if not isinstance(operand, Real):
        raise TypeError
    return Term("pi") if operand == math.pi else Term("number", number=float(operand))


@dataclass(frozen=True)
class Function:
    """A function of x and of named arguments; a default value serves as a start."""

    function: Callable[..., Any]
    names: tuple[str, ...]
    by_keyword: frozenset[str]
    defaults: Mapping[str, float]

    @staticmethod
    def of(function: Callable[..., Any]) -> "Function":
        try:
            arguments = list(inspect.signature(function).parameters.values())
        except (TypeError, ValueError):
            arguments = []
        starred = any(one.kind in (one.VAR_POSITIONAL, one.VAR_KEYWORD) for one in arguments)
        if starred or len(arguments) < 2 or isinstance(function, np.ufunc):
            raise error("curve.signature")
        return Function(
            function,
            tuple(one.name for one in arguments),
            frozenset(one.name for one in arguments if one.kind is one.KEYWORD_ONLY),
            {one.name: one.default for one in arguments if type(one.default) in (int, float)},
        )

    def of_x(self, values: Mapping[str, Any]) -> Callable[[Any], Any]:
        """The function of x alone, with these values of its other arguments."""
        ordered = [values[name] for name in self.names[1:] if name not in self.by_keyword]
        named = {name: values[name] for name in self.by_keyword}
        return lambda x: self.function(x, *ordered, **named)

    def formula(self) -> Term | None:
        """None for a function that tests its arguments, or calls what no formula has."""
        try:
            symbols = {name: _Symbol(Term("variable", name=name)) for name in self.names}
            term = _term_of(self.of_x(symbols)(symbols[self.names[0]]))
            return None if any(islice(parts(term), _LONGEST_TRACE, None)) else term
        except Exception:  # the call on numbers will tell whether the function is at fault
            return None


@dataclass(frozen=True, eq=False)
class FunctionModel(Model):
    """A model that can only be called. Its derivatives are central differences."""

    function: Function
    point_by_point: bool
    """Whether it takes one x at a time, as one that uses `math` or `if` does."""
    sample: Floats
    """A few values of x, at which to find out its shape."""

    @staticmethod
    def of(
        function: Function, names: tuple[str, ...], known: Mapping[str, float], x: Floats
    ) -> "FunctionModel":
        """The model, if the function gives one number for each x, from an array or one by one."""
        sample = np.quantile(x, np.linspace(0, 1, 7))
        fault: Exception | None = None
        for point_by_point in (False, True):
            model = FunctionModel(function.names[0], names, known, function, point_by_point, sample)
            try:
                if np.isfinite(model.at(sample, model._probes())[0]).any() or point_by_point:
                    return model
            except KitError:
                raise error("curve.function_quantity") from None
            except Exception as raised:
                fault = raised
        if "xor" in str(fault) or "for ^" in str(fault):
            raise error("model.caret")
        raise error("curve.function_fails", cause=quoted(f"{type(fault).__name__}: {fault}"))

    def _call(self, x: Floats, values: Mapping[str, float]) -> Floats:
        """NaN outside the function's domain."""
        function = self.function.of_x(values)
        try:
            y = np.array(
                [function(one) for one in x] if self.point_by_point else function(x.copy())
            )
        except KitError:
            raise
        except (ArithmeticError, ValueError):
            if self.point_by_point and len(x) > 1:
                return np.concatenate([self._call(one, values) for one in x[:, None]])
            return np.full(len(x), math.nan)
        if y.size and isinstance(y.flat[0], Quantity):
            raise error("curve.function_quantity")
        if y.shape != x.shape or y.dtype.kind not in "fiu":
            raise TypeError(quoted(y.flat[0]) if y.size else y)
        return y

    def _at(self, x: Floats, p: Floats, by: Sequence[str]) -> tuple[Floats, Floats]:
        y, slopes = np.empty((len(p), x.shape[-1])), np.zeros((len(p), len(by), x.shape[-1]))
        for row, xs in enumerate(np.broadcast_to(x, y.shape)):
            values = {**self.known, **dict(zip(self.names, p[row], strict=True))}
            y[row] = self._call(xs, values)
            size = float(np.abs(y[row]).max())
            for place, name in enumerate(by if math.isfinite(size) else ()):
                slopes[row, place] = self._slope(xs, values, name, size)
        return y, slopes

    def _slope(self, x: Floats, values: dict[str, float], name: str, size: float) -> Floats:
        """The step is corrected until it moves y by about a hundred-thousandth."""
        if name == self.x:
            steps = 1e-6 * np.minimum(np.abs(x), np.ptp(self.sample))
            steps = np.where(steps > 0, steps, 1e-9 * np.ptp(self.sample))
            above, below = x + steps, x - steps
            return (self._call(above, values) - self._call(below, values)) / (above - below)
        step = 1e-5 * (abs(values[name]) or 1.0)
        for _ in range(4):
            high, low = values[name] + step, values[name] - step
            change = self._call(x, {**values, name: high}) - self._call(x, {**values, name: low})
            moved = float(np.abs(change).max()) / size if size else 1e-5
            if 1e-7 < moved < 1e-3 or not math.isfinite(moved):
                break
            step *= 1e-5 / max(moved, 1e-11)
        return change / (high - low)

    def _probes(self) -> Floats:
        """Sets of parameters of the size of x, of 1/x and of 1, some of which suit any model."""
        generator, size = np.random.default_rng(0), float(np.abs(self.sample).mean())
        shape = (24, len(self.names))
        return generator.uniform(0.3, 1.2, shape) * size ** generator.integers(-1, 2, shape)

    def _is_linear_in(self, places: list[int]) -> bool:
        p = self._probes()
        step = np.zeros(p.shape)
        step[:, places] = p[::-1, places] + p[:, places]
        a, b, c = (self.at(self.sample, p + times * step)[0] for times in (-1, 0, 1))
        usable = np.isfinite(b).all(1)
        a, b, c = a[usable], b[usable], c[usable]
        with np.errstate(all="ignore"):
            straight = np.abs(a - 2 * b + c) <= 1e-11 * (np.abs(a) + np.abs(c)).max(1)[:, None]
        return bool(straight.all() and (a != c).any())
