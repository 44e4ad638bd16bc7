"""The straight line that minimises χ² = Σ (yᵢ − b − a·xᵢ)² / (u(yᵢ)² + a²·u(xᵢ)²), in numbers.

Arrays hold the points along their last axis, so that many simulated series are fitted at once.
"""

import math
from dataclasses import dataclass

import numpy as np

from kit.notation.reading import Floats

_DIRECTIONS = 32
_HALVINGS = 56
_STEEPEST = 1e8


@dataclass(frozen=True, eq=False)
class Line:
    """y = y0 + slope·(x − x0), about the one point where y0 and the slope are uncorrelated.

    Far from x = 0 the correlation of slope and intercept rounds to −1, and the uncertainty of
    the line is lost in their cancellation. Written about x0, it is not.
    """

    slope: float
    x0: float
    y0: float
    u_slope: float
    u_y0: float
    residuals: Floats
    u_residuals: Floats
    """√(u(y)² + slope²·u(x)²) for each point."""
    by_x: Floats
    """∂slope/∂xᵢ and ∂y0/∂xᵢ, in two rows."""
    by_y: Floats


def _centred(values: Floats, weights: Floats, intercept: bool) -> tuple[Floats, Floats]:
    """Deviations from the weighted mean, or from zero for a line through the origin; that mean."""
    mean = (weights * values).sum(-1, keepdims=True) / weights.sum(-1, keepdims=True) * intercept
    return values - mean, mean


def _chi2(
    angle: Floats, x: Floats, y: Floats, vx: Floats, vy: Floats, intercept: bool
) -> tuple[Floats, Floats]:
    """χ² of the best line in a direction, and half its derivative with respect to the angle."""
    sin, cos = np.sin(angle)[..., None], np.cos(angle)[..., None]
    weights = 1 / (vy * cos**2 + vx * sin**2)
    gaps, _ = _centred(y * cos - x * sin, weights, intercept)
    pull = weights * gaps
    turning = -(y * sin + x * cos) - pull * (sin * cos) * (vx - vy)
    return (pull * gaps).sum(-1), (pull * turning).sum(-1)


def _directions(vx: Floats, vy: Floats) -> Floats:
    """Angles round half a turn, closer where a weight changes: near the slopes ±u(y)/u(x)."""
    even = (np.arange(_DIRECTIONS) + 0.5) * math.pi / _DIRECTIONS - math.pi / 2
    ratios = np.sqrt(np.nan_to_num(vy / np.maximum(vx, 1e-200)).clip(_STEEPEST**-2, _STEEPEST**2))
    low, high = math.log2(ratios.min() / 8), math.log2(ratios.max() * 8)
    near = np.arctan(np.exp2(np.arange(low, high, 2 / 3)))
    angles = np.unique(np.concatenate([even, near, -near]))
    return np.append(angles, angles[0] + math.pi)


def _slopes_on_both_axes(x: Floats, y: Floats, vx: Floats, vy: Floats, intercept: bool) -> Floats:
    """χ² can have several minima: bracket each one, narrow it by halves, and keep the lowest."""
    angles = _directions(vx, vy)
    falling = np.array([_chi2(angle, x, y, vx, vy, intercept)[1] < 0 for angle in angles])
    place, row = np.nonzero(falling[:-1] & ~falling[1:])
    low, high = angles[place], angles[place + 1]
    series = (x[row], y[row], vx, vy, intercept)
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        still = _chi2(middle, *series)[1] < 0
        low, high = np.where(still, middle, low), np.where(still, high, middle)
    order = np.lexsort((_chi2(low, *series)[0], row))
    rows, lowest = np.unique(row[order], return_index=True)
    slopes = np.full(len(x), math.nan)
    slopes[rows] = np.tan(low[order][lowest])
    return slopes


def best_lines(
    x: Floats, y: Floats, u_x: Floats, u_y: Floats, intercept: bool
) -> tuple[Floats, Floats, Floats]:
    """For each row of x and y, the slope and the weighted centroid that the line goes through."""
    vx, vy = u_x**2, u_y**2
    if u_x.any():
        slopes = _slopes_on_both_axes(x, y, vx, vy, intercept)
    else:
        (dx, _), (dy, _) = _centred(x, 1 / vy, intercept), _centred(y, 1 / vy, intercept)
        slopes = (dx * dy / vy).sum(-1) / (dx**2 / vy).sum(-1)
    weights = 1 / (vy + slopes[:, None] ** 2 * vx)
    x0, y0 = (_centred(values, weights, intercept)[1][:, 0] for values in (x, y))
    return slopes, x0, y0


