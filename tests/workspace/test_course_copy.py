import errno
import json
from pathlib import Path

import pytest

from kit import KitError
from kit.files import write_new
from kit.workspace import course

STUDENT = {"notebooks/fr/00_a.ipynb", "notebooks/data/é.csv", "exercises/fr/01_b.ipynb"}
TEACHER = {"notebooks/fr/teacher.ipynb", "solutions/fr/01_b.ipynb"}
NEITHER = {"notebooks/en/00_a.ipynb", "notebooks/fr/.ipynb_checkpoints/00_a.ipynb"}


def notebook(source, outputs=(), count=None):
    cell = {"cell_type": "code", "execution_count": count, "outputs": outputs, "source": source}
    return json.dumps({"cells": [cell]}, indent=1, ensure_ascii=False) + "\n"


def laid_out(names):
    return {name: notebook(name) if name.endswith(".ipynb") else name for name in names}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    for name in STUDENT | TEACHER | NEITHER:
        file = tmp_path / "kit/course" / name
        file.parent.mkdir(parents=True, exist_ok=True)
        stored = notebook(name, [{"text": "the answer"}], 3) if name.endswith(".ipynb") else name
        file.write_bytes(stored.encode())
    monkeypatch.setattr(course, "_PACKAGE", tmp_path / "kit")
    return tmp_path / "mes travaux"


def contents(folder):
    own = (".course.json", "progress.json")
    files = [file for file in folder.rglob("*") if file.is_file() and file.name not in own]
    return {file.relative_to(folder).as_posix(): file.read_bytes().decode() for file in files}


@pytest.mark.parametrize(("teacher", "names"), [(False, STUDENT), (True, STUDENT | TEACHER)])
def test_what_each_user_gets_holds_no_output(folder, teacher, names):
    course.lay_out(folder, "fr", teacher)
    assert contents(folder) == laid_out(names)


def test_work_is_kept_and_a_deleted_lesson_comes_back(folder):
    course.lay_out(folder, "fr", False)
    (folder / "exercises/fr/01_b.ipynb").write_text("my answers")
    (folder / "notebooks/fr/00_a.ipynb").unlink()
    assert course.lay_out(folder, "fr", False).added == [Path("notebooks/fr/00_a.ipynb")]
    assert contents(folder)["exercises/fr/01_b.ipynb"] == "my answers"


def test_a_full_disk_leaves_no_half_file(folder, monkeypatch):
    def half(path, content):
        path.write_text("ha")
        raise OSError(errno.ENOSPC, "full")

    monkeypatch.setattr(Path, "write_bytes", half)
    with pytest.raises(OSError):
        course.lay_out(folder, "fr", False)
    assert contents(folder) == {}


def test_a_drive_without_hard_links(folder, monkeypatch):
    def refuse(*_):
        raise OSError(errno.EPERM, "not on FAT")

    monkeypatch.setattr(Path, "hardlink_to", refuse)
    course.lay_out(folder, "fr", False)
    assert contents(folder) == laid_out(STUDENT)


def test_a_file_saved_during_the_copy_is_kept(tmp_path, monkeypatch):
    target, write = tmp_path / "a.ipynb", Path.write_bytes
    monkeypatch.setattr(Path, "write_bytes", lambda *given: (write(*given), write(target, b"mine")))
    assert not write_new(target, b"course")
    assert contents(tmp_path) == {"a.ipynb": "mine"}


def test_a_file_given_as_the_folder(folder):
    folder.touch()
    with pytest.raises(KitError, match="is a file"):
        course.lay_out(folder, "fr", False)


def test_an_installation_without_the_course(tmp_path, monkeypatch):
    monkeypatch.setattr(course, "_PACKAGE", tmp_path / "kit")
    with pytest.raises(KitError, match="install it again"):
        course.course_root()
