"""An answer that is not in its variable: under a near name, printed, or typed as no Python."""

import difflib
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from kit.grading.assessing.student_text import Handout, assigned_in, cells_for
from kit.grading.collecting.notebook_files import Cell
from kit.grading.running import RunReport
from kit.questions.answers.comparing import numbers_in
from kit.questions.answers.encoding import Answer, answer_of, decode
from kit.questions.answers.wording import bare_word
from kit.questions.personal_data import folded
from kit.questions.solution.cells import assigned
from kit.questions.solution.key import Key, Question

MOST_SHOWN = 4
"""Numbers that a cell may show for each of its questions. With more, one is right by luck."""
_ALIKE = 0.75
# "0,05", "12.3 mL", "oui" and "(9.81 ± 0.02) m/s2" are answers; "np.std(x" and "2 * u" are not.
_CALCULATES = re.compile(r"\w\(|\*(?! ?10)|\d ?/|^[^\d]*[/+^.-]|\d ?[+-] ?[^\W\d]|\d ?\+ ?\d| - ")


@dataclass(frozen=True)
class Candidate:
    answer: Answer
    place: str
    """ "near_name", "typed", "printed", "in_text" or "other_name": where it was found."""
    variable: str = ""
    meant: bool = False
    """Whether it is surely the student's answer, and so is marked even if it is wrong."""


def _spelling(name: str) -> str:
    return folded(name).replace("_", "")


def candidates(
    key: Key, question: Question, run: RunReport, cells: Sequence[Cell], handout: Handout
) -> Iterator[Candidate]:
    """What may be the answer to a question whose variable holds none, the likeliest first."""
    name, own_cells = question.name, cells_for(question, key, cells)
    taken = {n for step in key.program.steps if not step.in_solution for n in assigned(step.node)}
    taken |= key.program.asked.keys()
    free = {n: decode(one) for n, one in run.variables.items() if n not in taken}
    here = [n for cell in own_cells for n in assigned_in(cell) if n in free]
    same = [n for n in free if _spelling(n) == _spelling(name)]
    # "U" beside a question on "u" is another quantity, unless it stands in that question's cell.
    same = [n for n in same if n in here or len(name) > 1]
    for variable in same:
        yield Candidate(free[variable], "near_name", variable, meant=len(same) == 1)
    lost = run.lost.get(name)
    if lost and question.form == "text" and (word := bare_word(lost.right_side)):
        yield Candidate(answer_of(word), "typed", meant=True)
    elif lost and not _CALCULATES.search(lost.right_side.lstrip("-−+")):
        yield Candidate(answer_of(lost.right_side.strip("\"'")), "typed", meant=True)
    numbers = {cell.number for cell in own_cells}
    printed = [one.text for one in run.printed if one.cell in numbers and handout.is_own(one.line)]
    shown = _printed("\n".join(printed), question)
    asked = len({name, *(n for c in own_cells for n in assigned_in(c) if n in key.program.asked)})
    few = {"number": MOST_SHOWN * asked, "quantity": 2 * asked}.get(question.form, asked)
    for answer in shown if len(shown) <= few else ():
        yield Candidate(answer, "printed", meant=len(shown) == asked == 1 and not here)
    if question.kind == "written" or question.form in ("boolean", "text"):
        lines = handout.stray_answer(question, cells).splitlines()
        for line in lines if len(lines) == 1 and not printed else ():
            yield Candidate(
                answer_of(line.strip("#*` ")), "in_text", meant=question.kind == "written"
            )
    alike = difflib.get_close_matches(name, free, 2, _ALIKE)
    others = [n for n in dict.fromkeys([*alike, *here]) if n not in same]
    if question.form not in ("boolean", "text") or len(others) == 1:
        for variable in others if len(others) <= 2 * MOST_SHOWN else ():
            yield Candidate(free[variable], "other_name", variable)


def _printed(output: str, question: Question) -> list[Answer]:
    if question.form == "number":
        return [Answer("number", x) for x in dict.fromkeys(numbers_in(output))]
    if question.form == "array":
        return [answer_of(numbers)] if (numbers := numbers_in(output)) else []
    return [answer_of(line) for line in dict.fromkeys(output.splitlines()) if line.strip()]
