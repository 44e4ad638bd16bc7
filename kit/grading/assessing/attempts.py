"""Marking one submission so that a Python accident is not taken for a physics mistake.

The notebook may be run again: in the student's own order, to call its functions, or with the right
value put in for an answer that was lost. That answer's mark is settled before its value is sent.
"""

import ast
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace

from kit.grading.assessing.flags import flag
from kit.grading.assessing.misplaced import Candidate, candidates
from kit.grading.assessing.run_order import as_run
from kit.grading.assessing.student_text import Handout
from kit.grading.assignment.solution import prose_answers
from kit.grading.collecting.notebook_files import Cell
from kit.grading.gradebook.results import Flag
from kit.grading.running import Rerun, RunReport
from kit.notation.language import language, text
from kit.notation.writing import write_list
from kit.questions.answers.encoding import MISSING, Answer, Json, decode
from kit.questions.marking.functions import calls_to_try, tried
from kit.questions.marking.marker import mark, values_to_go_on
from kit.questions.marking.marks import Mark, Marking
from kit.questions.marking.working import Working
from kit.questions.solution.cells import functions_in
from kit.questions.solution.key import Key, Question

MOST_SECOND_RUNS = 3
_LIMITS = ("time", "memory", "crash", "not_run")


@dataclass
class Attempt:
    """One run of the notebook, and the marks that it earns."""

    run: RunReport
    working: Working
    rerun: Rerun
    answers: dict[str, Answer]
    marks: dict[str, Mark] = field(default_factory=dict)
    found: dict[str, Candidate] = field(default_factory=dict)
    """The answers that were not in their variables."""
    flags: list[Flag] = field(default_factory=list)

    @property
    def marking(self) -> Marking:
        return Marking(self.run.identifier or "", self.marks)


