"""What a grading found: questions, submissions, and the students whose they are."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import PurePosixPath

from kit.grading.platforms import moodle
from kit.grading.points import tidy
from kit.notation.errors import error
from kit.notation.language import text

FIGURES = ".kit/figures"
VERDICTS = ("right", "carried", "partial", "wrong", "missing", "manual")
_UNUSABLE = ("unreadable", "other_assignment", "solution_failed", "absent")


@dataclass(frozen=True)
class Asked:
    """A question of the assignment."""

    name: str
    max_points: float
    kind: str = ""
    prompt: str = ""
    model: str = ""
    """What the solution answers to a manual question."""
    pooled: bool = False
    """Whether its answer is, or follows from, the student's own measurements."""
    skill: str = ""
    further: bool = False
    """Whether it lies outside the exercise's core."""
    mistakes: tuple[str, ...] = ()
    """The messages of those that the teacher foresaw."""


@dataclass(frozen=True)
class MarkedAnswer:
    """One student's answer to one question, and what it earned."""

    points: float
    max_points: float
    verdict: str
    diagnosis: str = ""
    slip: str = ""
    hint: str = ""
    lesson: str = ""
    answer: str = ""
    expected: str = ""
    figures: tuple[str, ...] = ()
    measured: tuple[float, float, str] | None = None
    """Value, standard uncertainty (0 if there is none) and unit, for the class's pooled result."""
    digest: str = ""
    automatic_points: float | None = None
    """What the kit gave, where the teacher's mark has taken its place in `points`."""
    comment: str = ""
    work: str = ""
    """The student's code for an answer that lost points, for the teacher to judge."""
    review: str = ""
    """Why the teacher should look at it, if the kit is in doubt."""

    @property
    def by_teacher(self) -> bool:
        return self.automatic_points is not None

    @property
    def teachers_points(self) -> float | None:
        return self.points if self.by_teacher else None

    @property
    def pending(self) -> bool:
        """Whether it waits for the teacher's mark."""
        return self.verdict == "manual" and not self.by_teacher

    @property
    def to_review(self) -> bool:
        """Whether the kit's doubt stands. The teacher's points, even the same ones, end it."""
        return bool(self.review) and not self.by_teacher


@dataclass(frozen=True)
class Flag:
    """Something that the teacher should look at. It takes no points."""

    code: str
    message: str
    files: tuple[str, ...] = ()
    """The other submissions that it is about."""


@dataclass(frozen=True)
class Row:
    """One submission."""

    file: str
    identifier: str = ""
    name: str = ""
    participant: str = ""
    """The number beside the name in Moodle's archive. It may be a team's: see `Student`."""
    digest: str = ""
    questions: dict[str, MarkedAnswer] = field(default_factory=dict)
    flags: tuple[Flag, ...] = ()
    total_by_teacher: float | None = None
    comment: str = ""
    notebook: str = ""
    """The name under which its cells are kept."""
    owner: str = ""
    """The same for two files from one student."""
    team: str = ""
    """The group's name, if this is one of the copies that Moodle made for its members."""

    @property
    def student(self) -> str:
        """The best name there is for its author."""
        path = PurePosixPath(self.file)  # with a folder each, all the files may bear one name
        return self.name or self.identifier or str(path.parent / path.stem)

    @property
    def short_file(self) -> str:
        """The file without the name and number that Moodle puts in front of it."""
        return moodle.own_name(self.file)

    @property
    def score(self) -> float:
        if self.total_by_teacher is not None:
            return self.total_by_teacher
        return tidy(math.fsum(outcome.points for outcome in self.questions.values()))

    @property
    def pending(self) -> int:
        """How many of its answers wait for the teacher."""
        if self.total_by_teacher is not None:
            return 0
        return sum(outcome.pending for outcome in self.questions.values())

    @property
    def to_review(self) -> int:
        """How many of its answers the kit is in doubt about."""
        if self.total_by_teacher is not None:
            return 0
        return sum(answer.to_review for answer in self.questions.values())

    @property
    def marked(self) -> bool:
        """False for a file that could not be marked at all: its zero is no one's mark."""
        unusable = any(flag.code in _UNUSABLE for flag in self.flags)
        by_teacher = any(outcome.by_teacher for outcome in self.questions.values())
        return not unusable or by_teacher or self.total_by_teacher is not None


@dataclass(frozen=True)
class Student:
    """Someone on the class list, or on Moodle's worksheet."""

    name: str
    identifier: str = ""
    group: str = ""
    surname: str = ""
    label: str = ""
    """The name, with what tells it from a namesake's."""
    participant: str = ""
    """Their number on the worksheet."""
    listed: bool = True
    """False for one who is only on the worksheet."""
    files: tuple[str, ...] = ()
    named_on: tuple[str, ...] = ()
    """A partner's files that bear their name."""
    total_by_teacher: float | None = None
    """For this student alone, as is the `comment`."""
    comment: str = ""


