import itertools
import math
import pickle
import warnings
from dataclasses import dataclass

import GTC
import numpy as np
import pytest
from pytest import approx

import kit
from kit.metrology.fitting.points import MOST_POINTS

# Eurachem/CITAC guide, example A5: cadmium standards (mg/L) and their absorbances.
C = np.repeat([0.1, 0.3, 0.5, 0.7, 0.9], 3)
A = np.array([28, 29, 29, 84, 83, 81, 135, 131, 133, 180, 181, 183, 215, 230, 216]) / 1000
# Pearson's points with York's weights.
PX = np.array([0.0, 0.9, 1.8, 2.6, 3.3, 4.4, 5.2, 6.1, 6.5, 7.4])
PY = np.array([5.9, 5.4, 4.4, 4.6, 3.5, 3.7, 2.8, 2.8, 2.4, 1.5])
UX = np.array([1000, 1000, 500, 800, 200, 80, 60, 20, 1.8, 1]) ** -0.5
UY = np.array([1, 1.8, 4, 8, 20, 20, 70, 70, 100, 500]) ** -0.5
X, Y = [1, 2, 3, 4], [2.1, 3.9, 6.2, 7.8]


@dataclass
class Column:
    name: str
    unit: str | None
    values: np.ndarray
    u: np.ndarray | None = None


def numbers(fit):
    return [fit.slope.value, fit.slope.u, fit.intercept.value, fit.intercept.u]


def test_eurachem_a5():
    fit = kit.fit_line(C, A, x_unit="mg/L")
    assert numbers(fit) == approx([0.241, 0.0050076864, 0.0087, 0.0028766968], rel=1e-7)
    assert kit.correlation(fit.slope, fit.intercept) == approx(-0.87038828)
    assert (fit.s, fit.r_squared, fit.dof) == approx((0.0054856456, 0.99441848, 13))
    c0 = fit.inverse([0.0712, 0.0716])
    assert (c0.value, c0.u, c0.dof) == approx((0.26016598, 0.017844611, 13))
    assert (c0.unit, fit.slope.unit) == ("mg/L", "L/mg")
    assert kit.monte_carlo(c0, 50_000, seed=1).u == approx(c0.u, rel=0.02)
    assert len(kit.budget(c0)) == 3


def test_two_unknowns_share_the_line_but_not_their_readings():
    fit = kit.fit_line(C, A)
    first, second = pickle.loads(pickle.dumps((fit.inverse(0.1), fit.inverse(0.1))))
    gap = first - second
    assert (gap.u, gap.dof) == approx((math.sqrt(2) * 0.0054856456 / 0.241, 13))


def test_pearson_york():
    fit = kit.fit_line(PX, PY, u_x=UX, u_y=UY)
    assert fit.slope.value == approx(-0.480533407, abs=5e-10)
    assert fit.intercept.value == approx(5.47991022, abs=5e-9)
    assert fit.slope.u == approx(0.057617, abs=5e-7)
    assert fit.intercept.u == approx(0.29193, abs=5e-6)
    covariance = kit.correlation(fit.slope, fit.intercept) * fit.slope.u * fit.intercept.u
    assert (covariance, fit.reduced_chi2) == approx((-0.0162, 1.4833), abs=5e-5)
    assert fit.slope.dof == math.inf


def random_points(seed):
    rng = np.random.default_rng(seed)
    n = rng.integers(4, 15)
    x, u_x, u_y = rng.uniform(-5, 20, n), rng.uniform(0.02, 0.3, n), rng.uniform(0.05, 0.5, n)
    y = rng.uniform(0.3, 3) * (-1) ** seed * x + rng.normal(2, u_y)
    return x + rng.normal(0, u_x), y, u_x, u_y


