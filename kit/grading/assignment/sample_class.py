"""A generated class, to try the grading on: the solution's code, with the usual slips put in."""

import io
import json
import random
import re
import zipfile
from collections.abc import Iterable
from numbers import Integral
from pathlib import Path

import numpy as np

from kit.grading.assignment.release import released
from kit.grading.assignment.solution import load_solution
from kit.grading.collecting.collect import Submission
from kit.notation.errors import KitError
from kit.notation.language import text
from kit.notation.rounding import as_typed, last_place
from kit.notation.settings import configure
from kit.notation.writing import write_result
from kit.questions.answers.encoding import Answer, figures
from kit.questions.marking.slips import known_slips
from kit.questions.solution.execution import Run, run
from kit.questions.solution.key import Key, Question

SIZE = 12
# Who does what, beyond slips: each gives the teacher a flag, or a wild group, to look at.
_FLAWLESS, _WILD, _COPIER, _ANONYMOUS, _TYPO, _HURRIED = 1, 4, 6, 8, 9, 11
_GENERATED = "<!-- generated sample -->"
_CHECK = re.compile(r'^[\w.]*check\("(\w+)", .*$', re.MULTILINE)
_PROSE = re.compile(r"(<!-- answer: (\w+) -->\n).*?(?=\n<!-- end of answer)", re.DOTALL)


def _literal(answer: Answer, factor: float = 1.0) -> str:
    """Python that gives a number, a list or a quantity."""
    place = min((last_place(as_typed(x)) for x in answer.numbers), default=0)
    numbers = [round(x * factor, -place) for x in answer.numbers]
    if answer.form == "array":
        return f"np.array({np.reshape(numbers, answer.shape).tolist()})"
    if answer.form == "column":
        return f"kit.measure_each({numbers}, {answer.unit!r}, u={[q.u for q in answer.items]})"
    if answer.form != "quantity":
        return f"{answer.value * factor:.6g}"
    if numbers:
        return f"kit.repeated({numbers}, {answer.unit!r})"
    return f"kit.measure({answer.value * factor:.6g}, {answer.unit!r}, u={answer.u * factor:.3g})"


