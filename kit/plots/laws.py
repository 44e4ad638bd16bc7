"""The four laws of a type B evaluation, for one and the same half-width."""

import numpy as np
from matplotlib.axes import Axes

from kit.metrology.model.laws import LAWS
from kit.metrology.type_b import Source, arcsine, normal, triangular, uniform
from kit.notation.language import text
from kit.notation.reading import Floats
from kit.notation.writing import write_number
from kit.plots import style

NAMES = ("arcsine", "uniform", "triangular", "normal")
"""From the widest to the narrowest."""
_SIGMAS = 3


def source_within(law: str, a: float) -> Source:
    """A source of half-width a; for the normal law, a is three standard deviations (GUM 4.3.9)."""
    if law == "normal":
        return normal(a / _SIGMAS)
    return {"uniform": uniform, "triangular": triangular, "arcsine": arcsine}[law](a)


def formula(law: str) -> str:
    """u in terms of a: a/√3."""
    return f"a/{LAWS[law].written_divisor or _SIGMAS}"


def outline(law: str) -> tuple[Floats, Floats]:
    """The probability density for a = 1. The arcsine law's has no top: it is cut off."""
    x = np.linspace(-1.3, 1.3, 521) if law == "normal" else np.linspace(-1, 1, 401)
    if law == "normal":
        y = _SIGMAS * np.exp(-0.5 * (_SIGMAS * x) ** 2) / np.sqrt(2 * np.pi)
    elif law == "arcsine":
        y = 1 / (np.pi * np.sqrt(np.maximum(1 - x**2, 0.06)))
    else:
        y = 1 - np.abs(x) if law == "triangular" else np.full_like(x, 0.5)
    return np.concatenate([x[:1], x, x[-1:]]), np.concatenate([[0], y, [0]])


def laws(*, ax: Axes | None = None) -> Axes:
    """The arcsine, uniform, triangular and normal laws between −a and +a, with ± u shaded."""
    ax = style.axes(ax, (style.SIZE[0], 3.8))
    floors = [-1.5 * place for place in range(len(NAMES))]
    for law, floor in zip(NAMES, floors, strict=True):
        (x, y), u = outline(law), source_within(law, 1).u
        ax.fill_between(x, floor, floor + y, color=style.SKY, alpha=0.35, lw=0)
        inside = np.abs(x) <= u
        band = ax.fill_between(x[inside], floor, floor + y[inside], color=style.ORANGE, lw=0)
        ax.plot(x, floor + y, color=style.BLUE)
        ax.text(1.35, floor + 0.4, f"u = {formula(law)} ≈ {write_number(u, 2)} a", va="center")
    band.set_label(text("widget_laws.within_u"))
    ax.set_yticks([floor + 0.4 for floor in floors], [LAWS[law].translated() for law in NAMES])
    ax.set_xticks([-1, 0, 1], ["−a", "0", "+a"])
    ax.grid(axis="x", ls=":")
    ax.tick_params(axis="y", length=0)
    ax.spines["left"].set_visible(False)
    ax.set(xlim=(-1.35, 2.3), xlabel=text("widget_laws.error"))
    style.legend(ax)
    return ax
