"""The course's worked examples, for the tests. docs/reference/validation.md credits their data."""

import kit
from kit import instruments

CONDUCTIVITY = [0.1318, 0.1353, 0.1246, 0.1303, 0.1293, 0.1332, 0.1336, 0.1324]
PERMANGANATE = [
    *(0.183983, 0.187, 0.183983, 0.18492206, 0.1999, 0.192, 0.2026303, 0.23147, 0.196087),
    *(0.1982668, 0.193479, 0.21575, 0.2, 0.19607843, 0.21685105, 0.1863, 0.206, 0.19860456),
]


def ammonia():
    c = kit.measure(0.1, "mol/L", kit.normal("0.1 %"), name="c")
    V0 = instruments.pipette(20, tolerance=0.02, name="V0")
    Veq = instruments.burette(20.10, instruments.drops(1), tolerance=0.04, name="Veq")
    return (c * Veq / V0).named("c0")


def vinegar(M=None):
    """Veq, the diluted and the whole concentration, and the degree."""
    with kit.configure(convention="analytical"):
        sources = instruments.thermal(2.6), kit.normal(0.0208305), kit.normal(0.03, "detection")
        Veq = instruments.burette(13.35, *sources, tolerance=0.125, name="Veq")
    base = kit.measure(0.10, "mol/L", kit.triangular(0.01), name="NaOH")
    V1, V2 = (kit.measure(9.97, "mL", u=0.0157369, name=name) for name in ("V1", "V2"))
    diluted = (base * Veq / V1).named("Cd")
    whole = (diluted * kit.measure(100.34, "mL", u=0.108174, name="Vf") / V2).named("C")
    M = M or kit.molar_mass("CH3COOH", name="M")
    degree = kit.measure(100, "°") * (whole * M / kit.measure(1020, "g/L"))
    return Veq, diluted, whole, degree.named("D")
