"""The kinds of fault that other tools fall into."""

import copy
import math
import pickle

import numpy as np
import pytest
from pytest import approx

import kit
from kit import KitError, KitWarning, measure


@pytest.mark.parametrize("value", [1, 0.7, 3.3, 1e-7, 12345.678])
def test_a_quantity_cancels_with_itself(value):
    x = measure(value, u=value / 2)
    assert [q.u for q in (3 * x / x, x - x, x * x / x**2, (x + x) - 2 * x)] == [0] * 4
    assert (np.sin(x) ** 2 + np.cos(x) ** 2 - 1).u == approx(0, abs=1e-12)


def test_a_sum_with_itself_is_a_double():
    x = measure(1, "", kit.normal(0.5, dof=4))
    assert ((x + x).u, (x + x).dof) == ((2 * x).u, (2 * x).dof) == (1, 4)


def test_each_use_of_a_source_is_independent():
    source = kit.normal(3)
    assert (measure(1, "", source) - measure(1, "", source)).u == approx(3 * math.sqrt(2))
    assert measure(1, "", source, source).u == approx(3 * math.sqrt(2))


@pytest.mark.parametrize(
    "clone", [copy.copy, copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))]
)
def test_a_copy_is_the_same_quantity(clone):
    a, b = kit.correlated([measure(1, "m", u=0.5), measure(2, "m", u=0.1)], 0.3)
    for x in a, a * b, kit.repeated([1.0, 2.0, 4.0], "s").to("ms"), kit.molar_mass("H2O"):
        assert (x - clone(x)).u == 0
        assert kit.monte_carlo(x - clone(x), 100).u == 0
        assert str(clone(x)) == str(x)


def test_quantities_pickled_together_stay_correlated():
    x, y = measure(1, u=3), measure(1, u=4)
    a, b = pickle.loads(pickle.dumps([x, x + y]))
    assert kit.correlation(a, b) == approx(3 / 5)


@pytest.mark.parametrize(
    ("model", "mean", "u"),
    [
        (lambda: measure(0, u=10) ** 2, 100, 141.4),
        (lambda: abs(measure(0, u=0.1)), 0.0798, 0.0603),
        (lambda: measure(0.01, u=10) ** 2, 100, 141.4),
        (lambda: 1 + measure(0, u=2) * measure(0, u=3), 1, 6),
        (lambda: np.sin(measure(90, "°", u=1)), 1, math.radians(1) ** 2 / math.sqrt(2)),
        (lambda: np.hypot(measure(0, u=1), measure(0, u=1)), 1.2533, 0.6551),
        (lambda: np.sqrt(measure(0, u=1) ** 2 + measure(0, u=1) ** 2), 1.2533, 0.6551),
    ],
)
def test_where_the_linear_law_fails(model, mean, u):
    with pytest.warns(KitWarning, match="Monte Carlo"):
        str(model())
    simulation = kit.monte_carlo(model(), 400_000, seed=1)
    assert simulation.mean == approx(mean, rel=0.02)
    assert simulation.u == approx(u, rel=0.01)
    assert not simulation.validate()


def test_a_flat_term_that_does_not_matter_gives_no_warning():
    assert (measure(5, u=1) + measure(0, u=0.01) ** 2).u == 1


@pytest.mark.parametrize(
    ("model", "cause"),
    [
        (lambda: np.sqrt(measure(0, u=0.1)), "sqrt.*edge"),
        (lambda: measure(0, u=0.1) ** 0.5, "edge"),
        (lambda: np.arcsin(measure(1, u=0.1)), "arcsin.*edge"),
        (lambda: np.log(measure(-1, u=0.1)), "log.*domain"),
        (lambda: measure(-8, u=0.1) ** 0.5, "domain"),
        (lambda: (-2) ** measure(2, u=0.1), "domain"),
        (lambda: 1 / measure(0, u=0.1), "divides by zero"),
        (lambda: np.exp(measure(1000, u=1)), "too large"),
        (lambda: measure(1e200, u=1) * 1e200, "too large"),
        (lambda: kit.monte_carlo(np.sqrt(measure(0.2, u=0.1))), "domain of sqrt"),
        (lambda: kit.monte_carlo(2 + np.log(measure(1, u=0.25)), seed=1), "domain of log"),
        (lambda: kit.monte_carlo(np.exp(measure(700, u=10))), "too large"),
    ],
)
def test_never_a_silent_nan(model, cause):
    with pytest.raises(KitError, match=cause):
        model()


def test_a_divisor_that_crosses_zero_is_pointed_out():
    with pytest.warns(KitWarning, match="crosses zero"):
        kit.monte_carlo(1 / measure(1, u=0.5), 10_000, seed=1)


