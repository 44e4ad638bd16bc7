"""The one marking routine, behind both the student's check and the teacher's grading.

An answer is compared with the solution run on the student's data. If it differs, it is compared
with the solution run with the student's earlier answers put in, so that a slip is paid for once.
"""

from collections.abc import Collection, Mapping
from dataclasses import replace

from kit.notation.language import text
from kit.notation.settings import configure
from kit.notation.writing import with_unit, write_number
from kit.questions.answers.calls import sent
from kit.questions.answers.comparing import read_as
from kit.questions.answers.encoding import Answer, Json, decode
from kit.questions.answers.showing import shown
from kit.questions.marking.marks import Mark, Marking
from kit.questions.marking.rounding import tolerance_of
from kit.questions.marking.runs import CARRIED, OWN, Runs
from kit.questions.marking.student import Student
from kit.questions.marking.values import mark_value
from kit.questions.marking.working import Working
from kit.questions.marking.written import mark_written, written_as_taught
from kit.questions.solution.execution import quietly
from kit.questions.solution.key import Key

# These say no more than that a number is wrong.
_VAGUE = (None, "value", "uncertainty")


def mark(
    key: Key,
    identifier: str,
    answers: Mapping[str, object],
    *,
    only: str | None = None,
    language: str | None = None,
    working: Working | None = None,
) -> Marking:
    """Mark answers, which are `Answer`s or their JSON: all of them, or `only` one.

    Texts are in the solution's language unless another is given. KitError if the solution itself
    fails on this identifier; no answer can make it fail.
    """
    working = working or Working()
    given = _given(key, answers, working)
    # The teacher's formulas are worked out again as the answers are judged.
    with quietly(key.folder), configure(language or key.language, key.convention):
        marker = _Marker(Runs(key, identifier, given, only), working)
        names = [one.name for one in key.questions if only in (None, one.name)]
        return Marking(identifier, {name: marker.mark(name) for name in names})


def values_to_go_on(
    key: Key,
    identifier: str,
    answers: Mapping[str, object],
    names: Collection[str],
    working: Working,
) -> dict[str, Json]:
    """What later formulas should find in these variables, as `sent` gives it.

    That is the student's answer if it can be read, and else what follows from their earlier ones.
    """
    given = _given(key, answers, working)
    with quietly(key.folder):
        carried = Runs(key, identifier, given).ran(CARRIED)
    values = {name: one.value for name, one in carried.expected.items()} | carried.put_in
    return {name: data for name in names if (data := sent(values.get(name)))}


def _given(key: Key, answers: Mapping[str, object], working: Working) -> dict[str, Answer]:
    names = (one.name for one in key.questions)
    return {name: working.signed(name, decode(answers.get(name)), key.program) for name in names}


class _Marker:
    """The marks of one student, each worked out when it is first needed."""

    def __init__(self, runs: Runs, working: Working) -> None:
        self._runs, self._student = runs, Student(runs, working, self.mark)
        self._marks: dict[str, Mark] = {}

    def mark(self, name: str) -> Mark:
        if name not in self._marks:
            made = self._judged(name, self._blank(name))
            helps = made.verdict in ("wrong", "partial", "missing") and made.slip in _VAGUE
            hint = self._runs.reference.terms[name].hint if helps else None
            self._marks[name] = replace(made, hint=hint)
        return self._marks[name]

    def _blank(self, name: str) -> Mark:
        """No points, with the answer and what was expected."""
        question, given = self._runs.questions[name], self._runs.given[name]
        blank = Mark(0.0, question.points, "wrong", answer=given, given=shown(given))
        if question.kind == "manual":
            return replace(blank, expected=question.model)
        own = self._runs.expected(name, OWN) if question.kind != "measured" else None
        if own is None or own.answer.form == "function":
            return blank
        right = written_as_taught(own) if question.kind == "written" else shown(own.answer)
        tolerance = tolerance_of(self._runs.program, name, own)
        return replace(blank, target=own.answer, expected=right, tolerance=tolerance)

    def _judged(self, name: str, blank: Mark) -> Mark:
        kind, given = self._runs.questions[name].kind, blank.answer
        if given.form == "missing" or kind == "manual":
            return replace(blank, verdict="missing" if given.form == "missing" else "manual")
        judge = {"measured": _mark_measured, "written": mark_written, "auto": mark_value}[kind]
        made = judge(self._student, name, blank)
        if given.comma:  # right or wrong, it will break the student's next cell
            remark = read_as(given, self._runs.reference.expected[name].answer).remark
            made = replace(made, diagnosis=f"{made.diagnosis} {remark}".strip())
        return made


def _mark_measured(student: Student, name: str, blank: Mark) -> Mark:
    expected = student.runs.expected(name, OWN) or student.runs.reference.expected[name]
    reading = read_as(blank.answer, expected.answer, any_length=True)
    if reading.answer is None or reading.problem:
        return replace(blank, diagnosis=reading.problem, slip="form", review=text("review.form"))
    blank, filler = replace(blank, answer=reading.answer), student.runs.is_placeholder(name)
    values = reading.answer.numbers or (reading.answer.value,)
    within = expected.terms.within
    if within and not all(within[0] <= value <= within[1] for value in values):
        low, high = (with_unit(write_number(end), expected.answer.unit) for end in within)
        diagnosis = text("questions.outside", low=low, high=high)
        review = "" if filler else text("review.outside")
        return replace(blank, diagnosis=diagnosis, slip="outside", review=review)
    if filler:
        said = text("questions.not_measured")
        return replace(blank, diagnosis=said, slip="outside", review=text("review.not_measured"))
    return blank.earned("right")
