"""Take more readings: s settles while s/√n shrinks."""

import numpy as np

from kit.metrology.monte_carlo import checked_seed
from kit.metrology.type_a import mean_of
from kit.notation.errors import error
from kit.notation.language import text
from kit.notation.reading import as_name, as_number, as_positive
from kit.notation.writing import with_unit, write_count, write_number, write_percent
from kit.plots import style
from kit.widgets.base import Widget
from kit.widgets.canvas import Canvas
from kit.widgets.controls import Button, Control, Slider

_COUNTS = (2, 3, 4, 5, 6, 8, 10, 14, 18, 25, 36, 50, 72, 100, 150, 200, 400, 800, 1800)
_REACH = 4.0  # the histogram's half-width, in standard deviations
_FINEST = 1e-10  # below this ratio of sigma to the mean, floats cannot draw the scatter


class Readings(Widget):
    """A simulated series, of which the slider uncovers the first n readings."""

    def __init__(
        self, n: int, mean: float, sigma: float, unit: str, name: str, seed: int | None
    ) -> None:
        self._mean, self._sigma, self._unit, self._name = mean, sigma, unit, name
        self._generator = np.random.default_rng(seed)
        self._new_series()
        controls: dict[str, Control] = {
            "n": Slider(text("widget_readings.n"), stops=_COUNTS),
            "again": Button(text("widget_readings.again")),
        }
        super().__init__(controls, n=n)

    def _new_series(self) -> None:
        self._series = self._generator.normal(self._mean, self._sigma, _COUNTS[-1])
        self._history = [mean_of(self._series[:n], self._unit) for n in _COUNTS]

    def _pressed(self, button: str) -> None:
        self._new_series()

    def _draw(self, canvas: Canvas) -> None:
        left, right = (style.style(ax) for ax in canvas.figure.subplots(1, 2))
        self._edges = self._mean + self._sigma * np.linspace(-_REACH, _REACH, 22)
        self._bars = canvas.moving(
            left.stairs(np.zeros(21), self._edges, fill=True, color=style.SKY)
        )
        left.set(xlim=self._edges[[0, -1]], ylim=(0, 1.4), yticks=[])
        left.set(xlabel=style.axis_label(self._name, self._unit), ylabel=text("plots.count"))
        left.locator_params(axis="x", nbins=5)
        self._spans, self._curves = [], []
        for key, colour, dashes in (("s", style.ORANGE, "--"), ("u", style.BLUE, "-")):
            label = text(f"widget_readings.span_{key}")
            (span,) = left.plot([], [], "|-", color=colour, lw=2.5, ms=10, mew=1.5, label=label)
            label = text(f"widget_readings.curve_{key}")
            (curve,) = right.plot([], [], "o", ls=dashes, color=colour, label=label)
            curve.set_markevery([-1])
            self._spans.append(canvas.moving(span))
            self._curves.append(canvas.moving(curve))
        right.set(xscale="log", xlim=(1.7, 1.3 * _COUNTS[-1]), ylim=(0, 2.2 * self._sigma))
        right.set_xticks([2, 10, 100, 1000], ["2", "10", "100", "1000"])
        right.set_xlabel(text("widget_readings.n_axis"))
        right.set_ylabel(style.axis_label(text("widget_readings.s_and_u"), self._unit))
        for curve in self._curves:  # a legend would copy `markevery`, which needs a point
            curve.set_data([2], [0])
        style.legend(left, 2)
        style.legend(right, 2)

    def _update(self) -> str:
        n = self._values["n"]
        mean = mean_of(self._series[:n], self._unit)
        counts, _ = np.histogram(mean.readings, self._edges)
        self._bars.set_data(counts / max(1, counts.max()))
        for span, width, height in zip(self._spans, (mean.s, mean.u), (1.28, 1.12), strict=True):
            span.set_data([mean.value - width, mean.value + width], [height, height])
        so_far = [*(earlier for earlier in self._history if earlier.n < n), mean]
        self._curves[0].set_data([m.n for m in so_far], [m.s for m in so_far])
        self._curves[1].set_data([m.n for m in so_far], [m.u for m in so_far])
        gaps = np.abs(mean.readings - mean.value)
        return text(
            "widget_readings.sentence",
            n=write_count(n),
            s=with_unit(write_number(mean.s, 2), self._unit),
            u=with_unit(write_number(mean.u, 2), self._unit),
            result=mean.named(self._name),
            one=write_percent(float(np.mean(gaps <= mean.s))),
            two=write_percent(float(np.mean(gaps <= 2 * mean.s))),
        )


def readings(
    n: int = 18,
    *,
    mean: float = 0.1985,
    sigma: float = 0.0128,
    unit: str = "mol/L",
    name: str = "c",
    seed: int | None = 27,
) -> Readings:
    """n readings (2 to 1800) simulated from a normal law, with their s and their s/√n."""
    mean, sigma = as_number(mean, "mean"), as_positive(sigma, "sigma")
    if sigma < _FINEST * abs(mean):
        raise error("widget_readings.too_fine")
    return Readings(n, mean, sigma, unit, as_name(name) or "x", checked_seed(seed))
