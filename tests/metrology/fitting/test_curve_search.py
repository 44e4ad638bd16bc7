"""The minimum is found: NIST's problems, school curves with no start, and what is not settled."""

import math
import tomllib
import warnings
from pathlib import Path

import numpy as np
import pytest
from numpy import cos, exp, geomspace, linspace, pi, sin, sqrt
from pytest import approx
from scipy.optimize import curve_fit

import kit

NIST = tomllib.loads(Path(__file__).with_name("nist.toml").read_text(encoding="utf-8"))
T = linspace(0, 10, 30)


def noisy(y, u, seed=1):
    return np.random.default_rng(seed).normal(y, u)


@pytest.mark.parametrize("name", NIST)
def test_nist_from_the_far_start(name):
    problem = NIST[name]
    fit = kit.fit_curve(problem["model"], problem["x"], problem["y"], start=problem["far_start"])
    assert {q.name: q.value for q in fit} == approx(problem["values"], rel=1e-5)
    assert {q.name: q.u for q in fit} == approx(problem["u"], rel=1e-4)


def test_nist_with_no_start():
    """A minimum that is missed must not be missed in silence."""
    missed = []
    for name, problem in NIST.items():
        with warnings.catch_warnings(record=True) as said:
            warnings.simplefilter("always")
            fit = kit.fit_curve(problem["model"], problem["x"], problem["y"])
        if fit.residuals @ fit.residuals != approx(problem["squares"], rel=1e-6, abs=0):
            missed.append(name)
            assert said or "pattern" in str(fit), name
    assert len(NIST) == 24
    assert len(missed) <= 2, missed  # other versions of NumPy draw other starts


def delayed(t, t0, E, tau):
    return np.where(t < t0, 0, E * (1 - exp(-(t - t0) / tau)))


# What is typed, the same in Python, x, the true parameters and u(y), in SI units.
SCHOOL = {
    "charging": (
        "uC = E(1-exp(-t/τ))",
        lambda x, E, tau: E * (1 - exp(-x / tau)),
        *(linspace(0, 5e-4, 25), (5, 1e-4), 0.03),
    ),
    "damped": (
        "A*exp(-x/tau)*cos(w*x+phi)",
        lambda x, A, tau, w, phi: A * exp(-x / tau) * cos(w * x + phi),
        *(linspace(0, 4e-3, 100), (2, 1.5e-3, 9000, 0.7), 0.05),
    ),
    "resonance": (
        "I0/√(1+Q²(x/f0-f0/x)²)",
        lambda x, I0, Q, f0: I0 / sqrt(1 + Q**2 * (x / f0 - f0 / x) ** 2),
        *(linspace(8e3, 13e3, 21), (0.02, 12, 10_400), 3e-4),
    ),
    "Cauchy": (
        "A + B/x^2",
        lambda x, A, B: A + B / x**2,
        *(linspace(4e-7, 7e-7, 7), (1.6, 9e-15), 2e-4),
    ),
    "Arrhenius": (
        "A*np.exp(-E/(1,38e-23*x))",
        lambda x, A, E: A * exp(-E / (1.38e-23 * x)),
        *(linspace(290, 340, 7), (1e10, 1.25e-19), 1e-4),
    ),
    "peak": (
        "A*exp(-(x-x0)^2/(2*s^2)) + a*x + b",
        lambda x, A, x0, s, a, b: A * exp(-((x - x0) ** 2) / (2 * s**2)) + a * x + b,
        *(linspace(5.8e-7, 6e-7, 80), (3e-6, 5.893e-7, 4e-10, 50, 1e-5), 1e-7),
    ),
    "240 periods": (
        "u(t) = Um.sin(2πf t + φ) + U0",
        lambda x, U, f, phi, U0: U * sin(2 * pi * f * x + phi) + U0,
        *(linspace(0, 0.1, 3000), (3, 2437, 1, 0.2), 0.1),
    ),
    "low-pass": (
        "G0 - 10*log(1+(x/fc)^2)",
        lambda x, G0, fc: G0 - 10 * np.log10(1 + (x / fc) ** 2),
        *(geomspace(10, 1e6, 16), (-0.3, 1600), 0.2),
    ),
    "sigmoid": (
        "a + b/(1+e^(-(x-Ve)/d))",
        lambda x, a, b, Ve, d: a + b / (1 + exp(-(x - Ve) / d)),
        *(linspace(0, 25e-6, 40), (3, 6, 12.3e-6, 4e-7), 0.05),
    ),
    "Malus": (
        "I0*cos²(x-x0) + b",
        lambda x, I0, x0, b: I0 * cos(x - x0) ** 2 + b,
        *(linspace(0, pi, 19), (800, 0.2, -20), 8),
    ),
    "np.where": (delayed, delayed, linspace(-1e-3, 5e-3, 40), (4e-4, 5, 8e-4), 0.04),
    "math.cos": (
        lambda t, A, T, phi: A * math.cos(2 * math.pi * t / T + phi),
        lambda t, A, T, phi: A * cos(2 * pi * t / T + phi),
        *(linspace(0, 0.01, 25), (4, 3e-3, 0.5), 0.1),
    ),
}


