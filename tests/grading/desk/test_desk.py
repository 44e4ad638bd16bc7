"""The desk, driven through its controls."""

import base64
import io
import json
import re
import zipfile
from datetime import UTC, datetime
from pathlib import Path

import pytest

import kit
from kit.grading.desk.folders import results_folder
from kit.grading.gradebook.results_file import read_results
from kit.grading.pipeline import grade
from tests.grading.generated import notebook, solution, student, table, write

DOCS = Path(__file__).parents[3] / "docs"


def opened(folder, **given):
    desk = kit.grading_desk(folder=folder, **given)
    assert desk.view
    return desk


def turn(desk, page):
    desk._tabs.index = page - 1


def upload(button, files):
    about = {"type": "", "size": 0, "last_modified": datetime.now(UTC)}
    button.value = [{"name": n, "content": memoryview(c), **about} for n, c in files.items()]


def zipped(files):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return stream.getvalue()


def downloads(html):
    links = re.findall(r'download="(.*?)" href="data:.*?base64,(.*?)"', html)
    return {name: base64.b64decode(content) for name, content in links}


def test_the_first_minute_with_a_sample_class(tmp_path, monkeypatch):
    files = {f"solutions/{code}/01.ipynb": solution(code) for code in ("en", "fr")}
    monkeypatch.chdir(write(tmp_path, files | {"notebooks/fr/x.txt": ""}) / "notebooks/fr")
    with kit.configure(language="fr"):
        desk = opened(None)
    assert [label for label, path in desk._assignment.menu.options if path] == [
        "solutions/fr/01.ipynb"
    ]
    turn(desk, 2)
    desk._submissions.sample.click()
    desk._submissions.grade.click()
    assert "Erreur la plus fréquente" in desk._report.value
    rows = desk._state.results.rows
    assert [one.student for one in rows] == [f"s{n:02}" for n in range(1, 13)]
    assert rows[0].score == 4
    outcomes = [outcome for one in rows for outcome in one.questions.values()]
    assert {one.verdict for one in outcomes} == {"right", "carried", "wrong", "missing", "manual"}
    assert len({one.slip for one in outcomes} - {""}) >= 3
    flags = {flag.code for one in rows for flag in one.flags}
    assert flags == {"copied", "empty_identifier", "cell_failed"}
    with zipfile.ZipFile(desk._submissions.menu.value) as archive:
        assert all("est générée" in archive.read(name).decode() for name in archive.namelist())

    turn(desk, 4)
    desk._marking.next.click()
    desk._marking.cards[1].quick[1].click()
    assert read_results(desk._state.folder).rows[11].questions["why"].points == 1


def test_an_evening_from_upload_to_download_and_a_late_student(tmp_path):
    desk = opened(tmp_path)
    upload(desk._assignment.upload, {"key.ipynb": solution().encode()})
    assert "Questions: 5" in desk._assignment.status.value
    desk._assignment.graded.click()
    exercise = downloads(desk._assignment.link.value)["key-assignment.ipynb"].decode()
    assert "kit.check" in exercise and "ddof" not in exercise

    turn(desk, 2)
    files = {f"s{n}_{n}_assignsubmission_file/a.ipynb": student(f"s{n}") for n in (1, 2, 3)}
    upload(desk._submissions.upload, {"../class.zip": zipped(dict(list(files.items())[1:]))})
    sheet = b"Identifier,Grade,Maximum Grade\nParticipant 2,,60\n"
    upload(desk._submissions.upload_worksheet, {"sheet.csv": sheet})
    desk._submissions.grade.click()
    turn(desk, 4)
    card, other = desk._marking.cards
    card.points.value = "7"
    assert "from 0 to 2" in card.status.value
    card.points.value, card.comment.value = "1,5", "Say <why>."
    assert (card.status.value, other.comment.options) == ("", ("Say <why>.",))
    desk._marking.menu.value = "s"
    assert (card.points.value, card.comment.value) == ("", "")
    marks = desk._state.folder / "marks.csv"
    whole = marks.read_bytes()
    marks.write_text("spoilt")
    card.quick[0].click()
    assert "marks.csv" in card.status.value
    marks.write_bytes(whole)
    card.retry.click()
    turn(desk, 5)
    saved = downloads(desk._download.links.value)
    assert b"Participant 2,45.00,60" in saved["moodle.csv"]
    with zipfile.ZipFile(io.BytesIO(saved["feedback.zip"])) as archive:
        assert b"Say &lt;why&gt;." in archive.read(archive.namelist()[0])

    later = opened(tmp_path)
    turn(later, 2)
    later._submissions.reopen.click()
    assert later._state.results.rows[0].score == 4.5
    turn(later, 2)
    upload(later._submissions.upload, {"class (1).zip": zipped(files)})
    later._submissions.grade.click()
    assert [one["Score / 6"] for one in table(desk._state.folder / "grades.csv")] == [
        "4",
        "4.5",
        "4",
    ]

    turn(later, 2)
    upload(later._submissions.upload, {"a.ipynb": student("a").encode(), "b.ipynb": b"{"})
    later._submissions.grade.click()
    assert later._state.folder != desk._state.folder
    assert len(later._state.results.rows) == 2


