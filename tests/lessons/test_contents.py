"""The contents page, on a small course of its own and on the real one."""

from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

import kit
from kit.lessons.outline import outline
from kit.notation.language import LANGUAGES, entry
from kit.notebook import progress
from kit.notebook.progress import record, record_help

ROOT = Path(__file__).parents[2]
COURSE = {
    "notebooks/en/contents.ipynb": [
        "| **Young** | [One](01_one.ipynb) · [Gone](gone.ipynb) |\n"
        "| **Old** (more) | [One](01_one.ipynb) · [Bench](bench.ipynb) |"
    ],
    "notebooks/en/01_one.ipynb": [
        "# A <b>title\n*Ten minutes.*",
        'lesson = kit.lesson("one")\nlesson.predict("guess")',
        "## Scatter",
        'lesson.check("s", s)',
        'kit.widgets.quiz("one.halve")',
        "**Practise:** [it](../../exercises/en/01_one.ipynb)",
        "## Going further",
        'lesson.ask("more")',
    ],
    "notebooks/en/bench.ipynb": ["# Bench"],
    "exercises/en/01_one.ipynb": ["# Exercise\n## Means", 'kit.check("m", m)', 'kit.check("u", u)'],
}


@pytest.fixture(autouse=True)
def course(tmp_path, monkeypatch):
    for name, sources in COURSE.items():
        cells = [(new_code_cell if s[0].islower() else new_markdown_cell)(s) for s in sources]
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        nbformat.write(new_notebook(cells=cells), tmp_path / name)
    (tmp_path / progress.FILE).write_bytes(progress.EMPTY)
    monkeypatch.chdir(tmp_path / "notebooks/en")
    monkeypatch.setattr(progress, "_unsaved", {})


def lines():
    return [line.strip() for line in repr(kit.contents()).splitlines()]


def test_a_path_has_the_notebooks_titles_and_each_lessons_exercise():
    assert lines() == ["Young", "A <b>title", "Exercise", "Old", "A <b>title", "Exercise", "Bench"]
    html = kit.contents()._repr_html_()
    assert "A &lt;b&gt;title" in html and "Ten minutes." in html and "<details open" not in html


def test_done_goes_by_the_core_and_a_wrong_prediction_is_no_fault():
    record("one.prediction.guess", "prediction", "grows", False)
    record("one.blank.s", "blank", "2", True)
    assert lines()[1] == "A <b>title — 2 of 3"
    record("one.quiz.halve", "quiz", "40", True)
    assert lines()[1] == "A <b>title — Done"
    record("one.box.more", "box", "1", True)
    assert lines()[1] == "A <b>title — Done, and 1 going further"


def test_what_was_guessed_missed_or_shown_is_to_revisit():
    record("one.quiz.halve", "quiz", "20", False)
    record("one.quiz.halve", "quiz", "40", True)
    record_help("exercise:01_one.m", "question")
    record("exercise:01_one.m", "question", "3", True)
    assert lines()[1:3] == [
        "A <b>title — 1 of 3 — To revisit: Scatter",
        "Exercise — 1 of 2 — To revisit: Means",
    ]
    record("one.quiz.halve", "quiz", "40", True, afresh=True)
    assert lines()[1] == "A <b>title — 1 of 3"


def test_the_level_that_holds_the_work_is_open():
    record("one.blank.s", "blank", "2", True)
    assert "Young" in kit.contents()._repr_html_().split("<details open")[1].split("</b>")[0]
    record("bench.bench.pendulum", "bench", "2 s", False)
    assert "Old" in kit.contents()._repr_html_().split("<details open")[1].split("</b>")[0]
    assert lines()[-1] == "Bench — Tried"


def test_a_graded_check_is_never_left_to_do():
    assert outline(ROOT / "exercises/en/01_type_a.ipynb").questions
    assert not outline(ROOT / "exercises/en/concepts_before.ipynb").questions


def test_a_damaged_notebook_is_left_out_and_a_lone_page_says_so(monkeypatch, tmp_path):
    Path("01_one.ipynb").write_text("[1]", encoding="utf-8")
    assert lines() == ["Young", "Old", "Bench"]
    monkeypatch.chdir(tmp_path)
    assert "not in this folder" in lines()[0]


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_question_found_in_the_course_exists_and_every_lesson_is_on_a_path(language):
    folder = ROOT / "notebooks" / language
    page = (folder / "contents.ipynb").read_text(encoding="utf-8")
    for path in [*folder.glob("[0-9]*.ipynb"), *folder.glob("[a-z]_*.ipynb")]:
        assert f"({path.name})" in page
        for one in outline(path).questions:
            lesson, kind, name = one.key.split(".")
            assert entry(f"quiz_{lesson}.{name}" if kind == "quiz" else f"lesson_{one.key}")
