"""What is left of the points once their line or their curve is taken away."""

import numpy as np
from matplotlib.axes import Axes

from kit.metrology.fitting.fitted import Fitted
from kit.notation.errors import error, quoted
from kit.notation.language import text
from kit.plots import style
from kit.plots.fit import as_fit, draw_points


def residuals(line: Fitted, *, normalized: bool | None = None, ax: Axes | None = None) -> Axes:
    """The residuals against x: normalised if the points have uncertainties, else in y's unit."""
    line = as_fit(line, "kit.plots.residuals")
    if not isinstance(normalized, bool | None):
        raise error("input.not_a_flag", what="normalized", given=quoted(normalized))
    ax = style.axes(ax, (style.SIZE[0], 2.6))
    u = line._u_residuals
    if line._has_u if normalized is None else normalized:
        shown, reach, band = line.normalized_residuals, 2.0, "within_two"
        draw_points(ax, line.x, shown)
        ax.set_ylabel(text("fit.plot.normalized"))
    else:
        shown, reach, band = line.residuals, 2 * float(u.max()), "within_2s"
        draw_points(ax, line.x, shown, u_y=u if line._has_u else None)
        ax.set_ylabel(style.axis_label(text("fit.plot.residual"), str(line._y.unit)))
    if band == "within_two" or not line._has_u:
        label = text(f"fit.plot.{band}")
        ax.axhspan(-reach, reach, color=style.SKY, alpha=0.25, lw=0, label=label)
    ax.axhline(0, color=style.INK, lw=1)
    top = 1.3 * max(reach, float(np.abs(shown).max())) or 1.0
    ax.set(ylim=(-top, top), xlabel=style.axis_label(line._x.name, str(line._x.unit)))
    style.legend(ax)
    return ax