def test_what_goes_wrong_is_said_on_the_page(tmp_path):
    desk = opened(tmp_path)
    turn(desk, 4)
    assert "Nothing to show yet" in desk._status.value
    turn(desk, 2)
    desk._submissions.grade.click()
    assert "First choose a solution" in desk._submissions.status.value
    upload(desk._assignment.upload, {"key.ipynb": solution().encode()})
    upload(desk._submissions.upload, {"class.zip": b"not a zip"})
    desk._submissions.out_of.value = "twenty"
    desk._submissions.grade.click()
    assert "twenty" in desk._submissions.status.value
    desk._submissions.out_of.value = ""
    desk._submissions.grade.click()
    assert "zip" in desk._submissions.status.value
    assert not desk._submissions.grade.disabled
    with pytest.raises(kit.KitError, match="There is no"):
        kit.grading_desk("nowhere.ipynb")


@pytest.mark.parametrize("guide", ["teacher/assignment.md", "teacher/assignment.fr.md"])
def test_the_guides_assignment_is_released_and_graded(tmp_path, guide):
    cells = re.findall(r"```python\n(.*?)```", (DOCS / guide).read_text(encoding="utf-8"), re.S)
    write(tmp_path, {"key.ipynb": notebook(*cells)})
    desk = opened(tmp_path)
    desk._assignment.practice.click()
    (exercise,) = downloads(desk._assignment.link.value).values()
    assert json.loads(exercise)["cells"]
    (tmp_path / "untouched.ipynb").write_bytes(exercise)
    done = grade(tmp_path / "key.ipynb", tmp_path / "untouched.ipynb", tmp_path / "out").results
    assert (done.rows[0].score, done.max_score, done.rows[0].marked) == (0, 7, True)


@pytest.fixture
def marking(tmp_path):
    """The marking page on the question s, for a class with three ddof slips and a near miss."""
    slips = {f"s0{n}": "np.std(x)" for n in (2, 3, 4)} | {"s05": "1.02 * np.std(x, ddof=1)"}
    drawn = "import matplotlib.pyplot as plt\nplt.plot(x)  # <b>mine</b>\nplt.show()"
    files = {f"in/{who}.ipynb": student(who, drawn, s=code) for who, code in slips.items()}
    write(tmp_path, files | {"in/s01.ipynb": student("s01"), "key.ipynb": solution()})
    desk = opened(tmp_path, submissions=tmp_path / "in")
    turn(desk, 2)
    desk._submissions.grade.click()
    turn(desk, 4)
    desk._marking.menu.value = "s"
    return desk._marking


def given(page, question="s"):
    rows = read_results(page._state.folder).rows
    return [(row.questions[question].points, row.questions[question].comment) for row in rows]


def test_one_click_marks_a_slip_and_spares_a_mark_given_apart(marking):
    (group,) = marking.groups
    assert "3 ×" in group.about.value and "n − 1" in group.about.value
    marking.cards[3].quick[2].click()
    group.comment.value = "Mind ddof."
    group.quick[1].click()
    assert given(marking) == [(1, ""), (0.5, "Mind ddof."), (0.5, "Mind ddof."), (1, ""), (0, "")]
    assert "s04" in group.status.value
    group.quick[0].click()
    assert [points for points, _ in given(marking)] == [1, 0, 0, 1, 0]
    marking.menu.value = "why"
    assert marking.cards[0].comment.options == ("Mind ddof.",)


