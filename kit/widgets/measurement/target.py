"""A target: bias (trueness) and scatter (precision)."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.patches import Circle

from kit.metrology.monte_carlo import checked_seed
from kit.metrology.type_a import mean_of
from kit.notation.language import text
from kit.notation.writing import write_number
from kit.plots import style
from kit.widgets.base import Widget
from kit.widgets.canvas import Canvas
from kit.widgets.controls import Button, Control, Slider, Toggle

_SHOTS = (5, 10, 20, 50, 100, 200, 500)
_REACH = 13  # cm
_BULL = 2  # cm: the radius of the middle ring, and the limit of "small" in the verdict


class Target(Widget):
    """Shots on a target, and their horizontal positions as a series of readings."""

    def __init__(self, bias: float, scatter: float, n: int, shown: bool, seed: int | None) -> None:
        self._generator = np.random.default_rng(seed)
        self._pressed("again")
        controls: dict[str, Control] = {
            "bias": Slider(text("widget_target.bias"), -6, 6, 0.5, "cm"),
            "scatter": Slider(text("widget_target.scatter"), 0.25, 3, 0.25, "cm"),
            "n": Slider(text("widget_target.n"), stops=_SHOTS),
            "shown": Toggle(text("widget_target.shown")),
            "again": Button(text("widget_target.again")),
        }
        super().__init__(controls, bias=bias, scatter=scatter, n=n, shown=shown)

    def _pressed(self, button: str) -> None:
        self._draws = self._generator.standard_normal((2, _SHOTS[-1]))

    def _draw(self, canvas: Canvas) -> None:
        left, right = (style.style(ax) for ax in canvas.figure.subplots(1, 2))
        self._truth: list[Artist] = [
            left.add_patch(Circle((0, 0), radius, fc=colour, ec=style.GREY, lw=0.6))
            for radius, colour in ((11, "white"), (8, "#EEEEEE"), (5, "white"), (_BULL, "#FBE3B0"))
        ]
        label = text("widget_target.true_value")
        self._truth.append(right.axvline(0, color=style.INK, ls="--", lw=1.2, label=label))
        (self._shots,) = left.plot([], [], "o", ms=4, color=style.BLUE, alpha=0.7, mew=0)
        (self._centre,) = left.plot([], [], "P", ms=11, mec="white", mew=1, color=style.RED)
        self._shots.set_label(text("widget_target.shots"))
        self._centre.set_label(text("plots.mean"))
        self._edges = np.linspace(-_REACH, _REACH, 40)
        self._bars = right.stairs(np.zeros(39), self._edges, fill=True, color=style.SKY)
        self._mean = right.axvline(0, color=style.RED, lw=2, label=text("plots.mean"))
        for artist in (*self._truth, self._shots, self._centre, self._bars, self._mean):
            canvas.moving(artist)
        left.set(xlim=(-_REACH, _REACH), ylim=(-_REACH, _REACH), aspect="equal")
        left.set(xlabel="x (cm)", ylabel="y (cm)")
        right.set(xlim=(-_REACH, _REACH), ylim=(0, 1.1), yticks=[], xlabel="x (cm)")
        right.set_ylabel(text("widget_target.n_axis"))
        style.legend(left, 2)
        style.legend(right, 2)

    def _update(self) -> str:
        bias, scatter, n, shown = (self._values[k] for k in ("bias", "scatter", "n", "shown"))
        x, y = scatter * self._draws[:, :n]
        # With no target there is no origin but the shots' own mean, and the bias drops out.
        x, y = (x + bias, y) if shown else (x - x.mean(), y - y.mean())
        mean = mean_of(x, "cm")
        for artist in self._truth:
            artist.set_visible(shown)
        self._shots.set_data(x, y)
        self._centre.set_data([mean.value], [y.mean()])
        self._mean.set_xdata([mean.value, mean.value])
        counts, _ = np.histogram(x, self._edges)
        self._bars.set_data(counts / max(1, counts.max()))
        s = write_number(mean.s, 2)
        if not shown:
            return text("widget_target.hidden", n=n, s=s)
        trueness = "true" if abs(bias) < _BULL / 2 else "biased"
        precision = "precise" if scatter <= _BULL / 2 else "scattered"
        verdict = text(f"widget_target.{trueness}_{precision}")
        offset = write_number(mean.value, decimals=1)
        return text("widget_target.sentence", n=n, offset=offset, s=s, verdict=verdict)


def target(
    bias: float = 4, scatter: float = 1, n: int = 20, *, shown: bool = True, seed: int | None = 2
) -> Target:
    """n simulated shots, with a sideways `bias` and a standard deviation `scatter`, in cm."""
    return Target(bias, scatter, n, shown, checked_seed(seed))
