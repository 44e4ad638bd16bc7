"""The equivalence at the crossing of two straight lines."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from kit.lab.titration.curve import (
    Construction,
    Curve,
    Equivalence,
    averaged,
    equivalence,
    method_error,
    noise_of,
    read_curve,
)
from kit.metrology.fitting.least_squares import Line, least_squares
from kit.metrology.fitting.points import Values
from kit.metrology.model.quantity import Quantity
from kit.metrology.type_b import Source
from kit.notation.errors import error, quoted, warn
from kit.notation.language import text
from kit.notation.reading import Floats, as_positive

Volume = float | str | Quantity
Mask = NDArray[np.bool_]

FEWEST_ON_A_LINE = 3
_WINDOWS = np.array(
    [
        (near, far)
        for far in (1.0, 0.85, 0.7, 0.55, 0.4)
        for near in (0.1, 0.15, 0.2, 0.3, 0.4, 0.5)
        if far - near > 0.29
    ]
)
"""The stretches of a branch that may get the line, as fractions of its length from the elbow."""
_DISTINCT = 5
"""Two slopes make an elbow if they differ by this many standard uncertainties."""
_CROOKED = 0.02
"""Residuals beyond the noise and beyond this fraction of the signal's range get a warning."""


@dataclass(frozen=True, eq=False)
class Branch:
    """The points on one side of the elbow, and their line."""

    used: Mask
    x: Floats
    line: Line

    @staticmethod
    def of(x: Floats, y: Floats, used: Mask) -> "Branch":
        none = np.zeros(used.sum())
        return Branch(used, x[used], least_squares(x[used], y[used], none, none))

    @property
    def s(self) -> float:
        return float(self.line.u_residuals[0])

    def at(self, volume: float) -> float:
        return self.line.y0 + self.line.slope * (volume - self.line.x0)

    def u_at(self, volume: float) -> float:
        return math.hypot(self.line.u_y0, self.line.u_slope * (volume - self.line.x0))

    def bend_at(self, volume: float) -> float:
        """How much higher a parabola through the same points passes."""
        size = float(np.ptp(self.x))
        powers = ((self.x[:, None] - volume) / size) ** np.arange(3)
        return float(np.linalg.lstsq(powers, self.line.residuals, rcond=None)[0][0])


@dataclass(frozen=True, eq=False)
class Crossing(Construction):
    """Two branches of a curve, which has been corrected for dilution if `corrected`."""

    method = "conductimetric"
    branches: tuple[Branch, Branch]
    corrected: bool

    def note(self) -> str:
        first, second = (len(branch.x) for branch in self.branches)
        left_out = len(self.curve.volume.values) - first - second
        return text("titration.note.conductimetric", first=first, second=second, left_out=left_out)


def _misfits(x: Floats, y: Floats) -> Floats:
    """The sum of squared residuals of a line through the first 1, 2, 3, … points."""
    x, y, n = x - x[0], y - y[0], np.arange(1, len(x) + 1)
    sx, sy = np.cumsum(x), np.cumsum(y)
    xx, xy, yy = (np.cumsum(a * b) - sa * sb / n for a, b, sa, sb in (
        (x, x, sx, sx), (x, y, sx, sy), (y, y, sy, sy),
    ))  # fmt: skip
    misfits: Floats = yy - xy**2 / np.where(xx > 0, xx, 1.0)
    return misfits


def _split(x: Floats, y: Floats) -> float:
    """The volume that best parts the points into two lines."""
    x, y = averaged(x, y)
    if len(x) < 2 * FEWEST_ON_A_LINE:
        raise error("titration.short_branch", least=FEWEST_ON_A_LINE)
    total = _misfits(x, y)[:-1] + _misfits(x[::-1], y[::-1])[-2::-1]
    spare = FEWEST_ON_A_LINE - 1
    last = spare + int(np.argmin(total[spare:-spare]))
    return float(x[last] + x[last + 1]) / 2


def _is_enough(x: Floats) -> bool:
    return len(np.unique(x)) >= FEWEST_ON_A_LINE


def _within(x: Floats, low: float, high: float) -> Mask:
    slack = 1e-9 * float(x[-1] - x[0])
    return (low - slack <= x) & (x <= high + slack)


def _straight_part(x: Floats, y: Floats, side: Mask, elbow: float, noise: float) -> Mask:
    """The stretch of a branch whose line should err least at the elbow.

    A long stretch averages the noise; a short one avoids the rounded elbow, the dip with which a
    weak acid starts, or the bend of dilution. A bend counts where noise cannot explain it.
    """
    volumes, means = averaged(x[side], y[side])
    distance = np.abs(volumes - elbow) / np.abs(volumes - elbow).max()
    best, least = volumes, math.inf
    for near, far in _WINDOWS:
        window = (near <= distance) & (distance <= far)
        if window.sum() < FEWEST_ON_A_LINE + 2:
            continue
        basis, r = np.linalg.qr(distance[window, None] ** np.arange(3))
        level, tilt, bend = np.linalg.solve(r.T, [1.0, 0.0, 0.0]) ** 2
        excess = max(0.0, float(basis[:, 2] @ means[window]) ** 2 - (3 * noise) ** 2)
        if (squared_error := noise**2 * (level + tilt) + excess * bend) < least:
            best, least = volumes[window], squared_error
    return side & _within(x, best[0], best[-1])


