"""Instruments and ready sources. Each follows the convention in force when it is called."""

import math
import re
from collections.abc import Iterable, Sequence

from kit.lab import glassware
from kit.metrology.model import arithmetic
from kit.metrology.model.graph import Node, renamed
from kit.metrology.model.quantity import Quantity
from kit.metrology.type_a import Readings, Repeated, mean_of
from kit.metrology.type_b import (
    Source,
    Width,
    errors_of,
    unit_and_sources,
    value_and_unit,
    width_of,
)
from kit.notation.conventions import one_of
from kit.notation.errors import error, quoted, warn
from kit.notation.language import Phrase
from kit.notation.reading import ColumnLike, as_count, as_name, as_positive
from kit.notation.settings import convention
from kit.notation.unit_parsing import parse_unit
from kit.notation.units import interval_factor, interval_unit
from kit.notation.writing import write_number

Reading = float | str | Readings | Quantity
"""One reading, several (their mean, with its type A uncertainty), or a quantity to add to."""
Size = float | str

DROP = 0.05
"""mL."""
WATER_EXPANSION = 2.1e-4
"""Per °C, near 20 °C."""
_USUAL_BURETTES = (25, 50, 100)
_USUAL_GRADUATION = 0.1
_MILLILITRE = parse_unit("mL")


def _within(law: str, half_width: Width, name: str) -> Source:
    """A source within ± a; for a normal law, a is three standard deviations (GUM 4.3.9)."""
    width = half_width.times(1 / 3) if law == "normal" else half_width
    return Source(law, width, Phrase(f"lab.source.{name}"))


def _needed(given: Size | None, argument: str, instrument: str) -> Width:
    if given is None:
        raise error(f"lab.needs_{argument}", instrument=instrument)
    return width_of(given, argument)


def _graduation(graduation: Width, readings: object) -> Source:
    """One reading is within half a graduation; two multiply its uncertainty by √2."""
    law, half = convention().graduation, graduation.times(1 / 2)
    if as_count(readings, "readings=", 1, 2) == 1:
        return _within(law, half, "reading")
    if law == "uniform":  # the difference of two uniform errors is exactly triangular
        return _within("triangular", graduation, "two_readings")
    return _within(law, half.times(math.sqrt(2)), "two_readings")


def _are_several(reading: object) -> bool:
    if isinstance(reading, str):
        return re.search(r"[;\t\n]", reading.strip()) is not None
    if isinstance(reading, tuple) and [*map(type, reading)] == [int, int]:
        return False  # (20,1) is one number, typed with a decimal comma
    return isinstance(reading, Iterable | ColumnLike) and getattr(reading, "ndim", 1) > 0


def _start(reading: Reading, unit: str) -> Quantity:
    """What was read, before the instrument's own sources."""
    if isinstance(reading, Quantity):
        if unit and not reading.unit:
            raise error("lab.quantity_without_unit", unit=unit)
        return reading.to(unit) if unit and reading.unit != unit else reading
    if not isinstance(reading, float | int) and _are_several(reading):
        return mean_of(reading, unit)
    return Quantity(Node(*value_and_unit(reading, unit)))


def _finish(start: Quantity, sources: Sequence[Source], name: str | None) -> Quantity:
    node, name = start._node, as_name(name) or start.name
    errors = errors_of(sources, node.value, node.unit)
    if node.operation is None and (not node.errors or isinstance(start, Repeated)):
        node = Node(node.value, node.unit, errors=node.errors + errors, name=name)
    else:
        own = Node(0.0, interval_unit(node.unit), errors=errors, name=name and f"δ{name}")
        node = renamed(arithmetic.add(node, own), name)
    return Repeated(node, start.readings) if isinstance(start, Repeated) else Quantity(node)


def _volume(volume: Reading, sources: Sequence[object]) -> Quantity:
    if sources and isinstance(sources[0], str):
        raise error("lab.no_unit_here", unit="mL")
    if sources and isinstance(sources[0], float):  # as a source, it would count a second time
        raise error("lab.bare_tolerance", given=quoted(sources[0]))
    start = _start(volume, "mL")
    as_positive(start.value, "volume", or_zero=True)
    return start


def _millilitres(size: Size, what: str) -> float:
    return as_positive(width_of(size, what).applied_to(0.0, _MILLILITRE), what)


