"""The budget as bars."""

from matplotlib.axes import Axes

from kit.metrology.budget import CORRELATION, Budget
from kit.metrology.budget import budget as budget_of
from kit.metrology.model.quantity import Quantity
from kit.notation.errors import error
from kit.notation.language import text
from kit.notation.writing import write_percent
from kit.plots import style

_MOST_BARS = 12
_LONGEST_NAME = 42


def bar_name(label: str) -> str:
    """A source's label, on one line and short enough to leave room for the bars."""
    label = " ".join(label.split())
    return style.literal(label if len(label) <= _LONGEST_NAME else label[: _LONGEST_NAME - 1] + "…")


def written_share(share: float) -> str:
    """A share of u²; a small one is not passed off as nothing."""
    return "< " + write_percent(0.01) if 0 < share < 0.01 else write_percent(share)


def budget(q: Quantity | Budget, *, ax: Axes | None = None) -> Axes:
    """Each source's share of u², largest first; beyond twelve, the smallest share one bar.

    The source to improve first is orange. Correlations have a grey bar, which can be negative.
    """
    table = q if isinstance(q, Budget) else budget_of(q)
    if not table.rows:
        raise error("results.budget.exact")
    sources = [row for row in table.rows if row.law != CORRELATION]
    bars = [(row.label, row.share, style.BLUE) for row in sources]
    bars[0] = (*bars[0][:2], style.ORANGE)
    if len(bars) > _MOST_BARS:
        rest = sum(row.share for row in sources[_MOST_BARS - 1 :])
        bars[_MOST_BARS - 1 :] = [(text("plots.others"), rest, style.SKY)]
    bars += [(row.label, row.share, style.GREY) for row in table.rows if row.law == CORRELATION]
    labels, shares, colours = zip(*bars, strict=True)
    ax = style.axes(ax, (style.SIZE[0], 1.3 + 0.35 * len(bars)))
    drawn = ax.barh(range(len(bars)), [100 * share for share in shares], color=colours)
    ax.bar_label(drawn, [*map(written_share, shares)], padding=3)
    ax.set_yticks(range(len(bars)), [*map(bar_name, labels)])
    ax.set_ylim(len(bars) - 0.4, -0.6)
    ax.margins(x=0.18)
    ax.set_xlabel(text("plots.share"))
    ax.set_title(style.literal(str(table.quantity)), fontsize=11)
    return ax
