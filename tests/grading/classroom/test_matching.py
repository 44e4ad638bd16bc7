"""From generated archives to students. The names are those of minerals and trees."""

import random
import re
import zipfile
from dataclasses import replace

import pytest

import kit
from kit.grading import csv_files
from kit.grading.assessing.submission import questions_of
from kit.grading.assignment.solution import load_solution
from kit.grading.classroom.choices import Choices
from kit.grading.classroom.stored import BLANK_WORKSHEET, CLASS_LIST
from kit.grading.collecting.collect import collect
from kit.grading.gradebook import marks, members
from kit.grading.gradebook.results import Asked, Flag, MarkedAnswer, Results, Row
from kit.grading.gradebook.results_file import read_results
from kit.grading.names import words_of
from kit.grading.pipeline import Options, grade
from kit.grading.reports.publishing import publish
from tests.grading.generated import asking, notebook, solution, student, table, write

LIST = """Nom;Prénom;Identifiant;Binôme
QUARTZ;Érable;s01;1
MICA;Frêne;s02;1
OPALE;Hêtre;s03;
OPALE;Hêtre-Orme;s04;
JADE;Saule;s05;
JADE;Saule;s06;
TOPAZE;If;s07;
BASALTE;Aulne;s08;
"""
QUESTIONS = (Asked("q", 100, "auto", skill="rea"),)


def graded(folder, files, listed=LIST, worksheet=None, **options):
    """Publish a class with no run. `files` maps each name to a score, or to (score, identifier)."""
    given = {name: one if isinstance(one, tuple) else (one, "") for name, one in files.items()}
    folder.mkdir(exist_ok=True)
    with zipfile.ZipFile(folder / "class.zip", "w") as archive:
        for name, (content, _) in given.items():
            archive.writestr(name, content if isinstance(content, str) else notebook())
    rows = []
    for one in collect(folder / "class.zip"):
        score, identifier = given[one.file]
        answers = {"q": MarkedAnswer(score, 100, "partial", answer=f"work-{score}-", digest="d")}
        parts = one.file, identifier, one.name, one.participant, str(score), answers
        rows.append(Row(*parts, owner=one.owner))
    kept = {CLASS_LIST: listed, BLANK_WORKSHEET: worksheet}
    write(folder / "out", {name: content for name, content in kept.items() if content})
    return publish(Results("TP", "en", QUESTIONS, tuple(rows), **options), folder / "out")


def scores(folder):
    """By the student's identifier, for those who have a mark."""
    listed = read_results(folder / "out").students
    rows = table(folder / "out" / "grades.csv")
    found = zip(
        (one.identifier for one in listed), (one["Score / 100"] for one in rows), strict=False
    )
    return {identifier: float(score) for identifier, score in found if score}


@pytest.mark.parametrize(
    ("file", "identifier", "theirs"),
    [
        ("TP3_topaze_if.ipynb", "", "s07"),
        ("IfTOPAZE (1).ipynb", "", "s07"),
        ("tp.ipynb", "S07", "s07"),
        ("tp.ipynb", "if topaze", "s07"),
        ("Topaze If/tp.ipynb", "", "s07"),
        ("hetre-orme opale.ipynb", "", "s04"),
        ("opale_hetre_tp.ipynb", "", "s03"),
        ("Erable Quartz.ipynb", "", "s01 s02"),
        ("Topaze If et Basalte Aulne.ipynb", "s08", "s07 s08"),
        ("tp_TOPAZE_BASALTE.ipynb", "", "s07 s08"),
        ("saule jade.ipynb", "s06", "s06"),
        ("topazeif_LATE_31_4410_tp.ipynb", "", "s07"),
        ("If Topaze_4_assignsubmission_file/topaze if - basalte aulne.ipynb", "", "s07 s08"),
        ("If Topaze_4_assignsubmission_file/basalte aulne.ipynb", "", "s07"),
        ("Binôme 1_4_assignsubmission_file/tp.ipynb", "", "s01 s02"),
    ],
)
def test_a_submission_goes_to_its_students(tmp_path, file, identifier, theirs):
    results = graded(tmp_path, {file: (60, identifier)}).results
    assert (scores(tmp_path), results.doubts) == (dict.fromkeys(theirs.split(), 60), ())
    assert [one["Student"] for one in table(tmp_path / "out/grades.csv")][::7] == [
        "QUARTZ Érable",
        "BASALTE Aulne",
    ]