@pytest.mark.parametrize("seed", range(8))
def test_against_numpy_and_gtc(seed):
    x, y, u_x, u_y = random_points(seed)
    for fit, options in (
        (kit.fit_line(x, y), {"cov": True}),
        (kit.fit_line(x, y, u_y=u_y), {"w": 1 / u_y, "cov": "unscaled"}),
    ):
        (a, b), covariance = np.polyfit(x, y, 1, **options)
        assert numbers(fit) == approx([a, covariance[0, 0] ** 0.5, b, covariance[1, 1] ** 0.5])
        assert fit.residuals == approx(y - a * x - b)
        assert fit.predict(7).u ** 2 == approx([7, 1] @ covariance @ [7, 1])
    theirs = GTC.type_a.line_fit(list(x), list(y)).x_from_y([y.mean()] * 3)
    ours = kit.fit_line(x, y).inverse([y.mean()] * 3)
    assert (ours.value, ours.u, ours.dof) == approx((theirs.x, theirs.u, theirs.df))
    b, a = GTC.type_a.line_fit_wtls(list(x), list(y), list(u_x), list(u_y)).a_b
    assert numbers(kit.fit_line(x, y, u_x=u_x, u_y=u_y)) == approx([a.x, a.u, b.x, b.u], rel=1e-4)


@pytest.mark.parametrize("intercept", [True, False])
def test_against_odrpack(intercept):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)
        odr = pytest.importorskip("scipy.odr", reason="this SciPy no longer has ODRPACK")
        x, y, u_x, u_y = random_points(2)
        model = odr.Model(lambda p, x: p[0] * x + (p[1] if intercept else 0))
        data = odr.RealData(x, y, u_x, u_y)
        theirs = odr.ODR(data, model, [1, 1][: 1 + intercept], sstol=1e-14).run()
    fit = kit.fit_line(x, y, u_x=u_x, u_y=u_y, intercept=intercept)
    assert (fit.slope.value, fit.chi2) == approx((theirs.beta[0], theirs.sum_square), rel=1e-6)
    assert fit.slope.u == approx(theirs.cov_beta[0, 0] ** 0.5, rel=0.03)


def test_the_lowest_of_several_minima_is_found():
    rng = np.random.default_rng(0)
    slopes = np.tan(np.linspace(-1.5707, 1.5707, 4000))[:, None]
    for _ in range(60):
        x, y = rng.normal(size=(2, 6))
        u_x, u_y = 10 ** rng.uniform(-3, 1, (2, 6))
        w = 1 / (u_y**2 + slopes**2 * u_x**2)
        r = y - slopes * x
        r -= np.average(r, axis=1, weights=w)[:, None]
        assert kit.fit_line(x, y, u_x=u_x, u_y=u_y).chi2 <= (w * r**2).sum(1).min() * (1 + 1e-9)


def test_swapping_the_axes_gives_the_same_line():
    for u_x, u_y in ((UX, UY), (UX, None)):
        one, other = kit.fit_line(PX, PY, u_x=u_x, u_y=u_y), kit.fit_line(PY, PX, u_x=u_y, u_y=u_x)
        inverted = 1 / other.slope
        assert (inverted.value, inverted.u) == approx((one.slope.value, one.slope.u))


def test_through_the_origin():
    # NIST StRD, NoInt1.
    fit = kit.fit_line(range(60, 71), range(130, 141), intercept=False)
    assert numbers(fit) == approx([2.07438016528926, 0.0165289256198347, 0, 0], rel=1e-12)
    assert (fit.s, fit.slope.dof) == approx((3.56753034006338, 10))
    x = fit.inverse(100)
    assert x.u == approx(math.hypot(fit.s, x.value * fit.slope.u) / fit.slope.value)
    assert kit.fit_line([2], [6], u_y=0.2, intercept=False).slope.u == approx(0.1)


