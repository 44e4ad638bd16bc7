"""Work that running a notebook does not show, or that only ran on the student's computer."""

import zipfile
from pathlib import Path

import pytest

import kit
from kit.grading.assessing.student_text import Handout
from kit.grading.assignment.release import released
from kit.grading.assignment.solution import load_solution
from kit.grading.collecting.collect import collect
from kit.grading.collecting.data_files import with_local_paths
from kit.grading.collecting.notebook_files import parse_notebook
from kit.grading.pipeline import grade
from kit.grading.reports.pages import class_page, feedback_page, render
from kit.grading.reports.pooling import pool
from kit.grading.reports.summary import spread
from tests.grading.generated import asking, notebook, results, row, solution, student, write

SOLUTIONS = Path(__file__).parents[3] / "solutions"
WITH_PROSE = [p for p in sorted(SOLUTIONS.glob("*/*.ipynb")) if b'"manual' in p.read_bytes()]
BLANK = 'why = ...\nkit.check("why", why)'
PROMPT = ("markdown", "Give **why**.")


def stray(path, *cells):
    key = load_solution(path)
    return Handout(path, key).stray_answer(
        key.questions[-1], parse_notebook(notebook(*cells).encode())
    )


@pytest.mark.parametrize(
    ("cells", "found"),
    [
        ([PROMPT, BLANK], ""),
        ([PROMPT, BLANK, ""], ""),
        ([("markdown", "Give **why** ."), 'why = ""\nkit.check("why", why)'], ""),
        (["print(U)", PROMPT, BLANK], ""),
        ([PROMPT, BLANK, ("markdown", "More readings.")], "More readings."),
        ([PROMPT, ("markdown", "More readings."), BLANK], "More readings."),
        ([("markdown", "Give **why**.\n\nMore readings."), BLANK], "More readings."),
        ([PROMPT, ("markdown", "More readings.")], "More readings."),
        ([PROMPT, f"# More readings.\n{BLANK}"], "# More readings."),
        ([PROMPT, "why = 'It's s.'\nkit.check('why', why)"], "why = 'It's s.'"),
        ([PROMPT, BLANK, "plt.hist(x)"], "plt.hist(x)"),
        ([PROMPT, f"U = 2 * u\nprint(U)\n{BLANK}"], ""),
    ],
)
def test_a_written_answer_is_found_where_the_student_put_it(tmp_path, cells, found):
    assert stray(write(tmp_path, {"key.ipynb": solution()}) / "key.ipynb", *cells) == found


def test_an_answer_box_may_lose_its_hidden_marks(tmp_path):
    box = "Conclude.\n\n### BEGIN SOLUTION\nThey agree.\n### END SOLUTION"
    key = notebook("import kit", ("markdown", box), 'kit.question("why", kind="manual")')
    path = write(tmp_path, {"key.ipynb": key}) / "key.ipynb"
    cells = [(cell.kind, cell.source) for cell in parse_notebook(released(path))]
    assert stray(path, *cells) == ""
    typed = [(kind, "Conclude.\nNo." if kind == "markdown" else words) for kind, words in cells]
    assert stray(path, *typed) == "No."


@pytest.mark.parametrize("path", WITH_PROSE, ids=lambda path: path.stem)
def test_an_untouched_exercise_holds_no_answer(path):
    key = load_solution(path)
    handout, cells = Handout(path, key), parse_notebook(released(path, key=key))
    assert {handout.stray_answer(q, cells) for q in key.questions if q.kind == "manual"} == {""}


@pytest.mark.parametrize(
    ("code", "local"),
    [
        (r'f(r"C:\Users\s01\Mes TP\PH.csv")', 'f(r"data/ph.csv")'),
        ("f('/content/drive/MyDrive/ph.csv', 'r')", "f('data/ph.csv', 'r')"),
        ('f("/content/ph.csv"), f("~/TP d\'eau/ph.csv")', 'f("data/ph.csv"), f("data/ph.csv")'),
        ('f("/home/s01/other.csv")', None),
        ('f("https://example.org/ph.csv")', None),
    ],
)
def test_only_a_path_to_a_file_at_hand_is_made_local(code, local):
    assert with_local_paths(code, ["data/ph.csv"]) == (local or code)


