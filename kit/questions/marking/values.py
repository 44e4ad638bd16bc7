"""Marking a number, a list, a quantity, a word or a function."""

import math
from dataclasses import replace
from functools import partial
from itertools import islice

from kit.notation.language import text
from kit.notation.unit_parsing import parse_unit
from kit.notation.writing import write_count, write_number, write_percent
from kit.questions.answers.comparing import accepts, read_as
from kit.questions.answers.encoding import Answer, figures, is_finite
from kit.questions.answers.showing import shown, shown_call
from kit.questions.answers.tolerance import EXACT, Tolerance, matches, relative_gap
from kit.questions.marking.diagnosis import (
    Diagnosis,
    diagnose,
    fits,
    shows_missing_ddof,
    wrong_part,
)
from kit.questions.marking.functions import as_numbers
from kit.questions.marking.marks import Mark
from kit.questions.marking.repeats import paid_once
from kit.questions.marking.rounding import DIGITS, has_moved, tolerance_of
from kit.questions.marking.runs import APART, understood
from kit.questions.marking.scatter import within_scatter
from kit.questions.marking.slips import VARIANTS, known_slips, scaled
from kit.questions.marking.student import Student, Ways
from kit.questions.question import Mistake
from kit.questions.solution.execution import Expected
from kit.questions.solution.nature import COMPATIBLE, COUNT, INCOMPATIBLE, UNCERTAINTY, Z_SCORE
from kit.questions.solution.replay import formula_of

NEAR_MISS = 0.05
_NEAR_SPREAD = 0.2
"""The same for an uncertainty or a z-score, which a small change of method moves more."""
_ROUNDING_SLIPS = ("rounded", "truncated", "rounded_early")
_MONTE_CARLO_DRAWS = 1e6
_FEW_DRAWS = 500
_SLACK = 2e-3
_FAR = 0.1


def mark_value(student: Student, name: str, blank: Mark) -> Mark:
    ways, given = list(student.runs.ways(name)), blank.answer
    if not ways:
        return replace(blank, diagnosis=student.lacking(name) or text("questions.not_from_these"))
    if given.form == "function" == ways[0][1].answer.form:
        return _function(student, name, blank, ways)
    made = _Value(student, name, blank, given, ways).mark()
    if made.verdict == "wrong" and not made.slip and (others := student.other_ways(name)):
        made = _Value(student, name, blank, given, [ways[0], *others]).right() or made
    own, carried = (ways[end][1].answer for end in (0, -1))
    if made.verdict == "wrong" and made.expected and not matches(carried, own, Tolerance(0.01)):
        both = text("questions.or_carried", own=made.expected, carried=shown(carried))
        return replace(made, expected=both)
    return made


def _function(student: Student, name: str, blank: Mark, ways: Ways) -> Mark:
    given = blank.answer
    compared = [(how, *as_numbers(given, expected)) for how, expected in ways]
    results = compared[0][1]
    if not results.numbers:
        return replace(blank, diagnosis=text("questions.not_called"), review=text("review.untried"))
    if not is_finite(results):
        pairs = zip(given.calls, given.items, strict=True)
        call, result = next((one for one in pairs if not figures(one[1])), (given.calls[0], given))
        key = "function_fails" if result.form == "unusable" else "function_returns"
        said = text(f"questions.{key}", call=name + shown_call(call), error=result.text)
        return replace(blank, diagnosis=said, slip="form", review=text("review.function"))
    made = _Value(student, name, blank, results, [(how, one) for how, _, one in compared]).mark()
    return replace(made, answer=given)


