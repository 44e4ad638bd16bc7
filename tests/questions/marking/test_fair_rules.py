"""Rounding, wording and diagnoses, one answer at a time. Each case stands beside its opposite."""

import math

import numpy as np
import pytest

import kit
from kit.grading.assignment.trial import trial
from kit.questions.answers.encoding import answer_of
from kit.questions.marking.marker import mark
from kit.questions.marking.working import Working
from tests.questions.notebooks import START, TYPE_A, key_of, marks, solved, verdicts

X = kit.personal_data("s07").normal("x", 12.0, 0.3, size=8, decimals=4)
M, S = X.mean(), X.std(ddof=1)
U = S / math.sqrt(8)


def one(tmp_path, code, answer, options="", start=START, typed=""):
    name = code.splitlines()[-1].partition(" ")[0]
    key = key_of(tmp_path, start, solved(code, f'"{name}"{options}'))
    return mark(key, "s07", {name: answer_of(answer)}, working=Working([typed])).marks[name]


@pytest.mark.parametrize(
    ("code", "options", "right", "wrong"),
    [
        ("c = 0.136172", "", [0.136, 0.1362, 0.13617], [0.14, 0.137, 0.136172 * 1.08]),
        ("c = 0.130049", "", [0.13], [0.131, 0.1]),
        ("c = 0.136172", ", digits=4", [0.1362], [0.136]),
        ("c = 0.136172", ", digits=2", [0.14], [0.13, 0.1]),
        ("c = 0.136172", ", rtol=1e-4", [0.13617], [0.136]),
        ("c = 0.136172", ", rtol=0.05", [0.14, 0.131], [0.15]),
        ("u_c = 0.02137", "", [0.021, 0.022, 0.0214], [0.02, 0.03, 0.023]),
        ("U = 230.4 * 1.013", "", [233], [230, 240]),
        ("z = (2.9 - 0.04) / 1.0", "", [2.9, 2.86], [3, 2.8, 2.83]),
        ("z = (0.47 - 0.04) / 1.0", "", [0.4, 0.43], [0.5, 0.3]),
        ("n = np.ceil(366.03)", "", [367], [366, 366.03, 367.2]),
        ("v = np.array([1.2345, 23.456])", "", [[1.23, 23.5]], [[1.2, 23]]),
        ("q = kit.measure(2.3412, 'g', u=0.512)", "", ["2,34 ± 0,52 g"], ["2.3 ± 0.5 g"]),
        ("c = 0.136172", ", accept=[0.15]", [0.15, "about 0,136"], [0.16, "c > 0.136"]),
    ],
)
def test_correct_rounding_is_right(tmp_path, code, options, right, wrong):
    found = [one(tmp_path, code, answer, options).verdict for answer in right + wrong]
    assert found == ["right"] * len(right) + ["wrong"] * len(wrong)


def test_one_digit_of_u_is_right_at_school_unless_it_is_a_slip(tmp_path):
    start = START + 'kit.configure(convention="lycee")'
    assert one(tmp_path, "u = 0.0213", 0.03, start=start).verdict == "right"
    assert one(tmp_path, "u = 0.02 / np.sqrt(3)", 0.02, start=start).slip == "root3_missing"
    assert round(X.std(), 1) == round(S, 1)
    s = "s = np.std(x, ddof=1)"
    assert one(tmp_path, s, round(S, 1), start=start, typed="s = 0.2").verdict == "right"
    slipped = one(tmp_path, s, round(S, 1), start=start, typed="s = round(np.std(x), 1)")
    assert (slipped.points, slipped.slip) == (0, "n_for_n_minus_1")


def test_what_follows_from_rounded_numbers_is_right_and_says_if_it_moved(tmp_path):
    key = key_of(tmp_path, *TYPE_A[:-1], solved("z = (m - 11.9) / u", '"z"'))
    z = round((12.0 - 11.9) / 0.078, 1)
    for m in (12.0, M):  # rounded in its own answer, or only on the calculator
        found = marks(key, m=m, s=0.22, u=0.078, U=0.16, z=z)
        assert set(verdicts(found).values()) == {"right"}
        assert [name for name in found if "moved" in found[name].diagnosis] == ["z"]


def test_a_written_u_may_be_rounded_up_unless_the_teacher_is_strict(tmp_path):
    code, typed = 'r = kit.measure(9.8123, "m", u=0.0121)', "9.812 ± 0.013 m"
    assert one(tmp_path, code, typed, ', kind="written"').verdict == "right"
    assert one(tmp_path, code, typed, ', kind="written", rtol=0').slip == "rounding_nearest"


def test_a_simulations_mean_may_be_the_written_value(tmp_path):
    """The mean of 1/y lies 0.2 u above 1/1.0: (1/0.8) ln(1.4/0.6) = 1.059."""
    code = "y = np.random.uniform(0.6, 1.4, 50_000)\nr = kit.measure(1 / 1.0, u=np.std(1 / y))"
    found = [one(tmp_path, code, f"{x} ± 0.26", ', kind="written"') for x in ("1.00", 1.06, 1.21)]
    assert [mark.verdict for mark in found] == ["right", "right", "partial"]


