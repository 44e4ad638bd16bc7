"""The cells of a notebook file, however it was saved.

Marks come from the cells' text: metadata and the kernel's name count for nothing, and saved outputs
are only shown. That is why nbformat is not used here, which would refuse a notebook over a fault in
any of them.
"""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from kit.grading.collecting.archives import on_disk
from kit.grading.collecting.scripts import is_work, script_cells
from kit.notation.errors import error

MOST_CELLS = 5_000
MOST_CHARACTERS_OF_CODE = 5_000_000
_MOST_OUTPUTS, _LONGEST_OUTPUT = 20, 5_000


class SavedOutput(NamedTuple):
    kind: str
    """ "text", "error" or "png": a picture in base64, which browsers show even if it is a JPEG."""
    content: str


@dataclass(frozen=True)
class Cell:
    """A cell, numbered from 1 among all the cells; its kind is "code", "markdown" or "raw"."""

    number: int
    kind: str
    source: str
    count: int | None = field(default=None, compare=False)
    """Jupyter's count of the cells that had been run, when this one last was."""
    outputs: tuple[SavedOutput, ...] = field(default=(), compare=False)


def read_notebook(path: Path) -> tuple[Cell, ...]:
    """The cells of the notebook at this path; a KitError says why there are none."""
    return parse_notebook(on_disk(path).read())


def parse_notebook(content: bytes) -> tuple[Cell, ...]:
    """The cells of a notebook (nbformat 2 on) or of its script; else a KitError says why."""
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
    if not written.startswith("{") and is_work(written):
        return {"cells": list(script_cells(written[: MOST_CHARACTERS_OF_CODE + 1]))}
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
    count, outputs = cell.get("execution_count", cell.get("prompt_number")), cell.get("outputs")
    if isinstance(pasted := cell.get("attachments"), dict) and kind != "code":
        outputs = [{"data": picture} for picture in pasted.values()]
    saved = _saved(outputs[:_MOST_OUTPUTS] if isinstance(outputs, list) else [])
    return Cell(
        number, kind, whole_characters(source), count if type(count) is int else None, tuple(saved)
    )


def _joined(lines: object) -> str:
    listed = lines if isinstance(lines, list) else [lines]
    return "".join(line for line in listed if isinstance(line, str))


def _saved(outputs: list[object]) -> Iterator[SavedOutput]:
    """Pictures and plain text only: a student's HTML is never shown."""
    for output in (one for one in outputs if isinstance(one, dict)):
        data = output["data"] if isinstance(output.get("data"), dict) else {}
        png = "".join(_joined(data.get("image/png") or data.get("image/jpeg")).split())
        if png.startswith(("iVBORw0KGgo", "/9j/")) and re.fullmatch(r"[A-Za-z0-9+/]+=*", png):
            yield SavedOutput("png", png)
        elif "ename" in output:
            said = f"{_joined(output['ename'])}: {_joined(output.get('evalue'))}"
            yield SavedOutput("error", whole_characters(said[:_LONGEST_OUTPUT]))
        elif words := _joined(output.get("text") or data.get("text/plain")):
            yield SavedOutput("text", whole_characters(words[:_LONGEST_OUTPUT]))
