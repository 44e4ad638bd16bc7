"""Every solution of the course, and the exercise that is made of it.

The languages have the same code (tests/test_course.py), so the costly checks are shared out: each
language takes its own identifiers, or its own turn.
"""

from functools import cache
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from kit.grading.assessing.submission import questions_of
from kit.grading.assignment.release import released
from kit.grading.assignment.solution import load_solution
from kit.grading.assignment.trial import own_answers, trial
from kit.questions.answers.encoding import Answer, answer_of, figures
from kit.questions.answers.tolerance import margins
from kit.questions.marking.marker import mark
from kit.questions.marking.rounding import tolerance_of
from kit.questions.marking.scatter import STAGES
from kit.questions.personal_data import imposed
from kit.questions.recording import recording
from kit.questions.solution.cells import assigned, parsed
from kit.questions.solution.execution import quietly, run
from kit.questions.solution.program import compiled
from tests.questions.notebooks import code_of
from tests.sweeps import sweep

ROOT = Path(__file__).parents[2]
SOLUTIONS = sorted(ROOT.glob("solutions/*/*.ipynb"))
CONCEPT_CHECKS = [path for path in SOLUTIONS if path.stem.startswith("concepts_")]
"""They are released as graded exercises, and all the others for practice."""
LANGUAGES = sorted({path.parent.name for path in SOLUTIONS})
LAB_REPORTS = [path for path in SOLUTIONS if path.stem == "10_lab_report"]
RUNS = 200

key_of = cache(load_solution)


def each(paths):
    return pytest.mark.parametrize("path", paths, ids=lambda p: f"{p.parent.name}/{p.stem}")


def its_turn(path):
    number = len(path.stem) if path in CONCEPT_CHECKS else int(path.stem[:2])
    return LANGUAGES[number % len(LANGUAGES)] == path.parent.name


def identifiers(path, count):
    return [f"{path.parent.name}{n}" for n in range(count)]


def handed_in(path, content):
    """The answers of a notebook that is run cell by cell, with none of the marker's rewriting."""
    answers, scope = {}, {"__name__": "__main__"}
    with quietly(path.parent), recording(lambda _: None, answers.__setitem__):
        for source in code_of(content):
            exec(compile(parsed(source, 0), "<student>", "exec"), scope)
    return answers


def not_right(key, identifier, answers):
    marks = mark(key, identifier, answers).marks
    automatic = [one.name for one in key.questions if one.kind != "manual"]
    return [name for name in automatic if marks[name].verdict != "right"]


@each(SOLUTIONS)
def test_the_exercise_is_not_stale(path):
    exercise = ROOT / "exercises" / path.parent.name / path.name
    graded = path in CONCEPT_CHECKS
    fresh = released(path, graded=graded, key=key_of(path))
    assert exercise.read_bytes() == fresh, f"run kit release{' --graded' * graded} again"


@pytest.mark.thorough
@each([path for path in SOLUTIONS if its_turn(path)])
def test_the_trial_is_clean(path):
    result = trial(key_of(path), released(path, key=key_of(path)))
    assert [one.message for one in result.findings if one.level != "note"] == []


@each(SOLUTIONS)
def test_an_untouched_copy_earns_nothing(path):
    key = key_of(path)
    answers = handed_in(path, released(path, key=key))
    for identifier in ("", "s01", "s02"):
        assert {one.verdict for one in mark(key, identifier, answers).marks.values()} == {"missing"}


@each(SOLUTIONS)
def test_the_solutions_own_code_earns_all_automatic_points(path):
    key = key_of(path)
    typed = handed_in(path, released(path, key=key, filled_by="Zoé"))
    assert not_right(key, "zoe", typed) == []
    for n, identifier in enumerate(identifiers(path, sweep(12))):
        other_draws = run(key.program, identifier, key.folder, salt=1000 + n)
        assert not_right(key, identifier, own_answers(key, other_draws)) == []


@each([path for path in SOLUTIONS if path not in LAB_REPORTS + CONCEPT_CHECKS])
def test_a_classmates_numbers_are_not_marked_right(path):
    key, names = key_of(path), identifiers(path, 6)
    answers = [own_answers(key, run(key.program, name, key.folder)) for name in names]
    right = []
    for name, own, copied in zip(names, answers, answers[1:], strict=False):
        personal = [one for one in own if figures(own[one]) != figures(copied[one])]
        refused = not_right(key, name, copied)
        assert refused
        right += [one not in refused for one in personal]
    # Two students' values of one question can be close by chance.
    assert sum(right) < 0.2 * len(right)


def on_a_calculator(key, identifier, statements):
    """The answers of a student who keeps three digits of each answer, or of each statement."""
    scope, answers = {"__name__": "__main__"}, {}
    kinds = {question.name: question.kind for question in key.questions}
    with quietly(key.folder), imposed(identifier):
        np.random.seed(0)
        for step in key.program.steps:
            if step.code is None or step.asks:
                continue
            exec(compiled(step.node, step.cell), scope)
            rounded = assigned(step.node) if statements and step.in_solution else step.settles
            for name in rounded:
                value = scope[name]
                short = isinstance(value, np.ndarray) and value.size < 10
                if kinds.get(name) != "measured" and (isinstance(value, float) or short):
                    digits = np.vectorize(lambda x: float(f"{x:.3g}"))(value)
                    scope[name] = digits if short else float(digits)
            for name in step.settles:
                value = str(scope[name]) if kinds[name] == "written" else scope[name]
                answers[name] = answer_of(value)
    return answers


