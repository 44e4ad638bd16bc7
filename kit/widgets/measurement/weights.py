"""Two results, their plain mean and their weighted mean."""

from kit.metrology.type_b import measure
from kit.metrology.weighted_mean import weighted_mean
from kit.notation.language import text
from kit.notation.writing import write_percent
from kit.plots import style
from kit.widgets.base import Widget
from kit.widgets.canvas import Canvas
from kit.widgets.controls import Slider

_UNIT = "kPa·cm"
_FIRST = 3005, 12
"""The first row of the lesson on tables, and its u."""
_ROWS = {"first": style.BLUE, "second": style.BLUE, "plain": style.ORANGE, "weighted": style.GREEN}


class Weights(Widget):
    """Four bars of ± u, one above the other."""

    _size = (7.0, 2.8)

    def __init__(self, value: float, u: float) -> None:
        controls = {
            "value": Slider(text("widget_weights.value"), 2950, 3100, 1, _UNIT),
            "u": Slider(text("widget_weights.u"), 3, 60, 1, _UNIT),
        }
        super().__init__(controls, value=value, u=u)

    def _draw(self, canvas: Canvas) -> None:
        ax = style.style(canvas.figure.subplots())
        ax.set(xlim=(2880, 3170), ylim=(3.6, -0.6), xlabel=style.axis_label("k ± u", _UNIT))
        ax.set_yticks(range(len(_ROWS)), [text(f"widget_weights.{name}") for name in _ROWS])
        self._bars = [
            [canvas.moving(ax.plot([], [], look, color=colour)[0]) for look in ("|-", "o")]
            for colour in _ROWS.values()
        ]

    def _update(self) -> str:
        first = measure(_FIRST[0], _UNIT, u=_FIRST[1])
        second = measure(self._values["value"], _UNIT, u=self._values["u"])
        plain, weighted = (first + second) / 2, weighted_mean([first, second])
        results = (first, second, plain, weighted)
        for row, ((bar, dot), q) in enumerate(zip(self._bars, results, strict=True)):
            bar.set_data([q.value - q.u, q.value + q.u], [row, row])
            dot.set_data([q.value], [row])
        shown = {"plain": plain, "weighted": str(weighted).splitlines()[0]}
        share = write_percent(float(weighted.weights[1]), 0)
        means = text("widget_weights.sentence", share=share, **shown)
        return means if weighted.consistent else f"{means}\n{text('widget_weights.apart')}"


def weights(value: float = 3034, u: float = 12) -> Weights:
    """A result of (3005 ± 12) kPa·cm, averaged in two ways with a second one.

    Its `value` goes from 2950 to 3100 kPa·cm, and its `u` from 3 to 60.
    """
    return Weights(value, u)
