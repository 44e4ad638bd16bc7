"""Pairs of values as people give them: lists, a table's columns, or lists of quantities."""

import math
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sized
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kit.metrology.fitting.axis import Axis, SharedError, check_linked, weighed
from kit.metrology.model.laws import LAWS
from kit.metrology.model.propagation import Component, effective_dof, independent_parts
from kit.metrology.model.quantity import Quantity, linearised
from kit.metrology.type_a import unit_of_column
from kit.metrology.type_b import Source, Width, normal
from kit.notation.errors import KitError, error, quoted, warn
from kit.notation.language import text
from kit.notation.reading import (
    ColumnLike,
    Floats,
    as_name,
    as_numbers,
    from_pandas,
    is_measured_column,
)
from kit.notation.unit_parsing import parse_unit
from kit.notation.units import Unit, conversion
from kit.notation.writing import write_count

Values = Iterable[float | str | Quantity] | str | ColumnLike
Uncertainties = float | str | Source | Iterable[float | str | Source] | ColumnLike | None

MOST_POINTS = 5_000_000
ROUNDING = 1e-12
"""Numbers this close, relatively, may differ by the rounding of a calculation alone."""
_ROWS_NAMED = 6


def _column(column: ColumnLike, unit: str) -> tuple[Floats, Floats, Unit]:
    """Values and uncertainties, empty cells kept, converted if the column has a known unit."""
    values, own_u = np.array(column.values, dtype=np.float64), getattr(column, "u", None)
    u = np.zeros(len(values)) if own_u is None else np.array(own_u, dtype=np.float64)
    wanted = unit_of_column(column, unit)
    try:
        own = parse_unit(column.unit)
    except KitError:
        return values, u, wanted
    wanted, factor, offset = conversion(own, wanted) if own.terms else (wanted, 1.0, 0.0)
    return values * factor + offset, u * factor, wanted


def _quantities(given: list[object], unit: str, role: str) -> list[Quantity]:
    quantities = [item for item in given if isinstance(item, Quantity)]
    if len(quantities) < len(given):
        raise error("fit.mixed", axis=role)
    if unit and not any(q.unit for q in quantities):
        return quantities
    unit = unit or quantities[0].unit
    return [q if q.unit == unit else q.to(unit) for q in quantities]


def _axis(given: object, unit: str, name: str | None, role: str) -> tuple[Axis, list[Quantity]]:
    scalar = getattr(given, "ndim", None) == 0
    if isinstance(given, Sized) and not isinstance(given, str) and not scalar:
        _check_count(len(given))
    given = from_pandas(given)
    if is_measured_column(given):  # only its rows tell which errors they share
        column: Any = given
        name, given = name or column.name, column.tolist()
        column.u  # noqa: B018  # it warns once for all rows, and names the row
        for row in given:
            row._checked = True
    elif isinstance(given, ColumnLike):
        values, u, parsed = _column(given, unit)
        return Axis(values, parsed, as_name(name) or given.name or role, u), []
    quantities: list[Quantity] = []
    plain = isinstance(given, np.ndarray) and (given.dtype != object or given.ndim != 1)
    if isinstance(given, Iterable) and not (
        plain or isinstance(given, str | bytes | Mapping | set)
    ):
        given = items = list(given)
        if any(isinstance(item, Quantity) for item in items):
            quantities = _quantities(items, unit, role)
            given = np.array([q.value for q in quantities])
            unit = unit or quantities[0].unit
            if len({q.name for q in quantities}) == 1:
                name = name or quantities[0].name
    values = as_numbers(given, role)
    return Axis(values, parse_unit(unit), as_name(name) or role, np.zeros(len(values))), quantities


def _check_count(count: int) -> None:
    if count > MOST_POINTS:
        raise error("fit.too_many", most=write_count(MOST_POINTS))


def _link(component: Component) -> Hashable:
    one = component.error
    return one.identity if one.ensemble is None else ("ensemble", one.ensemble.identity)


def _with_errors(axis: Axis, quantities: list[Quantity], users: Counter[Hashable]) -> Axis:
    """Errors that belong to one point give its weight; the others move several points at once."""
    u, shared, own_parts = axis.u.copy(), dict[Hashable, SharedError](), []
    for place, q in enumerate(quantities):
        own = []
        for identity, part in linearised(q).components.items():
            if users[_link(part)] == 1:
                own.append(part)
            elif part.contribution:
                if identity not in shared:
                    check_linked(len(shared) + 1)
                    shared[identity] = SharedError(part.error, part.input, np.zeros(len(u)))
                shared[identity].contributions[place] = part.contribution
        parts = independent_parts(own)
        u[place] = math.hypot(*(size for size, _ in parts))
        own_parts += [(size / u[place], dof) for size, dof in parts if size]
    # The points of a weighted fit count about equally, whatever their uncertainties.
    dof = effective_dof(own_parts, math.hypot(*(size for size, _ in own_parts)))
    return replace(axis, u=u, shared=shared, dof=dof)


def as_source(given: object) -> Source:
    """An uncertainty given as a number or as text is a normal source."""
    if isinstance(given, Quantity):
        raise error("fit.u_is_quantity", given=quoted(given))
    return given if isinstance(given, Source) else normal(given)  # type: ignore[arg-type]


def u_of(source: Source, values: Floats, unit: Unit) -> Floats:
    """The standard uncertainty that a source gives to each value; it may be a percentage."""
    at_one = source._width.applied_to(1.0, unit)
    relative = source._width.unit.kinds == {"ratio"} and not any(source._width.unit.dimension)
    to_u = source.u / source._width.number if at_one else 0.0
    return to_u * at_one * (np.abs(values) if relative else np.ones(len(values)))


