import pickle
import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import kit
from kit.lab.titration.simulated import STRONG, ph_of_acid
from kit.titration import conductimetric, derivative, tangents
from tests.lab.titration.coverage import CASES, coverage
from tests.sweeps import sweep

V = np.arange(0, 24.1, 0.5)
PH = ph_of_acid(V, [4.76], 0.1, 12.2, 50).round(2)
SIGMA = np.where(V < 12.2, 5 - 0.3 * (V - 12.2), 5 + 0.25 * (V - 12.2))
NOISY = np.random.default_rng(0).normal(SIGMA, 0.01)
METHODS = [(derivative, PH), (tangents, PH), (conductimetric, NOISY)]
every_method = pytest.mark.parametrize(("method", "signal"), METHODS)
both_ph_methods = pytest.mark.parametrize("method", [derivative, tangents])


def pair(q):
    return q.value, q.u


def test_simulated_curves_follow_the_textbook():
    weak = ph_of_acid(np.array([5.0, 10, 20]), [4.76], 0.1, 10, 40)
    at_equivalence, in_excess = 7 + (4.76 + np.log10(1 / 50)) / 2, 14 + np.log10(1 / 60)
    assert weak == approx([4.76, at_equivalence, in_excess], abs=0.005)
    assert ph_of_acid(np.array([0.0, 10]), [STRONG], 0.1, 10, 100) == approx([2, 7], abs=1e-4)


@pytest.mark.parametrize(("method", "curves"), CASES)
def test_the_uncertainty_is_neither_too_small_nor_absurd(method, curves):
    found = coverage(method, curves, 60)
    assert found.within_two >= 0.9
    assert found.rms_z > 0.25
    assert found.warned <= 9


def test_derivative_of_a_logistic_curve():
    v = np.arange(0, 20, 0.02)
    Veq = derivative(v, 7 + 3 * np.tanh((v - 9.01) / 0.5))
    # 1/cosh² falls to a half at arccosh √2.
    assert pair(Veq) == approx((9.01, 2 * 0.5 * np.arccosh(2**0.5) / 12**0.5), rel=0.002)
    assert kit.budget(Veq).rows[0].law == "uniform"


def test_derivative_agrees_with_plain_numpy():
    middles = (V[1:] + V[:-1]) / 2
    assert derivative(V, PH).value == middles[np.argmax(np.diff(PH) / np.diff(V))]


def test_tangents_find_the_centre_of_a_symmetric_curve():
    v = np.arange(0, 20, 0.1)
    Veq = tangents(v, 7 + np.arcsinh((v - 9.33) / 0.3))
    assert Veq.value == approx(9.33, abs=0.002)
    assert Veq.u < 0.01


@both_ph_methods
def test_a_step_is_only_known_to_lie_between_two_points(method):
    assert pair(method(V, np.where(V < 12.2, 3.0, 11))) == approx((12.25, 0.5 / 12**0.5), rel=0.02)


@both_ph_methods
def test_a_coarse_display_with_a_plateau_after_the_jump(method):
    ph = np.minimum(PH, 9.9).round(1)
    assert method(V, ph).value == approx(12.25, abs=0.1)
    assert method(V, ph).u < 0.2


@both_ph_methods
def test_a_dense_noisy_recording(method):
    v = np.linspace(0, 24, 20_000)
    Veq = method(v, np.random.default_rng(1).normal(7 + np.arcsinh((v - 12.2) / 0.1), 0.05))
    assert abs(Veq.value - 12.2) < 2 * Veq.u < 0.3


@both_ph_methods
def test_two_nearly_equal_volumes_make_no_jump(method):
    v, ph = np.append(V, [5.001, 12.501]), np.append(PH, [PH[10] + 0.05, PH[25] + 0.2])
    assert method(v, ph).value == approx(12.25, abs=0.1)


@both_ph_methods
@pytest.mark.parametrize("typed", [0.45, 45])
def test_a_mistyped_point_is_named_and_left_out(method, typed):
    ph = np.where(V == 4, typed, PH)
    with pytest.warns(kit.KitWarning, match="4.000 mL. Look for a typing mistake"):
        assert method(V, ph).value == approx(method(V, PH).value, abs=0.01)


@both_ph_methods
def test_several_jumps(method):
    v = np.arange(0, 26, 0.2)
    ph = ph_of_acid(v, [2.15, 7.2, 12.35], 0.1, 9.1, 50).round(2)
    with pytest.warns(kit.KitWarning, match=r"several jumps, near 9\.10 mL and 18\.\d mL"):
        assert method(v, ph).value == approx(9.1, abs=0.1)
    for near in (17, "0,017 L", kit.measure(17, "mL")):
        assert method(v, ph, near=near).value == approx(18.2, abs=0.11)
    with pytest.raises(kit.KitError, match=r"No jump stands out near 2\.00 mL"):
        method(v, ph, near=2)


@both_ph_methods
def test_the_faint_first_jump_of_a_carbonate(method):
    v = np.arange(0, 28, 0.25)
    ph = (14 - ph_of_acid(v, [14 - 10.33, 14 - 6.35], 0.1, 10.1, 50)).round(2)
    for Veq in (10.1, 20.2):
        assert kit.z_score(method(v, ph, near=round(Veq)), Veq).compatible


@both_ph_methods
@pytest.mark.parametrize("signal", [V, 0 * V, np.sqrt(V), SIGMA, NOISY - SIGMA, np.exp(V / 3)])
def test_no_jump(method, signal):
    with pytest.raises(kit.KitError, match="No jump stands out"):
        method(V, signal)


