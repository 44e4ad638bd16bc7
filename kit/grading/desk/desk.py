"""The desk itself: five pages, in the order of a teacher's evening."""

from collections import Counter
from pathlib import Path
from typing import Any

from kit.grading.desk import folders
from kit.grading.desk.assignment_page import AssignmentPage
from kit.grading.desk.download_page import DownloadPage
from kit.grading.desk.marking_page import MarkingPage
from kit.grading.desk.state import State
from kit.grading.desk.students_panel import StudentsPanel
from kit.grading.desk.submissions_page import SubmissionsPage
from kit.grading.reports.pages import class_page, feedback_page, feedback_pages, render
from kit.notation.errors import error, quoted
from kit.notation.language import text
from kit.notation.settings import configure
from kit.widgets.base import Interactive, paragraph

_LOOK = """
.kit-sheet{border:1px solid var(--jp-border-color1,#bbb);padding:12px 15px}
.kit-desk .kit-beside{align-items:flex-start;overflow:visible}
.kit-desk .kit-answers{flex:1 1 0;min-width:0}
.kit-desk .kit-notebook{flex:1 1 0;min-width:0;max-height:85vh;overflow-y:auto;margin:.6em 0 0 12px;
 position:sticky;top:0;border:1px solid var(--jp-border-color1,#bbb);background:#fff}
.kit-desk .kit-notebook>*{flex:none}
.kit-desk .widget-vbox:not(.kit-notebook){overflow:visible}
.kit-desk .kit-tabs{margin:0;overflow:visible}
.kit-desk .kit-tabs button{margin:0 2px 0 0;height:34px;box-shadow:none}
.kit-desk .kit-tabs button.mod-active{background:#0072b2;color:#fff;font-weight:600}
"""
_TABS = ("assignment", "submissions", "report", "marking", "download")
_REPORT = _TABS.index("report")


class Desk(Interactive):
    """The grading desk. All that it does is saved on disk as it goes."""

    def __init__(self, root: Path, solution: Path | None, submissions: Path | None) -> None:
        super().__init__()
        self._root, self._solution, self._handed_in = root, solution, submissions

    def _build(self, widgets: Any) -> Any:
        self._state = state = State(self._root, widgets, self._solution)
        self._assignment = AssignmentPage(state)
        self._submissions = SubmissionsPage(state, self._handed_in, self._graded)
        self._marking = MarkingPage(state)
        self._download, self._students = DownloadPage(state), StudentsPanel(state, self._show)
        self._report, self._status = widgets.HTML(), widgets.HTML()
        self._reader = widgets.Dropdown(layout={"width": "360px"}).add_class("kit-reader")
        self._reader.observe(self._read, "value")
        report = widgets.VBox(
            [self._students.view, state.line("desk.read", self._reader), self._report]
        )
        views = self._assignment.view, self._submissions.view, report, self._marking.view
        self._pages = [*views, self._download.view]
        titles = [f"{place}. {text(f'desk.tab.{tab}')}" for place, tab in enumerate(_TABS, 1)]
        # Not a Tab: its titles take no focus, so a mark still being typed would not be sent first.
        self._tabs = widgets.ToggleButtons(options=titles).add_class("kit-tabs")
        self._tabs.observe(lambda _: self._show(), "index")
        sheet = widgets.VBox([*self._pages, self._status]).add_class("kit-sheet")
        self._show()
        style = widgets.HTML(
            f"<style>{render('style.css')}{_LOOK}</style>", layout={"display": "none"}
        )
        desk = widgets.VBox([style, self._tabs, sheet], layout={"max_width": "1150px"})
        return desk.add_class("kit-desk").add_class("tex2jax_ignore").add_class("mathjax_ignore")

    def _graded(self) -> None:
        self._reader.options = ()
        self._tabs.index = _REPORT

    def _show(self) -> None:
        """A page is made anew when it is opened, since files may have changed behind the desk."""
        place, self._status.value = self._tabs.index or 0, ""
        shows = self._assignment.show, self._submissions.show, self._show_report, self._marking.show
        for other, page in enumerate(self._pages):
            # A page of results stays hidden until it is up to date.
            page.layout.display = None if other == place < _REPORT else "none"
        with self._state.guarded(self._status):
            (*shows, self._download.show)[place]()
            self._pages[place].layout.display = None

    def _show_report(self) -> None:
        results = self._state.republish()
        self._students.show(results)
        rows = feedback_pages(results)
        namesakes, pages = Counter(row.student for row in rows.values()), []
        for page, row in rows.items():
            file = f" ({row.short_file})" if namesakes[row.student] > 1 else ""
            pages.append((text("desk.feedback_of", student=row.student) + file, page))
        self._reader.options = [(text("report.class"), ""), *pages]
        self._reader.index = 0
        self._read()

    def _read(self, _: object = None) -> None:
        with self._state.guarded(self._status):
            (results, folder), file = self._state.graded(), self._reader.value
            with configure(language=results.language):
                if file:
                    self._report.value = feedback_page(
                        results, feedback_pages(results)[file], folder, in_desk=True
                    )
                else:
                    self._report.value = class_page(results, self._state.notices, in_desk=True)

    def _still(self) -> str:
        return paragraph(text("desk.still"))

    def __repr__(self) -> str:
        with self._own_settings():
            return text("desk.name")


def _existing(given: str | Path | None) -> Path | None:
    if given is None:
        return None
    if not isinstance(given, str | Path) or not Path(given).exists():
        raise error("desk.not_found", given=quoted(given), folder=Path.cwd())
    return Path(given).resolve()


def grading_desk(
    solution: str | Path | None = None,
    submissions: str | Path | None = None,
    *,
    folder: str | Path | None = None,
) -> Desk:
    """Release an assignment, grade a class, mark its written answers and download the marks.

    `solution` and `submissions` (a zip, a folder or a notebook) are chosen to start with. The desk
    offers the files that it finds in `folder`, and saves its work in ``grading/`` there. By default
    that is the course's folder, or else the notebook's own.
    """
    root = _existing(folder) or folders.working_folder().resolve()
    return Desk(root, _existing(solution), _existing(submissions))
