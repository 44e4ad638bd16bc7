import math

import numpy as np
import pytest
from matplotlib.figure import Figure

import kit
from kit.plots.monte_carlo import monte_carlo


def drawn(q, n=20_000, **options):
    ax = monte_carlo(kit.monte_carlo(q, n, seed=1), ax=Figure().add_subplot(), **options)
    return ax, [label.get_text() for label in ax.get_legend().get_texts()]


def test_a_density_its_interval_and_the_bell():
    ax, labels = drawn(kit.measure(10, "mL", kit.uniform(1), name="V"), p="90 %")
    heights, edges, _ = ax.patches[0].get_data()
    assert np.sum(heights * np.diff(edges)) == pytest.approx(1, abs=0.002)
    bell, low, high = ax.lines
    assert bell.get_ydata().max() == pytest.approx(math.sqrt(3 / (2 * math.pi)), rel=1e-3)
    assert [low.get_xdata()[0], high.get_xdata()[0]] == pytest.approx([9.1, 10.9], abs=0.02)
    assert labels[1:] == ["law of propagation (normal curve)", "90 % coverage interval"]
    assert ax.get_xlabel() == "V (mL)"


def test_a_linear_law_that_gives_zero_is_a_line():
    ax, labels = drawn(kit.measure(0, u=10) ** 2)
    assert "law of propagation: u = 0" in labels
    assert ax.lines[0].get_xdata()[0] == 0


X = kit.measure(1, u=0.1)


@pytest.mark.parametrize(
    ("q", "value"),
    [(kit.measure(5), 5), (kit.measure(1e30), 1e30), (X - X, 0), (3 * X / X, 3)],
    ids=["exact", "large", "zero", "rounding-noise"],
)
def test_results_that_never_vary(q, value):
    ax, labels = drawn(q, 500)
    assert labels == ["all 500 draws give the same value"]
    assert ax.get_xlim()[0] < value < ax.get_xlim()[1]


def test_two_draws():
    assert drawn(X, 2)[1][0] == "2 simulated results"


def test_a_quantity_is_simulated_and_a_number_refused():
    assert monte_carlo(X, ax=Figure().add_subplot()).get_xlim()[0] < 0.7
    with pytest.raises(kit.KitError):
        monte_carlo(1.0)
