"""The units of a curve's parameters, worked out from those of x, y and what is known.

The model is computed on the numbers of the axes as they stand, so a number typed in it is in their
units. Only known quantities, angles and a result in another multiple of y's unit are converted.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction

import numpy as np

from kit.metrology.fitting.axis import Axis
from kit.metrology.fitting.nonlinear.balance import Balance, Demands, Powers, X, Y, unknowns
from kit.metrology.fitting.nonlinear.model import FormulaModel, Model, parts, rewritten
from kit.metrology.formula.parser import Term
from kit.metrology.model import arithmetic
from kit.metrology.model.graph import Node
from kit.notation.errors import KitError, error, warn
from kit.notation.reading import Floats
from kit.notation.unit_table import TEMPERATURE
from kit.notation.units import ONE, Unit, celsius, interval_unit, power, product, unit_of

_KELVIN = unit_of((("K", 1),))
_WIDEST_RADIANS = 20.0
_CONSTANTS = [math.pi, math.pi**2, math.pi**0.5, (2 * math.pi) ** 0.5, 2**0.5, 3**0.5, math.e]
_CONSTANTS += [math.log(2), math.log(10), (2 * math.log(2)) ** 0.5]
_PURE = [c * n / d for c in _CONSTANTS for n, d in ((1, 1), (2, 1), (4, 1), (8, 1), (1, 2), (4, 3))]


@dataclass
class Units:
    """The model as it is computed, and the unit of each parameter where that can be told."""

    model: Model
    known: dict[str, Node]
    """In the units in which the model takes them."""
    found: dict[str, tuple[Unit, float]] = field(default_factory=dict)
    """A parameter's unit, and the factor from the model's number to its value in that unit."""
    x_as_number: bool = False
    """Whether x, despite its unit, is under a logarithm or a fitted power."""

    def of(self, name: str) -> tuple[Unit, float]:
        return self.found.get(name, (ONE, 1.0))


def _is_pure(number: float) -> bool:
    """Whether a number is one of mathematics. Any other, like 8.314 or 1000, may hide a unit."""
    size = abs(number)
    if any((size * d).is_integer() and size * d < 5 for d in (1, 2, 3, 4, 8)):
        return True
    return any(abs(size / pure - 1) < 6e-4 or abs(size * pure - 1) < 6e-4 for pure in _PURE)


def _unit(powers: Powers, given: Mapping[str, Unit]) -> tuple[Unit, float]:
    """A product of the given units, and the factor that cancelling brings to its value."""
    unit, factor = ONE, 1.0
    for name, n in sorted(powers.items(), key=lambda item: item[1] < 0):
        raised, by_power = power(given[name], float(Fraction(abs(n)).limit_denominator(1000)))
        unit, by_product = product(unit, raised, 1 if n > 0 else -1)
        factor *= by_product * (by_power if n > 0 else 1 / by_power)
    return interval_unit(unit), factor


def _degree(model: Model) -> Unit:
    """What stands for the °C of an axis: the kelvin, in a model that converts by itself."""
    numbers = [t.number for t in parts(model.term)] if isinstance(model, FormulaModel) else []
    return _KELVIN if {273, 273.15, 273.16} & {*numbers, *model.known.values()} else celsius(0)


def _scaled(term: Term, factor: float) -> Term:
    return term if factor == 1 else Term("*", (term, Term("number", number=factor)))


class _Analysis:
    """The demands of a formula, met from the surest to the least sure."""

    def __init__(self, model: FormulaModel, x: Axis, y: Axis, known: Mapping[str, Node]) -> None:
        self.model, self.x, self.y = model, x, y
        self.units = Units(model, dict(known))
        degree = _degree(model)
        self.given = {s: degree if a.unit.origins else a.unit for s, a in ((X, x), (Y, y))}
        self.balance = Balance()
        self.leaves: dict[str, Term] = {}
        self.factors: dict[int, float] = {}
        self.demands = Demands(model, self._leaf)

    def _leaf(self, term: Term) -> Powers:
        symbol = term.name or f"#{id(term)}"
        self.leaves[symbol] = term
        return {symbol: 1.0}

    def _cancel(self, powers: Powers) -> tuple[Unit, float]:
        return _unit(self.balance.cancel(powers), self.given)

    def _pure_numbers(self) -> dict[str, Term]:
        values = {name: n.value for name, n in self.units.known.items() if not n.unit.terms}
        return {
            symbol: term
            for symbol, term in self.leaves.items()
            if (term.kind == "number" or term.name in values)
            and _is_pure(values.get(term.name, term.number))
        }

    def solved(self) -> Units:
        demands, pure = self.demands, self._pure_numbers()
        gaps = [self._cancel(powers)[0] for powers in demands.sums]
        homogeneous = not any(any(gap.dimension) for gap in gaps)
        in_angles = {id(part) for angle, _ in demands.angles for part in parts(angle)}
        for symbol, term in pure.items():
            if term.number == 1 or id(term) in in_angles:
                self._cancel({symbol: 1.0})
        for powers in (*demands.arguments, *demands.bases):
            left = self.balance.cancel(powers)
            self.units.x_as_number |= (
                X in left and bool(self.x.unit.terms) and not any(demands.alike)
            )
        left = self.balance.cancel(demands.result)
        gap, factor = _unit(left, self.given)
        if not any(gap.dimension) and self.y.unit.terms:
            self.factors[id(self.model.term)] = factor * float(gap.scale)
        elif set(left) - {Y} and self.x.unit.terms and self.y.unit.terms:
            homogeneous = False
        for symbol in pure:
            self._cancel({symbol: 1.0})
        self._settle_angles()
        for name, node in self.units.known.items():
            self.units.known[name] = self._converted(name, node)
        term = rewritten(
            self.model.term, lambda was, now: _scaled(now, self.factors.get(id(was), 1))
        )
        values = {name: node.value for name, node in self.units.known.items()}
        self.units.model = replace(self.model, term=term, known=values)
        if homogeneous:
            self._name_units()
        else:
            warn("curve.not_homogeneous")
        return self.units

    def _settle_angles(self) -> None:
        """sin takes radians, and arcsin and π give them, whatever the angles of the axes."""
        places = [(term, powers, 1) for term, powers in self.demands.angles]
        places += [
            (term, {symbol: 1.0}, -1)
            for symbol, term in self.leaves.items()
            if term.kind not in ("number", "variable")
        ]
        wide = np.abs(self.x.values).max() > _WIDEST_RADIANS
        for term, powers, sign in places:
            left = self.balance.cancel(powers)
            unit, factor = _unit(left, self.given)
            if unit.kinds == {"angle"} and not any(unit.dimension):
                to_radians = (factor * float(unit.scale)) ** sign
                self.factors[id(term)] = self.factors.get(id(term), 1.0) * to_radians
            elif left == {X: 1.0} and sign > 0 and wide and not unit.terms:
                warn("curve.degrees", name=self.x.name)

    def _converted(self, name: str, node: Node) -> Node:
        """A known quantity, in the unit that the formula needs; else it brings its own."""
        if not node.unit.terms:
            return node
        needed = self.balance.reduced({name: 1.0})
        if unknowns(needed):
            if node.unit.origins:
                node = arithmetic.convert(node, _KELVIN)
            self.given[f"={name} "] = node.unit
            self.balance.cancel({name: 1.0, f"={name} ": -1.0})
            return node
        unit, factor = _unit(needed, self.given)
        for symbol, axis in ((X, self.x), (Y, self.y)):
            if needed == {symbol: 1.0} and axis.unit.origins:
                unit = axis.unit  # 5 K may be a temperature or a difference: only °C will do
                if node.unit.terms not in (unit.terms, interval_unit(unit).terms):
                    raise error("curve.known_unit", name=name, unit=unit.described())
                return node
        try:
            node = arithmetic.convert(node, unit)
        except KitError:
            raise error("curve.known_unit", name=name, unit=unit.described()) from None
        return node if factor == 1 else arithmetic._rescaled(node, ONE, 1 / factor)

    def _name_units(self) -> None:
        in_radians = {name for angle, _ in self.demands.angles for name in _phases(angle)}
        for name in self.model.names:
            powers = self.balance.reduced({name: 1.0})
            if not unknowns(powers):
                unit, factor = _unit(powers, self.given)
                per_x = unit.terms and all(n < 0 for _, n in unit.terms)
                if name in in_radians and (per_x or not powers):
                    unit = unit_of((("rad", 1), *(t for t in unit.terms if t[0] != "rad")))
                self.units.found[name] = unit, factor


def _factors(term: Term) -> Iterator[Term]:
    if term.kind in ("*", "negative"):
        for argument in term.arguments:
            yield from _factors(argument)
    else:
        yield term


def _phases(angle: Term) -> Iterator[str]:
    """The names that bring the radians to an angle: ω and φ in ωt + φ, but not f in 2πft."""
    if angle.kind in ("+", "-"):
        for argument in angle.arguments:
            yield from _phases(argument)
    elif all(one.kind in ("variable", "+", "-") for one in _factors(angle)):
        names = [one.name for one in _factors(angle) if one.name]
        if len(names) == 1 or len(list(_factors(angle))) == 2:
            yield from names


def _needs_kelvins(model: FormulaModel) -> bool:
    """Whether x itself divides, or is under a root, a logarithm or a power beyond a cubic's."""
    x = Term("variable", name=model.x)
    for term in parts(model.term):
        if term.kind == "^" and term.arguments[1] in [Term("number", number=n) for n in (1, 2, 3)]:
            continue
        absolute = term.kind in ("/", "^", "sqrt", "log", "log10")
        if absolute and x in _factors(term.arguments[term.kind == "/"]):
            return True
    return False