@pytest.mark.parametrize("name", SCHOOL)
def test_a_school_curve_needs_no_start(name):
    model, function, x, truth, u = SCHOOL[name]
    y = noisy(function(x, *truth), u)
    ratios, _ = curve_fit(lambda x, *k: function(x, *np.multiply(k, truth)), x, y, [1] * len(truth))
    fit = kit.fit_curve(model, x, y, u_y=u)
    for q, expected in zip(fit, ratios * truth, strict=True):
        assert q.value == approx(expected, abs=q.u / 100)


def test_a_start_that_fails_is_not_the_end():
    fit = kit.fit_curve("A*sin(w*x+p)", T, noisy(sin(2 * T), 0.05), start={"w": 7, "p": 0})
    assert fit["w"].value == approx(2, abs=0.02)
    assert "did not lead" in str(fit)


def test_a_start_chooses_between_minima_that_the_points_cannot_tell_apart():
    model = "A*k1/(k2-k1)*(exp(-k1*t)-exp(-k2*t))"
    y = noisy(2 * (exp(-0.3 * T) - exp(-T)), 0.005)
    for k1 in (0.3, 1):
        with pytest.warns(kit.KitWarning, match="Other values fit"):
            fit = kit.fit_curve(model, T, y, start={"k1": k1})
        assert fit["k1"].value == approx(k1, rel=0.05)


def test_a_wave_faster_than_the_points_is_taken_only_when_asked_for():
    y, alias = noisy(sin(2 * T), 0.05), 2 + 2 * pi / (T[1] - T[0])
    assert kit.fit_curve("A*sin(w*x+p)", T, y)["w"].value == approx(2, abs=0.02)
    with pytest.warns(kit.KitWarning, match="Other values fit"):
        fit = kit.fit_curve("A*sin(w*x+p)", T, y, start={"w": alias})
    assert fit["w"].value == approx(alias, abs=0.02)


@pytest.mark.parametrize(
    ("model", "y", "said"),
    [
        ("A*(1-exp(-x/tau))", 5 * (1 - exp(-T / 100)), "do not determine A, tau well"),
        ("A*(1-exp(-x/tau))", 5 * (1 - exp(-T / 0.01)), "do not determine tau"),
        ("A*exp(-x/tau)+c", 2 + 0.3 * T, "do not determine"),
        ("A*sin(w*x+p)", 0 * T, "not determine"),
        ("A*exp(-x/(R*C))", exp(-T), "R, C separately"),
        (lambda x, a, b: a * x, T, "do not determine b"),
        ("A*exp(-x/tau)", 3 + sin(T), "does not follow the points"),
    ],
)
@pytest.mark.parametrize("seed", [1, 5, 10])
def test_what_is_not_determined_is_said(model, y, said, seed):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            kit.fit_curve(model, T, noisy(y, 0.02, seed), u_y=0.02)
            messages = [str(one.message) for one in caught]
        except kit.KitError as refusal:
            messages = [str(refusal)]
    assert said in " ".join(messages)
