"""Which slip a wrong answer comes from. A diagnosis is true, or absent.

The number must fit closely, however wide the question's tolerance is, and the student's own code
must not say otherwise. Where two slips remain, both are named.
"""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from numbers import Integral

from kit.notation.language import text
from kit.notation.writing import write_list
from kit.questions.answers.encoding import Answer, column_of, figures
from kit.questions.answers.tolerance import Tolerance, digits_of, matches, rounding_gap
from kit.questions.marking.rounding import DIGITS, shortened
from kit.questions.marking.slips import Slip, known_pairs, known_slips, scaled, slips_inside
from kit.questions.solution.execution import Expected
from kit.questions.solution.nature import COUNT, UNCERTAINTY
from kit.questions.solution.program import Program
from kit.questions.solution.replay import formula_of

_CLOSE, _EXACT = 1e-3, 1e-6
_MOST_ROWS_NAMED = 5
# The scatter of a simulation earns a wider fit; any wider and chance
# alone would name a slip for more than one wrong number in twenty.
_WIDEST_RANDOM = 7e-3

_BARE_STD = ("n_for_n_minus_1", "s_for_mean")
"""np.std(x) for the uncertainty of the mean."""
_NO_DDOF = r"(?:np|numpy)\.(?:std|var)\((?!.*ddof=1)|pstdev"
_ROOT = r"sqrt|\*\* 0\.5|\*\* \(1 / 2\)"
_ROOT_3 = r"sqrt\((?:3|6|12)\b|\b(?:3|6|12) \*\*|1\.73|3\.46"
_TWICE = r"(?<!\*\* )\b2(?:\.0)? \*(?!\*)|(?<!\*)\* 2\b|\bk\w*\b|expanded|\bU"
# For each slip: what the student's code must hold if they made it, and what clears them of it.
_SIGNS = {
    "n_for_n_minus_1": (rf"{_NO_DDOF}|std\(\)|/ (?:len|[nN]\b|\d)|mean\(", None),
    "s_for_mean": (None, r"/ (?:\w+\.)?sqrt\((?:len|[nN]\w*\))|\bsem\("),
    "mean_for_s": (rf"{_ROOT}|\bsem\(|\.u\b", None),
    "by_n": (r"/ (?:len|[nN]|\d|\w+\.size)", None),
    "root_n_minus_1": (rf"(?:{_ROOT}).*", None),
    "root3_extra": (rf"{_ROOT_3}|/ 3|uniform", None),
    "half_twice": (r"/ [24]|0\.5|sqrt\(12|2 \*", None),
    "expanded_for_standard": (_TWICE, None),
    "expanded_in_z": (rf"{_TWICE}|/ 2", None),
    "standard_for_expanded": (None, _TWICE),
}


@dataclass(frozen=True)
class Diagnosis:
    codes: tuple[str, ...] = ()
    """Tables of ``slips.toml``: the slips that were made together."""
    message: str = ""
    power: int = 0
    """The power of ten, if that is one of them."""

    @property
    def causes(self) -> frozenset[str]:
        """What another answer must share with this one, to hold the same slip."""
        return frozenset(f"10^{self.power}" if c == "power_of_ten" else c for c in self.codes)


def fits(given: Answer, slip: Answer, close: float = _EXACT, least: int = DIGITS) -> bool:
    """Whether an answer is the slip's number, in full or rounded to `least` digits or more."""
    if given.form != slip.form or len(figures(given)) != len(figures(slip)):
        return False
    for typed, number in zip(figures(given), figures(slip), strict=True):
        allowed = close * abs(number)
        if typed and digits_of(typed) >= least:
            allowed = max(allowed, rounding_gap(typed, number, least))
        if not abs(typed - number) <= allowed:
            return False
    return True


def _is_possible(slip: Slip, code: str) -> bool:
    """With no code to read, as when a number was typed, any slip is."""
    signs = (_SIGNS.get(one, (None, None)) for one in slip.codes)
    return not code or all(
        (needed is None or re.search(needed, code)) and not (denial and re.search(denial, code))
        for needed, denial in signs
    )


def shows_missing_ddof(code: str) -> bool:
    """The one slip that code proves by itself, however the number was rounded."""
    return re.search(_NO_DDOF, code) is not None and not re.search(r"- 1\b", code)


def _said(codes: Iterable[str]) -> str:
    first, *second = (text(f"slips.{code}") for code in codes)
    return text("slips.both", first=first, second=second[0]) if second else first


def _named(slips: list[Slip]) -> Diagnosis | None:
    """The slip, or the two that give the same number. Among more, the number says nothing."""
    options = list({frozenset(slip.codes): slip.codes for slip in slips}.values())
    singles: list[tuple[str, ...]] = [codes for codes in options if len(codes) == 1]
    options = singles if len(singles) == 2 else options
    if len(options) == 2:
        first, second = map(_said, options)
        return Diagnosis(options[0], text("slips.either", first=first, second=second))
    return Diagnosis(options[0], _said(options[0])) if len(options) == 1 else None


