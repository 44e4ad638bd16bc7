import re

import numpy as np
import pytest
from pytest import approx

from kit.widgets.model.spacing import spacing


def shown(widget):
    pattern = r"w = (\S+) mL.*= (\S+) mL\.\nVeq = \((\S+) ±.*is (\S+) mL"
    return [float(number) for number in re.search(pattern, widget.sentence).groups()]


@pytest.mark.parametrize("base", ["strong", "ammonia", "weak"])
@pytest.mark.parametrize("step", [0.05, 2])
def test_the_numbers_shown(base, step):
    widget, truths = spacing(step, base), set()
    for _ in range(5):
        w, u, Veq, true = shown(widget)
        v, ph = widget.figure.axes[0].lines[0].get_xydata().T
        assert np.diff(v) == approx(step)
        v, ph = v[v > 10], ph[v > 10]  # a weak base starts with a steep fall, which is no jump
        assert Veq == approx(v[np.argmin(np.diff(ph))] + step / 2, abs=0.06)
        assert u == approx(w / 12**0.5, rel=0.07)
        assert abs(Veq - true) < 2 * u
        if base != "weak":  # a sharp jump lies within one interval, or two
            assert step <= w <= 2.2 * step
        truths.add(true)
        widget.press("again")
    assert len(truths) > 3


def test_chemistry_sets_the_narrowest_peak():
    # Near the equivalence the slope goes as 1/√(x² + 4·Ka·c), x being the excess of acid.
    width = 2 * np.sqrt(3) * 2 * np.sqrt(1e-7 * 2 / 120) * 120 / 0.1
    assert shown(spacing(0.05, "weak"))[0] == approx(width, rel=0.2)


def test_the_sample_is_kept_while_the_slider_moves():
    widget = spacing(1)
    coarse = widget.figure.axes[0].lines[0].get_ydata()
    widget.set(step=0.5)
    assert list(widget.figure.axes[0].lines[0].get_ydata()[::2]) == list(coarse)
