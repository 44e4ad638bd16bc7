"""Columns against `uncertainties.unumpy`, against their own rows, and with wrong calls."""

import math
import pickle
import random
import warnings

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from uncertainties import covariance_matrix, ufloat, unumpy

import kit
from kit import instruments, measure, measure_each
from kit.metrology.model.quantity import _NUMPY

L = measure_each([0.2, 0.6, 1.0], "m", u=0.001, name="L")
T = measure_each([0.90, 1.55, 2.00], "s", u=0.02, name="T")
FUNCTIONS = "sin cos tan arctan sinh cosh tanh exp expm1 log1p arcsin arccos arctanh"


def test_the_pendulum():
    g = (4 * np.pi**2 * L / T**2).named("g")
    assert g.value == approx([9.748, 9.859, 9.870], abs=5e-4)
    assert g.u == approx([0.436, 0.255, 0.198], abs=5e-4)
    assert (g.unit, g.name, len(g), str(g[-1])) == ("m/s²", "g", 3, "g = (9.87 ± 0.20) m/s²")
    assert g.to("cm/s2").u == approx(100 * g.u) and g.to("cm/s2").name == "g"
    assert [row.name for row in kit.budget(g[0]).rows] == ["T", "L"]
    assert [row.name for row in kit.budget(np.sum(L)).rows] == ["L[0]", "L[1]", "L[2]"]
    assert kit.monte_carlo(g[2], 20_000, seed=1).u == approx(0.198, rel=0.03)
    assert all(type(q) is kit.Quantity for q in g)


def random_model(generator, columns, single, library, depth):
    """The same seed gives the same formula in either library."""

    def part():
        return random_model(generator, columns, single, library, depth - 1)

    def small(x):
        return x / (2 + x * x)

    if not depth:
        return generator.choice(columns)
    n = len(columns[0])
    ways = [
        lambda: part() + part(),
        lambda: part() - 0.3 * part(),
        lambda: part() * part(),
        lambda: part() / (1.5 + part() ** 2),
        lambda: single * part() + single,
        lambda: (1 + part() ** 2) ** small(part()),
        lambda: library.sqrt(1 + part() ** 2) - library.log(2 + part() ** 2),
        lambda: getattr(library, generator.choice(FUNCTIONS.split()))(small(part())),
        lambda: library.arctan2(part(), 1 + part() ** 2) + library.hypot(part(), 1 + part() ** 2),
        lambda: part()[::-1] + part(),
        lambda: part()[[generator.randrange(n) for _ in range(n)]] - part(),
        lambda: part() - part()[generator.randrange(n)],
        lambda: part() * np.mean(part()),
        lambda: np.diff(part())[[0, *range(n - 1)]] + np.arange(n),
    ]
    return generator.choice(ways)() * 1


class WithoutRadians:
    """NumPy, with angles as plain numbers, as `uncertainties` has them."""

    def __getattr__(self, name):
        return lambda *arguments: getattr(np, name)(*arguments).to("")


@pytest.mark.parametrize("seed", range(60))
def test_random_models_agree_with_unumpy(seed):
    rng = np.random.default_rng(seed)
    values, u = rng.uniform(-2, 2, (3, 6)), rng.uniform(1e-5, 1e-4, (3, 6))
    ours = [measure_each(x, u=own) for x, own in zip(values, u, strict=True)]
    theirs = [unumpy.uarray(x, own) for x, own in zip(values, u, strict=True)]
    with warnings.catch_warnings(action="ignore"):
        y = random_model(random.Random(seed), ours, measure(1.2, u=1e-4), WithoutRadians(), 3)
        z = random_model(random.Random(seed), theirs, ufloat(1.2, 1e-4), unumpy, 3)
        assert y.value == approx(unumpy.nominal_values(z), rel=1e-9, abs=1e-12)
        assert y.u == approx(unumpy.std_devs(z), rel=1e-7, abs=1e-15)
        assert [q.u for q in y] == approx(unumpy.std_devs(z), rel=1e-7, abs=1e-15)
        assert np.sum(y).u == approx(z.sum().s, rel=1e-7, abs=1e-15)
        covariance = kit.correlation(y[0], y[1]) * y.u[0] * y.u[1]
        assert covariance == approx(covariance_matrix(z[:2])[0][1], rel=1e-6, abs=1e-20)


@pytest.mark.parametrize("name", sorted(_NUMPY))
def test_every_function_gives_what_it_gives_on_one_row(name):
    function = getattr(np, name)
    x = measure_each([1.3, 1.7] if name == "arccosh" else [0.3, 0.7], u=0.001)
    operands = [x, x[::-1] + 1][: function.nin]
    assert function(*operands).u == approx(
        [function(*row).u for row in zip(*operands, strict=True)]
    )


