"""A block's cells as numbers: which mark is decimal, and what is no reading."""

import re
from dataclasses import dataclass

import numpy as np

from kit.lab.tables.cells import (
    BROKEN,
    CLOCK,
    EMPTY,
    ERROR,
    NUMBER,
    SIMPLE,
    TEXT,
    WITH_UNIT,
    Cells,
    is_date,
    is_unit,
    kind_of,
    seconds,
    written,
)
from kit.lab.tables.headings import name_and_unit, unit_cell
from kit.lab.tables.layout import Block
from kit.lab.tables.notes import Notes
from kit.lab.tables.table import Column
from kit.notation.errors import error, quoted
from kit.notation.language import text
from kit.notation.reading import Floats, exponent_of
from kit.notation.unit_parsing import parse_unit

_OTHER = {".": ",", ",": "."}
_DAY = 86_400
_SETTING = re.compile(r"[=:] ?[-+−]?\d")
_PER_CENT = re.compile(r"%|pour ?cent|per ?cent", re.IGNORECASE)
# Each pattern is searched in a whole column at once, one number to a line.
_DOUBTFUL = {m: re.compile(rf"^[-+]?[1-9]\d{{0,2}}[{m}]\d{{3}}$", re.MULTILINE) for m in _OTHER}
_DECIMAL = {
    m: re.compile(rf"^(?![-+]?[1-9]\d{{0,2}}[{m}]\d{{3}}$)[-+]?\d*[{m}][^.,\n]*$", re.MULTILINE)
    for m in _OTHER
}
_GROUPED = {m: re.compile(rf"[{m}]\d{{3}}[.,]") for m in _OTHER}


@dataclass(frozen=True)
class _Series:
    """One column's numbers in a standard spelling, one to a line, their marks still as typed."""

    body: Cells
    place: int
    name: str
    unit: str | None
    digits: str
    in_percent: bool = False
    """Whether a workbook's 0.62, shown as 62 %, is to be read as 62."""


def columns_of(
    blocks: list[Block], decimal: str | None, comma_hint: bool, notes: Notes
) -> tuple[Column, ...]:
    """The columns that hold readings; `notes` gets the others."""
    bare = {name_and_unit(heading)[0] for block in blocks for heading in block.names}
    found: list[_Series] = []
    _check_alignment(blocks, notes)
    for block in blocks:
        for place, heading in enumerate(block.names):
            name, unit = name_and_unit(heading, bare)
            if below := unit_cell(block.units[place]):
                name, unit = (name if unit == below else heading), below
            name = name or text("tables.unnamed", place=len(found) + 1)
            if _holds_readings(block, place, name, notes):
                found.append(_series(block.body, place, name, unit, notes))
    if not any((series.body.kinds[:, series.place] >= NUMBER).any() for series in found):
        raise error("tables.no_numbers", given=quoted(blocks[0].body.excerpt()))
    everything = "\n".join(series.digits for series in found)
    evidence = _Evidence.of(everything)
    columns = tuple(
        Column(series.name, series.unit, _values(series, decimal, evidence, comma_hint))
        for series in found
    )
    _check_last_row(blocks[0].body, columns, notes)
    return columns


def _check_alignment(blocks: list[Block], notes: Notes) -> None:
    """Readings with no heading, and a heading with no readings: they may have slipped apart."""
    unnamed, unused = [], []
    for block in blocks:
        for place, heading in enumerate(block.names):
            kinds = block.body.kinds[:, place]
            if block.named and not heading and 2 * (kinds >= NUMBER).sum() > len(kinds):
                unnamed.append(block.body.where(0, place))
            elif heading and not kinds.any() and not _is_remark(heading, block.units[place]):
                unused.append(heading)
    if unnamed and unused:
        notes.say("slipped", doubt=True, where=unnamed[0], name=quoted(unused[0]))


def _is_remark(heading: str, below: str) -> bool:
    """Whether the words over an empty column give a value: "c = 0.2 mol/L", or "Start" over 0.1."""
    return bool(_SETTING.search(heading)) or max(kind_of(heading), kind_of(below)) >= NUMBER


