import base64
import json
import re
import subprocess
import sys
from pathlib import Path

import matplotlib.pyplot as plt
import nbformat
import pytest

import kit
from kit.cli.release import run
from kit.grading.assignment.release import released
from kit.grading.assignment.solution import load_solution, prose_answers
from kit.grading.assignment.trial import trial
from kit.questions.marking.marker import mark
from kit.questions.recording import recording
from tests.questions.notebooks import START, TYPE_A, code_of, key_of, play, solved, write

PROSE = [
    "md:Conclude.\n### BEGIN SOLUTION\nSECRET ![](attachment:a.png)\n### END SOLUTION",
    'kit.question("why", 2, kind="manual")',
]
NESTED = "    ### BEGIN SOLUTION\n    {}\n    ### END SOLUTION\n"
GIVEN_CODE = [
    'print(f"{s:.3f}")\nw = 2 * s',
    "v = w + m\nv",
    'import matplotlib.pyplot as plt\n\nplt.hist(x / s)\nplt.xlabel("x");',
    'def half():\n    return u / 2\n\n\nnote = f"""{half()}\nb"""',
    "for one in x:\n    if one > m:\n        print(one)",
    "def f(a):\n" + NESTED.format("return 2 * a") + '\n\ny = f(3) + 1\nkit.question("y")',
    "print(round(y))",
    "L = []\nfor i in range(3):\n" + NESTED.format("L.append(i)") + "t = np.mean(L)",
    "A = np.zeros(3)\nfor j in range(3):\n" + NESTED.format("A[j] = j") + "print(A[..., 0], t + 1)",
    solved("import math\n\nlow, high = math.floor(m), 20") + "\nprint(math.sqrt(high - low))",
    solved("def g(a):\n    return a") + '\nb = g(2)\nkit.question("b")',
]


def handed_in(content):
    answers = {}
    with recording(lambda _: None, answers.__setitem__):
        play(code_of(content))
    plt.close("all")
    return answers


def test_the_student_gets_a_blank_and_a_check(tmp_path):
    cells = [TYPE_A[0], START.replace('""', '"teacher"'), *TYPE_A[2:]]
    content = released(write(tmp_path / "a.ipynb", cells))
    nbformat.validate(nbformat.reads(content.decode(), 4))
    key_cell, start, _, s, *_ = code_of(content)
    assert s == 's = ...\nkit.check("s", s)'
    assert 'personal_data("")' in start
    assert json.loads(content)["cells"][1]["metadata"]["jupyter"] == {"source_hidden": True}
    assert "ddof" in base64.b64decode(key_cell.split('"""')[1]).decode()


def test_the_bytes_are_those_of_the_frozen_exercise(tmp_path):
    # Files like this one are in students' hands. If the bytes must change, freeze a new sample
    # for this test, and leave this one to the test that opens it.
    frozen = Path(__file__).parents[2] / "questions" / "format_1_exercise_with_score.json"
    windows = [cell.replace("\n", "\r\n").strip("\r\n") for cell in TYPE_A]
    for cells in (TYPE_A, windows):
        path = write(tmp_path / "a.ipynb", cells)
        path.write_bytes(b"\xef\xbb\xbf" + path.read_bytes())
        with kit.configure("fr", "iut"):
            assert released(path) == frozen.read_bytes()


def test_a_graded_release_holds_nothing_of_the_solution(tmp_path):
    asked = '"s",\n    mistakes={"SECRET": 1},\n    hint="SECRET"'
    cells = [
        START,
        solved("SECRET = 1  # SECRET\ns = np.std(x, ddof=SECRET)", asked) + "  # SECRET",
        solved('t = "SECRET"\nkit.question("t")').lower().replace("secret", "SECRET"),
        "### BEGIN HIDDEN TESTS\nassert s != 'SECRET'\n### END HIDDEN TESTS",
        "md:=== BEGIN MARK SCHEME ===\nSECRET\n=== END MARK SCHEME ===",
        *PROSE,
    ]
    path = write(tmp_path / "a.ipynb", cells)
    notebook = json.loads(path.read_text("utf-8"))
    notebook["metadata"]["widgets"] = "SECRET"
    for cell in notebook["cells"]:
        cell["outputs"] = cell["metadata"]["note"] = "SECRET"
        cell["attachments"] = {"a.png": {"image/png": "SECRET"}}
    path.write_text(json.dumps(notebook))
    content = released(path, graded=True).decode()
    assert not re.search(r"SECRET|ddof|mistakes|[A-Za-z0-9+/]{40}", content)
    assert 'kit.check(\\"t\\", t)' in content


