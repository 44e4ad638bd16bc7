"""A straight line y = a·x + b through measured points (GUM H.3)."""

import math
from collections.abc import Iterable, Sequence
from typing import overload

import numpy as np

from kit.metrology.fitting.least_squares import Line, frame, least_squares
from kit.metrology.fitting.parameters import Parameters, Scatter
from kit.metrology.fitting.points import Axis, Uncertainties, Values, as_source, read_points, u_of
from kit.metrology.fitting.simulation import (
    MOST_SIMULATED_POINTS,
    FitSimulation,
    as_simulation,
    simulated_lines,
)
from kit.metrology.fitting.verdict import are_curved, weighted_verdict
from kit.metrology.model import arithmetic
from kit.metrology.model.graph import Error, Node, new_identity, renamed
from kit.metrology.model.laws import LAWS
from kit.metrology.model.quantity import Quantity, StandsForQuantity, as_quantity
from kit.metrology.monte_carlo import checked_seed
from kit.metrology.type_a import Readings, readings_and_unit
from kit.metrology.type_b import Source, normal, value_and_unit
from kit.notation.display import Block, Readable
from kit.notation.errors import error, quoted, warn
from kit.notation.language import Phrase, text
from kit.notation.reading import ColumnLike, Floats, as_count, as_name
from kit.notation.writing import with_unit, write_count, write_number

_VERTICAL = 1e6
"""A slope this uncertain, on a graph that the points fill, is vertical or means nothing."""


