"""What the marking of each kind of answer knows of one student."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import chain, islice

from kit.notation.language import text
from kit.notation.writing import write_list
from kit.questions.answers.comparing import numbers_in
from kit.questions.answers.encoding import figures
from kit.questions.marking.marks import Mark
from kit.questions.marking.rounding import DIGITS, Roundings
from kit.questions.marking.runs import OWN, WITHOUT, Runs
from kit.questions.marking.working import Working, number_of_draws
from kit.questions.solution.execution import Expected
from kit.questions.solution.program import Program
from kit.questions.solution.replay import Changes, formula_of

_MOST_LEFT_OUT = 3

Ways = list[tuple[str, Expected]]


@dataclass(frozen=True)
class Student:
    runs: Runs
    working: Working
    mark: Callable[[str], Mark]
    """Their mark for an earlier question."""

    @property
    def program(self) -> Program:
        return self.runs.program

    def earned(self, name: str, how: str, blank: Mark, moved: bool = False) -> Mark:
        """Full points for what follows from their earlier answers, be those wrong or rounded."""
        earlier = self.program.lineage[name].questions & self.runs.ran(how).put_in.keys()
        if slips := [n for n in self.runs.questions if n in earlier and self.mark(n).departs]:
            return blank.earned("carried", text("questions.carried_from", names=write_list(slips)))
        by_rounding = moved and not self.program.lineage[name].random
        return blank.earned("right", text("questions.moved") if by_rounding else "")

    def other_ways(self, name: str) -> Ways:
        """A student who has several wrong answers may have gone on from only some of them."""
        earlier = self.program.lineage[name].questions
        wrong = [one for one in self.runs.questions if one in earlier and self.mark(one).departs]
        hows = [WITHOUT + one for one in wrong[:_MOST_LEFT_OUT]] if len(wrong) > 1 else []
        return [(how, found) for how in hows if (found := self.runs.expected(name, how))]

    def lacking(self, name: str) -> str:
        """What to say if an answer needs measurements that were not given."""
        earlier = self.program.lineage[name].questions - self.runs.ran(OWN).put_in.keys()
        names = [n for n, q in self.runs.questions.items() if n in earlier and q.kind == "measured"]
        names = [one for one in names if self.mark(one).verdict != "right"]
        return text("questions.measure_first", names=write_list(names)) if names else ""

    def roundings(self, name: str, expected: Expected, ways: Ways) -> Roundings:
        typed = self.working.numbers(name, self.program)
        for one in self.runs.before(name):
            given = self.runs.given[one]
            typed.update(numbers_in(given.text) if given.form == "text" else figures(given)[:2])
        others = [other for _, other in ways if other is not expected]
        return Roundings(self.program, name, expected, others, typed)

    def rounded_ways(
        self, name: str, ways: Ways, *, seen: bool, digits: int = DIGITS
    ) -> Iterator[tuple[str, Expected, Changes]]:
        """Each way to work an answer out from numbers `seen` to be rounded, or that may be."""
        for how, expected in reversed(ways):
            roundings = self.roundings(name, expected, ways)
            changes = chain(roundings.seen(), () if seen else roundings.unseen(digits))
            for one in islice(changes, formula_of(self.program, name).tries(expected)):
                yield how, expected, one

    def draws(self, name: str) -> tuple[float | None, float | None]:
        """How many draws their simulation makes, and the solution's, where the code says."""
        scope = self.runs.reference.expected[name].scope
        numbers = {n: float(x) for n, x in scope.items() if type(x) in (int, float)}
        ours = number_of_draws((step.node for step in self.program.steps), numbers)
        return self.working.draws(self.program), ours
