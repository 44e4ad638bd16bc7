"""A table of results: rounded for a notebook, and saved for a spreadsheet or a report."""

import csv
import io
import math
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from pathlib import Path
from typing import Any

from kit.lab import saving
from kit.lab.series import Shown, shown
from kit.lab.tables.table import Table, aligned
from kit.metrology.columns import showing
from kit.metrology.columns.inputs import check_length
from kit.notation.display import Block, Grid, Readable
from kit.notation.errors import error, quoted, warn
from kit.notation.language import language, text
from kit.notation.latex import escaped, latex_name, latex_written
from kit.notation.reading import is_pandas
from kit.notation.rounding import as_typed, last_place, rounded_pair
from kit.notation.series import name_and_unit
from kit.notation.settings import convention
from kit.notation.unit_parsing import is_known
from kit.notation.writing import localised, write_factor

MOST_SAVED_ROWS = 100_000
MOST_COLUMNS = 200
_FORMATS = {"xlsx": "xlsx", "csv": "csv", "tex": "tex", "latex": "tex"}
Cell = Decimal | str


def _format(name: str) -> str:
    if (kind := _FORMATS.get(str(name).lower().lstrip("."))) is None:
        raise error("columns.table.format", given=quoted(name))
    return kind


def _cells(column: Shown, places: Sequence[int]) -> list[str]:
    """Blank where a shorter column has ended."""
    kept = [place for place in places if place < len(column.values)]
    if column.labels is not None:
        cells = [column.labels[place] for place in kept]
    elif column.u.any():
        pairs = ((column.values[place], column.u[place]) for place in kept)
        cells = ["" if math.isnan(value) else showing.cell(value, u) for value, u in pairs]
    else:
        cells = aligned([float(f"{column.values[place]:.10g}") for place in kept])
    return cells + [""] * (len(places) - len(kept))


@dataclass(frozen=True, repr=False, eq=False)
class ResultsTable(Readable):
    """Columns side by side, each row rounded by its own uncertainty."""

    _columns: tuple[Shown, ...]

    def __len__(self) -> int:
        return max(len(column.values) for column in self._columns)

    def _rows(self, places: Sequence[int]) -> list[tuple[str, ...]]:
        return [*zip(*(_cells(column, places) for column in self._columns), strict=True)]

    def _remarks(self, n: int) -> list[str]:
        return showing.remarks(n, any(column.u.any() for column in self._columns))

    def _blocks(self) -> Sequence[Block]:
        places = showing.shown_places(len(self))
        rows = self._rows([place for place in places if place is not None])
        if None in places:
            rows.insert(places.index(None), ("…",) * len(self._columns))
        header = [showing.heading(c.name, c.written_unit()) for c in self._columns]
        labels = int(self._columns[0].labels is not None)
        return [Grid(header, rows, labels), *self._remarks(len(self))]

    def _spreadsheet(self) -> Iterator[list[Cell]]:
        """Its columns, headings first: numbers stay numbers, so u has a column of its own."""
        rules = convention()
        for column in self._columns:
            unit = column.written_unit()
            cells: list[tuple[Cell, Cell]] = []
            values: list[Cell] = list(column.labels or ())
            for value, u in zip(column.values.tolist(), column.u.tolist(), strict=True):
                if math.isnan(value):
                    cells.append(("", ""))
                elif u:
                    cells.append(
                        rounded_pair(value, u * (rules.k or 1), rules.digits, rules.rounding)
                    )
                else:
                    cells.append((as_typed(float(f"{value:.15g}")), Decimal(0)))
            blanks: list[Cell] = [""] * (len(self) - len(cells))
            values = values or [value for value, _ in cells]
            yield [showing.heading(column.name, unit), *values, *blanks]
            if column.u.any():
                name = f"u({column.name})"
                if rules.k:
                    name = f"U({column.name}), k = {write_factor(rules.k)}"
                yield [showing.heading(name, unit), *(u for _, u in cells), *blanks]

    def _csv(self) -> bytes:
        """As the language's Excel opens it, which takes a byte-order mark to mean UTF-8."""

        def written(cell: Cell) -> str:
            if isinstance(cell, Decimal):
                return localised(f"{cell:f}" if abs(cell.adjusted()) < 12 else f"{cell:E}")
            return f"'{cell}" if cell.lstrip().startswith(("=", "+", "-", "@")) else cell

        stream = io.StringIO()
        writer = csv.writer(stream, delimiter=language().list_separator.strip())
        writer.writerows(map(written, row) for row in zip(*self._spreadsheet(), strict=True))
        return stream.getvalue().encode("utf-8-sig")

    def _xlsx(self) -> bytes:
        """Text is only ever written as a string, so a name such as =1+1 is never run."""
        try:
            import xlsxwriter
        except ImportError:
            raise error("columns.table.needs_xlsxwriter") from None
        stream = io.BytesIO()
        with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
            page = book.add_worksheet(text("columns.table.tab"))
            page.freeze_panes(1, 0)
            looks = {"": book.add_format({"bold": True, "bottom": 1, "align": "right"})}
            for across, cells in enumerate(self._spreadsheet()):
                page.set_column(across, across, min(40, max(12, len(str(cells[0])) + 3)))
                for down, cell in enumerate(cells):
                    if isinstance(cell, Decimal):
                        if (shape := _number_format(cell)) not in looks:
                            looks[shape] = book.add_format({"num_format": shape})
                        page.write_number(down, across, float(cell), looks[shape])
                    elif cell:
                        page.write_string(down, across, cell, None if down else looks[""])
        return stream.getvalue()

    @property
    def latex(self) -> str:
        """One ``tabular`` environment, which needs no package but amsmath."""
        check_length(len(self), MOST_SAVED_ROWS)
        header = [showing.heading(f"${latex_name(c.name)}$", _latex_unit(c)) for c in self._columns]
        rows = [
            [
                escaped(cell)
                if column.labels is not None or not cell
                else f"${latex_written(cell)}$"
                for column, cell in zip(self._columns, row, strict=True)
            ]
            for row in self._rows(range(len(self)))
        ]
        shape = "".join("r" if column.labels is None else "l" for column in self._columns)
        # The braces keep a row that starts with * from being read as part of the \\ before it.
        head, body = (
            "".join(f"{{}}{' & '.join(r)} \\\\\n" for r in part) for part in ([header], rows)
        )
        notes = "".join(
            f"\\multicolumn{{{len(shape)}}}{{l}}{{{escaped(note)}}} \\\\\n"
            for note in self._remarks(1)
        )
        parts = f"\\begin{{tabular}}{{{shape}}}\n", head, body, notes + "\\end{tabular}\n"
        return "\\hline\n".join(parts)

    def to_bytes(self, format: str) -> bytes:
        """The file's content, for "xlsx", "csv" or "tex"."""
        kind = _format(format)
        check_length(len(self), MOST_SAVED_ROWS)
        if kind == "tex":
            return saving.sealed(self.latex.encode("utf-8"), kind)
        return saving.sealed(self._xlsx() if kind == "xlsx" else self._csv(), kind)

    def save(self, path: str | os.PathLike[str], *, overwrite: bool = False) -> Path:
        """Write a .xlsx, .csv or .tex file, and return its path.

        An earlier table is replaced if nobody has edited it; any other file only with `overwrite`.
        """
        return saving.save(path, self.to_bytes, _format, overwrite, "columns.table.exists")


