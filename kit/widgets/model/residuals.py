"""Noise and curvature against the residuals: what r² does not say."""

import numpy as np

from kit.metrology.fitting.line import fit_line
from kit.metrology.monte_carlo import checked_seed
from kit.notation.language import text
from kit.notation.writing import write_number
from kit.plots import style
from kit.widgets.base import Widget
from kit.widgets.canvas import Canvas
from kit.widgets.controls import Button, Control, Slider

_C = np.linspace(0, 1, 12)
"""mg/L."""
_SLOPE = 0.25
_NOISES = (0.0005, 0.001, 0.002, 0.003, 0.005, 0.01, 0.015, 0.02, 0.03)
_REACH = 6.0  # normalised residuals beyond this are shown at the edge


class Residuals(Widget):
    """A simulated calibration, whose absorbance may fall short of Beer-Lambert's line."""

    def __init__(self, noise: float, curvature: float, seed: int) -> None:
        self._generator = np.random.default_rng(seed)
        self._pressed("again")
        controls: dict[str, Control] = {
            "noise": Slider(text("widget_residuals.noise"), stops=_NOISES),
            "curvature": Slider(text("widget_residuals.curvature"), 0.0, 30.0, 1.0, "%"),
            "again": Button(text("widget_residuals.again")),
        }
        super().__init__(controls, noise=noise, curvature=curvature)

    def _pressed(self, button: str) -> None:
        self._draws = self._generator.standard_normal(len(_C))

    def _draw(self, canvas: Canvas) -> None:
        left, right = (style.style(ax) for ax in canvas.figure.subplots(1, 2))
        label, limits = style.axis_label("c", "mg/L"), (-0.05, 1.05)
        left.set(xlim=limits, ylim=(-0.08, 0.34), xlabel=label)
        left.set_ylabel(text("widget_residuals.absorbance"))
        right.set(xlim=limits, ylim=(-_REACH - 0.5, _REACH + 0.5), xlabel=label)
        right.set_ylabel(text("fit.plot.normalized"))
        right.axhspan(-2, 2, color=style.SKY, alpha=0.25, lw=0, label=text("fit.plot.within_two"))
        right.axhline(0, color=style.INK, lw=1)
        self._line, self._bars, self._points, self._inside, self._above, self._below = (
            canvas.moving(lines[0])
            for lines in (
                left.plot([], [], color=style.INK, lw=1, label=text("fit.plot.line")),
                left.plot([], [], color=style.BLUE, lw=1),
                left.plot([], [], "o", label=text("fit.plot.points_u"), color=style.BLUE, ms=4),
                right.plot([], [], "o", color=style.BLUE, ms=4),
                right.plot([], [], "^", color=style.RED, label=text("widget_residuals.off")),
                right.plot([], [], "v", color=style.RED),
            )
        )
        style.legend(left, 2)
        style.legend(right, 2)

    def _update(self) -> str:
        u, shortfall = self._values["noise"], self._values["curvature"] / 100
        absorbance = _SLOPE * _C * (1 - shortfall * _C) + u * self._draws
        fit = fit_line(_C, absorbance, u_y=u)
        z = fit.normalized_residuals
        self._points.set_data(_C, absorbance)
        self._bars.set_data(np.repeat(_C, 3), np.add.outer(absorbance, [-u, u, np.nan]).ravel())
        self._line.set_data(_C, absorbance - fit.residuals)
        for marks, shown in (
            (self._inside, np.abs(z) <= _REACH),
            (self._above, z > _REACH),
            (self._below, z < -_REACH),
        ):
            marks.set_data(_C[shown], np.clip(z[shown], -_REACH, _REACH))
        return text(
            "widget_residuals.sentence",
            n=fit.n,
            r2=write_number(fit.r_squared, decimals=4),
            beyond=int(np.sum(np.abs(z) > 2)),
            verdict=fit._verdict()[-1],
        )


def residuals(noise: float = 0.002, curvature: float = 0, *, seed: int | None = 4) -> Residuals:
    """A simulated calibration, its r² and its normalised residuals.

    `noise` is the standard uncertainty of an absorbance (0.0005 to 0.03). `curvature` is by how
    many percent (0 to 30) the last standard falls short of a straight line.
    """
    return Residuals(noise, curvature, checked_seed(seed))
