"""Commit, then see: the evidence comes after the prediction, and what to notice after both."""

from html import escape
from typing import Any

from kit.lessons.box import answer_line
from kit.lessons.evidence import still
from kit.lessons.expected import Question
from kit.lessons.prose import folded, headline, panel, prose
from kit.lessons.typed import number_in
from kit.notation.errors import KitError, error, quoted
from kit.notation.language import text
from kit.notation.writing import with_unit, write_number
from kit.notebook.progress import progress, record
from kit.widgets.base import Interactive
from kit.widgets.quiz import WRAPPED, choice_button, shuffled

_CLOSE = 0.25


class Prediction(Interactive):
    """A choice or a number. `sentence` is empty until the student has asked what to notice."""

    def __init__(self, question: Question, evidence: object) -> None:
        super().__init__()
        self._question, self._words = question, question.words("question")
        self._evidence = evidence if isinstance(evidence, Interactive) else still(evidence)
        names = shuffled(question.terms.get("choices", ()), question.key)
        self._choices = {name: question.words(f"choices.{name}") for name in names}
        self.choices = tuple(self._choices.values())
        self.sentence = ""
        self._outcome = None if names else float(question.value())
        self._predicted = ""
        self._parts: Any = None

    def predict(self, prediction: str) -> None:
        """Pick one of the `choices`, or type a number, as a reader would."""
        with self._own_settings():
            if self._choices:
                names = {words: name for name, words in self._choices.items()}
                if prediction not in names:
                    raise error("widgets.quiz.answer", given=quoted(prediction))
                self._predicted = names[prediction]
            else:
                self._predicted = repr(number_in(str(prediction), self._question))
            record(self._question.key, "prediction", self._predicted, self._came_true())
            self._show_evidence()

    def conclude(self) -> None:
        """Ask what to notice, as a reader would; it needs a prediction."""
        if not self._predicted:
            return
        with self._own_settings():
            tone = "right" if self._came_true() else "info"
            first = f"{self._yours()} {text('lessons.came_true') * (tone == 'right')}".strip()
            outcome = "" if tone == "right" and self._choices else self._what_happens()
            self.sentence = f"{first} {outcome} {self._question.words('notice')}"
            if self._parts is not None:
                html = headline(first, tone) + prose(outcome) + self._notice()
                self._parts["notice"].value = panel(html, tone)
                self._show(*self._seen, self._parts["notice"], self._parts["again"])

    def _came_true(self) -> bool:
        if self._outcome is None:
            return self._predicted == "right"
        terms = self._question.terms
        margin: float = terms.get("atol", terms.get("rtol", _CLOSE) * abs(self._outcome))
        return abs(float(self._predicted) - self._outcome) <= margin

    def _written(self, number: float, digits: int | None = None) -> str:
        written = write_number(number, digits=None if number.is_integer() else digits)
        return with_unit(written, self._question.terms.get("unit", ""))

    def _yours(self) -> str:
        said = self._choices.get(self._predicted) or self._written(float(self._predicted))
        return text("lessons.predicted", prediction=said.rstrip("."))

    def _what_happens(self) -> str:
        if self._outcome is None:
            return text("lessons.outcome", outcome=self._choices["right"].rstrip("."))
        digits = self._question.terms.get("digits", 2)
        return text("lessons.outcome", outcome=self._written(self._outcome, digits))

    def _notice(self) -> str:
        return prose(self._question.words("notice"))

    def _heading(self) -> str:
        return prose(f"**{text('lessons.predict_first')}** {self._words}")

    def _build(self, widgets: Any) -> Any:
        def button(key: str, act: Any, style: str = "") -> Any:
            made = widgets.Button(description=text(key), button_style=style)
            made.layout.width = "max-content"
            made.on_click(lambda _: act())
            return made

        self._html = widgets.HTML
        self._parts = {
            "heading": widgets.HTML(WRAPPED + panel(self._heading())),
            "notice": widgets.HTML(),
            "problem": widgets.HTML(),
            "conclude": button("lessons.conclude", self.conclude, "primary"),
            "again": button("lessons.again", self._ask),
        }
        self._asking = [choice_button(widgets, one, self.predict) for one in self.choices] or [
            answer_line(widgets, self._question, text("lessons.commit"), self._typed)[1],
            self._parts["problem"],
        ]
        self._box = widgets.VBox(layout={"max_width": "100%"}).add_class("kit-prediction")
        before = progress().get(self._question.key)
        remembered = self._predicted or (before.answer if before else "")
        self._ask()
        if remembered in self._choices or (not self._choices and _is_number(remembered)):
            self._predicted = remembered
            self._show_evidence()
        return self._box

    def _show(self, *parts: Any) -> None:
        self._box.children = [self._parts["heading"], *parts]

    def _ask(self) -> None:
        self._predicted = self.sentence = ""
        self._parts["problem"].value = self._parts["notice"].value = ""
        self._show(*self._asking)

    def _typed(self, typed: str) -> None:
        try:
            self.predict(typed)
        except KitError as problem:
            self._parts["problem"].value = panel(headline(str(problem), "missing"), "missing")

    def _show_evidence(self) -> None:
        evidence = self._evidence
        self._seen = []
        if not evidence:
            self.conclude()
        elif self._parts is not None:
            said = f"<i>{escape(self._yours())}</i>{prose(self._question.words('task'))}"
            view = evidence.view if isinstance(evidence, Interactive) else self._html(evidence)
            self._seen = [self._html(panel(said)), view]
            self._show(*self._seen, self._parts["conclude"])

    def _still(self) -> str:
        choices = prose("".join(f"- {one}\n" for one in self.choices))
        after = prose(self._what_happens()) + self._notice()
        if self._evidence:
            figure = self._evidence
            if isinstance(figure, Interactive):
                figure = figure._still() + prose(text("lessons.still"))
            after = figure + folded(text("lessons.notice"), after)
        return panel(self._heading() + choices + folded(text("lessons.noted"), after))

    def __repr__(self) -> str:
        return "\n".join([self._words, *(f"- {choice}" for choice in self.choices)])


def _is_number(stored: str) -> bool:
    try:
        return abs(float(stored)) < float("inf")
    except ValueError:
        return False
