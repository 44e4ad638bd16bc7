"""From pasted text to measured columns."""

import numpy as np

from kit.lab import instruments
from kit.lab.tables.reader import read_table
from kit.lab.tables.table import Column, Table
from kit.metrology.columns.column import MeasuredColumn
from kit.metrology.columns.measuring import counts, measure_each
from kit.metrology.formula.parser import python_number
from kit.notation.errors import error, quoted, warn
from kit.notation.language import language, text
from kit.notation.unit_parsing import is_known, parse_unit
from kit.notation.writing import with_unit, write_count, write_number
from kit.widgets.calculation.calls import Call, Code, described, literal
from kit.widgets.calculation.table.entries import (
    COUNTS,
    LONGEST_TEXT,
    ColumnEntry,
    TableEntries,
    check_size,
    is_symbol,
    symbol_of,
    too_large,
)
from kit.widgets.calculation.table.outcome import ColumnOutcome, TableOutcome

_ROWS_NAMED = 8


def pasted(entries: TableEntries) -> str:
    """The text with an end of line: one line alone would be taken for the name of a file."""
    return entries.table.removesuffix("\n") + "\n"


def measure_columns(entries: TableEntries, outcome: TableOutcome) -> None:
    """Read the table, and give each of its columns the uncertainty that was asked for."""
    table = _read(entries, outcome)
    if table is None:
        return
    columns: dict[str, Column] = {}
    for column in table:
        columns[symbol_of(column.name, columns)] = column
    chosen = {key: _u_column(key, columns, entries) for key in columns}
    # Two columns that name each other both keep their card, where that can be mended.
    widths = {u for key, u in chosen.items() if u != key and not chosen.get(u)}
    measured = {key: column for key, column in columns.items() if key not in widths}
    with outcome.on_table.listening():
        measured, rows = _filled(measured, outcome)
    codes = {key: _code(table, column, rows) for key, column in columns.items()}
    for key, column in measured.items():
        others = {other: columns[other].name for other in columns if other != key}
        own = outcome.measured[key] = ColumnOutcome(column.unit or "", chosen[key], others)
        given = entries.columns.get(key, ColumnEntry())
        with own.remarks.listening():
            name = given.entry.value.strip() or key
            check_free(name, [*outcome.names, *(k for k in measured if _keeps(k, key, entries))])
            outcome.names.append(name)
            outcome.axes.append(name)
            u = _u(column, chosen[key], columns, codes)
            made = outcome.make(name, _call(name, given, codes[key], u))
            own.remarks.said = summary(made)


def _keeps(key: str, other: str, entries: TableEntries) -> bool:
    return key != other and not entries.columns.get(key, ColumnEntry()).entry.value.strip()


def check_free(name: str, taken: list[str]) -> None:
    """Refuse a name that a formula could not use, or could take for another."""
    if not is_symbol(name):
        raise error("widget_table.not_a_name", given=quoted(name), name=symbol_of(name, taken))
    if name in taken:
        raise error("widget_table.name_taken", given=name, name=symbol_of(name, taken))


def _read(entries: TableEntries, outcome: TableOutcome) -> Table | None:
    remarks = outcome.on_table
    if not entries.table.strip():
        remarks.said = text("widget_table.start")
        return None
    with remarks.listening():
        if len(entries.table) > LONGEST_TEXT:
            raise too_large()
        options = {"decimal": entries.decimal, "layout": entries.layout}
        source = Code(pasted(entries), "pasted")
        call = Call(read_table, (source,), {key: one for key, one in options.items() if one})
        table: Table = call.made()
        check_size(table)
    if remarks.error:
        return None
    notes = [note for note in table.notes if note not in remarks.warnings]
    remarks.said = "\n".join([text("tables.rows", rows=write_count(len(table))), *notes])
    outcome.program.append(call.python("table = "))
    return table


