"""The teacher's mark for one student alone: a member of a pair, or one who handed nothing in.

In ``marks.csv`` it is a row with that student's name, and no file and no question.
"""

from dataclasses import replace
from pathlib import Path

from kit.grading.gradebook.marks_file import MARKS, Entry, MarksFile, checked_points
from kit.grading.gradebook.results import Results, Student
from kit.grading.names import same_name
from kit.grading.points import tidy, write_points
from kit.notation.language import text

_OWN = "member"
"""The reference of such a row, so that it never passes to the pair if the pair changes."""


def student_of(results: Results, entry: Entry) -> Student | None:
    """The student whom a row is for, unless it is for a submission."""
    if entry.file or entry.question or entry.reference not in ("", _OWN):
        return None
    found = [one for one in results.students if one.label == entry.student]
    found = found or [one for one in results.students if same_name(one.label, entry.student)]
    if len(found) != 1:
        return None
    return found[0] if entry.reference or can_be_adjusted(results, found[0]) else None


def can_be_adjusted(results: Results, student: Student) -> bool:
    """For one who worked alone, the submission's own total serves."""
    shares = any(len(results.members(results.row(file))) > 1 for file in student.files)
    return shares or not student.files


def adjusted(results: Results, marks: MarksFile) -> tuple[Results, list[str]]:
    """The results with those marks in them, and a sentence for each that cannot be applied."""
    students, notices = {one.label: one for one in results.students}, []
    for entry in marks.entries:
        if entry.blank or (student := student_of(results, entry)) is None:
            continue
        if (entry.points or 0) > results.max_score:
            said = {
                "said": write_points(entry.points or 0),
                "most": write_points(results.max_score),
            }
            where = {"question": student.label, "line": entry.line, "marks": MARKS}
            notices.append(text("marks.mark_too_high", **said, **where))
            continue
        points = None if entry.points is None else tidy(entry.points)
        students[student.label] = replace(student, total_by_teacher=points, comment=entry.comment)
    return replace(results, students=tuple(students.values())), notices


def adjust(results: Results, folder: Path, student: Student, **typed: str) -> None:
    """Record `points` or a `comment`, as typed. Empty points bring the submission's mark back."""
    marks, given = MarksFile(folder), checked_points(typed, results.max_score)
    if "points" in typed:
        typed["points"] = marks.written(given)
    own: list[int | None] = [
        one.index for one in marks.entries if student_of(results, one) == student
    ]
    for index in own or [None]:
        marks.put(
            index,
            student=student.label,
            reference=_OWN,
            out_of=write_points(results.max_score),
            **typed,
        )
    marks.save()
