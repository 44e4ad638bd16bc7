import math
import re

import pytest

import kit


@pytest.mark.parametrize(
    ("law", "divisor", "inside"),
    [
        ("uniform", 3**0.5, 3**-0.5),
        ("triangular", 6**0.5, 1 - (1 - 6**-0.5) ** 2),
        ("arcsine", 2**0.5, 0.5),
        ("normal", 3, math.erf(2**-0.5)),
    ],
)
def test_each_law_at_both_ends(law, divisor, inside):
    widget = kit.widgets.laws(law, 0.5, "g")
    for a in (0.1, 1):
        widget.set(half_width=a)
        assert f"= {a / divisor:#.3g} g." in widget.sentence
        s, percent = re.search(r"of ([\d.]+) g; (\d+) %", widget.sentence).groups()
        assert float(s) == pytest.approx(a / divisor, rel=0.02)
        assert int(percent) == pytest.approx(100 * inside, abs=1)
        _, limits, span = widget.figure.axes[0].lines
        assert limits.get_xdata() == pytest.approx([-a, a])
        assert span.get_xdata() == pytest.approx([-a / divisor, a / divisor])


@pytest.mark.parametrize("settings", [{"law": "flat"}, {"half_width": 0}, {"unit": "blob"}])
def test_bad_settings_are_refused(settings):
    with pytest.raises(kit.KitError):
        kit.widgets.laws(**settings)
