"""The calculator's table page, by its arguments and by its controls."""

import base64
import datetime
import re
import sys
import warnings
from math import hypot, pi, sqrt

import matplotlib.pyplot as plt
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import optimize, stats

import kit
from kit.widgets.calculation.table import form
from kit.widgets.calculation.table.entries import MOST_ROWS
from kit.widgets.calculation.table.fitting import MODELS
from kit.widgets.calculation.table.page import reopening
from kit.widgets.calculator import calculator
from tests.sweeps import sweep
from tests.widgets.test_calculator import cards, control, within, words

PENDULUM = "L (cm)\tT (s)\tu(T) (ms)\n20\t0,90\t20\n60\t1,55\t20\n100\t2,00\t20\n"
DECAY = "t (ms);U (V)\n0;10,1\n1;6,0\n2;3,7\n3;2,2\n4;1,4\n5;0,8\n"


def run(shown, monkeypatch=None):
    """What the page's Python leaves behind; with `monkeypatch`, it draws nothing."""
    for name in ("points", "fit", "residuals") if monkeypatch else ():
        monkeypatch.setattr(kit.plots, name, lambda *_: None)
    scope = {}
    with kit.configure(), warnings.catch_warnings(action="ignore", category=kit.KitWarning):
        exec(shown.python, scope)
    plt.close("all")
    return scope


def assert_same(shown, scope):
    """Each column and quantity of the page is in the program, and in the page opened again."""
    program = reopening(shown._table_entries, shown._table_outcome)
    program = "\nagain = kit.widgets".join(program.rsplit("\nkit.widgets", 1))
    exec(program, opened := {"kit": kit})
    identifiers = shown._table_outcome.identifiers
    others = [
        {**o.columns, **o.quantities} for o in (opened["again"], calculator(**shown.settings))
    ]
    for name, own in {**shown.columns, **shown.quantities}.items():
        for other in (scope[identifiers[name]], *(one[name] for one in others)):
            with warnings.catch_warnings(action="ignore", category=kit.KitWarning):
                assert (other.value, other.u) == (approx(own.value), approx(own.u))
            assert (other.name, other.unit) == (own.name, own.unit)


def test_a_pendulum_from_pasted_columns_to_g(capsys):
    kit.configure("fr")
    shown = calculator(
        table=PENDULUM,
        columns={"L": "1 mm"},
        calculated=[("g = 4π²L/T²", "m/s2"), "T² = T^2"],
        y="T2",
        model="proportional",
        derived=[("g0 = 4π²/a", "m/s2")],
        p=0.95,
    )
    L, T = np.array([0.2, 0.6, 1.0]), np.array([0.9, 1.55, 2.0])
    g = 4 * pi**2 * L / T**2
    assert shown.columns["g"].value == approx(g)
    assert shown.columns["g"].u == approx(g * np.hypot(0.001 / L, 2 * 0.02 / T))

    def chi2(a):
        return np.sum((T**2 - a * L) ** 2 / ((2 * T * 0.02) ** 2 + (a * 0.001) ** 2))

    assert shown.quantities["g0"].value == approx(4 * pi**2 / optimize.minimize_scalar(chi2).x)
    assert_same(shown, run(shown))
    printed = capsys.readouterr().out
    for part in (shown.table, shown.fit, kit.expanded(shown.quantities["g0"], p=0.95)):
        assert str(part) in printed and str(part) in shown.sentence
    assert "T² (s²)" in printed


