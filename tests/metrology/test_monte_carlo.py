import math
import threading
import tracemalloc

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import kit
from kit import measure
from kit.metrology.model import drawing
from tests.examples import ammonia


@pytest.mark.parametrize(
    ("source", "law"),
    [
        (kit.normal(2), stats.norm(5, 2)),
        (kit.uniform(2), stats.uniform(3, 4)),
        (kit.triangular(2), stats.triang(0.5, 3, 4)),
        (kit.arcsine(2), stats.arcsine(3, 4)),
        (kit.student_t(2, dof=5), stats.t(5, 5, 2)),
    ],
)
def test_each_law_is_drawn_as_scipy_has_it(source, law):
    x = measure(5, "", source)
    simulation = kit.monte_carlo(x, 200_000, seed=1)
    assert stats.kstest(simulation.samples, law.cdf).pvalue > 0.001
    assert simulation.interval(0.9) == approx(law.interval(0.9), abs=0.05)
    assert x.u == approx(2 if source.law == "student_t" else law.std())
    assert simulation.mean == approx(simulation.samples.mean(), rel=1e-13)
    assert simulation.u == approx(simulation.samples.std(ddof=1), rel=1e-13)


def test_normal_draws_have_the_right_tails_and_come_in_independent_pairs():
    draws = kit.monte_carlo(measure(0, u=1), 160 * 65_536, seed=2).samples
    for k in 1, 2, 3, 4, 4.5:
        expected = 2 * stats.norm.sf(k) * len(draws)
        assert np.sum(np.abs(draws) > k) == approx(expected, abs=4 * math.sqrt(expected))
    cosines, sines = (draws.reshape(160, 2, -1)[:, half].ravel() for half in (0, 1))
    for power in 1, 2:
        assert np.corrcoef(cosines**power, sines**power)[0, 1] == approx(0, abs=0.002)


def test_a_type_a_mean_is_normal_unless_student_is_asked_for():
    x = kit.repeated([1.0, 2.0, 4.0, 3.0, 2.5, 1.5, 3.5])
    assert kit.monte_carlo(x, seed=1).u == approx(x.u, rel=0.005)
    wide = kit.monte_carlo(x, seed=1, student=True)
    assert wide.u == approx(x.u * math.sqrt(6 / 4), rel=0.01)
    assert wide.interval() == approx(kit.expanded(x, p=0.95).interval, abs=0.01)
    assert wide.validate(digits=1)
    with pytest.warns(kit.KitWarning, match="no standard deviation"):
        kit.monte_carlo(kit.repeated([1.0, 2.0]), 100, student=True)


@pytest.mark.parametrize("r", [-1, -0.6, 0, 0.9, 1])
def test_correlated_draws(r):
    a, b = kit.correlated([measure(1, u=3), measure(2, u=4)], r)
    expected = math.sqrt(25 + 24 * r)
    assert (a + b).u == approx(expected)
    assert kit.monte_carlo(a + b, 200_000, seed=1).u == approx(expected, rel=0.01)


def test_a_seed_gives_the_same_result_on_any_number_of_cores(monkeypatch):
    def simulate():
        simulation = kit.monte_carlo(ammonia(), 300_001, seed=7)
        return simulation.samples.tobytes(), simulation.mean, simulation.u

    results = set()
    for cores in 1, 2, 5:
        monkeypatch.setattr(drawing, "cores", lambda cores=cores: cores)
        results.add(simulate())

    def refuse(thread):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threading.Thread, "start", refuse)
    assert results == {simulate()}


def test_blocks_and_unseeded_runs_differ():
    first, second = (kit.monte_carlo(measure(0, u=1), 200_000) for _ in range(2))
    assert len(np.unique(np.concatenate([first.samples, second.samples]))) == 400_000
    assert kit.monte_carlo(measure(0, u=1), 200_000, seed=first.seed).u == first.u


def test_adaptive_draws_until_the_digits_are_stable():
    x = measure(0, u=2)
    rough, fine = (kit.monte_carlo(x, digits=digits, seed=3) for digits in (1, 3))
    assert rough.n == 20_000
    # A 2.5 % quantile scatters by 2.67 u/√n, and twice that must be within 0.005.
    assert fine.n == approx((2 * 2.67 * 2 / 0.005) ** 2, rel=0.3)
    assert (fine.u, *fine.interval()) == approx((2, -3.92, 3.92), abs=0.01)


def test_validation():
    """JCGM 101, 9.2: the linear law holds for normal laws, not under one wide rectangle."""
    normal = [measure(0, u=1) for _ in range(4)]
    assert kit.monte_carlo(sum(normal), seed=1).validate(digits=2).valid
    dominated = sum(normal[:3]) + measure(0, "", kit.uniform(10 * math.sqrt(3)))
    validation = kit.monte_carlo(dominated, seed=1).validate(digits=2)
    assert (validation.valid, validation.tolerance) == (False, 0.5)
    assert (validation.d_low, validation.d_high) == approx((2.87, 2.87), abs=0.05)
    assert "not validated" in str(validation)


def test_an_exact_quantity():
    simulation = kit.monte_carlo(measure(2, "m") * 3, digits=2)
    assert (simulation.mean, simulation.u, simulation.interval()) == (6, 0, (6, 6))


def test_a_simulation_stands_for_a_quantity():
    simulation = kit.monte_carlo(measure(10, "g", u=2), seed=1)
    assert kit.z_score(simulation, 6).z == approx(2, abs=0.01)


def traced_peak(work):
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def test_it_holds_little_more_than_its_results(monkeypatch):
    monkeypatch.setattr(drawing, "cores", lambda: 2)
    assert traced_peak(lambda: kit.monte_carlo(ammonia(), 5_000_000)) < 1.25 * 8 * 5_000_000


def test_a_wide_model_takes_shorter_blocks(monkeypatch):
    monkeypatch.setattr(drawing, "cores", lambda: 1)
    inputs = [measure(1, u=0.01) for _ in range(500)]
    model = sum(inputs) - sum(reversed(inputs))
    assert traced_peak(lambda: kit.monte_carlo(model, 70_000)) < 50e6
