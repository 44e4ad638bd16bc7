import math
import pickle
import random
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import kit
from kit.notation.language import language
from kit.notation.settings import convention
from kit.questions.answers.encoding import Answer, answer_of
from kit.questions.answers.tolerance import EXACT
from kit.questions.marking.copies import copies
from kit.questions.marking.marker import mark
from kit.questions.marking.scatter import STAGES, within_scatter
from tests.questions.notebooks import START, TYPE_A, key_of, marks, solved, verdicts
from tests.sweeps import sweep


def readings(identifier="s07"):
    return kit.personal_data(identifier).normal("x", 12.0, 0.3, size=8, decimals=4)


def chain(x, ddof=1):
    m, s = x.mean(), x.std(ddof=ddof)
    u = s / math.sqrt(8)
    return {"m": m, "s": s, "u": u, "U": 2 * u, "z": (m - 11.5) / u}


X = readings()
RIGHT = chain(X)
M, S, U = RIGHT["m"], RIGHT["s"], RIGHT["u"]


@pytest.fixture(scope="module")
def key(tmp_path_factory):
    return pickle.loads(pickle.dumps(key_of(tmp_path_factory.mktemp("key"), *TYPE_A)))


def test_one_forgotten_ddof_gives_four_out_of_five(key):
    found = marks(key, **chain(X, ddof=0))
    assert list(verdicts(found).values()) == ["right", "wrong", "carried", "carried", "carried"]
    assert sum(one.points for one in found.values()) == 4
    assert found["s"].diagnosis.startswith("You divided by n")


def test_an_answer_can_be_right_outright_after_a_slip(key):
    found = marks(key, **RIGHT | {"s": 0.5})
    assert [name for name, one in found.items() if one.verdict != "right"] == ["s"]


def test_a_slip_is_carried_past_a_missing_answer(key):
    found = verdicts(marks(key, **chain(X, ddof=0) | {"u": ...}))
    assert (found["u"], found["z"]) == ("missing", "carried")


def test_roundings_within_the_tolerance_do_not_add_up(key):
    found = marks(key, s=S * 1.0009, u=U * 1.0018, U=2 * U * 1.0027)
    assert {found[name].verdict for name in ("s", "u", "U")} == {"right"}


@pytest.mark.parametrize("s", [0, math.nan, math.inf])
def test_zero_and_non_finite_answers_are_not_carried(key, s):
    assert sum(one.points for one in marks(key, s=s, u=s, U=s).values()) == 0


BLOCK = "s = np.std(x, ddof=1)\nu = s / np.sqrt(8)"


@pytest.mark.parametrize(
    "cells",
    [
        [solved(BLOCK, '"s"', '"u"')],
        [solved(BLOCK, '"u"', '"s"')],
        [solved(BLOCK), 'kit.question("s")\nkit.question("u")', "s = u = 0"],
        [solved("with np.errstate():\n    " + BLOCK.replace("\n", "\n    "), '"s"', '"u"')],
        [solved("s = np.var(x, ddof=1)\ns **= 0.5\nu = s\nu /= 8**0.5", '"s"', '"u"')],
        ["def f():\n    return s / 8**0.5", solved("s = x.std(ddof=1)\nu = f()", '"s"', '"u"')],
        [
            "%matplotlib inline\n!echo hello\nx?",
            "%%time\n" + solved("%time " + BLOCK, '"s"', '"u"'),
        ],
    ],
)
def test_errors_are_carried_however_the_solution_is_laid_out(tmp_path, cells):
    key, slipped = key_of(tmp_path, START, *cells), chain(X, ddof=0)
    assert verdicts(marks(key, **slipped)) == {"s": "wrong", "u": "carried"}
    alone = mark(key, "s07", {n: answer_of(a) for n, a in slipped.items()}, only="u")
    assert verdicts(alone.marks) == {"u": "carried"}


def test_a_reused_name_does_not_carry_the_old_answer(tmp_path):
    key = key_of(tmp_path, START, TYPE_A[3], solved("s = 4.0\nb = s + 1", '"b"'))
    assert verdicts(marks(key, s=9, b=10)) == {"s": "wrong", "b": "wrong"}


@pytest.mark.parametrize(
    "code",
    [
        "b = math.sqrt(20 - a)",
        "b = 0\nwhile b < a:\n    b += 1",
        "b = float(np.ones(int(a)).sum())",
        "b = sum(1 for _ in itertools.takewhile(lambda n: n < a, itertools.count()))",
    ],
)
def test_a_value_that_breaks_the_solution_costs_nothing_else(tmp_path, code):
    cells = solved("a = 4.0", '"a"'), solved(code, '"b"'), solved("c = b + 1", '"c"')
    key = key_of(tmp_path, "import math, itertools", START, *cells)
    assert verdicts(marks(key, a=1e13, b=7, c=8)) == {"a": "wrong", "b": "wrong", "c": "carried"}
    assert verdicts(marks(key, a=1e13, c=5))["c"] == "right"


