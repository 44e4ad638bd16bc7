"""A measurement model as a graph: inputs that carry errors, and operations on them.

Every walk is a loop, never a recursion, and visits a shared node once.
"""

import itertools
import math
import os
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from kit.metrology.model.laws import LAWS, Law
from kit.metrology.model.operations import OPERATIONS, SAME, Operation
from kit.notation.language import Phrase
from kit.notation.reading import Floats
from kit.notation.units import ONE, Unit


def _identities() -> Iterator[int]:
    return itertools.count(int.from_bytes(os.urandom(12)) << 32)


_next_identity = _identities()


def new_identity() -> int:
    """A number that no other process draws: it follows an error through copies and pickles."""
    return next(_next_identity)


def _renew_identities() -> None:
    global _next_identity
    _next_identity = _identities()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_renew_identities)


@dataclass(frozen=True, eq=False)
class Ensemble:
    """Errors that are jointly normal, and that count as one for degrees of freedom."""

    identity: int
    matrix: Floats | None = None
    """Their correlations; None for independent errors whose sizes come from one estimate."""

    def correlations(self, rows: Sequence["Error"], columns: Sequence["Error"]) -> Floats:
        """r between each of some members and each of some others."""
        if self.matrix is None:
            return np.array([[float(a.identity == b.identity) for b in columns] for a in rows])
        return self.matrix[np.ix_([a.place for a in rows], [b.place for b in columns])]


@dataclass(slots=True, eq=False)
class Error:
    """One use of a source: a random variable, independent of all others but its ensemble."""

    identity: Hashable
    law_name: str
    width: float
    """In the unit of its input: the half-width, or u for a normal law."""
    dof: float = math.inf
    name: str | Phrase | None = None
    type_a: bool = False
    ensemble: Ensemble | None = None
    place: int = 0
    """Its row in the ensemble's matrix."""

    @property
    def law(self) -> Law:
        return LAWS[self.law_name]

    @property
    def u(self) -> float:
        return self.width / LAWS[self.law_name].divisor


class Node:
    """An input (no operation; exact if it has no errors) or an operation on other nodes."""

    __slots__ = ("arguments", "errors", "factors", "name", "operation", "unit", "value")
    is_column = False
    """Whether `value` is an array, with a number for each row."""

    def __init__(
        self,
        value: float,
        unit: Unit = ONE,
        operation: Operation | None = None,
        arguments: tuple["Node", ...] = (),
        errors: tuple[Error, ...] = (),
        name: str | None = None,
    ) -> None:
        self.value = value
        self.unit = unit
        self.operation = operation
        self.arguments = arguments
        self.errors = errors
        self.name = name
        self.factors: tuple[float, ...] = ()

    def __reduce__(self) -> tuple[Callable[..., "Node"], tuple[Any, ...]]:
        """Pickled as a flat list, so that a long formula meets no recursion limit."""
        nodes = in_order(self)
        place = {node: index for index, node in enumerate(nodes)}
        rows = [
            (
                node.value,
                node.unit,
                node.operation and node.operation.name,
                [place[argument] for argument in node.arguments],
                node.errors,
                node.name,
            )
            for node in nodes
        ]
        return _rebuilt, (rows,)


class Rows(Node):
    """A node with a value for each row of a column. The widths of its errors are arrays too."""

    __slots__ = ()
    is_column = True
    value: Any


def _rebuilt(rows: list[tuple[Any, ...]]) -> Node:
    nodes: list[Node] = []
    for value, unit, operation, places, errors, name in rows:
        arguments = tuple(nodes[place] for place in places)
        kind = Rows if isinstance(value, np.ndarray) else Node
        nodes.append(kind(value, unit, OPERATIONS.get(operation), arguments, errors, name))
    return nodes[-1]


def in_order(root: Node, stop: Callable[[Node], bool] | None = None) -> list[Node]:
    """The nodes of a model, each after its arguments, left to right; none below a `stop`."""
    order: list[Node] = []
    seen = {root}
    stack = [(root, iter(root.arguments))]
    while stack:
        node, remaining = stack[-1]
        for argument in remaining:
            if argument in seen:
                continue
            seen.add(argument)
            if argument.arguments and not (stop and stop(argument)):
                stack.append((argument, iter(argument.arguments)))
                break
            order.append(argument)
        else:
            order.append(node)
            stack.pop()
    return order


def underlying(node: Node) -> Node:
    """The node itself, or the one of which it is only another name or another unit."""
    while node.operation is not None and node.operation.is_relabelling:
        node = node.arguments[0]
    return node


def input_names(order: list[Node]) -> dict[Node, str]:
    """A name for each uncertain input: its own, one given to it later, or x1, x2, …"""
    given = {underlying(node): node.name for node in order if node.name}
    taken = set(given.values())
    spare = (name for n in itertools.count(1) if (name := f"x{n}") not in taken)
    by_error: dict[Hashable, str] = {}
    names = {}
    for node in order:
        if node.errors:
            identity = node.errors[0].identity
            names[node] = node.name or given.get(node) or by_error.get(identity) or next(spare)
            by_error[identity] = names[node]
    return names


def renamed(node: Node, name: str | None) -> Node:
    """The same variable under another name."""
    if node.operation is None:
        return type(node)(node.value, node.unit, errors=node.errors, name=name)
    inner = node.arguments[0] if node.operation is SAME else node
    same = type(node)(node.value, node.unit, SAME, (inner,), name=name)
    same.factors = node.factors
    return same
