"""A wrong call gives a short KitError that says what to do, in both languages."""

import math
import subprocess
import sys
from math import inf, nan

import numpy as np
import pytest

import kit
from kit import instruments, measure
from tests.refusals import assert_refused

x = measure(2, "m", u=0.1)

WRONG = [
    (lambda: kit.uniform(-1), "minus sign"),
    (lambda: kit.normal("-0.1 %"), "minus sign"),
    (lambda: kit.normal(nan), "not a usable number"),
    (lambda: kit.normal("small"), "must be a number"),
    (lambda: kit.uniform(0, 1), "decimal comma"),
    (lambda: kit.normal(1, dof=0), "greater than zero"),
    (lambda: kit.student_t(1), "dof=4"),
    (lambda: measure(1, u=-1), "minus sign"),
    (lambda: measure(1, "blorg"), "not known"),
    (lambda: measure(1, "ML"), '"mL"'),
    (lambda: measure(1, "J/mol.K"), "brackets"),
    (lambda: measure("1m20"), "one number and one unit"),
    (lambda: measure("1min30"), "one number and one unit"),
    (lambda: kit.parse_result("9,807 0,037 m/s2"), "Write it like"),
    (lambda: kit.parse_result("9,807 -+ 0,037 m/s2"), "Write it like"),
    (lambda: measure(nan), "not a usable number"),
    (lambda: measure(inf), "not a usable number"),
    (lambda: measure(10**5000), "not a usable number"),
    (lambda: measure("abc"), "must be a number"),
    (lambda: measure(None), "must be a number"),
    (lambda: measure(...), "must be a number"),
    (lambda: measure(True), "must be a number"),
    (lambda: measure(1j), "must be a number"),
    (lambda: measure((0, 1), "mL"), "Type a point: 0.1"),
    (lambda: measure(0, 1, "mL"), "decimal comma"),
    (lambda: measure(1.5, 0.1), "u=0.1"),
    (lambda: measure(1.5, "m", 0.1), r"kit.uniform\(0.1\)"),
    (lambda: measure([1.0, 2.0]), "kit.repeated"),
    (lambda: measure("1 ± 2"), "parse_result"),
    (lambda: measure(1, "m", kit.uniform("2 s")), "same thing"),
    (lambda: measure(1, name=2.5), "text in quotes"),
    (lambda: kit.Quantity(3), "kit.measure"),
    (lambda: kit.repeated([1.0]), "type B"),
    (lambda: kit.repeated([]), "type B"),
    (lambda: kit.repeated(1.0), "list of numbers"),
    (lambda: kit.repeated([1.0, nan]), "Item 2"),
    (lambda: kit.repeated(np.array([1.0, 2.0, inf])), "Item 3"),
    (lambda: kit.repeated([1.0, "a"]), "Item 2"),
    (lambda: kit.repeated(np.ones((2, 2))), "list of numbers"),
    (lambda: kit.repeated("1 000,5 1 001,5"), "semicolon"),
    (lambda: x + measure(1, "s"), "cannot be added"),
    (lambda: x + 1, r'kit.measure\(number, "m"\)'),
    (lambda: measure(10, "°") + 90, "its unit"),
    (lambda: x * "2", "without quotes"),
    (lambda: x * nan, "not a usable number"),
    (lambda: x ^ 2, r"x\*\*2"),
    (lambda: x ** measure(2, u=0.1), "exact"),
    (lambda: x.to("s"), "same thing"),
    (lambda: measure(1, "tr/min").to("rad/s"), "not yet an angle"),
    (lambda: math.sqrt(x), "np.sqrt"),
    (lambda: int(x), "x.value"),
    (lambda: round(x, 2), "round_result"),
    (lambda: np.floor(x), "x.value"),
    (lambda: np.log(x), "no unit"),
    (lambda: f"{x:d}", "format"),
    (lambda: kit.correlated([x, x], 1.5), "between -1 and 1"),
    (lambda: kit.correlated([x, x], [[1, 1.5], [1.5, 1]]), "between -1 and 1"),
    (lambda: kit.correlated([x, x], [[1, 0.5], [0.2, 1]]), "symmetric"),
    (lambda: kit.correlated([x, x], [[1]]), "2 rows"),
    (
        lambda: kit.correlated([x] * 3, [[1, 0.9, -0.9], [0.9, 1, 0.9], [-0.9, 0.9, 1]]),
        "contradict",
    ),
    (lambda: kit.correlated(x, 0.5), "as a list"),
    (lambda: kit.budget(3.0), "needs a quantity"),
    (lambda: kit.steps("x"), "needs a quantity"),
    (lambda: kit.expanded(x, p=95), "type 0.95"),
    (lambda: kit.expanded(x, 0.95), "p=0.95"),
    (lambda: kit.expanded(x, k=-2), "greater than zero"),
    (lambda: kit.expanded(x, k=2, p=0.95), "not both"),
    (lambda: kit.coverage_factor(0.95, nan), "not a usable number"),
    (lambda: kit.monte_carlo(x, 1), "whole number from 2"),
    (lambda: kit.monte_carlo(x, 1e12), "100_000_000"),
    (lambda: kit.monte_carlo(x, seed=-1), "seed=1"),
    (lambda: kit.monte_carlo(x, digits=7), "fewer digits"),
    (lambda: kit.z_score(1, 2), "needs an uncertainty"),
    (lambda: kit.z_score(x, measure(1, "s")), "same thing"),
    (lambda: kit.z_score(x, "big"), "must be a number"),
    (lambda: kit.relative_error(x, 0), "z_score"),
    (lambda: kit.outliers([1.0, 2.0]), "three readings"),
    (lambda: kit.conformity(x), "lower=6"),
    (lambda: kit.conformity(x, 3, 1), "Swap"),
    (lambda: kit.round_result(1, 0.1, digits=0), "usually 1 or 2"),
    (lambda: kit.round_result(1, 0.1, rounding="down"), '"nearest", "up"'),
    (lambda: kit.parse_result("about 3"), "Write it like"),
    (lambda: kit.parse_result("3 ± -1"), "minus sign"),
    (lambda: kit.configure(language="de"), '"en", "fr"'),
    (lambda: kit.configure(convention="mine"), '"cpge"'),
    (lambda: kit.Convention(k=0), "k=2"),
    (lambda: kit.Convention().replace(digit=1), '"digits"'),
    (lambda: instruments.pipette(-20), "minus sign"),
    (lambda: instruments.pipette(20, "mL"), "takes no unit"),
    (lambda: instruments.pipette(20, grade="C"), '"A"'),
    (lambda: instruments.burette(20, 1), "decimal comma"),
    (lambda: instruments.burette(30, capacity=25), "cannot pour"),
    (lambda: instruments.cylinder(50), "tolerance="),
    (lambda: instruments.balance(1), "resolution="),
    (lambda: instruments.graduated(1, "cm", graduation=0.1, readings=3), "from 1 to 2"),
    (lambda: kit.molar_mass("h2o"), "capitals"),
    (lambda: kit.molar_mass("NaCL"), "L is not an element"),
    (lambda: kit.molar_mass("Ca(OH2"), "chemical formula"),
    (lambda: kit.molar_mass("SO42-"), "charge"),
    (lambda: kit.sheet(x).save("sheet.pdf"), ".xlsx"),
]


@pytest.mark.parametrize(("call", "advice"), WRONG)
def test_wrong_call(call, advice):
    assert_refused(call, advice)


def test_a_notebook_shows_the_message_and_no_traceback():
    with pytest.raises(kit.KitError) as caught:
        kit.uniform(-1)
    (shown,) = caught.value._render_traceback_()
    assert shown.endswith("Remove the minus sign.")


def test_a_reference_split_by_a_decimal_comma():
    with pytest.warns(kit.KitWarning, match="type a point: 9.81"):
        kit.z_score(x, 9, 81)


def test_a_notebook_shows_a_warning_and_no_path():
    cell = "import kit; kit.repeated([1.0, 1.0])"
    command = [sys.executable, "-m", "IPython", "--HistoryManager.enabled=False", "-c", cell]
    shown = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert shown.startswith("KitWarning:\nThe 2 readings are identical.")
