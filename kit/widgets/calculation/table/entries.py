"""What has been typed on the table page, kept as text, mistakes included."""

import csv
import io
import math
import re
import unicodedata
import warnings
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import count, zip_longest
from typing import Any

import numpy as np

from kit.lab.tables.reader import read_table
from kit.lab.tables.table import Table
from kit.metrology.formula.parser import parse_formula, python_number
from kit.metrology.formula.tokens import LONGEST_NAME
from kit.notation.conventions import Convention, one_of
from kit.notation.errors import KitError, KitWarning, error, quoted
from kit.notation.reading import as_numbers
from kit.notation.writing import localised, write_count
from kit.widgets.calculation.entries import Entry, as_typed, entries_of, entry_of

MOST_ROWS = 5_000
MOST_COLUMNS = 30
MOST_FORMULAS = 20
LONGEST_TEXT = 3_000_000
COUNTS = "√N"
"""In place of a column of uncertainties: the rows are counts of random events."""


@dataclass(frozen=True)
class ColumnEntry:
    """How one of the table's columns was measured. The entry's value is the column's new name."""

    entry: Entry = field(default_factory=Entry)
    u_column: str | None = None
    """None leaves it to the headings, and "" takes no column."""

    def argument(self) -> dict[str, object]:
        """As `calculator` takes it."""
        given = {("name" if k == "value" else k): v for k, v in self.entry.argument().items()}
        return given if self.u_column is None else {**given, "u_column": self.u_column}


@dataclass(frozen=True)
class Line:
    """A formula, and the unit that its result is wanted in."""

    formula: str = ""
    unit: str = ""


@dataclass(frozen=True)
class TableEntries:
    """The whole page; its fields are the arguments of `calculator`."""

    convention: Convention
    p: float | None = None
    table: str = ""
    decimal: str = ""
    layout: str = ""
    columns: Mapping[str, ColumnEntry] = field(default_factory=dict)
    calculated: tuple[Line, ...] = ()
    constants: Mapping[str, Entry] = field(default_factory=dict)
    x: str = ""
    y: str = ""
    model: str = ""
    start: Mapping[str, str] = field(default_factory=dict)
    known: Mapping[str, str] = field(default_factory=dict)
    derived: tuple[Line, ...] = ()


def is_symbol(name: str) -> bool:
    """Whether a formula reads this as one name, and as it is spelt."""
    with suppress(KitError):
        return name[:1].isalpha() | name.startswith("[") and parse_formula(name).term.name == name
    return False


def symbol_of(heading: str, taken: Collection[str] = ()) -> str:
    """A free name that a formula can hold: T2 for T², inv_L for 1/L, masse_m for "masse m"."""
    name = heading.strip()
    if not is_symbol(name):
        spelt = re.sub(r"^1\s*/", "inv_", unicodedata.normalize("NFKC", name).replace("π", "pi"))
        name = re.sub(r"[\W_]+", "_", spelt.replace("^", "").replace("**", ""))
        name = name.strip("_")[: LONGEST_NAME - 4]
        name = next(filter(is_symbol, (name, f"{name}_", f"x{name}")), "x")
    stem = re.sub(r"\W", "", name)[: LONGEST_NAME - 3]
    return next(one for n in count() if (one := f"{stem}_{n}" if n else name) not in taken)


def check_size(table: Table) -> None:
    """Refuse more than the page can work out at each change."""
    if len(table) > MOST_ROWS or len(table.columns) > MOST_COLUMNS:
        raise too_large()


def too_large() -> KitError:
    """The error that states the page's limits."""
    return error("widget_table.too_large", rows=write_count(MOST_ROWS), columns=MOST_COLUMNS)


def text_of(table: Table) -> str:
    """A file's table as it would be pasted, so that the page shows all that it works from."""
    check_size(table)
    series = []
    for column in table:
        series.append((column._heading, column.values))
        if column.u is not None and column._stated_u is None:
            series.append((f"u({column.name})", column.u))
    copy = _written(series)
    with warnings.catch_warnings(action="ignore", category=KitWarning), suppress(KitError):
        pairs = zip_longest(read_table(copy), (values for _, values in series), fillvalue=())
        if all(np.array_equal(again, values, equal_nan=True) for again, values in pairs):
            return copy
    raise error("widget_table.not_copied")


def _written(series: list[tuple[str, Any]]) -> str:
    columns = (
        [heading, *("" if math.isnan(x) else localised(python_number(x)) for x in values)]
        for heading, values in series
    )
    stream = io.StringIO()
    csv.writer(stream, delimiter=";", lineterminator="\n").writerows(zip_longest(*columns))
    return stream.getvalue()


def with_table_as_text(settings: Mapping[str, Any]) -> Mapping[str, Any]:
    """Arguments whose table is text. A file is copied, and `decimal` and `layout` were for it."""
    given = settings.get("table")
    if given is None or (isinstance(given, str) and ("\n" in given or not given.strip())):
        return settings
    if isinstance(given, Mapping) and "content" not in given:
        copy = _written([(str(heading), as_numbers(one)) for heading, one in given.items()])
    else:
        options: dict[str, Any] = {key: settings.get(key) or None for key in ("decimal", "layout")}
        copy = text_of(given if isinstance(given, Table) else read_table(given, **options))
    return {**settings, "table": copy, "decimal": "", "layout": ""}


def _mapping(given: object, what: str) -> Mapping[Any, Any]:
    if not isinstance(given, Mapping | None):
        raise error("widget_table.not_a_mapping", what=what, given=quoted(given))
    return given or {}


def _column(given: object) -> ColumnEntry:
    if not isinstance(given, Mapping):
        given = {"sources": [("normal", given)]}
    own = {key: one for key, one in given.items() if key not in ("name", "u_column")}
    if "value" in own or own.get("instrument") == "molar_mass":
        raise error("widget_table.no_value")
    u_column = given.get("u_column")
    entry = entry_of({**own, "value": as_typed(given.get("name"))}, "columns")
    return ColumnEntry(entry, None if u_column is None else as_typed(u_column))


def _lines(given: object, what: str) -> tuple[Line, ...]:
    items = [given] if isinstance(given, str) else given or []
    if isinstance(items, list | tuple) and len(items) <= MOST_FORMULAS:
        pairs = [one if isinstance(one, list | tuple) else (one, "") for one in items]
        if all(len(pair) == 2 and all(isinstance(one, str) for one in pair) for pair in pairs):
            return tuple(Line(*pair) for pair in pairs)
    raise error("widget_table.not_formulas", what=what, given=quoted(given), most=MOST_FORMULAS)


def checked(key: str, given: object, entries: TableEntries) -> object:
    """An argument of `calculator`, checked for its shape, as the field that it fills."""
    match key:
        case "columns":
            named = _mapping(given, key).items()
            return {**entries.columns, **{symbol_of(str(n)): _column(one) for n, one in named}}
        case "constants":
            return {**entries.constants, **entries_of(given, key)}
        case "start" | "known":
            return {str(name): as_typed(one) for name, one in _mapping(given, key).items()}
        case "calculated" | "derived":
            return _lines(given, key)
        case "decimal":
            return one_of(given or "", ("", ",", "."), key)
        case "layout":
            return one_of(given or "", ("", "columns", "rows"), key)
    return as_typed(given)
