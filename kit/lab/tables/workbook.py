"""Excel and LibreOffice workbooks, as the spreadsheet shows them.

calamine reads the values of an xlsx or an ods once it is known to be of a sane size; their XML
tells what it leaves out. xlrd reads an old xls.
"""

import datetime
import io
import re
import zipfile
from dataclasses import dataclass, field
from html import unescape
from typing import Any

from kit.lab.tables.cells import Cell, Percent, check_size
from kit.lab.tables.notes import Notes
from kit.lab.tables.table import listed
from kit.notation.errors import KitError, error, quoted

LARGEST_UNPACKED = 300_000_000
"""In bytes, for all the parts of a workbook together."""

ZIP, OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"

_ENTITY = re.compile(rb"<!(?:DOCTYPE|ENTITY)")
_XLSX_CELL = re.compile(rb"""<(?:\w+:)?c\s[^<>]*?\br=["']([A-Za-z]{1,9})(\d{1,12})""")
_XLSX_UNPLACED = re.compile(rb"<(?:\w+:)?c(?:>|\s(?![^<>]*\br=))")
_XLSX_ROW = re.compile(rb"""<(?:\w+:)?row\s[^<>]*?\br=["'](\d{1,12})""")
_XLSX_UNREAD = re.compile(
    rb"""<(?:\w+:)?c\s[^<>]*?\bt=["']e["']|(?:</f>|<f\s[^<>]*/>)(?:<v ?/>|<v></v>)?</c>"""
)
_XLSX_HIDDEN = re.compile(rb"""<(?:\w+:)?row\s[^<>]*?\bhidden=["'](?:1|true)[^<>]*>""")
_XLSX_STYLE = re.compile(rb"""\ss=["'](\d+)""")
_XLSX_STYLES = re.compile(rb"<(?:\w+:)?cellXfs\b(.*?)cellXfs>", re.DOTALL)
_XLSX_PERCENT = {"9": "0%", "10": "0.00%"}
"""The formats that Excel has built in, and so does not write."""
_ODS_TAG = re.compile(rb"<table:(table|table-row|(?:covered-)?table-cell)(?=[\s/>])([^<>]*)>")
_ODS_SPACES = re.compile(rb"""text:c=["'](\d{1,12})""")
_ODS_REPEAT = re.compile(rb"""number-(?:rows|columns)-repeated=["'](\d{1,12})""")


@dataclass(frozen=True)
class Sheet:
    """The rows of one sheet, from A1, and its place among the names of all."""

    rows: list[list[Cell]]
    hidden_lines: set[int]
    names: list[str]
    place: int


@dataclass
class _Unseen:
    """What calamine does not tell of a sheet."""

    errors: int = 0
    hidden_lines: set[int] = field(default_factory=set)
    percent: list[tuple[range, range]] = field(default_factory=list)
    """Rows and columns, from 0."""


def pick(sheet: object, names: list[str]) -> int:
    """The place of a sheet or a page, given by number from 0 or by name."""
    if isinstance(sheet, str):
        for spelling in (str, lambda name: name.strip().casefold()):
            places = [at for at, name in enumerate(names) if spelling(name) == spelling(sheet)]
            if len(places) == 1:
                return places[0]
    elif type(sheet) is int and -len(names) <= sheet < len(names):
        return sheet % len(names)
    raise error("tables.no_sheet", given=quoted(sheet), names=listed(names), last=len(names) - 1)


def _pick_shown(sheet: object, names: list[str], shown: list[bool], notes: Notes) -> int:
    """The first sheet is the first that the user sees; a hidden one must be asked for."""
    place = pick(sheet, names)
    if not shown[place] and sheet == 0 and any(shown):
        notes.say("hidden_skipped", given=quoted(names[place]))
        return shown.index(True)
    if not shown[place]:
        notes.say("hidden_sheet", doubt=not isinstance(sheet, str), given=quoted(names[place]))
    return place


def read_workbook(content: bytes, sheet: object, notes: Notes) -> Sheet:
    """One sheet of an xlsx, an ods or an xls."""
    read = _read_xls if content.startswith(OLD_EXCEL) else _read_zipped
    try:
        return read(content, sheet, notes)
    except (KitError, KeyboardInterrupt, SystemExit):
        raise
    except ImportError:
        package = "xlrd" if read is _read_xls else "python-calamine"
        raise error("tables.no_package", package=package) from None
    except BaseException:  # a panic in calamine's Rust is no Exception
        raise error("tables.damaged") from None


