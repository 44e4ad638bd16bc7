"""Formulas as students type them, against the same formula written with `math`."""

import ast
from math import asin, cos, exp, log, log10, pi, radians, sin, sqrt

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import kit
from kit.metrology.formula.parser import DEEPEST, MOST_TERMS, parse_formula, python_identifiers
from tests.sweeps import sweep

a, b, c = 0.7, 1.9, 3.1

READ = [
    ("2πL", "L", 2 * pi * a),
    ("2piL", "L", 2 * pi * a),
    ("S = πr²", "r", pi * a**2),
    ("T = 2π√(L/g)", "L g", 2 * pi * sqrt(a / b)),
    ("g = 4π²L/T²", "L T", 4 * pi**2 * a / b**2),
    ("c0 = c*Veq/V0", "c Veq V0", a * b / c),
    ("c₀ = c × V_éq ÷ V₀", "c V_éq V0", a * b / c),
    ("c.V_{eq}/V0", "c V_eq V0", a * b / c),
    ("E = 0,5 m v^2", "m v", 0.5 * a * b**2),
    ("½m·v**2", "m v", 0.5 * a * b**2),
    ("lambda*f", "lambda f", a * b),
    ("ℓ/l − L", "ℓ l L", a / b - c),
    ("f' = 1/(1/OA′ - 1/OA)", "OA' OA", 1 / (1 / a - 1 / b)),
    ("pH = -log([H3O+])", "[H3O+]", -log10(a)),
    ("ln x + LN(y)", "x y", log(a) + log(b)),
    ("n = sin i / sin r", "i r", sin(a) / sin(b)),
    ("sin x cos y", "x y", sin(a) * cos(b)),
    ("sin²(x)", "x", sin(a) ** 2),
    ("x cos(30°) + asin(0,5)", "x", a * cos(radians(30)) + asin(0.5)),
    ("U e^(-t/τ)", "U t τ", a * exp(-b / c)),
    ("e²/d", "e d", a**2 / b),
    ("-x^2", "x", -(a**2)),
    ("(-x)^2", "x", a**2),
    ("2^x^y", "x y", 2 ** (a**b)),
    ("(2^x)^y", "x y", (2**a) ** b),
    ("x⁻¹y", "x y", b / a),
    ("a-(b-c)", "a b c", a - (b - c)),
    ("a/b/c", "a b c", a / b / c),
    ("a/(b c)", "a b c", a / (b * c)),
    ("2[a + b](a - {c})", "a b c", 2 * (a + b) * (a - c)),
    ("2|a - b||c|", "a b c", 2 * abs(a - b) * c),
    ("x/√3", "x", a / sqrt(3)),
    ("1,5.10^-3 x + 2×10⁻² + 5.10⁻³ + 2x10^3 + 1e-1", "x", 1.5e-3 * a + 2000.125),
    ("1 000 m + 2e", "m e", 1000 * a + 2 * b),
    ("=Δt*np*kit", "Δt np kit", a * b * c),
    ("pile*pi", "pile", a * pi),
]


def by_python(formula, values):
    names = python_identifiers(formula.variables)
    scope = {"np": np, "kit": kit, **{names[name]: values[name] for name in names}}
    return eval(formula.python(names), scope)


@pytest.mark.parametrize(("typed", "variables", "expected"), READ)
def test_what_students_type(typed, variables, expected):
    formula = parse_formula(typed)
    assert formula.variables == tuple(variables.split())
    values = dict(zip(formula.variables, map(kit.measure, (a, b, c)), strict=False))
    assert formula.evaluate(values).value == pytest.approx(expected, rel=1e-14)
    assert by_python(formula, values).value == pytest.approx(expected, rel=1e-14)


