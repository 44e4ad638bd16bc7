"""Lines of text that do not fall into the columns of the readings: headings cut another way, cells
aligned with several tabs, and lines that have lost or gained a separator."""

import csv
import re
from bisect import bisect
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from kit.lab.tables.cells import (
    ERROR,
    MISSING,
    NUMBER,
    TEXT,
    PlainRows,
    check_size,
    is_unit,
    kind_of,
)
from kit.lab.tables.headings import name_and_unit
from kit.lab.tables.notes import Notes
from kit.notation.errors import error

SPACES, NONE = " ", ""

_SAMPLE = 150
_LONGEST_LINE = 20_000
_WIDE_CELL = 50
_NEAREST = 3
"""Names, units and descriptions take at most so many lines."""
_WORD = re.compile(r'"([^"]*)"|([^ \t]+)')
_OUTSIDE_BRACKETS = r"(?![^()\[\]]{0,100}[)\]])"
_ASSIGNED = re.compile(r"([^\W\d][^=:]{0,200}?) *[=:] *(?:(?:np\.)?array\()?\[? *([-+−]?\d[^=:]*)")

Line = tuple[int, str]


@dataclass
class Rows:
    """The rows of a text, each with the number of its line."""

    cells: list[list[str]]
    lines: list[int]
    separator: str
    plain: PlainRows | None = None


