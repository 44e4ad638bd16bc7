"""Marking a result that a student wrote out: value, uncertainty, digits and unit."""

import ast
import math
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from kit.metrology.model.quantity import Quantity, StandsForQuantity
from kit.metrology.type_b import measure
from kit.metrology.written import Judgement, judge_written
from kit.notation.conventions import Convention
from kit.notation.errors import KitError
from kit.notation.language import text
from kit.notation.reading import LONGEST_NUMBER
from kit.notation.result_parsing import read_result
from kit.notation.unit_parsing import parse_unit
from kit.notation.writing import write_result
from kit.questions.answers.comparing import read_as
from kit.questions.answers.encoding import Answer, figures
from kit.questions.marking.marks import Mark
from kit.questions.marking.runs import APART, OWN
from kit.questions.marking.scatter import OF_FEWER_DRAWS, STAGES, centre_and_scatter
from kit.questions.marking.slips import expands
from kit.questions.marking.student import Student, Ways
from kit.questions.solution.cells import DRAWS, called
from kit.questions.solution.execution import Expected
from kit.questions.solution.program import Program
from kit.questions.solution.replay import formula_of

_FEWEST_DRAWS = 30
_USUAL_DRAWS = 1_000
_NEAR_U = 0.1


def written_as_taught(expected: Expected) -> str:
    """A quantity as the solution's convention writes it."""
    return _as_written(expected.answer, expected.convention)


def _as_written(q: Answer, rules: Convention) -> str:
    return write_result(q.value, q.u, parse_unit(q.unit), rules.replace(k=q.k or rules.k))


def mark_written(student: Student, name: str, blank: Mark) -> Mark:
    given = blank.answer
    if given.form == "quantity":
        # The solution's own code gives a quantity, and str() of one would pass anyway.
        typed = _as_written(given, student.runs.reference.expected[name].convention)
        made = mark_written(student, name, replace(blank, answer=Answer("text", text=typed)))
        remark = f"{made.diagnosis} {text('questions.kit_wrote_it')}".strip()
        return replace(made, diagnosis=remark, given=typed)
    if given.form != "text":
        review = text("review.form") if set(figures(given)) - {0, 1} else ""
        return replace(blank, diagnosis=text("questions.write_it"), slip="form", review=review)
    ways = list(student.runs.ways(name))
    if not ways:
        return replace(blank, diagnosis=text("questions.not_from_these"))
    ways += student.other_ways(name)
    judged, typed = [], result_in(given.text)
    for how, judgement, remark in _judgements(student, name, typed, ways):
        if judgement.right:
            made = student.earned(name, how, blank, moved=how != OWN or remark == "moved")
            up = text("questions.rounded_up") if remark == "up" else ""
            return replace(made, diagnosis=f"{made.diagnosis} {up}".strip())
        judged.append((judgement, how))
    best, how = max(judged, key=lambda one: (one[0].share, -len(one[0].faults)))
    made = _faulty(student, name, blank, best, dict(ways)[how])
    return made if typed == given.text else replace(made, review=text("review.read_as", text=typed))


def result_in(sentence: str) -> str:
    """The result without the words that follow it, as in "14.3 ± 0.2 mg per tablet (k = 2)"."""
    sentence = re.sub(r" à (\d[^à]{0,40}) près\b", r" ± \1", sentence)
    sentence = re.sub(r"\bK(?=(?:J|g|Pa|Hz|W)\b)", "k", sentence)
    factor = re.search(
        r"\b(?:k|factor|élargissement)\W{1,4}(?:(?:of|de|k)\W+)?(\d(?:[.,]\d+)?)", sentence
    )
    words = sentence[:LONGEST_NUMBER].split()
    shorter = (" ".join(words[:end]).rstrip(",;") for end in range(len(words) - 1, 0, -1))
    for typed in (sentence, *(one + (f", k = {factor[1]}" if factor else "") for one in shorter)):
        with suppress(KitError):
            if read_result(typed).uncertainty is not None or typed is sentence:
                return typed
    return sentence


def _judgements(
    student: Student, name: str, typed: str, ways: Ways
) -> Iterator[tuple[str, Judgement, str]]:
    """Against each result that the student could rightly have reached, the plainest first."""
    terms = ways[0][1].terms
    strict = terms.rtol is not None or terms.atol is not None

    def judged(
        how: str, q: object, expected: Expected, remark: str, slack: tuple[float, float] = (0, 0)
    ) -> Iterator[tuple[str, Judgement, str]]:
        if isinstance(q, Quantity | StandsForQuantity):
            rules = expected.convention.replace(digits=terms.digits or expected.convention.digits)
            yield how, judge_written(typed, q, rules, slack=slack), remark
            if not strict and rules.rounding != "up":
                yield how, judge_written(typed, q, rules.replace(rounding="up"), slack=slack), "up"

    first = []
    for how, expected in ways:
        first += list(judged(how, expected.value, expected, ""))
        yield from first[-2:]
        for other in expected.terms.accept:
            if _is_written(typed, other, expected):
                yield how, Judgement((), 1.0), ""
    if not all(_numbers_off(judgement) for _, judgement, _ in first):
        return
    if not strict:
        formula, seen = formula_of(student.program, name), set()
        for how, expected, changes in student.rounded_ways(name, ways, seen=False):
            q = formula.value(expected, changes)
            if (numbers := figures(expected.observe(q))) not in seen:
                seen.add(numbers)
                yield from judged(how, q, expected, "moved")
    for how, expected in ways if student.program.lineage[name].random else ():
        for slack in _slacks(student, name, how, typed, expected) if how != APART else ():
            yield from judged(how, expected.value, expected, "", slack)


