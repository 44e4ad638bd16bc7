"""Slips that raise no error: 0,5 is a pair, 2^3 is 1, and a list times 2 is twice as long."""

import ast
import re
from collections.abc import Iterator, Mapping
from typing import Any

from kit.notebook.errors.failure import Advice, advice
from kit.notebook.errors.operands import is_numbers, value_of
from kit.notebook.errors.syntax import comma_advice

DECIMAL_COMMA = re.compile(r"(?<![\w.])(?<!\d,)\d+,\d+(?![\d.]|,\d)")


def slips(source: str, names: Mapping[str, Any]) -> list[tuple[int, Advice]]:
    """The first slip of each kind in a cell that has run, with its line."""
    try:
        tree = ast.parse(re.sub(r"(?m)^[%!]", "#", source))
    except SyntaxError:
        return []
    first: dict[str, tuple[int, Advice]] = {}
    for statement in tree.body:
        if _is_left_to_its_check(statement, source, names):
            continue
        # The names inside a function are not those of the notebook.
        known = {} if isinstance(statement, ast.FunctionDef | ast.ClassDef) else names
        for node in ast.walk(statement):
            for found in (*_commas(node, source), *_arithmetic(node, source, known)):
                first.setdefault(found.key, (getattr(node, "lineno", 1), found))
    return sorted(first.values(), key=lambda slip: slip[0])


def _is_left_to_its_check(statement: ast.stmt, source: str, names: Mapping[str, Any]) -> bool:
    """A lesson's check speaks of any comma in a number; an exercise's, of a bare 0,5."""
    match statement:
        case ast.Assign(targets=[ast.Name(id=name)], value=ast.Tuple(elts=parts)):
            is_bare = len(parts) == 2 and all(ast.unparse(part).isdigit() for part in parts)
            checker = "(lesson|kit)" if is_bare else "lesson"
            is_checked = re.search(rf'(?m)^{checker}\.check\("{name}"', source)
            return bool(is_checked) and is_numbers(names.get(name), tuple)
    return False


def _commas(node: ast.AST, source: str) -> Iterator[Advice]:
    """Not range(0,5), nor size = (6,4), nor [1,2,3]: a comma is at home in those."""
    match node:
        case (
            ast.Assign(targets=[ast.Name()], value=ast.Tuple() as pair)
            | ast.Expr(value=ast.Tuple() as pair)
        ):
            is_bare = pair.elts and pair.end_col_offset == pair.elts[-1].end_col_offset
            between = _commas_between(pair.elts, source) if is_bare else []
        case (
            ast.BinOp(left=ast.Tuple(elts=[_, _] as parts))
            | ast.BinOp(
                op=ast.Mult() | ast.Div() | ast.Add() | ast.Sub(),
                right=ast.Tuple(elts=[_, _] as parts),
            )
        ):
            between = _commas_between(parts, source)
        case ast.List(elts=parts) if len(parts) > 3:
            # [1,52, 1,48]: every other comma is followed by a space.
            between = _commas_between(parts, source)
            between = between if 2 * len(between) == len(parts) else []
        case _:
            between = []
    yield from (comma_advice(typed) for typed in between[:1])


def _commas_between(parts: list[ast.expr], source: str) -> list[str]:
    """Where two neighbours touch as the halves of a decimal number do."""
    lines = [line.encode() for line in source.split("\n")]  # columns are counted in bytes
    starts = {(part.lineno, part.col_offset) for part in parts[1:]}
    return [
        found[0]
        for number, line in enumerate(lines, 1)
        for found in DECIMAL_COMMA.finditer(line.decode("latin-1"))
        if (number, found.start() + found[0].index(",") + 1) in starts
    ]


def _arithmetic(node: ast.AST, source: str, names: Mapping[str, Any]) -> Iterator[Advice]:
    if not isinstance(node, ast.BinOp):
        return
    if isinstance(node.op, ast.BitXor):
        if re.match(r"-?[1-9]", ast.unparse(node.right)) and not isinstance(
            node.right, ast.Compare
        ):
            yield advice("caret")
    elif re.fullmatch(r"[\d.]+ \+ -[\d.]+", ast.unparse(node)):
        if "+-" in (ast.get_source_segment(source, node) or ""):
            yield advice("plus_minus")
    elif isinstance(node.op, ast.Mod):
        # Nobody asks for the remainder of a division by +2, as in 0.4 % + 2.
        if isinstance(node.right, ast.UnaryOp) and isinstance(node.right.op, ast.UAdd):
            yield advice("percent", number=ast.unparse(node.left))
    elif isinstance(node.op, ast.Mult):
        for series, factor in ((node.left, node.right), (node.right, node.left)):
            if isinstance(series, ast.Name | ast.List) and isinstance(
                factor, ast.Constant | ast.Name
            ):
                values = value_of(series, names)
                is_whole = isinstance(value_of(factor, names), int)
                if is_whole and is_numbers(values, list) and len(set(values)) > 1:
                    yield advice("repeated_list")
