"""A fitted curve: its numbers against lmfit and ODRPACK, its units, and what is read off it."""

import math
import pickle

import lmfit
import numpy as np
import odrpack
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy import cos, exp, linspace, radians, sqrt
from pytest import approx
from scipy import stats

import kit
from kit.metrology.fitting.curve import MOST_POINTS
from tests.refusals import assert_refused
from tests.sweeps import sweep

DECAY = "A*exp(-x/tau)"
X, Y = np.arange(6.0), np.array([10.1, 6.0, 3.7, 2.2, 1.4, 0.8])
T = linspace(0.5, 10, 20)
R = kit.measure(8.314, "J/(mol·K)")


def noisy(y, u, seed=1):
    return np.random.default_rng(seed).normal(y, u)


def decay(**options):
    return kit.fit_curve(DECAY, X, Y, **{"u_y": 0.1, "x_unit": "ms", "y_unit": "V", **options})


def test_a_decay():
    fit = decay()
    assert (str(fit["A"]), str(fit["tau"])) == (
        "A = (10.070 ± 0.094) V",
        "tau = (1.980 ± 0.034) ms",
    )
    assert kit.correlation(*fit) == approx(-0.526, abs=5e-4)
    assert fit.residuals == approx(Y - fit["A"].value * exp(-X / fit["tau"].value))
    assert fit.p_value == approx(stats.chi2.sf(np.sum((fit.residuals / 0.1) ** 2), 4))
    assert "compatible with the curve" in str(fit)
    assert kit.correlation(pickle.loads(pickle.dumps(fit))["tau"], fit["tau"]) == approx(1)
    kit.configure("fr")
    assert "compatibles avec la courbe" in str(fit)


MODELS = [
    (lambda x, a, b, c: a * exp(-x / b) + c, (5, 3, 1)),
    (lambda x, a, b: a * x / (b + x), (4, 2)),
    (lambda x, a, b: a * x**b, (0.7, 1.4)),
    (lambda x, a, b, c: a / (1 + ((x - b) / c) ** 2), (6, 5, 1.5)),
    (lambda x, a, b, c: a * cos(b * x + c), (2, 1.1, 0.4)),
    (lambda x, a, b: a * np.arcsinh(x / b), (2, 1.5)),  # no formula: differences
]


@pytest.mark.parametrize("weighted", [True, False])
@pytest.mark.parametrize(("function", "truth"), MODELS)
def test_against_lmfit(function, truth, weighted):
    u = linspace(0.03, 0.1, len(T))
    y, model = noisy(function(T, *truth), u), lmfit.Model(function)
    start = dict(zip(model.param_names, truth, strict=True))
    theirs = model.fit(
        y, x=T, weights=1 / u if weighted else None, scale_covar=not weighted, **start
    )
    fit = kit.fit_curve(function, T, y, u_y=u if weighted else None)
    for name, q in fit.parameters.items():
        assert q.value == approx(theirs.params[name].value, abs=q.u / 500)
        assert q.u == approx(theirs.params[name].stderr, rel=1e-3)
        assert q.dof == (math.inf if weighted else len(T) - len(truth))
    assert kit.correlation(fit["a"], fit["b"]) == approx(theirs.params["a"].correl["b"], abs=1e-3)
    band = theirs.eval_uncertainty(x=T, dscale=1e-5)
    k = stats.t.ppf(stats.norm.cdf(1), theirs.nfree)  # lmfit widens its band by Student's factor
    assert [q.u for q in fit.predict(T)] == approx(band / k, rel=2e-3)


@pytest.mark.parametrize(("function", "truth"), MODELS)
def test_both_axes_against_odrpack(function, truth):
    u_x, u_y = linspace(0.05, 0.1, len(T)), 0.05
    x, y = noisy(T, u_x, 2), noisy(function(T, *truth), u_y)
    theirs = odrpack.odr_fit(
        lambda x, p: function(x, *p),
        *(x, y, np.array(truth, dtype=float)),
        **{"weight_x": u_x**-2, "weight_y": u_y**-2, "sstol": 1e-13, "diff_scheme": "central"},
    )
    fit = kit.fit_curve(function, x, y, u_x=u_x, u_y=u_y)
    assert [q.value for q in fit] == approx(theirs.beta, rel=1e-5)
    assert [q.u for q in fit] == approx(sqrt(np.diag(theirs.cov_beta)), rel=1e-3)
    assert fit.chi2 == approx(theirs.sum_square, rel=1e-7)


