"""A curve fitted by hand: what a fit minimises."""

import numpy as np

from kit.metrology.fitting.curve import fit_curve
from kit.notation.language import text
from kit.notation.writing import write_number
from kit.plots import style
from kit.widgets.base import Widget
from kit.widgets.canvas import Canvas
from kit.widgets.controls import Button, Control, Slider

_T = np.arange(0.0, 45.0, 4.0)
"""s."""
_U = np.array([5.01, 3.53, 2.53, 1.76, 1.17, 0.86, 0.58, 0.43, 0.25, 0.22, 0.15, 0.15])
"""V. The simulated discharge of the lesson on curves."""
_NOISE = 0.03
_SMOOTH = np.linspace(0, _T[-1], 100)
_REACH = 12.0  # normalised residuals beyond this are shown at the edge


class HandFit(Widget):
    """A capacitor's discharge, and the curve A·exp(−t/τ) that the reader moves."""

    def __init__(self, amplitude: float, tau: float) -> None:
        self._best = fit_curve("A*exp(-t/tau)", _T, _U, u_y=_NOISE)
        controls: dict[str, Control] = {
            "amplitude": Slider(text("widget_hand_fit.amplitude"), 4.5, 5.5, 0.01, "V"),
            "tau": Slider(text("widget_hand_fit.tau"), 9.0, 14.0, 0.05, "s"),
            "best": Button(text("widget_hand_fit.best")),
        }
        super().__init__(controls, amplitude=amplitude, tau=tau)

    def _pressed(self, button: str) -> None:
        self._values["amplitude"] = round(self._best["A"].value, 3)
        self._values["tau"] = round(self._best["tau"].value, 2)

    def _draw(self, canvas: Canvas) -> None:
        left, right = (style.style(ax) for ax in canvas.figure.subplots(1, 2))
        label, limits = style.axis_label("t", "s"), (-2, 46)
        left.set(xlim=limits, ylim=(0, 5.7), xlabel=label, ylabel=style.axis_label("U", "V"))
        right.set(xlim=limits, ylim=(-_REACH - 1, _REACH + 1), xlabel=label)
        right.set_ylabel(text("fit.plot.normalized"))
        right.axhspan(-2, 2, color=style.SKY, alpha=0.25, lw=0, label=text("fit.plot.within_two"))
        right.axhline(0, color=style.INK, lw=1)
        left.plot(_T, _U, "o", color=style.BLUE, ms=4, label=text("widget_hand_fit.points"))
        self._curve, self._inside, self._above, self._below = (
            canvas.moving(lines[0])
            for lines in (
                left.plot([], [], color=style.INK, lw=1, label=text("widget_hand_fit.curve")),
                right.plot([], [], "o", color=style.BLUE, ms=4),
                right.plot([], [], "^", color=style.RED, label=text("widget_hand_fit.off")),
                right.plot([], [], "v", color=style.RED),
            )
        )
        style.legend(left, 2)
        style.legend(right, 2)

    def _update(self) -> str:
        amplitude, tau = self._values["amplitude"], self._values["tau"]
        z = (_U - amplitude * np.exp(-_T / tau)) / _NOISE
        self._curve.set_data(_SMOOTH, amplitude * np.exp(-_SMOOTH / tau))
        for marks, shown in (
            (self._inside, np.abs(z) <= _REACH),
            (self._above, z > _REACH),
            (self._below, z < -_REACH),
        ):
            marks.set_data(_T[shown], np.clip(z[shown], -_REACH, _REACH))
        chi2 = float(z @ z)
        close = chi2 < self._best.chi2 + 1
        return text(
            "widget_hand_fit.sentence",
            chi2=write_number(chi2, decimals=1),
            beyond=int(np.sum(np.abs(z) > 2)),
            n=len(z),
            verdict=text("widget_hand_fit.close" if close else "widget_hand_fit.far"),
        )


def hand_fit(amplitude: float = 4.7, tau: float = 13) -> HandFit:
    """A simulated discharge to fit by hand, with its normalised residuals and χ².

    The curve is `amplitude` (4.5 to 5.5 V) times exp(−t/`tau`), with `tau` from 9 to 14 s.
    """
    return HandFit(amplitude, tau)
