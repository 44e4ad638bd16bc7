"""A hundred intervals: how many hold the true value?"""

import numpy as np
from matplotlib.lines import Line2D

from kit.metrology.coverage import coverage_probability
from kit.metrology.expanded import expanded
from kit.metrology.monte_carlo import checked_seed
from kit.metrology.type_a import mean_of
from kit.notation.language import text
from kit.notation.writing import write_factor, write_percent
from kit.plots import style
from kit.widgets.base import Widget
from kit.widgets.canvas import Canvas
from kit.widgets.controls import Button, Choice, Control, Slider

TRUE_VOLUME, SCATTER = 15.2, 0.37
"""In mL: the mean and s of the lesson's ten titrations."""
_GROUPS, _MOST_READINGS = 100, 30
_FACTORS = {"k=1": 1, "k=2": 2, "k=3": 3, "student": None}


class Intervals(Widget):
    """A hundred simulated groups, each with its own mean ± k·s/√n."""

    def __init__(self, n: int, factor: str, seed: int | None) -> None:
        self._rng = np.random.default_rng(checked_seed(seed))
        self._pressed("again")
        labels = {
            name: f"k = {k}" if k else text("widget_intervals.student")
            for name, k in _FACTORS.items()
        }
        controls: dict[str, Control] = {
            "factor": Choice(text("widget_intervals.factor"), labels),
            "n": Slider(text("widget_intervals.n"), 2, _MOST_READINGS, 1),
            "again": Button(text("widget_intervals.again")),
        }
        super().__init__(controls, n=n, factor=factor)

    def _pressed(self, button: str) -> None:
        self._readings = self._rng.normal(TRUE_VOLUME, SCATTER, (_GROUPS, _MOST_READINGS))

    def _draw(self, canvas: Canvas) -> None:
        ax = style.style(canvas.figure.add_subplot())
        self._lines: list[Line2D] = []
        for name, colour, marker, width in (
            ("holds", style.SKY, "o", 1.3),
            ("misses", style.RED, "s", 2),
        ):
            label = text(f"widget_intervals.{name}")
            (line,) = ax.plot([], [], color=colour, marker=marker, ms=3, lw=width, label=label)
            self._lines.append(canvas.moving(line))
        label = text("widget_intervals.true")
        canvas.moving(ax.axhline(TRUE_VOLUME, color=style.INK, lw=1, label=label, zorder=3))
        ax.set(xlim=(0, _GROUPS + 1), ylim=(TRUE_VOLUME - 4 * SCATTER, TRUE_VOLUME + 4 * SCATTER))
        ax.set_xlabel(text("widget_intervals.group"))
        ax.set_ylabel(style.axis_label(text("widget_intervals.volume"), "mL"))
        style.legend(ax)

    def _update(self) -> str:
        n, k = self._values["n"], _FACTORS[self._values["factor"]]
        means = [mean_of(row[:n], "") for row in self._readings]
        k_used = expanded(means[0], k, p=None if k else 0.95).k
        low, high = np.array([expanded(mean, k_used).interval for mean in means]).T
        holds = (low <= TRUE_VOLUME) & (high >= TRUE_VOLUME)
        # One broken line for each colour: bottom, centre, top, gap.
        ys = np.column_stack([low, (low + high) / 2, high, np.full(_GROUPS, np.nan)])
        for line, chosen in zip(self._lines, (holds, ~holds), strict=True):
            line.set_data(np.repeat(np.flatnonzero(chosen) + 1, 4), ys[chosen].ravel())
            line.set_markevery(slice(1, None, 4))
        return text(
            "widget_intervals.sentence",
            n=n,
            k=write_factor(k_used),
            count=int(holds.sum()),
            p=write_percent(coverage_probability(k_used, n - 1), 1),
        )


def intervals(n: int = 3, factor: str = "k=2", *, seed: int | None = 1) -> Intervals:
    """A hundred simulated groups of n titrations; `factor` is "k=1", "k=2", "k=3" or "student"."""
    return Intervals(n, factor, seed)
