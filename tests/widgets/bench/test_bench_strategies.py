"""Many seeded rounds, played by someone who knows only what the screen says."""

from dataclasses import dataclass
from functools import cache
from math import hypot, sqrt

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, stats

import kit
from kit.widgets.bench.evaluation import evaluate
from kit.widgets.bench.game import EXPERIMENTS
from kit.widgets.bench.round import Round, Setting
from kit.widgets.bench.score import Result, coverage, tendency

ROUNDS = 600


@dataclass(frozen=True)
class Plan:
    """A choice that fits the shortest round, with the figures of its data sheet."""

    instrument: str
    method: int | str
    checks: int
    seconds: int
    step: float
    tolerance: float
    certified: float
    u_certified: float


PLANS = {
    "pendulum": Plan("stopwatch", 1, 15, 6, 0.01, 0, 2, 0.002),
    "pipette": Plan("analytical", 1, 2, 28, 0.0001, 0.0002, 10, 0.001),
    "resistance": Plan("handheld", "clips", 18, 5, 0.01, 0.08, 47, 0.04),
}
each_experiment = pytest.mark.parametrize("name", PLANS)


def honest(bench, plan, checking):
    """The steps under "How do I work out u?". Without a check, its time goes into readings."""

    def mean_and_u(values):
        return values.mean(), hypot(values.std(ddof=1) / sqrt(len(values)), plan.step / sqrt(12))

    bench.choose(plan.instrument, plan.method).measure()
    if checking:
        bench.check(plan.checks)
    bench.measure(bench.time_left // plan.seconds)
    value, u = mean_and_u(bench.readings())
    u_tolerance = plan.tolerance / sqrt(3)
    if checking:
        standard, u_standard = mean_and_u(bench.readings(standard=True))
        gap, u_gap = standard - plan.certified, hypot(u_standard, plan.u_certified)
        if abs(gap) > 2 * hypot(u_gap, u_tolerance) or u_gap < u_tolerance:
            return value - gap, hypot(u, u_gap)
    return value, hypot(u, u_tolerance)


@cache
def played(name, checking=True):
    """The result of each round, whether its instrument was faulty, and the round itself."""
    bench, faulty, finished = kit.widgets.bench(name, seed=1), [], []
    for _ in range(ROUNDS if checking else ROUNDS // 3):
        bench.state(*honest(bench, PLANS[name], checking))
        session = bench._session
        faulty.append(session.round.faults[session.setting.instrument] != 0)
        finished.append(session.round)
        bench.next_round()
    return bench._session.results, np.array(faulty), finished


def points(results, times=1):
    return np.array([Result(r.value, times * r.u, r.truth, r.good_u).points for r in results])


@each_experiment
@pytest.mark.parametrize("times", [0.5, 2])
def test_an_honest_u_beats_its_half_and_its_double(name, times):
    results = played(name)[0]
    lead = points(results) - points(results, times)
    assert lead.mean() > 2 * stats.sem(lead)


@each_experiment
def test_checking_pays_when_there_is_a_bias(name):
    (checked, faulty, _), (trusted, same, _) = played(name), played(name, checking=False)
    assert (faulty[: len(same)] == same).all() and faulty.mean() == approx(1 / 3, abs=0.06)
    assert points(checked)[faulty].mean() > 10 * points(trusted)[same].mean()
    assert points(checked).mean() > points(trusted).mean()


@each_experiment
def test_an_honest_u_covers_the_truth_about_68_and_95_times_in_100(name):
    z = np.abs([result.z for result in played(name)[0]])
    assert np.mean(z <= 1) == approx(0.683, abs=0.06)
    assert np.mean(z <= 2) == approx(0.954, abs=0.035)


@each_experiment
def test_the_working_that_is_revealed_is_the_players(name):
    results, _, finished = played(name)
    results, worked = results[:60], [evaluate(one) for one in finished[:60]]
    assert [one.value for one in worked] == approx([one.value for one in results], rel=1e-9)
    assert [one.u for one in worked] == approx([one.u for one in results], rel=1e-3)


@each_experiment
def test_no_choice_gives_the_smallest_u_in_two_rounds_of_three(name):
    """A third of the readings go to the standard, or two if it is only put down."""
    experiment, winners = EXPERIMENTS[name], []
    settings = [Setting(i, m) for i in experiment.instruments for m in experiment.methods]

    def u(setting, seed):
        one, check = (
            Round(experiment, np.random.default_rng(seed)),
            setting._replace(on_standard=True),
        )
        fitting = (one.time_left - one.cost(check, 0)) // one.reading_time(setting)
        if fitting < 4:
            return np.inf
        for _ in range(2 if experiment.standard.time else max(2, fitting // 3)):
            one.read(check)
        while one.cost(setting) <= one.time_left:
            one.read(setting)
        return evaluate(one).u

    for seed in range(60):
        winners.append(np.argmin([u(setting, seed) for setting in settings]))
    assert np.bincount(winners).max() < 2 / 3 * len(winners)
    assert {settings[one].instrument for one in winners} == set(experiment.instruments)


def test_ten_periods_divide_the_hands_scatter_by_ten_and_not_the_clocks_error():
    pendulum = EXPERIMENTS["pendulum"]
    one = Round(pendulum, np.random.default_rng(3))
    settings = [Setting(i, m) for i in pendulum.instruments for m in pendulum.methods[:2]]
    for setting in settings * 1000:
        one.read(setting)
    hand, hand_ten, gate, gate_ten = (one.series[setting] for setting in settings)
    assert 0.04 < hand.s < 0.09 and hand_ten.s == approx(hand.s / 10, rel=0.08)
    assert 0.002 < gate.s < 0.0085 and gate.mean == approx(gate_ten.mean, abs=0.0005)


def test_the_pipettes_factor_is_that_of_water_weighed_in_air():
    water, air, steel = 0.998207, 0.0012, 8.0
    assert EXPERIMENTS["pipette"].factor == approx((1 - air / steel) / (water - air), abs=5e-5)


@pytest.mark.parametrize("sigma", [0.01, 1, 30])
def test_the_expected_score_is_highest_for_what_one_believes(sigma):
    def expected(value, u):
        truths = np.linspace(-9, 9, 721) * sigma
        scores = [Result(value, u, truth, good_u=1).points for truth in truths]
        return integrate.trapezoid(scores * stats.norm.pdf(truths, 0, sigma), truths)

    best = expected(0, sigma)
    assert best == approx(100 / sqrt(2 * sigma))
    for shift, times in [(0, 0.1), (0, 0.95), (0, 1.05), (0, 100), (0.1, 1), (-1, 1.4)]:
        assert expected(shift * sigma, times * sigma) < best


def rounds(*gaps):
    return [Result(gap, 1, 0, 1) for gap in gaps]


@pytest.mark.parametrize("n", [3, 10, 40, 1100])
@pytest.mark.parametrize("k", [1, 2])
def test_what_chance_allows_is_the_binomial_interval(n, k):
    found = coverage(rounds(*[1.5] * n), k)
    assert (found.low, found.high) == stats.binom.interval(0.95, n, 2 * stats.norm.cdf(k) - 1)
    assert found.count == n * (k == 2)


def test_a_few_rounds_are_not_over_read():
    assert tendency(rounds(9, 9, 9, 9)) == tendency(rounds(*[0] * 8)) == "early"
    assert tendency(rounds(0, 0, 3, 3, 3)) == "boastful"
    assert tendency(rounds(*[0] * 12)) == "timid"
    gaps = np.random.default_rng(1).normal(size=(500, 12))
    assert np.mean([tendency(rounds(*row)) == "honest" for row in gaps]) > 0.92


@each_experiment
def test_a_fault_shifts_the_values_by_what_the_reveal_says(name):
    experiment = EXPERIMENTS[name]
    for instrument in experiment.instruments:
        seeds = (Round(experiment, np.random.default_rng(seed)) for seed in range(50))
        one = next(one for one in seeds if one.faults[instrument])
        setting = Setting(instrument, experiment.methods[1])
        for _ in range(200):
            one.read(setting)
        series, bias = one.series[setting], one.bias(instrument, setting.method)
        allowed = (
            instrument.tolerance * (one.truth if instrument.relative else 1) + 4 * series.u_mean
        )
        assert abs(series.mean - one.truth - bias) < allowed < abs(bias)
