"""Two correlated errors, and what they do to a sum and to a difference."""

import math

import numpy as np

from kit.metrology.budget import worst_case
from kit.metrology.correlation import correlated
from kit.metrology.monte_carlo import checked_seed
from kit.metrology.type_b import measure
from kit.notation.language import text
from kit.notation.reading import as_positive
from kit.notation.writing import with_unit, write_number
from kit.plots import style
from kit.widgets.base import Widget
from kit.widgets.canvas import Canvas
from kit.widgets.controls import Slider

_POINTS = 300


class Correlation(Widget):
    """A cloud of pairs of errors, beside u(x + y) and u(x − y) against r."""

    def __init__(self, r: float, u_x: float, u_y: float, unit: str, seed: int | None) -> None:
        self._x, self._y = measure(0, unit, u=u_x), measure(0, unit, u=u_y)
        self._unit = (self._x - self._y).unit
        if self._unit != self._x.unit:  # temperatures: their errors are intervals, which add
            self._x, self._y = measure(0, self._unit, u=u_x), measure(0, self._unit, u=u_y)
        self._worst = worst_case(self._x + self._y)
        self._draws = np.random.default_rng(seed).standard_normal((2, _POINTS))
        super().__init__({"r": Slider(text("widget_correlation.r"), -1, 1, 0.1)}, r=r)

    def _sum_and_difference(self, r: float) -> tuple[float, float]:
        x, y = correlated([self._x, self._y], r)
        return (x + y).u, (x - y).u

    def _draw(self, canvas: Canvas) -> None:
        left, right = (style.style(ax) for ax in canvas.figure.subplots(1, 2))
        label = text("widget_correlation.pairs")
        (cloud,) = left.plot([], [], "o", ms=3.5, mew=0, color=style.GREY, alpha=0.7, label=label)
        self._cloud = canvas.moving(cloud)
        reach = 3.5 * max(self._x.u, self._y.u)
        left.set(xlim=(-reach, reach), ylim=(-reach, reach))
        left.axhline(0, color=style.GREY, lw=0.5)
        left.axvline(0, color=style.GREY, lw=0.5)
        left.locator_params(nbins=4)
        left.set_xlabel(style.axis_label(text("widget_correlation.error", name="x"), self._unit))
        left.set_ylabel(style.axis_label(text("widget_correlation.error", name="y"), self._unit))
        r = np.sin(np.linspace(-np.pi / 2, np.pi / 2, 31))  # closer together where u is steep
        sums, differences = zip(*map(self._sum_and_difference, r), strict=True)
        right.plot(r, sums, color=style.BLUE, label="u(x + y)")
        right.plot(r, differences, color=style.ORANGE, ls="--", label="u(x − y)")
        right.axhline(self._worst, color=style.INK, ls=":", lw=1)
        right.text(0, 1.02 * self._worst, text("widget_correlation.worst"), ha="center", size=9)
        self._dots = [
            canvas.moving(right.plot([], [], marker, ms=size, color=colour)[0])
            for marker, size, colour in (("o", 10, style.BLUE), ("D", 6, style.ORANGE))
        ]
        right.set(xlim=(-1.08, 1.08), ylim=(0, 1.15 * self._worst), xticks=[-1, -0.5, 0, 0.5, 1])
        right.set(
            xlabel=text("widget_correlation.r_axis"), ylabel=style.axis_label("u", self._unit)
        )
        style.legend(left)
        style.legend(right)

    def _update(self) -> str:
        r, (first, second) = self._values["r"], self._draws
        mixed = r * first + math.sqrt(1 - r * r) * second
        self._cloud.set_data(self._x.u * first, self._y.u * mixed)
        of_sum, of_difference = self._sum_and_difference(r)
        self._dots[0].set_data([r], [of_sum])
        self._dots[1].set_data([r], [of_difference])
        sizes = {"x": self._x.u, "y": self._y.u, "sum": of_sum, "difference": of_difference}
        trend = "together" if r > 0 else "opposite" if r < 0 else "independent"
        return text(
            "widget_correlation.sentence",
            r=write_number(r),
            trend=text(f"widget_correlation.{trend}"),
            **{name: with_unit(write_number(u, 2), self._unit) for name, u in sizes.items()},
        )


def correlation(
    r: float = 0, *, u_x: float = 0.04, u_y: float = 0.03, unit: str = "g", seed: int | None = 1
) -> Correlation:
    """The uncertainty of x + y and of x − y, when the errors of x and y have a correlation r."""
    u_x, u_y = as_positive(u_x, "u_x"), as_positive(u_y, "u_y")
    return Correlation(r, u_x, u_y, unit, checked_seed(seed))
