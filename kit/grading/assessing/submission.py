"""From one submission's run to its row of results."""

import json
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path, PurePosixPath

import numpy as np

from kit.grading.assessing.attempts import Attempt, Examiner
from kit.grading.assessing.doubts import with_doubts
from kit.grading.assessing.flags import flag, own_flags
from kit.grading.assessing.student_text import LONGEST_WORK, Handout, cells_for, cells_of
from kit.grading.assignment.prompts import plain_words, prompts_of
from kit.grading.assignment.solution import FIRST_IDENTIFIER
from kit.grading.collecting.collect import Submission
from kit.grading.collecting.notebook_files import Cell
from kit.grading.gradebook.notebooks import keep_notebook
from kit.grading.gradebook.output_folder import write_whole
from kit.grading.gradebook.results import FIGURES, Asked, MarkedAnswer, Row
from kit.grading.plain_text import digest, printable
from kit.grading.points import tidy
from kit.grading.running import Rerun, RunReport
from kit.metrology.parsing import quantity_written
from kit.metrology.type_a import mean_and_s, mean_of
from kit.notation.errors import KitError
from kit.questions.answers.encoding import MISSING, Answer, answer_of, decode, encode
from kit.questions.marking.marks import Mark, Marking
from kit.questions.solution.execution import run as run_solution
from kit.questions.solution.key import Key, Question

_LONGEST_NAME = 200
_LONGEST_ANSWER = 20_000
_LARGEST_POOLED = 1e100
_WIDEST_SCATTER = 0.2
_MISSED = ("wrong", "partial", "missing")


def _is_one_quantity(key: Key, question: Question) -> bool:
    """A list may be readings of one quantity, or the points of a curve, whose mean says nothing."""
    if question.form != "array":
        return question.form != "column"
    model = run_solution(key.program, FIRST_IDENTIFIER, key.folder).expected[question.name].answer
    mean, s = mean_and_s(np.array(model.numbers))
    return s <= _WIDEST_SCATTER * abs(mean)


def questions_of(key: Key) -> tuple[Asked, ...]:
    """The teacher may say what is pooled. Else it is the results with an uncertainty that come from
    measurements, and the measurements from which none comes.
    """
    measured = {one.name for one in key.questions if one.kind == "measured"}
    derived = {one.name for one in key.questions if one.from_measured and one.form == "quantity"}
    alone = measured.difference(*(key.program.lineage[name].questions for name in derived))
    chosen = any(one.pool for one in key.questions)
    asked, prompts = [], prompts_of(key.questions)
    for question in key.questions:
        name = question.name
        pooled = name in derived or (name in alone and _is_one_quantity(key, question))
        pooled = (pooled and not chosen) if question.pool is None else question.pool
        prompt, model = prompts[name], printable(question.model, _LONGEST_ANSWER)
        points = tidy(question.points)
        asked.append(
            Asked(
                question.name,
                points,
                question.kind,
                prompt,
                model,
                pooled,
                printable(question.skill, _LONGEST_NAME),
                question.further,
                question.mistakes,
            )
        )
    return tuple(asked)


def _lesson(question: Question) -> str:
    """In words: a feedback page travels alone, so a relative link would lead nowhere."""
    place = question.lesson or ""
    if "://" not in place and place.endswith(".ipynb"):
        place = PurePosixPath(place).name
    title = plain_words(question.lesson_title or "")
    return f"{title} ({place})" if title and place and title != place else title or place


def _measured(answer: Answer) -> tuple[float, float, str] | None:
    try:
        if answer.form == "text":
            result = quantity_written(answer.text)
        elif answer.form == "array" and len(answer.shape) == 1:
            result = mean_of(answer.numbers, answer.unit)
        else:
            result = None
        found = (
            (result.value, result.u, result.unit)
            if result
            else (answer.value, answer.u, answer.unit)
        )
    except KitError:
        return None
    usable = math.isfinite(found[0]) and max(abs(found[0]), found[1]) < _LARGEST_POOLED
    return found if usable else None


def digest_of(cells: Sequence[Cell]) -> str:
    """It changes with the text of a notebook's cells, and with nothing else."""
    return digest("\0".join(cell.source for cell in cells))


def watched_cells(key: Key, cells: Sequence[Cell]) -> dict[int, str]:
    """The cells whose figures may answer a question."""
    drawn = (q for q in key.questions if q.kind == "manual" and q.form not in ("text", "prose"))
    return {cell.number: one.name for one in drawn for cell in cells_for(one, key, cells)}


def _lightened(marking: Marking, key: Key) -> Marking:
    """What the search for copied numbers needs: no paragraph, no figure."""
    heavy = (question.name for question in key.questions if question.kind == "manual")
    light = {name: replace(marking.marks[name], answer=MISSING, given="") for name in heavy}
    return replace(marking, marks={**marking.marks, **light})


