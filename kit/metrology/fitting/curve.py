"""Any curve y = f(x) through measured points, with no need of starting values."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from types import MappingProxyType
from typing import Any

import numpy as np

from kit.metrology.fitting.axis import Axis
from kit.metrology.fitting.fitted import Fitted
from kit.metrology.fitting.least_squares import frame
from kit.metrology.fitting.nonlinear.descent import Problem
from kit.metrology.fitting.nonlinear.estimates import Estimates
from kit.metrology.fitting.nonlinear.reading import Reading, as_values, check_names, read_model
from kit.metrology.fitting.nonlinear.search import Minima, search
from kit.metrology.fitting.nonlinear.simulation import CurveSimulation, simulated_parameters
from kit.metrology.fitting.nonlinear.solution import (
    Solution,
    follows_only_noise,
    loose_parameters,
    rival_of,
    solution_at,
)
from kit.metrology.fitting.nonlinear.units import Units, complete_units, units_before_fitting
from kit.metrology.fitting.parameters import JointEstimates, Scatter
from kit.metrology.fitting.points import Uncertainties, Values, read_points
from kit.metrology.fitting.simulation import MOST_SIMULATED_POINTS, add_shared_errors, as_simulation
from kit.metrology.fitting.verdict import RARE, Residuals, serial_correlation
from kit.metrology.model.graph import Node
from kit.metrology.model.quantity import Quantity
from kit.metrology.monte_carlo import checked_seed
from kit.notation.display import Block
from kit.notation.errors import KitError, error, quoted, warn
from kit.notation.language import language, text
from kit.notation.reading import Floats, as_count
from kit.notation.units import interval_factor
from kit.notation.writing import with_unit, write_count, write_number

MOST_POINTS = 200_000
Given = Mapping[str, float | str | Quantity] | None

_WAVES = 3.1
"""Of `serial_correlation`: chance passes it less than once in a thousand."""


class CurveFit(Fitted):
    """A fitted curve. ``fit["tau"]`` is a parameter, correlated with the others."""

    __slots__ = ("_doubts", "_equation", "_estimates", "_notes", "_parameters", "_solution")
    _WORDS = "curve"

    def __init__(self, reading: Reading, units: Units, solution: Solution, minima: Minima) -> None:
        x, y, names = reading.x, reading.y, units.model.names
        gaps = (y.values - units.model.curve(x.values, solution.p)) * (solution.z != 0)
        super().__init__(x, y, len(names), gaps, solution.u_residuals)
        self._solution, self._equation = solution, reading.equation
        ensemble = JointEstimates.of(solution.root)
        self._scatter = Scatter(ensemble, self._dof_of_u, type_a=not self._has_u)
        self._estimates = Estimates(solution, units, x, y, self._scatter)
        self._parameters = {name: Quantity(node) for name, node in self._estimates.nodes.items()}
        self._notes: list[tuple[str, dict[str, str]]] = []
        if minima.start_failed:
            self._notes.append(("curve.start_failed", {}))
        if units.x_as_number:
            self._notes.append(("curve.x_as_number", {"name": x.name, "unit": str(x.unit)}))
        if (x.unit.terms or y.unit.terms) and (bare := [n for n in names if n not in units.found]):
            self._notes.append(("curve.no_unit", {"names": ", ".join(bare)}))
        self._doubts = list(self._found_doubts(minima))

    def _found_doubts(self, minima: Minima) -> Iterator[tuple[str, dict[str, str]]]:
        """What must be said even if the fit is never shown."""
        if not (self._has_u or self.s):
            yield "curve.exact", {}
            return
        if self.r_squared < 0.9 and (self._judged().in_waves or self.p_value < RARE**3):
            yield "curve.misses", {}
        if loose := loose_parameters(self._solution):
            yield "curve.loose", {"names": ", ".join(loose)}
        elif follows_only_noise(self._solution):
            yield "curve.only_noise", {}
        elif (rival := rival_of(self._solution, minima)) is not None:
            pairs = zip(self._parameters.items(), rival * self._estimates.factors, strict=True)
            values = (f"{n} = {with_unit(write_number(v, 3), q._node.unit)}" for (n, q), v in pairs)
            yield "curve.rival", {"values": language().list_separator.join(values)}

    @property
    def parameters(self) -> Mapping[str, Quantity]:
        """Each by its name, in the order of the model."""
        return MappingProxyType(self._parameters)

    def __getitem__(self, name: str) -> Quantity:
        check_names([name], tuple(self._parameters))
        return self._parameters[name]

    def __contains__(self, name: object) -> bool:
        return name in self._parameters

    def __iter__(self) -> Iterator[Quantity]:
        """As in ``A, tau = fit``."""
        return iter(self._parameters.values())

    @property
    def normalized_residuals(self) -> Floats:
        return self._solution.z.copy()

    def monte_carlo(self, n: int = 10_000, *, seed: int | None = None) -> CurveSimulation:
        """Draw every point again about its value, n times, and fit each series from this curve."""
        n, seed = as_count(n, "draws", 2, MOST_SIMULATED_POINTS // self.n), checked_seed(seed)
        with np.errstate(all="ignore"):
            drawn = simulated_parameters(self._solution, self._x, self._y, n, seed)
        samples = list(drawn * self._estimates.factors[:, None])
        add_shared_errors(samples, self._estimates.shifts, seed)
        pairs = zip(self._parameters.items(), samples, strict=True)
        return CurveSimulation({name: as_simulation(q, s, seed) for (name, q), s in pairs}, n, seed)

    def _y_at(self, x: Node) -> Node:
        return self._estimates.y_at(x)

    def _x_at(self, y: Node) -> Node:
        return self._estimates.x_at(y)

    def _outline(self, low: float, high: float) -> tuple[Floats, Floats, Floats]:
        grid = self._estimates.grid(low, high)
        heights = self._estimates.heights(grid)
        heights[~np.isfinite(heights)] = math.nan
        defined = grid[~np.isnan(heights)]
        some = np.append(defined[::12], defined[-1])
        return grid, heights, np.interp(grid, some, [q.u for q in self.predict(some)])

    def _judged(self) -> Residuals:
        """The bend is the polynomial, of low degree, that the parameters can least imitate."""
        solution, (origin, size) = self._solution, frame(self.x, intercept=True)
        powers = np.polynomial.chebyshev.chebvander((self.x - origin) / size, self._count)
        powers = np.linalg.qr(powers * (solution.sigma.min() / solution.sigma)[:, None])[0]
        lacking = powers - solution.basis.T @ (solution.basis @ powers)
        bend = np.linalg.svd(lacking, full_matrices=False)[0][:, 0]
        bend = bend * (len(np.unique(self.x)) > self._count)
        dof_of_u = self._dof_of_u if self._has_u else None
        shapes, places = np.column_stack([solution.basis.T, bend]), np.arange(1.0, self.n + 1)
        waves = serial_correlation(solution.z[np.argsort(self.x, kind="stable")]) > _WAVES
        judged = Residuals(solution.z, places, shapes, dof_of_u)
        # A pattern well inside the uncertainties, as rounding leaves, is no fault of the model.
        return replace(judged, in_waves=waves and not judged.p_value > 0.5)

    def _blocks(self) -> Sequence[Block]:
        return [
            text("curve.equation", equation=self._equation, n=write_count(self.n)),
            *map(str, self._parameters.values()),
            *self._verdict(),
            *(text(key, **values) for key, values in (*self._doubts, *self._notes)),
        ]


def _check_points(x: Axis, y: Axis, count: int) -> None:
    has_u = x.u.any() or y.u.any()
    if len(x.values) > MOST_POINTS:
        raise error("fit.too_many", most=write_count(MOST_POINTS))
    if len(x.values) < count + (not has_u):
        raise error("curve.too_few", least=count + (not has_u), n=len(x.values))
    if (different := len(np.unique(x.values))) < max(2, count):
        raise error("curve.same_x", name=x.name, least=max(2, count), n=different)
    if has_u and (exact := (x.u == 0) & (y.u == 0)).any():
        raise error("curve.exact_point", place=int(np.argmax(exact)) + 1)


def _start(given: Given, reading: Reading, units: Units) -> dict[int, float]:
    """By place, in the numbers of the model. A plain number is in the parameter's own unit."""
    names, values = units.model.names, as_values(given, "start")
    check_names(values, names)
    start = {names.index(name): float(value) for name, value in reading.defaults.items()}
    for name, node in values.items():
        unit, factor = units.of(name)
        try:
            if node.unit.terms and name in units.found:
                factor /= interval_factor(node.unit, unit)
        except KitError:
            raise error("curve.start_unit", name=quoted(name), unit=unit.described()) from None
        start[names.index(name)] = node.value / factor
    return start


