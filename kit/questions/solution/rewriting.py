"""Changes that make a teacher's code fit to run for each student: silent, repeatable, finite."""

import ast
from collections.abc import Sequence
from typing import Any

from kit.questions.solution.cells import assigned, called, changed, functions_in, root_name, used

HOOKS = "__kit__"
"""The name under which the running code finds `kit.questions.solution.execution.Hooks`."""

_SCREEN = ("matplotlib", "pylab", "seaborn", "IPython", "ipywidgets", "kit.plots", "kit.widgets")
_GENERATORS = ("default_rng", "RandomState", "Random", "SeedSequence", "PCG64", "SFC64", "seed")
_DRAWS = {"normal", "uniform", "random", "standard_normal", "randn", "rand", "choice", "integers"}


def hook(name: str, *arguments: ast.expr) -> ast.Call:
    """A call to one of the hooks."""
    method = ast.Attribute(ast.Name(HOOKS, ast.Load()), name, ast.Load())
    return ast.Call(method, list(arguments), [])


class Tamed(ast.NodeTransformer):
    """Seeds what is random, and counts loops and sizes, which a student's value may drive."""

    def __init__(self, in_solution: bool) -> None:
        self._in_solution = in_solution

    def visit_Call(self, node: ast.Call) -> ast.expr:
        self.generic_visit(node)
        if called(node) in (*_GENERATORS, "monte_carlo"):
            node.func = hook("seeded", node.func, ast.Constant(self._in_solution))
        return hook("size", node) if called(node) in ("int", "round", "ceil", "floor") else node

    def _loop(self, node: ast.For | ast.While) -> ast.AST:
        self.generic_visit(node)
        node.body.insert(0, ast.Expr(hook("turn")))
        return node

    visit_For = visit_While = _loop

    def visit_comprehension(self, node: ast.comprehension) -> ast.AST:
        self.generic_visit(node)
        node.ifs.insert(0, hook("turn"))
        return node


def _imports_screen(statement: ast.stmt) -> bool:
    if isinstance(statement, ast.ImportFrom):
        modules = [f"{statement.module}.{alias.name}" for alias in statement.names]
        if any(alias.name == "*" for alias in statement.names):
            return False
    elif isinstance(statement, ast.Import):
        modules = [alias.name for alias in statement.names]
    else:
        return False
    return all(module.startswith(_SCREEN) for module in modules)


def _draws(node: ast.AST, screen: set[str]) -> bool:
    """Whether something uses pyplot, a figure, or the kit's plots and widgets."""
    return bool(used(node) & screen) or any(
        isinstance(part, ast.Attribute) and part.attr in ("plots", "widgets")
        for part in ast.walk(node)
    )


def _has_effects(node: ast.AST) -> bool:
    """Whether dropping it could change later numbers."""
    return any(
        isinstance(part, ast.NamedExpr)
        or (isinstance(part, ast.Call) and called(part) in _DRAWS and root_name(part) != "kit")
        for part in ast.walk(node)
    )


class _Silenced(ast.NodeTransformer):
    """Drops the statements that only show something, at any depth."""

    def __init__(self, screen: set[str], kit_names: set[str], functions: set[str]) -> None:
        self._screen, self._functions = screen, functions
        self._kit = kit_names

    def visit_Expr(self, node: ast.Expr) -> Any:
        call = node.value
        if not isinstance(call, ast.Call):
            shows = isinstance(call, ast.Name | ast.Attribute | ast.Constant)
        elif root_name(call) in self._kit:
            shows = called(call) not in ("configure", "question")
        else:
            shows = root_name(call) in {"print", "display", *self._screen} and not changed(node)
        keep = not shows or (_has_effects(node) and "show" not in ast.unparse(call))
        if keep:
            return node
        # A function that is a question is marked on its calls, those made for a print included.
        shown = [one for one in getattr(call, "args", []) if used(one) & self._functions]
        shown = [one for one in shown if not _draws(one, self._screen)]
        calls = ast.Expr(ast.Tuple(shown, ast.Load())) if shown else ast.Pass()
        return ast.copy_location(calls, node)


def without_display(
    statements: Sequence[ast.stmt], kit_names: set[str], wanted: Sequence[set[str]]
) -> list[ast.stmt | None]:
    """The statements, with None for each one that prints or draws and that no answer needs.

    `wanted` holds, for each statement, the names whose values are needed on top of what it reads.
    """
    functions = {name for one in statements for name in functions_in(one)} & set().union(*wanted)
    screen: set[str] = set()
    kept: list[ast.stmt | None] = []
    optional = []
    for statement in statements:
        drawing = _imports_screen(statement) or _draws(statement, screen)
        defines = isinstance(statement, ast.FunctionDef)
        if drawing and not isinstance(statement, ast.For | ast.While | ast.If | ast.With | ast.Try):
            screen |= set(assigned(statement)) - kit_names
        elif not drawing:
            screen -= set(assigned(statement))
        body = statement.body if isinstance(statement, ast.FunctionDef) else []
        local = {name for one in body for name in assigned(one)}
        silent = _Silenced(screen - local, kit_names, functions).visit(statement)
        kept.append(None if isinstance(silent, ast.Pass) else silent)
        calls = isinstance(silent, ast.Expr) and isinstance(silent.value, ast.Tuple)
        optional.append(drawing and not calls and (defines or not _has_effects(silent)))

    needed = {n for s in kept if isinstance(s, ast.FunctionDef) for n in used(s)} - screen
    for place in reversed(range(len(kept))):
        one = kept[place]
        if one is None:
            continue
        if optional[place] and not wanted[place] and not changed(one) & needed:
            kept[place] = None
            continue
        needed |= used(one) | wanted[place]
    return kept
