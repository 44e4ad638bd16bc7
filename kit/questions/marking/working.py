"""What a student's notebook shows besides its answers: the code, and the variables that it left.

It is evidence on how an answer was reached, never an answer. It is parsed, and never run.
"""

import ast
import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from numbers import Real
from types import FunctionType

import numpy as np

from kit.metrology.model.quantity import Quantity
from kit.questions.answers.encoding import Answer, Json, encode, figures
from kit.questions.solution.cells import DRAWS, assigned, changed, used
from kit.questions.solution.program import Program
from kit.questions.statements import statements_of, tree_of

MOST_VARIABLES = 200
_LONGEST_SERIES = 200
_LONGEST_CODE = 100_000
_FEWEST_DRAWS = 30


def small_variables(namespace: Mapping[str, object]) -> dict[str, Json]:
    """The last variables that hold a number, a word, a short series or a function, encoded."""

    def is_small(value: object) -> bool:
        if isinstance(value, str | list | tuple):
            return len(value) <= _LONGEST_SERIES and all(isinstance(x, Real | str) for x in value)
        if isinstance(value, np.ndarray):
            return value.size <= _LONGEST_SERIES and value.dtype.kind in "fiu"
        return isinstance(value, Real | np.bool_ | Quantity | FunctionType)

    names = [name for name, value in list(namespace.items()) if name[:1] != "_" and is_small(value)]
    return {name: encode(namespace[name]) for name in names[-MOST_VARIABLES:] if name != "In"}


def number_of_draws(statements: Iterable[ast.stmt], scope: Mapping[str, float]) -> float | None:
    """The largest whole number in the statements that draw, or in the variables that they read."""
    numbers = []
    for statement in statements:
        source = ast.unparse(statement)
        if DRAWS.search(source) and not re.search(r"seed\(|default_rng\(", source):
            numbers += [scope[name] for name in used(statement) if name in scope]
            numbers += [10.0 ** int(power) for power in re.findall(r"10 \*\* (\d)\b", source)]
            numbers += _literals(statement)
    return max((x for x in numbers if x >= _FEWEST_DRAWS and x % 10 == 0), default=None)


def _literals(node: ast.AST) -> list[float]:
    constants = (part.value for part in ast.walk(node) if isinstance(part, ast.Constant))
    return [float(x) for x in constants if isinstance(x, int | float) and abs(x) < 1e300]


class Working:
    """`cells` are the sources of the code cells, in the order in which they ran."""

    def __init__(
        self, cells: Sequence[str] = (), variables: Mapping[str, Answer] | None = None
    ) -> None:
        self._cells, self.variables = cells, variables or {}

    @cached_property
    def _statements(self) -> list[tuple[ast.stmt, str]]:
        found, room = [], _LONGEST_CODE
        for source in self._cells:
            if "load_exercise" in source or (room := room - len(source)) < 0:
                continue
            for statement in statements_of(source):
                with suppress(SyntaxError, RecursionError):
                    found += [(one, ast.unparse(one)) for one in tree_of(statement.source).body]
        return found

    def _own(self, program: Program) -> list[ast.stmt]:
        return [node for node, source in self._statements if source not in program.given_code]

    def leading_to(self, name: str, program: Program) -> list[ast.stmt]:
        """The student's own statements that work out an answer from the earlier ones."""
        found: list[ast.stmt] = []
        wanted, statements = {name}, self._own(program)
        checks = (n for n, one in enumerate(statements) if _checked(one, name) is not None)
        if (last := max(checks, default=None)) is not None:
            checked = _checked(statements[last], name)
            if checked is not None and not isinstance(checked, ast.Name):
                found.append(ast.Expr(checked))
            wanted = used(checked) - (program.asked.keys() - {name}) if checked else wanted
            statements = statements[:last]
        with suppress(RecursionError):
            for one in reversed(statements):
                if changed(one) & wanted and not isinstance(one, ast.Import | ast.ImportFrom):
                    found.append(one)
                    replaced = assigned(one) if isinstance(one, ast.Assign) else []
                    wanted = wanted.difference(replaced) | (used(one) - program.asked.keys())
                    wanted |= used(one) & {name}
        return found[::-1]

    def signed(self, name: str, answer: Answer, program: Program) -> Answer:
        """An answer with its minus sign, which Python drops in making (0, 13) of ``-0,13``."""
        if answer.comma and not answer.numbers[0]:
            match self.leading_to(name, program)[-1:]:
                case [ast.Assign(value=typed) | ast.Expr(value=typed)]:
                    if ast.unparse(typed).startswith("(-0,"):
                        return replace(answer, numbers=(-0.0, answer.numbers[1]))
        return answer

    def formula(self, name: str, program: Program) -> str:
        """Those statements as text; empty if they only hold a typed number."""
        statements = self.leading_to(name, program)
        nodes = (node for one in statements for node in ast.walk(one))
        computes = any(isinstance(node, ast.BinOp | ast.Call) for node in nodes)
        return "\n".join(map(ast.unparse, statements)) if computes else ""

    def shared_by(self, first: str, second: str, program: Program) -> list[ast.stmt]:
        """The student's own functions and variables from which two answers both come."""
        others = self.leading_to(second, program)
        return [one for one in self.leading_to(first, program) if one in others]

    def numbers(self, name: str, program: Program) -> set[float]:
        """Those that were typed on the way to an answer."""
        return {x for one in self.leading_to(name, program) for x in _literals(one)}

    def draws(self, program: Program) -> float | None:
        """How many draws the student's simulations make, if the code says."""
        scope = {n: figures(one)[0] for n, one in self.variables.items() if one.form == "number"}
        return number_of_draws(self._own(program), scope)


def _checked(statement: ast.stmt, name: str) -> ast.expr | None:
    """What ``kit.check(name, …)`` is given."""
    match statement:
        case ast.Expr(ast.Call(ast.Attribute(attr="check"), [ast.Constant(asked), answer])):
            return answer if asked == name else None
    return None
