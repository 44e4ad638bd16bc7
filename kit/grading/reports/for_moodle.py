"""The grades and the feedback files that go back to Moodle, each to a participant who is sure."""

from collections import defaultdict

from kit.grading.gradebook.results import Results, Row
from kit.grading.names import same_name
from kit.grading.platforms import moodle
from kit.grading.platforms.moodle import WORKSHEET, Grade, Worksheet
from kit.grading.points import write_points
from kit.notation.language import text

_MOST_NAMES = 40


def recipients(results: Results, worksheet: Worksheet | None) -> tuple[dict[str, Row], list[str]]:
    """The work whose feedback goes to each participant, and what to know of that."""
    if worksheet is not None:
        numbered = (one for one in results.students if one.participant and one.files)
        return {one.participant: results.row_of(one) for one in numbered}, []
    rows = [row for row in results.rows if row.participant or moodle.is_its_file(row.file)]
    unsure = [row for row in rows if not moodle.is_a_copy_each(row.file) and not row.team]
    # An assignment is for teams or it is not, so one such folder tells of them all.
    if any(moodle.looks_like_a_team(row.name, row.participant) for row in unsure):
        return {}, [text("moodle.teams")]
    # With a list, a name that is no student's may be a team's.
    owners = {
        file: one
        for one in results.students
        for file in one.files
        if same_name(one.name, results.row(file).name)
    }
    checked = [row for row in rows if not results.listed or row.file in owners or row not in unsure]
    best = {row.participant: row for row in sorted(checked, key=lambda r: (r.marked, r.score))}
    found = {
        n: results.row_of(owners[row.file]) if row.file in owners else row
        for n, row in best.items()
    }
    return found, [text("moodle.unchecked")] if unsure and not results.listed else []


def filled(results: Results, worksheet: Worksheet) -> tuple[bytes, list[str]]:
    """The worksheet to upload, and what to know of it."""
    grades, notes = {}, defaultdict(list)
    students = {one.participant: one for one in results.students if one.participant}
    for number, student in students.items():
        row = results.row_of(student)
        if not row.marked:
            notes["unmarked" if student.files else "no_submission"].append(student.name)
            continue
        share = (
            results.grade(row) / results.scale
            if results.step
            else row.score / (results.max_score or 1)
        )
        grades[number] = Grade(share, _comment(row))
        several = sum(results.row(file).marked for file in student.files) > 1
        for remark in ["several"] * several + ["provisional"] * bool(row.pending):
            notes[remark].append(student.name)
    content, replaced = worksheet.filled(grades, [asked.name for asked in results.questions])
    used = {file for one in students.values() for file in one.files}
    notes["replaced"] = [students[number].name for number in replaced]
    notes["no_row"] = [row.file for row in results.rows if row.file not in used]
    notices = [
        text(f"moodle.{remark}", file=WORKSHEET, count=len(names), names=_listed(names))
        for remark, names in notes.items()
        if names
    ]
    return content, [*notices, text("moodle.second_upload")]


def _listed(names: list[str]) -> str:
    return ", ".join(names[:_MOST_NAMES]) + (", …" if len(names) > _MOST_NAMES else "")


def _comment(row: Row) -> list[str]:
    lines = [text("report.provisional", count=row.pending) if row.pending else "", row.comment]
    for name, outcome in row.questions.items():
        points = f"{write_points(outcome.points)}/{write_points(outcome.max_points)}"
        said = text("report.verdict.manual") if outcome.pending else points
        reason = "" if outcome.by_teacher or outcome.verdict == "right" else outcome.diagnosis
        if outcome.verdict == "missing" and not outcome.by_teacher:
            reason = reason or text("report.verdict.missing")
        rest = " — ".join(part for part in (said, reason, outcome.comment) if part)
        lines.append(text("results.named", name=name, rest=rest))
    return lines
