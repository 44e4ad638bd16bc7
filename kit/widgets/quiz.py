"""A short question with an instant verdict, and the reason for each choice."""

import re
import zlib
from collections.abc import Callable, Iterable, Mapping
from html import escape
from typing import Any

from kit.notation.errors import error, quoted
from kit.notation.language import entry, text
from kit.notebook.progress import progress, record
from kit.plots.style import GREEN, RED
from kit.widgets.base import Interactive, paragraph

WRAPPED = (
    "<style>.kit-choice{white-space:normal;text-align:left;line-height:1.4;padding:0.4em 0.8em}"
    "</style>"
)


def unbroken(words: str) -> str:
    """No line ends between a number and its unit, beside a sign, or before French punctuation."""
    return re.sub(r"(?<=[\d=±«]) | (?=[=±:;?!»])", "\u00a0", words)


def shuffled(names: Iterable[str], key: str) -> list[str]:
    """The same order every time, but not that of writing, in which the right choice comes first."""
    return sorted(names, key=lambda name: zlib.crc32(f"{name}{key}{name}".encode()))


def choice_button(widgets: Any, choice: str, pick: Callable[[str], object]) -> Any:
    """A button that wraps its words, where the page has the style `WRAPPED`."""
    layout = {"width": "auto", "height": "auto", "max_width": "700px"}
    button = widgets.Button(description=choice, layout=layout)
    button.on_click(lambda _: pick(choice))
    return button.add_class("kit-choice")


class Quiz(Interactive):
    """A question whose choices are buttons."""

    def __init__(
        self, question: str, reasons: Mapping[str, str], answer: str, key: str = ""
    ) -> None:
        """A question of the course has a `key` in the progress file."""
        super().__init__()
        self._key, self._tried = key, False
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
        if self._key:
            record(self._key, "quiz", choice, choice == self._answer, afresh=not self._tried)
            self._tried = True
        return self._show(choice)

    def _show(self, choice: str) -> bool:
        right = choice == self._answer
        with self._own_settings():
            self.sentence = self._verdict(choice)
        if self._buttons:
            for other, button in self._buttons.items():
                button.button_style = ("success" if right else "warning") if other == choice else ""
            look = f"border-left:4px solid {GREEN if right else RED};padding:0.2em 0.7em"
            self._caption.value = paragraph(unbroken(self.sentence), look)
        return right

    def _verdict(self, choice: str) -> str:
        key = "widgets.quiz.right" if choice == self._answer else "widgets.quiz.wrong"
        return text(key, reason=self._reasons[choice]).strip()

    def _build(self, widgets: Any) -> Any:
        self._buttons = {one: choice_button(widgets, one, self.choose) for one in self.choices}
        heading = widgets.HTML(WRAPPED + paragraph(unbroken(self.question), "font-weight:600"))
        self._caption = widgets.HTML(paragraph(self.sentence))
        before = progress().get(self._key)
        if before and before.right and before.first_right:  # any other is worth asking again
            self._show(self._answer)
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
    names = shuffled(names, key)
    reasons = {text(f"{area}.{name}.choice"): text(f"{area}.{name}.why") for name in names}
    return Quiz(question, reasons, text(f"{area}.right.choice"), key.replace(".", ".quiz.", 1))