def test_a_line_typed_as_a_curve_is_the_line():
    y = noisy(2 * T + 1, 0.2)
    line, curve = kit.fit_line(T, y), kit.fit_curve("a*x+b", T, y)
    for read in (lambda f: f.predict(3), lambda f: f.inverse([9.1, 9.3])):
        ours, theirs = read(curve), read(line)
        assert (ours.value, ours.u, ours.dof) == approx((theirs.value, theirs.u, 18))
    two = [f.inverse(9) - f.inverse(9) for f in (line, curve)]
    assert two[1].u == approx(math.sqrt(2) * line.s / line.slope.value) == two[0].u


KELVINS, ANGLES = linspace(290, 340, 8), linspace(5, 85, 9)
RATES, COOLING = 1e8 * exp(-6e4 / 8.314 / KELVINS), 20 + 60 * exp(-T / 4)
MALUS = 5 * cos(radians(ANGLES - 12)) ** 2
UNITS = [
    ("A*cos(w*x+p)", T, "s", 2 * cos(T + 0.5), "V", None, "2 V; 1 rad/s; 0.5 rad"),
    ("A*cos(2π*f*x)", T, "s", 2 * cos(0.4 * np.pi * T), "V", None, "2 V; 0.2 s⁻¹"),
    ("2π√(x/g)", T, "cm", 2 * np.pi * sqrt(T / 981), "s", None, "981 cm/s²"),
    ("a*np.log(x/x0)", T, "s", 2 * np.log(T / 0.3), "V", None, "2 V; 0.3 s"),
    ("a*log(x/x0)", T, "s", 2 * np.log10(T / 0.3), "V", None, "2 V; 0.3 s"),
    ("E - r*x", T, "mA", 9 - 0.1 * T, "V", None, "9 V; 100 Ω"),
    ("5*exp(-x/2)+c", T, "s", 5 * exp(-T / 2) + 1, "V", None, "1 V"),
    ("1/(1/f-1/x)", T + 12, "cm", 10 / (0.1 - 1 / (T + 12)), "mm", None, "10 cm"),
    ("x^n/(K^n+x^n)", T, "kPa", 100 * T**2 / (9 + T**2), "%", None, "2 ; 3 kPa"),
    ("I0*cos²(x-x0)", ANGLES, "°", MALUS, "lx", None, "5 lx; 12 °"),
    ("I0*sin²(x-x0+90°)", ANGLES, "°", MALUS, "lx", None, "5 lx; 12 °"),
    ("I0*cos(x*pi/180-p)^2", ANGLES, "°", MALUS, "lx", None, "5 lx; 0.20944 rad"),
    (lambda a, I0, b: I0 * cos(radians(a - b)) ** 2, ANGLES, "°", MALUS, "", None, "5 ; 12 °"),
    ("-atan(x/fc)", T, "Hz", -np.degrees(np.arctan(T / 3)), "°", None, "3 Hz"),
    ("A*exp(-Ea/(R*x))", KELVINS, "K", RATES, "s⁻¹", {"R": R}, "1e8 s⁻¹; 6e4 J/mol"),
    ("A*exp(-Ea/(8.314*x))", KELVINS, "K", RATES, "s⁻¹", None, "1e8 s⁻¹; 6e4 "),
    ("A*exp(-B/(x+273,15))", KELVINS - 273.15, "°C", RATES, "", None, "1e8 ; 7216.7 K"),
    (
        "exp(B/(T0+273.15)-B/(x+273.15))",
        T,
        "°C",
        exp(-4e3 / (T + 273.15) + 4e3 / 278.15),
        "",
        None,
        "4e3 K; 5 °C",
    ),
    ("E*exp(-x/(R*C))", T, "ms", 5 * exp(-T / 2), "V", {"R": "1 kΩ"}, "5 V; 2e-6 F"),
    ("a*(x-x0)^2", T, "cm", 3 * (T - 2.2) ** 2, "J", {"x0": "22 mm"}, "3 J/cm²"),
    ("T1+(T0-T1)*exp(-x/tau)", T, "s", COOLING, "°C", None, "20 °C; 80 °C; 4 s"),
    ("T1+D*exp(-x/4)", T, "s", COOLING, "°C", None, "20 °C; 60 Δ°C"),
    ("20+(T0-20)*exp(-x/4)", T, "s", COOLING, "°C", None, "80 °C"),
    (lambda t, A, k: A * math.exp(-k * t), T, "s", 5 * exp(-T / 2), "V", None, "5 V; 0.5 s⁻¹"),
]


@pytest.mark.parametrize(("model", "x", "x_unit", "y", "y_unit", "known", "expected"), UNITS)
def test_units(model, x, x_unit, y, y_unit, known, expected):
    fit = kit.fit_curve(
        model,
        x,
        y,
        u_y="0.1 %" if y_unit != "%" else 0.1,
        x_unit=x_unit,
        y_unit=y_unit,
        known=known,
    )
    for q, one in zip(fit, expected.split("; "), strict=True):
        value, unit = one.split(" ")
        assert (q.value, q.unit) == (approx(float(value), rel=1e-4), unit)


