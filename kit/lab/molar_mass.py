"""Molar masses from chemical formulas."""

import re
from collections import Counter
from functools import cache

from kit.lab.atomic_weights import ATOMIC_WEIGHTS
from kit.metrology.model.graph import Error, Node
from kit.metrology.model.quantity import Quantity
from kit.notation.errors import KitError, error, quoted, warn
from kit.notation.reading import as_name
from kit.notation.unit_parsing import parse_unit

LONGEST_FORMULA = 200
_SIGNS = str.maketrans("₀₁₂₃₄₅₆₇₈₉⋅•∙*", "0123456789····")
_CLOSING = {"(": ")", "[": "]", "{": "}"}
_TOKEN = re.compile(r"([A-Z][a-z]?|[)\]}])([1-9]\d{0,5})?|[(\[{]|[- =]", re.ASCII)
_STATE_OR_CHARGE = re.compile(
    r"(?:[⁰¹²³⁴⁵⁶⁷⁸⁹]*[⁺⁻]|[ ^]\d?[+-]|(?<![\d+-])(?:\++|-+))? ?(?:\((?:aq|[slg])\))?$"
)
# The ions whose last digit is surely a number of atoms: MnO4-, HCO3-, NH4+.
_USUAL_ION = re.compile(r"(?:(?<=[A-Za-z\d]O[2-4])-|(?<=NH4)\+)$")
# In C1.5H3 or CH1.8O the point is a decimal one, and no hydrate's.
_DECIMAL_COUNT = re.compile(r"[A-Za-z]1[.,]\d|\d[.,]\d+(?:[A-Z][a-z]?\d*)?$")
# A point before a digit is a hydrate's, as in CuSO4.5H2O, except in ·0.5H2O and ·1,5H2O.
_PART = re.compile(r" *(\d{1,3}/[1-9]|\d{1,3}(?:[.,]\d{1,3})?|½)? *([^·.,]+)(?:[·.,]|$)", re.ASCII)
_NAMED = {"KHP": "KHC8H4O4"}
# Short names that spell a formula by chance: PVC, PBS, CFC, and the Pr of a propyl group.
_ACRONYM = re.compile(r"(?=.*[BPUVWY])[A-Z]{3,}|H?[CH]FC|NHS|.*PrO(?:H|Na|K)")
_WRONG_CASE = re.compile(r"^(?:CU|SI|NI|PB|SN|SB|BI)(?![a-z])|(?<=.)CI(?![a-z])")


def _unreadable(formula: str) -> KitError:
    return error("lab.formula", given=quoted(formula))


def _atoms_of_part(part: str, formula: str) -> Counter[str]:
    groups: list[Counter[str]] = [Counter()]
    awaited: list[str] = []
    at = 0
    while at < len(part):
        token = _TOKEN.match(part, at)
        if token is None:
            raise _unreadable(formula)
        at, symbol, count = token.end(), token[1], int(token[2] or 1)
        if token[0] in _CLOSING:
            groups.append(Counter())
            awaited.append(_CLOSING[token[0]])
        elif symbol in _CLOSING.values():
            if not awaited or awaited.pop() != symbol or not groups[-1]:
                raise _unreadable(formula)
            inner = groups.pop()
            groups[-1].update({element: n * count for element, n in inner.items()})
        elif symbol:
            if symbol not in ATOMIC_WEIGHTS:
                raise error("lab.element", symbol=symbol, given=quoted(formula))
            groups[-1][symbol] += count
    if awaited or not groups[0]:
        raise _unreadable(formula)
    for symbol, digits in re.findall(r"([A-Z][a-z]?)(\d+0\d*)", part):
        if len(digits) > 2 or (digits == "20" and "C" not in groups[0]):  # H20, Fe203, C6H1206
            warn("lab.zero_for_oxygen", given=quoted(formula), symbol=symbol, count=digits)
    return groups[0]


def _atoms(formula: str) -> dict[str, float]:
    source = formula.translate(_SIGNS).strip()
    source = _USUAL_ION.sub("", _STATE_OR_CHARGE.sub("", source, count=1))
    source = re.sub(r"(?<=[\w)\]]) +(?=\d+ ?H2O$)", "·", source)
    if _DECIMAL_COUNT.search(source):
        raise _unreadable(formula)
    if re.search(r"\d[+-]$", source):  # is SO42- four or forty-two O?
        raise error("lab.charge", given=quoted(formula))
    atoms: dict[str, float] = {}
    at = 0
    while at < len(source) or not atoms:
        part = _PART.match(source, at)
        if part is None:
            raise _unreadable(formula)
        at = part.end()
        above, _, below = (part[1] or "1").replace("½", "1/2").replace(",", ".").partition("/")
        if not float(above):
            raise _unreadable(formula)
        for element, count in _atoms_of_part(part[2], formula).items():
            atoms[element] = atoms.get(element, 0) + count * float(above) / float(below or 1)
    return atoms


@cache
def _atomic_weight(element: str) -> Quantity:
    """One variable for all formulas, whose error has the same identity in every process."""
    weight, half_width = ATOMIC_WEIGHTS[element]
    shared = Error(f"atomic weight of {element}", "uniform", half_width)
    return Quantity(Node(weight, parse_unit("g/mol"), errors=(shared,), name=f"M({element})"))


def molar_mass(formula: str, name: str | None = None) -> Quantity:
    """The molar mass of "CH3COOH", "Ca(OH)2" or "CuSO4·5H2O", from IUPAC's atomic weights.

    The atoms of one element share one error, within a formula and from one formula to another.

    >>> molar_mass("CH3COOH")
    M(CH3COOH) = (60.0520 ± 0.0026) g/mol
    """
    if not isinstance(formula, str) or len(formula) > LONGEST_FORMULA:
        raise _unreadable(formula)
    typed = formula.strip()
    atoms = _atoms(_NAMED.get(typed, typed))
    if slip := _WRONG_CASE.search(typed):
        meant = "Cl" if slip[0] == "CI" else slip[0].capitalize()
        warn("lab.wrong_case", given=quoted(typed), typed=slip[0], meant=meant)
    elif typed not in _NAMED and _ACRONYM.fullmatch(typed):
        warn("lab.acronym", given=quoted(typed), elements=" + ".join(atoms))
    first, *others = (
        _atomic_weight(element) if count == 1 else count * _atomic_weight(element)
        for element, count in atoms.items()
    )
    return sum(others, first).named(as_name(name) or f"M({typed})")