def test_the_result_has_a_name_and_a_variable_used_twice_is_one_error():
    assert [parse_formula(f).name for f in ("c0 = x", "x", "Y*x")] == ["c0", "Y", "Y1"]
    x = kit.measure(3, "m", u=0.1)
    area = parse_formula("S = x x").evaluate({"x": x})
    assert (area.name, area.unit, area.u) == ("S", "m²", pytest.approx(0.6))


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("1/2a", "where the denominator ends"),
        ("T²/4π²", "where the denominator ends"),
        ("sin 2x", "what the function applies to"),
        ("√L/g", "what the function applies to"),
        ("e^-t/τ", "where the exponent ends"),
        ("sin⁻¹(x)", "inverse function"),
        ("(a+b", "never closed"),
        ("(a+b]", "never closed"),
        ("a+b)", "closes nothing"),
        ("a+", "lacking"),
        ("ln()", "lacking"),
        ("a 2", "sign such as"),
        ("a*/b", "sign such as"),
        ("max(a, b)", "one argument"),
        ("a ± 1", "no meaning"),
        ("a = b = c", "single ="),
        ("2a = b", "single ="),
        ("V = V - 1", "both sides"),
        ("2 + 3", "only numbers"),
        ("y =", "empty"),
        ("1e999 x", "as a number"),
        ("__import__('os')", "no meaning"),
        ("x" * 41, "40 characters"),
        ("x+" * 10**6, "1000 characters"),
        ("(" * 400 + "x" + ")" * 400, "nested"),
        ("-" * 900 + "x", "nested"),
        ("√" * 900 + "x", "nested"),
        ("x^" * 100 + "x", "nested"),
        ("x+" * MOST_TERMS + "x", "200 terms"),
        ("+".join(f"x{i}" for i in range(41)), "40 variables"),
        (None, "text"),
    ],
    ids=lambda given: str(given)[:20],
)
def test_refusals(typed, message):
    with pytest.raises(kit.KitError, match=message):
        parse_formula(typed)


def test_formulas_at_the_limits_work():
    x = {"x": kit.measure(1, u=0.01)}
    longest = parse_formula("+".join(["x"] * MOST_TERMS))
    assert longest.evaluate(x).u == by_python(longest, x).u == pytest.approx(0.01 * MOST_TERMS)
    deepest = parse_formula("√(" * (DEEPEST - 1) + "x" + ")" * (DEEPEST - 1))
    assert deepest.evaluate(x).value == 1


@pytest.mark.parametrize("typed", ["9^9^9^x", "x/0", "√(-x)", "(-8)^(1/3) x", "ln(x-x)"])
def test_impossible_arithmetic_is_a_kit_error(typed):
    with pytest.raises(kit.KitError):
        parse_formula(typed).evaluate({"x": kit.measure(9)})


PIECES = [*"xyeπ√²⁻¹°|()[]{}+-*/^=., '_", "2", "0,5", "10", "ln", "sin", "pi", "lambda", "ℓ", "½"]


@settings(max_examples=sweep(600))
@given(st.text(max_size=30) | st.lists(st.sampled_from(PIECES), max_size=10).map("".join))
def test_any_text_is_a_formula_or_a_kit_error(typed):
    try:
        formula = parse_formula(typed)
    except kit.KitError:
        return
    names = python_identifiers(formula.variables)
    tree = ast.parse(formula.python(names), mode="eval")
    used = {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)}
    assert used - {"np", "kit"} == set(names.values()) and len(used) >= len(names)


EXPRESSIONS = st.recursive(
    st.sampled_from(["x", "y", "2", "0.5"]),
    lambda inner: (
        st.tuples(inner, st.sampled_from(["+", "-", "*", "/", "**"]), inner).map(" ".join)
        | inner.map("({})".format)
        | inner.map("-{}".format)
    ),
    max_leaves=8,
)


@settings(max_examples=sweep(300))
@given(EXPRESSIONS)
def test_precedence_is_pythons(expression):
    typed = f"z + {expression}"
    formula = parse_formula(typed.replace("**", "^").replace(".", ","))
    written = formula.python(python_identifiers(formula.variables))
    assert ast.dump(ast.parse(written)) == ast.dump(ast.parse(typed))
