"""The usual slips: the answer that each would give, and which of them a wrong answer fits.

A slip is named only when the number fits it closely, however wide the question's tolerance is.
"""

import ast
import copy
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from numbers import Integral
from types import CodeType
from typing import Any

import numpy as np

from kit.metrology.model.quantity import Quantity
from kit.metrology.type_a import Repeated
from kit.notation.language import text
from kit.notation.reading import ColumnLike
from kit.notation.rounding import as_typed, at_place, last_place, significant
from kit.notation.settings import configure
from kit.questions.answers.comparing import figures, is_finite, matches
from kit.questions.answers.encoding import Answer, answer_of
from kit.questions.solution.cells import assigned, used
from kit.questions.solution.execution import Expected, quietly
from kit.questions.solution.program import Program, compiled
from kit.questions.solution.rewriting import called

_CLOSE = 1e-3
# Three typed digits, or the scatter of a simulation, earn a wider fit; any wider and chance
# alone would name a slip for more than one wrong number in twenty.
_WIDEST = 5e-3
_WIDEST_RANDOM = 7e-3
_MOST_ROUNDED = 8
# Beyond this, n and n − 1 give the same s for all purposes.
_LONGEST_SERIES = 200
_SPREAD = re.compile(r"std|sqrt|hypot|\*\* 0\.5|\.[usU]\b")
# Only an uncertainty can be a half-width or a variance. Its name or its formula gives it away.
_SPREAD_NAME = re.compile(
    r"[uU](?!nit)|(?:s|a|sd)(?:$|[_A-Z0-9x])|(?i:.*(?:sigma|σ|half|demi|[eé]cart|incert|uncert|width|std))"
)
_SPREAD_CODE = re.compile(
    r"std|hypot|ptp|\.[usU]\b|sqrt\(.*\*\* 2|/ [\w.]*sqrt\(|max\(.* - .*min\("
)
_Z_SCORE = re.compile(r" - .*\) / |z_score")
_TYPE_A = re.compile(r"std|var\(|repeated|\.s\b|- 1\)")
_TYPE_B = re.compile(r"sqrt\((?:3|6|12)\b|\b(?:3|6|12) \*\* 0\.5|uniform|triangular|instruments")

Compiled = list[tuple[CodeType, list[str]]]


@dataclass(frozen=True)
class Slip:
    code: str
    """Its table in ``slips.toml``."""
    answer: Answer
    likely: bool = True
    """Whether the question's own formula invites it."""


def _with_spread(expected: Answer, factor: float = 1.0, power: int = 1) -> Answer:
    if expected.form == "quantity":
        return replace(expected, u=expected.u**power * factor)
    numbers = tuple(x**power * factor for x in expected.numbers)
    return replace(expected, value=expected.value**power * factor, numbers=numbers, text="")


def _readings(program: Program, name: str, expected: Expected) -> list[np.ndarray[Any, Any]]:
    """The series of readings from which an answer comes."""
    values = [expected.scope.get(one) for one in sorted(program.lineage[name].names)]
    series = []
    for value in (expected.value, *values):
        if isinstance(value, Repeated):
            series.append(value.readings)
        elif value is not expected.value and not isinstance(value, str | Quantity):
            if isinstance(value, np.ndarray) and value.dtype.kind in "fiu" and value.ndim:
                series.append(value)
            elif isinstance(value, list | tuple | ColumnLike):
                answer = answer_of(value)
                series.append(np.array(answer.numbers).reshape(answer.shape or 0))
    return [one for one in series if len(one) > 1]


