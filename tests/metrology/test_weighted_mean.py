import math
import pickle

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import kit
from kit import measure


def test_results_that_disagree():
    mean = kit.weighted_mean([measure(72.1, u=2), measure(73.2, u=1.3), "67.66 ± 0.42"])
    assert (mean.value, mean.u) == approx((68.334, 0.392), abs=5e-4)
    assert mean.chi2 == approx(20.1, abs=0.05) and mean.p_value == approx(math.exp(-mean.chi2 / 2))
    assert not mean.consistent and "not consistent" in str(mean.named("H"))
    assert pickle.loads(pickle.dumps(mean)).chi2 == mean.chi2


def test_a_shared_error_does_not_average_out():
    x = kit.measure_each([10.1, 10.3, 9.9], "cm", u=[0.1, 0.2, 0.1], name="x")
    alone, shared = kit.weighted_mean(x), kit.weighted_mean(x + measure(0, "mm", u=5))
    assert (alone.name, alone.weights) == ("x", approx([4 / 9, 1 / 9, 4 / 9]))
    assert (shared.value, shared.chi2) == approx((alone.value, alone.chi2))
    assert shared.u == approx(math.hypot(alone.u, 0.5))
    assert kit.correlation(alone, x[0]) == approx(alone.u / 0.1)


@pytest.mark.filterwarnings("ignore:The weighted mean lies outside")
@pytest.mark.parametrize("seed", range(5))
def test_generalised_least_squares(seed):
    rng = np.random.default_rng(seed)
    x, u, r = rng.normal(5, 1, 4), rng.uniform(0.5, 1, 4), np.corrcoef(rng.normal(size=(4, 12)))
    mean = kit.weighted_mean(kit.correlated(kit.measure_each(x, u=u), r))
    inverse = np.linalg.inv(r * np.outer(u, u))
    expected = inverse.sum(0) @ x / inverse.sum()
    assert (mean.value, mean.u) == approx((expected, inverse.sum() ** -0.5))
    assert mean.chi2 == approx((x - expected) @ inverse @ (x - expected))


def test_few_readings_widen_the_test():
    a, b = [9.72, 9.80, 9.76], [9.90, 9.85, 9.97, 9.88]
    mean = kit.weighted_mean([kit.repeated(a), kit.repeated(b)])
    assert mean.p_value == approx(stats.ttest_ind(a, b, equal_var=False).pvalue)


def test_units_and_many_equal_weights():
    mean = kit.weighted_mean([measure(20, "°C", u=1), measure(295.15, "K", u=1)])
    assert mean.to("K").value == approx(294.15)
    assert kit.weighted_mean(kit.measure_each([5.0] * 100, "cm", u=1)).u == approx(0.1)


def test_a_large_common_factor_is_pointed_out():
    x = kit.measure_each([1.0, 1.5], u="10 %") * measure(1, u=0.2)
    with pytest.warns(kit.KitWarning, match="outside"):
        assert kit.weighted_mean(x).value == approx(0.88, abs=0.005)  # Peelle's puzzle


@pytest.mark.parametrize(
    ("given", "words"),
    [
        *((few, "at least two") for few in ([], [measure(1, u=1)], measure(1, u=1))),
        ([measure(1, u=1), measure(2)], "Result 2"),
        ([1.5, 2.5], "needs a quantity"),
        ([measure(1, u=1)] * 2, "twice"),
        ([measure(1, "m", u=1), measure(1, "s", u=1)], "same thing"),
    ],
)
def test_wrong_calls(given, words):
    with pytest.raises(kit.KitError, match=words):
        kit.weighted_mean(given)
