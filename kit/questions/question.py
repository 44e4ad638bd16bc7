"""The teacher's question: which variable is marked, and how."""

import sys
from collections.abc import Mapping
from dataclasses import dataclass

from kit.notation.conventions import one_of
from kit.notation.errors import error, quoted
from kit.notation.language import text
from kit.notation.reading import as_number, as_positive
from kit.notation.writing import write_number
from kit.questions import recording
from kit.questions.answers.encoding import MOST_NUMBERS, Answer, answer_of, encode
from kit.questions.answers.showing import say, shown

KINDS = ("written", "measured", "manual")


@dataclass(frozen=True)
class Terms:
    """The arguments of `question`, checked. They may depend on the student's data."""

    points: float = 1.0
    kind: str = "auto"
    rtol: float = 1e-3
    atol: float = 0.0
    within: tuple[float, float] | None = None
    mistakes: tuple[tuple[str, Answer], ...] = ()
    hint: str | None = None
    lesson: str | None = None


def terms_of(
    name: str,
    points: float = 1,
    *,
    kind: str | None = None,
    rtol: float = 1e-3,
    atol: float = 0,
    within: tuple[float, float] | None = None,
    mistakes: Mapping[str, object] | None = None,
    hint: str | None = None,
    lesson: str | None = None,
) -> Terms:
    """Check the arguments of `question`."""
    if not isinstance(name, str) or not name.isidentifier():
        raise error("questions.name", given=quoted(name))
    for what, words in (("hint", hint), ("lesson", lesson)):
        if words is not None and not isinstance(words, str):
            raise error("questions.not_text", what=what, given=quoted(words))
    if mistakes is None:
        mistakes = {}
    if not isinstance(mistakes, Mapping) or not all(isinstance(m, str) for m in mistakes):
        raise error("questions.mistakes")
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
        as_positive(points, "points", or_zero=True),
        "auto" if kind is None else one_of(kind, KINDS, "kind"),
        as_positive(rtol, "rtol", or_zero=True),
        as_positive(atol, "atol", or_zero=True),
        within,
        tuple((message, answer_of(wrong)) for message, wrong in mistakes.items()),
        hint,
        lesson,
    )


def require_markable(name: str, terms: Terms, expected: Answer) -> None:
    """Refuse a solution's value against which nothing could be marked."""
    from kit.questions.answers.comparing import is_finite

    if terms.kind == "manual":
        return
    if terms.kind == "written" and expected.form != "quantity":
        raise error("questions.written_needs", name=name)
    if terms.kind == "measured" and expected.form not in ("number", "array", "quantity"):
        raise error("questions.measured_needs", name=name)
    if any(one.form in ("missing", "unusable", "figure") for one in (expected, *expected.items)):
        raise error("questions.unmarkable", name=name, most=MOST_NUMBERS)
    if not is_finite(expected):
        raise error("questions.not_finite", name=name)


def question(
    name: str,
    points: float = 1,
    *,
    kind: str | None = None,
    rtol: float = 1e-3,
    atol: float = 0,
    within: tuple[float, float] | None = None,
    mistakes: Mapping[str, object] | None = None,
    hint: str | None = None,
    lesson: str | None = None,
) -> None:
    """In a solution notebook, make the variable of that name a question.

    With no `kind`, the answer must be within ``atol + rtol·|value|`` of the variable. A "written"
    answer is a result as text; a "measured" one is the student's own data, `within` two bounds;
    the teacher marks a "manual" one. `mistakes` maps a message to the wrong value that earns it,
    `hint` is shown with a wrong answer, and `lesson` is what to reread.
    """
    terms = terms_of(
        name,
        points,
        kind=kind,
        rtol=rtol,
        atol=atol,
        within=within,
        mistakes=mistakes,
        hint=hint,
        lesson=lesson,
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