def _holds_readings(block: Block, place: int, name: str, notes: Notes) -> bool:
    body, heading = block.body, block.names[place]
    kinds = body.kinds[:, place]
    numbers = int((kinds >= NUMBER).sum())
    words = np.flatnonzero((kinds == TEXT) | (kinds == BROKEN))
    filled = np.flatnonzero(kinds != EMPTY)
    if not filled.size:
        if _is_remark(heading, block.units[place]):
            notes.say("remark", given=quoted(f"{heading} {block.units[place]}".strip()))
            return False
        return bool(heading)
    example = quoted(body.word(filled[0], place))
    if block.named and not heading and 2 * numbers <= len(kinds):
        where = body.where(filled[0], place)
        notes.say("stray", doubt=numbers > 0, where=where, given=example)
        return False
    if len(words) > numbers:
        key = "dates" if is_date(body.word(words[0], place)) else "words"
        title = quoted(heading) if heading else body.where(filled[0], place)
        doubt = numbers > 0 or _may_matter({body.word(row, place) for row in words[:100]})
        notes.say(key, doubt=doubt, name=title, given=quoted(body.word(words[0], place)))
        return False
    if words.size:
        cell = body.word(words[0], place)
        key = "tables.date_among_numbers" if is_date(cell) else "tables.text_among_numbers"
        raise error(key, where=body.where(words[0], place), given=quoted(cell), name=quoted(name))
    if (errors := np.flatnonzero(kinds == ERROR)).size:
        where, cell = body.where(errors[0], place), body.word(errors[0], place)
        notes.say("errors", doubt=True, count=len(errors), where=where, given=quoted(cell))
    return True


def _may_matter(words: set[str]) -> bool:
    """Whether a column of text holds spoilt readings, or a different unit for each reading."""
    units = all(word.isalpha() and is_unit(word) for word in words)
    if units and len(words) > 1 and max(map(len, words)) > 1:
        return True
    return any(
        kind_of(word) == BROKEN or (re.search(r"\d[.,;]\d", word) and not is_date(word))
        for word in words
    )


def _series(body: Cells, place: int, name: str, unit: str | None, notes: Notes) -> _Series:
    kinds, cells = body.kinds[:, place], body.content[:, place]
    if (kinds == CLOCK).any():
        if (others := np.flatnonzero((kinds >= NUMBER) & (kinds != CLOCK))).size:
            clocks = np.flatnonzero(kinds == CLOCK)
            row = int(min(others, clocks, key=len)[0])
            raise _mixed(body, row, place, name)
        notes.say("clock", doubt=True, name=quoted(name), given=quoted(cells[kinds == CLOCK][0]))
        return _Series(body, place, name, "s", "")
    if (kinds == WITH_UNIT).any():
        unit = _unit_in_cells(body, place, name, unit)
    stored = ~np.isnan(body.numbers[:, place])
    typed = cells[(kinds >= NUMBER) & ~stored].tolist()
    digits = "\n".join(typed)
    if not all(map(SIMPLE.fullmatch, typed)):
        digits = "\n".join(cell if SIMPLE.fullmatch(cell) else _respelt(cell) for cell in typed)
    shown = np.flatnonzero(body.percent[:, place])
    if not shown.size:
        return _Series(body, place, name, unit, digits)
    # Under a heading that says %, the number is as shown; otherwise 0.62 is right as it stands.
    in_percent = bool(_PER_CENT.search(unit or name))
    where, given = body.where(shown[0], place), quoted(body.word(shown[0], place))
    if len(shown) < (kinds == NUMBER).sum():
        notes.say("some_percent", doubt=True, where=where, name=quoted(name), given=given)
    elif not in_percent:
        notes.say("fractions", name=quoted(name), given=given)
    return _Series(body, place, name, unit or ("%" if in_percent else None), digits, in_percent)


def _mixed(body: Cells, row: int, place: int, name: str) -> Exception:
    where, cell = body.where(row, place), quoted(body.word(row, place))
    return error("tables.mixed_units", where=where, given=cell, name=quoted(name))


def _respelt(cell: str) -> str:
    number = written(cell)
    assert number is not None  # its kind says so
    return number.sign + number.digits + (f"e{exponent_of(number.power)}" if number.power else "")


def _unit_in_cells(body: Cells, place: int, name: str, unit: str | None) -> str | None:
    """The one unit that the cells repeat; the heading's, where some do not."""
    kinds = body.kinds[:, place]
    rows = np.flatnonzero(kinds == WITH_UNIT)
    if unit is None and (kinds == NUMBER).any():
        raise _mixed(body, min(rows, np.flatnonzero(kinds == NUMBER), key=len)[0], place, name)
    for row in rows:
        number = written(body.content[row, place])
        assert number is not None
        unit = unit or number.unit
        if unit != number.unit and not (
            is_unit(unit) and parse_unit(unit) == parse_unit(number.unit)
        ):
            raise _mixed(body, int(row), place, name)
    return unit


@dataclass(frozen=True)
class _Evidence:
    """The marks that some number shows to be decimal (0,5), and to group thousands (1,234.5)."""

    decimal: frozenset[str]
    grouping: frozenset[str]

    @classmethod
    def of(cls, digits: str) -> "_Evidence":
        marks = [mark for mark in _OTHER if mark in digits]
        return cls(
            frozenset(mark for mark in marks if _DECIMAL[mark].search(digits)),
            frozenset(mark for mark in marks if _GROUPED[mark].search(digits)),
        )


