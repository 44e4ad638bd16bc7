"""The spacing of a titration's points against the peak of its derivative."""

import numpy as np

from kit.lab.titration.derivative import Peak, derivative
from kit.lab.titration.simulated import STRONG, ph_of_acid
from kit.metrology.monte_carlo import checked_seed
from kit.notation.language import text
from kit.notation.writing import with_unit, write_number
from kit.plots import style
from kit.widgets.base import Widget
from kit.widgets.canvas import Canvas
from kit.widgets.controls import Button, Choice, Control, Slider

_STEPS = (0.05, 0.1, 0.2, 0.25, 0.5, 1.0, 1.5, 2.0)
_BASES = {"strong": STRONG, "ammonia": 4.75, "weak": 7.0}
"""Their pKb. A base titrated by an acid is the mirror image, about pH 7, of the reverse."""
_END, _ZOOM = 30.0, (17.0, 23.0)
_NOISE = 0.01


class Spacing(Widget):
    """A simulated titration of a base by a strong acid at 0.1 mol/L, in 100 mL of water."""

    def __init__(self, step: float, base: str, seed: int) -> None:
        self._generator = np.random.default_rng(seed)
        self._pressed("again")
        bases = {key: text(f"widget_spacing.bases.{key}") for key in _BASES}
        controls: dict[str, Control] = {
            "step": Slider(text("widget_spacing.step"), unit="mL", stops=_STEPS),
            "base": Choice(text("widget_spacing.base"), bases),
            "again": Button(text("widget_spacing.again")),
        }
        super().__init__(controls, step=step, base=base)

    def _pressed(self, button: str) -> None:
        self._true = round(self._generator.uniform(19.3, 20.7), 2)
        self._errors = self._generator.normal(0, _NOISE, round(_END / _STEPS[0]) + 1)

    def _draw(self, canvas: Canvas) -> None:
        left, right = (style.style(ax) for ax in canvas.figure.subplots(1, 2))
        volume = style.axis_label("V", "mL")
        left.set(xlim=(0, _END), ylim=(1, 13), xlabel=volume, ylabel="pH")
        left.axvspan(*_ZOOM, color=style.GREY, alpha=0.12, lw=0, label=text("widget_spacing.zoom"))
        right.set(xlim=_ZOOM, ylim=(0, 1.08), xlabel=volume, ylabel=text("widget_spacing.slope"))
        measured, width = text("titration.plot.points"), text("widget_spacing.width")
        self._curve, self._truth, self._slopes, self._width = (
            canvas.moving(lines[0])
            for lines in (
                left.plot([], [], "o-", ms=2.5, lw=0.8, color=style.BLUE, label=measured),
                right.plot(
                    [], [], "--", lw=1, color=style.GREEN, label=text("widget_spacing.true")
                ),
                right.plot([], [], "o-", ms=3, lw=1, color=style.ORANGE),
                right.plot([], [], "|-", color=style.INK, label=width),
            )
        )
        style.legend(left, 2)
        style.legend(right, 2)

    def _update(self) -> str:
        step, pkb = self._values["step"], _BASES[self._values["base"]]
        v = np.arange(0, _END + 1e-9, step)
        errors = self._errors[np.round(v / _STEPS[0]).astype(int)]
        ph = (14 - ph_of_acid(v, [pkb], 0.1, self._true, 100) + errors).round(2)
        Veq = derivative(v, ph, near=self._true)
        peak = Veq._construction
        assert isinstance(peak, Peak)
        self._curve.set_data(v, ph)
        self._truth.set_data([self._true] * 2, [0, 1.08])
        self._slopes.set_data(peak.rise.middles, peak.rise.slopes / peak.rise.slopes[peak.jump.top])
        self._width.set_data([peak.jump.start, peak.jump.end], [0.5, 0.5])
        return text(
            "widget_spacing.sentence",
            step=with_unit(write_number(step), "mL"),
            width=peak.curve.written(peak.width, 2),
            u=peak.curve.written(Veq.u, 2),
            result=Veq,
            true=peak.curve.written(self._true, 4),
        )


def spacing(step: float = 1.0, base: str = "ammonia", *, seed: int | None = 1) -> Spacing:
    """A simulated pH titration with a point every `step` mL (0.05 to 2), and its derivative.

    `base` is "strong", "ammonia" or "weak" (pKa 7), whose jump is gentle.
    """
    return Spacing(step, base, checked_seed(seed))