@pytest.mark.parametrize(
    ("solution", "answer", "verdict", "words"),
    [
        ("0.13", "0,13", "right", ""),
        ("0.13", "13 %", "right", ""),
        ("0.13", (0, 13), "right", "Write 0.13"),
        ("0.13", (0, 17), "wrong", "Write 0.17"),
        ("0.13", np.array([0.13]), "right", ""),
        ("0.13", kit.measure(0.13, "mL", u=0.01), "right", ""),
        ("0.13", kit.measure(20, "mL", u=0.13), "wrong", "add .u"),
        ("0.13", {"a": 1}, "wrong", "must be a number"),
        ("1.0", True, "wrong", "must be a number"),
        ("6.6e-34", 1e-30, "wrong", ""),
        ("0.0", 1e-17, "right", ""),
        ("kit.round_result(100.23464, 0.104)[0]", 100.24, "wrong", ""),
        ("'Fidélité'", " FIDELITE. ", "right", ""),
        ("'fidélité'", "justesse", "wrong", ""),
        ("'2'", 2, "right", ""),
        ("np.float64(1) < 2", "Oui", "right", ""),
        ("True", kit.z_score(kit.measure(1, u=1), 0), "right", ""),
        ("True", False, "wrong", ""),
        ("kit.z_score(kit.measure(3, u=2), 0)", 1.5, "right", ""),
        ("kit.conformity(kit.measure(1, u=1), lower=0)", "indécis", "right", ""),
        ("np.array([1.5, 2])", "1,5 ; 2", "right", ""),
        ("np.array([1.5, 2])", [1.5, 2, 3], "wrong", "given: 3"),
        ("['a', True]", ["A", "vrai"], "right", ""),
        ("kit.measure(20, 'mL', u=0.1)", kit.measure(0.02, "L", u=1e-4), "right", ""),
        ("kit.measure(20, '°C', u=0.1)", kit.measure(293.15, "K", u=0.1), "right", ""),
        ("kit.measure(20, 'mL', u=0.1)", "(20,0 ± 0,1) mL", "right", ""),
        ("kit.measure(20, 'mL', u=0.1)", 20, "wrong", "not enough"),
        ("kit.measure(20, 'mL', u=0.1)", kit.measure(20, u=0.1), "wrong", "unit is missing"),
        ("kit.measure(20, 'mL', u=0.1)", kit.measure(20, "g", u=0.1), "wrong", "does not suit"),
        ("kit.measure(20, 'mL', u=0.1)", kit.measure(20, "L", u=0.1), "wrong", "power of ten"),
        ("kit.measure(20, 'mL', u=0.1)", kit.measure(20, "mL", u=0.137), "wrong", "not its unc"),
        ("kit.expanded(kit.measure(2, u=1))", kit.expanded(kit.measure(2, u=1), 3), "wrong", ""),
    ],
)
def test_answers_are_read_as_a_fair_teacher_would(tmp_path, solution, answer, verdict, words):
    found = marks(key_of(tmp_path, START, solved(f"a = {solution}", '"a"')), a=answer)["a"]
    assert found.verdict == verdict
    assert words in found.diagnosis


def test_a_quantity_is_carried_with_its_correlations_or_its_own_dof(tmp_path):
    code = """
    t = kit.measure(20, "°C", u=0.3)
    a = t + kit.measure(1, "K", kit.normal(0.4, dof=4))
    d = a - t
    k = kit.coverage_factor(0.95, a.dof)
    """
    key = key_of(tmp_path, START, solved(code, '"a"', '"d"', '"k"'))
    a = kit.measure(22, "°C", u=0.5)
    found = marks(key, a=a, d=kit.measure(2, "K", u=0.4), k=1.96)
    assert verdicts(found) == {"a": "wrong", "d": "carried", "k": "carried"}


def test_a_written_result_follows_the_solutions_convention_and_earlier_slips(tmp_path):
    written = solved('r = kit.measure(9.8123, "m/s2", u=u)', '"r", 5, kind="written"')
    start = START + 'kit.configure("fr", "iut")'
    key = key_of(tmp_path, start, solved("u = 0.0121", '"u"'), written)
    assert marks(key, r="(9,812 ± 0,025) m.s-2, k = 2")["r"].verdict == "right"
    assert marks(key, u=0.02, r="(9,812 ± 0,040) m.s-2, k = 2")["r"].verdict == "carried"
    found = marks(key, r="9,812 ± 0,025, k = 2")["r"]
    assert (found.verdict, found.points, found.diagnosis) == ("partial", 4, "Il manque l'unité.")
    found = marks(key, r=kit.measure(9.8123, "m/s2", u=0.0121))["r"]
    assert found.points == 5 and "vous-même" in found.diagnosis
    assert marks(key, r=9.812)["r"].points == 0


