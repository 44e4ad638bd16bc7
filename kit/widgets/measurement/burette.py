"""Read a drawn burette, and see what each convention makes of the reading."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Polygon

from kit.lab import instruments
from kit.metrology.model.quantity import Quantity
from kit.metrology.monte_carlo import checked_seed
from kit.metrology.type_b import value_and_unit
from kit.notation import settings
from kit.notation.conventions import PRESETS, Convention
from kit.notation.errors import KitError, error
from kit.notation.language import text
from kit.notation.reading import as_number, as_positive
from kit.notation.writing import write_number
from kit.plots import style
from kit.widgets.base import Widget
from kit.widgets.canvas import Canvas
from kit.widgets.controls import Button, Choice, Control, Field, Slider

_CAPACITY = 25
_GRADUATION = 0.1
# Lengths are counted in mL of the scale, on which 1 mL is about 20 mm.
_RADIUS = 0.27
_MENISCUS = 0.13
_TOP, _BOTTOM = -0.38, 1.4
_OWN = "own"


class Burette(Widget):
    """One millilitre of a 25 mL burette, graduated in 0.1 mL, that was filled to zero."""

    _size = (style.SIZE[0], 3.8)

    def __init__(
        self, volume: float, rules: Convention, eye: int, tolerance: float, seed: int | None
    ) -> None:
        self._level, self._tolerance = volume, tolerance
        self._generator = np.random.default_rng(seed)
        self._conventions = dict(PRESETS)
        chosen = next((name for name, preset in PRESETS.items() if preset == rules), _OWN)
        self._conventions[chosen] = rules
        self._names = {n: text("widget_burette.own") if n == _OWN else n for n in self._conventions}
        controls: dict[str, Control] = {
            "reading": Field(text("widget_burette.reading"), text("widget_burette.example")),
            "eye": Slider(text("widget_burette.eye"), -20, 20, 5, "°"),
            "convention": Choice(text("widget_burette.convention"), self._names),
            "again": Button(text("widget_burette.again")),
        }
        super().__init__(controls, reading="", eye=eye, convention=chosen)

    def _pressed(self, button: str) -> None:
        whole, hundredths = self._generator.integers((1, 5), (_CAPACITY - 1, 96))
        self._level = float(whole + hundredths / 100)
        self._values["reading"] = ""

    def _poured(self, volume: float) -> Quantity:
        poured: Quantity = instruments.burette(
            volume, tolerance=self._tolerance, graduation=_GRADUATION, name="V"
        )
        return poured

    def _draw(self, canvas: Canvas) -> None:
        left, right = canvas.figure.subplots(1, 2)
        self._draw_glass(canvas, left)
        uncertainties = []
        for rules in self._conventions.values():
            with settings.configure(convention=rules):
                uncertainties.append(self._poured(self._level).u)
        self._u = dict(zip(self._conventions, uncertainties, strict=True))
        bars = style.style(right).barh(range(len(self._u)), uncertainties, height=0.6)
        right.set_yticks(range(len(self._u)), [*self._names.values()])
        right.bar_label(bars, [write_number(u, 2) for u in uncertainties], padding=3)
        self._bars = {name: canvas.moving(bar) for name, bar in zip(self._u, bars, strict=True)}
        right.set(xlim=(0, 1.25 * max(uncertainties)), xlabel="u(V) (mL)")
        right.invert_yaxis()
        right.locator_params(axis="x", nbins=4)
        title = text("widget_burette.title", t=write_number(self._tolerance))
        right.set_title(title, size=10)

    def _draw_glass(self, canvas: Canvas, ax: Axes) -> None:
        ax.set(xlim=(-0.75, 0.95), ylim=(_BOTTOM, _TOP))
        ax.set_axis_off()
        ax.axvspan(-_RADIUS - 0.04, _RADIUS + 0.04, fc="#DCE6EC", ec=style.GREY, lw=1.2)
        ax.axvspan(-_RADIUS, _RADIUS, fc="#FAFCFD", ec="#A9B7C0", lw=0.6)
        self._liquid = Polygon([(0, 0)], fc="#BFE2F7", lw=0)
        self._lens = Polygon([(0, 0)], fc=style.SKY, lw=0)
        for patch in (self._liquid, self._lens):
            canvas.moving(ax.add_patch(patch))
        self._surface = canvas.moving(ax.plot([], [], color=style.BLUE, lw=1.6)[0])
        canvas.moving(ax.axvspan(0.17, 0.21, fc="white", alpha=0.5, lw=0))
        tenths = np.arange(-3, 14)
        ends = np.select([tenths % 10 == 0, tenths % 5 == 0], [_RADIUS, 0.12], 0.0)
        canvas.moving(ax.hlines(tenths / 10, -_RADIUS, ends, color=style.INK, lw=1, zorder=3))
        self._numbers = [
            canvas.moving(ax.text(-_RADIUS - 0.08, y, "", ha="right", va="center", size=15))
            for y in (0, 1)
        ]
        ax.text(-_RADIUS - 0.08, _TOP + 0.1, "mL", ha="right", va="center", color=style.GREY)
        self._sight = canvas.moving(ax.plot([], [], color=style.RED, ls=":", lw=1.3)[0])
        self._eye = canvas.moving(ax.plot([], [], color=style.INK, lw=1.2, clip_on=False)[0])
        self._pupil = canvas.moving(ax.plot([], [], "o", color=style.INK, ms=6, clip_on=False)[0])

    def _show(self, seen: float, slope: float) -> None:
        """`seen` is where the bottom of the meniscus appears, below the upper whole number."""
        x = np.linspace(-_RADIUS, _RADIUS, 41)
        rise = 1 - np.sqrt(1 - 0.9 * (x / _RADIUS) ** 2)
        surface = np.column_stack([x, seen - _MENISCUS * rise / rise.max()])
        self._liquid.set_xy([*surface, (_RADIUS, _BOTTOM), (-_RADIUS, _BOTTOM)])
        self._lens.set_xy(surface)
        self._surface.set_data(*surface.T)
        eye = seen - 0.78 * slope
        self._sight.set_data([_RADIUS + 0.06, 0.66], [seen - 0.33 * slope, seen - 0.66 * slope])
        turn = np.linspace(0, 2 * np.pi, 41)
        self._eye.set_data(
            0.78 + 0.1 * np.cos(turn), eye + 0.045 * np.sin(turn) * abs(np.sin(turn))
        )
        self._pupil.set_data([0.78], [eye])

    def _update(self) -> str:
        whole, chosen = math.floor(self._level), self._values["convention"]
        # The scale is on the front of the tube, a radius away from the bottom of the meniscus.
        slope = math.tan(math.radians(self._values["eye"]))
        seen = self._level - _RADIUS * slope
        self._show(seen - whole, slope)
        for place, number in enumerate(self._numbers):
            number.set_text(str(whole + place))
        for name, bar in self._bars.items():
            bar.set_facecolor(style.ORANGE if name == chosen else style.BLUE)
        rule = text(f"widget_burette.rule_{chosen}", u=write_number(self._u[chosen], 2))
        return f"{self._verdict(seen, whole)}\n{rule}"

    def _verdict(self, seen: float, whole: int) -> str:
        typed = self._values["reading"].strip()
        if not typed:
            return text("widget_burette.invite")
        try:
            read, _ = value_and_unit(typed, "mL")
        except KitError:
            return text("widget_burette.not_a_volume")

        def near(volume: float) -> bool:
            return abs(read - volume) <= _GRADUATION / 2 + 1e-9

        if near(self._level):
            with settings.configure(convention=self._conventions[self._values["convention"]]):
                level = write_number(self._level, decimals=2)
                return text("widget_burette.right", level=level, result=self._poured(read))
        slips = {
            "parallax": seen,
            "rim": seen - _MENISCUS,
            "upwards": 2 * whole + 1 - seen,
            "upwards_from_below": 2 * whole + 2 - seen,
        }
        slip = next((name for name, volume in slips.items() if near(volume)), "wrong")
        return text(f"widget_burette.{slip.removesuffix('_from_below')}", whole=whole)


def burette(
    volume: float = 12.37,
    *,
    convention: str | Convention | None = None,
    eye: int = 0,
    tolerance: float = 0.05,
    seed: int | None = None,
) -> Burette:
    """A burette to read, whose level is at `volume` mL, seen from `eye` degrees above it.

    The convention first chosen is the one in force, unless another is given.
    """
    volume = as_number(volume, "volume")
    if not 1 <= volume <= _CAPACITY - 1:
        raise error("widgets.range", name="volume", given=volume, low=1, high=_CAPACITY - 1)
    with settings.configure(convention=convention) as chosen:
        rules = chosen.convention
    return Burette(volume, rules, eye, as_positive(tolerance, "tolerance"), checked_seed(seed))
