"""Bringing the teacher's marks to the work that they were given for, and to no other.

A row of ``marks.csv`` carries a reference: digests of the student, the notebook and the answer.
A mark holds while the notebook or the answer is the same. The notebook alone is enough because a
simulation's answer changes at each run; the answer alone, because a student may hand in again
having changed something else.
"""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from kit.grading.gradebook.marks_file import MARKS, Entry, MarksFile, checked_points
from kit.grading.gradebook.members import adjusted, student_of
from kit.grading.gradebook.results import Flag, MarkedAnswer, Results, Row
from kit.grading.plain_text import digest
from kit.grading.points import tidy, write_points
from kit.notation.errors import quoted
from kit.notation.language import text
from kit.questions.personal_data import folded

WHOLE = ""
"""In place of a question's name: the whole submission."""
_EXCERPT = 1000
# It starts with a letter, or a spreadsheet would turn the likes of 12e345 into a number.
_REFERENCE = re.compile(r"k([0-9a-f]{8})-([0-9a-f]{8})-([0-9a-f]{8})")


def _author(row: Row) -> str:
    return digest(row.participant or folded(row.name or row.identifier) or row.digest, 8)


def _reference(row: Row, question: str) -> str:
    answer = row.questions[question].digest if question else row.digest
    work = digest(folded(row.identifier) + answer, 8)
    return f"k{_author(row)}-{digest(row.digest, 8)}-{work}"


def _same_work(entry: Entry, row: Row, question: str) -> bool:
    then = _REFERENCE.fullmatch(entry.reference.lower())
    _, notebook, answer = _reference(row, question).split("-")
    return not entry.reference or (then is not None and (then[2] == notebook or then[3] == answer))


def _path(file: str) -> str:
    return unicodedata.normalize("NFC", file).replace("\\", "/").strip()


@dataclass(frozen=True)
class _Match:
    entry: Entry
    row: Row
    question: str
    renamed: bool


def _belongs_elsewhere(entry: Entry, row: Row, by_author: dict[str, list[Row]]) -> bool:
    """Whether the file's name has passed to another student, while its author is still there."""
    author = entry.reference[1:9].lower()
    return author != _author(row) and bool(by_author.get(author))


def _is_for_a_member(results: Results, entry: Entry) -> bool:
    """A question's points are the whole pair's: a row that names one member may not mean that."""
    student = student_of(results, replace(entry, question=""))
    return student is not None and bool(student.files)


def _matched(results: Results, entries: list[Entry]) -> tuple[list[_Match], list[Entry]]:
    """The entries with their submission and question, and those that have none."""
    by_file = {_path(row.file): row for row in results.rows}
    by_word: defaultdict[str, list[Row]] = defaultdict(list)
    by_author: defaultdict[str, list[Row]] = defaultdict(list)
    for row in results.rows:
        by_author[_author(row)].append(row)
        for word in {folded(row.file), folded(row.name), folded(row.identifier)} - {""}:
            by_word[word].append(row)
    for student in (one for one in results.students if len(one.files) == 1):
        row = results.row(student.files[0])
        by_word[folded(student.label)] += [row] * (row not in by_word[folded(student.label)])
    names = [WHOLE, *(asked.name for asked in results.questions)]
    matches, strays, lost = [], [], []
    for entry in (one for one in entries if student_of(results, one) is None):
        alike = [name for name in names if name.casefold() == entry.question.casefold()]
        question = alike[0] if len(alike) == 1 else entry.question
        found = [by_file[_path(entry.file)]] if _path(entry.file) in by_file else []
        if not found and not entry.reference:
            found = by_word[folded(_path(entry.file) or entry.student)]
        if question not in names or _is_for_a_member(results, entry):
            lost.append(entry)
        elif len(found) == 1 and not _belongs_elsewhere(entry, found[0], by_author):
            matches.append(_Match(entry, found[0], question, renamed=False))
        else:
            strays.append((entry, question))
    taken = {(match.row.file, match.question) for match in matches if not match.entry.blank}
    for entry, question in strays:
        found = by_author[entry.reference[1:9].lower()]
        if len(found) > 1:
            found = [row for row in found if _same_work(entry, row, question)]
        if len(found) == 1 and not entry.blank and (found[0].file, question) not in taken:
            matches.append(_Match(entry, found[0], question, renamed=True))
        else:
            lost.append(entry)
    return matches, lost


def _most(results: Results, row: Row, question: str) -> float:
    return row.questions[question].max_points if question else results.max_score


def _cells(results: Results, row: Row, question: str) -> dict[str, str]:
    answer = row.questions[question].answer if question else ""
    if question and (review := row.questions[question].review):
        points = write_points(row.questions[question].points)
        answer = text("marks.in_doubt", answer=answer, points=points, review=review)
    return {
        "student": results.names(row),
        "file": row.file,
        "question": question,
        "out_of": write_points(_most(results, row, question)),
        "answer": " ".join(answer.split())[:_EXCERPT],
        "reference": _reference(row, question),
    }


