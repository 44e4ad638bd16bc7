"""What holds for every widget. The numbers that each shows are checked in its own file."""

import re
import sys

import ipywidgets
import pytest

import kit
from kit.notation.language import catalogue, entry

FIGURES = sorted(set(kit.widgets.__all__) - {"quiz", "calculator", "bench"})
QUIZZES = [
    f"{area.removeprefix('quiz_')}.{name}"
    for area in sorted(catalogue())
    if area.startswith("quiz_")
    for name in entry(area)
]


def parts(box):
    for child in getattr(box, "children", ()):
        yield child
        yield from parts(child)


def first(box, kind):
    return next(part for part in parts(box) if isinstance(part, kind))


def ends(control):
    if isinstance(control, ipywidgets.SelectionSlider):
        return [control.options[0][1], control.options[-1][1]]
    if hasattr(control, "options"):
        return [value for _, value in control.options]
    if isinstance(control, ipywidgets.Checkbox):
        return [True, False]
    return ["", "<b>1</b>", "1,5 ± 0,1"] if isinstance(control, ipywidgets.Text) else []


@pytest.mark.parametrize("name", FIGURES)
def test_every_control_at_its_ends_and_every_button(name, caplog):
    kit.configure("fr")
    widget = getattr(kit.widgets, name)()
    kit.configure("en")  # it keeps the language in which it was made
    image, caption = first(widget.view, ipywidgets.Image), widget.view.children[-1]
    frames = set()

    def look():
        frames.add((bytes(image.value), caption.value))
        assert bytes(image.value).startswith(b"\x89PNG")
        assert not re.search(r"\d\.\d|\b(nan|inf|None|the)\b", widget.sentence), widget.sentence
        assert "<b>" not in caption.value

    look()
    for control in parts(widget.view):
        if isinstance(control, ipywidgets.Button):
            control.click()
            look()
        for value in ends(control):
            assert control.description
            control.value = value
            look()
    assert len(frames) > 1
    assert not caplog.records  # where ipywidgets puts what a button's callback raised


@pytest.mark.parametrize("name", FIGURES)
def test_a_slider_keeps_the_random_draws(name):
    widget = getattr(kit.widgets, name)()
    image = first(widget.view, ipywidgets.Image)
    before = widget.sentence, bytes(image.value)
    for slider in parts(widget.view):
        if isinstance(slider, ipywidgets.SelectionSlider):
            start = slider.value
            slider.value = next(value for value in ends(slider) if value != start)
            slider.value = start
    assert (widget.sentence, bytes(image.value)) == before


@pytest.mark.parametrize("name", FIGURES)
def test_without_ipywidgets_a_widget_is_a_still_figure(name, monkeypatch):
    monkeypatch.setitem(sys.modules, "ipywidgets", None)
    widget = getattr(kit.widgets, name)()
    assert "data:image/png;base64," in widget._repr_html_()
    assert widget._repr_mimebundle_() == {"text/plain": widget.sentence}


@pytest.mark.parametrize("language", ["en", "fr"])
def test_each_question_of_the_course_has_one_right_choice_and_a_reason_for_each(language):
    kit.configure(language)
    places = set()
    for key in QUIZZES:
        quiz = kit.widgets.quiz(key)
        verdicts = []
        for button in (part for part in parts(quiz.view) if isinstance(part, ipywidgets.Button)):
            button.click()
            verdicts.append(quiz.sentence)
        right = [verdict.startswith("✓") for verdict in verdicts]
        assert len(right) == len(entry(f"quiz_{key}")) - 1, key
        assert sum(right) == 1 and min(map(len, verdicts)) > 30, key
        places.add(right.index(True))
    assert len(places) > 2


def test_a_teachers_own_question():
    quiz = kit.widgets.quiz("<b>Is s the same as u?", {"yes": "Not for a mean.", "no": ""}, "no")
    assert (quiz.choose("yes"), quiz.sentence) == (False, "✗ Not this one. Not for a mean.")
    assert quiz.choose("no")
    assert "<b>" not in quiz.view.children[0].value
    with pytest.raises(kit.KitError, match="not one of the choices"):
        kit.widgets.quiz("?", {"a": "", "b": ""}, "c")
    with pytest.raises(kit.KitError, match="question of your own"):
        kit.widgets.quiz("What is u?")
