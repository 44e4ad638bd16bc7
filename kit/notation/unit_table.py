"""The units of a school laboratory: symbol, size in SI, dimension and usual prefixes."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cache

Exponent = int | Fraction
Dimension = tuple[Exponent, ...]

CELSIUS = "°C"
CELSIUS_INTERVAL = "Δ°C"
CELSIUS_ZERO = 273.15
TEN = "10"


@dataclass(frozen=True)
class Symbol:
    """One unit symbol, prefix included."""

    scale: Fraction
    dimension: Dimension
    kind: str = ""
    """For a unit with no dimension, what it counts: an angle never converts to a percentage."""


def _dimension(
    m: int = 0, kg: int = 0, s: int = 0, A: int = 0, K: int = 0, mol: int = 0, cd: int = 0
) -> Dimension:
    return (m, kg, s, A, K, mol, cd)


NO_DIMENSION = _dimension()
TEMPERATURE = _dimension(K=1)
CURRENT_AXIS = 3
_LENGTH, _MASS, _TIME = _dimension(m=1), _dimension(kg=1), _dimension(s=1)
_ENERGY, _PRESSURE = _dimension(m=2, kg=1, s=-2), _dimension(m=-1, kg=1, s=-2)

_PREFIXES = {"f": -15, "p": -12, "n": -9, "µ": -6, "m": -3, "c": -2, "d": -1}
_PREFIXES |= {"da": 1, "h": 2, "k": 3, "M": 6, "G": 9, "T": 12, "P": 15}
_SMALL = "f p n µ m"
_USUAL = _SMALL + " k M G T"

# Each unit takes only the prefixes that are met with it, so that "ML" or "Mm" is caught as a slip.
_UNITS: dict[str, tuple[str | float, Dimension, str]] = {
    "m": ("1", _LENGTH, _SMALL + " c d da h k"),
    "g": ("1e-3", _MASS, _SMALL + " c d da h k"),
    "s": ("1", _TIME, _SMALL + " c k"),
    "A": ("1", _dimension(A=1), _SMALL + " k"),
    "K": ("1", TEMPERATURE, "µ m"),
    "mol": ("1", _dimension(mol=1), _SMALL + " c k"),
    "cd": ("1", _dimension(cd=1), "m"),
    "Hz": ("1", _dimension(s=-1), _USUAL + " P"),
    "N": ("1", _dimension(m=1, kg=1, s=-2), _USUAL + " c da"),
    "Pa": ("1", _PRESSURE, _USUAL + " h"),
    "J": ("1", _ENERGY, _USUAL),
    "W": ("1", _dimension(m=2, kg=1, s=-3), _USUAL),
    "C": ("1", _dimension(s=1, A=1), _SMALL + " k"),
    "V": ("1", _dimension(m=2, kg=1, s=-3, A=-1), _USUAL),
    "Ω": ("1", _dimension(m=2, kg=1, s=-3, A=-2), _USUAL),
    "S": ("1", _dimension(m=-2, kg=-1, s=3, A=2), _USUAL + " d"),
    "F": ("1", _dimension(m=-2, kg=-1, s=4, A=2), _SMALL),
    "H": ("1", _dimension(m=2, kg=1, s=-2, A=-2), "n µ m"),
    "T": ("1", _dimension(kg=1, s=-2, A=-1), _SMALL),
    "Wb": ("1", _dimension(m=2, kg=1, s=-2, A=-1), _SMALL),
    "Bq": ("1", _dimension(s=-1), _USUAL),
    "Gy": ("1", _dimension(m=2, s=-2), _SMALL),
    "Sv": ("1", _dimension(m=2, s=-2), _SMALL),
    "lm": ("1", _dimension(cd=1), ""),
    "lx": ("1", _dimension(m=-2, cd=1), "k"),
    "L": ("1e-3", _dimension(m=3), _SMALL + " c d da h"),
    "M": ("1000", _dimension(m=-3, mol=1), _SMALL),
    "min": ("60", _TIME, ""),
    "h": ("3600", _TIME, ""),
    "d": ("86400", _TIME, ""),
    "a": ("31557600", _TIME, ""),
    "t": ("1000", _MASS, ""),
    "Å": ("1e-10", _LENGTH, ""),
    "in": ("0.0254", _LENGTH, ""),
    "au": ("149597870700", _LENGTH, ""),
    "ha": ("1e4", _dimension(m=2), ""),
    "bar": ("1e5", _PRESSURE, "m"),
    "atm": ("101325", _PRESSURE, ""),
    "mmHg": ("133.322387415", _PRESSURE, ""),
    "Torr": ("101325/760", _PRESSURE, ""),
    "psi": ("6894.757293168361", _PRESSURE, ""),
    "eV": ("1.602176634e-19", _ENERGY, "m k M G T"),
    "cal": ("4.184", _ENERGY, "k"),
    "Wh": ("3600", _ENERGY, "m k M G"),
    "Ah": ("3600", _dimension(s=1, A=1), "m"),
    "δ": ("1", _dimension(m=-1), ""),
    CELSIUS: ("1", TEMPERATURE, ""),
    CELSIUS_INTERVAL: ("1", TEMPERATURE, ""),
}

_PURE: dict[str, tuple[str | float, str]] = {
    "rad": ("1", "angle"),
    "mrad": ("1e-3", "angle"),
    "µrad": ("1e-6", "angle"),
    "°": (math.pi / 180, "angle"),
    "′": (math.pi / 10_800, "angle"),
    "″": (math.pi / 648_000, "angle"),
    "%": ("1e-2", "ratio"),
    "‰": ("1e-3", "ratio"),
    "ppm": ("1e-6", "ratio"),
    "ppb": ("1e-9", "ratio"),
    TEN: ("10", "ratio"),
    "pH": ("1", "pH"),
    "dB": ("1", "dB"),
    "tr": ("1", "turns"),
    "px": ("1", "pixels"),
}

_SPELLINGS = {
    "m": "metre meter mètre",
    "g": "gram gramme",
    "s": "sec second seconde",
    "min": "mn minute",
    "h": "hour heure",
    "d": "j day jour",
    "a": "an yr year année",
    "L": "litre liter",
    "mol": "mole",
    "A": "ampere ampère",
    "V": "volt",
    "W": "watt",
    "J": "joule",
    "N": "newton",
    "K": "kelvin",
    "Hz": "hertz",
    "Pa": "pascal",
    "Torr": "torr",
    "T": "tesla",
    "lx": "lux",
    "au": "ua",
    "δ": "dpt dioptre dioptrie",
    "Å": "angstrom",
    "rad": "radian",
    "°": "deg degree degré",
    "′": "arcmin",
    "″": "arcsec",
    "tr": "rev turn tour",
    "px": "pixel",
    CELSIUS: "degc celsius",
}

# A product of SI units that has one of these dimensions takes its name: V/A is Ω.
NAMED = {_UNITS[name][1]: name for name in ("s", "A", "N", "Pa", "J", "W", *"CVΩSFHT")}


@cache
def symbols() -> dict[str, Symbol]:
    """Every symbol, with each of its prefixes."""
    table = {
        name: Symbol(Fraction(size), NO_DIMENSION, kind) for name, (size, kind) in _PURE.items()
    }
    for name, (size, dimension, prefixes) in _UNITS.items():
        scale = Fraction(size)
        table[name] = Symbol(scale, dimension)
        for prefix in prefixes.split():
            table[prefix + name] = Symbol(scale * Fraction(10) ** _PREFIXES[prefix], dimension)
    return table


@cache
def unprefixed(symbol: str) -> str:
    """L for mL, and min for min."""
    if symbol in _UNITS or symbol in _PURE:
        return symbol
    return next((symbol[cut:] for cut in (1, 2) if symbol[cut:] in _UNITS), symbol)


def standard_symbol(typed: str) -> str | None:
    """The symbol that a usual spelling stands for (ml, um, kohm, Volts); None if there is none."""
    known = symbols()
    if typed in known:
        return typed
    if typed == "cc":
        return "mL"
    word = typed.lower()
    for symbol, spellings in _SPELLINGS.items():
        if typed in spellings.split() or (
            len(word) > 2 and {word, word.removesuffix("s")} & set(spellings.split()) - {"j"}
        ):
            return symbol
    if word.removesuffix("s").endswith("ohm"):
        typed = typed[: word.rindex("ohm")] + "Ω"
    elif typed.endswith("l") and not typed.endswith(("mol", "cal")):
        typed = typed[:-1] + "L"
    if typed.startswith("u"):
        typed = "µ" + typed[1:]
    return typed if typed in known else None
