import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import kit
from kit.metrology.written import judge_written
from kit.notation.conventions import PRESETS
from tests.sweeps import sweep

SIGMA = kit.measure(0.1313125, "S/m", u=0.0011668697)
LARGE = kit.measure(1858.5468, "J", u=28.96)


@pytest.mark.parametrize(
    ("q", "rules", "typed", "codes", "share"),
    [
        (SIGMA, "cpge", "(1,313 ± 0,012)·10⁻¹ S.m-1", "", 1),
        (SIGMA, "gum", "σ = 131.3 +- 1.2 mS/m", "", 1),
        (SIGMA, "gum", "0.1313(12) S/m", "", 1),
        (SIGMA, "gum", "0.1313 ± 0.0012", "unit_missing", 0.75),
        (SIGMA, "gum", "0.1313 ± 0.0012 m", "unit_wrong", 0.75),
        (SIGMA, "gum", "0.1313 ± 0.0012 mS/m", "unit_scale", 0.75),
        (SIGMA, "gum", "0.1313125 ± 0.0012 S/m", "value_too_long", 0.75),
        (SIGMA, "gum", "0.13 ± 0.0012 S/m", "value_too_short", 0.75),
        (SIGMA, "gum", "0.131 ± 0.001 S/m", "too_few_digits", 0.75),
        (SIGMA, "gum", "0.131313 ± 0.001167 S/m", "too_many_digits", 0.75),
        (SIGMA, "gum", "0.1313 ± 0.0011 S/m", "rounding_nearest", 0.75),
        (SIGMA, "gum", "0.1314 ± 0.0012 S/m", "value_rounding", 0.75),
        (SIGMA, "gum", "0.1313 ± 0.0023 S/m", "expanded", 0.75),
        (SIGMA, "gum", "0.1313 ± 0.0023 S/m, k = 2", "k_unwanted", 0.75),
        (SIGMA, "gum", "0.131 ± 0.012 S/m", "uncertainty_power", 0.75),
        (SIGMA, "gum", "0.13 ± 0.01 S/m", "uncertainty", 0.75),
        (SIGMA, "gum", "0.1313 S/m", "uncertainty_missing", 0.5),
        (SIGMA, "gum", "0.1402 ± 0.0051 S/m", "value uncertainty", 0),
        (SIGMA, "gum", "about 3", "unreadable", 0),
        (SIGMA, "iut", "(0.1313 ± 0.0024) S/m, k = 2", "", 1),
        (SIGMA, "iut", "(0.1313 ± 0.0024) S/m", "k_missing", 0.8),
        (SIGMA, "iut", "(0.1313 ± 0.0023) S/m (k=2)", "rounding_up", 0.8),
        (SIGMA, "iut", "(0.1313 ± 0.0012) S/m, k = 2", "not_expanded", 0.8),
        (SIGMA, "iut", "(0.1313 ± 0.0036) S/m, k = 3", "k_wrong", 0.8),
        (SIGMA, "gum", "σ = 0,1313 S/m avec u(σ) = 1,2 mS/m", "", 1),
        (SIGMA, "gum", "0,1313 S/m ; u = 1200 µS/m", "", 1),
        (SIGMA, "iut", "0,1313 S/m et U(σ) = 0,0024 S/m", "k_missing", 0.8),
        (LARGE, "lycee", "1860 ± 30 J", "", 1),
        (LARGE, "lycee", "(1,86 ± 0,03) kJ", "", 1),
        (LARGE, "lycee", "1900 ± 30 J", "value", 0.75),
        (LARGE, "lycee", "1859 ± 30 J", "value_too_long", 0.75),
        (kit.measure(19.6221, u=0.13566), "gum", "19.62 ± 0.13566", "too_many_digits", 0.75),
        (LARGE, "lycee", "1859 ± 29 J", "too_many_digits", 0.75),
        (kit.measure(1.2345, u=0.0996), "gum", "1.23 ± 0.1", "too_few_digits value_too_long", 0.75),
        (kit.measure(20, "°C", u=0.5), "gum", "293.15 ± 0.50 K", "", 1),
        (kit.measure(24.49, "mm", u=0.00479), "iut", "24.4900 mm ± 9.6 µm, k=2", "", 1),
        (kit.expanded(kit.measure(6.08, u=0.05), 2.179), "gum", "6.08 ± 0.11, k = 2.18", "", 1),
    ],
)
def test_each_fault_is_named_and_paid_for_once(q, rules, typed, codes, share):
    judgement = judge_written(typed, q, PRESETS[rules])
    assert [fault.code for fault in judgement.faults] == codes.split()
    assert judgement.share == pytest.approx(share)


@settings(max_examples=sweep(300))
@given(
    st.floats(-1e9, 1e9),
    st.floats(1e-7, 1e5),
    st.sampled_from(list(PRESETS)),
    st.sampled_from(["en", "fr"]),
)
def test_what_the_kit_writes_is_right(value, u, rules, language):
    with kit.configure(language, rules):
        q = kit.measure(value, "mol/L", u=u)
        assert judge_written(str(q), q).faults == ()


@settings(max_examples=sweep(300))
@given(st.text("0123456789.,e-±() k=%S/m", max_size=25))
def test_any_text_gets_a_judgement(typed):
    assert 0 <= judge_written(typed, SIGMA).share <= 1
