"""The class list and the worksheet, kept with the results so that no report falls behind them."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from kit.grading import csv_files
from kit.grading.classroom.choices import NAMES, Choices
from kit.grading.classroom.class_list import read_class_list
from kit.grading.classroom.matching import roster, with_students
from kit.grading.classroom.teams import with_teams, without_shared_flags
from kit.grading.gradebook.output_folder import OWN
from kit.grading.gradebook.results import Results, Student
from kit.grading.platforms.moodle import Worksheet
from kit.notation.errors import KitError
from kit.notation.language import text
from kit.notation.writing import write_list

# Both are the teacher's own files, as they were given.
CLASS_LIST = f"{OWN}/class-list"
BLANK_WORKSHEET = f"{OWN}/worksheet.csv"
_MOST_NAMED = 10


def worksheet_in(folder: Path) -> Worksheet | None:
    path = folder / BLANK_WORKSHEET
    return Worksheet(csv_files.read_bytes(path), str(path)) if path.exists() else None


def with_class(results: Results, folder: Path) -> tuple[Results, list[str]]:
    """The results with their students, and what the teacher should be told of the matching."""
    listed: Sequence[Student] = (
        read_class_list(path) if (path := folder / CLASS_LIST).exists() else ()
    )
    worksheet, choices = worksheet_in(folder), Choices(folder)
    results = replace(results, rows=with_teams(results.rows), students=(), doubts=())
    students = roster(listed, worksheet)
    chosen, notices = choices.read(results.rows, students)
    if students:
        results = with_students(results, students, worksheet, chosen)
    try:
        choices.ask(results)
    except KitError as cause:  # it is open: only the new questions have to wait
        notices.append(str(cause))
    if results.doubts:
        files = [doubt.file for doubt in results.doubts]
        named = write_list(files[:_MOST_NAMED] + ["…"] * (len(files) > _MOST_NAMED))
        notices.append(text("classroom.doubts", count=len(files), files=named, file=NAMES))
    return without_shared_flags(results), notices
