"""Results with their error bars, beside one another and a reference."""

from collections.abc import Iterable, Mapping

from matplotlib.artist import Artist
from matplotlib.axes import Axes

from kit.metrology.comparison import Comparable, in_unit_of, quantity_in, z_score
from kit.metrology.expanded import expanded
from kit.metrology.model.quantity import Quantity, StandsForQuantity, as_quantity
from kit.notation.errors import error
from kit.notation.language import text
from kit.notation.writing import write_factor
from kit.plots import style

MOST_RESULTS = 60
_Result = Quantity | StandsForQuantity | str


def _labelled(results: object) -> list[tuple[str, Quantity]]:
    """Each result with its label, all in the unit of the first."""
    if isinstance(results, Mapping):
        pairs = list(results.items())
    elif isinstance(results, Iterable) and not isinstance(results, str):
        pairs = [(None, result) for result in results]
    else:
        pairs = [(None, results)]
    if not 1 <= len(pairs) <= MOST_RESULTS:
        raise error("plots_results.count", most=MOST_RESULTS, n=len(pairs))
    given = [as_quantity(quantity_in(result) or result, "plots.comparison") for _, result in pairs]
    alike = len(given) > 1 and len({q.name for q in given}) == 1  # a column's rows
    return [
        (str((not alike and q.name) or place if label is None else label), q.to(given[0].unit))
        for place, ((label, _), q) in enumerate(zip(pairs, given, strict=True), 1)
    ]


def comparison(
    results: Mapping[str, _Result] | Iterable[_Result] | _Result,
    reference: Comparable | None = None,
    *,
    k: float = 2,
    ax: Axes | None = None,
) -> Axes:
    """Results as value ± k·u, from a list or from a dictionary of labels, each with its z-score.

    A bare reference is in the unit of the first result. Those with |z| > 2 stand out.
    """
    rows = _labelled(results)
    first = rows[0][1]
    bars = [expanded(q, k) for _, q in rows]
    target = None if reference is None else in_unit_of(first, reference)
    ax = style.axes(ax, (style.SIZE[0], 1.4 + 0.4 * len(rows)))
    for place, bar in enumerate(bars):
        q, colour, marker = bar.quantity, style.BLUE, "o"
        if target is not None and (q - target).u:
            z = z_score(q, target)
            if not z.compatible:
                colour, marker = style.RED, "s"
            # The verdict's own rounding, which never shows 2.0 for a z beyond 2.
            written = str(z).partition(":")[0].strip()
            frame = ax.get_yaxis_transform()
            ax.text(1.01, place, written, transform=frame, va="center", color=colour)
        ax.errorbar(q.value, place, xerr=bar.U, fmt=marker, color=colour, capsize=4, zorder=3)
    label = text("plots_results.bars", k=write_factor(bars[0].k))
    handles: list[Artist] = [*ax.plot([], [], "o-", color=style.BLUE, label=label)]
    if target is not None:
        label = text("plots_results.reference")
        handles.append(ax.axvline(target.value, color=style.INK, ls="--", lw=1.2, label=label))
        if target.u:
            band = ax.axvspan(*expanded(target, k).interval, color=style.GREY, alpha=0.2, lw=0)
            band.set_label(text("plots_results.reference_band", k=write_factor(bars[0].k)))
            handles.append(band)
    ax.set_yticks(range(len(rows)), [style.literal(label) for label, _ in rows])
    ax.set_ylim(len(rows) - 0.4, -0.6)
    ax.locator_params(axis="x", nbins=6)
    names = {q.name for _, q in rows} - {None}
    name = names.pop() if len(names) == 1 else None
    ax.set_xlabel(style.axis_label(name or text("plots.value"), first.unit))
    style.legend(ax, handles=handles)
    return ax
