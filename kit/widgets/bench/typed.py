"""The value and the u that a student types, with a comma, a unit or a ±."""

from kit.notation.errors import KitError
from kit.notation.language import text, without_code
from kit.notation.reading import leading_number
from kit.notation.result_parsing import WrittenResult, read_result
from kit.notation.tidying import is_a_calculation, tidied
from kit.notation.unit_parsing import parse_unit
from kit.notation.units import interval_factor
from kit.notation.writing import with_unit, write_number
from kit.widgets.bench.experiment import Experiment
from kit.widgets.bench.words import say

_FAR = 0.25
_FINEST = 1e-9


def stated(value: object, u: object, experiment: Experiment) -> tuple[float, float]:
    """Both in the experiment's unit. A slip of unit or of box is sent back, and costs no round."""
    unit, near = experiment.unit, experiment.standard.value
    typed_value, typed_u = ("" if one is None else str(one).strip() for one in (value, u))
    if not typed_value:
        raise KitError(say("typed.no_value"))
    written = _read(typed_value, "value", unit)
    factor = _factor(written, unit)
    number = float(written.value) * factor
    if abs(number - near) > _FAR * near:
        raise KitError(say("typed.far", given=_shown(number, unit), near=_shown(near, unit)))
    if written.uncertainty is not None:
        if typed_u:
            raise KitError(say("typed.twice"))
        with without_code():
            spread = written.u * factor
    elif typed_u:
        spread = _uncertainty(typed_u, number, unit)
    else:
        raise KitError(say("typed.no_u"))
    if spread < _FINEST:
        raise KitError(say("typed.zero"))
    if spread > _FAR * near:
        raise KitError(say("typed.huge", given=_shown(spread, unit)))
    return number, spread


def _uncertainty(typed: str, value: float, unit: str) -> float:
    written = _read(typed, "u", unit)
    if written.uncertainty is not None or written.k is not None:
        raise KitError(say("typed.u"))
    if written.unit.written() == "%":
        return float(written.value) * value / 100
    return float(written.value) * _factor(written, unit)


def _read(typed: str, box: str, unit: str) -> WrittenResult:
    typed = tidied(typed, unit)
    with without_code():
        try:
            return read_result(typed)
        except KitError:
            if is_a_calculation(typed):
                raise KitError(text("lessons.work_it_out")) from None
            number = leading_number(typed)
            if number and number[1].isalpha():
                raise  # only the unit is wrong, and its own message suggests a spelling
            raise KitError(say(f"typed.{box}")) from None


def _factor(written: WrittenResult, unit: str) -> float:
    """With no unit, it is the one beside the box."""
    try:
        return interval_factor(written.unit, parse_unit(unit)) if written.unit.terms else 1
    except KitError:
        raise KitError(say("typed.unit", given=written.unit.written(), unit=unit)) from None


def _shown(number: float, unit: str) -> str:
    return with_unit(write_number(number), unit)
