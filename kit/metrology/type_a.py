"""Type A evaluation: the statistics of repeated readings (GUM 4.2)."""

import math
import re
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from kit.metrology.model.graph import Error, Node, new_identity
from kit.metrology.model.propagation import scale
from kit.metrology.model.quantity import Quantity
from kit.metrology.type_b import Source, errors_of, unit_and_sources, value_and_unit
from kit.notation.errors import KitError, error, quoted, warn
from kit.notation.language import Phrase
from kit.notation.reading import (
    ColumnLike,
    Floats,
    as_name,
    as_numbers,
    from_pandas,
    leading_number,
)
from kit.notation.typography import plain
from kit.notation.unit_parsing import parse_unit
from kit.notation.units import Unit, conversion

Readings = Iterable[float | str] | str | ColumnLike
REPEATABILITY = Phrase("results.repeatability")


class Repeated(Quantity):
    """The mean of repeated readings."""

    __slots__ = ("_readings",)

    def __init__(self, node: Node, readings: Floats) -> None:
        super().__init__(node)
        self._readings = readings
        readings.flags.writeable = False

    @property
    def readings(self) -> Floats:
        """The readings, in `unit`."""
        return self._readings

    @property
    def n(self) -> int:
        """The number of readings."""
        return len(self._readings)

    @property
    def s(self) -> float:
        """The experimental standard deviation, with n − 1: the uncertainty of one reading."""
        return mean_and_s(self._readings)[1]

    def to(self, unit: str) -> "Repeated":
        _, factor, offset = conversion(self._node.unit, parse_unit(unit))
        return Repeated(super().to(unit)._node, self._readings * factor + offset)

    def named(self, name: str) -> "Repeated":
        return Repeated(super().named(name)._node, self._readings)

    def __reduce__(self) -> tuple[Any, ...]:
        return Repeated, (self._node, self._readings)


def mean_and_s(readings: Floats) -> tuple[float, float]:
    """x̄ and s = √(Σ(xᵢ − x̄)²/(n − 1)) (GUM 4.2.1, 4.2.2), in two passes to keep the digits."""
    if readings.min() == readings.max():
        return float(readings[0]), 0.0
    size = scale(float(np.abs(readings).max()))
    scaled = readings / size
    mean = math.fsum(scaled) / len(scaled)
    return mean * size, math.sqrt(math.fsum((scaled - mean) ** 2) / (len(scaled) - 1)) * size


def unit_of_column(data: object, unit: object) -> Unit:
    """The unit that was given, else that of the table's column, if `data` is one."""
    if unit or not isinstance(data, ColumnLike):
        return parse_unit(unit)
    try:
        return parse_unit(data.unit)
    except KitError:
        raise error("model.column_unit", name=quoted(data.name), unit=quoted(data.unit)) from None


def _with_their_units(readings: object, unit: object) -> tuple[Floats, Unit] | None:
    """Readings that each bring a unit, as in "12,5 mL; 12,6 mL"; None for any others."""
    if isinstance(readings, str):
        readings = re.split(r"\s*(?:[;\t\r\n]|, )\s*", readings.strip())
    if not isinstance(readings, list | tuple) or not readings:
        return None
    for item in readings:
        found = leading_number(plain(item)) if isinstance(item, str) else None
        if found is None or not re.match(r"[^\W\d]|[°%]", found[1]):
            return None
    wanted = value_and_unit(readings[0], unit)[1]
    return np.array([value_and_unit(item, wanted)[0] for item in readings]), wanted


def readings_and_unit(readings: object, unit: object) -> tuple[Floats, Unit]:
    """Readings as numbers. A column that has a known unit is converted to the unit asked for."""
    readings = from_pandas(readings)
    if isinstance(readings, Repeated):
        readings = readings.to(str(unit)) if unit else readings
        return readings.readings.copy(), readings._node.unit
    if isinstance(readings, list | tuple) and any(isinstance(x, Quantity) for x in readings[:1]):
        raise error("model.readings_are_quantities")
    if typed := _with_their_units(readings, unit):
        return typed
    if hasattr(readings, "compressed"):  # what a masked array hides is no reading
        readings = readings.compressed()
    values = as_numbers(readings)
    wanted = unit_of_column(readings, unit)
    if unit and isinstance(readings, ColumnLike):
        try:
            own = parse_unit(readings.unit)
        except KitError:
            return values, wanted
        if own.terms:
            wanted, factor, offset = conversion(own, wanted)
            values = values * factor + offset
    return values, wanted


def repeated(
    readings: Readings, unit: str = "", *sources: Source, name: str | None = None
) -> Repeated:
    """The mean of n readings, with u = s/√n and n − 1 degrees of freedom (GUM 4.2.3).

    Further sources, such as the instrument's, add in quadrature.

    >>> repeated([9.79, 9.82, 9.80, 9.83], "m/s2", name="g")
    g = (9.8100 ± 0.0091) m/s²
    """
    unit, sources = unit_and_sources(unit, sources)
    mean = mean_of(readings, unit, sources, name)
    if not sources and not mean.u:
        warn("model.identical_readings", n=mean.n)
    return mean


def mean_of(
    readings: object, unit: str, sources: Sequence[Source] = (), name: str | None = None
) -> Repeated:
    """`repeated`, for a caller that will add an instrument's sources itself."""
    readings = from_pandas(readings)
    values, parsed = readings_and_unit(readings, unit)
    n = len(values)
    if n < 2:
        raise error("model.one_reading", n=n)
    mean, s = mean_and_s(values)
    if name is None and isinstance(readings, ColumnLike):
        name = readings.name or None
    scatter = Error(new_identity(), "normal", s / math.sqrt(n), n - 1, REPEATABILITY, type_a=True)
    errors = (scatter, *errors_of(sources, mean, parsed))
    return Repeated(Node(mean, parsed, errors=errors, name=as_name(name)), values)
