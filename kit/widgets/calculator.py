"""The calculator: from a formula to its sheet, or from a table to a fitted model, with no code."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from html import escape
from typing import Any

from kit.lab.results_table import ResultsTable
from kit.metrology.columns.column import MeasuredColumn
from kit.metrology.expanded import Expanded
from kit.metrology.fitting.fitted import Fitted
from kit.metrology.model.quantity import Quantity
from kit.notation.conventions import Convention, one_of
from kit.notation.errors import KitError
from kit.notation.language import text
from kit.notation.reading import as_probability
from kit.widgets.base import Interactive, paragraph
from kit.widgets.calculation.entries import Entries, as_typed, entries_of
from kit.widgets.calculation.form import STYLE, Form
from kit.widgets.calculation.outcome import Outcome, arguments_of, python_of, work_out
from kit.widgets.calculation.report import PAGES, page_html, remarks_html, result_html
from kit.widgets.calculation.table import page as table_page
from kit.widgets.calculation.table import report as table_report
from kit.widgets.calculation.table.entries import (
    TableEntries,
    checked,
    symbol_of,
    with_table_as_text,
)
from kit.widgets.calculation.table.form import TableForm
from kit.widgets.calculation.table.outcome import TableOutcome

_OF_FORMULA = ("formula", "inputs", "unit", "reference")
_OF_BOTH = ("convention", "p")
_SIDES = ("formula", "table")
Formulas = str | Sequence[str | tuple[str, str]]


class Calculator(Interactive):
    """Two pages: a formula with a row for each variable, and a table with its graph."""

    def __init__(self, **settings: object) -> None:
        super().__init__()
        self._entries = Entries("", {}, "", "", self._convention)
        self._table_entries = TableEntries(self._convention)
        self._page = "formula"
        self._forms: dict[str, Any] = {}
        self._box: Any = None
        self.set(**settings)

    @property
    def result(self) -> Quantity | None:
        """The result, to carry on with in Python; None while something is lacking."""
        return self._outcome.result

    @property
    def expanded(self) -> Expanded | None:
        """The result at the probability `p`; None unless there are both."""
        return self._outcome.expanded

    @property
    def columns(self) -> dict[str, MeasuredColumn]:
        """The table page's columns, measured and calculated, by name."""
        return self._table_outcome.columns

    @property
    def quantities(self) -> dict[str, Quantity]:
        """Its constants, its parameters and what was derived from them, by name."""
        return self._table_outcome.quantities

    @property
    def table(self) -> ResultsTable | None:
        """Its rounded table; None while there is no column."""
        return self._table_outcome.table

    @property
    def fit(self) -> Fitted | None:
        """Its line or its curve; None while there is none."""
        return self._table_outcome.fit

    @property
    def python(self) -> str:
        """A program that gives the same results as the page in sight; empty while it has none."""
        with self._own_settings():
            if self._page == "table":
                return table_page.python_of(self._table_entries, self._table_outcome)
            return python_of(self._entries, self._outcome)

    @property
    def sentence(self) -> str:
        """What is written beside each field of the page in sight, then its results."""
        if self._page == "table":
            with self._own_settings():
                return table_report.sentence(self._table_outcome)
        outcome = self._outcome
        lines = outcome.on_formula.lines()
        for name, remarks in outcome.on_inputs.items():
            beside = (text("results.named", name=name, rest=line) for line in remarks.lines())
            lines += remarks.lines() if remarks.said else beside
        last = (outcome.on_unit, outcome.on_result, outcome.on_expanded, outcome.on_reference)
        return "\n".join([*lines, *(line for remarks in last for line in remarks.lines())])

    @property
    def settings(self) -> dict[str, Any]:
        """What was typed, as the arguments that open this calculator again."""
        table = table_page.arguments_of(self._table_entries, self._table_outcome)
        page = {"page": self._page} if table or self._page == "table" else {}
        return {**arguments_of(self._entries, self._outcome), **table, **page}

    def set(self, **settings: object) -> None:
        """Fill in fields, as a reader would, and turn to their page.

        The names that `inputs`, `columns` and `constants` leave out are kept.
        """
        with self._own_settings():
            entries, table, page = self._changed(with_table_as_text(settings))
            before = self._entries, self._table_entries
            self._submit_both(entries, table)
            try:
                self._check_names(settings)
            except KitError:
                self._submit_both(*before)
                raise
        self._turn_to(page)

    def _changed(self, settings: Mapping[str, Any]) -> tuple[Entries, TableEntries, str]:
        entries, table = self._entries, self._table_entries
        for key, given in settings.items():
            one_of(key, (*_OF_FORMULA, *_OF_BOTH, "page", *table_page.ARGUMENTS), "set")
            change: dict[str, Any]
            if key in table_page.ARGUMENTS:
                change = {key: checked(key, given, table)}
                table = replace(table, **change)
            elif key == "inputs":
                entries = replace(entries, inputs={**entries.inputs, **entries_of(given)})
            elif key == "p":
                entries = replace(entries, p=None if given is None else as_probability(given))
            elif key in _OF_FORMULA:
                change = {key: as_typed(given)}
                entries = replace(entries, **change)
            elif key == "convention" and given is not None:
                own = given if isinstance(given, Convention) else Convention.preset(str(given))
                entries = replace(entries, convention=own)
        page = self._page
        if table != self._table_entries:
            page = "table"
        elif (entries.formula, entries.inputs) != (self._entries.formula, self._entries.inputs):
            page = "formula"
        return entries, table, one_of(settings.get("page") or page, _SIDES, "page")

    def _check_names(self, settings: Mapping[str, Any]) -> None:
        """No control can name what the page lacks. An argument can, and would be ignored."""
        outcome = self._table_outcome
        if not outcome.measured:
            return
        for name in settings.get("columns") or ():
            one_of(symbol_of(str(name)), outcome.measured, "columns")
        for axis in "xy":
            if settings.get(axis):
                one_of(settings[axis], outcome.axes, axis)
        for key in ("start", "known"):
            for name in (settings.get(key) or ()) if outcome.fit is not None else ():
                one_of(name, outcome.unknowns, key)

    def _submit_both(self, entries: Entries, table: TableEntries) -> None:
        self._submit(entries)
        self._submit_table(replace(table, convention=entries.convention, p=entries.p))

    def _submit(self, entries: Entries) -> Outcome:
        if not hasattr(self, "_outcome") or entries != self._entries:
            self._entries, self._convention = entries, entries.convention
            with self._own_settings():
                self._outcome: Outcome = work_out(entries)
        return self._outcome

    def _submit_table(self, entries: TableEntries) -> TableOutcome:
        if not hasattr(self, "_table_outcome") or entries != self._table_entries:
            self._table_entries, self._convention = entries, entries.convention
            with self._own_settings():
                self._table_outcome: TableOutcome = table_page.work_out(entries)
        return self._table_outcome

    def _from_form(self, entries: Entries) -> Outcome:
        self._submit_both(entries, self._table_entries)
        return self._outcome

    def _from_table_form(self, table: TableEntries) -> TableOutcome:
        self._submit_both(replace(self._entries, convention=table.convention, p=table.p), table)
        return self._table_outcome

    def _turn_to(self, page: str) -> None:
        """A page's controls are made when it is first seen, and filled in each time."""
        self._page = page
        if self._box is None:
            return
        entries = self._table_entries if page == "table" else self._entries
        if page in self._forms:
            self._forms[page].load(entries)
        else:
            kind: Any = TableForm if page == "table" else Form
            submit = self._from_table_form if page == "table" else self._from_form
            with self._own_settings():
                self._forms[page] = kind(self._widgets, entries, submit, self._own_settings)
        self._switch.value = page
        self._box.children = [*self._box.children[:2], self._forms[page].box]

    def _switched(self, change: Any) -> None:
        if change.new != self._page:
            self._turn_to(change.new)

    def _build(self, widgets: Any) -> Any:
        self._widgets = widgets
        self._switch = widgets.ToggleButtons(
            options=[(text(f"widget_calculator.side.{side}"), side) for side in _SIDES],
            value=self._page,
            style={"button_width": "auto"},
        )
        self._switch.observe(self._switched, "value")
        self._box = widgets.VBox([widgets.HTML(STYLE), self._switch]).add_class("kit-calculator")
        self._turn_to(self._page)
        return self._box

    def _still(self) -> str:
        if self._page == "table":
            return table_report.still_html(self._table_entries, self._table_outcome)
        outcome = self._outcome
        if outcome.result is None:
            return paragraph(self.sentence) + paragraph(text("widget_calculator.still"))
        pages = (
            f"<details{' open' * (page == PAGES[0])}>"
            f"<summary>{escape(text(f'widget_calculator.page.{page}'))}</summary>"
            f"{page_html(page, self._entries, outcome)}</details>"
            for page in PAGES
        )
        inputs = map(remarks_html, outcome.on_inputs.values())
        return "".join([paragraph(self._entries.formula), *inputs, result_html(outcome), *pages])

    def __repr__(self) -> str:
        return self.sentence