@pytest.mark.parametrize(
    ("table", "column", "u"),
    [
        ("x (cm)\n10\n20\n", "2 mm", [0.2, 0.2]),
        ("x (cm)\n10\n20\n", "1 %", [0.1, 0.2]),
        ("x\n10\n20\n", {"sources": [("uniform", 3), ("normal", 1)]}, [2, 2]),
        ("x (cm);u(x) (mm)\n10;1\n20;3\n", {}, [0.1, 0.3]),
        ("x (cm);u(x) (mm)\n10;3\n20;3\n", "0,4", [0.5, 0.5]),
        ("x (cm);u(x) (mm)\n10;1\n20;3\n", {"u_column": ""}, [0, 0]),
        ("x (cm);u(x)\n10;2\n20;\n", {"unit": "m"}, [0.02, 0.02]),
        ("x;y;U(x), k = 2\n5;;4\n10;1;\n20;2;\n", {}, [2, 2]),
        ("x (cm);Δx (%)\n10;1\n20;3\n", {"u_column": "Δx"}, [0.1, 0.6]),
        ("x (cm);e\n10;1\n20;3\n", {"u_column": "e", "unit": "m"}, [0.01, 0.03]),
        ("x (Ω);u_x (V)\n10;1\n20;3\n", {}, [0, 0]),
        ("x\n100\n400\n", {"u_column": "√N"}, [10, 20]),
        ("x (g)\n1\n2\n", {"instrument": "balance", "resolution": 0.1}, [0.1 / sqrt(12)] * 2),
        (
            "x (cm);u(x)\n10;1\n20;1\n",
            {"instrument": "graduated", "graduation": "6 mm", "unit": "mm"},
            [hypot(10, 6 / sqrt(12))] * 2,
        ),
    ],
)
def test_each_way_of_giving_a_column_its_uncertainty(table, column, u, monkeypatch):
    shown = calculator(table=table, columns={"x": column})
    assert shown.columns["x"].u == approx(u)
    assert_same(shown, run(shown, monkeypatch))


X = np.linspace(0.5, 8, 24)
CURVES = {
    "proportional": (2 * X, {"a": 2}),
    "line": (2 * X + 3, {"a": 2, "b": 3}),
    "parabola": (2 * X**2 - X + 3, {"a": 2, "b": -1, "c": 3}),
    "inverse": (2 / X, {"a": 2}),
    "power": (2 * X**1.5, {"a": 2, "n": 1.5}),
    "decay": (5 * np.exp(-X / 3), {"A": 5, "tau": 3}),
    "decay_to_level": (5 * np.exp(-X / 3) + 1, {"A": 5, "tau": 3, "B": 1}),
    "charging": (5 - 5 * np.exp(-X / 3), {"A": 5, "tau": 3}),
    "growth": (5 * np.exp(X / 4), {"A": 5, "k": 0.25}),
    "sine": (5 * np.sin(2 * X + 1) + 2, {"A": 5, "T": pi, "phi": 1, "B": 2}),
    "damped": (
        5 * np.exp(-X / 3) * np.sin(2 * X + 1) + 2,
        {"A": 5, "tau": 3, "T": pi, "phi": 1, "B": 2},
    ),
}


@pytest.mark.parametrize("model", MODELS)
def test_each_listed_model_finds_its_own_curve(model):
    y, expected = CURVES[model]
    shown = calculator(table={"t (s)": X, "U (V)": y}, columns={"U": 0.01}, model=model)
    assert {name: q.value for name, q in shown.quantities.items()} == approx(expected)


def test_a_typed_model_with_a_known_value_and_students_factor(monkeypatch):
    shown = calculator(
        table=DECAY, model="u(t) = E e^(-t/(R*C))", known={"R": "1 kΩ"}, start={"E": "9 V"}, p=0.95
    )
    t, U = np.arange(6.0), [10.1, 6.0, 3.7, 2.2, 1.4, 0.8]
    (E, tau), covariance = optimize.curve_fit(lambda t, E, tau: E * np.exp(-t / tau), t, U)
    C = shown.quantities["C"].to("µF")
    assert (C.value, C.u) == approx((tau, sqrt(covariance[1, 1])), rel=1e-4)
    U95 = stats.t.ppf(0.975, 4) * sqrt(covariance[0, 0])
    assert f"E = ({E:.2f} ± {U95:.2f}) V, k = 2.776" in shown.sentence
    assert_same(shown, run(shown, monkeypatch))


def test_a_constant_is_one_error_shared_by_all_rows(monkeypatch):
    shown = calculator(
        table="a (m);b (s)\n1;2\n2;4\n3;6\n",
        columns={"b": 1e-6},
        calculated=["table = k*b", "1/a"],
        constants={"k": "10 ± 0,1 N/s"},
        y="table",
        model="line",
    )
    slope = shown.quantities["a_1"]
    assert (slope.value, slope.u, slope.unit) == (approx(20), approx(0.2), "N/m")
    assert shown.columns["inv_a"].name == "1/a"
    assert_same(shown, run(shown, monkeypatch))


