"""``results.json``: what a grading found, as it is stored (docs/reference/formats.md)."""

import json
from dataclasses import asdict, fields
from itertools import repeat
from pathlib import Path
from typing import Any, TypeVar

from kit.grading.gradebook.results import (
    Asked,
    Doubt,
    Flag,
    Held,
    MarkedAnswer,
    Results,
    Row,
    Student,
)
from kit.notation.errors import error
from kit.notation.language import LANGUAGES

FORMAT = 1
RESULTS = "results.json"
_T = TypeVar("_T")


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
            "flag_files": [flag.files for flag in row.flags],
            "owner": row.owner,
            "team": row.team,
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
        "step": results.step,
        "round_up": results.round_up,
        "students": [
            vars(student) | {"grade": results.grade(row) if row.marked else None}
            for student, row in zip(
                results.students, map(results.row_of, results.students), strict=True
            )
        ],
        "doubts": [vars(doubt) for doubt in results.doubts],
        "core": results.core,
        "before": [vars(held) for held in results.before],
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
    questions = tuple(
        _made(Asked, one, mistakes=tuple(one.get("mistakes", ()))) for one in stored["questions"]
    )
    rows = tuple(
        _made(
            Row,
            row,
            questions={asked.name: _outcome(row["questions"][asked.name]) for asked in questions},
            flags=tuple(
                map(
                    Flag,
                    row["flag_codes"],
                    row["flags"],
                    map(tuple, row.get("flag_files") or repeat(())),
                )
            ),
        )
        for row in stored["submissions"]
    )
    language = LANGUAGES[stored["language"]].code
    students = tuple(
        _made(Student, one, files=tuple(one["files"]), named_on=tuple(one["named_on"]))
        for one in stored.get("students", ())
    )
    doubts = tuple(Doubt(one["file"], tuple(one["suggested"])) for one in stored.get("doubts", ()))
    made = {"questions": questions, "rows": rows, "students": students, "doubts": doubts}
    before = tuple(_made(Held, one) for one in stored.get("before", ()))
    return _made(Results, stored, language=language, before=before, **made)


def _outcome(stored: dict[str, Any]) -> MarkedAnswer:
    measured = tuple(stored["measured"]) if stored["measured"] else None
    return _made(MarkedAnswer, stored, figures=tuple(stored["figures"]), measured=measured)
