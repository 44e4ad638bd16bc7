"""What a grading found, and ``results.json``, the format that stores it (docs/formats.md)."""

import json
import math
import re
from dataclasses import asdict, dataclass, field, fields
from pathlib import Path, PurePosixPath
from typing import Any, TypeVar

from kit.grading.points import tidy
from kit.notation.errors import error
from kit.notation.language import LANGUAGES

FORMAT = 1
RESULTS = "results.json"
FIGURES = ".kit/figures"
VERDICTS = ("right", "carried", "partial", "wrong", "missing", "manual")
_UNUSABLE = ("unreadable", "other_assignment", "solution_failed")
_MOODLE_PREFIX = re.compile(r"^.*?_assignsubmission_[a-z]+_?/?")
_T = TypeVar("_T")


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


@dataclass(frozen=True)
class Row:
    """One submission."""

    file: str
    identifier: str = ""
    name: str = ""
    participant: str = ""
    """The number that Moodle gives the student in this assignment."""
    digest: str = ""
    questions: dict[str, MarkedAnswer] = field(default_factory=dict)
    flags: tuple[Flag, ...] = ()
    total_by_teacher: float | None = None
    comment: str = ""
    notebook: str = ""
    """The name under which its cells are kept."""

    @property
    def student(self) -> str:
        """The best name there is for its author."""
        path = PurePosixPath(self.file)  # with a folder each, all the files may bear one name
        return self.name or self.identifier or str(path.parent / path.stem)

    @property
    def short_file(self) -> str:
        """The file without the name and number that Moodle puts in front of it."""
        return _MOODLE_PREFIX.sub("", self.file) or self.file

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
class Results:
    """A whole class."""

    title: str
    language: str
    questions: tuple[Asked, ...]
    rows: tuple[Row, ...]
    out_of: float | None = None
    confined: bool = False

    @property
    def max_score(self) -> float:
        return tidy(math.fsum(asked.max_points for asked in self.questions))

    @property
    def scale(self) -> float:
        """What a full mark is."""
        return self.out_of or self.max_score

    @property
    def counted(self) -> list[Row]:
        """The rows that the class's figures come from: of one named student's files, the best."""
        best: dict[object, Row] = {}
        for row in self.rows:
            several = row.name and any(flag.code == "two_files" for flag in row.flags)
            student = (row.participant, row.name) if several else row.file
            if row.marked and (student not in best or row.score > best[student].score):
                best[student] = row
        return list(best.values())

    def row(self, file: str) -> Row:
        for row in self.rows:
            if row.file == file:
                return row
        raise error("grade.gone", file=file)

    def grade(self, row: Row, out_of: float | None = None) -> float:
        """The score brought to a scale, to two decimals."""
        scaled = row.score * (out_of or self.scale) / (self.max_score or 1)
        return tidy(math.floor(scaled * 100 + 0.5 + 1e-9) / 100)  # a tie goes to the student


def to_json(results: Results, pages: dict[str, str]) -> str:
    """The text of ``results.json``; `pages` gives each file's feedback page."""
    submissions = [
        {
            "file": row.file,
            "identifier": row.identifier,
            "name": row.name,
            "participant": row.participant,
            "score": row.score,
            "max_score": results.max_score,
            "grade": results.grade(row),
            "pending": row.pending,
            "to_review": row.to_review,
            "flags": [flag.message for flag in row.flags],
            "flag_codes": [flag.code for flag in row.flags],
            "total_by_teacher": row.total_by_teacher,
            "comment": row.comment,
            "feedback": pages[row.file],
            "digest": row.digest,
            "notebook": row.notebook,
            "questions": {name: vars(outcome) for name, outcome in row.questions.items()},
        }
        for row in results.rows
    ]
    stored = {
        "format": FORMAT,
        "title": results.title,
        "language": results.language,
        "out_of": results.out_of,
        "confined": results.confined,
        "questions": [asdict(asked) for asked in results.questions],
        "submissions": submissions,
    }
    return json.dumps(stored, ensure_ascii=False, indent=1, allow_nan=False) + "\n"


def read_results(folder: Path) -> Results | None:
    """The results stored in an output folder; None if there are none, or they are damaged."""
    path = folder / RESULTS
    try:
        stored = json.loads(path.read_bytes())
        newer = stored["format"] > FORMAT
        results = None if newer else _results(stored)
    except (OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return None  # grading again makes them anew, and keeps the damaged file aside
    if newer:
        raise error("grade.newer_format", file=path, format=stored["format"])
    return results


def _made(kind: type[_T], stored: dict[str, Any], **changes: Any) -> _T:
    """Keys that a later release adds to the same format are passed over."""
    known = {one.name for one in fields(kind)}  # type: ignore[arg-type]
    return kind(**{key: value for key, value in (stored | changes).items() if key in known})


def _results(stored: dict[str, Any]) -> Results:
    questions = tuple(_made(Asked, asked) for asked in stored["questions"])
    rows = tuple(
        _made(
            Row,
            row,
            questions={asked.name: _outcome(row["questions"][asked.name]) for asked in questions},
            flags=tuple(map(Flag, row["flag_codes"], row["flags"])),
        )
        for row in stored["submissions"]
    )
    language = LANGUAGES[stored["language"]].code
    return _made(Results, stored, questions=questions, rows=rows, language=language)


def _outcome(stored: dict[str, Any]) -> MarkedAnswer:
    measured = tuple(stored["measured"]) if stored["measured"] else None
    return _made(MarkedAnswer, stored, figures=tuple(stored["figures"]), measured=measured)
