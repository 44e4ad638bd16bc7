"""The concept checks by click: what is clicked is in the exercise, and is what gets marked."""

import base64
import json
import re
import shutil
from pathlib import Path

import ipywidgets
import pytest

import kit
from kit.grading.pipeline import Options, grade
from kit.lessons.outline import LINK, read_notebook
from tests.widgets.test_every_widget import parts

ROOT = Path(__file__).parents[2]


@pytest.fixture
def exercise(tmp_path):
    return Path(shutil.copy(ROOT / "exercises/fr/concepts_before.ipynb", tmp_path))


def opened(path):
    """Its name field, its buttons, and a function that gives its words."""
    found = list(parts(kit.lesson("concepts").answer_sheet(str(path)).view))
    fields, buttons, texts = (
        [one for one in found if type(one) is kind]
        for kind in (ipywidgets.Text, ipywidgets.Button, ipywidgets.HTML)
    )
    return fields and fields[0], buttons, lambda: "".join(one.value for one in texts)


def lit(buttons):
    return [place for place, one in enumerate(buttons) if one.button_style]


def test_the_download_is_graded_as_any_exercise(exercise, tmp_path):
    field, buttons, words = opened(exercise)
    for question, letter in enumerate("BCAACBCABBAA"):  # all right but the last
        buttons[4 * question + "ABC".index(letter)].click()
    assert "download=" not in words() and "type your name" in words()
    field.value = "Zoé"
    copies = tmp_path / "copies"
    copies.mkdir()
    (copies / "zoe.ipynb").write_bytes(base64.b64decode(re.search('base64,(.*?)"', words())[1]))
    solution = ROOT / "solutions/fr/concepts_before.ipynb"
    assert grade(solution, copies, tmp_path / "out", Options(jobs=1)).results.rows[0].score == 11


@pytest.mark.parametrize("name", ["Zoé d'Arc", 'a "b" (2B)', "c\\1\\", "<i>d</i>"])
def test_the_page_reopens_as_it_was_left(exercise, name):
    field, buttons, _ = opened(exercise)
    field.value = name[:2]
    field.value = name
    for place in (0, 1, 6, 6, 36, 9, 11):  # a change, a double click, question 10, one cleared
        buttons[place].click()
    field, buttons, words = opened(exercise)
    assert (field.value, lit(buttons)) == (name, [1, 6, 36])
    assert re.search(r"3\sof 12", words())
    variables = {}
    exec(next(code for _, code in read_notebook(exercise)[0] if "data =" in code), variables)
    assert variables["data"].identifier == name


def test_what_was_typed_in_the_notebook_is_shown_and_kept(exercise):
    typed = (
        exercise.read_text("utf-8").replace("q1 = ...", "q1 = c").replace("q2 = ...", "q2 = A?B")
    )
    exercise.write_text(typed, "utf-8")
    _, buttons, _ = opened(exercise)
    buttons[8].click()
    assert lit(buttons) == [2, 8]
    assert json.loads(exercise.read_bytes()) == json.loads(typed.replace("q3 = ...", r"q3 = \"A\""))


def test_a_lost_file_is_never_said_to_be_saved(exercise):
    field, buttons, words = opened(exercise)
    exercise.unlink()
    field.value = "Zoé"
    assert "not saved" in words()
    buttons[0].click()
    assert not lit(buttons) and "Answers saved" not in words()
    assert "paper version" in opened(exercise)[2]()


@pytest.mark.parametrize("language", ["en", "fr"])
def test_a_path_with_no_code_shows_none_and_each_page_leads_on(language):
    folder = ROOT / "notebooks" / language
    page = "\n".join(source for _, source in read_notebook(folder / "contents.ipynb")[0])
    rows = re.findall(r"\((?:no|sans) code\)(.*)", page)
    assert len(rows) == 2
    for row in rows:
        links = [link for _, link in LINK.findall(row)]
        for link, following in zip(links, [*links[1:], "contents.ipynb"], strict=True):
            assert json.loads((folder / link).read_bytes())["metadata"]["kit"]["no_code"]
            assert f"({following})" in read_notebook(folder / link)[0][-1][1]


@pytest.mark.parametrize("language", ["en", "fr"])
@pytest.mark.parametrize("when", ["before", "after"])
def test_every_question_has_its_three_buttons(language, when):
    _, buttons, _ = opened(ROOT / f"exercises/{language}/concepts_{when}.ipynb")
    assert "".join(one.description[0] for one in buttons if one.description[1] == ".") == "ABC" * 12
