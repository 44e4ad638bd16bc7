import csv
import io
import re
from dataclasses import replace

import pytest

import kit
from kit.grading import csv_files
from kit.grading.classroom.matching import roster, with_students
from kit.grading.platforms.moodle import Worksheet
from kit.grading.reports import for_moodle
from tests.grading.generated import results, row

ENGLISH = """\ufeffIdentifier,"Full name",Status,Grade,"Maximum Grade",\
"Last modified (grade)","Feedback comments"
"Participant 11",s01,"Submitted, late",,20.00,-,
"Participant 12",s02,Submitted,,20.00,-,"Seen in class"
"Participant 13",s03,"No submission",5.00,20.00,-,
"""
FRENCH = """\ufeffIdentifiant,"Nom complet",Statut,Note,"Note maximale",\
"Dernière modification (note)","Feedback par commentaires"
Participant11,s01,"Remis, en retard",,"20,00",-,
Participant12,s02,Remis,,"20,00",-,"Seen in class"
Participant13,s03,"Pas de travail remis","5,00","20,00",-,
"""
CLASS = results(row("a.ipynb", participant="11"), row("b.ipynb", s=0, participant="12"))


def cells(content):
    return list(csv.reader(io.StringIO(content.decode("utf-8-sig"), newline="")))


def filled(content, graded=CLASS):
    sheet = Worksheet(content, "sheet.csv")
    content, notices = for_moodle.filled(with_students(graded, roster([], sheet), sheet, {}), sheet)
    return cells(content), " ".join(notices)


@pytest.mark.parametrize(
    ("sheet", "grades"), [(ENGLISH, ["6.67", "0.00", "5.00"]), (FRENCH, ["6,67", "0,00", "5,00"])]
)
def test_grades_are_scaled_and_other_cells_untouched(sheet, grades):
    lines, notices = filled(sheet.encode())
    assert [line[3] for line in lines[1:]] == grades
    for line, before in zip(lines, cells(sheet.encode()), strict=True):
        assert line[:3] + line[4:6] == before[:3] + before[4:6]
        assert line[6].startswith(before[6])
    assert "no submission (1): s03" in notices


def test_a_grade_with_answers_left_to_mark_says_so():
    lines, notices = filled(ENGLISH.encode())
    assert "Provisional mark" in lines[1][6]
    assert "is provisional: 2" in notices


def test_a_sheet_saved_by_french_excel_goes_back_as_moodle_reads_it():
    stream = io.StringIO()
    csv.writer(stream, delimiter=";").writerows(cells(FRENCH.encode()))
    assert filled(stream.getvalue().encode("cp1252")) == filled(FRENCH.encode())


def test_filling_a_filled_sheet_does_not_pile_comments_up():
    once, _ = filled(ENGLISH.encode())
    assert filled(csv_files.written(once, ","))[0] == once


def test_nor_after_moodle_has_stripped_the_tags():
    once, _ = filled(ENGLISH.encode())
    stripped = [[re.sub("<[^>]*>", "", cell) for cell in line] for line in once]
    stripped[2][6] += " Well done."
    again, _ = filled(csv_files.written(stripped, ","))
    assert again[1] == once[1]
    assert again[2][6] == once[2][6].replace("Seen in class", "Seen in class Well done.")


@pytest.mark.parametrize(
    "earlier",
    [
        "Provisional mark. Answers that your teacher has yet to mark: 1.s: 1/1why: Not marked yet",
        "s\u00a0: 0/1 — Vous avez divisé par n.why\u00a0: 1,5/2",
    ],
)
def test_nor_the_stripped_comment_of_the_first_release(earlier):
    sheet = ENGLISH.replace("Seen in class", f"Seen in class{earlier}")
    assert filled(sheet.encode())[0] == filled(ENGLISH.encode())[0]


def test_what_does_not_match_is_reported():
    graded = results(
        row("a.ipynb", s=0, participant="11"),
        row("a (1).ipynb", participant="11"),
        row("b.pdf", s=0, participant="12", flags=["unreadable"]),
        row("S03.ipynb"),
        row("z.ipynb", participant="99"),
    )
    lines, notices = filled(ENGLISH.encode(), graded)
    assert [line[3] for line in lines[1:]] == ["6.67", "", "6.67"]
    for said in ("taken for (1): s01", "marked (1): s02", "replaced, for (1): s03", "(1): z.ipynb"):
        assert said in notices


def test_a_comment_is_text_in_moodles_html():
    lines, _ = filled(ENGLISH.encode(), results(replace(CLASS.rows[0], comment="<b>a</div>")))
    assert "&lt;b&gt;a&lt;/div&gt;" in lines[1][6]


@pytest.mark.parametrize(
    ("sheet", "said"),
    [
        ("", "not a Moodle grading worksheet"),
        ("name,mark\n", "not a Moodle grading worksheet"),
        (ENGLISH.replace("Maximum Grade", "Scale"), "points rather than a scale"),
        (ENGLISH.replace("20.00", "", 1), "row 2"),
    ],
    ids=["empty", "another table", "a scale", "no maximum"],
)
def test_another_file_is_refused(sheet, said):
    with pytest.raises(kit.KitError, match=said):
        Worksheet(sheet.encode(), "sheet.csv")
