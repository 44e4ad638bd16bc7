"""The exported course in a kernel as poor as Capytale's, with only ``kit.py`` attached.

The libraries are at the very floors of pyproject.toml, and the kit's wheel makes the export.
"""

import json
import os
import re
import sys
import tomllib
import zipfile

import pytest

from kit.grading.assignment.release import released
from tests.export.basthon import code_cells, errors, figures, outputs, ran, words
from tests.install.environments import ROOT, build_wheel, new_environment, run

pytestmark = [
    pytest.mark.install,
    pytest.mark.xdist_group("oldest"),
    pytest.mark.skipif(sys.version_info >= (3, 12), reason="the floors are built for Python 3.11"),
]
LANGUAGES = ("en", "fr")
# A prediction holds its plot back, and shows it as HTML.
PLOTS = re.compile(r"(?s)(?!.*\.predict\().*\b(?:plots|plt)\.\w+\(")
DRAWS = """
import kit, numpy
for identifier in ("s01", " Zoé ", "42"):
    data = kit.personal_data(identifier)
    print(ascii(numpy.asarray(data.normal("a", 0.131, 0.003, size=500)).tolist()))
    print(ascii(numpy.asarray(data.uniform("b", -1, 7, size=500, decimals=3)).tolist()))
    print(float(data.normal("c", 9.81, 0.2, decimals=2)), data.choice("d", list("abcdefgh")))
"""


@pytest.fixture(scope="module")
def exported(tmp_path_factory):
    """A folder for each language."""
    folder = tmp_path_factory.mktemp("exported")
    with zipfile.ZipFile(build_wheel(tmp_path_factory.mktemp("wheel"))) as wheel:
        wheel.extractall(folder)
    for language in LANGUAGES:
        command = "export", "capytale", language, "--language", language
        run(sys.executable, "-m", "kit", *command, cwd=folder)
    return folder


@pytest.fixture(scope="module")
def old_python(tmp_path_factory):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    floors = [
        requirement.replace(">=", "==")
        for requirement in project["dependencies"]
        if requirement.partition(">=")[0] in ("matplotlib", "numpy", "scipy", "sympy")
    ]
    return new_environment(tmp_path_factory.mktemp("old"), *floors) / "python"


def faults(notebook):
    return [said for said in errors(notebook) if "KitWarning" not in said or "Error" in said]


def test_the_environment_is_as_poor_as_claimed(old_python):
    code = (
        "import numpy, importlib.util as u;"
        "print(numpy.__version__, u.find_spec('IPython'), u.find_spec('ipywidgets'))"
    )
    assert run(old_python, "-c", code).split() == ["1.26.0", "None", "None"]


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_notebook_runs_and_shows_its_figures(old_python, exported, language):
    notebooks = sorted(exported.glob(f"{language}/*/*.ipynb"))
    assert len(notebooks) > len(list(ROOT.glob(f"exercises/{language}/*.ipynb")))
    for path in notebooks:
        shown = ran(path, exported / language / "kit.py", python=old_python)
        assert faults(shown) == [], path
        for cell in code_cells(shown):
            source = "".join(cell["source"])
            if PLOTS.match(source) and "until_answered" not in source and "..." not in source:
                assert figures(cell), (path, source)
            if re.search(r"\bwidgets\.\w+\(", source):
                assert any("text/html" in one.get("data", {}) for one in cell["outputs"]), source
        if path.name == "01_type_a.ipynb" and "exerci" not in path.parent.name:
            assert "data:image/png" in json.dumps(outputs(shown))


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_practice_exercise_checks_itself(old_python, exported, tmp_path, language):
    solution, module = (
        min(ROOT.glob(f"solutions/{language}/*.ipynb")),
        exported / language / "kit.py",
    )
    (exercise,) = exported.glob(f"{language}/exerci*/{solution.name}")
    assert "✔" not in words(ran(exercise, module, python=old_python))
    right = tmp_path / "right.ipynb"
    right.write_bytes(released(solution, filled_by="s01"))
    shown = words(ran(right, module, python=old_python))
    assert "✔" in shown and "✘" not in shown


def test_personal_data_is_the_same_from_the_module_on_a_plain_python(old_python, exported):
    alone = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    drawn = run(old_python, "-c", DRAWS, cwd=exported / "en", env=alone)
    assert drawn == run(sys.executable, "-c", DRAWS)
