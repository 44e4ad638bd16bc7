import errno
import os
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import pytest

from kit import KitError
from kit.cli import main
from kit.grading.pipeline import Options
from kit.workspace import server


@pytest.fixture(autouse=True)
def english_user(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("LANGUAGE", "en")
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path / "home"))


@pytest.fixture
def served(monkeypatch):
    calls = []
    monkeypatch.setattr(server, "serve", lambda *given: calls.append(given))
    return calls


@pytest.mark.parametrize(
    ("line", "folder", "language", "flags"),
    [
        ("lab", "home/uncertainty-course", "en", ""),
        ("lab --port 9999", "home/uncertainty-course", "en", "--port 9999"),
        ("lab --port 9999 tp", "tp", "en", "--port 9999"),
        ("lab --port=9999 tp --language FR", "tp", "fr", "--port=9999"),
        ("lab --no-browser tp --teacher -y", "tp", "en", "--no-browser -y"),
        ("lab --language=fr grade", "grade", "fr", ""),
        ("--language fr lab ~/tp", "home/tp", "fr", ""),
        ("lab tp -- --teacher", "tp", "en", "--teacher"),
    ],
)
def test_lab_keeps_its_own_words_and_passes_the_rest(
    served, tmp_path, line, folder, language, flags
):
    assert main(line.split()) == 0
    assert served == [
        (tmp_path / folder, language, flags.split(), "--teacher" in line.split(" -- ")[0])
    ]
    assert list((tmp_path / folder / "notebooks" / language).glob("*.ipynb"))


def test_copy_only(served):
    assert main(["lab", "--copy-only", "tp"]) == 0
    assert served == [] and Path("tp/notebooks/en").is_dir()


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("release a", (Path("a"), None, False, False)),
        ("release a -o b --graded", (Path("a"), Path("b"), True, False)),
        ("grade a lab", (Path("a"), Path("lab"), None, Options())),
        (
            "grade a b -o c --jobs 2 --timeout 2,5 --out-of 20 --worksheet d --language fr",
            (Path("a"), Path("b"), Path("c"), Options(2, 2.5, 20, Path("d"), "fr")),
        ),
        (
            "grade a b --class c --round-up 0,5",
            (Path("a"), Path("b"), None, Options(class_list=Path("c"), step=0.5, round_up=True)),
        ),
    ],
)
def test_the_teachers_commands_get_their_arguments(monkeypatch, line, expected):
    calls = []
    target = f"kit.cli.{line.split()[0]}.run"
    monkeypatch.setattr(target, lambda *given: calls.append(given) or 3)
    assert main(line.split()) == 3
    assert calls == [expected]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("noter", "La commande « noter » n'existe pas"),
        ("grade a", "Il manque à la commande : COPIES"),
        ("release mon tp.ipynb", "Non compris : tp.ipynb"),
        ("grade a b -o", "doit être suivi d'une valeur"),
        ("grade a b --jobs 0", "--jobs : donnez un nombre entier"),
        ("grade a b --timeout nan", "strictement positif"),
        ("grade a b --out-of -20", "strictement positif"),
        ("lab --language de", "Choisissez parmi : en, fr"),
    ],
)
def test_a_wrong_command_line_is_explained_in_french(monkeypatch, capsys, line, words):
    monkeypatch.setenv("LANGUAGE", "fr")
    with pytest.raises(SystemExit, match="2"):
        main(line.split())
    assert words in capsys.readouterr().err


@pytest.mark.parametrize(
    ("trouble", "status", "words"),
    [
        (KitError("Type this instead."), 1, "Type this instead."),
        (OSError(errno.EACCES, "denied", "grades.xlsx"), 1, "Access to grades.xlsx was refused"),
        (OSError(errno.ENOENT, "none", "tp.ipynb"), 1, "tp.ipynb was not found"),
        (OSError(errno.ENOSPC, "full"), 1, "The disk is full"),
        (OSError("strange"), 1, "The system refused an operation: strange"),
        (KeyboardInterrupt(), 130, "Interrupted."),
    ],
)
def test_trouble_is_one_line(monkeypatch, capsys, trouble, status, words):
    def fail(*_):
        raise trouble

    monkeypatch.setattr(server, "serve", fail)
    assert main(["lab"]) == status
    (line,) = capsys.readouterr().err.splitlines()
    assert line.startswith(words)


@pytest.mark.parametrize("command", ["", "lab", "release", "grade"])
@pytest.mark.parametrize(("language", "usage"), [("en", "Usage: kit"), ("fr", "Utilisation : kit")])
def test_help(capsys, command, language, usage):
    with pytest.raises(SystemExit, match="0"):
        main([*command.split(), "--help", "--language", language])
    assert capsys.readouterr().out.startswith(usage)


def test_version(capsys):
    assert main(["--version"]) == 0
    assert capsys.readouterr().out == f"uncertainty-kit {version('uncertainty-kit')}\n"


def test_a_windows_console_and_a_light_start():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "kit", "lab", "σ été", "--copy-only"],
        env={**os.environ, "PYTHONIOENCODING": "cp1252"},
        capture_output=True,
        encoding="cp1252",
        check=True,
    )
    assert "? été" in done.stdout
    imported = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "kit.cli" in imported
    assert not imported & {"matplotlib", "scipy", "IPython", "jupyterlab", "nbformat", "rich"}
