import numpy as np
import pytest

import kit


@pytest.mark.parametrize("n", [2, 7, 1800])
def test_s_and_u_are_those_of_the_first_n_draws(n):
    widget = kit.widgets.readings(mean=50, sigma=3, unit="g", name="m", seed=5)
    widget.set(n=n)
    x = np.random.default_rng(5).normal(50, 3, 1800)[:n]
    s = x.std(ddof=1)
    assert f"s = {s:#.2g} g for one reading, u = {s / n**0.5:#.2g} g" in widget.sentence
    assert f"{100 * np.mean(abs(x - x.mean()) <= s):.0f} % of the readings" in widget.sentence
    of_s, of_u = widget.figure.axes[1].lines
    assert of_s.get_xydata()[-1] == pytest.approx([n, s])
    assert of_u.get_xydata()[-1] == pytest.approx([n, s / n**0.5])


def test_only_the_button_draws_a_new_series():
    widget = kit.widgets.readings(1800, mean=50, sigma=3, unit="g", seed=5)
    first = widget.sentence
    widget.set(n=2)
    widget.set(n=1800)
    assert widget.sentence == first
    widget.press("again")
    second = np.random.default_rng(5).normal(50, 3, 3600)[1800:]
    assert f"({second.mean():.3f} ± {second.std(ddof=1) / 1800**0.5:.3f}) g" in widget.sentence


@pytest.mark.parametrize(
    "settings", [{"n": 1}, {"n": 2.5}, {"sigma": 0}, {"mean": 1e20}, {"unit": "blob"}, {"seed": -1}]
)
def test_bad_settings_are_refused(settings):
    with pytest.raises(kit.KitError):
        kit.widgets.readings(**settings)