@every_method
def test_order_direction_and_scale_do_not_matter(method, signal):
    expected, order = pair(method(V, signal)), np.random.default_rng(2).permutation(len(V))
    assert pair(method(V[order], signal[order])) == approx(expected)
    assert pair(method(list(V), list(400 - 59 * signal))) == approx(expected, rel=1e-3)
    assert pair(method(V / 1000, signal, unit="L").to("mL")) == approx(expected, rel=1e-3)
    assert method(np.tile(V, 2), np.tile(signal, 2)).value == approx(expected[0], abs=0.01)


@every_method
def test_the_result_is_a_quantity_that_keeps_its_construction(method, signal):
    alone, Veq = method(V, signal), method(V, signal, kit.uniform(0.05, "burette"))
    assert Veq.u == approx(np.hypot(alone.u, 0.05 / 3**0.5))
    assert kit.instruments.burette(alone, tolerance=0.05).u == approx(Veq.u)
    moved = pickle.loads(pickle.dumps(Veq.to("L").named("V1")))
    assert (moved.method, moved.name, moved.unit) == (method.__name__, "V1", "L")
    assert (moved - Veq).u == approx(0, abs=1e-15)
    assert kit.monte_carlo(Veq, 20_000, seed=0).u == approx(Veq.u, rel=0.03)
    assert Veq._construction.note() in Veq._repr_html_()


def test_a_table_with_a_sparse_volume_column():
    rows = [f"{v};{ph}\n;{ph}" for v, ph in zip(V, PH, strict=True)]
    table = kit.read_table("V (cm3);pH\n" + "\n".join(rows))
    with pytest.warns(kit.KitWarning, match="Rows used: 49"):
        Veq = derivative(table["V"], table["pH"])
    assert (Veq.value, Veq.unit) == (12.25, "cm³")


def test_exact_lines_cross_exactly():
    assert pair(conductimetric(V, SIGMA)) == approx((12.2, 0), abs=1e-9)
    diluted = SIGMA * 40 / (40 + V)
    assert conductimetric(V, diluted, initial_volume="0,04 L").value == approx(12.2)


def test_chosen_ranges_give_the_crossing_of_two_fits():
    Veq = conductimetric(V, NOISY, before=(1, 10), after=("14 mL", 24))
    first, second = (kit.fit_line(V[m], NOISY[m]) for m in (np.s_[2:21], np.s_[28:]))
    crossing = (second.intercept - first.intercept) / (first.slope - second.slope)
    lines = [row.contribution for row in kit.budget(Veq) if "line" in row.source]
    assert (Veq.value, np.hypot(*lines)) == approx(pair(crossing))


def test_two_elbows_are_told_apart_by_ranges():
    signal = np.random.default_rng(3).normal(np.interp(V, [0, 8, 16, 24], [6, 3, 3.6, 6]), 0.01)
    with pytest.warns(kit.KitWarning, match="do not follow two straight lines"):
        conductimetric(V, signal)
    assert conductimetric(V, signal, after=(9, 15)).value == approx(8, abs=0.1)
    assert conductimetric(V, signal, before=(9, 15)).value == approx(16, abs=0.1)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: derivative([1, 2, 3], [3, 7, 11]), "at least 6"),
        (lambda: derivative(V, PH[1:]), "go in pairs"),
        (lambda: derivative(V, PH, 0.05), "kit.uniform"),
        (lambda: derivative(V * 1e200, PH), "too large"),
        (lambda: derivative(V, PH, signal_unit="mL"), "swap"),
        (lambda: derivative(V, PH, near="12 s"), "convert"),
        (lambda: conductimetric(V, 2 * V), "do not make two lines"),
        (lambda: conductimetric(V, NOISY - SIGMA), "do not make two lines"),
        (lambda: conductimetric(V, NOISY, before=8), "pair of volumes"),
        (lambda: conductimetric(V, NOISY, before=(1, 1.5)), "fewer than 3"),
        (lambda: conductimetric(V, NOISY, before=(0, 23.5)), "own side"),
        (lambda: conductimetric(V, NOISY, before=(0, 14), after=(12, 24)), "must end"),
        (lambda: conductimetric(V, NOISY, initial_volume=0), "greater than zero"),
    ],
)
def test_wrong_calls(call, message):
    with pytest.raises(kit.KitError, match=message):
        call()


@settings(max_examples=sweep(150))
@given(st.lists(st.tuples(st.integers(0, 300), st.integers(0, 140)), min_size=6, max_size=25))
def test_any_points_give_a_volume_among_them_or_a_kit_error(points):
    v, signal = np.array(points).T / 10
    for method in (derivative, tangents, conductimetric):
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            warnings.simplefilter("ignore", kit.KitWarning)
            try:
                Veq = method(v, signal)
            except kit.KitError:
                continue
        assert v.min() <= Veq.value <= v.max() and np.isfinite(Veq.u)


@pytest.mark.parametrize("method", [kit.titration.derivative, kit.titration.tangents])
def test_readings_that_stop_within_a_second_jump(method):
    V = [0, 2, 4, 5, 5.5, 6, 6.5, 7, 8, 10, 12, 14, 16, 18, 19, 19.6, 20, 20.2, 20.4]
    pH = [10.4, 10.1, 9.7, 9.3, 9, 8.6, 8.2, 7.85, 7.4, 7]
    pH += [6.7, 6.45, 6.2, 5.85, 5.55, 5.2, 4.75, 4.3, 3.9]
    with pytest.warns(kit.KitWarning, match="20.4 mL, in a jump that is not finished"):
        assert method(V, pH).value == pytest.approx(6, abs=0.3)
    assert method(V, pH, near=6).value == pytest.approx(6, abs=0.3)
    with pytest.raises(kit.KitError, match="stop within this jump"):
        method(V, pH, near=20.1)
