import numpy as np
import pytest
from pytest import approx

from kit.widgets.model.residuals import residuals


def drawn(widget):
    return widget.figure.axes[0].lines[2].get_xydata().T


def check(widget):
    c, absorbance = drawn(widget)
    z = (absorbance - np.polyval(np.polyfit(c, absorbance, 1), c)) / widget.settings["noise"]
    assert f"r² = {np.corrcoef(c, absorbance)[0, 1] ** 2:.4f}." in widget.sentence
    assert f"beyond ±2: {np.sum(np.abs(z) > 2)} out of 12" in widget.sentence
    marks = np.vstack([line.get_xydata() for line in widget.figure.axes[1].lines[1:]])
    assert marks[np.argsort(marks[:, 0]), 1] == approx(np.clip(z, -6, 6))


@pytest.mark.parametrize("noise", [0.0005, 0.03])
@pytest.mark.parametrize("curvature", [0, 30])
def test_the_numbers_shown(noise, curvature):
    widget = residuals(noise, curvature)
    check(widget)
    before = drawn(widget)[1]
    widget.press("again")
    check(widget)
    assert not np.allclose(before, drawn(widget)[1])


def test_the_draws_are_kept_while_a_slider_moves():
    widget = residuals(0.001)
    c, quiet = drawn(widget)
    widget.set(noise=0.01, curvature=20)
    assert drawn(widget)[1] - 0.25 * c * (1 - 0.2 * c) == approx(10 * (quiet - 0.25 * c))


def test_what_the_lesson_tells_the_reader_to_notice():
    noisy, bent = residuals(0.02, 0).sentence, residuals(0.001, 10).sentence
    assert "r² = 0.9" in noisy and "r² = 0.99" not in noisy and "compatible" in noisy
    assert "r² = 0.99" in bent and "follow a curve" in bent
