"""The table page's groups of controls: a column, a list of formulas, a curve's parameters."""

from collections.abc import Mapping
from typing import Any

from kit.metrology.formula.parser import Term
from kit.notation.language import text
from kit.widgets.calculation.cards import Act, Card, field, row, show, words
from kit.widgets.calculation.entries import Entry
from kit.widgets.calculation.report import remarks_html
from kit.widgets.calculation.table.entries import COUNTS, MOST_FORMULAS, ColumnEntry, Line
from kit.widgets.calculation.table.outcome import ColumnOutcome, Worked
from kit.widgets.calculation.typeset import typeset


def table_words(key: str, **values: object) -> str:
    """One of the table page's texts."""
    return text(f"widget_table.{key}", **values)


class ColumnCard(Card):
    """A variable's card, whose values are the table's: it asks for a name in their place."""

    def __init__(self, widgets: Any, key: str, given: ColumnEntry, act: Act) -> None:
        self._key, self._picked = key, given.u_column
        super().__init__(widgets, key, given.entry, act)
        self._instrument.options = [o for o in self._instrument.options if o[1] != "molar_mass"]
        self._instrument.value = given.entry.instrument
        self._column.description = table_words("u_column.label")
        self._value.layout.flex, self._column.layout.flex = "1 1 90px", "2 1 170px"
        self._instrument.layout.flex = "2 1 170px"

    def _take_column(self) -> None:
        self._picked = self._column.value

    def column_entry(self) -> ColumnEntry:
        """What the controls hold."""
        return ColumnEntry(self.entry(), self._picked)

    def show_column(self, column: ColumnOutcome) -> None:
        """Offer the other columns as uncertainties, and say what the kit makes of this one."""
        self.update(column.remarks)
        self._value.description, self._value.placeholder = table_words("name"), self._key
        self._unit.placeholder = column.unit or self._unit.placeholder
        options = (
            (table_words("u_column.none"), ""),
            *((table_words("u_column.of", name=one), key) for key, one in column.u_columns.items()),
            (table_words("u_column.counts"), COUNTS),
        )
        if self._column.options != options:
            self._column.options = options
        offered = column.u_column in ("", COUNTS, *column.u_columns)
        self._column.value = column.u_column if offered else None
        show(self._column, True)


class Formulas:
    """Lines of formulas, always with an empty one at the end, and the cards of their constants."""

    def __init__(self, widgets: Any, kind: str, act: Act) -> None:
        self._widgets, self._kind, self._act = widgets, kind, act
        self._lines: list[tuple[Any, Any, Any, Any]] = []
        self._rows, self._constants = widgets.VBox(), widgets.VBox()
        self.box = widgets.VBox([self._rows, self._constants]).add_class(f"kit-{kind}")

    def load(self, lines: tuple[Line, ...]) -> None:
        self._lines = []
        for line in lines:
            self._add(line)

    def _add(self, line: Line) -> None:
        widgets, kind = self._widgets, self._kind
        label, example = table_words(f"{kind}.label"), table_words(f"{kind}.example")
        formula = field(widgets, label, line.formula, "4 1 260px", example)
        unit = field(widgets, words("result_unit"), line.unit, "1 1 110px", words("optional"))
        for control in (formula, unit):
            control.observe(lambda _: self._act(lambda: None), "value")
        remarks = widgets.HTMLMath()
        box = widgets.VBox([row(widgets, [formula, unit]), remarks]).add_class("kit-line")
        self._lines.append((formula, unit, remarks, box))

    def lines(self) -> tuple[Line, ...]:
        """What the controls hold."""
        return tuple(Line(formula.value, unit.value) for formula, unit, _, _ in self._lines)

    def update(
        self,
        worked: Worked,
        spelt: Mapping[str, Term],
        cards: dict[str, Card],
        typed: Mapping[str, Entry],
    ) -> None:
        """`cards` keeps each constant's card, even while no formula names it."""
        for place, (_, _, said, _) in enumerate(self._lines):
            said.value = "".join(
                (typeset(formula, spelt) if formula else "") + remarks_html(remarks)
                for formula, remarks in worked.lines[place : place + 1]
            )
        last = self._lines[-1:]
        self._lines = [line for line in self._lines[:-1] if line[0].value.strip()] + last
        if (not last or last[0][0].value.strip()) and len(self._lines) < MOST_FORMULAS:
            self._add(Line())
        self._rows.children = [line[-1] for line in self._lines]
        for name, remarks in worked.constants.items():
            if name not in cards:
                cards[name] = Card(self._widgets, name, typed.get(name, Entry()), self._act)
            cards[name].update(remarks)
        self._constants.children = [cards[name].box for name in worked.constants]


class Unknowns:
    """For each name of a curve, a value that is known, or one to start the search from."""

    def __init__(self, widgets: Any, act: Act) -> None:
        self._widgets, self._act = widgets, act
        self._rows: dict[str, tuple[Any, Any, Any]] = {}
        self._list = widgets.VBox()
        self.box = widgets.Accordion([self._list], titles=[table_words("unknowns")])

    def clear(self) -> None:
        self._rows = {}

    def typed(self) -> tuple[dict[str, str], dict[str, str]]:
        """The known values and the starts."""
        known, start = ({n: row[at].value for n, row in self._rows.items()} for at in (0, 1))
        return known, start

    def update(self, names: list[str], known: Mapping[str, str], start: Mapping[str, str]) -> None:
        widgets = self._widgets
        for name in names:
            if name not in self._rows:
                controls = [
                    field(widgets, table_words(key, name=name), given.get(name, ""), "1 1 200px")
                    for key, given in (("known", known), ("start_value", start))
                ]
                for control in controls:
                    control.placeholder = words("optional")
                    control.observe(lambda _: self._act(lambda: None), "value")
                self._rows[name] = (controls[0], controls[1], row(widgets, controls))
        self._list.children = [self._rows[name][2] for name in names]
        show(self.box, bool(names))
