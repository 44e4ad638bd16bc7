"""One student's whole notebook, with its figures, beside the marks."""

import base64
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from kit.grading.assessing.submission import digest_of
from kit.grading.collecting.collect import collect
from kit.grading.collecting.data_files import named_files
from kit.grading.collecting.notebook_files import Cell, SavedOutput, read_notebook
from kit.grading.desk.state import State, said
from kit.grading.gradebook.notebooks import kept_notebook, origin
from kit.grading.gradebook.results import Row
from kit.grading.reports.pages import render
from kit.grading.running import Runner
from kit.grading.typesetting import typeset, with_pictures
from kit.notation.errors import error
from kit.notation.language import text
from kit.questions.answers.encoding import decode

_DRAWS = re.compile(r"\b(?:plt|plots|ax)\.|\.plot\(")
_LONGEST_TYPESET = 50_000


def _page(cells: Sequence[Cell]) -> str:
    """A picture that a text cell only links to is not fetched."""
    prose = {
        cell.number: with_pictures(typeset(cell.source[:_LONGEST_TYPESET]), lambda _: "")
        for cell in cells
        if cell.kind != "code"
    }
    return render("notebook.html", cells=cells, prose=prose)


def _undrawn(cells: Sequence[Cell]) -> list[Cell]:
    return [cell for cell in cells if all(one.kind != "png" for one in cell.outputs)]


class NotebookPane:
    def __init__(self, state: State) -> None:
        self._state, self._file, widgets = state, "", state.widgets
        self.marks, self.cells, self.status = widgets.HTML(), widgets.HTML(), widgets.HTML()
        self.close = state.button("desk.close", self.status, self.hide)
        self.draw = state.button("desk.draw", self.status, self._draw)
        buttons = widgets.HBox([self.close, self.draw], layout={"flex": "none"})
        self.view = widgets.VBox([buttons, self.status, self.marks, self.cells])
        self.view.add_class("kit-notebook")
        self.hide()

    def hide(self) -> None:
        self._file, self.view.layout.display = "", "none"

    def open(self, file: str) -> None:
        """It is shown as it was saved. If that was with no figure, it can be run to draw them."""
        results, folder = self._state.graded()
        cells = kept_notebook(results.row(file).notebook, folder)
        self._file, self.status.value, self.view.layout.display = file, "", None
        self.cells.value = _page(cells)
        draws = any(one.kind == "code" and _DRAWS.search(one.source) for one in _undrawn(cells))
        self.draw.layout.display = None if draws else "none"
        self.show_marks()

    def show_marks(self) -> None:
        if self._file:
            results, _ = self._state.graded()
            self.marks.value = render("row.html", results=results, row=results.row(self._file))

    def _draw(self) -> None:
        self.status.value = said(text("desk.working"))
        results, folder = self._state.graded()
        cells = run_for_figures(results.row(self._file), folder)
        self.cells.value, self.status.value = _page(cells), ""


def run_for_figures(row: Row, folder: Path) -> list[Cell]:
    """A graded notebook with the figures that it draws, for one that was saved without them."""
    solution, submissions = origin(folder)
    data = named_files(solution, [c.source for c in read_notebook(solution) if c.kind == "code"])
    found = [
        one for one in collect(submissions, exclude=[solution, folder]) if one.file == row.file
    ]
    handed_in = [replace(one, given=tuple(file.name for file in data)) for one in found]
    if not handed_in or digest_of(handed_in[0].cells()) != row.digest:
        raise error("desk.no_origin")
    cells = kept_notebook(row.notebook, folder)
    undrawn = {cell.number: "" for cell in _undrawn(cells)}
    with Runner(jobs=1, hidden=[solution, folder, submissions]) as runner:
        (run,) = runner.run(handed_in, [], data=data, watched=lambda _: undrawn)

    def with_figures(cell: Cell) -> Cell:
        pictures = (decode(one).png for one in run.figures.get(cell.number, []))
        drawn = (SavedOutput("png", base64.b64encode(png).decode()) for png in pictures if png)
        return replace(cell, outputs=(*cell.outputs, *drawn))

    return [with_figures(cell) for cell in cells]
