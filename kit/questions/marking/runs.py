"""The runs of a solution that one student's marks need, each made when it is first needed."""

import ast
import string
from collections.abc import Iterator, Mapping
from functools import cached_property, partial

from kit.questions.answers.carrying import is_placeholder
from kit.questions.answers.comparing import accepts, read_as
from kit.questions.answers.encoding import Answer, figures, is_finite
from kit.questions.answers.tolerance import matches
from kit.questions.answers.wording import choice, claims, option_meant, truth_of
from kit.questions.marking.functions import look_alike
from kit.questions.marking.rounding import tolerance_of
from kit.questions.marking.slips import known_slips
from kit.questions.solution.execution import Expected, Run, run
from kit.questions.solution.key import Key
from kit.questions.solution.nature import claims_of
from kit.questions.solution.program import Program
from kit.questions.solution.replay import formula_of

OWN, CARRIED, APART = "own", "carried", "apart"
"""With the student's measurements; with all their answers; with their quantities independent."""
WITHOUT = "without "
"""Followed by a question's name: with all their answers but that one."""


def options_of(program: Program, name: str, expected: Expected) -> dict[str, str]:
    """The choices of a question whose answer is a word: from each way to name one to the choice."""
    nodes = (node for one in program.own_code(name) for node in ast.walk(one))
    words = [n.value for n in nodes if isinstance(n, ast.Constant) and isinstance(n.value, str)]
    for table in map(expected.scope.get, formula_of(program, name).inputs):
        if isinstance(table, dict | list | tuple):
            words += [one for one in table if isinstance(one, str)]
    words += [one.answer.text for one in expected.terms.mistakes if one.answer.form == "text"]
    right = expected.answer.text
    if len(right) == 1 and right.isalpha():
        words += string.ascii_uppercase[:8]
    if choice(expected.answer) in ("yes", "no", "undecided"):
        words += ["yes", "no", "undecided"]
    accepted = [one.text for one in expected.terms.accept if one.form == "text"]
    return {word: word for word in words if word} | dict.fromkeys([*accepted, right], right)


def understood(given: Answer, program: Program, name: str, expected: Expected) -> Answer | None:
    """A sentence as the yes, the no or the choice that it means; None if that is in doubt."""
    model = expected.answer
    if model.form == "text" and given.form == "list" and len(given.items) == 1:
        given = given.items[0]
    worded = given.form == "text" or (given.form == "boolean" and model.form == "text")
    if not worded or model.form not in ("boolean", "text"):
        return given
    words, asked = given.text or choice(given), claims_of(name, program.natures[name])
    if model.form == "boolean":
        if any(one.form == "text" and matches(given, one) for one in expected.terms.accept):
            return model
        truth = truth_of(words, asked)
        return None if truth is None else Answer("boolean", truth=truth)
    options = options_of(program, name, expected)
    meant = option_meant(words, options)
    # "compatible" and "oui" answer the same question, and either may be the solution's word.
    asked = dict.fromkeys(claims(model.text), True) if len(claims(model.text)) == 1 else asked
    if meant is None and (truth := truth_of(words, asked)) is not None:
        alike = {one for one in options.values() if truth_of(one, asked) is truth}
        opposite = truth_of(model.text, asked) is (not truth)
        meant = alike.pop() if len(alike) == 1 else words if opposite else None
    return None if meant is None else Answer("text", text=meant)


class Runs:
    """KitError if the solution itself fails on this identifier."""

    def __init__(
        self, key: Key, identifier: str, given: Mapping[str, Answer], only: str | None = None
    ) -> None:
        self.questions = {one.name: one for one in key.questions}
        self.program, self.given = key.program, given
        self._run = partial(run, self.program, identifier, key.folder)
        # A later question of the same block can be settled, and so be used, before this one.
        needed = [name for name in self.questions if name == only or name in self.before(only)]
        self._until = needed[-1] if needed else None
        self.reference = self._run(until=self._until)
        self._runs: dict[tuple[str, int], Run] = {}

    def before(self, name: str | None) -> list[str]:
        """The questions that the solution settles before this one."""
        order = list(self.program.lineage)
        return order[: order.index(name)] if name in order else []

    def is_placeholder(self, name: str) -> bool:
        """Whether an answer only fills its blank. 1 may also be right, or what a slip gives."""
        expected, measured = self.reference.expected[name], self.questions[name].kind == "measured"
        answer = read_as(self.given[name], expected.answer, any_length=measured).answer
        if answer is None or not is_placeholder(answer, expected.answer):
            return False
        numbers = answer.numbers or figures(answer)[:1]
        if measured:
            low, high = expected.terms.within or (0.0, 0.0)
            plausible = all(x and low <= x <= high for x in numbers)
            near = all(
                map(lambda x, y: x * y > 0 and 0.4 < x / y < 2.5, numbers, figures(expected.answer))
            )
            return not (plausible or (near and not expected.terms.within))
        if accepts(expected.answer, answer, tolerance_of(self.program, name, expected)):
            return False
        slips = [one.answer for one in known_slips(self.program, name, expected) if one.likely]
        slips += [one.answer for one in expected.terms.mistakes]
        return not (all(figures(answer)) and any(matches(answer, slip) for slip in slips))

    @cached_property
    def _carried(self) -> dict[str, Answer]:
        """The answers that later ones may follow from."""
        found = {}
        for name, given in self.given.items():
            expected = self.reference.expected.get(name)
            usable = given.form not in ("missing", "unusable")
            if expected is None or not usable or self.questions[name].kind in ("manual", "written"):
                continue
            answer = understood(given, self.program, name, expected)
            if given.form == "function" and given.function is None:
                answer = look_alike(given, expected)
            if answer is not None and not self.is_placeholder(name):
                found[name] = answer
        return found

    def ran(self, how: str, salt: int = 0) -> Run:
        if (how, salt) not in self._runs:
            kinds = ("measured",) if how == OWN else ("measured", "auto")
            given = {n: a for n, a in self._carried.items() if self.questions[n].kind in kinds}
            given.pop(how.removeprefix(WITHOUT) if how.startswith(WITHOUT) else "", None)
            self._runs[how, salt] = (
                self._run(
                    given=given,
                    reference=self.reference,
                    apart=how == APART,
                    salt=salt,
                    until=self._until,
                )
                if given or salt
                else self.reference
            )
        return self._runs[how, salt]

    def expected(self, name: str, how: str, salt: int = 0) -> Expected | None:
        found = self.ran(how, salt).expected.get(name)
        form = self.reference.expected[name].answer.form
        return found if found and found.answer.form == form and is_finite(found.answer) else None

    def ways(self, name: str) -> Iterator[tuple[str, Expected]]:
        """Each value that a student who reasons rightly from here on could have reached."""
        earlier = [
            self.questions[one]
            for one in self.program.lineage[name].questions & self._carried.keys()
            if self.questions[one].kind == "auto"
        ]
        ways = [OWN, CARRIED] if earlier else [OWN]
        if any(one.form in ("quantity", "list", "column") for one in earlier):
            ways.append(APART)
        for how in ways:
            if expected := self.expected(name, how):
                yield how, expected

    def samples(self, name: str, how: str, runs: int) -> list[Answer]:
        """The expected answers of that many runs with different draws."""
        found = (self.expected(name, how, salt) for salt in range(runs))
        return [one.answer for one in found if one]
