"""A name that Python does not know."""

import ast
import builtins
import difflib
import json
import os
import re
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from kit.notation.unit_parsing import is_known
from kit.notebook.errors.failure import Advice, Failure, advice
from kit.notebook.errors.operands import value_of

IMPORTS = {
    "np": "import numpy as np",
    "plt": "import matplotlib.pyplot as plt",
    "pd": "import pandas as pd",
    **{name: f"import {name}" for name in ("kit", "math", "numpy", "random", "scipy")},
}
# What a calculator, a spreadsheet or a French textbook calls NumPy's functions.
IN_NUMPY = {
    **dict.fromkeys(("racine", "racine_carree", "sqr", "squareroot"), "sqrt"),
    **dict.fromkeys(("moyenne", "moy", "average"), "mean"),
    **{"ln": "log", "somme": "sum", "π": "pi", "arrondi": "round"},
    **{f"a{name}": f"arc{name}" for name in ("sin", "cos", "tan")},
}
_DEVIATIONS = ("std", "stdev", "ecart_type", "ecartype", "ecarttype", "écart_type")
_TRUTHS = {"true": "True", "vrai": "True", "false": "False", "faux": "False"}
_WORDS = ("oui", "non", "yes", "no")


def name_advice(failure: Failure, name: str) -> Advice:
    """The likeliest cause comes first."""
    if name in IMPORTS:
        return _skipped(failure, name) or advice("not_imported", name=name, line=IMPORTS[name])
    return (
        _word(failure, name)
        or _skipped(failure, name)
        or function_advice(name, _is_called(failure))
        or _short_call(failure, name)
        or _misspelt(failure, name)
        or advice("unknown", name=name)
    )


def function_advice(name: str, is_called: bool) -> Advice | None:
    """For a function or a constant of mathematics, under any of its usual names."""
    lower = name.lower()
    meant = IN_NUMPY.get(lower, lower)
    if meant == "pi":
        return advice("numpy", name=name, meant="np.pi")
    if not is_called:
        return None
    if lower in _DEVIATIONS:
        return advice("numpy", name=name, meant="np.std(x, ddof=1)")
    if lower == "log":
        return advice("logarithm")
    if len(meant) > 2 and meant in dir(np) and not (meant == lower and meant in dir(builtins)):
        return advice("numpy", name=name, meant=f"np.{meant}")
    return None


def closest(name: str, known: list[str]) -> str | None:
    """Short names, such as u1 and u2, are alike without being slips of one another."""
    same = [one for one in known if _bare(one) == _bare(name)]
    if not same and len(name) > 2:
        digits = re.findall(r"\d", name)
        same = difflib.get_close_matches(
            name, [one for one in known if re.findall(r"\d", one) == digits], 1, 0.82
        )
    if not same and len(name) > 3:  # two letters swapped
        same = [one for one in known if sorted(one) == sorted(name) and one[0] == name[0]]
    return same[0] if same else None


def _bare(name: str) -> str:
    """Without capitals, accents or underscores, and with the d that stands for Δ in a name."""
    letters = unicodedata.normalize("NFD", name.replace("Δ", "d").lower())
    return "".join(one for one in letters if one != "_" and not unicodedata.combining(one))


def _is_called(failure: Failure) -> bool:
    return isinstance(call := failure.parent, ast.Call) and call.func is failure.node


def _word(failure: Failure, name: str) -> Advice | None:
    if name.lower() in _TRUTHS:
        return advice("truth", name=name, meant=_TRUTHS[name.lower()])
    return advice("word", name=name) if name.lower() in _WORDS else None


def _short_call(failure: Failure, name: str) -> Advice | None:
    """u(c), as on paper, for u_c; and uniform(a, b), which draws, unlike the kit's uniform(a)."""
    call = failure.parent
    if not isinstance(call, ast.Call) or not _is_called(failure):
        return None
    if len(call.args) == 1 and (meant := f"{name}_{ast.unparse(call.args[0])}") in failure.names:
        return advice("numpy", name=failure.written(call), meant=meant)
    draws = name in ("uniform", "normal") and len(call.args) > 1
    if draws and not isinstance(value_of(call.args[1], failure.names), str):
        owner = "rng" if "rng" in failure.names else "np.random"
        return advice("numpy", name=name, meant=f"{owner}.{name}")
    return None