def test_an_untouched_exercise_runs_and_lints_and_a_filled_one_is_right(tmp_path):
    path = write(tmp_path / "a.ipynb", [*TYPE_A, *GIVEN_CODE])
    key, content = load_solution(path), released(path)
    assert mark(key, "", handed_in(content)).score == 0
    assert mark(key, "Zoé", handed_in(released(path, filled_by="Zoé"))).score == 7
    (tmp_path / "out.ipynb").write_bytes(content)
    config = Path(__file__).parents[3] / "pyproject.toml"
    for task in (["check", "--ignore", "F401,B007"], ["format", "--diff"]):  # as in exercises/
        command = [sys.executable, "-m", "ruff", *task, "--no-cache", "--config", config]
        done = subprocess.run([*command, tmp_path / "out.ipynb"], capture_output=True, text=True)
        assert done.returncode == 0, done.stdout


def test_given_code_runs_once_the_blank_is_filled(tmp_path, capsys):
    cells = code_of(released(write(tmp_path / "a.ipynb", [*TYPE_A, *GIVEN_CODE[:2]])))
    scope = play(c.replace("s = ...", "s = 0.25").replace("m = ...", "m = 1") for c in cells)
    assert scope["v"] == 1.5
    assert "0.250" in capsys.readouterr().out


def test_an_answer_typed_in_markdown_reaches_the_teacher(tmp_path):
    path = write(tmp_path / "a.ipynb", [*TYPE_A, *PROSE])
    key = load_solution(path)
    cell = "".join(json.loads(released(path))["cells"][-3]["source"])
    assert mark(key, "a", prose_answers(key, [cell])).marks["why"].verdict == "missing"
    typed = re.sub(r"\*.*\*", "They agree.", cell)
    why = mark(key, "a", prose_answers(key, [typed, cell])).marks["why"]
    assert (why.verdict, why.given, key.questions[-1].prompt) == (
        "manual",
        "They agree.",
        "Conclude.",
    )


def test_the_key_knows_the_title_and_each_lesson(tmp_path):
    more = "md:[Type B](02_b.ipynb)", solved("a = b = 1", '"a"', '"b", lesson="Chapter 4"')
    key = key_of(tmp_path, "md:# A wire\n[Type A](01_a.ipynb)", START, TYPE_A[2], *more)
    assert key.title == "A wire"
    assert [one.lesson for one in key.questions] == ["01_a.ipynb", "02_b.ipynb", "Chapter 4"]


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        ("### BEGIN SOLUTION\na = 1", "never closed"),
        ("md:### BEGIN SOLUTION\nIt agrees.", "never closed"),
        ("### BEGIN SOLUTION\n" + solved("a = 1"), "never closed"),
        ("a = 1\n### END SOLUTION", "no BEGIN"),
        ("a = 1  ### BEGIN SOLUTION", "looks like a marker"),
        ("### DÉBUT SOLUTION\na = 1\n### FIN SOLUTION", "looks like a marker"),
        ("a = [\n" + solved("1,") + "\n]", "cut a statement"),
        ('kit.question("a")', "has no variable"),
        ('kit.question("a", kind="manual")', "has no variable"),
        ('a = 2 * x[0]\nkit.question("a")', "students are given"),
        ('kit.question("m")', "already asked"),
        ("kit.question(m)", "name of a variable"),
        ('if m:\n    kit.question("x")', "line of its own"),
        ("a = = 1", "not valid Python"),
        (solved("a = 1 / 0", '"a"'), "ZeroDivisionError"),
        (solved("a = {}", '"a"'), "cannot be marked"),
        (solved("a = np.nan", '"a"'), "undefined"),
        (solved("a = 1", '"a", kind="written"'), "must be a quantity"),
        (solved("a = 1", '"a", points=-1'), "points"),
        (solved("a = 1", '"a", within=(0, 2)'), "measured"),
        ("while True:\n    pass", "loops turn"),
    ],
)
def test_a_faulty_solution_is_refused_with_the_cell_named(tmp_path, monkeypatch, cell, words):
    monkeypatch.setattr("kit.questions.solution.execution.MOST_TURNS", 1000)
    path = write(tmp_path / "a.ipynb", [*TYPE_A[:3], cell])
    with pytest.raises(kit.KitError, match=rf"(?s)[Cc]ell 4\b.*{words}"):
        run(path, None, graded=True)
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("content", [b"", b"\xff\x00", b"[]", b'{"cells": [3]}', b"[" * 10**5])
def test_a_file_that_is_no_notebook_is_refused(tmp_path, content):
    (tmp_path / "a.ipynb").write_bytes(content)
    with pytest.raises(kit.KitError, match="not a Jupyter notebook"):
        load_solution(tmp_path / "a.ipynb")


