"""Instruments and ready sources. Each follows the convention in force when it is called.

With ``each=True``, an instrument gives a column, with an independent error for each row.
"""

import math
from collections.abc import Sequence

import numpy as np

from kit.lab import glassware
from kit.lab.readings import Measured, Reading, finish, start_of, to_step, volume_of
from kit.metrology.type_b import (
    Source,
    Width,
    unit_and_sources,
    width_of,
)
from kit.notation.conventions import one_of
from kit.notation.errors import error, warn
from kit.notation.language import Phrase
from kit.notation.reading import as_count, as_name, as_positive
from kit.notation.settings import convention
from kit.notation.unit_parsing import parse_unit
from kit.notation.units import interval_factor
from kit.notation.writing import write_number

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
    start: Measured,
    sources: Sequence[Source],
    tolerance: Size | None,
    grade: str,
    name: str | None,
) -> Measured:
    def standard(volume: float) -> float:
        # A calibrated volume, such as 9.97 mL, is that of the 10 mL pipette.
        nominal = next((size for size in table if abs(volume - size) <= 0.01 * size), None)
        return table[nominal][column] if nominal else _rule_of_thumb(volume, grade)

    column = _column(grade)
    if tolerance is not None:
        width = width_of(tolerance, "tolerance")
    elif start._node.is_column:
        volumes, places = np.unique(start.value, return_inverse=True)
        width = Width(np.array([*map(standard, volumes)])[places])  # type: ignore[arg-type]
    else:
        width = Width(standard(start.value))
    own = _within(convention().glassware, width, instrument)
    return finish(start, (own, *sources), name)


def pipette(
    volume: Reading,
    *sources: Source,
    tolerance: Size | None = None,
    grade: str = "A",
    name: str | None = None,
    each: bool = False,
) -> Measured:
    """A volumetric pipette, in mL, with its engraved tolerance, else that of ISO 648.

    For a size that the standard lacks, 0.2 % (class A) or 0.5 % (class B) of the volume.
    """
    start = volume_of(volume, sources, each)
    return _one_mark("pipette", glassware.PIPETTES, start, sources, tolerance, grade, name)


def flask(
    volume: Reading,
    *sources: Source,
    tolerance: Size | None = None,
    grade: str = "A",
    name: str | None = None,
    each: bool = False,
) -> Measured:
    """A volumetric flask, in mL, with its engraved tolerance, else that of ISO 1042."""
    start = volume_of(volume, sources, each)
    return _one_mark("flask", glassware.FLASKS, start, sources, tolerance, grade, name)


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
    each: bool = False,
) -> Measured:
    """A volume poured from a burette, in mL: two readings.

    With no tolerance, that of ISO 385 for its `capacity` (by default the smallest of 25, 50 and
    100 mL that holds the volume) and its graduation (by default the coarsest for that capacity).
    """
    start, column = volume_of(volume, sources, each), _column(grade)
    most = float(start.value.max(initial=0)) if start._node.is_column else start.value
    if capacity is None:
        size: float = next((c for c in _USUAL_BURETTES if c >= most), most)
    elif (size := _millilitres(capacity, "capacity")) < most:
        raise error("lab.overflow", volume=write_number(most), capacity=write_number(size))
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
    return finish(start, (*_graduated_glass("burette", tolerance, graduation, 2), *sources), name)


def graduated_pipette(
    volume: Reading,
    *sources: Source,
    tolerance: Size | None = None,
    graduation: Size | None = None,
    readings: int = 1,
    name: str | None = None,
    each: bool = False,
) -> Measured:
    """A graduated pipette, in mL: ``readings=1`` if it is emptied, 2 between two marks."""
    as_count(readings, "readings=", 1, 2)
    own = _graduated_glass("graduated_pipette", tolerance, graduation, readings)
    return finish(volume_of(volume, sources, each), (*own, *sources), name)


def cylinder(
    volume: Reading,
    *sources: Source,
    tolerance: Size | None = None,
    graduation: Size | None = None,
    name: str | None = None,
    each: bool = False,
) -> Measured:
    """A measuring cylinder, in mL: one reading."""
    own = _graduated_glass("cylinder", tolerance, graduation, 1)
    return finish(volume_of(volume, sources, each), (*own, *sources), name)


def _display(step: Size | None, instrument: str) -> Source:
    return _within("uniform", _needed(step, "resolution", instrument).times(1 / 2), "resolution")


def balance(
    mass: Reading,
    *sources: Source,
    resolution: Size | None = None,
    name: str | None = None,
    each: bool = False,
) -> Measured:
    """A mass in g on a balance whose display moves by `resolution`: u = q/√12."""
    if sources and isinstance(sources[0], str):
        raise error("lab.no_unit_here", unit="g")
    start = to_step(start_of(mass, "g", each), _needed(resolution, "resolution", "balance"))
    return finish(start, (_display(resolution, "balance"), *sources), name)


def digital(
    value: Reading,
    unit: str = "",
    *sources: Source,
    resolution: Size | None = None,
    name: str | None = None,
    each: bool = False,
) -> Measured:
    """A digital display that moves by `resolution`: u = q/√12 (GUM F.2.2.1)."""
    unit, sources = unit_and_sources(unit, sources)
    start = to_step(start_of(value, unit, each), _needed(resolution, "resolution", "digital"))
    return finish(start, (_display(resolution, "digital"), *sources), name)


def graduated(
    value: Reading,
    unit: str = "",
    *sources: Source,
    graduation: Size | None = None,
    readings: int = 1,
    name: str | None = None,
    each: bool = False,
) -> Measured:
    """A ruler, a dial or a thermometer, read once or at both ends (``readings=2``)."""
    unit, sources = unit_and_sources(unit, sources)
    own = _graduation(_needed(graduation, "graduation", "graduated"), readings)
    return finish(start_of(value, unit, each), (own, *sources), name)


def meter(
    value: Reading,
    unit: str = "",
    *sources: Source,
    percent: float | str = 0,
    counts: float = 0,
    resolution: Size | None = None,
    name: str | None = None,
    each: bool = False,
) -> Measured:
    """A multimeter: uniform within `percent` of the reading + `counts` steps, and its display."""
    unit, sources = unit_and_sources(unit, sources)
    start, width = start_of(value, unit, each), _needed(resolution, "resolution", "meter")
    start, step = to_step(start, width), width.applied_to(start.value, start._node.unit)
    percent = percent.strip().removesuffix("%") if isinstance(percent, str) else percent
    half_width = as_positive(percent, "percent", or_zero=True) / 100 * abs(start.value)
    half_width += as_positive(counts, "counts", or_zero=True) * step
    own = [_within("uniform", Width(half_width), "accuracy")] if np.any(half_width) else []
    return finish(start, (*own, _display(step, "meter"), *sources), name)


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