def _read_zipped(content: bytes, sheet: object, notes: Notes) -> Sheet:
    inspected = _inspect(content)
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    shown = [about.visible == SheetVisibleEnum.Visible for about in book.sheets_metadata]
    place = _pick_shown(sheet, book.sheet_names, shown, notes)
    page = book.get_sheet_by_index(place)
    check_size(*(end + 1 for end in page.end or (0, 0)))
    values = page.to_python(skip_empty_area=False) if page.end else []
    rows = [[_cell(cell) for cell in row] for row in values]
    unseen = inspected.get(book.sheet_names[place], _Unseen())
    if unseen.errors:
        notes.say("workbook_errors", doubt=True, count=unseen.errors)
    for lines, columns in unseen.percent:
        for row in rows[lines.start : lines.stop]:
            part = slice(columns.start, columns.stop)
            row[part] = [Percent(cell) if isinstance(cell, float) else cell for cell in row[part]]
    return Sheet(rows, unseen.hidden_lines, book.sheet_names, place)


def _read_xls(content: bytes, sheet: object, notes: Notes) -> Sheet:
    import xlrd

    _check_chains(xlrd.compdoc.CompDoc(content, logfile=io.StringIO()))
    book = xlrd.open_workbook(
        file_contents=content, logfile=io.StringIO(), formatting_info=True, ragged_rows=True
    )
    shown = [not page.visibility for page in book.sheets()]
    place = _pick_shown(sheet, book.sheet_names(), shown, notes)
    page = book.sheet_by_index(place)
    codes = [getattr(book.format_map.get(xf.format_key), "format_str", "") for xf in book.xf_list]
    percent = {style for style, code in enumerate(codes) if _is_percent(code or "")}

    def shown_as(cell: Any) -> Cell:
        if cell.ctype == xlrd.XL_CELL_NUMBER:
            return (Percent if cell.xf_index in percent else float)(cell.value)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code[cell.value])
        if cell.ctype == xlrd.XL_CELL_DATE:
            if cell.value < 1 or "[h" in codes[cell.xf_index].lower():
                return _cell(datetime.timedelta(seconds=round(cell.value * 86_400, 3)))
            return str(xlrd.xldate_as_datetime(cell.value, book.datemode))
        return str(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value)

    rows = [[shown_as(cell) for cell in row] for row in page.get_rows()]
    hidden = {row + 1 for row, about in page.rowinfo_map.items() if about.hidden}
    return Sheet(rows, hidden, book.sheet_names(), place)


def _check_chains(document: Any) -> None:
    """In a small damaged xls, the chain of sectors may loop, and xlrd would follow it for ever."""
    for entry in document.dirlist:
        if (
            entry.name.lower() in ("workbook", "book")
            and entry.tot_size < document.min_size_std_stream
        ):
            sector, seen = entry.first_SID, set()
            while sector >= 0:
                if sector in seen:
                    raise error("tables.damaged")
                seen.add(sector)
                sector = document.SSAT[sector]


def _is_percent(code: str) -> bool:
    """Whether a format shows a hundred times the value: 0.0% does, and 0.0"%" does not."""
    return "%" in re.sub(r'"[^"]*"|[\\_*].', "", code)


