"""A variable's entry as a call to the kit, which can be both made and written out as Python."""

import re
import textwrap
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from kit.lab import instruments
from kit.lab.molar_mass import molar_mass
from kit.lab.tables.cells import is_unit
from kit.metrology import type_b
from kit.metrology.formula.parser import python_number
from kit.metrology.type_a import repeated
from kit.notation.errors import KitError, error, quoted
from kit.notation.language import text
from kit.notation.reading import (
    as_number,
    as_numbers,
    number_and_unit,
    parse_number,
    question_commas,
)
from kit.notation.result_parsing import read_result, states_uncertainty
from kit.notation.unit_parsing import parse_unit
from kit.widgets.calculation.entries import CHOICES, INSTRUMENTS, MOST_READINGS, Entry, SourceEntry

LINE = 88
_LONGEST_READINGS = 30 * MOST_READINGS
_SIZES = ("tolerance", "graduation", "capacity", "resolution")


@dataclass(frozen=True)
class Code:
    """An argument that the program already holds, and the Python that stands for it."""

    value: Any
    python: str


@dataclass(frozen=True)
class Call:
    """A public function of the kit, and arguments that are numbers, text, lists or other calls."""

    function: Callable[..., Any]
    arguments: tuple[object, ...] = ()
    keywords: Mapping[str, object] = field(default_factory=dict)

    def made(self) -> Any:
        keywords = {name: _made(item) for name, item in self.keywords.items()}
        return self.function(*map(_made, self.arguments), **keywords)

    def python(self, start: str = "") -> str:
        """On one line after `start` if it fits, else with an argument to a line."""
        module = "kit.instruments" if self.function.__module__ == instruments.__name__ else "kit"
        parts = [literal(item) for item in self.arguments]
        parts += [f"{name}={literal(item)}" for name, item in self.keywords.items()]
        return laid_out(f"{start}{module}.{self.function.__name__}", parts)


def _made(item: object) -> object:
    if isinstance(item, dict):
        return {key: _made(one) for key, one in item.items()}
    return item.made() if isinstance(item, Call) else item.value if isinstance(item, Code) else item


def laid_out(start: str, parts: list[str], brackets: str = "()") -> str:
    """A call or a dictionary, from its written parts."""
    line = f"{start}{brackets[0]}{', '.join(parts)}{brackets[1]}"
    if len(line) <= LINE and "\n" not in line:
        return line
    body = "".join(textwrap.indent(f"{part},\n", "    ") for part in parts)
    return f"{start}{brackets[0]}\n{body}{brackets[1]}"


def literal(item: object) -> str:
    """Python for an argument. Whatever a text holds, it stays text."""
    if isinstance(item, Call):
        return item.python()
    if isinstance(item, Code):
        return item.python
    if isinstance(item, dict):
        return laid_out("", [f"{literal(key)}: {literal(one)}" for key, one in item.items()], "{}")
    if isinstance(item, float):
        return python_number(item)
    if isinstance(item, str):
        return repr(item) if '"' in item else f'"{repr(item)[1:-1]}"'
    if isinstance(item, tuple):
        return f"({', '.join(map(literal, item))})"
    if isinstance(item, list):
        written = f"[{', '.join(map(literal, item))}]"
        numbers = all(isinstance(one, float) for one in item)
        return textwrap.fill(written, LINE - 8, subsequent_indent=" ") if numbers else written
    return repr(item)


def call_for(name: str, entry: Entry) -> Call:
    """The call that makes this variable; KitError if something is lacking or unreadable."""
    if entry.instrument == "molar_mass":
        return Call(molar_mass, (entry.value.strip(),), {"name": name})
    value, unit, own = _value(entry.value, entry.unit.strip())
    sources, keywords = described(replace(entry, sources=(*own, *entry.sources)), unit)
    function = repeated if isinstance(value, list) else type_b.measure
    if not entry.instrument:
        return Call(function, (value, unit, *sources), {"name": name})
    first: tuple[object, ...] = (value,) if INSTRUMENTS[entry.instrument].unit else (value, unit)
    if _foreign(entry, unit):
        first = (Call(function, (value, unit)),)
    return Call(
        getattr(instruments, entry.instrument), (*first, *sources), {**keywords, "name": name}
    )