@pytest.mark.parametrize("u", [{}, {"u_y": 0.1}, {"u_x": 0.05, "u_y": 0.1}])
def test_far_from_zero_nothing_is_lost(u):
    near, far = kit.fit_line(X, Y, **u), kit.fit_line(np.add(X, 1.7e9), Y, **u)
    assert numbers(far)[:2] == approx(numbers(near)[:2], rel=1e-12)
    by_hand = far.slope * (1.7e9 + 2) + far.intercept
    assert (far.predict(1.7e9 + 2).u, by_hand.u) == approx([near.predict(2).u] * 2, rel=1e-5)


@pytest.mark.parametrize("size", [1e-170, 1e170])
def test_extreme_sizes(size):
    fit = kit.fit_line(np.multiply(X, size), np.multiply(Y, size))
    assert numbers(fit)[:2] == approx(numbers(kit.fit_line(X, Y))[:2])
    assert fit.s / size == approx(kit.fit_line(X, Y).s)


UNITS = ["", "mA", "V", "°C", "K", "%", "°", "rad", "mL", "L", "mmol/L", "10^-5 mol/L"]


@pytest.mark.parametrize("intercept", [True, False])
def test_any_units_give_the_same_numbers_back(intercept):
    plain = kit.fit_line(X, Y, intercept=intercept)
    for x_unit, y_unit in itertools.product(UNITS, UNITS):
        fit = kit.fit_line(X, Y, x_unit=x_unit, y_unit=y_unit, intercept=intercept)
        for ours, theirs, unit in (
            (fit.predict(2.5), plain.predict(2.5), y_unit),
            (fit.inverse(5), plain.inverse(5), x_unit),
        ):
            assert (ours.value, ours.u) == approx((theirs.value, theirs.u))
            assert ours.unit == kit.measure(1, unit).unit


def test_units_convert():
    fit = kit.fit_line(X, Y, u_y="100 mV", x_unit="mA", y_unit="V")
    assert (fit.slope.value, fit.slope.u, fit.slope.unit) == (
        approx(1940),
        approx(100 / 5**0.5),
        "Ω",
    )
    assert fit.predict("0,002 A").value == approx(4.03)
    assert fit.inverse(kit.measure(4030, "mV", u=0.1)).value == approx(2)
    assert fit.monte_carlo(2000, seed=0).slope.mean == approx(1940, abs=4)


def test_celsius():
    theta = np.array([0, 20, 40, 60])
    fit = kit.fit_line(theta, (theta + 273.15) * 3.5, u_y=1, x_unit="°C", y_unit="hPa")
    assert fit.slope.to("hPa/K").value == approx(3.5)
    assert fit.x_intercept.to("K").value == approx(0, abs=1e-9)
    assert fit.predict(kit.measure(300, "K")).value == approx(1050)
    assert (fit.slope * kit.measure(20, "°C") + fit.intercept).value == approx(293.15 * 3.5)
    warming = kit.fit_line(X, Y, x_unit="min", y_unit="°C")
    assert warming.slope.to("K/min").value == approx(1.94)
    assert warming.intercept.to("K").value == approx(273.30)
    assert (warming.slope * kit.measure(1, "min") + warming.intercept).to("K").value == approx(
        275.24
    )


@pytest.mark.parametrize(
    "u_y",
    [
        "0,1",
        "10 cm",
        kit.uniform(0.1 * 3**0.5),
        [0.1, "0,1", "100 mm", kit.normal(0.1)],
        np.full(4, 0.1),
        Column("u", "cm", np.full(4, 10.0)),
    ],
)
def test_ways_to_give_an_uncertainty(u_y):
    fit = kit.fit_line(X, Y, u_y=u_y, y_unit="m")
    assert fit.slope.u == approx(0.1 / 5**0.5)
    assert fit.inverse([5, 5]).u == approx(0.1 / 1.94 * math.sqrt(1 / 2 + 1 / 4))


def test_a_percentage_is_of_each_value():
    expected = numbers(kit.fit_line(X, Y, u_y=np.multiply(Y, 0.02)))
    for u_y in ("2 %", Column("u", "%", np.full(4, 2.0))):
        assert numbers(kit.fit_line(X, Y, u_y=u_y, y_unit="V")) == approx(expected)
    assert numbers(kit.fit_line(X, Y, u_y=Column("u", "%", np.full(4, 2.0)))) == approx(expected)


