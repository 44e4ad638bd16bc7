"""From 50 to a million draws: the histogram fills in, and u settles."""

from dataclasses import dataclass

import numpy as np

from kit.metrology.model.drawing import Moments
from kit.metrology.model.quantity import Quantity, as_quantity, linearised
from kit.metrology.monte_carlo import checked_seed, monte_carlo
from kit.notation.errors import error
from kit.notation.language import text
from kit.notation.reading import Floats
from kit.notation.writing import with_unit, write_count, write_number, write_percent
from kit.plots import style
from kit.plots.monte_carlo import normal_density
from kit.widgets.base import Widget
from kit.widgets.canvas import Canvas
from kit.widgets.controls import Button, Control, Slider
from kit.widgets.model.examples import ammonia

STOPS = (50, *(m * 10**e for e in range(2, 6) for m in (1, 2, 5)), 1_000_000)


@dataclass(frozen=True)
class _Summary:
    """What is shown of the first n draws."""

    u: float
    density: Floats
    edges: Floats


class Draws(Widget):
    """One long simulation, of which the slider shows the beginning."""

    def __init__(self, q: Quantity, n: int, seed: int | None) -> None:
        self._q, self._seed = q, checked_seed(seed)
        self._linear_u = linearised(q, check=False).u
        controls: dict[str, Control] = {
            "n": Slider(text("widget_draws.n"), stops=STOPS),
            "again": Button(text("widget_draws.again")),
        }
        n = int(Slider("", stops=STOPS).checked("n", n))
        self._simulate()
        # The axes and the yardstick come from the first simulation, and then stay.
        self._range, self._u = self._simulation.interval(0.9999), self._simulation.u
        if not self._u > 1e-13 * abs(self._simulation.mean):
            raise error("widget_draws.exact")
        super().__init__(controls, n=n)

    def _simulate(self) -> None:
        self._simulation = monte_carlo(self._q, STOPS[-1], seed=self._seed)
        self._summaries: dict[int, _Summary] = {}

    def _first(self, n: int) -> _Summary:
        if n not in self._summaries:
            samples = self._simulation.samples[:n]
            bins = int(np.clip(1.6 * n**0.5, 12, 80))
            counts, edges = np.histogram(samples, bins, range=self._range)
            u = Moments.of(samples, np.empty(n)).u
            self._summaries[n] = _Summary(u, counts / n / np.diff(edges), edges)
        return self._summaries[n]

    def _draw(self, canvas: Canvas) -> None:
        left, right = map(style.style, canvas.figure.subplots(1, 2))
        q, whole = self._q, self._first(STOPS[-1])
        label = text("widget_draws.simulated")
        bars = left.stairs(whole.density, whole.edges, fill=True, color=style.SKY, label=label)
        self._bars = canvas.moving(bars)
        if self._linear_u:
            x = np.linspace(self._range[0], self._range[1], 200)
            bell = normal_density(x, q.value, self._linear_u)
            canvas.moving(left.plot(x, bell, color=style.RED, label=text("plots.linear_law"))[0])
        left.set(xlim=self._range, ylim=(0, 1.7 * whole.density.max()), yticks=[])
        left.locator_params(axis="x", nbins=4)
        left.set_xlabel(style.axis_label(q.name or text("plots.value"), q.unit))
        left.set_ylabel(text("plots.density"))
        style.legend(left)

        right.set_xscale("log")
        ticks = [100, 10_000, 1_000_000]
        right.set_xticks(ticks, [write_count(tick) for tick in ticks])
        right.minorticks_off()
        right.axhline(self._linear_u, color=style.RED, lw=1)
        (trail,) = right.plot([], [], "o-", ms=4, color=style.BLUE)
        self._trail = canvas.moving(trail)
        right.set(xlim=(35, 2e6), ylim=(0.7 * self._u, 1.3 * self._u))
        right.set_xlabel(text("widget_draws.axis"))
        right.set_ylabel(style.axis_label(text("widget_draws.u"), q.unit))

    def _pressed(self, button: str) -> None:
        self._seed += 1
        self._simulate()

    def _update(self) -> str:
        n = self._values["n"]
        shown = self._first(n)
        self._bars.set_data(shown.density, shown.edges)
        passed = [*(stop for stop in STOPS if stop < n), n]
        self._trail.set_data(passed, [self._first(stop).u for stop in passed])
        u, linear = (with_unit(write_number(x, 3), self._q.unit) for x in (shown.u, self._linear_u))
        found = text("widget_draws.found", n=write_count(n), u=u)
        if not self._linear_u:
            return f"{found} {text('widget_draws.linear_zero')}"
        gap = write_percent(abs(shown.u / self._linear_u - 1), 1)
        return f"{found} {text('widget_draws.gap', u=linear, gap=gap)}"


def draws(q: Quantity | None = None, n: int = 50, *, seed: int | None = 1) -> Draws:
    """The first n draws of a simulation of q (by default, a titration of ammonia), and their u."""
    return Draws(ammonia() if q is None else as_quantity(q, "widgets.draws"), n, seed)
