"""The jumps of a pH or potential curve: the peaks of its slope that stand out of the noise."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from kit.lab.titration.curve import Curve, averaged, noise_of
from kit.notation.errors import error, warn
from kit.notation.reading import Floats
from kit.notation.writing import write_list

_CLEAR = 10
"""Points are pooled until the signal has risen by this many times its noise."""
_LEAST_RISE = 0.06
"""Of the signal's range. Any acid-base jump gains 1.1 pH units within its peak's half height."""
_FINEST, _COARSEST = 1 / 2000, 1 / 12
"""The bounds of that pooling, as fractions of the signal's range."""
_NEAR = 0.15
"""Of the range of volumes."""
_MOST_STRAYS = 5
_MOST_MERGES = 12


@dataclass(frozen=True, eq=False)
class Rise:
    """A curve made to rise, with points pooled where noise would swamp their differences."""

    x: Floats
    y: Floats
    sign: int
    """−1 if the curve that was measured falls."""
    noise: float

    @cached_property
    def middles(self) -> Floats:
        return (self.x[:-1] + self.x[1:]) / 2

    @cached_property
    def slopes(self) -> Floats:
        return np.diff(self.y) / np.diff(self.x)

    @cached_property
    def diagonal(self) -> float:
        """The slope from one corner of the graph to the other."""
        return float(np.ptp(self.y) / np.ptp(self.x))

    @cached_property
    def least_jump(self) -> float:
        return max(_LEAST_RISE * float(np.ptp(self.y)), _CLEAR * self.noise)

    def height(self, volume: float) -> float:
        return float(np.interp(volume, self.x, self.y))


@dataclass(frozen=True)
class Jump:
    """A peak of the slope."""

    top: int
    """The steepest interval goes from this point to the next."""
    start: float
    end: float
    """The volumes at which the slope is half that of the top."""


def _without_strays(curve: Curve, x: Floats, y: Floats, noise: float) -> tuple[Floats, Floats]:
    """A lone point far above or below both its neighbours would pass for a jump."""
    strays: list[str] = []
    while len(x) > 5 and len(strays) < _MOST_STRAYS:
        medians = np.median([y[:-2], y[1:-1], y[2:]], axis=0)
        gaps = np.abs(y[1:-1] - medians)
        suspects = np.flatnonzero(gaps > max(_CLEAR * noise, _LEAST_RISE * np.ptp(medians))) + 1
        if not len(suspects):
            break
        # A stray makes its neighbour look like one too: the stray's own neighbours agree best.
        worst = suspects[np.argmin(np.abs(y[suspects + 1] - y[suspects - 1]))]
        strays.append(curve.written(x[worst], 4))
        x, y = np.delete(x, worst), np.delete(y, worst)
    if strays:
        warn("titration.strays", volumes=write_list(strays))
    return x, y


