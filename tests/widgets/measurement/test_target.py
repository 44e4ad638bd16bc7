import numpy as np
import pytest

import kit


@pytest.mark.parametrize(
    ("bias", "scatter", "n", "verdict"),
    [
        (-6, 0.25, 5, "Precise, but biased"),
        (6, 3, 500, "Biased and imprecise"),
        (0, 0.25, 500, "Unbiased and precise"),
        (0, 3, 5, "Unbiased, but not precise"),
    ],
)
def test_the_sentence_describes_the_shots(bias, scatter, n, verdict):
    widget = kit.widgets.target(seed=3)
    widget.set(bias=bias, scatter=scatter, n=n)
    x = bias + scatter * np.random.default_rng(3).standard_normal(500)[:n]
    assert f"x = {round(x.mean(), 1) + 0:.1f} cm" in widget.sentence
    assert f"about {x.std(ddof=1):#.2g} cm" in widget.sentence
    assert verdict in widget.sentence


def test_with_no_target_the_bias_cannot_be_seen():
    widget = kit.widgets.target(bias=-6, shown=False)
    picture, sentence = widget._canvas.png(), widget.sentence
    widget.set(bias=6)
    assert (widget._canvas.png(), widget.sentence) == (picture, sentence)
    widget.set(shown=True)
    assert widget._canvas.png() != picture


def test_shooting_again_takes_the_next_draws():
    widget = kit.widgets.target(bias=2, scatter=1, n=20, seed=3)
    widget.press("again")
    expected = 2 + np.random.default_rng(3).standard_normal(1020)[1000:]
    assert widget.figure.axes[0].lines[0].get_xdata() == pytest.approx(expected)
