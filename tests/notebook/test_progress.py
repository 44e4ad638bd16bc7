import json
from pathlib import Path

import pytest

import kit
from kit.notebook import progress as kept
from kit.notebook.progress import EMPTY, FILE, Progress, progress, record, record_help

FORMAT_1 = """{"format": 1, "answers": {"type_a.quiz.halve": {"kind": "quiz", "answer": "72",
    "right": true, "first_right": false, "tries": 2, "helped": false}}}"""


@pytest.fixture
def file(tmp_path, monkeypatch):
    lessons = tmp_path / "notebooks" / "fr"
    lessons.mkdir(parents=True)
    monkeypatch.chdir(lessons)
    (tmp_path / FILE).write_bytes(EMPTY)
    return tmp_path / FILE


def test_format_1_opens(file):
    file.write_text(FORMAT_1, encoding="utf-8")
    assert progress() == {"type_a.quiz.halve": Progress("quiz", "72", True, False, 2, False)}


def test_answers_outlive_the_kernel_and_the_same_one_is_no_new_try(file):
    for answer, right in [("0,5", False), ("0,5", False), ("0,25 é", True)]:
        record("a.blank.s", "blank", answer, right)
    assert not kept._unsaved
    assert progress() == {"a.blank.s": Progress("blank", "0,25 é", True, False, 2, False)}
    assert [one.name for one in file.parent.iterdir() if one.is_file()] == [FILE]


def test_another_kernels_answers_and_unknown_entries_are_kept(file):
    record("first", "quiz", "a", True)
    content = json.loads(file.read_bytes())
    content["answers"] |= json.loads(FORMAT_1)["answers"] | {"odd": [1], "odder": {"tries": "2"}}
    file.write_text(json.dumps(content), encoding="utf-8")
    record("second", "quiz", "b", False)
    assert progress().keys() == {"first", "type_a.quiz.halve", "second"}
    assert json.loads(file.read_bytes())["answers"]["odd"] == [1]


@pytest.mark.parametrize(
    "content", [b"", b"\xff\xfe{", b"[]", b'{"format": 2, "answers": {}}', b'{"format": 1}']
)
def test_a_damaged_or_later_file_is_left_as_it_is(file, content):
    file.write_bytes(content)
    record("key", "quiz", "a", True)
    assert file.read_bytes() == content and progress()["key"].right


def test_a_file_that_cannot_be_written_is_caught_up_later(file, monkeypatch):
    def locked(*_):
        raise PermissionError

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", locked)
        record("first", "quiz", "a", True)
    assert file.read_bytes() == EMPTY
    record("second", "quiz", "a", True)
    assert json.loads(file.read_bytes())["answers"].keys() == {"first", "second"}


def test_no_file_is_made_outside_a_working_folder(file):
    file.unlink()
    record("key", "quiz", "a", True)
    assert not [path for path in file.parent.rglob("*") if path.is_file()]


def test_a_solution_seen_counts_as_help_only_before_it_is_found(file):
    record("found", "question", "1", True)
    record_help("found", "question")
    record_help("seen", "question")
    record("seen", "question", "1", True)
    assert (progress()["found"].helped, progress()["seen"].helped) == (False, True)


def test_a_quiz_that_was_missed_is_asked_again_and_can_be_made_good(file):
    def opened():
        quiz = kit.widgets.quiz("type_a.halve")
        assert quiz.view
        return quiz

    quiz = opened()
    right, wrong = (next(c for c in quiz.choices if number in c) for number in ("72", "36"))
    quiz.choose(wrong)
    quiz.choose(right)
    assert not progress()["type_a.quiz.halve"].first_right and not opened().sentence
    opened().choose(right)
    assert progress()["type_a.quiz.halve"].first_right and opened().sentence.startswith("✓")
