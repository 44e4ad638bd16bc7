"""A fit's parameters by Monte-Carlo: draw the points again, and fit them again (JCGM 101)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from kit.metrology.fitting.axis import Axis, SharedError
from kit.metrology.fitting.least_squares import Line, best_lines, frame
from kit.metrology.fitting.parameters import shared_shifts, with_shifts
from kit.metrology.model.graph import Node
from kit.metrology.model.laws import STUDENT_T, widen_to_student
from kit.metrology.model.quantity import Quantity
from kit.metrology.monte_carlo import Simulation, monte_carlo
from kit.metrology.type_a import mean_and_s
from kit.notation.display import Block, Readable
from kit.notation.language import text
from kit.notation.reading import Floats
from kit.notation.writing import write_count

MOST_SIMULATED_POINTS = 50_000_000
BLOCK = 32_768


@dataclass(frozen=True, repr=False, eq=False)
class FitSimulation(Readable):
    """The slopes and the intercepts of many simulated series; sample i of each is one line."""

    slope: Simulation
    intercept: Simulation

    @property
    def n(self) -> int:
        return self.slope.n

    @property
    def seed(self) -> int:
        """Given again, it gives the same samples."""
        return self.slope.seed

    @property
    def correlation(self) -> float:
        """Of the slope and the intercept."""
        return correlation_of_samples(self.slope, self.intercept)

    def _blocks(self) -> Sequence[Block]:
        lines = [text("fit.simulated", n=write_count(self.n))]
        lines.append(text("fit.slope", result=self.slope._as_quantity()))
        if self.intercept.u or self.intercept.mean:
            lines.append(text("fit.intercept", result=self.intercept._as_quantity()))
        return lines


def correlation_of_samples(first: Simulation, second: Simulation) -> float:
    if not (first.u and second.u):
        return 0.0
    a, b = ((s.samples - s.mean) / s.u for s in (first, second))
    return float(np.clip(a @ b / (first.n - 1), -1, 1))


def drawn_errors(generator: "np.random.Generator", axis: Axis, u: Floats, rows: int) -> Floats:
    draws = np.zeros(rows * len(u))
    if u.any() and not axis.itemised:
        axis.law.draw(generator, draws, axis.law.divisor)
        if axis.law is STUDENT_T and axis.source:
            widen_to_student(generator, draws, axis.dof)
    return draws.reshape(rows, -1) * u


def simulated_lines(
    x: Axis, y: Axis, line: Line, intercept: bool, weighted: bool, n: int, seed: int
) -> tuple[Floats, Floats]:
    """Slopes, in y's unit over x's, and intercepts. An ordinary fit's points are drawn with s."""
    (x_origin, x_size), (y_origin, y_size) = (frame(a.values, intercept) for a in (x, y))
    xs, ys = (x.values - x_origin) / x_size, (y.values - y_origin) / y_size
    u_x, u_y = x.u / x_size, (y.u if x.u.any() else line.u_residuals) / y_size
    weighing = (u_x, u_y) if weighted and (u_x.any() or u_y.any()) else (0 * u_x, np.ones(len(ys)))
    generator, step = np.random.default_rng(seed), max(1, BLOCK // len(xs))
    slopes, heights = np.empty(n), np.empty(n)
    for start in range(0, n, step):
        rows = min(step, n - start)
        drawn = (
            xs + drawn_errors(generator, x, u_x, rows),
            ys + drawn_errors(generator, y, u_y, rows),
        )
        slope, x0, y0 = best_lines(*drawn, *weighing, intercept)
        slopes[start : start + rows] = slope * (y_size / x_size)
        height = y0 + slope * ((line.x0 - x_origin) / x_size - x0)
        heights[start : start + rows] = y_origin + height * y_size
    add_shared_errors([slopes, heights], shared_shifts(x, y, line), seed)
    return slopes, heights - slopes * line.x0


def add_shared_errors(
    samples: Sequence[Floats], shifts: list[tuple[SharedError, Floats]], seed: int
) -> None:
    """Add to each parameter's samples the errors that move several points at once."""
    for row, results in enumerate(samples if shifts else ()):
        # Two models of the same shape, with the same seed, get the same draws.
        model = with_shifts(Node(0.0), [(shared, by[row]) for shared, by in shifts])
        results += monte_carlo(Quantity(model), len(results), seed=seed + 1).samples


def as_simulation(q: Quantity, samples: Floats, seed: int) -> Simulation:
    samples.flags.writeable = False
    return Simulation(q, samples, *mean_and_s(samples), seed)
