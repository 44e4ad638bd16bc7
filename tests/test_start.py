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
from types import SimpleNamespace
from unittest.mock import MagicMock

import pytest

from tools import bootstrap
from tools.installers import pip_settings, uv_variables

ROOT = Path(__file__).parent.parent
POSIX = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals or scripts")
COPIED = (
    "start.py",
    "tools/__init__.py",
    "tools/bootstrap.py",
    "tools/installers.py",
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
        info = "Metadata-Version: 2.1\\nName: standin\\nVersion: 1\\n"
        info += "Provides-Extra: test\\nProvides-Extra: site\\n"
        wheel.writestr("standin-1.dist-info/METADATA", info)
        wheel.writestr("standin-1.dist-info/WHEEL", "Wheel-Version: 1.0\\nRoot-Is-Purelib: true\\n")
        wheel.writestr("standin-1.dist-info/RECORD", "")
    return name
"""
UV = """
import os, pathlib, sys
(packages,) = pathlib.Path(".venv").glob("lib/*/site-packages")
(packages / "uv.pth").write_text(os.getcwd())
for module in "ipykernel ipywidgets jupyterlab matplotlib numpy scipy".split():
    (packages / f"{module}.py").touch()
print("uv's own words:", sys.argv[-1], os.environ["UV_DEFAULT_INDEX"])
sys.exit("UV_FAILS" in os.environ)
"""
OFFLINE = {
    **os.environ,
    "PYTHONPATH": "",
    "PIP_NO_INDEX": "1",
    "LANGUAGE": "en",
    "PYTHONIOENCODING": "utf-8",
}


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
    assert start(project, "export", "capytale", "a") == (0, "kit ['export', 'capytale', 'a']\n")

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
@pytest.mark.thorough
def test_it_recovers_from_a_killed_installation_a_failing_uv_and_a_broken_python(project, with_uv):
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
    status, said = start(project, **with_uv, UV_FAILS="1")
    assert status == 0 and "did not finish" in said and said.endswith("['lab']\n")
    assert "uv's own words" in (project / ".venv/kit-install.log").read_text(encoding="utf-8")
    assert "with pip" in said and not list(project.glob(".venv/lib/*/site-packages/uv.pth"))

    (project / ".venv/bin/python").unlink()
    (project / "offline").touch()
    status, said = start(project)
    assert status == 1 and "no longer works" in said and "Check the Internet" in said
    assert "['lab']" not in said and "no network" in said and "kit-install.log" in said


@pytest.fixture
def with_uv(project, tmp_path):
    """Variables under which the PATH has a stand-in for uv, and pip has an empty index."""
    (tmp_path / "index").mkdir()
    uv = tmp_path / "bin/uv"
    uv.parent.mkdir()
    uv.write_text(f"#!{sys.executable}\n{UV}")
    uv.chmod(0o755)
    return {
        "PATH": os.pathsep.join([str(uv.parent), *os.get_exec_path()]),
        "PIP_CONFIG_FILE": os.devnull,
        "PIP_NO_INDEX": "0",
        "PIP_INDEX_URL": (tmp_path / "index").as_uri(),
    }


@POSIX
def test_uv_installs_from_pips_index_and_adds_the_sites_extra(project, with_uv):
    status, said = start(project, "--language", "en", "export", "site", "out", **with_uv)
    assert status == 0 and said.endswith("kit ['--language', 'en', 'export', 'site', 'out']\n")
    assert "with pip" not in said and "uv's own words" not in said
    log = (project / ".venv/kit-install.log").read_text(encoding="utf-8")
    assert f"uv's own words: .[site] {with_uv['PIP_INDEX_URL']}" in log


def test_pips_settings_reach_uv():
    listing = r""":env:.proxy='http://élève:p%40ss@localhost:3128'
download.index-url='file:///not/for/install'
global.cert='C:\\école\\ca.pem'
global.extra-index-url='\nfile:///a\nfile:///b'
global.find-links='/c /d'
global.index-url='file:///global'
global.proxy='http://localhost:1'
install.index-url="file:///l'école"
"""
    settings = pip_settings(listing.replace("\n", "\r\n"))
    assert uv_variables(
        settings, {"HTTPS_PROXY": "other", "UV_INDEX_STRATEGY": "mine"}
    ).items() >= {
        ("UV_DEFAULT_INDEX", "file:///l'école"),
        ("UV_INDEX", "file:///a file:///b"),
        ("UV_FIND_LINKS", "/c,/d"),
        ("HTTPS_PROXY", "http://élève:p%40ss@localhost:3128"),
        ("SSL_CERT_FILE", r"C:\école\ca.pem"),
        ("UV_INDEX_STRATEGY", "mine"),
    }
    assert uv_variables({"no-index": "true"}, {}) is None


@pytest.mark.parametrize(("length", "enabled", "refused"), [(97, 0, 0), (98, 0, 1), (98, 1, 0)])
def test_a_path_too_long_for_windows(tmp_path, monkeypatch, length, enabled, refused):
    registry = MagicMock(QueryValueEx=lambda *_: (enabled, 4))
    with monkeypatch.context() as patch:
        patch.setitem(sys.modules, "winreg", registry)
        patch.setattr(bootstrap, "sys", SimpleNamespace(platform="win32", exit=sys.exit))
        patch.setattr(bootstrap, "text", lambda key, **_: key)
        patch.setattr(bootstrap, "ROOT", "C" * length)
        patch.setattr(bootstrap, "VENV", tmp_path / "file")
        patch.setattr(bootstrap, "RECORD", tmp_path / "no record")
        (tmp_path / "file").touch()  # stops it at the next step
        with pytest.raises(SystemExit, match="too_long" if refused else "in_the_way"):
            bootstrap.create()


@POSIX
def test_the_macos_launcher(project, tmp_path):
    for launcher in ROOT.glob("*.command"):
        shutil.copy(launcher, project)
    (project / "start.py").write_text(
        "import sys; print(sys.argv[1:]); sys.exit(len(sys.argv) > 2)"
    )
    old, recent = tmp_path / "old", tmp_path / "recent one"
    for folder, python in ((old, shutil.which("false")), (recent, sys.executable)):
        folder.mkdir()
        (folder / "python3").symlink_to(python)
    (old / "dirname").symlink_to(shutil.which("dirname"))

    def click(path, *arguments):
        command = [project / "start-teacher-macos.command", *arguments]
        options = {"input": "\n", "capture_output": True, "encoding": "utf-8"}
        return subprocess.run(command, env={"PATH": path}, **options).stdout

    assert click(f"{old}:{recent}") == "['--teacher']\n"
    assert "Press Return" in click(f"{old}:{recent}", "fail")
    said = click(str(old))
    assert "needs Python 3.11" in said and "demande Python 3.11" in said and "Press Return" in said


def test_the_windows_launchers_have_windows_line_ends_and_no_accent():
    for name in ("start-windows.bat", "start-teacher-windows.bat"):
        content = (ROOT / name).read_bytes()
        assert content.count(b"\n") == content.count(b"\r\n") > 0 and content.isascii()


def test_an_earlier_releases_record_is_read(tmp_path, monkeypatch):
    monkeypatch.setattr(bootstrap, "RECORD", tmp_path / "record")
    bootstrap.RECORD.write_text('{"root": "r", "pyproject": "p", "tests": true}')
    assert bootstrap.recorded() == {"root": "r", "pyproject": "p", "extras": ["test"]}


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
    assert {module.split(".")[0] for module in imported} <= {*sys.stdlib_module_names, "tools"}