def test_a_derivative_is_numpys_gradient(monkeypatch):
    t = np.array([0, 0.1, 0.2, 0.35, 0.4, 0.6])
    points = {"t (s)": t, "z (m)": 4.9 * t**2 + t**3}
    shown = calculator(table=points, columns={"z": "1 mm"}, calculated=["v = dz/dt", "dv/dt"])
    slopes = np.gradient(np.eye(len(t)), t, axis=0, edge_order=2)
    v, a = shown.columns["v"], shown.columns["dv_dt"]
    assert (v.unit, a.unit) == ("m/s", "m/s²")
    assert v.value == approx(slopes @ points["z (m)"])
    assert a.u == approx(0.001 * np.linalg.norm(slopes @ slopes, axis=1))
    assert_same(shown, run(shown, monkeypatch))


def test_rows_and_columns_that_are_left_out_are_named(monkeypatch):
    shown = calculator(table="x;y;D\n1;2;7\n2;;\n#3;9;\n4;8;\n5;10;\n", model="proportional")
    assert shown.fit.x.tolist() == [1, 4, 5]
    assert "empty cell: 2." in shown.sentence and "are empty: D." in shown.sentence
    assert_same(shown, run(shown, monkeypatch))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"table": "hello\n"}, "No column of numbers"),
        ({"table": "x\n" + "1\n" * (MOST_ROWS + 1)}, "This page takes up to"),
        ({"table": "x\n1\n2\n"}, "needs two columns"),
        ({"columns": {"U": {"name": "t"}}}, "already in use"),
        ({"columns": {"U": {"name": "2 U"}}}, "cannot be a name"),
        ({"columns": {"U": {"u_column": "dU"}}}, "no column dU"),
        ({"columns": {"U": "1 s"}, "model": "line"}, "Still to fill in or correct: U"),
        ({"calculated": "P = u²"}, "u is not one of the columns (t, U)"),
        ({"calculated": ["a = b", "b = U"]}, "further down"),
        ({"calculated": "U = 2t"}, "already in use"),
        ({"calculated": [("v = U*t", "kg")]}, "Cannot convert"),
        ({"calculated": "U/t"}, "Row 1"),
        ({"calculated": "2 dU/dt"}, "a line of its own"),
        ({"calculated": ["w = (U - 4 a)²", "dt/dw"], "constants": {"a": "1 V"}}, "keeps rising"),
        ({"x": "U", "y": "U"}, "both axes"),
        ({"model": "t = a*x"}, "graph shows U"),
        ({"x": "U", "y": "t", "model": "a*t"}, "t is a column"),
    ],
    ids=range(17),
)
def test_a_mistake_is_said_and_nothing_is_fitted(arguments, message):
    shown = calculator(**{"table": DECAY, **arguments})
    assert message in shown.sentence and shown.fit is None


@pytest.mark.parametrize(
    "arguments",
    [
        {"table": 3},
        {"columns": {"u": 0.1}},
        {"columns": {"U": {"value": 1}}},
        {"columns": [0.1]},
        {"calculated": [1]},
        {"calculated": ["2t"] * 21},
        {"x": "time"},
        {"model": "decay", "known": {"T": 1}},
        {"page": "graph"},
        {"p": 2000},
    ],
)
def test_wrong_arguments_change_nothing(arguments):
    shown = calculator(table=DECAY)
    before = shown.settings
    with pytest.raises(kit.KitError):
        shown.set(**arguments)
    assert shown.settings == before


HEADINGS = st.sampled_from(
    ["fit", "np", "pi", "lambda", "masse m", "T² (s²)", "u(np)", 'a"""\\', "=1+1", "<i>", "x (zut)"]
)
TYPED = st.sampled_from(["", "2*fit", "1/np", "y = pi_ k", "line", "1 %"]) | st.text(max_size=6)


