"""The law of propagation for every row at once, by one forward pass over a column's graph."""

import math
from collections import Counter
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kit.metrology.model import operations as op
from kit.metrology.model.graph import Node, Rows, in_order
from kit.metrology.model.linearity import SUSPECT, linear_law_fails
from kit.metrology.model.propagation import CANCELLED, Linearised, correlation_of, linearise
from kit.metrology.model.rows import differentials, row, values_of
from kit.notation.errors import error
from kit.notation.reading import Floats

Places = NDArray[np.intp]
_MOST_SUSPECTS = 8
# Shared errors that cancel to this fraction of their variance leave too few digits on arrays.
_FEW_DIGITS = 1e-8
_MOST_REDONE = 1000


@dataclass(frozen=True, eq=False)
class Own:
    """A source that gives each row of an input its own error; `places` are the rows used."""

    identity: Hashable
    length: int
    places: Places | None = None

    def key(self) -> Hashable:
        return self.identity, None if self.places is None else self.places.tobytes()

    def rows(self) -> Places:
        return np.arange(self.length) if self.places is None else self.places


Terms = dict[Hashable, tuple[Own | Linearised, Any]]
"""For each cause, be it a source or a single quantity, its cᵢ·uᵢ in every row."""


def _sum(a: Any, b: Any) -> Any:
    total = a + b
    return np.where(np.abs(total) < CANCELLED * np.abs(a), 0.0, total)


def _terms_of_input(node: Node) -> Terms:
    if isinstance(node, Rows):
        sources = ((Own(one.identity, len(node.value)), one.u) for one in node.errors)
        return {own.key(): (own, u) for own, u in sources}
    linear = linearise(node) if node.errors or node.arguments else None
    return {node: (linear, linear.u)} if linear and linear.u else {}


def _selected(terms: Terms, places: Places) -> Terms:
    kept: Terms = {}
    for key, (cause, change) in terms.items():
        if isinstance(cause, Own):
            cause = Own(cause.identity, cause.length, cause.rows()[places])
            key = cause.key()
        _add(kept, key, cause, change[places] if np.ndim(change) else change)
    return kept


def _add(terms: Terms, key: Hashable, cause: Own | Linearised, change: Any) -> None:
    terms[key] = cause, _sum(terms[key][1], change) if key in terms else change


def _operated(node: Node, arguments: list[Terms]) -> Terms:
    assert node.operation is not None
    values = values_of(node.arguments)
    terms: Terms = {}
    for own, slope in zip(arguments, differentials(node.operation), strict=True):
        for key, (cause, step) in own.items():
            change = slope(step, node.value, *values)
            if not node.operation.is_linear and not (finite := np.isfinite(change)).all():
                # No slope here, and `arithmetic` has checked that none is needed.
                edge = np.isnan(change) | (step == 0)
                change = np.where(finite | ~edge, change, 0.0)
            _add(terms, key, cause, change)
    return terms


def _spread(terms: Terms) -> Any:
    return sum(np.abs(change) for _, change in terms.values())


def _is_gentle(node: Node, arguments: list[Terms]) -> bool:
    """Whether a quotient or a power, the usual cases, is cleared by its relative uncertainty."""
    if node.operation is op.DIVIDE:
        place, exponent = 1, -1.0
    elif node.operation is op.POWER and not (arguments[1] or node.arguments[1].is_column):
        place, exponent = 0, node.arguments[1].value
    else:
        return False
    # Over ± 1.5 u, xᵖ leaves its tangent by 2.25·|p − 1|·u/|x| of its own u.
    bend = 2.25 * max(1.0, abs(exponent - 1)) * _spread(arguments[place])
    return bool(np.all(bend <= SUSPECT * np.abs(node.arguments[place].value)))


def _most_bent(node: Node, arguments: list[Terms], terms: Terms) -> Iterator[tuple[float, int]]:
    """The row where an operation is farthest from its tangent, and by what fraction of its u."""
    how = node.operation
    assert how is not None
    if how is op.MULTIPLY:
        if not all(arguments):
            return
        second = _spread(arguments[0]) * _spread(arguments[1])
    elif how.is_linear or not any(arguments) or _is_gentle(node, arguments):
        return
    else:
        values, second = values_of(node.arguments), 0.0
        for place, own in enumerate(arguments):
            if own:
                width, bend = 1.5 * _spread(own), -2 * node.value
                for step in (-width, width):
                    moved = [*values[:place], values[place] + step, *values[place + 1 :]]
                    bend += how.on_arrays(*moved)
                second = second + np.nan_to_num(np.abs(bend), nan=math.inf, copy=False)
    ratio = np.atleast_1d(np.where(second > 0, second / _spread(terms), 0.0))
    if len(ratio) and ratio[place := int(ratio.argmax())] > SUSPECT:
        yield float(ratio[place]), place


