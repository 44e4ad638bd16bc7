"""Angles with no unit. A pupil's are in degrees, and the kit would take them in radians."""

from collections.abc import Iterator, Mapping
from typing import Any

from kit.metrology.formula.parser import Term

_OF_AN_ANGLE = ("sin", "cos", "tan")
_KEEP_AN_ANGLE = ("+", "-", "*", "/", "negative", "abs", "number", "variable")


def _terms(term: Term) -> Iterator[Term]:
    yield term
    for argument in term.arguments:
        yield from _terms(argument)


def _parts(angle: Term) -> Iterator[Term]:
    """What is added up to make an angle: each part is an angle of its own."""
    if angle.kind in ("+", "-", "negative"):
        for argument in angle.arguments:
            yield from _parts(argument)
    else:
        yield angle


def bare_angles(term: Term, values: Mapping[str, Any]) -> list[str]:
    """The variables with no unit that stand as an angle, as i in sin(i) or in sin((i + r)/2).

    With π, a function or a quantity that has a unit, as in cos(ω·t), radians are meant.
    """
    names: list[str] = []
    angles = (one.arguments[0] for one in _terms(term) if one.kind in _OF_AN_ANGLE)
    for angle in angles:
        for part in _parts(angle):
            plain = all(one.kind in _KEEP_AN_ANGLE for one in _terms(part))
            if plain and all(name in values and not values[name].unit for name in part.variables()):
                names += part.variables()
    return list(dict.fromkeys(names))