@pytest.mark.parametrize(
    ("file", "identifier", "first"),
    [
        ("Topase If.ipynb", "", ("TOPAZE If",)),
        ("saule jade.ipynb", "", ("JADE Saule (s05)",)),
        ("opale.ipynb", "", ("OPALE Hêtre",)),
        ("topaze if.ipynb", "s08", ("TOPAZE If",)),
        ("Aulne Basalt_4_assignsubmission_file/tp.ipynb", "s07", ("BASALTE Aulne",)),
        ("Pin Aulne Basalte_4_assignsubmission_file/tp.ipynb", "", ("BASALTE Aulne",)),
        ("Untitled.ipynb", "", ()),
    ],
)
def test_a_doubtful_match_is_asked_and_not_guessed(tmp_path, file, identifier, first):
    published = graded(tmp_path, {file: (60, identifier)})
    (doubt,) = published.results.doubts
    assert (scores(tmp_path), doubt.suggested[:1]) == ({}, first)
    assert any("in doubt (1)" in notice for notice in published.notices)


def test_a_misspelt_partner_is_asked_about(tmp_path):
    (doubt,) = graded(tmp_path, {"tp_topaze_basalt.ipynb": (60, "s07")}).results.doubts
    assert (scores(tmp_path), doubt.suggested) == ({"s07": 60}, ("TOPAZE If", "BASALTE Aulne"))
    assert "may be theirs" in table(tmp_path / "out/grades.csv")[7]["Flags"]
    (tmp_path / "out/names.csv").write_text(
        "File,Students,Perhaps,Reference\ntp_topaze_basalt.ipynb,Topaze et basalte,,\n"
    )
    graded(tmp_path, {"tp_topaze_basalt.ipynb": (60, "s07")})
    assert scores(tmp_path) == {"s07": 60, "s08": 60}


def test_a_second_version_counts_for_the_pair_and_only_its_page_is_handed_back(tmp_path):
    files = {"TP Topaze Basalte.ipynb": (60, "s07"), "TP Topaze Basalte v2.ipynb": (90, "s07")}
    assert not graded(tmp_path, files).results.doubts
    assert scores(tmp_path) == {"s07": 90, "s08": 90}
    with zipfile.ZipFile(tmp_path / "out/feedback.zip") as pages:
        assert pages.namelist() == ["TOPAZE If.html", "BASALTE Aulne.html"]


def test_a_partners_untouched_copy_is_not_their_work(tmp_path):
    results = graded(tmp_path, {"s01.ipynb": 60, "s02.ipynb": 0}).results
    blank = replace(results.rows[1], questions={"q": MarkedAnswer(0, 100, "missing")})
    publish(replace(results, rows=(results.rows[0], blank)), tmp_path / "out")
    assert scores(tmp_path) == {"s01": 60, "s02": 60}


def test_a_questions_points_typed_for_one_member_do_not_change_the_other(tmp_path):
    write(tmp_path / "out", {"marks.csv": "Student,File,Question,Points\nMica Frêne,,q,10\n"})
    assert any("shares this work" in one for one in graded(tmp_path, {"s01.ipynb": 60}).notices)
    assert scores(tmp_path) == {"s01": 60, "s02": 60}
    assert "Mica Frêne,,q,10" in (tmp_path / "out/marks.csv").read_text("utf-8")


def test_the_teachers_choice_is_kept_for_that_work_and_no_other(tmp_path):
    graded(tmp_path, {"Topase.ipynb": (60, "x")})
    names = tmp_path / "out/names.csv"
    typed = names.read_text("utf-8-sig").replace(
        "Topase.ipynb,", "Topase.ipynb,if topaze + Aulne Basalte"
    )
    names.write_bytes(typed.replace(",", ";").encode("cp1252"))
    assert not graded(tmp_path, {"Topase.ipynb": (70, "x"), "s03.ipynb": 10}).results.doubts
    assert scores(tmp_path) == {"s03": 10, "s07": 70, "s08": 70}
    results = graded(tmp_path, {"Topase.ipynb": (20, "another")}).results
    assert scores(tmp_path) == {}
    Choices(tmp_path / "out").choose(results.rows[0], [])
    assert not publish(results, tmp_path / "out").results.doubts