def _slacks(
    student: Student, name: str, how: str, typed: str, expected: Expected
) -> Iterator[tuple[float, float]]:
    """How far a simulation leaves the value and u in doubt, by the stages of `within_scatter`."""
    theirs, ours = student.draws(name)
    widening = math.sqrt(max(1.0, (ours or 0) / (theirs or math.inf)))
    strict = judge_written(typed, expected.value, expected.convention)
    of_mean = _to_the_mean(
        student.program, expected, theirs or min(ours or _USUAL_DRAWS, _USUAL_DRAWS)
    )
    slack = of_mean, 0.0
    for runs, factor in STAGES:
        found = centre_and_scatter(student.runs.samples(name, how, runs))
        if found is None:
            break
        # The slack is counted from one run, which scatters as much as the student's.
        value, spread = (
            factor * s * math.hypot(1, max(1, OF_FEWER_DRAWS * widening)) for s in found[1]
        )
        slack = max(value, of_mean), spread / (expected.answer.k or 1)
        if judge_written(typed, expected.value, expected.convention, slack=slack) == strict:
            break
    yield slack


def _simulated(program: Program, expected: Expected) -> Iterator[object]:
    """What may be a simulation's results: any variable, and whatever np.std is given."""
    yield from expected.scope.values()
    for node in (node for step in program.steps for node in ast.walk(step.node)):
        if isinstance(node, ast.Call) and called(node) == "std" and node.args:
            source = ast.unparse(node.args[0])
            with suppress(Exception):  # its variables may be those of a function, or of later on
                yield None if DRAWS.search(source) else eval(source, dict(expected.scope))


def _to_the_mean(program: Program, expected: Expected, draws: float) -> float:
    """How far the mean of a simulation may be from the formula's value: either may be written."""
    value, u = expected.answer.value, expected.answer.u
    bias = 0.0
    for one in _simulated(program, expected):
        results = getattr(one, "samples", one)
        if isinstance(results, np.ndarray | list) and len(results) >= _FEWEST_DRAWS:
            results = np.asarray(results)
            usable = results.ndim == 1 and results.dtype.kind == "f"
            if usable and abs(results.mean() - value) < u and 0.5 * u < results.std() < 2 * u:
                bias = max(bias, abs(results.mean() - value), abs(np.median(results) - value))
    return bias + 4 * u / math.sqrt(draws)


def _faulty(student: Student, name: str, blank: Mark, best: Judgement, expected: Expected) -> Mark:
    typed, faults = blank.answer.text, list(best.faults)
    if not expands(student.program, expected):
        plain = {"code": "uncertainty", "message": text("written.uncertainty")}
        faults = [replace(one, **plain) if one.code == "expanded" else one for one in faults]
    diagnosis, slip = " ".join(fault.message for fault in faults), faults[0].code
    points = round(best.share * blank.max_points, 6)
    for mistake in expected.terms.mistakes:
        if _is_written(typed, mistake.answer, expected):
            diagnosis = slip = mistake.message
            points = points if mistake.points is None else mistake.points
    diagnosis = f"{diagnosis} {student.lacking(name)}".strip()
    made = replace(blank.with_part(points), diagnosis=diagnosis, slip=slip)
    return replace(made, review=_doubt(blank.answer, best, expected.answer))


def _doubt(given: Answer, best: Judgement, model: Answer) -> str:
    codes = {fault.code for fault in best.faults}
    if "unreadable" in codes:
        return text("review.form") if any(map(str.isdigit, given.text)) else ""
    read = read_as(given, model).answer
    if read is None or not codes & {"value", "uncertainty"}:
        return ""
    (value, spread), (right_value, right_spread) = figures(read), figures(model)
    near = abs(value - right_value) <= model.u and math.isclose(
        spread, right_spread, rel_tol=_NEAR_U
    )
    return text("review.near_written") if near else ""


def _numbers_off(judgement: Judgement) -> bool:
    return any(fault.aspect in ("value", "uncertainty") for fault in judgement.faults)


def _is_written(typed: str, other: Answer, expected: Expected) -> bool:
    """Whether a text is one that the teacher listed, or rightly writes a quantity that they did."""
    if other.form != "quantity":
        return other.form == "text" and "".join(other.text.split()) == "".join(typed.split())
    rules = expected.convention.replace(k=other.k or expected.answer.k or expected.convention.k)
    return judge_written(typed, measure(other.value, other.unit, u=other.u), rules).right
