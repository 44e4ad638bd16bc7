"""The table of misconceptions, and the course's two concept checks."""

import json
import re
from collections import Counter
from functools import cache
from pathlib import Path

import pytest

import kit
from kit.grading.assignment.solution import load_solution
from kit.grading.gradebook.results import Asked, Held, MarkedAnswer, Results, Row
from kit.grading.gradebook.results_file import read_results
from kit.grading.pipeline import Options, grade
from kit.grading.reports.misconceptions import held_by
from kit.grading.reports.pages import class_page
from kit.grading.reports.publishing import publish
from kit.questions.solution.execution import run
from tests.grading import generated

ROOT = Path(__file__).parents[3]


@cache
def concept_check(language, when):
    """Its key, and for each question the right letter and the message of each wrong one."""
    key = load_solution(ROOT / "solutions" / language / f"concepts_{when}.ipynb")
    expected = run(key.program, "").expected.values()
    wrong = [{m.answer.text: m.message for m in one.terms.mistakes} for one in expected]
    return key, [one.answer.text for one in expected], wrong


def test_a_misconception_is_counted_over_the_questions_that_were_answered():
    shared, alone = "<b>Shared</b>", "Alone"
    offers = {"a": (shared, alone), "b": (shared,), "c": ()}
    chose = MarkedAnswer(0, 1, "wrong", slip=shared)
    right, blank = MarkedAnswer(1, 1, "right"), MarkedAnswer(0, 1, "missing")
    unread = MarkedAnswer(0, 1, "wrong", review="Words.")
    pardoned = MarkedAnswer(1, 1, "wrong", slip=shared, automatic_points=0)
    answers = [(chose, chose), (chose, blank), (right, unread), (blank, blank), (pardoned, right)]
    rows = (Row(f"{n}", questions={"a": a, "b": b, "c": right}) for n, (a, b) in enumerate(answers))
    questions = tuple(Asked(name, 1, mistakes=some) for name, some in offers.items())
    results = Results("T", "en", questions, tuple(rows))
    counted = Held(shared, students=4, once=2, twice=1, chosen=3, occasions=6)
    assert held_by(results) == (counted,)
    page = class_page(results, [])
    assert shared not in page and "<b>50" in page and "not a validated instrument" in page


@pytest.mark.parametrize("language", ["en", "fr"])
def test_the_two_sets_are_parallel_and_give_no_clue(language):
    sets = {when: concept_check(language, when) for when in ("before", "after")}
    for when, (key, right, wrong) in sets.items():
        assert Counter(right) == {"A": 4, "B": 4, "C": 4}
        assert min(Counter(m for one in wrong for m in one.values()).values()) >= 2
        for question, letter, others in zip(key.questions, right, wrong, strict=True):
            choices = dict(re.findall(r"- \*\*(\w)\.\*\* (.+)", question.prompt))
            assert choices.keys() == {letter, *others}
            assert len(choices[letter]) < max(map(len, choices.values())), question.name
        handout = (ROOT / "exercises" / language / f"concepts_{when}.ipynb").read_text("utf-8")
        assert re.search("not a validated|pas un test validé", handout)
        assert not re.search(r"key=|mistakes|score\(|q\d+ = [^.]", handout)
        assert not any(message[:30] in handout for one in wrong for message in one.values())
    before, after = ([set(one.values()) for one in wrong] for _, _, wrong in sets.values())
    assert before == after
    assert all(a != b for a, b in zip(sets["before"][1], sets["after"][1], strict=True))


def handed_in(folder, when, ways, letters):
    notebook = json.loads((ROOT / f"exercises/fr/concepts_{when}.ipynb").read_bytes())
    typed = (way.format(one, one.lower()) for way, one in zip(ways, letters, strict=True))
    for cell in notebook["cells"]:
        source = "".join(cell["source"]).replace('data("")', 'data("s01")')
        cell["source"] = re.sub(r"(?<=\d = )\.\.\.", lambda _: next(typed), source)
    return generated.write(folder / when, {"s01.ipynb": json.dumps(notebook)})


def test_letters_as_students_type_them_and_before_beside_after(tmp_path):
    ways = ["{0}", "{1}", '"{1}"', '"{0}', "{0}.", "...{0}", "« {0} »", "{0},", "**{0}**"]
    ways += ["réponse {0}", "{0})", "[{1}]"]
    solutions = {w: ROOT / f"solutions/fr/concepts_{w}.ipynb" for w in ("before", "after")}
    wrong = [min(one) for one in concept_check("fr", "before")[2]]
    copies = handed_in(tmp_path, "before", ways, wrong)
    first = grade(solutions["before"], copies, tmp_path / "1", Options(jobs=1)).results
    assert first.rows[0].score == 0 and sum(one.chosen for one in held_by(first)) == 12

    copies = handed_in(tmp_path, "after", ways, concept_check("fr", "after")[1])
    grade(solutions["after"], copies, tmp_path / "2", Options(jobs=1, before=tmp_path / "1"))
    second = read_results(tmp_path / "2")
    assert second.rows[0].score == 12 and second.before == held_by(first)
    assert "Avant</th>" in (tmp_path / "2/class.html").read_text(encoding="utf-8")

    publish(generated.results(generated.row()), tmp_path / "other")
    for folder, said in (("other", "no misconception in common"), ("after", "holds no results")):
        with pytest.raises(kit.KitError, match=said):
            grade(solutions["after"], copies, tmp_path / "3", Options(before=tmp_path / folder))