@pytest.mark.parametrize(
    ("code", "right", "wrong", "unread"),
    [
        (
            "compatible = False",
            [
                "non, car z > 2",
                "incompatible",
                "Non.",
                "elles ne sont pas compatibles",
                "compatible : non",
            ],
            ["oui car z < 2", "Compatible", "z > 2 donc oui"],
            ["oui ou non", "non, elles sont compatibles", "z > 2"],
        ),
        (
            "z = (3 - 1) / 0.5\nok = z < 2",
            ["not compatible", "they disagree"],
            ["they agree"],
            ["bad"],
        ),
        ("z = (3 - 1) / 0.5\ngap = z > 2", ["incompatible"], ["compatible"], []),
        ("verdict = 'incompatible'", ["non", False, "pas compatibles"], ["oui", "compatible"], []),
        (
            "answer = 'A'",
            ["a", "Réponse A, car s diminue", "(A)"],
            ["B", "B car A est faux"],
            ["A ou B", "A, B"],
        ),
        (
            "metal = min({'cuivre': 1, 'fer': 2})",
            ["C'est du cuivre.", "un fil de cuivre (8,9 g/cm3)"],
            ["le fer"],
            ["pas du cuivre", "cuivre fer", "laiton"],
        ),
    ],
)
def test_ordinary_wording_is_understood_or_left_to_the_teacher(
    tmp_path, code, right, wrong, unread
):
    found = [one(tmp_path, code, words) for words in right + wrong + unread]
    expected = [(1, False)] * len(right) + [(0, False)] * len(wrong) + [(0, True)] * len(unread)
    assert [(mark.points, bool(mark.review)) for mark in found] == expected


@pytest.mark.parametrize(
    ("code", "answer", "typed", "slip"),
    [
        ("a = np.polyfit(range(8), x, 1)[0]", 2 * np.polyfit(range(8), X, 1)[0], "", None),
        ("u = np.std(x, ddof=1) / np.sqrt(8)", 2 * U, "", None),
        ("u = np.std(x, ddof=1) / np.sqrt(8)", U / math.sqrt(3), "", None),
        ("u = np.std(x, ddof=1) / np.sqrt(8)", X.std() / 8, "", "n_for_n_minus_1+by_n"),
        ("s = np.std(x, ddof=1)", X.std(), "s = 0.935414 * np.std(x, ddof=1)", None),
        ("c = 0.13672", 0.136, "", "truncated"),
        ("c = 0.13672", 0.14, "", "rounded"),
        ("c = np.sin(np.radians(40))", math.sin(40), "", "degrees"),
    ],
)
def test_a_diagnosis_is_true_or_absent(tmp_path, code, answer, typed, slip):
    found = one(tmp_path, code, answer, ', hint="Think."', typed=typed)
    assert (found.verdict, found.slip) == ("wrong", slip)
    assert found.hint == (None if slip else "Think.")


def test_the_students_code_decides_between_two_slips_that_give_one_number(tmp_path):
    code = "y = x[:5]\nU = 2 * np.std(x)\nu = np.std(y, ddof=1) / np.sqrt(5) / 10"
    twice = X[:5].std() / 10
    given = START + "y = x[:5]\nU = 2 * 0.1"
    slip = lambda typed: one(tmp_path, code, twice, start=given, typed=typed)  # noqa: E731
    assert slip("u = np.std(y) / 10").slip == "n_for_n_minus_1+s_for_mean"
    assert slip("u = 2 * np.std(y, ddof=1) / np.sqrt(5) / 10").slip == "expanded_for_standard"
    assert "Or else" in slip(f"u = {twice}").diagnosis


def test_an_intercept_left_out_is_a_variant_for_the_teacher_to_judge(tmp_path):
    found = one(tmp_path, "c = (0.52 - b) / 0.163", 0.52 / 0.163, start=START + "b = 0.004")
    assert (found.points, found.slip) == (0, "negligible_term")
    assert "may be valid" in found.review


def test_a_helper_variable_that_spoils_two_answers_is_paid_for_once(tmp_path):
    code = "r = x[0] / 2\nA = np.pi * r**2\nP = 2 * np.pi * r + 1"
    key, r = key_of(tmp_path, START, solved(code, '"A"', '"P"')), X[0]
    answers = {"A": answer_of(math.pi * r**2), "P": answer_of(2 * math.pi * r + 1)}
    found = mark(key, "s07", answers, working=Working([], {"r": answer_of(r)})).marks
    assert verdicts(found) == {"A": "wrong", "P": "carried"}
    assert verdicts(mark(key, "s07", answers).marks) == {"A": "wrong", "P": "wrong"}