class Propagated:
    """A column to first order."""

    def __init__(self, root: Rows) -> None:
        self._root = root
        self._bent: list[int] = []
        order = in_order(root, lambda node: not node.is_column or node.operation is op.GATHER)
        # Quantities that were put side by side may share anything: each row is then worked alone.
        self._by_row = any(node.operation is op.GATHER for node in order)
        with np.errstate(all="ignore"):
            self._terms = {} if self._by_row else self._forward(order)

    def _forward(self, order: list[Node]) -> Terms:
        uses = Counter(one for node in order if node.is_column for one in node.arguments)
        terms: dict[Node, Terms] = {}
        suspects: dict[Node, list[tuple[float, int]]] = {}
        for node in order:
            if not node.is_column or node.operation is None:
                terms[node], suspects[node] = _terms_of_input(node), []
                continue
            arguments = [terms[one] for one in node.arguments]
            bent = [suspect for one in node.arguments for suspect in suspects[one]]
            if node.operation is op.SELECT:
                places: Any = node.arguments[1].value
                terms[node] = _selected(arguments[0], places)
                # A row that was left out may have hidden the next worst: look at both ends.
                found = ((by, np.flatnonzero(places == at)[:1]) for by, at in bent)
                ends = {0, len(places) - 1} if len(places) else set()
                bent = [(by, int(new)) for by, hit in found for new in (hit if len(hit) else ends)]
            else:
                terms[node] = _operated(node, arguments)
                bent += _most_bent(node, arguments, terms[node])
            suspects[node] = sorted(set(bent), reverse=True)[:_MOST_SUSPECTS]
            for one in node.arguments:
                uses[one] -= 1
                if not uses[one]:
                    del terms[one]
        self._bent = [place for _, place in suspects[self._root]]
        return terms[self._root]

    def failing_row(self) -> int | None:
        """A row for which the linear law fails; the first is always tried, for what all share."""
        n = len(self._root.value)
        places = range(n) if self._by_row else dict.fromkeys([*self._bent, 0] if n else [])
        return next((i for i in places if linear_law_fails(linearise(row(self._root, i)))), None)

    def _causes(self) -> tuple[dict[Hashable, list[tuple[Own, Any]]], list[tuple[Linearised, Any]]]:
        """The terms by source, and those of single quantities."""
        own: dict[Hashable, list[tuple[Own, Any]]] = {}
        shared = []
        for cause, change in self._terms.values():
            if isinstance(cause, Own):
                own.setdefault(cause.identity, []).append((cause, change))
            else:
                shared.append((cause, change))
        return own, shared

    def u(self) -> Floats:
        """The standard uncertainty of each row."""
        n = len(self._root.value)
        if self._by_row:
            return np.array([linearise(row(self._root, i)).u for i in range(n)])
        size = np.full(n, 1e-300)
        for _, change in self._terms.values():
            np.maximum(size, np.abs(change), out=size)
        if not np.isfinite(size).all():
            raise error("model.too_large")
        own, shared = self._causes()
        shared = [(linear, change / size) for linear, change in shared]
        rest, apart = _variance(shared)
        variance = np.zeros(n)
        for terms in own.values():
            inside = _inside(shared, terms[0][0])
            for source, change, first in _once_each([(s, change / size) for s, change in terms]):
                if inside:  # as in x − x[0]: the quantity holds the row's own error
                    moved = sum(by * part[source.rows()] for by, part in inside) * first
                    change, rest = _sum(change, moved), rest - moved * moved
                variance += change * change
        variance += np.where(rest > 10 * CANCELLED * apart, rest, 0.0)
        u: Floats = size * np.sqrt(variance)
        if len(redone := np.flatnonzero(variance < _FEW_DIGITS * apart)) <= _MOST_REDONE:
            u[redone] = [linearise(row(self._root, i)).u for i in redone.tolist()]
        return u

    def u_of_sum(self) -> float | None:
        """That of the sum of all rows; None where only the rows' own models can give it."""
        if self._by_row:
            return None
        n = len(self._root.value)
        size = max((float(np.abs(change).max()) for _, change in self._terms.values()), default=0)
        size = size or 1.0
        own, shared = self._causes()
        shared = [(linear, np.broadcast_to(change / size, n).sum()) for linear, change in shared]
        variance, apart = _variance(shared)
        for terms in own.values():
            total = sum(np.bincount(s.rows(), change / size, s.length) for s, change in terms)
            moved = sum(by * part for by, part in _inside(shared, terms[0][0]))
            variance += np.sum(total * (total + 2 * moved))
        return size * math.sqrt(variance) if variance > 10 * CANCELLED * apart else 0.0


def _variance(shared: list[tuple[Linearised, Any]]) -> tuple[Any, Any]:
    """What single quantities give together, and what they would give if they were independent."""
    variance = apart = sum(change * change for _, change in shared)
    for place, (first, a) in enumerate(shared):
        for second, b in shared[:place]:
            if r := correlation_of(first, second):
                variance = variance + 2 * r * a * b
    return variance, apart


def _inside(shared: list[tuple[Linearised, Any]], source: Own) -> list[tuple[Any, Floats]]:
    """The quantities made from a source's rows: each one's change, and each row's part in its u."""
    found = []
    for linear, change in shared:
        parts = {
            identity[1]: component.contribution / linear.u
            for identity, component in linear.components.items()
            if isinstance(identity, tuple) and identity[0] == source.identity
        }
        if parts:
            dense = np.zeros(source.length)
            dense[[*parts]] = [*parts.values()]
            found.append((change, dense))
    return found


def _once_each(terms: list[tuple[Own, Any]]) -> list[tuple[Own, Any, Any]]:
    """Terms of one source, with any error that a row meets twice moved to its first term.

    Each comes with the rows in which it is that first term.
    """
    changes = [change for _, change in terms]
    firsts: list[Any] = [True] * len(terms)
    for later in range(1, len(terms)):
        for earlier in range(later):
            if (same := terms[earlier][0].rows() == terms[later][0].rows()).any():
                changes[earlier] = _sum(changes[earlier], same * changes[later])
                changes[later], firsts[later] = ~same * changes[later], firsts[later] & ~same
    return [*zip((source for source, _ in terms), changes, firsts, strict=True)]
