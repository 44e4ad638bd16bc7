"""From one submission's run to its row of results."""

import json
import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path, PurePosixPath

import numpy as np

from kit.grading.assessing.flags import flag, own_flags
from kit.grading.assessing.student_text import LONGEST_WORK, Handout, cells_of
from kit.grading.assignment.prompts import plain_words, prompts_of
from kit.grading.assignment.solution import FIRST_IDENTIFIER, prose_answers
from kit.grading.collecting.notebook_files import Cell
from kit.grading.gradebook.output_folder import write_whole
from kit.grading.gradebook.results import FIGURES, Asked, MarkedAnswer, Row
from kit.grading.plain_text import digest, printable
from kit.grading.points import tidy
from kit.grading.running import RunReport
from kit.metrology.parsing import quantity_written
from kit.metrology.type_a import mean_and_s, mean_of
from kit.notation.errors import KitError
from kit.notation.language import language, text
from kit.questions.answers.encoding import Answer, decode, encode
from kit.questions.marking.marker import Mark, Marking, mark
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
        return True
    model = run_solution(key.program, FIRST_IDENTIFIER, key.folder).expected[question.name].answer
    mean, s = mean_and_s(np.array(model.numbers))
    return s <= _WIDEST_SCATTER * abs(mean)


def questions_of(key: Key) -> tuple[Asked, ...]:
    """Results with an uncertainty that come from measurements are pooled, and so are measurements.

    But not those that a result combines: each group may choose its own length, and so its period.
    """
    measured = {one.name for one in key.questions if one.kind == "measured"}
    derived = {one.name for one in key.questions if one.from_measured and one.form == "quantity"}
    inputs = [measured.intersection(key.program.lineage[name].questions) for name in derived]
    alone = measured.difference(*(names for names in inputs if len(names) > 1))
    asked, prompts = [], prompts_of(key.questions)
    for question in key.questions:
        name = question.name
        pooled = name in derived or (name in alone and _is_one_quantity(key, question))
        prompt, model = prompts[name], printable(question.model, _LONGEST_ANSWER)
        points = tidy(question.points)
        asked.append(Asked(question.name, points, question.kind, prompt, model, pooled))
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


def _figures(answer: Answer, folder: Path) -> tuple[str, ...]:
    """They go to disk at once, so that memory does not grow with the class."""
    if not answer.png:
        return ()
    name = f"{digest(answer.png)}.png"
    write_whole(folder / FIGURES / name, answer.png)
    return (name,)


def _outcome(
    question: Question, asked: Asked, marked: Mark, given: object, folder: Path
) -> MarkedAnswer:
    figures = _figures(marked.answer, folder)
    shown = marked.answer.text if marked.answer.form == "text" else marked.given
    return MarkedAnswer(
        points=tidy(marked.points),
        max_points=asked.max_points,
        verdict=marked.verdict,
        diagnosis=printable(marked.diagnosis, _LONGEST_ANSWER),
        slip=marked.slip or "",
        hint=printable(marked.hint or "", _LONGEST_ANSWER) if marked.verdict in _MISSED else "",
        lesson=_lesson(question),
        answer="" if figures or marked.verdict == "missing" else printable(shown, _LONGEST_ANSWER),
        expected="" if question.kind in ("manual", "measured") else marked.expected,
        figures=figures,
        measured=_measured(marked.answer) if asked.pooled else None,
        digest=digest(json.dumps(given, sort_keys=True)),
    )


def _with_work(outcome: MarkedAnswer, cells: Sequence[Cell], run: RunReport) -> MarkedAnswer:
    """A missed answer with the cells that it comes from, one of which may have failed."""
    failed = {failure.cell for failure in run.failures}
    stopped = [cell.number for cell in cells if cell.number in failed]
    if outcome.verdict == "missing" and stopped:
        outcome = replace(outcome, diagnosis=text("flags.answer_lost", cell=stopped[0]))
    work = "\n\n".join(cell.source.strip() for cell in cells)
    return replace(outcome, work=printable(work, LONGEST_WORK))


def _lightened(marking: Marking, key: Key) -> Marking:
    """What the search for copied numbers needs: no paragraph, no figure."""
    heavy = (question.name for question in key.questions if question.kind == "manual")
    blank = Answer("missing")
    light = {name: replace(marking.marks[name], answer=blank, given="") for name in heavy}
    return replace(marking, marks={**marking.marks, **light})


def row_of(
    key: Key, handout: Handout, questions: tuple[Asked, ...], run: RunReport, folder: Path
) -> tuple[Row, Marking | None]:
    """The row, and its marking if the submission could be marked."""
    submission = run.submission
    row = Row(
        file=submission.file,
        identifier=printable(run.identifier or "", _LONGEST_NAME),
        name=printable(submission.name, _LONGEST_NAME),
        participant=submission.participant,
        questions={one.name: MarkedAnswer(0, one.max_points, "missing") for one in questions},
    )
    if run.problem:
        return replace(row, flags=(flag("unreadable", cause=run.problem),)), None
    try:
        cells = submission.cells()
    except KitError as cause:  # it was removed while it ran
        return replace(row, flags=(flag("unreadable", cause=cause),)), None
    row = replace(row, digest=digest("\0".join(cell.source for cell in cells)))
    prose = prose_answers(key, (cell.source for cell in cells if cell.kind == "markdown"))
    answers = {**run.answers, **prose}
    for question in key.questions:
        blank = question.kind == "manual" and decode(answers.get(question.name)).form == "missing"
        if blank and (stray := handout.stray_answer(question, cells)):
            answers[question.name] = encode(stray)
    try:
        marking = mark(key, run.identifier or "", answers, language=language().code)
    except KitError as cause:
        return replace(row, flags=(flag("solution_failed", cause=cause),)), None
    flags = tuple(own_flags(key, run, cells, marking))
    if not (row := replace(row, flags=flags)).marked:
        return row, None
    outcomes = {
        asked.name: _outcome(
            question, asked, marking.marks[asked.name], answers.get(asked.name), folder
        )
        for question, asked in zip(key.questions, questions, strict=True)
    }
    refused = {name for name, outcome in outcomes.items() if outcome.slip == "outside"}
    for name, outcome in outcomes.items():
        # Measurements outside the teacher's own bounds have no place in the class's result.
        if outcome.measured and refused & {name, *key.program.lineage[name].questions}:
            outcome = replace(outcome, measured=None)
        missed = outcome.verdict in _MISSED
        outcomes[name] = _with_work(outcome, cells_of(name, cells), run) if missed else outcome
    return replace(row, questions=outcomes), _lightened(marking, key)
