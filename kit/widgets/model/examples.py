"""The measurement that a widget shows when it is given none."""

from kit.lab.instruments import burette, drops, pipette
from kit.metrology.model.quantity import Quantity
from kit.metrology.type_b import measure, normal
from kit.notation.settings import configure


def ammonia() -> Quantity:
    """A CPGE handout's titration, after M. Emond (ed.), Techniques expérimentales en chimie."""
    with configure(convention="gum"):
        c = measure(0.1, "mol/L", normal("0.1 %"), name="c")
        sample = pipette(20, tolerance=0.02, name="V0")
        end_point = burette(20.10, drops(1), tolerance=0.04, name="Veq")
    concentration: Quantity = c * end_point / sample
    return concentration.named("c0")
