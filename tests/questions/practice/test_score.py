"""A student at the end of a practice exercise. Their numbers are worked out here with NumPy."""

import json
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

import kit
from kit.grading.assignment.release import released
from kit.notebook.progress import EMPTY, FILE, progress
from kit.questions import exercise, personal_data
from tests.questions.notebooks import START, TYPE_A, code_of, play, solved, write

FORMAT_1 = Path(__file__).parents[1] / "format_1_exercise.json"
TWO_PARTS = [*TYPE_A[:5], "md:## Going further", *TYPE_A[5:]]


def readings(identifier):
    return kit.personal_data(identifier).normal("x", 12.0, 0.3, size=8, decimals=4)


X, OTHER = readings("s07"), readings("s07 #1")


@pytest.fixture
def student(tmp_path, capsys, monkeypatch):
    """Opens an exercise as s07, and gives a function that runs a cell and returns its output."""
    monkeypatch.setattr(exercise, "_loaded", None)
    monkeypatch.setattr(personal_data, "_latest", None)
    monkeypatch.chdir(tmp_path)
    (tmp_path / FILE).write_bytes(EMPTY)

    def opened(cells=TWO_PARTS, graded=False, content=None):
        content = content or released(write(tmp_path / "wire.ipynb", cells), graded=graded)
        scope = play(c.replace('data("")', 'data("s07")') for c in code_of(content))

        def run(code):
            capsys.readouterr()
            play([code], scope)
            return capsys.readouterr().out

        return run

    return opened


def test_the_core_and_what_goes_further_are_counted_apart(student):
    run = student([*TWO_PARTS, solved('why = "Because."', '"why", 3, kind="manual"')])
    assert "Core: 0 / 3" in run("kit.score()") and progress() == {}
    run('m = x.mean()\nkit.check("m", m)\ns = x.std()\nkit.check("s", s)\nu = s / 8**0.5')
    said = run('kit.check("u", u)\nkit.check("z", (m - 11.5) / u)\nkit.score()')
    assert "Core: 2 / 3" in said and "Going further: 1 / 2, with 3 pt more" in said
    states = {line.split()[0]: line.split()[1] for line in said.splitlines() if " / " in line}
    assert [states[name] for name in ("m", "s", "u", "U", "z", "why")] == list("✔✘↪○↪•")
    assert {key: (one.kind, one.right) for key, one in progress().items()} == {
        "exercise:wire.m": ("question", True),
        "exercise:wire.s": ("question", False),
        "exercise:wire.u": ("question", True),
        "exercise:wire.z": ("further", True),
    }


@pytest.mark.parametrize(
    "tries",
    [
        ["...", "None", "..."],
        ["x.std()", "x.std()", "np.std(x)"],
        ["0", "1", "42", "777", "31415"],
        ['"help"', '"?"', "[1, 2]", "x"],
        ["x.std()", "123"],
    ],
)
def test_blanks_junk_and_the_same_answer_again_open_no_solution(student, tries):
    run = student()
    said = "".join(run(f'kit.check("s", {one})') for one in tries)
    said += run('kit.score()\nkit.score("s")')
    assert "ddof=1)\n" not in said and "now open" not in said and "that you can read" not in said
    assert not any(one.helped for one in progress().values())


def test_two_real_tries_open_the_solution_on_the_students_numbers(student):
    run = student()
    run('kit.check("s", x.std())')
    assert "now open" in run('kit.check("s", x.var(ddof=1))')
    run = student()  # the kernel starts again
    assert 'kit.score("s")' in run("kit.score()") and not progress()["exercise:wire.s"].helped
    said = run('kit.score("s")')
    assert "s = np.std(x, ddof=1)" in said and "SOLUTION" not in said
    assert f"s = {X.std(ddof=1):.6g}" in said and f"x = [{X[0]:g}, " in said
    assert progress()["exercise:wire.s"].helped


def test_a_solution_keeps_back_an_earlier_answer(student):
    said = student()('kit.check("u", 0.31)\nkit.check("u", 0.47)\nkit.score("u")')
    assert "the right value of s" in said and f"{X.std(ddof=1):.6g}" not in said


