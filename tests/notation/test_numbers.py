"""Reading, rounding and writing numbers and results."""

import contextlib
import warnings
from decimal import Decimal, localcontext

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import kit
from kit.notation.conventions import NOTATIONS, PRESETS
from tests.sweeps import sweep


@pytest.mark.parametrize(
    ("value", "u", "digits", "rounding", "expected"),
    [
        (1.2345, 0.0996, 2, "nearest", "1.23 0.10"),
        (999.9, 9.9, 1, "nearest", "1000 10"),
        (0.9656, 0.548, 1, "nearest", "1.0 0.5"),
        (2.675, 0.01, 1, "nearest", "2.68 0.01"),
        (-2.665, 0.01, 1, "nearest", "-2.67 0.01"),
        (1.0, 0.25, 1, "nearest", "1.0 0.3"),
        (1.0, 0.07, 1, "up", "1.00 0.07"),
        (1.0, 0.1 + 0.2, 1, "up", "1.0 0.3"),
        (1.0, 20.1 - 20, 1, "up", "1.0 0.1"),
        (1.0, 0.0700001, 1, "up", "1.00 0.08"),
        (1.01, 0.91, 1, "up", "1 1"),
        (-0.001, 0.1, 1, "nearest", "0.0 0.1"),
        (2.69, 11.65, 1, "nearest", "0 10"),
        (123, 0, 2, "nearest", "123 0"),
        (1200, 0, 2, "nearest", "1200 0"),
        (429228004229873.2, 0.1, 1, "nearest", "429228004229873.2 0.1"),
        ("2,675", Decimal("0.01"), 1, "nearest", "2.68 0.01"),
    ],
)
def test_rounding(value, u, digits, rounding, expected):
    with localcontext(prec=3):  # the user's own decimal context is no concern of ours
        assert " ".join(map(str, kit.round_result(value, u, digits, rounding))) == expected
        kit.configure(digits=digits, rounding=rounding, notation="plain")
        assert str(kit.measure(value, u=u)) == expected.replace(" ", " ± ").removesuffix(" ± 0")


@pytest.mark.parametrize(
    ("typed", "value"),
    [
        ("1,5", 1.5), ("1 000,5", 1000.5), ("1\u202f000,5", 1000.5), ("1,000.5", 1000.5),
        ("1.000,5", 1000.5), ("1,000,000", 1e6), (" −3 ", -3), (",5", 0.5), ("5.", 5),
        ("1,62E+2", 162), ("1,3·10⁻²", 0.013), ("1.3 x 10^-2", 0.013), ("5.10^-3", 0.005),
        ("5.10-3", 0.005), ("1,5.10⁻³", 0.0015), ("10^3", 1000), ("2*10**3", 2000), ("5.10", 5.1),
        ("0,123 45", 0.12345),
    ],
)  # fmt: skip
def test_numbers_as_typed(typed, value):
    assert kit.measure(typed).value == value


def test_a_comma_that_could_be_english_thousands():
    with pytest.warns(kit.KitWarning, match="thousands"):
        assert kit.measure("1,500").value == 1.5


@pytest.mark.parametrize(
    "pasted",
    ["1,5 2,5", "1,5\r\n2,5\r\n", "1.5, 2.5", "1.5,2.5", "1,5;2,5", "[1.5, 2.5]", "1,5\t2,5"],
)
def test_pasted_readings(pasted):
    assert kit.repeated(pasted).readings.tolist() == [1.5, 2.5]


@pytest.mark.parametrize(
    ("typed", "value", "u", "unit"),
    [
        ("(1,313 ± 0,012)·10⁻¹ S.m-1", 0.1313, 0.0012, "S/m"),
        ("(1,313 ± 0,012).10-1 S/m", 0.1313, 0.0012, "S/m"),
        ("(1.313+/-0.012)e-1", 0.1313, 0.0012, ""),
        ("(1.3 ± 0.1) 10^3 g", 1300, 100, "g"),
        ("20.10+-0.04 mL", 20.1, 0.04, "mL"),
        ("1.005(2)e-1", 0.1005, 0.0002, ""),
        ("100.021 47(35) g", 100.02147, 0.00035, "g"),
        ("12.3(1.2) m", 12.3, 1.2, "m"),
        ("V = 20,10 mL ± 40 µL", 20.1, 0.04, "mL"),
        ("80 Ω ± 5 %", 80, 4, "Ω"),
        ("(45 ± 2) %", 45, 2, "%"),
        ("1.3e-1 ± 1.2e-3", 0.13, 0.0012, ""),
        ("(7.93 ± 0.66)°, k = 2", 7.93, 0.33, "°"),
        ("(6,08 ± 0,11) mmol/L (k=2,2)", 6.08, 0.05, "mmol/L"),
        ("(8.31 ± 0.02) J/(mol·K)", 8.31, 0.02, "J/(mol·K)"),
        ("9,81 m.s-2", 9.81, 0, "m/s²"),
        ("(4.87 ± 0.09) x 10^-7 Ωm", 4.87e-7, 9e-9, "Ω·m"),
        ("C = 1,44 mol/L avec u(C) = 0,02 mol/L", 1.44, 0.02, "mol/L"),
        ("C = 1,44 mol/L ; u(C) = 0,02 mol/L.", 1.44, 0.02, "mol/L"),
        ("C = 1,44 mol/L, u(C) = 0,02 mol/L", 1.44, 0.02, "mol/L"),
        ("C=1,44 mol.L-1 et u(C)=20 mmol.L-1", 1.44, 0.02, "mol/L"),
        ("C = 1.44 mol/L, with u_C = 0.02", 1.44, 0.02, "mol/L"),
        ("C = 1.44 mol/L\nuC = 0.02 mol/L", 1.44, 0.02, "mol/L"),
        ("47,3 V ; u(U) = 400 mV", 47.3, 0.4, "V"),
        ("U = 47,3 V (u = 0,4 V)", 47.3, 0.4, "V"),
        ("la tension U = 47,3 V", 47.3, 0, "V"),
        ("U2 ≈ 47,3 V avec U(U2) = 0,8 V, k = 2", 47.3, 0.4, "V"),
        ("g = 9,81 m/s2 avec une incertitude-type de 0,02 m/s2", 9.81, 0.02, "m/s²"),
        ("9.81 m/s2 with a standard uncertainty u(g) = 2e-2 m/s2", 9.81, 0.02, "m/s²"),
        ("m = 50,0 g avec u(m)/m = 2 %", 50, 1, "g"),
        ("n = 1,49 ; Δn = 0,01", 1.49, 0.01, ""),
        ("c = 1,31.10^-3 mol/L avec u(c) = 2.10^-5 mol/L", 1.31e-3, 2e-5, "mol/L"),
        ("θ = 20,5 °C avec u(θ) = 0,3 K", 20.5, 0.3, "°C"),
        ("La masse vaut (50,0 ± 0,2) g.", 50, 0.2, "g"),
    ],
)
def test_results_as_written(typed, value, u, unit):
    q = kit.parse_result(typed)
    assert (q.value, q.u, q.unit) == (approx(value), approx(u), unit)


