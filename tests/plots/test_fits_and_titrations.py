import numpy as np
import pytest
from matplotlib.figure import Figure
from pytest import approx

import kit
from kit.lab.titration.simulated import ph_of_acid

X, Y = np.array([1, 2, 3, 4]), np.array([2.1, 3.9, 6.2, 7.8])
V = np.arange(0, 24.1, 0.5)
PH = ph_of_acid(V, [4.76], 0.1, 12.2, 50)


@pytest.fixture
def ax():
    return Figure().add_subplot()


def labelled(ax, label):
    return [line.get_xydata() for line in ax.lines if line.get_label().startswith(label)]


def test_fit(ax):
    fit = kit.fit_line(X, Y, u_y=0.1, x_unit="mA", y_unit="V", x_name="I", y_name="$U$")
    assert kit.plots.fit(fit, unknown=fit.inverse(5).to("A"), ax=ax) is ax
    x, y = labelled(ax, "fitted line")[0].T
    assert y == approx(np.polyval(np.polyfit(X, Y, 1), x))
    assert ax.lines[-1].get_xydata()[1] == approx([2.5, 5])
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("I (mA)", r"\$U\$ (V)")


@pytest.mark.parametrize(
    ("u_y", "normalized", "divisor"), [(None, None, 1), (0.1, None, 0.1), (0.1, False, 1)]
)
def test_residuals(ax, u_y, normalized, divisor):
    kit.plots.residuals(kit.fit_line(X, Y, u_y=u_y), normalized=normalized, ax=ax)
    assert list(ax.lines[0].get_ydata()) == approx((Y - 1.94 * X - 0.15) / divisor)


@pytest.mark.parametrize("sign", [1, -1])
def test_the_tangents_touch_the_curve_and_the_halfway_line_cuts_it_at_the_result(ax, sign):
    Veq = kit.titration.tangents(V, sign * PH)
    kit.plots.titration(Veq.to("L").named("V1"), ax=ax)
    low, high, middle = (
        np.polyfit(*line.T, 1) for line in labelled(ax, "parallel") + labelled(ax, "halfway")
    )
    assert (low[0], (low + high) / 2) == (approx(high[0]), approx(middle))
    assert np.min(PH[V < 12] - sign * np.polyval(low, V[V < 12])) == approx(0, abs=0.01)
    assert np.max(PH[V > 12] - sign * np.polyval(high, V[V > 12])) == approx(0, abs=0.01)
    assert np.polyval(middle, Veq.value) == approx(np.interp(Veq.value, V, sign * PH))
    assert labelled(ax, "V1 =")[0][0, 0] == Veq.value


def test_derivative(ax):
    Veq = kit.titration.derivative(V, PH, signal_name="pH")
    kit.plots.titration(Veq, ax=ax)
    twin = ax.figure.axes[1]
    (start, height), (end, _) = labelled(twin, "width")[0]
    assert (end - start, 2 * height) == approx((Veq.u * 12**0.5, np.diff(PH).max() / 0.5))
    assert twin.get_ylabel() == "dpH/dV (mL⁻¹)"


def test_conductimetric(ax):
    with kit.configure(language="fr"):
        kit.plots.titration(kit.titration.conductimetric(V, np.hypot(V - 12, 0.3)), ax=ax)
    first, second = (np.polyfit(*line.T, 1) for line in labelled(ax, "droites"))
    assert np.roots(first - second) == approx([12], abs=1e-3)
    assert 12 in labelled(ax, "points écartés")[0][:, 0]


def test_wrong_calls():
    with pytest.raises(kit.KitError, match="fit_line"):
        kit.plots.fit([1, 2])
    with pytest.raises(kit.KitError, match="before any other calculation"):
        kit.plots.titration(kit.measure(12, "mL"))


def test_a_curve_and_its_residuals(ax):
    x, y = np.arange(6.0), [0.0, 1.02, 1.39, 1.75, 1.98, 2.25]
    fit = kit.fit_curve("a*sqrt(x)", x, y, u_y=0.03, x_unit="m", y_unit="s")
    kit.plots.fit(fit, unknown=fit.inverse(1.5), ax=ax)
    (curve,) = labelled(ax, "fitted curve")
    assert curve[:, 1] == approx(fit["a"].value * np.sqrt(curve[:, 0]))
    residuals = kit.plots.residuals(fit, ax=Figure().add_subplot())
    assert residuals.lines[0].get_ydata() == approx(fit.residuals / 0.03)