def test_a_simulation_that_is_run_again_is_one_try(student):
    draws = "u = np.std(np.random.default_rng().uniform(-1, 1, 2000))"
    run = student([START, solved(draws, '"u"')])
    cell = draws.replace("-1, 1", "-3, 3") + '\nkit.check("u", u)'
    run(f"In = [{cell!r}]")
    assert "now open" not in run(cell) + run(cell) + run(cell)


def test_under_a_kernel_a_solution_is_a_fold_and_text_stays_text(student, monkeypatch):
    run = student([START, solved("big = x.mean()<x[0]  # <b>", '"big"'), TYPE_A[3]])
    run('kit.check("big", x.mean() < x[0])\nkit.check("s", 0.777)\nkit.check("s", 0.888)')
    shown = []
    shell = SimpleNamespace(get_ipython=lambda: SimpleNamespace(kernel=None))
    monkeypatch.setitem(sys.modules, "IPython", shell)
    monkeypatch.setitem(sys.modules, "IPython.display", SimpleNamespace(display=shown.append))
    run("kit.score()")
    page = shown[-1]._repr_html_()
    assert page.count("<details style") == 2 and "x.mean()&lt;x[0]  # &lt;b&gt;" in page
    assert [one.helped for one in progress().values()] == [False, True]


def test_a_graded_exercise_gives_nothing_away(student):
    run = student(graded=True)
    run('kit.check("s", x.std())\nkit.check("s", x.std(ddof=1))')
    assert run("kit.score()") == run('kit.score("s")') and "is graded" in run("kit.score()")
    with pytest.raises(kit.KitError, match="is graded"):
        run("kit.new_numbers()")
    assert progress() == {}


def test_an_exercise_from_before_scores_gives_its_points_and_no_solution(student):
    run = student(content=FORMAT_1.read_bytes())
    assert "Score: 1 / " in run('kit.check("s", x.std(ddof=1))\nkit.score()')
    assert "no worked solution" in run('kit.score("s")') and progress() == {}


def test_new_numbers_leave_the_students_own_work_alone(student):
    run = student()
    before = run('kit.check("s", x.std(ddof=1))\nkit.score()')
    assert f"{OTHER[0]:g}, {OTHER[1]:g}" in run("again = kit.new_numbers()")
    assert "divided by n" in run("again.check(s=again.x.std())")
    assert "carried forward" in run("again.check(u=again.x.std() / 8**0.5)")
    assert "s: right" in run(f"again.check(s={OTHER.std(ddof=1):.3g})")
    assert "for the new numbers" in run('kit.check("s", again.x.std(ddof=1))')
    assert before.endswith(run("kit.score()")) and personal_data.latest_identifier() == "s07"
    assert f"{OTHER[0]:g}" not in run("kit.new_numbers(2)")


@pytest.mark.parametrize(
    ("code", "said"),
    [
        ('kit.score("S")', "m, s, u, U, z"),
        ("kit.score([0.2])", "in quotes"),
        ('kit.new_numbers().check("s", 0.2)', r"again.check\(m=0.25\)"),
        ("kit.new_numbers().s", "hold no s"),
        ("kit.new_numbers(0)", "number"),
    ],
)
def test_misuse_is_explained(student, code, said):
    with pytest.raises(kit.KitError, match=said):
        student()(code)


def test_all_of_it_runs_with_numpy_alone(tmp_path):
    cells = code_of(released(write(tmp_path / "wire.ipynb", TWO_PARTS)))
    absent = ["IPython", "nbformat", "ipywidgets", "jinja2", "scipy", "sympy", "matplotlib"]
    start = f"import sys\nsys.modules.update(dict.fromkeys({json.dumps(absent)}))"
    script = "\n".join([start, *cells, 'kit.score("m")', "kit.new_numbers()"])
    script = script.replace("m = ...", "m = x.mean()").encode()
    command = [sys.executable, "-X", "utf8", "-"]
    said = subprocess.run(command, input=script, capture_output=True, check=True).stdout.decode()
    assert "Core: 1 / 3" in said and "m = np.mean(x)" in said and "New numbers" in said
