"""The desk's last page: the marks to take away."""

from dataclasses import replace
from html import escape

from kit.grading.desk.state import State, download, said
from kit.grading.gradebook.marks_file import MARKS
from kit.grading.gradebook.results import Results
from kit.grading.platforms import pronote
from kit.grading.reports.spreadsheets import marks_column
from kit.grading.reports.summary import cautions
from kit.notation.display import NO_MATH
from kit.notation.language import text
from kit.widgets.base import paragraph

_FILES = (
    "grades.xlsx",
    "grades.csv",
    pronote.COLUMN,
    "moodle.csv",
    "feedback.zip",
    "class.html",
    MARKS,
)
_ROUNDINGS = {
    "none": (0, False),
    "quarter": (0.25, False),
    "half": (0.5, False),
    "quarter_up": (0.25, True),
    "half_up": (0.5, True),
}


def _column(results: Results) -> str:
    """A box to copy the marks from, line for line beside the names."""
    look = "font:14px/20px monospace;padding:4px;margin:0;box-sizing:content-box;resize:none"
    look += f";height:{20 * len(results.register)}px;overflow:hidden;white-space:pre"
    names = "\n".join(escape(row.student) for row in results.register)
    # A browser drops a first line end, which is an absent student's row.
    marks = "\n" + marks_column(results).removesuffix("\r\n")
    return (
        f'{paragraph(text("desk.column"))}<div style="display:flex;gap:8px">'
        f'<div style="{look};border:1px solid transparent">{names}</div>'
        f'<textarea class="kit-column" readonly cols="6" style="{look}">{marks}</textarea></div>'
    )


class DownloadPage:
    def __init__(self, state: State) -> None:
        self._state, widgets = state, state.widgets
        self.links, self.status = widgets.HTML(), widgets.HTML()
        options = [(text(f"desk.rounding.{name}"), how) for name, how in _ROUNDINGS.items()]
        self.rounding = widgets.Dropdown(options=options, layout={"width": "300px"}).add_class(
            "kit-rounding"
        )
        self.rounding.observe(self._rounded, "value")
        self.view = widgets.VBox([state.line("desk.round", self.rounding), self.status, self.links])

    def _rounded(self, _: object) -> None:
        with self._state.guarded(self.status):
            results, (step, up) = self._state.graded()[0], self.rounding.value
            if (results.step, results.round_up) != (step, up):
                self._state.republish(lambda stored: replace(stored, step=step, round_up=up))
                self.show()

    def show(self) -> None:
        state = self._state
        results, folder = state.republish(), state.graded()[1]
        if (results.step, results.round_up) in _ROUNDINGS.values():
            self.rounding.value = results.step, results.round_up
        files = state.files | {MARKS: folder / MARKS}
        lines = (
            f'<p style="margin:0.5em 0">{download(files[name])}<br>'
            f"{escape(text('desk.file.' + name.replace('.', '_')))}</p>"
            for name in _FILES
            if name in files
        )
        column = _column(results) if results.listed else ""
        self.links.value = (
            "".join(said(words, "bad") for words in cautions(results))
            + "".join(map(said, state.notices))
            + f'<div class="{NO_MATH}" style="line-height:1.45">{"".join(lines)}{column}</div>'
            + paragraph(text("desk.saved_in", folder=state.label(folder)), "opacity:0.8")
        )
