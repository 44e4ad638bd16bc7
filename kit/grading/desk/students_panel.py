"""Where the teacher says whose a submission is: those in doubt, and any other that they pick."""

from collections.abc import Callable
from functools import partial
from typing import Any

from kit.grading.classroom.choices import Choices
from kit.grading.desk.state import WIDE, State, said
from kit.grading.gradebook.results import Results
from kit.notation.language import text

_MOST_ASKED = 12
_MEMBERS = 3


class StudentsPanel:
    def __init__(self, state: State, changed: Callable[[], object]) -> None:
        self._state, self._changed, widgets = state, changed, state.widgets
        self.status, self._asked = widgets.HTML(), widgets.VBox()
        self.other = widgets.Dropdown(layout=WIDE).add_class("kit-other-file")
        self.other.observe(lambda change: self._ask() if change.new else None, "value")
        self.lines: dict[str, tuple[list[Any], Any]] = {}
        """For each file that is asked about: its menus of students, and its button."""
        self.view = widgets.VBox([self._asked, state.line("desk.whose", self.other), self.status])

    def show(self, results: Results) -> None:
        self.view.layout.display = None if results.listed else "none"
        files = [
            (f"{row.short_file} → {_names(results, row.file)}", row.file) for row in results.rows
        ]
        self.other.options, self.other.index = [(text("desk.choose"), ""), *files], 0
        self._ask()

    def _ask(self) -> None:
        results, _ = self._state.graded()
        asked = {doubt.file: doubt.suggested for doubt in results.doubts[:_MOST_ASKED]}
        asked |= {self.other.value: ()} if self.other.value else {}
        self.lines = {}
        self._asked.children = [self._line(results, file, asked[file]) for file in asked]

    def _line(self, results: Results, file: str, suggested: tuple[str, ...]) -> Any:
        """The likeliest students come first, and the likeliest of all is there to be confirmed."""
        widgets, row = self._state.widgets, results.row(file)
        sure = [one.label for one in results.members(row)]
        listed = sorted(
            (one for one in results.students if one.listed), key=lambda one: bool(one.files)
        )
        labels = list(dict.fromkeys([*sure, *suggested, *(one.label for one in listed)]))
        options = [(text("desk.nobody"), ""), *((label, label) for label in labels)]
        chosen = sure + [one for one in suggested if one not in sure][:1]
        chosen += [""] * max(1, _MEMBERS - len(chosen))
        look = {"layout": {"width": "240px"}, "style": {"description_width": "initial"}}
        menus = [
            widgets.Dropdown(options=options, value=one, description="+" * bool(rank), **look)
            for rank, one in enumerate(chosen)
        ]
        save = partial(self._save, file, menus)
        button = self._state.button("desk.confirm", self.status, save, button_style="primary")
        self.lines[file] = menus, button
        clues = [row.name, row.identifier and text("report.identifier", identifier=row.identifier)]
        about = text("desk.whose_file", file=" · ".join(filter(None, [row.short_file, *clues])))
        choice = widgets.HBox([*menus, button], layout={"flex_flow": "row wrap"})
        return widgets.VBox([widgets.HTML(said(about, "bad")), choice]).add_class("kit-whose")

    def _save(self, file: str, menus: list[Any]) -> None:
        results, folder = self._state.graded()
        labels = list(dict.fromkeys(menu.value for menu in menus if menu.value))
        Choices(folder).choose(results.row(file), labels)
        self._changed()


def _names(results: Results, file: str) -> str:
    return " + ".join(one.label for one in results.members(results.row(file))) or "?"
