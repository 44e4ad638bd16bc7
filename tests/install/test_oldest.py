"""The course in a kernel as poor as Capytale's: old libraries, no IPython, ipywidgets or threads.

The libraries are at the very floors of pyproject.toml, and the kit's wheel is only unzipped.
"""

import os
import sys
import tomllib
import zipfile
from pathlib import Path

import pytest

from kit.grading.assignment.release import released
from tests.install.environments import ROOT, build_wheel, new_environment, run

pytestmark = [
    pytest.mark.install,
    pytest.mark.xdist_group("oldest"),
    pytest.mark.skipif(sys.version_info >= (3, 12), reason="the floors are built for Python 3.11"),
]
KERNEL = Path(__file__).with_name("plain_kernel.py")
LESSONS = sorted(
    path.relative_to(ROOT).as_posix() for path in ROOT.glob("notebooks/*/[0-9]*.ipynb")
)
DRAWS = """
import kit, numpy
for identifier in ("s01", " Zoé ", "42"):
    data = kit.personal_data(identifier)
    print(ascii(numpy.asarray(data.normal("a", 0.131, 0.003, size=500)).tolist()))
    print(ascii(numpy.asarray(data.uniform("b", -1, 7, size=500, decimals=3)).tolist()))
    print(float(data.normal("c", 9.81, 0.2, decimals=2)), data.choice("d", list("abcdefgh")))
"""


@pytest.fixture(scope="module")
def unzipped(tmp_path_factory):
    folder = tmp_path_factory.mktemp("unzipped")
    with zipfile.ZipFile(build_wheel(tmp_path_factory.mktemp("wheel"))) as wheel:
        wheel.extractall(folder)
    return folder


@pytest.fixture(scope="module")
def old_python(unzipped, tmp_path_factory):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    floors = [
        requirement.replace(">=", "==")
        for requirement in project["dependencies"]
        if requirement.partition(">=")[0] in ("matplotlib", "numpy", "scipy", "sympy")
    ]
    python = new_environment(tmp_path_factory.mktemp("old"), *floors) / "python"
    added = {"PYTHONPATH": str(unzipped), "MPLBACKEND": "Agg", "PYTHONIOENCODING": "utf-8"}
    return lambda *arguments, cwd=unzipped: run(python, *arguments, cwd=cwd, env=os.environ | added)


def test_the_environment_is_as_poor_as_claimed(old_python):
    code = (
        "import numpy, importlib.util as u;"
        "print(numpy.__version__, u.find_spec('IPython'), u.find_spec('ipywidgets'))"
    )
    assert old_python("-c", code).split() == ["1.26.0", "None", "None"]


@pytest.mark.parametrize("name", LESSONS)
def test_a_lesson_runs_and_its_widgets_show_a_still_figure(old_python, unzipped, name):
    lesson = unzipped / "kit/course" / name
    assert "[_repr_html_: picture]" in old_python(KERNEL, lesson, cwd=lesson.parent)


@pytest.mark.parametrize("language", ["en", "fr"])
def test_a_practice_exercise_checks_itself(old_python, unzipped, tmp_path, language):
    solution = min(unzipped.glob(f"kit/course/solutions/{language}/*.ipynb"))
    exercise = unzipped / "kit/course/exercises" / language / solution.name
    assert "✔" not in old_python(KERNEL, exercise, cwd=exercise.parent)
    right = tmp_path / "right.ipynb"
    right.write_bytes(released(solution, filled_by="s01"))
    shown = old_python(KERNEL, right, cwd=exercise.parent)
    assert "✔" in shown and "✘" not in shown


def test_personal_data_is_the_same(old_python):
    assert old_python("-c", DRAWS) == run(sys.executable, "-c", DRAWS)
