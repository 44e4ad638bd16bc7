"""What a released exercise calls. Files in students' hands name these functions: they stay.

In format 1, a practice exercise carries its solution's code cells as base64 of JSON, and a
graded one only the form of each answer (docs/reference/formats.md).
"""

import base64
import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from kit.notation.errors import error
from kit.notation.language import text
from kit.notation.settings import convention
from kit.notebook.errors import explain_errors
from kit.questions import recording
from kit.questions.answers.encoding import Answer
from kit.questions.answers.showing import say
from kit.questions.personal_data import folded, forget_draws
from kit.questions.solution.key import Key, Question, uses_personal_data

FORMAT = 1


@dataclass
class Exercise:
    """The exercise of this notebook, and the answers that were checked so far."""

    forms: dict[str, str]
    key: Key | None = None
    checked: dict[str, Answer] = field(default_factory=dict)
    identifier: str = ""
    new_numbers: str = ""
    """What the latest other data were drawn from, if any were."""

    def belongs_to(self, identifier: str) -> None:
        """Forget the answers that were checked under another identifier, and so on other data."""
        if folded(identifier) != self.identifier:
            self.identifier, self.checked = folded(identifier), {}


_loaded: Exercise | None = None


def loaded() -> Exercise | None:
    return _loaded


def form_asked(question: Question) -> str:
    """What the student must give, which is all that a graded exercise knows of a question."""
    if question.kind == "manual" and question.form in ("figure", "drawing"):
        return "figure"
    return question.kind if question.kind in ("written", "manual") else question.form


def packed(key: Key) -> str:
    """A key as text. It is not compressed, as zlib's bytes differ between platforms."""
    questions = [[q.name, q.points, q.kind, q.form] for q in key.questions]
    data = {"cells": key.cells, "language": key.language, "questions": questions}
    data |= {"name": key.name, "further": [q.name for q in key.questions if q.further]}
    return base64.b64encode(json.dumps(data, separators=(",", ":")).encode("ascii")).decode()


def _unpacked(key: str) -> Key:
    try:
        data = json.loads(base64.b64decode("".join(key.split()), validate=True))
        cells = tuple((int(number), str(source)) for number, source in data["cells"])
        further, name = data.get("further", ()), data.get("name", "")
        asked = (Question(*fields) for fields in data["questions"])
        questions = tuple(replace(one, further=one.name in further) for one in asked)
        personal = uses_personal_data(cells)
        return Key(cells, questions, data["language"], convention(), personal, name=name)
    except (ValueError, TypeError, KeyError, AttributeError):
        raise error("questions.key_damaged") from None


def load_exercise(
    format: int, *, key: str | None = None, forms: Mapping[str, str] | None = None, **newer: object
) -> None:
    """Tell `kit.check` about this notebook's questions."""
    global _loaded
    if recording.listener():
        return
    explain_errors()
    if format != FORMAT or newer:
        raise error("questions.newer_format")
    forget_draws()
    if key is None:
        _loaded = Exercise(dict(forms or {}))
    else:
        unpacked = _unpacked(key)
        _loaded = Exercise({q.name: form_asked(q) for q in unpacked.questions}, unpacked)


@contextmanager
def until_answered() -> Iterator[None]:
    """Let given code wait while a function or a loop that it runs still holds a blank."""
    try:
        yield
    except Exception as problem:
        if "ellipsis" not in str(problem).lower() and "..." not in str(problem):
            raise
        say("missing", text("questions.waiting"))
