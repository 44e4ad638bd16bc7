import itertools
import math

import pytest

import kit
from kit.widgets.measurement.z_score import z_score


def test_it_opens_on_the_conductivity():
    sentence = z_score().sentence
    assert "3.40 mS/m" in sentence
    assert "z = 2.8: not compatible" in sentence
    assert "2.7 %" in sentence


def test_every_corner():
    widget = z_score()
    for value, u, other in itertools.product((120.7, 135.1), (0.2, 3.6), (0, 3.6)):
        widget.set(value=value, u=u, u_reference=other)
        z = (value - 127.9) / math.hypot(u, other)
        verdict = "compatible" if round(abs(z), 9) <= 2 else "not compatible"
        assert f"z = {z:.1f}: {verdict}" in widget.sentence
        assert "5.6 %" in widget.sentence
        needle = widget.figure.axes[1].lines[0].get_xdata()[0]
        assert needle == pytest.approx(max(-6, min(6, z)))


def test_exactly_two_is_compatible():
    assert "z = 2.0: compatible" in z_score(130.3).sentence


def test_ones_own_numbers_in_french():
    kit.configure(language="fr")
    assert "z = -1,0" in z_score("9,79", "0,02", 9.81, unit="m/s2").sentence


def test_a_zero_reference_has_no_relative_error():
    sentence = z_score(3, 1, 0, unit="").sentence
    assert "z = 3.0" in sentence
    assert "%" not in sentence


def test_a_result_far_from_its_reference():
    assert "z = 1000.0" in z_score(1100, 1, 100).sentence


@pytest.mark.parametrize("given", [{"u": 0}, {"u": 1e-300}, {"u_reference": -1}, {"unit": "zz"}])
def test_refusals(given):
    with pytest.raises(kit.KitError):
        z_score(**given)
