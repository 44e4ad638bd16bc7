import re

import numpy as np
import pytest

import kit
from kit.widgets.model.draws import draws

AMMONIA_U = 2.182514e-4


def trail(widget):
    return widget.figure.axes[1].lines[-1].get_xydata()


def test_a_million_draws_find_the_linear_u():
    widget = draws(n=1_000_000)
    assert "u = 0.000218 mol/L" in widget.sentence
    assert "gives 0.000218 mol/L" in widget.sentence
    for n, u in trail(widget):
        assert u == pytest.approx(AMMONIA_U, rel=4 / np.sqrt(2 * n))


def test_fifty_draws_are_the_first_of_the_simulation():
    q = kit.measure(5, "g", u=1)
    widget = draws(q, seed=3)
    u = np.std(kit.monte_carlo(q, seed=3).samples[:50], ddof=1)
    assert float(re.search(r"u = ([\d.]+) g", widget.sentence)[1]) == pytest.approx(u, abs=0.005)
    assert f"{100 * abs(u - 1):.1f} %" in widget.sentence


def test_the_slider_keeps_the_draws_and_the_button_renews_them():
    widget = draws()
    first = widget.sentence
    widget.set(n=1_000_000)
    widget.set(n=50)
    assert widget.sentence == first
    widget.press("again")
    assert widget.sentence != first
    assert trail(widget)[0, 1] == pytest.approx(AMMONIA_U, rel=0.4)


def test_a_number_between_two_stops():
    assert trail(draws(n=300))[:, 0].tolist() == [50, 100, 200, 300]


def test_where_the_linear_law_gives_zero():
    widget = draws(kit.measure(0, u=10) ** 2, 1_000_000)
    assert trail(widget)[-1, 1] == pytest.approx(100 * np.sqrt(2), rel=0.01)
    assert "it fails here" in widget.sentence


def test_french():
    kit.configure(language="fr")
    assert "0,000218 mol·L⁻¹" in draws().sentence


@pytest.mark.parametrize("given", [{"q": kit.measure(3)}, {"q": 3}, {"n": 10}, {"n": 1e7}])
def test_refusals(given):
    with pytest.raises(kit.KitError):
        draws(**given)


def test_a_refusal_names_the_function_as_it_is_typed():
    with pytest.raises(kit.KitError, match=r"^kit\.widgets\.draws needs"):
        kit.widgets.draws(3)