class Examiner:
    """KitError if the solution fails on this student's data."""

    def __init__(
        self, key: Key, handout: Handout, cells: Sequence[Cell], again: Callable[[Rerun], RunReport]
    ) -> None:
        self._key, self._handout, self._cells, self._again = key, handout, cells, again
        self._automatic = [one for one in key.questions if one.kind != "manual"]
        order = list(key.program.lineage)
        self._automatic.sort(key=lambda question: order.index(question.name))

    def best(self, run: RunReport) -> Attempt:
        attempt = self._marked(run, Rerun())
        # A notebook that met a limit would only meet it again, at the same cost.
        if self._has_all_points(attempt) or any(one.cause in _LIMITS for one in run.failures):
            return self._flagged(attempt)
        if (order := as_run(self._cells)) is not None:
            rerun = Rerun(order=tuple(cell.number for cell in order))
            other = self._marked(self._again(rerun), rerun)
            if _worth(other) > _worth(attempt):
                attempt = other
                attempt.flags.append(flag("run_order"))
        self._go_on_from_lost_answers(attempt)
        return self._flagged(attempt)

    def _has_all_points(self, attempt: Attempt) -> bool:
        return all(one.verdict in ("right", "manual") for one in attempt.marks.values())

    def _flagged(self, attempt: Attempt) -> Attempt:
        for name, one in attempt.found.items():
            attempt.flags.append(flag("misplaced", one.place, name=name, variable=one.variable))
        return attempt

    def _mark(self, attempt: Attempt, only: str | None = None, **others: Answer) -> dict[str, Mark]:
        return mark(
            self._key,
            attempt.run.identifier or "",
            attempt.answers | others,
            only=only,
            language=language().code,
            working=attempt.working,
        ).marks

    def _marked(
        self, run: RunReport, rerun: Rerun, settled: dict[str, Answer] | None = None
    ) -> Attempt:
        code = {cell.number: cell.source for cell in self._cells if cell.kind == "code"}
        variables = {name: decode(one) for name, one in run.variables.items()}
        working = Working([code[number] for number in rerun.order or code], variables)
        prose = prose_answers(self._key, (c.source for c in self._cells if c.kind == "markdown"))
        sent = {**run.answers, **prose}
        answers = {one.name: decode(sent.get(one.name)) for one in self._key.questions}
        attempt = Attempt(run, working, rerun, answers | (settled or {}))
        self._try_functions(attempt, settled or {})
        for question in self._automatic:
            if (
                attempt.answers[question.name].form == "missing"
                and question.name not in rerun.given
            ):
                self._look_elsewhere(attempt, question)
        attempt.marks = self._mark(attempt)
        return attempt

    def _candidates(self, attempt: Attempt, question: Question) -> Iterable[Candidate]:
        return candidates(self._key, question, attempt.run, self._cells, self._handout)

    def _try_functions(self, attempt: Attempt, settled: Iterable[str]) -> None:
        """In a run of their own, since the solution's calls may hold other answers."""
        variables = {}
        for question in self._automatic:
            name = question.name
            if question.form != "function" or name in settled:
                continue
            if attempt.answers[name].form == "function":
                variables[name] = name
            elif attempt.answers[name].form == "missing":
                others = (
                    c for c in self._candidates(attempt, question) if c.answer.form == "function"
                )
                if (other := next(others, None)) is not None:
                    variables[name], attempt.found[name] = other.variable, other
        if variables:
            calls = calls_to_try(self._key, attempt.run.identifier or "")
            asked = {variable: calls.get(name, []) for name, variable in variables.items()}
            results = self._again(replace(attempt.rerun, calls=asked)).results
            for name, variable in variables.items():
                attempt.answers[name] = tried(asked[variable], results.get(variable, []))

    def _look_elsewhere(self, attempt: Attempt, question: Question) -> None:
        name, chosen, points = question.name, None, 0.0
        for one in self._candidates(attempt, question):
            if one.answer.form in ("missing", "unusable", "function"):
                continue
            made = self._mark(attempt, name, **{name: one.answer})[name]
            right = made.verdict in ("right", "carried") and not made.departs
            meant = one.meant and made.slip != "form"
            if right or (meant and (chosen is None or made.points > points)):
                chosen, points = one, made.points
            if right:
                break
        if chosen is not None:
            attempt.answers[name], attempt.found[name] = chosen.answer, chosen

    def _is_unusable(self, attempt: Attempt, question: Question) -> bool:
        """Whether the student's later formulas could not have worked from this variable."""
        name, given = question.name, attempt.answers[question.name]
        if question.kind == "written":
            return False
        if question.form == "function" and attempt.marks[name].departs:
            return True
        as_text = given.form == "text" and question.form not in ("text", "boolean")
        return given.form == "missing" or name in attempt.found or given.comma or as_text

    def _go_on_from_lost_answers(self, attempt: Attempt) -> None:
        settled: list[str] = []
        helped: list[str] = []
        lost = attempt.run.lost
        for _ in range(MOST_SECOND_RUNS):
            waiting = [one for one in self._automatic if one.name not in settled]
            unusable = [one.name for one in waiting if self._is_unusable(attempt, one)]
            # A statement that failed after another may only have lacked its value.
            roots = [
                name
                for name in unusable
                if name == unusable[0] or name not in lost or lost[name].is_syntax
            ]
            settled += roots
            spoilt = [
                one.name
                for one in waiting
                if one.name not in roots
                and attempt.marks[one.name].points < one.points
                and (one.name in lost or self._reads_spoilt(attempt, one.name, roots))
            ]
            if not roots or not spoilt:
                break
            rerun = replace(attempt.rerun, given=self._right_values(attempt, settled))
            # Later answers now come from the right function, and not from the student's.
            kept = {n: MISSING if attempt.answers[n].calls else attempt.answers[n] for n in settled}
            second = self._marked(self._again(rerun), rerun, kept)
            lost = second.run.lost
            helped += [name for name in spoilt if self._take(attempt, second, name, settled)]
        if helped:
            names = {
                "lost": write_list(
                    settled[: settled.index(helped[-1])] if helped[-1] in settled else settled
                )
            }
            attempt.flags.append(flag("second_run", later=write_list(helped), **names))

    def _reads_spoilt(self, attempt: Attempt, name: str, roots: list[str]) -> bool:
        """A decimal comma, or a wrong function, spoils later formulas with no error."""
        spoilers = {one for one in roots if attempt.answers[one].form != "missing"}
        follows = spoilers & self._key.program.lineage[name].questions
        return bool(follows and attempt.working.formula(name, self._key.program))

    def _take(self, attempt: Attempt, second: Attempt, name: str, settled: list[str]) -> bool:
        """Keep the second run's mark for a question, if it is the better one."""
        before, after = attempt.marks[name], second.marks[name]
        if before.verdict == "missing" != after.verdict or after.points > before.points:
            earlier = self._key.program.lineage[name].questions.intersection(settled)
            functions = [n for n in settled if n in earlier and attempt.answers[n].calls]
            wrong = [n for n in functions if attempt.marks[n].departs]
            if wrong and after.verdict == "right":
                said = text("questions.carried_from", names=write_list(wrong))
                after = replace(after.earned("carried", said), given=before.given or after.given)
            attempt.marks[name], attempt.answers[name] = after, second.answers[name]
            attempt.found |= {name: second.found[name]} if name in second.found else {}
            return True
        return False

    def _right_values(self, attempt: Attempt, names: list[str]) -> dict[str, Json]:
        identifier, steps = attempt.run.identifier or "", self._key.program.steps
        values = values_to_go_on(self._key, identifier, attempt.answers, names, attempt.working)
        imports = [s.node for s in steps if isinstance(s.node, ast.Import | ast.ImportFrom)]
        for step in steps:
            for name in set(step.settles).intersection(names, functions_in(step.node)):
                values[name] = {"source": "\n".join(map(ast.unparse, [*imports, step.node]))}
        return values


def _worth(attempt: Attempt) -> tuple[float, int]:
    return attempt.marking.score, sum(one.verdict != "missing" for one in attempt.marks.values())
