"""Every number of a derivation, worked out again from its text as a marker would."""

import math
import random
import re
import warnings

import numpy as np
import pytest
from pytest import approx

import kit
from kit import measure
from kit.notation.typography import plain

SIZES = {"m": 1, "cm": 0.01, "mm": 0.001, "rad": 1, "deg": math.pi / 180, "percent": 0.01}
FUNCTIONS = {name: getattr(np, name) for name in ("sin", "cos", "exp", "arctan", "sqrt")}
NAMES = {**SIZES, **FUNCTIONS, "ln": math.log, "abs": abs, "sign": np.sign, "π": math.pi}


def worked_out(member, known):
    """A member of an equation in SI units; `known` has the value of each symbol."""
    source = plain(member).replace("°", " deg").replace("%", "percent").replace("^", "**")
    source = re.sub(r"∂(\w+)/∂(\w+)", r"d_\1_\2", source)
    source = re.sub(
        r"\b([ur])\((\w+)(?:, (\w+))?\)", lambda m: "_".join(filter(None, m.groups())), source
    )
    source = re.sub(r"√([\w.]+)", r"√(\1)", source).replace("√", "sqrt")
    source = re.sub(r"\|([^|]+)\|", r"abs(\1)", source)
    source = re.sub(r"(?<=\d) +(?=[a-z])|[×·]", "*", source)
    return eval(source, NAMES | known)


def model(generator, lengths, ratios, depth, length):
    def part(is_length):
        return model(generator, lengths, ratios, depth - 1, is_length)

    if not depth or generator.random() < 0.15:
        return generator.choice(lengths if length else ratios)
    ways = [
        lambda: part(length) + part(length),
        lambda: 3 * part(length) - part(length) / 40,
        lambda: part(length) * part(False),
        lambda: part(length) / part(False),
        lambda: np.hypot(part(True), part(True)) if length else part(True) / part(True),
        lambda: np.sqrt(part(length) * part(length)),
        lambda: part(True).to("mm") if length else np.cos(np.arctan(part(False)).to("°")),
        lambda: part(True) ** 2 / part(True) if length else np.log(1 + part(False) ** 2),
    ]
    return generator.choice(ways)()


@pytest.mark.parametrize("seed", range(25))
def test_each_member_of_an_equation_equals_the_last(seed):
    a, b = measure(2.1, "m", u=0.01, name="a"), measure(170, "cm", kit.uniform(2), name="b")
    if seed % 4 == 0:
        a, b = kit.correlated([a, b], -0.6)
    ratios = [measure(1.3, u=0.01, name="k"), measure(80, "%", u=0.5, name="p")]
    ratios.append(np.sin(measure(40, "°", u=0.5, name="i")))
    y = model(random.Random(seed), [a, b], ratios, 2, seed % 2)
    y = (y / measure(0.9, u=0.001, name="n")).named("y") if y.name else y.named("y")
    known = {"a": 2.1, "b": 1.7, "k": 1.3, "p": 0.8, "i": math.radians(40), "r_a_b": -0.6}
    known |= {"r_b_a": -0.6, "n": 0.9}
    with warnings.catch_warnings(action="ignore"):
        written = re.sub(r"\n +=", " =", str(kit.steps(y)))
    equations = [line.strip().split(" = ") for line in written.splitlines() if line[0] == " "]
    for left, *members, last in equations[:-1]:
        expected = worked_out(last, known)
        for member in members:
            assert worked_out(member, known) == approx(expected, rel=0.01, abs=1e-12), written
        known[re.sub(r"\W+", "_", left.replace("∂", "d_", 1)).strip("_")] = expected
    assert known["y"] == approx(y.value * worked_out(y.unit or "1", {}), rel=1e-3)


def test_an_angle_in_degrees_is_differentiated_in_radians_first():
    written = str(kit.steps(np.degrees(np.arcsin(measure(0.6, u=0.01, name="s")))))
    assert "= 1.250 rad = 71.62°" in written  # 1/√(1 − 0.6²)


def test_a_renamed_result_is_defined_under_the_name_that_is_used():
    a = measure(2, "m", u=0.1, name="a")
    area = (a * a).named("S").to("cm2").named("A")
    assert "A = a × a" in str(kit.steps(area * measure(3, u=0.1, name="k")))


def test_an_element_is_one_variable_in_all_formulas():
    written = str(kit.steps(kit.molar_mass("H2O") / kit.molar_mass("H2")))
    assert "y = (2 × M(H) + M(O))/(2 × M(H))" in written


@pytest.mark.parametrize(("levels", "written_out"), [(3, True), (11, True), (23, False)])
def test_a_continued_fraction_stays_short(levels, written_out):
    y = measure(1, u=0.001)
    for _ in range(levels):
        y = 1 / (measure(1, u=0.001) + y)
    written = str(kit.steps(y))
    assert ("∂" in written) == written_out
    assert len(written) < 20_000
