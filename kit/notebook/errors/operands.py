"""The values that an operation was given, found again without running the student's functions."""

import ast
import warnings
from collections.abc import Mapping
from numbers import Real
from typing import Any

import numpy as np

UNKNOWN = object()
_HARMLESS = (len, abs, round, min, max, np.array, np.mean, np.std, np.sum, np.min, np.max)


def value_of(node: ast.expr, names: Mapping[str, Any]) -> Any:
    """UNKNOWN if finding it would fail, or could change anything."""
    for part in ast.walk(node):
        if isinstance(part, ast.NamedExpr | ast.GeneratorExp):
            return UNKNOWN
        if isinstance(part, ast.comprehension) and not isinstance(
            value_of(part.iter, names), list | np.ndarray
        ):
            return UNKNOWN
        if isinstance(part, ast.Call):
            function = value_of(part.func, names)
            if isinstance(function, np.ufunc):
                if len(part.args) != function.nin or part.keywords:
                    return UNKNOWN
            elif not any(function is one for one in _HARMLESS):
                return UNKNOWN
    try:
        with warnings.catch_warnings(action="ignore"):
            return eval(ast.unparse(node), dict(names))
    except Exception:
        return UNKNOWN


def operands_of(node: ast.AST | None) -> list[ast.expr]:
    """Those of an operator, a call, an index, an attribute or a field of an f-string."""
    match node:
        case ast.BinOp():
            return [node.left, node.right]
        case ast.AugAssign():
            return [node.target, node.value]
        case ast.UnaryOp():
            return [node.operand]
        case ast.Compare():
            return [node.left, *node.comparators]
        case ast.Call():
            return [*node.args, *(option.value for option in node.keywords)]
        case ast.Attribute() | ast.Subscript() | ast.FormattedValue():
            return [node.value]
        case ast.JoinedStr():
            return [part.value for part in node.values if isinstance(part, ast.FormattedValue)]
    return []


def is_numbers(value: Any, kind: type) -> bool:
    """Whether it is a list, or a tuple, of numbers."""
    return bool(type(value) is kind and value) and all(isinstance(x, Real) for x in value)