def _range(curve: Curve, given: object, what: str) -> Mask | None:
    if given is None:
        return None
    if not isinstance(given, tuple | list) or len(given) != 2:
        raise error("titration.range", what=what, given=quoted(given))
    x = curve.volume.values
    low, high = sorted(curve.volume_of(end) for end in given)
    inside = _within(x, low, high)
    if not _is_enough(x[inside]):
        raise error("titration.short_range", what=what, least=FEWEST_ON_A_LINE)
    return inside


def _crossing(first: Branch, second: Branch) -> float:
    gap = first.line.slope - second.line.slope
    rounding = 1e-9 * (abs(first.line.y0) + abs(second.line.y0)) / (second.x[-1] - first.x[0])
    if abs(gap) <= max(_DISTINCT * math.hypot(first.line.u_slope, second.line.u_slope), rounding):
        raise error("titration.no_elbow")
    start = first.line.x0
    crossing = start + (second.at(start) - first.at(start)) / gap
    if not first.x[0] < crossing < second.x[-1]:
        raise error("titration.no_elbow")
    return crossing


def _sides(x: Floats, y: Floats, before: Mask | None, after: Mask | None) -> tuple[Mask, Mask]:
    """The ranges that were given; for one that was not, all the points on its side of the elbow."""
    if before is not None and after is not None:
        if x[before][-1] > x[after][0]:
            raise error("titration.overlap")
        return before, after
    inside = np.ones(len(x), dtype=bool)
    if before is not None:
        inside = x >= x[before][0]
    if after is not None:
        inside = x <= x[after][-1]
    elbow = _split(x[inside], y[inside])
    left, right = x < elbow, x > elbow
    if before is not None:
        left, right = before, right & (x > x[before][-1])
    if after is not None:
        left, right = left & (x < x[after][0]), after
    if not (_is_enough(x[left]) and _is_enough(x[right])):
        raise error("titration.short_branch", least=FEWEST_ON_A_LINE)
    return left, right


def _branches(curve: Curve, before: Mask | None, after: Mask | None) -> tuple[Branch, Branch]:
    x, y = curve.volume.values, curve.signal.values
    first, second = (Branch.of(x, y, side) for side in _sides(x, y, before, after))
    elbow, span = _crossing(first, second), float(np.ptp(y))
    noise = max(noise_of(*averaged(x, y)), 1e-9 * span)
    if max(first.s, second.s) > max(3 * noise, _CROOKED * span):
        warn("titration.crooked")
    if before is None:
        first = Branch.of(x, y, _straight_part(x, y, first.used, elbow, noise))
    if after is None:
        second = Branch.of(x, y, _straight_part(x, y, second.used, elbow, noise))
    return first, second


def _corrected(curve: Curve, initial_volume: object) -> Curve:
    """σ·(V₀ + V)/V₀: the conductivity that the beaker would have had without dilution."""
    start = as_positive(curve.volume_of(initial_volume), "initial_volume")
    with np.errstate(over="ignore"):
        values = curve.signal.values * (1 + curve.volume.values / start)
    if not np.abs(values).max() < 1e60:
        raise error("titration.size", name="initial_volume")
    return replace(curve, signal=replace(curve.signal, values=values))


def conductimetric(
    volume: Values,
    signal: Values,
    *sources: Source,
    before: tuple[Volume, Volume] | None = None,
    after: tuple[Volume, Volume] | None = None,
    initial_volume: Volume | None = None,
    unit: str = "",
    name: str | None = "Veq",
    signal_name: str | None = None,
    signal_unit: str = "",
) -> Equivalence:
    """The crossing of the lines fitted before and after the elbow, whose rounding is left out.

    `before` and `after`, such as ``(0, 8)``, choose the volumes of each line instead. With
    `initial_volume`, that of the beaker, the signal is corrected for dilution. The uncertainty is
    each line's at the crossing over the difference of their slopes, and what their curvature could
    add. The other arguments are those of `derivative`.
    """
    curve = read_curve(volume, signal, unit, signal_name, signal_unit)
    if initial_volume is not None:
        curve = _corrected(curve, initial_volume)
    first, second = _branches(curve, _range(curve, before, "before"), _range(curve, after, "after"))
    crossing, gap = _crossing(first, second), first.line.slope - second.line.slope
    curvature = abs(first.bend_at(crossing)) + abs(second.bend_at(crossing))
    own = [
        method_error("normal", first.u_at(crossing) / abs(gap), "first_line", len(first.x) - 2),
        method_error("normal", second.u_at(crossing) / abs(gap), "second_line", len(second.x) - 2),
        method_error("normal", curvature / abs(gap), "curvature"),
    ]
    construction = Crossing(curve, crossing, (first, second), initial_volume is not None)
    return equivalence(construction, own, sources, name)
