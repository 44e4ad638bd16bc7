"""The calculator: from a formula to the uncertainty sheet, with no code."""

from collections.abc import Mapping
from dataclasses import replace
from html import escape
from typing import Any

from kit.metrology.model.quantity import Quantity
from kit.notation.conventions import Convention, one_of
from kit.notation.language import text
from kit.widgets.base import Interactive, paragraph
from kit.widgets.calculation.entries import Entries, as_typed, entries_of
from kit.widgets.calculation.form import Form
from kit.widgets.calculation.outcome import Outcome, arguments_of, python_of, work_out
from kit.widgets.calculation.report import PAGES, page_html, remarks_html, result_html


class Calculator(Interactive):
    """A formula, a row for each of its variables, and all that the kit says of the result."""

    def __init__(self, **settings: object) -> None:
        super().__init__()
        self._entries = Entries("", {}, "", "", self._convention)
        self._form: Form | None = None
        self.set(**settings)

    @property
    def result(self) -> Quantity | None:
        """The result, to carry on with in Python; None while something is lacking."""
        return self._outcome.result

    @property
    def python(self) -> str:
        """A program that gives the same result; empty while there is none."""
        with self._own_settings():
            return python_of(self._entries, self._outcome)

    @property
    def sentence(self) -> str:
        """What is written beside each field, then the result and its z-score."""
        outcome = self._outcome
        lines = outcome.on_formula.lines()
        for name, remarks in outcome.on_inputs.items():
            beside = (text("results.named", name=name, rest=line) for line in remarks.lines())
            lines += remarks.lines() if remarks.said else beside
        for remarks in (outcome.on_unit, outcome.on_result, outcome.on_reference):
            lines += remarks.lines()
        return "\n".join(lines)

    @property
    def settings(self) -> dict[str, Any]:
        """What was typed, as the arguments that open this calculator again."""
        return arguments_of(self._entries, self._outcome)

    def set(self, **settings: object) -> None:
        """Fill in fields, as a reader would. The variables that `inputs` leaves out are kept."""
        changes: dict[str, Any] = {}
        with self._own_settings():
            for key, given in settings.items():
                one_of(key, ("formula", "inputs", "unit", "reference", "convention"), "set")
                if key == "inputs":
                    changes[key] = {**self._entries.inputs, **entries_of(given)}
                elif key != "convention":
                    changes[key] = as_typed(given)
                elif given is not None:
                    own = isinstance(given, Convention)
                    changes[key] = given if own else Convention.preset(str(given))
        entries = replace(self._entries, **changes)
        if self._form is None:
            self._submit(entries)
        else:
            self._form.load(entries)

    def _submit(self, entries: Entries) -> Outcome:
        self._entries, self._convention = entries, entries.convention
        with self._own_settings():
            self._outcome = work_out(entries)
        return self._outcome

    def _build(self, widgets: Any) -> Any:
        self._form = Form(widgets, self._entries, self._submit, self._own_settings)
        return self._form.box

    def _still(self) -> str:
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
) -> Calculator:
    """Type a formula, describe each variable, and get the result, its budget and its sheet.

    `inputs` fills in variables: each is a value as it would be typed ("20,1 ± 0,2 mL", readings),
    or a dictionary with "value", "unit", "instrument", the instrument's own arguments, and
    "sources" such as ``[("uniform", "0,05 mL", "drop")]``. `unit` is the result's.

    >>> calculator("v = d/t", {"d": "100 ± 1 m", "t": "10 s"}).result
    v = (10.00 ± 0.10) m/s
    """
    return Calculator(
        formula=formula, inputs=inputs, unit=unit, reference=reference, convention=convention
    )
