"""One column against another, with error bars."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from kit.lab.series import Shown, shown
from kit.metrology.columns.showing import heading
from kit.notation.errors import error
from kit.notation.language import text
from kit.notation.reading import as_name
from kit.plots import style

MOST_BARS = 500
_MARKERS = "os^Dv"
_SERIES = "_kit_series"


def _in_unit_of_axis(column: Shown, unit: str) -> Shown:
    """A further series goes on the axes in the units of the first."""
    return column.to(unit) if unit and column.unit else column


def points(x: Any, y: Any, *, label: str | None = None, ax: Axes | None = None) -> Axes:
    """The points with their bars of ± u, and axes labelled with the columns' names and units.

    Call it again with ``ax=`` and a `label` for each further series. Empty cells are left out.
    """
    across, up = shown(x), shown(y)
    if len(across.values) != len(up.values):
        raise error("columns.lengths", n=len(across.values), m=len(up.values))
    label = as_name(label)
    ax = style.axes(ax)
    earlier: list[tuple[Shown, Shown]] = ax.__dict__.setdefault(_SERIES, [])
    if not ax.has_data():
        earlier.clear()
    if earlier:
        across, up = (
            _in_unit_of_axis(c, first.unit)
            for c, first in zip((across, up), earlier[0], strict=True)
        )
    else:
        ax.set_xlabel(style.literal(heading(across.name or "x", across.written_unit())))
        ax.set_ylabel(style.literal(heading(up.name or "y", up.written_unit())))
    colour = style.PALETTE[len(earlier) % len(style.PALETTE)]
    marker = _MARKERS[len(earlier) % len(_MARKERS)]
    earlier.append((across, up))
    kept = ~(np.isnan(across.values) | np.isnan(up.values))
    u_x, u_y = (c.u[kept] if c.u.any() else None for c in (across, up))
    look: dict[str, Any] = {"color": colour, "label": label and style.literal(label)}
    many = kept.sum() > MOST_BARS
    if many:
        ax.plot(across.values[kept], up.values[kept], ".", ms=2, rasterized=True, **look)
    else:
        ax.errorbar(
            across.values[kept],
            up.values[kept],
            u_y,
            u_x,
            marker,
            ms=4,
            elinewidth=1,
            capsize=2,
            **look,
        )
    if u_x is not None or u_y is not None:
        note = text("columns.plot.no_bars" if many else "columns.plot.bars")
        ax.set_title(note, loc="right", fontsize=9, color=style.GREY)
    if ax.get_legend_handles_labels()[0]:
        ax.legend(frameon=False, fontsize=9)
    return ax
