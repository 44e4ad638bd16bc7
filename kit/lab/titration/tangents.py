"""The equivalence by parallel tangents: where the line halfway between them cuts the curve."""

import math
from dataclasses import dataclass

import numpy as np

from kit.lab.titration.curve import Construction, Equivalence, equivalence, method_error, read_curve
from kit.lab.titration.jumps import Jump, Rise, chosen_jump, jumps_of, rise_of
from kit.metrology.fitting.points import Values
from kit.metrology.model.quantity import Quantity
from kit.metrology.type_b import Source
from kit.notation.language import text
from kit.notation.reading import Floats

PAIRS = 9


@dataclass(frozen=True)
class Pair:
    """Two parallel tangents, one on each side of a jump."""

    slope: float
    first: int
    second: int
    """The points that they touch."""
    volume: float
    """Where the line halfway between them cuts the curve."""
    earliest: float
    latest: float
    """Between which volumes it could do so, since the curve is only known at its points."""
    noise: float
    """What the signal's noise does to that volume."""


@dataclass(frozen=True, eq=False)
class Tangents(Construction):
    """The pair of tangents whose result is the median of all the pairs that were tried."""

    method = "tangents"
    rise: Rise
    pair: Pair

    def note(self) -> str:
        return text("titration.note.tangents", pairs=PAIRS)


def _sides(rise: Rise, jumps: list[Jump], jump: Jump) -> tuple[int, int]:
    """The flattest interval on each side, short of the next jump: no tangent lies beyond."""
    place, top = jumps.index(jump), jump.top
    first = jumps[place - 1].top if place else 0
    last = jumps[place + 1].top if jump is not jumps[-1] else len(rise.slopes)
    return (
        first + int(np.argmin(rise.slopes[first:top])),
        top + 1 + int(np.argmin(rise.slopes[top + 1 : last])),
    )


def _slopes(rise: Rise, top: int, sides: tuple[int, int]) -> Floats:
    """The slopes that different people might choose: those of the two bends."""
    floor, ceiling = max(float(rise.slopes[[*sides]].max()), 0.0), float(rise.slopes[top]) / 2
    gentlest = min(
        max(1.5 * floor, rise.diagonal / 2), max(math.sqrt(floor * ceiling), ceiling / 6)
    )
    return np.geomspace(gentlest, min(6 * gentlest, ceiling), PAIRS, dtype=np.float64)


def _pair(rise: Rise, top: int, sides: tuple[int, int], slope: float) -> Pair:
    # Once the slope is taken away, the tangents are level: they touch a minimum and a maximum.
    x, level = rise.x, rise.y - slope * (rise.x - rise.x[top])
    first = sides[0] + int(np.argmin(level[sides[0] : top + 1]))
    second = top + 1 + int(np.argmax(level[top + 1 : sides[1] + 2]))
    level = level - (level[first] + level[second]) / 2
    crossings = first + np.flatnonzero(
        (level[first:second] <= 0) & (level[first + 1 : second + 1] > 0)
    )
    i = int(crossings[len(crossings) // 2])
    steep = rise.slopes[i] - slope
    volume = float(x[i] - level[i] / steep)
    # An S-shaped curve stays between its chord and its neighbouring chords, carried on.
    bounds = [volume]
    for chord, point, otherwise in ((i - 1, i, i + 1), (i + 1, i + 1, i)):
        climb = rise.slopes[chord] - slope if 0 <= chord < len(rise.slopes) else 0.0
        reached = x[point] - level[point] / climb if climb > 0 else x[otherwise]
        bounds.append(float(np.clip(reached, x[i], x[i + 1])))
    # The crossing rests on a point of the curve, and on half of each tangent's point.
    noise = math.sqrt(1.5) * rise.noise / steep
    return Pair(slope, first, second, volume, min(bounds), max(bounds), float(noise))


def tangents(
    volume: Values,
    signal: Values,
    *sources: Source,
    near: float | str | Quantity | None = None,
    unit: str = "",
    name: str | None = "Veq",
    signal_name: str | None = None,
    signal_unit: str = "",
) -> Equivalence:
    """Where the line halfway between two parallel tangents cuts a pH or potential curve.

    The construction is made with several slopes, as a class would make it. Its uncertainty adds
    their disagreement, what is unknown of the curve between two points, and the signal's noise.
    The arguments are those of `derivative`.
    """
    curve = read_curve(volume, signal, unit, signal_name, signal_unit)
    rise = rise_of(curve)
    jumps = jumps_of(rise)
    jump = chosen_jump(curve, rise, jumps, near)
    sides = _sides(rise, jumps, jump)
    pairs = [_pair(rise, jump.top, sides, slope) for slope in _slopes(rise, jump.top, sides)]
    pairs.sort(key=lambda one: one.volume)
    pair = pairs[PAIRS // 2]
    # The pairs share one curve, so their errors do not average out: nothing is divided by √n.
    choice = pairs[-1].volume - pairs[0].volume
    between = max(pair.volume - pair.earliest, pair.latest - pair.volume)
    own = [
        method_error("uniform", choice, "tangents"),
        method_error("uniform", between, "between"),
        method_error("normal", pair.noise, "noise"),
    ]
    return equivalence(Tangents(curve, pair.volume, rise, pair), own, sources, name)