def units_before_fitting(model: Model, x: Axis, y: Axis, known: Mapping[str, Node]) -> Units:
    """What the formula tells, if there is one."""
    if not isinstance(model, FormulaModel):
        return Units(model, dict(known))
    if x.unit.origins and _needs_kelvins(model):
        warn("curve.celsius", name=x.name)
    return _Analysis(model, x, y, known).solved()


def _combination(columns: Floats, target: Floats) -> Floats | None:
    """The coefficients that make the target out of the columns, if any do."""
    lengths = np.linalg.norm(columns, axis=1)
    lengths[lengths == 0] = 1.0
    found: Floats = np.linalg.lstsq(columns.T / lengths, target, rcond=1e-9)[0] / lengths
    missed = np.linalg.norm(found @ columns - target)
    return found if missed <= 1e-6 * np.linalg.norm(target) else None


def complete_units(units: Units, x: Axis, y: Axis, p: Floats) -> None:
    """What only the fitted curve tells: a function's units, and which °C are temperatures."""
    model, grid = units.model, np.quantile(x.values, np.linspace(0.013, 0.987, 60))
    if not isinstance(model, FormulaModel) and not any(n.unit.terms for n in units.known.values()):
        # A change of the unit of x, or of y, is undone by each parameter's own power of it.
        (height,), (slopes,) = model.at(grid, p[None], (model.x, *model.names))
        moves = slopes[1:] * p[:, None]
        of_x = _combination(moves, -grid * slopes[0]) if x.unit.terms else 0 * p
        of_y = _combination(moves, height) if y.unit.terms else 0 * p
        if of_x is not None and of_y is not None:
            given = {X: interval_unit(x.unit), Y: interval_unit(y.unit)}
            for name, halves in zip(model.names, 2 * np.array([of_x, of_y]).T, strict=True):
                if np.abs(halves - halves.round()).max() < 1e-2 and np.abs(halves).max() < 20:
                    powers = {s: n / 2 for s, n in zip((X, Y), halves.round(), strict=True) if n}
                    units.found[name] = _unit(powers, given)
    if x.unit.origins or y.unit.origins:
        _tell_temperatures(units, x, y, p, grid)


