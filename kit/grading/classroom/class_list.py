"""The class list as teachers have it: CSV or a workbook, with or without titles."""

import csv
import io
import re
from collections import Counter
from dataclasses import replace
from pathlib import Path

from kit.grading import csv_files
from kit.grading.gradebook.results import Student
from kit.grading.names import letters_of
from kit.grading.plain_text import printable
from kit.notation.errors import error, quoted
from kit.questions.personal_data import folded

MOST_STUDENTS = 5_000
LARGEST_TEAM = 4
"""A larger "group" is half of the class, whose members hand in their own work."""
_LARGEST_NAMED_TEAM = 8
_LINES_ABOVE, _LONGEST_CELL = 20, 200
_WHOSE = r"(?:(?:de|du|del|of|ofthe)?(?:eleve|etudiante?|student|pupil)s?)?"
# A title's letters, with no accent and no space.
_TITLES = {
    "surname": rf"noms?(?:defamille|dusage|usuel|patronymique)?{_WHOSE}|(?:last|family|sur)names?",
    "first": rf"prenoms?(?:dusage|usuel|1)?{_WHOSE}|(?:first|given|fore)names?",
    "name": r"(?:eleve|etudiante?|student|pupil|apprenant)s?(?:names?)?|(?:full)?names?|nomcomplet"
    rf"|identite|(?:noms?(?:et)?prenoms?|prenoms?(?:et)?noms?){_WHOSE}",
    "identifier": r"(?:student|user|sis)?(?:id|identifi(?:ant|er)s?|login)(?:ent|id|number)?|ine"
    r"|username|nomdutilisateur|matricule|(?:no?|num|numero|code)(?:d?etudiant|didentification)"
    r"|studentnumber",
    "team": r"(?:no?|num|numero)?(?:de|du)?(?:binome|trinome|equipe|paillasse|team|pair)s?",
    "group": r"(?:no?|num|numero)?(?:de|du)?(?:groupe?|grp?)s?(?:de)?(?:tp)?",
}
_NOT_A_NAME = re.compile(
    r"\b(?:liste?|classe?|annee|terminale|seconde|premiere|lycee|college|total|effectif|groupe?"
    r"|eleves|etudiants|students|export\w*|20\d\d)\b|^sep=|^#"
)

Grid = list[list[str]]


def read_class_list(path: Path) -> list[Student]:
    """The students in the list's order; KitError if the file is no such list."""
    return parse_class_list(csv_files.read_bytes(path), path.name)


def parse_class_list(content: bytes, name: str) -> list[Student]:
    grids = _sheets(content, name) if csv_files.is_workbook(content) else _split(content, name)
    titled = ((grid, *found) for grid in grids if (found := _titles(grid)))
    # Of the ways to split the lines, the right one finds the most titles.
    grid, start, places = max(titled, key=lambda one: len(one[2]), default=(None, 0, {}))
    if grid is None:
        grid, start, places = _untitled(grids, name)
    rows = [row for row in grid[start:] if any(row) and not _is_named(_places(row))]
    students = [one for row in rows if (one := _student(row, places)).name]
    students = [one for one in students if not _NOT_A_NAME.search(folded(one.name))]
    if not 0 < len(students) <= MOST_STUDENTS:
        raise error("classroom.no_names", file=name, most=MOST_STUDENTS)
    if odd := next((one for one in students if not any(map(str.isalpha, one.name))), None):
        raise error("classroom.not_a_name", file=name, given=quoted(odd.name))
    sizes = Counter(one.group for one in students)
    largest = _LARGEST_NAMED_TEAM if "team" in places else LARGEST_TEAM
    if max((size for group, size in sizes.items() if group), default=0) > largest:
        return [replace(one, group="") for one in students]
    return students


def _tidy(cell: object) -> str:
    whole = isinstance(cell, float) and cell.is_integer()
    words = str(int(cell) if whole else cell).replace("\u200b", "").replace("\ufeff", "")  # type: ignore[call-overload]
    return printable(csv_files.from_text(" ".join(words.split()).strip(",; ")), _LONGEST_CELL)