def _sensitivities(
    x: Floats, r: Floats, slope: float, vx: Floats, w: Floats, intercept: bool
) -> tuple[Floats, Floats]:
    """How the slope and the height at x = 0 move with each xᵢ and each yᵢ.

    The gradient of χ² is zero at the minimum, and stays so when a point moves: the parameters
    move by −H⁻¹·∂(gradient)/∂(point), where H is the whole Hessian, residuals included.
    """
    w1 = -2 * slope * vx * w**2
    w2 = -2 * vx * w**2 + 8 * (slope * vx * w) ** 2 * w
    lever = w * x - w1 * r
    along = np.sum(w * x**2 - 2 * w1 * r * x + w2 * r**2 / 2)
    if intercept:
        inverse = np.array([[w.sum(), -lever.sum()], [-lever.sum(), along]])
        inverse /= w.sum() * along - lever.sum() ** 2
    else:
        inverse = np.diag([1 / along, 0.0])
    return inverse @ np.array([w * r - slope * lever, -slope * w]), inverse @ np.array([lever, w])


def frame(values: Floats, intercept: bool) -> tuple[float, float]:
    """An origin and a size that bring values to about ±1. The size, a power of 2, is exact."""
    origin = float(values.min() / 2 + values.max() / 2) if intercept else 0.0
    size = float(np.abs(values - origin).max()) or abs(origin)
    return origin, math.ldexp(0.5, math.frexp(size)[1])


def least_squares(
    x: Floats, y: Floats, u_x: Floats, u_y: Floats, intercept: bool = True, weighted: bool = True
) -> Line:
    """The line of least χ², with uncertainties propagated to first order (GUM 5.1.2).

    Where no point has any uncertainty, the fit is the ordinary one: all get the same, s, which is
    estimated from the residuals (GUM H.3.2). Unless `weighted`, the line is the ordinary one
    whatever the uncertainties, which are only propagated.
    """
    (x_origin, x_size), (y_origin, y_size) = frame(x, intercept), frame(y, intercept)
    x, y = (x - x_origin) / x_size, (y - y_origin) / y_size
    ordinary = not (u_x.any() or u_y.any())
    u_x, u_y = u_x / x_size, np.ones(len(y)) if ordinary else u_y / y_size
    w_x, w_y = (u_x, u_y) if weighted else (np.zeros(len(x)), np.ones(len(y)))
    found = best_lines(x[None], y[None], w_x, w_y, intercept)
    slope, x0, y0 = (float(numbers[0]) for numbers in found)
    r = (y - y0) - slope * (x - x0)
    if np.abs(r).max() < 4e-16 * (2 + abs(y_origin / y_size) + abs(slope * x_origin / x_size)):
        r = np.zeros(len(r))  # only the rounding of the numbers given
    by_x, by_y = _sensitivities(
        x - x0, r, slope, w_x**2, 1 / (w_y**2 + (slope * w_x) ** 2), intercept
    )
    parts = np.hstack([by_x * u_x, by_y * u_y])
    shift = -float(parts[0] @ parts[1] / (parts[0] @ parts[0])) if parts[0].any() else 0.0
    for table in (by_x, by_y, parts):
        table[1] += shift * table[0]
    s = math.sqrt(r @ r / (len(r) - 1 - intercept)) if ordinary else 1.0
    sizes = np.array([[y_size / x_size], [y_size]])
    u_slope, u_y0 = s * np.linalg.norm(parts, axis=1) * sizes[:, 0]
    return Line(
        slope * (y_size / x_size),
        x_origin + (x0 + shift) * x_size,
        y_origin + (y0 + shift * slope) * y_size,
        float(u_slope),
        float(u_y0),
        r * y_size,
        s * np.hypot(u_y, slope * u_x) * y_size,
        by_x * sizes / x_size,
        by_y * sizes / y_size,
    )
