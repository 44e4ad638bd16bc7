"""A solution's code cells as students get them: blanks, checks, and given code that can wait.

A blank is ``...``. Given code that uses one would fail in an untouched exercise, so it is put under
``if s is not ...:``. Where the blank lies inside a function or a loop, no such test can see it, and
the code is put under ``with until_answered():``.
"""

import ast
import re
from dataclasses import dataclass, field

from kit.notation.errors import error
from kit.notation.language import text
from kit.questions.solution.cells import (
    assigned,
    changed,
    own_scope,
    parsed,
    regions,
    root_name,
    used,
)
from kit.questions.solution.key import Key
from kit.questions.solution.program import asked_by, kit_names

_WIDEST = 100
_INDENT = "    "


def _span(node: ast.stmt) -> range:
    first = min(one.lineno for one in [node, *getattr(node, "decorator_list", [])])
    return range(first, (node.end_lineno or first) + 1)


def _inside(node: ast.AST, lines: range, cell: int) -> list[ast.stmt]:
    """The statements that a region holds, at whatever depth it lies."""
    found = []
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.stmt):
            span = _span(child)
            if span[0] in lines and span[-1] in lines:
                found.append(child)
            elif span[0] in lines or (lines[0] in span and not hasattr(child, "body")):
                raise error("release.marker_inside", cell=cell, line=lines[0])
            else:
                found += _inside(child, lines, cell)
        elif isinstance(child, ast.ExceptHandler | ast.match_case):
            found += _inside(child, lines, cell)
    return found


def with_identifier(cells: dict[int, str], identifier: str) -> dict[int, str]:
    """With this identifier in place of the one with which the teacher tried the solution."""
    trees = {number: parsed(source, number) for number, source in cells.items()}
    nodes = [(number, node) for number, tree in trees.items() for node in ast.walk(tree)]
    places: list[tuple[int, ast.expr]] = []
    for number, node in nodes:
        if isinstance(node, ast.Call) and ast.unparse(node.func).endswith("personal_data"):
            places += [(number, one) for one in [*node.args, *(k.value for k in node.keywords)]]
    variables = {node.id for _, node in places if isinstance(node, ast.Name)}
    for number, node in nodes:
        if isinstance(node, ast.Assign) and variables & set(assigned(node)):
            places.append((number, node.value))
    literal = '"' + identifier.replace("\\", "\\\\").replace('"', '\\"') + '"'
    changed_cells = dict(cells)
    for number, one in sorted(places, key=lambda place: -place[1].col_offset):
        if isinstance(one, ast.Constant) and one.lineno == one.end_lineno:
            lines = changed_cells[number].split("\n")
            line = lines[one.lineno - 1].encode()  # ast counts bytes
            before, after = line[: one.col_offset].decode(), line[one.end_col_offset :].decode()
            lines[one.lineno - 1] = before + literal + after
            changed_cells[number] = "\n".join(lines)
    return changed_cells


def with_checks(key: Key) -> dict[int, str]:
    """The solution's cells with a check for each question, after any region that held it."""
    forms = {question.name: question.form for question in key.questions}
    kit = kit_names([step.node for step in key.program.steps])
    cells = {}
    for number, source in key.cells:
        lines: list[list[str]] = [[line] for line in source.split("\n")]
        body, hidden = parsed(source, number).body, regions(source, number)
        for node in body:
            if (name := asked_by(node, kit, number)) is None:
                continue
            span = _span(node)
            if any(other is not node and set(_span(other)) & set(span) for other in body):
                raise error("release.question_place", cell=number)
            for line in span:
                lines[line - 1] = []
            place = next((region[-1] for region in hidden if span[0] in region), span[0])
            if forms[name] != "prose":
                answer = "" if forms[name] == "drawing" else f", {name}"
                lines[place - 1].append(f'{root_name(node.value)}.check("{name}"{answer})')  # type: ignore[attr-defined]
        cells[number] = "\n".join(line for group in lines for line in group)
    return cells


@dataclass
class _Region:
    cell: int
    lines: range
    statements: list[ast.stmt]
    nested: bool
    wanted: set[str] = field(default_factory=set)
    """The names that it sets and that given code, or a check, then reads."""


