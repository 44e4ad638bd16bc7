"""Sheets to print, and the teacher's answers."""

import re
from html import unescape
from pathlib import Path

import pytest

import kit
from kit.cli import main
from kit.grading.gradebook.results import Student
from kit.grading.paper.sheets import write_sheets
from kit.grading.typesetting import typeset
from tests.grading.generated import asking, notebook, write

SOLUTIONS = Path(__file__).parents[3] / "solutions"
GIVEN = """import matplotlib.pyplot as plt
import numpy as np
import kit
kit.configure(language="fr")
data = kit.personal_data("")
hidden = data.uniform("hidden", 100, 200)
x = data.normal("x", hidden, 2, size=5, decimals=2)
M = 58.44  # g/mol
print("x =", x)
plt.plot(x);"""
KEY = notebook(
    ("markdown", "# Sel\nOn a $s = \\sqrt{v}$.\n\n<!-- not on paper -->\n\nShift + Entrée."),
    GIVEN,
    ("markdown", "Donnez `s`. *Avec `np.std`.*"),
    asking("s", "np.std(x, ddof=1)") + "\nprint('secret', s)\nplt.plot([s]);",
    ("markdown", "Simulez, pour trouver `u`."),
    asking("u", "np.random.normal(0, s, 1000).std()"),
    ("markdown", "Donnez `U`.\n\nPuis `n`."),
    asking("U", "2 * u"),
    asking("n", "np.mean(x) / M", ', mistakes={"Divisez.": np.mean(x) * M}'),
)


def words(path):
    return unescape(re.sub(r"<[^>]*>", "", path.read_text("utf-8").partition("<body>")[2]))


def test_each_student_has_a_sheet_with_their_data_and_no_code(tmp_path, capsys):
    write(tmp_path, {"key.ipynb": KEY, "list.csv": "Nom;Identifiant\n<i>s01</i>;a1\ns02;\n"})
    paths = [str(tmp_path / name) for name in ("key.ipynb", "list.csv", "sheets.html")]
    flags = ["--paper", "--class", paths[1], "-o", paths[2], "--language", "en"]
    assert main(["release", paths[0], *flags]) == 0
    said = capsys.readouterr().out
    assert "need a simulation: u." in said and "follow from those: U." in said
    sheets, answers = words(tmp_path / "sheets.html"), words(tmp_path / "sheets-corrige.html")
    for identifier in ("a1", "s02"):
        data = kit.personal_data(identifier)
        hidden = data.uniform("hidden", 100, 200)
        x = data.normal("x", hidden, 2, size=5, decimals=2)
        assert " ; ".join(f"{one:.2f}" for one in x).replace(".", ",") in sheets
        for number in (x.std(ddof=1), x.std(), x.mean() / 58.44, x.mean() * 58.44):
            assert f"{number:.5g}".replace(".", ",") in answers
    assert sheets.count("M = 58,44 (g/mol)") == 2 and "<i>s01</i>" in sheets
    for absent in ("np.", "secret", "hidden", "Shift", "Simulez", "Donnez U"):
        assert absent not in sheets
    page = (tmp_path / "sheets.html").read_text("utf-8")
    assert (page.count("<img"), page.count("<msqrt>")) == (2, 2)
    assert not re.search(r'(?:src|href)="(?!data:)|<script', page)


def test_a_file_of_the_teachers_is_not_replaced(tmp_path):
    write(tmp_path, {"key.ipynb": KEY, "mine.html": "mine"})
    with pytest.raises(kit.KitError, match="did not write it"):
        write_sheets(tmp_path / "key.ipynb", [Student("s01")], tmp_path / "mine.html")


def test_a_teachers_text_stays_text():
    html = typeset(r"<script>a</script> $\text{<img src=x>} < \href{x}{y}$ [z](javascript:z)")
    assert not re.search("<script|<img|<a |href=", html)


@pytest.mark.parametrize("path", sorted(SOLUTIONS.glob("fr/*.ipynb")), ids=lambda path: path.stem)
def test_the_courses_exercises_go_on_paper(path, tmp_path):
    printed = write_sheets(path, [Student("s01")], tmp_path / "sheets.html")
    assert not re.search(r"kit\.|\\[a-z]+|\$|ipynb", words(printed.sheets))
    assert bool(printed.left_out) == bool(
        re.search("default_rng|curve_fit", path.read_text("utf-8"))
    )
