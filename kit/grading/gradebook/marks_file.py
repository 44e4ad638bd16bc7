"""``marks.csv``: the teacher's own marks and comments (docs/reference/formats.md).

The teacher may edit it, so it is read again before each change, and what the kit does not
understand in it (a title, a column, a row about a file that is gone) is written back as it was.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from kit.grading import csv_files
from kit.grading.csv_files import Table, as_text, from_text
from kit.grading.gradebook.output_folder import OWN, free_name, write_whole
from kit.grading.plain_text import printable
from kit.grading.points import write_points
from kit.notation.errors import error, quoted
from kit.notation.language import entry, text
from kit.notation.reading import parse_number
from kit.questions.personal_data import folded

FORMAT = 1
MARKS = "marks.csv"
COLUMNS = ("student", "file", "question", "points", "out_of", "comment", "answer", "reference")
LONGEST_COMMENT = 10_000
_NEEDED = {"file", "question", "points"}


@dataclass(frozen=True)
class Entry:
    """A row of the file. With no question, it is about the whole submission."""

    index: int
    line: int
    student: str
    file: str
    question: str
    points: float | None
    comment: str
    reference: str

    @property
    def blank(self) -> bool:
        return self.points is None and not self.comment


def read_points(typed: str) -> float | None:
    """Points as a teacher types them; None for nothing. ValueError for anything else."""
    if not typed.strip():
        return None
    number = parse_number(typed)
    if number is None or not 0 <= number <= 10**6:
        raise ValueError(typed)
    return float(number)


def checked_points(typed: Mapping[str, str], most: float) -> float | None:
    """The `points` that were typed in the desk; KitError if they or the `comment` will not do."""
    points = typed.get("points", "")
    try:
        given = read_points(points)
    except ValueError:
        given = most + 1
    if given is not None and given > most:
        raise error("marks.between", given=quoted(points), most=write_points(most))
    if len(typed.get("comment", "")) > LONGEST_COMMENT:
        raise error("marks.long_comment", most=LONGEST_COMMENT)
    return given


@cache
def _names() -> dict[str, str]:
    titles = entry("marks.column")
    return {folded(name): column for column in COLUMNS for name in titles[column].values()}


def _places(header: list[str]) -> dict[str, int]:
    """Where each known column is, under its name in any language."""
    names = _names()
    cells = [re.sub(r" ?\(format \d+\)", "", folded(cell[:80])).strip('"') for cell in header]
    return {names[cell]: place for place, cell in reversed([*enumerate(cells)]) if cell in names}


def _title(column: str) -> str:
    return text(f"marks.column.{column}") + (f" (format {FORMAT})" if column == "reference" else "")


class MarksFile:
    """The file as it is now. KitError if it cannot be read, and then nothing can overwrite it."""

    def __init__(self, folder: Path) -> None:
        self.path = folder / MARKS
        self._content = csv_files.read_bytes(self.path) if self.path.exists() else b""
        self._table = self._parsed()
        self._places = _places(self._table.header)
        self._changed = not self._content
        self._dropped: set[int] = set()
        self.entries = [self._entry(index) for index in self._listed()]

    def _listed(self) -> list[int]:
        """Not the empty rows, nor the titles again where two files were pasted together."""
        return [
            index
            for index, row in enumerate(self._table.rows)
            if any(cell.strip() for cell in row) and not _places(row).keys() >= _NEEDED
        ]

    def _parsed(self) -> Table:
        if not self.path.exists():
            return Table([], [_title(column) for column in COLUMNS], [], csv_files.list_separator())
        name = str(self.path)
        table = csv_files.parse(self._content, name, lambda cells: _places(cells).keys() >= _NEEDED)
        if table is None:
            raise error("marks.no_header", file=name, header=", ".join(map(_title, COLUMNS[1:4])))
        number = re.search(r"\(format (\d{1,9})\)", folded(" ".join(table.header)))
        if number and int(number[1]) > FORMAT:
            raise error("grade.newer_format", file=name, format=number[1])
        for index, row in enumerate(table.rows):
            # 1,5 typed between commas, or a comment with a separator in it, shifts the cells.
            if any(cell.strip() for cell in row[len(table.header) :]):
                line, separator = table.line(index), table.separator
                raise error("marks.shifted", file=name, line=line, separator=separator)
        return table

    def _cell(self, index: int, column: str) -> str:
        place = self._places.get(column)
        return "" if place is None else from_text(self._table.rows[index][place])

    def _entry(self, index: int) -> Entry:
        line, typed = self._table.line(index), self._cell(index, "points")
        try:
            points = read_points(typed)
        except ValueError:
            raise error(
                "marks.not_points", file=self.path, line=line, given=quoted(typed)
            ) from None
        student, file, question, comment, reference = (
            self._cell(index, column)
            for column in ("student", "file", "question", "comment", "reference")
        )
        comment = printable(comment, len(comment))
        return Entry(index, line, student, file, question, points, comment, reference)

    def written(self, points: float | None) -> str:
        """Points as the spreadsheet that goes with the file's separator reads them."""
        digits = "" if points is None else f"{points:.6f}".rstrip("0").rstrip(".")
        return digits.replace(".", ",") if self._table.separator == ";" else digits

    def put(self, index: int | None, **cells: str) -> None:
        """Change cells of a row, or of a new one."""
        table = self._table
        if index is None:
            index = len(table.rows)
            table.rows.append([""] * len(table.header))
        for column, content in cells.items():
            if self._cell(index, column) == content.strip():
                continue
            if column not in self._places:
                self._places[column] = place = len(table.header)
                table.header.append(_title(column))
                for row in table.rows:
                    row.insert(place, "")
            table.rows[index][self._places[column]] = as_text(content.strip())
            self._changed = True

    def drop(self, blank: Entry) -> None:
        """Remove a row that the kit added, unless the teacher has put something in it."""
        known = set(self._places.values())
        row = self._table.rows[blank.index]
        others = any(cell.strip() for place, cell in enumerate(row) if place not in known)
        if blank.blank and blank.reference and not others:
            self._dropped.add(blank.index)
            self._changed = True

    def save(self) -> list[str]:
        """Write it whole if it has changed, with a copy in ``.kit``; return what to say of that."""
        table = self._table
        rows = [row for index, row in enumerate(table.rows) if index not in self._dropped]
        content = csv_files.written([*table.above, table.header, *rows], table.separator)
        copy, notices = self.path.parent / OWN / "marks-copy.csv", []
        try:
            if not self._content and copy.exists():  # it was deleted, perhaps by mistake
                recovered = copy.rename(free_name(self.path, text("marks.recovered")))
                notices.append(text("marks.was_gone", marks=MARKS, file=recovered.name))
            if self._changed:
                write_whole(self.path, content, precious=True)
            if not all(self._entry(index).blank for index in self._listed()):
                write_whole(copy, content)
        except PermissionError:
            raise error("marks.open", file=self.path) from None
        except OSError as cause:
            raise error("grade.cannot_write", file=self.path, cause=cause.strerror) from None
        return notices