@each([path for path in SOLUTIONS if path.stem != "06_rounding" and path not in CONCEPT_CHECKS])
def test_a_class_that_keeps_three_digits_gets_full_marks(path):
    key = key_of(path)
    for n, identifier in enumerate(identifiers(path, sweep(16))):
        assert not_right(key, identifier, on_a_calculator(key, identifier, n % 2)) == [], identifier


def test_too_few_readings_are_too_few():
    key = key_of(ROOT / "solutions" / "en" / "01_type_a.ipynb")
    for identifier in ("s01", "s02", "s03"):
        answers = own_answers(key, run(key.program, identifier))
        exact = (answers["s"].value / 0.004) ** 2
        for n in (exact, np.floor(exact)):
            assert not_right(key, identifier, answers | {"n_min": answer_of(n)}) == ["n_min"]


def pendulum(seed):
    """A simulated student's measurements, and their answers worked out apart from the solution."""
    rng = np.random.default_rng(seed)
    L, a_L = round(0.4 + 0.25 * seed, 3), 0.001 * (2 + seed)
    t = rng.normal(20 * np.pi * np.sqrt(L / 9.81), 0.1, 4 + seed).round(2)
    T, u_T = t.mean() / 10, stats.sem(t) / 10
    g = L * (2 * np.pi / T) ** 2
    u_g = np.hypot(g / L * a_L / 3**0.5, 2 * g / T * u_T)
    places, z = 1 - int(np.floor(np.log10(float(f"{u_g:.2g}")))), (g - 9.81) / u_g
    result = f"({g:.{places}f} +- {u_g:.{places}f}) m/s2"
    measured = {"L": L, "a_L": a_L, "t": t.tolist()}
    worked = {"T": T, "u_T": u_T, "g": g, "u_g": u_g, "z": z}
    worked |= {"result": result, "compatible": abs(z) <= 2}
    return [{name: answer_of(x) for name, x in part.items()} for part in (measured, worked)]


@each(LAB_REPORTS)
def test_a_lab_report_is_marked_on_the_students_own_measurements(path):
    key = key_of(path)
    for seed in range(8):
        (measured, worked), (_, copied) = pendulum(seed), pendulum(seed + 1)
        assert not_right(key, "s01", measured | worked) == []
        assert {"T", "u_T", "u_g"} <= set(not_right(key, "s01", measured | copied))
    assert "L" in not_right(key, "s01", {**measured, "L": answer_of(98.5)})
    assert [one.name for one in questions_of(key) if one.pooled] == ["result"]


def risk_of_refusal(values, stated):
    """How often `within_scatter` would refuse one more of these values.

    No test can mark 10,000 simulations of each question. So they are given the Pearson III law of
    their skewness, and its tails beyond the marker's bounds are averaged over the marker's own
    possible runs. Adding the stages' risks can only overstate the total.
    """
    law = stats.pearson3(stats.skew(values))
    runs = law.rvs((5000, STAGES[-1][0]), random_state=0)
    risk = 0.0
    for n, factor in STAGES:
        centre, s = runs[:, :n].mean(axis=1), runs[:, :n].std(axis=1, ddof=1)
        width = np.maximum(stated / np.std(values, ddof=1), factor * s)
        risk += np.mean(law.cdf(centre - width) + law.sf(centre + width))
    return risk


def test_the_risk_is_seen_to_be_high_for_a_lopsided_result():
    rng = np.random.default_rng(0)
    assert risk_of_refusal(rng.exponential(size=RUNS), 0) > 1e-3
    assert risk_of_refusal(rng.normal(size=RUNS), 0) < 1e-4


@pytest.mark.thorough
@each([path for path in SOLUTIONS if its_turn(path) and "rng" in path.read_text(encoding="utf-8")])
def test_a_correct_simulation_fails_less_than_once_in_ten_thousand(path):
    key, rows = key_of(path), []
    for salt in range(1000, 1000 + RUNS):  # none of the marker's own seeds
        result = run(key.program, "s01", key.folder, salt=salt)
        rows.append({name: one.answer for name, one in result.expected.items()})
    drawn = 0
    for question in key.questions:
        name = question.name
        if question.kind != "auto" or len({figures(row[name]) for row in rows}) == 1:
            continue
        drawn += 1
        assert key.program.lineage[name].random, name
        table = np.array([figures(row[name]) for row in rows])
        tolerance = tolerance_of(key.program, name, result.expected[name])
        columns = zip(table.T, margins(rows[0][name], tolerance), strict=True)
        assert sum(risk_of_refusal(x, stated) for x, stated in columns if np.ptp(x)) < 1e-4, name
        if question.form == "number":  # the real marker, on draws that come once in 15,000
            for far in table.mean() + np.array([-4, 4]) * table.std():
                marks = mark(key, "s01", {name: Answer("number", float(far))}, only=name).marks
                assert marks[name].verdict == "right", name
    assert drawn or not key.program.random
