"""The lines that take a stage from its variables' uncertainties to its result's."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from kit.metrology.model.arithmetic import RADIAN
from kit.metrology.model.graph import Error, Node, underlying
from kit.metrology.model.propagation import linearise
from kit.metrology.steps import expression as x
from kit.metrology.steps import forms
from kit.metrology.steps.expression import Expression
from kit.metrology.steps.stages import Stage, Variable
from kit.metrology.type_a import REPEATABILITY
from kit.notation import units
from kit.notation.language import text
from kit.notation.units import Unit

DIGITS = 3
_TERMS_TO_A_ROW = 4


@dataclass(frozen=True)
class Equation:
    """Members that are equal; a long one takes a row for each."""

    members: tuple[Expression, ...]


Line = str | Equation


def equation(*members: Expression) -> Equation:
    """Without a member that only repeats the one before."""
    return Equation(
        tuple(m for i, m in enumerate(members) if not i or m.text != members[i - 1].text)
    )


def u_of(variable: Variable) -> Expression:
    return x.applied("u", x.symbol(variable.name))


def u_number(variable: Variable, unit: Unit | None = None) -> Expression:
    own = variable.node.unit
    return x.number(variable.u * units.interval_factor(own, unit or own), unit or own, DIGITS)


def estimate_of(variable: Variable) -> Expression:
    return x.estimate(variable.node.value, variable.u, variable.node.unit)


def _working_unit(variable: Variable) -> Unit:
    """A derivative with respect to an angle is per radian."""
    unit = variable.node.unit
    is_angle = unit.kinds == {"angle"} and len(unit.terms) == 1
    return RADIAN if is_angle else units.interval_unit(unit)


def _in_radians(slope: float, unit: Unit) -> list[Expression]:
    """What the formula of an angle's derivative gives, before it is turned into degrees."""
    if ("°", 1) not in unit.terms:
        return []
    target = units.unit_of(tuple(("rad" if name == "°" else name, n) for name, n in unit.terms))
    return [x.number(slope * units.interval_factor(unit, target), target, DIGITS + 1)]


def _source_term(one: Error, unit: Unit) -> Expression:
    if one.name is not None and getattr(one.name, "key", None) == REPEATABILITY.key:
        n = one.dof + 1
        return x.quotient(x.number(one.u * n**0.5, unit, DIGITS), x.root(x.number(n)))
    rounded = float(f"{one.width:.{DIGITS}g}")
    width = x.number(one.width if rounded == one.width else rounded, unit)  # with its typed zeros
    if not one.law.written_divisor:
        return width
    return x.quotient(width, x.root(x.number(round(one.law.divisor**2))))


def own_uncertainty(variable: Variable) -> Equation:
    """u(x), from the sources of a measurement."""
    node = underlying(variable.node)
    terms = [_source_term(one, node.unit) for one in node.errors]
    if len(terms) == 1 and not (node.errors[0].law.written_divisor or "√" in terms[0].text):
        return equation(u_of(variable), u_number(variable))
    return equation(u_of(variable), _quadrature(terms, []), u_number(variable))


def _quadrature(terms: list[Expression], cross_terms: list[Expression]) -> Expression:
    """√(Σ term² + Σ cross term), on several rows if it is long."""
    if len(terms) == 1 and not cross_terms:
        return x.absolute(terms[0]) if "-" in terms[0].text or "∂" in terms[0].text else terms[0]
    parts = [x.power(term, 2) for term in terms] + cross_terms
    total = x.joined("+", parts)
    width = 2 if len(total.text) > 45 * len(parts) else _TERMS_TO_A_ROW
    if len(parts) > width or (cross_terms and len(total.text) > 90):
        rows = [parts[at : min(at + width, len(terms))] for at in range(0, len(terms), width)]
        rows += [[term] for term in cross_terms]
        body = r" \\ &+ ".join(x.joined("+", row).latex for row in rows)
        total = Expression(rf"\begin{{aligned}} &{body} \end{{aligned}}", total.text, x.SUM)
    return x.root(total)


def _times(factor: float, term: Expression) -> Expression:
    factor = abs(factor)
    if factor < 1 and abs(1 / factor - round(1 / factor)) < 1e-9:
        return x.product(x.quotient(x.number(1), x.number(round(1 / factor))), term)
    return term if factor == 1 else x.product(x.number(factor), term)


