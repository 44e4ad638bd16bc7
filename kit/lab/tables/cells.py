"""A grid of cells, and what kind of thing each cell holds."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import compress, zip_longest

import numpy as np
from numpy.typing import NDArray

from kit.notation.errors import KitError, error
from kit.notation.language import text
from kit.notation.reading import LONGEST_NUMBER, POWER_OF_TEN, Floats
from kit.notation.typography import plain
from kit.notation.unit_parsing import parse_unit
from kit.notation.writing import write_count

MOST_CELLS = 12_000_000
MOST_COLUMNS = 20_000


class Percent(float):
    """A workbook's 0.62, in a cell that shows it as 62 %."""


Cell = str | float
"""A float comes from a workbook, where it needs no reading."""

EMPTY, MISSING, ERROR, TEXT, BROKEN, NUMBER, WITH_UNIT, CLOCK = range(8)
"""From BROKEN on, a cell was meant as a reading; from NUMBER on, it can be read."""

SIMPLE = re.compile(r"[-+]?\d{1,30}(?:[.,]\d{1,30})?(?:[eE][-+]?\d{1,4})?", re.ASCII)
_GROUPED = (
    r"[1-9]\d{0,2}(?:(?:,\d{3})+(?:\.\d+)?|(?:\.\d{3})+(?:,\d+)?|(?:[ ']\d{3})+(?:[.,]\d+)?)(?!\d)"
)
_NUMBER = re.compile(
    rf"(?P<sign>[-+]?) ?(?P<digits>\d+(?=\.10(?:\^|[-+]\d))|{_GROUPED}|\d+(?:[.,]\d+|\.(?!\w))?"
    rf"|[.,]\d+)(?P<power>{POWER_OF_TEN})? ?(?P<unit>[^\d.,/^+\-].*)?",
    re.ASCII,
)
_CLOCK = re.compile(r"(\d{1,3}):([0-5]\d):([0-5]\d(?:[.,]\d{1,9})?)", re.ASCII)
_DATE = re.compile(r"\d{1,4}([-/.])\d{1,2}\1\d{2,4}(?:[ T].*)?|\d{1,2}:\d\d(?:[.,]\d+)?")
_BROKEN = re.compile(
    r"[<>~≈≤≥] ?[-+]?\d.*|[-+(]?[\dOl]*\d[.,]+(?:\d.*|[OolI]+\d*)|\d+[O?*]\d*|[-+]?inf"
)
_ERROR = re.compile(r"#(?:[A-ZÉ/0]+[!?]|N/[AD]|NV|#{2,})|Err ?: ?\d{3}")
_MISSING = {"nan", "-nan", "na", "n/a", "n.a.", "nd", "n.d.", "null", "none", "-", "--", "/", "?"}
_RULE = re.compile(r"[-=_:+*]{3,}|```\w*")


@dataclass(frozen=True)
class Written:
    """A number in a cell, in its parts; which mark is decimal is for the whole column to say."""

    sign: str
    digits: str
    power: str | None
    unit: str | None


def written(cell: str) -> Written | None:
    """The parts of "-1 234,5", "1,3·10⁻²" or "12,5 mL"; None if the cell is no number."""
    if len(cell) > LONGEST_NUMBER:
        return None
    found = _NUMBER.fullmatch(plain(cell).removeprefix("'"))
    if found is None or (found["unit"] and not is_unit(found["unit"])):
        return None
    return Written(
        found["sign"], re.sub("[ ']", "", found["digits"]), found["power"], found["unit"]
    )


def seconds(cell: str) -> float | None:
    """h:mm:ss in seconds."""
    found = _CLOCK.fullmatch(cell)
    if found is None:
        return None
    return 3600 * int(found[1]) + 60 * int(found[2]) + float(found[3].replace(",", "."))


@lru_cache(maxsize=1024)
def is_unit(typed: str) -> bool:
    """Whether the kit knows this unit."""
    try:
        parse_unit(typed)
    except KitError:
        return False
    return True


def is_date(cell: str) -> bool:
    """Whether a cell is a date, or a time that may be hours:minutes or minutes:seconds."""
    return bool(_DATE.fullmatch(cell))


def kind_of(cell: Cell) -> int:
    """What a cell holds, once stripped of spaces."""
    if not isinstance(cell, str):
        return NUMBER if math.isfinite(cell) else MISSING
    if not cell:
        return EMPTY
    if SIMPLE.fullmatch(cell):
        return NUMBER
    if len(cell) > LONGEST_NUMBER:
        return TEXT
    if number := written(cell):
        return WITH_UNIT if number.unit else NUMBER
    cell = plain(cell)
    if not cell or _RULE.fullmatch(cell):
        return EMPTY
    if cell.lower() in _MISSING and cell not in ("Na", "Nd", "nA"):
        return MISSING
    if _ERROR.fullmatch(cell):
        return ERROR
    if _CLOCK.fullmatch(cell):
        return CLOCK
    return BROKEN if _BROKEN.fullmatch(cell) and not is_date(cell) else TEXT


@dataclass(frozen=True)
class PlainRows:
    """Lines of a text that are numbers already, with NaN for an empty cell."""

    lines: NDArray[np.int64]
    values: Floats

    def closed_up(self, width: int) -> "PlainRows":
        """Without the empty cells, where each row has `width` others."""
        return PlainRows(self.lines, self.values[~np.isnan(self.values)].reshape(-1, width))


