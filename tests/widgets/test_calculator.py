"""The calculator, by its arguments and by its controls; the browser has a test of its own."""

import ast
import base64
import contextlib
import datetime
import io
import re
import sys
import warnings
from math import hypot, sqrt
from pathlib import Path

import ipywidgets
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import kit
from kit.widgets.calculation.entries import INSTRUMENTS, MOST_READINGS, SOURCES
from kit.widgets.calculation.outcome import reopening
from kit.widgets.calculator import calculator
from tests.sweeps import sweep

AMMONIA = {
    "c": {"value": "0,1", "unit": "mol/L", "sources": [("normal", "0,1 %")]},
    "Veq": {
        "value": "20,10",
        "instrument": "burette",
        "tolerance": 0.04,
        "sources": [("drops", 1)],
    },
    "V0": {"value": 20, "instrument": "pipette", "tolerance": "0,02"},
}
ROOT3, ROOT12 = sqrt(3), sqrt(12)


def printed(program):
    with kit.configure(), contextlib.redirect_stdout(io.StringIO()) as output:
        exec(program, {})
    return output.getvalue()


def test_ammonia_and_its_python():
    kit.configure(language="fr")
    shown = calculator("c0 = c*Veq/V0", AMMONIA, reference="0,1", convention="cpge")
    kit.configure(language="en")
    assert shown.result.u == pytest.approx(2.182514e-4, rel=1e-6)
    for text in (shown.sentence, printed(shown.python)):
        assert "c0 = (1,0050 ± 0,0022) × 10⁻¹ mol·L⁻¹" in text and "z = 2,3" in text
    assert str(shown.result) == "c0 = (0.10050 ± 0.00022) mol/L", "the notebook's settings stay"


def source(kind, size):
    return {"value": "10 mL", "sources": [(kind, size, "its name")]}


ENTRIES = [
    ("20,1 ± 0,2 mL", 20.1, 0.2, "mL"),
    ("(20,1 +- 0,4) mL, k = 2", 20.1, 0.2, "mL"),
    ("1 000,5 g", 1000.5, 0, "g"),
    ("1,5·10⁻³", 1.5e-3, 0, ""),
    ("1,0 1,2 1,4", 1.2, 0.2 / ROOT3, ""),
    ("1.0; 1.2; 1.4;", 1.2, 0.2 / ROOT3, ""),
    ("262 264 262 264 mg", 263, 1 / ROOT3, "mg"),
    (kit.read_table("m (g);n\n1;1\n;2\n3;3\n")["m"], 2, 1, "g"),
    (source("normal", "1 %"), 10, 0.1, "mL"),
    (source("uniform", "± 30 µL"), 10, 0.03 / ROOT3, "mL"),
    (source("triangular", "0,1"), 10, 0.1 / sqrt(6), "mL"),
    (source("arcsine", 0.1), 10, 0.1 / sqrt(2), "mL"),
    (source("resolution", 0.1), 10, 0.1 / ROOT12, "mL"),
    (source("hysteresis", 0.1), 10, 0.1 / ROOT12, "mL"),
    (source("certificate", 0.1), 10, 0.05, "mL"),
    (source("drops", "2 gouttes"), 10, 0.1 / ROOT3, "mL"),
    (source("thermal", "4 °C"), 10, 10 * 4 * 2.1e-4 / ROOT3, "mL"),
    ({"value": 10, "instrument": "pipette"}, 10, 0.02 / ROOT3, "mL"),
    ({"value": 100, "instrument": "flask", "grade": "B"}, 100, 0.2 / ROOT3, "mL"),
    ({"value": "1 L", "instrument": "flask", "tolerance": 4e-4}, 1000, 0.4 / ROOT3, "mL"),
    ({"value": 12, "instrument": "burette", "tolerance": 0.03}, 12, 0.03 / ROOT3, "mL"),
    ({"value": 5, "instrument": "graduated_pipette", "tolerance": 0.05}, 5, 0.05 / ROOT3, "mL"),
    ({"value": 50, "instrument": "cylinder", "tolerance": 1}, 50, 1 / ROOT3, "mL"),
    (
        {"value": [1, 3], "unit": "mg", "instrument": "balance", "resolution": 1},
        2e-3,
        1e-3 * hypot(1, 1 / ROOT12),
        "g",
    ),
    ({"value": "23,9 °C", "instrument": "digital", "resolution": 0.1}, 23.9, 0.0288675, "°C"),
    (
        {"value": "12 cm", "instrument": "graduated", "graduation": "1 mm", "readings": 2},
        12,
        0.1 / sqrt(6),
        "cm",
    ),
    (
        {
            "value": "81,3 Ω",
            "instrument": "meter",
            "percent": "0,4 %",
            "counts": 2,
            "resolution": 0.1,
        },
        81.3,
        0.304595,
        "Ω",
    ),
]