def _latex_unit(column: Shown) -> str:
    unit = column.written_unit()
    return f"${latex_written(unit)}$" if unit and is_known(column.unit) else escaped(unit)


def _number_format(number: Decimal) -> str:
    """The spreadsheet's format that shows a number's own digits, last zeros included."""
    if last_place(number) >= -10 and number.adjusted() < 10:
        return ("0." + "0" * -last_place(number)).rstrip(".")
    return ("0." + "0" * (len(number.as_tuple().digits) - 1)).rstrip(".") + "E+00"


def _columns(given: Any) -> Iterator[Shown]:
    if isinstance(given, Mapping):
        for heading, column in given.items():
            one, (name, unit) = shown(column, words=True), name_and_unit(str(heading))
            yield replace(one.to(unit) if unit else one, name=name)
    elif isinstance(given, Table):
        stated = [column._stated_u[0] for column in given if column._stated_u]
        yield from (shown(c) for c in given if not any(c is other for other in stated))
    elif is_pandas(given) and given.ndim == 2:
        yield from (shown(series, words=True) for _, series in given.items())
    else:
        yield shown(given, words=True)


def table(*columns: Any) -> ResultsTable:
    """Columns side by side, rounded. Also takes lists, whole tables and ``{"name": column}``.

    >>> L = kit.measure_each([0.2, 0.6], "m", u=0.001, name="L")
    >>> table({"trial": ["a", "b"]}, L)
    trial            L (m)
    a      0.2000 ± 0.0010
    b      0.6000 ± 0.0010
    """
    found = [column for given in columns for column in _columns(given)]
    if not 0 < len(found) <= MOST_COLUMNS:
        raise error("columns.table.empty", most=MOST_COLUMNS)
    lengths = sorted({len(column.values) for column in found})
    if len(lengths) > 1:
        warn("columns.table.lengths", n=lengths[0], m=lengths[-1])
    return ResultsTable(
        tuple(
            replace(column, name=column.name or text("columns.table.unnamed", place=place))
            for place, column in enumerate(found, 1)
        )
    )
