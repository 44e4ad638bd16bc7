"""``kit release --paper``: a sheet for each student, and their answers for the teacher."""

import base64
import mimetypes
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import pairwise
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import numpy as np
from jinja2 import Environment

from kit.grading.assignment.solution import (
    FIRST_IDENTIFIER,
    SolutionCell,
    load_solution,
    read_cells,
)
from kit.grading.classroom.matching import roster
from kit.grading.gradebook.output_folder import write_whole
from kit.grading.gradebook.results import Student
from kit.grading.paper.screen_only import for_paper
from kit.grading.templating import templates_in
from kit.grading.typesetting import symbol, typeset, with_pictures
from kit.notation.errors import KitError, error
from kit.notation.language import language, text
from kit.notation.settings import configure
from kit.notation.writing import write_list
from kit.questions.answers.encoding import ITEMISED, Answer, figures
from kit.questions.answers.showing import shown
from kit.questions.answers.tolerance import Tolerance, matches
from kit.questions.marking.rounding import rounded
from kit.questions.marking.slips import known_slips
from kit.questions.marking.written import written_as_taught
from kit.questions.solution.cells import used
from kit.questions.solution.execution import Run, run
from kit.questions.solution.given_data import MOST_NUMBERS, shown_to, unprinted_inputs
from kit.questions.solution.key import Key, Question
from kit.questions.solution.replay import formula_of

MOST_SHEETS = 500
_DIGITS = 4
_CURVE_FIT = re.compile(r"\b(?:fit_curve|curve_fit|least_squares)\(")
_LARGEST_PICTURE = 5 * 2**20
_OURS = b'<meta name="generator" content="uncertainty-kit">'


@dataclass(frozen=True)
class Printed:
    sheets: Path
    answers: Path
    left_out: list[str]
    """A sentence for each reason."""


def left_out(key: Key) -> dict[str, str]:
    """The questions that need a computer, each with the key of its reason."""
    program, found = key.program, dict[str, str]()
    first, second = (run(program, FIRST_IDENTIFIER, key.folder, salt=salt) for salt in (0, 1))
    for name, lineage in program.lineage.items():
        expected = first.expected.get(name)
        if expected is None or expected.terms.kind == "manual":
            found |= {name: "follows"} if lineage.questions & found.keys() else {}
            continue
        inputs = (expected.scope.get(one) for one in unprinted_inputs(program, name))
        if expected.answer.form == "function":
            found[name] = "function"
        elif any(found.get(one, "function") != "function" for one in lineage.questions):
            found[name] = "follows"
        elif not matches(expected.answer, second.expected[name].answer):
            found[name] = "simulation"
        elif _CURVE_FIT.search(formula_of(program, name).text):
            found[name] = "fit"
        elif any(isinstance(one, np.ndarray) and one.size > MOST_NUMBERS for one in inputs):
            found[name] = "data"
    # A figure of the draws goes with the simulation.
    drawn = (one for one in key.questions if one.form in ("figure", "drawing"))
    return found | {one.name: "follows" for one in drawn if _draws_from(key, one, found)}


def _draws_from(key: Key, question: Question, left: dict[str, str]) -> bool:
    cell = key.program.asked[question.name].cell
    simulated = {
        n for one in left if left[one] == "simulation" for n in formula_of(key.program, one).helpers
    }
    return any(used(step.node) & simulated for step in key.program.steps if step.cell == cell)


def _without(markdown: str, asked: Sequence[Question], left: dict[str, str]) -> str:
    """A text without the paragraphs that ask what is left out."""
    if not any(one.name in left for one in asked):
        return markdown
    kept, keeping, named = [], True, False
    for paragraph in re.split(r"\n\s*\n", markdown):
        about = [one.name for one in asked if f"`{one.name}`" in paragraph]
        if about or (len(asked) == 1 and re.match(r"\W*(?:Q(?:uestion)? ?)?\d", paragraph)):
            keeping, named = any(name not in left for name in about or [asked[0].name]), True
        kept += [paragraph] * keeping
    return "\n\n".join(kept) if named or any(one.name not in left for one in asked) else ""


def _picture(cell: SolutionCell, folder: Path, address: str) -> str:
    """One that the cell holds, or that lies beside the solution."""
    name = unquote(address)
    if address.startswith("data:image/"):
        return address
    for kind, content in dict(cell.attachments.get(name.removeprefix("attachment:"), {})).items():
        return f"data:{kind};base64,{''.join(content)}"
    path, kind = folder / name, mimetypes.guess_type(name)[0] or ""
    if (
        ":" not in name
        and kind.startswith("image/")
        and path.is_file()
        and path.stat().st_size < _LARGEST_PICTURE
    ):
        return f"data:{kind};base64,{base64.b64encode(path.read_bytes()).decode()}"
    return ""


