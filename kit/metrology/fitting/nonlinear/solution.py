"""What a minimum says of the parameters: their covariance, and whether it can be believed."""

import math
from dataclasses import dataclass

import numpy as np

from kit.metrology.fitting.nonlinear.descent import Problem, descend
from kit.metrology.fitting.nonlinear.search import Minima
from kit.metrology.fitting.nonlinear.symmetry import negatives, phases_of, plainest
from kit.metrology.formula.parser import python_number
from kit.notation.errors import error
from kit.notation.reading import Floats

_SINGULAR = 1e-7
"""Below this ratio of singular values, rounding would show in u of a sum of the parameters."""
_REACH = 3


@dataclass(frozen=True, eq=False)
class Solution:
    """The parameters, in the numbers of the model, and the curve to first order about them."""

    problem: Problem
    p: Floats
    z: Floats
    """The normalised residuals."""
    u_residuals: Floats
    feet: Floats
    """Where the curve is nearest each point, along x."""
    slopes: Floats
    """Of the curve, at those places."""
    basis: Floats
    """[direction, point]: orthonormal changes of z that the parameters can make."""
    root: Floats
    """[parameter, direction]: R·Rᵀ is the covariance of the parameters, over `scatter`²."""
    scatter: float
    """s, for points with no uncertainty, over the `u_y` that stood in for it; else 1."""

    @property
    def u(self) -> Floats:
        u: Floats = self.scatter * np.hypot.reduce(self.root, axis=1, initial=0.0)
        return u

    def moved_by(self, rises: Floats) -> Floats:
        """How far the parameters move when the points rise by these amounts."""
        return self.root @ (self.basis @ (rises / self.sigma))

    @property
    def sigma(self) -> Floats:
        """What each point was weighted by."""
        return np.hypot(self.problem.u_y, self.slopes * self.problem.u_x)


def solution_at(problem: Problem, p: Floats, known_u: bool) -> Solution:
    """The covariance (JᵀJ)⁻¹, as in ODRPACK; an error names parameters that have none."""
    names = np.array(problem.model.names)
    (z,), (jacobian,) = problem.residuals(p[None], slopes=True)
    feet, slopes, u = problem.x, np.zeros(len(z)), problem.u_y
    if problem.u_x.any():
        (feet,), (slopes,), (u,) = problem.feet(p[None])
    tops = np.abs(jacobian).max(1)
    if (idle := ~((tops > 1e-290) & np.isfinite(tops))).any():
        raise error("curve.idle", names=", ".join(names[idle]))
    lengths = tops * np.linalg.norm(jacobian / tops[:, None], axis=1)
    basis, singular, directions = np.linalg.svd(jacobian.T / lengths, full_matrices=False)
    if (flat := singular < _SINGULAR * singular[0]).any():
        tied = np.linalg.norm(directions[flat], axis=0) > 1e-3
        far = np.ptp(problem.x) < 0.02 * problem.x.min()
        raise error(
            "curve.far_from_zero" if far else "curve.tied",
            names=", ".join(names[tied]),
            last=names[tied][-1],
            x=problem.model.x,
            first=python_number(problem.x.min()),
        )
    if np.abs(z * u).max() < 1e-14 * np.abs(problem.y).max():
        z = np.zeros(len(z))  # only the rounding of the numbers given
    scatter = 1.0 if known_u else math.sqrt(z @ z / (len(z) - len(p)))
    root = directions.T / singular / lengths[:, None]
    return Solution(
        problem, p, z / (scatter or 1), u * scatter, feet, slopes, basis.T, root, scatter
    )


def _is_exact(solution: Solution) -> bool:
    """Whether rounding would hide a rise of χ²."""
    return bool(solution.u_residuals.max() <= 1e-9 * np.abs(solution.problem.y).max())