def test_a_shared_error_stays_shared():
    shifted = L + measure(0, "mm", u=10)
    assert shifted.u == approx(math.hypot(0.001, 0.01))
    assert np.diff(shifted).u == approx(0.001 * math.sqrt(2))
    assert np.mean(shifted).u == approx(math.hypot(0.001 / math.sqrt(3), 0.01))
    assert kit.correlation(shifted[0], shifted[2]) == approx(100 / 101)
    assert (L - L[0]).u.tolist() == [0, approx(0.001 * 2**0.5), approx(0.001 * 2**0.5)]
    assert not (3 * L / L).u.any() and not (L - pickle.loads(pickle.dumps(L[::-1]))[::-1]).u.any()
    a, b = kit.correlated([measure(1, u=0.3), measure(2, u=0.4)], -0.5)
    assert (a * measure_each([1, 2]) + b).u ** 2 == approx([0.13, 0.28])


def test_long_columns_are_summed_on_arrays_and_stay_linked():
    n = 4000
    x = measure_each(np.linspace(1, 2, n), "m", u=0.1)
    mean = np.mean(x + measure(0, "m", u=0.002)).named("m")
    assert (mean.value, mean.u) == approx((1.5, math.hypot(0.1 / n**0.5, 0.002)))
    assert str(mean) == "m = (1.5000 ± 0.0025) m" and mean._made is None
    assert kit.correlation(mean, x[7]) == approx(0.1 / n / mean.u)
    centred = x - np.mean(x)
    assert centred.u == approx(0.1 * math.sqrt(1 - 1 / n)) and np.sum(centred).u < 1e-6
    assert np.sum(np.diff(x)).u == approx(0.1 * math.sqrt(2))


@pytest.mark.parametrize("size", [1e-200, 1e200])
def test_extreme_sizes(size):
    x = measure_each([size, 1], u="1 %")
    assert (1 / x).relative_u == approx(0.01) and np.sqrt(x).relative_u == approx(0.005)


def test_picking_and_other_functions_of_numpy():
    assert T[measure(50, "cm") < L].value.tolist() == T[L > 0.5].value.tolist() == [1.55, 2]
    assert (measure(50, "cm") > L).tolist() == (L == 0.2).tolist() == [True, False, False]
    assert np.delete(L, 1).value.tolist() == np.sort(L[[2, 0]]).value.tolist() == [0.2, 1]
    assert (np.max(L) - L[2]).u == 0 and np.argmax(L) == 2 and L[L > 5].u.size == 0
    assert np.cumsum(L).u == approx(0.001 * np.sqrt([1, 2, 3]))
    both = np.concatenate([L, L.to("cm")])
    assert (both.unit, both.value[3], (both[:3] - both[3:]).u.max()) == ("m", approx(0.2), 0)
    assert ([1, 2, 3] * L).value == approx((np.array([1, 2, 3]) * L).value)
    assert sum(L).u == approx(0.001 * math.sqrt(3))


def test_temperatures():
    theta = measure_each([20, 25, 33], "°C", u=0.1)
    assert np.mean(theta).to("K").value == approx(299.15)
    assert np.diff(theta).to("K").value == approx([5, 8])
    assert np.diff(theta.to("K")).to("°C").value == approx([5, 8])


def test_forms_of_values_and_uncertainties():
    for values in ("1,5; 2,5", ["15 mm", "2,5 cm"], (x for x in (1.5, 2.5)), pd.Series([1.5, 2.5])):
        assert measure_each(values, "cm").value.tolist() == [1.5, 2.5]
    for u in ([0.1, 0.2], ["1 mm", "10 %"], "0,1; 0,2", "10 %", pd.Series([1, 2], name="u (mm)")):
        assert measure_each([1, 2], "cm", u=u).u == approx([0.1, 0.2])
    assert measure_each([1, 2], kit.uniform(3), u=1).u == approx([2, 2])
    assert measure_each([measure(1, "m", u=0.3), measure(2, "cm")], u=0.4).u == approx([0.5, 0.4])


