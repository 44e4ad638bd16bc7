"""Budgets, expanded uncertainties and comparisons."""

import math

import pytest
from pytest import approx

import kit
from kit import measure
from tests.examples import PERMANGANATE, ammonia


def test_budget_rows():
    a = measure(2, "m", kit.uniform(0.3, "tape"), kit.normal("5 cm"), name="a")
    b = measure(500, "ms", u=1)
    tape, rest, time = kit.budget((a / b).to("m/s")).rows
    assert (tape.name, tape.law, tape.label) == ("tape", "uniform", "a (tape)")
    assert (tape.u, tape.sensitivity, tape.contribution) == approx((0.3 / 3**0.5, 2, 0.6 / 3**0.5))
    assert (rest.name, rest.u) == ("a (normal)", approx(0.05))
    assert (time.name, time.sensitivity) == ("x1", approx(-0.008))


@pytest.mark.parametrize(
    ("model", "unit", "cell"),
    [
        (lambda x: x * measure(0.005, "mol/L") / measure(1, "mL"), "mL", "0.00500 mol/(L·mL)"),
        (lambda x: x.to("L"), "mL", "0.00100 L/mL"),
        (lambda x: x**2, "m", "4.00 m"),
        (lambda x: 1 / x, "s", "-0.250 s⁻²"),
        (lambda x: 3 * x, "g", "3.00"),
        (lambda x: x - measure(1, "°C"), "°C", "1.00"),
        (lambda x: x.to("K"), "°C", "1.00 K/°C"),
    ],
)
def test_a_sensitivity_is_shown_in_the_results_unit_per_the_inputs(model, unit, cell):
    assert f"  {cell}  " in str(kit.budget(model(measure(2, unit, u=0.01))))


def test_budget_has_a_row_for_correlation():
    a, b = kit.correlated([measure(1, u=3, name="a"), measure(1, u=4, name="b")], 0.5)
    shares = {row.name: row.share for row in kit.budget(a - b).rows}
    assert shares == approx({"b": 16 / 13, "correlation": -12 / 13, "a": 9 / 13})


def test_a_name_given_later_reaches_the_budget():
    assert kit.budget(2 * measure(1, "mL", u=1).to("L").named("V")).rows[0].name == "V"


def test_relative_uncertainties_of_a_quotient_add_only_when_r_is_minus_one():
    for r, relative in (-1, 0.03), (1, 0.01):
        a, b = kit.correlated([measure(10, u=0.2), measure(5, u=0.05)], r)
        assert (a / b).relative_u == approx(relative)


def test_uncorrelated_members_keep_their_degrees_of_freedom():
    inputs = [measure(1, "", kit.normal(1, dof=5)) for _ in range(2)]
    assert sum(kit.correlated(inputs, 0)).dof == approx(10)


def test_worst_case():
    bound = kit.worst_case(measure(2, "m", u=0.1) * measure(3, "m", u=0.2))
    assert (bound, str(bound)) == (approx(0.7), "0.70 m²")


@pytest.mark.parametrize(
    ("p", "dof", "k"),
    [
        *[
            (0.95, *pair)
            for pair in zip((1, 2, 4, 9, 100), (12.706, 4.303, 2.776, 2.262, 1.984), strict=True)
        ],
        *[(p, math.inf, k) for p, k in ((0.6827, 1), (0.9545, 2), (0.9973, 3), ("95 %", 1.96))],
    ],
)
def test_coverage_factor(p, dof, k):
    assert kit.coverage_factor(p, dof) == approx(k, abs=5e-4)


def test_expanded():
    assert kit.expanded(measure(10, u=0.5)).interval == (9, 11)
    for n in range(2, 40):  # binary noise must not truncate 9 degrees of freedom to 8
        x = kit.repeated([math.sin(i) for i in range(n)])
        assert kit.expanded(x / 3 + 0.1 * x, p=0.95).dof == n - 1


def test_z_score():
    a, b = measure(10, "g", u=3), measure(20_000, "mg", u=4000)
    assert (kit.z_score(a, b).z, kit.z_score(b, a).z, kit.z_score(4, a).z) == approx((-2, 2, -2))
    assert kit.z_score(a, b).compatible and not kit.z_score(a, b, limit=1).compatible
    assert kit.z_score(a + b, a).z == approx(5)
    assert kit.z_score(a, "0,004 kg").z == kit.z_score(a, "4,0").z == approx(2)
    assert kit.z_score(measure(1.3, u=0.15), 1).compatible
    assert str(kit.z_score(measure(2.004, u=1), 0)).startswith("z = 2.004: not compatible")
    assert f"{kit.z_score(a, b):.2f}" == "-2.00"


def test_relative_error():
    gap = kit.relative_error(measure(9.6, "m/s2", u=5), 9.81)
    assert (gap, str(gap)) == (approx(0.21 / 9.81), "2.1 %")


@pytest.mark.parametrize(
    ("limits", "verdict"),
    [
        ({"lower": 8}, "yes"),
        ({"lower": 8.5}, "undecided"),
        ({"lower": 11.5}, "undecided"),
        ({"lower": 12.5}, "no"),
        ({"upper": "7000 mg"}, "no"),
        ({"lower": 0, "upper": 12}, "yes"),
        ({"lower": 9.9, "upper": 10.1}, "undecided"),
        ({"upper": 12, "k": 3}, "undecided"),
    ],
)
def test_conformity(limits, verdict):
    assert kit.conformity(measure(10, "g", u=1), **limits).verdict == verdict


def test_probability_of_conformity():
    assert kit.conformity(measure(0, u=1), -1, 1).probability == approx(0.6827, abs=1e-4)


def test_outliers():
    assert not kit.outliers([1.0, 1.1, 0.9, 1.0])
    (far,) = kit.outliers([1.0, 1.01, 0.99, 1.0, 5.0])  # five readings can never reach 2 s
    assert (far.index, far.rejected_by_grubbs) == (4, True)
    assert kit.outliers([*range(10)]).grubbs_limit == approx(2.290, abs=5e-4)


@pytest.mark.parametrize("language", ["en", "fr"])
def test_every_result_reads_well_and_keeps_names_as_text(language):
    kit.configure(language)
    q = ammonia().named("<b>$x$")
    simulation = kit.monte_carlo(q, 1000)
    results = [q, kit.budget(q), kit.steps(q), kit.expanded(q, p=0.95), kit.sheet(q), simulation]
    results += [kit.z_score(q, 0.1), kit.conformity(q, upper=1), kit.outliers(PERMANGANATE)]
    for result in [*results, simulation.validate(), kit.uniform(0.1, "<b>")]:
        assert f"{result}" == str(result) == repr(result)
        assert "<b>" not in result._repr_html_()
        assert ("0," if language == "en" else "0.1") not in str(result).replace(", ", " ")


def test_a_quantity_never_changes():
    x = kit.repeated([1.0, 2.0], "m", name="x")
    with pytest.raises(AttributeError):
        x.value = 3
    with pytest.raises(ValueError, match="read-only"):
        x.readings[0] = 3
    assert (x.named("y").to("cm").s, x.name, x.unit) == (approx(100 / math.sqrt(2)), "x", "m")
    assert f"{x:.3f}" == "x = (1.500 ± 0.500) m"
    assert max(x, measure(160, "cm")).unit == "cm"
