"""Two distributions that slide apart, and the z-score between them."""

import math

import numpy as np
from matplotlib.patches import Polygon

from kit.metrology import comparison
from kit.metrology.type_b import measure
from kit.notation.errors import error
from kit.notation.language import text
from kit.notation.reading import as_number, as_positive
from kit.notation.unit_parsing import parse_unit
from kit.notation.writing import with_unit, write_number
from kit.plots import style
from kit.plots.monte_carlo import normal_density
from kit.widgets.base import Widget
from kit.widgets.canvas import Canvas
from kit.widgets.controls import Slider

_GAUGE = 6
"""The z axis ends here; a larger z rests at its end."""
_FINEST = 1e-9
"""Below this relative uncertainty, a slider's positions could not be told apart as written."""


def _stops(first: int, last: int, step: float, start: float) -> tuple[float, ...]:
    """Round multiples of the step, and the value to start from."""
    return tuple(sorted({start, *(float(f"{i * step:.12g}") for i in range(first, last + 1))}))


class ZScoreWidget(Widget):
    """The two results above, and z on a gauge below."""

    _size = (7.0, 3.8)

    def __init__(
        self, value: float, u: float, reference: float, u_reference: float, unit: str
    ) -> None:
        value, self._reference = as_number(value), as_number(reference, "reference")
        u = as_positive(u, "uncertainty")
        u_reference = as_positive(u_reference, "uncertainty", or_zero=True)
        self._unit = unit = str(parse_unit(unit))
        if u < _FINEST * max(abs(value), abs(self._reference)) or not 1e-100 < u < 1e100:
            raise error("widget_z_score.too_fine")
        scale = max(u, u_reference, abs(value - self._reference) / 5)
        step = 10.0 ** math.floor(math.log10(scale / 5))
        centre, reach, widest = (round(x / step) for x in (self._reference, 6 * scale, 3 * scale))
        self._limits = (self._reference - 10 * scale, self._reference + 10 * scale)
        stops = {
            "value": _stops(centre - reach, centre + reach, step, value),
            "u": _stops(2, widest, step, u),
            "u_reference": _stops(0, widest, step, u_reference),
        }
        controls = {
            name: Slider(text(f"widget_z_score.{name}"), unit=unit, stops=positions)
            for name, positions in stops.items()
        }
        super().__init__(controls, value=value, u=u, u_reference=u_reference)

    def _draw(self, canvas: Canvas) -> None:
        pair = canvas.figure.subplots(2, 1, gridspec_kw={"height_ratios": (5, 1), "hspace": 0.12})
        top, gauge = map(style.style, pair)
        self._bells = []
        for colour, name in ((style.BLUE, "first"), (style.ORANGE, "second")):
            label = text(f"widget_z_score.{name}")
            bell = Polygon([(0, 0)], fc=colour, ec=colour, alpha=0.55, lw=2, label=label)
            top.add_patch(bell)
            self._bells.append(canvas.moving(bell))
        self._gap = canvas.moving(top.plot([], [], "|-", color=style.INK, ms=9)[0])
        top.set(xlim=self._limits, ylim=(0, 1.15), yticks=[], ylabel=text("widget_z_score.likely"))
        top.locator_params(axis="x", nbins=7)
        top.set_xlabel(style.axis_label(text("plots.value"), self._unit))
        style.legend(top)
        gauge.axvspan(-2, 2, color=style.GREEN, alpha=0.25, lw=0)
        gauge.text(0, 0.7, text("widget_z_score.band"), ha="center", va="center", fontsize=9)
        self._needle = canvas.moving(gauge.plot([], [], "v", ms=10, clip_on=False)[0])
        gauge.set(xlim=(-_GAUGE, _GAUGE), ylim=(0, 1), yticks=[], xlabel=text("widget_z_score.z"))
        gauge.spines["left"].set_visible(False)

    def _update(self) -> str:
        first = measure(self._values["value"], self._unit, u=self._values["u"])
        second = measure(self._reference, self._unit, u=self._values["u_reference"])
        for bell, q in zip(self._bells, (first, second), strict=True):
            # Both bells have the same height, so that a narrow one does not flatten the other.
            t = np.linspace(-4, 4, 81)
            heights = normal_density(t, 0, 1)
            bell.set_xy(np.column_stack([q.value + q.u * t, heights / heights.max()]))
        self._gap.set_data([first.value, second.value], [1.07, 1.07])
        z = comparison.z_score(first, second)
        self._needle.set_data([np.clip(z.z, -_GAUGE, _GAUGE)], [0.22])
        self._needle.set(color=style.GREEN if z.compatible else style.RED)
        gap, u = (
            with_unit(write_number(x, 3), self._unit) for x in (z.difference.value, z.difference.u)
        )
        lines = [text("widget_z_score.gap", gap=gap, u=u), str(z).splitlines()[0]]
        if second.value:
            relative = repr(comparison.relative_error(first, second))
            lines.append(text("widget_z_score.relative", relative=relative))
        return "\n".join(lines)


def z_score(
    value: float = 131.3,
    u: float = 1.2,
    reference: float = 127.9,
    u_reference: float = 0,
    unit: str = "mS/m",
) -> ZScoreWidget:
    """A result that slides past a reference, or past a second result if `u_reference` is not 0."""
    return ZScoreWidget(value, u, reference, u_reference, unit)
