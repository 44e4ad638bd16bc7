"""Whether a formula is a sum or a product of powers, for which the school rules hold."""

from collections.abc import Callable, Collection

from kit.metrology.model import operations as op
from kit.metrology.model.graph import Node, in_order

Form = dict[Node, float]
"""The coefficient, or the exponent, of each uncertain variable."""
_Step = Callable[[Node, list[Form], set[Node]], Form | None]


def _combined(*terms: tuple[Form, float]) -> Form:
    total: Form = {}
    for form, factor in terms:
        for variable, weight in form.items():
            total[variable] = total.get(variable, 0.0) + factor * weight
    return total


def _sum_step(node: Node, forms: list[Form], numbers: set[Node]) -> Form | None:
    a, b = node.arguments[0], node.arguments[-1]
    match node.operation:
        case op.ADD | op.SUBTRACT:
            return _combined((forms[0], 1), (forms[1], 1 if node.operation is op.ADD else -1))
        case op.NEGATIVE:
            return _combined((forms[0], -1))
        case op.SAME | op.CONVERT:
            return forms[0]
        case op.MULTIPLY if a in numbers:
            return _combined((forms[1], a.value))
        case op.MULTIPLY | op.DIVIDE if b in numbers:
            return _combined((forms[0], b.value if node.operation is op.MULTIPLY else 1 / b.value))
    return None


def _product_step(node: Node, forms: list[Form], numbers: set[Node]) -> Form | None:
    match node.operation:
        case op.MULTIPLY | op.DIVIDE:
            return _combined((forms[0], 1), (forms[1], 1 if node.operation is op.MULTIPLY else -1))
        case op.POWER if not forms[1]:
            return _combined((forms[0], node.arguments[1].value))
        case op.SQRT | op.CBRT:
            return _combined((forms[0], 1 / 2 if node.operation is op.SQRT else 1 / 3))
        case op.SAME | op.NEGATIVE | op.ABSOLUTE:
            return forms[0]
        case op.CONVERT if not node.arguments[2].value:
            return forms[0]
    return None


def _form(
    top: Node, variables: Collection[Node], uncertain: Collection[Node], step: _Step
) -> Form | None:
    forms: dict[Node, Form] = {}
    numbers: set[Node] = set()
    for node in in_order(top, variables.__contains__):
        if node in variables:
            forms[node] = {node: 1.0} if node in uncertain else {}
        elif not any(arguments := [forms[argument] for argument in node.arguments]):
            forms[node] = {}
            if not node.unit.terms and numbers.issuperset(node.arguments):
                numbers.add(node)
        elif (form := step(node, arguments, numbers)) is None:
            return None
        else:
            forms[node] = form
    return forms[top]


def coefficients(
    top: Node, variables: Collection[Node], uncertain: Collection[Node]
) -> Form | None:
    """The aᵢ of y = Σ aᵢxᵢ + b, where they are plain numbers; None for any other formula."""
    return _form(top, variables, uncertain, _sum_step)


def exponents(top: Node, variables: Collection[Node], uncertain: Collection[Node]) -> Form | None:
    """The pᵢ of y = k·Π xᵢ^pᵢ; None for any other formula."""
    return _form(top, variables, uncertain, _product_step)