def test_predict_and_inverse_follow_the_formula():
    fit = decay()
    A, tau = fit
    t, reading = kit.measure(2.5, "ms", u=0.02), kit.measure(5, "V", u=0.1)
    pairs = [
        (fit.predict(t.to("s")), A * np.exp(-t / tau)),
        (fit.inverse(reading), tau * np.log(A / reading)),
    ]
    for ours, formula in pairs:
        assert (ours.value, ours.u, ours.unit) == (
            approx(formula.value),
            approx(formula.u),
            formula.unit,
        )
        assert kit.correlation(ours, formula) == approx(1)
    assert fit.inverse(5).u == approx(pairs[1][1].u)
    with pytest.warns(kit.KitWarning, match="outside the points"):
        assert fit.inverse(20).value == approx(tau.value * math.log(A.value / 20))
    with pytest.warns(kit.KitWarning, match="bends"):
        fit.predict(kit.measure(2, "ms", u=3))


def test_shared_errors_and_known_quantities_reach_the_parameters():
    gain, clock = kit.measure(1, u=0.05), kit.measure(1, u=0.03)
    x, y = [clock * t for t in X], [gain * kit.measure(v, u=0.1) for v in Y]
    fit, plain = kit.fit_curve(DECAY, x, y), decay(x_unit="", y_unit="")
    assert (fit["A"] / gain).u == approx(plain["A"].u)
    assert (fit["tau"] / clock).u == approx(plain["tau"].u)
    assert fit.monte_carlo(4000, seed=1)["A"].u == approx(fit["A"].u, rel=0.05)
    r = kit.measure(1000, "Ω", u=50)
    fit = kit.fit_curve("A*exp(-x/(R*C))", X, Y, u_y=0.1, x_unit="ms", known={"R": r})
    assert (fit["C"] * r).to("ms").u == approx(plain["tau"].u)
    assert fit.predict(2).u == approx(plain.predict(2).u)


@pytest.mark.parametrize("u", [{}, {"u_y": None}, {"u_y": kit.uniform(0.1), "u_x": 0.02}])
def test_monte_carlo_agrees_with_the_linear_law(u):
    fit = decay(**u)
    simulated = fit.monte_carlo(5000, seed=3)
    for q in fit:
        assert simulated[q.name].mean == approx(q.value, abs=q.u / 10)
        assert (simulated[q.name].u, simulated[q.name].unit) == (approx(q.u, rel=0.04), q.unit)
    assert simulated.correlation("A", "tau") == approx(kit.correlation(*fit), abs=0.04)
    assert str(fit.monte_carlo(50, seed=3)) == str(fit.monte_carlo(50, seed=3))


def test_the_verdict():
    y = noisy(5 * exp(-T / 2) + 0.3, 0.02)
    assert "pattern" in str(kit.fit_curve(DECAY, T, y))
    assert "too far" in str(kit.fit_curve(DECAY + "+c", T, y, u_y=0.005))
    shown = [
        str(kit.fit_curve(DECAY, T, noisy(5 * exp(-T / 2), 0.05, s), u_y=0.05)) for s in range(40)
    ]
    assert sum("compatible" in one for one in shown) >= 36


def test_measured_columns_and_pandas_series():
    zero = kit.measure(0, "V", u=0.5)
    y = (kit.measure_each(Y, "V", u=0.1) + zero).named("U")
    x = pd.Series(X, name="time (ms)", index=range(10, 16))
    fit = kit.fit_curve("A*exp(-time/tau) + c", x, y)
    assert (fit["tau"].unit, fit.predict(1).name) == ("ms", "U")
    plain = kit.fit_curve(DECAY + "+c", X, Y, u_y=0.1)
    assert (fit["c"] - zero).u == approx(plain["c"].u)
    assert kit.fit_line(x, y).slope.u == approx(0.1 / math.sqrt(17.5))
    with pytest.warns(kit.KitWarning, match="Rows left out"):
        assert kit.fit_line(x, pd.Series([*Y[:5], None], dtype="Float64")).n == 5


