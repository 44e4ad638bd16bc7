"""An error, with the place in the student's own code where it happened."""

import ast
import linecache
import traceback
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import islice
from types import FrameType
from typing import Any

from kit.notation.language import text


@dataclass(frozen=True)
class Advice:
    """A message of ``python.toml``, with its fields."""

    key: str
    fields: Mapping[str, object]

    def __str__(self) -> str:
        return text(f"python.{self.key}", **self.fields)


def advice(key: str, /, **fields: object) -> Advice:
    """The advice at this key."""
    return Advice(key, fields)


@dataclass(frozen=True)
class Cell:
    """The cell that is running; `identity` is its id in the notebook, if the kernel is told."""

    source: str
    identity: str | None = None


@dataclass(frozen=True)
class Failure:
    """`source` holds the faulty line: it is an earlier cell's, for a function defined there.

    `node` is the operation that failed; a cell that could not be read has none. `direct` says that
    no library's Python code lies between that operation and the error.
    """

    fault: Exception
    cell: Cell
    source: str
    line_number: int
    names: Mapping[str, Any]
    node: ast.AST | None = None
    parent: ast.AST | None = None
    direct: bool = True

    @property
    def line(self) -> str:
        return self.source.split("\n")[self.line_number - 1]

    def written(self, node: ast.AST) -> str:
        """A part of the code, as the student typed it."""
        return " ".join((ast.get_source_segment(self.source, node) or "").split())


def failure_of(fault: BaseException, cell: Cell, names: dict[str, Any]) -> Failure | None:
    """None for an interruption, or an error that no cell led to, as in a widget's callback."""
    if not isinstance(fault, Exception):
        return None
    own, step = None, fault.__traceback__
    while step is not None:
        if step.tb_frame.f_globals is names and _source(step.tb_frame):
            own = step
        step = step.tb_next
    if own is None:
        if isinstance(fault, SyntaxError) and fault.lineno:
            source = "".join(linecache.getlines(fault.filename or "")) or cell.source
            last = source.rstrip().count("\n") + 1
            return Failure(fault, cell, source, min(fault.lineno, last), names)
        return None
    frame, source = own.tb_frame, _source(own.tb_frame)
    place = next(islice(frame.f_code.co_positions(), own.tb_lasti // 2, None))
    family = [(n, up) for up in ast.walk(ast.parse(source)) for n in ast.iter_child_nodes(up)]
    # Python 3.11 gives all that an f-string holds the place of the whole string.
    there = [
        pair for pair in family if _place(pair[0]) == place and not isinstance(pair[0], ast.Expr)
    ]
    node, parent = there[0] if there else (ast.Pass(), None)
    direct = len(list(traceback.walk_tb(own))) == 1
    return Failure(fault, cell, source, own.tb_lineno, names | frame.f_locals, node, parent, direct)


def _source(frame: FrameType) -> str:
    return "".join(linecache.getlines(frame.f_code.co_filename))


def _place(node: ast.AST) -> tuple[int | None, ...]:
    fields = ("lineno", "end_lineno", "col_offset", "end_col_offset")
    return tuple(getattr(node, field, None) for field in fields)
