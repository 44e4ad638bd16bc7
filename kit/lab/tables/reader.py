"""`read_table`: a data file or pasted text, as columns of numbers."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from kit.lab.tables import regressi
from kit.lab.tables.alignment import check_widths
from kit.lab.tables.cells import MOST_CELLS, NUMBER, cells_of, check_size
from kit.lab.tables.columns import columns_of
from kit.lab.tables.delimited import SEPARATORS, split_text
from kit.lab.tables.layout import find_blocks
from kit.lab.tables.notes import Notes
from kit.lab.tables.source import cleaned, decode, load, refuse_native
from kit.lab.tables.table import Column, Table, listed, table_of_frame
from kit.lab.tables.workbook import OLD_EXCEL, ZIP, pick, read_workbook
from kit.notation.errors import error, quoted
from kit.notation.language import language
from kit.notation.reading import is_pandas

_Found = tuple[tuple[Column, ...], list[str], int]
"""The columns, the names of the sheets, and the place of the sheet that was read."""


@dataclass(frozen=True)
class _Options:
    sheet: int | str
    decimal: str | None
    separator: str | None
    encoding: str | None
    layout: str | None
    lines: range
    missing: set[str]


def read_table(
    source: object,
    *,
    sheet: int | str = 0,
    decimal: str | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    layout: str | None = None,
    lines: tuple[int, int] | None = None,
    missing: str | Iterable[str] = (),
) -> Table:
    """The table in a file (CSV, text, Excel, ods, Regressi), pasted text, an upload or a frame.

    `sheet` is a sheet or a Regressi page, by number from 0 or by name. The rest is worked out, and
    is needed only when a message asks for it: `decimal` ("," or "."), `separator` ("" for a single
    column), `encoding`, `layout` ("columns" or "rows"), the first and last `lines` to read, counted
    from 1, and the words or codes that stand for a `missing` reading.

    >>> table = read_table("V (mL);pH\\n0;2,9\\n0,5;3,1")
    >>> table["V"].unit, table["pH"].values
    ('mL', array([2.9, 3.1]))
    """
    if is_pandas(source):
        return table_of_frame(source)
    _check_choice("decimal", decimal, (",", "."))
    _check_choice("separator", separator, SEPARATORS)
    _check_choice("layout", layout, ("columns", "rows"))
    options = _Options(sheet, decimal, separator, encoding, layout, _range(lines), _words(missing))
    notes = Notes()
    columns, sheets, place = _read(*load(source), options, notes)
    if len(sheets) > 1:
        notes.say("sheets", given=quoted(sheets[place]), names=listed(sheets))
    notes.warn()
    return Table(columns, notes.all(), tuple(sheets))


def _check_choice(what: str, given: object, choices: tuple[str, ...]) -> None:
    if given is not None and not (isinstance(given, str) and given in choices):
        options = ", ".join(f'"{choice}"'.replace("\t", "\\t") for choice in choices)
        raise error("input.not_an_option", what=what, given=quoted(given), options=options)


def _range(lines: object) -> range:
    match lines:
        case None:
            return range(1, MOST_CELLS + 2)
        case [int(first), int(last)] if 1 <= first <= last:
            return range(first, last + 1)
    raise error("tables.lines", given=quoted(lines))


def _words(missing: object) -> set[str]:
    several = isinstance(missing, Iterable) and not isinstance(missing, str)
    words = missing if several and isinstance(missing, Iterable) else [missing]
    return {str(word).strip() for word in words} - {""}


def _read(content: bytes | str, name: str, options: _Options, notes: Notes) -> _Found:
    refuse_native(name)
    pasted = isinstance(content, str) and not name
    if isinstance(content, bytes):
        if content.startswith((ZIP, OLD_EXCEL)):
            return _workbook(content, options, notes)
        if regressi.RW3.encode() in content[:30] and options.encoding is None:
            content = regressi.decode_rw3(content)
        else:
            content = decode(content, options.encoding)
    content = cleaned(content, notes)
    start = content[:500].lstrip()
    if start.startswith(regressi.RW3):
        columns, pages = regressi.read_rw3(content.lstrip(), options.sheet, notes)
        return columns, pages, pick(options.sheet, pages)
    if re.match(r"<[?!A-Za-z]", start) and (
        content.rstrip().endswith(">") or re.match(r"<[?!]|<Regressi", start)
    ):
        if "<Regressi" not in content:
            raise error("tables.not_a_table")
        columns, pages = regressi.read_rxml(content, options.sheet, notes)
        return columns, pages, pick(options.sheet, pages)
    if re.match(r'\[?\s*\{\s*"', start):
        raise error("tables.not_a_table")
    if options.sheet != 0:
        raise error("tables.one_sheet", given=quoted(options.sheet))
    return _text(content, pasted, options, notes), [], 0


def _workbook(content: bytes, options: _Options, notes: Notes) -> _Found:
    sheet = read_workbook(content, options.sheet, notes)
    lines = [line for line in range(1, len(sheet.rows) + 1) if line in options.lines]
    cells = cells_of([sheet.rows[line - 1] for line in lines], lines, options.missing)
    if len(sheet.names) > 1 and not (cells.kinds >= NUMBER).any():
        given = quoted(sheet.names[sheet.place])
        raise error("tables.empty_sheet", given=given, names=listed(sheet.names))
    blocks = find_blocks(cells, options.layout, notes)
    body = blocks[0].body
    read = body.column_places if body.turned else body.row_places
    if hidden := sorted(sheet.hidden_lines.intersection(read.tolist())):
        notes.say("hidden_lines", doubt=True, count=len(hidden), line=hidden[0])
    return columns_of(blocks, options.decimal, False, notes), sheet.names, sheet.place


def _text(content: str, pasted: bool, options: _Options, notes: Notes) -> tuple[Column, ...]:
    if pasted and (listing := re.fullmatch(r"\s*\[([^\[\]\n]*)\]\s*", content)):
        content = listing[1]  # a list, as Python prints it
    check_size(content.count("\n") * 4, 1)  # a line costs as much as several cells
    # Pasted by someone who works in French, 1,234 has decimals. A file may come from anywhere.
    typed_in_french = pasted and language().decimal_mark == ","
    ended = pasted or content.endswith("\n")
    first, stop = options.lines.start, options.lines.stop
    if options.lines != _range(None):
        content = "\n".join(content.split("\n")[first - 1 : stop - 1])
    rows = split_text(
        content,
        first,
        options.separator,
        options.decimal,
        options.missing,
        typed_in_french,
        notes,
    )
    cells = cells_of(rows.cells, rows.lines, options.missing, rows.plain)
    rows.plain = None  # the grid has them now
    blocks = find_blocks(cells, options.layout, notes)
    if not blocks[0].body.turned:
        check_widths(rows, *blocks[0].lines, ended, notes)
    comma_hint = typed_in_french or rows.separator == ";"
    return columns_of(blocks, options.decimal, comma_hint, notes)
