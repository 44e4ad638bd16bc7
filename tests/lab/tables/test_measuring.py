"""What a file's column, or a pandas series, brings to a measurement."""

import pickle

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import kit

TABLE = kit.read_table("L (cm);u(L) (mm);T (s);n (coups)\n20;1;0,9;1\n60;2;;2\n100;3;2;3\n")
FORCE = kit.measure(2, "N")


def test_a_column_brings_its_name_its_unit_and_its_u():
    L = kit.measure_each(TABLE["L"])
    assert (L.name, L.unit, L.u) == ("L", "cm", approx([0.1, 0.2, 0.3]))
    assert kit.measure_each(TABLE["L"][1:], "m").u == approx([0.002, 0.003])
    assert kit.measure_each(TABLE["L"], u=1).u.tolist() == [1, 1, 1]
    assert TABLE["L"].u is None


@pytest.mark.parametrize(
    ("heading", "cells", "u"),
    [
        *((name, (1, 2), [1, 2]) for name in ("u(L)", "u_L", "uL (cm)", "Incertitude sur L")),
        *(("u(L) (%)", (1, 2), [0.2, 1]), ("U(L), k = 2 (cm)", (1, 2), [0.5, 1])),
        *(("u(L)", (1, ""), [1, 1]), ("ΔL (cm)", (1, 2), [0, 0])),
    ],
)
def test_headings_of_uncertainties(heading, cells, u):
    table = kit.read_table("L (cm);{}\n20;{}\n50;{}\n".format(heading, *cells))
    assert kit.measure_each(table["L"]).u == approx(u)


def test_some_rows_keep_their_unit_and_are_still_an_array():
    part = TABLE["L"][TABLE["L"] > 10][1:]
    assert kit.repeated(part).unit == pickle.loads(pickle.dumps(part)).unit == "cm"
    assert isinstance(part, np.ndarray) and part.reshape(2, 1).shape == (2, 1)
    assert repr(part) == "array([ 60., 100.])" and type(part / 100) is np.ndarray
    part = kit.read_table("L (cm)\n1\n2\n3\n")["L"][1:]
    part *= 10
    assert kit.repeated(part).unit == kit.repeated(np.sort(TABLE["L"][1:])).unit == ""


def test_a_column_keeps_its_unit_beside_a_quantity():
    L, series = TABLE["L"], pd.Series([20, 60, 100], name="L (cm)")
    for work in (L * FORCE, FORCE * L, L[:] * FORCE, FORCE * L[:], series * FORCE, FORCE * series):
        assert work.to("J").value == approx([0.4, 1.2, 2])
    assert (L * FORCE).u == approx([0.2, 0.4, 0.6])
    assert (L / kit.measure_each(L)).unit == (series / kit.measure_each(L)).unit == ""
    assert (kit.measure(0.5, "m") < L).tolist() == [False, True, True]
    with pytest.warns(kit.KitWarning, match="left out"):
        assert (TABLE["n"] * FORCE).unit == "N"


def test_the_advice_on_an_empty_cell_works():
    with pytest.raises(kit.KitError, match=r"Row 2 of \"T\" is empty.*isnan"):
        kit.measure_each(TABLE["T"])
    keep = ~np.isnan(TABLE["T"])
    speed = kit.measure_each(TABLE["L"][keep]) / kit.measure_each(TABLE["T"][keep])
    assert (speed.unit, speed.u) == ("cm/s", approx([0.1 / 0.9, 0.15]))


def test_pandas():
    frame = pd.DataFrame(
        {"who": ["a", "b", "c"], "m (g)": ["1,5", "2,5", None], "u(m)": [1, 2, None]}
    )
    m = kit.repeated(frame["m (g)"])
    assert (m.name, m.unit, m.n, m.value) == ("m", "g", 2, 2)
    table = kit.read_table(frame)
    assert table.names == ("m", "u(m)") and '"who"' in table.notes[0]
    assert kit.measure_each(table["m"]).u.tolist() == [1, 2]
    frame["x"] = kit.measure_each([1, 2, 3], "m", u=0.1)
    assert kit.measure_each(frame["x"]).u == approx(0.1)
    with pytest.raises(kit.KitError, match="whole table"):
        kit.repeated(pd.DataFrame(np.ones((3, 3))))