def _column(grade: str) -> int:
    grade = grade.upper() if isinstance(grade, str) else grade
    return int(one_of(grade, ("A", "AS", "B"), "grade") == "B")


def _rule_of_thumb(capacity: float, grade: str) -> float:
    return glassware.RULE_OF_THUMB[_column(grade)] * capacity


def _one_mark(
    instrument: str,
    table: dict[float, tuple[float, float]],
    volume: Reading,
    sources: Sequence[Source],
    tolerance: Size | None,
    grade: str,
    name: str | None,
) -> Quantity:
    start, column = _volume(volume, sources), _column(grade)
    if tolerance is None:
        # A calibrated volume, such as 9.97 mL, is that of the 10 mL pipette.
        nominal = next((size for size in table if abs(start.value - size) <= 0.01 * size), None)
        tolerance = table[nominal][column] if nominal else _rule_of_thumb(start.value, grade)
    own = _within(convention().glassware, width_of(tolerance, "tolerance"), instrument)
    return _finish(start, (own, *sources), name)


def pipette(
    volume: Reading,
    *sources: Source,
    tolerance: Size | None = None,
    grade: str = "A",
    name: str | None = None,
) -> Quantity:
    """A volumetric pipette, in mL, with its engraved tolerance, else that of ISO 648.

    For a size that the standard lacks, 0.2 % (class A) or 0.5 % (class B) of the volume.
    """
    return _one_mark("pipette", glassware.PIPETTES, volume, sources, tolerance, grade, name)


def flask(
    volume: Reading,
    *sources: Source,
    tolerance: Size | None = None,
    grade: str = "A",
    name: str | None = None,
) -> Quantity:
    """A volumetric flask, in mL, with its engraved tolerance, else that of ISO 1042."""
    return _one_mark("flask", glassware.FLASKS, volume, sources, tolerance, grade, name)


def _graduated_glass(
    instrument: str, tolerance: Size | None, graduation: Size | None, readings: int
) -> list[Source]:
    """The tolerance, and the reading where the convention does not count it as inside."""
    rules = convention()
    own = [_within(rules.glassware, _needed(tolerance, "tolerance", instrument), instrument)]
    if graduation is not None or rules.reading_added:
        reading = _graduation(_needed(graduation, "graduation", instrument), readings)
        own += [reading] if rules.reading_added else []
    return own


def burette(
    volume: Reading,
    *sources: Source,
    tolerance: Size | None = None,
    graduation: Size | None = None,
    capacity: Size | None = None,
    grade: str = "A",
    name: str | None = None,
) -> Quantity:
    """A volume poured from a burette, in mL: two readings.

    With no tolerance, that of ISO 385 for its `capacity` (by default the smallest of 25, 50 and
    100 mL that holds the volume) and its graduation (by default the coarsest for that capacity).
    """
    start, column = _volume(volume, sources), _column(grade)
    if capacity is None:
        size: float = next((c for c in _USUAL_BURETTES if c >= start.value), start.value)
    elif (size := _millilitres(capacity, "capacity")) < start.value:
        raise error("lab.overflow", volume=write_number(start.value), capacity=write_number(size))
    models = glassware.BURETTES.get(size, {})
    if graduation is None and convention().reading_added:
        graduation = max(models, default=_USUAL_GRADUATION)
        warn("lab.graduation_assumed", graduation=write_number(graduation))
    if tolerance is None and models:
        step = math.inf if graduation is None else _millilitres(graduation, "graduation")
        nearest = min((q for q in models if q >= step * 0.999), default=max(models))
        tolerance = models[nearest][column]
    elif tolerance is None:
        tolerance = _rule_of_thumb(size, grade)
    return _finish(start, (*_graduated_glass("burette", tolerance, graduation, 2), *sources), name)


def graduated_pipette(
    volume: Reading,
    *sources: Source,
    tolerance: Size | None = None,
    graduation: Size | None = None,
    readings: int = 1,
    name: str | None = None,
) -> Quantity:
    """A graduated pipette, in mL: ``readings=1`` if it is emptied, 2 between two marks."""
    as_count(readings, "readings=", 1, 2)
    own = _graduated_glass("graduated_pipette", tolerance, graduation, readings)
    return _finish(_volume(volume, sources), (*own, *sources), name)