def test_later_questions_are_worked_out_from_the_students_measurements(tmp_path):
    measured = solved("T = [2.0, 2.1, 1.9]", '"T", kind="measured", within=(1, 3)')
    later = solved('m = np.mean(T)\nq = kit.repeated(T, "s")\nn = len(T)', '"m"', '"q"', '"n"')
    key = key_of(tmp_path, START, measured, later)
    own = [1.4, 1.5, 1.7, 1.8]
    assert set(verdicts(marks(key, T=own, m=1.6, q=kit.repeated(own, "s"), n=4)).values()) == {
        "right"
    }
    assert marks(key, T=own, m=2.0)["m"].verdict == "wrong"
    outside = marks(key, T=[14, 16], m=15)
    assert (outside["T"].slip, outside["m"].verdict) == ("outside", "carried")
    assert "give T first" in marks(key, m=1.6)["m"].diagnosis
    assert marks(key, T=1.5)["T"].points == 0


def test_the_teachers_mistakes_come_first_and_follow_the_students_values(tmp_path):
    asked = '"u", mistakes={"Not by n.": s / 8, "Mine.": u * 2}'
    key = key_of(tmp_path, START, TYPE_A[3], solved("u = s / np.sqrt(8)", asked))
    assert marks(key, s=0.8, u=0.1)["u"].diagnosis == "Not by n."
    assert marks(key, s=S, u=2 * U)["u"].diagnosis == "Mine."


def test_marking_leaves_no_trace_and_finds_files_beside_the_solution(tmp_path, capsys):
    (tmp_path / "v.txt").write_text("3.5")
    code = """
    import matplotlib.pyplot as plt
    kit.configure("fr", "iut")
    np.random.seed(1)
    fig, ax = plt.subplots()
    for _ in range(2):
        ax.plot(1 / 0)
        print("loud")
    top = plt.hist([1, 1, 1, 2])[0].max()
    plt.show()
    a = float(np.loadtxt("v.txt")) + top
    """
    before = np.random.get_state()[1].tolist(), random.getstate(), Path.cwd(), plt.get_fignums()
    key = key_of(tmp_path, START, solved(code, '"a"'))
    assert marks(key, a=6.5)["a"].verdict == "right"
    assert (
        np.random.get_state()[1].tolist(),
        random.getstate(),
        Path.cwd(),
        plt.get_fignums(),
    ) == before
    assert (language().code, convention().name, capsys.readouterr().out) == ("en", "gum", "")
    assert key.files == ("v.txt",)


@pytest.mark.parametrize(
    "code",
    [
        "u = np.random.normal(0, 2, 2000).std()",
        "rng = np.random.default_rng()\nu = rng.normal(0, 2, 2000).std()",
        "rng = np.random.default_rng(1)\nu = rng.normal(0, 2, 2000).std()",
        "u = kit.monte_carlo(kit.measure(0, u=2), 2000).u",
        "u = kit.monte_carlo(kit.measure(0, u=2), 2000, seed=4).u",
    ],
)
def test_a_simulated_answer_is_given_the_scatter_of_the_draws(tmp_path, code):
    key = key_of(tmp_path, START, solved(code, '"u"'), solved("U = 2 * u", '"U"'))
    assert marks(key)["u"].target == marks(key)["u"].target
    sigma = 2 / math.sqrt(2 * 2000)
    for u in (2 - 3 * sigma, 2 + 3 * sigma):
        assert set(verdicts(marks(key, u=u, U=2 * u)).values()) == {"right"}
    assert marks(key, u=2 + 10 * sigma)["u"].verdict == "wrong"


def test_a_written_result_is_given_the_scatter_too(tmp_path):
    code = "r = kit.monte_carlo(kit.measure(10, 'g', u=0.5), 2000)"
    key = key_of(tmp_path, START, solved(code, '"r", kind="written"'))
    for typed in ("(10.03 ± 0.48) g", "(9.97 ± 0.52) g"):
        assert marks(key, r=typed)["r"].verdict == "right"
    assert marks(key, r="(10.00 ± 0.70) g")["r"].slip == "uncertainty"