def known_slips(program: Program, name: str, expected: Expected) -> list[Slip]:
    """What each usual slip on an uncertainty would give, the likeliest first."""
    answer = expected.answer
    if answer.form not in ("number", "array", "quantity"):
        return []
    code = "\n".join(map(ast.unparse, program.own_code(name)))
    series = _readings(program, name, expected)
    sizes = sorted({len(one) for one in series})
    if isinstance(expected.value, Integral):
        is_dof = answer.value + 1 in sizes
        return [Slip("n_for_dof", Answer("number", answer.value + 1))] if is_dof else []
    if answer.form != "quantity":
        if name[0] in "zZE" and _Z_SCORE.search(code):
            return [Slip("expanded_in_z", _with_spread(answer, 0.5))] + [
                Slip("s_for_mean", _with_spread(answer, 1 / math.sqrt(n)), False) for n in sizes
            ]
        if min(figures(answer)) <= 0 or not (_SPREAD_NAME.match(name) or _SPREAD_CODE.search(code)):
            return []
    type_a, type_b = bool(_TYPE_A.search(code)), bool(_TYPE_B.search(code))
    by_root_n = bool(re.search(r"sqrt\((?!(?:3|6|12)\))|repeated|\.u\b", code)) and not type_b
    if re.search(r"\*\* 2\)? \+|hypot", code):  # a slip in one term scales no sum as a whole
        type_a = type_b = by_root_n = False
    halved = "/ 2" in code or "0.5 *" in code
    expands = bool(
        re.search(r"\b(?:k\w*|t|2) \*|\* (?:k\w*|t|2)\b(?!\.)|\.U\b", code.replace("**", "^"))
    )
    # A simulation's standard deviation is that of its draws, whatever the length of its data.
    of_readings = type_a and not program.lineage[name].random
    factors = []
    for n in sizes:
        if n <= _LONGEST_SERIES:
            factors += [("n_for_n_minus_1", math.sqrt((n - 1) / n), of_readings)]
        factors += [("s_for_mean", math.sqrt(n), by_root_n)]
        factors += [("mean_for_s", 1 / math.sqrt(n), type_a and not by_root_n)]
    factors += [
        ("root3_missing", math.sqrt(3), type_b),
        ("root3_extra", 1 / math.sqrt(3), type_b),
        ("full_width", 2, type_b or halved),
        ("expanded_for_standard", 2, not expands and not (halved and not type_b)),
        ("half_twice", 0.5, type_b or halved),
        ("standard_for_expanded", 0.5, expands),
    ]
    if expands and answer.form == "number":
        ks = (expected.scope.get(one) for one in re.findall(r"\b(?:k\w*|t)\b", code))
        factors += [("standard_for_expanded", 1 / k, True) for k in ks if _is_float(k) and k > 1]  # type: ignore[operator]
    slips = [Slip(slip, _with_spread(answer, by), likely) for slip, by, likely in factors]
    if max(map(abs, figures(answer))) < 1e150:
        slips.append(Slip("variance", _with_spread(answer, power=2), bool(_SPREAD.search(code))))
    slips += _relative(program, name, expected, series, code)
    return sorted((slip for slip in slips if is_finite(slip.answer)), key=lambda s: not s.likely)


def _is_float(value: object) -> bool:
    return isinstance(value, float) and math.isfinite(value) and value != 0


def _relative(
    program: Program, name: str, expected: Expected, series: list[Any], code: str
) -> Iterator[Slip]:
    """u/x for u and the reverse, x being any value of which this could be the uncertainty."""
    answer = expected.answer
    if answer.form == "array":
        return
    spread, values = answer.value, [float(np.mean(one)) for one in series]
    names = {n for node in program.own_code(name) for n in used(node)} | set(program.lineage)
    for one in sorted(names - {name}):
        value = expected.scope.get(one)
        value = value.value if isinstance(value, Quantity) else value
        if type(value) is int or _is_float(value):
            values.append(float(value))  # type: ignore[arg-type]
            if value and re.search(rf"/ (?:abs\()?{one}\b", code) and not _SPREAD.search(code):
                per = 100 if "100" in code else 1
                yield Slip("absolute", _with_spread(answer, abs(values[-1]) / per), False)
    if answer.form == "quantity":
        spread, values = answer.u, [answer.value]
    for x in {abs(value) for value in values if abs(value) > 3 * spread}:
        yield Slip("relative", _with_spread(answer, 1 / x), False)
        yield Slip("relative", _with_spread(answer, 100 / x), False)


