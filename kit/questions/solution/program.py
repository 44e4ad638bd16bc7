"""A solution as a list of statements, with the place where each answer is settled.

An answer is settled by the last statement that changes its variable before its question. There
the marker notes the expected value and puts in the student's, so that the next line already works
from it, even inside the same solution block.
"""

import ast
import copy
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from types import CodeType

from kit.notation.errors import error, quoted
from kit.questions.solution.cells import (
    RANDOM,
    assigned,
    changed,
    functions_in,
    parsed,
    regions,
    root_name,
    used,
)
from kit.questions.solution.nature import UNCERTAINTY, VALUE, follow, half_widths
from kit.questions.solution.rewriting import Tamed, hook, without_display

MOST_QUESTIONS = 200

Cells = tuple[tuple[int, str], ...]
"""The code cells: the number of each in its notebook, from 1, and its source."""


@dataclass
class Step:
    """One top-level statement."""

    cell: int
    node: ast.stmt
    in_solution: bool
    """Whether any of it lies between the markers."""
    asks: str | None = None
    settles: list[str] = field(default_factory=list)
    code: CodeType | None = None
    """None if marking can do without it."""
    whole: CodeType | None = None
    """With its printing and drawing."""

    @property
    def changes(self) -> set[str]:
        return changed(self.node)


@dataclass(frozen=True)
class Lineage:
    """What a value was worked out from."""

    questions: frozenset[str] = frozenset()
    names: frozenset[str] = frozenset()
    own: frozenset[int] = frozenset()
    """The steps of the solution that lead to it from the earlier answers."""
    random: bool = False
    blank: bool = False
    """Whether it depends on anything that the student writes."""

    def __or__(self, other: "Lineage") -> "Lineage":
        return Lineage(
            self.questions | other.questions,
            self.names | other.names,
            self.own | other.own,
            self.random or other.random,
            self.blank or other.blank,
        )


@dataclass(frozen=True, eq=False)
class Program:
    steps: Sequence[Step]
    lineage: dict[str, Lineage]
    """For each question that has a variable, in the order in which they are settled."""
    asked: dict[str, Step]
    random: bool
    natures: dict[str, str]
    """What kind of number each variable is; for a question's, when it is settled."""

    @cached_property
    def text(self) -> str:
        """Its code, but for the questions, in Python's own spelling."""
        return "\n".join(ast.unparse(step.node) for step in self.steps if not step.asks)

    @cached_property
    def given_code(self) -> frozenset[str]:
        """The statements that students are given, spelt likewise."""
        return frozenset(ast.unparse(step.node) for step in self.steps if not step.in_solution)

    def own_code(self, name: str) -> list[ast.stmt]:
        """The statements that work out this answer from the earlier ones."""
        return [self.steps[place].node for place in sorted(self.lineage[name].own)]


def kit_names(statements: Sequence[ast.stmt]) -> set[str]:
    """The names under which the kit is imported."""
    imports = (alias for s in statements if isinstance(s, ast.Import) for alias in s.names)
    return {"kit"} | {alias.asname for alias in imports if alias.name == "kit" and alias.asname}


def asked_by(statement: ast.stmt, kit: set[str], cell: int) -> str | None:
    """The name of the question that a statement is; an error if it hides one."""
    for node in ast.walk(statement):
        imported = isinstance(node, ast.ImportFrom) and node.module == "kit"
        if imported and {"question", "*"} & set(assigned(node)):
            raise error("release.question_place", cell=cell)
        if isinstance(node, ast.Attribute) and node.attr == "question" and root_name(node) in kit:
            call = statement.value if isinstance(statement, ast.Expr) else None
            if not isinstance(call, ast.Call) or call.func is not node:
                raise error("release.question_place", cell=cell)
            name = [*call.args, *(word.value for word in call.keywords if word.arg == "name")][:1]
            if not name or not isinstance(name[0], ast.Constant) or type(name[0].value) is not str:
                raise error("release.question_name", cell=cell)
            if not name[0].value.isidentifier():
                raise error("release.question_name", cell=cell)
            return ast.parse(name[0].value, mode="eval").body.id  # type: ignore[attr-defined,no-any-return]
    return None


def is_manual(step: Step) -> bool:
    """Whether a question is spelt ``kind="manual"``."""
    words = (node for node in ast.walk(step.node) if isinstance(node, ast.keyword))
    return any(w.arg == "kind" and getattr(w.value, "value", None) == "manual" for w in words)


