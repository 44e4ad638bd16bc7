"""The marking key: a solution's code, and what one run of it says about its questions."""

from dataclasses import dataclass
from pathlib import Path

from kit.notation.conventions import Convention
from kit.questions.solution.program import Cells, Program, program_of


@dataclass(frozen=True)
class Question:
    name: str
    points: float
    kind: str
    """ "auto", "written", "measured" or "manual"."""
    form: str
    """The form of the solution's value, as in `Answer`; with no variable, "prose" for a Markdown
    cell and "drawing" for a figure."""
    hint: str | None = None
    lesson: str | None = None
    """What to reread: a link as the solution wrote it, or words."""
    lesson_title: str | None = None
    prompt: str = ""
    """The Markdown just above, without any solution."""
    model: str = ""
    """The teacher's own answer to a manual question, if it is text."""
    from_measured: bool = False
    """Whether it is worked out from the student's own measurements."""
    skill: str = ""
    pool: bool | None = None
    further: bool = False
    """Whether it lies under the heading "Going further", and so outside the core."""
    mistakes: tuple[str, ...] = ()
    """The messages of those that the teacher foresaw."""


@dataclass(frozen=True)
class Key:
    """All that marking needs. It pickles."""

    cells: Cells
    questions: tuple[Question, ...]
    language: str
    convention: Convention
    personal: bool
    """Whether each student has their own data."""
    title: str = ""
    folder: Path | None = None
    """Where the solution runs; None for the current folder."""
    files: tuple[str, ...] = ()
    """The data files that the solution names, relative to `folder`."""
    name: str = ""
    """The solution's file name without its suffix, under which a student's progress is kept."""

    def question(self, name: str) -> Question:
        return next(one for one in self.questions if one.name == name)

    @property
    def program(self) -> Program:
        return program_of(self.cells)

    @property
    def max_points(self) -> float:
        return sum(question.points for question in self.questions)


def uses_personal_data(cells: Cells) -> bool:
    return any("personal_data(" in source for _, source in cells)