def test_data_drawn_from_a_given_seed_gets_no_such_allowance(tmp_path):
    given = "rng = np.random.default_rng(3)", solved("a = 1", '"a"'), "y = rng.normal(5, 1, 8)"
    key = key_of(tmp_path, START, *given, solved("s = y.std(ddof=1)", '"s"'))
    y = np.random.default_rng(3).normal(5, 1, 8)
    assert marks(key, s=y.std(ddof=1))["s"].verdict == "right"
    assert marks(key, s=y.std())["s"].slip == "n_for_n_minus_1"


def test_a_correct_simulation_fails_less_than_once_in_ten_thousand():
    risk = sum(2 * stats.t.sf(factor / math.sqrt(1 + 1 / n), n - 1) for n, factor in STAGES)
    assert 2 * risk < 1e-4  # a quantity has two figures
    draws = np.random.default_rng(0).normal(10, 1, (3000, 26)).tolist()
    for student, *runs in draws:
        sample = lambda n, runs=runs: [Answer("number", x) for x in runs[:n]]  # noqa: E731
        assert within_scatter(Answer("number", student), sample, EXACT)


ANYTHING = st.recursive(
    st.floats() | st.integers() | st.booleans() | st.text("0123456789,.e-±% moui", max_size=9),
    lambda inner: st.lists(inner, max_size=3) | st.tuples(inner, inner),
    max_leaves=4,
) | st.builds(
    lambda v, unit, u: kit.measure(v, unit, u=u),
    st.floats(-1e300, 1e300),
    st.sampled_from(["", "m", "km", "°C"]),
    st.floats(0, 1e300),
)


@pytest.fixture(scope="module")
def every_form(tmp_path_factory):
    code = """
    T = kit.repeated([2.0, 2.1], "m")
    n = len(T.readings)
    s = T.s / np.sqrt(n)
    v = np.arange(2) * s
    q = T * v[1] + kit.measure(1, "m", kit.uniform(s))
    pair = [q, "yes"]
    ok = q.u < 1
    r = pair[0]
    """
    asked = ['"T", kind="measured"', *(f'"{n}"' for n in NAMES[1:-1]), '"r", kind="written"']
    return key_of(tmp_path_factory.mktemp("forms"), START, solved(code, *asked))


NAMES = ["T", "n", "s", "v", "q", "pair", "ok", "r"]


@settings(max_examples=sweep(120))
@given(answers=st.dictionaries(st.sampled_from(NAMES), ANYTHING, min_size=4))
def test_no_answer_makes_marking_fail(every_form, answers):
    found = {"a": mark(every_form, "a", {n: answer_of(a) for n, a in answers.items()})}
    assert all(0 <= one.points <= 1 for one in found["a"].marks.values())
    assert copies(found) == {}


def test_copies_are_flagged_in_a_large_class_and_honest_slips_are_not(key):
    rng = np.random.default_rng(1)
    handed = {f"s{n}": chain(readings(f"s{n}"), ddof=n % 3 > 0) for n in range(300)}
    for n in range(1, 90, 3):
        handed[f"s{n}"]["z"] *= rng.uniform(0.5, 2)
    handed["s200"] = handed["s11"]
    handed["s202"] = {name: float(f"{x:.4g}") for name, x in handed["s14"].items()}
    handed["s203"] = handed["s203"] | {"s": handed["s17"]["s"]}
    marked = {
        who: mark(key, who, {n: answer_of(a) for n, a in given.items()})
        for who, given in handed.items()
    }
    found = {who: source for who, (source, _) in copies(marked).items()}
    assert [found.pop(who) for who in ("s200", "s202", "s203")] == ["s11", "s14", "s17"]
    assert len(found) <= 1


def test_a_wrong_entry_of_a_short_list_is_no_copy(tmp_path):
    drawn = 'a = data.choice("a", [0.02, 0.03, 0.07])'
    key = key_of(tmp_path, START, drawn, solved("u = a / np.sqrt(3)", '"u"'))
    marked = {f"s{n}": mark(key, f"s{n}", {"u": answer_of(0.03 / 3**0.5)}) for n in range(20)}
    assert {one.score for one in marked.values()} == {0, 1}
    assert copies(marked) == {}


def test_answers_carried_from_an_honest_slip_are_no_evidence_of_copying(key):
    handed = {f"s{n}": chain(readings(f"s{n}"), ddof=n % 2) for n in range(300)}
    marked = {
        who: mark(key, who, {n: answer_of(a) for n, a in given.items()})
        for who, given in handed.items()
    }
    assert copies(marked) == {}


@pytest.mark.parametrize("words", ["Indécis", "On ne peut pas conclure.", "cannot tell"])
def test_an_undecided_verdict_may_be_given_in_the_lessons_words(tmp_path, words):
    key = key_of(tmp_path, START, solved('v = "undecided"', '"v"'))
    assert marks(key, v=words)["v"].verdict == "right"
    assert marks(key, v="non")["v"].verdict == "wrong"
