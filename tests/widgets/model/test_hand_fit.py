import numpy as np
import pytest
from pytest import approx
from scipy.optimize import curve_fit

from kit.widgets.model.hand_fit import hand_fit


def decay(t, amplitude, tau):
    return amplitude * np.exp(-t / tau)


def points(widget):
    return widget.figure.axes[0].lines[0].get_xydata().T


@pytest.mark.parametrize(("amplitude", "tau"), [(4.5, 9), (5, 11), (5.5, 14)])
def test_the_numbers_shown(amplitude, tau):
    widget = hand_fit()
    widget.set(amplitude=amplitude, tau=tau)
    t, voltage = points(widget)
    z = (voltage - decay(t, amplitude, tau)) / 0.03
    assert f"χ² = {np.sum(z**2):.1f}." in widget.sentence
    assert f"beyond ±2: {np.sum(np.abs(z) > 2)} out of 12" in widget.sentence
    assert "can go lower" in widget.sentence
    x, y = widget.figure.axes[0].lines[1].get_xydata().T
    assert y == approx(decay(x, amplitude, tau))
    marks = np.vstack([line.get_xydata() for line in widget.figure.axes[1].lines[1:]])
    assert marks[np.argsort(marks[:, 0]), 1] == approx(np.clip(z, -12, 12))


def test_the_button_goes_to_scipys_minimum():
    widget = hand_fit()
    widget.press("best")
    best, _ = curve_fit(decay, *points(widget), p0=(5, 10))
    assert [widget.settings["amplitude"], widget.settings["tau"]] == approx(best, rel=5e-4)
    assert "within 1 of" in widget.sentence


def test_the_sliders_own_steps_reach_the_minimum():
    assert "within 1 of" in hand_fit(5.03, 11.3).sentence
