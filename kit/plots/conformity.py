"""A result's interval against the limits that it must meet."""

from matplotlib.axes import Axes

from kit.metrology.comparison import Comparable, Conformity
from kit.metrology.comparison import conformity as judge
from kit.metrology.expanded import Expanded
from kit.metrology.model.quantity import Quantity
from kit.notation.language import text
from kit.plots import style

_COLOURS = {"yes": style.GREEN, "no": style.RED, "undecided": style.ORANGE}


def conformity(
    q: Quantity | Expanded | Conformity,
    lower: Comparable | None = None,
    upper: Comparable | None = None,
    *,
    k: float | None = None,
    p: float | None = None,
    ax: Axes | None = None,
) -> Axes:
    """value ± U, the range that is allowed, and the verdict. The arguments are `kit.conformity`'s.

    What `kit.conformity` returned will do too, and brings its limits unless others are given.
    """
    if isinstance(q, Conformity):
        if lower is None and upper is None:
            lower, upper = q.lower, q.upper
        q = q.expanded
    judged = judge(q, lower, upper, k=k, p=p)
    result, quantity = judged.expanded, judged.expanded.quantity
    limits = [limit for limit in (judged.lower, judged.upper) if limit is not None]
    ends = [*result.interval, *limits]
    room = (max(ends) - min(ends)) / 4 or abs(quantity.value) / 10 or 1
    left, right = min(ends) - room, max(ends) + room

    ax = style.axes(ax, (style.SIZE[0], 2.0))
    start = left if judged.lower is None else judged.lower
    end = right if judged.upper is None else judged.upper
    label = text("plots_results.allowed")
    allowed = ax.axvspan(start, end, color=style.SKY, alpha=0.25, lw=0, label=label)
    label = text("plots_results.limit")
    lines = [ax.axvline(limit, color=style.INK, ls="--", lw=1.2, label=label) for limit in limits]
    bar = ax.errorbar(
        quantity.value, 0, xerr=result.U, fmt="o", color=_COLOURS[judged.verdict], lw=2, capsize=6
    )
    bar.set_label(text(f"plots_results.verdict.{judged.verdict}"))
    ax.set_xlim(left, right)
    ax.set_yticks([])
    ax.spines["left"].set_visible(False)
    ax.locator_params(axis="x", nbins=7)
    ax.set_xlabel(style.axis_label(quantity.name or text("plots.value"), quantity.unit))
    style.legend(ax, handles=[bar, lines[0], allowed])
    return ax
