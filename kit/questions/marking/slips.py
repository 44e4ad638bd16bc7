"""The usual slips, and the valid variants: the answer that each would give."""

import ast
import itertools
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from numbers import Integral
from typing import Any

import numpy as np

from kit.metrology.model.quantity import Quantity
from kit.metrology.type_a import Repeated
from kit.metrology.type_b import normal
from kit.notation.reading import ColumnLike
from kit.questions.answers.encoding import Answer, answer_of, column_of, figures, is_finite
from kit.questions.answers.tolerance import relative_gap
from kit.questions.solution.cells import called
from kit.questions.solution.execution import Expected
from kit.questions.solution.nature import UNCERTAINTY, Z_SCORE
from kit.questions.solution.program import Program
from kit.questions.solution.replay import Change, Changes, formula_of

VARIANTS = ("negligible_term", "through_origin", "outlier_dropped", "unrounded")
"""Other ways to work, which a teacher may well accept."""
# Beyond this, n and n − 1 give the same s for all purposes.
_LONGEST_SERIES = 200
_NEGLIGIBLE = 0.15
_SPREAD = re.compile(r"std|sqrt|hypot|\*\* 0\.5|\.[usU]\b")
_TYPE_A = re.compile(r"std|var\(|repeated|\bsem\(|\.s\b|- 1\)")
_TYPE_B = re.compile(r"sqrt\((?:3|6|12)\b|\b(?:3|6|12) \*\* 0\.5|(?<!data\.)uniform|triang|instrum")
_TIMES_K = r"\b(?:k\w*|t|2) \*(?!\*)|(?<!\*)\* (?:k\w*|t|2)\b(?!\.)"
_EXPANDS = re.compile(rf"expanded|coverage_factor|\.U\b|^U\w* = .*(?:{_TIMES_K})", re.MULTILINE)


@dataclass(frozen=True)
class Slip:
    codes: tuple[str, ...]
    """One or two tables of ``slips.toml``."""
    answer: Answer
    likely: bool = True
    """Whether the question's own formula invites it."""


def scaled(expected: Answer, factor: float = 1.0, power: int = 1) -> Answer:
    """A number or an array multiplied; of a quantity or a column, the uncertainty alone."""
    if expected.form == "column":
        return column_of(scaled(row, factor, power) for row in expected.items)
    if expected.form == "quantity":
        return replace(expected, u=expected.u**power * factor)
    numbers = tuple(x**power * factor for x in expected.numbers)
    return replace(expected, value=expected.value**power * factor, numbers=numbers, text="")


def expands(program: Program, expected: Expected) -> bool:
    """Whether an assignment knows of expanded uncertainties. A diagnosis brings in no new idea."""
    return bool(expected.convention.k or _EXPANDS.search(program.text))


def _series(program: Program, name: str, expected: Expected) -> dict[str, np.ndarray[Any, Any]]:
    """The series of readings from which an answer comes."""
    found = {}
    for one in (name, *sorted(program.lineage[name].names)):
        value = expected.scope.get(one)
        if isinstance(value, Repeated):
            found[one] = value.readings
        elif one != name and isinstance(value, np.ndarray):
            found |= {one: value} if value.dtype.kind in "fiu" and value.ndim else {}
        elif one != name and isinstance(value, list | tuple | ColumnLike):
            answer = answer_of(value)
            found[one] = np.array(answer.numbers).reshape(answer.shape or 0)
    return {one: series for one, series in found.items() if len(series) > 1}


def _factors(program: Program, name: str, expected: Expected) -> list[tuple[str, float, bool]]:
    """The slips that multiply a whole uncertainty or z-score, and whether each is likely."""
    code, series = formula_of(program, name).text, _series(program, name, expected)
    sizes = sorted({len(one) for one in series.values()})
    knows_a, knows_b = bool(_TYPE_A.search(program.text)), bool(_TYPE_B.search(program.text))
    knows_k = expands(program, expected)
    if program.natures[name] == Z_SCORE:
        by_s = [("s_for_mean", 1 / math.sqrt(n), False) for n in sizes if knows_a]
        return [("expanded_in_z", 0.5, True)] * knows_k + by_s
    for n in sizes:
        code = code.replace(f"sqrt({n})", "sqrt(n)") if n != 3 or "std" in code else code
    type_a, type_b = bool(_TYPE_A.search(code)), bool(_TYPE_B.search(code))
    by_root_n = bool(re.search(r"sqrt\((?!(?:3|6|12)\))|repeated|\.u\b", code)) and not type_b
    if re.search(r"\*\* 2\)? \+|hypot", code):  # a slip in one term scales no sum as a whole
        type_a = type_b = by_root_n = False
    halved = "/ 2" in code or "0.5 *" in code
    times_k = knows_k and bool(re.search(rf"{_TIMES_K}|\.U\b", code))
    # A simulation's standard deviation is that of its draws, whatever the length of its data.
    of_readings = type_a and not program.lineage[name].random
    factors = []
    for n in sizes if knows_a else ():
        if n <= _LONGEST_SERIES:
            factors += [("n_for_n_minus_1", math.sqrt((n - 1) / n), of_readings)]
        factors += [("s_for_mean", math.sqrt(n), by_root_n)]
        factors += [("mean_for_s", 1 / math.sqrt(n), type_a and not by_root_n)]
    if knows_b:
        factors += [("root3_missing", math.sqrt(3), type_b), ("root3_extra", 3**-0.5, type_b)]
    if type_b or halved:
        factors += [("full_width", 2, True), ("half_twice", 0.5, True)]
    if knows_k:
        factors += [("expanded_for_standard", 2, not times_k and not (halved and not type_b))]
        factors += [("standard_for_expanded", 0.5, times_k)]
    if times_k and expected.answer.form == "number":
        ks = (expected.scope.get(one) for one in re.findall(r"\b(?:k\w*|t)\b", code))
        factors += [("standard_for_expanded", 1 / k, True) for k in ks if _is_float(k) and k > 1]  # type: ignore[operator]
    return factors


