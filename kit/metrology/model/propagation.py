"""The law of propagation of uncertainty (GUM 5.1.2, 5.2.2), by one backward pass over the graph."""

import math
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass

import numpy as np

from kit.metrology.model.graph import Error, Node, in_order
from kit.notation.errors import error

# Two terms that cancel to within this ratio leave only rounding, as in the derivative of 3x/x.
CANCELLED = 2e-15


@dataclass(slots=True)
class Component:
    """What one error does to a result."""

    error: Error
    input: Node
    contribution: float
    """cᵢ·uᵢ, with its sign."""


@dataclass(slots=True)
class Linearised:
    """A model to first order."""

    order: list[Node]
    weights: dict[Node, float]
    """∂y/∂node, each of the two being counted in its own `scale`."""
    components: dict[Hashable, Component]
    u: float

    def effect(self, node: Node, change: float) -> float:
        """What a small change of one node does to the result."""
        root = self.order[-1]
        return self.weights.get(node, 0.0) * (change / scale(node.value)) * scale(root.value)


def scale(value: float) -> float:
    """1, or for an extreme value a power of two near it, in which its changes are counted."""
    if 1e-60 < abs(value) < 1e60 or not value:
        return 1.0
    return math.ldexp(1.0, max(-900, min(900, math.frexp(value)[1])))


def _sum(a: float, b: float) -> float:
    total = a + b
    return 0.0 if abs(total) < CANCELLED * abs(a) else total


def linearise(root: Node, stop: Callable[[Node], bool] | None = None) -> Linearised:
    """The sensitivity of a result to each node, and its components; none below a `stop`."""
    order = in_order(root, stop)
    weights = {root: 1.0}
    for node in reversed(order):
        operation = node.operation
        if operation is None or not (weight := weights.get(node)):
            continue
        if stop and node is not root and stop(node):
            continue
        values = [argument.value for argument in node.arguments]
        own_scale = scale(node.value)
        for argument, differential in zip(node.arguments, operation.differentials, strict=True):
            if argument.errors or argument.arguments:
                try:
                    term = differential(scale(argument.value), node.value, *values)
                except (ArithmeticError, ValueError):
                    continue  # no slope here, and `arithmetic` has checked that none is needed
                term = weight * (term / own_scale)
                weights[argument] = _sum(weights[argument], term) if argument in weights else term
    linear = Linearised(order, weights, {}, 0.0)
    components = linear.components
    for node in order:
        for one in node.errors:
            contribution = linear.effect(node, one.u)
            if known := components.get(one.identity):
                known.contribution = _sum(known.contribution, contribution)
            else:
                components[one.identity] = Component(one, node, contribution)
    linear.u = math.hypot(*[part for part, _ in independent_parts(components.values())])
    if not math.isfinite(linear.u):
        raise error("model.too_large")
    return linear


def _by_ensemble(components: Iterable[Component]) -> dict[int, list[Component]]:
    groups: dict[int, list[Component]] = {}
    for component in components:
        if component.error.ensemble is not None and component.contribution:
            groups.setdefault(component.error.ensemble.identity, []).append(component)
    return groups


def _bilinear(first: list[Component], second: list[Component], a: float, b: float) -> float:
    """Σ cᵢuᵢ·rᵢⱼ·cⱼuⱼ / (a·b), within one ensemble."""
    ensemble = first[0].error.ensemble
    assert ensemble is not None
    r = ensemble.correlations([c.error for c in first], [c.error for c in second])
    terms = r * np.outer([c.contribution / a for c in first], [c.contribution / b for c in second])
    total = math.fsum(terms.flat)
    return 0.0 if abs(total) < CANCELLED * np.abs(terms).max() else total


def independent_parts(components: Iterable[Component]) -> list[tuple[float, float]]:
    """The independent parts of an uncertainty, each with its degrees of freedom.

    Correlated errors make one part (Willink, Metrologia 44, 2007), with their fewest degrees of
    freedom: exact when they come from one sample, as a line's slope and intercept do.
    """
    parts = []
    correlated = []
    for component in components:
        if component.error.ensemble is None:
            parts.append((abs(component.contribution), component.error.dof))
        else:
            correlated.append(component)
    for members in _by_ensemble(correlated).values():
        size = max(abs(member.contribution) for member in members)
        variance = max(0.0, _bilinear(members, members, size, size))
        parts.append((size * math.sqrt(variance), min(member.error.dof for member in members)))
    return parts


def effective_dof(parts: Iterable[tuple[float, float]], u: float) -> float:
    """Welch-Satterthwaite: ν = u⁴ / Σ (uᵢ⁴/νᵢ) (GUM G.4.1)."""
    finite = [((part / u) ** 4, dof) for part, dof in parts if part and dof < math.inf]
    if len(finite) == 1 and finite[0][0] > 1e-300:  # exact where one part is the whole
        return finite[0][1] / finite[0][0]
    inverse = math.fsum(weight / dof for weight, dof in finite)
    return 1 / inverse if inverse > 1e-300 else math.inf


def correlation_of(a: Linearised, b: Linearised) -> float:
    """r = u(a, b) / (u(a)·u(b)) (GUM 5.2.2, F.1.2.3); 0 if either is exact."""
    if not (a.u and b.u):
        return 0.0
    r = math.fsum(
        own.contribution / a.u * (b.components[identity].contribution / b.u)
        for identity, own in a.components.items()
        if identity in b.components and own.error.ensemble is None
    )
    theirs = _by_ensemble(b.components.values())
    for identity, members in _by_ensemble(a.components.values()).items():
        if identity in theirs:
            r += _bilinear(members, theirs[identity], a.u, b.u)
    return max(-1.0, min(1.0, r))
