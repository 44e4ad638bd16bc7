"""Correct rounding is right, and so is what follows from the student's own rounded numbers."""

import ast
import itertools
import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from kit.notation.rounding import significant
from kit.questions.answers.encoding import Answer, figures
from kit.questions.answers.tolerance import (
    EXACT,
    Tolerance,
    digits_of,
    last_step,
    relative_gap,
    rounding_gap,
)
from kit.questions.solution.execution import Expected
from kit.questions.solution.nature import COUNT, UNCERTAINTY, Z_SCORE
from kit.questions.solution.program import Program
from kit.questions.solution.replay import Change, Changes, Formula, formula_of

DIGITS = 3
_LAST_PLACE_OF_Z = 0.1
_DIGITS_OF_Z = 2
_RTOL = 1e-3
_LONGEST_ROUNDED = 100
# Beyond these, a value, and an uncertainty or a z-score, have really moved.
_MOVED, _MOVED_SPREAD = 0.01, 0.05


def tolerance_of(program: Program, name: str, expected: Expected) -> Tolerance:
    """The teacher's tolerance if there is one, and else the rule of correct rounding."""
    terms, nature = expected.terms, program.natures[name]
    stated = terms.rtol is not None or terms.atol is not None
    rtol, atol = _RTOL if terms.rtol is None else terms.rtol, terms.atol or 0.0
    if terms.digits is None and stated:
        return Tolerance(rtol, atol, stated=True)
    if terms.digits is None and nature == COUNT:
        return EXACT
    if terms.digits is None and nature == Z_SCORE and abs(expected.answer.value) < 1:
        atol = _LAST_PLACE_OF_Z / 2  # 0.43 is commonly written 0.4, which is one digit
    if terms.digits and not stated:
        rtol = min(rtol, 0.5 * 10.0**-terms.digits)
    u_digits = terms.digits or min(expected.convention.digits, DIGITS)
    digits = terms.digits or {UNCERTAINTY: u_digits, Z_SCORE: _DIGITS_OF_Z}.get(nature, DIGITS)
    return Tolerance(rtol, atol, digits, nature == UNCERTAINTY, u_digits, stated)


def has_moved(given: Answer, unrounded: Answer, nature: str) -> bool:
    """Whether rounding on the way changed a result by more than its own rounding does."""
    if not figures(given) or nature == COUNT:
        return True
    if nature == Z_SCORE and abs(figures(given)[0] - figures(unrounded)[0]) < _LAST_PLACE_OF_Z / 2:
        return False
    spread = nature in (UNCERTAINTY, Z_SCORE) or given.form in ("quantity", "column")
    return relative_gap(given, unrounded) > (_MOVED_SPREAD if spread else _MOVED)


def rounded(value: Any, digits: int, rounding: str = "nearest") -> Any:
    """A number, or each number of a short array, to so many digits; anything else as it is."""
    if isinstance(value, float) and math.isfinite(value):
        return type(value)(significant(value, digits, rounding))
    if isinstance(value, np.ndarray) and value.dtype.kind == "f" and value.size <= _LONGEST_ROUNDED:
        return np.reshape([rounded(x, digits, rounding) for x in value.flat], value.shape)
    return value