def test_the_readings_own_uncertainty():
    fit = kit.fit_line(X, Y, u_y=0.1)
    assert fit.inverse(5, u=0).u == approx(0.05 / 1.94)
    for x in (fit.inverse(5, u=0.3), fit.inverse(kit.measure(5, u=0.3))):
        assert x.u == approx(math.hypot(0.3, 0.05) / 1.94)
    assert fit.inverse(kit.measure(5)).u == approx(fit.inverse(5).u)
    with pytest.warns(kit.KitWarning, match="taken as exact"):
        kit.fit_line(X, Y, u_x=0.1).inverse(5)
    with pytest.warns(kit.KitWarning, match="outside the calibration"):
        fit.inverse(9)


def test_columns_bring_names_units_and_uncertainties():
    x = Column("t", "s", np.array([1, 2, np.nan, 3, 9, 4, np.nan]))
    y = Column("d", "m", np.array([2.1, 3.9, 5, 6.2, np.nan, 7.8, np.nan]), np.full(7, 0.1))
    with pytest.warns(kit.KitWarning, match=r"2 \(no\. 3, 5\). Rows used: 4"):
        fit = kit.fit_line(x, y, y_unit="cm")
    assert (fit.slope.value, fit.slope.u) == approx((194, 10 / 5**0.5))
    assert fit.slope.unit == "cm/s"
    assert "d = a × t + b" in str(fit)


def test_lists_of_quantities():
    x = [kit.measure(value, "m", u=u) for value, u in zip(PX, UX, strict=True)]
    y = [kit.measure(value, "V", u=u) for value, u in zip(PY, UY, strict=True)]
    x[3] = x[3].to("cm")
    assert numbers(kit.fit_line(x, y)) == approx(numbers(kit.fit_line(PX, PY, u_x=UX, u_y=UY)))


def test_an_error_common_to_the_standards_does_not_average_out():
    stock = kit.measure(1, "mg/L", u="5 %", name="stock")
    fit, plain = kit.fit_line([stock * c for c in C], A), kit.fit_line(C, A)
    assert fit.slope.u == approx(math.hypot(plain.slope.u, 0.05 * 0.241))
    assert fit.intercept.u == approx(plain.intercept.u)
    assert (fit.inverse(0.1) / stock).u == approx(plain.inverse(0.1).u)
    simulated = fit.monte_carlo(20_000, seed=1)
    assert (simulated.slope.u, simulated.intercept.u) == approx(numbers(fit)[1::2], rel=0.03)


@pytest.mark.parametrize(
    "options",
    [{}, {"u_y": UY}, {"u_x": UX / 5, "u_y": UY}, {"u_y": 0.3, "intercept": False}, {"u_x": 0.1}],
)
def test_monte_carlo_agrees_with_the_linear_law(options):
    fit = kit.fit_line(PX, PY, **options)
    simulated = fit.monte_carlo(3000, seed=2)
    for drawn, q in ((simulated.slope, fit.slope), (simulated.intercept, fit.intercept)):
        assert drawn.u == approx(q.u, rel=0.05)
        assert drawn.mean == approx(q.value, abs=0.1 * q.u)
    assert simulated.correlation == approx(kit.correlation(fit.slope, fit.intercept), abs=0.03)
    assert "3000 simulated series" in str(simulated)


def test_monte_carlo_draws_from_the_law_given_and_repeats_with_a_seed():
    fit = kit.fit_line([1], [0], u_y=kit.uniform(1), intercept=False)
    samples = fit.monte_carlo(5000, seed=3).slope.samples
    assert 0.99 < np.abs(samples).max() <= 1
    assert np.array_equal(samples, fit.monte_carlo(5000, seed=3).slope.samples)


