"""A fitted curve's parameters as quantities, and what is read off the curve with them."""

import math
from collections.abc import Iterable

import numpy as np

from kit.metrology.fitting.axis import Axis, SharedError
from kit.metrology.fitting.nonlinear.solution import Solution
from kit.metrology.fitting.nonlinear.units import Units
from kit.metrology.fitting.parameters import Scatter, with_shifts
from kit.metrology.model import operations
from kit.metrology.model.graph import Error, Node, new_identity
from kit.metrology.model.propagation import linearise
from kit.notation.errors import error, warn
from kit.notation.language import Phrase, language
from kit.notation.reading import Floats
from kit.notation.units import ONE, Unit, interval_unit, product
from kit.notation.writing import with_unit, write_number

_GRID = 2000
_FARTHEST = 1e6
"""How many times the range of the points `inverse` looks beyond them."""


def _tangent(value: float, unit: Unit, terms: Iterable[tuple[float, Node]]) -> Node:
    """value + Σ slope × (node − its value).

    The parameters are normal only to first order. Put through the model itself, those of an
    Arrhenius law would seem to scatter the curve far more than the points do.
    """
    total = Node(value, unit)
    for slope, node in terms:
        if node.errors or node.arguments:
            pair = (node, Node(node.value, node.unit))
            change = Node(0.0, interval_unit(node.unit), operations.SUBTRACT, pair)
            per, factor = product(interval_unit(unit), change.unit, -1)
            pair = (Node(slope, per if factor == 1 else ONE), change)
            term = Node(0.0, interval_unit(unit), operations.MULTIPLY, pair)
            total = Node(value, unit, operations.ADD, (total, term))
    return total


def _written(value: float, axis: Axis) -> str:
    return with_unit(write_number(value, 4), axis.unit)


class Estimates:
    """The parameters as nodes, correlated with each other and with all that they depend on."""

    def __init__(self, solution: Solution, units: Units, x: Axis, y: Axis, scatter: Scatter):
        self._solution, self._model, self._x, self._y = solution, units.model, x, y
        self._known, names = units.known, units.model.names
        self.factors = np.array([units.of(name)[1] for name in names])
        self.shifts = [
            (shared, solution.moved_by(rises) * self.factors) for shared, rises in self._rises()
        ]
        self.nodes: dict[str, Node] = {}
        values, us = (solution.p * self.factors).tolist(), (solution.u * self.factors).tolist()
        us = [0.0] * len(us) if y.itemised else us
        for place, (name, value, u) in enumerate(zip(names, values, us, strict=True)):
            how = (scatter.dof, Phrase("curve.source"), scatter.type_a, scatter.ensemble, place + 1)
            one = Error(new_identity(), "normal", u, *how)
            node = Node(value, units.of(name)[0], errors=(one,), name=name)
            self.nodes[name] = with_shifts(node, [(cause, by[place]) for cause, by in self.shifts])

    def _rises(self) -> Iterable[tuple[SharedError, Floats]]:
        """Each error common to several points, and how far it lifts each above the curve."""
        solution = self._solution
        for shared in self._y.shared.values():
            yield shared, shared.contributions
        if self._x.shared:
            slopes = self._slopes(solution.feet, [self._model.x])[1][0]
            for shared in self._x.shared.values():
                yield shared, -slopes * shared.contributions
        for name, node in self._known.items():
            for part in linearise(node).components.values():
                if part.contribution:
                    rises = -self._slopes(solution.feet, [name])[1][0] * part.contribution
                    yield SharedError(part.error, part.input, rises), rises

    def _slopes(self, x: Floats, by: list[str]) -> tuple[Floats, Floats]:
        y, slopes = self._model.at(x, self._solution.p[None], by)
        return y[0], slopes[0]

    def heights(self, x: Floats) -> Floats:
        return self._model.curve(x, self._solution.p)

    def _about(self, x: float) -> tuple[float, float, list[tuple[float, Node]]]:
        """y at x, its slope along x, and its slope along each parameter and known quantity."""
        (y,), slopes = self._slopes(np.array([x]), [self._model.x, *self.nodes, *self._known])
        if not math.isfinite(y):
            raise error("curve.outside", name=self._x.name, value=_written(x, self._x))
        along, *others = slopes[:, 0].tolist()
        factors = [*self.factors.tolist(), *[1.0] * len(self._known)]
        nodes = [*self.nodes.values(), *self._known.values()]
        return float(y), along, [(s / f, n) for s, f, n in zip(others, factors, nodes, strict=True)]

    def _check_tangent(self, x: float, u_x: float, u_y: float) -> None:
        """Warn if the curve leaves its tangent within the uncertainty of x."""
        low, middle, high = self.heights(x + u_x * np.array([-1.3, 0, 1.3]))
        if not abs(low - 2 * middle + high) / 2 <= u_y / 2 + 1e-12 * abs(middle):
            warn("curve.bends", name=self._x.name, value=_written(x, self._x))

    def y_at(self, x: Node) -> Node:
        y, along, terms = self._about(x.value)
        node = _tangent(y, self._y.unit, [(along, x), *terms])
        if u := linearise(x).u:
            self._check_tangent(x.value, u, linearise(node).u)
        return node

    def x_at(self, y: Node) -> Node:
        x = self._crossing(y.value)
        _, along, terms = self._about(x)
        if not along:
            raise error("curve.never", value=_written(y.value, self._y))
        node = _tangent(x, self._x.unit, [(1 / along, y), *((-s / along, n) for s, n in terms)])
        u = linearise(node).u
        self._check_tangent(x, u, abs(along) * u)
        return node

    def grid(self, low: float, high: float) -> Floats:
        """Even steps, and more where the points are close, as on a logarithmic scale."""
        x = np.unique(self._x.values)
        among = np.interp(np.linspace(0, len(x) - 1, _GRID), np.arange(len(x)), x)
        return np.unique(np.append(np.linspace(low, high, _GRID), among))

    def _crossing(self, height: float) -> float:
        """The only x among the points at which the curve has this height, or the nearest beyond."""
        low, high = float(self._x.values.min()), float(self._x.values.max())
        found = self._crossings(self.grid(low, high), height)
        if len(found) > 1:
            places = language().list_separator.join(_written(x, self._x) for x in found[:4])
            raise error("curve.several", value=_written(height, self._y), places=places)
        if not found:
            beyond = (high - low) * np.append(0, np.geomspace(1e-9, _FARTHEST, _GRID))
            # Many models end at zero, or have a pole there.
            below = np.sort(np.append(low - beyond, low * np.geomspace(1e-12, 1, 100) * (low > 0)))
            sides = self._crossings(below[below <= low][::-1], height)[:1]
            found = sides + self._crossings(high + beyond, height)[:1]
        if not found:
            raise error("curve.never", value=_written(height, self._y))
        return min(found, key=lambda x: max(low - x, x - high))

    def _crossings(self, grid: Floats, height: float) -> list[float]:
        """By bisection, in the grid's order. A change of sign across a pole is no crossing."""
        gaps = self.heights(grid) - height
        above, finite = gaps > 0, np.isfinite(gaps)
        places = np.flatnonzero((above[:-1] != above[1:]) & finite[:-1] & finite[1:])
        if not len(places):
            return []
        a, b = grid[places], grid[places + 1]
        for _ in range(60):
            middle = (a + b) / 2
            same = (self.heights(middle) > height) == above[places]
            a, b = np.where(same, middle, a), np.where(same, b, middle)
        small = 1e-6 * np.abs(gaps[places] - gaps[places + 1]) + 1e-12 * abs(height)
        return list(a[np.abs(self.heights(a) - height) <= small].tolist())
