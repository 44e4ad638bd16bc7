"""The one marking routine, behind both the student's check and the teacher's grading.

An answer is compared with the solution run on the student's data. If it differs, it is compared
with the solution run with the student's earlier answers put in, so that a slip is paid for once.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import partial

from kit.metrology.type_b import measure
from kit.metrology.written import Judgement, judge_written
from kit.notation.conventions import Convention
from kit.notation.language import text
from kit.notation.settings import configure
from kit.notation.unit_parsing import parse_unit
from kit.notation.writing import with_unit, write_list, write_number, write_result
from kit.questions.answers.comparing import Reading, accepts, figures, is_finite, matches, read_as
from kit.questions.answers.encoding import MISSING, Answer, decode
from kit.questions.answers.showing import shown
from kit.questions.marking.scatter import STAGES, centre_and_scatter, within_scatter
from kit.questions.marking.slips import diagnose
from kit.questions.solution.execution import LOCK, Expected, Run, run
from kit.questions.solution.key import Key


@dataclass(frozen=True)
class Mark:
    points: float
    max_points: float
    verdict: str
    """ "right", "carried", "partial", "wrong", "missing" or "manual"."""
    diagnosis: str = ""
    """It never gives the expected value."""
    slip: str | None = None
    """The code of a usual slip, or the teacher's own message."""
    answer: Answer = MISSING
    """In the solution's form and unit, if it could be brought to them."""
    given: str = ""
    expected: str = ""
    target: Answer = MISSING
    """The solution's value on this student's data, with nothing carried."""
    rtol: float = 0.0
    atol: float = 0.0
    hint: str | None = None


@dataclass(frozen=True)
class Marking:
    identifier: str
    marks: dict[str, Mark] = field(default_factory=dict)

    @property
    def score(self) -> float:
        return sum(one.points for one in self.marks.values())


def mark(
    key: Key,
    identifier: str,
    answers: Mapping[str, object],
    *,
    only: str | None = None,
    language: str | None = None,
) -> Marking:
    """Mark answers, which are `Answer`s or their JSON: all of them, or `only` one.

    Texts are in the solution's language unless another is given. KitError if the solution itself
    fails on this identifier; no answer can make it fail.
    """
    with LOCK, configure(language=language or key.language, convention=key.convention):
        given = {one.name: decode(answers.get(one.name)) for one in key.questions}
        marker = _Marker(key, identifier, given, only)
        names = [one.name for one in key.questions if only in (None, one.name)]
        return Marking(identifier, {name: marker.mark(name) for name in names})


