"""The cells of a notebook file, however it was saved.

Only the cells' text is read: outputs, metadata and the kernel's name count for nothing. That is why
nbformat is not used here, which would refuse a notebook over a fault in any of them.
"""

import json
from dataclasses import dataclass
from pathlib import Path

from kit.grading.collecting.archives import on_disk
from kit.notation.errors import error

MOST_CELLS = 5_000
MOST_CHARACTERS_OF_CODE = 5_000_000


@dataclass(frozen=True)
class Cell:
    """A cell, numbered from 1 among all the cells; its kind is "code", "markdown" or "raw"."""

    number: int
    kind: str
    source: str


def read_notebook(path: Path) -> tuple[Cell, ...]:
    """The cells of the notebook at this path; a KitError says why there are none."""
    return parse_notebook(on_disk(path).read())


def parse_notebook(content: bytes) -> tuple[Cell, ...]:
    """The cells of a notebook in any nbformat from 2 on; a KitError says why there are none."""
    listed = _listed_cells(_document(content))
    if len(listed) > MOST_CELLS:
        raise error("collect.too_many_cells", most=MOST_CELLS)
    cells = tuple(_cell(number, cell) for number, cell in enumerate(listed, 1))
    if sum(len(cell.source) for cell in cells if cell.kind == "code") > MOST_CHARACTERS_OF_CODE:
        raise error("collect.too_much_code", most=MOST_CHARACTERS_OF_CODE // 10**6)
    return cells


def whole_characters(words: str) -> str:
    """Text that can be saved: JSON allows half of a surrogate pair, and UTF-8 does not."""
    return words.encode("utf-8", "replace").decode("utf-8")


def _decoded(content: bytes) -> str:
    encoding = json.detect_encoding(content)
    try:
        return content.decode(encoding)
    except UnicodeDecodeError:
        # Saved again as "ANSI" by an editor on Windows, or cut off within a character.
        return content.decode("cp1252" if encoding == "utf-8" else encoding, "replace")


def _document(content: bytes) -> object:
    written = _decoded(content).lstrip("\ufeff").strip("\0\x1a \t\r\n")
    if not written:
        raise error("collect.empty_file")
    try:
        return json.loads(written, strict=False)
    except (ValueError, RecursionError):
        began_well = written.startswith("{") and any(
            f'"{key}"' in written[:10_000] for key in ("cells", "metadata", "nbformat")
        )
        raise error("collect.cut_off" if began_well else "collect.not_a_notebook") from None


def _listed_cells(document: object) -> list[object]:
    if isinstance(document, dict):
        if isinstance(cells := document.get("cells"), list):
            return cells
        if isinstance(sheets := document.get("worksheets"), list):  # nbformat 2 and 3
            parts = [sheet.get("cells") for sheet in sheets if isinstance(sheet, dict)]
            return [cell for part in parts if isinstance(part, list) for cell in part]
    raise error("collect.not_a_notebook")


def _cell(number: int, cell: object) -> Cell:
    if not isinstance(cell, dict):
        return Cell(number, "raw", "")
    source = cell.get("source", cell.get("input"))
    if isinstance(source, list):
        lines = [line for line in source if isinstance(line, str)]
        # nbformat 2 stored lines without their ends.
        bare = "input" in cell and not any(line.endswith("\n") for line in lines)
        source = ("\n" if bare else "").join(lines)
    source = source.replace("\r\n", "\n") if isinstance(source, str) else ""
    kind = cell.get("cell_type") or ("code" if "outputs" in cell else "raw")
    kind = "code" if kind == "code" else "markdown" if kind in ("markdown", "heading") else "raw"
    return Cell(number, kind, whole_characters(source))
