"""What the teacher marks with: a card for one answer, and one for all those with the same slip."""

from collections import Counter
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from kit.grading.desk.state import State, said
from kit.grading.gradebook import marks, members
from kit.grading.gradebook.marks import WHOLE
from kit.grading.gradebook.results import Results, Row, Student
from kit.grading.points import write_points
from kit.grading.reports.pages import render
from kit.grading.reports.summary import SlipGroup
from kit.notation.language import text
from kit.notation.writing import write_list


def _comment_box(widgets: Any, continuous: bool = False) -> Any:
    return widgets.Combobox(
        placeholder=text("desk.comment"),
        continuous_update=continuous,
        layout={"width": "auto", "flex": "1 1 160px"},
    ).add_class("kit-comment")


def _quick_buttons(widgets: Any, pressed: Callable[[str], object]) -> list[Any]:
    buttons = [widgets.Button(layout={"width": "auto", "min_width": "42px"}) for _ in range(3)]
    for button in buttons:
        button.on_click(lambda button: pressed(button.description))
    return buttons


def _offer_points(buttons: list[Any], most: float, given: float | None) -> None:
    for button, points in zip(buttons, (0, most / 2, most), strict=True):
        button.description = write_points(points)
        button.button_style = "primary" if given == points else ""


class Card:
    """One student's answer, with the teacher's points and comment. Each change is saved at once."""

    def __init__(
        self, state: State, saved: Callable[[], object], open_notebook: Callable[[str], object]
    ) -> None:
        self._state, self._saved, widgets = state, saved, state.widgets
        self._file, self._question, self._filling = "", WHOLE, False
        self.answer, self.status = widgets.HTML(), widgets.HTML()
        self.points = widgets.Text(
            placeholder=text("desk.points"), continuous_update=False, layout={"width": "80px"}
        ).add_class("kit-points")
        self.comment = _comment_box(widgets)
        self.points.observe(partial(self._typed, "points"), "value")
        self.comment.observe(partial(self._typed, "comment"), "value")
        self.quick = _quick_buttons(widgets, lambda points: self._save(points=points))
        self.notebook = state.button(
            "desk.notebook", self.status, lambda: open_notebook(self._file)
        )
        controls = widgets.HBox(
            [*self.quick, self.points, self.comment, self.notebook],
            layout={"flex_flow": "row wrap"},
        )
        self._unsaved: dict[str, str] = {}
        self.retry = state.button("desk.retry", self.status, self._save)
        trouble = widgets.HBox([self.status, self.retry], layout={"align_items": "center"})
        self.view = widgets.VBox([self.answer, controls, trouble]).add_class("kit-card")

    def fill(self, results: Results, row: Row, question: str, *, only: str | None = None) -> None:
        """After a change, `only` that field is set: the teacher may be typing in the other."""
        self._file, self._question = row.file, question
        outcome = row.questions.get(question)
        about = question or text("marks.whole")
        remarks = [
            flag.message
            for flag in row.flags
            if outcome is None
            or (flag.code.startswith("mark_") and flag.message.split(":")[0].strip() == about)
        ]
        self.answer.value = render(
            "answer.html",
            results=results,
            row=row,
            outcome=outcome,
            folder=self._state.folder,
            remarks=remarks,
        )
        given = outcome.teachers_points if outcome else row.total_by_teacher
        most, comment = (
            (outcome.max_points, outcome.comment) if outcome else (results.max_score, row.comment)
        )
        self._show(most, given, comment, only)

    def _show(self, most: float, given: float | None, comment: str, only: str | None) -> None:
        _offer_points(self.quick, most, given)
        self._filling = True
        if only != "comment":
            self.points.value = "" if given is None else write_points(given)
        if only != "points":
            self.comment.value = comment
        self._filling, self.status.value, self._unsaved = False, "", {}
        self.retry.layout.display = "none"

    def _typed(self, field: str, change: Any) -> None:
        if not self._filling:
            self._save(**{field: change.new})

    def _save(self, **typed: str) -> None:
        """What could not be saved, while marks.csv was open say, goes with the next attempt."""
        self._unsaved = typed = self._unsaved | typed
        only = next(iter(typed)) if len(typed) == 1 else None
        with self._state.guarded(self.status):
            self._store(*self._state.graded(), typed, only)
            self._saved()
        self.retry.layout.display = None if self._unsaved else "none"

    def _store(
        self, results: Results, folder: Path, typed: dict[str, str], only: str | None
    ) -> None:
        marks.enter(results, folder, results.row(self._file), self._question, **typed)
        results = self._state.republish()
        self.fill(results, results.row(self._file), self._question, only=only)


class GroupCard:
    """The answers that share a slip. One press gives them all its points, and the comment."""

    def __init__(self, state: State, saved: Callable[[], object]) -> None:
        self._state, self._saved, widgets = state, saved, state.widgets
        self._files: list[str] = []
        self._question = WHOLE
        self.about, self.status = widgets.HTML(), widgets.HTML()
        self.comment = _comment_box(widgets, continuous=True)
        self.quick = _quick_buttons(widgets, self._save)
        label = widgets.Label(text("desk.give_all"))
        controls = widgets.HBox(
            [self.comment, label, *self.quick], layout={"flex_flow": "row wrap"}
        )
        self.view = widgets.VBox([self.about, controls, self.status]).add_class("kit-group")

    def fill(self, group: SlipGroup, question: str) -> None:
        files = [row.file for row in group.rows]
        points, comment = self._usual(group.rows, question)
        if (files, question) != (self._files, self._question) or comment:
            self.comment.value = comment
        self._files, self._question, self.status.value = files, question, ""
        self.about.value = render(
            "group.html", results=self._state.results, group=group, question=question
        )
        _offer_points(self.quick, group.rows[0].questions[question].max_points, points)

    @staticmethod
    def _usual(rows: list[Row], question: str) -> tuple[float | None, str]:
        """What the teacher gave most of them; in a tie, nothing."""
        given = Counter(_given(row, question) for row in rows)
        return max(given, key=lambda one: (given[one], one == (None, "")))

    def _save(self, points: str) -> None:
        """A mark that the teacher gave to one of them alone stays."""
        with self._state.guarded(self.status):
            (results, folder), question = self._state.graded(), self._question
            rows = [results.row(file) for file in self._files]
            alike = {self._usual(rows, question), (None, "")}
            kept = [results.names(row) for row in rows if _given(row, question) not in alike]
            changed = [row for row in rows if _given(row, question) in alike]
            typed = {"points": points, "comment": self.comment.value}
            marks.enter_for_all(results, folder, changed, question, **typed)
            self._state.republish()
            self._saved()
            self.status.value = said(text("desk.kept", names=write_list(kept))) if kept else ""


class MemberCard(Card):
    """One student's own total and comment, where they share a submission or have none."""

    def fill_for(self, results: Results, student: Student, only: str | None = None) -> None:
        row, self._label = results.row_of(student), student.label
        self._file, self.notebook.layout.display = row.file, None if row.file else "none"
        self.answer.value = render("member.html", results=results, student=student, row=row)
        self._show(results.max_score, student.total_by_teacher, student.comment, only)

    def _store(
        self, results: Results, folder: Path, typed: dict[str, str], only: str | None
    ) -> None:
        def student(results: Results) -> Student:
            return next(one for one in results.students if one.label == self._label)

        members.adjust(results, folder, student(results), **typed)
        results = self._state.republish()
        self.fill_for(results, student(results), only)


def _given(row: Row, question: str) -> tuple[float | None, str]:
    return row.questions[question].teachers_points, row.questions[question].comment
