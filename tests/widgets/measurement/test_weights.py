import numpy as np
import pytest
from pytest import approx

from kit.widgets.measurement.weights import weights


@pytest.mark.parametrize(("value", "u"), [(3034, 40), (3017, 12), (2950, 3)])
def test_the_bars_are_the_two_means(value, u):
    widget = weights()
    widget.set(value=value, u=u)
    bars = np.array([line.get_xdata() for line in widget.figure.axes[0].lines[::2]])
    w = np.array([12.0, u]) ** -2
    centres = [3005, value, (3005 + value) / 2, np.average([3005, value], weights=w)]
    assert bars.mean(axis=1) == approx(centres)
    assert np.ptp(bars, axis=1) / 2 == approx([12, u, np.hypot(12, u) / 2, w.sum() ** -0.5])
    assert ("disagree" in widget.sentence) == (abs(value - 3005) > 1.96 * np.hypot(12, u))