@dataclass(frozen=True)
class Roundings:
    """The ways in which a student may have rounded on the way to one answer."""

    program: Program
    name: str
    expected: Expected
    others: Sequence[Expected]
    """The same question in the other runs, whose earlier values the student may have used."""
    typed: Collection[float]
    """Numbers that the student is seen to have typed."""

    @property
    def _formula(self) -> Formula:
        return formula_of(self.program, self.name)

    def _variables(self) -> list[str]:
        """Those that hold a float, or an array that was worked out: readings are typed whole."""
        formula, scope = self._formula, self.expected.scope
        worked_out = {*formula.helpers, *self.program.asked}
        return [
            name
            for name in formula.inputs + formula.helpers
            if isinstance(scope.get(name), float)
            or (isinstance(scope.get(name), np.ndarray) and name in worked_out)
        ]

    def _is_spread(self, name: str) -> bool:
        return self.program.natures.get(name) == UNCERTAINTY

    def _as_typed(self, name: str) -> list[Change]:
        """The typed numbers that are this variable, rounded."""
        value, spread = self.expected.scope[name], self._is_spread(name)
        least = self.expected.terms.digits or (1 if spread else 2)
        return [
            partial(_constant, math.copysign(x, value))
            for x in (sorted(self.typed) if isinstance(value, float) else ())
            if 0 < abs(abs(x) - abs(value)) <= rounding_gap(abs(x), abs(value), least, spread)
        ]

    def seen(self) -> Iterator[Changes]:
        """With each earlier answer as handed in or in full, and numbers as they were typed."""
        yield from self._mixed([])

    def unseen(self, digits: int) -> Iterator[Changes]:
        """As on a calculator, keeping `digits`, or the convention's for an uncertainty."""
        names, rules = self._variables(), self.expected.convention
        parts = [
            place
            for place, (node, _) in enumerate(self._formula.parts)
            if isinstance(node, ast.BinOp | ast.Call | ast.Attribute)
        ]
        for kept in (digits, digits + 1):
            each = partial(rounded, digits=kept)
            everywhere: dict[int | str, Change] = dict.fromkeys(names, each)
            yield everywhere
            yield everywhere | dict.fromkeys(parts, each)
            for place in parts:
                yield {place: each}
                yield everywhere | {place: each}
            if digits <= DIGITS:
                spreads = [name for name in names if self._is_spread(name)]
                for few, how in itertools.product(sorted({2, rules.digits}), ("nearest", "up")):
                    short: Changes = dict.fromkeys(
                        spreads, partial(rounded, digits=few, rounding=how)
                    )
                    yield from [short, {**everywhere, **short}] if spreads else []
        yield from self._mixed([partial(rounded, digits=digits)])

    def too_early(self) -> Iterator[Changes]:
        """With fewer digits than any rule allows."""
        names = self._variables()
        for digits in (1, 2):
            for some in [[one] for one in names] + [names] * (len(names) > 1):
                yield dict.fromkeys(some, partial(rounded, digits=digits))

    def _mixed(self, more: list[Change]) -> Iterator[Changes]:
        """Every choice for every variable, those that change the fewest first."""
        choices: dict[str, list[Change]] = {}
        for name in self._variables():
            value = self.expected.scope[name]
            others = self.others if name in self.program.asked else ()
            found: list[Any] = [other.scope.get(name) for other in others]
            full = [x for x in found if np.shape(x) == np.shape(value) and np.any(x != value)]
            changing = [one for one in more if np.any(one(value) != value)]
            options: list[Change] = [partial(_constant, x) for x in full]
            if options := options + self._as_typed(name) + changing:
                choices[name] = options
        for count in range(1, len(choices) + 1):
            for names in itertools.combinations(choices, count):
                for chosen in itertools.product(*(choices[name] for name in names)):
                    yield dict(zip(names, chosen, strict=True))


def _constant(value: Any, instead_of: Any) -> Any:
    return value


def shortened(given: Answer, expected: Answer, least: int) -> str | None:
    """Whether it is the number "rounded" to too few digits, or "truncated" and not rounded."""
    found = set()
    for typed, number in zip(figures(given), figures(expected), strict=True):
        gap, step = abs(typed - number), last_step(typed, number, 1)
        if gap <= 1e-6 * abs(number):
            continue
        # One digit says too little, unless it is near.
        if not typed or digits_of(typed) > max(4, least) or gap > 0.34 * abs(number):
            return None
        if gap <= rounding_gap(typed, number, 1) and (
            digits_of(typed) > 1 or gap < abs(number) / 10
        ):
            found.add("rounded")
        elif gap < step and abs(typed) < abs(number) and digits_of(typed) >= max(2, least):
            found.add("truncated")
        else:
            return None
    return max(found, default=None)