def _with_u(axis: Axis, given: object, what: str) -> Axis:
    """The uncertainties that were asked for, in place of any that came with the values."""
    if given is None:
        return axis
    given = from_pandas(given)
    if isinstance(given, ColumnLike) and not is_measured_column(given):
        u = np.array(given.values, dtype=np.float64)
        _same_length(what, len(u), axis)
        if given.unit and (axis.unit.terms or given.unit == "%"):
            u *= u_of(
                Source("normal", Width(1.0, unit_of_column(given, ""))), axis.values, axis.unit
            )
    elif isinstance(given, tuple) and [*map(type, given)] == [int, int] and len(axis.values) != 2:
        raise error("input.decimal_comma", whole=given[0], decimals=given[1])
    elif isinstance(given, str) or not isinstance(given, Iterable) or not getattr(given, "ndim", 1):
        source = as_source(given)
        u = u_of(source, axis.values, axis.unit)
        return replace(axis, u=u, source=source, law=LAWS[source.law], dof=source.dof)
    elif isinstance(given, np.ndarray) and given.dtype.kind in "fiu":
        u = as_numbers(given, what)
    else:
        sources = [as_source(item) for item in given]
        _same_length(what, len(sources), axis)
        pairs = zip(sources, axis.values[:, None], strict=True)
        u = np.array([u_of(source, value, axis.unit)[0] for source, value in pairs])
        if len({source.law for source in sources}) == 1:
            axis = replace(axis, law=LAWS[sources[0].law])
    _same_length(what, len(u), axis)
    return replace(axis, u=u)


def _same_length(what: str, count: int, axis: Axis) -> None:
    if count != len(axis.values):
        raise error("fit.lengths", first=axis.name, n=len(axis.values), second=what, m=count)


def _rows_named(rows: NDArray[np.bool_]) -> str:
    places = np.flatnonzero(rows)[: _ROWS_NAMED + 1] + 1
    return ", ".join([*map(str, places[:_ROWS_NAMED]), *["…"] * (len(places) > _ROWS_NAMED)])


def _without_rounding(values: Floats) -> Floats:
    """Values that differ as 0.1 + 0.2 does from 0.3 are made equal: the gap is no measurement."""
    distinct = np.unique(values)
    if len(distinct) < 2:
        return values
    gaps, half_span = np.diff(distinct / 2), distinct[-1] / 2 - distinct[0] / 2
    same = gaps <= ROUNDING * np.abs(distinct[1:] / 2)
    if half_span > ROUNDING * abs(distinct[0] / 2):
        same &= gaps <= 1e-9 * half_span
    elif all(float(f"{v:.15g}") == v or (abs(v) < 2**53 and v % 1 == 0) for v in distinct.tolist()):
        return values  # typed as they are, like the dates of a fast clock
    if not same.any():
        return values
    kept = distinct[np.append(True, ~same)]
    merged: Floats = kept[np.searchsorted(kept, values, side="right") - 1]
    return merged


def _checked(axis: Axis, kept: NDArray[np.bool_]) -> Axis:
    if np.isinf(axis.values[kept]).any():
        what = text("input.item", place=_rows_named(np.isinf(axis.values)))
        raise error("input.not_finite", what=what, given=math.inf)
    if np.isnan(axis.u[kept]).all():  # a column of uncertainties that nobody filled in
        axis = replace(axis, u=np.zeros(len(kept)))
    if (bad := kept & ~((axis.u >= 0) & np.isfinite(axis.u))).any():
        raise error("fit.bad_u", name=quoted(axis.name), rows=_rows_named(bad))
    axis = axis.rows(kept)
    # np.std of identical readings is 1e-17, which would outweigh every other point.
    noise = (axis.u < 1e-15 * np.abs(axis.values)) & (axis.u < 1e-6 * axis.u.max(initial=0.0))
    axis = replace(axis, values=_without_rounding(axis.values), u=np.where(noise, 0.0, axis.u))
    axis.values.flags.writeable = axis.u.flags.writeable = False
    return axis


def read_points(
    x: object,
    y: object,
    units: tuple[str, str] = ("", ""),
    names: tuple[str | None, str | None] = (None, None),
    u: tuple[object, object] = (None, None),
    roles: tuple[str, str] = ("x", "y"),
) -> tuple[Axis, Axis]:
    """Both axes, without the rows of a table that have an empty cell; a warning names those."""
    read = [_axis(*each) for each in zip((x, y), units, names, roles, strict=True)]
    _same_length(read[1][0].name, len(read[1][0].values), read[0][0])
    _check_count(len(read[0][0].values))
    models = [linearised(q) for _, quantities in read for q in quantities]
    users = Counter(link for one in models for link in set(map(_link, one.components.values())))
    first, second = (
        _with_u(_with_errors(axis, quantities, users), given, f"u_{role}")
        for (axis, quantities), given, role in zip(read, u, roles, strict=True)
    )
    no_x, no_y = np.isnan(first.values), np.isnan(second.values)
    kept = ~(no_x | no_y)
    if (halves := no_x ^ no_y).any():
        warn("fit.rows_left_out", count=halves.sum(), rows=_rows_named(halves), kept=kept.sum())
    replaced = u[0] is not None, u[1] is not None
    return weighed(_checked(first, kept), _checked(second, kept), replaced)
