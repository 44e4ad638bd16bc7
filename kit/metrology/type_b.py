"""Sources of error, and a measurement described by them (GUM 4.3)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from numbers import Real

from kit.metrology.model import arithmetic
from kit.metrology.model.graph import Error, Node, new_identity
from kit.metrology.model.laws import LAWS
from kit.metrology.model.quantity import Quantity
from kit.notation.display import Block, Readable
from kit.notation.errors import error, quoted, warn
from kit.notation.language import Phrase, text
from kit.notation.reading import (
    as_dof,
    as_name,
    as_number,
    as_positive,
    beside_its_u,
    number_and_unit,
)
from kit.notation.unit_parsing import parse_unit
from kit.notation.units import ONE, Unit, interval_factor
from kit.notation.writing import with_unit, write_number

_RELATIVE = {parse_unit(sign).terms for sign in ("%", "‰", "ppm", "ppb")}


@dataclass(frozen=True, slots=True)
class Width:
    """A width as it was given: with no unit, it is in the unit of the measurement."""

    number: float
    unit: Unit = ONE

    @staticmethod
    def of(given: object, what: str) -> "Width":
        """From a number, or from text such as "20 µm" or "0,1 %"."""
        if not isinstance(given, str):
            return Width(as_positive(given, what, or_zero=True))
        number, unit = number_and_unit(given.strip().removeprefix("±"), what)
        return Width(as_positive(number, what, or_zero=True), parse_unit(unit))

    def times(self, factor: float) -> "Width":
        return Width(self.number * factor, self.unit)

    def applied_to(self, value: float, unit: Unit) -> float:
        """The width in the unit of a measurement."""
        if not self.unit.terms:
            return self.number
        if self.unit.terms not in _RELATIVE:
            return self.number * interval_factor(self.unit, unit)
        if self.unit.terms == unit.terms:
            warn("model.percent_of_percent", unit=str(unit), number=write_number(self.number))
        return self.number * interval_factor(self.unit, ONE) * abs(value)


@dataclass(frozen=True, repr=False, slots=True)
class Source(Readable):
    """The description of a source of error. Each use of it is an independent error."""

    law: str
    _width: Width
    _name: str | Phrase | None = None
    dof: float = math.inf
    _type_a: bool = False

    @property
    def name(self) -> str | None:
        return None if self._name is None else str(self._name)

    @property
    def u(self) -> float:
        """Its standard uncertainty, in the unit in which its width was given."""
        return self._width.number / LAWS[self.law].divisor

    def _blocks(self) -> Sequence[Block]:
        law, unit = LAWS[self.law], self._width.unit
        u = with_unit(write_number(self.u, 3), unit)
        if law.written_divisor:
            a = with_unit(write_number(self._width.number), unit)
            shown = text(
                "results.source_width", law=law.translated(), a=a, by=law.written_divisor, u=u
            )
        else:
            shown = text("results.source", law=law.translated(), u=u)
        return [text("results.named", name=self.name, rest=shown) if self.name else shown]


def _source(
    law: str, width: object, what: str, name: object, dof: object, type_a: bool = False
) -> Source:
    return Source(law, width_of(width, what), as_name(name), as_dof(dof), type_a)


@lru_cache(maxsize=256)
def _width_of_text(given: str, what: str) -> Width:
    return Width.of(given, what)


def width_of(given: object, what: str) -> Width:
    """`Width.of`, without reading the same text twice."""
    if isinstance(given, str) and "," not in given:  # a comma may call for a warning, each time
        return _width_of_text(given, what)
    return Width.of(given, what)


def normal(
    u: float | str, name: str | None = None, *, dof: float = math.inf, type_a: bool = False
) -> Source:
    """A source known by its standard uncertainty: a number, "20 µm" or "0.1 %" (GUM 4.3.3).

    ``type_a=True`` tells the sheet that u comes from earlier repeated readings (GUM 4.2.4).
    """
    return _source("normal", u, "uncertainty", name, dof, bool(type_a))


def uniform(half_width: float | str, name: str | None = None, *, dof: float = math.inf) -> Source:
    """A source known only to lie within ± a: u = a/√3 (GUM 4.3.7)."""
    return _source("uniform", half_width, "half_width", name, dof)


def triangular(
    half_width: float | str, name: str | None = None, *, dof: float = math.inf
) -> Source:
    """A source within ± a, and more likely near zero: u = a/√6 (GUM 4.3.9)."""
    return _source("triangular", half_width, "half_width", name, dof)


def arcsine(half_width: float | str, name: str | None = None, *, dof: float = math.inf) -> Source:
    """A source that swings between ± a, as a thermostat does: u = a/√2 (GUM H.1.3.4)."""
    return _source("arcsine", half_width, "half_width", name, dof)


def student_t(scale: float | str, name: str | None = None, *, dof: float | None = None) -> Source:
    """A source that Monte-Carlo draws from Student's law (JCGM 101, 6.4.9).

    The linear law takes u = scale with `dof` degrees of freedom, as the GUM does; the draws are
    wider, by √(dof/(dof − 2)). Both give the same coverage interval.
    """
    if dof is None:
        raise error("model.student_needs_dof")
    return _source("student_t", scale, "uncertainty", name, dof)


def errors_of(sources: Sequence[object], value: float, unit: Unit) -> tuple[Error, ...]:
    """A new independent error for each source, with its width in the measurement's unit."""
    errors = []
    for source in sources:
        if not isinstance(source, Source):
            if not isinstance(source, int | Real | Decimal | str):
                raise error(
                    "model.source_expected",
                    given=getattr(source, "__name__", None) or quoted(source),
                )
            key = "model.source_is_whole" if type(source) is int else "model.not_a_source"
            raise error(key, given=quoted(source))
        width = source._width.applied_to(value, unit)
        if not math.isfinite(width):
            raise error("model.too_large")
        errors.append(
            Error(new_identity(), source.law, width, source.dof, source._name, source._type_a)
        )
    return tuple(errors)


