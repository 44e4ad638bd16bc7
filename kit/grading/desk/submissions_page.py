"""The desk's second page: hand in a class, or have one generated, and grade it."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from html import escape
from pathlib import Path
from typing import Any

from kit.grading.assignment.sample_class import sample_class
from kit.grading.desk import folders
from kit.grading.desk.class_list_menu import ClassListMenu
from kit.grading.desk.state import WIDE, State, said
from kit.grading.gradebook.output_folder import file_stem, write_whole
from kit.grading.gradebook.results import Results
from kit.grading.gradebook.results_file import RESULTS, read_results
from kit.grading.pipeline import Options, grade
from kit.grading.platforms.moodle import Worksheet
from kit.grading.points import write_points
from kit.grading.reports.publishing import publish
from kit.grading.reports.summary import headlines
from kit.notation.errors import KitError, error
from kit.notation.language import text
from kit.notation.reading import as_positive


class SubmissionsPage:
    def __init__(
        self, state: State, submissions: Path | None, graded: Callable[[], object]
    ) -> None:
        self._state, self._graded, widgets = state, graded, state.widgets
        self._first = submissions
        self._settings_for: Path | None = None
        self.status, self._solution = widgets.HTML(), widgets.HTML()
        self.menu = widgets.Dropdown(layout=WIDE).add_class("kit-submissions")
        self.worksheet = widgets.Dropdown(layout=WIDE).add_class("kit-worksheet")
        self.earlier = widgets.Dropdown(layout=WIDE).add_class("kit-earlier")
        self.before = widgets.Dropdown(layout=WIDE).add_class("kit-before")
        self.core = widgets.Checkbox(description=text("desk.core_help"), indent=False, layout=WIDE)
        self.out_of = widgets.Text("20", layout={"width": "70px"})
        self.timeout = widgets.Text("30", layout={"width": "70px"})
        self.bar = widgets.IntProgress(layout=WIDE | {"visibility": "hidden"})
        self._count = widgets.Label()
        self.upload = state.upload("", self.status, self._uploaded)
        self.upload_worksheet = state.upload(".csv", self.status, self._uploaded_sheet, False)
        self.sample = state.button("desk.sample", self.status, self._sample)
        self.grade = state.button("desk.grade", self.status, self._grade, button_style="primary")
        self.reopen = state.button("desk.reopen", self.status, self._reopen)
        self.class_list = ClassListMenu(state, self.status)
        self.view = widgets.VBox(
            [
                state.help("desk.submissions_help"),
                state.line("desk.solution", self._solution),
                state.line("desk.submissions", self.menu, self.upload),
                state.line("", self.sample),
                self.class_list.view,
                state.line("desk.worksheet", self.worksheet, self.upload_worksheet),
                state.line("desk.out_of", self.out_of),
                state.line("desk.core", self.core),
                state.line("desk.before", self.before),
                state.line("", state.help("desk.before_help")),
                state.line("desk.timeout", self.timeout),
                state.line("", self.grade, self.bar, self._count),
                self.status,
                state.help("desk.earlier_help"),
                state.line("desk.earlier", self.earlier, self.reopen),
            ]
        )

    def show(self, submissions: Path | None = None, worksheet: Path | None = None) -> None:
        state, found = self._state, folders.look_around(self._state.root)
        chosen = submissions or self.menu.value or self._first
        state.offer(self.menu, found.submissions, chosen, "desk.choose")
        state.offer(
            self.worksheet, found.worksheets, worksheet or self.worksheet.value, "desk.none"
        )
        self.class_list.show()
        gradings = folders.gradings(state.root)
        state.offer(self.earlier, gradings, next(iter(gradings), None), "desk.choose")
        state.offer(self.before, gradings, self.before.value, "desk.none")
        self._solution.value = escape(state.label(state.solution) if state.solution else "–")
        if state.solution and state.solution != self._settings_for:
            self._settings_for, self.core.value, self.before.index = state.solution, False, 0
            home = folders.results_home(state.root, state.solution)
            latest = next((folder for folder in gradings if folder.parent == home), None)
            with suppress(KitError):  # grading into that folder will say what is wrong with it
                if latest and (results := read_results(latest)):
                    self._recall(results)

    def _recall(self, results: Results) -> None:
        """Grading again on another day, for one late student, must not move the others' marks."""
        self.core.value = results.core
        self.out_of.value = "" if results.out_of is None else write_points(results.out_of)

    def _uploaded(self, files: dict[str, bytes]) -> None:
        paths = folders.keep_uploads(self._state.root, files)
        self.show(paths[0] if len(paths) == 1 else paths[0].parent)
        self.status.value = said(text("desk.received"), "good")

    def _uploaded_sheet(self, files: dict[str, bytes]) -> None:
        for name, content in files.items():
            Worksheet(content, name)
        self.show(worksheet=folders.keep_uploads(self._state.root, files)[0])
        self.status.value = ""

    def _sample(self) -> None:
        solution = self._state.chosen_solution()
        self.status.value = said(text("desk.working"))
        place = self._state.root / folders.HOME / folders.SAMPLES / file_stem(solution.stem)
        write_whole(path := place / f"{text('sample.file')}.zip", sample_class(solution))
        self.show(path)
        self.worksheet.index = self.class_list.menu.index = 0
        self.status.value = said(text("desk.sample_made"), "good")

    def _progress(self, done: int, total: int) -> None:
        self.bar.max, self.bar.value, self._count.value = total, done, f"{done} / {total}"
        self.bar.layout.visibility = "visible"

    def _grade(self) -> None:
        state, submissions = self._state, self.menu.value
        solution = state.chosen_solution()
        if not submissions:
            raise error("desk.no_submissions")
        out_of, timeout = _number(self.out_of, "desk.out_of"), _number(self.timeout, "desk.timeout")
        options = Options(
            None, timeout, out_of, self.worksheet.value or None, class_list=state.class_list
        )
        options = replace(options, core=self.core.value, before=self.before.value or None)
        self.status.value = said(text("desk.grading"))
        folder = folders.results_folder(state.root, solution, submissions)
        if (earlier := read_results(folder)) is not None:
            options = replace(options, step=earlier.step, round_up=earlier.round_up)
        try:
            published = grade(solution, submissions, folder, options, self._progress)
        finally:
            self.bar.layout.visibility, self._count.value = "hidden", ""
        state.take(published, folder)
        self.status.value = said(" ".join(headlines(published.results)), "good")
        self._graded()

    def _reopen(self) -> None:
        folder = self.earlier.value
        if not folder or (results := read_results(folder)) is None:
            raise error("desk.no_results", file=RESULTS)
        self._recall(self._state.take(publish(results, folder), folder))
        self._graded()


def _number(field: Any, label: str) -> float | None:
    return as_positive(field.value, text(label)) if field.value.strip() else None
