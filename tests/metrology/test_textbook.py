"""No wrong number in silence, and no word on honest work: for one value and for a column."""

import math
from decimal import Decimal

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import kit
from kit import measure
from tests.metrology.textbook import HONEST, SLIPS, column, outcome, single


@pytest.mark.parametrize("q", [single, column])
def test_a_slip_is_put_right_or_pointed_out(q):
    assert [line for line in SLIPS if outcome(*line, q) not in ("right", "told")] == []


@pytest.mark.parametrize("q", [single, column])
def test_honest_work_is_right_and_silent(q):
    assert [line for line in HONEST if outcome(*line, q) != "right"] == []


def test_every_warning_is_given_in_french_too():
    kit.configure("fr")
    with_no_comma = [line for line in SLIPS if "1,250" not in line[0] and "1,013" not in line[0]]
    assert [line[0] for line in with_no_comma if outcome(*line) == "wrong"] == [
        "kit.parse_result('(12,480 ± 20) J')"  # in French, a comma is decimal
    ]


def test_a_conversion_by_hand_is_pointed_out_once_and_left_as_typed():
    with pytest.warns(kit.KitWarning, match=r"factor 1000 .*\(mL\)") as heard:
        n = measure(0.1, "mol/L") * measure(25, "mL", u=0.1) / 1000
        str((n * measure(40, "g/mol")).to("mg"))
    assert (len(heard), n.value) == (1, approx(2.5e-6))


def test_a_gap_in_kelvins_stays_a_gap():
    rise = measure(27, "°C", u=0.3).to("K") - measure(20, "°C", u=0.4).to("K")
    assert (rise.to("°C").value, rise.to("°C").u, rise.to("°C").to("K").value) == approx(
        (7, 0.5, 7)
    )
    assert kit.z_score(rise, "8 °C").z == approx(-2)


def test_a_z_score_gives_the_odds_of_its_degrees_of_freedom():
    readings = [9.72, 9.80, 9.76]
    z = kit.z_score(kit.repeated(readings), 9.81)
    assert z.p_value == approx(stats.ttest_1samp(readings, 9.81).pvalue) == approx(0.163, abs=5e-4)
    assert not z.compatible and "once in 6 " in str(z) and "few readings" in str(z)
    others = [9.90, 9.85, 9.97, 9.88]
    welch = stats.ttest_ind(readings, others, equal_var=False).pvalue
    assert kit.z_score(kit.repeated(readings), kit.repeated(others)).p_value == approx(welch)
    assert "once in 370 " in str(kit.z_score(measure(3, u=1), 0))
    assert "too far" in str(kit.z_score(measure(6, u=1), 0))
    assert "too far" not in str(kit.z_score(kit.repeated([5, 7]), 0))
    assert kit.z_score(kit.monte_carlo(kit.repeated(readings), seed=1), 9.81).p_value > 0.15


def test_conformity_follows_student_and_takes_infinite_limits():
    q = kit.repeated([9.72, 9.80, 9.76])
    expected = stats.t.cdf(9.81, 2, q.value, q.u)
    for lower in (None, -math.inf, -np.inf, "-∞"):
        judged = kit.conformity(q, lower, 9.81)
        assert (judged.lower, judged.probability) == (None, approx(expected))
    assert kit.conformity(q, 9, math.inf).upper is None
    with pytest.raises(kit.KitError, match="at least one"):
        kit.conformity(q, -math.inf, math.inf)
    with pytest.raises(kit.KitError, match="Swap"):
        kit.conformity(q, math.inf, 9)


def test_steps_keep_the_zeros_that_were_typed():
    c = kit.parse_result("c = 0.1000 ± 0.0002 mol/L")
    V = kit.instruments.burette("20,10", tolerance="0,040", name="V")
    V0 = measure(Decimal("10.00"), "mL", name="V0")
    written = str(kit.steps(c * V / V0))
    assert all(typed in written for typed in ("0.1000 mol/L", "20.10 mL", "10.00 mL", "0.040 mL"))
    m = kit.instruments.balance(2.5, resolution=0.001, name="m")
    assert "2.500 g" in str(kit.steps(m * measure(2.5, "m", u=0.1)))
    assert "2.5 m" in str(kit.steps(m * measure(2.5, "m", u=0.1)))


def test_a_result_is_shown_in_a_unit_that_can_be_copied():
    assert np.sqrt(measure(300, "g") / measure(25, "N/m")).unit == "s"
    speed = np.sqrt(measure(40, "N") / measure(4, "g/m"))
    assert (speed.value, speed.unit) == (approx(100), "m/s")
    assert (measure(2, "s") * (1 + measure(0.2, "rad") ** 2 / 16)).unit == "s"


def test_the_weights_of_an_average_are_no_conversion():
    x = kit.measure_each([1, 2, 3, 6], "m", u=0.1)
    mean = np.average(x, weights=1 / x.u**2)
    assert (mean.value, mean.u) == approx((3, 0.05))


def test_units_as_a_goniometer_and_a_counter_give_them():
    assert measure(20, "°", u="3'").u == approx(0.05)
    assert (1 / measure(500, "traits/mm")).to("µm").value == approx(2)
    assert measure(120, "counts/min").to("s-1").value == approx(2)