def follows_only_noise(solution: Solution) -> bool:
    """Whether a wave or a peak, free to go anywhere, gains no more on a constant than by chance."""
    model, y, u = solution.problem.model, solution.problem.y, solution.u_residuals
    level = (y - np.average(y, weights=(u.min() / u) ** 2)) / u
    gain = float(level @ level - solution.z @ solution.z)
    return len(model.names) - len(model.linear) > 1 and abs(gain) < 9 + 2 * math.log(len(y))


def _is_smooth(solution: Solution, place: int) -> bool:
    """Whether a small change of a parameter does what its derivative says.

    It does not for one that has run off to 10¹⁵, where the curve is made of rounding errors.
    """
    problem, p = solution.problem, solution.p
    (z,), (jacobian,) = problem.residuals(p[None], slopes=True)
    length = np.hypot.reduce(jacobian[place])
    size = max(1e-3 * solution.scatter / length, 16 * np.spacing(abs(p[place])))
    step = size * (np.arange(len(p)) == place)
    changes = (z - problem.residuals(np.array([p + step, p - step]))[0]) * [[1], [-1]]
    gaps = np.linalg.norm(changes - size * jacobian[place], axis=1)
    return bool((gaps < size * length / 2).any())


def _rise(solution: Solution, place: int) -> float:
    """The lesser rise of χ² with a parameter held 3u from its value, while the others adjust."""
    problem, p, row = solution.problem, solution.p, solution.root[place]
    step = _REACH * solution.scatter * solution.root @ (row / np.hypot.reduce(row, initial=0.0))
    sets, held = np.array([p + step, p - step]), np.tile(np.arange(len(p)) == place, (2, 1))
    lowest, chi2 = problem.chi2(p[None])[0], problem.chi2(sets)
    if (np.abs((chi2 - lowest) / (_REACH * solution.scatter) ** 2 - 1) > 0.5).any():
        alone = np.where(held, sets, p)
        sets = np.where((problem.chi2(alone) < chi2)[:, None], alone, sets)
        chi2 = descend(problem, sets, 100, 1e-2 / len(problem.x), held)[1]
    return float(chi2.min() - lowest) / solution.scatter**2


def loose_parameters(solution: Solution) -> list[str]:
    """Those whose u is wrong by a factor of two, going by the rise of χ², which should be 9."""
    problem, names = solution.problem, solution.problem.model.names
    if (len(problem.model.linear) == len(names) and not problem.u_x.any()) or _is_exact(solution):
        return []
    loose = [
        not (1 / 4 <= _rise(solution, place) / _REACH**2 <= 4 and _is_smooth(solution, place))
        for place in range(len(names))
    ]
    rows = solution.root / np.hypot.reduce(solution.root, axis=1, initial=0.0)[:, None]
    dragged = (np.abs(rows @ rows[loose].T) > 0.99) & (3 * solution.u > np.abs(solution.p))[:, None]
    return [name for name, *why in zip(names, loose, dragged.any(1), strict=True) if any(why)]


def rival_of(solution: Solution, minima: Minima) -> Floats | None:
    """Another minimum that fits as well, beyond 3u.

    The same curve is no rival if it only has its terms exchanged, more negative parameters, or
    another phase, as −cos² has for sin².
    """
    problem, p = solution.problem, solution.p
    reach = 3 * solution.u + 1e-5 * np.abs(p)
    for rival in minima.rivals:
        if (np.abs(rival - p) <= reach).all():
            continue
        between = problem.x[:-1] + 0.37 * np.diff(problem.x)
        gaps = problem.model.curve(between, rival) - problem.model.curve(between, p)
        if (np.abs(gaps) > 1e-2 * solution.u_residuals.max()).any():
            return rival
        own, other = plainest(problem, p), plainest(problem, rival)
        order = np.argsort(np.abs(own))
        exchanged = (np.abs(np.abs(own[order]) - np.sort(np.abs(other))) <= reach[order]).all()
        unlike = np.abs(own - other) > reach
        unlike[[*problem.model.linear, *phases_of(problem, own)]] = False
        if unlike.any() and not exchanged and negatives(problem, other) == negatives(problem, own):
            return other
    return None
