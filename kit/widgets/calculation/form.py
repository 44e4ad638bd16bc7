"""The live calculator: the formula, a card for each variable, the result and its pages."""

from dataclasses import replace
from typing import Any

from kit.metrology.formula.parser import Formula
from kit.plots.style import BLUE
from kit.widgets.base import paragraph
from kit.widgets.calculation.cards import Card, Writing, field, row, show, words
from kit.widgets.calculation.entries import Entries, Entry
from kit.widgets.calculation.live import LivePage
from kit.widgets.calculation.outcome import Outcome
from kit.widgets.calculation.report import PAGES, page_html, remarks_html, result_html
from kit.widgets.calculation.typeset import typeset
from kit.widgets.calculation.upload import Upload

STYLE = f"""<style>
.kit-calculator {{ width: 100%; max-width: 800px; }}
.kit-calculator .widget-box {{ overflow: visible; min-width: 0; }}
.kit-calculator .widget-text, .kit-calculator .widget-dropdown {{
  flex-direction: column; align-items: stretch; height: auto; min-width: 0; }}
.kit-calculator .widget-inline-hbox .widget-label {{
  width: auto; height: auto; margin: 0; text-align: left; line-height: 1.5; font-size: 0.85em;
  opacity: 0.8; }}
.kit-calculator .widget-text input, .kit-calculator .widget-dropdown select {{
  flex: none; width: 100%; height: var(--jp-widgets-inline-height); }}
.kit-calculator .kit-formula input {{ font-size: 1.25em; height: 2em; }}
.kit-calculator .kit-card {{
  border: 1px solid rgba(128,128,128,0.35); border-radius: 5px;
  margin: 4px 2px; padding: 4px 8px; }}
.kit-calculator .kit-result {{
  border-left: 4px solid {BLUE}; padding: 0.3em 0.8em; margin: 8px 2px; }}
.kit-calculator .widget-htmlmath-content {{ line-height: 1.45; overflow-x: auto; }}
.kit-calculator .widget-textarea {{ flex-direction: column; align-items: stretch; }}
.kit-calculator textarea {{ font-family: monospace; white-space: pre; tab-size: 12; width: 100%; }}
.kit-calculator .widget-html-content {{ min-width: 0; }}
.kit-calculator .kit-step {{
  border-bottom: 2px solid {BLUE}; margin: 14px 2px 4px; font-size: 1.1em; font-weight: 600; }}
.kit-sheet table {{ font-size: 0.8em !important; }}
.kit-sheet td, .kit-sheet th {{ padding: 0.25em 0.4em !important; }}
</style>"""


class Form(LivePage[Entries, Outcome]):
    """The formula's page."""

    def _build(self, widgets: Any) -> None:
        self._cards: dict[str, Card] = {}
        self._formula = field(widgets, words("formula"), "", "1 1 100%", words("formula_example"))
        self._unit = field(widgets, words("result_unit"), "", "1 1 120px", words("optional"))
        self._reference = field(widgets, words("reference"), "", "1 1 180px", words("optional"))
        self._writing = Writing(widgets, self._act)
        for control in (self._formula, self._unit, self._reference):
            control.observe(lambda _: self._act(lambda: None), "value")
        self._read_as = widgets.HTMLMath().add_class("kit-read-as")
        self._upload = Upload(widgets, self._act)
        self._rows = widgets.VBox()
        self._result = widgets.HTML().add_class("kit-result")
        self._tabs = widgets.Tab([widgets.HTMLMath() for _ in PAGES])
        self._tabs.titles = [words(f"page.{page}") for page in PAGES]
        self._tabs.observe(lambda _: self._turn_page(), "selected_index")
        options = row(
            widgets, [self._unit, self._reference, self._writing.convention, self._writing.p]
        )
        self._below = widgets.VBox([self._upload.box, options, self._result, self._tabs])
        top = row(widgets, [self._formula.add_class("kit-formula")])
        self.box = widgets.VBox([top, self._read_as, self._rows, self._below])

    def load(self, entries: Entries) -> None:
        """Put these entries in the controls."""

        def fill() -> None:
            self._cards = {
                name: card
                for name, card in self._cards.items()
                if entries.inputs.get(name) == card.entry()
            }
            self._entries = entries
            self._formula.value, self._unit.value = entries.formula, entries.unit
            self._reference.value = entries.reference
            self._writing.load(entries.convention, entries.p)

        self._act(fill)

    def _typed(self) -> Entries:
        typed = {name: card.entry() for name, card in self._cards.items()}
        return replace(
            self._entries,
            formula=self._formula.value,
            inputs={**self._entries.inputs, **typed},
            unit=self._unit.value,
            reference=self._reference.value,
            convention=self._writing.convention.value,
            p=self._writing.p.value or None,
        )

    def _show(self, outcome: Outcome) -> None:
        self._read_as.value = _read_as(outcome.formula) + remarks_html(outcome.on_formula)
        if outcome.formula is not None:  # the cards stay while a formula is being mended
            for name, remarks in outcome.on_inputs.items():
                if name not in self._cards:
                    entry = self._entries.inputs.get(name, Entry())
                    self._cards[name] = Card(self._widgets, name, entry, self._act)
                self._cards[name].offer(self._upload.columns)
                self._cards[name].update(remarks)
            self._rows.children = [self._cards[name].box for name in outcome.on_inputs]
        self._result.value = result_html(outcome)
        show(self._below, bool(self._rows.children))
        show(self._result, outcome.formula is not None)
        show(self._tabs, outcome.formula is not None)
        self._turn_page()

    def _turn_page(self) -> None:
        """Only the page in sight is made; the others are emptied, so that none is ever stale."""
        with self._settings():
            for place, page in enumerate(self._tabs.children):
                if place != self._tabs.selected_index:
                    page.value = ""
                    continue
                html = page_html(PAGES[place], self._entries, self._outcome)
                page.value = html or paragraph(words("no_result_yet"))


def _read_as(formula: Formula | None) -> str:
    return "" if formula is None else typeset(formula)
