"""What the grader has heard from one submission, over all its starts.

The student's code can write anything on the pipe. It gains nothing by that, as it could as well
assign any answer; but no message may break the grader, or hold it beyond the limits.
"""

import json
import time
from contextlib import suppress
from itertools import islice
from typing import Any

from kit.grading.collecting.notebook_files import whole_characters
from kit.grading.running.messages import LONGEST_PRINT, LONGEST_TEXT
from kit.grading.running.report import CAUSES, CellFailure, Lost, Printed

MOST_NAMES = 1_000
LARGEST_ANSWERS = 32 * 2**20
# A cell that was stopped for one of these would only be stopped again.
STOPPED = ("time", "output", "memory", "file_size", "processes", "crash")


class Record:
    """The answers and failures so far, and where the current process has got to."""

    def __init__(self, questions: list[str], cells: list[int]) -> None:
        self._questions, self._cells = set(questions), set(cells)
        self._ranks: dict[str, tuple[bool, int]] = {}
        self._sizes: dict[str, int] = {}
        self.answers: dict[str, Any] = {}
        self.checked: set[str] = set()
        self.failures: dict[int, CellFailure] = {}
        self.identifier: str | None = None
        self.modules: list[object] = []
        self.lost: dict[str, Lost] = {}
        self.variables: dict[str, Any] = {}
        self.results: dict[str, list[Any]] = {}
        self.restart()

    def restart(self) -> None:
        """A new process takes over."""
        self.ready_at: float | None = None
        self.cell = 0
        self.cell_at = 0.0
        self.interrupted_at: float | None = None
        self.ended = False
        self.printed: list[Printed] = []
        self.figures: dict[int, list[Any]] = {}
        self._room = LARGEST_ANSWERS
        # A cell that runs again may do better, or fail in another way.
        self.failures = {n: one for n, one in self.failures.items() if one.cause in STOPPED}

    def fail(self, cell: int, cause: str, detail: str = "") -> None:
        """Note a failure. The first limit that a cell passed is the one that explains it."""
        earlier = self.failures.get(cell)
        if earlier is None or earlier.cause not in STOPPED:
            self.failures[cell] = CellFailure(cell, cause, _tidy(detail))

    def hear(self, line: bytes) -> None:
        """Take in one line; one that makes no sense is passed over."""
        with suppress(ValueError, RecursionError):
            self._understand(json.loads(line), len(line))

    def _understand(self, message: object, size: int) -> None:
        now = time.monotonic()
        match message:
            case ["ready"] if self.ready_at is None:
                self.cell_at = now
                self.ready_at = now
            case ["cell", int(cell)] if cell > self.cell and cell in self._cells:
                self.cell_at, self.interrupted_at, self.cell = now, None, cell
            case ["failed", str(cause), str(detail)] if cause in CAUSES and self.cell:
                self.fail(self.cell, cause, detail)
                if cause in ("time", "output") and self.interrupted_at is None:
                    self.interrupted_at = now
            case ["identifier", str(identifier)]:
                self.identifier = whole_characters(identifier[: 10 * LONGEST_TEXT])
            case ["checked", str(name)] if len(self.checked) < MOST_NAMES:
                self.checked.add(_tidy(name))
            case ["answer", str(name), value, bool(checked), int(cell)] if name in self._questions:
                self._answer(name, value, (checked, cell), size)
            case ["gone", str(name)] if name in self._ranks and not self._ranks[name][0]:
                del self.answers[name], self._ranks[name], self._sizes[name]
            case ["lost", str(name), str(detail), str(right)] if name in self._questions:
                self.lost.setdefault(name, Lost(self.cell, _tidy(detail), _tidy(right)))
            case ["printed", str(first), str(words)] if len(self.printed) < MOST_NAMES:
                words = whole_characters(words[:LONGEST_PRINT])
                self.printed.append(Printed(self.cell, first[:LONGEST_TEXT], words))
            case ["figure", value] if self._has_room(size):
                self.figures.setdefault(self.cell, []).append(value)
            case ["variables", dict(values)]:
                self.variables = {
                    n: v for n, v in islice(values.items(), MOST_NAMES) if n.isidentifier()
                }
            case ["result", str(name), int(place), value] if self._has_room(size):
                self.results[name] = [*self.results.get(name, [])[:place], value]
            case ["end", list(modules)]:
                self.modules, self.ended = modules[:MOST_NAMES], True

    def _has_room(self, size: int) -> bool:
        self._room -= max(size, LARGEST_ANSWERS // MOST_NAMES)
        return self._room > 0

    def _answer(self, name: str, value: object, rank: tuple[bool, int], size: int) -> None:
        """A check beats a variable, and a replayed cell does not undo what a later cell gave."""
        others = sum(self._sizes.values()) - self._sizes.get(name, 0)
        if rank >= self._ranks.get(name, rank) and others + size <= LARGEST_ANSWERS:
            self.answers[name], self._ranks[name], self._sizes[name] = value, rank, size


def _tidy(words: str) -> str:
    """One short line, with nothing that a terminal would obey."""
    shown = "".join(c if c.isprintable() else " " for c in words[:LONGEST_TEXT])
    return " ".join(shown.split()) + ("…" if len(words) > LONGEST_TEXT else "")
