"""What a result would become if some of its sources of error were smaller."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace

from kit.metrology.budget import CORRELATION, ranked_rows
from kit.metrology.model.graph import Node, in_order
from kit.metrology.model.propagation import linearise
from kit.metrology.model.quantity import Quantity


@dataclass(frozen=True)
class Forecast:
    """The standard uncertainty, and each error's contribution |cᵢ|·uᵢ, by its identity."""

    u: float
    contributions: Mapping[Hashable, float]

    def share(self, identity: Hashable) -> float:
        """An error's fraction of u²; correlations make up the rest."""
        return (self.contributions[identity] / self.u) ** 2 if self.u else 0.0


def ranked_sources(q: Quantity) -> dict[Hashable, str]:
    """The budget's label for each error that contributes to a result, largest first."""
    rows = ranked_rows(q).items()
    return {key: row.label for key, row in rows if key != CORRELATION and row.contribution}


def forecast(q: Quantity, divisors: Mapping[Hashable, float]) -> Forecast:
    """The linear law for the same model, with the width of some errors divided."""
    copies: dict[Node, Node] = {}
    for node in in_order(q._node):
        errors = tuple(
            replace(one, width=one.width / divisors.get(one.identity, 1)) for one in node.errors
        )
        arguments = tuple(copies[argument] for argument in node.arguments)
        copies[node] = Node(node.value, node.unit, node.operation, arguments, errors, node.name)
    linear = linearise(copies[q._node])
    return Forecast(linear.u, {key: abs(c.contribution) for key, c in linear.components.items()})
