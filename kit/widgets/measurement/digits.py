"""Several groups take the same series: which digits of their means agree?"""

import math

import numpy as np

from kit.metrology.monte_carlo import checked_seed
from kit.notation.errors import error
from kit.notation.language import text
from kit.notation.reading import as_positive
from kit.notation.rounding import last_place, significant
from kit.notation.writing import localised, with_unit, write_count, write_number
from kit.plots import style
from kit.widgets.base import Widget
from kit.widgets.canvas import Canvas
from kit.widgets.controls import Button, Control, Slider

_GROUPS = 6
_DECIMALS = 7


class Digits(Widget):
    """The groups' means, place under place. The digits beyond the first of u are pale."""

    _size = (7.0, 2.3)

    def __init__(self, n: int, mean: float, sigma: float, unit: str, seed: int | None) -> None:
        self._mean, self._sigma, self._unit = mean, sigma, unit
        self._generator = np.random.default_rng(seed)
        self._pressed("again")
        controls: dict[str, Control] = {
            "n": Slider(text("widget_digits.n"), stops=(2, 7, 20, 70, 200, 700, 2000)),
            "again": Button(text("widget_digits.again")),
        }
        super().__init__(controls, n=n)

    def _pressed(self, button: str) -> None:
        self._series = self._generator.normal(self._mean, self._sigma, (_GROUPS, 2000))

    def _draw(self, canvas: Canvas) -> None:
        self._rows = []
        for group, y in enumerate(np.linspace(0.85, 0.07, _GROUPS), 1):
            canvas.figure.text(0.02, y, text("widget_digits.group", number=group), color=style.INK)
            pair = (
                canvas.figure.text(0.17, y, "", color=colour, family="monospace", size=15)
                for colour in (style.BLUE, "#AAAAAA")
            )
            self._rows.append([canvas.moving(words) for words in pair])

    def _update(self) -> str:
        n = self._values["n"]
        u = self._sigma / math.sqrt(n)
        place = last_place(significant(u, 1, "nearest"))
        means = [localised(f"{mean:.{_DECIMALS}f}") for mean in self._series[:, :n].mean(axis=1)]
        width = max(map(len, means))
        cut = max(0, width - _DECIMALS - place - (place >= 0))
        for (kept, pale), mean in zip(self._rows, means, strict=True):
            mean = mean.rjust(width)
            kept.set_text(style.literal(with_unit(mean[:cut].ljust(width), self._unit)))
            pale.set_text(mean[cut:].rjust(width))
        written = with_unit(write_number(u, 1), self._unit)
        return text("widget_digits.sentence", n=write_count(n), u=written)


def digits(
    n: int = 7, *, mean: float = 343, sigma: float = 11, unit: str = "m/s", seed: int | None = 1
) -> Digits:
    """The means of six simulated series of n readings (2 to 2000), as a calculator shows them."""
    mean, sigma = as_positive(mean, "mean"), as_positive(sigma, "sigma")
    if not all(1e-3 <= number <= 1e5 for number in (mean, sigma)):
        raise error("widget_digits.range")
    return Digits(n, mean, sigma, unit, checked_seed(seed))
