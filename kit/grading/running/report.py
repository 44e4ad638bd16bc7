"""What is asked of a run, beyond the first, and what comes back from it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from kit.grading.collecting.collect import Submission
from kit.notation.language import text

CAUSES = (
    "error",
    "input",
    "exit",
    "install",
    "time",
    "output",
    "memory",
    "file_size",
    "processes",
    "crash",
    "not_run",
)


@dataclass(frozen=True)
class CellFailure:
    """A cell that failed. `detail` is the student's own error, and as untrusted as their code."""

    cell: int
    cause: str
    detail: str = ""

    def sentence(self) -> str:
        """What happened, in the language in force."""
        return text(f"running.cell.{self.cause}", cell=self.cell, detail=self.detail)


@dataclass(frozen=True)
class Lost:
    """A statement that was to set an answer, and failed."""

    cell: int
    detail: str
    right_side: str

    @property
    def is_syntax(self) -> bool:
        return self.detail.startswith(("SyntaxError", "IndentationError", "TabError"))


@dataclass(frozen=True)
class Printed:
    cell: int
    line: str
    """The first line of the statement that printed."""
    text: str


@dataclass(frozen=True)
class Rerun:
    """How one more run of a submission differs from the first."""

    order: tuple[int, ...] = ()
    """The numbers of the code cells, if they are not to run from top to bottom."""
    given: Mapping[str, Any] = field(default_factory=dict)
    """Values for answers that are already marked, as `calls.sent` gives them."""
    calls: Mapping[str, list[Any]] = field(default_factory=dict)
    """For each function, the calls to make at the end."""


@dataclass(frozen=True)
class RunReport:
    """A submission's answers, as the JSON that its process sent; or, in `problem`, why it has none.

    `checked` holds the names given to `kit.check`, whether the solution asks for them or not.
    """

    submission: Submission
    confined: bool
    problem: str = ""
    identifier: str | None = None
    answers: Mapping[str, Any] = field(default_factory=dict)
    checked: frozenset[str] = frozenset()
    failures: tuple[CellFailure, ...] = ()
    seconds: float = 0.0
    lost: Mapping[str, Lost] = field(default_factory=dict)
    printed: tuple[Printed, ...] = ()
    figures: Mapping[int, list[Any]] = field(default_factory=dict)
    """By cell, for those that were watched."""
    variables: Mapping[str, Any] = field(default_factory=dict)
    results: Mapping[str, list[Any]] = field(default_factory=dict)
    """For each function of `Rerun.calls`, what it returned."""