@dataclass(frozen=True)
class Doubt:
    """A submission whose students the teacher is asked for."""

    file: str
    suggested: tuple[str, ...]


@dataclass(frozen=True)
class Held:
    """How far a class holds one misconception."""

    message: str
    students: int
    """Those who answered a question that offers it. Of them, `once` chose it, and `twice` again."""
    once: int
    twice: int
    chosen: int
    occasions: int
    """The answers that were given to those questions."""

    @property
    def share(self) -> float | None:
        return self.chosen / self.occasions if self.occasions else None


@dataclass(frozen=True)
class Results:
    """A whole class."""

    title: str
    language: str
    questions: tuple[Asked, ...]
    rows: tuple[Row, ...]
    out_of: float | None = None
    confined: bool = False
    step: float = 0
    """Grades are rounded to a multiple of this; with 0, to two decimals."""
    round_up: bool = False
    students: tuple[Student, ...] = ()
    doubts: tuple[Doubt, ...] = ()
    core: bool = False
    """Whether the questions that go further were left out."""
    before: tuple[Held, ...] = ()
    """The misconceptions of an earlier grading, to set beside this one's."""

    def core_alone(self) -> "Results":
        """Without the questions that go further."""
        kept = tuple(one for one in self.questions if not one.further)
        rows = (
            replace(r, questions={q.name: r.questions[q.name] for q in kept}) for r in self.rows
        )
        return replace(self, questions=kept, rows=tuple(rows), core=kept != self.questions)

    @cached_property
    def listed(self) -> bool:
        """Whether there is a class list."""
        return any(one.listed for one in self.students)

    def row_of(self, student: Student) -> Row:
        """A student's best submission, under their own name and with their own adjustment."""
        blank = {one.name: MarkedAnswer(0, one.max_points, "missing") for one in self.questions}
        perhaps = any(student.label in doubt.suggested for doubt in self.doubts)
        flag = Flag("absent", text("flags.perhaps_absent" if perhaps else "flags.absent"))
        absent = Row("", student.identifier, questions=blank, flags=(flag,))
        row = max(map(self.row, student.files), key=lambda r: (r.marked, r.score), default=absent)
        total = (
            row.total_by_teacher if student.total_by_teacher is None else student.total_by_teacher
        )
        comment = "\n".join(part for part in (row.comment, student.comment) if part)
        return replace(
            row,
            name=student.label,
            participant=student.participant,
            total_by_teacher=total,
            comment=comment,
        )

    def members(self, row: Row) -> list[Student]:
        """The students whose submission this is: those of the list, if there is one."""
        listed = self.listed
        copies = (
            [r.file for r in self.rows if (r.team, r.digest) == (row.team, row.digest)]
            if row.team
            else []
        )
        files = {row.file, *copies}
        return [
            one for one in self.students if one.listed == listed and files.intersection(one.files)
        ]

    def names(self, row: Row) -> str:
        """The best names there are for a submission's authors."""
        return " + ".join(one.label for one in self.members(row)) or row.student

    @cached_property
    def register(self) -> list[Row]:
        """The gradebook's rows: one for each student of the list; else for each submission, or for
        each member of its team."""
        if self.listed:
            return [self.row_of(one) for one in self.students if one.listed]
        rows = []
        for row in self.rows:
            members = [
                replace(one, files=(row.file,))
                for one in self.members(row)
                if row.file in one.files
            ]
            rows += (
                list(map(self.row_of, members)) if len(self.members(row)) > 1 and members else [row]
            )
        return rows

    @property
    def max_score(self) -> float:
        return tidy(math.fsum(asked.max_points for asked in self.questions))

    @property
    def scale(self) -> float:
        """What a full mark is."""
        return self.out_of or self.max_score

    @property
    def counted(self) -> list[Row]:
        """The rows that the class's figures come from: the best of a student's files, and one copy
        of a team's."""
        best: dict[object, Row] = {}
        for row in self.rows:
            several = row.name and any(flag.code == "two_files" for flag in row.flags)
            student = (row.participant, row.name) if several else row.file
            student = (row.team, row.digest) if row.team else student
            if row.marked and (student not in best or row.score > best[student].score):
                best[student] = row
        return list(best.values())

    @cached_property
    def _by_file(self) -> dict[str, Row]:
        return {row.file: row for row in self.rows}

    def row(self, file: str) -> Row:
        if file not in self._by_file:
            raise error("grade.gone", file=file)
        return self._by_file[file]

    def grade(self, row: Row) -> float:
        """The score on the scale, rounded once. A tie goes to the student."""
        step = self.step or 0.01
        steps = row.score * self.scale / (self.max_score or 1) / step
        whole = math.ceil(steps - 1e-9) if self.round_up else math.floor(steps + 0.5 + 1e-9)
        return tidy(min(whole * step, self.scale))
