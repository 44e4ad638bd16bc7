"""The order in which a student ran the cells, which the saved notebook remembers."""

from collections.abc import Sequence
from contextlib import suppress

from kit.grading.collecting.notebook_files import Cell
from kit.questions.solution.cells import assigned, used
from kit.questions.statements import statements_of, tree_of

_MOST_CELLS = 300


def _names(cell: Cell) -> tuple[set[str], set[str]]:
    """Those that a cell needs from the others, and those that it sets."""
    needs, sets = set[str](), set[str]()
    for statement in statements_of(cell.source):
        with suppress(SyntaxError, RecursionError):
            for node in tree_of(statement.source).body:
                needs |= used(node) - sets
                sets.update(assigned(node))
    return needs, sets


def as_run(cells: Sequence[Cell]) -> tuple[Cell, ...] | None:
    """The code cells in that order; None if it is from top to bottom.

    A cell keeps its last count only. If an earlier one needs what it sets, it was also run before.
    """
    code = [cell for cell in cells if cell.kind == "code" and cell.source.strip()]
    counts, last = {}, 0
    for cell in code:  # one that was never run stays behind its neighbour
        counts[cell] = last = cell.count or last
    by_count = sorted(code, key=counts.__getitem__)
    if by_count == code or len(code) > _MOST_CELLS:
        return None
    names = {cell: _names(cell) for cell in code}
    order: list[Cell] = []
    started: set[Cell] = set()

    def place(cell: Cell) -> None:
        started.add(cell)
        for name in sorted(names[cell][0]):
            if not any(name in names[one][1] for one in order):
                setters = (one for one in code if one not in started and name in names[one][1])
                if (setter := next(setters, None)) is not None:
                    place(setter)
        order.append(cell)

    for cell in by_count:
        if cell not in started:
            place(cell)
    return None if order == code else tuple(order)