def cylinder(
    volume: Reading,
    *sources: Source,
    tolerance: Size | None = None,
    graduation: Size | None = None,
    name: str | None = None,
) -> Quantity:
    """A measuring cylinder, in mL: one reading."""
    own = _graduated_glass("cylinder", tolerance, graduation, 1)
    return _finish(_volume(volume, sources), (*own, *sources), name)


def _display(step: Size | None, instrument: str) -> Source:
    return _within("uniform", _needed(step, "resolution", instrument).times(1 / 2), "resolution")


def balance(
    mass: Reading, *sources: Source, resolution: Size | None = None, name: str | None = None
) -> Quantity:
    """A mass in g on a balance whose display moves by `resolution`: u = q/√12."""
    if sources and isinstance(sources[0], str):
        raise error("lab.no_unit_here", unit="g")
    return _finish(_start(mass, "g"), (_display(resolution, "balance"), *sources), name)


def digital(
    value: Reading,
    unit: str = "",
    *sources: Source,
    resolution: Size | None = None,
    name: str | None = None,
) -> Quantity:
    """A digital display that moves by `resolution`: u = q/√12 (GUM F.2.2.1)."""
    unit, sources = unit_and_sources(unit, sources)
    return _finish(_start(value, unit), (_display(resolution, "digital"), *sources), name)


def graduated(
    value: Reading,
    unit: str = "",
    *sources: Source,
    graduation: Size | None = None,
    readings: int = 1,
    name: str | None = None,
) -> Quantity:
    """A ruler, a dial or a thermometer, read once or at both ends (``readings=2``)."""
    unit, sources = unit_and_sources(unit, sources)
    own = _graduation(_needed(graduation, "graduation", "graduated"), readings)
    return _finish(_start(value, unit), (own, *sources), name)


def meter(
    value: Reading,
    unit: str = "",
    *sources: Source,
    percent: float | str = 0,
    counts: float = 0,
    resolution: Size | None = None,
    name: str | None = None,
) -> Quantity:
    """A multimeter: uniform within `percent` of the reading + `counts` steps, and its display."""
    unit, sources = unit_and_sources(unit, sources)
    start = _start(value, unit)
    step = _needed(resolution, "resolution", "meter").applied_to(start.value, start._node.unit)
    percent = percent.strip().removesuffix("%") if isinstance(percent, str) else percent
    half_width = as_positive(percent, "percent", or_zero=True) / 100 * abs(start.value)
    half_width += as_positive(counts, "counts", or_zero=True) * step
    own = [_within("uniform", Width(half_width), "accuracy")] if half_width else []
    return _finish(start, (*own, _display(step, "meter"), *sources), name)


def _ready(law: str, width: Width, default_name: str, name: str | None) -> Source:
    return Source(law, width, as_name(name) or Phrase(f"lab.source.{default_name}"))


def drops(n: float = 1, name: str | None = None) -> Source:
    """An end point known to n drops: uniform, within ± 0.05·n mL."""
    width = Width(DROP * as_positive(n, "n", or_zero=True), _MILLILITRE)
    return _ready("uniform", width, "drop", name)


def thermal(delta_t: Size = 4, name: str | None = None) -> Source:
    """Water up to `delta_t` °C from the glassware's 20 °C: uniform, within ± 2.1e-4·ΔT·V."""
    gap = width_of(delta_t, "delta_t")
    kelvins = gap.number * (interval_factor(gap.unit, parse_unit("K")) if gap.unit.terms else 1)
    percent = 100 * WATER_EXPANSION * kelvins
    return _ready("uniform", Width(percent, parse_unit("%")), "temperature", name)


def certificate(U: Size, k: float = 2, name: str | None = None) -> Source:
    """A calibration certificate: normal, with u = U/k (GUM 4.3.3)."""
    return _ready("normal", width_of(U, "U").times(1 / as_positive(k, "k")), "certificate", name)


def hysteresis(q: Size, name: str | None = None) -> Source:
    """A gap q between rising and falling readings: u = q/√12 (GUM F.2.2.2)."""
    return _ready("uniform", width_of(q, "q").times(1 / 2), "hysteresis", name)


def resolution(q: Size, name: str | None = None) -> Source:
    """A display that moves by steps of q: u = q/√12 (GUM F.2.2.1)."""
    return _ready("uniform", width_of(q, "q").times(1 / 2), "resolution", name)
