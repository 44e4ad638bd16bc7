"""The live table page: four steps, one under the other, so that no mistake is out of sight."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from kit.lab.tables.table import Table
from kit.metrology.columns.column import MeasuredColumn
from kit.widgets.base import paragraph
from kit.widgets.calculation.cards import Card, Writing, field, menu, row, show
from kit.widgets.calculation.live import LivePage
from kit.widgets.calculation.report import remarks_html
from kit.widgets.calculation.table.cards import ColumnCard, Formulas, Unknowns, table_words
from kit.widgets.calculation.table.entries import ColumnEntry, TableEntries, text_of
from kit.widgets.calculation.table.fitting import MODELS
from kit.widgets.calculation.table.outcome import TableOutcome
from kit.widgets.calculation.table.report import graph_html, python_html, table_html
from kit.widgets.calculation.typeset import typeset
from kit.widgets.calculation.upload import Upload

_TYPED = "typed"


class TableForm(LivePage[TableEntries, TableOutcome]):
    """The table's page."""

    def _build(self, widgets: Any) -> None:
        self._made: dict[str, object] = {}
        self._columns: dict[str, ColumnCard] = {}
        self._constants: dict[str, Card] = {}
        self._writing = Writing(widgets, self._act)
        self._python = widgets.HTML()
        self._below = widgets.VBox(
            [*self._measuring(), *self._calculating(), *self._fitting(), self._python]
        )
        self.box = widgets.VBox([*self._pasting(), self._below]).add_class("kit-table")

    def _step(self, key: str) -> Any:
        return self._widgets.HTML(paragraph(table_words(f"step.{key}"))).add_class("kit-step")

    def _pasting(self) -> list[Any]:
        widgets = self._widgets
        self._text = widgets.Textarea(
            description=table_words("text"),
            placeholder=table_words("example"),
            rows=8,
            continuous_update=False,
            layout={"width": "auto"},
        )
        self._upload = Upload(widgets, self._act, self._take)
        self._text.observe(lambda _: self._act(self._upload.forget), "value")
        # Pressing it leaves the text, which is what sends that to the kernel.
        read = widgets.Button(
            description=table_words("read"), button_style="primary", layout={"width": "auto"}
        )
        self._upload.controls.children = [read, *self._upload.controls.children]
        self._on_table = widgets.HTML()
        return [self._step("paste"), self._text, self._upload.box, self._on_table]

    def _measuring(self) -> list[Any]:
        self._cards = self._widgets.VBox()
        return [self._step("measure"), self._cards]

    def _calculating(self) -> list[Any]:
        self._calculated = Formulas(self._widgets, "calculated", self._act)
        self._table = self._widgets.HTML()
        convention = row(self._widgets, [self._writing.convention])
        return [self._step("calculate"), self._calculated.box, convention, self._table]

    def _fitting(self) -> list[Any]:
        widgets = self._widgets
        self._x, self._y = (menu(widgets, table_words(key), [], None, "1 1 110px") for key in "xy")
        self._x.observe(lambda change: self._act(lambda: self._choose(x=change.new)), "value")
        self._y.observe(lambda change: self._act(lambda: self._choose(y=change.new)), "value")
        models = [(table_words(f"model.{key or 'none'}"), key) for key in ("", *MODELS, _TYPED)]
        self._model = menu(widgets, table_words("model.label"), models, "", "3 1 260px")
        self._formula = field(widgets, table_words("model.formula"), "", "1 1 100%")
        for control in (self._model, self._formula):
            control.observe(lambda _: self._act(lambda: None), "value")
        self._read_as, self._graph = widgets.HTMLMath(), widgets.HTML()
        self._unknowns = Unknowns(widgets, self._act)
        self._on_fit = widgets.HTML().add_class("kit-result")
        self._derived = Formulas(widgets, "derived", self._act)
        return [
            self._step("fit"),
            row(widgets, [self._x, self._y, self._model, self._writing.p]),
            row(widgets, [self._formula]),
            self._read_as,
            self._unknowns.box,
            self._on_fit,
            self._graph,
            self._derived.box,
        ]

    def _take(self, table: Table) -> None:
        self._text.value = text_of(table)

    def _choose(self, **axis: Any) -> None:
        """Choosing one axis leaves the other as it is shown."""
        shown = {"x": self._x.value or "", "y": self._y.value or "", **axis}
        self._entries = replace(self._entries, **shown)

    def load(self, entries: TableEntries) -> None:
        """Put these entries in the controls."""

        def fill() -> None:
            self._entries, self._columns, self._constants = entries, {}, {}
            if entries.table != self._text.value or entries.decimal or entries.layout:
                self._upload.forget()
            if self._upload.file is None:
                self._upload.decimal.value = entries.decimal
                self._upload.layout.value = entries.layout
            self._text.value = entries.table
            self._calculated.load(entries.calculated)
            self._derived.load(entries.derived)
            self._unknowns.clear()
            listed = entries.model in ("", *MODELS)
            self._model.value = entries.model if listed else _TYPED
            self._formula.value = "" if listed else entries.model
            self._writing.load(entries.convention, entries.p)

        self._act(fill)

    def _typed(self) -> TableEntries:
        entries, upload = self._entries, self._upload
        known, start = self._unknowns.typed()
        columns = {key: card.column_entry() for key, card in self._columns.items()}
        constants = {name: card.entry() for name, card in self._constants.items()}
        return replace(
            entries,
            convention=self._writing.convention.value,
            p=self._writing.p.value or None,
            table=self._text.value,
            # While there is a file, the two menus say how to read it, and not its copy.
            decimal=upload.decimal.value if upload.file is None else "",
            layout=upload.layout.value if upload.file is None else "",
            columns={**entries.columns, **columns},
            calculated=self._calculated.lines(),
            constants={**entries.constants, **constants},
            model=self._formula.value if self._model.value == _TYPED else self._model.value,
            known={**entries.known, **known},
            start={**entries.start, **start},
            derived=self._derived.lines(),
        )

    def _is_new(self, part: str, columns: Iterable[MeasuredColumn], more: object) -> bool:
        """The table and the graph are slow to make, and most changes leave one of them as it is."""
        state = [(c.name, c.unit, c.value.tobytes(), c.u.tobytes()) for c in columns], more
        before, self._made[part] = self._made.get(part), state
        return state != before

    def _show(self, outcome: TableOutcome) -> None:
        entries = self._entries
        self._on_table.value = remarks_html(outcome.on_table)
        for control in (self._upload.decimal, self._upload.layout):
            show(control, bool(entries.table.strip()) or self._upload.file is not None)
        show(self._below, bool(outcome.measured))
        if not outcome.measured:
            return
        for key, column in outcome.measured.items():
            if key not in self._columns:
                given = entries.columns.get(key, ColumnEntry())
                self._columns[key] = ColumnCard(self._widgets, key, given, self._act)
            self._columns[key].show_column(column)
        self._cards.children = [self._columns[key].box for key in outcome.measured]
        self._calculated.update(
            outcome.calculated, outcome.spelt, self._constants, entries.constants
        )
        if self._is_new("table", outcome.columns.values(), entries.convention):
            self._table.value = table_html(outcome)
        self._show_fit(entries, outcome)
        self._python.value = python_html(entries, outcome)

    def _show_fit(self, entries: TableEntries, outcome: TableOutcome) -> None:
        options = tuple((outcome.labels.get(name, name), name) for name in outcome.axes)
        for control, name in ((self._x, outcome.x), (self._y, outcome.y)):
            if control.options != options:
                control.options = options
            control.value = name or None
        show(self._formula, self._model.value == _TYPED)
        self._formula.placeholder = f"A*exp(-{outcome.x or 'x'}/tau) + B"
        self._read_as.value = typeset(outcome.model, outcome.spelt) if outcome.model else ""
        self._unknowns.update(outcome.unknowns, entries.known, entries.start)
        self._on_fit.value = remarks_html(outcome.on_fit)
        show(self._on_fit, bool(self._on_fit.value))
        axes = (outcome.values[name] for name in (outcome.x, outcome.y) if name in outcome.values)
        fitted = outcome.fit and (outcome.fit.residuals.tobytes(), outcome.on_fit.said)
        if self._is_new("graph", axes, fitted):
            self._graph.value = graph_html(outcome)
        self._derived.update(outcome.derived, outcome.spelt, self._constants, entries.constants)
        show(self._derived.box, outcome.fit is not None)
