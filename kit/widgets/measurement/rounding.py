"""A drill: write a result, and be told what is wrong with it."""

import numpy as np
from matplotlib.text import Text

from kit.metrology.model.quantity import Quantity, as_quantity
from kit.metrology.monte_carlo import checked_seed
from kit.metrology.type_b import measure
from kit.metrology.written import judge_written
from kit.notation.conventions import PRESETS, Convention
from kit.notation.errors import error
from kit.notation.language import text
from kit.notation.rounding import as_typed, last_place, significant
from kit.notation.settings import convention as convention_in_force
from kit.notation.writing import localised, with_unit, write_factor, write_result
from kit.plots import style
from kit.widgets.base import Widget
from kit.widgets.canvas import Canvas
from kit.widgets.controls import Button, Choice, Control, Field

# Each of the first results holds a trap; those that follow are drawn at random.
_FIRST = (
    (9.80665, 0.03742, "m/s2"),
    (20.1, 0.0369685, "mL"),  # zeros to add
    (100.23464, 0.1042, "g"),  # nearest and up differ
    (1858.5468, 28.96, "J"),  # no decimals left
    (1.2345, 0.0996, "s"),  # u moves up a place
    (0.9656, 0.548, "V"),  # rounding twice gives 0.6
    (0.00471863, 0.00006127, "mol"),  # leading zeros do not count
    (52368.2, 417.3, "Pa"),  # zeros that only hold places
)
_UNITS = ("g", "mL", "s", "V", "mm", "N", "mol/L", "Hz")
_WIDEST = 36
"""Characters of a number that fit across the figure."""


def _in_full(number: float) -> str:
    """As a calculator shows it, but with no power of ten, so that the places line up."""
    return f"{as_typed(float(f'{number:.12g}')):f}"


class Rounding(Widget):
    """A value and its u, place under place; once answered, the digits to drop turn pale."""

    _size = (7.0, 1.9)

    def __init__(
        self, q: Quantity | None, convention: str | Convention | None, seed: int | None
    ) -> None:
        own = convention_in_force() if convention is None else convention
        if not isinstance(own, Convention):
            own = Convention.preset(own)
        # A preset with other digits keeps its name: mark it, and offer the preset too.
        name = own.name if PRESETS.get(own.name, own) == own else f"{own.name}*"
        self._conventions = {**PRESETS, name: own}
        self._waiting = [measure(value, unit, u=u) for value, u, unit in _FIRST]
        self._q = self._waiting.pop(0) if q is None else q
        if not self._q.u:
            raise error("widget_rounding.exact")
        if max(len(_in_full(x)) for x in (self._q.value, self._q.u)) > _WIDEST // 2:
            raise error("widget_rounding.too_long")
        self._rng = np.random.default_rng(checked_seed(seed))
        self._number, self._shown = 1, False
        self._found: set[int] = set()
        controls: dict[str, Control] = {
            "convention": Choice(
                text("widget_rounding.convention"), {key: key for key in self._conventions}
            ),
            "typed": Field(text("widget_rounding.typed"), text("widget_rounding.example")),
            "show": Button(text("widget_rounding.show")),
            "next": Button(text("widget_rounding.next")),
        }
        super().__init__(controls, convention=name, typed="")

    def _random(self) -> Quantity:
        u = 10 ** self._rng.uniform(-3, 1.5)
        value = u * 10 ** self._rng.uniform(1, 3)
        unit = _UNITS[self._rng.integers(len(_UNITS))]
        return measure(float(f"{value:.8g}"), unit, u=float(f"{u:.5g}"))

    def _pressed(self, button: str) -> None:
        self._shown = button == "show"
        self._values["typed"] = ""
        if button == "next":
            self._q = self._waiting.pop(0) if self._waiting else self._random()
            self._number += 1

    def _draw(self, canvas: Canvas) -> None:
        def line(y: float, colour: str, family: str, size: int) -> Text:
            words = canvas.figure.text(0.02, y, "", color=colour, family=family, size=size)
            return canvas.moving(words)

        self._heading = line(0.85, style.INK, "sans-serif", 10)
        self._rows = [
            (line(y, style.BLUE, "monospace", 15), line(y, "#AAAAAA", "monospace", 15))
            for y in (0.64, 0.46, 0.28)
        ]
        self._rule = line(0.07, style.INK, "sans-serif", 10)

    def _write_rows(self, rules: Convention, place: int | None) -> None:
        """With a place, the digits beyond it are pale, and U is worked out."""
        q = self._q
        numbers = {text("widget_rounding.value"): q.value, "u": q.u}
        if rules.k and place is not None:
            numbers["U"] = rules.k * q.u
        point = max(len(_in_full(x).partition(".")[0]) for x in numbers.values())
        rows = []
        for label, number in numbers.items():
            whole, mark, decimals = _in_full(number).partition(".")
            digits = localised(whole.rjust(point) + mark + decimals)
            cut = len(digits)
            if place is not None and not (rules.k and label == "u"):
                cut = max(0, point - place + (place < 0))
            kept, dropped, head = digits[:cut], digits[cut:], f"{label:>6} = "
            kept_line = with_unit(head + kept + " " * len(dropped), q.unit)
            rows.append((kept_line, " " * len(head + kept) + dropped))
        for artists, row in zip(self._rows, [*rows, ("", "")], strict=False):
            for artist, words in zip(artists, row, strict=True):
                artist.set_text(style.literal(words))

    def _update(self) -> str:
        q, rules = self._q, self._conventions[self._values["convention"]]
        typed = self._values["typed"].strip()
        judgement = judge_written(typed, q, rules) if typed else None
        right = judgement is not None and judgement.right
        spread = significant(q.u * (rules.k or 1), rules.digits, rules.rounding)
        self._heading.set_text(text("widget_rounding.heading", n=self._number))
        self._write_rows(rules, last_place(spread) if right or self._shown else None)
        self._rule.set_text(_rule(rules))

        answer = write_result(q.value, q.u, q._node.unit, rules)
        if right:
            if not self._shown:
                self._found.add(self._number)
            return text("widget_rounding.right", answer=answer, score=len(self._found))
        if judgement is not None:
            faults = (text("widget_rounding.fault", message=f.message) for f in judgement.faults)
            return "\n".join(faults)
        if self._shown:
            return text("widget_rounding.shown", answer=answer)
        prompt = text("widget_rounding.prompt")
        if rules.k:
            return f"{prompt} {text('widget_rounding.prompt_k', k=write_factor(rules.k))}"
        return prompt


def _rule(rules: Convention) -> str:
    what = "widget_rounding.expanded" if rules.k else "widget_rounding.standard"
    return text(
        "widget_rounding.rule",
        what=text(what, k=write_factor(rules.k or 1)),
        digits=text("written.one_digit" if rules.digits == 1 else "written.digits", n=rules.digits),
        rounding=text(f"widget_rounding.{rules.rounding}"),
    )


def rounding(
    q: Quantity | None = None,
    convention: str | Convention | None = None,
    *,
    seed: int | None = None,
) -> Rounding:
    """Results to write under a convention (by default the one in force), starting with any q."""
    return Rounding(None if q is None else as_quantity(q, "widgets.rounding"), convention, seed)
