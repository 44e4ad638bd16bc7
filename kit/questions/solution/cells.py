"""One cell of a solution: its marked regions, its Python, and the names that statements touch."""

import ast
import re
from collections.abc import Iterator

from kit.notation.errors import error
from kit.questions.statements import tree_of

_MARKER = re.compile(
    r"\s*(?:<!--\s*#*|#+|===)\s*(BEGIN|END)[ _]+(SOLUTION|HIDDEN[ _]TESTS|MARK[ _]SCHEME)"
    r"\s*(?:#*|-->|===)\s*",
    re.IGNORECASE,
)
# A marker that is nearly right must never let a solution through as given code.
_NEARLY = re.compile(
    r"(?:BEGIN|END|START)\W*SOLUTION"
    r"|(?i:^\s*#+\s*(?:(?:begin|end|start|d[ée]but|fin)(?: +(?:of|the|de|la))*\W*(?:sol\w*)"
    r"|solution\W*(?:begin|end))\W*$)"
)
_MAGIC = re.compile(r"(\s*)(?:%time +(?P<timed>.*)|(?:[\w, ]+= *)?[%!].*|\?.*|[\w.]+\?\??\s*)")
_PYTHON_CELL_MAGICS = ("%%time", "%%capture", "%%prun")
_MUTATORS = {"append", "extend", "insert", "sort", "reverse", "update", "pop", "remove", "fill"}
_COMPREHENSIONS = (ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)

RANDOM = re.compile(r"random|default_rng|monte_carlo|\.rvs\b")
"""Code that draws random numbers, or makes what does."""
DRAWS = re.compile(rf"{RANDOM.pattern}|(?<!kit)\.(?:normal|uniform|triangular|gauss)\((?!')")
"""The same, with the methods of a generator that was made earlier."""

Function = ast.FunctionDef | ast.AsyncFunctionDef | ast.Lambda


def regions(source: str, cell: int) -> list[range]:
    """The lines of each region that students must not see, markers included, counted from 1."""
    found = []
    opened: tuple[int, str] | None = None
    for number, line in enumerate(source.split("\n"), 1):
        marker = _MARKER.fullmatch(line)
        if marker is None:
            if _NEARLY.search(line):
                raise error("release.marker_spelling", cell=cell, line=number)
        elif marker[1].upper() == "BEGIN":
            if opened:
                break
            opened = number, marker[2][0].upper()
        elif opened and opened[1] == marker[2][0].upper():
            found.append(range(opened[0], number + 1))
            opened = None
        else:
            raise error("release.marker_unopened", cell=cell, line=number)
    if opened:
        raise error("release.marker_unclosed", cell=cell, line=opened[0])
    return found


def parsed(source: str, cell: int) -> ast.Module:
    """A cell's statements at their own lines. IPython's magics do nothing, but for ``%time``."""
    lines = source.split("\n")
    first = next((n for n, line in enumerate(lines) if line.strip()), 0)
    if lines[first].startswith("%%"):
        if lines[first].split()[0] not in _PYTHON_CELL_MAGICS:
            return ast.Module([], [])
        lines[first] = ""
    while True:
        try:
            return tree_of("\n".join(lines))
        except SyntaxError as problem:
            number = min(problem.lineno or 1, len(lines))
            magic = _MAGIC.fullmatch(lines[number - 1])
            if magic is None:
                raise error("release.syntax", cell=cell, line=number) from None
            lines[number - 1] = magic[1] + (magic["timed"] or "pass")


def called(node: ast.Call) -> str:
    """The last word of what is called: ``sqrt`` in ``np.sqrt(x)``."""
    return getattr(node.func, "attr", None) or getattr(node.func, "id", "")


def root_name(node: ast.AST) -> str | None:
    """``a`` in ``a.b(c)[d].e``."""
    while isinstance(node, ast.Attribute | ast.Subscript | ast.Call):
        node = node.func if isinstance(node, ast.Call) else node.value
    return node.id if isinstance(node, ast.Name) else None


def own_scope(node: ast.AST) -> Iterator[ast.AST]:
    """A node and all that is under it, in order, without entering functions or comprehensions."""
    yield node
    if not isinstance(node, (Function, ast.ClassDef, *_COMPREHENSIONS)):
        for child in ast.iter_child_nodes(node):
            yield from own_scope(child)


def assigned(statement: ast.AST) -> list[str]:
    """The names to which a statement gives a value, in order."""
    names = []
    for node in own_scope(statement):
        if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            names.append(node.id)
        elif isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef):
            names.append(node.name)
        elif isinstance(node, ast.alias):
            names.append((node.asname or node.name).partition(".")[0])
    return list(dict.fromkeys(names))


def functions_in(statement: ast.AST) -> list[str]:
    """The names to which a statement gives a function."""
    defines = isinstance(statement, Function) or isinstance(
        getattr(statement, "value", 0), Function
    )
    return assigned(statement) if defines else []


def changed(statement: ast.AST) -> set[str]:
    """The names that a statement assigns, or changes in place."""
    names: set[str | None] = set(assigned(statement))
    for node in own_scope(statement):
        if isinstance(node, ast.Subscript | ast.Attribute) and isinstance(node.ctx, ast.Store):
            names.add(root_name(node))
        elif isinstance(node, ast.Expr) and isinstance(node.value, ast.Call):
            called = node.value.func
            if isinstance(called, ast.Attribute) and called.attr in _MUTATORS:
                names.add(root_name(called))
    return {name for name in names if name}


def used(node: ast.AST) -> set[str]:
    """The outer names that a statement reads, those of the functions it defines included."""
    if isinstance(node, ast.Name):
        return set() if isinstance(node.ctx, ast.Store) else {node.id}
    names = {name for child in ast.iter_child_nodes(node) for name in used(child)}
    if isinstance(node, ast.AugAssign) and isinstance(node.target, ast.Name):
        names.add(node.target.id)
    elif isinstance(node, _COMPREHENSIONS):
        names -= {name for loop in node.generators for name in assigned(loop.target)}
        names |= used(node.generators[0].iter)
    elif isinstance(node, Function):
        body = node.body if isinstance(node.body, list) else [node.body]
        names -= {part.arg for part in ast.walk(node.args) if isinstance(part, ast.arg)}
        names -= {name for part in body for name in assigned(part)}
        names |= used(node.args)
    return names
