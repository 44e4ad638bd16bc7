"""χ² of a curve, and the way down to its nearest minimum."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kit.metrology.fitting.nonlinear.model import Model
from kit.notation.reading import Floats

_FOOT_STEPS = 40
_RIDGE = 1e-14
_FAR = 1e100


@dataclass(frozen=True, eq=False)
class Problem:
    """A model and its points. x and y may have a row for each simulated series."""

    model: Model
    x: Floats
    y: Floats
    u_x: Floats
    u_y: Floats

    def series(self, rows: NDArray[np.intp]) -> "Problem":
        return replace(self, x=self.x[rows], y=self.y[rows]) if self.y.ndim > 1 else self

    def points(self, kept: NDArray[np.intp]) -> "Problem":
        return Problem(self.model, self.x[kept], self.y[kept], self.u_x[kept], self.u_y[kept])

    def feet(self, p: Floats) -> tuple[Floats, Floats, Floats]:
        """Where the curve is nearest each point, counting in u(x) and u(y); its slope there; and
        √(u(y)² + slope²·u(x)²). Each step goes to the nearest point of the tangent.
        """
        shift = last = np.zeros((len(p), len(self.u_y)))
        pace, y, slope = np.ones(shift.shape), shift, shift
        reached = shift
        for _ in range(_FOOT_STEPS):
            height, slopes = self.model.at(self.x + shift, p, (self.model.x,))
            inside = np.isfinite(height)
            reached, y = np.where(inside, shift, reached), np.where(inside, height, y)
            slope = np.where(inside, slopes[:, 0], slope)
            u = np.hypot(self.u_y, slope * self.u_x)
            step = (self.y - y + slope * reached) / u * (slope * self.u_x / u) * self.u_x - reached
            if not (np.abs(step) > 1e-9 * self.u_x).any():
                break
            swings = (step * last < 0) & (np.abs(step) > np.abs(last) / 2)
            pace = np.where(swings | ~inside, pace / 2, pace)
            shift, last = reached + pace * np.nan_to_num(step), step
        return self.x + reached, slope, u

    def residuals(self, p: Floats, slopes: bool = False) -> tuple[Floats, Floats]:
        """z[set, point], whose squares add up to χ²; and −∂z/∂p[set, parameter, point]."""
        by = self.model.names if slopes else ()
        if not self.u_x.any():
            y, jacobian = self.model.at(self.x, p, by)
            return (self.y - y) / self.u_y, jacobian / self.u_y
        foot, slope, u = self.feet(p)
        y, jacobian = self.model.at(foot, p, by)
        return (self.y - y + slope * (foot - self.x)) / u, jacobian / u[:, None]

    def chi2(self, p: Floats) -> Floats:
        """Infinite where the model has no value."""
        return _squares(self.residuals(p)[0])

    def with_linear_solved(self, p: Floats) -> tuple[Floats, Floats]:
        """Each set with the best values of its linear parameters, for an exact x; and its χ²."""
        if not (places := self.model.linear):
            return p, self.chi2(p)
        p = p.copy()
        p[:, places] = 0.0
        y, columns = self.model.at(self.x, p, [self.model.names[place] for place in places])
        z, columns = (self.y - y) / self.u_y, columns / self.u_y
        p[:, places] = _step(columns, z, np.zeros((len(p), len(places))))[0]
        return p, _squares(z - (p[:, None, places] @ columns)[:, 0])


def _squares(z: Floats) -> Floats:
    total: Floats = np.einsum("ij,ij->i", z, z)
    total[~np.isfinite(total)] = math.inf
    return total


def _step(jacobian: Floats, z: Floats, damping: Floats) -> tuple[Floats, Floats]:
    """Marquardt's step for each set, and about what it should take off χ²."""
    normal = jacobian @ jacobian.transpose(0, 2, 1)
    diagonal = np.arange(normal.shape[1])
    lengths = np.sqrt(normal[:, diagonal, diagonal])
    lengths[~(lengths > 1e-150)] = math.inf
    normal /= lengths[:, :, None] * lengths[:, None, :]
    gradient = (jacobian @ z[:, :, None])[:, :, 0] / lengths
    normal[~np.isfinite(normal)] = gradient[~np.isfinite(gradient)] = 0.0
    normal[:, diagonal, diagonal] = 1 + _RIDGE + damping
    step = np.linalg.solve(normal, gradient[:, :, None])[:, :, 0]
    return step / lengths, (step * gradient).sum(1)


def descend(
    problem: Problem,
    p: Floats,
    steps: int,
    tolerance: float,
    held: NDArray[np.bool_] | None = None,
) -> tuple[Floats, Floats, NDArray[np.bool_]]:
    """Levenberg and Marquardt's method on many sets at once, which SciPy's takes one by one.

    Gives the sets, their χ², and whether each has arrived. `held` marks values that must not move.
    The linear parameters are solved anew at each step, which straightens the valleys of χ².
    """
    solving = not (problem.u_x.any() or (held is not None and held[:, problem.model.linear].any()))
    p, chi2 = problem.with_linear_solved(p.copy()) if solving else (p.copy(), problem.chi2(p))
    damped = np.ones(p.shape[1])
    damped[problem.model.linear if solving else []] = 0.0
    damping, arrived = np.full(len(p), 1e-3), np.zeros(len(p), dtype=bool)
    rows = np.flatnonzero(np.isfinite(chi2))
    for _ in range(steps):
        if not len(rows):
            break
        part = problem.series(rows)
        z, jacobian = part.residuals(p[rows], slopes=True)
        if held is not None:
            jacobian[held[rows]] = 0.0
        step, promised = _step(jacobian, z, damping[rows, None] * damped)
        trial = p[rows] + step
        trial, reached = part.with_linear_solved(trial) if solving else (trial, part.chi2(trial))
        better = reached < chi2[rows]
        stalled = (promised <= tolerance * chi2[rows]) & (~better | (damping[rows] < 1e-5))
        p[rows[better]], chi2[rows[better]] = trial[better], reached[better]
        damping[rows] = np.where(better, damping[rows] / 10, np.maximum(damping[rows] * 20, 1e-9))
        arrived[rows] = stalled | (damping[rows] > 1e8)
        rows = rows[~arrived[rows]]
    return p, chi2, arrived


def polished(problem: Problem, p: Floats, steps: int = 200) -> tuple[Floats, float]:
    """The nearest minimum to full precision, by MINPACK, and its χ²."""
    from scipy.optimize import leastsq

    def residuals(values: Floats) -> Floats:
        z = problem.residuals(values[None])[0][0]
        return np.where(np.abs(z) < _FAR, z, _FAR)

    def slopes(values: Floats) -> Any:
        jacobian = problem.residuals(values[None], slopes=True)[1][0]
        return np.where(np.abs(jacobian) < 1e300, -jacobian, 0.0)

    if np.isfinite(problem.chi2(p[None])[0]):
        limits = {"ftol": 1e-14, "xtol": 1e-14, "maxfev": steps}
        p = leastsq(residuals, p, Dfun=slopes, col_deriv=True, full_output=True, **limits)[0]
    return p, float(problem.chi2(p[None])[0]) if np.isfinite(p).all() else math.inf
