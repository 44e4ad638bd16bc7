"""What comes back from running a submission."""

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