def test_sizes_beyond_the_limits_are_refused(tmp_path):
    with (tmp_path / "huge.ipynb").open("wb") as file:
        file.truncate(60_000_000)
    with pytest.raises(kit.KitError, match="larger than 50 MB"):
        load_solution(tmp_path / "huge.ipynb")
    with pytest.raises(kit.KitError, match="characters of code"):
        key_of(tmp_path, "a = 1\n" * 100_000)
    with pytest.raises(kit.KitError, match="at most 200"):
        key_of(tmp_path, *(solved(f"a{n} = 1", f'"a{n}"') for n in range(201)))


def test_release_replaces_nothing_but_an_untouched_exercise(tmp_path, capsys):
    path = write(tmp_path / "a.ipynb", TYPE_A[:3])
    output = tmp_path / "a_exercise.ipynb"
    assert run(path, None, graded=False) == run(path, output, graded=True) == 0
    assert "not secret" in capsys.readouterr().out
    with pytest.raises(kit.KitError, match="exercise for students"):
        run(output, None, graded=False)
    output.write_bytes(work := output.read_bytes().replace(b"m = ...", b"m = 12"))
    with pytest.raises(kit.KitError, match="someone's work"):
        run(path, output, graded=False)
    with pytest.raises(kit.KitError, match="solution itself"):
        run(path, tmp_path / "." / "a.ipynb", graded=False)
    assert output.read_bytes() == work


@pytest.mark.parametrize(
    ("cell", "found"),
    [
        (TYPE_A[3], []),
        (solved("s = x.std(ddof=1)", '"s", rtol=0.1'), [("warning", "slip")]),
        (solved("m = x.mean()", '"m", mistakes={"Off.": m + 0.001}'), [("warning", "slip")]),
        (solved("m = x.mean()", '"m", rtol=0.05'), [("warning", "classmates")]),
        (solved("m = 3.0", '"m"'), [("note", "same")]),
        (solved("m = np.random.normal(x[0], 0.3, 1000).mean()", '"m"'), [("note", "widened")]),
        (solved("T = [5, 6]", '"T", kind="measured", within=(0, 1)'), [("failure", "own_answer")]),
        (solved("d = np.random.normal(x[0], 0.3, 1000)", '"d"'), [("failure", "draws")]),
        (TYPE_A[2] + "\nprint(1 / 0)", [("failure", "whole")]),
    ],
)
def test_the_trial_reports_what_would_be_unfair(tmp_path, cell, found):
    findings = trial(key_of(tmp_path, START, cell)).findings
    assert [(one.level, one.code) for one in findings] == found


def test_a_question_that_fails_for_some_stops_the_release(tmp_path, capsys):
    path = write(tmp_path / "a.ipynb", [START, solved("r = np.sqrt(x[0] - 11.5)", '"r"')])
    assert run(path, None, graded=False) == 1
    assert re.search(r"\d+ of 120 identifiers .*question r", capsys.readouterr().out)
    assert list(tmp_path.iterdir()) == [path]


def test_a_simulation_is_not_said_to_accept_slips_that_it_refuses(tmp_path):
    """Its scatter follows each student's u, and its few data points are not its draws."""
    simulated = "u = np.std(np.random.normal(np.mean(y), a, 2000), ddof=1)"
    key = key_of(
        tmp_path,
        START + 'y = data.normal("y", 12, 1, size=30)',
        # Ten times larger for s01, on whose data the trial measures the scatter.
        'a = 1.0 if data.uniform("a", 0, 1, decimals=4) == 0.1982 else 0.1',
        solved(simulated, '"u", mistakes={"A third too large.": 1.33 * u}'),
    )
    assert [one.message for one in trial(key).findings if one.code == "slip"] == []


def test_a_file_named_by_its_place_on_the_teachers_computer_is_warned_of(tmp_path):
    key = key_of(tmp_path, START, 'file = "C:/Users/me/x.csv"', solved("y = x[0]", '"y"'))
    assert "absolute_path" in [one.code for one in trial(key).findings]


def test_data_drawn_with_numpy_is_one_warning_and_not_one_per_slip(tmp_path):
    drawn = "import kit\nimport numpy as np\nx = np.random.normal(12, 0.1, 8)"
    key = key_of(tmp_path, drawn, solved("s = np.std(x, ddof=1)", '"s"'))
    assert [one.code for one in trial(key).findings if one.level == "warning"] == ["loose"]
