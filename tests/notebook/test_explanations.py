"""Each faulty cell gets its own explanation, and a sound one gets none."""

import json
import re
from pathlib import Path

import nbformat
import pytest

import kit
from kit.notation.language import LANGUAGES
from kit.notebook.errors.slips import slips
from tests.notebook.explaining import EARLIER, explained, faulty_cells

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize(("source", "keys"), faulty_cells())
def test_a_faulty_cell_gets_its_explanation_in_each_language(source, keys):
    found = explained(source)
    assert [one.key for one in found] == keys
    for code in LANGUAGES:
        with kit.configure(code):
            assert all(str(one).count("`") % 2 == 0 for one in found)


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ("u = 0,078", "`0.078`"),
        ("c = 2*10⁻³", "`**-3`"),
        ("w = 2pi", "`2 * np.pi`"),
        ("ok = 1.9 < t <= 2.1", "`(1.9 < t) & (t <= 2.1)`"),
        ("y = uniform(1, 2, n)", "`np.random.uniform`"),
        ("rng = np.random.default_rng(); y = normal(1, 2)", "`rng.normal`"),
        ("y = uniform(0.1, 'drop')", "`kit.uniform`"),
        ("u_L = 0.1; y = u(L) / L", "`u_L`"),
        ("x_ref = 1; y = x_réf", "`x_ref`"),
        ("dT = 1; y = ΔT", "`dT`"),
        ("y = ln(2)", "`np.log`"),
        ("y = t[4]", "`t[3]`"),
        ("y = t - np.array([1, 2])", "`t` has 4 and `np.array([1, 2])` has 2"),
        ("écart = 1; y = écart*0,5", "`0.5`"),
    ],
)
def test_it_says_what_to_type(source, words):
    assert words in str(explained(source)[0])


@pytest.mark.parametrize(
    ("typed", "checker", "notes"),
    [("0,5", "lesson", 0), ("1/1,5", "lesson", 0), ("0,5", "kit", 0), ("-0,5", "kit", 1)],
)
def test_a_comma_is_not_pointed_out_twice(typed, checker, notes):
    assert len(slips(f'f = {typed}\n{checker}.check("f", f)', {"f": eval(typed)})) == notes


@pytest.fixture
def saved(tmp_path, monkeypatch):
    cells = [
        {
            "cell_type": "markdown",
            "id": "a",
            "source": ["## The period\n", 'Give `"Fe"` or `"Cu"`.'],
        },
        {"cell_type": "code", "id": "b", "source": ["%time 1\n", "T0, l = 2, [k for k in [1]]"]},
        {"cell_type": "code", "id": "c", "source": "y = ..."},
        {"cell_type": "code", "id": "d", "source": "below = 1"},
    ]
    (tmp_path / "été.ipynb").write_text(json.dumps({"cells": cells}), encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("JPY_SESSION_NAME", "notebooks/fr/été.ipynb")
    return tmp_path / "été.ipynb"


def test_a_skipped_cell_is_named_rather_than_a_name_in_another_case(saved):
    said = str(explained("y = 2 * l", identity="c")[0])
    assert "The period" in said and "`T0, l = 2, [k for k in [1]]`" in said


@pytest.mark.parametrize("name", ["below", "k"])
def test_a_later_cell_or_a_comprehension_is_not_blamed(saved, name):
    assert explained(f"y = 2 * {name}", identity="c")[0].key == "unknown"


def test_an_unreadable_notebook_leaves_the_general_advice(saved):
    saved.write_text("{", encoding="utf-8")
    assert explained("y = T0", identity="c")[0].key == "unknown"


def test_the_students_own_function_is_not_run_again(capsys):
    explained("def noisy():\n    print('run')\n    return [1.0, 2.0]\nnoisy() / 2")
    assert capsys.readouterr().out == "run\n"


def test_no_cell_of_the_course_is_taken_for_a_slip():
    names = {}
    exec(EARLIER, names)
    paths = [*ROOT.glob("notebooks/fr/*.ipynb"), *ROOT.glob("solutions/fr/*.ipynb")]
    cells = [cell for path in paths for cell in nbformat.read(path, 4).cells]
    code = [cell.source for cell in cells if cell.cell_type == "code"]
    assert any(re.search(r"\d, \d", source) for source in code)
    assert [source for source in code if slips(source, names)] == []


def test_a_choice_without_its_quotes_is_a_word(saved):
    assert [explained(f"y = {name}")[0].key for name in ("fe", "Zn")] == ["word", "unknown"]
