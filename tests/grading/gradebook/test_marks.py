"""The teacher's own marks: never lost, and never given to other work."""

from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import kit
from kit.grading import csv_files
from kit.grading.gradebook import marks
from kit.grading.gradebook.marks_file import MarksFile
from kit.grading.gradebook.results_file import read_results
from kit.grading.reports.publishing import publish
from tests.grading.generated import results, row, table
from tests.sweeps import sweep

CLASS = results(row("s01.ipynb"), row("s02.ipynb", s=0, why="No idea."))
# Format 1, as the first release wrote it: this text must go on being read.
FROZEN = """Student,File,Question,Points,Out of,Comment,Answer,Reference (format 1)
s01,s01.ipynb,why,1.5,2,"Précis, mais incomplet",Because.,kfb173a94-6b78170f-a387774d
s02,s02.ipynb,why,,2,,No idea.,kd2d6ee88-520b2a79-aa76ca67
"""


def marked(folder, graded=CLASS):
    publish(graded, folder)
    marks.enter(graded, folder, graded.rows[0], "why", points="1,5", comment="Précis")
    return folder


def codes(one):
    return [flag.code for flag in one.flags]


def test_each_answer_that_waits_has_a_row_to_fill(tmp_path):
    publish(CLASS, tmp_path)
    listed = [(one["File"], one["Points"], one["Answer"]) for one in table(tmp_path / "marks.csv")]
    assert listed == [("s01.ipynb", "", "Because."), ("s02.ipynb", "", "No idea.")]


def test_a_mark_counts_and_survives_grading_again(tmp_path):
    publish(CLASS, marked(tmp_path))
    for again in (CLASS, read_results(tmp_path)):
        first = publish(again, tmp_path).results.rows[0]
        assert (first.score, first.pending, first.questions["why"].comment) == (2.5, 0, "Précis")
        assert not first.flags


def test_an_override_can_be_undone(tmp_path):
    marks.enter(CLASS, tmp_path, CLASS.rows[1], "s", points="0.5")
    assert publish(CLASS, tmp_path).results.rows[1].score == 0.5
    marks.enter(CLASS, tmp_path, CLASS.rows[1], "s", points="")
    assert publish(read_results(tmp_path), tmp_path).results.rows[1].score == 0


def test_a_total_stands_in_for_a_file_that_could_not_be_marked(tmp_path):
    graded = results(row(s=0, flags=["unreadable"]))
    publish(graded, tmp_path)
    assert table(tmp_path / "grades.csv")[0]["Score / 3"] == ""
    marks.enter(graded, tmp_path, graded.rows[0], marks.WHOLE, points="2")
    publish(graded, tmp_path)
    assert table(tmp_path / "grades.csv")[0]["Score / 3"] == "2"


@pytest.mark.parametrize("typed", ["2,5", "-1", "abc", "1/2", "nan", "1e999"])
def test_points_out_of_range_are_refused(tmp_path, typed):
    with pytest.raises(kit.KitError, match="from 0 to 2"):
        marks.enter(CLASS, tmp_path, CLASS.rows[0], "why", points=typed)


@pytest.mark.parametrize(
    ("now", "points", "flags"),
    [
        (row(why="Because.", digest="another cell changed"), 1.5, []),
        (row(why="A simulation, run again", digest=CLASS.rows[0].digest), 1.5, []),
        (row(why="A better answer."), 0, ["mark_outdated"]),
        (row("tp (2).ipynb", identifier="S01"), 1.5, ["mark_renamed"]),
        (row("tp (2).ipynb", identifier="s01", why="A better answer."), 0, ["mark_outdated"]),
        (row(identifier="s09", digest="another student, the same words"), 0, ["mark_outdated"]),
    ],
)
def test_a_mark_follows_the_work_and_no_other(tmp_path, now, points, flags):
    first = publish(results(now), marked(tmp_path)).results.rows[0]
    assert (first.questions["why"].points, codes(first)) == (points, flags)
    assert publish(CLASS, tmp_path).results.rows[0].score == 2.5


def test_two_files_that_swap_names(tmp_path):
    swapped = results(
        row("s01.ipynb", 0, "No idea.", identifier="s02"), row("s02.ipynb", identifier="s01")
    )
    assert [one.score for one in publish(swapped, marked(tmp_path)).results.rows] == [0, 2.5]


def test_a_comment_does_not_bring_back_outdated_points(tmp_path):
    changed = results(row(why="A better answer."))
    marks.enter(changed, marked(tmp_path), changed.rows[0], "why", comment="Better")
    assert publish(changed, tmp_path).results.rows[0].pending == 1


def test_the_mark_of_a_file_that_is_gone_is_kept_and_reported(tmp_path):
    published = publish(results(CLASS.rows[1]), marked(tmp_path))
    assert "s01.ipynb, why: 1.5" in published.notices[0]
    assert table(tmp_path / "marks.csv")[0]["Points"] == "1.5"


def test_a_row_typed_by_hand_may_name_the_student_and_gets_its_reference(tmp_path):
    typed = "My marks\nStudent;File;Question;Points;Seen\nS02;;S;0,5;yes\n"
    (tmp_path / "marks.csv").write_text(typed)
    assert publish(CLASS, tmp_path).results.rows[1].score == 0.5
    assert (tmp_path / "marks.csv").read_text("utf-8-sig").startswith("My marks\n")
    assert ";0,5;yes;" in (tmp_path / "marks.csv").read_text("utf-8-sig")
    again = publish(results(row("s02.ipynb", s=1)), tmp_path).results.rows[0]
    assert codes(again) == ["mark_outdated"]