WRONG = [
    (lambda: kit.fit_curve(X, Y, DECAY), "comes first"),
    (lambda: kit.fit_curve("ax+b", X, Y), r"a\*x, not ax"),
    (lambda: kit.fit_curve("Aexp(-x/tau)", X, Y), r"A\*exp"),
    (lambda: kit.fit_curve("Ae^(-x/tau)", X, Y), r"A\*e"),
    (lambda: kit.fit_curve("A*erf(x)", X, Y), "does not know"),
    (lambda: kit.fit_curve("2*x", X, Y), "nothing to fit"),
    (lambda: kit.fit_curve("a*ln(x)", X, Y), "logarithm"),
    (lambda: kit.fit_curve("x+" * 10**6, X, Y), "1000"),
    (lambda: kit.fit_curve("+".join(f"a{n}*x^{n}" for n in range(13)), T, T), "12"),
    (lambda: kit.fit_curve(DECAY, *[np.arange(MOST_POINTS + 1.0)] * 2), "one in ten"),
    (lambda: kit.fit_curve(lambda x, *p: x, X, Y), "its own name"),
    (lambda: kit.fit_curve(lambda A, x: A * x, X, Y), "first argument"),
    (lambda: kit.fit_curve(lambda x, a: None, X, Y), "return"),
    (lambda: kit.fit_curve(lambda x, a: a * x ^ 2, X, Y), r"x\*\*2"),
    (lambda: kit.fit_curve(lambda x, a: a * x / R, X, Y), "known="),
    (lambda: kit.fit_curve(DECAY, [], []), "at least"),
    (lambda: kit.fit_curve(DECAY, X[:2], Y[:2]), "at least 3"),
    (lambda: kit.fit_curve(DECAY, [0.1 + 0.2, 0.3, 0.3], Y[:3]), "different values"),
    (lambda: kit.fit_curve(DECAY, X + 1.7e9, Y), "far from zero"),
    (lambda: kit.fit_curve("a*x^2+b", X, Y, u_x=0.1), "u_y="),
    (lambda: decay(u_y=[0, 1, 1, 1, 1, 1.0]), "Point 1"),
    (lambda: decay(start=[10, 2]), "each name"),
    (lambda: decay(start={"t": 2}), "A, tau"),
    (lambda: decay(start={"tau": "2 m"}), "ms"),
    (lambda: decay(known={"tau": "2 m"}), "ms"),
    (lambda: decay()["t"], "A, tau"),
    (lambda: decay().inverse(-1), "never"),
    (lambda: decay().monte_carlo(1e9), "whole number"),
    (lambda: kit.fit_curve("a*(x-b)^2", X, (X - 2) ** 2, u_y=0.1).inverse(1), "1.000, 3.000"),
    (lambda: kit.fit_curve("a*sqrt(x)", X, sqrt(X), u_y=0.1).predict(-1), "no value"),
]


@pytest.mark.parametrize(("call", "advice"), WRONG)
def test_wrong_call(call, advice):
    assert_refused(call, advice)


@pytest.mark.filterwarnings("ignore::kit.KitWarning")
@pytest.mark.parametrize(
    ("model", "x", "units", "said"),
    [
        ("A*exp(-B/x)", T + 20, {"x_unit": "°C"}, "kelvins"),
        ("I0*cos(x)^2", 9 * T, {}, "degrees"),
        ("a*x^2+bx", T, {}, r"b\*x"),
        ("x+a", T, {"x_unit": "s", "y_unit": "m"}, "do not agree"),
    ],
)
def test_a_doubtful_model_is_questioned(model, x, units, said):
    with pytest.warns(kit.KitWarning, match=said):
        kit.fit_curve(model, x, noisy(T, 0.1), **units)


FORMULAS = st.recursive(
    st.sampled_from(["x", "x", "a", "b", "2", "0", "pi", "273,15", "30°"]),
    lambda inner: (
        st.builds("({}{}{})".format, inner, st.sampled_from("+-*/^"), inner)
        | st.builds("{}({})".format, st.sampled_from(["exp", "ln", "√", "cos", "asin", "-"]), inner)
    ),
    max_leaves=5,
)


@pytest.mark.filterwarnings("ignore::kit.KitWarning")
@settings(max_examples=sweep(20))
@given(FORMULAS, *[st.sampled_from(["", "s", "°", "°C", "%"])] * 2, st.sampled_from([None, 0.01]))
def test_any_formula_is_fitted_or_refused(formula, x_unit, y_unit, u_x):
    try:
        fit = kit.fit_curve(
            f"c*x+{formula}", X + 1, Y, u_x=u_x, u_y=1, x_unit=x_unit, y_unit=y_unit
        )
    except kit.KitError as refusal:
        assert len(str(refusal)) < 280
    else:
        assert all(math.isfinite(q.value) and math.isfinite(q.u) for q in fit)
        assert fit.predict(2).value == approx(Y[1] - fit.residuals[1], abs=1e-6)
        assert "χ²" in str(fit)
