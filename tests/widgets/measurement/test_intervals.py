import numpy as np
import pytest
from scipy import stats

import kit
from kit.widgets.measurement.intervals import intervals


def hits(readings, k):
    u = readings.std(axis=1, ddof=1) / np.sqrt(readings.shape[1])
    return int((abs(readings.mean(axis=1) - 15.2) <= k * u).sum())


@pytest.mark.parametrize("n", [2, 3, 30])
def test_count_and_long_run_for_each_factor(n):
    readings = np.random.default_rng(5).normal(15.2, 0.37, (100, 30))[:, :n]
    widget = intervals(seed=5)
    for factor, k in {"k=1": 1, "k=2": 2, "k=3": 3, "student": stats.t.ppf(0.975, n - 1)}.items():
        widget.set(n=n, factor=factor)
        count = hits(readings, k)
        assert f"k = {k:.4g}, {count} of the 100" in widget.sentence
        assert f"{100 * (2 * stats.t.cdf(k, n - 1) - 1):.1f} %" in widget.sentence
        drawn = [len(set(line.get_xdata())) for line in widget.figure.axes[0].lines[:2]]
        assert drawn == [count, 100 - count]


def test_the_button_draws_new_groups():
    readings = np.random.default_rng(5).normal(15.2, 0.37, (2, 100, 30))
    widget = intervals(seed=5)
    widget.press("again")
    assert f" {hits(readings[1, :, :3], 2)} of the 100" in widget.sentence
    centres = np.concatenate([line.get_ydata()[1::4] for line in widget.figure.axes[0].lines[:2]])
    assert np.sort(centres) == pytest.approx(np.sort(readings[1, :, :3].mean(axis=1)))


def test_french():
    kit.configure(language="fr")
    assert "k = 4,303" in intervals(3, "student").sentence


@pytest.mark.parametrize("given", [{"n": 1}, {"n": 2.5}, {"factor": "k=4"}])
def test_refusals(given):
    with pytest.raises(kit.KitError):
        intervals(**given)
