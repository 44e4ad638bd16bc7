"""Formulas, written at once in LaTeX and in plain text, in the order in which they were typed."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction

from kit.metrology.model import operations as op
from kit.metrology.model.graph import Node, in_order
from kit.notation.latex import latex_name, latex_written
from kit.notation.reading import Typed
from kit.notation.rounding import as_typed, at_place, last_place, significant
from kit.notation.typography import superscript
from kit.notation.units import ONE, Unit
from kit.notation.writing import with_unit, write_decimal, write_number

SUM, PRODUCT, POWER, ATOM = range(4)
_FUNCTION_NAMES = {"log": "ln", "log10": "log₁₀", "log2": "log₂"}


@dataclass(frozen=True)
class Expression:
    """`binding` says how tightly it holds together, and so where it needs brackets."""

    latex: str
    text: str
    binding: int = ATOM

    def within(self, binding: int) -> "Expression":
        if self.binding >= binding:
            return self
        return Expression(rf"\left({self.latex}\right)", f"({self.text})")


def symbol(name: str) -> Expression:
    return Expression(latex_name(name), name)


def number(value: float, unit: Unit = ONE, digits: int | None = None) -> Expression:
    """To that many digits, zeros included; else with the digits that it has, up to eight."""
    if isinstance(value, Typed) and not digits:
        shown = write_decimal(at_place(as_typed(value), value.place))
    else:
        shown = write_number(value, digits) if digits else write_number(float(f"{value:.8g}"))
    written = with_unit(shown, unit)
    binding = SUM if value < 0 else PRODUCT if unit.terms or "×" in written else ATOM
    return Expression(latex_written(written), written, binding)


def estimate(value: float, u: float, unit: Unit) -> Expression:
    """A value with a guard digit or two: a derivation rounds only at its end."""
    if not u or isinstance(value, Typed):
        return number(value, unit)
    written = with_unit(write_number(round(value, -last_place(significant(u, 3)))), unit)
    return Expression(latex_written(written), written, number(value, unit).binding)


def multiple_of_pi(value: float) -> tuple[Fraction, int] | None:
    """(4, 2) for 4π², which Python has turned into 39.478… before the kit sees it."""
    for exponent in (1, 2) if 1e-3 < abs(value) < 1e4 else ():
        ratio = Fraction(value / math.pi**exponent).limit_denominator(180)
        if math.isclose(ratio * math.pi**exponent, value, rel_tol=1e-14):
            return ratio, exponent
    return None


def constant(node: Node) -> Expression:
    if not (found := multiple_of_pi(node.value)) or node.unit.terms:
        return number(node.value, node.unit)
    ratio, exponent = found
    pi = Expression(r"\pi ", "π")
    above = pi if exponent == 1 else power(pi, 2)
    if ratio.numerator != 1:
        n = ratio.numerator
        above = Expression(f"{n}{above.latex}", f"{n}{above.text}", PRODUCT if n > 0 else SUM)
    return above if ratio.denominator == 1 else quotient(above, number(ratio.denominator))


def joined(sign: str, parts: Iterable[Expression], binding: int = SUM) -> Expression:
    parts = list(parts)
    if len(parts) == 1:
        return parts[0]
    latex = f" {latex_written(sign)} ".join(part.latex for part in parts)
    return Expression(latex, f" {sign} ".join(part.text for part in parts), binding)


def product(*factors: Expression) -> Expression:
    return joined("×", [factor.within(PRODUCT) for factor in factors], PRODUCT)


def quotient(above: Expression, below: Expression) -> Expression:
    text = f"{above.within(PRODUCT).text}/{below.within(POWER).text}"
    return Expression(rf"\frac{{{above.latex}}}{{{below.latex}}}", text, PRODUCT)


def power(base: Expression, exponent: Expression | int) -> Expression:
    base = base.within(ATOM)
    if isinstance(exponent, int):
        latex, text = str(exponent), superscript(exponent)
    else:
        latex, text = exponent.latex, "^" + exponent.within(ATOM).text
    return Expression(f"{{{base.latex}}}^{{{latex}}}", base.text + text, POWER)


def root(inside: Expression) -> Expression:
    return Expression(rf"\sqrt{{{inside.latex}}}", "√" + inside.within(ATOM).text, POWER)


def absolute(inside: Expression) -> Expression:
    return Expression(rf"\left|{inside.latex}\right|", f"|{inside.text}|")


def applied(function: str, *arguments: Expression) -> Expression:
    """f(a, b); u and r are symbols, the others upright names."""
    name = function if len(function) == 1 else rf"\operatorname{{{function}}}"
    name = name.replace("₁₀}", "}_{10}").replace("₂}", "}_{2}")
    latex = ", ".join(argument.latex for argument in arguments)
    text = ", ".join(argument.text for argument in arguments)
    return Expression(rf"{name}\!\left({latex}\right)", f"{function}({text})")


def _operation(node: Node, a: Expression, *others: Expression) -> Expression:
    assert node.operation is not None
    match node.operation:
        case op.ADD:
            negative = others[0].text.startswith("-")
            return joined("+", [a, others[0].within(PRODUCT) if negative else others[0]])
        case op.SUBTRACT:
            return joined("−", [a, others[0].within(PRODUCT)])
        case op.NEGATIVE:
            a = a.within(PRODUCT)
            return Expression("-" + a.latex, "-" + a.text, SUM)
        case op.MULTIPLY:
            return product(a, *others)
        case op.DIVIDE:
            return quotient(a, *others)
        case op.POWER:
            whole = others[0].text.removeprefix("-").isdecimal()
            return power(a, int(others[0].text) if whole else others[0])
        case op.SQRT:
            return root(a)
        case op.CBRT:
            return power(a, Expression("1/3", "1/3", PRODUCT))
        case op.ABSOLUTE:
            return absolute(a)
        case op.HYPOT:
            return root(joined("+", [power(a, 2), power(others[0], 2)]))
        case op.CONVERT if offset := node.arguments[2].value:
            return joined("+" if offset > 0 else "−", [a, number(abs(offset), node.unit)])
        case op.SAME | op.CONVERT:
            return a  # the numbers carry their units, so a conversion needs no factor
    return applied(_FUNCTION_NAMES.get(node.operation.name, node.operation.name), a, *others)


def formula(top: Node, variables: Mapping[Node, Expression]) -> Expression:
    """The formula of a node, with each variable written as `variables` says."""
    written = dict(variables)
    for node in in_order(top, variables.__contains__):
        if node not in written:
            arguments = [written[argument] for argument in node.arguments]
            written[node] = _operation(node, *arguments) if arguments else constant(node)
    return written[top]