def _tell_temperatures(units: Units, x: Axis, y: Axis, p: Floats, grid: Floats) -> None:
    """A temperature follows a shift of the scale's zero, and a difference does not."""
    model = units.model
    degree = _degree(model)
    names = [name for name in model.names if units.of(name)[0].terms == degree.terms]
    others = [name for name, node in units.known.items() if node.unit.dimension == TEMPERATURE]
    if isinstance(model, FormulaModel):  # a number in a sum, like 20 in T0 − 20, shifts too
        added = [one for t in parts(model.term) if t.kind in ("+", "-") for one in t.arguments]
        numbers = {repr(t.number): t.number for t in added if t.number not in (0, 1)}
        others = list({*others, *numbers, *(t.name for t in added if t.name in model.known)})

        def named(_: Term, term: Term) -> Term:
            return (
                Term("variable", name=repr(term.number)) if repr(term.number) in numbers else term
            )

        model = replace(model, term=rewritten(model.term, named), known={**model.known, **numbers})
    slopes = model.at(grid, p[None], (model.x, *names, *others))[1][0]
    origins = np.full(len(names), math.nan)
    for axis, shift in ((x, -slopes[0]), (y, np.ones(len(grid)))):
        if names and axis.unit.origins and (found := _combination(slopes[1:], shift)) is not None:
            whole = found[: len(names)].round()
            sure = (np.abs(found[: len(names)] - whole) < 1e-3) & np.isin(whole, (0, 1))
            origins = np.fmax(origins, np.where(sure, whole, math.nan))
    for name, count in zip(names, origins.tolist(), strict=True):
        if degree is not _KELVIN or count == 1:
            units.found[name] = celsius(count), units.of(name)[1]
        elif count != 0:
            del units.found[name]