def _cell(cell: object) -> Cell:
    if isinstance(cell, str | float):
        return cell
    if type(cell) is int:
        return float(cell)
    if isinstance(cell, datetime.timedelta):
        minutes, rest = divmod(cell.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{rest:09.6f}".rstrip("0").rstrip(".")
    return str(cell)


def _inspect(content: bytes) -> dict[str, _Unseen]:
    """Refuse what would exhaust memory, and find for each sheet what calamine leaves out."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        entries = archive.infolist()
        if sum(entry.file_size for entry in entries) > LARGEST_UNPACKED:
            raise error("tables.too_large_unpacked", most=LARGEST_UNPACKED // 10**6)
        parts = {}
        for entry in entries:
            with archive.open(entry) as part:  # its checksum fails if it lied about its size
                parts[entry.filename] = part.read(entry.file_size + 1)
    if any(_ENTITY.search(part) for name, part in parts.items() if _is_read(name)):
        raise error("tables.entities")
    if "xl/workbook.xml" in parts:
        return _inspect_xlsx(parts)
    if b"spreadsheet" in parts.get("mimetype", b"") and "content.xml" in parts:
        return _inspect_ods(parts["content.xml"])
    raise error("tables.not_a_table")


def _is_read(name: str) -> bool:
    return name == "content.xml" or (name.startswith("xl/") and name.endswith((".xml", ".rels")))


def _attribute(tag: bytes, name: bytes) -> str:
    found = re.search(rb"""[\s:]%b=(["'])(.*?)\1""" % name, tag)
    return unescape(found[2].decode("utf-8", "replace")) if found else ""


def _column(letters: bytes) -> int:
    """A is 1."""
    return sum((c - 64) * 26**at for at, c in enumerate(reversed(letters.upper())))


def _percent_styles(styles: bytes) -> set[bytes]:
    """The numbers of an xlsx's styles that show percentages."""
    codes = _XLSX_PERCENT | {
        _attribute(tag, b"numFmtId"): _attribute(tag, b"formatCode")
        for tag in re.findall(
            rb"""<(?:\w+:)?numFmt\s(?:"[^"<]*"|[^<>"])*>""", styles.partition(b"cellXfs")[0]
        )
    }
    listed_styles = _XLSX_STYLES.search(styles)
    tags = re.findall(rb"<(?:\w+:)?xf\b[^<>]*>", listed_styles[1] if listed_styles else b"")
    used = (codes.get(_attribute(tag, b"numFmtId"), "") for tag in tags)
    return {b"%d" % style for style, code in enumerate(used) if _is_percent(code)}


def _unseen_in_xlsx(part: bytes, styles: set[bytes]) -> _Unseen:
    hidden = {int(line) for tag in _XLSX_HIDDEN.findall(part) for line in _XLSX_ROW.findall(tag)}
    unseen = _Unseen(len(_XLSX_UNREAD.findall(part)), hidden)
    for tag in re.finditer(rb"<(?:\w+:)?c\s[^<>]*[^/<>]>", part if styles else b""):
        style, address = _XLSX_STYLE.search(tag[0]), _XLSX_CELL.match(tag[0])
        if address and (style[1] if style else b"0") in styles:
            row, column = int(address[2]), _column(address[1])
            unseen.percent.append((range(row - 1, row), range(column - 1, column)))
    return unseen


def _inspect_xlsx(parts: dict[str, bytes]) -> dict[str, _Unseen]:
    for part in parts.values():
        # calamine fills the whole rectangle, even for two cells at its far corners.
        letters, height = b"A", 0
        for found in _XLSX_CELL.finditer(part):
            if not part.startswith(b"/>", part.find(b">", found.end(), found.end() + 500) - 1):
                column = found[1].upper()
                if (len(column), column) > (len(letters), letters):
                    letters = column
                height = max(height, int(found[2]))
        width = _column(letters)
        if _XLSX_UNPLACED.search(part):  # a cell with no address follows the one before it
            rows = re.split(rb"<(?:\w+:)?row\b", part)
            height = max([height, *map(int, _XLSX_ROW.findall(part))]) + len(rows)
            width += max(len(_XLSX_UNPLACED.findall(row)) for row in rows)
        check_size(height, width)
    links = re.findall(rb"<Relationship\s[^<>]*>", parts.get("xl/_rels/workbook.xml.rels", b""))
    targets = {_attribute(link, b"Id"): _attribute(link, b"Target") for link in links}
    unseen, styles = {}, _percent_styles(parts.get("xl/styles.xml", b""))
    for tag in re.findall(rb"<(?:\w+:)?sheet\s[^<>]*>", parts["xl/workbook.xml"])[:1000]:
        path = "xl/" + targets.get(_attribute(tag, b"id"), "").removeprefix("/xl/")
        unseen[_attribute(tag, b"name")] = _unseen_in_xlsx(parts.pop(path, b""), styles)
    return unseen


def _inspect_ods(content: bytes) -> dict[str, _Unseen]:
    if sum(map(int, _ODS_SPACES.findall(content))) > LARGEST_UNPACKED // 10:
        raise error("tables.too_large_unpacked", most=LARGEST_UNPACKED // 10**6)
    sheets: dict[str, _Unseen] = {}
    unseen, rows, hidden, column, height, width, cells = _Unseen(), range(0), False, 0, 0, 0, 0
    for found in _ODS_TAG.finditer(content):
        tag, attributes = found.groups()
        repeat = int(count[1]) if (count := _ODS_REPEAT.search(attributes)) else 1
        if tag == b"table":  # calamine holds all the sheets at once
            cells += height * width
            unseen = sheets[_attribute(attributes, b"name")] = _Unseen()
            rows, height, width = range(0), 0, 0
        elif tag == b"table-row":
            rows, column = range(rows.stop, rows.stop + repeat), 0
            hidden = _attribute(attributes, b"visibility") in ("collapse", "filter")
        else:
            column += repeat
            if b"value" in attributes or b"formula" in attributes:
                height, width = rows.stop, max(width, column)
                check_size(1, width)
                check_size(cells + height * width, 1)
                if hidden:
                    unseen.hidden_lines.update(row + 1 for row in rows)
            if b'value-type="error"' in attributes:
                unseen.errors += repeat
            elif b'value-type="percentage"' in attributes:
                unseen.percent.append((rows, range(column - repeat, column)))
    return sheets
