"""The exercise that students get: one file for the whole class, the same bytes every time."""

import hashlib
import json
import os
import re
import textwrap
from pathlib import Path
from typing import Any

from kit.grading.assignment.blanking import blanked, with_checks, with_identifier
from kit.grading.assignment.sections import FOLD, headings
from kit.grading.assignment.solution import (
    SolutionCell,
    load_solution,
    prose_places,
    read_cells,
    read_notebook,
)
from kit.notation.errors import KitError, error
from kit.notation.language import text
from kit.notation.settings import configure
from kit.questions.exercise import FORMAT, form_asked, packed
from kit.questions.solution.cells import regions, root_name
from kit.questions.solution.key import Key

_METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python"},
}
# JupyterLab's way to fold a cell, then Colab's.
_FOLDED = {"jupyter": {"source_hidden": True}, "cellView": "form"}


def released(
    solution: Path, *, graded: bool = False, key: Key | None = None, filled_by: str | None = None
) -> bytes:
    """The exercise made of a solution, whose `key` may already be loaded.

    With `filled_by`, it is the copy of a student of that identifier who typed the solution.
    """
    key = key or load_solution(solution)
    cells = read_cells(solution)
    code = with_identifier(with_checks(key), filled_by or "")
    answered = {place: name for name, place in prose_places(cells, key.program).items()}
    made: list[dict[str, Any]] = []
    with configure(language=key.language):
        if filled_by is None:
            code = blanked(code)
        else:
            code = {number: _without_markers(source, number) for number, source in code.items()}
        waits = any("with until_answered():" in source for source in code.values())
        for cell in cells:
            if cell.type != "code":
                made.append(_prose_cell(cell, answered, filled=filled_by is not None))
                # In a test, or in the core, a question that is out of sight would be unfair.
                if cell.folded and not graded and any(on for _, on in headings(cell.source)):
                    made[-1]["metadata"] = {FOLD: True}
                continue
            if not any(one["cell_type"] == "code" for one in made):
                made.append(_code_cell(_key_source(key, graded, waits), _FOLDED))
            made.append(_code_cell(code[cell.number].strip("\n"), {}))
        made += [] if graded else _score_cells(key, made)
    made = [cell for cell in made if "".join(cell["source"]).strip()]
    for number, one in enumerate(made, 1):
        one["id"] = f"cell-{number}"
    stamp = {"format": FORMAT, "graded": graded, "untouched": _digest(made)}
    metadata = _METADATA if filled_by is not None else {**_METADATA, "kit": stamp}
    notebook = {"cells": made, "metadata": metadata, "nbformat": 4, "nbformat_minor": 5}
    return (json.dumps(notebook, indent=1, sort_keys=True, ensure_ascii=False) + "\n").encode()


def _lines(source: str) -> list[str]:
    return re.findall(r"[^\n]*\n|[^\n]+", source)


def _code_cell(source: str, metadata: dict[str, Any]) -> dict[str, Any]:
    empty: dict[str, Any] = {"cell_type": "code", "execution_count": None, "outputs": []}
    return {**empty, "metadata": metadata, "source": _lines(source)}


def _score_cells(key: Key, made: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """The heading ranks with any folded one, which would otherwise hide it."""
    folds = ("".join(cell["source"]) for cell in made if FOLD in cell["metadata"])
    level = min([2, *(level for source in folds for level, _ in headings(source))])
    words = f"{'#' * level} {text('practice.heading')}\n\n{text('practice.directions')}"
    kit = root_name(next(iter(key.program.asked.values())).node.value)  # type: ignore[attr-defined]
    heading = {"cell_type": "markdown", "metadata": {}, "source": _lines(words)}
    return [heading, _code_cell(f"{kit}.score()", {})]


def _without_markers(source: str, cell: int) -> str:
    markers = {line for region in regions(source, cell) for line in (region[0], region[-1])}
    return "\n".join(line for n, line in enumerate(source.split("\n"), 1) if n not in markers)


def _prose_cell(
    cell: SolutionCell, answered: dict[tuple[int, int], str], filled: bool
) -> dict[str, Any]:
    lines = cell.source.split("\n")
    answers = cell.answer_regions()
    for region in reversed(regions(cell.source, cell.number)):
        new: list[str] = []
        if region in answers:
            model = lines[region[0] : region[-1] - 1]
            new = ["", *(model if filled else [text("release.write_here")]), ""]
            if name := answered.get((cell.number, answers.index(region))):
                new = [f"<!-- answer: {name} -->", *new, "<!-- end of answer -->"]
        lines[region[0] - 1 : region[-1]] = new
    source = "\n".join(lines).strip("\n")
    made: dict[str, Any] = {"cell_type": cell.type, "metadata": {}, "source": _lines(source)}
    # A picture that only the solution shows must not travel with the exercise.
    shown = set(re.findall(r"attachment:([^\s)\"'>]+)", source))
    if pictures := {name: data for name, data in cell.attachments.items() if name in shown}:
        made["attachments"] = pictures
    return made


def _key_source(key: Key, graded: bool, waits: bool) -> str:
    if graded:
        forms = "".join(f'        "{one.name}": "{form_asked(one)}",\n' for one in key.questions)
        content = f"forms={{\n{forms}    }}"
    else:
        content = 'key="""\n' + "\n".join(textwrap.wrap(packed(key), 96)) + '\n"""'
    names = "load_exercise, until_answered" if waits else "load_exercise"
    return (
        f"# {text('release.key_cell')}\nfrom kit.questions.exercise import {names}\n\n"
        f"load_exercise(\n    format={FORMAT},\n    {content},\n)"
    )


def _digest(cells: list[Any]) -> str:
    sources = json.dumps(["".join(cell["source"]) for cell in cells])
    return hashlib.sha256(sources.encode()).hexdigest()[:16]


def require_free(output: Path, solution: Path) -> None:
    """Refuse to replace anything but a released exercise in which nobody has typed."""
    if not output.exists():
        return
    if solution.exists() and output.samefile(solution):
        raise error("release.is_solution", file=output)
    try:
        notebook = read_notebook(output)
        untouched = notebook["metadata"]["kit"]["untouched"] == _digest(notebook["cells"])
    except (KitError, KeyError, TypeError):
        untouched = False
    if not untouched:
        raise error("release.has_work", file=output)


def write_exercise(content: bytes, output: Path, solution: Path) -> None:
    """Write the file whole or not at all."""
    require_free(output, solution)
    draft = output.with_name(f".{output.name}.{os.getpid()}.tmp")
    try:
        output.parent.mkdir(parents=True, exist_ok=True)
        try:
            draft.write_bytes(content)
            draft.replace(output)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as problem:
        raise error("release.unwritable", file=output, reason=problem.strerror) from None
