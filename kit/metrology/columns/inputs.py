"""A column's node, from what people have: a list, an array, a file's column, a pandas series."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from kit.metrology.model import arithmetic
from kit.metrology.model import operations as op
from kit.metrology.model.graph import Error, Node, Rows, new_identity, renamed
from kit.metrology.model.quantity import Quantity, StandsForQuantity, as_quantity
from kit.metrology.type_a import readings_and_unit, unit_of_column
from kit.metrology.type_b import Source, Width, errors_of, normal, width_of
from kit.notation.errors import error, quoted
from kit.notation.reading import ColumnLike, Floats, as_numbers, from_pandas, is_measured_column
from kit.notation.unit_parsing import is_known, parse_unit
from kit.notation.units import ONE, Unit, interval_factor, interval_unit
from kit.notation.writing import write_count

MOST_ROWS = 5_000_000


def check_length(n: int, most: int = MOST_ROWS) -> None:
    """Refuse more rows than the work in hand can take."""
    if n > most:
        raise error("columns.too_many", n=write_count(n), most=write_count(most))


def gathered(items: Sequence[object]) -> Node:
    """Quantities side by side, in the unit of the first, with all that they share."""
    if not all(isinstance(item, Quantity | StandsForQuantity) for item in items):
        raise error("columns.mixed")
    given = [as_quantity(item, "measure_each") for item in items]
    nodes = tuple(arithmetic.convert(q._node, given[0]._node.unit) for q in given)
    name = given[0].name if len({q.name for q in given}) == 1 else None
    values: Any = np.array([node.value for node in nodes])
    return Rows(values, nodes[0].unit, op.GATHER, nodes, name=name)


def _filled(column: ColumnLike) -> int:
    """How many rows a file's column has: empty cells at its end are none, and others a fault."""
    empty = np.isnan(column.values)
    n = 0 if empty.all() else len(empty) - int(empty[::-1].argmin())
    if empty[:n].any():
        raise error("columns.empty_cell", row=int(empty.argmax()) + 1, name=quoted(column.name))
    return n


def rows_of(given: Any, unit: object = "", *, with_its_u: bool = True) -> Node:
    """Values as a column, in `unit` if one is given, with the uncertainties that they bring."""
    given = from_pandas(given)
    if hasattr(given, "__len__") and not isinstance(given, str) and getattr(given, "ndim", 1) > 0:
        check_length(len(given))
    if is_measured_column(given):
        return _in_unit(given._node, unit)
    several = isinstance(given, Iterable) and getattr(given, "ndim", 1) == 1
    if several and (iter(given) is given or getattr(given, "dtype", None) == np.object_):
        given = list(given)
    if isinstance(given, list | tuple):
        kinds = set(map(type, given))
        if any(issubclass(kind, Quantity | StandsForQuantity) for kind in kinds):
            return _in_unit(gathered(given), unit)
    if hasattr(given, "compressed"):  # leaving out what a masked array hides would shift the rows
        given = as_numbers(given, "value")
    n = _filled(given) if isinstance(given, ColumnLike) else None
    values: Any
    values, parsed = readings_and_unit(given, unit)
    check_length(len(values))
    if n is None:
        return Rows(values, parsed)
    node = Rows(values, parsed, name=given.name or None)
    return with_sources(node, _stated(given, n, parsed)) if with_its_u else node


def _in_unit(node: Node, unit: object) -> Node:
    converted = arithmetic.convert(node, parse_unit(unit)) if unit else node
    return node if converted is node else renamed(converted, node.name)


def _stated(column: Any, n: int, unit: Unit) -> list[Source]:
    """What a file says of a column's uncertainty: in a column u(L), else in Regressi's own way."""
    stated, k = getattr(column, "_stated_u", None) or (None, 1.0)
    u = getattr(column, "u", None) if stated is None else stated.values
    if u is None or np.isnan(u).all():
        return []
    u = np.array(u[:n]) / k
    if stated is not None and n > 1 and np.isnan(u[1:]).all():  # written once, for all rows
        u = np.full(n, u[0])
    if stated is not None and stated.unit:
        own = unit_of_column(stated, "")
    else:
        own = parse_unit(column.unit) if is_known(column.unit) else ONE
        u, own = (u * interval_factor(own, unit), ONE) if own.terms else (u, ONE)
    return [_per_row(u, own, n, unit)]


def _per_row(u: Floats, own: Unit, n: int, unit: Unit) -> Source:
    if len(u) != n:
        raise error("columns.u_length", n=n, m=len(u))
    if not (usable := np.isfinite(u) & (u >= 0)).all():
        raise error("columns.bad_u", row=int(usable.argmin()) + 1)
    return Source("normal", Width(u, ONE if own.terms == unit.terms else own))  # type: ignore[arg-type]


def source_of_u(u: Any, column: Node) -> Source:
    """``u=`` as a normal source: one width for all rows, or one for each."""
    values: Any = column.value
    u, n = from_pandas(u), len(values)
    if isinstance(u, Quantity) or is_measured_column(u):
        raise error("columns.u_is_quantity")
    if isinstance(u, ColumnLike):
        widths = u.values[:n] if np.isnan(u.values[n:]).all() else u.values
        return _per_row(np.array(widths), unit_of_column(u, ""), n, column.unit)
    if isinstance(u, str) and any(mark in u.strip() for mark in ";\t\n"):
        u = as_numbers(u, "uncertainty")
    split = isinstance(u, tuple) and n != 2 and [*map(type, u)] == [int, int]
    if split or isinstance(u, str) or not isinstance(u, Iterable) or not getattr(u, "ndim", 1):
        return normal(u)
    if isinstance(u, list | tuple) and len(u) == n and any(isinstance(x, str) for x in u):
        pairs = zip(u, values.tolist(), strict=True)
        u = [width_of(x, "uncertainty").applied_to(value, column.unit) for x, value in pairs]
    return _per_row(as_numbers(u, "uncertainty"), ONE, n, column.unit)


def _errors(sources: Sequence[object], column: Node) -> tuple[Error, ...]:
    errors = []
    for source in sources:
        if not isinstance(source, Source):
            errors_of([source], 0.0, column.unit)  # says what a source is
        assert isinstance(source, Source)
        with np.errstate(over="ignore"):
            width = source._width.applied_to(column.value, column.unit)
        if not np.isfinite(width).all():
            raise error("model.too_large")
        one = Error(new_identity(), source.law, 0.0, source.dof, source._name, source._type_a)
        errors.append(replace(one, width=np.broadcast_to(width, np.shape(column.value))))  # type: ignore[arg-type]
    return tuple(errors)


def with_sources(column: Node, sources: Sequence[object], name: str | None = None) -> Node:
    """The column with, for each source, a new independent error in each row."""
    errors, name = _errors(sources, column), name or column.name
    if column.operation is None:
        return Rows(column.value, column.unit, errors=column.errors + errors, name=name)
    if errors:
        zeros: Any = np.zeros_like(column.value)
        own = Rows(zeros, interval_unit(column.unit), errors=errors, name=name and f"δ{name}")
        column = arithmetic.add(column, own)
    return column if name == column.name else renamed(column, name)
