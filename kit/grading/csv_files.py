"""Small CSV files that go through Notepad, Excel or LibreOffice and come back."""

import codecs
import csv
import io
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from kit.notation.errors import error
from kit.notation.language import language
from kit.questions.personal_data import folded

LARGEST_CSV = 20 * 2**20
_LINES_ABOVE_HEADER = 20
_UTF8_ACCENT = re.compile(rb"\xc3[\xa0-\xbf]")
_ACCENTED = "éèêëàâäçîïôöùûüñÉÇ"
_FORMULA = ("=", "+", "-", "@", "\t", "\r", "\n")


@dataclass
class Table:
    """Every cell of a file, as text. `rows` come after the header, and are as long as it."""

    above: list[list[str]]
    header: list[str]
    rows: list[list[str]]
    separator: str

    def line(self, index: int) -> int:
        """The number that a spreadsheet shows beside a row."""
        return len(self.above) + 2 + index


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as stream:
            return stream.read(LARGEST_CSV + 1)
    except OSError as cause:
        raise error("grade.cannot_read", file=path, cause=cause.strerror) from None


def _decoded(content: bytes) -> str:
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return content.decode("utf-32")
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16")
    if b"\0" in content[:4]:
        return content.decode("utf-16-be" if content[0] == 0 else "utf-16-le")
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError:
        if content.startswith(codecs.BOM_UTF8) or _UTF8_ACCENT.search(content):
            raise
    # What Excel calls "CSV" is in the system's code page: the one in which it reads as words.
    readings = [content.decode(page, "replace") for page in ("cp1252", "mac_roman")]
    best = max(readings, key=lambda reading: sum(map(reading.count, _ACCENTED)))
    return content.decode("cp1252") if best is readings[0] else best


def decoded(content: bytes, name: str) -> str:
    """A file's text, in whichever encoding a spreadsheet saved it."""
    if len(content) > LARGEST_CSV:
        raise error("grade.csv_too_large", file=name, most=LARGEST_CSV // 2**20)
    try:
        return _decoded(content).lstrip("\ufeff").rstrip("\x1a")
    except UnicodeDecodeError:
        raise error("grade.csv_encoding", file=name) from None


def is_workbook(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def parse(content: bytes, name: str, is_header: Callable[[list[str]], bool]) -> Table | None:
    """The table under the first line whose folded cells `is_header` accepts; None if none is."""
    if is_workbook(content):
        raise error("grade.csv_is_workbook", file=name)
    lines = io.StringIO(decoded(content, name), newline="").readlines()
    for start, line in enumerate(lines[:_LINES_ABOVE_HEADER]):
        for separator in ";,\t|":
            header = next(csv.reader([line[:10_000]], delimiter=separator), [])
            if is_header([folded(cell).strip('"') for cell in header]):
                above = [
                    next(csv.reader([one[:10_000]], delimiter=separator), [])
                    for one in lines[:start]
                ]
                rows = _rows(lines[start + 1 :], separator, name, start + 2)
                padded = [row + [""] * (len(header) - len(row)) for row in rows]
                return Table(
                    [row for row in above if row[:1] != ["sep="]], header, padded, separator
                )
    return None


def _rows(lines: list[str], separator: str, name: str, first: int) -> list[list[str]]:
    rows: list[list[str]] = []
    try:
        # Strict, or one quotation mark left open would swallow the rest of the class.
        rows.extend(csv.reader(lines, delimiter=separator, strict=True))
    except csv.Error:
        raise error("grade.csv_quotes", file=name, line=first + len(rows)) from None
    return rows


def written(rows: Iterable[Sequence[str]], separator: str | None = None) -> bytes:
    """UTF-8 with the mark by which Excel knows it; by default, with the language's separator."""
    stream = io.StringIO(newline="")
    csv.writer(stream, delimiter=separator or list_separator()).writerows(rows)
    return stream.getvalue().encode("utf-8-sig", "replace")


def list_separator() -> str:
    return ";" if language().decimal_mark == "," else ","


def as_text(words: str) -> str:
    """A cell that no spreadsheet takes for a formula."""
    return f"'{words}" if words.lstrip("' ").startswith(_FORMULA) else words


def from_text(cell: str) -> str:
    """The reverse of `as_text`."""
    cell = cell.strip()
    return cell[1:] if cell.startswith("'") and cell.lstrip("' ").startswith(_FORMULA) else cell
