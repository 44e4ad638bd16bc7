import subprocess
import sys
from pathlib import Path

import pytest

import kit
from kit.grading.assignment.release import released
from kit.questions import exercise, personal_data
from tests.questions.notebooks import START, TYPE_A, code_of, play, solved, write

FORMAT_1 = Path(__file__).with_name("format_1_exercise.json")
X = kit.personal_data("s07").normal("x", 12.0, 0.3, size=8, decimals=4)


@pytest.fixture(autouse=True)
def fresh_kernel(monkeypatch):
    monkeypatch.setattr(exercise, "_loaded", None)
    monkeypatch.setattr(personal_data, "_latest", None)


@pytest.fixture
def student(tmp_path, capsys):
    """Opens an exercise as s07, and gives a function that runs a cell and returns its output."""

    def opened(cells=TYPE_A, graded=False, identifier="s07"):
        content = released(write(tmp_path / "solution.ipynb", cells), graded=graded)
        scope = play(c.replace('data("")', f'data("{identifier}")') for c in code_of(content))

        def run(code):
            capsys.readouterr()
            play([code], scope)
            return capsys.readouterr().out

        return run

    return opened


def test_a_practice_check_names_the_slip_and_never_the_answer(student):
    run = student()
    assert "no answer yet" in run('kit.check("s", s)')
    said = run('s = np.std(x)\nkit.check("s", s)')
    assert "divided by n" in said and "Hint" not in said
    assert "Hint: Think of the divisor." in run('kit.check("s", 0.777)')
    run('kit.check("s", s)')
    assert f"{X.std(ddof=1):.3f}"[:4] not in said
    assert "carried forward" in run('u = s / 8**0.5\ns = "reused"\nkit.check("u", u)')
    assert run('s = np.std(x, ddof=1)\nkit.check("s", s)') == "✔ s: right.\n"


def test_the_check_speaks_the_notebooks_language(student):
    run = student([START + 'kit.configure("fr")', TYPE_A[3]])
    assert "divisé par n" in run('kit.check("s", np.std(x))')


@pytest.mark.parametrize("graded", [False, True])
def test_an_empty_identifier_gets_a_reminder(student, graded):
    assert "identifier is empty" in student(graded=graded, identifier="")('kit.check("s", 1)')


def test_data_drawn_before_the_identifier_changed_gets_a_reminder(student):
    run = student(identifier="")
    said = run('data = kit.personal_data("s07")\nkit.check("s", np.std(x, ddof=1))')
    assert "Run all the cells again" in said
    assert "Run all" not in student()('kit.check("s", np.std(x, ddof=1))')


def test_a_graded_check_judges_the_form_alone(student):
    more = solved('r = kit.repeated(x, "mm")\nq = r', '"r", kind="written"', '"q"')
    run = student([*TYPE_A, more], graded=True)
    assert run('kit.check("s", np.std(x, ddof=1))') == run('kit.check("s", 99)')
    assert "usable form" in run('kit.check("s", 99)')
    assert "must be a number" in run('kit.check("s", "many")')
    assert "Write 0.13" in run('kit.check("s", (0,13))')
    assert "not enough" in run('kit.check("q", 3)')
    assert "cannot be read" in run('kit.check("r", "about 3")')
    assert "usable form" in run('kit.check("r", "3 +- 1 mm")')


def test_a_function_is_checked_and_a_wrong_one_is_paid_for_once(student):
    function = "def spread(y):\n    return np.std(y, ddof=1)"
    run = student([START, solved(function, '"spread"'), solved("s = 2 * spread(x) + 1", '"s"')])
    check = 'kit.check("spread", spread)'
    assert "no answer yet" in run(check)
    assert "End your function with return" in run(f"def spread(y):\n    print(y)\n{check}")
    assert "divided by n" in run(f"def spread(y):\n    return np.std(y)\n{check}")
    assert "carried forward" in run('kit.check("s", 2 * spread(x) + 1)')
    assert "not right" in run(f"spread = lambda y: np.std(x, ddof=1)\n{check}")
    assert run(f"import statistics\nspread = lambda z: statistics.stdev(z)\n{check}").startswith(
        "✔"
    )


def test_a_function_that_the_solution_never_calls_is_refused(student):
    with pytest.raises(kit.KitError, match="Call it at least once"):
        student([START, solved("def f(y):\n    return 2 * y", '"f"')])
    run = student([START, solved("def f(y):\n    return 2 * y", '"f"'), "print(f(3))"])
    assert "f: right" in run('kit.check("f", lambda y: y + y)')


def test_a_missing_data_file_is_explained(student, tmp_path):
    (tmp_path / "v.txt").write_text("3.5")
    run = student([START, solved('a = float(np.loadtxt("v.txt"))', '"a"')])
    assert "put it beside this notebook" in run('kit.check("a", 3.5)')


def test_misuse_is_explained(student, capsys):
    kit.check("s", 1)
    assert "run the folded cell" in capsys.readouterr().out
    with pytest.raises(kit.KitError, match="m, s, u, U, z"):
        student()('kit.check("S", 1)')
    with pytest.raises(kit.KitError, match="in quotes"):
        kit.check(0.2, 0.2)
    with pytest.raises(kit.KitError, match="newer version"):
        exercise.load_exercise(format=2, anything=1)
    with pytest.raises(kit.KitError, match="has been changed"):
        exercise.load_exercise(format=1, key="eyJjZW")


def test_a_question_shows_the_teacher_its_value(capsys):
    play(['import kit\ns = 0.25\nkit.question("s", 2)'])
    assert capsys.readouterr().out == "• Question s (2 pt): 0.25\n"
    with pytest.raises(kit.KitError, match="no variable t"):
        kit.question("t")


def test_an_exercise_of_format_1_is_checked_with_numpy_alone():
    """The file was released once and for all: it stands for those that students hold."""
    cells = [c.replace('data("")', 'data("s07")') for c in code_of(FORMAT_1.read_bytes())]
    script = "\n".join(cells).replace("s = ...", "s = 0.20626").replace("m = ...", "m = 12.0233")
    absent = ["IPython", "nbformat", "ipywidgets", "jinja2", "scipy", "sympy", "matplotlib"]
    script = f"import sys\nsys.modules.update(dict.fromkeys({absent}))\n{script}"
    command = [sys.executable, "-X", "utf8", "-"]
    done = subprocess.run(command, input=script.encode(), capture_output=True, check=True)
    assert done.stdout.decode().splitlines()[:3] == [
        "✔ m: right.",
        "✘ s: not right yet.",
        "  You divided by n instead of n − 1. With NumPy, write np.std(…, ddof=1).",
    ]