def _u_column(key: str, columns: dict[str, Column], entries: TableEntries) -> str:
    """The column that was picked for the uncertainties, else the one that is headed u(name)."""
    picked = entries.columns.get(key, ColumnEntry()).u_column
    if picked is not None:
        return picked if picked in ("", COUNTS) else symbol_of(picked)
    stated = columns[key]._stated_u
    if stated is None or not _could_be_u(stated[0].unit, columns[key].unit):
        return ""
    return next(name for name, other in columns.items() if other is stated[0])


def _could_be_u(unit: str | None, of: str | None) -> bool:
    """Beside R in ohms, uR in volts is a voltage."""
    if not (unit and of and is_known(unit) and is_known(of)):
        return True
    dimension = parse_unit(unit).dimension
    return not any(dimension) or dimension == parse_unit(of).dimension


def _filled(
    columns: dict[str, Column], outcome: TableOutcome
) -> tuple[dict[str, Column], list[int]]:
    """The columns that are at least half full, and the rows to leave out for them to be full."""
    sizes = {key: int(np.isfinite(column.values).sum()) for key, column in columns.items()}
    kept = {key: one for key, one in columns.items() if 2 * sizes[key] >= max(sizes.values())}
    if sparse := [key for key in columns if key not in kept]:
        warn("widget_table.sparse", names=", ".join(sparse))
    empty = np.any([np.isnan(column.values) for column in kept.values()], axis=0)
    gaps: list[int] = np.flatnonzero(empty).tolist()
    if gaps:
        named = [str(gap + 1) for gap in gaps[:_ROWS_NAMED]] + ["…"] * (len(gaps) > _ROWS_NAMED)
        warn("widget_table.gaps", rows=language().list_separator.join(named))
        outcome.program.append(f"rows = np.delete(np.arange(len(table)), {gaps})")
    return kept, gaps


def _code(table: Table, column: Column, gaps: list[int]) -> Code:
    place = next(at for at, other in enumerate(table) if other is column)
    key = column.name if table._places(column.name) == [place] else place
    if not gaps:
        return Code(column, f"table[{literal(key)}]")
    return Code(column[np.delete(np.arange(len(table)), gaps)], f"table[{literal(key)}][rows]")


def _u(column: Column, chosen: str, columns: dict[str, Column], codes: dict[str, Code]) -> object:
    """The argument u of `measure_each`; None where the column brings its own, or has none."""
    stated, k = column._stated_u or (None, 1.0)
    if chosen == COUNTS:
        return COUNTS
    if not chosen:
        return None if stated is None else 0.0
    if chosen not in columns:
        raise error("widget_table.no_u_column", name=chosen)
    widths = columns[chosen]
    if np.isnan(widths.values[1:]).all() and np.isfinite(widths.values[0]):  # one for all rows
        width = python_number(widths.values[0] / (k if widths is stated else 1))
        return f"{width} {widths.unit or column.unit or ''}".strip()
    return None if widths is stated else codes[chosen]


def _call(name: str, given: ColumnEntry, column: Code, u: object) -> Call:
    entry, own = given.entry, column.value.unit or ""
    unit = entry.unit.strip()
    sources, keywords = described(entry, unit or (own if is_known(own) else ""))
    values: object = column
    if u == COUNTS:
        values, u = Call(counts, (column,)), None
    options = {} if u is None else {"u": u}
    if isinstance(u, Code) and unit and own and is_known(own):
        # A column of uncertainties with no unit is in the heading's, so it is converted too.
        values, options = Call(measure_each, (values, own), options), {}
    if not entry.instrument:
        arguments = (values, unit or own * is_known(own), *sources)
        return Call(measure_each, arguments, {**options, "name": name})
    if unit or options:
        values = Call(measure_each, (values, unit), options)
    function = getattr(instruments, entry.instrument)
    return Call(function, (values, *sources), {**keywords, "name": name, "each": True})


def summary(column: MeasuredColumn) -> str:
    """What is said beside a column: its uncertainty, or that it has none."""
    if not column.u.any():
        return text("widget_table.exact", name=column.name)
    low, high = (
        with_unit(write_number(u, 2), column._node.unit) for u in (column.u.min(), column.u.max())
    )
    key = "same_u" if low == high else "range_of_u"
    return text(f"widget_table.{key}", name=column.name, low=low, high=high)
