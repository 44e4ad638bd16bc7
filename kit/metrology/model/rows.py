"""The graph's operations on whole columns, and one row of a column as an ordinary model.

A column's nodes are `Rows`. An error of an input stands for one independent error in each row,
whose identity is the pair (identity, row).
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from kit.metrology.model import operations as op
from kit.metrology.model.graph import Error, Node, Rows
from kit.metrology.model.operations import Operation
from kit.notation.errors import KitError, error
from kit.notation.reading import Floats
from kit.notation.units import Unit

Slope = Callable[..., Any]


def _flat(slope: Floats, angle: Floats) -> Floats:
    return np.where(np.abs(slope) < 3e-16 * np.minimum(np.abs(angle), 1e3), 0.0, slope)


def _by_base(h: Any, y: Any, a: Any, b: Any) -> Any:
    slope = b * y * (h / a)
    return slope if np.all(a) else np.where(a != 0, slope, np.where(b, b * a ** (b - 1.0) * h, 0))


def _by_exponent(h: Any, y: Any, a: Any, b: Any) -> Any:
    return np.where((a == 0) & (b > 0), 0.0, y * np.log(a) * h)


# The differentials that are written with `math` or with a test. The others take arrays as they are.
_ON_ARRAYS: dict[str, tuple[Slope, ...]] = {
    "power": (_by_base, _by_exponent),
    "absolute": (lambda h, y, a: np.where(a < 0, -h, h),),
    "arctan2": (
        lambda h, y, a, b: b / np.hypot(a, b) * (h / np.hypot(a, b)),
        lambda h, y, a, b: -a / np.hypot(a, b) * (h / np.hypot(a, b)),
    ),
    "expm1": (lambda h, y, a: np.exp(a) * h,),
    "sin": (lambda h, y, a: _flat(np.cos(a), a) * h,),
    "cos": (lambda h, y, a: -_flat(np.sin(a), a) * h,),
    "arcsin": (lambda h, y, a: h / np.sqrt(1 - a * a),),
    "arccos": (lambda h, y, a: -h / np.sqrt(1 - a * a),),
    "sinh": (lambda h, y, a: np.cosh(a) * h,),
    "cosh": (lambda h, y, a: np.sinh(a) * h,),
    "tanh": (lambda h, y, a: h / np.cosh(np.minimum(np.abs(a), 350)) ** 2,),
    "arcsinh": (lambda h, y, a: h / np.hypot(a, 1),),
    "arccosh": (lambda h, y, a: h / np.sqrt(a - 1) / np.sqrt(a + 1),),
}


def differentials(operation: Operation) -> tuple[Slope, ...]:
    """An operation's differentials, for arrays; NaN or infinite where it has no slope."""
    return _ON_ARRAYS.get(operation.name, operation.differentials)


def values_of(nodes: Sequence[Node]) -> list[Any]:
    """As NumPy's own numbers, which divide by zero without raising."""
    return [node.value if node.is_column else np.float64(node.value) for node in nodes]


def _at_row(cause: KitError, place: int) -> KitError:
    return error("columns.at_row", row=place + 1, message=cause)


def applied(
    operation: Operation, unit: Unit, arguments: tuple[Node, ...], on_one: Callable[..., Node]
) -> Rows:
    """An operation on every row. Where a row has no result, `on_one` says why."""
    n, *others = (len(argument.value) for argument in arguments if isinstance(argument, Rows))
    if others and others[0] != n:
        raise error("columns.lengths", n=n, m=others[0])
    with np.errstate(all="ignore"):
        values = operation.on_arrays(*values_of(arguments), out=np.empty(n))
    if not (finite := np.isfinite(values)).all():
        place = int(finite.argmin())
        try:
            on_one(operation, unit, *(row(argument, place) for argument in arguments))
        except KitError as cause:
            raise _at_row(cause, place) from None
        raise _at_row(error("model.too_large"), place)
    return Rows(values, unit, operation, arguments)


def with_slope(node: Node, on_one: Callable[[Node], Node]) -> Node:
    """The node, unless an uncertain row sits where the function has no derivative."""
    assert node.operation is not None
    values = values_of(node.arguments)
    for argument, slope in zip(node.arguments, differentials(node.operation), strict=True):
        if argument.errors or argument.arguments:
            with np.errstate(all="ignore"):
                edges = ~np.isfinite(slope(1.0, node.value, *values))
            for place in np.flatnonzero(edges).tolist():
                try:
                    on_one(row(node, place))
                except KitError as cause:
                    raise _at_row(cause, place) from None
    return node


def selected(node: Node, places: Any) -> Rows:
    """The rows at these places, which stay the same random variables."""
    rows = Rows(
        np.take(node.value, places), node.unit, op.SELECT, (node, Rows(places)), (), node.name
    )
    rows.factors = node.factors
    return rows


def _error_of(one: Error, place: int) -> Error:
    width = float(one.width[place])  # type: ignore[index]
    return Error((one.identity, place), one.law_name, width, one.dof, one.name, one.type_a)


def _needs(node: Rows, place: int) -> list[tuple[Node, int]]:
    """What a row is made from; a single quantity is the same in every row."""
    if node.operation is op.SELECT:
        return [(node.arguments[0], int(node.arguments[1].value[place]))]  # type: ignore[index]
    return [(one, place) for one in node.arguments]


def row(column: Node, place: int, numbered: bool = False) -> Node:
    """One row's own model. `numbered` names its inputs L[0], L[1], … for a result that has many."""
    made: dict[tuple[Node, int], Node] = {}
    waiting = [(column, place)]
    while waiting:
        node, at = key = waiting[-1]
        if not isinstance(node, Rows):
            made[key] = node
        elif node.operation is op.GATHER:
            made[key] = node.arguments[at]
        elif key not in made:
            needs = _needs(node, at)
            if missing := [need for need in needs if need not in made]:
                waiting += missing
                continue
            if node.operation is op.SELECT:
                made[key] = made[needs[0]]
            else:
                arguments = tuple([made[need] for need in needs])
                errors = tuple([_error_of(one, at) for one in node.errors])
                name = f"{node.name}[{at}]" if numbered and node.name else node.name
                value = float(node.value[at])
                made[key] = Node(value, node.unit, node.operation, arguments, errors, name)
                made[key].factors = node.factors
        waiting.pop()
    return made[column, place]
