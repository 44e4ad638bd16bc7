"""What an instrument is given: one reading, several, a quantity or a column."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

from kit.metrology.model import arithmetic
from kit.metrology.model.graph import Node, renamed
from kit.metrology.model.quantity import Quantity
from kit.metrology.type_a import Readings, Repeated, mean_of
from kit.metrology.type_b import Source, Width, errors_of, value_and_unit
from kit.notation.errors import error, quoted
from kit.notation.reading import ColumnLike, Typed, as_name, as_positive, is_measured_column
from kit.notation.units import interval_unit

Reading = float | str | Readings | Quantity | Iterable[Quantity]
"""One reading, several (their mean, or with `each` a column), or a quantity to add to."""
Measured = Any
"""A `Quantity`, or a `MeasuredColumn` where the instrument was given a column or ``each=True``."""


def _are_several(reading: object) -> bool:
    if isinstance(reading, str):
        return re.search(r"[;\t\n]", reading.strip()) is not None
    if isinstance(reading, tuple) and [*map(type, reading)] == [int, int]:
        return False  # (20,1) is one number, typed with a decimal comma
    return isinstance(reading, Iterable | ColumnLike) and getattr(reading, "ndim", 1) > 0


def start_of(reading: Any, unit: str, each: bool) -> Measured:
    """What was read, before the instrument's own sources."""
    if each:
        from kit.metrology.columns.measuring import measure_each  # kept out of `import kit`

        if not is_measured_column(reading):
            return measure_each(reading, unit)
    elif isinstance(reading, (float, int)):
        return Quantity(Node(*value_and_unit(reading, unit)))
    if isinstance(reading, Quantity) or is_measured_column(reading):
        if unit and not reading.unit:
            raise error("lab.quantity_without_unit", unit=unit)
        return reading.to(unit) if unit and reading.unit != unit else reading
    if _are_several(reading):
        return mean_of(reading, unit)
    return Quantity(Node(*value_and_unit(reading, unit)))


def volume_of(volume: Reading, sources: Sequence[object], each: bool) -> Measured:
    """`start_of` for glassware, which works in mL."""
    if sources and isinstance(sources[0], str):
        raise error("lab.no_unit_here", unit="mL")
    if sources and isinstance(sources[0], float):  # as a source, it would count a second time
        raise error("lab.bare_tolerance", given=quoted(sources[0]))
    start = start_of(volume, "mL", each)
    least = start.value.min(initial=0) if start._node.is_column else start.value
    as_positive(least, "volume", or_zero=True)
    return start


def to_step(start: Measured, step: Width) -> Measured:
    """A reading with the zeros that its display showed: 2.5 g to the milligram is 2.500 g."""
    node = start._node
    if type(start) is not Quantity or node.errors or node.arguments or type(node.value) is Typed:
        return start
    if step.unit.terms not in ((), node.unit.terms) or not 0 < step.number < 1:
        return start
    decimals = repr(float(step.number)).partition(".")[2]
    if not decimals.isdigit() or round(node.value, len(decimals)) != node.value:
        return start
    return Quantity(Node(Typed(node.value, -len(decimals)), node.unit, name=node.name))


def finish(start: Measured, sources: Sequence[Source], name: str | None) -> Measured:
    """What was read, with a new error for each source."""
    node = start._node
    name = as_name(name) or node.name
    if node.is_column:
        from kit.metrology.columns.inputs import with_sources

        return type(start)(with_sources(node, sources, name))
    errors = errors_of(sources, node.value, node.unit)
    if node.operation is None and (not node.errors or isinstance(start, Repeated)):
        node = Node(node.value, node.unit, errors=node.errors + errors, name=name)
    else:
        own = Node(0.0, interval_unit(node.unit), errors=errors, name=name and f"δ{name}")
        node = renamed(arithmetic.add(node, own), name)
    return Repeated(node, start.readings) if isinstance(start, Repeated) else Quantity(node)