def _compiled(statements: list[ast.stmt]) -> Compiled:
    return [(compiled(statement, 0), assigned(statement)) for statement in statements]


def _replayed(
    statements: Compiled, name: str, expected: Expected, rounded: dict[str, int]
) -> Answer | None:
    """The answer that statements give when some variables are rounded to so many digits."""
    scope = dict(expected.scope)

    def round_off(names: list[str]) -> None:
        for one in names:
            if one in rounded and _is_float(scope.get(one)):
                scope[one] = float(significant(scope[one], rounded[one]))

    try:
        round_off(list(rounded))
        for code, names in statements:
            exec(code, scope)
            round_off(names)
    except Exception:  # the teacher's formula, on numbers that it was not written for
        return None
    return answer_of(scope.get(name))


def _mutations(node: ast.AST) -> Iterator[tuple[str, str, object]]:
    """The slips that one node invites, each as an attribute and its new value."""
    if isinstance(node, ast.keyword) and node.arg == "ddof":
        yield "n_for_n_minus_1", "value", ast.Constant(0)
    elif isinstance(node, ast.Call) and called(node) == "sqrt" and len(node.args) == 1:
        inside = ast.unparse(node.args[0])
        if inside in ("3", "12"):
            yield "root3_missing", "args", [ast.Constant(int(inside) / 3)]
            yield "full_width", "args", [ast.Constant(int(inside) / 4)]
        elif re.fullmatch(r"[nN](?:_\w+)?|len\(\w+\)|\w+\.size", inside):
            yield "s_for_mean", "args", [ast.Constant(1)]
    elif isinstance(node, ast.Attribute) and ast.unparse(node) == "kit.uniform":
        yield "root3_missing", "attr", "normal"


def _slips_inside(program: Program, name: str, expected: Expected) -> Iterator[Slip]:
    """Slips made in one term of a longer formula, found by working the formula out again."""
    own = program.own_code(name)
    simple = all(isinstance(node, ast.Assign | ast.AugAssign) for node in own)
    if not simple or any("monte_carlo" in ast.unparse(node) for node in own):
        return
    as_written = _compiled(own)
    again = _replayed(as_written, name, expected, {})
    if again is None or not matches(again, expected.answer, 0):
        return
    statements = copy.deepcopy(own)
    changes = [
        (code, node, attribute, new)
        for statement in statements
        for node in ast.walk(statement)
        for code, attribute, new in _mutations(node)
    ]
    groups = [[change] for change in changes[: 4 * _MOST_ROUNDED]]
    for code in dict.fromkeys(change[0] for change in changes):
        groups.append([change for change in changes if change[0] == code])
    for group in groups:
        before = [getattr(node, attribute) for _, node, attribute, _ in group]
        for _, node, attribute, new in group:
            setattr(node, attribute, new)
        if answer := _replayed(_compiled(statements), name, expected, {}):
            yield Slip(group[0][0], answer)
        for (_, node, attribute, _), old in zip(group, before, strict=True):
            setattr(node, attribute, old)
    inputs = sorted({n for node in own for n in used(node)} - {name})
    inputs = [one for one in inputs if _is_float(expected.scope.get(one))][:_MOST_ROUNDED]
    for digits in (1, 2, 3, 4):
        for names in [[one] for one in inputs] + [inputs] * (len(inputs) > 1):
            if answer := _replayed(as_written, name, expected, dict.fromkeys(names, digits)):
                yield Slip("rounded_early", answer)


def _digits(number: float) -> int:
    return len(as_typed(number).as_tuple().digits)


