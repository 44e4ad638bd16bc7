"""Reading a teacher's notebook into a marking key."""

import ast
import json
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from kit.grading.assignment.sections import FOLD, ends_in_further
from kit.notation.errors import error
from kit.notation.language import LANGUAGES, text
from kit.notation.settings import configure
from kit.questions.answers.encoding import Json, encode
from kit.questions.solution.cells import regions
from kit.questions.solution.execution import Run, run
from kit.questions.solution.key import Key, Question, uses_personal_data
from kit.questions.solution.program import Program, program_of

LARGEST_SOLUTION = 50_000_000
LONGEST_CODE = 500_000
FIRST_IDENTIFIER = "s01"

_LESSON = re.compile(r"\[([^\]\n]{1,200})\]\(([^)\s#]{1,300}\.ipynb)(?:#[^)\s]*)?\)")
_DRAWS = re.compile(r"\b(?:plt|pyplot|plots)\.|\.(?:plot|hist|errorbar|scatter)\(")
_PROSE = re.compile(
    r"<!-- answer: (\w+) -->(.*?)(?:<!-- end of answer -->|(?=<!-- answer: )|\Z)", re.S
)


@dataclass(frozen=True)
class SolutionCell:
    number: int
    """From 1, counting cells of every type, as a teacher would."""
    type: str
    source: str
    attachments: dict[str, Any] = field(default_factory=dict)
    folded: bool = False
    """Whether it is a heading whose section was saved folded."""

    def answer_regions(self) -> list[range]:
        """The regions that hold a solution, and not a marking scheme or hidden tests."""
        lines = self.source.split("\n")
        hidden = regions(self.source, self.number)
        return [region for region in hidden if "SOLUTION" in lines[region[0] - 1].upper()]

    def split(self) -> tuple[str, list[str]]:
        """What students see of it, and the text of each solution region."""
        lines, hidden = self.source.split("\n"), regions(self.source, self.number)
        given = (line for n, line in enumerate(lines, 1) if not any(n in r for r in hidden))
        models = ["\n".join(lines[r[0] : r[-1] - 1]) for r in self.answer_regions()]
        return "\n".join(given).strip(), models