def test_a_doubt_comes_first_and_is_counted_until_the_teacher_gives_points(marking):
    folder, first = marking._state.folder, marking.cards[0]
    assert "s05" in first.answer.value and "near miss" in first.answer.value
    assert "To check: 1 here, 1 in all" in marking.left.value
    assert "near miss" in (folder / "class.html").read_text(encoding="utf-8")
    assert [one["To check"] for one in table(folder / "grades.csv")] == [*"00001"]
    assert [one["Student"] for one in table(folder / "marks.csv") if one["Question"] == "s"] == [
        "s05"
    ]
    first.quick[0].click()
    assert "To check" not in marking.left.value
    assert "near miss" not in (folder / "class.html").read_text(encoding="utf-8")


def test_a_whole_notebook_opens_beside_the_marks_and_can_draw_its_figures(marking):
    marking.cards[0].notebook.click()
    pane = marking.pane
    assert "s05" in pane.marks.value and "# &lt;b&gt;mine&lt;/b&gt;" in pane.cells.value
    assert "<img" not in pane.cells.value
    pane.draw.click()
    assert pane.cells.value.count("<img") == 1


def test_an_exercise_for_capytale_comes_with_its_module(tmp_path):
    desk = opened(write(tmp_path, {"tp.ipynb": solution()}))
    desk._assignment.capytale.value = True
    desk._assignment.graded.click()
    files = downloads(desk._assignment.link.value)
    assert list(files) == ["tp-assignment.ipynb", "kit.py", "README.txt"]
    assert b".ipynb" not in files["tp-assignment.ipynb"]
    assert "attach the second" in desk._assignment.status.value


def test_data_files_go_beside_their_own_exercise(tmp_path):
    asked = '### BEGIN SOLUTION\nm = x.sum()\n### END SOLUTION\nkit.question("m")'
    key = notebook('import kit\nimport numpy as np\nx = np.loadtxt("x.txt")', asked)
    data = {"a": "1 2", "b": "3 4"}
    for name, numbers in data.items():
        write(tmp_path, {f"{name}/{name}.ipynb": key, f"{name}/x.txt": numbers})
        page = opened(tmp_path, solution=tmp_path / name / f"{name}.ipynb")._assignment
        page.graded.click()
        files = downloads(page.link.value)
        assert list(files) == [f"{name}-assignment.ipynb", "x.txt"]
        assert "export site" in page.status.value
    for name, numbers in data.items():
        (exercise,) = tmp_path.rglob(f"{name}-assignment.ipynb")
        assert exercise.with_name("x.txt").read_text(encoding="utf-8") == numbers


def test_a_class_is_found_again_with_its_settings_and_never_taken_for_another(tmp_path):
    def handed_in(*identifiers):
        return zipped({f"tp ({n}).ipynb": student(who) for n, who in enumerate(identifiers)})

    key = json.loads(solution())
    key["cells"].insert(-1, {"cell_type": "markdown", "metadata": {}, "source": "## Going further"})
    write(tmp_path, {"tp.ipynb": json.dumps(key), "z.ipynb": solution()})
    desk = opened(tmp_path)
    turn(desk, 2)
    upload(desk._submissions.upload, {"a.zip": handed_in("Élan 1", "a2")})
    desk._submissions.core.value, desk._submissions.out_of.value = True, "10"
    desk._submissions.grade.click()
    for identifiers, same in (
        (["elan 1", "a2", "late"], True),
        (["b1", "b2"], False),
        (["Élan 1"], False),
    ):
        (tmp_path / "next.zip").write_bytes(handed_in(*identifiers))
        found = results_folder(tmp_path, tmp_path / "tp.ipynb", tmp_path / "next.zip")
        assert (found == desk._state.folder) == same

    later = opened(tmp_path)
    turn(later, 2)
    assert (later._submissions.core.value, later._submissions.out_of.value) == (True, "10")
    later._assignment.menu.value = tmp_path / "z.ipynb"
    later._submissions.show()
    assert not later._submissions.core.value


def test_a_class_list_orders_the_answers_and_can_be_put_away(tmp_path):
    files = {"in/1.ipynb": student("s2"), "in/2.ipynb": student("s1"), "key.ipynb": solution()}
    desk = opened(write(tmp_path, files), submissions=tmp_path / "in")
    turn(desk, 2)
    lists = desk._submissions.class_list
    upload(lists.upload, {"list.csv": b"Name,Identifier\nBasalt,s1\nMica,s2\n"})
    desk._submissions.grade.click()
    turn(desk, 4)
    assert "Basalt" in desk._marking.cards[0].answer.value
    lists.menu.index = 0
    assert (lists.menu.label, desk._state.class_list) == ("None", None)