def _fits(given: Answer, slip: Answer, random: bool, close: float = _CLOSE) -> bool:
    if given.form != slip.form or len(figures(given)) != len(figures(slip)):
        return False
    for typed, number in zip(figures(given), figures(slip), strict=True):
        allowed = (_WIDEST_RANDOM if random else close) * abs(number)
        if _digits(typed) >= 3:
            half_step = 0.5 * 10.0 ** last_place(as_typed(typed))
            allowed = max(allowed, min(half_step * (1 + 1e-9), _WIDEST * abs(number)))
        if not abs(typed - number) <= allowed:
            return False
    return True


def _is_rounded(typed: float, number: float) -> bool:
    """Whether it is the number rounded or cut; one digit says too little, unless it is near."""
    if not typed or _digits(typed) > 4:
        return typed == number
    place = last_place(as_typed(typed))
    if _digits(typed) == 1 and abs(typed - number) > 0.1 * abs(number):
        return False
    exact = Decimal(repr(number))
    cut = _digits(typed) > 2 and at_place(exact, place, "ROUND_DOWN") == as_typed(typed)
    return cut or at_place(exact, place) == as_typed(typed)


def _on_the_value(given: Answer, expected: Answer, random: bool, whole: bool) -> str | None:
    ours, theirs = figures(expected), figures(given)
    largest = max(range(len(ours)), key=lambda place: abs(ours[place]))
    places = [0, 1] if expected.form == "quantity" else [largest]
    for place in places:
        ratio = theirs[place] / ours[place] if ours[place] else 0.0
        if not 1e-30 < abs(ratio) < 1e30:
            continue
        power = round(math.log10(abs(ratio)))
        factor = -1.0 if ratio < 0 and not power else 10.0**power
        options = [_with_spread(expected, factor)]
        if expected.form == "quantity":
            options += [replace(one, value=one.value * factor) for one in (expected, options[0])]
        if factor != 1 and any(_fits(given, one, random) for one in options):
            return "sign" if factor < 0 else "power_of_ten"
    pairs = zip(theirs, ours, strict=True)
    rounded = all(_is_rounded(a, b) or math.isclose(a, b, rel_tol=1e-6) for a, b in pairs)
    return "rounded" if rounded and not whole else None


def diagnose(program: Program, name: str, expected: Expected, given: Answer) -> tuple[str, str]:
    """The code and the explanation of the slip that a wrong answer fits; empty if none does."""
    answer, random = expected.answer, program.lineage[name].random
    comparable = given.form == answer.form and len(figures(given)) == len(figures(answer))
    if answer.form not in ("number", "array", "quantity") or not comparable:
        return "", ""
    fitting = [
        slip
        for slip in known_slips(program, name, expected)
        if _fits(given, slip.answer, random) and not _fits(answer, slip.answer, random=False)
    ]
    likely = list(dict.fromkeys(slip.code for slip in fitting if slip.likely))
    if len(likely) > 1:  # twice too large is a full width, or U: the number cannot tell
        first, second = (text(f"slips.{code}") for code in likely[:2])
        return likely[0], text("slips.either", first=first, second=second)
    whole = isinstance(expected.value, Integral) or bool(answer.text)
    code = likely[0] if likely else _on_the_value(given, answer, random, whole)
    if code is None:
        with quietly(), configure(convention=expected.convention):
            inside = _slips_inside(program, name, expected)
            if answer.text:  # a Decimal: rounding was the task
                inside = (slip for slip in inside if slip.code != "rounded_early")
            code = next((s.code for s in inside if _fits(given, s.answer, False, 1e-6)), None)
    if code is None and fitting:
        code = fitting[0].code
    if code is None and answer.form != "quantity":
        opposite, terms = _with_spread(given, -1), expected.terms
        code = "sign" if matches(opposite, answer, terms.rtol, terms.atol) else None
    return (code, text(f"slips.{code}")) if code else ("", "")
