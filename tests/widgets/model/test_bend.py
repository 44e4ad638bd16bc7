import math
import re

import pytest

import kit
from kit.widgets.model.bend import bend


def shown(widget):
    """The linear law's y and u, then the simulation's mean and u."""
    return [float(x) for x in re.findall(r"(?:= |mean )(\d+(?:\.\d+)?)", widget.sentence)]


@pytest.mark.parametrize(
    ("x", "u", "verdict"),
    [(30, 1, "agree"), (30, 10, "lopsided"), (0, 10, "fails"), (0, 1, "fails")],
)
def test_the_square_at_the_ends(x, u, verdict):
    widget = bend()
    widget.set(x=x, u=u)
    y, linear_u, mean, simulated_u = shown(widget)
    assert (y, linear_u) == (x**2, 2 * x * u)
    assert mean == pytest.approx(x**2 + u**2, rel=0.02)
    assert simulated_u == pytest.approx(math.sqrt(4 * x**2 * u**2 + 2 * u**4), rel=0.03)
    assert verdict in widget.sentence


def test_the_cosine_of_a_small_angle_is_too_small_on_average():
    variance = math.radians(10) ** 2
    y, linear_u, mean, u = shown(bend("cosine", 0, 10))
    assert (y, linear_u) == (1, 0)
    assert mean == pytest.approx(math.exp(-variance / 2), abs=1e-3)
    assert u == pytest.approx((1 - math.exp(-variance)) / math.sqrt(2), abs=1e-3)


def test_the_absolute_value_folds_the_bell():
    widget = bend("absolute", 0, 10)
    expected = [0, 10, 10 * math.sqrt(2 / math.pi), 10 * math.sqrt(1 - 2 / math.pi)]
    assert shown(widget) == pytest.approx(expected, abs=0.15)
    assert "fails" in widget.sentence
    widget.set(x=30, u=1)
    assert shown(widget)[:2] == [30, 1]
    # Four standard errors of the mean of 50,000 draws.
    assert shown(widget)[2:] == pytest.approx([30, 1], abs=4 / math.sqrt(50_000))


def test_sliders_keep_the_draws_and_the_axes():
    widget = bend(seed=None)
    before = widget.sentence, widget.figure.axes[0].axis()
    widget.set(x=0, u=10)
    assert widget.figure.axes[0].axis() == before[1]
    widget.set(x=30, u=2)
    assert widget.sentence == before[0]


def test_an_unknown_model():
    with pytest.raises(kit.KitError, match="square"):
        bend("cube")
