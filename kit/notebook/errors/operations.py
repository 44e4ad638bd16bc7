"""An operation that Python understood, but could not do with those values."""

import ast
import builtins
import inspect
import math
import re
from collections.abc import Iterator
from contextlib import suppress
from numbers import Real
from types import ModuleType
from typing import Any

import numpy as np

from kit.notebook.errors.failure import Advice, Failure, advice
from kit.notebook.errors.names import closest, function_advice
from kit.notebook.errors.operands import UNKNOWN, is_numbers, operands_of, value_of
from kit.notebook.errors.slips import DECIMAL_COMMA
from kit.notebook.errors.syntax import code_only, comma_advice

Given = list[tuple[ast.expr, Any]]

_LENGTHS = re.compile(
    r"could not be broadcast together with shapes \(\d+,\) \(\d+,\)"
    r"|same first dimension|to have same length|must be the same size"
)
_TOO_MANY = re.compile(r"takes .*argument|multiple values for|must be of ArrayType")
_OF_A_SERIES = (np.array, np.mean, np.std, np.sum, np.median, np.min, np.max, sum, len)
_ARITHMETIC = ast.BinOp | ast.UnaryOp | ast.Compare | ast.AugAssign


def operation_advice(failure: Failure) -> Advice | None:
    """What the operands are is surer than what the message says, so they come first."""
    given = [(node, value_of(node, failure.names)) for node in operands_of(failure.node)]
    for rule in (_blank, _bitwise, _truth, _call, _attribute, _operands, _lengths, _others):
        if found := next(rule(failure, given), None):
            return found
    return None


def _blank(failure: Failure, given: Given) -> Iterator[Advice]:
    if isinstance(failure.fault, TypeError | AttributeError | ValueError):
        for node, value in given:
            held = (
                value.tolist() if isinstance(value, np.ndarray) and value.dtype == object else value
            )
            if held is ... or (isinstance(held, list | tuple) and any(one is ... for one in held)):
                names = (part.id for part in ast.walk(node) if isinstance(part, ast.Name))
                name = next((one for one in names if failure.names.get(one) is ...), None)
                name = node.id if isinstance(node, ast.Name) else name
                yield advice("blank", name=name) if name else advice("blank_here")


def _bitwise(failure: Failure, given: Given) -> Iterator[Advice]:
    if isinstance(failure.node, ast.BinOp) and isinstance(failure.node.op, ast.BitXor):
        yield advice("caret")
    joins = isinstance(getattr(failure.node, "op", None), ast.BitAnd | ast.BitOr)
    if joins and isinstance(failure.parent, ast.Compare):  # in a < x & x < b, the & comes first
        yield advice("and_or")


def _truth(failure: Failure, given: Given) -> Iterator[Advice]:
    """Python 3.11 blames a whole `if`, where later versions blame its test."""
    if "truth value of an array" not in str(failure.fault) or not failure.direct:
        return
    node = failure.node
    test = node.test if isinstance(node, ast.If | ast.While | ast.IfExp) else node
    if isinstance(test, ast.Compare) and len(test.ops) == 2:
        low, middle, high = operands_of(test)
        if isinstance(middle, ast.BinOp) and isinstance(middle.op, ast.BitAnd | ast.BitOr):
            yield advice("and_or")
            return
        halves = [
            ast.Compare(low, test.ops[:1], [middle]),
            ast.Compare(middle, test.ops[1:], [high]),
        ]
        yield advice("between", meant=" & ".join(f"({ast.unparse(half)})" for half in halves))
    elif isinstance(test, ast.BoolOp):
        yield advice("and_or")
    elif test is not node or isinstance(failure.parent, ast.If | ast.While | ast.IfExp):
        yield advice("if_array")


def _call(failure: Failure, given: Given) -> Iterator[Advice]:
    node, message = failure.node, str(failure.fault)
    if not isinstance(node, ast.Call) or not isinstance(failure.fault, TypeError | IndexError):
        return
    function, name = value_of(node.func, failure.names), failure.written(node.func)
    if "object is not callable" in message and failure.direct:
        yield from _not_a_function(function, name, node)
        return
    if found := re.search(r"unexpected keyword argument '(\w+)'", message):
        with suppress(TypeError, ValueError):
            known = list(inspect.signature(function).parameters)
            if found[1] not in known and (meant := closest(found[1], known)):
                yield advice("keyword", name=found[1], function=name, meant=meant)
        return
    numbers = [value for part, value in given if part in node.args and isinstance(value, Real)]
    typed = code_only(failure.written(node))
    # In uniform(99,9,100,1,N) the commas touch, and too many arguments say that some are decimal.
    comma = DECIMAL_COMMA.search(typed) or re.search(r"(?<=\()\d+,\d+(?=,\d+,\d+[,)])", typed)
    if any(function is one for one in _OF_A_SERIES):
        if len(numbers) == len(node.args) > 1:
            yield advice("brackets_missing", name=name)
    elif comma and len(node.args) > 1 and _TOO_MANY.search(message):
        yield comma_advice(comma[0])
    if inspect.getmodule(function) is math and any(_is_series(value) for _, value in given):
        if re.search("scalars|real number", message):
            yield advice("math_array", name=name)
    elif function is len and numbers:
        yield advice("one_number", name=failure.written(node.args[0]))
    elif failure.direct and (found := re.search(r"missing \d+ required .*: (.+)", message)):
        yield advice("missing", function=name, names=", ".join(re.findall(r"'(\w+)'", found[1])))