@dataclass(frozen=True)
class Cells:
    """A rectangle of cells, each of which knows its place in the file."""

    content: NDArray[np.object_]
    numbers: Floats
    """The cells that need no reading, and have no text in `content`; NaN for the others."""
    percent: NDArray[np.bool_]
    """Which of those numbers a workbook shows as percentages."""
    kinds: NDArray[np.int8]
    row_places: NDArray[np.int64]
    column_places: NDArray[np.int64]
    turned: bool = False
    """Whether the file's rows are the columns here."""

    def part(self, rows: slice | NDArray[np.int64], columns: slice = slice(None)) -> "Cells":
        return Cells(
            self.content[rows, columns],
            self.numbers[rows, columns],
            self.percent[rows, columns],
            self.kinds[rows, columns],
            self.row_places[rows],
            self.column_places[columns],
            self.turned,
        )

    def transposed(self) -> "Cells":
        grids = self.content.T, self.numbers.T, self.percent.T, self.kinds.T
        return Cells(*grids, self.column_places, self.row_places, not self.turned)

    def filled(self) -> "Cells":
        """Without the empty rows."""
        filled = (self.kinds != EMPTY).any(axis=1)
        return self if filled.all() else self.part(np.flatnonzero(filled))

    def taken_as(self, kind: int, where: tuple[int | slice, int | slice]) -> "Cells":
        """With some cells as headings, or as empty, whatever they hold."""
        kinds = self.kinds.copy(order="K")
        kinds[where] = np.where(kinds[where] == EMPTY, EMPTY, kind)
        return replace(self, kinds=kinds)

    def word(self, row: int, column: int) -> str:
        """A cell as text."""
        number = self.numbers[row, column]
        if math.isnan(number):
            return " ".join((self.content[row, column] or "").split())
        return f"{100 * number:.12g} %" if self.percent[row, column] else f"{number:.12g}"

    def words(self, row: int) -> list[str]:
        return [self.word(row, column) for column in range(self.kinds.shape[1])]

    def excerpt(self) -> str:
        """The first few cells that hold something."""
        filled = np.argwhere(self.kinds[:20] != EMPTY)[:12]
        return " | ".join(self.word(row, column) for row, column in filled)

    def where(self, row: int, column: int) -> str:
        """ "line 7, column 2", counted from 1 as in the file."""
        line, place = self.row_places[row], self.column_places[column]
        if self.turned:
            line, place = place, line
        return text("tables.cell", line=line, column=place)

    def span(self) -> str:
        """The rows, as the file counts them: "lines 3 to 5", or "column 7" once turned."""
        first, last = self.row_places[0], self.row_places[-1]
        key = ("column" if self.turned else "line") + ("" if first == last else "s")
        return text(f"tables.span.{key}", first=first, last=last)


def check_size(rows: int, columns: int) -> None:
    """Refuse a grid before it is built."""
    if rows * columns > MOST_CELLS or columns > MOST_COLUMNS:
        raise error(
            "tables.too_many_cells", most=write_count(MOST_CELLS), columns=write_count(MOST_COLUMNS)
        )


def cells_of(
    rows: Sequence[Sequence[Cell]],
    lines: Sequence[int],
    missing: set[str],
    plain: PlainRows | None = None,
) -> Cells:
    """Rows of any lengths as a rectangle; `missing` are the user's own words for no reading."""
    places = np.array(lines, dtype=np.int64)
    at = np.arange(len(places))
    if plain:
        before = np.searchsorted(plain.lines, places)
        places, at = np.insert(plain.lines, before, places), at + before
    shape = len(places), max(map(len, rows), default=0)
    check_size(*shape)
    # A column's cells lie together, since nearly all the work goes down columns.
    content = np.empty(shape, dtype=object, order="F")
    percent = np.zeros(shape, dtype=bool, order="F")
    numbers = np.full(shape, np.nan, order="F")
    kinds = np.full(shape, EMPTY, dtype=np.int8, order="F")
    if plain:
        others = np.ones(len(places), dtype=bool)
        others[at] = False
        for place, values in enumerate(plain.values.T):
            numbers[:, place][others] = values
        kinds[~np.isnan(numbers)] = NUMBER
    codes = {
        *missing,
        *(float(code.replace(",", ".")) for code in filter(SIMPLE.fullmatch, missing)),
    }
    for place, column in enumerate(zip_longest(*rows, fillvalue="")):
        cells = [cell.strip() if isinstance(cell, str) else cell for cell in column]
        kind = {cell: MISSING if cell in codes else kind_of(cell) for cell in set(cells)}
        kinds[at, place] = list(map(kind.__getitem__, cells))
        if all(isinstance(cell, str) for cell in kind):
            content[at, place] = cells
            continue
        stored = [not isinstance(cell, str) and kind[cell] == NUMBER for cell in cells]
        content[at, place] = [cell if isinstance(cell, str) else "" for cell in cells]
        numbers[at[stored], place] = list(compress(cells, stored))
        percent[at[stored], place] = [isinstance(cell, Percent) for cell in compress(cells, stored)]
    return Cells(content, numbers, percent, kinds, places, np.arange(1, shape[1] + 1))


def numeric_columns(kinds: NDArray[np.int8]) -> NDArray[np.bool_]:
    """Which columns hold readings rather than words."""
    numbers = (kinds >= NUMBER).sum(axis=0)
    return np.asarray((numbers > 0) & (numbers >= (kinds == TEXT).sum(axis=0)))