@pytest.fixture(scope="module")
def graded(tmp_path_factory):
    start = "import kit\nimport numpy as np\nk = float(np.loadtxt('k.txt'))"
    key = notebook(
        start,
        asking("V", "3.0", ', kind="measured", within=(2, 5)'),
        asking("m", "k * V"),
        asking("n", "2 * m"),
        asking("why", '"So."', ', kind="manual"'),
    )

    def work(first=start, V="3.1", m="k * V", *extra):
        lines = {"V": V, "m": m, "n": "2 * m", "why": "..."}.items()
        return notebook(first, *(f'{n} = {x}\nkit.check("{n}", {n})' for n, x in lines), *extra)

    files = {
        "in/a/tp.ipynb": work(start.replace("k.txt", "C:/Users/a/k.txt")),
        "in/b/tp.ipynb": work(start, "3.2", "k * <b>V"),
        "in/c/tp.ipynb": work(start, "31", "k * V", ("markdown", "It is iron.")),
    }
    folder = write(tmp_path_factory.mktemp("work"), files | {"key.ipynb": key, "k.txt": "2"})
    with kit.configure(language="fr"):
        return grade(folder / "key.ipynb", folder / "in", folder / "out").results


def test_a_data_file_named_by_its_place_on_the_students_computer_is_found(graded):
    assert (graded.rows[0].score, graded.rows[0].flags) == (3, ())


def test_a_failed_cell_is_told_once_and_shown_beside_the_answer_that_it_cost(graded, tmp_path):
    one = graded.rows[1]
    first, following = (flag.message for flag in one.flags if flag.code == "cell_failed")
    assert "SyntaxError" in first and following.endswith(" 4.")
    lost = one.questions["m"]
    assert lost.verdict == "missing" and "cellule 3" in lost.diagnosis
    card = render("answer.html", results=graded, row=one, outcome=lost, folder=tmp_path, remarks=[])
    assert "m = k * &lt;b&gt;V" in card
    assert one.questions["V"].work == ""


def test_a_paragraph_in_a_cell_of_its_own_waits_for_the_teacher(graded):
    answers = [(one.questions["why"].verdict, one.questions["why"].answer) for one in graded.rows]
    assert answers == [("missing", ""), ("missing", ""), ("manual", "It is iron.")]


def test_a_measurement_out_of_bounds_is_not_pooled(graded):
    pooled = pool(graded, graded.questions[0])
    assert [group.student for group in pooled.groups] == ["a/tp", "b/tp"]
    assert pooled.mean.value == pytest.approx(3.15)


def test_a_solution_that_sets_no_language_is_reported_in_the_teachers(graded):
    assert graded.language == "fr"


def test_a_student_with_two_files_counts_once_and_moodles_folders_are_not_shown(tmp_path):
    two = {"name": "s01", "identifier": "s01", "participant": "7", "flags": ["two_files"]}
    draft, final = (f"s01_7_assignsubmission_file_/{name}.ipynb" for name in ("draft", "final"))
    graded = results(row(draft, s=0, **two), row(final, **two), row("s02.ipynb"))
    assert spread(graded).mean == 1
    pages = class_page(graded, []) + feedback_page(graded, graded.rows[0], tmp_path)
    assert "draft.ipynb" in pages and "assignsubmission_file_/" not in pages


@pytest.mark.parametrize(("folder", "size"), [("copies", 2), ("TP 3", 5)])
def test_capytale_may_put_the_class_in_one_folder(tmp_path, folder, size):
    names = [f"s{number:02}" for number in range(size)]
    with zipfile.ZipFile(tmp_path / "class.zip", "w") as archive:
        archive.writestr("rapport.txt", "generated")
        for name in names:
            archive.writestr(f"{folder}/{name}.ipynb", student(name))
    found = collect(tmp_path / "class.zip")
    assert [one.name for one in found] == names
    assert len({one.owner for one in found}) == size


def test_earlier_results_among_the_submissions_are_no_students(tmp_path):
    reports = ("results.json", "class.html", "grades.xlsx", "feedback/s01.html")
    write(tmp_path, {"s01/tp.ipynb": student("s01")} | {f"old/{name}": "" for name in reports})
    assert [one.file for one in collect(tmp_path)] == ["s01/tp.ipynb"]


def test_an_exercise_of_the_first_release_holds_no_answer_though_its_solution_was_reworded():
    path = SOLUTIONS / "fr" / "06_rounding.ipynb"
    key = load_solution(path)
    cells = parse_notebook(Path(__file__).with_name("first_release_exercise.json").read_bytes())
    handout = Handout(path, key)
    assert {handout.stray_answer(question, cells) for question in key.questions} == {""}
