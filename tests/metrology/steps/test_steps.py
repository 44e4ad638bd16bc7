import math

import numpy as np

import kit
from kit import measure
from tests.examples import ammonia, vinegar

a, b = measure(3, "m", u=0.3, name="a"), measure(4, "m", u=0.2, name="b")


def test_a_product_uses_the_relative_rule():
    derivation = kit.steps(ammonia())
    written = str(derivation)
    assert "c0 = c × Veq/V0" in written
    assert "u(Veq) = √((0.04 mL/√3)² + (0.05 mL/√3)²) = 0.0370 mL" in written
    assert "u(c0)/c0 = √((u(c)/c)² + (u(Veq)/Veq)² + (u(V0)/V0)²)" in written
    assert written.endswith("c0 = (0.10050 ± 0.00022) mol/L")
    assert r"\frac{c \times  V_{\text{eq}}}{V_{0}}" in derivation.latex


def test_a_sum_uses_the_sum_rule():
    written = str(kit.steps(a - 2 * b))
    assert "u(y) = √(u(a)² + (2 × u(b))²)" in written
    assert "= 0.500 m" in written


def test_powers_and_pi():
    written = str(kit.steps(4 * math.pi**2 * np.sqrt(a) / b**2))
    assert "4π² × √a/b²" in written
    assert "√((1/2 × u(a)/a)² + (2 × u(b)/b)²)" in written


def test_any_other_model_uses_partial_derivatives():
    written = str(kit.steps(a * b / (a + b)))
    assert "∂y/∂a = b²/(a + b)² = 0.3265" in written  # 16/49
    assert "∂y/∂b = a²/(a + b)² = 0.1837" in written  # 9/49


def test_an_angle_is_differentiated_in_radians():
    written = str(kit.steps(np.sin(measure(60, "°", u=1, name="i"))))
    assert "∂y/∂i = cos(i) = 0.5000 rad⁻¹" in written
    assert "0.0175 rad" in written


def test_correlated_inputs_get_their_term():
    c, d = kit.correlated([a, b], 0.5)
    written = str(kit.steps(c + d))
    assert "2 × r(a, b)" in written
    assert f"= {math.sqrt(0.19):.3f} m" in written


def test_named_results_get_their_own_stage():
    kit.configure("fr", "analytical")
    written = str(kit.steps(vinegar()[-1]))
    assert written.index("Cd = NaOH × Veq/V1") < written.index("C = Cd × Vf/V2")
    assert "U = k × u(D) = 2 × 0,327° = 0,653°" in written
    assert written.endswith("D = (7,93 ± 0,66)°, k = 2")


def test_named_results_that_share_an_input_are_not_taken_as_independent():
    written = str(kit.steps((a + b).named("s") - (2 * a).named("d")))
    assert "u(y) = √(u(a)² + u(b)²)" in written


def test_a_name_is_never_a_command():
    latex = kit.steps(a.named(r"\input{x}$%") * b).latex
    assert r"\input" not in latex
    assert "$" not in latex.replace(r"\$", "")
    assert latex.replace(r"\{", "").count("{") == latex.replace(r"\}", "").count("}")