@lru_cache(maxsize=16)
def program_of(cells: Cells) -> Program:
    """Analyse and compile a solution; KitError, naming the cell, if it is badly formed."""
    steps = []
    for number, source in cells:
        hidden = regions(source, number)
        for node in parsed(source, number).body:
            end = node.end_lineno or node.lineno
            inside = any(node.lineno < lines.stop and lines.start <= end for lines in hidden)
            steps.append(Step(number, node, inside))
    kit = kit_names([step.node for step in steps])
    asked: dict[str, Step] = {}
    last_change: dict[str, Step] = {}
    for step in steps:
        name = step.asks = asked_by(step.node, kit, step.cell)
        if name is None:
            last_change |= dict.fromkeys(changed(step.node), step)
            continue
        if name in asked:
            raise error("release.twice", cell=step.cell, name=quoted(name), first=asked[name].cell)
        if len(asked) >= MOST_QUESTIONS:
            raise error("release.too_many", most=MOST_QUESTIONS)
        asked[name] = step
        if name in last_change:
            last_change[name].settles.append(name)
        elif not is_manual(step):  # which may be answered in a Markdown cell
            raise error("release.no_variable", cell=step.cell, name=name)
    for step in steps:
        order = assigned(step.node)
        step.settles.sort(key=lambda name: order.index(name) if name in order else -1)
    _compile(steps, kit)
    lineage = _lineage(steps)
    random = any(one.random for one in lineage.values())
    return Program(steps, lineage, asked, random, _natures(steps))


def _natures(steps: list[Step]) -> dict[str, str]:
    known: dict[str, str] = {}
    settled: dict[str, str] = {}
    widths = half_widths(step.node for step in steps)
    for step in steps:
        follow(step.node, known)
        known |= dict.fromkeys(widths.intersection(assigned(step.node)), UNCERTAINTY)
        settled |= {name: known.get(name, VALUE) for name in step.settles}
    return known | settled


def _settle_inside(node: ast.stmt, name: str) -> None:
    """Settle within a ``with`` or an ``if``, whose next line may use the answer."""
    if not isinstance(node, ast.With | ast.If):
        return
    for body in (node.body, getattr(node, "orelse", [])):
        for place in reversed(range(len(body))):
            if name in changed(body[place]):
                _settle_inside(body[place], name)
                body.insert(place + 1, ast.Expr(hook("settle", ast.Constant(name))))
                break


def compiled(node: ast.stmt, cell: int) -> CodeType:
    """One statement, ready to run."""
    module = ast.fix_missing_locations(ast.Module([node], []))
    try:
        return compile(module, f"<cell {cell}>", "exec", dont_inherit=True)
    except SyntaxError:
        raise error("release.syntax", cell=cell, line=node.lineno) from None


def _compile(steps: list[Step], kit: set[str]) -> None:
    def ready(step: Step, node: ast.stmt) -> CodeType:
        for name in step.settles:
            _settle_inside(node, name)
        if step.asks:
            node.value.func = hook("ask").func  # type: ignore[attr-defined]
        return compiled(Tamed(step.in_solution).visit(node), step.cell)

    wanted = [{s.asks} if s.asks and not is_manual(s) else set() for s in steps]
    needed = without_display([copy.deepcopy(step.node) for step in steps], kit, wanted)
    for step, node in zip(steps, needed, strict=True):
        step.whole = ready(step, copy.deepcopy(step.node))
        step.code = step.whole if step.asks else None if node is None else ready(step, node)


def _lineage(steps: list[Step]) -> dict[str, Lineage]:
    known: dict[str, Lineage] = {}
    reads_later: dict[str, set[str]] = {}  # a function reads its globals when it is called
    settled: dict[str, Lineage] = {}
    for place, step in enumerate(steps):
        node = step.node
        names = used(node)
        while more := {n for name in names for n in reads_later.get(name, ())} - names:
            names |= more
        own = frozenset([place] if step.in_solution else [])
        random = bool(RANDOM.search(ast.unparse(node)))
        here = Lineage(frozenset(), frozenset(names), own, random, step.in_solution)
        if isinstance(node, ast.Import | ast.ImportFrom):
            here = Lineage(random=random and isinstance(node, ast.ImportFrom))
        for name in names & known.keys():
            here |= known[name]
        replaces = isinstance(node, ast.Assign | ast.AnnAssign | ast.FunctionDef)
        for name in changed(node):
            fresh = replaces and name in assigned(node)
            known[name] = here if fresh else here | known.get(name, here)
            reads_later[name] = used(node) if functions_in(node) else set()
        earlier: frozenset[str] = frozenset()
        for name in step.settles:
            one = settled[name] = known[name] | Lineage(earlier)
            known[name] = Lineage(one.questions | {name}, one.names, frozenset(), one.random, True)
            if isinstance(node, ast.With | ast.If):
                earlier |= {name}
                for other in changed(node) - set(step.settles):
                    known[other] |= Lineage(earlier)
    return settled