def _powers(given: Answer, expected: Answer) -> Iterator[tuple[int, Answer]]:
    """The expected answer in the unit in which this one seems to be."""
    ours, theirs = figures(expected), figures(given)
    largest = max(range(len(ours)), key=lambda place: abs(ours[place]))
    uncertain = expected.form in ("quantity", "column")
    for place in [0, 1] if uncertain else [largest]:
        ratio = theirs[place] / ours[place] if ours[place] else 0.0
        if 1e-30 < ratio < 1e30 and (power := round(math.log10(ratio))):
            yield power, (spread := scaled(expected, 10.0**power))
            for one in (expected, spread) if uncertain else ():
                yield power, _values_times(one, 10.0**power)


def _values_times(answer: Answer, factor: float) -> Answer:
    if answer.form == "column":
        return column_of(_values_times(row, factor) for row in answer.items)
    return replace(answer, value=answer.value * factor)


def diagnose(
    program: Program, name: str, expected: Expected, given: Answer, tolerance: Tolerance, code: str
) -> Diagnosis:
    """The slip that a wrong answer fits, if any. `code` is the student's formula, or empty."""
    answer, nature = expected.answer, program.natures[name]
    comparable = given.form == answer.form and len(figures(given)) == len(figures(answer))
    if answer.form not in ("number", "array", "quantity", "column") or not comparable:
        return Diagnosis()
    if nature == UNCERTAINTY and max(figures(given)) < 0 < min(figures(answer)):
        return Diagnosis(("negative",), text("slips.negative"))
    close = _WIDEST_RANDOM if program.lineage[name].random else _CLOSE
    whole = isinstance(expected.value, Integral) or nature == COUNT or bool(answer.text)

    def fitting(slips: Iterable[Slip], close: float, least: int = DIGITS) -> list[Slip]:
        return [
            slip
            for slip in slips
            if fits(given, slip.answer, close, least)
            and not fits(answer, slip.answer, _CLOSE)
            and _is_possible(slip, code)
        ]

    known = known_slips(program, name, expected)
    likely = [slip for slip in known if slip.likely]
    pairs = known_pairs(program, name, expected)
    # Pairs are many: with no code to bear them out, three digits would fit one by chance.
    of_pairs = DIGITS if code else DIGITS + 1
    classic = [pair for pair in pairs if pair.codes == _BARE_STD]
    others = fitting(pairs, close if code else _EXACT, of_pairs)
    if found := _named(fitting([*likely, *classic], close) + others):
        return found
    # In another unit, a number is rounded as it would be in this one.
    loose = replace(tolerance, atol=0, rtol=min(max(tolerance.rtol, close), _WIDEST_RANDOM))
    loose = replace(loose, digits=max(2, loose.digits or DIGITS), or_up=False, stated=False)
    for power, other in _powers(given, answer):
        if matches(given, other, loose):
            return Diagnosis(("power_of_ten",), text("slips.power_of_ten"), power)
    if answer.form != "quantity" and matches(scaled(given, -1), answer, tolerance):
        subtracts = " - " in formula_of(program, name).text
        return Diagnosis(("sign",), text("slips.sign" if subtracts else "slips.sign_alone"))
    if not whole and (cut := shortened(given, answer, tolerance.digits or DIGITS)):
        digits = tolerance.digits
        key = cut if cut == "truncated" or digits else "rounded_stated"
        return Diagnosis((cut,), text(f"slips.{key}", digits=digits))
    for paired, least in ((False, DIGITS), (True, of_pairs)):
        inside = slips_inside(program, name, expected, pairs=paired)
        if found := _named(fitting(inside, _EXACT, least)):
            return found
    for slip in likely:
        for power, other in _powers(given, slip.answer):
            if fits(given, other, least=of_pairs) and _is_possible(slip, code):
                codes = (*slip.codes, "power_of_ten")
                return Diagnosis(codes, _said(codes), power)
    # Two digits say less, so they only serve for the likeliest slips on an uncertainty.
    short = fitting(likely, close, 2) if (tolerance.digits or DIGITS) < DIGITS else []
    return _named(short) or _named(fitting(known, close)) or Diagnosis()


def _rows(answer: Answer) -> Sequence[Answer]:
    if answer.form == "array" and len(answer.shape) == 1:
        return [Answer("number", x) for x in answer.numbers]
    return answer.items or [answer]


def wrong_part(given: Answer, expected: Answer, tolerance: Tolerance) -> str:
    """For an answer that fits no slip: its wrong rows, or the half of a quantity that is right."""
    if given.form != expected.form or given.form not in ("quantity", "column", "array"):
        return ""
    rows = list(zip(_rows(given), _rows(expected), strict=True))
    wrong = [str(n) for n, (a, b) in enumerate(rows, 1) if not matches(a, b, tolerance)]
    if 0 < len(wrong) <= min(_MOST_ROWS_NAMED, len(rows) / 2):
        return text("questions.rows_wrong", rows=write_list(wrong))
    if given.form == "array":
        return ""
    if all(matches(replace(b, value=a.value), b, tolerance) for a, b in rows):
        return text("questions.each_u_wrong" if given.items else "questions.u_wrong")
    if all(matches(replace(a, value=b.value), b, tolerance) for a, b in rows):
        return text("questions.each_value_wrong" if given.items else "questions.value_wrong")
    return ""