def _sheets(content: bytes, name: str) -> list[Grid]:
    from python_calamine import CalamineWorkbook

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        shown = [one.name for one in book.sheets_metadata if "Hidden" not in str(one.visible)]
        sheets = [book.get_sheet_by_name(one).to_python(nrows=2 * MOST_STUDENTS) for one in shown]
    except Exception:  # calamine has an error for each format
        raise error("classroom.unreadable", file=name) from None
    return [[[_tidy(cell) for cell in row] for row in sheet] for sheet in sheets if sheet]


def _split(content: bytes, name: str) -> list[Grid]:
    """The lines as each separator would split them."""
    source, grids = csv_files.decoded(content, name), []
    if "\0" in source or source.startswith(("%PDF", "{")):
        raise error("classroom.unreadable", file=name)
    for separator in ";\t,|":
        try:
            rows = csv.reader(
                io.StringIO(source, newline=""), delimiter=separator, skipinitialspace=True
            )
            grids.append([[_tidy(cell) for cell in row] for row in rows])
        except csv.Error:
            raise error("classroom.unreadable", file=name) from None
    return grids


def _places(row: list[str]) -> dict[str, int]:
    cells = [letters_of(re.sub(r"\(.*\)", "", cell)) for cell in row]
    found = (
        (column, place)
        for place, cell in enumerate(cells)
        for column in _TITLES
        if re.fullmatch(_TITLES[column], cell)
    )
    return dict(reversed(list(found)))


def _is_named(places: dict[str, int]) -> bool:
    return not places.keys().isdisjoint(("surname", "first", "name"))


def _titles(grid: Grid) -> tuple[int, dict[str, int]] | None:
    """The row under the titles, and their places. A heading above them may be "Students"."""
    found = [(start, _places(row)) for start, row in enumerate(grid[:_LINES_ABOVE], 1)]
    named = [one for one in found if _is_named(one[1])]
    if not named:
        return None
    start, places = max(named, key=lambda one: len(one[1]))
    # "Nom;Prénom", split on tabs, reads as one title.
    unsplit = len(grid[start - 1]) == 1 and re.search(r"[;\t|]", grid[start - 1][0])
    return None if unsplit else (start, places)


def _untitled(grids: list[Grid], name: str) -> tuple[Grid, int, dict[str, int]]:
    """One column of names, or two. With more, only titles could say which is which."""

    def width(grid: Grid) -> int:
        counts = Counter(sum(map(bool, row)) for row in grid if any(row))
        return max(counts, key=lambda count: (counts[count], count), default=0)

    grid = max(grids, key=width, default=[])
    filled = [[cell for cell in row if cell] for row in grid]
    rows = [row for row in filled if len(row) == width(grid)]
    if rows and all(row and row[0].rstrip(".").isdigit() for row in rows):  # numbered lines
        filled, rows = [row[1:] for row in filled], [row[1:] for row in rows]
    if rows and len(rows[0]) > 2:
        raise error("classroom.no_titles", file=name)
    # A title stands on a shorter line, or above an empty one.
    start = next((n for n, row in enumerate(filled) if row in rows), 0)
    gaps = [n for n in range(start, min(start + 3, len(filled))) if not filled[n]]
    if gaps and all(filled[gaps[-1] + 1 : gaps[-1] + 4]) and len(rows) > 2 * (gaps[-1] - start):
        start = gaps[-1] if len(rows[0]) == 1 else start
    return filled, start, {"surname": 0, "first": 1} if rows and len(rows[0]) == 2 else {"name": 0}


def _student(row: list[str], places: dict[str, int]) -> Student:
    def cell(column: str) -> str:
        return row[places[column]] if places.get(column, len(row)) < len(row) else ""

    # Beside "First name", a column called "Name" holds the surname.
    surname = cell("surname") or (cell("name") if "first" in places else "")
    name = f"{surname} {cell('first')}".strip() if "first" in places else cell("name") or surname
    if "first" not in places:
        surname = " ".join(word for word in name.split() if word.isupper() and not name.isupper())
    group = cell("team" if "team" in places else "group")
    return Student(name, cell("identifier"), group if letters_of(group) else "", surname=surname)