def _not_a_function(function: object, name: str, call: ast.Call) -> Iterator[Advice]:
    if isinstance(function, ModuleType) or function is UNKNOWN:
        return
    if callable(getattr(builtins, name, None)):
        yield advice("shadowed", name=name)
    elif not call.args:
        yield advice("no_brackets", name=name)
    elif _is_series(function) and isinstance(call.args[0], ast.Constant | ast.Name):
        yield advice("item", name=name)
    elif isinstance(call.func, ast.Name) and name in ("u", "U"):
        yield advice("u_of", name=name)
    elif isinstance(function, Real | np.ndarray) or hasattr(function, "u"):
        yield advice("times_bracket")


def _attribute(failure: Failure, given: Given) -> Iterator[Advice]:
    node = failure.node
    if not isinstance(failure.fault, AttributeError) or not isinstance(node, ast.Attribute):
        return
    owner, name = given[0][1], failure.written(node.value)
    if owner is np and (found := function_advice(node.attr, is_called=True)):
        yield found
    elif isinstance(owner, ModuleType):
        known = [*getattr(owner, "__all__", ()), *dir(owner)]
        if meant := closest(node.attr, [one for one in known if not one.startswith("_")]):
            yield advice("spelling", name=f"{name}.{node.attr}", meant=f"{name}.{meant}")
    elif is_numbers(owner, list) and hasattr(np.ndarray, node.attr):
        yield advice("list", name=_short(name))
    elif _is_series(owner) and node.attr in ("len", "length", "size"):
        yield advice("numpy", name=f"{name}.{node.attr}", meant=f"len({name})")
    elif isinstance(owner, Real) and node.attr in ("u", "value", "unit", "to"):
        yield advice("plain_number", name=name, attribute=node.attr)


def _operands(failure: Failure, given: Given) -> Iterator[Advice]:
    """An operand that is not the number or the array that it was taken for."""
    node, message = failure.node, str(failure.fault)
    if not isinstance(failure.fault, TypeError):
        return
    calculates = isinstance(node, _ARITHMETIC)
    for part, value in given:
        name, kind = failure.written(part), type(value).__name__
        blamed = calculates or kind in message
        if isinstance(node, ast.Subscript):
            if callable(value):
                yield advice("call_brackets", name=name)
            elif isinstance(value, Real):
                yield advice("one_number", name=name)
        elif not blamed or value is UNKNOWN:
            continue
        elif is_numbers(value, tuple) and len(value) == 2:
            if comma := isinstance(part, ast.Tuple) and DECIMAL_COMMA.search(name):
                yield comma_advice(comma[0])
            elif any(isinstance(one, int) for one in value):
                yield advice("pair", name=name, first=value[0], second=value[1])
        elif isinstance(part, ast.List | ast.Set) and len(part.elts) == 1 and calculates:
            yield advice("grouping")
        elif _is_series(value) and re.search("__round__|__format__", message):
            yield advice("round_series", name=_short(name))
        elif is_numbers(value, list) and (calculates or "abs()" in message):
            yield advice("list", name=_short(name))
        elif inspect.isroutine(value) or (callable(value) and "numpy" in type(value).__module__):
            yield advice("not_called", name=name)
        elif value is None and isinstance(part, ast.Name):
            yield advice("none", name=name)
        elif isinstance(value, str) and re.match(r" *-?\d", value):
            yield advice("text", name=name)
        elif isinstance(value, str) and isinstance(getattr(node, "op", None), ast.Add):
            yield advice("joined")


def _lengths(failure: Failure, given: Given) -> Iterator[Advice]:
    if _LENGTHS.search(str(failure.fault)):
        series = [(_short(failure.written(n)), len(v)) for n, v in given if _is_series(v)]
        if other := next((one for one in series if one[1] != series[0][1]), None):
            (a, m), (b, n) = series[0], other
            yield advice("lengths", a=a, m=m, b=b, n=n)


def _others(failure: Failure, given: Given) -> Iterator[Advice]:
    fault, node, message = failure.fault, failure.node, str(failure.fault)
    if isinstance(fault, FileNotFoundError):
        if name := fault.filename or (re.match("(.+) not found", message) or ["", ""])[1]:
            yield advice("file", name=name)
    elif message == "high - low < 0" and isinstance(node, ast.Call):
        yield advice("bounds", name=failure.written(node.func))
    elif re.search("'float' object cannot be interpreted as an|sequence of integers or a", message):
        yield advice("whole")
    elif not failure.direct and not isinstance(node, ast.Import | ast.ImportFrom):
        return
    elif isinstance(fault, ModuleNotFoundError):
        yield advice("module", name=fault.name)
    elif isinstance(fault, ZeroDivisionError) and isinstance(node, ast.BinOp):
        if not isinstance(node.op, ast.Pow):
            yield advice("zero", name=failure.written(node.right))
    elif isinstance(node, ast.Subscript) and isinstance(fault, IndexError | TypeError):
        (part, value), index = given[0], value_of(node.slice, failure.names)
        if isinstance(value, Real):
            yield advice("one_number", name=failure.written(part))
        elif _is_series(value) and isinstance(index, float):
            yield advice("whole")
        elif _is_series(value) and len(value) and re.search("out of (range|bounds)", message):
            yield advice("index", name=failure.written(part), n=len(value), last=len(value) - 1)
    elif message == "math domain error" and len(given) == 1 and isinstance(given[0][1], Real):
        yield advice("domain", name=failure.written(given[0][0]), value=f"{given[0][1]:.4g}")
    elif found := re.match(r"could not convert string to float: .*'(-?\d+,\d+)'", message):
        yield comma_advice(found[1])


def _is_series(value: object) -> bool:
    return isinstance(value, list) or (isinstance(value, np.ndarray) and value.ndim == 1)


def _short(written: str) -> str:
    return written if len(written) <= 30 else f"{written[:24]}…{written[-2:]}"
