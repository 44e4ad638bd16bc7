"""start.py on a small stand-in project, which the real venv and pip install with no network."""

import ast
import json
import os
import runpy
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
POSIX = pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")
COPIED = (
    "start.py",
    "tools/bootstrap.py",
    "kit/workspace/system_language.py",
    "kit/notation/catalogue/cli/start.toml",
)
PYPROJECT = """
[build-system]
requires = []
build-backend = "backend"
backend-path = ["."]
"""
BACKEND = """
import pathlib, time, zipfile

def build_editable(wheel_directory, config_settings=None, metadata_directory=None):
    here = pathlib.Path.cwd()
    if (here / "offline").exists():
        raise SystemExit("no network")
    if (here / "slow").exists():
        (here / "began").touch()
        time.sleep(120)
    name = "standin-1-py3-none-any.whl"
    with zipfile.ZipFile(pathlib.Path(wheel_directory, name), "w") as wheel:
        wheel.writestr("standin.pth", f"import sys; sys.path.append({str(here)!a})")
        for module in "ipykernel ipywidgets jupyterlab matplotlib numpy scipy".split():
            wheel.writestr(f"{module}.py", "")
        wheel.writestr("pytest.py", "import sys; print('pytest', *sys.argv[1:]); sys.exit(5)")
        info = "Metadata-Version: 2.1\\nName: standin\\nVersion: 1\\nProvides-Extra: test\\n"
        wheel.writestr("standin-1.dist-info/METADATA", info)
        wheel.writestr("standin-1.dist-info/WHEEL", "Wheel-Version: 1.0\\nRoot-Is-Purelib: true\\n")
        wheel.writestr("standin-1.dist-info/RECORD", "")
    return name
"""
OFFLINE = {**os.environ, "PIP_NO_INDEX": "1", "LANGUAGE": "en", "PYTHONIOENCODING": "utf-8"}


@pytest.fixture
def project(tmp_path):
    root = tmp_path / "Élève [1] du lycée"
    for name in COPIED:
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, root / name)
    (root / "pyproject.toml").write_text(PYPROJECT)
    (root / "backend.py").write_text(BACKEND)
    (root / "kit/__init__.py").touch()
    (root / "kit/__main__.py").write_text("import sys; print('kit', sys.argv[1:])")
    return root


def start(root, *arguments, prelude="", **variables):
    script = f"import runpy, sys; {prelude}; runpy.run_path(sys.argv.pop(1), run_name='__main__')"
    done = subprocess.run(
        [sys.executable, *(["-c", script] if prelude else []), root / "start.py", *arguments],
        cwd=root.parent,
        env={**OFFLINE, **variables},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
    )
    assert "bootstrap.py" not in done.stdout, "a traceback"
    return done.returncode, done.stdout


def test_it_installs_once_then_follows_the_project(project):
    status, said = start(project, "my work", "--teacher", LANGUAGE="fr_FR")
    assert status == 0 and "Installation terminée" in said
    assert said.endswith("kit ['lab', 'my work', '--teacher']\n")

    (project / "offline").touch()
    assert start(project, "grade", "a", "b") == (0, "kit ['grade', 'a', 'b']\n")

    (project / "pyproject.toml").write_text(PYPROJECT + "# changed\n")
    status, said = start(project)
    assert status == 0 and "already installed are used" in said and said.endswith("['lab']\n")

    (project / "offline").unlink()
    status, said = start(project, "test", "-k", "budget")
    assert "Installation complete" in said and "Making" not in said
    assert status == 5 and "pytest --nbval-lax" in said and said.endswith("-k budget\n")
    assert start(project) == (0, "kit ['lab']\n")

    moved = project.rename(project.with_name("moved"))
    status, said = start(moved)
    assert status == 0 and "was moved" in said and said.endswith("['lab']\n")


@POSIX
def test_it_recovers_from_a_killed_installation_and_a_broken_one(project):
    (project / "slow").touch()
    command = [sys.executable, project / "start.py"]
    with subprocess.Popen(command, env=OFFLINE, start_new_session=True) as first:
        try:
            while not (project / "began").exists():
                assert first.poll() is None
                time.sleep(0.1)
            status, said = start(project)
            assert status == 1 and "another window" in said
        finally:
            os.killpg(first.pid, signal.SIGKILL)
    (project / "slow").unlink()
    status, said = start(project)
    assert status == 0 and "did not finish" in said and said.endswith("['lab']\n")

    (project / ".venv/bin/python").unlink()
    (project / "offline").touch()
    status, said = start(project)
    assert status == 1 and "no longer works" in said and "Check the Internet" in said
    assert "['lab']" not in said


def test_it_leaves_alone_a_folder_that_is_no_environment(project):
    (project / ".venv").mkdir()
    (project / ".venv/report.txt").write_text("mine")
    status, said = start(project)
    assert status == 1 and "Rename it" in said
    assert [file.name for file in (project / ".venv").iterdir()] == ["report.txt"]


def test_debians_missing_module_is_explained(project):
    status, said = start(project, "--language", "fr", prelude="sys.modules['ensurepip'] = None")
    assert status == 1 and "Il manque" in said
    assert f"sudo apt install python3.{sys.version_info.minor}-venv" in said


def test_an_old_python_is_told_so_in_both_languages(project):
    status, said = start(project, prelude="import pkgutil; sys.version_info = (3, 8, 10)")
    assert status == 1 and "this is Python 3.8" in said and "celui-ci est Python 3.8" in said
    source = (ROOT / "start.py").read_text(encoding="ascii")
    too_new = (ast.JoinedStr, ast.AnnAssign, ast.NamedExpr, ast.FunctionDef)
    assert not any(isinstance(node, too_new) for node in ast.walk(ast.parse(source)))


def test_started_from_inside_a_zip(project):
    shutil.rmtree(project / "tools")
    status, said = start(project)
    assert status == 1 and "extract all of it" in said


def test_help_installs_nothing(project):
    status, said = start(project, "--help", PYTHONIOENCODING="ascii")
    assert status == 0 and "start.py test" in said and not (project / ".venv").exists()


@pytest.mark.parametrize("content", ["", "[]", "{", "3", json.dumps({"root": "x"})])
def test_a_damaged_record_counts_as_none(project, content):
    (project / ".venv").mkdir()
    (project / ".venv/kit-installed.json").write_text(content)
    assert runpy.run_path(str(project / "tools/bootstrap.py"))["recorded"]() == {}


@pytest.mark.parametrize("name", [name for name in COPIED if name.endswith(".py")])
def test_only_the_standard_library_is_imported(name):
    imported = set()
    for node in ast.walk(ast.parse((ROOT / name).read_bytes())):
        if isinstance(node, ast.Import):
            imported |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            imported.add(node.module)
    assert {module.split(".")[0] for module in imported} <= sys.stdlib_module_names
