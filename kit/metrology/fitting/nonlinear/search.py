"""The lowest minimum of χ², with or without a start, and those that come close to it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from kit.metrology.fitting.nonlinear.descent import Problem, descend, polished
from kit.metrology.fitting.nonlinear.starts import Starts
from kit.metrology.fitting.nonlinear.symmetry import negatives, plainest
from kit.metrology.fitting.verdict import serial_correlation
from kit.notation.errors import error
from kit.notation.reading import Floats

_POINTS = 240
_DRAWS = 300
"""In a round, for each parameter that is not linear, up to four of them."""
_DESCENTS = 16
_ROUNDS = 10
_FRUITLESS_ROUNDS = 4
_FINALISTS = 6
CLOSE = 4.0
"""A minimum whose χ² is less than this above the lowest cannot be ruled out, at 95 %."""


@dataclass(frozen=True, eq=False)
class Minima:
    """The minimum that is kept, the others that fit about as well, and whether the start led on."""

    best: Floats
    rivals: list[Floats]
    start_failed: bool = False


def _some_points(problem: Problem) -> Problem:
    """Enough points to tell the shape: unevenly spread, which no period can hide between."""
    count = len(problem.x)
    if count <= _POINTS:
        return problem
    edges = np.linspace(0, count, _POINTS - 40, endpoint=False)
    spread = edges + np.random.default_rng(0).uniform(0, edges[1], len(edges))
    # A narrow peak is among the highest or the lowest points.
    ranks = np.geomspace(1, count / 8, 18).astype(int)
    extremes = np.argsort(problem.y)[[*ranks - 1, *-ranks]]
    return problem.points(np.unique([0, count - 1, *spread.astype(np.intp), *extremes]))


def _turns_too_often(problem: Problem, p: Floats) -> Floats:
    """Whether each curve turns more often than there are points: such a wave fits anything."""
    x = np.unique(problem.x)
    gaps = min(len(x) - 1, 60)
    between = np.sort(np.random.default_rng(0).uniform(0, gaps, 8 * gaps))
    rises = np.diff(problem.model.at(np.interp(between, np.arange(len(x)), x), p)[0])
    signs = np.sign(rises) * (np.abs(rises) > 1e-9 * np.abs(rises).max(1, keepdims=True))
    too_often: Floats = (signs[:, 1:] * signs[:, :-1] < 0).sum(1) > max(gaps, 2)
    return too_often


def _simplified(problem: Problem) -> Problem:
    """Some of the points, as if x were exact: enough to tell where the minima lie."""
    u = problem.u_y
    if problem.u_x.any():
        u = np.hypot(u, problem.u_x * (np.ptp(problem.y) / np.ptp(problem.x) or 1.0))
    return _some_points(replace(problem, u_x=0 * u, u_y=u))


def _completed(whole: Problem, start: Mapping[int, float]) -> Floats:
    """The start, with the values that it lacks: the best of those drawn, after a descent."""
    problem, size = _simplified(whole), len(whole.model.names)
    if len(start) == size:
        return np.array([start[place] for place in range(size)])
    p = Starts(whole.model, whole.x, whole.y).drawn(_DRAWS, problem.x)
    p[:, list(start)] = list(start.values())
    p, chi2 = problem.with_linear_solved(p)
    p, chi2, _ = descend(problem, p[np.argsort(chi2)[:4]], 30, 1e-7)
    best: Floats = p[np.argmin(chi2)]
    return best


def _explore(whole: Problem) -> Floats:
    """The lowest local minima, in order.

    A round scores random sets, and descends from the best. After the first, half the sets are
    minima already found with a few parameters drawn again: one peak stays while another moves.
    """
    problem = _simplified(whole)
    model = problem.model
    starts, free = Starts(model, whole.x, whole.y), len(model.names) - len(model.linear)
    generator, count = starts.generator, _DRAWS * min(free, 4)
    found, chi2 = np.empty((0, len(model.names))), np.empty(0)
    z, fruitless = problem.y - np.median(problem.y), 0
    for turn in range(_ROUNDS):
        p = starts.drawn(count, problem.x[np.argsort(-np.abs(z))[: 2 + len(z) // 20]])
        if len(found):
            unlike = found[np.unique(np.log(chi2).round(3), return_index=True)[1]]
            parents = unlike[generator.geometric(0.4, count // 2).clip(1, len(unlike)) - 1]
            kept = generator.random(parents.shape) > min(0.5, 1.5 / free)
            kept[kept[:, [j not in model.linear for j in range(p.shape[1])]].all(1)] = False
            p[: len(parents)][kept] = parents[kept]
        p, scores = problem.with_linear_solved(p)
        # Equal scores are sets that all miss the points in the same way.
        ranked = np.unique(np.log(scores).round(4), return_index=True)[1]
        others = generator.permutation(ranked[_DESCENTS // 2 : len(ranked) // 3])
        chosen = [*ranked[: _DESCENTS // 2], *others[: _DESCENTS * (1 + min(turn, 2)) // 2]]
        p, scores, _ = descend(problem, p[chosen], 25 + 15 * min(turn, 2), 1e-7)
        usable = np.isfinite(scores) & (_turns_too_often(whole, p) == 0)
        lowest = chi2[0] if len(chi2) else math.inf
        found, chi2 = np.vstack([found, p[usable]]), np.append(chi2, scores[usable])
        found, chi2 = found[np.argsort(chi2)], np.sort(chi2)
        if not len(found):
            continue
        z = problem.residuals(found[:1])[0][0]
        fruitless = 0 if chi2[0] < lowest * (1 - 1e-3) else fruitless + 1
        exact = chi2[0] < 1e-20 * np.sum((problem.y / problem.u_y) ** 2)
        confirmed = np.sum(chi2 <= chi2[0] * (1 + 1e-4)) >= 3 and serial_correlation(z) < 1.5
        patience = 0 if free <= 3 else 2
        if exact or fruitless >= (patience if confirmed else _FRUITLESS_ROUNDS):
            break
    dof = max(1, len(problem.x) - len(model.names))
    near = chi2 <= chi2[:1] * (1 + 4 * CLOSE / dof) + 1e-20 * np.sum((problem.y / problem.u_y) ** 2)
    lowest_sets: Floats = found[near]
    return lowest_sets


def _distinct(sets: list[Floats], most: int) -> list[Floats]:
    kept: list[Floats] = []
    for p in sets:
        if len(kept) < most and not any((np.abs(p - q) <= 2e-2 * np.abs(q)).all() for q in kept):
            kept.append(p)
    return kept


def search(problem: Problem, start: Mapping[int, float], known_u: bool) -> Minima:
    """The minimum that the start leads to, unless a search finds one that is clearly lower."""
    problem = problem.points(np.argsort(problem.x, kind="stable"))
    model, size = problem.model, len(problem.model.names)
    if len(model.linear) == size:
        plain = _simplified(problem) if problem.u_x.any() else problem
        sets = list(plain.with_linear_solved(np.zeros((1, size)))[0])
    else:
        sets = _distinct(list(_explore(problem)), 2 * _FINALISTS)
        sets = _distinct([plainest(problem, p) for p in sets], _FINALISTS)
    minima = [polished(problem, p) for p in sets]
    own, own_chi2 = np.zeros(size), math.inf
    if start:
        own, own_chi2 = polished(problem, _completed(problem, start), 1000)
    lowest = min([own_chi2, *(chi2 for _, chi2 in minima)])
    if lowest == math.inf:
        level = sets and not problem.u_y.all()
        raise error("curve.needs_u_y" if level else "curve.no_value", name=model.x)
    variance = max(lowest / max(1, len(problem.x) - size), float(known_u))
    variance += 1e-20 * float(np.sum((problem.y / (problem.u_y + (problem.u_y == 0))) ** 2))
    close = [p for p, chi2 in minima if chi2 <= lowest + CLOSE * variance]
    # A start that was near its minimum chose it, among those that the points cannot tell apart.
    chosen = all(abs(own[place] - value) <= 0.3 * abs(value) for place, value in start.items())
    if own_chi2 <= lowest + (CLOSE if chosen else 1e-3) * variance and (
        chosen or not _turns_too_often(problem, own[None])[0]
    ):
        return Minima(_as_started(problem, own, start), close)
    ties = [plainest(problem, p) for p, chi2 in minima if chi2 <= lowest + 1e-6 * variance]
    best = min(ties or [own], key=lambda p: _preference(problem, p, start))
    return Minima(best, close, bool(start))


def _as_started(problem: Problem, p: Floats, start: Mapping[int, float]) -> Floats:
    """A minimum in its plainest form, unless the form that it has is nearer the start."""
    return min((plainest(problem, p), p), key=lambda q: _preference(problem, q, start)[0])


def _preference(problem: Problem, p: Floats, start: Mapping[int, float]) -> tuple[float, ...]:
    """Among equal minima: near the start, positive, small, and like terms in increasing order."""
    away = sum(abs(p[j] - value) / (abs(p[j]) + abs(value) or 1.0) for j, value in start.items())
    others = [float(f"{v:.4g}") for j, v in enumerate(p) if j not in problem.model.linear]
    size = float(f"{np.abs(p[problem.model.linear]).sum():.3g}")
    return (round(away, 4), negatives(problem, p), size, *others)
