"""Measured points and the line or the curve fitted to them."""

import numpy as np
from matplotlib.axes import Axes

from kit.metrology.fitting.fitted import Fitted
from kit.metrology.model.quantity import Quantity, as_quantity
from kit.notation.errors import error, quoted
from kit.notation.language import text
from kit.notation.reading import Floats
from kit.plots import style

MOST_BARS = 500


def as_fit(given: object, function: str) -> Fitted:
    if not isinstance(given, Fitted):
        raise error("fit.not_a_fit", function=function, given=quoted(given))
    return given


def draw_points(
    ax: Axes, x: Floats, y: Floats, u_x: Floats | None = None, u_y: Floats | None = None
) -> object:
    """Points with their bars of ± u, as long as those can be told apart; the legend's handle."""
    if len(x) > MOST_BARS:
        label = text("fit.plot.points")
        return ax.plot(x, y, ".", ms=2, color=style.BLUE, label=label, rasterized=True)[0]
    u_x, u_y = (u if u is not None and u.any() else None for u in (u_x, u_y))
    label = text("fit.plot.points" if u_x is None and u_y is None else "fit.plot.points_u")
    return ax.errorbar(
        x, y, u_y, u_x, "o", ms=4, color=style.BLUE, elinewidth=1, zorder=3, label=label
    )


def fit(line: Fitted, *, unknown: Quantity | None = None, ax: Axes | None = None) -> Axes:
    """The points, the line or the curve and its band of ± 2u; and an `unknown` read off it."""
    line = as_fit(line, "plots.fit")
    x, y = line._x, line._y
    ends = list(line._range)
    if unknown is not None:
        unknown = as_quantity(unknown, "kit.plots.fit").to(str(x.unit))
        ends.append(unknown.value)
    ax = style.axes(ax)
    draw_points(ax, x.values, y.values, x.u, y.u)
    grid, heights, u = line._outline(min(ends), max(ends))
    ax.plot(grid, heights, color=style.INK, lw=1, label=text(f"{line._WORDS}.plot.line"))
    band = ax.fill_between(grid, heights - 2 * u, heights + 2 * u, color=style.SKY, alpha=0.35)
    band.set(linewidth=0, label=text(f"{line._WORDS}.plot.band"))
    # A pole between two points must not flatten the figure.
    (bottom, top), reach = ax.get_ylim(), 2 * (np.ptp(y.values) + 2 * line._u_residuals.max())
    if unknown is None and top - bottom > 4 * reach > 0:
        ax.set_ylim(max(bottom, y.values.min() - reach), min(top, y.values.max() + reach))
    if unknown is not None:
        at, height = unknown.value, line.predict(unknown.value).value
        (left, _), (bottom, _) = ax.get_xlim(), ax.get_ylim()
        ax.set_autoscale_on(False)
        ax.plot([left, at, at], [height, height, bottom], "--", color=style.RED, lw=1)
        span = ax.axvspan(at - 2 * unknown.u, at + 2 * unknown.u, color=style.ORANGE, alpha=0.25)
        span.set(linewidth=0, label=text("fit.plot.unknown"))
    ax.set_xlabel(style.axis_label(x.name, str(x.unit)))
    ax.set_ylabel(style.axis_label(y.name, str(y.unit)))
    style.legend(ax, 4)
    return ax
