"""Whether first-order propagation can be trusted for a model (GUM 5.1.2, note).

A quick estimate of the second-order terms clears nearly every model. The few that it does not are
simulated briefly, because that estimate cannot see cancellations such as x/x.
"""

import math

import numpy as np

from kit.metrology.model import operations
from kit.metrology.model.graph import Node
from kit.metrology.model.propagation import Linearised, scale
from kit.metrology.model.sampling import Program

_DRAWS = 2000
SUSPECT = 0.15
"""Second-order terms above this fraction of u call for the simulation."""
_FAILED = 0.5
"""The linear law fails if it is this fraction of u off for a fifth of the draws."""
_NOISE = 1e-13


def linear_law_fails(linear: Linearised) -> bool:
    """True where the model bends too much within the uncertainties, as (0 ± 10)² does."""
    return _second_order(linear) > SUSPECT * linear.u and _departs(linear)


def _second_order(linear: Linearised) -> float:
    """A generous estimate of what the linear law leaves out."""
    spreads: dict[Node, float] = {}
    total = 0.0
    for node in linear.order:
        if node.errors:
            spreads[node] = sum([one.u for one in node.errors])
        elif node.operation is not None:
            widths = [spreads.get(argument, 0.0) for argument in node.arguments]
            if any(widths):
                try:
                    first, second = _local_terms(node, widths)
                except (ArithmeticError, ValueError):
                    return math.inf
                spreads[node] = first + second
                if second:
                    total += abs(linear.effect(node, second))
    return total if math.isfinite(total) else math.inf


def _local_terms(node: Node, widths: list[float]) -> tuple[float, float]:
    """The first- and second-order changes of one operation, when its arguments move by `widths`."""
    operation = node.operation
    assert operation is not None
    values = [argument.value for argument in node.arguments]
    first = second = 0.0
    for width, differential in zip(widths, operation.differentials, strict=True):
        if width:
            first += abs(differential(width, node.value, *values))
    if operation is operations.MULTIPLY:
        second = widths[0] * widths[1]
    elif operation is operations.DIVIDE:
        second = 2 * first * (widths[1] / abs(values[1]))
    elif not operation.is_linear:
        for place, width in enumerate(widths):
            for step in (-1.5 * width, 1.5 * width) if width else ():
                moved = [*values[:place], values[place] + step, *values[place + 1 :]]
                tangent = operation.differentials[place](step, node.value, *values)
                second += abs(operation.function(*moved) - node.value - tangent)
    return first, second


def _departs(linear: Linearised) -> bool:
    """Simulate the model minus its tangent, on the same draws."""
    root = difference = linear.order[-1]
    noise = 0.0
    for node in linear.order:
        noise = max(noise, abs(linear.effect(node, node.value)), abs(root.value))
        if node.errors and (slope := linear.effect(node, scale(node.value))):
            change = _node(operations.SUBTRACT, node, Node(node.value))
            counted = _node(operations.DIVIDE, change, Node(scale(node.value)))
            tangent = _node(operations.MULTIPLY, counted, Node(slope))
            difference = _node(operations.SUBTRACT, difference, tangent)
    program = Program(difference)
    results = np.empty(min(_DRAWS, program.block))
    program.run(np.random.default_rng(0), program.arrays(len(results)), results)
    near = np.abs(results - root.value) <= _FAILED * linear.u + _NOISE * noise
    return bool(near.mean() < 0.8)


def _node(operation: operations.Operation, *arguments: Node) -> Node:
    return Node(0.0, operation=operation, arguments=arguments)
