"""One question's formula worked out again with something changed: a slip, or a rounded number."""

import ast
import copy
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any

import numpy as np

from kit.notation.settings import configure
from kit.questions.answers.encoding import Answer, is_finite
from kit.questions.answers.tolerance import matches
from kit.questions.solution.cells import DRAWS, assigned, used
from kit.questions.solution.execution import Expected
from kit.questions.solution.program import Program, compiled

Change = Callable[[Any], Any]
Changes = Mapping[int | str, Change]
"""What becomes of a variable, by its name, or of a part of the formula, by its place in `parts`."""

_AT = "__at__"
_MOST_TRIES = 600
_MOST_TRIES_IF_SLOW = 30
_LARGE = 2_000


class _Hooked(ast.NodeTransformer):
    """Passes the value of each part of a formula through a function, which may change it."""

    def __init__(self) -> None:
        self.parts: list[tuple[ast.expr, ast.AST]] = []
        self._above: list[ast.AST] = []

    def visit(self, node: ast.AST) -> Any:
        if isinstance(node, ast.JoinedStr | ast.pattern):
            return node
        kinds = ast.BinOp | ast.Call | ast.Name | ast.Attribute | ast.Constant | ast.Subscript
        is_part = isinstance(node, kinds) and isinstance(getattr(node, "ctx", ast.Load()), ast.Load)
        place = len(self.parts)
        if is_part:
            self.parts.append((node, self._above[-1]))  # type: ignore[arg-type]
        self._above.append(node)
        # A copy is rewritten, so that `parts` keeps the formula as the teacher wrote it.
        inner = copy.copy(node)
        for field, value in ast.iter_fields(node):
            setattr(inner, field, list(value) if isinstance(value, list) else value)
        rewritten: Any = self.generic_visit(inner)
        self._above.pop()
        if not is_part:
            return rewritten
        return ast.Call(ast.Name(_AT, ast.Load()), [ast.Constant(place), rewritten], [])


class Formula:
    """The statements that work out an answer from the data and the earlier answers."""

    def __init__(self, program: Program, name: str) -> None:
        self.name, statements, hooked = name, program.own_code(name), _Hooked()
        self.text = "\n".join(map(ast.unparse, statements))
        self._steps = [(compiled(hooked.visit(one), 0), assigned(one)) for one in statements]
        self.parts = hooked.parts
        """Each expression, with the node that holds it."""
        self.inputs: list[str] = []
        self.helpers: list[str] = []
        """The variables that it sets on the way."""
        for one in statements:
            self.inputs += sorted(used(one) - {*self.inputs, *self.helpers})
            self.helpers += [new for new in assigned(one) if new not in self.helpers]
        self.helpers = [one for one in self.helpers if one != name]
        nodes = [node for one in statements for node in ast.walk(one)]
        self._loops = any(isinstance(node, ast.For) for node in nodes)
        # Draws never come out the same twice, and a loop may never end on other numbers.
        self._repeatable = not DRAWS.search(self.text) and not any(
            isinstance(node, ast.While) for node in nodes
        )

    def tries(self, expected: Expected) -> int:
        """How often it can be worked out again without a wait; 0 if it does not give the same."""
        again = self.answer(expected, {}) if self._repeatable else None
        if again is None or not matches(again, expected.answer):
            return 0
        sizes = (getattr(expected.scope.get(one), "size", 1) for one in self.inputs + self.helpers)
        slow = self._loops or any(isinstance(size, int) and size > _LARGE for size in sizes)
        return _MOST_TRIES_IF_SLOW if slow else _MOST_TRIES

    def value(self, expected: Expected, changes: Changes) -> Any:
        """The variable's value with these changes; None if the formula then fails."""
        scope = dict(expected.scope)
        scope[_AT] = lambda place, value: changes[place](value) if place in changes else value
        try:
            for one in self.inputs:
                if isinstance(scope.get(one), list | np.ndarray):  # `x -= 1` must not last
                    scope[one] = scope[one].copy()
                if one in changes and one in scope:
                    scope[one] = changes[one](scope[one])
            with configure(convention=expected.convention):
                for code, names in self._steps:
                    exec(code, scope)
                    changing = (one for one in names if one in changes and one != self.name)
                    scope |= {one: changes[one](scope[one]) for one in changing}
        except Exception:  # the teacher's formula, on numbers that it was not written for
            return None
        return scope.get(self.name)

    def answer(self, expected: Expected, changes: Changes) -> Answer | None:
        """`value`, as an answer of the expected form."""
        found = expected.observe(self.value(expected, changes))
        return found if found.form == expected.answer.form and is_finite(found) else None


@lru_cache(maxsize=256)
def formula_of(program: Program, name: str) -> Formula:
    return Formula(program, name)
