import math

import numpy as np
import pytest

import kit
from tests.questions.notebooks import START, key_of, marks, solved

X = kit.personal_data("s07").normal("x", 12.0, 0.3, size=8, decimals=4)
M, S, R3, R8 = X.mean(), X.std(ddof=1), math.sqrt(3), math.sqrt(8)
A = (X.max() - X.min()) / 2
FORMULAS = {
    "m": "np.mean(x)",
    "s": "np.std(x, ddof=1)",
    "u": "s / np.sqrt(len(x))",
    "a": "(x.max() - x.min()) / 2",
    "uB": "a / np.sqrt(3)",
    "uc": "np.sqrt((s / np.sqrt(len(x))) ** 2 + (0.17 / np.sqrt(3)) ** 2)",
    "U": "2 * uc",
    "u_rel": "uc / m",
    "z": "(m - 11.5) / u",
    "dof": "len(x) - 1",
    "q": "kit.measure(m, 'mm', kit.uniform(a), kit.normal(u))",
    "g": "4 * np.pi**2 / m**2",
}
UC = math.hypot(S / R8, 0.17 / R3)


def worked(**slipped):
    """The answers of a student who goes on rightly from the given ones."""
    scope = {"np": np, "kit": kit, "x": X}
    for name, formula in FORMULAS.items():
        scope[name] = slipped[name] if name in slipped else eval(formula, scope)
    return {name: scope[name] for name in FORMULAS}


@pytest.fixture(scope="module")
def key(tmp_path_factory):
    cells = [solved(f"{name} = {code}", f'"{name}"') for name, code in FORMULAS.items()]
    return key_of(tmp_path_factory.mktemp("slips"), START, *cells)


@pytest.mark.parametrize(
    ("name", "answer", "slip"),
    [
        ("s", X.std(), "n_for_n_minus_1"),
        ("s", float(f"{X.std():.3g}"), "n_for_n_minus_1"),
        ("u", X.std() / R8, "n_for_n_minus_1"),
        ("dof", 8, "n_for_dof"),
        ("u", S, "s_for_mean"),
        ("s", S / R8, "mean_for_s"),
        ("uB", A, "root3_missing"),
        ("uB", A / 3, "root3_extra"),
        ("u", S / R8 / R3, "root3_extra"),
        ("a", 2 * A, "full_width"),
        ("uB", 2 * A / R3, "full_width"),
        ("uB", A / R3 / 2, "half_twice"),
        ("s", S**2, "variance"),
        ("uc", UC**2, "variance"),
        ("uc", UC / M, "relative"),
        ("u", 100 * S / R8 / M, "relative"),
        ("u_rel", UC, "absolute"),
        ("uc", 2 * UC, "expanded_for_standard"),
        ("U", UC, "standard_for_expanded"),
        ("z", (M - 11.5) / (2 * S / R8), "expanded_in_z"),
        ("m", M / 1000, "power_of_ten"),
        ("z", (11.5 - M) / (S / R8), "sign"),
        ("s", round(S, 1), "rounded"),
        ("u", X.std(), "n_for_n_minus_1+s_for_mean"),
        ("u", S / 8, "by_n"),
        ("u", S / math.sqrt(7), "root_n_minus_1"),
        ("uc", S / R8 + 0.17 / R3, "added"),
        ("uc", -UC, "negative"),
        ("s", X.std() / 1000, "n_for_n_minus_1+power_of_ten"),
        ("z", (M - 11.5) / 0.08, "rounded_early"),
        ("uc", math.hypot(S / R8, 0.17), "root3_missing"),
        ("uc", math.hypot(S, 0.17 / R3), "s_for_mean"),
        ("q", kit.measure(M, "mm", u=math.hypot(A, S / R8)), "root3_missing"),
        ("g", 8 * math.pi**2 / M**2, None),
    ],
)
def test_a_slip_is_named_and_costs_only_its_own_question(key, name, answer, slip):
    found = marks(key, **worked(**{name: answer}))
    assert found[name].slip == slip
    assert [one for one in found if not found[one].points] == [name]


@pytest.mark.parametrize(("span", "digits"), [(2, 3), (1000, 17), (5, 2)])
def test_a_stray_number_is_seldom_given_a_diagnosis(key, span, digits):
    rng, right = np.random.default_rng(span + digits), worked()
    names = ["m", "s", "u", "uB", "uc", "z"]
    diagnosed = []
    for _ in range(60):
        stray = {n: float(f"{right[n] * span ** rng.uniform(-1, 1):.{digits}g}") for n in names}
        found = marks(key, **stray)
        diagnosed += [bool(found[n].diagnosis) for n in names if found[n].verdict == "wrong"]
    assert len(diagnosed) > 300
    assert np.mean(diagnosed) < 0.05, np.mean(diagnosed)


def test_a_wrong_sign_is_named_as_far_as_the_tolerance_goes(tmp_path):
    key = key_of(tmp_path, START, solved("d = 2.5", '"d", rtol=0.01'))
    assert marks(key, d=-2.517)["d"].slip == "sign"
    assert marks(key, d=-2.6)["d"].slip is None


def test_a_student_who_was_asked_to_round_is_not_told_to_keep_all_digits(tmp_path):
    given = "from decimal import Decimal\n\nraw = 0.06314"
    key = key_of(tmp_path, START, given, solved("r = Decimal(str(round(raw, 3)))", '"r"'))
    wrong = marks(key, r=0.06)["r"]
    assert (wrong.verdict, wrong.slip) == ("wrong", None)