def _misspelt(failure: Failure, name: str) -> Advice | None:
    known = [one for one in failure.names if not one.startswith("_") and one not in ("In", "Out")]
    if _is_called(failure):
        if name in getattr(failure.names.get("kit"), "__all__", ()):
            return advice("numpy", name=name, meant=f"kit.{name}")
        known = [one for one in known if callable(failure.names[one])]
        known += ["print", "len", "abs", "round", "sum", "min", "max", "range"]
    meant, parent = closest(name, known), failure.parent
    if isinstance(parent, ast.Assign) and (re.fullmatch("[A-E]", name) or _is_a_choice(name)):
        return advice("word", name=name)
    if meant:
        return advice(
            "case" if meant.lower() == name.lower() else "spelling", name=name, meant=meant
        )
    if name == "ecart" and "ecart-type" in failure.line:
        return function_advice("ecart_type", is_called=True)
    if re.search(rf"[(,] *{name} *==", failure.line) and name in ("ddof", "u", "size", "name"):
        return advice("option", name=name)
    if _definition(failure.source, name, after=failure.line_number):
        return advice("later", name=name)
    if (isinstance(parent, ast.keyword) and parent.arg in ("unit", "name")) or (
        len(name) > 1
        and isinstance(parent, ast.Call)
        and not _is_called(failure)
        and is_known(name)
    ):
        return advice("word", name=name)
    for cut in range(1, len(name)):
        if name[:cut] in known and name[cut:] in known and not is_known(name):
            return advice("glued", name=name, meant=f"{name[:cut]} * {name[cut:]}")
    if (
        name == "e"
        and isinstance(parent, ast.BinOp)
        and isinstance(parent.op, ast.Pow | ast.BitXor)
    ):
        return advice("numpy", name="e**x", meant="np.exp(x)")
    return None


def _is_a_choice(name: str) -> bool:
    """Whether the notebook's text offers it as an answer, in quotes."""
    prose = ("".join(cell["source"]) for cell in _saved_cells() if cell["cell_type"] == "markdown")
    return any(f'`"{name}"`'.lower() in one.lower() for one in prose)


def _skipped(failure: Failure, name: str) -> Advice | None:
    """The nearest cell above that gives the name a value, in the notebook as last saved."""
    found = None
    for heading, source in _cells_above(failure):
        if line := _definition(source, name):
            key = "skipped_under" if heading else "skipped"
            found = advice(key, name=name, line=line, heading=heading)
    return found


def _cells_above(failure: Failure) -> Iterator[tuple[str, str]]:
    """Each with its section's title. None if the running cell is not in the file."""
    cells = _saved_cells()
    here = [
        place
        for place, cell in enumerate(cells)
        if cell.get("id", "") == failure.cell.identity
        or "".join(cell["source"]) == failure.cell.source
    ]
    heading = ""
    for cell in cells[: here[-1] if here else 0]:
        source = "".join(cell["source"])
        if cell["cell_type"] == "code":
            yield heading, source
        elif titles := re.findall(r"^#+ +(.+)", source, re.MULTILINE):
            heading = titles[-1].replace("`", "").replace("$", "")


def _saved_cells() -> list[dict[str, Any]]:
    """The session's name is a path from the server's root, or a whole one; the kernel is beside."""
    with suppress(OSError, ValueError, KeyError):
        path = Path(os.environ["JPY_SESSION_NAME"])
        path = path if path.is_absolute() else Path(path.name)
        return list(json.loads(path.read_text(encoding="utf-8"))["cells"])
    return []


def _definition(source: str, name: str, after: int = 0) -> str | None:
    """The first line that gives the name a value, outside any function."""
    lines = re.sub(r"(?m)^[%!]", "#", source).split("\n")
    try:
        waiting: list[ast.AST] = [ast.parse("\n".join(lines))]
    except SyntaxError:  # which may be why that cell gave no value
        given = (line for line in lines[after:] if re.match(rf"{re.escape(name)} *=", line))
        return next(given, None)
    numbers = []
    while waiting:
        node = waiting.pop()
        match node:
            case ast.Name(id=bound, ctx=ast.Store()) | ast.FunctionDef(name=bound):
                numbers += [node.lineno] if bound == name else []
            case ast.alias():
                numbers += [node.lineno] if (node.asname or node.name) == name else []
            case ast.comprehension():
                pass
            case _:
                waiting += ast.iter_child_nodes(node)
    return next((lines[number - 1].strip() for number in sorted(numbers) if number > after), None)
