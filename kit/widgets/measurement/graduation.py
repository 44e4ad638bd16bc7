"""An instrument rounds to its nearest mark, so a whole interval gives one reading."""

import math

import numpy as np

from kit.notation.errors import error
from kit.notation.language import text
from kit.notation.reading import as_number
from kit.notation.writing import with_unit, write_number
from kit.plots import style
from kit.widgets.base import Widget
from kit.widgets.canvas import Canvas
from kit.widgets.controls import Choice, Control, Slider

_STEPS = (1, 0.5, 0.1)
_REACH = 2
_LARGEST = 10_000


class Graduation(Widget):
    """Four units of a scale, a true value that slides along it, and the mark that is read."""

    _size = (7.0, 1.9)

    def __init__(self, value: float, step: float, unit: str) -> None:
        self._centre, self._unit = round(value), unit
        low, high = self._centre - 1.4, self._centre + 1.4
        steps = {one: with_unit(write_number(one), unit) for one in _STEPS}
        controls: dict[str, Control] = {
            "value": Slider(text("widget_graduation.value"), low, high, 0.02, unit),
            "step": Choice(text("widget_graduation.step"), steps),
        }
        super().__init__(controls, value=value, step=step)

    def _draw(self, canvas: Canvas) -> None:
        ax = style.style(canvas.figure.subplots())
        wholes = self._centre + np.arange(-_REACH, _REACH + 1)
        ax.set(xlim=wholes[[0, -1]], xticks=wholes, ylim=(0, 1), yticks=[])
        ax.set_xlabel(style.axis_label(text("plots.value"), self._unit))
        ax.spines["left"].set_visible(False)
        ax.grid(False)
        same, read, true = (text(f"widget_graduation.{key}") for key in ("same", "read", "true"))
        (band,) = ax.fill([0, 0, 0], [0, 0, 0], color=style.SKY, alpha=0.4, lw=0, label=same)
        self._band = canvas.moving(band)
        self._marks = canvas.moving(ax.plot([], [], "|", color=style.INK, ms=30)[0])
        self._read = canvas.moving(ax.plot([], [], color=style.BLUE, lw=3, label=read)[0])
        self._true = canvas.moving(ax.plot([], [], "v", color=style.RED, ms=11, label=true)[0])
        style.legend(ax)

    def _update(self) -> str:
        value, step = self._values["value"], self._values["step"]
        read = step * math.floor(round(value / step, 6) + 0.5)
        low, high = read - step / 2, read + step / 2
        marks = self._centre + np.arange(-_REACH, _REACH + step / 2, step)
        self._marks.set_data(marks, np.zeros_like(marks))
        self._band.set_xy([(low, 0), (low, 1), (high, 1), (high, 0)])
        self._read.set_data([read, read], [0, 0.55])
        self._true.set_data([value], [0.75])

        def written(number: float, decimals: int = 2) -> str:
            return with_unit(write_number(number, decimals=decimals), self._unit)

        return text(
            "widget_graduation.sentence",
            value=written(value),
            read=written(read, int(step < 1)),
            low=written(low),
            high=written(high),
        )


def graduation(value: float = 20.3, step: float = 1, *, unit: str = "g") -> Graduation:
    """A true value on a scale whose `step` is 1, 0.5 or 0.1, and the reading that it gives."""
    value = as_number(value, "value")
    if abs(value) > _LARGEST:
        raise error("widgets.range", name="value", given=value, low=-_LARGEST, high=_LARGEST)
    return Graduation(value, step, unit)
