"""Starting values drawn at random, to the scale of the points."""

import math

import numpy as np

from kit.metrology.fitting.nonlinear.balance import TEN, X, Y, sizes
from kit.metrology.fitting.nonlinear.model import TRIGONOMETRIC, FormulaModel, Model, parts
from kit.notation.reading import Floats

# The powers of x and y that a parameter may have, when no formula tells.
_USUAL_POWERS = np.array([(0, 0)] * 3 + [(1, 0)] * 4 + [(-1, 0)] * 3 + [(0, 1), (2, 0), (-2, 0)])
_LONGEST_SPECTRUM = 2**16


def _periods(x: Floats, y: Floats) -> Floats:
    """The periods of the highest peaks in the spectrum of points sorted by x, the first twice."""
    count = min(4 * len(x), _LONGEST_SPECTRUM)
    grid = np.linspace(0, 1, count)
    even = np.interp(grid, (x - x[0]) / (x[-1] - x[0]), y / (np.abs(y).max() or 1.0))
    even -= np.polyval(np.polyfit(grid, even, 1), grid)
    power = np.abs(np.fft.rfft(even, 8 * count))
    peaks = 1 + np.flatnonzero((power[1:-1] >= power[:-2]) & (power[1:-1] >= power[2:]))
    highest = peaks[np.argsort(-power[peaks])[:3]] if len(peaks) else np.array([8])
    periods: Floats = (x[-1] - x[0]) * 8 * count / (count - 1) / np.append(highest, highest[0])
    return periods


class Starts:
    """Draws each parameter as (a length along x)ᵃ × (a height)ᵇ, with its own a and b."""

    def __init__(self, model: Model, x: Floats, y: Floats) -> None:
        """The points are sorted by x."""
        self.generator = np.random.default_rng(0)
        self._x, self._y, self._model = x, y, model
        self._sizes = sizes(model) if isinstance(model, FormulaModel) else None
        self._periods = None
        if not isinstance(model, FormulaModel):
            self._periods = np.outer(_periods(x, y), [1, 1 / (2 * math.pi)]).ravel()
        elif any(term.kind in TRIGONOMETRIC for term in parts(model.term)):
            # A squared sine has half the period.
            self._periods = np.outer(_periods(x, y), [1, 1, 2]).ravel() / (2 * math.pi)

    def drawn(self, count: int, striking: Floats) -> Floats:
        """Sets of parameters. `striking` are places along x where something is to be explained."""
        p = np.zeros((count, len(self._model.names)))
        for place in range(p.shape[1]):
            if place not in self._model.linear:
                p[:, place] = self._parameter(place, count, striking)
        return p

    def _decades(self, low: float, high: float, count: int) -> Floats:
        return np.exp(math.log(10) * self.generator.uniform(low, high, count))

    def _one_of(self, *kinds: Floats) -> Floats:
        count = len(kinds[0])
        return np.array(kinds)[self.generator.integers(len(kinds), size=count), np.arange(count)]

    def _parameter(self, place: int, count: int, striking: Floats) -> Floats:
        generator, x = self.generator, self._x
        if self._sizes is None:
            of_x, of_y = generator.choice(_USUAL_POWERS, count).T
            decades = 0.0
        else:
            of_x, of_y, decades = (self._sizes[place].get(name, 0.0) for name in (X, Y, TEN))
        span = x[-1] - x[0]
        beyond = span * self._decades(-2.5, 1, count)
        lengths = [
            span * self._decades(-2.3, 0, count),
            span * self._decades(-1.3, 0.7, count),
            np.abs(x).max() * self._decades(-2, 2, count),
            np.interp(generator.uniform(0, len(x) - 1, count), np.arange(len(x)), x),
            generator.choice(striking, count) + span / len(x) * generator.normal(0, 0.3, count),
            self._one_of(x[0] - beyond, x[-1] + beyond),
        ]
        if self._periods is not None:
            lengths += [generator.choice(self._periods, count) for _ in range(3)]
        length = self._one_of(*lengths)
        height = (np.abs(self._y).max() or 1.0) * self._decades(-1, 1, count)
        ratio = self._one_of(*(self._decades(-n, n + 0.3, count) for n in (0.5, 0.5, 1.5, 3)))
        # A pure number may be anything; one time in eight, so may the others.
        ratio = np.where((np.equal(of_x, 0) & np.equal(of_y, 0)), ratio, 1.0)
        ratio *= np.where(generator.random(count) < 1 / 8, self._decades(-3, 3, count), 1.0)
        sign = np.where(generator.random(count) < 1 / 4, -1.0, 1.0)
        sign *= np.where(np.equal(of_x, 1), np.sign(length), 1.0)
        values: Floats = sign * np.abs(length) ** of_x * height**of_y * ratio
        return values * float(np.power(10.0, decades))
