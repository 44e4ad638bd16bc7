"""What a student wrote for a question: a teacher needs it wherever running it tells too little."""

import difflib
import json
import re
from collections.abc import Sequence
from contextlib import suppress
from functools import cache, cached_property
from itertools import takewhile
from pathlib import Path

from kit.export import notebooks
from kit.grading.assignment.solution import read_cells
from kit.grading.collecting.notebook_files import Cell, parse_notebook
from kit.grading.plain_text import digest
from kit.notation.errors import KitError
from kit.notation.language import entry
from kit.questions.solution.key import Key, Question

LONGEST_WORK = 3_000
"""Characters that are read of a cell, and kept for a question."""
_FARTHEST = 3
_MOST_LINES = 40
_SAME_LINE = 0.8
_CHECKED = re.compile(r"""\b(?:check|question)\(\s*["'](\w{1,100})["']""")
_ASSIGNED = re.compile(r"(?m)^(\w{1,100}) ?=(?!=)")
_SET = re.compile(r"(?m)^[ \t]*(?:(\w{1,100}) *=(?!=)|def (\w{1,100}))")
_ANSWER_BOX = re.compile(r"<!-- answer: (\w{1,100}) -->")
_NO_ANSWER = re.compile(r"load_exercise|personal_data\(|\.score\(|\.new_numbers\(")
_NO_WORDS = re.compile(
    r"""(?:kit\.)?(?:check|question)\(["']\w+["'](?:, *(?:[\w.]+|\w+=.*))?\)"""
    r"""|(?:\w+ *= *)?(?:\.\.\.|None|["' .…]*)|#+ *(?:BEGIN|END) .*|<!--.*-->"""
)


def cells_of(name: str, cells: Sequence[Cell]) -> list[Cell]:
    """The last code cell that checks this answer, after the one that assigned it if they differ."""
    code = [cell for cell in cells if cell.kind == "code" and name in cell.source]
    checks = [cell for cell in code if name in _CHECKED.findall(cell.source)][-1:]
    before = (cell for cell in code if not checks or cell.number <= checks[0].number)
    assigns = [cell for cell in before if name in _ASSIGNED.findall(cell.source)][-1:]
    return list(dict.fromkeys(assigns + checks))


def assigned_in(cell: Cell) -> list[str]:
    return [one or function for one, function in _SET.findall(cell.source)]


def _about(cell: Cell, key: Key) -> set[str]:
    """The questions that a cell answers."""
    patterns = (_CHECKED, _ASSIGNED) if cell.kind == "code" else (_ANSWER_BOX,)
    return key.program.asked.keys() & {n for one in patterns for n in one.findall(cell.source)}


def cells_for(question: Question, key: Key, cells: Sequence[Cell]) -> list[Cell]:
    """A question's own code cells, with those beside them that answer no other."""
    anchors = cells_of(question.name, cells)
    if not anchors and (prompt := _lines(question.prompt)):
        anchors = [cell for cell in cells if cell.kind == "markdown" and prompt[-1] in cell.source]
    found = [cell for cell in anchors if cell.kind == "code"]
    for step in ((-1, 1) if found else (1,)) if anchors else ():
        place = cells.index(anchors[-1])
        near = (cells[place::step])[1 : 1 + _FARTHEST]
        found += takewhile(lambda c: c.kind == "code" and _about(c, key) <= {question.name}, near)
    return sorted(set(found), key=lambda cell: cell.number)


def _lines(source: str) -> list[str]:
    return [line for line in map(str.strip, source.split("\n")) if line]


@cache
def _earlier_lines() -> frozenset[str]:
    """Digests of the lines of the course's exercises as students hold them from earlier releases.

    The course's solutions have been reworded since, and still grade those copies.
    """
    return frozenset(Path(__file__).with_name("earlier_lines.txt").read_text("ascii").split())


class Handout:
    """The text that the students were given, to tell it from their own."""

    def __init__(self, solution: Path, key: Key) -> None:
        self._solution, self._key = solution, key

    @cached_property
    def _given(self) -> set[str]:
        from kit.grading.assignment.release import (
            released,  # only a class with a blank answer needs it
        )

        sources = [cell.split()[0] for cell in read_cells(self._solution)]
        with suppress(KitError):
            for graded in (True, False):
                exercise = released(self._solution, graded=graded, key=self._key)
                sources += [cell.source for cell in parse_notebook(exercise)]
                exported = notebooks.for_basthon(json.loads(exercise), self._solution.parent)
                sources += notebooks.sources(exported, "markdown")  # with no links
        sources += entry("release.write_here").values()
        return {line for source in sources for line in _lines(source)}

    def is_own(self, line: str, kind: str = "code") -> bool:
        if line in self._given or digest(line, 8) in _earlier_lines() or _NO_WORDS.fullmatch(line):
            return False
        if kind == "code":
            return True
        # The teacher may have mended the wording since; words added to a line are the student's.
        alike = difflib.get_close_matches(line, self._given, 1, _SAME_LINE)
        return not alike or line.startswith(alike[0])

    def _split(self, cell: Cell) -> tuple[list[str], bool]:
        """The student's own lines in a cell, and whether the cell is mostly theirs."""
        lines = _lines(cell.source[:LONGEST_WORK])[:_MOST_LINES]
        own = [line for line in lines if self.is_own(line, cell.kind)]
        return own, 2 * len(own) > len(lines) or not lines

    def has_own_lines(self, cell: Cell) -> bool:
        return bool(self._split(cell)[0])

    def stray_answer(self, question: Question, cells: Sequence[Cell]) -> str:
        """What was written for a question that got no answer in the place meant for it.

        It may be in a text cell of its own or under the question, in a comment, in a line that is
        not Python, or be code that sets no answer.
        """
        name = question.name
        anchors = cells_of(name, cells) or [
            cell for cell in cells if name in _about(cell, self._key)
        ]
        if not anchors and (prompt := _lines(question.prompt)):
            anchors = [cell for cell in cells if prompt[-1] in cell.source]
        if not anchors:
            return ""
        place = cells.index(anchors[-1])
        found = {place: self._split(cells[place])[0]}
        if _about(cells[place], self._key) - {name}:
            found[place] = [line for line in found[place] if _ASSIGNED.findall(line) == [name]]
        for step in (-1, 1) if cells[place].kind == "code" else (1,):
            for near in range(place + step, place + step * (_FARTHEST + 1), step):
                if not 0 <= near < len(cells) or _about(cell := cells[near], self._key) - {name}:
                    break
                if _NO_ANSWER.search(cell.source):
                    break
                own, theirs = self._split(cell)
                if theirs or (step < 0 and cell.kind == "markdown"):
                    found[near] = own
                if not theirs:
                    break
        return "\n".join(line for near in sorted(found) for line in found[near])
