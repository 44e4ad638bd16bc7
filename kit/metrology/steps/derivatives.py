"""Partial derivatives as formulas, by SymPy. Their numbers come from the engine, not from here."""

import operator
import re
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

import sympy

from kit.metrology.model.graph import Node, in_order
from kit.metrology.steps import expression
from kit.metrology.steps.expression import ATOM, SUM, Expression
from kit.notation.typography import superscript

_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "add": operator.add,
    "subtract": operator.sub,
    "negative": operator.neg,
    "multiply": operator.mul,
    "divide": operator.truediv,
    "power": operator.pow,
    "same": operator.pos,
    "convert": lambda a, factor, offset: a + offset,
    "absolute": sympy.Abs,
    "hypot": lambda a, b: sympy.sqrt(a**2 + b**2),
    "expm1": lambda a: sympy.exp(a) - 1,
    "log1p": lambda a: sympy.log(1 + a),
    "log2": lambda a: sympy.log(a, 2),
    "log10": lambda a: sympy.log(a, 10),
}
# Over a common denominator, nested fractions double in length with each level.
_DEEPEST_TIDIED = 10


def _simple(node: Node) -> Any:
    """A constant that SymPy may compute with; None for one that is best left as it was typed."""
    if node.unit.terms:
        return None
    if found := expression.multiple_of_pi(node.value):
        return sympy.Rational(found[0]) * sympy.pi ** found[1]
    ratio = Fraction(node.value).limit_denominator(4)
    return sympy.Rational(ratio) if float(ratio) == node.value and abs(ratio) <= 100 else None


def derivatives(top: Node, variables: Mapping[Node, Expression]) -> dict[Node, Expression]:
    """∂top/∂x for each variable x."""
    shown: dict[Any, Expression] = {}

    def stand_in(written: Expression) -> Any:
        name = sympy.Symbol(f"q{len(shown):04}", real=True)
        shown[name] = written.within(ATOM)
        return name

    formulas = {node: stand_in(written) for node, written in variables.items()}
    for node in in_order(top, variables.__contains__):
        if node in variables:
            continue
        if node.operation is None:
            simple = _simple(node)
            formulas[node] = stand_in(expression.constant(node)) if simple is None else simple
        else:
            name = node.operation.name
            function = _FUNCTIONS.get(name) or getattr(sympy, name.replace("arc", "a"))
            formulas[node] = function(*(formulas[argument] for argument in node.arguments))
    return {node: _written(formulas[top].diff(formulas[node]), shown) for node in variables}


def _depth(formula: Any) -> int:
    depth, level = 0, {formula}
    while level := {argument for part in level for argument in part.args}:
        depth += 1
    return depth


def _written(formula: Any, shown: dict[Any, Expression]) -> Expression:
    if _depth(formula) <= _DEEPEST_TIDIED:
        formula = min(formula, sympy.together(formula), key=sympy.count_ops)
    names = {name: f"{{{written.latex}}}" for name, written in shown.items()}
    latex = sympy.latex(formula, symbol_names=names, ln_notation=True, inv_trig_style="full")
    text = re.sub(r"\*\*(\d+)", lambda n: superscript(int(n[1])), sympy.sstr(formula))
    for python, usual in ("**", "^"), ("*", "·"), ("sqrt", "√"), ("log", "ln"), ("pi", "π"):
        text = text.replace(python, usual)
    text = re.sub(r"\ba(?=sin|cos|tan)", "arc", text).replace("Abs", "abs")
    by_name = {str(name): written.text for name, written in shown.items()}
    return Expression(latex, re.sub(r"q\d{4}", lambda name: by_name[name[0]], text), SUM)