def _has_usual_slips(program: Program, name: str, answer: Answer) -> bool:
    if answer.form not in ("number", "array"):
        return answer.form in ("quantity", "column")
    nature = program.natures[name]
    return nature == Z_SCORE or (nature == UNCERTAINTY and min(figures(answer)) > 0)


def known_slips(program: Program, name: str, expected: Expected) -> list[Slip]:
    """What each usual slip on a whole uncertainty would give, the likeliest first."""
    answer = expected.answer
    if isinstance(expected.value, Integral):
        is_dof = any(len(x) == answer.value + 1 for x in _series(program, name, expected).values())
        return [Slip(("n_for_dof",), Answer("number", answer.value + 1))] if is_dof else []
    if not _has_usual_slips(program, name, answer):
        return []
    factors = _factors(program, name, expected)
    slips = [Slip((code,), scaled(answer, by), likely) for code, by, likely in factors]
    if program.natures[name] != Z_SCORE:
        if max(map(abs, figures(answer))) < 1e150:
            rooted = bool(_SPREAD.search(formula_of(program, name).text))
            slips.append(Slip(("variance",), scaled(answer, power=2), rooted))
        slips += _relative(program, name, expected)
    return sorted((slip for slip in slips if is_finite(slip.answer)), key=lambda s: not s.likely)


def known_pairs(program: Program, name: str, expected: Expected) -> list[Slip]:
    """The same for two likely slips at once. Two that undo or repeat each other are no pair."""
    if not _has_usual_slips(program, name, expected.answer):
        return []
    # A student who works s out again may forget ddof there, whatever the solution's formula.
    factors = _factors(program, name, expected)
    likely = [(code, by) for code, by, likely in factors if likely or code == "n_for_n_minus_1"]
    return [
        Slip((first, second), scaled(expected.answer, a * b))
        for (first, a), (second, b) in itertools.combinations(likely, 2)
        if first != second and not math.isclose(a * b, 1) and a != b
    ]


def _is_float(value: object) -> bool:
    return isinstance(value, float) and math.isfinite(value) and value != 0


def _relative(program: Program, name: str, expected: Expected) -> Iterator[Slip]:
    """u/x for u and the reverse, x being any value of which this could be the uncertainty."""
    answer, formula = expected.answer, formula_of(program, name)
    if answer.form in ("array", "column"):
        return
    spread = answer.value
    values = [float(np.mean(one)) for one in _series(program, name, expected).values()]
    for one in sorted({*formula.inputs, *formula.helpers, *program.lineage} - {name}):
        value = expected.scope.get(one)
        value = value.value if isinstance(value, Quantity) else value
        if type(value) is int or _is_float(value):
            values.append(float(value))  # type: ignore[arg-type]
            divides = re.search(rf"/ (?:abs\()?{one}\b", formula.text)
            if value and divides and not _SPREAD.search(formula.text):
                per = 100 if "100" in formula.text else 1
                yield Slip(("absolute",), scaled(answer, abs(values[-1]) / per), False)
    if answer.form == "quantity":
        spread, values = answer.u, [answer.value]
    for x in {abs(value) for value in values if abs(value) > 3 * spread}:
        yield Slip(("relative",), scaled(answer, 1 / x), False)
        yield Slip(("relative",), scaled(answer, 100 / x), False)


def _through_origin(x: Any, y: Any, degree: int) -> Any:
    return np.array([np.dot(x, y) / np.dot(x, x), 0.0]) if degree == 1 else None