class _Marker:
    """The runs and the marks of one student, each worked out when it is first needed."""

    def __init__(
        self, key: Key, identifier: str, given: dict[str, Answer], only: str | None
    ) -> None:
        self._questions = {one.name: one for one in key.questions}
        self._program = key.program
        self._given = given
        self._run = partial(run, self._program, identifier, key.folder)
        # A later question of the same block can be settled, and so be used, before this one.
        earlier = self._program.lineage[only].questions if only in self._program.lineage else ()
        needed = [name for name in self._questions if name == only or name in earlier]
        self._until = needed[-1] if needed else None
        self._reference = self._run(until=self._until)
        self._runs: dict[tuple[str, int], Run] = {}
        self._marks: dict[str, Mark] = {}

    def _answers(self, *kinds: str) -> dict[str, Answer]:
        present = ((n, a) for n, a in self._given.items() if a.form not in ("missing", "unusable"))
        return {name: answer for name, answer in present if self._questions[name].kind in kinds}

    def _ran(self, how: str, salt: int = 0) -> Run:
        """With the student's measurements ("own"), or all their answers ("carried", "apart")."""
        if (how, salt) not in self._runs:
            given = self._answers("measured") if how == "own" else self._answers("measured", "auto")
            self._runs[how, salt] = (
                self._run(
                    given=given,
                    reference=self._reference,
                    apart=how == "apart",
                    salt=salt,
                    until=self._until,
                )
                if given or salt
                else self._reference
            )
        return self._runs[how, salt]

    def _expected(self, name: str, how: str, salt: int = 0) -> Expected | None:
        found = self._ran(how, salt).expected.get(name)
        form = self._reference.expected[name].answer.form
        return found if found and found.answer.form == form and is_finite(found.answer) else None

    def _ways(self, name: str) -> Iterator[tuple[str, Expected]]:
        """Each value that a student who reasons rightly from here on could have reached."""
        earlier = self._program.lineage[name].questions & self._answers("auto").keys()
        ways = ["own", "carried"] if earlier else ["own"]
        if any(self._questions[one].form in ("quantity", "list") for one in earlier):
            ways.append("apart")
        for how in ways:
            if expected := self._expected(name, how):
                yield how, expected

    def _samples(self, name: str, how: str, runs: int) -> list[Answer]:
        found = (self._expected(name, how, salt) for salt in range(runs))
        return [one.answer for one in found if one]

    def _slips_before(self, name: str, how: str) -> list[str]:
        """The wrong answers that this way of working it out starts from."""
        earlier = self._program.lineage[name].questions & self._ran(how).put_in
        return [n for n in self._questions if n in earlier and self.mark(n).verdict == "wrong"]

    def mark(self, name: str) -> Mark:
        if name not in self._marks:
            question, given = self._questions[name], self._given[name]
            blank = Mark(0.0, question.points, "wrong", answer=given, given=shown(given))
            blank = replace(blank, hint=self._reference.terms[name].hint)
            if question.kind == "manual":
                blank = replace(blank, expected=question.model)
            elif question.kind != "measured" and (own := self._expected(name, "own")):
                right = written_as_taught(own) if question.kind == "written" else shown(own.answer)
                blank = replace(blank, target=own.answer, expected=right)
                blank = replace(blank, rtol=own.terms.rtol, atol=own.terms.atol)
            if given.form == "missing":
                self._marks[name] = replace(blank, verdict="missing")
            elif question.kind == "manual":
                self._marks[name] = replace(blank, verdict="manual")
            else:
                judge = {"measured": self._measured, "written": self._text, "auto": self._value}
                made = judge[question.kind](name, blank)
                if given.comma:  # right or wrong, it will break the student's next cell
                    remark = read_as(given, self._reference.expected[name].answer).remark
                    made = replace(made, diagnosis=f"{made.diagnosis} {remark}".strip())
                self._marks[name] = made
        return self._marks[name]

    def _earned(self, name: str, how: str, blank: Mark) -> Mark:
        if slips := self._slips_before(name, how):
            diagnosis = text("questions.carried_from", names=write_list(slips))
            return replace(blank, points=blank.max_points, verdict="carried", diagnosis=diagnosis)
        return replace(blank, points=blank.max_points, verdict="right")

    def _measured(self, name: str, blank: Mark) -> Mark:
        expected = self._expected(name, "own") or self._reference.expected[name]
        reading = read_as(blank.answer, expected.answer, any_length=True)
        if reading.answer is None or reading.problem:
            return replace(blank, diagnosis=reading.problem, slip="form")
        blank = replace(blank, answer=reading.answer)
        values = reading.answer.numbers or (reading.answer.value,)
        within = expected.terms.within
        if within and not all(within[0] <= value <= within[1] for value in values):
            low, high = (with_unit(write_number(end), expected.answer.unit) for end in within)
            diagnosis = text("questions.outside", low=low, high=high)
            return replace(blank, diagnosis=diagnosis, slip="outside")
        return replace(blank, points=blank.max_points, verdict="right")

    def _value(self, name: str, blank: Mark) -> Mark:
        given = blank.answer
        tried: list[tuple[str, Expected, Reading]] = []
        for how, expected in self._ways(name):
            reading = read_as(given, expected.answer)
            if not tried and reading.answer:
                blank = replace(blank, answer=reading.answer)
            tried.append((how, expected, reading))
            if accepts(expected.answer, given, expected.terms.rtol, expected.terms.atol):
                return self._earned(name, how, blank)
        for how, expected, reading in tried if self._program.lineage[name].random else ():
            sample, terms = partial(self._samples, name, how), expected.terms
            usable = reading.answer if not reading.problem and how != "apart" else None
            if usable and within_scatter(usable, sample, terms.rtol, terms.atol):
                return self._earned(name, how, blank)
        for _, expected, _ in reversed(tried):
            for message, wrong in expected.terms.mistakes:
                if _is_mistake(given, wrong, expected):
                    return replace(blank, diagnosis=message, slip=message)
        for _, expected, reading in reversed(tried):
            if reading.problem or reading.answer is None:
                return replace(blank, diagnosis=reading.problem, slip="form")
            code, diagnosis = diagnose(self._program, name, expected, reading.answer)
            if code:
                return replace(blank, diagnosis=diagnosis, slip=code)
        if missing := self._lacking(name):
            return replace(blank, diagnosis=missing)
        if not tried:
            return replace(blank, diagnosis=text("questions.not_from_these"))
        _, expected, reading = tried[-1]
        return replace(blank, diagnosis=_which_part(reading.answer or given, expected))

    def _lacking(self, name: str) -> str:
        earlier = self._program.lineage[name].questions - self._ran("own").put_in
        names = [n for n, q in self._questions.items() if n in earlier and q.kind == "measured"]
        names = [one for one in names if self.mark(one).verdict != "right"]
        return text("questions.measure_first", names=write_list(names)) if names else ""

    def _allowing_for_draws(
        self, name: str, how: str, typed: str, expected: Expected, strict: Judgement
    ) -> Judgement:
        """A written result judged again, in the stages of `within_scatter`."""
        judgement = strict
        for runs, factor in STAGES if how != "apart" else ():
            found = centre_and_scatter(self._samples(name, how, runs))
            if found is None:
                break
            # The slack is counted from one run, which scatters as much as the student's.
            value, spread = (math.sqrt(2) * factor * s for s in found[1])
            slack = value, spread / (expected.answer.k or 1)
            judgement = judge_written(typed, expected.value, expected.convention, slack=slack)
            if judgement == strict:
                break
        return judgement

    def _text(self, name: str, blank: Mark) -> Mark:
        if blank.answer.form == "quantity":
            # The solution's own code gives a quantity, and str() of one would pass anyway.
            typed = _as_written(blank.answer, self._reference.expected[name].convention)
            made = self._text(name, replace(blank, answer=Answer("text", text=typed)))
            remark = f"{made.diagnosis} {text('questions.kit_wrote_it')}".strip()
            return replace(made, diagnosis=remark, given=typed)
        if blank.answer.form != "text":
            return replace(blank, diagnosis=text("questions.write_it"), slip="form")
        typed = blank.answer.text
        judged: list[tuple[Judgement, Expected, str]] = []
        for how, expected in self._ways(name):
            judgement = judge_written(typed, expected.value, expected.convention)
            if judgement.right:
                return self._earned(name, how, blank)
            judged.append((judgement, expected, how))
        if self._program.lineage[name].random and all(_numbers_off(one[0]) for one in judged):
            for place, (strict, expected, how) in enumerate(judged):
                judgement = self._allowing_for_draws(name, how, typed, expected, strict)
                if judgement.right:
                    return self._earned(name, how, blank)
                judged[place] = judgement, expected, how
        if not judged:
            return replace(blank, diagnosis=text("questions.not_from_these"))
        best, expected, _ = max(judged, key=lambda one: (one[0].share, -len(one[0].faults)))
        diagnosis, slip = " ".join(f.message for f in best.faults), best.faults[0].code
        for message, wrong in expected.terms.mistakes:
            if _is_written_mistake(typed, wrong, expected):
                diagnosis = slip = message
        points = round(best.share * blank.max_points, 6)
        verdict = "partial" if best.share else "wrong"
        diagnosis = f"{diagnosis} {self._lacking(name)}".strip()
        return replace(blank, points=points, verdict=verdict, diagnosis=diagnosis, slip=slip)


