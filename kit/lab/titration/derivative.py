"""The equivalence at the peak of the curve's derivative."""

from dataclasses import dataclass

from kit.lab.titration.curve import Construction, Equivalence, equivalence, method_error, read_curve
from kit.lab.titration.jumps import Jump, Rise, chosen_jump, jumps_of, rise_of
from kit.metrology.fitting.points import Values
from kit.metrology.model.quantity import Quantity
from kit.metrology.type_b import Source
from kit.notation.language import text


@dataclass(frozen=True, eq=False)
class Peak(Construction):
    """The slopes between successive points, and their peak."""

    method = "derivative"
    rise: Rise
    jump: Jump

    @property
    def width(self) -> float:
        """At half height."""
        return self.jump.end - self.jump.start

    def note(self) -> str:
        return text("titration.note.derivative", width=self.curve.written(self.width, 2))


def derivative(
    volume: Values,
    signal: Values,
    *sources: Source,
    near: float | str | Quantity | None = None,
    unit: str = "",
    name: str | None = "Veq",
    signal_name: str | None = None,
    signal_unit: str = "",
) -> Equivalence:
    """The middle of the interval in which the pH, or the potential, changes fastest.

    The peak's width at half height, w, is taken as the full width of a uniform law: u = w/√12.
    `sources` add the burette's errors. `near` picks one of several jumps. Volumes are in mL,
    unless they bring a unit or `unit` is given.
    """
    curve = read_curve(volume, signal, unit, signal_name, signal_unit)
    rise = rise_of(curve)
    jump = chosen_jump(curve, rise, jumps_of(rise), near)
    peak = Peak(curve, float(rise.middles[jump.top]), rise, jump)
    return equivalence(peak, [method_error("uniform", peak.width / 2, "peak")], sources, name)
