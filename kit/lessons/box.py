"""A question of a lesson with no code, answered in a box."""

from html import escape
from typing import Any

from kit.lessons.expected import Question, Verdict
from kit.lessons.prose import folded, headline, panel, prose
from kit.lessons.typed import judge_typed
from kit.notation.language import text
from kit.notation.unit_parsing import parse_unit
from kit.notebook.progress import progress, record
from kit.widgets.base import Interactive


def answer_line(widgets: Any, question: Question, action: str, submit: Any) -> tuple[Any, Any]:
    """A field, and the row that it makes with its unit and a button. Enter submits it too."""
    field = widgets.Text(
        placeholder=text(f"lessons.type_{'result' if question.terms.get('written') else 'number'}"),
        layout={"width": "16em", "max_width": "100%"},
        continuous_update=False,  # or on a slow link, Enter overtakes the last letters typed
    )
    button = widgets.Button(description=action, button_style="primary", layout={"width": "auto"})
    button.on_click(lambda _: submit(field.value))
    entered = False

    def on_enter(_: Any, message: dict[str, str], __: Any) -> None:
        nonlocal entered
        entered = message.get("event") == "submit"
        if entered and field.value:
            submit(field.value)

    def on_text(_: Any) -> None:
        """A new text comes just after its Enter. Without one, the field was only left."""
        nonlocal entered
        if entered:
            entered = False
            submit(field.value)

    field.on_msg(on_enter)
    field.observe(on_text, "value")
    unit = widgets.Label(parse_unit(question.terms.get("unit", "")).written())
    return field, widgets.HBox([field, unit, button], layout={"flex_flow": "row wrap"})


class Box(Interactive):
    """A box, its verdict, and a hint. The worked answer is offered after a first try."""

    def __init__(self, question: Question) -> None:
        super().__init__()
        self._question, self._words = question, question.words("question")
        self._tried = False
        self._caption: Any = None
        self.sentence = ""

    def answer(self, typed: str) -> bool:
        """Type an answer, as a reader would; True if it is right."""
        with self._own_settings():
            verdict = self._show(typed)
        if verdict.tone != "missing":
            question, right = self._question, verdict.tone == "right"
            record(question.key, question.kind, typed, right, afresh=not self._tried)
            self._tried = True
        return verdict.tone == "right"

    def _show(self, typed: str) -> Verdict:
        verdict = judge_typed(typed, self._question)
        first = text(f"lessons.{verdict.tone}", given=" ".join(typed.split()))
        if verdict.tone == "missing":  # its reason may quote the student
            first, reason = verdict.reason, ""
        else:
            written = self._question.terms.get("written")
            reason = f"<br>{escape(verdict.reason)}" if written else prose(verdict.reason)
        self.sentence = f"{first} {verdict.reason * bool(reason)}".strip()
        if self._caption is not None:
            self._caption.value = panel(headline(first, verdict.tone) + reason, verdict.tone)
            if verdict.tone != "missing":
                self._help.value = panel(self._worked() if verdict.tone == "right" else self._all())
        return verdict

    def _worked(self) -> str:
        return folded(text("lessons.worked"), prose(self._question.words("worked")))

    def _all(self) -> str:
        return folded(text("lessons.hint"), prose(self._question.words("hint")) + self._worked())

    def _build(self, widgets: Any) -> Any:
        field, row = answer_line(widgets, self._question, text("lessons.check"), self.answer)
        hint = folded(text("lessons.hint"), prose(self._question.words("hint")))
        self._caption, self._help = widgets.HTML(), widgets.HTML(panel(hint))
        before = progress().get(self._question.key)
        # What was right in another language may not be read in this one.
        if before and before.right and judge_typed(before.answer, self._question).tone == "right":
            field.value = before.answer
            self._show(before.answer)
        heading = widgets.HTML(panel(f"<b>{prose(self._words)}</b>"))
        return widgets.VBox([heading, row, self._caption, self._help]).add_class("kit-box")

    def _still(self) -> str:
        return panel(f"<b>{prose(self._words)}</b>{prose(text('lessons.on_paper'))}{self._all()}")

    def __repr__(self) -> str:
        return self._words