def calculator(
    formula: str = "",
    inputs: Mapping[str, object] | None = None,
    *,
    unit: str = "",
    reference: float | str = "",
    convention: str | Convention | None = None,
    p: float | str | None = None,
    page: str | None = None,
    table: object = None,
    decimal: str | None = None,
    layout: str | None = None,
    columns: Mapping[str, object] | None = None,
    calculated: Formulas = (),
    constants: Mapping[str, object] | None = None,
    x: str = "",
    y: str = "",
    model: str = "",
    start: Mapping[str, float | str] | None = None,
    known: Mapping[str, float | str] | None = None,
    derived: Formulas = (),
) -> Calculator:
    """Type a formula and get its result, budget and sheet; or paste a table and fit a model.

    `inputs` fills in variables: each is a value as it would be typed ("20,1 ± 0,2 mL", readings),
    or a dictionary with "value", "unit", "instrument", the instrument's own arguments, and
    "sources" such as ``[("uniform", "0,05 mL", "drop")]``. `unit` is the result's, and ``p=0.95``
    adds the expanded result.

    >>> calculator("v = d/t", {"d": "100 ± 1 m", "t": "10 s"}).result
    v = (10.00 ± 0.10) m/s

    `table` and the arguments after it fill in the table page: the uncertainty of its `columns`,
    the `calculated` ones and their `constants`, the `model` of `y` against `x`, and what is
    `derived` from its parameters.

    >>> points = {"t (s)": [1, 2, 3, 4], "d (m)": [2.1, 3.9, 6.2, 7.8]}
    >>> calculator(table=points, model="line").fit.slope
    a = (1.940 ± 0.091) m/s
    """
    return Calculator(**locals())