def _texts(key: Key, cells: list[SolutionCell], left: dict[str, str]) -> dict[int, str]:
    """The HTML of each text cell, which is the same for everyone."""
    texts, asking = {}, {one.name: key.program.asked[one.name].cell for one in key.questions}
    prose = [cell for cell in cells if cell.type == "markdown" and cell.split()[0]]
    starts = [cell.number for cell in prose if cell.source.startswith("##")]
    for start, end in pairwise([*starts, len(cells) + 1]):  # a section goes with all its questions
        held = {name for name in asking if start < asking[name] < end}
        if held and held <= left.keys():
            prose = [cell for cell in prose if not start <= cell.number < end]
            asking |= dict.fromkeys(held, 0)
    for cell, end in zip(prose, [*(one.number for one in prose[1:]), len(cells) + 1], strict=False):
        asked = [one for one in key.questions if cell.number < asking[one.name] < end]
        html = typeset(for_paper(_without(cell.split()[0], asked, left)))
        texts[cell.number] = with_pictures(html, partial(_picture, cell, key.folder or Path()))
    return texts


def _short(answer: Answer) -> str:
    if answer.form == "boolean":
        return text("paper.yes" if answer.truth else "paper.no")
    if answer.form in ITEMISED:
        return language().list_separator.join(map(_short, answer.items))
    numbers = tuple(rounded(x, _DIGITS) for x in answer.numbers)
    value = (
        answer.value if answer.text or answer.value % 1 == 0 else rounded(answer.value, _DIGITS + 1)
    )
    return shown(replace(answer, value=value, u=rounded(answer.u, _DIGITS), numbers=numbers))


def _key_rows(key: Key, questions: list[Question], whole: Run) -> Iterator[dict[str, Any]]:
    """Each answer, and what each usual slip would give instead."""
    for question in questions:
        row = {"question": question, "answer": question.model, "slips": []}
        if question.kind == "measured" or question.from_measured:
            row["answer"] = text("paper.own_measurements")
        elif question.kind != "manual":
            expected = whole.expected[question.name]
            written = question.kind == "written"
            row["answer"] = written_as_taught(expected) if written else _short(expected.answer)
            usual = [] if written else known_slips(key.program, question.name, expected)
            slips = [(one.answer, one.message) for one in expected.terms.mistakes]
            slips += [
                (one.answer, text(f"paper.slip.{one.codes[0]}")) for one in usual if one.likely
            ]
            causes: dict[str, str] = {}
            for answer, why in slips:
                if (figures(answer) or answer.text) and not matches(
                    answer, expected.answer, Tolerance(1e-3)
                ):
                    causes.setdefault(_short(answer), why)
            row["slips"] = list(causes.items())
        yield row


def _css(words: str) -> str:
    """Text inside a CSS string: every character by its number."""
    return "".join(f"\\{ord(character):06x}" for character in words)


@cache
def _templates() -> Environment:
    environment = templates_in(Path(__file__).with_name("templates"))
    environment.filters.update(symbol=symbol, css=_css)
    return environment


def _require_ours(path: Path) -> None:
    if path.exists() and not (path.is_file() and _OURS in path.read_bytes()[:500]):
        raise error("paper.not_ours", file=path)


def write_sheets(solution: Path, students: Sequence[Student], output: Path) -> Printed:
    """The data are drawn from a student's identifier, or else from their name."""
    if output.suffix.lower() not in (".html", ".htm"):
        raise error("paper.suffix", file=output)
    if len(students) > MOST_SHEETS:
        raise error("paper.too_many", most=MOST_SHEETS)
    key, cells = load_solution(solution), read_cells(solution)
    with configure(language=key.language):
        answers = output.with_stem(text("paper.answers_name", stem=output.stem))
    _require_ours(output)
    _require_ours(answers)
    left = left_out(key)
    questions = [one for one in key.questions if one.name not in left]
    if not questions:
        raise error("paper.nothing")
    sheets = []
    for student in roster(students, None):
        identifier = student.identifier or student.label
        try:
            given, whole = shown_to(key, identifier, [one.name for one in questions])
        except KitError as cause:
            raise error("paper.fails", student=student.label, cause=cause) from None
        with configure(key.language, key.convention):
            rows = list(_key_rows(key, questions, whole))
        sheets.append({"student": student, "identifier": identifier, "given": given, "rows": rows})
    with configure(language=key.language):
        page: dict[str, object] = {
            "title": key.title,
            "sheets": sheets,
            "total": sum(one.points for one in questions),
        }
        asking = {
            cell.number: [q for q in questions if key.program.asked[q.name].cell == cell.number]
            for cell in cells
        }
        page |= {"texts": _texts(key, cells, left), "asking": asking}
        for path, template in ((output, "sheets.html"), (answers, "answers.html")):
            write_whole(path, _templates().get_template(template).render(page).encode("utf-8"))
    reasons = {why: [name for name in left if left[name] == why] for why in left.values()}
    notices = [
        text(f"paper.left_out.{why}", names=write_list(names)) for why, names in reasons.items()
    ]
    return Printed(output, answers, notices)