def _both(
    variables: list[Variable], term: Callable[[Variable, bool], Expression]
) -> list[Expression]:
    """A sum in quadrature, in symbols and then in numbers."""
    return [_quadrature([term(v, numbers) for v in variables], []) for numbers in (False, True)]


def _sum_rule(stage: Stage, variables: list[Variable], form: forms.Form) -> Iterator[Line]:
    def term(v: Variable, numbers: bool) -> Expression:
        return _times(form[v.node], u_number(v) if numbers else u_of(v))

    yield text("steps.sum_rule" if len(variables) > 1 else "steps.factor_rule")
    yield equation(u_of(stage.result), *_both(variables, term), u_number(stage.result))


def _relative_rule(stage: Stage, variables: list[Variable], form: forms.Form) -> Iterator[Line]:
    def size(v: Variable, numbers: bool) -> Expression:
        if numbers:
            return x.estimate(abs(v.node.value), v.u, v.node.unit)
        return x.absolute(x.symbol(v.name)) if v.node.value < 0 else x.symbol(v.name)

    def term(v: Variable, numbers: bool) -> Expression:
        ratio = x.quotient(u_number(v) if numbers else u_of(v), size(v, numbers))
        return _times(form.get(v.node, 1), ratio)

    y = stage.result
    relative = x.number(y.u / abs(y.node.value), digits=DIGITS)
    yield text("steps.relative_rule")
    yield equation(term(y, False), *_both(variables, term), relative)
    yield equation(u_of(y), x.product(relative, size(y, True)), u_number(y))


def _general_rule(stage: Stage, variables: list[Variable]) -> Iterator[Line]:
    from kit.metrology.steps.derivatives import derivatives

    y, symbols = stage.result, {v.node: x.symbol(v.name) for v in stage.variables}
    formulas = derivatives(y.node, symbols)
    linear = linearise(y.node, symbols.__contains__)
    gives_angle = any(node.operation and node.operation.gives_angle for node in linear.order)
    in_symbols, in_numbers = {}, {}
    yield text("steps.derivatives")
    for v in variables:
        working = _working_unit(v)
        unit, factor = units.product(units.interval_unit(y.node.unit), working, -1)
        step = units.interval_factor(working, v.node.unit)
        value = linear.effect(v.node, step) * factor
        slope = x.number(value, unit, DIGITS + 1)
        above, below = x.symbol(y.name), symbols[v.node]
        latex = rf"\frac{{\partial {above.latex}}}{{\partial {below.latex}}}"
        partial = Expression(latex, f"∂{above.text}/∂{below.text}", x.PRODUCT)
        in_radians = _in_radians(value, unit) if gives_angle else []
        yield equation(partial, formulas[v.node], *in_radians, slope)
        in_symbols[v.node] = x.product(partial, u_of(v))
        in_numbers[v.node] = x.product(slope, u_number(v, working))
    yield text("steps.correlated_rule" if stage.correlations else "steps.general_rule")
    named = {pair: x.applied("r", *map(symbols.__getitem__, pair)) for pair in stage.correlations}
    valued = {pair: x.number(r, digits=DIGITS + 1) for pair, r in stage.correlations.items()}
    yield equation(u_of(y), _law(in_symbols, named), _law(in_numbers, valued), u_number(y))


def _law(terms: dict[Node, Expression], r: dict[tuple[Node, Node], Expression]) -> Expression:
    two = x.number(2)
    cross = [x.product(two, r[a, b], terms[a], terms[b]) for a, b in r]
    return _quadrature(list(terms.values()), cross)


def combination(stage: Stage) -> Iterator[Line]:
    """The sum rule or the relative rule where one applies (GUM 5.1.6), else the general law."""
    y = stage.result.node
    variables = [v for v in stage.variables if v.u]
    nodes, uncertain = {v.node for v in stage.variables}, {v.node for v in variables}
    if not stage.correlations:
        form = forms.coefficients(y, nodes, uncertain)
        if form and any(form.values()):
            return _sum_rule(stage, [v for v in variables if form[v.node]], form)
        form = forms.exponents(y, nodes, uncertain)
        if form and any(form.values()) and y.value:
            return _relative_rule(stage, [v for v in variables if form[v.node]], form)
    return _general_rule(stage, variables)