@pytest.mark.parametrize(("entry", "value", "u", "unit"), ENTRIES)
def test_each_way_of_describing_a_variable(entry, value, u, unit):
    shown = calculator("y = x", {"x": entry})
    scope = {}
    exec(shown.python, scope)
    again = eval(reopening(shown._entries, shown._outcome), {"kit": kit})
    for y in (shown.result, scope["y"], again.result, calculator(**shown.settings).result):
        assert (y.value, y.u, y.unit) == (pytest.approx(value), pytest.approx(u, rel=2e-6), unit)


def test_every_instrument_and_source_is_tried_above():
    described = [entry for entry, *_ in ENTRIES if isinstance(entry, dict)]
    assert {entry.get("instrument", "") for entry in described} == set(INSTRUMENTS) - {"molar_mass"}
    assert {line[0] for entry in described for line in entry.get("sources", ())} == set(SOURCES)


def test_molar_mass_result_unit_and_a_convention_of_ones_own():
    kit.configure(convention="lycee", digits=3)
    inputs = {"m": "6,0052 ± 0,0100 g", "M": {"value": "CH3COOH", "instrument": "molar_mass"}}
    shown = calculator("n = m/M", inputs, unit="mmol")
    kit.configure(convention="gum")
    assert shown.sentence.endswith("n = (100.000 ± 0.167) mmol")
    assert printed(shown.python).startswith("n = (100.000 ± 0.167) mmol")


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ("abc", "abc"),
        ("1; 2; x", "Item 3"),
        ("299 792 458", "one number or several"),
        ({"value": 1, "unit": "mLL"}, "mLL"),
        ({"value": "1 g", "unit": "kg"}, "Keep only one"),
        ({"value": 1, "instrument": "balance"}, '"Display step"'),
        (source("uniform", -1), "negative"),
        (source("uniform", "1 s"), "mL"),
        ("1;" * (MOST_READINGS + 1), "up to 10000"),
    ],
    ids=range(9),
)
def test_a_mistake_is_said_of_its_own_variable(entry, message):
    shown = calculator("a + x", {"a": "1 ± 0,1", "x": entry})
    first, mistake, last = shown.sentence.split("\n")
    assert first == "a = 1.00 ± 0.10" and mistake.startswith("x: ") and message in mistake
    assert last.endswith("correct: x.") and shown.result is None and shown.python == ""


@pytest.mark.parametrize("reference", ["1,5 +- 0,4", "(150 ± 40) cm", "(1,5 ± 0,8), k = 2"])
def test_a_reference_with_its_own_uncertainty(reference):
    shown = calculator("x", {"x": "2 ± 0,3 m"}, reference=reference)
    assert "z = 1.0" in shown.sentence and "z = 1.0" in printed(shown.python)


