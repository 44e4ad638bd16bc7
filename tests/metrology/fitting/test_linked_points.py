"""Points made from the same readings. The right u is that of `uncertainties`, through the sums."""

import numpy as np
import pytest
from pytest import approx
from uncertainties import unumpy

import kit

T = np.arange(10) * 0.04
Y = 1.5 - 4.9 * T**2 + np.array([1, -2, 0, 2, -1, 1, 0, -2, 1, 0]) * 1e-3


def slope(x, y, weights=None):
    w = np.ones(len(x)) if weights is None else weights
    gaps = x - np.average(x, weights=w)
    return np.sum(w * gaps * y) / np.sum(w * gaps**2)


@pytest.mark.parametrize("step", [1, 2])
def test_speeds_from_positions_count_each_position_once(step):
    y, same = kit.measure_each(Y, "m", u=0.002), unumpy.uarray(Y, 0.002)
    t = (T[step:] + T[:-step]) / 2
    v = (y[step:] - y[:-step]) / kit.measure(0.04 * step, "s")
    right = slope(t, (same[step:] - same[:-step]) / (0.04 * step))
    line, curve = kit.fit_line(t, v), kit.fit_curve("a*x + b", t, v)
    for found in (line.slope, kit.fit_line(t, v, weighted=False).slope, curve["a"]):
        assert (found.value, found.u) == approx((right.n, right.s), rel=1e-5)
    assert line.monte_carlo(20_000, seed=1).slope.u == approx(right.s, rel=0.02)
    assert curve.monte_carlo(4000, seed=1)["a"].u == approx(right.s, rel=0.05)
    assert line.p_value > 0.01
    assert kit.fit_line(t, v, u_y=0.1).slope.u == approx(0.1 / np.linalg.norm(t - t.mean()))


def test_dividing_by_the_first_reading_leaves_the_slope_of_the_logarithms():
    values = np.array([0.801, 0.648, 0.531, 0.428, 0.352, 0.283])
    t, A = np.arange(6) * 2.0, kit.measure_each(values, u=0.003)
    right = slope(t, unumpy.log(unumpy.uarray(values, 0.003)), values**2)
    found = kit.fit_line(t, np.log(A / A[0])).slope
    assert (found.value, found.u) == approx((right.n, right.s))


def test_too_many_linked_points_are_refused():
    y = kit.measure_each(np.arange(2100.0) ** 2, u=1)
    with pytest.raises(kit.KitError, match="at most 2"):
        kit.fit_line(np.arange(2099), np.diff(y))
