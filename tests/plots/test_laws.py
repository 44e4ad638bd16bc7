import numpy as np
import pytest
from matplotlib.figure import Figure

import kit
from kit.plots.laws import outline


def test_each_law_is_labelled_with_its_u():
    ax = kit.plots.laws(ax=Figure().add_subplot())
    labels = zip(ax.get_yticklabels(), ax.texts, strict=True)
    assert {law.get_text(): u.get_text() for law, u in labels} == {
        "arcsine": "u = a/√2 ≈ 0.71 a",
        "rectangular": "u = a/√3 ≈ 0.58 a",
        "triangular": "u = a/√6 ≈ 0.41 a",
        "normal": "u = a/3 ≈ 0.33 a",
    }


@pytest.mark.parametrize(
    ("law", "at_half"),
    [("uniform", 0.5), ("triangular", 0.5), ("arcsine", 0.367553), ("normal", 0.388553)],
)
def test_the_curves_are_the_densities(law, at_half):
    assert np.interp(0.5, *outline(law)) == pytest.approx(at_half, rel=1e-4)
