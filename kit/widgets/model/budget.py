"""Improve one source and watch the budget."""

from collections.abc import Hashable

from matplotlib.colors import to_rgba

from kit.metrology.improvement import forecast, ranked_sources
from kit.metrology.model.quantity import Quantity, as_quantity
from kit.notation.errors import error
from kit.notation.language import text
from kit.notation.writing import with_unit, write_number, write_percent
from kit.plots import style
from kit.plots.budget import bar_name, written_share
from kit.widgets.base import Widget
from kit.widgets.canvas import Canvas
from kit.widgets.controls import Button, Choice, Control, Slider
from kit.widgets.model.examples import ammonia

MOST_SOURCES = 20
"""Those shown. Smaller ones still count in the combined uncertainty."""
_DIVISORS = (1, 1.5, 2, 3, 4, 5, 10, 20, 50, 100)


class BudgetWidget(Widget):
    """A bar per source. Each source keeps its improvement while another is being tried."""

    def __init__(self, q: Quantity, source: int, divisor: float) -> None:
        self._q = q
        ranked = ranked_sources(q)
        if not ranked:
            raise error("widget_budget.no_source")
        self._hidden = max(0, len(ranked) - MOST_SOURCES)
        self._sources = list(ranked)[:MOST_SOURCES]
        self._labels = [ranked[identity] for identity in self._sources]
        self._divisors: dict[Hashable, float] = {}
        self._before = forecast(q, {})
        self._size = (style.SIZE[0], 1.3 + 0.3 * (len(self._sources) + 1))
        options = dict(enumerate(self._labels, 1))
        controls: dict[str, Control] = {
            "source": Choice(text("widget_budget.source"), options, menu=True),
            "divisor": Slider(text("widget_budget.divisor"), stops=_DIVISORS),
            "reset": Button(text("widget_budget.reset")),
        }
        super().__init__(controls, source=source, divisor=divisor)

    def set(self, **settings: object) -> None:
        """Move controls, as a reader would; the slider follows the source that is chosen."""
        if "source" in settings:
            with self._own_settings():
                rank = int(self._checked(settings)["source"])
            settings.setdefault("divisor", self._divisors.get(self._sources[rank - 1], 1))
        super().set(**settings)

    def _pressed(self, button: str) -> None:
        self._divisors.clear()
        self._values["divisor"] = 1

    def _draw(self, canvas: Canvas) -> None:
        ax = style.style(canvas.figure.add_subplot())
        widths = [self._before.u, *(self._before.contributions[one] for one in self._sources)]
        places = [-0.4, *range(1, len(widths))]
        ax.barh(places, widths, color=to_rgba(style.GREY, 0.25), label=text("widget_budget.before"))
        self._bars = [canvas.moving(bar) for bar in ax.barh(places, widths, color=style.INK)]
        self._shares = [
            canvas.moving(ax.annotate("", (x, y), (4, 0), textcoords="offset points", va="center"))
            for x, y in zip(widths[1:], places[1:], strict=True)
        ]
        names = [text("widget_budget.combined"), *map(bar_name, self._labels)]
        ax.set_yticks(places, names, fontsize=9)
        # Improving one of two errors that cancel raises u, but never above the worst case.
        longest = sum(widths[1:]) if self._correlated() else max(widths)
        ax.set(xlim=(0, 1.15 * max(longest, *widths)), ylim=(len(widths) - 0.4, -1))
        ax.locator_params(axis="x", nbins=5)
        ax.set_xlabel(style.axis_label(text("widget_budget.axis"), self._q.unit))
        style.legend(ax)

    def _correlated(self) -> bool:
        return abs(sum(map(self._before.share, self._before.contributions)) - 1) > 1e-9

    def _update(self) -> str:
        chosen = self._sources[int(self._values["source"]) - 1]
        self._divisors[chosen] = self._values["divisor"]
        now, before = forecast(self._q, self._divisors), self._before
        self._bars[0].set_width(now.u)
        for one, bar, share in zip(self._sources, self._bars[1:], self._shares, strict=True):
            bar.set(width=now.contributions[one])
            bar.set_facecolor(style.ORANGE if one == chosen else style.BLUE)
            share.set_text(written_share(now.share(one)) if now.u else "")
        first = max(self._sources, key=now.contributions.__getitem__)
        fields = {
            "u": with_unit(write_number(now.u, 3), self._q.unit),
            "before": with_unit(write_number(before.u, 3), self._q.unit),
        }
        if all(divisor == 1 for divisor in self._divisors.values()):
            lines = [text("widget_budget.untouched", **fields)]
        elif now.u > before.u or not before.u:
            lines = [text("widget_budget.worse", **fields)]
        else:
            gain = write_percent(1 - now.u / before.u, 1)
            lines = [text("widget_budget.better", gain=gain, **fields)]
        lines.append(text("widget_budget.largest", name=self._labels[self._sources.index(first)]))
        if self._correlated():
            lines.append(text("widget_budget.correlated"))
        if self._hidden:
            lines.append(text("widget_budget.hidden", n=self._hidden))
        return "\n".join(lines)


def budget(q: Quantity | None = None, *, source: int = 1, divisor: float = 1) -> BudgetWidget:
    """The budget of a result (by default an ammonia titration), with sources to improve.

    `source` is a rank in the budget, 1 for the largest; its uncertainty is divided by `divisor`.
    """
    return BudgetWidget(
        ammonia() if q is None else as_quantity(q, "widgets.budget"), source, divisor
    )