class _Value:
    """One answer, tried against each way to be right, and then against each way to be wrong."""

    def __init__(self, student: Student, name: str, blank: Mark, given: Answer, ways: Ways) -> None:
        self._student, self._name, self._given, self._ways = student, name, given, ways
        self._program, self._nature = student.program, student.program.natures[name]
        self._formula = formula_of(self._program, name)
        read = self._read(ways[0][1])
        self._blank = replace(blank, answer=read or given)

    def _meant(self, expected: Expected) -> Answer:
        return understood(self._given, self._program, self._name, expected) or self._given

    def _read(self, expected: Expected) -> Answer | None:
        return read_as(self._meant(expected), expected.answer).answer

    def _tolerance(self, expected: Expected) -> Tolerance:
        return tolerance_of(self._program, self._name, expected)

    def _is(self, model: Answer, expected: Expected) -> bool:
        return accepts(model, self._meant(expected), self._tolerance(expected))

    def _earned(self, how: str) -> Mark:
        """The remark on rounding compares with the result of the student's data, in full."""
        own, answer = self._ways[0][1], self._blank.answer
        moved = not self._is(own.answer, own) and has_moved(answer, own.answer, self._nature)
        return self._student.earned(self._name, how, self._blank, moved)

    def mark(self) -> Mark:
        if right := self.right():
            return right
        if (wrong := self._wrong()).verdict == "right":
            return wrong
        # A slip that fits as well as rounding does is the likelier cause, but the teacher is told.
        if any(self._is(one.answer, one) for _, one in self._ways):
            wrong = replace(wrong, review=text("review.or_rounding"))
        explained = wrong.slip not in (None, "form", *_ROUNDING_SLIPS, *VARIANTS)
        if wrong.slip != "form" and (right := self._after_rounding() or self._with_few_draws()):
            if not explained:
                return right
            wrong = replace(wrong, review=text("review.or_rounding"))
        return paid_once(self._student, self._name, wrong, self._ways, self._is_right_but_for)

    def _is_right_but_for(self, factor: float) -> bool:
        given = scaled(self._blank.answer, 1 / factor)
        loose = [(one, self._tolerance(one)) for _, one in self._ways]
        return any(
            matches(given, one.answer, replace(t, rtol=max(t.rtol, _SLACK))) for one, t in loose
        )

    def right(self) -> Mark | None:
        for how, expected in self._ways:
            if self._is(expected.answer, expected) and not self._hidden_slip(expected):
                return replace(self._earned(how), review=self._contradiction(how))
            if any(self._is(other, expected) for other in expected.terms.accept):
                return self._student.earned(self._name, how, self._blank)
        return self._within_scatter(1.0) or self._with_its_sign()

    def _with_its_sign(self) -> Mark | None:
        """Where the solution drops a z-score's sign, to keep it is no slip."""
        answer = self._blank.answer
        unsigned = self._nature == Z_SCORE and "abs(" in self._formula.text
        if not (unsigned and answer.form == "number" and answer.value < 0):
            return None
        size = _Value(
            self._student, self._name, self._blank, scaled(answer, -1), self._ways
        ).right()
        return size and replace(size, review=text("review.sign_of_z"))

    def _contradiction(self, how: str) -> str:
        """A verdict may be the true one by luck, against the student's own wrong numbers."""
        last, expected = self._ways[-1]
        if figures(expected.answer) or how == last or self._is(expected.answer, expected):
            return ""
        from_slip = self._student.earned(self._name, last, self._blank).verdict == "carried"
        return text("review.contradiction") if from_slip else ""

    def _hidden_slip(self, expected: Expected) -> str:
        """A rightly rounded number may be a slip all the same.

        To one digit, s is often the same with n as with n − 1, but the code tells. And a half-width
        of 0.02 is its own u rounded up.
        """
        tolerance, given = self._tolerance(expected), self._meant(expected)
        if accepts(expected.answer, given, replace(tolerance, digits=None, u_digits=None)):
            return ""
        if "ddof=1" in self._formula.text and not self._program.lineage[self._name].random:
            code = self._student.working.formula(self._name, self._program)
            if shows_missing_ddof(code):
                return "n_for_n_minus_1"
        if accepts(expected.answer, given, replace(tolerance, or_up=False)):
            return ""
        slips = (one for one in known_slips(self._program, self._name, expected) if one.likely)
        return next((one.codes[0] for one in slips if accepts(one.answer, given, EXACT)), "")

    def _within_scatter(self, widening: float) -> Mark | None:
        for how, expected in self._ways if self._program.lineage[self._name].random else ():
            reading = read_as(self._meant(expected), expected.answer)
            usable = reading.answer if not reading.problem and how != APART else None
            sample = partial(self._student.runs.samples, self._name, how)
            if usable and within_scatter(usable, sample, self._tolerance(expected), widening):
                return self._earned(how)
        return None

    def _with_few_draws(self) -> Mark | None:
        """A right simulation scatters more if it draws less than the solution does."""
        if not self._program.lineage[self._name].random:
            return None
        theirs, ours = self._student.draws(self._name)
        ratio = (ours or _MONTE_CARLO_DRAWS) / (theirs or math.inf)
        if theirs is None or ratio <= 1 or not (made := self._within_scatter(math.sqrt(ratio))):
            return None
        count = write_count(int(theirs))
        remark = f"{made.diagnosis} {text('questions.few_draws', count=count)}".strip()
        review = text("review.few_draws", count=count) if theirs < _FEW_DRAWS else ""
        return replace(made, diagnosis=remark, review=review)

    def _after_rounding(self) -> Mark | None:
        """For a count, a verdict or the teacher's own tolerance, the rounding must be seen."""
        tolerance, form = self._tolerance(self._ways[0][1]), self._ways[0][1].answer.form
        if tolerance.stated and not (tolerance.rtol or tolerance.atol):
            return None
        seen = tolerance.digits is None or form in ("boolean", "text")
        digits = max(DIGITS, tolerance.digits or 0)
        strict = tolerance if tolerance.stated else replace(tolerance, rtol=1e-6)
        for how, expected, changes in self._student.rounded_ways(
            self._name, self._ways, seen=seen, digits=digits
        ):
            found = self._formula.answer(expected, changes)
            if found and accepts(found, self._meant(expected), strict):
                # Among so many ways to round, one may land on a slip by chance.
                far = relative_gap(found, expected.answer) > _FAR and figures(found)
                review = text("review.far_by_rounding") if far and self._nature != Z_SCORE else ""
                return replace(self._earned(how), review=review)
        return None

    def _wrong(self) -> Mark:
        blank, student = self._blank, self._student
        last = self._ways[-1][1]
        code = student.working.formula(self._name, self._program)
        for _, expected in reversed(self._ways):
            if (mistake := self._mistake(expected)) is not None:
                found = self._diagnosis(expected, code)
                causes = found.causes if found.codes else frozenset([mistake.message])
                made = replace(blank, diagnosis=mistake.message, slip=mistake.message)
                if mistake.points is not None:
                    return made.with_part(mistake.points)
                return replace(made, causes=causes)
        if understood(self._given, self._program, self._name, last) is None:
            unread = read_as(self._given, last.answer).problem
            return replace(
                blank,
                diagnosis=unread,
                slip="form" if unread else None,
                review=text("review.words"),
            )
        reading = read_as(self._meant(last), last.answer)
        if reading.problem or reading.answer is None:
            empty = self._given.form == "text" and not any(map(str.isdigit, self._given.text))
            review = (
                "" if empty or reading.problem == text("questions.nan") else text("review.form")
            )
            return replace(blank, diagnosis=reading.problem, slip="form", review=review)
        if self._name in student.runs.given and student.runs.is_placeholder(self._name):
            return replace(blank, diagnosis=student.lacking(self._name))
        for _, expected in reversed(self._ways):
            if (found := self._diagnosis(expected, code)).codes:
                made = replace(blank, diagnosis=found.message, slip="+".join(found.codes))
                review = self._doubt_about(found) or self._from_placeholder(code)
                made = replace(made, causes=found.causes, review=review)
                return self._in_its_own_unit(found) or made
        diagnosis = student.lacking(self._name) or wrong_part(
            reading.answer, last.answer, blank.tolerance
        )
        return replace(blank, diagnosis=diagnosis, review=self._doubt(code))

    def _in_its_own_unit(self, found: Diagnosis) -> Mark | None:
        """The solution's bare 0.0049 is most likely in amperes, if the student wrote 4.9 mA."""
        unit = self._blank.answer.unit if self._blank.answer.form == "number" else ""
        if (
            found.codes == ("power_of_ten",)
            and unit
            and math.isclose(parse_unit(unit).scale, 10.0**-found.power)
        ):
            return replace(self._blank.earned("right"), review=text("review.unit", unit=unit))
        return None

    def _mistake(self, expected: Expected) -> Mistake | None:
        """A number among the mistakes of a quantity may be its value, or its uncertainty."""
        tolerance = self._tolerance(expected)
        for mistake in expected.terms.mistakes:
            wrong, given = mistake.answer, [self._meant(expected)]
            if wrong.form in ("missing", "unusable", "figure") or not is_finite(wrong):
                continue
            if wrong.form == "number" and expected.answer.form == "quantity":
                read = self._read(expected)
                given = [Answer("number", x) for x in figures(read)] if read else []
            # One digit would fit too many of them.
            least = replace(tolerance, digits=max(2, tolerance.digits or DIGITS), or_up=False)
            if any(accepts(wrong, one, least) for one in given):
                return mistake
        return None

    def _diagnosis(self, expected: Expected, code: str) -> Diagnosis:
        given, tolerance = self._read(expected), self._tolerance(expected)
        if given is None or not figures(given):
            return Diagnosis()
        if self._is(expected.answer, expected) and (hidden := self._hidden_slip(expected)):
            return Diagnosis((hidden,), text(f"slips.{hidden}"))
        found = diagnose(self._program, self._name, expected, given, tolerance, code)
        if found.codes or expected.answer.text:  # for a Decimal, rounding was the task
            return found
        roundings = self._student.roundings(self._name, expected, self._ways)
        every = [*roundings.too_early(), *islice(roundings.unseen(DIGITS), 2 * tolerance.stated)]
        for changes in every[: self._formula.tries(expected)]:
            if (answer := self._formula.answer(expected, changes)) and fits(given, answer):
                return Diagnosis(("rounded_early",), text("slips.rounded_early"))
        return found

    def _doubt_about(self, found: Diagnosis) -> str:
        """Some slips are ones that a teacher may let pass."""
        code = found.codes[0] if len(found.codes) == 1 else ""
        if code in (*VARIANTS, *_ROUNDING_SLIPS):
            return text(f"review.{code if code in VARIANTS else 'rounding'}")
        if code == "sign" and self._nature == Z_SCORE:
            return text("review.sign_of_z")
        if code == "power_of_ten":
            unit = self._blank.answer.unit if self._blank.answer.form == "number" else ""
            return text("review.unit", unit=unit) if unit else text("review.other_unit")
        return ""

    def _doubt(self, code: str) -> str:
        """Why an answer that no slip explains may yet deserve points."""
        given = self._blank.answer
        gap = min(relative_gap(given, one.answer) for _, one in self._ways)
        apart = min(abs(given.value - one.answer.value) for _, one in self._ways)
        if gap <= (_NEAR_SPREAD if self._nature in (UNCERTAINTY, Z_SCORE) else NEAR_MISS):
            return text("review.near_miss", gap=write_percent(gap, 1 if gap >= 0.001 else 3))
        if apart <= {Z_SCORE: 0.1, COUNT: 1}.get(self._nature, -1):
            return text("review.near_miss", gap=write_number(apart, 1))
        if self._nature in (COMPATIBLE, INCOMPATIBLE) and self._is_borderline():
            return text("review.borderline")
        return self._from_placeholder(code) or (text("review.own_formula") if code else "")

    def _from_placeholder(self, code: str) -> str:
        runs = self._student.runs
        earlier = self._program.lineage[self._name].questions & runs.given.keys()
        return (
            text("review.from_placeholder")
            if code and any(map(runs.is_placeholder, earlier))
            else ""
        )

    def _is_borderline(self) -> bool:
        """Whether a verdict would change with a z-score a twentieth larger or smaller."""
        expected = self._ways[-1][1]
        scores = [n for n in self._formula.inputs if self._program.natures.get(n) == Z_SCORE]
        nudged = (
            self._formula.answer(expected, dict.fromkeys(scores, partial(_times, 1 + by)))
            for by in (-NEAR_MISS, NEAR_MISS)
        )
        return any(one and accepts(one, self._meant(expected), EXACT) for one in nudged)


def _times(factor: float, value: float) -> float:
    return factor * value
