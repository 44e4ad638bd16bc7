import numpy as np
import pytest

import kit


def test_sum_difference_and_cloud_from_end_to_end():
    widget = kit.widgets.correlation()
    for r, of_sum, of_difference in [(-1, 0.01, 0.07), (0, 0.05, 0.05), (1, 0.07, 0.01)]:
        widget.set(r=r)
        assert f"u(x + y) = {of_sum:.3f} g and u(x − y) = {of_difference:.3f} g" in widget.sentence
        cloud = widget.figure.axes[0].lines[0].get_xydata()
        assert np.corrcoef(cloud.T)[0, 1] == pytest.approx(r, abs=0.15)


def test_equal_errors_cancel_exactly_even_for_temperatures():
    widget = kit.widgets.correlation(1, u_x=0.5, u_y=0.5, unit="°C")
    assert "u(x + y) = 1.0 " in widget.sentence
    assert "u(x − y) = 0 " in widget.sentence


@pytest.mark.parametrize("settings", [{"r": 1.5}, {"u_x": 0}, {"unit": "blob"}])
def test_bad_settings_are_refused(settings):
    with pytest.raises(kit.KitError):
        kit.widgets.correlation(**settings)
