"""The desk's marking page: one question at a time, down the class."""

import math
from functools import partial
from typing import Any

from kit.grading.desk.state import WIDE, State, said
from kit.grading.gradebook import marks
from kit.grading.gradebook.marks import WHOLE
from kit.grading.gradebook.results import Results, Row
from kit.grading.points import write_points
from kit.grading.reports.pages import render
from kit.notation.language import text
from kit.widgets.base import paragraph

PAGE = 10
"""Answers shown at once."""


class Card:
    """One student's answer, with the teacher's points and comment. Each change is saved at once."""

    def __init__(self, page: "MarkingPage", state: State) -> None:
        self._page, self._state, widgets = page, state, state.widgets
        self._file, self._question, self._filling = "", WHOLE, False
        self.answer, self.status = widgets.HTML(), widgets.HTML()
        self.points = widgets.Text(
            placeholder=text("desk.points"), continuous_update=False, layout={"width": "80px"}
        ).add_class("kit-points")
        self.comment = widgets.Combobox(
            placeholder=text("desk.comment"),
            continuous_update=False,
            layout={"width": "auto", "flex": "1 1 200px"},
        ).add_class("kit-comment")
        self.points.observe(partial(self._typed, "points"), "value")
        self.comment.observe(partial(self._typed, "comment"), "value")
        self.quick = [
            widgets.Button(layout={"width": "auto", "min_width": "42px"}) for _ in range(3)
        ]
        for button in self.quick:
            button.on_click(lambda button: self._save(points=button.description))
        controls = widgets.HBox([*self.quick, self.points, self.comment])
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
        most = outcome.max_points if outcome else results.max_score
        given = (
            (outcome.points if outcome.by_teacher else None) if outcome else row.total_by_teacher
        )
        for button, points in zip(self.quick, (0, most / 2, most), strict=True):
            button.description = write_points(points)
            button.button_style = "primary" if given == points else ""
        self._filling = True
        if only != "comment":
            self.points.value = "" if given is None else write_points(given)
        if only != "points":
            self.comment.value = outcome.comment if outcome else row.comment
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
            results, folder = self._state.graded()
            marks.enter(results, folder, results.row(self._file), self._question, **typed)
            results = self._state.republish()
            self.fill(results, results.row(self._file), self._question, only=only)
            self._page.count()
        self.retry.layout.display = None if self._unsaved else "none"


class MarkingPage:
    def __init__(self, state: State) -> None:
        self._state, widgets = state, state.widgets
        self._page, self._filling = 0, False
        self.status, self._about, self.left = widgets.HTML(), widgets.HTML(), widgets.Label()
        self.menu = widgets.Dropdown(layout=WIDE).add_class("kit-question")
        self.menu.observe(self._chosen, "value")
        self.cards: list[Card] = []
        self._list, self._place = widgets.VBox(), widgets.Label()
        self.previous, self.next = (
            widgets.Button(description=text(f"desk.{word}"), layout={"width": "auto"})
            for word in ("previous", "next")
        )
        self.previous.on_click(lambda _: self._turn(self._page - 1))
        self.next.on_click(lambda _: self._turn(self._page + 1))
        pager = widgets.HBox([self.previous, self._place, self.next], layout={"margin": "0.6em 0"})
        chooser = state.line("desk.question", self.menu, self.left)
        help_ = state.help("desk.marking_help")
        self.view = widgets.VBox(
            [help_, chooser, self._about, self.status, pager, self._list, pager]
        )

    def show(self) -> None:
        results = self._state.republish()
        options = [
            (
                text("desk.by_hand", name=asked.name) if asked.kind == "manual" else asked.name,
                asked.name,
            )
            for asked in sorted(results.questions, key=lambda asked: asked.kind != "manual")
        ]
        options.append((text("desk.whole"), WHOLE))
        if list(self.menu.options) != options:
            self._filling = True
            self.menu.options, self._page = options, 0
            self.menu.index, self._filling = 0, False
        self._turn(self._page)

    def _chosen(self, _: object) -> None:
        if not self._filling:
            self._turn(0)

    def _turn(self, page: int) -> None:
        with self._state.guarded(self.status):
            (results, _), question = self._state.graded(), self.menu.value
            pages = math.ceil(len(results.rows) / PAGE)
            self._page = page = max(0, min(page, pages - 1))
            rows = results.rows[page * PAGE : (page + 1) * PAGE]
            self.cards += [Card(self, self._state) for _ in rows[len(self.cards) :]]
            for card, row in zip(self.cards, rows, strict=False):
                card.fill(results, row, question)
            self._list.children = [card.view for card in self.cards[: len(rows)]]
            self._place.value = text(
                "desk.place",
                first=page * PAGE + 1,
                last=page * PAGE + len(rows),
                count=len(results.rows),
            )
            self.previous.disabled, self.next.disabled = page == 0, page == pages - 1
            self._about.value, self.status.value = self._wording(results, question), ""
            self.count()

    @staticmethod
    def _wording(results: Results, question: str) -> str:
        asked = next((asked for asked in results.questions if asked.name == question), None)
        if asked is None:
            return said(text("desk.whole_help", most=write_points(results.max_score)))
        model = said(text("desk.model", model=asked.model)) if asked.model else ""
        return paragraph(asked.prompt, "max-width:none;margin:0.4em 0") + model

    def count(self) -> None:
        """Say what is left to mark, and offer the comments already given to this question."""
        (results, _), question = self._state.graded(), self.menu.value
        outcomes = [row.questions[question] for row in results.rows if question]
        left = sum(outcome.pending for outcome in outcomes)
        total = sum(row.pending for row in results.rows)
        self.left.value = text("desk.left" if total else "desk.all_marked", here=left, total=total)
        comments = sorted({outcome.comment for outcome in outcomes} - {""})
        for card in self.cards:
            card.comment.options = comments
