"""The questions of a lesson, on a lesson of this file's own."""

import sys
import tomllib

import matplotlib.pyplot as plt
import numpy as np
import pytest

import kit
from kit.notation import language
from kit.notebook.progress import progress

SAMPLE = """
[prediction.more]
question.en = "What will s do?"
choices.right.en = "It settles"
choices.falls.en = "It falls"
notice.en = "It describes **the method**."

[prediction.length]
question.en = "How long?"
code = "2 * len(x)"
unit = "cm"
notice.en = "Twice four."

[blank.s]
code = "np.std(x, ddof=1)"
uncertainty = true
hint.en = "Ask for n − 1."
slips.ddof.code = "np.std(x)"
slips.ddof.why.en = "That divides by n."

[blank.u]
code = "s / np.sqrt(len(x))"
hint.en = "Divide."

[blank.total]
code = "np.hypot(s, 0.12)"
uncertainty = true
hint.en = "Add the squares."
slips.alone.code = "s"
slips.alone.why.en = "A term is missing."

[blank.draws]
code = "np.random.default_rng(0).uniform(-1, 1, 100_000)"
random = true
hint.en = "Draw."
"""
x = np.array([1.0, 2.0, 3.0, 4.0])
S = (5 / 3) ** 0.5


@pytest.fixture
def lesson(monkeypatch):
    area, files = language._area, language.catalogue() | {"lesson_sample": None}
    monkeypatch.setattr("kit.lessons.lesson.catalogue", lambda: files)
    monkeypatch.setattr(
        language, "_area", lambda name: area(name) if files[name] else tomllib.loads(SAMPLE)
    )
    return kit.lesson("sample")


def on_screen(widget):
    inside = "".join(map(on_screen, getattr(widget, "children", ())))
    return f"{getattr(widget, 'description', '')}{getattr(widget, 'value', '')!s:.5000}{inside}"


@pytest.mark.parametrize(
    ("answer", "right", "said"),
    [
        (S, True, "Right: s = 1.29099"),
        (1.3, True, "Right"),
        ("1,29", True, "Right"),
        (..., False, "Your turn"),
        (1.25**0.5, False, "That divides by n."),
        (1, False, "Keep more digits"),
        (1.2, False, "Not yet"),
        (1291, False, "power of ten"),
        ((1, 29), False, "with a point"),
        ((2.58 / 2, 0), False, "with a point"),
        (1.311, False, "That is close"),
        (x, False, "Not yet"),
        (np.std, False, "Not yet"),
        (float("nan"), False, "Not yet"),
    ],
)
def test_a_blank_is_judged(lesson, answer, right, said):
    blank = lesson.check("s", answer)
    assert blank.right == right and said in repr(blank)


def test_the_worked_line_is_folded_inside_the_hint(lesson):
    seen, hint, line = lesson.check("s", "<b>3</b>")._repr_html_().split("<details")
    assert "&lt;b&gt;3" in seen and "ddof" not in seen + hint
    assert "Ask for n − 1." in hint and "s = np.std(x, ddof=1)" in line


def test_a_blank_needs_no_earlier_one_and_says_when_that_one_is_at_fault(lesson, monkeypatch):
    monkeypatch.setitem(globals(), "s", ...)
    assert lesson.check("u", S / 2).right
    monkeypatch.setitem(globals(), "s", 1.28)
    assert lesson.check("u", 0.64).right
    monkeypatch.setitem(globals(), "s", 5.0)
    assert "The method is right" in repr(lesson.check("u", 2.5))


def test_a_slip_within_the_margin_is_still_a_slip(lesson, monkeypatch):
    monkeypatch.setitem(globals(), "s", 1.293)
    for slip in (S, 1.291, 1.293):
        assert "A term is missing" in repr(lesson.check("total", slip))
    for right in ((5 / 3 + 0.0144) ** 0.5, (1.293**2 + 0.0144) ** 0.5, 1.297, 1.3):
        assert lesson.check("total", right).right
    monkeypatch.setitem(globals(), "s", 5.0)
    assert "The method is right" in repr(lesson.check("total", (25 + 0.0144) ** 0.5))


def test_a_skipped_cell_is_not_a_wrong_answer(lesson, monkeypatch):
    monkeypatch.delitem(globals(), "x")
    assert "cells above" in repr(lesson.check("s", S)) and not progress()


def test_draws_are_judged_by_their_distribution(lesson):
    rng = np.random.default_rng(5)
    assert all(lesson.check("draws", rng.uniform(-1, 1, n)).right for n in (1000, 10**6))
    for wrong in (rng.normal(0, 3**-0.5, 10**5), rng.uniform(-0.5, 0.5, 10**5), 0.3):
        assert not lesson.check("draws", wrong).right
    assert "a single draw" in repr(lesson.check("draws", rng.uniform(-1, 1)))


def test_the_evidence_follows_the_prediction_and_the_conclusion_both(lesson):
    figure = kit.widgets.readings()
    prediction = lesson.predict("more", figure)
    prediction.conclude()
    assert figure.view not in prediction.view.children
    prediction.predict("It falls")
    assert figure.view in prediction.view.children
    assert "the method" not in on_screen(prediction.view) + repr(prediction)
    prediction.conclude()
    for words in ("Your prediction: It falls.", "<b>It settles</b>", "<b>the method</b>"):
        assert words in on_screen(prediction.view)
    assert "Your prediction: It falls." in on_screen(lesson.predict("more", figure).view)


@pytest.mark.parametrize(("typed", "close"), [("7,5", True), ("0,08 m", True), ("8 mm", False)])
def test_a_number_is_predicted_in_any_unit(lesson, typed, close):
    prediction = lesson.predict("length")
    prediction.predict(typed)
    assert ("Well predicted" in prediction.sentence) == close and "8 cm" in prediction.sentence


def test_words_are_no_prediction_of_a_number(lesson):
    with pytest.raises(kit.KitError):
        lesson.predict("length").predict("long")
    assert not progress()


def test_without_ipywidgets_the_plot_and_the_conclusion_are_folded(lesson, monkeypatch):
    monkeypatch.setitem(sys.modules, "ipywidgets", None)
    plt.close("all")
    html = lesson.predict("more", kit.plots.histogram(x))._repr_html_()
    seen, evidence, conclusion = html.split("<details")
    assert "It falls" in seen and "<img" in evidence and not plt.get_fignums()
    assert "the method" in conclusion and "the method" not in seen + evidence


def test_an_unknown_name_is_refused_with_the_known_ones(lesson):
    with pytest.raises(kit.KitError, match='"s", "u", "total", "draws"'):
        lesson.check("S", 1)
    with pytest.raises(kit.KitError, match='"type_a"'):
        kit.lesson("typeA")
