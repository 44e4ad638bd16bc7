"""What a solution's given code shows one student: prints, figures, and data that it only sets."""

import ast
import base64
import io
import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from dataclasses import dataclass, field
from typing import Any

from kit.notation.display import Readable
from kit.notation.language import language
from kit.notation.writing import localised, write_number
from kit.questions.answers.encoding import answer_of, has_drawing
from kit.questions.personal_data import PersonalData
from kit.questions.solution.cells import assigned, changed, root_name, used
from kit.questions.solution.execution import Run, no_window, open_figures, run
from kit.questions.solution.key import Key
from kit.questions.solution.program import Program, Step
from kit.questions.solution.replay import formula_of

MOST_NUMBERS = 30
"""In a variable that a question needs and that the solution does not print."""
_DPI = 110
_ARRAY = re.compile(r"\[([-+\d.e\s]+)\]")


@dataclass
class Shown:
    """For one cell."""

    printed: str = ""
    figures: list[str] = field(default_factory=list)
    """PNG files, in base64."""
    values: list[tuple[str, str, str]] = field(default_factory=list)
    """The name, the value and the comment on its line."""


def given_steps(program: Program) -> list[Step]:
    """Those that owe nothing to an answer."""
    found, answers = [], set[str]()
    for step in (one for one in program.steps if not one.asks):
        if step.in_solution or used(step.node) & answers:
            answers |= changed(step.node)
        else:
            answers -= set(assigned(step.node))
            found.append(step)
    return found


def _shows(step: Step) -> bool:
    return isinstance(step.node, ast.Expr) or "print(" in ast.unparse(step.node)


def unprinted_inputs(program: Program, name: str) -> dict[str, Step]:
    """The given variables that an answer is worked out from, and that no given statement shows."""
    steps = given_steps(program)
    # A figure is no way to give numbers.
    printing = (one.node for one in steps if _shows(one) and "plot" not in ast.unparse(one.node))
    printed = {variable for node in printing for variable in used(node)}
    last = program.asked[name].cell
    setters = {n: one for one in steps if one.cell <= last for n in assigned(one.node)}
    inputs = formula_of(program, name).inputs if name in program.lineage else []
    return {n: setters[n] for n in inputs if n in setters and n not in printed}


def _written(value: object) -> str:
    answer = answer_of(value)
    if answer.form in ("number", "array"):
        return language().list_separator.join(map(write_number, answer.numbers or [answer.value]))
    if answer.form == "column":
        return language().list_separator.join(map(str, value))  # type: ignore[call-overload]
    if isinstance(value, dict) and len(value) <= MOST_NUMBERS:
        return language().list_separator.join(f"{k} → {_written(v)}" for k, v in value.items())
    return str(value) if answer.form in ("quantity", "text") else ""


def _as_on_paper(printed: str) -> str:
    """NumPy's [1.2  1.35] with the language's decimal mark, and separators."""

    def listed(array: re.Match[str]) -> str:
        numbers = array[1].split()
        places = max((len(one.partition(".")[2]) for one in numbers), default=0)
        if numbers and all(re.fullmatch(r"-?\d+\.\d*", one) for one in numbers):
            numbers = [f"{float(one):.{places}f}" for one in numbers]
        return language().list_separator.join(numbers)

    return re.sub(r"\d\.\d", lambda number: localised(number[0]), _ARRAY.sub(listed, printed))


class _Watcher:
    def __init__(self, key: Key, needed: dict[str, Step]) -> None:
        self.cells: dict[int, Shown] = defaultdict(Shown)
        self._given = {id(step) for step in given_steps(key.program)}
        self._last = {step.cell: step for step in key.program.steps}
        self._sources, self._needed, self._spoilt = dict(key.cells), needed, False
        self._earlier = open_figures()

    @contextmanager
    def around(self, step: Step, scope: dict[str, Any]) -> Iterator[None]:
        given, shown = id(step) in self._given, self.cells[step.cell]
        with redirect_stdout(io.StringIO()) as printed:
            yield
            if given and step is self._last[step.cell]:
                self._display(step, scope)
        if given:
            shown.printed += _as_on_paper(printed.getvalue())
            names = assigned(step.node)
            for name in (n for n in names if self._needed.get(n) is step):
                line = self._sources[step.cell].split("\n")[(step.node.end_lineno or 1) - 1]
                comment = "" if "fmt:" in line else line.partition("  #")[2].strip()
                if len(parts := comment.split(", ")) == len(names):  # M, V = 58.4, 10  # g/mol, mL
                    comment = parts[names.index(name)]
                shown.values += [(name, value, comment)] if (value := _written(scope[name])) else []
        elif re.search(r"plt\.|plot|hist|\bax", ast.unparse(step.node)) and not step.asks:
            self._spoilt = True  # this cell's figure shows an answer
        if step is self._last[step.cell]:
            shown.figures = _take_figures(self._earlier, draw=not self._spoilt)
            self._spoilt = False

    def _display(self, step: Step, scope: dict[str, Any]) -> None:
        """A cell's last value, unless it comes from a call, which must not be made twice."""
        node = step.node.value if isinstance(step.node, ast.Expr) else None
        if isinstance(node, ast.Name | ast.Attribute | ast.Tuple | ast.Subscript):
            value = eval(ast.unparse(node), scope)
            if not isinstance(value, PersonalData) and root_name(node) not in ("fig", "ax"):
                print(value if isinstance(value, Readable) else _written(value) or value)


def _take_figures(earlier: set[int], draw: bool) -> list[str]:
    if (pyplot := sys.modules.get("matplotlib.pyplot")) is None:
        return []
    pictures = []
    for figure in map(pyplot.figure, sorted(open_figures() - earlier)):
        if draw and has_drawing(figure):
            figure.savefig(picture := io.BytesIO(), format="png", dpi=_DPI)
            pictures.append(base64.b64encode(picture.getvalue()).decode())
        pyplot.close(figure)
    return pictures


def shown_to(key: Key, identifier: str, names: list[str]) -> tuple[dict[int, Shown], Run]:
    """By cell, for a sheet with these questions; and the run, which holds the answers."""
    needed = {n: s for name in names for n, s in unprinted_inputs(key.program, name).items()}
    watcher = _Watcher(key, needed)
    with no_window(key.cells):
        whole = run(key.program, identifier, key.folder, whole=True, around=watcher.around)
    return watcher.cells, whole
