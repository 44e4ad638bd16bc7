"""A straight line y = a·x + b through measured points (GUM H.3)."""

from collections.abc import Sequence

import numpy as np

from kit.metrology.fitting.axis import Axis
from kit.metrology.fitting.fitted import Fitted
from kit.metrology.fitting.least_squares import Line, frame, least_squares
from kit.metrology.fitting.parameters import Parameters, Scatter
from kit.metrology.fitting.points import ROUNDING, Uncertainties, Values, read_points
from kit.metrology.fitting.simulation import (
    MOST_SIMULATED_POINTS,
    FitSimulation,
    as_simulation,
    simulated_lines,
)
from kit.metrology.fitting.verdict import Residuals
from kit.metrology.model.graph import Node, renamed
from kit.metrology.model.quantity import Quantity
from kit.metrology.monte_carlo import checked_seed
from kit.notation.display import Block
from kit.notation.errors import error, quoted, warn
from kit.notation.language import text
from kit.notation.reading import Floats, as_count
from kit.notation.writing import write_count

_VERTICAL = 1e6
"""A slope this uncertain, on a graph that the points fill, is vertical or means nothing."""


class Fit(Fitted):
    """A fitted line. Its slope and intercept are correlated: compute with these very objects."""

    __slots__ = ("_intercept", "_line", "_model", "_slope", "_weighing")
    _WORDS = "fit"

    def __init__(self, x: Axis, y: Axis, line: Line, intercept: bool, weighing: bool) -> None:
        super().__init__(x, y, 1 + intercept, line.residuals, line.u_residuals)
        self._line, self._weighing = line, weighing
        self._scatter = Scatter.of(self._dof_of_u, type_a=not self._has_u)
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
    def weighted(self) -> bool:
        return self._has_u and self._weighing

    @property
    def _range(self) -> tuple[float, float]:
        low, high = super()._range
        return (min(low, 0.0), max(high, 0.0)) if self._model.through_origin else (low, high)

    def _y_at(self, x: Node) -> Node:
        return self._model.y_at(x)

    def _x_at(self, y: Node) -> Node:
        low, high = self._range
        if abs(self._line.slope) * (high - low) <= ROUNDING * np.ptp(self.y):
            raise error("fit.flat")
        return self._model.x_at(y)

    def monte_carlo(self, n: int = 10_000, *, seed: int | None = None) -> FitSimulation:
        """Draw every point again about its value, n times, and fit each series in the same way."""
        n = as_count(n, "draws", 2, MOST_SIMULATED_POINTS // self.n)
        seed, free = checked_seed(seed), not self._model.through_origin
        slopes, intercepts = simulated_lines(
            self._x, self._y, self._line, free, self._weighing, n, seed
        )
        return FitSimulation(
            as_simulation(self.slope, slopes * self._model.factor, seed),
            as_simulation(self.intercept, intercepts, seed),
        )

    def _outline(self, low: float, high: float) -> tuple[Floats, Floats, Floats]:
        margin = 0.03 * (high - low)
        grid = np.linspace(low - margin, high + margin, 41)
        heights, u = np.array([(q.value, q.u) for q in self.predict(grid)]).T
        return grid, heights, u

    def _judged(self) -> Residuals:
        free, z, u = not self._model.through_origin, self.normalized_residuals, self._u_residuals
        origin, size = frame(self.x, free)
        powers = ((self.x - origin) / size)[:, None] ** np.arange(not free, 3)
        judged = Residuals.of(z, u, powers, self._dof_of_u if self._has_u else None)
        # An unweighted line is further from the surest points than χ²'s law allows for.
        return judged if self._weighing else judged.about_the_best_fit()

    def _blocks(self) -> Sequence[Block]:
        free = not self._model.through_origin
        equation = f"{self._y.name} = a × {self._x.name}" + " + b" * free
        return [
            text("fit.equation", equation=equation, n=write_count(self.n)),
            text("fit.slope", result=self.slope),
            *([text("fit.intercept", result=self.intercept)] if free else []),
            *self._verdict(),
        ]


def fit_axes(x: Axis, y: Axis, intercept: bool = True, weighing: bool = True) -> Fit:
    """`fit_line`, for points that are already read."""
    weighted = bool(x.u.any() or y.u.any())
    if len(x.values) < 1 + intercept + (not weighted):
        key = "fit.too_few" if weighted else "fit.too_few_for_scatter"
        raise error(key, n=len(x.values), least=1 + intercept + (not weighted))
    if not (x.values != (x.values[0] if intercept else 0)).any():
        raise error("fit.same_x", name=quoted(x.name))
    weighted = weighted and weighing
    if weighted and (exact := (x.u == 0) & (y.u == 0)).any():
        raise error("fit.exact_point", place=int(np.argmax(exact)) + 1)
    if weighted and not y.u.all() and (y.values == (y.values[0] if intercept else 0)).all():
        raise error("fit.undetermined")
    with np.errstate(all="ignore"):
        line = least_squares(x.values, y.values, x.u, y.u, intercept, weighing)
    numbers = (line.slope, line.x0, line.y0, line.u_slope, line.u_y0, line.u_residuals.sum())
    if not np.isfinite(numbers).all() or (weighted and not line.u_residuals.all()):
        raise error("fit.undetermined")
    if x.u.any() and line.u_slope * frame(x.values, intercept)[1] > _VERTICAL * (
        frame(y.values, intercept)[1] + y.u.max()
    ):
        raise error("fit.undetermined")
    return Fit(x, y, line, intercept, weighing)


def fit_line(
    x: Values,
    y: Values,
    *,
    u_x: Uncertainties = None,
    u_y: Uncertainties = None,
    intercept: bool = True,
    weighted: bool = True,
    x_unit: str = "",
    y_unit: str = "",
    x_name: str | None = None,
    y_name: str | None = None,
) -> Fit:
    """The line y = a·x + b that minimises Σ (yᵢ − a·xᵢ − b)² / (u(yᵢ)² + a²·u(xᵢ)²).

    x and y are lists, a table's columns or lists of quantities. `u_x` and `u_y` are each a number,
    text ("2 %", "5 mV") or a source, or one of those per point; they replace the uncertainties that
    came with the values. Those of a and b follow from them, and are not scaled by χ². With none,
    they come from the scatter about the line. ``intercept=False`` fits y = a·x. With
    ``weighted=False`` the line is that of `np.polyfit`, and the uncertainties still give its own.

    >>> fit_line([1, 2, 3, 4], [2.1, 3.9, 6.2, 7.8], x_unit="s", y_unit="m").slope
    a = (1.940 ± 0.091) m/s
    """
    for what, flag in (("intercept", intercept), ("weighted", weighted)):
        if not isinstance(flag, bool | np.bool_):
            raise error("input.not_a_flag", what=what, given=quoted(flag))
    points = read_points(x, y, (x_unit, y_unit), (x_name, y_name), (u_x, u_y))
    fit = fit_axes(*points, bool(intercept), bool(weighted))
    if not fit._has_u and not fit.s:
        warn("fit.aligned")
    return fit