def rise_of(curve: Curve) -> Rise:
    """On a clean curve, the points themselves; in a jump, nearly always."""
    x, y = averaged(curve.volume.values, curve.signal.values)
    noise = noise_of(x, y)
    x, y = _without_strays(curve, x, y, noise)
    third = max(1, len(y) // 3)
    sign = 1 if np.median(y[-third:]) >= np.median(y[:third]) else -1
    y, span = sign * y, float(np.ptp(y))
    envelope = (np.maximum.accumulate(y) + np.minimum.accumulate(y[::-1])[::-1]) / 2
    step = float(np.clip(_CLEAR * noise, _FINEST * span, _COARSEST * span))
    rise = _pooled(Rise(x, y, sign, noise), _pools(x, envelope, step))
    for _ in range(_MOST_MERGES):
        # A spike between two close volumes is no jump, and would hide the peak that it sits on.
        steep = 2 * span / np.ptp(x)
        spikes = [
            p.top for p in _peaks(rise) if not _is_jump(rise, p) and rise.slopes[p.top] > steep
        ]
        if not spikes:
            break
        rise = _pooled(rise, np.delete(np.arange(len(rise.x)), np.add(spikes, 1)))
    return rise


def _pools(x: Floats, envelope: Floats, step: float) -> NDArray[np.intp]:
    """The first point of each pool, within which the signal rises by `step` at most."""
    starts = [0]
    while (after := int(np.searchsorted(envelope, envelope[starts[-1]] + step, "right"))) < len(x):
        starts.append(after)
    # The two ends of a clear step and their neighbours stay apart, even on a plateau.
    clear = np.flatnonzero(np.diff(envelope) > step)
    reach = np.outer([0.5, 1.5, 3.5], x[clear + 1] - x[clear])
    cuts = np.searchsorted(x, np.concatenate([x[clear] - reach, x[clear + 1] + reach]))
    return np.union1d(starts, cuts[cuts < len(x)])


def _pooled(rise: Rise, starts: NDArray[np.intp]) -> Rise:
    counts = np.diff(starts, append=len(rise.x))
    x, y = (np.add.reduceat(values, starts) / counts for values in (rise.x, rise.y))
    return replace(rise, x=x, y=y)


def _half_height(rise: Rise, top: int, way: int) -> float | None:
    """Where the slope has fallen by half, on one side; None if it first rises higher, or ends."""
    slopes, middles = rise.slopes[top::way], rise.middles[top::way]
    half = slopes[0] / 2
    below = int(np.argmax(slopes <= half))
    if not below or slopes[:below].max() > slopes[0]:
        return None
    pair = [below, below - 1]
    return float(np.interp(half, slopes[pair], middles[pair]))


def _peaks(rise: Rise) -> Iterator[Jump]:
    slopes = rise.slopes
    tops = np.flatnonzero((slopes[1:-1] > slopes[:-2]) & (slopes[1:-1] >= slopes[2:])) + 1
    for top in tops[slopes[tops] > 0].tolist():
        start, end = _half_height(rise, top, -1), _half_height(rise, top, 1)
        if start is not None and end is not None:
            # Between close neighbours, a long interval would get a peak narrower than itself.
            yield Jump(top, min(start, float(rise.x[top])), max(end, float(rise.x[top + 1])))


def _is_jump(rise: Rise, peak: Jump) -> bool:
    """Whether the intervals above half height gain enough, and faster than the whole curve."""
    first, last = np.searchsorted(rise.middles, [peak.start, peak.end])
    gain, run = rise.y[last] - rise.y[first], rise.x[last] - rise.x[first]
    return bool(gain >= max(rise.least_jump, rise.diagonal * run))


def jumps_of(rise: Rise) -> list[Jump]:
    """In the order of their volumes."""
    jumps: list[Jump] = []
    for jump in _peaks(rise):
        if not _is_jump(rise, jump):
            continue
        if jumps and _are_one(rise, jumps[-1], jump):
            earlier = jumps.pop()
            lower, higher = sorted((earlier, jump), key=lambda one: rise.slopes[one.top])
            twin = rise.slopes[lower.top] > rise.slopes[higher.top] / 2
            jump = replace(higher, start=earlier.start, end=jump.end) if twin else higher
        jumps.append(jump)
    return jumps


def _are_one(rise: Rise, first: Jump, second: Jump) -> bool:
    """One misread volume splits a peak in two; true jumps have a buffer zone between them."""
    close = second.start - first.end < _NEAR / 3 * np.ptp(rise.x)
    return bool(close and rise.height(second.start) - rise.height(first.end) < 3 * rise.least_jump)


def _unfinished(rise: Rise, jumps: list[Jump]) -> Jump | None:
    """A last stretch that is steeper than every jump: the readings stop within another."""
    slopes = rise.slopes
    top = int(np.argmax(slopes))
    if top <= jumps[-1].top or slopes[top:].min() <= slopes[top] / 2:
        return None
    start = _half_height(rise, top, -1)
    if start is None or rise.y[-1] - rise.height(start) < rise.least_jump:
        return None
    return Jump(top, start, float(rise.x[-1]))


def chosen_jump(curve: Curve, rise: Rise, jumps: list[Jump], near: object) -> Jump:
    """The jump next to a volume, or else the steepest, with a warning if there are others."""
    if not jumps:
        raise error("titration.no_jump")
    volumes = [float(rise.middles[jump.top]) for jump in jumps]
    listed = write_list([curve.written(volume) for volume in volumes])
    last = _unfinished(rise, jumps)
    end = {"start": curve.written(last.start), "end": curve.written(last.end)} if last else {}
    if near is None:
        place = int(np.argmax([rise.slopes[jump.top] for jump in jumps]))
        if len(jumps) > 1:
            chosen, example = curve.written(volumes[place]), f"{volumes[place]:.3g}"
            warn("titration.several", volumes=listed, chosen=chosen, example=example)
        if last:
            warn("titration.unfinished", chosen=curve.written(volumes[place]), **end)
        return jumps[place]
    wanted = curve.volume_of(near)
    place = int(np.argmin(np.abs(np.subtract(volumes, wanted))))
    jump = jumps[place]
    if last and abs(rise.middles[last.top] - wanted) < abs(volumes[place] - wanted):
        raise error("titration.unfinished_near", **end)
    if abs(volumes[place] - wanted) > max(
        _NEAR * np.ptp(curve.volume.values), jump.end - jump.start
    ):
        raise error("titration.none_near", near=curve.written(wanted), volumes=listed)
    return jump
