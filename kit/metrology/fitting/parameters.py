"""A fit's parameters as quantities, with their units and their errors."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from kit.metrology.fitting.axis import Axis, SharedError
from kit.metrology.fitting.least_squares import Line
from kit.metrology.model import arithmetic, operations
from kit.metrology.model.graph import Ensemble, Error, Node, new_identity, renamed
from kit.notation.language import Phrase
from kit.notation.reading import Floats
from kit.notation.units import ONE, Unit, interval_unit, product


@dataclass(frozen=True, eq=False)
class Scatter:
    """Makes errors that are independent, but whose sizes all come from one estimate.

    As one ensemble they keep the n − 2 degrees of freedom of that estimate in any formula, where
    Welch-Satterthwaite's would count them several times.
    """

    ensemble: Ensemble | None
    dof: float
    type_a: bool

    @staticmethod
    def of(dof: float, type_a: bool) -> "Scatter":
        return Scatter(Ensemble(new_identity()) if dof < math.inf else None, dof, type_a)

    def input(self, value: float, u: float, unit: Unit, name: str, role: str) -> Node:
        source = Phrase(f"fit.source.{role}")
        one = Error(new_identity(), "normal", u, self.dof, source, self.type_a, self.ensemble)
        return Node(value, unit, errors=(one,), name=name)


@dataclass(frozen=True, eq=False)
class JointEstimates(Ensemble):
    """A curve's parameters, from place 1 on; at place 0, any readings that share their scatter."""

    @staticmethod
    def of(root: Floats) -> "JointEstimates":
        """From R, where R·Rᵀ is the covariance."""
        rows = root / np.hypot.reduce(root, axis=1, initial=0.0)[:, None]
        matrix = np.pad(np.clip(rows @ rows.T, -1, 1), (1, 0))
        np.fill_diagonal(matrix, 1.0)
        return JointEstimates(new_identity(), matrix)

    def correlations(self, rows: Sequence[Error], columns: Sequence[Error]) -> Floats:
        linked = [[bool(a.place) or a.identity == b.identity for b in columns] for a in rows]
        return np.where(linked, super().correlations(rows, columns), 0.0)


def shared_shifts(x: Axis, y: Axis, line: Line) -> list[tuple[SharedError, Floats]]:
    """Each error common to several points, and what one u of it does to the slope and to y0."""
    return [
        (shared, by @ shared.contributions)
        for axis, by in ((x, line.by_x), (y, line.by_y))
        for shared in axis.shared.values()
    ]


def with_shifts(node: Node, shifts: list[tuple[SharedError, float]]) -> Node:
    """node + Σ sensitivity × error: the result stays correlated with what those errors affect."""
    if not shifts:
        return node
    total, unit = renamed(node, node.name and f"{node.name}0"), interval_unit(node.unit)
    for shared, shift in shifts:
        name = shared.input.name and f"δ{shared.input.name}"
        cause = Node(0.0, interval_unit(shared.input.unit), errors=(shared.error,), name=name)
        sensitivity = Node(shift / shared.error.u, product(unit, cause.unit, -1)[0])
        term = Node(0.0, unit, operations.MULTIPLY, (sensitivity, cause))
        total = Node(node.value, node.unit, operations.ADD, (total, term))
    return renamed(total, node.name)


@dataclass(frozen=True, eq=False)
class Parameters:
    """y = y0 + slope·(x − x0), as nodes of a model."""

    slope: Node
    x0: Node
    y0: Node
    through_origin: bool
    factor: float
    """From y's unit over x's to the slope's own: 1000 from V/mA to Ω."""

    @staticmethod
    def of(x: Axis, y: Axis, line: Line, scatter: Scatter, intercept: bool) -> "Parameters":
        unit, factor = product(interval_unit(y.unit), interval_unit(x.unit), -1)
        if unit.origins:  # a slope is never a temperature, only a difference of two
            unit = interval_unit(unit)
        shifts = shared_shifts(x, y, line)
        u_slope, u_y0 = (0.0, 0.0) if y.itemised else (line.u_slope, line.u_y0)
        slope = scatter.input(line.slope * factor, u_slope * factor, unit, "a", "slope")
        slope = with_shifts(slope, [(shared, by[0] * factor) for shared, by in shifts])
        y0 = Node(0.0, y.unit)
        if intercept:
            y0 = scatter.input(line.y0, u_y0, y.unit, "y_G", "centre")
            y0 = with_shifts(y0, [(shared, by[1]) for shared, by in shifts])
        return Parameters(slope, Node(line.x0, x.unit, name="x_G"), y0, not intercept, factor)

    def y_at(self, x: Node) -> Node:
        run = self._from(x, self.x0)
        return self._beyond(self.y0, operations.MULTIPLY, run, 1 / self.factor)

    def x_at(self, y: Node) -> Node:
        rise = self._from(y, self.y0)
        return self._beyond(self.x0, operations.DIVIDE, rise, self.factor)

    def _from(self, node: Node, start: Node) -> Node:
        node = arithmetic.convert(node, start.unit)
        if self.through_origin:
            return node
        return arithmetic._apply(operations.SUBTRACT, interval_unit(start.unit), node, start)

    def _beyond(self, start: Node, how: operations.Operation, gap: Node, factor: float) -> Node:
        # The units are known beforehand. Left to cancel, % or °C on an axis would be lost.
        unit = start.unit if self.through_origin else interval_unit(start.unit)
        pair = (self.slope, gap) if how is operations.MULTIPLY else (gap, self.slope)
        step = arithmetic._apply(how, unit if factor == 1 else ONE, *pair)
        if factor != 1:
            step = arithmetic._apply(operations.CONVERT, unit, step, Node(factor), Node(0.0))
        return (
            step
            if self.through_origin
            else arithmetic._apply(operations.ADD, start.unit, start, step)
        )