class Fit(Readable):
    """A fitted line. Its slope and intercept are correlated: compute with these very objects."""

    __slots__ = ("_intercept", "_line", "_model", "_scatter", "_slope", "_x", "_y")

    def __init__(self, x: Axis, y: Axis, line: Line, intercept: bool) -> None:
        self._x, self._y, self._line = x, y, line
        line.residuals.flags.writeable = False
        dof = min(x.dof, y.dof) if self.weighted else len(x.values) - 1 - intercept
        self._scatter = Scatter.of(dof, type_a=not self.weighted)
        self._model = Parameters.of(x, y, line, self._scatter, intercept)
        self._slope = Quantity(self._model.slope)
        at_zero = self._model.y_at(Node(0.0, x.unit)) if intercept else self._model.y0
        self._intercept = Quantity(renamed(at_zero, "b"))

    @property
    def slope(self) -> Quantity:
        return self._slope

    @property
    def intercept(self) -> Quantity:
        """y at x = 0; an exact zero for a line through the origin."""
        return self._intercept

    @property
    def x_intercept(self) -> Quantity:
        """x at y = 0, as for standard additions or absolute zero."""
        return Quantity(renamed(self._x_at(Node(0.0, self._y.unit)), self._x.name))

    @property
    def x(self) -> Floats:
        """The abscissas of the points that were fitted."""
        return self._x.values

    @property
    def y(self) -> Floats:
        return self._y.values

    @property
    def n(self) -> int:
        """The number of points."""
        return len(self.x)

    @property
    def dof(self) -> int:
        """Of the residuals: n − 2, or n − 1 through the origin."""
        return self.n - 2 + self._model.through_origin

    @property
    def weighted(self) -> bool:
        """Whether the points' uncertainties were given, rather than taken from their scatter."""
        return bool(self._x.u.any() or self._y.u.any())

    @property
    def residuals(self) -> Floats:
        """yᵢ − (a·xᵢ + b), in the unit of y."""
        return self._line.residuals

    @property
    def normalized_residuals(self) -> Floats:
        """Each residual over √(u(y)² + a²·u(x)²), or over s where no uncertainty was given."""
        u = self._line.u_residuals
        return self.residuals / np.where(u > 0, u, 1.0)

    @property
    def s(self) -> float:
        """The residuals' standard deviation, √(Σrᵢ²/dof), in the unit of y."""
        size = frame(self.residuals, intercept=False)[1]
        spread = size * float(np.linalg.norm(self.residuals / size))
        return spread / math.sqrt(self.dof) if self.dof else math.nan

    @property
    def chi2(self) -> float:
        """The sum of the squared normalised residuals. Unless `weighted`, it is just `dof`."""
        return float(np.sum(self.normalized_residuals**2))

    @property
    def reduced_chi2(self) -> float:
        """χ²/dof: near 1 when the line and the uncertainties are both right."""
        return self.chi2 / self.dof if self.dof else math.nan

    @property
    def r_squared(self) -> float:
        """1 − Σrᵢ²/Σ(yᵢ − ȳ)². It ignores the uncertainties, and cannot judge the line."""
        origin, size = frame(self.y, intercept=True)
        total = float(np.var((self.y - origin) / size))
        return 1 - float(np.mean((self.residuals / size) ** 2)) / total if total else math.nan

    @overload
    def predict(self, x: float | str | Quantity) -> Quantity: ...  # type: ignore[overload-overlap]
    @overload
    def predict(self, x: Values) -> list[Quantity]: ...
    def predict(self, x: float | Quantity | Values) -> Quantity | list[Quantity]:
        """The line's y at x, with the uncertainty of the line, and of x if that is a quantity."""
        if isinstance(x, ColumnLike):
            values = _readings(x, self._x)
            return [self.predict(value) for value in values.tolist()]
        if _are_several(x):
            return [self.predict(one) for one in x]  # type: ignore[union-attr]
        return Quantity(renamed(self._model.y_at(_one(x, self._x)), self._y.name))

    def inverse(
        self,
        readings: float | Quantity | Readings,
        *,
        u: float | str | Source | None = None,
        name: str | None = None,
    ) -> Quantity:
        """The x of an unknown, from one reading of y or the mean of p (Eurachem/CITAC, A5).

        A reading is as uncertain as the calibration's own, unless `u` says otherwise or it is a
        quantity with its own uncertainty. For an ordinary fit this gives
        u(x) = (s/|a|)·√(1/p + 1/n + (x − x̄)²/Σ(xᵢ − x̄)²), with n − 2 degrees of freedom.
        """
        if _are_several(readings):
            readings = readings if isinstance(readings, ColumnLike) else list(readings)  # type: ignore[arg-type]
            if isinstance(readings, list) and any(isinstance(one, Quantity) for one in readings):
                raise error("fit.several_quantities")
            values = _readings(readings, self._y)
            if not len(values):
                raise error("fit.no_reading")
            y = self._reading(float(np.mean(values)), len(values), u)
        else:
            y = _one(readings, self._y)
            if not Quantity(y).u:
                y = self._reading(y.value, 1, u)
            elif u is not None:
                raise error("fit.u_twice")
        x = self._x_at(y)
        low, high = float(self.x.min()), float(self.x.max())
        if self._model.through_origin:
            low, high = min(low, 0.0), max(high, 0.0)
        if not low - 1e-9 * (high - low) <= x.value <= high + 1e-9 * (high - low):
            numbers = write_number(x.value, 3), write_number(low), write_number(high)
            value, start, end = (with_unit(number, self._x.unit) for number in numbers)
            warn("fit.extrapolated", value=value, low=start, high=end)
        return Quantity(renamed(x, as_name(name) or self._x.name))

    def _x_at(self, y: Node) -> Node:
        if not self._line.slope:
            raise error("fit.flat")
        return self._model.x_at(y)

    def _reading(self, mean: float, count: int, u: float | str | Source | None) -> Node:
        """The mean of readings of the unknown, with its uncertainty."""
        y, root = self._y, math.sqrt(count)
        if u is None and not self.weighted:
            return self._scatter.input(mean, self.s / root, y.unit, y.name, "reading")
        source = y.source if u is None else as_source(u)
        if source is None:  # as uncertain as the standards on either side
            order = np.argsort(y.values)
            source = normal(float(np.interp(mean, y.values[order], y.u[order])))
        size = float(u_of(source, np.array([mean]), y.unit)[0]) / root
        if u is None:
            if not size:
                warn("fit.exact_reading")
            if source.dof < math.inf:
                return self._scatter.input(mean, size, y.unit, y.name, "reading")
        law = source.law if count == 1 else "normal"
        width, label = size * LAWS[law].divisor, source._name or Phrase("fit.source.reading")
        one = Error(new_identity(), law, width, source.dof, label)
        return Node(mean, y.unit, errors=(one,), name=y.name)

    def monte_carlo(self, n: int = 10_000, *, seed: int | None = None) -> FitSimulation:
        """Draw every point again about its value, n times, and fit each series in the same way."""
        n = as_count(n, "draws", 2, MOST_SIMULATED_POINTS // self.n)
        seed, free = checked_seed(seed), not self._model.through_origin
        slopes, intercepts = simulated_lines(self._x, self._y, self._line, free, n, seed)
        return FitSimulation(
            as_simulation(self.slope, slopes * self._model.factor, seed),
            as_simulation(self.intercept, intercepts, seed),
        )

    def _verdict(self) -> list[str]:
        z, free = self.normalized_residuals, not self._model.through_origin
        curved = are_curved(self.x, z, self._line.u_residuals, free, self.weighted)
        if self.weighted:
            return weighted_verdict(z, self.dof, curved)
        s = with_unit(write_number(self.s, 2), self._y.unit)
        verdict = text("fit.verdict.curved" if curved else "fit.verdict.unjudged")
        return [text("fit.verdict.scatter", s=s, name=self._y.name), verdict]

    def _blocks(self) -> Sequence[Block]:
        free = not self._model.through_origin
        equation = f"{self._y.name} = a × {self._x.name}" + " + b" * free
        return [
            text("fit.equation", equation=equation, n=write_count(self.n)),
            text("fit.slope", result=self.slope),
            *([text("fit.intercept", result=self.intercept)] if free else []),
            *self._verdict(),
        ]


def _are_several(given: object) -> bool:
    if isinstance(given, tuple) and [*map(type, given)] == [int, int]:
        return False  # (0,5) is one number, typed with a decimal comma
    several = isinstance(given, Iterable | ColumnLike) and not isinstance(given, str)
    return several and getattr(given, "ndim", 1) > 0


def _readings(given: object, axis: Axis) -> Floats:
    return readings_and_unit(given, str(axis.unit) or "1")[0]


def _one(given: object, axis: Axis) -> Node:
    """A value along an axis, in its unit; a plain number is taken to be in it."""
    if isinstance(given, Quantity | StandsForQuantity):
        node = as_quantity(given, "fit_line")._node
    else:
        value, unit = value_and_unit(given, "")
        node = Node(value, unit if unit.terms else axis.unit)
    if node.unit.dimension != axis.unit.dimension and not axis.unit.terms:
        raise error("fit.axis_without_unit", name=quoted(axis.name), unit=node.unit.written())
    return arithmetic.convert(node, axis.unit)


def fit_axes(x: Axis, y: Axis, intercept: bool = True) -> Fit:
    """`fit_line`, for points that are already read."""
    weighted = x.u.any() or y.u.any()
    if len(x.values) < 1 + intercept + (not weighted):
        key = "fit.too_few" if weighted else "fit.too_few_for_scatter"
        raise error(key, n=len(x.values), least=1 + intercept + (not weighted))
    if not (x.values != (x.values[0] if intercept else 0)).any():
        raise error("fit.same_x", name=quoted(x.name))
    if weighted and (exact := (x.u == 0) & (y.u == 0)).any():
        raise error("fit.exact_point", place=int(np.argmax(exact)) + 1)
    if weighted and not y.u.all() and (y.values == (y.values[0] if intercept else 0)).all():
        raise error("fit.undetermined")
    with np.errstate(all="ignore"):
        line = least_squares(x.values, y.values, x.u, y.u, intercept)
    numbers = (line.slope, line.x0, line.y0, line.u_slope, line.u_y0, line.u_residuals.sum())
    if not np.isfinite(numbers).all() or (weighted and not line.u_residuals.all()):
        raise error("fit.undetermined")
    if x.u.any() and line.u_slope * frame(x.values, intercept)[1] > _VERTICAL * (
        frame(y.values, intercept)[1] + y.u.max()
    ):
        raise error("fit.undetermined")
    return Fit(x, y, line, intercept)


def fit_line(
    x: Values,
    y: Values,
    *,
    u_x: Uncertainties = None,
    u_y: Uncertainties = None,
    intercept: bool = True,
    x_unit: str = "",
    y_unit: str = "",
    x_name: str | None = None,
    y_name: str | None = None,
) -> Fit:
    """The line y = a·x + b that minimises Σ (yᵢ − a·xᵢ − b)² / (u(yᵢ)² + a²·u(xᵢ)²).

    x and y are lists, a table's columns or lists of quantities. `u_x` and `u_y` are each a number,
    text ("2 %", "5 mV") or a source, or one of those per point; they replace the uncertainties that
    came with the values. Those of a and b follow from them, and are not scaled by χ². With none,
    they come from the scatter about the line. ``intercept=False`` fits y = a·x.

    >>> fit_line([1, 2, 3, 4], [2.1, 3.9, 6.2, 7.8], x_unit="s", y_unit="m").slope
    a = (1.940 ± 0.091) m/s
    """
    if not isinstance(intercept, bool | np.bool_):
        raise error("input.not_a_flag", what="intercept", given=quoted(intercept))
    points = read_points(x, y, (x_unit, y_unit), (x_name, y_name), (u_x, u_y))
    fit = fit_axes(*points, bool(intercept))
    if not fit.weighted and not fit.s:
        warn("fit.aligned")
    return fit