def _regions(cells: dict[int, str]) -> list[_Region]:
    found = []
    origin: dict[str, _Region] = {}
    read_by_functions: set[str] = set()
    for number, source in cells.items():
        tree = parsed(source, number)
        here = []
        for lines in regions(source, number):
            held = _inside(tree, lines, number)
            here.append(_Region(number, lines, held, any(one not in tree.body for one in held)))
        found += here
        for node in tree.body:
            holders = [r for r in here if any(s in r.statements for s in ast.walk(node))]
            if holders and node in holders[0].statements:
                origin |= dict.fromkeys(changed(node), holders[0])
                holders[0].wanted |= changed(node) & read_by_functions
                continue
            hidden = {line for region in holders for line in region.lines}
            names = (n for n in ast.walk(node) if isinstance(n, ast.Name))
            shown = {n.id for n in names if n.lineno not in hidden}
            for name in used(node) & shown & origin.keys():
                origin[name].wanted.add(name)
            for name in assigned(node):
                origin.pop(name, None)
            for region in holders:
                sets = {name for one in region.statements for name in changed(one)}
                region.wanted |= sets & shown
                if not isinstance(node, ast.FunctionDef):
                    origin |= dict.fromkeys(sets, region)
            if isinstance(node, ast.FunctionDef):
                read_by_functions |= used(node) & shown
    return found


def _blank(region: _Region, marker: str) -> list[str]:
    """What stands for a region. It names the variables to set, and says nothing of how."""
    lines: list[str] = []
    for node in region.statements:
        if isinstance(node, ast.Import | ast.ImportFrom):
            lines += [ast.unparse(node)] if set(assigned(node)) & region.wanted else []
            continue
        first = assigned(node)
        for name in [*first, *sorted(changed(node) - set(first))]:
            if name not in region.wanted:
                continue
            if isinstance(node, ast.FunctionDef):
                bare = ast.FunctionDef(
                    name, node.args, [ast.Return(ast.Constant(...))], [], lineno=0
                )  # type: ignore[call-overload,unused-ignore]
                lines.append(
                    ast.unparse(bare).replace("\n", f"\n{' ' * node.col_offset}")
                    + "\n" * (not region.nested) * 2
                )
            elif region.nested and name not in first and isinstance(node, ast.Assign):
                lines.append(f"{ast.unparse(node.targets[0])} = ...")
            elif region.nested and name not in first and isinstance(node, ast.Expr):
                lines.append(f"{ast.unparse(node.value.func)}(...)")  # type: ignore[attr-defined]
            else:
                lines.append(f"{name} = ...")
    lines = list(dict.fromkeys(lines))
    imports = [line for line in lines if line.startswith(("import ", "from "))]
    if imports and imports != lines:
        lines = [*imports, "", *(line for line in lines if line not in imports)]
    if any(isinstance(n, ast.Return) for node in region.statements for n in own_scope(node)):
        lines.append("return ...")
    if not lines and (region.nested or "SOLUTION" in marker.upper()):
        lines = [f"# {text('release.your_code')}", *["..."] * region.nested]
    depth = region.statements[0].col_offset if region.statements else 0
    indent = "\t" if marker.startswith("\t") else " "
    return [line and indent * depth + line for line in lines]


def blanked(cells: dict[int, str]) -> dict[int, str]:
    """The cells with a blank for each region, and with given code able to wait for it."""
    lines = {number: source.split("\n") for number, source in cells.items()}
    for region in reversed(_regions(cells)):
        cell = lines[region.cell]
        cell[region.lines[0] - 1 : region.lines[-1]] = _blank(region, cell[region.lines[0] - 1])
    sources = {number: "\n".join(cell) for number, cell in lines.items()}
    trees = {number: parsed(source, number) for number, source in sources.items()}
    waiting = _Waiting([node for tree in trees.values() for node in tree.body])
    return {n: waiting.guarded(sources[n], trees[n].body) for n in sources}


def _holds_blank(node: ast.AST) -> bool:
    """Whether ``...`` stands for a value or a statement somewhere; ``a[..., 0]`` is no blank."""
    for part in ast.walk(node):
        if isinstance(part, ast.Assign | ast.Return | ast.Expr) and part.value is not None:
            values = [part.value, *(part.value.args if isinstance(part.value, ast.Call) else [])]
            if any(isinstance(one, ast.Constant) and one.value is ... for one in values):
                return True
    return False


def _is_check(node: ast.stmt) -> bool:
    return bool(re.fullmatch(r"\w+\.check\('\w+'(?:, \w+)?\)", ast.unparse(node)))


@dataclass
class _Group:
    """Consecutive statements that wait together."""

    nodes: list[ast.stmt]
    blanks: list[str]
    """The variables to test; none when only running the code can tell."""


