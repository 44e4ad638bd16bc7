"""Correlated input quantities (GUM 5.2)."""

from collections.abc import Iterable, Sequence

import numpy as np

from kit.metrology.model.graph import Ensemble, Error, Node, new_identity
from kit.metrology.model.propagation import correlation_of
from kit.metrology.model.quantity import Quantity, as_quantity, linearised
from kit.notation.errors import error, quoted
from kit.notation.reading import Floats, as_number
from kit.notation.writing import write_number

_ROUNDING = 1e-9


def correlated(
    quantities: Iterable[Quantity], matrix: Sequence[Sequence[float]] | Floats | float
) -> tuple[Quantity, ...]:
    """New quantities with the same values and uncertainties, jointly normal with this matrix.

    For two quantities the coefficient r alone will do. Use the quantities that come back: those
    given stay as they were, and have no link with the new ones.
    """
    if not isinstance(quantities, Iterable):
        raise error("model.correlated_list")
    given = [as_quantity(q, "correlated") for q in quantities]
    checked = _checked(matrix, len(given))
    made: dict[int, Quantity] = {}
    for group in _linked_groups(checked):
        members = jointly_normal([given[i] for i in group], checked[np.ix_(group, group)])
        made.update(zip(group, members, strict=True))
    return tuple(made[index] for index in range(len(given)))


def jointly_normal(quantities: Sequence[Quantity], matrix: Floats) -> list[Quantity]:
    """One ensemble, whatever the matrix: for estimates that come from one sample."""
    ensemble = Ensemble(new_identity(), matrix) if len(quantities) > 1 else None
    made = []
    for place, q in enumerate(quantities):
        errors = q._node.errors
        type_a = bool(errors) and all(one.type_a for one in errors)
        one = Error(new_identity(), "normal", q.u, q.dof, None, type_a, ensemble, place)
        made.append(Quantity(Node(q.value, q._node.unit, errors=(one,), name=q.name)))
    return made


def _checked(matrix: object, n: int) -> Floats:
    if n == 2 and (isinstance(matrix, str) or not isinstance(matrix, Iterable)):
        matrix = [[1, matrix], [matrix, 1]]
    rows = list(matrix) if isinstance(matrix, Iterable) else []
    rows = [list(row) if isinstance(row, Iterable) else [] for row in rows]
    if not n or len(rows) != n or any(len(row) != n for row in rows):
        raise error("model.matrix_shape", n=n, given=quoted(matrix))
    r = np.array([[as_number(cell, "r") for cell in row] for row in rows])
    if np.abs(r).max() > 1 + _ROUNDING:
        raise error("model.correlation_range", r=write_number(r.flat[np.abs(r).argmax()]))
    if np.abs(r - r.T).max() > _ROUNDING or np.abs(np.diag(r) - 1).max() > _ROUNDING:
        raise error("model.matrix_symmetry")
    if np.linalg.eigvalsh(r).min() < -_ROUNDING:
        raise error("model.matrix_impossible")
    clean: Floats = np.clip((r + r.T) / 2, -1, 1)
    np.fill_diagonal(clean, 1)
    return clean


def _linked_groups(matrix: Floats) -> list[list[int]]:
    """Quantities that no coefficient links stay independent, with their own degrees of freedom."""
    remaining = set(range(len(matrix)))
    groups = []
    while remaining:
        group = [min(remaining)]
        remaining.remove(group[0])
        for member in group:
            linked = remaining.intersection(np.flatnonzero(matrix[member]).tolist())
            remaining -= linked
            group += sorted(linked)
        groups.append(group)
    return groups


def correlation(a: Quantity, b: Quantity) -> float:
    """The correlation coefficient of two quantities, from the errors that they share."""
    first, second = (linearised(as_quantity(q, "correlation")) for q in (a, b))
    return correlation_of(first, second)
