"""The cause-and-effect diagram (Ishikawa's fishbone)."""

import math
import textwrap
from collections.abc import Iterable, Mapping

from matplotlib.axes import Axes

from kit.metrology.model.graph import input_names
from kit.metrology.model.quantity import Quantity, StandsForQuantity, as_quantity, linearised
from kit.notation.errors import error, quoted
from kit.notation.language import text
from kit.plots import style

MOST_BRANCHES = 16
MOST_CAUSES = 12
"""On one branch."""
# The drawing is laid out in inches, so that text of a fixed size always fits.
_CHARACTER = 0.075
_LINE = 0.16
_SLANT = 0.45
_HEAD = 1.3

Causes = Mapping[str, Iterable[str] | str]


def _of_quantity(q: Quantity) -> dict[str, list[str]]:
    linear = linearised(q, check=False)
    names = input_names(linear.order)
    branches: dict[str, list[str]] = {}
    for component in linear.components.values():
        one = component.error
        cause = one.name or text("plot_cause_effect.unnamed", law=one.law.translated())
        branches.setdefault(names[component.input], []).append(str(cause))
    if not branches:
        raise error("results.budget.exact")
    return branches


def _of_mapping(causes: object) -> dict[str, list[str]]:
    if not isinstance(causes, Mapping) or not causes:
        raise error("plot_cause_effect.not_causes", given=quoted(causes))
    branches = {}
    for branch, listed in causes.items():
        if not isinstance(listed, Iterable):
            raise error("plot_cause_effect.not_causes", given=quoted(listed))
        branches[str(branch)] = [listed] if isinstance(listed, str) else [*map(str, listed)]
    return branches


def _wrapped(words: str, width: int = 20) -> list[str]:
    return textwrap.wrap(words[:500], width, max_lines=3, placeholder="…") or [""]


def _height(causes: list[list[str]]) -> float:
    return sum(_LINE * len(lines) + 0.12 for lines in causes)


def _bone(
    ax: Axes, name: str, causes: list[list[str]], foot: float, reach: float, colour: str
) -> None:
    """One branch, from the spine at `foot` up (or down) to the height `reach`."""
    ax.plot([foot - _SLANT, foot], [reach, 0], color=colour, lw=2)
    box = {"boxstyle": "round,pad=0.3", "fc": "white", "ec": colour, "lw": 1.5}
    title = style.literal("\n".join(_wrapped(name, 16)))
    side = "bottom" if reach > 0 else "top"
    ax.text(foot - _SLANT, reach, title, ha="center", va=side, size=10, weight="bold", bbox=box)
    top = (reach + _height(causes)) / 2
    for lines in causes:
        y = top - _height([lines]) / 2
        top -= _height([lines])
        x = foot - _SLANT * y / reach
        ax.plot([x - 0.14, x], [y, y], color=colour, lw=1)
        ax.text(x - 0.18, y, style.literal("\n".join(lines)), ha="right", va="center", size=9)


def cause_effect(
    causes: Causes | Quantity, effect: str | None = None, *, ax: Axes | None = None
) -> Axes:
    """A fishbone diagram of the sources of error of `effect`.

    `causes` maps each branch to its causes, as in ``{"Method": ["end point", "rinsing"]}``. Given a
    quantity instead, it has a branch per input, with that input's sources.
    """
    if isinstance(causes, Quantity | StandsForQuantity):
        q = as_quantity(causes, "plots.cause_effect")
        branches, effect = _of_quantity(q), effect or q.name
    else:
        branches = _of_mapping(causes)
    if len(branches) > MOST_BRANCHES or max(map(len, branches.values())) > MOST_CAUSES:
        raise error("plot_cause_effect.too_many", branches=MOST_BRANCHES, causes=MOST_CAUSES)
    bones = [(name, [*map(_wrapped, listed)]) for name, listed in branches.items()]
    feet = [0.0]
    for column in range(math.ceil(len(bones) / 2)):
        pair = bones[2 * column : 2 * column + 2]
        lengths = [len(line) for _, listed in pair for lines in listed for line in lines]
        titles = [min(16, len(name)) for name, _ in pair]
        feet.append(feet[-1] + _CHARACTER * max(6, *lengths, *titles) + _SLANT + 0.25)
    reach = max(0.7, 0.25 + max(_height(listed) for _, listed in bones))
    edge = reach + 0.15 + 0.2 * max(len(_wrapped(name, 16)) for name in branches)
    nose = feet[-1] + 0.4
    ax = style.axes(ax, (nose + _HEAD + 0.1, 2 * edge + 0.1))
    ax.set(xlim=(0, nose + _HEAD), ylim=(-edge, edge))
    ax.set_axis_off()
    for place, (name, listed) in enumerate(bones):
        _bone(ax, name, listed, feet[1 + place // 2], -reach if place % 2 else reach, style.BLUE)
    arrow = {"arrowstyle": "-|>", "color": style.INK, "lw": 2.5, "mutation_scale": 18}
    ax.annotate("", (nose, 0), (0.1, 0), arrowprops=arrow)
    head = "\n".join(_wrapped(str(effect or text("plot_cause_effect.result")), 11))
    box = {"boxstyle": "round,pad=0.4", "fc": "white", "ec": style.ORANGE, "lw": 2}
    ax.text(nose + 0.06, 0, style.literal(head), va="center", size=10, weight="bold", bbox=box)
    return ax