def read_notebook(path: Path) -> dict[str, Any]:
    """A notebook's JSON; KitError if the file is none."""
    try:
        if path.stat().st_size > LARGEST_SOLUTION:
            raise error("release.too_large", file=path.name, most=LARGEST_SOLUTION // 10**6)
        content = path.read_bytes()
    except OSError:
        raise error("release.unreadable", file=path) from None
    try:
        notebook = json.loads(content)
    except (ValueError, RecursionError):
        notebook = None
    if not isinstance(notebook, dict) or not isinstance(notebook.get("cells"), list):
        raise error("release.not_a_notebook", file=path.name)
    return notebook


def read_cells(path: Path) -> list[SolutionCell]:
    """The cells of a notebook, with Unix line ends."""
    cells = []
    for number, cell in enumerate(read_notebook(path)["cells"], 1):
        try:
            source = re.sub(r"\r\n?", "\n", "".join(cell["source"]))
            source.encode("utf-8")
            attachments = dict(cell.get("attachments") or {})
            folded = dict(cell.get("metadata") or {}).get(FOLD) is True
            kind = {"code": "code", "markdown": "markdown"}.get(cell["cell_type"], "raw")
        except (KeyError, TypeError, ValueError):
            raise error("release.not_a_notebook", file=path.name) from None
        cells.append(SolutionCell(number, kind, source, attachments, folded))
    return cells


def load_solution(path: Path) -> Key:
    """Read and try a solution notebook; KitError, naming the cell, if it cannot serve as a key."""
    path = Path(path)
    cells = read_cells(path)
    code = tuple((cell.number, cell.source) for cell in cells if cell.type == "code")
    if sum(len(source) for _, source in code) > LONGEST_CODE:
        raise error("release.too_long", most=LONGEST_CODE)
    prose = [cell for cell in cells if cell.type == "markdown"]
    program = program_of(code)
    if not program.asked:
        released = any("kit.check(" in source for _, source in code)
        raise error("release.is_exercise" if released else "release.no_question", file=path.name)
    places = prose_places(cells, program)
    folder = path.resolve().parent
    first = run(program, FIRST_IDENTIFIER, folder)
    questions = tuple(_question(name, program, first, prose, places) for name in program.asked)
    headings = (re.search(r"^# +(.+)", cell.split()[0], re.M) for cell in prose)
    title = next((found[1].strip() for found in headings if found), path.stem)
    personal, files = uses_personal_data(code), _files(program, folder, path.name)
    settings = first.language, first.convention
    return Key(code, questions, *settings, personal, title, folder, files, path.stem)


def prose_places(cells: list[SolutionCell], program: Program) -> dict[str, tuple[int, int]]:
    """For each manual question with no variable: the Markdown cell and the region that answer it.

    Questions take, in order, the regions that come just before their cell. One that is left over
    is answered by a figure.
    """
    places: dict[str, tuple[int, int]] = {}
    free: list[tuple[int, int]] = []
    for cell in cells:
        if cell.type != "code":
            count = len(cell.answer_regions())
            free += [(cell.number, n) for n in range(count) if cell.type == "markdown"]
            continue
        asked = [name for name, step in program.asked.items() if step.cell == cell.number]
        names = [name for name in asked if name not in program.lineage]
        if len(names) > len(free) and _follows_a_drawing(program, names[0]):
            del names[0]
        if len(names) > len(free):
            raise error("release.no_variable", cell=cell.number, name=names[len(free)])
        places |= dict(zip(names, free[len(free) - len(names) :], strict=True))
        free = free[: len(free) - len(names)]
    return places


def _follows_a_drawing(program: Program, name: str) -> bool:
    """Whether the solution draws since the last cell that asks anything."""
    asking = program.asked[name]
    last = max((one.cell for one in program.asked.values() if one.cell < asking.cell), default=0)
    steps = (one for one in program.steps if one.in_solution and last < one.cell <= asking.cell)
    return any(_DRAWS.search(ast.unparse(one.node)) for one in steps)


def _question(
    name: str,
    program: Program,
    first: Run,
    prose: list[SolutionCell],
    places: dict[str, tuple[int, int]],
) -> Question:
    terms, cell = first.terms[name], program.asked[name].cell
    above = [one for one in prose if one.number < cell]
    if name in places:
        above = [one for one in above if one.number <= places[name][0]]
        form, model, measured = "prose", above[-1].split()[1][places[name][1]].strip(), False
    elif name not in program.lineage:
        form, model, measured = "drawing", "", False
    else:
        if not program.lineage[name].blank:
            raise error("release.given_away", cell=cell, name=name)
        expected = first.expected.get(name)
        form = expected.answer.form if expected else "figure"
        if form == "function" and terms.kind != "manual" and not first.calls.get(name):
            raise error("release.never_called", cell=cell, name=name)
        model = expected.answer.text.strip() if expected and terms.kind == "manual" else ""
        model = model if form == "text" else ""
        earlier = program.lineage[name].questions
        measured = any(first.terms[one].kind == "measured" for one in earlier)
    given = [words for one in above if (words := one.split()[0])]
    # The link nearest above the question, or else the first one of the notebook.
    links = [link for words in given for link in _LESSON.findall(words)][::-1]
    links += [link for one in prose for link in _LESSON.findall(one.split()[0])]
    lessons = [link for link in links if "notebooks/" in link[1]] or links
    title, lesson = lessons[0] if lessons else (None, None)
    if terms.lesson:
        named = (link for link in links if Path(link[1]).stem == Path(terms.lesson).stem)
        title, lesson = next(named, (None, terms.lesson))
    prompt = given[-1] if given else ""
    return Question(
        name,
        terms.points,
        terms.kind,
        form,
        terms.hint,
        lesson,
        title,
        prompt,
        model,
        measured,
        terms.skill,
        terms.pool,
        ends_in_further(given),
        tuple(one.message for one in terms.mistakes),
    )


def _files(program: Program, folder: Path, own_name: str) -> tuple[str, ...]:
    """The files whose relative path the code spells out, and the modules beside it."""
    names = set()
    for step in program.steps:
        for node in ast.walk(step.node):
            if isinstance(node, ast.Constant) and isinstance(node.value, str):
                names.add(node.value.replace("\\", "/"))
            elif isinstance(node, ast.Import | ast.ImportFrom) and not step.in_solution:
                modules = [getattr(node, "module", None) or alias.name for alias in node.names]
                names.update(f"{module}.py" for module in modules)
    return tuple(sorted(name for name in names - {own_name} if _is_file(folder, name)))


def _is_file(folder: Path, name: str) -> bool:
    if len(name) > 250 or "\n" in name or Path(name).anchor or name.endswith(".ipynb"):
        return False
    try:
        return (folder / name).is_file()
    except (OSError, ValueError):
        return False


def prose_answers(key: Key, markdown: Iterable[str]) -> dict[str, Json]:
    """The answers that a student typed in Markdown cells, given the source of each."""
    names = {question.name for question in key.questions if question.form == "prose"}
    placeholders = []
    for code in LANGUAGES:
        with configure(language=code):
            placeholders.append(text("release.write_here"))
    answers: dict[str, Json] = {}
    for source in markdown:
        for name, typed in _PROSE.findall(source):
            for placeholder in placeholders:
                typed = typed.replace(placeholder, "")
            if name in names and (typed.strip() or name not in answers):
                answers[name] = encode(typed.strip())
    return answers
