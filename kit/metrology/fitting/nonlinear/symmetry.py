"""One curve can have several sets of parameters: σ or −σ, φ or φ + 2π. This picks the plainest."""

import math
from collections.abc import Collection
from functools import cache
from itertools import combinations, product

import numpy as np

from kit.metrology.fitting.nonlinear.descent import Problem
from kit.metrology.fitting.nonlinear.model import TRIGONOMETRIC, FormulaModel, evaluate, parts
from kit.notation.reading import Floats

_MOST_SIGNS = 3
_POINTS = 12


@cache
def _sign_changes(count: int) -> Floats:
    groups = [g for size in range(_MOST_SIGNS + 1) for g in combinations(range(count), size)]
    return np.array([[-1.0 if place in g else 1.0 for place in range(count)] for g in groups])


def _same(problem: Problem, p: Floats, sets: Floats) -> Floats:
    """Those of the sets that give the same curve as p, between the points too."""
    x = problem.x.min() + np.ptp(problem.x) * np.linspace(0.03, 0.98, _POINTS) ** 1.1
    x = np.append(x, problem.x[[np.argmax(problem.y), np.argmin(problem.y)]])
    curves = problem.model.at(x, np.vstack([p, sets]))[0]
    same: Floats = sets[(np.abs(curves[1:] - curves[0]) <= 1e-6 * np.ptp(curves[0])).all(1)]
    return same


def phases_of(problem: Problem, p: Floats) -> dict[int, float]:
    """The place of each parameter that is a phase, and by how much it changes in one turn."""
    model, turns = problem.model, {}
    if isinstance(model, FormulaModel):
        values = model.values(problem.x[:: max(1, len(problem.x) // _POINTS)], p[None])
        for term in parts(model.term):
            if term.kind in TRIGONOMETRIC:
                for name, slope in evaluate(term.arguments[0], values, model.names)[1].items():
                    if np.ptp(slope) == 0 and (rate := abs(float(np.mean(slope)))):
                        turns[model.names.index(name)] = 2 * math.pi / rate
    else:
        turns = {place: 2 * math.pi for place in range(len(p)) if place not in model.linear}
    return {
        place: turn
        for place, turn in turns.items()
        if len(_same(problem, p, np.where(np.arange(len(p)) == place, p % turn + turn, p)[None]))
    }


def negatives(problem: Problem, p: Floats) -> float:
    """How many parameters are negative, phases apart."""
    return float(_faults(problem, p[None], phases_of(problem, p))[0])


def _faults(problem: Problem, sets: Floats, phases: Collection[int]) -> Floats:
    """A negative amplitude is plainer than a negative width."""
    linear = problem.model.linear
    costs = [0 if j in phases else 1 if j in linear else 1.5 for j in range(sets.shape[1])]
    faults: Floats = np.where(sets < 0, costs, 0.0).sum(1)
    return faults


def plainest(problem: Problem, p: Floats) -> Floats:
    """The same curve, with the fewest negative parameters and the smallest phases."""
    phases = phases_of(problem, p)
    for _ in range(len(p)):
        sets = p * _sign_changes(len(p))
        if phases:
            places, turns = list(phases), np.array(list(phases.values()))
            halves = [h for h in product((0, 0.5), repeat=len(phases)) if sum(h) <= 0.5]
            sets = np.repeat(sets, len(halves), axis=0)
            turned = sets[:, places] / turns + np.tile(halves, (len(sets) // len(halves), 1))
            sets[:, places] = (turned - turned.round()) * turns
        sets = np.vstack([p, _same(problem, p, sets)])
        angles = sum((np.abs(sets[:, j]) / turn for j, turn in phases.items()), np.zeros(len(sets)))
        best = int(np.lexsort((angles.round(9), _faults(problem, sets, phases)))[0])
        if not best:
            break
        p = sets[best]
    return p
