"""What a student types in a box: a number with a comma and a unit, or a whole result."""

import re
from decimal import Decimal
from typing import Any

from kit.lessons.expected import Question, Verdict
from kit.lessons.tidying import tidied
from kit.metrology.written import judge_written
from kit.notation.errors import KitError
from kit.notation.language import text, without_code
from kit.notation.reading import LONGEST_NUMBER, leading_number
from kit.notation.result_parsing import read_result
from kit.notation.settings import convention
from kit.notation.unit_parsing import parse_unit
from kit.notation.units import conversion, interval_factor
from kit.questions.answers.encoding import Answer


def number_in(typed: str, question: Question) -> float:
    """The number in the question's unit, which is understood if none is typed. Else KitError."""
    typed = _tidied(typed, question, question.terms.get("unit", ""))
    try:
        written = read_result(typed)
    except KitError:
        raise _unread(typed, question) from None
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


def _tidied(typed: str, question: Question, unit: str) -> str:
    if len(typed) > LONGEST_NUMBER:
        raise KitError(text("lessons.not_a_number"))
    return tidied(typed, unit, question.words("question"))


def _unread(typed: str, question: Question) -> KitError:
    """Why a text is no number: it is a calculation, or its unit is unknown, or neither."""
    _, rest = leading_number(typed) or (None, "")
    if re.match(r"[/÷:*×x+] ?(?:[\d(√]|racine|sqrt)", rest):
        return KitError(text("lessons.work_it_out"))
    if not rest.isalpha():
        return KitError(text("lessons.not_a_number"))
    unit = parse_unit(question.terms.get("unit", "")).written()
    return KitError(text(f"lessons.{'other' if unit else 'no'}_unit", given=rest, unit=unit))


def judge_typed(typed: str, question: Question) -> Verdict:
    """A text that cannot be read is no try: its verdict is "missing"."""
    try:
        if not question.terms.get("written"):
            return question.judge(Answer("number", number_in(typed, question)))
        quantity = question.value()
        with without_code():
            return _judge_result(_tidied(typed, question, quantity.unit), quantity)
    except KitError as problem:
        return Verdict("missing", str(problem))


def _judge_result(typed: str, quantity: Any) -> Verdict:
    """An uncertainty may have one digit or two, and be rounded up, as teachers differ on it."""
    try:
        read_result(typed)
    except KitError:
        return Verdict("missing", text("lessons.not_a_result"))
    rules = convention()
    others = [rules.replace(digits=n, rounding=way) for n in (1, 2) for way in ("nearest", "up")]
    judged = [judge_written(typed, quantity, one) for one in (rules, *others)]
    best = max(judged, key=lambda one: one.share)
    if best.right:
        return Verdict("right")
    reasons = " ".join(fault.message for fault in best.faults)
    return Verdict("partial" if best.share >= 0.5 else "wrong", reasons)