def test_one_member_is_adjusted_alone_and_an_absent_student_can_be_marked(tmp_path):
    out, results = tmp_path / "out", graded(tmp_path, {"s01.ipynb": 60}).results
    members.adjust(results, out, results.students[1], points="40", comment="Left early.")
    members.adjust(results, out, results.students[7], points="0")
    marks.enter(results, out, results.rows[0], "q", points="70")
    graded(tmp_path, {"s01.ipynb": 60})
    assert scores(tmp_path) == {"s01": 70, "s02": 40, "s08": 0}
    pages = [
        (out / f"feedback/{name}.html").read_text("utf-8")
        for name in ("QUARTZ Érable", "MICA Frêne")
    ]
    assert ["Left early." in page for page in pages] == [False, True]
    assert all("work-60-" in page for page in pages)


def test_what_a_pair_shares_raises_no_flag(tmp_path):
    results = graded(tmp_path, {"s01.ipynb": 60, "s02.ipynb": 61, "s03.ipynb": 62}).results
    flags = [Flag("same_text", "Same.", (other,)) for other in ("s02.ipynb", "s03.ipynb")]
    first = replace(results.rows[0], flags=tuple(flags))
    again = publish(replace(results, rows=(first, *results.rows[1:])), tmp_path / "out").results
    assert again.rows[0].flags == (flags[1],)
    assert scores(tmp_path) == {"s01": 60, "s02": 61, "s03": 62}


@pytest.mark.parametrize(
    ("options", "marked"),
    [
        ({}, "12,26"),
        ({"step": 0.5}, "12,5"),
        ({"step": 0.25}, "12,25"),
        ({"step": 0.25, "round_up": True}, "12,5"),
    ],
)
def test_the_column_has_a_row_for_each_student(tmp_path, options, marked):
    graded(tmp_path, {"s03.ipynb": 61.3, "s07.ipynb": 100}, out_of=20, **options)
    column = (tmp_path / "out/pronote.txt").read_bytes().decode().split("\r\n")
    assert column == ["", "", marked, "", "", "", "20", "", ""]


def test_each_student_has_a_level_for_each_skill(tmp_path):
    graded(tmp_path, {"s03.ipynb": 24, "s04.ipynb": 25, "s07.ipynb": 74, "s08.ipynb": 100})
    levels = [one["Carry out"] for one in table(tmp_path / "out/grades.csv")]
    assert levels == ["", "", "1", "2", "", "", "3", "4"]
    assert "Carry out 3" in (tmp_path / "out/feedback/TOPAZE If.html").read_text("utf-8")


def test_names_stay_text(tmp_path):
    graded(tmp_path, {"s01.ipynb": 60}, 'Nom;Identifiant\n=1+1 <b>x</b>;s01\n@y "z";s02\n')
    assert [one["Student"] for one in table(tmp_path / "out/grades.csv")] == [
        "'=1+1 <b>x</b>",
        '\'@y "z"',
    ]
    pages = "".join(path.read_text("utf-8") for path in (tmp_path / "out").rglob("*.html"))
    assert "&lt;b&gt;x" in pages and "<b>x" not in pages


def test_capytale_gives_true_names_two_namesakes_and_no_student_for_its_files(tmp_path):
    lines = ["Hêtre-Orme Opale (TG3)", "Saule Jade (TG3)", "Saule Jade (TG4)", "Cœur d'If (TG3)"]
    report = "".join(f"{n}/4 {line} : rendu\n" for n, line in enumerate(lines, 1))
    attached = {"rapport.txt": report, "sujet.pdf": "%PDF", "outils.py": "", "Cours 3.ipynb": 0}
    own = {"opale_hetre-orme.ipynb": 10, "d-if_coeur.ipynb": 20}
    namesakes = {"jade_saule.ipynb": (30, "s06"), "jade_saule (1).ipynb": (40, "s05")}
    rows = graded(tmp_path, attached | own | namesakes).results.rows
    assert [row.name for row in rows] == [
        "Cœur d'If",
        "Saule Jade",
        "Saule Jade",
        "Hêtre-Orme Opale",
    ]
    assert rows[1].owner != rows[2].owner
    assert scores(tmp_path) == {"s04": 10, "s05": 40, "s06": 30}


def test_canvas_gives_one_student_all_the_files_of_one_id(tmp_path):
    files = {
        "topazeif_31_4410_tp.ipynb": notebook("open('ph.csv')"),
        "topazeif_31_4411_ph.csv": "1",
    }
    files |= {"topazeif_31_4412_notes.pdf": "", "micafrene_late_32_4413_tp.ipynb": notebook()}
    second, first = collect(write(tmp_path / "canvas", files))
    assert (first.name, second.name, first.participant) == ("topazeif", "micafrene", "")
    assert "ph.csv" in [file.name for file in first.data_files()]
    dated = {f"{name}_2026_1221_tp.ipynb": notebook() for name in ("mica", "jade")}
    assert [one.name for one in collect(write(tmp_path / "dated", dated))] == ["", ""]