@pytest.mark.parametrize("fold", [lambda total, x: total + x, lambda total, x: x + total])
def test_a_long_sum(fold):
    total = measure(0)
    for _ in range(2000):
        total = fold(total, measure(1, u=0.1))
    assert (total.value, total.u) == approx((2000, 0.1 * math.sqrt(2000)))
    assert kit.monte_carlo(total, 5000, seed=1).u == approx(total.u, rel=0.04)
    assert pickle.loads(pickle.dumps(total)).u == total.u
    assert len(kit.budget(total).rows) == 2000
    assert "too long" in str(kit.steps(total))


@pytest.mark.parametrize("times", [20, 3000])
def test_a_shared_branch_is_visited_once(times):
    z = measure(1, u=0.1)
    for _ in range(times):
        z = (z + z) / 2
    assert (z.value, z.u) == (1, 0.1)
    assert kit.monte_carlo(z, 10_000, seed=1).u == approx(0.1, rel=0.03)
    assert "1.00 ± 0.10" in str(kit.steps(z))


@pytest.mark.parametrize("size", [1e-200, 1e200])
def test_extreme_sizes(size):
    x = measure(size, "", kit.normal(size / 10, dof=5))
    assert (2 * x).u == approx(size / 5, abs=0)
    assert [q.relative_u for q in (1 / x, x**-1, np.sqrt(x))] == approx([0.1, 0.1, 0.05])
    assert (x + measure(size, "", kit.normal(size / 10, dof=5))).dof == approx(10)
    assert kit.correlation(x, -x) == -1
    assert kit.budget(2 * x).rows[0].share == approx(1)
    assert kit.repeated([size, 2 * size, 3 * size]).s == approx(size, abs=0)
    assert kit.monte_carlo(2 * x, 10_000, seed=1).u == approx(size / 5, rel=0.03, abs=0)


def test_celsius():
    cold, warm = measure(20, "°C", u=0.5), measure(25, "°C", kit.normal("0.5 K"))
    assert (cold.to("K").value, cold.to("K").u) == (293.15, 0.5)
    assert cold.to("K").to("°C").value == approx(20)
    rise = warm - cold
    assert [rise.to(unit).value for unit in ("K", "°C", "mK")] == approx([5, 5, 5000])
    assert str(rise) == "(5.00 ± 0.71) °C"
    assert (cold + rise).to("K").value == (cold + measure(5, "K")).to("K").value == approx(298.15)
    assert ((cold + warm) / 2).to("K").value == np.mean([cold, warm]).to("K").value == 295.65
    assert (measure(300, "K") - cold).to("K").value == approx(6.85)
    for capacity in "J/(g.K)", "J/g/°C":
        assert (measure(2, "g") * measure(4, capacity) * rise).to("J").value == 40
    assert (measure(1e-5, "/°C") * measure(2, "°C")).to("").value == 2e-5
    assert kit.z_score(cold, measure(293.65, "K")).z == approx(-1)


@pytest.mark.parametrize(
    "slip",
    [
        lambda t: t * measure(8.314, "J/(mol.K)"),
        lambda t: t / measure(10, "°C"),
        lambda t: measure(1, "Pa") / t * measure(30, "°C"),
        lambda t: (t + t).to("K"),
        lambda t: (t**4).to("K^4"),
        lambda t: t - measure(5, "K"),
        lambda t: t + 273.15,
    ],
)
def test_celsius_where_kelvins_are_needed(slip):
    with pytest.raises(KitError):
        slip(measure(20, "°C", u=0.5))


def test_angles():
    sine = np.sin(measure(10, "°", u=1))
    assert (sine.value, sine.u) == approx((0.17365, 0.01719), abs=5e-6)
    back = np.arcsin(sine).to("°")
    assert (back.value, back.u) == approx((10, 1))
    assert np.sin(np.radians(measure(10, u=1))).u == approx(sine.u)
    assert np.degrees(np.arctan2(measure(1, "m"), measure(100, "cm"))).value == approx(45)


def test_decimal_commas():
    assert (measure("1,5").value, measure("1 000,5").value) == (1.5, 1000.5)
    assert str(measure("20,1 mL", u="0,1 mL")) == "(20.10 ± 0.10) mL"
    assert kit.repeated("0,13 ; 0,14").value == kit.repeated(["0,13", "0,14"]).value == 0.135


@pytest.mark.parametrize(
    "typed", [[0, 13, 0, 14], [24, 50, 24, 48], [15, 1, 15, 9, 14, 7], [0, 13]]
)
def test_a_list_split_by_decimal_commas(typed):
    with pytest.warns(KitWarning, match="commas split"):
        kit.repeated(typed)


@pytest.mark.parametrize("counts", [[10, 12, 10, 11], [262, 265, 263, 275], [1, 2, 3, 4], [5, 7]])
def test_whole_readings_are_not_suspected(counts):
    assert kit.repeated(counts).value == np.mean(counts)


def test_identical_readings():
    with pytest.warns(KitWarning, match="type B"):
        assert kit.repeated([0.1, 0.1, 0.1]).u == 0
    assert kit.instruments.balance([0.1] * 3, resolution=0.1).u == approx(0.1 / math.sqrt(12))