class _Student:
    def __init__(self, key: Key, model: Run, number: int) -> None:
        self._key, self._model, self._number = key, model, number
        self._dice = random.Random(number)
        self._carelessness = 0 if number == _FLAWLESS else self._dice.uniform(0.15, 0.55)
        self.identifier = "" if number == _ANONYMOUS else f"s{number:02}"
        self._own = run(key.program, self.identifier, key.folder)

    def _gave_up(self, question: Question) -> bool:
        place = self._key.questions.index(question)
        return self._number == _HURRIED and 2 * place >= len(self._key.questions)

    def paragraph(self, question: Question) -> str:
        if self._gave_up(question):
            return ""
        weak = text(f"sample.paragraph.{self._dice.choice(['short', 'vague', 'gap'])}")
        careful = question.model and self._dice.random() > 1.4 * self._carelessness
        return text("sample.generated", words=question.model if careful else weak)

    def code(self, question: Question) -> str:
        """What stands in the place of the question's check."""
        name, shown, lines = question.name, question.name, []
        slips = self._dice.random() < self._carelessness
        if self._gave_up(question):
            shown = "..."
        elif question.kind == "manual":
            shown = repr(self.paragraph(question)) if question.form == "text" else name
        elif question.kind == "written":
            shown = self._careless(name) if slips else f'f"{{{name}}}"'
        elif question.kind == "measured":
            own = self._measured(self._model.expected[name].answer)
            lines = ["import numpy as np", f"{name} = {own}"]
        elif self._number == _COPIER and question.form == "number" and self._key.personal:
            shown = _literal(self._model.expected[name].answer)
        elif slips:
            lines, shown = self._slipped(question)
        return "\n".join([*lines, f'kit.check("{name}", {shown})'])

    def _careless(self, name: str) -> str:
        """A result with far too many digits, or with no unit."""
        result = self._own.expected[name].answer
        value, u = result.value, result.u * (result.k or self._key.convention.k or 1)
        ways = f"{value:.7g} ± {u:.5g} {result.unit}", write_result(value, result.u)
        return repr(self._dice.choice(ways))

    def _measured(self, model: Answer) -> str:
        if self._number == _WILD:
            return _literal(model, 1.15)
        return _literal(model, self._dice.gauss(1, 0.004))

    def _slipped(self, question: Question) -> tuple[list[str], str]:
        """A slip changes the variable, so that later answers carry it forward."""
        name, expected = question.name, self._own.expected[question.name]
        if question.form == "boolean":
            return [], f"not {name}"
        choices = [one.answer.text for one in expected.terms.mistakes if one.answer.form == "text"]
        if choices:
            return [], repr(self._dice.choice(choices))
        if question.form not in ("number", "quantity") or not figures(expected.answer)[-1]:
            return [], name
        likely = [one for one in known_slips(self._key.program, name, expected) if one.likely]
        foreseen = [one.answer for one in expected.terms.mistakes if one.answer.form == "number"]
        if foreseen and question.form == "number" and (not likely or self._dice.random() < 0.4):
            return [], f"{self._dice.choice(foreseen).value:.7g}"
        if isinstance(expected.value, Integral):
            return [], f"{name} + 1"
        if not likely:
            return [], f"{name} * {self._dice.choice([1, 1, 1000, 1.07])}"
        slip = likely[0] if self._dice.random() < 0.6 else self._dice.choice(likely)
        if question.form == "quantity":
            value, unit, k = slip.answer.value, slip.answer.unit, slip.answer.k
            typed = f"kit.measure({value:.9g}, {unit!r}, u={slip.answer.u:.7g})"
            return [], typed if k is None else f"kit.expanded({typed}, k={k:.7g})"
        return [f"{name} = {slip.answer.value:.7g}"], name

    def notebook(self, solution: Path) -> bytes:
        """The released exercise, filled in with the solution, then with this student's slips."""
        filled = released(solution, graded=True, key=self._key, filled_by=self.identifier)
        document, questions = json.loads(filled), {one.name: one for one in self._key.questions}
        for cell in document["cells"]:
            source = "".join(cell["source"])
            if cell["cell_type"] == "code":
                cell["source"] = _CHECK.sub(lambda m: self.code(questions[m[1]]), source)
            else:
                cell["source"] = _PROSE.sub(
                    lambda m: m[1] + self.paragraph(questions[m[2]]), source
                )
        words = f"{_GENERATED}\n\n{text('sample.notice')}"
        notice = {"cell_type": "markdown", "id": "generated", "source": words}
        document["cells"].insert(0, notice | {"metadata": {}})
        if self._number == _TYPO:
            typo = {"cell_type": "code", "id": "typo", "source": "pritn(1 + 1)", "outputs": []}
            document["cells"].append(typo | {"metadata": {}, "execution_count": None})
        return json.dumps(document, ensure_ascii=False, indent=1).encode("utf-8")


def is_sample(submissions: Iterable[Submission]) -> bool:
    """Whether a class is a generated one, which its reports must then say."""
    try:
        return all(any(_GENERATED in cell.source for cell in one.cells()) for one in submissions)
    except KitError:
        return False


def sample_class(solution: Path, size: int = SIZE) -> bytes:
    """A zip of notebooks ``s01.ipynb``, ``s02.ipynb``…, the same each time. s01 makes no slip."""
    key = load_solution(solution)
    stream = io.BytesIO()
    with configure(key.language, key.convention), zipfile.ZipFile(stream, "w") as archive:
        model = run(key.program, f"s{_FLAWLESS:02}", key.folder)
        for number in range(1, size + 1):
            notebook = _Student(key, model, number).notebook(solution)
            archive.writestr(zipfile.ZipInfo(f"s{number:02}.ipynb"), notebook, zipfile.ZIP_DEFLATED)
    return stream.getvalue()
