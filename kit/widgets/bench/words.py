"""The bench's messages, and its numbers as text."""

from kit.notation.language import text
from kit.notation.rounding import rounded_pair
from kit.notation.writing import with_unit, write_decimal, write_number
from kit.widgets.bench.experiment import Experiment, Instrument, Method
from kit.widgets.quiz import unbroken


def say(key: str, /, **values: object) -> str:
    return unbroken(text(f"widget_bench.{key}", **values))


def about(experiment: Experiment, key: str, /, **values: object) -> str:
    """A message of the experiment's own."""
    return say(f"{experiment.name}.{key}", **values)


def name_of(experiment: Experiment, part: Instrument | Method) -> str:
    return about(experiment, f"{part.name}.name")


def duration(seconds: int) -> str:
    """2 min 05 s."""
    minutes, rest = divmod(seconds, 60)
    written = f"{minutes} min {rest:02} s" if minutes else f"{rest} s"
    return written.removesuffix(" 00 s").replace(" ", "\u00a0")


def rough(number: float, unit: str) -> str:
    """An uncertainty or a gap, to two digits."""
    return with_unit(write_number(number, 2), unit)


def beside(value: float, u: float, unit: str) -> str:
    """A value, to the last place of its u written with two digits."""
    return with_unit(write_decimal(rounded_pair(value, u, 2, "nearest")[0]), unit)
