"""A model as people give it: which name is x, which are known, and which are to be found."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

from kit.metrology.fitting.axis import Axis
from kit.metrology.fitting.nonlinear.functions import Function, FunctionModel
from kit.metrology.fitting.nonlinear.model import FormulaModel, Model, rewritten
from kit.metrology.formula.parser import Term, parse_formula
from kit.metrology.formula.tokens import LONGEST_FORMULA, tokens
from kit.metrology.model.graph import Node
from kit.metrology.model.quantity import Quantity, StandsForQuantity, as_quantity
from kit.metrology.type_b import measure, value_and_unit
from kit.notation.errors import error, quoted, warn

MOST_PARAMETERS = 12

_MODULE = re.compile(r"\b(?:np|numpy|math)\.(?=[a-z])(log\b)?")
_LEFT_SIDE = re.compile(r"\s*([^\W\d]\w*)\s*\(\s*([^\W\d]\w*)\s*\)\s*=")
# Before a bracket, a formula would take these for one more factor.
_GLUED = re.compile(r"(?!a(?:rc)?(?:sin|cos|tan)$)(.+?)(exp|sin|cos|tan|ln|log|sqrt)")
_UNKNOWN_FUNCTION = re.compile(
    r"erfc?|sinc|si?gn|heaviside|max|min|pow|sqr|[cst]h|cot(?:an)?|a(?:rc?|rg)?(?:sin|cos|tan)h"
)


@dataclass(frozen=True)
class Reading:
    """A model with the axes that it names, what is known, and how it is shown."""

    model: Model
    x: Axis
    y: Axis
    known: Mapping[str, Node]
    defaults: Mapping[str, float]
    equation: str


def as_values(given: object, what: str) -> dict[str, Node]:
    """`start` or `known`: a number, text with a unit or a quantity for each name."""
    if given is None:
        return {}
    if not isinstance(given, Mapping) or not all(isinstance(name, str) for name in given):
        raise error("curve.not_a_mapping", what=what, given=quoted(given))
    return {
        name: as_quantity(value, "fit_curve")._node
        if isinstance(value, Quantity | StandsForQuantity)
        else Node(*value_and_unit(value, ""))
        for name, value in given.items()
    }


def check_names(given: Iterable[object], names: tuple[str, ...]) -> None:
    for name in given:
        if name not in names:
            raise error("curve.no_such_name", given=quoted(name), names=", ".join(names))


def read_model(
    given: str | Callable[..., Any], x: Axis, y: Axis, known: dict[str, Node]
) -> Reading:
    """The model that a typed formula or a Python function is."""
    if isinstance(given, str):
        return _typed(given, x, y, known)
    function = Function.of(given)
    variable, *others = function.names
    if x.name in others and x.name not in known and (x.name != "x" or variable != "t"):
        raise error("curve.x_not_first", name=x.name)
    names = _parameters(tuple(others), known)
    values = {name: node.value for name, node in known.items()}
    model: Model
    if term := function.formula():
        model = FormulaModel(variable, names, values, term)
    else:
        model = FunctionModel.of(function, names, values, x.values)
    label = getattr(given, "__name__", "")
    call = f"{label if label.isidentifier() else 'f'}({', '.join(function.names)})"
    defaults = {name: value for name, value in function.defaults.items() if name in names}
    return Reading(model, _named(x, "x", variable), y, known, defaults, f"{y.name} = {call}")


def _named(axis: Axis, role: str, name: str) -> Axis:
    return replace(axis, name=name) if axis.name == role else axis


def _parameters(names: tuple[str, ...], known: Mapping[str, Node]) -> tuple[str, ...]:
    check_names(known, names)
    names = tuple(name for name in names if name not in known)
    if not names:
        raise error("curve.no_parameter")
    if len(names) > MOST_PARAMETERS:
        raise error("curve.too_many_parameters", most=MOST_PARAMETERS)
    return names


def _typed(typed: str, x: Axis, y: Axis, known: dict[str, Node]) -> Reading:
    if len(typed) > LONGEST_FORMULA:
        raise error("formula.too_long", most=LONGEST_FORMULA)
    # Python's log is natural, and a formula's is decimal.
    typed, candidates = _MODULE.sub(lambda m: "ln" if m[1] else "", typed), [x.name, "x", "t"]
    if left := _LEFT_SIDE.match(typed):  # u(t) = …
        typed, candidates = f"{left[1]} ={typed[left.end() :]}", [left[2]]
    formula = parse_formula(typed)
    _check_calls(typed)
    spelt = {_spelling(name): name for name in formula.variables if name not in known}
    variable = next((spelt[c] for c in map(_spelling, candidates) if c in spelt), None)
    if variable is None:
        raise error("curve.no_x", name=candidates[0], names=", ".join(formula.variables))
    names = _parameters(tuple(name for name in formula.variables if name != variable), known)
    for name in names:
        if name[1:] == variable and name[0] != "d":
            warn("curve.glued_to_x", name=name, first=name[0], x=variable)
    known = dict(known)

    def with_angles_known(_: Term, term: Term) -> Term:
        if term.kind != "degrees":
            return term
        name = f"{term.arguments[0].number:g}°"
        known[name] = measure(term.arguments[0].number, "°")._node
        return Term("variable", name=name)

    term = rewritten(formula.term, with_angles_known)
    model = FormulaModel(variable, names, {name: n.value for name, n in known.items()}, term)
    result, _, right = typed.rpartition("=")
    y = _named(y, "y", formula.name) if result.strip() else y
    equation = f"{formula.name if result.strip() else y.name} = {' '.join(right.split())}"
    return Reading(model, _named(x, "x", variable), y, known, {}, equation)


def _spelling(name: str) -> str:
    """A column headed λ or θ is often typed in Latin letters."""
    return {"lambda": "λ", "theta": "θ", "omega": "ω"}.get(name, name)


def _check_calls(typed: str) -> None:
    found = tokens(typed)
    for place, (token, following) in enumerate(pairwise(found)):
        if token.kind == "name" and following.kind in "([{":
            if _UNKNOWN_FUNCTION.fullmatch(token.typed.lower()):
                raise error("curve.unknown_function", name=token.typed)
            if glued := _GLUED.fullmatch(token.typed):
                raise error("curve.glued", name=token.typed, first=glued[1], second=glued[2])
        elif token.kind == "name" and following.kind == "^" and token.typed[1:] == "e":
            after = found[place + 2 : place + 4]
            if after[0].kind in "([{-" and after[-1].kind != "number":  # Ae^(-t/τ), but not Ve^2
                raise error("curve.glued", name=token.typed, first=token.typed[0], second="e^(…)")
