"""An exercise done again on other data, beside the student's work and not in its place.

The identifier, the notebook's variables and the answers that were checked stay as they are, and
those are all that the grader reads.
"""

import sys
import textwrap
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from types import SimpleNamespace
from typing import Any, cast

from kit.notation.display import NO_MATH
from kit.notation.errors import error
from kit.notation.language import text
from kit.notation.reading import as_count
from kit.questions import recording
from kit.questions.answers.encoding import Answer, answer_of
from kit.questions.answers.showing import say, show
from kit.questions.exercise import loaded
from kit.questions.personal_data import latest_identifier
from kit.questions.practice import markup, verdicts
from kit.questions.solution.cells import changed
from kit.questions.solution.execution import run
from kit.questions.solution.given_data import Shown, given_steps, shown_to
from kit.questions.solution.key import Key
from kit.questions.solution.program import Step

_MOST_SETS = 1000
_LONGEST_VALUE = 200


class NewNumbers:
    """Other data for the same questions. Each given variable is an attribute."""

    def __init__(self, key: Key, identifier: str, number: int, measured: dict[str, Answer]) -> None:
        self._key, self._identifier, self._number, self._answers = key, identifier, number, measured
        self._names = [one.name for one in key.questions if one.kind in ("auto", "written")]

    @cached_property
    def _data(self) -> dict[str, Any]:
        given, found = {id(step) for step in given_steps(self._key.program)}, {}

        @contextmanager
        def noting(step: Step, scope: dict[str, Any]) -> Iterator[None]:
            yield
            if id(step) in given:
                found.update({name: scope[name] for name in changed(step.node) if name in scope})

        run(self._key.program, self._identifier, self._key.folder, around=noting)
        return found

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        if name not in self._data:
            names = (n for n, value in self._data.items() if answer_of(value).form != "unusable")
            raise error("practice.no_such_data", name=name, names=", ".join(sorted(names)))
        return self._data[name]

    def check(self, *unnamed: object, **answers: object) -> None:
        """Give the verdict on each answer, as in ``again.check(s=0.21)``. It earns no points."""
        if unnamed or not answers or not set(answers) <= set(self._names):
            raise error("practice.check_how", name=self._names[0], names=", ".join(self._names))
        self._answers |= {name: answer_of(value) for name, value in answers.items()}
        for name in answers:
            result = verdicts.marks_of(self._key, self._identifier, self._answers, only=name)[name]
            say(result.verdict, *verdicts.verdict_lines(name, result))

    @cached_property
    def _shown(self) -> list[Shown]:
        return list(shown_to(self._key, self._identifier, self._names)[0].values())

    def _words(self) -> tuple[str, str]:
        """What comes before the data, and after them."""
        how = text("practice.new_how", name=self._names[0], next=self._number + 1)
        return text("practice.new_title", number=self._number), how

    def __repr__(self) -> str:
        before, after = self._words()
        return "\n".join([before, *filter(None, map(_printed, self._shown)), after])

    def _repr_html_(self) -> str:
        before, after = self._words()
        data = "".join(
            markup.listing(_printed(cell))
            + "".join(
                f'<img style="max-width:100%" src="data:image/png;base64,{png}">'
                for png in cell.figures
            )
            for cell in self._shown
        )
        return f'<div class="{NO_MATH}">{markup.title(before)}{data}{markup.paragraph(after)}</div>'


def _printed(cell: Shown) -> str:
    values = (
        f"{name} = {textwrap.shorten(value, _LONGEST_VALUE, placeholder=' …')}  {comment}".strip()
        for name, value, comment in cell.values
    )
    return "\n".join([*values, cell.printed.rstrip()]).strip("\n")


def new_numbers(number: int = 1) -> NewNumbers:
    """Show other data for this practice exercise: each `number` gives another set.

    After ``again = kit.new_numbers()``, the data `x` are in ``again.x``, and ``again.check(s=…)``
    checks an answer. The student's own answers and mark do not change.
    """
    if listener := recording.listener():
        listener.final.update(listener.answered)
        # The grader has taken the key away. The student's own data will do, for cells to run on.
        own = sys._getframe(1).f_globals | {"check": lambda *unnamed, **answers: None}
        return cast(NewNumbers, SimpleNamespace(**own))
    number, exercise = as_count(number, "number", 1, _MOST_SETS), loaded()
    if exercise is None or (key := exercise.key) is None:
        raise error("practice.no_key" if exercise is None else "practice.graded")
    if not key.personal or all(one.kind in ("manual", "measured") for one in key.questions):
        raise error("practice.no_other_data")
    measured = {n: one for n, one in exercise.checked.items() if key.question(n).kind == "measured"}
    exercise.new_numbers = f"{latest_identifier() or ''} #{number}"
    again = NewNumbers(key, exercise.new_numbers, number, measured)
    show(again)
    return again