def test_an_area_in_square_metres_is_the_same_slip_as_a_length_in_metres(tmp_path):
    key = key_of(tmp_path, START, solved("L = x[0] + 1\nA = x[1] * x[2]", '"L"', '"A"'))
    length, area = (X[0] + 1) / 1e3, X[1] * X[2]
    assert verdicts(marks(key, L=length, A=area / 1e6)) == {"L": "wrong", "A": "carried"}
    assert verdicts(marks(key, L=length, A=area / 1e2)) == {"L": "wrong", "A": "wrong"}


@pytest.mark.parametrize("filler", [1, 42, 100])
def test_a_placeholder_carries_nothing(tmp_path, filler):
    key = key_of(tmp_path, *TYPE_A)
    assert marks(key, u=filler, U=2 * filler)["U"].points == 0


@pytest.mark.parametrize(
    ("drawn", "options", "code"),
    [
        ('data.uniform("c", 1.006, 1.014)', "", "classmates_rounded"),
        ('data.uniform("c", 1.006, 1.014)', ", digits=5", None),
        ('data.uniform("c", 1, 2)', ", rtol=1e-4", "refuses_rounding"),
    ],
)
def test_the_release_warns_where_rounding_accepts_or_refuses_too_much(
    tmp_path, drawn, options, code
):
    key = key_of(tmp_path, START, f"y = {drawn}", solved("c = 1 * y", f'"c"{options}'))
    assert [one.code for one in trial(key).findings if one.level == "warning"] == [code] * bool(
        code
    )


@pytest.mark.parametrize(
    ("typed", "points"),
    [
        ("Iron: 14.28 mg ± 0.20 mg per tablet (coverage factor k = 2)", 1),
        ("14.28 mg ± 0.20 mg (expanded uncertainty, coverage factor 2)", 1),
        ("m vaut 14,28 mg à 0,20 mg près, k = 2", 1),
        ("14.28 ± 0.20 mg per tablet", 0.8),
    ],
)
def test_a_result_is_found_in_its_sentence(tmp_path, typed, points):
    code = 'r = kit.expanded(kit.measure(14.281, "mg", u=0.099))'
    found = one(tmp_path, code, typed, ', kind="written"')
    assert (found.points, bool(found.review)) == (points, points < 1)


def test_a_number_may_come_with_a_prefixed_unit(tmp_path):
    found = [one(tmp_path, "i = 0.0049035", typed) for typed in ("4,90 mA", "4,90 µA")]
    assert [(mark.points, bool(mark.review)) for mark in found] == [(1, True), (0, True)]


def test_a_student_may_go_on_from_one_wrong_answer_and_not_from_another(tmp_path):
    code = "a = 3.0\nb = 4.0\nu = np.random.normal(0, [a, b], (20_000, 2)).sum(axis=1).std()"
    key = key_of(tmp_path, START, solved(code, '"a"', '"b"', '"u"'))
    assert marks(key, a=5.1, b=6.9, u=math.hypot(5.1, 4.0))["u"].verdict == "carried"
    assert marks(key, a=5.1, b=6.9, u=5.7)["u"].verdict == "wrong"


def test_a_z_score_may_keep_the_sign_that_the_solution_drops(tmp_path):
    kept = one(tmp_path, "z = abs(1.0 - 3.6) / 2.0", -1.3)
    assert kept.points == 1 and "sign" in kept.review
    assert one(tmp_path, "z = (1.0 - 3.6) / 2.0", 1.3).points == 0


def test_a_formula_that_nothing_explains_goes_to_the_teacher_and_a_guess_does_not(tmp_path):
    assert "method" in one(tmp_path, "m = np.mean(x)", 17.3, typed="m = np.max(x) + 5").review
    assert not one(tmp_path, "m = np.mean(x)", 17.3, typed="m = 17.3").review


def test_a_list_with_one_mistyped_number_is_told_which(tmp_path):
    assert "again: 2." in one(tmp_path, "v = np.array([1.5, 19.73, 4])", [1.5, 19.37, 4]).diagnosis


def test_a_capital_k_does_not_lose_the_unit(tmp_path):
    code = "h = kit.measure(-56.32, 'kJ/mol', u=0.95)"
    assert one(tmp_path, code, "-56.32 ± 0.95 KJ/mol", ', kind="written"').points == 1


@pytest.mark.parametrize(
    ("typed", "verdicts_for"),
    [
        ("d = -0,125", ("right", "wrong")),
        ('kit.check("d", (-0,125))', ("right", "wrong")),
        ("d = 0,125", ("wrong", "right")),
    ],
)
def test_a_decimal_comma_keeps_its_minus_sign(tmp_path, typed, verdicts_for):
    found = [one(tmp_path, code, (0, 125), typed=typed) for code in ("d = -1 / 8", "d = 1 / 8")]
    assert tuple(made.verdict for made in found) == verdicts_for
    assert ("Write -0.125" in found[0].diagnosis) == ("-" in typed)