def sheet(people):
    rows = [[f"Participant {n}", name, group, "", "100", ""] for n, name, group in people]
    titles = ["Identifier", "Full name", "Group", "Grade", "Maximum Grade", "Feedback comments"]
    return csv_files.written([titles, *rows], ",").decode()


def sent_to_moodle(folder):
    """The work that each participant gets: by their grade, and by the page that they are given."""
    rows = table(folder / "out/moodle.csv") if (folder / "out/moodle.csv").exists() else []
    grades = {
        int(one["Identifier"].split()[1]): float(one["Grade"]) for one in rows if one["Grade"]
    }
    pages = {}
    with zipfile.ZipFile(folder / "out/feedback.zip") as archive:
        for name in archive.namelist():
            if len(parts := name.split("_")) > 4 and parts[2] == "assignsubmission":
                pages[int(parts[1])] = float(re.search(rb"work-(\d+)-", archive.read(name))[1])
    return grades, pages


PEOPLE = [
    (1, "Érable Quartz", "Les Ohms"),
    (2, "Frêne Mica", "Les Ohms"),
    (3, "If Topaze", "Volt"),
    (4, "Aulne Basalte", "Default group"),
]


@pytest.mark.parametrize(
    "files",
    [
        {
            "Les Ohms_3_assignsubmission_file/tp.ipynb": 90,
            "Volt_1_assignsubmission_file/tp.ipynb": 40,
            "Default group_assignsubmission_file/tp.ipynb": 10,
        },
        {
            "Les Ohms-Érable Quartz_1_assignsubmission_file_/tp.ipynb": 90,
            "Les Ohms-Frêne Mica_2_assignsubmission_file_/tp.ipynb": 90,
            "Volt-If Topaze_3_assignsubmission_file_/tp.ipynb": 40,
            "Default group-Aulne Basalte_4_assignsubmission_file_/tp.ipynb": 10,
        },
    ],
    ids=["since 4.1", "before 4.1"],
)
@pytest.mark.parametrize("listed", [LIST, None], ids=["list", "no list"])
def test_a_teams_mark_and_page_go_to_each_member(tmp_path, files, listed):
    published = graded(tmp_path, files, listed, sheet(PEOPLE))
    assert sent_to_moodle(tmp_path) == ({1: 90, 2: 90, 3: 40, 4: 10},) * 2
    assert sum(bool(one["Score / 100"]) for one in table(tmp_path / "out/grades.csv")) == 4
    assert any("Allow updating records" in notice for notice in published.notices)
    pair = next(row for row in published.results.rows if row.name.startswith("Les Ohms"))
    marks.enter(published.results, tmp_path / "out", pair, "q", points="95")
    publish(published.results, tmp_path / "out")
    assert sent_to_moodle(tmp_path)[0] == {1: 95, 2: 95, 3: 40, 4: 10}


def test_a_number_that_belongs_to_another_name_is_not_believed(tmp_path):
    people = [(n, name, "") for n, name, _ in PEOPLE]
    published = graded(
        tmp_path, {"If Topaze_1_assignsubmission_file/a.ipynb": 90}, None, sheet(people)
    )
    assert sent_to_moodle(tmp_path) == ({}, {})
    assert any("by both name and number (1)" in notice for notice in published.notices)


def misspelt(name, dice):
    place = dice.randrange(1, len(name) - 1)
    return name[:place] + "y" + name[place + 1 :]


