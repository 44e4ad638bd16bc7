"""What the teacher should know about a submission. No flag takes a point."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace

from kit.grading.assessing.likeness import same_measurements, same_paragraphs
from kit.grading.collecting.notebook_files import Cell
from kit.grading.gradebook.results import Asked, Flag, Row
from kit.grading.plain_text import printable
from kit.grading.running import CellFailure, RunReport
from kit.notation.errors import quoted
from kit.notation.language import text
from kit.notation.writing import write_list
from kit.questions.marking.copies import copies
from kit.questions.marking.marks import Marking
from kit.questions.personal_data import folded
from kit.questions.solution.key import Key

_MOST_FAILURES = 5
_MOST_NAMED = 3
_LARGEST_TEAM = 12
_LONGEST_MESSAGE = 500
_CHECK = re.compile(r"""\bcheck\(\s*["'](\w{1,100})["']""")
_UNDEFINED = re.compile(r"NameError: name '(\w+)' is not defined")
_ASSIGNED = re.compile(r"(?m)^[ \t]*(\w+) ?=(?!=)")
_STUDENTS_OWN = ("error", "input", "exit", "install")


def flag(code: str, key: str = "", /, about: Sequence[str] = (), **fields: object) -> Flag:
    """`about` lists the other files that it concerns."""
    message = printable(text(f"flags.{key or code}", **fields), _LONGEST_MESSAGE)
    return Flag(code, message, tuple(about))


def _knock_on(failures: Sequence[CellFailure], cells: Sequence[Cell]) -> list[CellFailure]:
    """The failures that only come of a name that an earlier failed cell was to define."""
    sources = {cell.number: cell.source for cell in cells}
    lost, following = set[str](), []
    for failure in sorted(failures, key=lambda failure: failure.cell):
        if (undefined := _UNDEFINED.match(failure.detail)) and undefined[1] in lost:
            following.append(failure)
        lost.update(_ASSIGNED.findall(sources.get(failure.cell, "")))
    return following


def own_flags(key: Key, run: RunReport, cells: Sequence[Cell], marking: Marking) -> Iterator[Flag]:
    """The flags that a submission earns by itself."""
    code = (cell.source for cell in cells if cell.kind == "code")
    checked = run.checked.union(*map(_CHECK.findall, code))
    ours = checked.intersection(question.name for question in key.questions)
    answered = any(mark.verdict != "missing" for mark in marking.marks.values())
    # Two assignments may well share a question named s.
    foreign = len(checked) > 2 * len(ours)
    if (foreign and not marking.score) or not (ours or answered):
        yield flag("other_assignment")
        return
    if foreign:
        yield flag("other_questions")
    if run.submission.file.lower().endswith(".py"):
        yield flag("script")
    if key.personal and not folded(run.identifier or ""):
        yield flag("empty_identifier")
    following = _knock_on(run.failures, cells)
    slips = [one for one in run.failures if one.cause in _STUDENTS_OWN and one not in following]
    stops = [failure for failure in run.failures if failure.cause not in _STUDENTS_OWN]
    for kind, failures in (("cell_failed", slips), ("limit", stops)):
        for failure in failures[:_MOST_FAILURES]:
            plain = replace(failure, detail=failure.detail.removeprefix("KitError: "))
            yield Flag(kind, printable(plain.sentence(), _LONGEST_MESSAGE))
        if len(failures) > _MOST_FAILURES:
            yield flag(kind, "more_failures", count=len(failures) - _MOST_FAILURES)
    if following:
        yield flag("cell_failed", "knock_on", cells=write_list([str(f.cell) for f in following]))


def _groups(rows: Sequence[Row], shared: Callable[[Row], str]) -> Iterator[list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[shared(row)].append(row)
    return (group for common, group in groups.items() if common and len(group) > 1)


def _others(row: Row, group: list[Row]) -> str:
    """A few are named: a class that all left the same identifier must not give n² names."""
    named = [_label(other) for other in group[: _MOST_NAMED + 1] if other is not row][:_MOST_NAMED]
    rest = len(group) - 1 - len(named)
    return write_list(named + ([text("flags.others", count=rest)] if rest else []))


def _label(row: Row) -> str:
    return row.name or row.file


def with_class_flags(
    rows: Sequence[Row],
    owners: Mapping[str, str],
    markings: Mapping[str, Marking],
    questions: Sequence[Asked] = (),
) -> tuple[Row, ...]:
    """The rows with the flags that only the whole class shows. Both mappings are by file."""
    found: defaultdict[str, list[Flag]] = defaultdict(list)
    usable = [row for row in rows if row.marked]
    for group in _groups(usable, lambda row: folded(row.identifier)):
        if len({owners[row.file] for row in group}) > 1:
            for row in group:
                others = [one.file for one in group[:_LARGEST_TEAM] if one is not row]
                fields = {"identifier": quoted(row.identifier), "others": _others(row, group)}
                found[row.file].append(flag("shared_identifier", about=others, **fields))
    for group in _groups(rows, lambda row: owners[row.file]):
        # One folder of files with as many identifiers is a class, not a student.
        identifiers = {folded(row.identifier) for row in group} - {""}
        if group[0].name or len(identifiers) <= 1:
            for row in group:
                found[row.file].append(flag("two_files", count=len(group)))
    by_file = {row.file: row for row in usable}
    compared = {file: markings[file] for file in by_file if file in markings}
    for file, (other, names) in copies(compared).items():
        fields = {"other": _label(by_file[other]), "questions": write_list(list(names))}
        found[file].append(flag("copied", about=[other], **fields))
        by_file[file] = _carried_in_doubt(by_file[file])
    for code, pairs in (
        ("same_measurements", same_measurements(questions, compared)),
        ("same_text", same_paragraphs(questions, usable)),
    ):
        shared = defaultdict(list)
        for file, other, name in pairs:
            if owners[file] != owners[other]:
                shared[file, other].append(name)
        for (file, other), asked in shared.items():
            found[file].append(
                flag(code, about=[other], other=_label(by_file[other]), questions=write_list(asked))
            )
    updated = (by_file.get(row.file, row) for row in rows)
    return tuple(replace(row, flags=(*found[row.file], *row.flags)) for row in updated)


def _carried_in_doubt(row: Row) -> Row:
    """Copied answers follow from one another, and so earn points as if a slip were carried."""
    carried = {name: one for name, one in row.questions.items() if one.verdict == "carried"}
    doubted = {name: replace(one, review=text("review.copied")) for name, one in carried.items()}
    return replace(row, questions=row.questions | doubted)
