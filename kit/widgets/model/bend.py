"""A curve bends the distribution that goes through it; its tangent does not."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.patches import Polygon

from kit.metrology.model.quantity import linearised
from kit.metrology.monte_carlo import Simulation, checked_seed, monte_carlo
from kit.metrology.type_b import measure
from kit.notation.language import text
from kit.notation.units import ONE
from kit.notation.writing import write_interval, write_number
from kit.plots import style
from kit.plots.monte_carlo import normal_density
from kit.widgets.base import Widget
from kit.widgets.canvas import Canvas
from kit.widgets.controls import Choice, Control, Slider

_DRAWS = 50_000
_X = np.linspace(-32, 62, 377)
_LOPSIDED = 0.2
"""The ends of the two 95 % intervals may differ by this fraction of u, unseen on the figure."""
_WRONG = 0.1
"""The two uncertainties may differ by this fraction."""


@dataclass(frozen=True)
class _Model:
    function: Callable[[Any], Any]
    """Of an array or of a quantity."""
    limits: tuple[float, float]


_MODELS = {
    "square": _Model(lambda x: x**2, (-500, 2600)),
    "cosine": _Model(lambda x: np.cos(x * (np.pi / 180)), (0.6, 1.08)),
    "absolute": _Model(abs, (-15, 62)),
}


class Bend(Widget):
    """The curve and its tangent on the left; on the right, what comes out of each."""

    _size = (7.0, 3.8)

    def __init__(self, model: str, x: float, u: float, seed: int | None) -> None:
        self._seed = checked_seed(seed)
        labels = {name: text(f"widget_bend.model.{name}") for name in _MODELS}
        controls: dict[str, Control] = {
            "model": Choice(text("widget_bend.formula"), labels),
            "x": Slider(text("widget_bend.x"), 0.0, 30.0, 1.0),
            "u": Slider(text("widget_bend.u"), 1.0, 10.0, 0.5),
        }
        super().__init__(controls, model=model, x=x, u=u)

    def _draw(self, canvas: Canvas) -> None:
        pair = canvas.figure.subplots(1, 2, sharey=True, gridspec_kw={"width_ratios": (2, 1)})
        self._left, right = left, right = tuple(map(style.style, pair))
        moving = canvas.moving
        self._input = moving(Polygon([(0, 0)], color=style.ORANGE, alpha=0.6, lw=0))
        self._input.set(transform=left.get_xaxis_transform(), label=text("widget_bend.input"))
        left.add_patch(self._input)
        self._curve = moving(left.plot([], [], color=style.INK, label=text("widget_bend.curve"))[0])
        label = text("widget_bend.tangent")
        self._tangent = moving(left.plot([], [], "--", color=style.RED, label=label)[0])
        self._guide = moving(left.plot([], [], ":o", markevery=[1], color=style.GREY, lw=1)[0])
        left.set(xlim=(_X[0], _X[-1]), xlabel="x", ylabel="y")
        style.legend(left)
        self._bars = moving(
            right.stairs([0], [0, 1], orientation="horizontal", fill=True, color=style.SKY)
        )
        self._bars.set_label("Monte-Carlo")
        label = text("plots.linear_law")
        self._bell = moving(right.plot([], [], "--", color=style.RED, label=label)[0])
        right.set(xlim=(0, 1.15), xticks=[], xlabel=text("widget_bend.output"))
        style.legend(right, columns=1)
        # The layout is fixed at the first drawing: leave room for the widest ticks.
        left.yaxis.set_label_coords(-0.15, 0.5)

    def _update(self) -> str:
        model, x, u = _MODELS[self._values["model"]], self._values["x"], self._values["u"]
        y = model.function(measure(x, u=u))
        simulation = monte_carlo(y, _DRAWS, seed=self._seed)
        linear_u = linearised(y, check=False).u

        self._left.set_ylim(model.limits)
        self._curve.set_data(_X, model.function(_X))
        near = np.linspace(x - 3.5 * u, x + 3.5 * u, 61)
        bell = normal_density(near, x, u)
        self._input.set_xy(np.column_stack([near, 0.14 * (bell - bell.min()) / bell.max()]))
        # Taken to the right, as the engine does at the corner of |x|.
        slope = (model.function(x + 1e-6) - model.function(x)) / 1e-6
        self._tangent.set_data(_X, y.value + slope * (_X - x))
        self._guide.set_data([x, x, _X[-1]], [model.limits[0], y.value, y.value])

        counts, edges = np.histogram(simulation.samples, 50, range=simulation.interval(0.998))
        density = counts / _DRAWS / np.diff(edges)
        self._bars.set_data(density / density.max(), edges)
        if linear_u:
            ys = np.linspace(y.value - 3.5 * linear_u, y.value + 3.5 * linear_u, 81)
            self._bell.set_data(normal_density(ys, y.value, linear_u) / density.max(), ys)
        else:
            self._bell.set_data([0, 2], [y.value, y.value])
        return _sentence(simulation, linear_u)


def _sentence(simulation: Simulation, linear_u: float) -> str:
    check, u = simulation.validate(), simulation.u
    if abs(linear_u - u) > _WRONG * u:
        verdict = "fails"
    else:
        verdict = "lopsided" if max(check.d_low, check.d_high) > _LOPSIDED * u else "agree"
    decimals = max(0, 1 - int(np.floor(np.log10(u))))
    numbers = {
        "y": simulation.quantity.value,
        "linear_u": linear_u,
        "mean": simulation.mean,
        "u": u,
    }
    written = {name: write_number(number, decimals=decimals) for name, number in numbers.items()}
    figures = text(
        "widget_bend.figures", interval=write_interval(*check.interval, u, ONE), **written
    )
    return f"{figures}\n{text(f'widget_bend.{verdict}')}"


def bend(model: str = "square", x: float = 30, u: float = 2, *, seed: int | None = 1) -> Bend:
    """x ± u through a "square", a "cosine" (of degrees) or an "absolute" value, both ways."""
    return Bend(model, x, u, seed)