def _changes(node: ast.expr, above: ast.AST, sizes: set[int]) -> Iterator[tuple[str, Change]]:
    """The slips that one part of a formula invites, each as what becomes of its value."""
    source = ast.unparse(node)
    if isinstance(above, ast.keyword) and above.arg == "ddof":
        yield "n_for_n_minus_1", lambda _: 0
    elif isinstance(above, ast.Call) and node is above.func:
        function = called(above)
        if function in ("radians", "deg2rad"):
            yield "degrees", lambda _: lambda angle: angle
        elif function == "hypot":
            yield "added", lambda _: lambda *terms: sum(map(abs, terms))
        elif function == "round":
            yield "unrounded", lambda _: lambda number, *digits: number
        elif function == "polyfit":
            yield "through_origin", lambda _: _through_origin
        elif source == "kit.uniform":
            yield "root3_missing", lambda _: normal
    elif root := re.fullmatch(r"(?:\w+\.)?sqrt\((.*)\)|(.*) \*\* 0\.5", source):
        inside = root[1] or root[2]
        if re.fullmatch(r"[nN]\w{0,6}|len\(\w+\)|\w+\.size", inside) or inside in map(str, sizes):
            yield "s_for_mean", lambda _: 1
            yield "by_n", lambda root: root**2
            yield "root_n_minus_1", lambda root: np.sqrt(root**2 - 1)
        elif inside in ("3", "12"):
            yield "root3_missing", lambda root: root / math.sqrt(3)
            yield "full_width", lambda root: root / 2
    in_sum = isinstance(above, ast.BinOp) and isinstance(above.op, ast.Add | ast.Sub)
    in_hypot = isinstance(above, ast.Call) and called(above) == "hypot" and node is not above.func
    if (in_sum or in_hypot) and not isinstance(node, ast.Constant):
        yield "term_missing", lambda term: 0 * term


def _added(parts: list[tuple[ast.expr, ast.AST]]) -> Iterator[Changes]:
    """√(a² + b²) as a + b: the squares and their root are all left out."""
    places = {id(node): place for place, (node, _) in enumerate(parts)}
    for node, _ in parts:
        if isinstance(node, ast.Call) and called(node) == "sqrt" and len(node.args) == 1:
            powers = (one for one in ast.walk(node) if isinstance(one, ast.BinOp))
            squares = [places[id(one)] for one in powers if ast.unparse(one).endswith(" ** 2")]
            squares = [n for n in squares if isinstance(getattr(parts[n][0], "op", 0), ast.Pow)]
            if len(squares) > 1 or (
                squares and "sum(" in ast.unparse(node) and " - " not in ast.unparse(node)
            ):
                yield {**dict.fromkeys(squares, np.sqrt), places[id(node)]: np.square}


def _without_outlier(program: Program, name: str, expected: Expected) -> Iterator[Changes]:
    """Each series without its farthest reading, and any count of its readings one less."""
    inputs = formula_of(program, name).inputs
    for one, series in _series(program, name, expected).items():
        if one in inputs and series.ndim == 1 and 4 <= len(series) <= _LONGEST_SERIES:
            kept = np.delete(series, np.argmax(np.abs(series - series.mean())))
            counts = [
                n for n in inputs if type(x := expected.scope.get(n)) is int and x == len(series)
            ]
            yield {one: lambda _, kept=kept: kept, **dict.fromkeys(counts, lambda n: n - 1)}  # type: ignore[misc]


def slips_inside(program: Program, name: str, expected: Expected, *, pairs: bool) -> Iterator[Slip]:
    """Slips in one part of a formula, or `pairs` of them, found by working it out again."""
    formula = formula_of(program, name)
    sizes = {len(one) for one in _series(program, name, expected).values()} - {3}
    single: list[tuple[str, Changes]] = [
        (code, {place: change})
        for place, (node, above) in enumerate(formula.parts)
        for code, change in _changes(node, above, sizes)
    ]
    for code in ("n_for_n_minus_1", "s_for_mean", "root3_missing", "full_width", "degrees"):
        if len(alike := [changes for one, changes in single if one == code]) > 1:
            single.append((code, {key: how for one in alike for key, how in one.items()}))
    if program.natures[name] in (UNCERTAINTY, Z_SCORE):
        single += [("added", changes) for changes in _added(formula.parts)]
    single += [("outlier_dropped", one) for one in _without_outlier(program, name, expected)]
    tried: list[tuple[tuple[str, ...], Changes]] = [((code,), changes) for code, changes in single]
    if pairs:
        usual = [one for one in single if one[0] not in ("term_missing", *VARIANTS)]
        tried = [
            ((first, second), {**a, **b})
            for (first, a), (second, b) in itertools.combinations(usual, 2)
            if first != second and a.keys().isdisjoint(b)
        ]
    for codes, changes in tried[: formula.tries(expected)]:
        if (answer := formula.answer(expected, changes)) is not None:
            small = relative_gap(answer, expected.answer) < _NEGLIGIBLE
            yield Slip(
                ("negligible_term",) if codes == ("term_missing",) and small else codes, answer
            )
