"""A curve's parameters by Monte-Carlo: draw the points again, and fit them again (JCGM 101)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from kit.metrology.fitting.axis import Axis
from kit.metrology.fitting.nonlinear.descent import descend
from kit.metrology.fitting.nonlinear.reading import check_names
from kit.metrology.fitting.nonlinear.solution import Solution
from kit.metrology.fitting.simulation import BLOCK, correlation_of_samples, drawn_errors
from kit.metrology.monte_carlo import Simulation
from kit.notation.display import Block, Readable
from kit.notation.errors import error, warn
from kit.notation.language import text
from kit.notation.reading import Floats
from kit.notation.writing import write_count


@dataclass(frozen=True, repr=False, eq=False)
class CurveSimulation(Readable):
    """The parameters of many simulated series, by name; sample i of each is one curve."""

    parameters: Mapping[str, Simulation]
    n: int
    seed: int
    """Given again, it gives the same samples."""

    def __getitem__(self, name: str) -> Simulation:
        check_names([name], tuple(self.parameters))
        return self.parameters[name]

    def correlation(self, first: str, second: str) -> float:
        """Of two parameters."""
        return correlation_of_samples(self[first], self[second])

    def _blocks(self) -> Sequence[Block]:
        results = [str(one._as_quantity()) for one in self.parameters.values()]
        return [text("fit.simulated", n=write_count(self.n)), *results]


def simulated_parameters(solution: Solution, x: Axis, y: Axis, n: int, seed: int) -> Floats:
    """[parameter, series]. Points with no uncertainty are drawn with s."""
    problem = solution.problem
    u_y = problem.u_y * solution.scatter
    generator, step = np.random.default_rng(seed), max(1, BLOCK // len(u_y))
    samples, unsettled = np.empty((len(solution.p), n)), 0
    for start in range(0, n, step):
        rows = min(step, n - start)
        xs = x.values + drawn_errors(generator, x, x.u, rows)
        drawn = replace(problem, x=xs, y=y.values + drawn_errors(generator, y, u_y, rows))
        p, chi2, arrived = descend(drawn, np.tile(solution.p, (rows, 1)), 60, 1e-7 / len(u_y))
        if not np.isfinite(chi2).all():
            raise error("curve.drawn_outside", name=x.name)
        samples[:, start : start + rows] = p.T
        unsettled += int(np.sum(~arrived))
    if unsettled > n / 1000:
        warn("curve.unsettled", count=write_count(unsettled), n=write_count(n))
    return samples