def fit_curve(
    model: str | Callable[..., Any],
    x: Values,
    y: Values,
    *,
    u_x: Uncertainties = None,
    u_y: Uncertainties = None,
    start: Given = None,
    known: Given = None,
    x_unit: str = "",
    y_unit: str = "",
    x_name: str | None = None,
    y_name: str | None = None,
) -> CurveFit:
    """The curve of least χ², for a formula in x (or x's name) or a function f(x, a, b, …).

    The points and their uncertainties are given as to `fit_line`. Every other name of the model is
    a parameter, unless `known` gives its value. `start` may suggest values, and is seldom needed.

    >>> y = [10.1, 6.0, 3.7, 2.2, 1.4, 0.8]
    >>> fit_curve("A*exp(-x/tau)", range(6), y, u_y=0.1, x_unit="s", y_unit="V")["tau"]
    tau = (1.980 ± 0.034) s
    """
    if not (isinstance(model, str) or callable(model)):
        raise error("curve.not_a_model", given=quoted(model))
    points = read_points(x, y, (x_unit, y_unit), (x_name, y_name), (u_x, u_y))
    if not len(points[0].values):
        raise error("curve.too_few", least=2, n=0)
    reading = read_model(model, *points, as_values(known, "known"))
    xs, ys = reading.x, reading.y
    _check_points(xs, ys, len(reading.model.names))
    has_u = bool(xs.u.any() or ys.u.any())
    with np.errstate(all="ignore"):
        units = units_before_fitting(reading.model, xs, ys, reading.known)
        alike = np.full(len(ys.u), frame(ys.values, intercept=True)[1])
        problem = Problem(units.model, xs.values, ys.values, xs.u, ys.u if has_u else alike)
        minima = search(problem, _start(start, reading, units), has_u)
        solution = solution_at(problem, minima.best, has_u)
        complete_units(units, xs, ys, solution.p)
        fit = CurveFit(reading, units, solution, minima)
    for key, values in fit._doubts:
        warn(key, **values)
    return fit
