"""A model cut into stages at its named results, each with its own variables."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass

from kit.metrology.model import operations
from kit.metrology.model.graph import Node, in_order, input_names, underlying
from kit.metrology.model.propagation import Linearised, correlation_of, linearise

# Beyond these, nobody would write the formula out.
_MOST_STAGES = 12
_MOST_VARIABLES = 24
_MOST_SIGNS = 200
_MOST_NESTED = 12


@dataclass(frozen=True)
class Variable:
    """An input of a stage: a measurement, an exact named value, or an earlier stage's result."""

    node: Node
    name: str
    linear: Linearised

    @property
    def u(self) -> float:
        return self.linear.u


@dataclass(frozen=True)
class Stage:
    """One formula."""

    result: Variable
    variables: tuple[Variable, ...]
    correlations: dict[tuple[Node, Node], float]


def is_measurement(node: Node) -> bool:
    """Whether a node is an input, perhaps under another name or in another unit."""
    return underlying(node).operation is None


def _is_named(node: Node) -> bool:
    shifted = node.operation is operations.CONVERT and node.arguments[2].value
    return bool(node.name or node.errors or (shifted and underlying(node).errors))


def _is_input(node: Node) -> bool:
    return node.operation is None and bool(node.name or node.errors)


def stages(top: Node) -> list[Stage] | None:
    """The stages, the last being the result's; None if the model is too long to write.

    Where named results share an error they are not independent variables, and the model is written
    in one stage, from its inputs.
    """
    order = in_order(top)
    names = input_names(order)
    computed = [n for n in order if n.name and not is_measurement(n)]
    computed = [n for n in computed if underlying(n) is not underlying(top)]
    if len(computed) < _MOST_STAGES:
        unique: dict[Node, Node] = {}
        for node in computed:  # a result that was renamed is used under its last name
            if unique.setdefault(underlying(node), node).name != node.name:
                unique[underlying(node)] = node
        cut = [_stage(node, names, _is_named) for node in (*unique.values(), top)]
        usable = [stage for stage in cut if stage and not stage.correlations]
        if len(usable) == len(cut):
            return usable
    whole = _stage(top, names, _is_input)
    return [whole] if whole else None


def _nests(node: Node, place: int) -> bool:
    """Whether an argument goes under a bar or into a function, which lengthens every derivative."""
    if node.operation is operations.DIVIDE:
        return place == 1
    return not (
        node.operation is None or node.operation is operations.MULTIPLY or node.operation.is_linear
    )


def _stage(top: Node, names: dict[Node, str], is_variable: Callable[[Node], bool]) -> Stage | None:
    inner = underlying(top)
    order = in_order(top, lambda node: is_variable(node) and underlying(node) is not inner)
    nodes = [n for n in order if is_variable(n) and underlying(n) is not inner]
    signs: dict[Node, int] = {}
    nested: dict[Node, int] = {}
    for node in order:
        signs[node] = 1 + sum(signs.get(argument, 0) for argument in node.arguments)
        nested[node] = max(
            (nested.get(a, 0) + _nests(node, place) for place, a in enumerate(node.arguments)),
            default=0,
        )
        if signs[node] > _MOST_SIGNS or nested[node] > _MOST_NESTED or len(nodes) > _MOST_VARIABLES:
            return None
    taken: set[str] = set()
    variables = []
    for node in nodes:
        name = node.name or names[underlying(node)]
        while name in taken:
            name += "′"
        taken.add(name)
        variables.append(Variable(node, name, linearise(node)))
    pairs = itertools.combinations(variables, 2)
    correlations = {
        (a.node, b.node): r for a, b in pairs if (r := correlation_of(a.linear, b.linear))
    }
    result = Variable(top, top.name or ("Y" if "y" in taken else "y"), linearise(top))
    return Stage(result, tuple(variables), correlations)