def bring_up_to_date(results: Results, marks: MarksFile) -> None:
    """Give a row to each answer that waits or is in doubt, and a reference to each row typed in."""
    matches, lost = _matched(results, marks.entries)
    filled = {(match.row.file, match.question) for match in matches if not match.entry.blank}
    for match in matches:
        if match.entry.blank and (match.row.file, match.question) in filled:
            marks.drop(match.entry)
        elif match.entry.blank or not match.entry.reference:
            marks.put(match.entry.index, **_cells(results, match.row, match.question))
    for entry in lost:
        marks.drop(entry)
    listed = {(match.row.file, match.question) for match in matches}
    for asked in results.questions:
        for row in results.rows:
            answer = row.questions[asked.name]
            waits = answer.verdict == "manual" or answer.review
            if waits and (row.file, asked.name) not in listed:
                marks.put(None, **_cells(results, row, asked.name))


def enter(results: Results, folder: Path, row: Row, question: str, **typed: str) -> None:
    """Record `points` or a `comment`, as typed. Empty points bring the kit's own mark back."""
    enter_for_all(results, folder, [row], question, **typed)


def enter_for_all(
    results: Results, folder: Path, rows: Sequence[Row], question: str, **typed: str
) -> None:
    """The same for several submissions: for all of them, or for none."""
    given = checked_points(typed, _most(results, rows[0], question))
    marks = MarksFile(folder)
    matches, _ = _matched(results, marks.entries)
    if "points" in typed:
        typed["points"] = marks.written(given)
    # Moodle's copies of one team's notebook are marked together.
    teams = {(row.team, row.digest) for row in rows if row.team}
    copies = [row for row in results.rows if (row.team, row.digest) in teams and row not in rows]
    for row in (*rows, *copies):
        own = [m.entry for m in matches if (m.row.file, m.question) == (row.file, question)]
        cells = _cells(results, row, question) | typed
        for entry in own:
            # A new comment must not bring back the points of an answer that has changed.
            outdated = {} if _same_work(entry, row, question) else {"points": ""}
            marks.put(entry.index, **(outdated | cells))
        if not own:
            marks.put(None, **cells)
    marks.save()


def _automatic(row: Row) -> Row:
    """A row as the kit marked it."""

    def plain(outcome: MarkedAnswer) -> MarkedAnswer:
        if outcome.automatic_points is not None:
            outcome = replace(outcome, points=outcome.automatic_points, automatic_points=None)
        return replace(outcome, comment="") if outcome.comment else outcome

    return replace(
        row,
        questions={name: plain(outcome) for name, outcome in row.questions.items()},
        flags=tuple(flag for flag in row.flags if not flag.code.startswith("mark_")),
        total_by_teacher=None,
        comment="",
    )


def _with_entry(row: Row, question: str, entry: Entry) -> Row:
    points = None if entry.points is None else tidy(entry.points)
    if question == WHOLE:
        return replace(row, total_by_teacher=points, comment=entry.comment)
    outcome = replace(row.questions[question], comment=entry.comment)
    if points is not None:
        outcome = replace(outcome, points=points, automatic_points=outcome.points)
    return replace(row, questions=row.questions | {question: outcome})


def _described(entry: Entry) -> dict[str, object]:
    points = "" if entry.points is None else write_points(entry.points)
    said = [part for part in (points, entry.comment and quoted(entry.comment)) if part]
    question = entry.question or text("marks.whole")
    return {"question": question, "said": ", ".join(said), "line": entry.line, "marks": MARKS}


def applied(results: Results, marks: MarksFile) -> tuple[Results, list[str]]:
    """The results with the teacher's marks in them, and a sentence for each mark with no owner."""
    rows = {row.file: _automatic(row) for row in results.rows}
    matches, lost = _matched(results, [entry for entry in marks.entries if not entry.blank])
    groups: defaultdict[tuple[str, str], list[_Match]] = defaultdict(list)
    for match in matches:
        groups[match.row.file, match.question].append(match)
    for (file, question), group in groups.items():
        row, most = rows[file], _most(results, rows[file], question)
        current = [match for match in group if _same_work(match.entry, row, question)]
        match = (current or group)[-1]
        entry, code = match.entry, "mark_renamed" if match.renamed else ""
        if not current:
            code = "mark_outdated"
        elif len({(one.entry.points, one.entry.comment) for one in current}) > 1:
            code = "mark_twice"
        elif (entry.points or 0) > most:
            code = "mark_too_high"
        else:
            row = _with_entry(row, question, entry)
        if code:
            fields = {"first": group[0].entry.line, "most": write_points(most), "old": entry.file}
            flag = Flag(code, text(f"marks.{code}", **_described(entry), **fields))
            row = replace(row, flags=(*row.flags, flag))
        rows[file] = row
    notices = [
        text(
            "marks.one_member" if _is_for_a_member(results, entry) else "marks.no_owner",
            file=entry.file or entry.student,
            **_described(entry),
        )
        for entry in lost
    ]
    results, refused = adjusted(replace(results, rows=tuple(rows.values())), marks)
    return results, notices + refused