def test_the_display_judges_by_the_residuals():
    x = np.arange(12.0)
    noise = np.random.default_rng(4).normal(0, 0.1, 12)
    assert "compatible with the line" in str(kit.fit_line(x, x + noise, u_y=0.1))
    assert "too far" in str(kit.fit_line(x, x + noise, u_y=0.02))
    assert "overestimated" in str(kit.fit_line(x, x + noise, u_y=1))
    assert "always goes through" in str(kit.fit_line([1, 2], [3, 5], u_y=1))
    for u_y in (None, 0.1):
        bent = kit.fit_line(x, 3 * x + noise + 0.03 * x**2, u_y=u_y)
        assert bent.r_squared > 0.999
        assert "follow a curve" in str(bent)
    with kit.configure(language="fr"):
        assert "Pente : a = 1,940 ± 0,091" in str(kit.fit_line(X, Y))


def test_a_sound_line_is_seldom_faulted():
    rng, x = np.random.default_rng(5), np.arange(8.0)
    shown = [str(kit.fit_line(x, rng.normal(x, 0.1), u_y=0.1)) for _ in range(300)]
    assert sum("compatible" in one for one in shown) >= 285


def test_aligned_points_do_not_pass_for_exact():
    with pytest.warns(kit.KitWarning, match="exactly in line"):
        fit = kit.fit_line([0.1, 0.2, 0.3], [10.3, 10.6, 10.9])
    assert list(fit.normalized_residuals) == [0, 0, 0]
    assert fit.monte_carlo(10).slope.u == 0


def test_a_million_points():
    x = np.linspace(0, 1, 1_000_000)
    fit = kit.fit_line(x, np.random.default_rng(6).normal(2 * x, 0.1))
    assert fit.slope.u == approx(0.1 * math.sqrt(12e-6), rel=0.01)
    assert fit.slope.value == approx(2, abs=4 * fit.slope.u)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: kit.fit_line([1, 2, 3], [1, 2]), "go in pairs"),
        (lambda: kit.fit_line([1, 2], [1, 3]), "at least 3"),
        (lambda: kit.fit_line([], []), "at least 3"),
        (lambda: kit.fit_line([2, 2, 2], [1, 2, 3]), "no slope"),
        (lambda: kit.fit_line(X, [1, 2, math.nan, 4]), "Item 3"),
        (lambda: kit.fit_line(3, Y), "must be a list"),
        (lambda: kit.fit_line(np.ones((4, 2)), Y), "must be a list"),
        (lambda: kit.fit_line([kit.measure(1), 2, 3, 4], Y), "mixes"),
        (lambda: kit.fit_line(X, Y, u_y=-1), "negative"),
        (lambda: kit.fit_line(X, Y, u_y=np.array([1, -1, 1, 1])), "negative in row 2"),
        (lambda: kit.fit_line(X, Y, u_y=[1, 2, 3]), "u_y has 3"),
        (lambda: kit.fit_line(X, Y, u_y=Column("u", "%", np.ones(3))), "u_y has 3"),
        (lambda: kit.fit_line(X, Y, u_y=(0, 1)), "Type a point"),
        (lambda: kit.fit_line(X, Y, u_y="1 s", y_unit="m"), "convert"),
        (lambda: kit.fit_line(X, [0, 1, 2, 3], u_y="1 %"), "Point 1 has no uncertainty"),
        (lambda: kit.fit_line(X, [1, 1, 1, 1], u_x=0.1), "do not settle"),
        (lambda: kit.fit_line(X, Y, u_x=1e300, u_y=1e300), "do not settle"),
        (lambda: kit.fit_line([1, 1, 2, 2], [0.0, 3, 0, 3], u_x=1, u_y=1), "do not settle"),
        (lambda: kit.fit_line(X, Y, u_y=kit.measure(0.1)), "not a quantity"),
        (lambda: kit.fit_line(X, Y, intercept=0.5), "True or False"),
        (lambda: kit.fit_line(range(MOST_POINTS + 1), Y), "more than"),
        (lambda: kit.fit_line(X, [1, 1, 1, 1], u_y=1).inverse(1), "horizontal"),
        (lambda: kit.fit_line(X, Y).inverse([]), "no reading"),
        (lambda: kit.fit_line(X, Y).inverse([kit.measure(3)] * 2), "one quantity"),
        (lambda: kit.fit_line(X, Y).inverse(kit.measure(3, u=1), u=1), "already has"),
        (lambda: kit.fit_line(X, Y).predict("3 mL"), "no unit"),
        (lambda: kit.fit_line(X, Y).monte_carlo(10**9), "number of draws"),
    ],
)
def test_wrong_calls(call, message):
    with pytest.raises(kit.KitError, match=message):
        call()