@settings(max_examples=sweep(40))
@given(st.lists(HEADINGS | st.text(max_size=5), min_size=3, max_size=3), TYPED, TYPED)
def test_whatever_is_typed_the_python_runs_and_agrees(headings, formula, constant):
    shown = calculator(
        table=";".join(headings) + "\n1;2;3\n2;4,5;1\n4;7;2\n5;9;1\n",
        calculated=[formula],
        constants={"k": constant},
        model="line",
    )
    if shown.python:
        with pytest.MonkeyPatch.context() as patch:
            assert_same(shown, run(shown, patch))


def test_still_without_ipywidgets_and_text_stays_text(monkeypatch):
    monkeypatch.setitem(sys.modules, "ipywidgets", None)
    shown = calculator(table=DECAY.replace("V", "V) <i>("), calculated="<i>", model="line")
    assert "<i>" not in shown._repr_html_()
    html = calculator(table=DECAY, columns={"U": 0.1}, calculated="-t", model="decay")._repr_html_()
    assert "tau = (1.980 ± 0.034) ms" in html and html.count("<img") == 1
    assert re.findall(r'download="\w+\.(\w+)"', html) == ["xlsx", "csv", "tex", "png"]
    saved = base64.b64decode(re.search(r'data:text/csv;base64,([^"]+)', html)[1])
    assert saved.decode("utf-8-sig").startswith("t (ms),U (V),u(U) (V),'-t (ms)\r\n0,10.10,0.10,")
    assert "as arguments" in calculator(page="table")._repr_html_()


@pytest.fixture
def live(monkeypatch):
    """The page as a reader opens it. Its graph only names its axes: drawing is slow."""
    monkeypatch.setattr(form, "graph_html", lambda outcome: f"{outcome.y} against {outcome.x}")
    shown = calculator()
    next(one for one in within(shown.view) if hasattr(one, "tooltips")).value = "table"
    return shown


def test_the_controls_keep_what_was_typed(live):
    view = live.view
    control(view, "Table").value = DECAY
    control(cards(live)[1], "Uncertainty u").value = "0,1"
    control(view, "Model").value = "decay"
    assert "tau = (1.980 ± 0.034) ms" in words(view)
    control(view, "Result from the parameters").value = "C = tau/R"
    control(cards(live)[2], "Value, or repeated readings").value = "1000 ± 10 Ω"
    assert "C = (1.980 ± 0.040) × 10⁻⁶ F" in words(view)
    control(view, "Table").value = "oops"
    assert not cards(live) and "1.980" not in words(view) and live.fit is None
    control(view, "Table").value = DECAY
    control(view, "Calculated column").value = "I = U/R"
    control(view, "Up (y)").value = "I"
    control(view, "Level of confidence").label = "95 %"
    assert "I against t" in words(view) and "tau = (1.980 ± 0.067) ms, k = 1.96" in words(view)
    control(view, "Known value of A").value = "10 mA"
    assert list(live.fit.parameters) == ["tau"]
    control(view, "Calculated column").value = ""
    assert "U against t" in words(view) and "calculated" not in live.settings
    live.set(formula="x", inputs={"x": "1 ± 0.1"})
    assert "x" in control(view, "Formula").value and "k = 1.96" in words(view)
    live.set(model="a*t + b", columns={"U": {"name": "V"}})
    assert control(view, "Formula of the model").value == "a*t + b" and "V against t" in words(view)


def test_an_uploaded_file_is_copied_where_it_can_be_edited(live):
    content = b"t (s)\tm (g)\n1\t1,234\n2\t1,236\n"
    when = datetime.datetime.now(datetime.UTC)
    control(live.view, "Open a file").value = [
        {"name": "a.txt", "type": "", "size": 0, "content": content, "last_modified": when}
    ]
    assert "thousands" in words(live.view) and not live.columns
    control(live.view, "Decimal mark").value = ","
    text = control(live.view, "Table")
    assert text.value == "t (s);m (g)\n1;1.234\n2;1.236\n"
    text.value += "3;1.238"
    assert live.columns["m"].value.tolist() == [1.234, 1.236, 1.238]
    text.value = __file__
    assert "No column of numbers" in words(live.view), "typed text is never a file's name"
