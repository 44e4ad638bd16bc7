"""``names.csv``: whose a submission is, as the teacher said (docs/reference/formats.md)."""

import re
from collections.abc import Sequence
from pathlib import Path

from kit.grading import csv_files
from kit.grading.csv_files import Table, as_text, from_text
from kit.grading.gradebook.output_folder import write_whole
from kit.grading.gradebook.results import Results, Row, Student
from kit.grading.names import letters_of, same_name
from kit.grading.plain_text import digest
from kit.notation.errors import error, quoted
from kit.notation.language import entry, text
from kit.questions.personal_data import folded

FORMAT = 1
NAMES = "names.csv"
NOBODY = "0"
_COLUMNS = ("file", "students", "suggested", "reference")
_JOINED = " + "


def _reference(row: Row) -> str:
    """A name such as ``tp (2).ipynb`` may be another student's in the next download."""
    return "k" + digest(f"{folded(row.name)}\0{folded(row.identifier) or row.digest}", 8)


def _places(header: list[str]) -> dict[str, int]:
    titles = {folded(t): c for c in _COLUMNS for t in entry(f"classroom.column.{c}").values()}
    cells = (re.sub(r" ?\(format \d+\)", "", folded(cell)) for cell in header)
    return {titles[cell]: place for place, cell in enumerate(cells) if cell in titles}


def _bearers(name: str, listed: Sequence[Student]) -> list[str]:
    """By label, else by whole name, else by surname or identifier."""
    letters = letters_of(name) or "?"
    return (
        [one.label for one in listed if one.label == name]
        or [one.label for one in listed if same_name(name, one.label)]
        or [
            one.label for one in listed if letters in map(letters_of, (one.surname, one.identifier))
        ]
    )


class Choices:
    """The file as it is now. KitError if it cannot be read, and then nothing can overwrite it."""

    def __init__(self, folder: Path) -> None:
        self._path = path = folder / NAMES
        titles = [text(f"classroom.column.{column}") for column in _COLUMNS]
        titles[-1] += f" (format {FORMAT})"
        table: Table | None = Table([], titles, [], csv_files.list_separator())
        if path.exists():
            content = csv_files.read_bytes(path)
            table = csv_files.parse(
                content, str(path), lambda row: len(_places(row)) == len(_COLUMNS)
            )
        if table is None:
            raise error("classroom.no_header", file=path, header=", ".join(titles))
        number = re.search(r"\(format (\d{1,9})\)", " ".join(table.header))
        if number and int(number[1]) > FORMAT:
            raise error("grade.newer_format", file=path, format=number[1])
        self._table, self._places = table, _places(table.header)
        self._saved = [list(row) for row in table.rows]

    def _cell(self, cells: list[str], column: str) -> str:
        return from_text(cells[self._places[column]])

    def _is_about(self, cells: list[str], row: Row) -> bool:
        same_work = self._cell(cells, "reference") in ("", _reference(row))
        return same_work and self._cell(cells, "file") == row.file

    def read(
        self, rows: Sequence[Row], students: Sequence[Student]
    ) -> tuple[dict[str, list[str]], list[str]]:
        """The labels of the students chosen for each file, and a sentence for each unknown name."""
        chosen, notices = {}, []
        listed = [one for one in students if one.listed]
        for cells in self._table.rows if listed else ():
            typed = self._cell(cells, "students")
            row = next((one for one in rows if self._is_about(cells, one)), None)
            if row is None or not typed:
                continue
            names = [] if typed in (NOBODY, "-") else re.split(r" *[+;&] *| et | and ", typed)
            names = [typed] if names and _bearers(typed, listed) else names
            found = {name: _bearers(name, listed) for name in names}
            if unknown := [name for name, bearers in found.items() if len(bearers) != 1]:
                notices.append(text("classroom.unknown", file=NAMES, given=quoted(unknown[0])))
            else:
                chosen[row.file] = [label for (label,) in found.values()]
        return chosen, notices

    def _put(self, row: Row, **cells: str) -> None:
        found = next((one for one in self._table.rows if self._is_about(one, row)), None)
        if found is None:
            self._table.rows.append(found := [""] * len(self._table.header))
        for column, content in (cells | {"file": row.file, "reference": _reference(row)}).items():
            found[self._places[column]] = as_text(content)

    def choose(self, row: Row, labels: Sequence[str]) -> None:
        self._put(row, students=_JOINED.join(labels) or NOBODY)
        self._save()

    def ask(self, results: Results) -> None:
        """Give each doubt a row for the teacher to fill in."""
        for doubt in results.doubts:
            self._put(results.row(doubt.file), suggested=" | ".join(doubt.suggested))
        self._save()

    def _save(self) -> None:
        table = self._table
        if table.rows != self._saved:
            content = csv_files.written([*table.above, table.header, *table.rows], table.separator)
            try:
                write_whole(self._path, content, precious=True)
            except OSError:
                raise error("marks.open", file=self._path) from None