@pytest.mark.parametrize("seed", range(40))
def test_no_mark_or_page_reaches_a_student_who_did_not_hand_in_that_work(tmp_path, seed):
    dice = random.Random(seed)
    # Few names, so that namesakes and names within names are common.
    firsts, lasts = (
        ["Érable", "Frêne", "Frêne-Orme", "If", "Jade"],
        ["Jade", "Mica", "Mica Opale", "Topaze"],
    )
    names = [(dice.choice(firsts), dice.choice(lasts)) for _ in range(9)]
    numbers, layout = (
        dice.sample(range(1, 12), 9),
        dice.choice(["team", "copies", "alone", "canvas", "loose"]),
    )
    team_of = [f"Groupe {n // 2}" if layout in ("team", "copies") else "" for n in range(9)]
    files, work = {}, {}
    for n, (first, last) in enumerate(names):
        score = 10 + (n // 2 if team_of[n] else n)
        if random.Random(f"{seed} {score}").random() < 0.2:
            continue
        work[n], name = score, f"{first} {last}"
        label = dice.choice([name, f"{last}_{first}", misspelt(name, dice), "tp"])
        file = {
            "team": f"{team_of[n]}_{1 + n // 2}_assignsubmission_file/tp.ipynb",
            "copies": f"{team_of[n]}-{name}_{numbers[n]}_assignsubmission_file_/tp.ipynb",
            "alone": f"{name}_{numbers[n]}_assignsubmission_file/tp.ipynb",
            "canvas": f"{''.join(words_of(f'{last} {first}'))}_{numbers[n]}_{500 + n}_tp.ipynb",
            "loose": f"{label} {n}.ipynb",
        }[layout]
        files[file] = score, dice.choice(["", f"s{n:02}"])
    listed = "Nom;Prénom;Identifiant\n" + "".join(
        f"{b};{a};s{n:02}\n" for n, (a, b) in enumerate(names)
    )
    worksheet = sheet((numbers[n], " ".join(names[n]), team_of[n]) for n in range(9))
    with_list, with_sheet = dice.choice(
        [(True, True), (True, False), (False, True), (False, False)]
    )
    graded(tmp_path, files, with_list and listed, with_sheet and worksheet)
    for sent in sent_to_moodle(tmp_path):
        assert sent.items() <= {numbers[n]: score for n, score in work.items()}.items()
        if with_sheet and layout in ("team", "copies", "alone"):
            assert len(sent) == len(work)
    if with_list:
        assert scores(tmp_path).items() <= {f"s{n:02}": score for n, score in work.items()}.items()


def test_a_pair_that_hands_in_twice_is_graded_with_no_flag(tmp_path):
    files = {f"in/{name}.ipynb": student("s01") for name in ("quartz erable", "mica frene")}
    write(tmp_path, files | {"key.ipynb": solution(), "in/liste.csv": LIST})
    options = Options(class_list=tmp_path / "in/liste.csv")
    results = grade(tmp_path / "key.ipynb", tmp_path / "in", tmp_path / "out", options).results
    assert [row.flags for row in results.rows] == [(), ()]
    assert [row.score for row in results.register if row.marked] == [4, 4]


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8", "utf-8-sig"])
def test_a_data_file_reads_alike_in_the_solution_and_in_a_submission(tmp_path, encoding):
    ways = {
        "a": "np.loadtxt('m.csv', delimiter=';', skiprows=1)[0, 1]",
        "b": "float(np.genfromtxt('m.csv', delimiter=';', skip_header=1)[1, 1])",
        "c": "open('m.csv').read().index('é')",
        "d": "len(pathlib.Path('m.csv').read_text().split(';')[0])",
        "e": "pandas.read_csv(open('m.csv'), sep=';')['Température (°C)'].sum()",
    }
    first = "import pathlib, kit, pandas\nimport numpy as np"
    right = dict(zip(ways, [20.5, 21.5, 3, 5, 42], strict=True))
    files = {"key.ipynb": notebook(first, *(asking(*one) for one in ways.items()))}
    for who, answers in (("s01", ways), ("s02", right)):
        files[f"in/{who}.ipynb"] = notebook(first, *(f"{n} = {x}" for n, x in answers.items()))
    write(tmp_path, files)
    (tmp_path / "m.csv").write_bytes(
        "Durée;Température (°C)\r\n0;20.5\r\n1;21.5\r\n".encode(encoding)
    )
    results = grade(tmp_path / "key.ipynb", tmp_path / "in", tmp_path / "out").results
    assert [row.score for row in results.rows] == [5, 5]


def test_the_teacher_says_which_result_is_pooled(tmp_path):
    def pooled(options):
        cells = asking("A", "0.52", ', kind="measured"'), asking("c", "A / 0.163", options)
        write(tmp_path, {"key.ipynb": notebook("import kit", *cells)})
        return [
            one.name for one in questions_of(load_solution(tmp_path / "key.ipynb")) if one.pooled
        ]

    assert (pooled(""), pooled(", pool=True")) == (["A"], ["c"])
    with pytest.raises(kit.KitError, match="pool"):
        pooled(', pool="yes"')
