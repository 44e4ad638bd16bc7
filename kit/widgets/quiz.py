"""A short question with an instant verdict, and the reason for each choice."""

import re
import zlib
from collections.abc import Mapping
from html import escape
from typing import Any

from kit.notation.errors import error, quoted
from kit.notation.language import entry, text
from kit.plots.style import GREEN, RED
from kit.widgets.base import Interactive, paragraph

_WRAPPED = (
    "<style>.kit-choice{white-space:normal;text-align:left;line-height:1.4;padding:0.4em 0.8em}"
    "</style>"
)


def _unbroken(words: str) -> str:
    """No line ends between a number and its unit, beside a sign, or before French punctuation."""
    return re.sub(r"(?<=[\d=±«]) | (?=[=±:;?!»])", "\u00a0", words)


class Quiz(Interactive):
    """A question whose choices are buttons."""

    def __init__(self, question: str, reasons: Mapping[str, str], answer: str) -> None:
        super().__init__()
        self.question = question
        self.choices = tuple(reasons)
        self.sentence = ""
        self._reasons = dict(reasons)
        self._answer = answer
        self._buttons: dict[str, Any] = {}

    def choose(self, choice: str) -> bool:
        """Pick a choice, as a reader would; True if it is the right one."""
        if choice not in self.choices:
            raise error("widgets.quiz.answer", given=quoted(choice))
        right = choice == self._answer
        with self._own_settings():
            self.sentence = self._verdict(choice)
        if self._buttons:
            for other, button in self._buttons.items():
                button.button_style = ("success" if right else "warning") if other == choice else ""
            look = f"border-left:4px solid {GREEN if right else RED};padding:0.2em 0.7em"
            self._caption.value = paragraph(_unbroken(self.sentence), look)
        return right

    def _verdict(self, choice: str) -> str:
        key = "widgets.quiz.right" if choice == self._answer else "widgets.quiz.wrong"
        return text(key, reason=self._reasons[choice]).strip()

    def _build(self, widgets: Any) -> Any:
        for choice in self.choices:
            button = widgets.Button(description=choice, layout={"width": "auto", "height": "auto"})
            button.on_click(lambda _, choice=choice: self.choose(choice))
            self._buttons[choice] = button.add_class("kit-choice")
        heading = widgets.HTML(_WRAPPED + paragraph(_unbroken(self.question), "font-weight:600"))
        self._caption = widgets.HTML(paragraph(self.sentence))
        boxes = [heading, *self._buttons.values(), self._caption]
        return widgets.VBox(boxes, layout={"max_width": "700px"})

    def _still(self) -> str:
        return paragraph(self.question, "font-weight:600") + "".join(
            f"<details><summary>{escape(choice)}</summary>{paragraph(self._verdict(choice))}</details>"
            for choice in self.choices
        )

    def __repr__(self) -> str:
        return "\n".join([self.question, *(f"- {choice}" for choice in self.choices)])


def quiz(
    question: str, choices: Mapping[str, str] | None = None, answer: str | None = None
) -> Quiz:
    """A question of the course, by its key, or one of your own.

    For your own, `choices` maps each choice to the reason shown when it is picked, and `answer` is
    the right choice.
    """
    if choices is None:
        return _of_the_course(question)
    if not isinstance(choices, Mapping) or len(choices) < 2:
        raise error("widgets.quiz.choices")
    reasons = {str(choice): str(reason) for choice, reason in choices.items()}
    if str(answer) not in reasons:
        raise error("widgets.quiz.answer", given=quoted(answer))
    return Quiz(str(question), reasons, str(answer))


def _of_the_course(key: str) -> Quiz:
    """ "type_a.halve" is the table ``[halve]`` of ``quiz_type_a.toml``: the notebook, which the
    student reads, holds no answer."""
    area = f"quiz_{key}"
    try:
        names = [name for name in entry(area) if name != "question"]
        question = text(f"{area}.question")
    except (KeyError, TypeError):
        raise error("widgets.quiz.choices") from None
    # The same order every time, but not the order of writing, in which the right one comes first.
    names.sort(key=lambda name: zlib.crc32(f"{name}{key}{name}".encode()))
    reasons = {text(f"{area}.{name}.choice"): text(f"{area}.{name}.why") for name in names}
    return Quiz(question, reasons, text(f"{area}.right.choice"))