def unit_and_sources(
    unit: str | Source, sources: tuple[Source, ...]
) -> tuple[str, tuple[Source, ...]]:
    """With no unit, the first source stands in its place."""
    return ("", (unit, *sources)) if isinstance(unit, Source) else (unit, sources)


def value_and_unit(value: object, unit: object) -> tuple[float, Unit]:
    """A value may bring its own unit, as in "0,1 mL"; it is then converted to `unit`, if any."""
    wanted = parse_unit(unit)
    if type(value) is float or type(value) is int:
        return as_number(value), wanted
    if not isinstance(value, str):
        if isinstance(value, list) or getattr(value, "ndim", 0) > 0:
            raise error("model.several_values")
        return as_number(value), wanted
    from kit.notation.result_parsing import states_uncertainty  # kept out of `import kit`

    if states_uncertainty(value):
        raise error("model.value_is_result", given=quoted(value))
    number, own = number_and_unit(value)
    if own and wanted.terms and parse_unit(own) is not wanted:
        node = arithmetic.convert(Node(number, parse_unit(own)), wanted)
        return node.value, node.unit
    return number, parse_unit(own) if own else wanted


def measure(
    value: float | str | Decimal,
    unit: str = "",
    *sources: Source,
    u: float | str | None = None,
    name: str | None = None,
) -> Quantity:
    """A value with its unit and its sources of error; with no source it is exact.

    ``u=`` is short for one normal source. Independent sources add in quadrature.

    >>> measure(20.10, "mL", uniform(0.04), uniform(0.05), name="Veq")
    Veq = (20.100 ± 0.037) mL
    """
    unit, sources = unit_and_sources(unit, sources)
    if u is not None and type(value) is str:
        value = beside_its_u(value, u)
    number, parsed = value_and_unit(value, unit)
    if u is not None:
        sources = (normal(u), *sources)
    errors = errors_of(sources, number, parsed)
    return Quantity(Node(number, parsed, errors=errors, name=as_name(name)))
