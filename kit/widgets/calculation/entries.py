"""What a student has typed into the calculator, kept as text, mistakes included."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from numbers import Real

from kit.metrology.formula.parser import python_number
from kit.notation.conventions import Convention, one_of
from kit.notation.errors import error, quoted
from kit.notation.language import language
from kit.notation.reading import ColumnLike, as_numbers, from_pandas
from kit.notation.writing import localised

MOST_READINGS = 10_000
MOST_SOURCES = 20

SOURCES = (
    "normal",
    "uniform",
    "triangular",
    "arcsine",
    "resolution",
    "certificate",
    "hysteresis",
    "drops",
    "thermal",
)


@dataclass(frozen=True)
class Instrument:
    """The arguments of a function of `kit.instruments`, and the unit that it works in, if fixed."""

    needed: tuple[str, ...] = ()
    optional: tuple[str, ...] = ()
    unit: str = ""

    @property
    def fields(self) -> tuple[str, ...]:
        return self.needed + self.optional


INSTRUMENTS = {
    "": Instrument(),
    "pipette": Instrument((), ("tolerance", "grade"), "mL"),
    "flask": Instrument((), ("tolerance", "grade"), "mL"),
    "burette": Instrument((), ("tolerance", "graduation", "capacity", "grade"), "mL"),
    "graduated_pipette": Instrument(("tolerance",), ("graduation", "readings"), "mL"),
    "cylinder": Instrument(("tolerance",), ("graduation",), "mL"),
    "balance": Instrument(("resolution",), (), "g"),
    "digital": Instrument(("resolution",)),
    "graduated": Instrument(("graduation",), ("readings",)),
    "meter": Instrument(("resolution",), ("percent", "counts")),
    "molar_mass": Instrument(),
}
FIELDS = tuple(dict.fromkeys(name for kind in INSTRUMENTS.values() for name in kind.fields))
CHOICES = {"grade": ("A", "B"), "readings": ("1", "2")}
"""The fields that are picked from a list; the first choice is the instrument's default."""


@dataclass(frozen=True)
class SourceEntry:
    """One line of a variable's sources; it counts once it has a size."""

    kind: str = "normal"
    size: str = ""
    name: str = ""


@dataclass(frozen=True)
class Entry:
    """One variable."""

    value: str = ""
    unit: str = ""
    instrument: str = ""
    fields: Mapping[str, str] = field(default_factory=dict)
    sources: tuple[SourceEntry, ...] = ()

    def argument(self) -> dict[str, object]:
        """As `calculator` takes it."""
        given: dict[str, object] = {
            "value": self.value,
            "unit": self.unit,
            "instrument": self.instrument,
            **{
                name: self.fields.get(name, "")
                for name in INSTRUMENTS[self.instrument].fields
                if self.fields.get(name) not in CHOICES.get(name, ())[:1]
            },
            "sources": [
                (source.kind, source.size, source.name)[: 3 if source.name else 2]
                for source in self.sources
                if source.size.strip()
            ],
        }
        return {key: value for key, value in given.items() if value}


@dataclass(frozen=True)
class Entries:
    """The whole form. `inputs` also keeps the variables that have left the formula."""

    formula: str
    inputs: Mapping[str, Entry]
    unit: str
    reference: str
    convention: Convention
    p: float | None = None
    """The coverage probability of the expanded result, if one is asked for."""


def as_typed(given: object) -> str:
    """A number, several readings or a column, as they would be typed."""
    if given is None or isinstance(given, str):
        return given or ""
    if isinstance(given, Real):
        try:
            return localised(python_number(float(given)))
        except OverflowError:
            raise error("input.not_finite", what=quoted(given), given="∞") from None
    if isinstance(given, tuple) and [*map(type, given)] == [int, int]:
        raise error("input.decimal_comma", whole=given[0], decimals=given[1])
    if not isinstance(given, Iterable | ColumnLike):
        raise error("widget_calculator.not_typed", given=quoted(given))
    readings = as_numbers(given)
    if len(readings) > MOST_READINGS:
        raise error("widget_calculator.too_many_readings", most=MOST_READINGS)
    separator = " ; " if language().decimal_mark == "," else "; "
    return separator.join(localised(python_number(reading)) for reading in readings)


def entries_of(inputs: object, what: str = "inputs") -> dict[str, Entry]:
    """The `inputs` argument of `calculator`, checked for its shape; its values may be anything."""
    if inputs is None:
        return {}
    if not isinstance(inputs, Mapping):
        raise error("widget_calculator.inputs", what=what, given=quoted(inputs))
    return {str(name): entry_of(given, what) for name, given in inputs.items()}


def entry_of(given: object, what: str) -> Entry:
    """One variable of the argument `what`."""
    if not isinstance(given, Mapping):
        given = {"value": given}
    instrument = one_of(given.get("instrument", ""), INSTRUMENTS, "instrument")
    fields = INSTRUMENTS[instrument].fields
    for key in given:
        one_of(key, ("value", "unit", "instrument", "sources", *fields), what)
    typed = {name: as_typed(given[name]) for name in fields if name in given}
    for name in typed.keys() & CHOICES.keys():
        one_of(typed[name], CHOICES[name], name)
    value, sources = from_pandas(given.get("value")), given.get("sources", ())
    if not isinstance(sources, list | tuple) or len(sources) > MOST_SOURCES:
        raise error("widget_calculator.sources", given=quoted(sources), most=MOST_SOURCES)
    unit = value.unit if isinstance(value, ColumnLike) else None
    return Entry(
        as_typed(value),
        as_typed(unit or given.get("unit")),
        instrument,
        typed,
        tuple(map(_source, sources)),
    )


def _source(given: object) -> SourceEntry:
    if not isinstance(given, list | tuple) or len(given) not in (2, 3):
        raise error("widget_calculator.sources", given=quoted(given), most=MOST_SOURCES)
    return SourceEntry(one_of(given[0], SOURCES, "sources"), *map(as_typed, given[1:]))
