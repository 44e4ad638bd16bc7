"""What a hurried student types: it gives the right number, a warning, or an error that helps."""

import math
import pickle
import subprocess
import sys

import numpy as np
import pytest
from pytest import approx

import kit
from kit import instruments, measure

i = measure(30, "°", u=1, name="i")
x = measure(2, "m", u=0.1, name="x")
T = measure(20, "°C", u=0.5, name="T")


@pytest.mark.parametrize(
    "angle",
    [
        lambda: i * np.pi / 180,
        lambda: i / 180 * np.pi,
        lambda: np.pi / 180 * i,
        lambda: 2 * np.pi * i / 360,
        lambda: (i + i) / 2 * np.pi / 180,
        lambda: (i + i) * np.pi / 360,
    ],
)
def test_degrees_converted_by_hand_are_not_converted_again(angle):
    y = np.sin(angle())
    assert angle().unit == "rad"
    assert (y.value, y.u) == approx((0.5, math.cos(math.pi / 6) * math.pi / 180))


def test_other_conversions_of_angles_by_hand():
    assert np.sin(i * 3.14 / 180).value == approx(math.sin(30 * 3.14 / 180))
    assert (x * i * np.pi / 180).to("m").value == approx(math.pi / 3)
    back = np.arcsin(measure(0.5, u=0.01)) * 180 / np.pi
    assert (back.value, back.unit) == (approx(30), "°")
    assert [(i * factor).unit for factor in (2, np.pi, 1 / 60, 1 / 180)] == ["°"] * 4


def test_a_right_angle_has_no_slope():
    with pytest.warns(kit.KitWarning, match="First-order propagation"):
        assert np.sin(measure(90, "°", u=1)).u == 0
    assert np.cos(measure(1e-20, u=1e-22)).u == approx(1e-42, abs=0)


def test_the_advice_on_turns_works():
    omega = measure(60, "rpm") * measure(2 * np.pi, "rad/tr")
    assert omega.to("rad/s").value == approx(2 * math.pi)


def test_zero_celsius_is_a_temperature_like_any_other():
    ice = measure(0, "°C", u=0.1)
    assert (2 * ice - T).to("K").value == approx(253.15)
    assert (T * 0 + ice).to("K").value == approx(273.15)


def test_a_simulation_keeps_the_doubt_about_a_sum_of_temperatures():
    with pytest.raises(kit.KitError, match="temperature or a difference"):
        kit.z_score(measure(313, "K", u=1), kit.monte_carlo(T + T, 100, seed=1))


def test_the_ideal_gas_gives_moles():
    n = measure(1013, "hPa") * measure(24, "L") / (measure(8.314, "J/mol/K") * T.to("K"))
    assert (n.value, n.unit) == (approx(101300 * 0.024 / 8.314 / 293.15), "mol")


@pytest.mark.parametrize(
    ("typed", "target", "expected"),
    [
        *((typed, "K", 280.15) for typed in ("deg C", "degrés Celsius", "°c", "° C", "degC")),
        ("°K", "K", 7), ("J/(g.°K)", "J/kg/K", 7000), ("mm Hg", "mmHg", 7),
        ("g/100mL", "g/L", 70), ("mg/100 g", "mg/kg", 70), ("L/100km", "mL/km", 70),
    ],
)  # fmt: skip
def test_spellings_that_are_no_products(typed, target, expected):
    assert measure(7, typed).to(target).value == approx(expected)


@pytest.mark.parametrize(
    "readings",
    [
        "12,5 mL; 12,7 mL",
        "12.5 mL, 12.7 mL",
        ["12,5 mL", "0,0127 L"],
        np.array([[12.5], [12.7]]),
        np.ma.array([12.5, 99, 12.7], mask=[0, 1, 0]),
    ],
)
def test_forms_of_readings(readings):
    mean = kit.repeated(readings, "mL")
    assert (mean.value, mean.u, mean.unit) == (approx(12.6), approx(0.1), "mL")


def test_thousands_in_a_pasted_column():
    for pasted in ("1 200\n1 400", "101\u202f200\n101\u202f400", "101 200; 101 400"):
        assert kit.repeated(pasted).u == approx(100)


def test_instruments_take_what_measure_and_repeated_take():
    assert instruments.burette("12,5\n12,7", tolerance=0.03).u == approx(math.sqrt(0.0103))
    assert instruments.digital(7, kit.normal(0.3), resolution=1).u == approx((0.09 + 1 / 12) ** 0.5)
    assert measure(100, "mL", instruments.thermal("2 °C")).u == approx(0.042 / math.sqrt(3))


def test_single_precision():
    assert str(kit.round_result(np.float32(2.675), np.float32(0.01), 1)[0]) == "2.68"
    assert kit.coverage_factor(0.95, np.float32("inf")) == approx(1.959964)


