"""The desk's marking page: one question at a time, down the class."""

import math
from collections import Counter
from collections.abc import Sequence

from kit.grading.desk.cards import Card, GroupCard, MemberCard
from kit.grading.desk.notebook_pane import NotebookPane
from kit.grading.desk.state import WIDE, State, said
from kit.grading.gradebook.marks import WHOLE
from kit.grading.gradebook.members import can_be_adjusted
from kit.grading.gradebook.results import Asked, Results, Row, Student
from kit.grading.points import write_points
from kit.grading.reports.summary import slip_groups
from kit.notation.language import text
from kit.widgets.base import paragraph

PAGE = 10
"""Answers shown at once."""
MEMBERS = "one member"
"""In the menu, in place of a question's name."""


def _label(results: Results, asked: Asked) -> str:
    """It stays the same while the teacher marks, so that the menu does not move."""
    if asked.kind == "manual":
        return text("desk.by_hand", name=asked.name)
    doubts = sum(bool(row.questions[asked.name].review) for row in results.rows)
    return text("desk.with_doubts", name=asked.name, count=doubts) if doubts else asked.name


def _in_order(results: Results, question: str) -> list[Row]:
    """The kit's doubts first, then the answers that lost points, slip by slip.

    Otherwise they follow the class list, and not the names that students gave their files.
    """
    places = {file: n for n, one in enumerate(results.students) for file in one.files}

    def rank(row: Row) -> tuple[bool, bool, str]:
        one = row.questions[question]
        missed = one.verdict in ("wrong", "partial")
        return not one.review, not missed, one.slip if missed else ""

    # Moodle's copies of a team's notebook are marked together.
    rows = {(row.team, row.digest) if row.team else row.file: row for row in results.rows}.values()
    listed = sorted(rows, key=lambda row: places.get(row.file, len(results.students)))
    return sorted(listed, key=rank) if question else listed


def _members(results: Results) -> list[Student]:
    """Those whose mark can be set apart from a submission's."""
    students = (one for one in results.students if one.listed == results.listed)
    return [
        one for one in students if can_be_adjusted(results, one) or one.total_by_teacher is not None
    ]


class MarkingPage:
    def __init__(self, state: State) -> None:
        self._state, widgets = state, state.widgets
        self._page, self._filling = 0, False
        self.status, self._about, self.left = widgets.HTML(), widgets.HTML(), widgets.Label()
        self.menu = widgets.Dropdown(layout=WIDE).add_class("kit-question")
        self.menu.observe(self._chosen, "value")
        self.cards: list[Card] = []
        self.members: list[MemberCard] = []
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
        self.groups: list[GroupCard] = []
        self._groups, self.pane = widgets.VBox(), NotebookPane(state)
        answers = widgets.VBox([self._groups, pager, self._list, pager]).add_class("kit-answers")
        beside = widgets.HBox([answers, self.pane.view]).add_class("kit-beside")
        self.view = widgets.VBox([help_, chooser, self._about, self.status, beside])

    def show(self) -> None:
        results = self._state.republish()
        self.pane.hide()
        by_kind = sorted(results.questions, key=lambda asked: asked.kind != "manual")
        options = [(_label(results, asked), asked.name) for asked in by_kind]
        options.append((text("desk.whole"), WHOLE))
        options += [(text("desk.members"), MEMBERS)] if _members(results) else []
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
            listed: Sequence[Row | Student] = _members(results)
            if question != MEMBERS:
                listed = _in_order(results, question)
            pages = math.ceil(len(listed) / PAGE)
            self._page = page = max(0, min(page, pages - 1))
            shown: Sequence[Row | Student] = listed[page * PAGE : (page + 1) * PAGE]
            self._list.children = [self._card(results, n, one).view for n, one in enumerate(shown)]
            first, last = page * PAGE + 1, page * PAGE + len(shown)
            self._place.value = text("desk.place", first=first, last=last, count=len(listed))
            self.previous.disabled, self.next.disabled = page == 0, page == pages - 1
            self._about.value, self.status.value = self._wording(results, question), ""
            self._saved()

    def _card(self, results: Results, place: int, shown: Row | Student) -> Card:
        """Cards are made once, and filled again."""
        parts = self._state, self._saved, self.pane.open
        if isinstance(shown, Student):
            self.members += [MemberCard(*parts)] if place == len(self.members) else []
            self.members[place].fill_for(results, shown)
            return self.members[place]
        self.cards += [Card(*parts)] if place == len(self.cards) else []
        self.cards[place].fill(results, shown, self.menu.value)
        return self.cards[place]

    @staticmethod
    def _wording(results: Results, question: str) -> str:
        if question == MEMBERS:
            return said(text("desk.members_help", most=write_points(results.max_score)))
        asked = next((asked for asked in results.questions if asked.name == question), None)
        if asked is None:
            return said(text("desk.whole_help", most=write_points(results.max_score)))
        model = said(text("desk.model", model=asked.model)) if asked.model else ""
        return paragraph(asked.prompt, "max-width:none;margin:0.4em 0") + model

    def _saved(self) -> None:
        """Bring all but the cards in line with the marks."""
        (results, _), question = self._state.graded(), self.menu.value
        groups = [one for one in slip_groups(results.rows, question) if len(one.rows) > 1]
        self.groups += [
            GroupCard(self._state, lambda: self._turn(self._page))
            for _ in groups[len(self.groups) :]
        ]
        for card, group in zip(self.groups, groups, strict=False):
            card.fill(group, question)
        self._groups.children = [card.view for card in self.groups[: len(groups)]]
        self.pane.show_marks()
        self.left.value = self._left(results, question)
        comments = self._comments(results, question)
        for box in [card.comment for card in (*self.cards, *self.members)] + [
            card.comment for card in self.groups
        ]:
            box.options = comments

    @staticmethod
    def _left(results: Results, question: str) -> str:
        here = [row.questions[question] for row in results.rows if question in row.questions]
        counts = {
            "left": (sum(one.pending for one in here), sum(row.pending for row in results.rows)),
            "to_review": (
                sum(one.to_review for one in here),
                sum(r.to_review for r in results.rows),
            ),
        }
        parts = [text(f"desk.{key}", here=a, total=b) for key, (a, b) in counts.items() if b]
        return " · ".join(parts) or text("desk.all_marked")

    @staticmethod
    def _comments(results: Results, question: str) -> list[str]:
        """Those already given: to this question first, and the commonest first."""
        given = [(WHOLE, row.comment) for row in results.rows]
        given += [(n, one.comment) for row in results.rows for n, one in row.questions.items()]
        counts = Counter(one for one in given if one[1])
        ranked = sorted(counts, key=lambda one: (one[0] != question, -counts[one], one[1]))
        return list(dict.fromkeys(comment for _, comment in ranked))
