"""What marking gives: a mark for each question."""

from dataclasses import dataclass, field, replace

from kit.questions.answers.encoding import MISSING, Answer
from kit.questions.answers.tolerance import EXACT, Tolerance


@dataclass(frozen=True)
class Mark:
    points: float
    max_points: float
    verdict: str
    """ "right", "carried", "partial", "wrong", "missing" or "manual"."""
    diagnosis: str = ""
    """It never gives the expected value."""
    slip: str | None = None
    """The codes of the usual slips, joined by "+", or the teacher's own message."""
    answer: Answer = MISSING
    """In the solution's form and unit, if it could be brought to them."""
    given: str = ""
    expected: str = ""
    target: Answer = MISSING
    """The solution's value on this student's data, with nothing carried."""
    tolerance: Tolerance = EXACT
    hint: str | None = None
    review: str = ""
    """Why the teacher should look at it, if the kit is in doubt."""
    causes: frozenset[str] = frozenset()
    """What went wrong, in words that another answer with the same slip shares."""
    factor: float | None = None
    """By which a wrong number differs from the one that was to be found."""

    @property
    def departs(self) -> bool:
        """Whether it holds a slip of its own, paid for here or earlier."""
        return self.verdict in ("wrong", "partial") or bool(self.causes)

    def earned(self, verdict: str, diagnosis: str = "") -> "Mark":
        """With all the points."""
        return replace(self, points=self.max_points, verdict=verdict, diagnosis=diagnosis)

    def with_part(self, points: float) -> "Mark":
        return replace(self, points=points, verdict="partial" if points else "wrong")


@dataclass(frozen=True)
class Marking:
    identifier: str
    marks: dict[str, Mark] = field(default_factory=dict)

    @property
    def score(self) -> float:
        return sum(one.points for one in self.marks.values())