def _groups_thousands(mark: str, digits: str, table: _Evidence, comma_hint: bool) -> bool | None:
    """What the mark of 1,234 or 1.234 does in this column; None if nothing tells."""
    column = _Evidence.of(digits)
    for evidence in (column, table):
        if (mark in evidence.grouping) != (mark in evidence.decimal):
            return mark in evidence.grouping
        if _OTHER[mark] in evidence.grouping:
            return False
        if evidence.decimal - {mark}:
            return None
    # 998 beside 1.002 is a count that passes a thousand.
    largest = max(int(cell.lstrip("+-")[:-4]) for cell in _DOUBTFUL[mark].findall(digits))
    if largest < 10 and re.search(r"^[-+]?\d{3}$", digits, re.MULTILINE):
        return None
    return False if mark == "." or comma_hint else None


def _values(series: _Series, decimal: str | None, table: _Evidence, comma_hint: bool) -> Floats:
    body, place, digits = series.body, series.place, series.digits
    kinds, cells = body.kinds[:, place], body.content[:, place]
    values = body.numbers[:, place].copy()
    if (kinds == CLOCK).any():
        rows = np.flatnonzero(kinds == CLOCK)
        clock = np.array([seconds(cell) for cell in cells[rows]], dtype=np.float64)
        midnights = np.cumsum(np.diff(clock, prepend=clock[0]) < -0.75 * _DAY)
        values[rows] = clock + _DAY * midnights
        return values
    typed = np.flatnonzero((kinds >= NUMBER) & np.isnan(values))
    if series.in_percent:
        shown = np.flatnonzero(body.percent[:, place])
        values[shown] = [float(f"{100 * number:.15g}") for number in values[shown].tolist()]
    if not typed.size:
        return values

    def refusal(key: str, at: int) -> Exception:
        row = typed[series.digits.count("\n", 0, at)]
        return error(key, where=body.where(row, place), given=quoted(body.word(row, place)))

    if decimal and (other := _DECIMAL[_OTHER[decimal]].search(digits)):
        raise refusal("tables.other_mark", other.start())
    for mark in (mark for mark in _OTHER if mark in digits):
        if doubtful := _DOUBTFUL[mark].search(series.digits):
            groups = (
                mark != decimal
                if decimal
                else _groups_thousands(mark, series.digits, table, comma_hint)
            )
            if groups is None:
                raise refusal("tables.thousands", doubtful.start())
            if groups:
                digits = _DOUBTFUL[mark].sub(lambda cell: re.sub("[.,]", "", cell[0]), digits)
    if any(pattern.search(digits) for pattern in _GROUPED.values()):
        digits = "\n".join(map(_ungrouped, digits.split("\n")))
    values[typed] = list(map(float, digits.replace(",", ".").split("\n")))
    if (huge := np.flatnonzero(np.isinf(values))).size:
        where, cell = body.where(huge[0], place), quoted(body.word(huge[0], place))
        raise error("tables.text_among_numbers", where=where, given=cell, name=quoted(series.name))
    return values


def _ungrouped(cell: str) -> str:
    """Of several marks in one number, the first groups thousands."""
    marks = re.findall("[.,]", cell)
    return cell.replace(marks[0], "") if len(marks) > 1 else cell


def _check_last_row(body: Cells, columns: tuple[Column, ...], notes: Notes) -> None:
    """A mean or a total with no label looks like a reading: it is kept, and pointed out."""
    filled = [column.values for column in columns if not np.isnan(column.values[-1])]
    if len(body.kinds) < 4 or not filled:
        return
    apart = body.row_places[-1] - body.row_places[-2] > body.row_places[1] - body.row_places[0]
    for values in filled:
        last, others = values[-1], values[:-1][~np.isnan(values[:-1])]
        if len(others) < 3 or np.ptp(others) == 0:
            return
        is_total = np.isclose(last, others.sum(), rtol=1e-9, atol=0) and (
            apart or abs(last) > 2 * np.abs(others).max()
        )
        finer = _decimals(last) > max(map(_decimals, others[:100]))
        close = abs(last - others.mean()) <= 0.51 * 10.0 ** -_decimals(last)
        if not (is_total or (close and (apart or finer))):
            return
    last_row = body.part(slice(-1, None))
    notes.say("maybe_summary", doubt=True, span=last_row.span())


def _decimals(number: float) -> int:
    mantissa, _, exponent = f"{number:.11e}".partition("e")
    return max(0, len(mantissa.rstrip("0").partition(".")[2]) - int(exponent))
