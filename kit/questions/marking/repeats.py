"""A slip costs its points once, also when it lies upstream of the questions.

A unit, a function or a variable of the student's own can spoil answers that do not follow from one
another. The first of them pays.
"""

import ast
import itertools
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from kit.notation.language import text
from kit.notation.writing import write_list
from kit.questions.answers.carrying import in_place_of
from kit.questions.answers.encoding import Answer, answer_of, figures
from kit.questions.answers.tolerance import Tolerance, matches
from kit.questions.marking.diagnosis import fits
from kit.questions.marking.marks import Mark
from kit.questions.marking.student import Student, Ways
from kit.questions.solution.cells import assigned
from kit.questions.solution.replay import Changes, formula_of

_MOST_CONVERTED = 3
_LEAST_FACTOR = 0.02


def paid_once(
    student: Student, name: str, wrong: Mark, ways: Ways, is_right_but_for: Callable[[float], bool]
) -> Mark:
    """A wrong answer's mark, with its points back if all its slips were paid for earlier.

    `is_right_but_for` says whether a factor is all that is wrong with it.
    """
    if wrong.slip == "form" or wrong.points or not figures(wrong.answer):
        return wrong
    if student.runs.is_placeholder(name):
        return replace(wrong, causes=frozenset())
    earlier = {one: student.mark(one) for one in student.runs.before(name)}
    earlier = {one: mark for one, mark in earlier.items() if mark.verdict in ("wrong", "partial")}
    wrong = replace(wrong, factor=_factor(wrong.answer, ways[-1][1].answer))
    if not wrong.causes:
        wrong = _from_a_variable(student, name, wrong, ways)
    paid = {cause: one for one, mark in reversed(earlier.items()) for cause in mark.causes}
    if not wrong.causes or (wrong.slip == "power_of_ten" and not wrong.causes <= paid.keys()):
        wrong = _in_the_same_unit(student, name, wrong, ways, paid)
    shared = {one: student.working.shared_by(name, one, student.program) for one in earlier}
    if wrong.causes and wrong.causes <= paid.keys():
        first = list(dict.fromkeys(paid[cause] for cause in sorted(wrong.causes)))
        upstream = all(cause.startswith(("10^", "=")) for cause in wrong.causes)
        made_once = upstream or any(shared[one] for one in first)
        again = "" if made_once else text("review.made_again", names=write_list(first))
        return _repeated(replace(wrong, review=again), first)
    for one, statements in shared.items():
        factor = earlier[one].factor
        if (
            factor
            and abs(factor - 1) > _LEAST_FACTOR
            and not wrong.causes
            and is_right_but_for(factor)
        ):
            # Alone, a common factor proves little: it needs a common source, or a name.
            if statements or earlier[one].slip:
                again = "" if statements else text("review.made_again", names=one)
                return _repeated(replace(wrong, review=again, causes=frozenset([one])), [one])
            wrong = replace(wrong, review=text("review.same_factor", other=one))
        functions = [assigned(s)[0] for s in statements if isinstance(s, ast.FunctionDef)]
        if functions and not wrong.review:
            wrong = replace(wrong, review=text("review.same_function", f=functions[0], other=one))
    return wrong


def _repeated(wrong: Mark, first: list[str]) -> Mark:
    said = text("questions.same_slip", names=write_list(first))
    return wrong.earned("carried", f"{said} {wrong.diagnosis}".strip())


def _factor(given: Answer, expected: Answer) -> float | None:
    theirs, ours = figures(given), figures(expected)
    return theirs[-1] / ours[-1] if len(theirs) == len(ours) and ours[-1] else None


def _explaining(student: Student, name: str, given: Answer, ways: Ways, changes: Changes) -> bool:
    formula = formula_of(student.program, name)
    found = (formula.answer(one, changes) for _, one in reversed(ways) if formula.tries(one))
    return any(answer and fits(given, answer, 1e-4) for answer in found)


def _data_of(student: Student, name: str, ways: Ways) -> Iterator[tuple[str, Any]]:
    """The numbers and arrays in an answer's formula that are not answers themselves."""
    formula, scope = formula_of(student.program, name), ways[-1][1].scope
    for one in formula.inputs + formula.helpers:
        if one not in student.program.asked and isinstance(
            scope.get(one), int | float | np.ndarray
        ):
            yield one, scope[one]


def _from_a_variable(student: Student, name: str, wrong: Mark, ways: Ways) -> Mark:
    """The student has a variable of the solution's own name, with another value."""
    differing = {}
    for one, value in _data_of(student, name, ways):
        theirs, ours = student.working.variables.get(one), answer_of(value)
        if theirs and theirs.form == ours.form and not matches(theirs, ours, Tolerance(digits=3)):
            differing[one] = partial(in_place_of, answer=theirs)
    for one, change in differing.items():
        if _explaining(student, name, wrong.answer, ways, {one: change}):
            said = text("slips.variable", name=one)
            return replace(wrong, diagnosis=said, slip="variable", causes=frozenset([f"={one}"]))
    return wrong


def _in_the_same_unit(
    student: Student, name: str, wrong: Mark, ways: Ways, paid: dict[str, str]
) -> Mark:
    """With lengths in metres, an area is off by another power of ten, and a sum by none."""
    data = [one for one, _ in _data_of(student, name, ways)][: 2 * _MOST_CONVERTED]
    for cause in (one for one in paid if one.startswith("10^")):
        converted = partial(np.multiply, 10.0 ** int(cause[3:]))
        for count in range(1, _MOST_CONVERTED + 1):
            for some in itertools.combinations(data, count):
                if _explaining(student, name, wrong.answer, ways, dict.fromkeys(some, converted)):
                    said, causes = text("slips.power_of_ten"), frozenset([cause])
                    return replace(wrong, diagnosis=said, slip="power_of_ten", causes=causes)
    return wrong
