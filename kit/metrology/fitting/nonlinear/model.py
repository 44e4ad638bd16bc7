"""A curve y = f(x; parameters) on arrays: many sets of parameters at once, with its slopes."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from kit.metrology.formula.parser import Term
from kit.notation.reading import Floats

TRIGONOMETRIC = ("sin", "cos", "tan")
INVERSE_TRIGONOMETRIC = ("arcsin", "arccos", "arctan")

# Each function's derivative, from its argument a and its value y.
DERIVATIVES: dict[str, Callable[[Any, Any], Any]] = {
    "negative": lambda a, y: -1.0,
    "abs": lambda a, y: np.sign(a),
    "sqrt": lambda a, y: 0.5 / y,
    "cbrt": lambda a, y: 1 / (3 * y * y),
    "exp": lambda a, y: y,
    "log": lambda a, y: 1 / a,
    "log2": lambda a, y: 1 / (a * math.log(2)),
    "log10": lambda a, y: 1 / (a * math.log(10)),
    "sin": lambda a, y: np.cos(a),
    "cos": lambda a, y: -np.sin(a),
    "tan": lambda a, y: 1 + y * y,
    "arcsin": lambda a, y: 1 / np.sqrt(1 - a * a),
    "arccos": lambda a, y: -1 / np.sqrt(1 - a * a),
    "arctan": lambda a, y: 1 / (1 + a * a),
    "sinh": lambda a, y: np.cosh(a),
    "cosh": lambda a, y: np.sinh(a),
    "tanh": lambda a, y: 1 - y * y,
}
_Partial = Callable[[Any, Any, Any], Any]
_OPERATORS: dict[str, tuple[np.ufunc, _Partial, _Partial]] = {
    "+": (np.add, lambda a, b, y: 1.0, lambda a, b, y: 1.0),
    "-": (np.subtract, lambda a, b, y: 1.0, lambda a, b, y: -1.0),
    "*": (np.multiply, lambda a, b, y: b, lambda a, b, y: a),
    "/": (np.divide, lambda a, b, y: np.divide(1.0, b), lambda a, b, y: -y / b),
    "^": (np.power, lambda a, b, y: b * np.power(a, b - 1), lambda a, b, y: y * np.log(a)),
}


def evaluate(
    term: Term, values: Mapping[str, Any], by: Collection[str] = ()
) -> tuple[Any, dict[str, Any]]:
    """A formula's value, and its derivatives with respect to those of `by` that it holds."""
    if term.kind == "variable":
        return values[term.name], {term.name: 1.0} if term.name in by else {}
    if not term.arguments:
        return math.pi if term.kind == "pi" else term.number, {}
    a, of_a = evaluate(term.arguments[0], values, by)
    if term.kind in DERIVATIVES:
        y = getattr(np, term.kind)(a)
        factor = DERIVATIVES[term.kind](a, y) if of_a else 0.0
        return y, {name: factor * slope for name, slope in of_a.items()}
    b, of_b = evaluate(term.arguments[1], values, by)
    function, *partials = _OPERATORS[term.kind]
    y = function(a, b)
    slopes: dict[str, Any] = {}
    for partial, inner in zip(partials, (of_a, of_b), strict=True):
        factor = partial(a, b, y) if inner else 0.0
        for name, slope in inner.items():
            slopes[name] = slopes[name] + factor * slope if name in slopes else factor * slope
    return y, slopes


def parts(term: Term) -> Iterator[Term]:
    """A term and all that it holds."""
    yield term
    for argument in term.arguments:
        yield from parts(argument)


def rewritten(term: Term, change: Callable[[Term, Term], Term]) -> Term:
    """From the leaves up, each part becomes change(the part as it was, the part so far)."""
    arguments = tuple(rewritten(argument, change) for argument in term.arguments)
    return change(term, Term(term.kind, arguments, term.number, term.name))


def _degree(term: Term, names: Collection[str]) -> int:
    """0 if the term holds none of the names, 1 if it is linear in them, else more."""
    if term.kind == "variable":
        return int(term.name in names)
    degrees = [_degree(argument, names) for argument in term.arguments]
    if term.kind in ("+", "-", "negative"):
        return max(degrees)
    if term.kind == "*" or (term.kind == "/" and not degrees[1]):
        return sum(degrees)
    return 2 * any(degrees)


@dataclass(frozen=True, eq=False)
class Model(ABC):
    """The names of x and of the parameters, and the values of what is known."""

    x: str
    names: tuple[str, ...]
    known: Mapping[str, float]

    def at(self, x: Floats, p: Floats, by: Sequence[str] = ()) -> tuple[Floats, Floats]:
        """y[set, point] for each row of p, and ∂y/∂name[set, name, point].

        A slope that does not exist, as that of √x at 0, counts as zero.
        """
        with np.errstate(all="ignore"):
            y, slopes = self._at(x, p, by)
        slopes[~np.isfinite(slopes)] = 0.0
        return y, slopes

    def curve(self, x: Floats, p: Floats) -> Floats:
        """y at each x, for one set of parameters."""
        y: Floats = self.at(x, p[None])[0][0]
        return y

    @cached_property
    def linear(self) -> list[int]:
        """The places of parameters that need no start, as y is linear in all of them together."""
        places: list[int] = []
        for place in range(len(self.names)):
            if self._is_linear_in([*places, place]):
                places.append(place)
        return places

    @abstractmethod
    def _at(self, x: Floats, p: Floats, by: Sequence[str]) -> tuple[Floats, Floats]: ...

    @abstractmethod
    def _is_linear_in(self, places: list[int]) -> bool: ...


@dataclass(frozen=True, eq=False)
class FormulaModel(Model):
    """A model whose formula is known, so that its derivatives are exact."""

    term: Term

    def values(self, x: Floats, p: Floats) -> dict[str, Any]:
        """What each name of the formula stands for."""
        return {**self.known, self.x: x, **dict(zip(self.names, p.T[:, :, None], strict=True))}

    def _at(self, x: Floats, p: Floats, by: Sequence[str]) -> tuple[Floats, Floats]:
        value, found = evaluate(self.term, self.values(x, p), by)
        y, slopes = np.empty((len(p), x.shape[-1])), np.empty((len(p), len(by), x.shape[-1]))
        y[:] = value
        for place, name in enumerate(by):
            slopes[:, place] = found.get(name, 0.0)
        return y, slopes

    def _is_linear_in(self, places: list[int]) -> bool:
        return _degree(self.term, [self.names[place] for place in places]) <= 1
