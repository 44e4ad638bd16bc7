import pytest
from matplotlib.figure import Figure
from pytest import approx

import kit

x = kit.measure_each([1, 2], "m", u=0.1, name="x")
v = kit.measure_each([3, 5], "m/s", u=[0.2, 0.4], name="v")


def test_bars_labels_and_a_second_series_in_another_unit():
    kit.configure("fr")
    ax = kit.plots.points(x, v, ax=Figure().add_subplot())
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("x (m)", "v (m·s⁻¹)")
    across, up = (bars.get_segments()[1].ravel() for bars in ax.containers[0][2])
    assert (across, up) == (approx([1.9, 5, 2.1, 5]), approx([2, 4.6, 2, 5.4]))
    kit.plots.points(x.to("cm"), [4, 6], label="$b$", ax=ax)
    assert list(ax.containers[1][0].get_xdata()) == approx([1, 2]) and ax.get_legend()


def test_a_file_with_an_empty_cell_and_an_unknown_unit():
    t, n = kit.read_table("t (s);n (coups)\n1;5\n2;\n3;7\n")
    ax = kit.plots.points(t, n, ax=Figure().add_subplot())
    assert (ax.get_ylabel(), list(ax.lines[0].get_xdata())) == ("n (coups)", [1, 3])


def test_columns_of_unequal_length():
    with pytest.raises(kit.KitError, match="2 rows"):
        kit.plots.points(x, v[1:])