def test_a_number_format_applies_to_every_result():
    assert f"{kit.expanded(x, 3):.3f}" == "x = (2.000 ± 0.300) m, k = 3"
    assert f"{kit.monte_carlo(x, 10_000, seed=1):.1f}" == "x = (2.0 ± 0.1) m"


@pytest.mark.parametrize(
    ("typed", "u"),
    [("(20.1 mL ± 0.1 mL)", 0.1), ("(20.1 ± 0.1) mL.", 0.1), ("20.1 ± 1e-1", 0.1),
     ("20.1 mL ± 1 %", 0.201), ("(20.1 ± 0.1) %", 0.1), ("2.01e1 ± 0.01e1", 0.1)],
)  # fmt: skip
def test_results_that_leave_no_doubt(typed, u):
    result = kit.parse_result(typed)
    assert (result.value, result.u) == approx((20.1, u))


@pytest.mark.parametrize(
    ("typed", "same"),
    [("MnO4-", "MnO4"), ("NH4+", "NH4"), ("Ca++", "Ca"), ("CuSO4 5H2O", "CuSO9H10"),
     ("C10H20", "(CH2)10"), ("P4O10", "(P2O5)2")],
)  # fmt: skip
def test_formulas(typed, same):
    assert kit.molar_mass(typed).value == approx(kit.molar_mass(same).value)


def test_errors_are_shared_with_another_process():
    code = (
        "import pickle, sys, kit; x, T = pickle.load(sys.stdin.buffer);"
        "pickle.dump((2 * x, T, kit.molar_mass('C')), sys.stdout.buffer)"
    )
    sent = pickle.dumps((x, T))
    answer = subprocess.run(
        [sys.executable, "-c", code], input=sent, capture_output=True, check=True
    )
    double, same, carbon = pickle.loads(answer.stdout)
    assert (double - x).u == approx(0.1)
    assert (same - T).to("K").value == (same - T).u == (carbon - kit.molar_mass("C")).u == 0


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: kit.parse_result("1,313 ± 0,012 × 10⁻¹ S/m"), "brackets"),
        (lambda: kit.parse_result("c = 1.31 +- 0.02e-3"), "brackets"),
        (lambda: kit.parse_result("9.81 ± 0.5 %"), "relative"),
        (lambda: kit.relative_error(T, 21), "zero"),
        (lambda: kit.conformity(x, upper=measure(3, "m", u=1)), "left out"),
        *((lambda f=f: kit.molar_mass(f), "letter O") for f in ("H20", "Fe203", "C6H1206")),
    ],
)
def test_doubtful_calls_are_pointed_out(call, words):
    with pytest.warns(kit.KitWarning, match=words):
        call()


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: T + 273.15, r'T\.to\("K"\)'),
        (lambda: 273 + T, r'T\.to\("K"\)'),
        (lambda: T + measure(273.15, "K"), r'T\.to\("K"\)'),
        (lambda: T + measure(273.15, "°C"), r'T\.to\("K"\)'),
        (lambda: T.to("K") - 273.15, r'T\.to\("°C"\)'),
        (lambda: measure(70, "°F"), "Fahrenheit"),
        (lambda: measure(7, "°N"), "not known"),
        (lambda: measure(7, "%V"), "not known"),
        (lambda: np.sin(measure(0.25, "tr")), "rad/tr"),
        (lambda: measure(60, "tr/min").to("rad/s"), "rad/tr"),
        (lambda: kit.repeated("101 102 103\n104 105 106"), "semicolon"),
        (lambda: kit.repeated([x, 2 * x]), "x.value for x"),
        (lambda: kit.outliers(np.ma.array([1, 2, 3, 4], mask=[0, 1, 0, 0])), "Item 2"),
        (lambda: kit.outliers([1, 2, 3, 9], alpha=0.95), "alpha=0.05"),
        (lambda: instruments.pipette(20, 0.03), "tolerance=0.03"),
        (lambda: measure(1, "m", kit.uniform), "^uniform is not a source"),
        (lambda: measure(1, "m", [kit.uniform(1)]), "one after the other"),
        (lambda: kit.parse_result("(20.1 ± 0.2) mL à 95 %"), "coverage factor"),
        (lambda: kit.parse_result("20.1 ± 0.2 mL (95 %)"), "coverage factor"),
        (lambda: np.round(x, 2), "round_result"),
        *(
            (lambda f=f: kit.molar_mass(f), "formula")
            for f in ("0H", "CuSO4.5H20", "C2.5H6", "CH1.8O")
        ),
        *((lambda f=f: kit.molar_mass(f), "charge") for f in ("FeSCN2+", "O2-", "HPO42-")),
    ],
)
def test_slips_are_refused_with_what_to_type(call, words):
    with pytest.raises(kit.KitError, match=words):
        call()


def test_a_guessed_attribute_names_the_real_ones():
    with pytest.raises(AttributeError, match=r"x\.u"):
        _ = x.uncertainty