def _foreign(entry: Entry, unit: str) -> str:
    """Glassware works in mL: what was typed in another unit keeps that unit, sizes included."""
    own = INSTRUMENTS[entry.instrument].unit
    return unit if own and parse_unit(unit) != parse_unit(own) else ""


def described(entry: Entry, unit: str) -> tuple[list[Call], dict[str, object]]:
    """The sources of a value in this unit, and the arguments of its instrument."""
    instrument, foreign = INSTRUMENTS[entry.instrument], _foreign(entry, unit)
    sources = [_source(source, foreign) for source in entry.sources if source.size.strip()]
    keywords: dict[str, object] = {}
    for key in instrument.fields:
        typed = entry.fields.get(key, "").strip()
        if typed and typed not in CHOICES.get(key, ())[:1]:
            keywords[key] = _field(key, typed, foreign)
        elif key in instrument.needed:
            raise error("widget_calculator.needs", field=text(f"widget_calculator.field.{key}"))
    return sources, keywords


def _value(typed: str, unit: str) -> tuple[float | list[float], str, list[SourceEntry]]:
    """One value or several readings, their unit, and the uncertainty typed in "20,1 ± 0,2"."""
    parse_unit(unit)
    if len(typed) > _LONGEST_READINGS:
        raise error("widget_calculator.too_many_readings", most=MOST_READINGS)
    if states_uncertainty(typed):
        result = read_result(typed)
        question_commas(typed)
        own = [SourceEntry("normal", python_number(as_number(result.u)))]
        return as_number(result.value), _one_unit(str(result.unit), unit), own
    found = re.fullmatch(r"([^A-DF-Za-df-z]*\d) ((?:[^\W\d]|[°%]).{0,40})", typed.strip())
    numbers, last_unit = found.groups() if found and is_unit(found[2]) else (typed, "")
    if (readings := _readings(numbers)) is not None:
        return readings, _one_unit(last_unit, unit), []
    number, own_unit = number_and_unit(typed.strip().strip(";"))
    return number, _one_unit(own_unit, unit), []


def _one_unit(with_value: str, in_field: str) -> str:
    if parse_unit(with_value).terms and in_field and parse_unit(with_value) != parse_unit(in_field):
        raise error("widget_calculator.two_units", first=with_value, second=in_field)
    return in_field or with_value


def _readings(typed: str) -> list[float] | None:
    """None for one number, perhaps with its unit."""
    whole = parse_number(typed) is not None
    try:
        readings = as_numbers(typed)
    except KitError:
        if whole or not re.search(r"[;\t\n]\s*\S|\d,? +[-+]?\d", typed):
            return None
        raise
    if len(readings) < 2:
        return None
    if whole and len(readings) < 4:  # 299 792 458, or three readings?
        raise error("widget_calculator.one_or_several", given=quoted(typed))
    if len(readings) > MOST_READINGS:
        raise error("widget_calculator.too_many_readings", most=MOST_READINGS)
    return [float(reading) for reading in readings]


def _size(typed: str, unit: str, what: str) -> float | str:
    """A bare number, or text where it has a unit."""
    number, own = number_and_unit(typed.strip().removeprefix("±"), what)
    return f"{python_number(number)} {own or unit}" if own or unit else number


def _field(key: str, typed: str, unit: str) -> object:
    label = text(f"widget_calculator.field.{key}")
    if key in _SIZES:
        return _size(typed, unit, label)
    return typed if key == "grade" else as_number(typed.removesuffix("%").strip(), label)


def _source(source: SourceEntry, unit: str) -> Call:
    function = getattr(type_b, source.kind, None) or getattr(instruments, source.kind)
    size: float | str
    if source.kind in ("drops", "thermal"):
        counted = re.sub(r"\s*(?:°C|K|drops?|gouttes?)$", "", source.size.strip())
        size = as_number(counted.removeprefix("±"), "uncertainty")
    else:
        size = _size(source.size, unit, "uncertainty")
    return Call(function, (size,), {"name": source.name.strip()} if source.name.strip() else {})
