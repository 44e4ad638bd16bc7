"""A working folder through several releases of a small course."""

import json
from importlib import metadata
from itertools import count
from pathlib import Path

import pytest

import kit
from kit.cli import lab
from kit.notebook import progress
from kit.workspace import course, record

LESSON, NEW, NEW_2 = "00_a.txt", "00_a (new version).txt", "00_a (new version 2).txt"


class Student:
    def __init__(self, home, monkeypatch):
        self.source, self.folder = home / "kit/course/notebooks/en", home / "mes travaux"
        self.lessons, self.monkeypatch = self.folder / "notebooks/en", monkeypatch
        self.source.mkdir(parents=True)
        monkeypatch.setattr(course, "_PACKAGE", home / "kit")

    def starts(self, lesson, version="0.1.0"):
        (self.source / LESSON).write_bytes(lesson.encode())
        self.monkeypatch.setattr(metadata, "version", lambda _: version)
        return course.lay_out(self.folder, "en", False)

    def saves(self, name, content):
        self.lessons.mkdir(parents=True, exist_ok=True)
        (self.lessons / name).write_bytes(content.encode())

    def sees(self):
        return {file.name: file.read_bytes().decode() for file in self.lessons.iterdir()}


@pytest.fixture
def student(tmp_path, monkeypatch):
    return Student(tmp_path, monkeypatch)


def test_an_untouched_file_follows_every_release_whatever_its_line_ends(student):
    student.starts("one\n")
    student.saves(LESSON, "one\r\n")
    assert student.starts("two\n").updated == [Path("notebooks/en", LESSON)]
    student.starts("three\n")
    assert student.sees() == {LESSON: "three\n"}


def test_a_new_version_is_offered_once_beside_a_touched_file(student):
    student.starts("one")
    student.saves(LESSON, "mine")
    assert not student.starts("one").offered
    assert student.starts("two").offered == [Path("notebooks/en", NEW)]
    assert student.sees() == {LESSON: "mine", NEW: "two"}
    (student.lessons / NEW).unlink()
    assert not student.starts("two").offered
    assert student.sees() == {LESSON: "mine"}


def test_an_offer_is_itself_updated_until_it_is_touched(student):
    student.saves(LESSON, "mine")
    student.starts("two")
    student.starts("three")
    assert student.sees() == {LESSON: "mine", NEW: "three"}
    student.saves(NEW, "mine too")
    student.starts("four")
    assert student.sees() == {LESSON: "mine", NEW: "mine too", NEW_2: "four"}


def test_a_file_of_a_release_that_kept_no_record(tmp_path):
    name = "notebooks/en/teacher.ipynb"
    old = (Path(__file__).parent / "first_release_teacher.json").read_bytes()
    (tmp_path / name).parent.mkdir(parents=True)
    (tmp_path / name).write_bytes(old.replace(b"\n", b"\r\n"))
    (tmp_path / "notebooks/data").mkdir()
    (tmp_path / "notebooks/data/cylinder.csv").write_text("mine, in a file that has never changed")
    changes = course.lay_out(tmp_path, "en", True)
    assert (changes.updated, changes.offered) == ([Path(name)], [])


@pytest.mark.parametrize(("lesson", "version"), [("one", "0.10.0"), ("never seen", "0.9.0")])
def test_an_older_kit_takes_nothing_back(student, lesson, version):
    student.starts("one", "0.10.0")
    student.starts("two", "0.10.0")
    assert student.starts(lesson, version).ahead
    assert student.sees() == {LESSON: "two"}
    assert not student.starts("two", "0.10.0").ahead


def test_a_later_release_may_go_back_to_an_earlier_text(student):
    student.starts("one")
    student.starts("two")
    student.starts("one", "0.2.0")
    assert student.sees() == {LESSON: "one"}


def test_a_record_of_a_later_format_is_left_alone(student):
    student.starts("one")
    (student.folder / record.FILE).write_text('{"format": 2}')
    assert student.starts("two").ahead and student.sees() == {LESSON: "one"}
    assert (student.folder / record.FILE).read_text() == '{"format": 2}'


@pytest.mark.parametrize("damage", ["", "[]", '{"format": "1"}', '{"format": 1, "version": 3}'])
def test_with_a_damaged_record_a_file_counts_as_touched(student, damage):
    student.starts("one")
    (student.folder / record.FILE).write_text(damage)
    student.starts("two")
    assert student.sees() == {LESSON: "one", NEW: "two"}


def test_the_first_format_of_the_record_is_read(student):
    student.saves(LESSON, "abc")
    abc = "ba7816bf8f01cfea"  # FIPS 180-2, appendix B.1
    stored = {"format": 1, "version": "0.1.0", "editions": ["0"], "given": {}}
    stored["released"] = {f"notebooks/en/{LESSON}": [abc]}
    (student.folder / record.FILE).write_text(json.dumps(stored))
    student.starts("two")
    assert student.sees() == {LESSON: "two"}


@pytest.mark.parametrize("write", range(3))
@pytest.mark.parametrize("touched", [False, True])
@pytest.mark.parametrize("then", ["two", "three"])
def test_an_interruption_at_any_write_is_made_good(student, monkeypatch, write, touched, then):
    student.starts("one")
    if touched:
        student.saves(LESSON, "mine")
    writes, write_bytes = count(), Path.write_bytes

    def interrupted(path, content):
        if path.suffix == ".part" and next(writes) == write:
            write_bytes(path, content[:1])
            raise KeyboardInterrupt
        write_bytes(path, content)

    monkeypatch.setattr(Path, "write_bytes", interrupted)
    with pytest.raises(KeyboardInterrupt):
        student.starts("two")
    student.starts(then)
    assert student.sees() == ({LESSON: "mine", NEW: then} if touched else {LESSON: then})


def test_work_saved_during_the_update_is_kept(student, monkeypatch):
    student.starts("one")
    write_bytes = Path.write_bytes

    def and_save(path, content):
        write_bytes(path, content)
        if path.parent == student.lessons:
            write_bytes(student.lessons / LESSON, b"mine")

    monkeypatch.setattr(Path, "write_bytes", and_save)
    student.starts("two")
    assert student.sees() == {LESSON: "mine", NEW: "two"}


def test_a_file_held_by_another_program_waits_for_the_next_start(student, monkeypatch):
    student.starts("one")
    replace = Path.replace

    def held(path, target):
        if target.name == LESSON:
            raise PermissionError
        replace(path, target)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", held)
        assert student.starts("two").postponed == [Path("notebooks/en", LESSON)]
    student.starts("two")
    assert student.sees() == {LESSON: "two"}


def test_the_progress_file_is_made_once(student):
    student.starts("one")
    assert (student.folder / progress.FILE).read_bytes() == progress.EMPTY
    (student.folder / progress.FILE).write_text("answers")
    student.starts("two")
    assert (student.folder / progress.FILE).read_text() == "answers"


def test_the_student_is_told_in_their_language(student, capsys):
    student.saves(LESSON, "mine")
    (student.source / LESSON).write_text("two")
    kit.configure(language="fr")
    lab.run(student.folder, "en", False, True, [])
    said = capsys.readouterr().out
    assert "Votre travail est intact" in said and "00_a (nouvelle version).txt" in said
    student.starts("three")
    (student.source / LESSON).write_text("two")
    lab.run(student.folder, "en", False, True, [])
    assert "un kit plus récent" in capsys.readouterr().out
