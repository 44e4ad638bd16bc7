"""Seeded random models, against GTC and `uncertainties`."""

import math
import operator
import random

import GTC
import numpy as np
import pytest
import uncertainties
from pytest import approx
from uncertainties import umath

import kit

pytestmark = pytest.mark.filterwarnings("ignore:First-order propagation fails")

# Each argument is first brought into the function's domain, with the same arithmetic for all.
UNARY = {
    "sqrt": lambda x: x * x + 1,
    "log": lambda x: x * x + 1,
    "log10": lambda x: x * x + 2,
    "arccosh": lambda x: x * x + 2,
    **dict.fromkeys(["sin", "cos", "arctan", "arcsinh"], lambda x: x),
    **dict.fromkeys(
        ["exp", "tan", "arcsin", "arccos", "sinh", "cosh", "tanh", "arctanh"],
        lambda x: x / (x * x + 1),
    ),
}
BINARY = [
    operator.add,
    operator.sub,
    operator.mul,
    lambda a, b: a / (b * b + 1),
    lambda a, b: (a * a + 1) ** (b / (b * b + 1)),
    lambda a, b: 2.5 - a + 3 * b**2,
]


def random_model(seed, inputs, function):
    draw, pool = random.Random(seed), list(inputs)
    for _ in range(draw.randint(2, 9)):
        if draw.random() < 0.4:
            name = draw.choice(sorted(UNARY))
            pool.append(function(name)(UNARY[name](pool[-1])))
        else:
            pool.append(draw.choice(BINARY)(pool[-1], draw.choice(pool[:-1])))
    return pool[-1]


def in_kit(name):
    return getattr(np, name)


def in_module(module):
    return lambda name: getattr(module, name.replace("arc", "a"))


@pytest.mark.parametrize("first_seed", range(0, 600, 100))
def test_independent_inputs(first_seed):
    for seed in range(first_seed, first_seed + 100):
        draw = random.Random(-seed)
        inputs = [
            (draw.uniform(-3, 3), draw.uniform(0.001, 0.1), draw.choice([2, 5, 30.5, math.inf]))
            for _ in range(draw.randint(2, 5))
        ]
        ours = [kit.measure(x, "", kit.normal(u, dof=dof)) for x, u, dof in inputs]
        y = random_model(seed, ours, in_kit)
        gtc = random_model(seed, [GTC.ureal(*one) for one in inputs], in_module(GTC))
        other = random_model(
            seed, [uncertainties.ufloat(*one[:2]) for one in inputs], in_module(umath)
        )
        assert (y.value, y.u) == approx((gtc.x, gtc.u), rel=1e-9, abs=1e-14), seed
        assert (y.value, y.u) == approx((other.n, other.s), rel=1e-9, abs=1e-14), seed
        if y.u > 1e-9:
            assert 1 / y.dof == approx(1 / gtc.df, rel=1e-7, abs=1e-5), seed


def test_correlated_inputs():
    for seed in range(150):
        draw = np.random.default_rng(seed)
        values, us = draw.uniform(-3, 3, 3).tolist(), draw.uniform(0.01, 0.1, 3).tolist()
        matrix = np.corrcoef(draw.normal(size=(3, 5)))
        inputs = [kit.measure(x, "", kit.normal(u, dof=4)) for x, u in zip(values, us, strict=True)]
        ours = [*kit.correlated(inputs, matrix), kit.measure(1, "", kit.normal(0.05, dof=7))]
        theirs = [*GTC.multiple_ureal(values, us, 4), GTC.ureal(1, 0.05, 7)]
        for i, j in (0, 1), (0, 2), (1, 2):
            GTC.set_correlation(float(matrix[i, j]), theirs[i], theirs[j])
        y, z = (random_model(s, ours, in_kit) + ours[0] for s in (seed, seed + 1))
        gtc_y, gtc_z = (
            random_model(s, theirs, in_module(GTC)) + theirs[0] for s in (seed, seed + 1)
        )
        assert (y.u, y.dof) == approx((gtc_y.u, gtc_y.df), rel=1e-7), seed
        assert kit.correlation(y, z) == approx(GTC.get_correlation(gtc_y, gtc_z), abs=1e-9), seed
        assert sum(row.share for row in kit.budget(y).rows) == approx(1)


def test_the_simulation_and_the_derivation_follow_the_same_graph():
    for seed in range(25):
        inputs = [kit.measure(x, u=1e-6, name=name) for x, name in ((0.7, "a"), (-1.9, "b"))]
        y = random_model(seed, inputs, in_kit)
        theirs = [uncertainties.ufloat(q.value, q.u) for q in inputs]
        other = random_model(seed, theirs, in_module(umath))
        simulation = kit.monte_carlo(y, 20_000, seed=seed)
        assert simulation.u == approx(other.s, rel=0.03), seed
        assert simulation.mean == approx(other.n, abs=other.s / 20), seed
        assert str(kit.steps(y)).endswith(str(y))


def test_functions_that_the_random_models_leave_out():
    a, b = kit.measure(1.3, u=0.01), kit.measure(-0.4, u=0.02)
    c, d = uncertainties.ufloat(1.3, 0.01), uncertainties.ufloat(-0.4, 0.02)
    pairs = [
        (np.hypot(a, b), umath.hypot(c, d)),
        (np.arctan2(a, b), umath.atan2(c, d)),
        (np.expm1(b), umath.expm1(d)),
        (np.log1p(b), umath.log1p(d)),
        (np.log2(a), umath.log(c, 2)),
        (np.exp2(b), 2**d),
        (np.cbrt(a), c ** (1 / 3)),
        (abs(b) + b * 3, d * 2),
        (np.square(b) + np.reciprocal(a), d * d + 1 / c),
        (np.sqrt(np.array([a, a]))[1], umath.sqrt(c)),
        ((np.array([2.0, 3.0]) * a).sum() - np.float64(2) * b, 5 * c - 2 * d),
        ((a * np.array([2.0, 3.0]))[1], 3 * c),
    ]
    for ours, theirs in pairs:
        assert (ours.value, ours.u) == approx((theirs.n, theirs.s))
        assert kit.monte_carlo(ours, 20_000, seed=1).u == approx(theirs.s, rel=0.03)
        assert str(kit.steps(ours)).endswith(str(ours))
