"""The four laws of type B, with the half-width a and the standard uncertainty u shown."""

import numpy as np

from kit.metrology.model.laws import LAWS
from kit.metrology.monte_carlo import checked_seed, monte_carlo
from kit.metrology.type_b import measure
from kit.notation.language import text
from kit.notation.reading import as_positive
from kit.notation.unit_parsing import parse_unit
from kit.notation.writing import with_unit, write_count, write_number, write_percent
from kit.plots import style
from kit.plots.laws import formula, outline, source_within
from kit.widgets.base import Widget
from kit.widgets.canvas import Canvas
from kit.widgets.controls import Choice, Control, Slider

_DRAWS = 100_000
_ORDER = ("uniform", "triangular", "normal", "arcsine")


class Laws(Widget):
    """Errors are drawn once for a = 1, then stretched by the slider."""

    def __init__(self, law: str, half_width: float, unit: str, seed: int | None) -> None:
        self._unit = unit
        self._drawn = {
            name: monte_carlo(measure(0, "", source_within(name, 1)), _DRAWS, seed=seed)
            for name in _ORDER
        }
        self._edges = np.linspace(-1.3, 1.3, 53)
        self._heights = {
            name: np.histogram(drawn.samples, self._edges)[0] / _DRAWS / np.diff(self._edges)
            for name, drawn in self._drawn.items()
        }
        stops = tuple(float(f"{half_width * fifths / 5:.12g}") for fifths in range(1, 11))
        self._widest = stops[-1]
        controls: dict[str, Control] = {
            "law": Choice(text("widget_laws.law"), {n: LAWS[n].translated() for n in _ORDER}),
            "half_width": Slider(text("widget_laws.half_width"), unit=unit, stops=stops),
        }
        super().__init__(controls, law=law, half_width=stops[4])

    def _draw(self, canvas: Canvas) -> None:
        ax = style.style(canvas.figure.add_subplot())
        label = text("widget_laws.simulated")
        self._bars = canvas.moving(
            ax.stairs(
                self._heights["uniform"], self._edges, fill=True, color=style.SKY, label=label
            )
        )
        self._curve = canvas.moving(ax.plot([], [], color=style.BLUE)[0])
        self._spans = [
            canvas.moving(ax.plot([], [], "|", ls=ls, color=colour, lw=2, ms=12, label=name)[0])
            for name, colour, ls in (("± a", style.INK, "--"), ("± u", style.RED, "-"))
        ]
        ax.set(xlim=(-1.15 * self._widest, 1.15 * self._widest), ylim=(0, 1.8), yticks=[])
        ax.set_xlabel(style.axis_label(text("widget_laws.error"), self._unit))
        ax.set_ylabel(text("widget_laws.how_often"))
        style.legend(ax)

    def _update(self) -> str:
        law, a = self._values["law"], self._values["half_width"]
        u, drawn, (x, y) = source_within(law, a).u, self._drawn[law], outline(law)
        self._bars.set_data(np.minimum(self._heights[law], y.max()), a * self._edges)
        self._curve.set_data(a * x, y)
        self._spans[0].set_data([-a, a], [1.65, 1.65])
        self._spans[1].set_data([-u, u], [1.45, 1.45])
        return text(
            "widget_laws.sentence",
            use=text(f"widget_laws.use_{law}"),
            a=with_unit(write_number(a), self._unit),
            formula=formula(law),
            u=with_unit(write_number(u, 3), self._unit),
            n=write_count(_DRAWS),
            s=with_unit(write_number(a * drawn.u, 2), self._unit),
            inside=write_percent(float(np.mean(np.abs(drawn.samples) <= u / a))),
        )


def laws(
    law: str = "uniform", half_width: float = 0.5, unit: str = "g", *, seed: int | None = 1
) -> Laws:
    """A law ("uniform", "triangular", "normal" or "arcsine") within ± `half_width`, and its u."""
    parse_unit(unit)
    return Laws(law, as_positive(half_width, "half_width"), unit, checked_seed(seed))
