"""A lesson of the course. Its questions are in the catalogue, so its notebook holds no answer."""

import sys
from pathlib import Path
from typing import Any

from kit.lessons.answer_sheet import AnswerSheet
from kit.lessons.blank import Blank
from kit.lessons.box import Box
from kit.lessons.expected import Question
from kit.lessons.prediction import Prediction
from kit.notation.conventions import one_of
from kit.notation.language import catalogue, entry
from kit.notation.settings import configure
from kit.notebook.errors import explain_errors
from kit.widgets.base import Interactive

_PREFIX = "lesson_"


class Lesson:
    """Asks the questions of ``lesson_NAME.toml``, about the variables of the calling notebook."""

    def __init__(self, name: str) -> None:
        known = sorted(one.removeprefix(_PREFIX) for one in catalogue() if one.startswith(_PREFIX))
        self._name = one_of(name, known, "lesson")

    def predict(self, name: str, evidence: object = None) -> Prediction:
        """Ask for a prediction. Only then come `evidence`, a widget or a plot, and the lesson."""
        return Prediction(self._question("prediction", name), evidence)

    def check(self, name: str, answer: object = ...) -> Blank:
        """The verdict on a blank, with a hint and the worked line folded below it."""
        return Blank(self._question("blank", name), answer)

    def ask(self, name: str) -> Interactive:
        """A box that takes a number with its unit, or a written result, for a page with no code."""
        return Box(self._question("box", name))

    def answer_sheet(self, exercise: str) -> AnswerSheet:
        """Buttons that write their letters into a graded exercise, for a page with no code."""
        return AnswerSheet(Path(exercise))

    def _question(self, kind: str, name: str) -> Question:
        asked: dict[str, Any] = entry(_PREFIX + self._name).get(kind, {})
        return Question(self._name, kind, one_of(name, asked, "name"), sys._getframe(2).f_globals)

    def __repr__(self) -> str:
        return f"Lesson({self._name!r})"


def lesson(name: str, language: str | None = None) -> Lesson:
    """Start a lesson of the course: set its language, and have Python's errors explained."""
    configure(language)
    explain_errors()
    return Lesson(name)