@pytest.mark.parametrize(
    ("value", "u", "written"),
    [
        (0.0012, 0.0001, "0.00120 ± 0.00010"),
        (6.626e-34, 2e-37, "(6.6260 ± 0.0020) × 10⁻³⁴"),
        (2.998e8, 3e5, "(2.9980 ± 0.0030) × 10⁸"),
        (50000838, 32, "50000838 ± 32"),
        (0, 2e-9, "(0.0 ± 2.0) × 10⁻⁹"),
        (9.9999e-7, 2e-8, "(1.000 ± 0.020) × 10⁻⁶"),
    ],
)
def test_auto_notation(value, u, written):
    assert str(kit.measure(value, u=u)) == written


@pytest.mark.parametrize(
    "typed",
    [
        "47,3 V ; R = 400 Ω",
        "47,3 V à t = 3 s",
        "(47,3 ± 0,4) V, n = 5",
        "m = 47,3 g avec U(m) = 0,8 g",
        "m = 47,3 g avec u(m) = 0,8 g à 95 %",
        "m = 47,3 g avec u(m) = 0,8 s",
    ],
)
def test_no_part_of_a_result_is_dropped_in_silence(typed):
    with pytest.raises(kit.KitError):
        kit.parse_result(typed)


def test_a_result_can_be_written_as_a_sentence():
    C = kit.measure(1.4412, "mol/L", u=0.0213, name="C")
    with kit.configure("fr", "lycee", notation="sentence"):
        assert str(C) == "C = 1,44 mol·L⁻¹ avec u(C) = 0,02 mol·L⁻¹"
    with kit.configure("en", "iut", notation="sentence"):
        assert str(C) == "C = 1.441 mol/L with U(C) = 0.043 mol/L, k = 2"
        assert str(C * 1) == "1.441 mol/L with U = 0.043 mol/L, k = 2"


def test_an_expanded_result_reads_back():
    expanded = kit.expanded(kit.repeated([1.0, 2.0, 3.0], "g"), p=0.95)
    for language in "en", "fr":
        kit.configure(language)
        assert kit.parse_result(str(expanded)).u == approx(2.5 / 4.303)


@settings(max_examples=sweep(400))
@given(
    st.floats(-1000, 1000),
    st.floats(1e-4, 100),
    st.integers(-30, 30),
    st.sampled_from(["", "mol/L", "°", "°C", "%", "J/(g.K)", "s-1", "kΩ", "g/cm3", "Hz^(1/2)"]),
    st.sampled_from(["en", "fr"]),
    st.sampled_from(sorted(PRESETS)),
    st.sampled_from(NOTATIONS),
)
def test_what_is_written_can_be_parsed_back(value, u, power, unit, language, convention, notation):
    with kit.configure(language, convention, notation=notation):
        q = kit.measure(value * 10.0**power, unit, u=u * 10.0**power, name="x")
        back = kit.parse_result(str(q))
        assert str(back) == str(q)
    assert back.unit == q.unit
    assert abs(back.value - q.value) <= 0.75 * q.u
    assert back.u == approx(q.u, rel=0.34, abs=0)


NEAR_MISSES = st.lists(
    st.sampled_from([*"0123456789.,-+ ()±eE^*/×·%°²⁻=k", "10", "mol", "L", "m", "°C", "H", "999"])
).map("".join)


@settings(max_examples=sweep(1500))
@given(st.one_of(st.text(), st.binary(), NEAR_MISSES, NEAR_MISSES))
def test_any_text_gives_a_result_or_a_kit_error(typed):
    readers = kit.measure, kit.parse_result, kit.repeated, kit.uniform, kit.molar_mass
    for read in (*readers, lambda unit: kit.measure(1, unit, u=0.1)):
        with contextlib.suppress(kit.KitError), warnings.catch_warnings():
            warnings.simplefilter("ignore", kit.KitWarning)
            assert str(read(typed))
