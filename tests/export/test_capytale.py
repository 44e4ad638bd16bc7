"""From an export to the marks, by way of an imitation of Capytale's kernel."""

import base64
import bz2
import io
import json
import re
import tomllib
import zipfile
from pathlib import Path

import nbformat
import pytest

from kit.cli import main
from kit.export import bundle
from kit.export.capytale import export_course
from kit.export.notebooks import as_bytes, for_basthon
from kit.grading.assessing.student_text import Handout
from kit.grading.assignment.release import released
from kit.grading.assignment.solution import load_solution
from kit.grading.collecting.notebook_files import parse_notebook
from tests.export.basthon import code_cells, errors, figures, handed_in, ran, words
from tests.grading.generated import asking, notebook, stored, write

ROOT = Path(__file__).parents[2]
OLD_SET_UP = """import matplotlib, numpy, scipy, sympy
import sys, zipfile

zipfile.ZipFile("uncertainty_kit-0.1.0-py3-none-any.whl").extractall("/tmp/uncertainty-kit")
sys.path.insert(0, "/tmp/uncertainty-kit")"""


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    folder = tmp_path_factory.mktemp("course")
    assert main(["export", "capytale", str(folder), "--language", "fr"]) == 0
    return folder


def packed_in(module):
    packed = module.read_text(encoding="utf-8").split('"""')[-2]
    return zipfile.ZipFile(io.BytesIO(bz2.decompress(base64.b64decode(packed))))


def cells_run(folder, *cells, attached=()):
    write(folder, {"cells.ipynb": notebook(*cells)})
    return ran(folder / "cells.ipynb", *attached)


def test_the_module_is_small_and_holds_the_students_layers_only(course):
    assert (course / "kit.py").stat().st_size < 1_000_000
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    layers = re.findall(r"\w+", str(project["tool"]["importlinter"]["contracts"][0]["layers"]))
    names = packed_in(course / "kit.py").namelist()
    held = {Path(name.split("/")[1]).stem for name in names if name.startswith("kit/")}
    assert held & set(layers) == set(layers[layers.index("export") :])
    assert [name for name in names if re.search(r"\.ipynb|\.pyc", name)] == []


def test_the_notebooks_stand_alone(course):
    exercises = {path.name for path in ROOT.glob("exercises/fr/*.ipynb")}
    assert {path.name for path in course.glob("exercices/*")} == exercises
    lessons = {path.name for path in course.glob("lecons/*")}
    assert "01_type_a.ipynb" in lessons and not lessons & {"teacher.ipynb", "desk.ipynb"}
    for path in course.glob("*/*.ipynb"):
        content = json.loads(path.read_bytes())
        nbformat.validate(content, version_minor=2)
        assert not any(cell["outputs"] for cell in code_cells(content))
        assert not re.search(r"\]\((?!http|#|attachment:)[^)]*\.\w\w+[)#]", json.dumps(content))
    assert "joignez kit.py" in (course / "LISEZMOI.txt").read_text(encoding="utf-8-sig")


def test_a_lesson_that_needs_widgets_is_left_out_and_named(tmp_path):
    def lesson(**about):
        return json.dumps(json.loads(notebook("import kit")) | {"metadata": {"kit": about}})

    files = {
        "notebooks/en/bench.ipynb": lesson(needs_widgets=True),
        "notebooks/en/boxes.ipynb": lesson(no_code=True),
    }
    done = export_course(write(tmp_path, files), list(map(Path, files)), tmp_path / "out")
    assert done.notebooks == [tmp_path / "out/lessons/boxes.ipynb"]
    assert re.search(r"(?s)Left out.*bench.*hide the code.*boxes", done.sheet.read_text("utf-8"))


def test_without_the_module_the_imitation_is_as_poor_as_basthon(tmp_path):
    shown = cells_run(
        tmp_path,
        "import kit",
        "import ipywidgets",
        "__import__('numpy')",
        "import threading; threading.Thread().start()",
        "%time 1",
        "1 + 1;  # quiet",
        "class Rich:\n  def _repr_mimebundle_(self, **_): return {'text/html': 'x'}\nRich()",
    )
    *refused, quiet, rich = code_cells(shown)
    assert len(errors(shown)) == len(refused)
    assert quiet["outputs"] == [] and list(rich["outputs"][0]["data"]) == ["text/plain"]


def test_figures_show_once_in_their_own_cell_and_the_data_is_there(course, tmp_path):
    shown = cells_run(
        tmp_path,
        "import matplotlib.pyplot as plt\nplt.plot([1, 2]);",
        "from kit import *\nimport kit",
        'ax = kit.plots.histogram([1.0, 1.2, 1.1], "s")\nax.set_title("After the call");',
        "plt.plot([1, 2])\nplt.show()\nplt.plot([2, 1])\nprint(len(plt.gca().lines), 'line')",
        'print(len(kit.read_table("../data/ammonia_ph.csv")["V"]) > 9, plt.get_fignums())',
        'plt.title("$x^$");',
        attached=[course / "kit.py"],
    )
    assert [figures(cell) for cell in code_cells(shown)] == [0, 0, 1, 2, 0, 0]
    assert "1 line" in words(shown) and "True []" in words(shown)
    assert [fault.partition(":")[0] for fault in errors(shown)] == ["ValueError"]