class _Waiting:
    """Follows the blanks through the given code, cell after cell."""

    def __init__(self, statements: list[ast.stmt]) -> None:
        self._statements = statements
        self._blank: set[str] = set()
        self._unsure: set[str] = set()
        self._reads: dict[str, set[str]] = {}

    def _groups(self, body: list[ast.stmt]) -> list[_Group]:
        groups: list[_Group] = []
        previous: ast.stmt | None = None
        for node in body:
            names = used(node)
            while more := {n for name in names for n in self._reads.get(name, ())} - names:
                names |= more
            sets, holds = set(assigned(node)), _holds_blank(node)
            value = getattr(node, "value", None)
            blanks, unsure = sorted(names & self._blank), holds or bool(names & self._unsure)
            self._blank -= sets
            self._unsure -= sets
            last = groups[-1] if groups and groups[-1].nodes[-1] is previous else None
            previous = node
            if isinstance(node, ast.FunctionDef | ast.ClassDef) or isinstance(value, ast.Lambda):
                self._reads |= dict.fromkeys(sets, used(node))
                self._unsure |= sets if holds else set()
            elif isinstance(node, ast.Assign) and isinstance(value, ast.Constant):
                self._blank |= sets if holds else set()
            elif (blanks or unsure) and not _is_check(node):
                (self._unsure if unsure else self._blank).update(changed(node) if unsure else sets)
                if last and bool(last.blanks) != unsure:
                    inner = {name for one in last.nodes for name in assigned(one)}
                    if unsure or set(blanks) - inner <= set(last.blanks):
                        last.nodes.append(node)
                        continue
                groups.append(_Group([node], [] if unsure else blanks))
            elif last and _is_drawing(node) and _is_drawing(last.nodes[-1]):
                last.nodes.append(node)  # the labels of a figure wait with its points
        return groups

    def _read_later(self, group: _Group) -> list[str]:
        later = self._statements[self._statements.index(group.nodes[-1]) + 1 :]
        reads = {name for node in later for name in used(node)}
        sets = dict.fromkeys(name for node in group.nodes for name in assigned(node))
        return [name for name in sets if name in reads]

    def guarded(self, source: str, body: list[ast.stmt]) -> str:
        lines = source.split("\n")
        for group in reversed(self._groups(body)):
            first, last = _span(group.nodes[0])[0], _span(group.nodes[-1])[-1]
            lines[first - 1 : last] = self._wrapped(group, source, group.nodes[-1] is body[-1])
        return "\n".join(lines)

    def _wrapped(self, group: _Group, source: str, ends_cell: bool) -> list[str]:
        lines, node = source.split("\n"), group.nodes[-1]
        first, last = _span(group.nodes[0])[0], _span(node)[-1]
        test = " and ".join(f"{name} is not ..." for name in group.blanks)
        later = self._read_later(group)
        line = lines[last - 1].encode()
        code, tail = line[: node.end_col_offset].decode(), line[node.end_col_offset :].decode()
        silent = tail.lstrip().startswith(";")
        if re.fullmatch(r"\s*;\s*(#.*)?", tail):
            lines[last - 1] = code + tail.replace(";", "", 1)
        # Only a cell's last expression is shown, and an `if` is no expression.
        shows = ends_cell and isinstance(node, ast.Expr) and not silent and not _is_drawing(node)
        shows = shows and root_name(getattr(node, "value", node)) != "print"
        if test and shows:
            earlier = _Group(group.nodes[:-1], group.blanks)
            before = self._wrapped(earlier, source, False) if earlier.nodes else []
            shown = ast.get_source_segment(source, node)
            return [*before, f"{shown} if {test} else None{tail}"]
        single = first == last and len(group.nodes) == 1 and isinstance(node, ast.Assign)
        short = f"{code} if {test} else ..."
        plain = single and all(isinstance(one, ast.Name) for one in node.targets)  # type: ignore[attr-defined]
        plain = plain and not isinstance(getattr(node, "value", None), ast.IfExp | ast.Tuple)
        if test and later and plain and len(short) <= _WIDEST and not silent:
            return [short + tail]
        in_text = {
            number
            for one in group.nodes
            for part in ast.walk(one)
            if isinstance(part, ast.Constant | ast.JoinedStr)
            and re.search("'''|\"\"\"", lines[part.lineno - 1])
            for number in range(part.lineno + 1, (part.end_lineno or 0) + 1)
        }
        body = [
            lines[n - 1] if n in in_text or not lines[n - 1] else _INDENT + lines[n - 1]
            for n in range(first, last + 1)
        ]
        if not test:
            above = self._statements[: self._statements.index(group.nodes[0])]
            known = {name for one in above for name in assigned(one)}
            start = [
                f"{name} = ...  # {text('release.set_below')}"
                for name in later
                if name not in known
            ]
            return [*start, "with until_answered():", *body]
        otherwise = [f"{_INDENT}{name} = ..." for name in later]
        return [f"if {test}:", *body, *(["else:", *otherwise] if later else [])]


def _is_drawing(node: ast.stmt) -> bool:
    return isinstance(node, ast.Expr) and root_name(node.value) in ("plt", "ax", "fig")
