import io
import zipfile

import pandas as pd
import pytest
from pytest import approx

import kit

g = kit.measure_each([9.7478, 9.8594], "m/s2", u=[0.436, 0.0996], name="g")


def cells(table):
    return [line.split("  ")[-1].strip() for line in str(table).splitlines()]


def test_each_row_is_rounded_by_the_convention():
    assert cells(kit.table(g)) == ["g (m/s²)", "9.75 ± 0.44", "9.86 ± 0.10"]
    kit.configure("fr", "iut")
    *rows, remark = cells(kit.table(g))
    assert rows == ["g (m·s⁻²)", "9,75 ± 0,88", "9,86 ± 0,20"] and "k = 2" in remark


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
@pytest.mark.parametrize(("language", "convention"), [("en", "gum"), ("fr", "iut"), ("fr", "cpge")])
def test_a_saved_table_is_read_back(tmp_path, suffix, language, convention):
    kit.configure(language, convention)
    path = kit.table({"n": [1, 2]}, g, (g * 3e-13).named("a")).save(tmp_path / f"t.{suffix}")
    table = kit.read_table(path)
    again = kit.measure_each(table["g"])
    assert (again.unit, again.value.tolist(), again.u) == (
        "m/s²",
        [9.75, 9.86],
        approx([0.44, 0.1]),
    )
    assert table["a"].values == approx(3e-13 * g.value, rel=0.01, abs=0)


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "tex"])
def test_only_an_untouched_table_is_replaced(tmp_path, suffix):
    path = kit.table(g).save(tmp_path / f"t.{suffix}")
    kit.table(2 * g).save(path)
    path.write_bytes(b"my own data")
    with pytest.raises(kit.KitError, match="overwrite=True"):
        kit.table(g).save(path)
    assert kit.table(g).save(path, overwrite=True).read_bytes() != b"my own data"


def test_text_stays_text():
    table = kit.table({"=1+1": ["<b>", r"@x\input{a}"]}, g)
    assert "<b>" not in table._repr_html_() and r"\input" not in table.latex
    assert r"$9.75\pm 0.44$" in table.latex
    assert table.to_bytes("csv").decode("utf-8-sig").count("'") == 2
    page = zipfile.ZipFile(io.BytesIO(table.to_bytes("xlsx"))).read("xl/worksheets/sheet1.xml")
    assert b"<f>" not in page


def test_whole_tables_lists_and_gaps():
    read = kit.read_table("L (cm);u(L);T (s)\n20;0,5;\n60;0,5;1,5\n")
    assert " ".join(str(kit.table(read)).split()) == "L (cm) T (s) 20.00 ± 0.50 60.00 ± 0.50 1.5"
    assert cells(kit.table(pd.DataFrame({"who": ["a"], "m (g)": [1.5]}))) == ["m (g)", "1.5"]
    assert cells(kit.table({"g (cm/s2)": list(g)}))[1] == "975 ± 44"
    long = cells(kit.table(kit.measure_each(range(100_000), u=1)))
    assert len(long) == 41 and long[-2] == "99999.0 ± 1.0"
    with pytest.warns(kit.KitWarning, match="from 1 to 2 rows"):
        assert cells(kit.table(g[1:], g))[-1] == "9.86 ± 0.10"


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (kit.table, "one after the other"),
        (lambda: kit.table(g[0]), "not a column"),
        (lambda: kit.table(g).save("t.pdf"), r"\.csv"),
        (lambda: kit.table(range(100_001)).to_bytes("csv"), "limit"),
    ],
)
def test_wrong_calls(call, words):
    with pytest.raises(kit.KitError, match=words):
        call()