@pytest.mark.parametrize("x", [[0.1 + 0.2, 0.3, 0.3, 0.3], [100.3 - 100, 0.3, 10.3 - 10, 0.3]])
@pytest.mark.parametrize("u_y", [None, 0.1])
def test_rounding_is_no_spread_of_x(x, u_y):
    with pytest.raises(kit.KitError, match="are the same"):
        kit.fit_line(x, Y, u_y=u_y)


def test_rounding_is_no_slope_and_no_uncertainty():
    for y in ([0.1 + 0.2, 0.3, 0.3, 0.3], [1.1, 2.3, 2.3, 1.1]):
        with pytest.raises(kit.KitError, match="horizontal"):
            kit.fit_line([0.1, 0.2, 0.3, 0.4], y, u_y=0.1).inverse(1)
    with pytest.raises(kit.KitError, match="Point 1 has no uncertainty"):
        kit.fit_line(X, Y, u_y=[4e-16, 0.1, 0.1, 0.1])


@pytest.mark.parametrize(("start", "step"), [(1e13, 1), (1.7e9, 1e-3)])
def test_close_dates_are_not_rounding(start, step):
    slope = kit.fit_line(start + step * np.array(X), Y).slope
    assert slope.value == approx(np.polyfit(X, Y, 1)[0] / step, rel=1e-3)


def test_p_value():
    from scipy import stats

    fit = kit.fit_line(X, Y, u_y=0.1)
    assert fit.p_value == approx(stats.chi2.sf(fit.chi2, 2))
    estimated = kit.fit_line(X, Y, u_y=kit.normal(0.1, dof=4))
    assert estimated.p_value == approx(stats.f.sf(fit.chi2 / 2, 2, 4))
    assert math.isnan(kit.fit_line(X, Y).p_value)


def test_unweighted_is_polyfit_inside_a_simulation():
    fit = kit.fit_line(PX, PY, u_x=UX / 5, u_y=UY, weighted=False)
    assert [fit.slope.value, fit.intercept.value] == approx(np.polyfit(PX, PY, 1))
    assert not fit.weighted
    rng = np.random.default_rng(1)
    lines = [np.polyfit(rng.normal(PX, UX / 5), rng.normal(PY, UY), 1) for _ in range(3000)]
    simulated = fit.monte_carlo(seed=1)
    for result in (fit, simulated):
        assert [result.slope.u, result.intercept.u] == approx(np.std(lines, axis=0), rel=0.04)
    assert simulated.slope.mean == approx(fit.slope.value, abs=0.003)


def test_an_unweighted_line_is_judged_as_the_weighted_one_and_takes_an_exact_point():
    weighted, plain = (kit.fit_line(PX, PY, u_y=UY, weighted=flag) for flag in (True, False))
    assert (plain.chi2, plain.p_value) == approx((weighted.chi2, weighted.p_value))
    fit = kit.fit_line([0, *X], [0, *Y], u_y="5 %", weighted=False)
    assert fit.slope.value == approx(np.polyfit([0, *X], [0, *Y], 1)[0])
    assert "out of 4" in str(fit)
