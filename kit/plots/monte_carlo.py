"""The results of a simulation, beside what the linear law predicts."""

import math

import numpy as np
from matplotlib.axes import Axes

from kit.metrology.model.quantity import Quantity, linearised
from kit.metrology.monte_carlo import Simulation
from kit.metrology.monte_carlo import monte_carlo as simulate
from kit.notation.errors import KitError
from kit.notation.language import text
from kit.notation.reading import Floats, as_probability
from kit.notation.writing import write_count, write_percent
from kit.plots import style

_FEWEST_FLOATS = 1000
"""Results that span fewer distinct floats than this differ by rounding alone, as 3x/x does."""


def normal_density(x: Floats, mean: float, u: float) -> Floats:
    """The bell curve of the normal law."""
    density: Floats = np.exp(-0.5 * ((x - mean) / u) ** 2) / (u * math.sqrt(2 * math.pi))
    return density


def monte_carlo(
    simulation: Simulation | Quantity, *, p: float | str = 0.95, ax: Axes | None = None
) -> Axes:
    """The histogram of simulated results, their coverage interval, and the linear law's curve."""
    if not isinstance(simulation, Simulation):
        simulation = simulate(simulation)
    q, p = simulation.quantity, as_probability(p)
    # The farthest draws are left out: a long tail would squeeze all the others into one bar.
    low, high = simulation.interval(max(p, 0.999))
    first, second = simulation.interval(p)
    if p >= 0.9:
        low, high = max(low, 2 * first - second), min(high, 2 * second - first)
    ax = style.axes(ax)
    if high - low > _FEWEST_FLOATS * math.ulp(max(abs(low), abs(high))):
        _histogram(ax, simulation, low, high)
        _linear_law(ax, q)
        label = text("plots.interval", p=write_percent(p, None))
        ax.axvline(first, color=style.INK, ls="--", lw=1, label=label)
        ax.axvline(second, color=style.INK, ls="--", lw=1)
    else:
        label = text("plots_results.constant", n=write_count(simulation.n))
        ax.axvline(simulation.mean, color=style.BLUE, lw=3, label=label)
        room = abs(simulation.mean) / 10 or 1
        ax.set_xlim(simulation.mean - room, simulation.mean + room)
    ax.locator_params(axis="x", nbins=6)
    ax.set_yticks([])
    ax.set_xlabel(style.axis_label(q.name or text("plots.value"), q.unit))
    ax.set_ylabel(text("plots.density"))
    style.legend(ax)
    return ax


def _histogram(ax: Axes, simulation: Simulation, low: float, high: float) -> None:
    bins = int(np.clip(math.sqrt(simulation.n), 8, 100))
    counts, edges = np.histogram(simulation.samples, bins, range=(low, high))
    label = text("plots.simulated", n=write_count(simulation.n))
    heights = counts / simulation.n / np.diff(edges)
    ax.stairs(heights, edges, fill=True, color=style.SKY, label=label)


def _linear_law(ax: Axes, q: Quantity) -> None:
    try:
        u = linearised(q, check=False).u
    except KitError:  # a model with no derivative can still be simulated
        return
    if not u:
        label = text("plots_results.linear_zero")
        ax.axvline(q.value, color=style.RED, lw=2, label=label)
        return
    x = np.linspace(q.value - 3.5 * u, q.value + 3.5 * u, 200)
    top, curve = ax.get_ylim()[1], normal_density(x, q.value, u)
    ax.plot(x, curve, color=style.RED, label=text("plots.linear_law"))
    ax.set_ylim(0, max(top, min(1.05 * curve.max(), 2 * top)))
