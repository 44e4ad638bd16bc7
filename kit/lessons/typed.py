"""What a student types in a box: a number with a comma and a unit, or a whole result."""

from decimal import ROUND_DOWN, Decimal
from typing import Any

from kit.lessons.expected import Question, Verdict
from kit.metrology.written import Judgement, judge_written
from kit.notation.errors import KitError
from kit.notation.language import text, without_code
from kit.notation.reading import leading_number
from kit.notation.result_parsing import read_result
from kit.notation.settings import convention
from kit.notation.tidying import is_a_calculation, tidied
from kit.notation.unit_parsing import parse_unit
from kit.notation.units import conversion, interval_factor
from kit.questions.answers.encoding import Answer


def number_in(typed: str, question: Question) -> float:
    """The number in the question's unit, which is understood if none is typed. Else KitError."""
    typed = tidied(typed, question.terms.get("unit", ""), question.words("question"))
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


def _unread(typed: str, question: Question) -> KitError:
    """Why a text is no number: it is a calculation, or its unit is unknown, or neither."""
    if is_a_calculation(typed):
        return KitError(text("lessons.work_it_out"))
    _, rest = leading_number(typed) or (None, "")
    if not rest.isalpha():
        return KitError(text("lessons.not_a_number"))
    unit = parse_unit(question.terms.get("unit", "")).written()
    return KitError(text(f"lessons.{'other' if unit else 'no'}_unit", given=rest, unit=unit))


def judge_typed(typed: str, question: Question) -> Verdict:
    """A text that cannot be read is no try: its verdict is "missing"."""
    try:
        if not question.terms.get("written"):
            return _judge_number(number_in(typed, question), question)
        with without_code():
            return _judge_result(typed, question)
    except KitError as problem:
        return Verdict("missing", str(problem))


def _judge_number(number: float, question: Question) -> Verdict:
    """One who copies the calculator's first digits has the right method, and is told so."""
    verdict = question.judge(Answer("number", number))
    is_unexplained = verdict.tone == "wrong" and verdict.reason in ("", text("lessons.near"))
    if is_unexplained and number:
        given, exact = Decimal(f"{number:.12g}"), Decimal(f"{float(question.value()):.12g}")
        if given.adjusted() == exact.adjusted() and exact.quantize(given, ROUND_DOWN) == given:
            return Verdict("partial", text("lessons.cut_short"))
    return verdict


def _judge_result(typed: str, question: Question) -> Verdict:
    """A slip of a written result is the quantity with a mistaken uncertainty."""
    quantity = question.value()
    typed = tidied(typed, quantity.unit)
    try:
        read_result(typed)
    except KitError:
        return Verdict("missing", text("lessons.not_a_result"))
    best = _best_judgement(typed, quantity)
    if best.right:
        return Verdict("right")
    for name, slip in question.terms.get("slips", {}).items():
        if _has_its_u(_best_judgement(typed, question.value(slip["code"]))) > _has_its_u(best):
            return Verdict("wrong", question.words(f"slips.{name}.why"))
    # These pupils have not met the expanded uncertainty: twice u is a coincidence.
    reasons = (
        text("written.uncertainty") if fault.code == "expanded" else fault.message
        for fault in best.faults
    )
    return Verdict("partial" if best.share >= 0.5 else "wrong", " ".join(reasons))


def _best_judgement(typed: str, quantity: Any) -> Judgement:
    """An uncertainty may have one digit or two, and be rounded up, as teachers differ on it."""
    rules = convention()
    others = [rules.replace(digits=n, rounding=way) for n in (1, 2) for way in ("nearest", "up")]
    judged = [judge_written(typed, quantity, one) for one in (rules, *others)]
    return max(judged, key=lambda one: one.share)


def _has_its_u(judgement: Judgement) -> bool:
    return judgement.share > 0 and all(one.aspect != "uncertainty" for one in judgement.faults)
