"""The sum and the mean of a column, as one quantity that keeps its link with every row."""

import math
from collections.abc import Sequence
from functools import reduce

from kit.metrology.columns.propagation import Propagated
from kit.metrology.model import arithmetic, doubts
from kit.metrology.model import operations as op
from kit.metrology.model.graph import Node, Rows, renamed
from kit.metrology.model.quantity import Quantity
from kit.metrology.model.rows import row
from kit.metrology.type_b import errors_of, normal
from kit.notation.display import Block
from kit.notation.errors import error, warn
from kit.notation.reading import as_name
from kit.notation.units import celsius
from kit.notation.writing import write_count

MOST_SEPARATE = 200_000
"""Rows that may each have an object of their own at one time."""
_MOST_AT_ONCE = 1000


def _model(column: Rows, mean: bool) -> Node:
    n = len(column.value)
    if n > MOST_SEPARATE:
        raise error("columns.long_total", most=write_count(MOST_SEPARATE))
    total = reduce(arithmetic.add, (row(column, place, numbered=True) for place in range(n)))
    if mean or n == 1:
        total = arithmetic._apply(op.DIVIDE, column.unit, total, Node(float(n)))
    total.factors = column.factors
    return total


class LongTotal(Quantity):
    """Its value and u come from arrays. Its model, a term for each row, waits to be needed."""

    __slots__ = ("_column", "_made", "_mean", "_summary")

    def __init__(self, column: Rows, mean: bool, summary: Quantity) -> None:
        self._column, self._mean, self._summary = column, mean, summary
        self._made: Node | None = None
        self._linear, self._checked = None, True

    @property
    def _node(self) -> Node:  # type: ignore[override]
        if self._made is None:
            self._made = renamed(_model(self._column, self._mean), self.name)
        return self._made

    @property
    def value(self) -> float:
        return self._summary.value

    @property
    def u(self) -> float:
        return self._summary.u

    @property
    def unit(self) -> str:
        return self._summary.unit

    @property
    def name(self) -> str | None:
        return self._summary.name

    def named(self, name: str) -> Quantity:
        return LongTotal(self._column, self._mean, self._summary.named(as_name(name) or ""))

    def _blocks(self) -> Sequence[Block]:
        return self._summary._blocks()

    def _formatted(self, spec: str, k: float | None) -> str | None:
        return self._summary._formatted(spec, k)


def total(column: Rows, *, mean: bool) -> Quantity:
    """The sum of the rows, or their mean. Their scatter plays no part: that is type A's."""
    n = len(column.value)
    if not n:
        raise error("columns.no_rows")
    linear = Propagated(column) if n > _MOST_AT_ONCE else None
    if linear is None or (u := linear.u_of_sum()) is None:
        return Quantity(_model(column, mean))
    doubts.check_shown(column)
    if (place := linear.failing_row()) is not None:
        warn("columns.not_linear", row=place + 1, place=place)
    by = n if mean else 1
    unit = celsius(column.unit.origins * n) if column.unit.origins and not mean else column.unit
    if not math.isfinite((value := float(column.value.sum()) / by) + u):
        raise error("model.too_large")
    summary = Node(value, unit, errors=errors_of([normal(u / by)], value, unit))
    return LongTotal(column, mean, Quantity(summary))