def test_other_mistakes_and_warnings_are_said_not_raised():
    inputs = {"x": "0 ± 1 m", "t": "2 s"}
    assert "never closed" in calculator("(x", inputs).sentence
    assert calculator("x + t", inputs).result is None
    assert "Monte Carlo" in calculator("x²", inputs).sentence
    wrong_unit = calculator("v = x/t", inputs, unit="kg", reference="none")
    assert wrong_unit.result.unit == "m/s" and "kg" in wrong_unit.sentence
    assert printed(wrong_unit.python).startswith("v = (0.00 ± 0.50) m/s")


@pytest.mark.parametrize(
    "arguments",
    [
        {"inputs": [1]},
        {"inputs": {"x": {"valeur": 1}}},
        {"inputs": {"x": (20, 1)}},
        {"inputs": {"x": kit.measure(1)}},
        {"inputs": {"x": {"instrument": "scales"}}},
        {"inputs": {"x": {"instrument": "flask", "grade": "C"}}},
        {"inputs": {"x": {"sources": [kit.normal(1)]}}},
        {"convention": "mine"},
    ],
)
def test_wrong_arguments(arguments):
    with pytest.raises(kit.KitError):
        calculator("x", **arguments)


NAMES = ["lambda", "kit", "np", "print", "f'", "ℓ", "l", "[H3O+]", "V_éq", "None", "x"]
TYPED = st.sampled_from(["", "1", "0,5", "2 mL", "1 %", "1;2;4", "3 ± 1", "1e308"]) | st.text(
    max_size=6
)


@settings(max_examples=sweep(120))
@given(
    st.lists(st.sampled_from(NAMES), min_size=3, max_size=3, unique=True),
    st.text(max_size=12) | st.just("\"'\\\n"),
    st.sampled_from(SOURCES),
    st.sampled_from(list(INSTRUMENTS)),
    st.tuples(TYPED, TYPED, TYPED),
)
def test_whatever_is_typed_the_python_is_valid_and_agrees(names, label, kind, instrument, typed):
    y, a, b = names
    fields = dict.fromkeys(INSTRUMENTS[instrument].needed, typed[1])
    inputs = {
        a: {"value": "2", "sources": [("uniform", "0,1", label)]},
        b: {"value": typed[0], "instrument": instrument, "sources": [(kind, typed[1])], **fields},
    }
    shown = calculator(f"{y} = π {a} {b}", inputs, reference=typed[2])
    ast.parse(reopening(shown._entries, shown._outcome))
    if shown.result is not None:
        with warnings.catch_warnings(action="ignore", category=kit.KitWarning):
            assert printed(shown.python).startswith(str(shown.result))


def test_still_without_ipywidgets(monkeypatch):
    monkeypatch.setitem(sys.modules, "ipywidgets", None)
    inputs = {**AMMONIA, "c": {"value": "0,1 mol/L", "sources": [("normal", "0,1 %", "<i>")]}}
    html = calculator("c0 = c*Veq/V0", inputs)._repr_html_()
    assert "(0.10050 ± 0.00022) mol/L" in html and "44 %" in html and "<i>" not in html
    assert html.count("<img") == 2 and html.count("<a download=") == 3
    monkeypatch.setitem(sys.modules, "kit.lab.sheet.workbook", None)  # as without XlsxWriter
    assert calculator("c0 = c*Veq/V0", inputs)._repr_html_().count("<a download=") == 2
    assert "as arguments" in calculator()._repr_html_()


def within(box):
    if box.layout.display != "none":
        yield box
        for child in getattr(box, "children", ()):
            yield from within(child)


def control(box, label, place=0):
    return [one for one in within(box) if getattr(one, "description", "") == label][place]


def cards(shown):
    return [one for one in within(shown.view) if "kit-card" in one._dom_classes]


def words(box):
    kinds = (ipywidgets.HTML, ipywidgets.HTMLMath)
    return " ".join(one.value for one in within(box) if isinstance(one, kinds))