def check_length(lines: Iterable[str]) -> None:
    """Refuse an endless line before it is cut."""
    check_size(1, max(map(len, lines), default=0) // _WIDE_CELL)


def cut(line: str, separator: str) -> list[str]:
    """The cells of one line."""
    if separator == SPACES:
        return [inside or bare for inside, bare in _WORD.findall(line)]
    if separator == NONE:
        return [line.strip().strip('"')]
    if separator == ", ":
        return [cell.strip().strip('"') for cell in line.split(separator)]
    if '"' not in line:
        return line.split(separator)
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return [line]


def mostly_numbers(cells: Sequence[str]) -> bool:
    """Whether these cells are a row of readings."""
    kinds = [kind_of(cell.strip()) for cell in cells[:_SAMPLE] if cell.strip()]
    numbers = sum(kind >= NUMBER for kind in kinds)
    return numbers > 0 and 2 * (numbers + kinds.count(MISSING) + kinds.count(ERROR)) > len(kinds)


def labelled(words: list[str]) -> list[str]:
    """Words cut at spaces, with those before the first number as one label: "U (V) 1 2 3"."""
    start = next((at for at, word in enumerate(words[:20]) if kind_of(word) != TEXT), len(words))
    return [" ".join(words[:start]).rstrip(" =:"), *words[start:]] if start else words


def uncommented(line: str) -> str:
    return line.lstrip(" \t").lstrip("#/").lstrip(" ")


def spaced_names(line: str) -> list[str]:
    """The headings of a line cut at spaces, where a unit in brackets stays with its name."""
    names = re.findall(r'"[^"]*"|[^ \t]+(?: +(?:\([^()]*\)|\[[^\]]*\]))?', line[:_LONGEST_LINE])
    return [name.strip('"') for name in names]


def align(rows: Rows, texts: dict[int, str], comments: list[Line], notes: Notes) -> list[Line]:
    """Put each heading over its readings. Returns the comments that are no headings."""
    if rows.separator == SPACES:
        _join_labels(rows)
    _split_labels(rows.cells)
    if _start(rows) is None:
        return comments
    if rows.separator == SPACES:
        _check_spaced(rows, texts)
    comments = _fit_headings(rows, texts, comments, notes)
    if rows.separator == "\t":
        _close_tabs(rows, notes)
    return comments


def _start(rows: Rows) -> int | None:
    """The first row of readings."""
    return next((at for at, cells in enumerate(rows.cells) if mostly_numbers(cells)), None)


def _join_labels(rows: Rows) -> None:
    """A label may hold spaces, if that is what makes all the rows as long."""
    joined = {at: labelled(cells) for at, cells in enumerate(rows.cells)}
    series = {at: cells for at, cells in joined.items() if len(cells) > 2 and mostly_numbers(cells)}
    typed = [rows.cells[at] for at in series]
    if len(set(map(len, series.values()))) == 1 and (
        len(set(map(len, typed))) > 1
        or any(not mostly_numbers(cells) or cells[1] in ("=", ":") for cells in typed)
    ):
        for at, cells in series.items():
            rows.cells[at] = cells


def _split_labels(rows: list[list[str]]) -> None:
    """In "t = 0, 1, 2" and "t : 0 ; 1 ; 2", the first reading shares a cell with its name."""
    series = []
    for cells in filter(any, rows):
        found = _ASSIGNED.fullmatch(cells[0].strip())
        if found and kind_of(found[2].strip()) >= NUMBER and len(cells) > 1:
            series.append((cells, found))
        elif series or mostly_numbers(cells):
            return
    if len({found[1] for _, found in series}) == len(series):  # "Trial: 1", "Trial: 2" are labels
        for cells, found in series:
            cells[:1] = found.groups()
            cells[-1] = cells[-1].rstrip("]) ")


def _words(cells: Sequence[str]) -> list[str]:
    return [cell for cell in cells if cell.strip()]


def _reach(cells: Sequence[str]) -> int:
    """The place of a row's last cell that holds something."""
    return next((at for at in range(len(cells), 0, -1) if cells[at - 1].strip()), 0)


def _close_tabs(rows: Rows, notes: Notes) -> None:
    """Several tabs are one, where that gives every line as many cells as there are headings."""
    heading = next(
        (at for at in reversed(range(_start(rows) or 0)) if _words(rows.cells[at])), None
    )
    if heading is None or (count := len(_words(rows.cells[heading]))) < 2:
        return
    table = [cells for cells in rows.cells[heading:] if _words(cells)]
    if any(len(_words(cells)) != count for cells in table):
        return
    # A spreadsheet writes as many tabs on each line, and means its empty cells.
    if len(set(map(len, table))) == 1 or len(set(map(_reach, table))) == 1:
        return
    for at, cells in enumerate(rows.cells):
        rows.cells[at] = _words(cells) if len(_words(cells)) == count else cells
    if rows.plain:
        rows.plain = rows.plain.closed_up(count)
    notes.say("tabs")


def _check_spaced(rows: Rows, texts: dict[int, str]) -> None:
    """Spaces cannot mark an empty cell, and a heading may hold some of its own."""
    numeric = [at for at, cells in enumerate(rows.cells) if mostly_numbers(cells)]
    width = len(rows.cells[numeric[0]])
    for at in numeric:
        if (count := len(rows.cells[at])) != width:
            raise error("tables.uneven_spaces", line=rows.lines[at], count=count, expected=width)
    for at, cells in enumerate(rows.cells):
        if cells and (len(cells) != width or _is_ragged(cells)) and not mostly_numbers(cells):
            line = texts[rows.lines[at]].strip()
            whole = cells if len(cells) == width else [line]
            rows.cells[at] = _recut(line, SPACES, range(width, width + 1)) or whole


def _is_ragged(cells: Sequence[str]) -> bool:
    """Whether a line was cut in the wrong places: "t," and "U", or "t" and "(s);U"."""
    return any(re.match(r"[^() ]*[,;]\S|.*[,;]$|\([^()]*\)[,;]", cell) for cell in cells)


def _cuts(line: str, separator: str) -> Iterator[list[str]]:
    """The ways to cut a line of headings, from the most to the least likely."""
    if separator == SPACES:
        yield from (re.split(r"[ \t]{2,}|\t", line), spaced_names(line))
    elif separator:
        mark = re.escape(separator.strip(" "))
        yield re.split(mark + _OUTSIDE_BRACKETS, line)
        yield re.split(r"\t+" if separator == "\t" else f"{mark}(?! ){_OUTSIDE_BRACKETS}", line)
    # A title has commas and spaces too, so these must give what looks like names.
    for pattern in (r"\t+", ";", ",", " {2,}"):
        names = [name.strip() for name in re.split(pattern + _OUTSIDE_BRACKETS, line)]
        if all(" " not in name or name_and_unit(name)[1] for name in names):
            yield names
    names = spaced_names(line)
    if all(len(name) <= 2 or name_and_unit(name)[1] for name in names):
        yield names


def _recut(line: str, separator: str, widths: range) -> list[str] | None:
    """A line as one heading to a column, if some way of cutting it gives that."""
    for cells in _cuts(line[:_LONGEST_LINE].strip(), separator):
        names = [cell.strip().strip('"') for cell in cells]
        if len(names) in widths and set(map(kind_of, names)) == {TEXT} and not _is_ragged(names):
            return names
    return None


def _fit_headings(
    rows: Rows, texts: dict[int, str], comments: list[Line], notes: Notes
) -> list[Line]:
    """A line that has too many cells for the readings, or only one, or is a comment."""
    start = _start(rows) or 0
    readings = [cells for cells in rows.cells[start:] if _words(cells)]
    full = max(map(len, readings))
    widths = range(_reach(rows.cells[start]), full + 1)
    if rows.separator == "\t" and len({len(_words(cells)) for cells in readings}) == 1:
        widths = range(len(_words(readings[0])), full + 1)  # their tabs may be doubled
    above = [at for at in range(start) if _words(rows.cells[at])]
    for at in above[-_NEAREST:]:
        line = texts[rows.lines[at]]
        if _reach(rows.cells[at]) > full > 1 and (names := _recut(line, rows.separator, widths)):
            rows.cells[at] = names
            notes.say("recut", line=rows.lines[at])
    for at in above:
        words = [cell.strip() for cell in rows.cells[at] if kind_of(cell.strip()) == TEXT]
        if len(words) >= widths[0] and not all(len(word) > 1 and is_unit(word) for word in words):
            # A title that is cut by chance does not outrank a comment that is nearer.
            nearer = any(rows.lines[at] < number < rows.lines[start] for number, _ in comments)
            if not nearer or all(" " not in word or name_and_unit(word)[1] for word in words):
                return comments
    for at in above[-_NEAREST:]:
        if len(_words(rows.cells[at])) == 1 < widths[0]:
            names = _recut(_words(rows.cells[at])[0], NONE, widths)
            rows.cells[at] = names or rows.cells[at]
    taken = set()
    for number, line in [line for line in comments if line[0] < rows.lines[start]][-_NEAREST:]:
        if names := _commented_names(uncommented(line), rows.separator, widths):
            at = bisect(rows.lines, number)
            rows.cells.insert(at, names)
            rows.lines.insert(at, number)
            taken.add(number)
    return [line for line in comments if line[0] not in taken]


def _commented_names(line: str, separator: str, widths: range) -> list[str] | None:
    cells = cut(line, separator)
    if len(cells) in widths and any(cells) and not mostly_numbers(cells) and not _is_ragged(cells):
        return cells
    return _recut(line, separator, widths)


def check_widths(rows: Rows, first: int, last: int, ended: bool, notes: Notes) -> None:
    """Say where the table's lines, `first` to `last`, have lost or gained a separator."""
    inside = slice(bisect(rows.lines, first - 1), bisect(rows.lines, last))
    if len(set(map(len, rows.cells[inside]))) == 1:
        return
    body = [
        (line, cells)
        for line, cells in zip(rows.lines[inside], rows.cells[inside], strict=True)
        if len(cells) > 1 or (cells and cells[0].strip())
    ]
    if body and not mostly_numbers(body[0][1]):
        named = len(body[0][1])
        longer = [
            (line, len(cells))
            for line, cells in body
            if len(cells) > named and kind_of(cells[named].strip()) == NUMBER
        ]
        if longer and rows.separator == ",":
            raise error(
                "tables.commas_twice", line=longer[0][0], count=longer[0][1], expected=named
            )
        if 2 * len(longer) > len(body) - 1:
            notes.say("few_headings", doubt=True, line=body[0][0])
    widths = [len(cells) for _, cells in body]
    for at in range(1, len(body)):
        if widths[at] >= widths[at - 1]:
            continue
        if at + 1 < len(body) and widths[at] < widths[at + 1] and rows.separator != SPACES:
            if _last_number(body[at + 1][1]) > widths[at] < _last_number(body[at - 1][1]):
                notes.say("short_line", doubt=True, line=body[at][0])
                return
        elif body[at][0] == rows.lines[-1] and not ended and widths[at] < min(widths[:at]):
            notes.say("cut_off", doubt=True, line=body[at][0])


def _last_number(cells: Sequence[str]) -> int:
    """The place of a row's last number."""
    return max(
        (at for at, cell in enumerate(cells, 1) if kind_of(cell.strip()) >= NUMBER), default=0
    )
