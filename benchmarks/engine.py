"""The ammonia titration, simulated and propagated, and the time to import."""

import math
import os
import subprocess
import sys
from collections.abc import Iterator

import numpy as np

import kit
from benchmarks.timing import Race, medians

DRAWS = 1_000_000


def ammonia() -> kit.Quantity:
    c = kit.measure(0.1, "mol/L", kit.normal("0.1 %"), name="c")
    V0 = kit.instruments.pipette(20, tolerance=0.02, name="V0")
    Veq = kit.instruments.burette(20.10, kit.instruments.drops(1), tolerance=0.04, name="Veq")
    return (c * Veq / V0).named("c0")


def agree(results: list[tuple[float, float]], tolerance: float) -> None:
    """A race only counts if all ran the same course."""
    if not np.allclose(results, results[0], rtol=tolerance, atol=0):
        raise SystemExit(f"The rivals disagree: {results}")


def simulation() -> Iterator[Race]:
    import metrolopy

    def ours() -> tuple[float, float]:
        result = kit.monte_carlo(ammonia(), DRAWS)
        return result.mean, result.u

    def script() -> tuple[float, float]:
        c = np.random.normal(0.1, 1e-4, DRAWS)
        Veq = np.random.uniform(20.06, 20.14, DRAWS) + np.random.uniform(-0.05, 0.05, DRAWS)
        c0 = c * Veq / np.random.uniform(19.98, 20.02, DRAWS)
        return c0.mean(), c0.std(ddof=1)

    def gummies() -> tuple[float, float]:
        def uniform(centre: float, half_width: float) -> metrolopy.gummy:
            return metrolopy.gummy(metrolopy.UniformDist(center=centre, half_width=half_width))

        Veq = uniform(20.1, 0.04) + uniform(0, 0.05)
        c0 = metrolopy.gummy(0.1, 1e-4) * Veq / uniform(20, 0.02)
        c0.sim(DRAWS)
        return c0.xsim, c0.usim

    agree([ours(), script(), gummies()], 0.01)
    time, *others = medians(ours, script, gummies, rounds=40)
    for peer, theirs in zip(("`np.random` script", "MetroloPy"), others, strict=True):
        yield Race("A million draws", peer, time, theirs)


def propagation() -> Iterator[Race]:
    from GTC import ureal

    def ours() -> tuple[float, float]:
        c0 = ammonia()
        return c0.value, c0.u

    def gtc() -> tuple[float, float]:
        c, V0 = ureal(0.1, 1e-4, label="c"), ureal(20, 0.02 / math.sqrt(3), label="V0")
        burette = ureal(20.1, 0.04 / math.sqrt(3), label="burette")
        c0 = c * (burette + ureal(0, 0.05 / math.sqrt(3), label="drop")) / V0
        return c0.x, c0.u

    agree([ours(), gtc()], 1e-12)
    yield Race("Build and propagate", "GTC", *medians(ours, gtc, rounds=5000))


def importing() -> Iterator[Race]:
    # An installed package has its bytecode: the warming round must be allowed to write it.
    environment = {**os.environ, "PYTHONDONTWRITEBYTECODE": ""}

    def start(module: str) -> None:
        subprocess.run([sys.executable, "-c", f"import {module}"], check=True, env=environment)

    times = medians(lambda: start("kit"), lambda: start("numpy"), rounds=30)
    yield Race("`import kit`", "`import numpy`", *times)
