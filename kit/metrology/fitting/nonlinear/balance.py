"""Dimensional analysis: what each parameter must be, as a product of powers of x and y."""

import math
from collections import defaultdict
from collections.abc import Callable, Collection
from dataclasses import dataclass, field

import numpy as np

from kit.metrology.fitting.nonlinear.model import (
    INVERSE_TRIGONOMETRIC,
    TRIGONOMETRIC,
    FormulaModel,
    evaluate,
)
from kit.metrology.formula.parser import Term

Powers = dict[str, float]
"""A product of symbols, each to a power. Those that start with = are given, the others unknown."""

X, Y, TEN = "=x", "=y", "=10"
_ROOTS = {"negative": 1.0, "abs": 1.0, "sqrt": 1 / 2, "cbrt": 1 / 3}


def times(a: Powers, b: Powers, power: float = 1.0) -> Powers:
    """a × b to a power."""
    total = {name: a.get(name, 0.0) + power * b.get(name, 0.0) for name in {**a, **b}}
    return {name: n for name, n in total.items() if abs(n) > 1e-9}


def unknowns(powers: Powers) -> list[str]:
    return [name for name in powers if not name.startswith("=")]


@dataclass
class Balance:
    """Equations between products of powers, met in turn as far as they can be."""

    solved: dict[str, Powers] = field(default_factory=dict)

    def reduced(self, powers: Powers) -> Powers:
        """The same product, without the unknowns that are solved."""
        result: Powers = {}
        for name, n in powers.items():
            result = times(result, self.solved.get(name, {name: 1.0}), n)
        return result

    def cancel(self, powers: Powers) -> Powers:
        """Make a product a pure number. If earlier equations forbid it, what it is instead."""
        powers = self.reduced(powers)
        if not (free := unknowns(powers)):
            return powers
        exponent = powers.pop(free[0])
        self.solved[free[0]] = times({}, powers, -1 / exponent)
        for name, value in self.solved.items():
            if free[0] in value:
                self.solved[name] = self.reduced(value)
        return {}


class Demands:
    """What a formula asks of its names: each product listed here should be a pure number."""

    def __init__(self, model: FormulaModel, leaf: Callable[[Term], Powers]) -> None:
        """`leaf` gives the powers of a number, a known name or an angle that a function returns."""
        self._model, self._leaf = model, leaf
        self._bases: dict[Term, list[Powers]] = defaultdict(list)
        self.sums: list[Powers] = []
        self.arguments: list[Powers] = []
        self.angles: list[tuple[Term, Powers]] = []
        self.result = times(self._of(model.term), {Y: 1.0}, -1)
        # In xⁿ/(Kⁿ + xⁿ), K is like x.
        self.alike = [times(b, first, -1) for first, *rest in self._bases.values() for b in rest]
        self.bases = self.alike + [first for first, *_ in self._bases.values()]

    def _of(self, term: Term) -> Powers:
        kind, model = term.kind, self._model
        if kind == "variable" and term.name not in model.known:
            return {X if term.name == model.x else term.name: 1.0}
        if not term.arguments:
            return self._leaf(term)
        a = self._of(term.arguments[0])
        if kind in _ROOTS:
            return times({}, a, _ROOTS[kind])
        if kind == "^" and _holds_only(term.arguments[1], model.known):
            with np.errstate(all="ignore"):
                exponent = float(evaluate(term.arguments[1], model.known)[0])
            return times({}, a, exponent if abs(exponent) < 100 else 0.0)
        if kind in TRIGONOMETRIC:
            self.angles.append((term.arguments[0], a))
            return {}
        if len(term.arguments) == 1:
            self.arguments.append(a)
            return self._leaf(term) if kind in INVERSE_TRIGONOMETRIC else {}
        b = self._of(term.arguments[1])
        if kind in "*/":
            return times(a, b, 1 if kind == "*" else -1)
        if kind == "^":
            self._bases[term.arguments[1]].append(a)
            self.arguments.append(b)
            return {}
        self.sums.append(times(a, b, -1))
        return a


def _holds_only(term: Term, names: Collection[str]) -> bool:
    return all(name in names for name in term.variables())


def sizes(model: FormulaModel) -> list[Powers]:
    """Each parameter's likely size: the terms of a sum are alike, and exp takes about 1."""

    def size(term: Term) -> Powers:
        value = 1.0 if term.arguments else evaluate(term, model.known)[0]
        return {TEN: math.log10(abs(value))} if value else {f"0 {id(term)}": 1.0}

    demands, balance = Demands(model, size), Balance()
    angles = [powers for _, powers in demands.angles]
    for powers in (*demands.sums, *angles, *demands.arguments, *demands.bases, demands.result):
        balance.cancel(powers)
    return [balance.reduced({name: 1.0}) for name in model.names]