@pytest.mark.parametrize(
    ("lines", "flag"),
    [("s01.ipynb,why,15", "mark_too_high"), ("s01.ipynb,why,1\ns01.ipynb,why,2", "mark_twice")],
)
def test_a_doubtful_mark_is_flagged_and_not_applied(tmp_path, lines, flag):
    (tmp_path / "marks.csv").write_text(f"File,Question,Points\n{lines}\n")
    first = publish(CLASS, tmp_path).results.rows[0]
    assert (first.score, codes(first)) == (1, [flag])


FRENCH_EXCEL = FROZEN.replace(",", ";").replace("1.5", "1,5").replace("Précis;", "Précis,")


@pytest.mark.parametrize(
    "content",
    [
        FROZEN.encode(),
        FROZEN.replace("\n", "\r\n").encode("utf-8-sig"),
        FROZEN.encode("utf-16"),
        FROZEN.replace("\n", "\r").encode("mac_roman"),
        FRENCH_EXCEL.encode("cp1252"),
        ("sep=;\n" + FRENCH_EXCEL + ";;;;;;;\n\n").encode(),
        FRENCH_EXCEL.replace(";", "\t").encode("utf-16"),
        FROZEN.replace("Student,File", " ÉLÈVE , fichier").encode(),
    ],
)
def test_what_notepad_and_excel_make_of_it(tmp_path, content):
    (tmp_path / "marks.csv").write_bytes(content)
    first, second = publish(CLASS, tmp_path).results.rows
    assert (first.score, first.questions["why"].comment) == (2.5, "Précis, mais incomplet")
    assert second.pending == 1


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (FROZEN.replace("1.5", "01-févr"), "row 2: .* is not a number"),
        (FROZEN.replace("1.5", "1,5"), "row 2: there are more cells"),
        (FROZEN.replace('incomplet"', "incomplet"), "row 2: a cell starts with a quotation"),
        (FROZEN.partition("\n")[2], "no row of it has the titles"),
        (FROZEN.replace("format 1", "format 2"), "later version"),
        ("", "no row of it has the titles"),
        ("PK\x03\x04", "workbook"),
        ("x" * (csv_files.LARGEST_CSV + 1), "larger than"),
    ],
    ids=lambda given: given[-20:],
)
def test_an_unreadable_file_is_refused_and_untouched(tmp_path, content, said):
    (tmp_path / "marks.csv").write_bytes(content.encode())
    with pytest.raises(kit.KitError, match=said):
        publish(CLASS, tmp_path)
    with pytest.raises(kit.KitError, match=said):
        marks.enter(CLASS, tmp_path, CLASS.rows[0], "why", points="1")
    assert (tmp_path / "marks.csv").read_bytes() == content.encode()


@settings(max_examples=sweep(60))
@given(st.binary(max_size=60), st.text(max_size=40))
def test_any_bytes_give_marks_or_a_clear_error(tmp_path, start, rest):
    (tmp_path / "marks.csv").write_bytes(start + b"\nFile,Question,Points\n" + rest.encode())
    try:
        assert len(marks.applied(CLASS, MarksFile(tmp_path))[0].rows) == 2
    except kit.KitError as refusal:
        assert "marks.csv" in str(refusal)


@pytest.mark.parametrize("comment", ["=1+1", "'=1", "- too short", 'a "b"; c,\nd', "'quoted'"])
def test_a_comment_comes_back_as_typed_and_is_no_formula(tmp_path, comment):
    marks.enter(CLASS, tmp_path, CLASS.rows[0], "why", comment=comment)
    assert publish(CLASS, tmp_path).results.rows[0].questions["why"].comment == comment
    assert table(tmp_path / "marks.csv")[0]["Comment"][0] not in "=-+@"


def test_two_encodings_in_one_file_are_not_guessed_at(tmp_path):
    (tmp_path / "marks.csv").write_bytes(FROZEN.encode() + "s01,,s,,,Très bien".encode("cp1252"))
    with pytest.raises(kit.KitError, match="CSV UTF-8"):
        publish(CLASS, tmp_path)


def test_a_deleted_file_is_recovered_beside_the_new_one(tmp_path):
    (marked(tmp_path) / "marks.csv").unlink()
    assert "marks (recovered 1).csv" in publish(CLASS, tmp_path).once[0]
    assert table(tmp_path / "marks (recovered 1).csv")[0]["Points"] == "1.5"
    assert not publish(CLASS, tmp_path).once


def test_a_write_that_fails_halfway_leaves_the_marks_whole(tmp_path, monkeypatch):
    before = (marked(tmp_path) / "marks.csv").read_bytes()

    def open_in_excel(self, target):
        raise PermissionError(13, "Access is denied")

    monkeypatch.setattr(Path, "replace", open_in_excel)
    with pytest.raises(kit.KitError, match="open in another program"):
        marks.enter(CLASS, tmp_path, CLASS.rows[1], "why", points="1")
    assert (tmp_path / "marks.csv").read_bytes() == before