@pytest.mark.parametrize(
    ("name", "options"),
    [
        *(("pipette", {}), ("flask", {"grade": "B"}), ("burette", {"graduation": 0.1})),
        ("graduated_pipette", {"tolerance": 0.05, "graduation": 0.1, "readings": 2}),
        *(("cylinder", {"tolerance": 1, "graduation": 1}), ("balance", {"resolution": 0.01})),
        ("digital", {"unit": "V", "resolution": "10 mV"}),
        ("graduated", {"unit": "cm", "graduation": 0.1, "readings": 2}),
        ("meter", {"unit": "V", "percent": 0.5, "counts": 2, "resolution": 0.01}),
    ],
)
def test_an_instrument_reads_each_row_as_it_reads_one(name, options):
    kit.configure(convention="lycee")
    instrument, values = getattr(instruments, name), [5, 10, 17.3, 25]
    read, rows = (
        instrument(values, each=True, **options),
        [instrument(x, **options) for x in values],
    )
    assert (read.unit, read.u) == (rows[0].unit, approx([q.u for q in rows]))
    assert [r.law for r in kit.budget(read[1])] == [r.law for r in kit.budget(rows[1])]
    assert kit.correlation(read[0], read[1]) == 0


def test_counts():
    rate = kit.counts(412) / measure(60, "s") - kit.counts(95) / measure(300, "s")
    assert (rate.value, rate.u) == approx((6.55, math.sqrt(412 / 60**2 + 95 / 300**2)))
    N = kit.counts(kit.read_table("t (s);N (coups)\n0;100\n5;49\n")["N"])
    assert (N.name, N.unit, N.u.tolist()) == ("N", "", [10, 7])
    with pytest.warns(kit.KitWarning, match="u = 1"):
        assert kit.counts([0, 4]).u.tolist() == [1, 2]


def test_the_row_where_the_linear_law_fails_is_named():
    x = measure_each([50, 40, 0, 30], u=1)
    with pytest.warns(kit.KitWarning, match="row 3"):
        assert (x**2 + 1).u[2] == 0
    with pytest.warns(kit.KitWarning, match="row 2"):
        assert abs(x)[1:].u[0] == 1
    assert (x**2)[x > 1].u == approx([100, 80, 60])


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: L + T, "cannot be added"),
        (lambda: L + 1, "its unit"),
        (lambda: L * L[1:], "3 rows and the other 2"),
        (lambda: 1 / (L - L[1]), "Row 2: .*by zero"),
        (lambda: np.log(measure_each([1, -1])), "Row 2: .*domain"),
        (lambda: np.sqrt(measure_each([1, 0], u=0.1)), "Row 2: .*edge"),
        (lambda: L ** measure_each([1, 2, 3]), "simple power"),
        (lambda: L[3], "counted from 0"),
        (lambda: L["L"], "counted from 0"),
        (lambda: L.__setitem__(0, 1), "np.delete"),
        (lambda: np.polyfit(L, T, 1), "x.value"),
        (lambda: np.asarray(L, float), "plots.points"),
        (lambda: np.round(L), "round"),
        (lambda: L ^ 2, r"x\*\*2"),
        (lambda: np.mean(L[:0]), "no row"),
        (lambda: measure_each([]), "no row"),
        (lambda: measure_each(1.5), "list of numbers"),
        (lambda: measure_each([1.0, math.nan]), "Item 2"),
        (lambda: measure_each([1.0, L[0]]), "mixes"),
        (lambda: measure_each(np.zeros(5_000_001)), "limit"),
        (lambda: measure_each([1.5, 2.5, 3.5], u=[0.1, 0.2]), "3 values and 2"),
        (lambda: measure_each([1.5, 2.5, 3.5], u=(0, 1)), "Type a point"),
        (lambda: measure_each([1.5, 2.5], u=[0.1, -0.2]), "row 2"),
        (lambda: measure_each([1.5, 2.5], "m", 0.1), "kit.uniform"),
        (lambda: measure_each(L, u=L), "x.u"),
        (lambda: measure_each(pd.DataFrame({"a": [1], "b": [2]})), 'frame\\["a"\\]'),
        (lambda: measure(L), "measure_each"),
        (lambda: kit.budget(L), r"x\[0\]"),
        (lambda: kit.z_score(L, 1), r"x\[0\]"),
        (lambda: kit.repeated(L), "weighted_mean"),
        (lambda: kit.counts(6.5), "whole number"),
        (lambda: kit.counts([4, -1]), "whole number"),
        (lambda: instruments.burette([10, 30.0], capacity=25, each=True), "cannot pour"),
    ],
)
def test_wrong_calls(call, words):
    with pytest.raises(kit.KitError, match=words) as english:
        call()
    kit.configure("fr")
    with pytest.raises(kit.KitError) as french:
        call()
    assert str(english.value) != str(french.value)
