"""Reasons for the teacher to look at an answer that come from the notebook, not from its number."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from kit.grading.assessing.attempts import Attempt
from kit.grading.assessing.student_text import Handout, cells_for
from kit.grading.collecting.notebook_files import Cell
from kit.notation.errors import KitError
from kit.notation.language import text
from kit.questions.answers.comparing import numbers_in
from kit.questions.answers.encoding import decode, figures
from kit.questions.answers.tolerance import matches
from kit.questions.marking.marker import mark
from kit.questions.marking.marks import Mark
from kit.questions.personal_data import folded
from kit.questions.solution.key import Key, Question

_NO_MODULE = re.compile(r"ModuleNotFoundError: No module named '([\w.]+)'")
_PERSONAL_DRAW = re.compile(r"""\.(?:normal|uniform|choice)\(\s*["']""")


def with_doubts(
    key: Key, attempt: Attempt, cells: Sequence[Cell], handout: Handout
) -> dict[str, Mark]:
    """The marks, with a reason for review wherever points may have been lost unfairly."""
    marks = dict(attempt.marks)
    missed = [one for one in key.questions if marks[one.name].verdict in ("wrong", "partial")]
    for name, reason in _other_data(key, attempt, cells, missed) if missed and key.personal else ():
        marks[name] = replace(marks[name], review=reason)
    for question in missed:
        one, last = marks[question.name], decode(attempt.run.variables.get(question.name))
        if not one.review and figures(last) and matches(last, one.target, one.tolerance):
            marks[question.name] = replace(one, review=text("review.right_later"))
    for question in key.questions:
        if marks[question.name].verdict == "missing":
            diagnosis, review = _missing(key, question, attempt, cells, handout)
            marks[question.name] = replace(marks[question.name], diagnosis=diagnosis, review=review)
    return marks


def _missing(
    key: Key, question: Question, attempt: Attempt, cells: Sequence[Cell], handout: Handout
) -> tuple[str, str]:
    """What the student is told of an answer that is not there, and what the teacher is."""
    numbers = {cell.number for cell in cells_for(question, key, cells)}
    failures = attempt.run.failures
    lost = attempt.run.lost.get(question.name)
    stopped = [one for one in failures if one.cell in numbers or one.cause == "not_run"]
    if not lost and not handout.stray_answer(question, cells):
        return "", ""
    if not lost and not stopped:
        return "", text("review.unassigned")
    said = text("flags.answer_lost", cell=lost.cell if lost else stopped[0].cell)
    absent = (found[1] for one in failures if (found := _NO_MODULE.match(one.detail)))
    if (module := next(absent, None)) and not (lost and lost.is_syntax):
        return said, text("review.module", module=module)
    return said, text("review.failed", error=lost.detail) if lost else stopped[0].sentence()


def _other_data(
    key: Key, attempt: Attempt, cells: Sequence[Cell], missed: list[Question]
) -> Iterator[tuple[str, str]]:
    """The work may have been done before the identifier was typed, or was changed."""
    if _shows_other_data(attempt, cells):
        yield from ((one.name, text("review.other_identifier")) for one in missed)
    if folded(attempt.run.identifier or ""):
        with suppress(KitError):
            default = mark(key, "", attempt.answers).marks
            numeric = (one.name for one in missed if figures(default[one.name].target))
            better = (name for name in numeric if default[name].points > attempt.marks[name].points)
            yield from ((name, text("review.default_data")) for name in better)


def _shows_other_data(attempt: Attempt, cells: Sequence[Cell]) -> bool:
    """Whether a cell that prints the data was saved with other numbers than it prints now."""
    for cell in cells:
        if cell.kind == "code" and ".check(" in cell.source:
            continue
        saved = numbers_in("\n".join(one.content for one in cell.outputs if one.kind == "text"))
        if saved and _PERSONAL_DRAW.search(cell.source) and "random" not in cell.source:
            now = numbers_in(
                "\n".join(p.text for p in attempt.run.printed if p.cell == cell.number)
            )
            if now and 2 * len(set(now) - set(saved)) > len(set(now)) / 2 and set(saved) - set(now):
                return True
    return False