@dataclass(frozen=True)
class Assessor:
    """What is the same for the whole class. Figures and notebooks go to `folder` at once, so that
    memory does not grow with the class."""

    key: Key
    handout: Handout
    questions: tuple[Asked, ...]
    folder: Path
    again: Callable[[Submission, Rerun], RunReport]

    def row(self, run: RunReport) -> tuple[Row, Marking | None]:
        """The row, and its marking if the submission could be marked."""
        submission, key = run.submission, self.key
        row = Row(
            file=submission.file,
            identifier=printable(run.identifier or "", _LONGEST_NAME),
            name=printable(submission.name, _LONGEST_NAME),
            participant=submission.participant,
            owner=submission.owner,
            questions={q.name: MarkedAnswer(0, q.max_points, "missing") for q in self.questions},
        )
        if run.problem:
            return replace(row, flags=(flag("unreadable", cause=run.problem),)), None
        try:
            cells = submission.cells()
        except KitError as cause:  # it was removed while it ran
            return replace(row, flags=(flag("unreadable", cause=cause),)), None
        row = replace(row, digest=digest_of(cells))
        row = replace(row, notebook=keep_notebook(cells, self.folder))
        try:
            attempt = Examiner(key, self.handout, cells, partial(self.again, submission)).best(run)
        except KitError as cause:
            return replace(row, flags=(flag("solution_failed", cause=cause),)), None
        pictures = {
            q.name: self._for_the_teacher(q, attempt, cells)
            for q in key.questions
            if q.kind == "manual"
        }
        attempt.marks = with_doubts(key, attempt, cells, self.handout)
        flags = (*own_flags(key, attempt.run, cells, attempt.marking), *attempt.flags)
        row = replace(
            row, flags=flags, identifier=printable(attempt.marking.identifier, _LONGEST_NAME)
        )
        if not row.marked:
            return row, None
        answers = {
            asked.name: self._answer(question, asked, attempt, cells, pictures.get(asked.name, []))
            for question, asked in zip(key.questions, self.questions, strict=True)
        }
        return replace(row, questions=answers), _lightened(attempt.marking, key)

    def _for_the_teacher(
        self, question: Question, attempt: Attempt, cells: Sequence[Cell]
    ) -> list[bytes]:
        """The figures of a manual question. With no answer, it takes what was drawn or written."""
        name, marked = question.name, attempt.marks[question.name]
        if marked.answer.png:
            return [marked.answer.png]
        own = (
            cell
            for cell in cells_for(question, self.key, cells)
            if cell.number in attempt.run.figures
        )
        drawn = (
            attempt.run.figures[cell.number] for cell in own if self.handout.has_own_lines(cell)
        )
        pictures = [png for figures in drawn for one in figures if (png := decode(one).png)]
        answer = marked.answer
        if pictures and answer.form != "text":
            answer = Answer("figure", png=pictures[0])
        elif answer.form == "missing":
            answer = answer_of(self.handout.stray_answer(question, cells))
        if answer.form != "missing":
            attempt.marks[name] = replace(marked, verdict="manual", answer=answer, hint=None)
        return pictures

    def _answer(
        self,
        question: Question,
        asked: Asked,
        attempt: Attempt,
        cells: Sequence[Cell],
        pictures: list[bytes],
    ) -> MarkedAnswer:
        name, marked = question.name, attempt.marks[question.name]
        figures = tuple(dict.fromkeys(f"{digest(png)}.png" for png in pictures))
        for png in pictures:
            write_whole(self.folder / FIGURES / f"{digest(png)}.png", png)
        shown = (
            marked.answer.text
            if marked.answer.form == "text" and question.kind != "auto"
            else marked.given
        )
        lineage = self.key.program.lineage.get(name)
        # Measurements outside the teacher's own bounds have no place in the class's result.
        refused = any(
            attempt.marks[n].slip == "outside"
            for n in (name, *(lineage.questions if lineage else ()))
        )
        missed = marked.verdict in _MISSED or marked.review
        work = "\n\n".join(cell.source.strip() for cell in cells_of(name, cells)) if missed else ""
        return MarkedAnswer(
            points=tidy(marked.points),
            max_points=asked.max_points,
            verdict=marked.verdict,
            diagnosis=printable(marked.diagnosis, _LONGEST_ANSWER),
            slip=marked.slip or "",
            hint=printable(marked.hint or "", _LONGEST_ANSWER),
            lesson=_lesson(question),
            answer=""
            if marked.answer.form in ("figure", "missing")
            else printable(shown, _LONGEST_ANSWER),
            expected="" if question.kind in ("manual", "measured") else marked.expected,
            figures=figures,
            measured=_measured(marked.answer) if asked.pooled and not refused else None,
            digest=_digest(attempt, name, marked),
            work=printable(work, LONGEST_WORK),
            review=printable(marked.review, _LONGEST_ANSWER),
        )


def _digest(attempt: Attempt, name: str, marked: Mark) -> str:
    """Of the answer as it was sent. The teacher's stored marks are tied to this, so it stays."""
    sent = attempt.run.answers.get(name)
    if marked.answer.form == "text" and decode(sent).form == "missing":
        sent = encode(marked.answer.text)
    elif marked.answer.form == "function" or decode(sent).form == "missing" != marked.answer.form:
        sent = [marked.given, digest(marked.answer.png)]
    return digest(json.dumps(sent, sort_keys=True))
