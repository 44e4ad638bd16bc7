"""The teacher's question: which variable is marked, and how."""

import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from kit.notation.conventions import checked_digits, one_of
from kit.notation.errors import error, quoted
from kit.notation.language import text
from kit.notation.reading import as_number, as_positive
from kit.notation.writing import write_number
from kit.questions import recording
from kit.questions.answers.encoding import (
    MOST_NUMBERS,
    MOST_ROWS,
    Answer,
    answer_of,
    encode,
    is_finite,
)
from kit.questions.answers.showing import say, shown
from kit.questions.skills import skill_code

KINDS = ("written", "measured", "manual")


@dataclass(frozen=True)
class Mistake:
    """A wrong answer that the teacher foresaw."""

    message: str
    answer: Answer
    points: float | None = None
    """What it earns, if the teacher said."""


@dataclass(frozen=True)
class Terms:
    """The arguments of `question`, checked. They may depend on the student's data."""

    points: float = 1.0
    kind: str = "auto"
    rtol: float | None = None
    atol: float | None = None
    digits: int | None = None
    accept: tuple[Answer, ...] = ()
    within: tuple[float, float] | None = None
    mistakes: tuple[Mistake, ...] = ()
    hint: str | None = None
    lesson: str | None = None
    skill: str = ""
    pool: bool | None = None


def terms_of(
    name: str,
    points: float = 1,
    *,
    kind: str | None = None,
    rtol: float | None = None,
    atol: float | None = None,
    digits: int | None = None,
    accept: Sequence[object] = (),
    within: tuple[float, float] | None = None,
    mistakes: Mapping[Any, object] | None = None,
    hint: str | None = None,
    lesson: str | None = None,
    skill: str | None = None,
    pool: bool | None = None,
) -> Terms:
    """Check the arguments of `question`."""
    if not isinstance(name, str) or not name.isidentifier():
        raise error("questions.name", given=quoted(name))
    for what, words in (("hint", hint), ("lesson", lesson), ("skill", skill)):
        if words is not None and not isinstance(words, str):
            raise error("questions.not_text", what=what, given=quoted(words))
    if not isinstance(mistakes, Mapping | None):
        raise error("questions.mistakes")
    others = [accept] if isinstance(accept, str) else accept
    if not isinstance(others, list | tuple) or (others and kind in ("manual", "measured")):
        raise error("questions.accept")
    if not isinstance(pool, bool | None):
        raise error("input.not_a_flag", what="pool", given=quoted(pool))
    most = as_positive(points, "points", or_zero=True)
    if within is not None:
        if kind != "measured" or not isinstance(within, tuple | list) or len(within) != 2:
            raise error("questions.within")
        low, high = (
            end if end in (-float("inf"), float("inf")) else as_number(end, "within")
            for end in within
        )
        if low > high:
            raise error("questions.low_high")
        within = low, high
    return Terms(
        most,
        "auto" if kind is None else one_of(kind, KINDS, "kind"),
        None if rtol is None else as_positive(rtol, "rtol", or_zero=True),
        None if atol is None else as_positive(atol, "atol", or_zero=True),
        None if digits is None else checked_digits(digits),
        tuple(map(answer_of, others)),
        within,
        tuple(_mistake(said, wrong, most) for said, wrong in (mistakes or {}).items()),
        hint,
        lesson,
        skill_code(skill or ""),
        pool,
    )


def _mistake(said: object, wrong: object, most: float) -> Mistake:
    match said:
        case str(message):
            return Mistake(message, answer_of(wrong))
        case (str(message), (int() | float()) as points) if 0 <= points <= most:
            return Mistake(message, answer_of(wrong), points)
    raise error("questions.mistakes")


def require_markable(name: str, terms: Terms, expected: Answer) -> None:
    """Refuse a solution's value against which nothing could be marked."""
    if terms.pool and (
        terms.kind == "manual" or expected.form not in ("number", "array", "quantity")
    ):
        raise error("questions.pool_needs", name=name)
    if terms.kind == "manual":
        return
    if terms.kind == "written" and expected.form != "quantity":
        raise error("questions.written_needs", name=name)
    if terms.kind == "measured" and expected.form not in ("number", "array", "quantity", "column"):
        raise error("questions.measured_needs", name=name)
    if any(one.form in ("missing", "unusable", "figure") for one in (expected, *expected.items)):
        raise error("questions.unmarkable", name=name, most=MOST_NUMBERS, rows=MOST_ROWS)
    if not is_finite(expected):
        raise error("questions.not_finite", name=name)


def question(
    name: str,
    points: float = 1,
    *,
    kind: str | None = None,
    rtol: float | None = None,
    atol: float | None = None,
    digits: int | None = None,
    accept: Sequence[object] = (),
    within: tuple[float, float] | None = None,
    mistakes: Mapping[Any, object] | None = None,
    hint: str | None = None,
    lesson: str | None = None,
    skill: str | None = None,
    pool: bool | None = None,
) -> None:
    """In a solution notebook, make the variable of that name a question.

    With no `kind`, the answer is the variable's value, or that value rightly rounded to `digits`
    or more; `rtol` and `atol` replace that rule by ``atol + rtol·|value|``. A "written" answer is
    a result as text; a "measured" one is the student's own data, `within` two bounds; the teacher
    marks a "manual" one. `accept` lists other right answers. `mistakes` maps a message, or a
    message and part marks, to a wrong value. `hint` is shown with a wrong answer that has no
    diagnosis, and `lesson` is what to reread. The gradebook gives a level for each `skill`, and
    the class report brings together the answers to a question with ``pool=True``.
    """
    terms = terms_of(
        name,
        points,
        kind=kind,
        rtol=rtol,
        atol=atol,
        digits=digits,
        accept=accept,
        within=within,
        mistakes=mistakes,
        hint=hint,
        lesson=lesson,
        skill=skill,
        pool=pool,
    )
    frame = sys._getframe(1)
    variables = {**frame.f_globals, **frame.f_locals}
    if listener := recording.listener():
        listener.answer(name, encode(variables.get(name)))
        return
    if terms.kind == "manual":
        value = text("questions.by_teacher")
    elif name not in variables:
        raise error("questions.no_variable", name=name)
    else:
        expected = answer_of(variables[name])
        require_markable(name, terms, expected)
        value = str(variables[name]) if terms.kind == "written" else shown(expected)
    say("info", text("questions.asked", name=name, points=write_number(terms.points), value=value))