def test_an_exercise_is_done_with_only_the_module_then_graded_with_no_flag(course, tmp_path):
    solution = ROOT / "solutions/fr/01_type_a.ipynb"
    exercise = json.loads((course / "exercices" / solution.name).read_bytes())

    def typed(identifier):
        answers = code_cells(json.loads(released(solution, filled_by=identifier)))
        for cell, answer in list(zip(code_cells(exercise), answers, strict=False))[1:]:
            cell["source"] = answer["source"]
        return json.dumps(exercise)

    done = ran(write(tmp_path, {"s.ipynb": typed("s01")}) / "s.ipynb", course / "kit.py")
    assert errors(done) == [] and "✔" in words(done) and "✘" not in words(done)
    assert sum(map(figures, code_cells(done)))
    earlier = json.loads(typed("s02"))
    earlier["cells"][:0] = json.loads(notebook(OLD_SET_UP))["cells"]
    students = {"Student One": json.dumps(done), "Student Two": json.dumps(earlier)}
    attached = {"kit.py": (course / "kit.py").read_bytes()}
    work = handed_in(tmp_path / "work.zip", students, attached)
    assert main(["grade", str(solution), str(work), "-o", str(tmp_path / "marks")]) == 0
    rows = stored(tmp_path / "marks")
    assert [(row["name"], row["flags"]) for row in rows.values()] == [(n, []) for n in students]
    for row in rows.values():
        assert {one["verdict"] for one in row["questions"].values()} - {"manual"} == {"right"}


@pytest.fixture
def own(tmp_path):
    cells = [
        ("markdown", "# Chute\n![montage](montage.png) ![](absent.png)"),
        "%matplotlib inline\nimport numpy as np\nimport kit\nfrom outils import moitié",
        't = [np.loadtxt(f"mesures/série {n}.txt") for n in (1, 2)]',
        asking("m", "moitié(np.sum(t))"),
    ]
    files = {
        "chute.ipynb": notebook(*cells),
        "mesures/série 1.txt": "1\n2\n",
        "mesures/série 2.txt": "3\n5\n",
        "outils.py": "def moitié(x):\n    return x / 2\n",
        "montage.png": "picture",
        "marks.csv": "not for students",
        "kit.py": "# left from an export",
    }
    return write(tmp_path / "teacher", files) / "chute.ipynb"


def test_a_teachers_exercise_takes_its_data_along(own, capsys):
    assert main(["release", str(own), "--capytale", "--language", "en"]) == 0
    said, folder = capsys.readouterr().out, own.with_name("chute_capytale")
    assert "mesures/série 1.txt, mesures/série 2.txt and outils.py." in said
    assert re.search(r"Warning.*absent\.png", said) and "montage" not in said
    assert len([n for n in packed_in(folder / "kit.py").namelist() if n.startswith("data/")]) == 3
    exercise = folder / "chute_exercise.ipynb"
    exercise.write_bytes(exercise.read_bytes().replace(b"m = ...", b"m = moiti\\u00e9(11)"))
    done = ran(exercise, folder / "kit.py")
    assert errors(done) == [] and "✔" in words(done)
    assert main(["release", str(own), "--capytale", "--language", "en"]) == 1
    assert "was edited since" in capsys.readouterr().err


def test_a_prompt_that_lost_its_link_is_not_taken_for_an_answer(tmp_path):
    cells = "import kit", ("markdown", "Find m ([lesson 1](01.ipynb))."), asking("m", "2.0")
    solution = write(tmp_path, {"s.ipynb": notebook(*cells)}) / "s.ipynb"
    key, exported = load_solution(solution), for_basthon(json.loads(released(solution)), tmp_path)
    untouched = parse_notebook(as_bytes(exported))
    assert Handout(solution, key).stray_answer(key.questions[0], untouched) == ""


def test_what_capytale_cannot_run_is_said(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(bundle, "LARGEST", 1000)
    cells = "import kit\nimport ipywidgets", "%time x = 2", asking("m", "2 * x")
    solution = write(tmp_path, {"s.ipynb": notebook(*cells)}) / "s.ipynb"
    assert main(["release", str(solution), "--capytale", "--graded", "--language", "en"]) == 0
    assert re.search(r"(?s)takes \d+ kB.*no ipywidgets.*%time x = 2", capsys.readouterr().out)


@pytest.mark.parametrize(
    ("more", "said"),
    [
        (["--paper"], "do not go together"),
        (["-o", "x.ipynb"], "names a folder"),
        (["-o", "."], "other"),
    ],
)
def test_a_release_for_capytale_needs_a_folder_of_its_own(own, more, said, capsys, monkeypatch):
    monkeypatch.chdir(own.parent)
    assert main(["release", own.name, "--capytale", "--language", "en", *more]) == 1
    assert said in capsys.readouterr().err


def test_an_unknown_platform_is_named(capsys):
    with pytest.raises(SystemExit):
        main(["export", "moodle", "lab", "--language", "en"])
    assert re.search(r'"moodle".*capytale', capsys.readouterr().err)