def _numbers_off(judgement: Judgement) -> bool:
    return any(fault.aspect in ("value", "uncertainty") for fault in judgement.faults)


def written_as_taught(expected: Expected) -> str:
    """A quantity as the solution's convention writes it."""
    return _as_written(expected.answer, expected.convention)


def _as_written(q: Answer, rules: Convention) -> str:
    return write_result(q.value, q.u, parse_unit(q.unit), rules.replace(k=q.k or rules.k))


def _is_mistake(given: Answer, wrong: Answer, expected: Expected) -> bool:
    """A number among the mistakes of a quantity may be its value, or its uncertainty."""
    if wrong.form in ("missing", "unusable", "figure") or not is_finite(wrong):
        return False
    terms = expected.terms
    if wrong.form == "number" and expected.answer.form == "quantity":
        read = read_as(given, expected.answer).answer
        parts = [Answer("number", x) for x in figures(read)] if read else []
        return any(matches(part, wrong, terms.rtol) for part in parts)
    return accepts(wrong, given, terms.rtol, terms.atol)


def _is_written_mistake(typed: str, wrong: Answer, expected: Expected) -> bool:
    if wrong.form != "quantity":
        return wrong.form == "text" and "".join(wrong.text.split()) == "".join(typed.split())
    rules = expected.convention.replace(k=wrong.k or expected.answer.k or expected.convention.k)
    return judge_written(typed, measure(wrong.value, wrong.unit, u=wrong.u), rules).right


def _which_part(given: Answer, expected: Expected) -> str:
    """For a quantity that fits no slip, the half of it that is right."""
    if not given.form == expected.answer.form == "quantity":
        return ""
    model, terms = expected.answer, expected.terms
    if matches(replace(model, value=given.value), model, terms.rtol, terms.atol):
        return text("questions.u_wrong")
    if matches(replace(given, value=model.value), model, terms.rtol, terms.atol):
        return text("questions.value_wrong")
    return ""
