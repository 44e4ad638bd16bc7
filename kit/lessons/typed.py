"""What a student types in a box: a number with a comma and a unit, or a whole result."""

from decimal import Decimal
from typing import Any

from kit.lessons.expected import Question, Verdict
from kit.metrology.written import judge_written
from kit.notation.errors import KitError
from kit.notation.language import text, without_code
from kit.notation.result_parsing import read_result
from kit.notation.settings import convention
from kit.notation.unit_parsing import parse_unit
from kit.notation.units import conversion, interval_factor
from kit.questions.answers.encoding import Answer


def number_in(typed: str, question: Question) -> float:
    """The number in the question's unit, which is understood if none is typed. Else KitError."""
    try:
        written = read_result(typed)
    except KitError:
        _raise_if_only_the_unit_is_wrong(typed)
        raise KitError(text("lessons.not_a_number")) from None
    if written.uncertainty is not None:
        raise KitError(text("lessons.one_number"))
    unit = parse_unit(question.terms.get("unit", ""))
    if not written.unit.terms:
        return float(written.value)
    try:
        _, factor, offset = conversion(written.unit, unit)
        if question.terms.get("uncertainty"):
            factor, offset = interval_factor(written.unit, unit), 0.0
    except KitError:
        key = "lessons.other_unit" if unit.terms else "lessons.no_unit"
        raise KitError(text(key, given=written.unit.written(), unit=unit.written())) from None
    return float(written.value * Decimal(f"{factor:.15g}")) + offset


def _raise_if_only_the_unit_is_wrong(typed: str) -> None:
    """The unit's own message suggests a spelling."""
    number, _, unit = typed.strip().partition(" ")
    if number[-1:].isdigit() and unit.isalpha():
        with without_code():
            parse_unit(unit)


def judge_typed(typed: str, question: Question) -> Verdict:
    """A text that cannot be read is no try: its verdict is "missing"."""
    try:
        if not question.terms.get("written"):
            return question.judge(Answer("number", number_in(typed, question)))
        with without_code():
            return _judge_result(typed, question.value())
    except KitError as problem:
        return Verdict("missing", str(problem))


def _judge_result(typed: str, quantity: Any) -> Verdict:
    """An uncertainty may have one digit or two, and be rounded up, as teachers differ on it."""
    rules = convention()
    others = [rules.replace(digits=n, rounding=way) for n in (1, 2) for way in ("nearest", "up")]
    judged = [judge_written(typed, quantity, one) for one in (rules, *others)]
    best = max(judged, key=lambda one: one.share)
    if best.right:
        return Verdict("right")
    reasons = " ".join(fault.message for fault in best.faults)
    return Verdict("partial" if best.share >= 0.5 else "wrong", reasons)
