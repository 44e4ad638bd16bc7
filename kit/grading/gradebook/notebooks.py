"""Each student's notebook as it was handed in, kept for the desk to show."""

import json
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path

from kit.grading.collecting.notebook_files import Cell, SavedOutput
from kit.grading.gradebook.output_folder import OWN, write_whole
from kit.grading.plain_text import digest, printable
from kit.notation.errors import error

FORMAT = 1
NOTEBOOKS = f"{OWN}/notebooks"
_ORIGIN = f"{OWN}/origin.json"
_LONGEST_CELL = 20_000
_LARGEST_OUTPUTS = 8 * 2**20
_NAME = re.compile(r"[0-9a-f]+\.json")


def keep_notebook(cells: Sequence[Cell], folder: Path) -> str:
    """Store its cells with their outputs, and return the file's name."""
    room, listed = _LARGEST_OUTPUTS, []
    for cell in cells:
        outputs = [one for one in cell.outputs if (room := room - len(one.content)) > 0]
        # The first cell of a practice exercise holds the solution, encoded.
        if "load_exercise(" not in cell.source or ".check(" in cell.source:
            source = printable(cell.source, _LONGEST_CELL)
            listed.append([cell.number, cell.kind, source, cell.count, outputs])
    content = json.dumps({"format": FORMAT, "cells": listed}).encode("ascii")
    name = f"{digest(content)}.json"
    if not (folder / NOTEBOOKS / name).exists():
        write_whole(folder / NOTEBOOKS / name, content)
    return name


def kept_notebook(name: str, folder: Path) -> list[Cell]:
    """KitError if it was not kept, as by an earlier version of the kit, or is damaged."""
    try:
        stored = (
            json.loads((folder / NOTEBOOKS / name).read_bytes()) if _NAME.fullmatch(name) else {}
        )
        if stored["format"] == FORMAT:
            return [
                Cell(number, kind, source, count, tuple(SavedOutput(*one) for one in outputs))
                for number, kind, source, count, outputs in stored["cells"]
            ]
    except (OSError, ValueError, LookupError, TypeError):
        pass
    raise error("desk.no_notebook")


def remove_other_notebooks(used: Iterable[str], folder: Path) -> None:
    for path in set((folder / NOTEBOOKS).glob("*")) - {folder / NOTEBOOKS / name for name in used}:
        path.unlink(missing_ok=True)


def note_origin(solution: Path, submissions: Path, folder: Path) -> None:
    """Remember what was graded, so that a notebook can be run again with its data files."""
    stored = {"format": FORMAT, "solution": str(solution), "submissions": str(submissions)}
    write_whole(folder / _ORIGIN, json.dumps(stored).encode("ascii"))


def origin(folder: Path) -> tuple[Path, Path]:
    """The solution and the submissions; KitError if they are no longer known, or there."""
    with suppress(OSError, ValueError, LookupError, TypeError):
        stored = json.loads((folder / _ORIGIN).read_bytes())
        solution, submissions = Path(stored["solution"]), Path(stored["submissions"])
        if stored["format"] == FORMAT and solution.exists() and submissions.exists():
            return solution, submissions
    raise error("desk.no_origin")