def test_rows_keep_what_was_typed_and_show_their_own_mistakes():
    shown = calculator()
    formula = control(shown.view, "Formula")
    formula.value = "v = d/t"
    d, t = cards(shown)
    control(d, "Value, or repeated readings").value = "100 m"
    control(d, "Uncertainty u").value = "3"
    control(d, "Add a source").click()
    control(d, "Source of error", 1).value = "certificate"
    control(d, "Expanded U").value = "8"
    control(t, "Value, or repeated readings").value = "ten"
    assert "ten" in words(t) and "ten" not in words(d) and shown.result is None
    control(t, "Value, or repeated readings").value = "10 s"
    assert "v = (10.00 ± 0.50) m/s" in words(shown.view)
    formula.value = "v = d/"
    assert len(cards(shown)) == 2 and "10.00 ± 0.50" not in words(shown.view)
    formula.value = "2t"
    assert cards(shown) == [t]
    formula.value = "w = 2d/t"
    assert shown.result.u == pytest.approx(1)
    next(one for one in within(d) if getattr(one, "icon", "") == "times").click()
    control(shown.view, "Unit of the result").value = "km/h"
    control(shown.view, "Convention").label = "French technical college: U with k = 2, rounded up"
    assert "w = (72.0 ± 5.8) km/h, k = 2" in words(shown.view)
    shown.set(inputs={"t": "20 s"}, convention="gum")
    assert control(cards(shown)[1], "Value, or repeated readings").value == "20 s"
    assert "w = (36.0 ± 1.4) km/h" in words(shown.view)


def test_each_page_shows_the_current_result():
    shown = calculator("c0 = c*Veq/V0", AMMONIA)
    tabs = next(one for one in within(shown.view) if isinstance(one, ipywidgets.Tab))
    for place, expected in enumerate(["44 %", r"\frac", "0.00022", "download=", "kit.measure"]):
        tabs.selected_index = place
        assert expected in words(tabs)
    tabs.selected_index = 3
    shown.set(inputs={"V0": {"value": 10, "instrument": "pipette"}})
    saved = base64.b64decode(re.search(r'data:text/html;base64,([^"]+)', words(tabs))[1]).decode()
    assert "0.20100" in saved and "0.10050" not in saved


def upload(shown, content):
    button = control(shown.view, "Take readings from a file")
    when = datetime.datetime.now(datetime.UTC)
    button.value = [
        {"name": "a.txt", "type": "", "size": 0, "content": content, "last_modified": when}
    ]


def test_readings_from_an_uploaded_file():
    shown = calculator("y = m")
    upload(shown, b"n\tm (g)\n1\t1,234\n2\t1,236\n")
    assert "thousands" in words(shown.view)
    control(shown.view, "Decimal mark").value = ","
    control(shown.view, "Column of the file").label = "m (g)"
    assert str(shown.result) == "y = (1.2350 ± 0.0010) g"
    upload(shown, b"\x00\x01")
    assert "export the table as CSV" in words(shown.view) and shown.result.unit == "g"


@pytest.mark.parametrize(("language", "point"), [("en", "."), ("fr", "{,}")])
def test_the_workshop_quotes_what_a_micrometer_gives(language, point):
    """No cell prints these two figures: the reader gets them by typing in the form."""
    notebooks = Path(__file__).parents[2] / "notebooks"
    table = kit.read_table(notebooks / "data" / "cylindre.csv")
    inputs = {
        "m": {"value": 12.65, "unit": "g", "instrument": "balance", "resolution": 0.01},
        "D": {"value": table["D"], "sources": [("uniform", 0.004)]},
        "h": {"value": table["h"], "sources": [("uniform", 0.02)]},
    }
    rho = calculator("rho = 4*m/(pi*D^2*h)", inputs, unit="g/cm3").result
    lesson = (notebooks / language / "11_workshop.ipynb").read_text(encoding="utf-8")
    (line,) = (line for line in lesson.splitlines() if re.search("`0[.,]004`", line))
    assert f"u = {rho.u:.4f}".replace(".", point) in line
    assert f"{100 * kit.budget(rho).rows[0].share:.0f}\N{NO-BREAK SPACE}%" in line
