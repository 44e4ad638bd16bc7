"""``kit grade`` from end to end."""

import json
import subprocess
import sys
import tracemalloc
import zipfile
from pathlib import Path

import pytest

import kit
from kit.cli import main
from kit.grading.assessing.flags import with_class_flags
from kit.grading.assignment.sample_class import sample_class
from kit.grading.gradebook import marks, output_folder
from kit.grading.gradebook.results_file import read_results
from kit.grading.pipeline import Options, grade
from kit.grading.reports.publishing import publish
from tests.grading.generated import (
    asking,
    notebook,
    readings,
    results,
    row,
    solution,
    stored,
    student,
    table,
    write,
)

SOLUTIONS = Path(__file__).parents[2] / "solutions"
SHEET = 'Identifiant,Nom complet,Note,Note maximale\nParticipant2,s02,,"10,00"\n'


def moodle(number, file="tp.ipynb"):
    return f"s{number:02}_{number}_assignsubmission_file/{file}"


@pytest.fixture(scope="module")
def graded(tmp_path_factory):
    folder = write(tmp_path_factory.mktemp("class"), {"key.ipynb": solution(), "sheet.csv": SHEET})
    theirs = readings("s01")
    files = {
        moodle(1): student("s01"),
        moodle(2): student("s02", s="np.std(x)"),
        moodle(3): student("s03", mean=f"{theirs.mean():.6g}", s=f"{theirs.std(ddof=1):.4g}"),
        moodle(4): student(""),
        moodle(5): student("s05"),
        moodle(6): student(" S05"),
        moodle(7): student("s07"),
        moodle(7, "tp (1).ipynb"): student("s07", U="..."),
        moodle(8): student("s08", "1 / 0"),
        moodle(9): student("s09", "while True: pass"),
        moodle(10): student("s10")[:200],
        moodle(11): notebook("import kit", *(f'kit.check("{name}", 5)' for name in "abcs")),
        moodle(12): student("=1+1<b>", why='"<b>bold</b> \\x00 \\ud800"'),
        moodle(13): student("s13", **dict.fromkeys(["mean", "s", "u", "U", "why"], "...")),
        "__MACOSX/._tp.ipynb": "",
    }
    with zipfile.ZipFile(folder / "class.zip", "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    paths = [str(folder / name) for name in ("key.ipynb", "class.zip", "out", "sheet.csv")]
    flags = ["-o", paths[2], "--worksheet", paths[3], "--out-of", "20", "--timeout", "3"]
    assert main(["grade", *paths[:2], *flags]) == 0
    return folder / "out"


@pytest.mark.parametrize(
    ("file", "score", "flags"),
    [
        (moodle(1), 4, []),
        (moodle(2), 3, []),
        (moodle(3), 2, ["copied"]),
        (moodle(4), 4, ["empty_identifier"]),
        (moodle(5), 4, ["shared_identifier"]),
        (moodle(6), 4, ["shared_identifier"]),
        (moodle(7), 4, ["two_files"]),
        (moodle(7, "tp (1).ipynb"), 3, ["two_files"]),
        (moodle(8), 4, ["cell_failed"]),
        (moodle(9), 4, ["limit"]),
        (moodle(10), 0, ["unreadable"]),
        (moodle(11), 0, ["other_assignment"]),
        (moodle(12), 4, []),
        (moodle(13), 0, []),
    ],
)
def test_flags_tell_the_teacher_and_take_no_points(graded, file, score, flags):
    one = stored(graded)[file]
    assert (one["score"], one["max_score"], one["flag_codes"]) == (score, 6, flags)


def test_one_slip_costs_once_and_is_explained_everywhere(graded):
    one = stored(graded)[moodle(2)]
    verdicts = [question["verdict"] for question in one["questions"].values()]
    assert verdicts == ["right", "wrong", "carried", "carried", "manual"]
    assert "n − 1" in one["questions"]["s"]["diagnosis"]
    page = (graded / one["feedback"]).read_text(encoding="utf-8")
    assert "n − 1" in page and "Type A (01_type_a.ipynb)" in page
    assert "n − 1" in (graded / "class.html").read_text(encoding="utf-8")
    assert table(graded / "grades.csv")[1]["Grade / 20"] == "10"
    assert table(graded / "moodle.csv")[0]["Note"] == "5,00"


def test_every_submission_has_a_row_and_a_page(graded):
    assert len(stored(graded)) == len(table(graded / "grades.csv")) == 14
    assert len(list((graded / "feedback").iterdir())) == 14
    assert type(json.loads((graded / "results.json").read_bytes())["confined"]) is bool
    assert "s01" in stored(graded)[moodle(3)]["flags"][0]


def test_killed_halfway_and_run_again_no_mark_is_lost(tmp_path):
    files = {f"in/s{n}.ipynb": student(f"s{n}") for n in range(2)}
    write(tmp_path, files | {"key.ipynb": solution("fr")})
    paths = tmp_path / "key.ipynb", tmp_path / "in", tmp_path / "out"
    first = grade(*paths).results
    marks.enter(first, paths[2], first.rows[0], "why", points="1,5", comment="Bien")
    with (paths[2] / "marks.csv").open("a", encoding="utf-8") as by_hand:
        by_hand.write(";s1.ipynb;s;0,5\n")
    write(tmp_path, {"in/slow.ipynb": student("slow", "import time; time.sleep(25)")})
    command = [sys.executable, "-m", "kit", "grade", "key.ipynb", "in", "-o", "out", "--jobs", "1"]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE) as process:
        assert b"1/3" in process.stderr.readline()
        process.kill()
    assert len(read_results(paths[2]).rows) == 2
    (tmp_path / "in/slow.ipynb").unlink()
    again = grade(*paths).results
    assert [one.score for one in again.rows] == [5.5, 3.5]
    assert "Bien" in (paths[2] / "feedback/s0.html").read_text(encoding="utf-8")
    assert table(paths[2] / "grades.csv", ";")[0]["Points / 6"] == "5,5"


@pytest.mark.parametrize("writes", range(1, 9))
def test_an_interruption_between_any_two_reports_loses_nothing(tmp_path, monkeypatch, writes):
    before, after = results(row(s=0)), results(row(s=1), row("s02.ipynb"))
    publish(before, tmp_path)
    marks.enter(before, tmp_path, before.rows[0], "why", points="2")
    replace, count = output_folder._replace, iter(range(1, 100))

    def interrupted(draft, path):
        replace(draft, path)
        if next(count) == writes:
            raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(output_folder, "_replace", interrupted)
        publish(after, tmp_path)
    published = publish(before, tmp_path)
    assert (published.results.rows[0].score, published.once) == (2, [])


MEASURED = notebook(
    "import numpy as np\nimport matplotlib.pyplot as plt\nimport kit",
    asking("t", "[2.01, 2.03, 1.99, 2.00]", ', kind="measured", within=(1, 3)'),
    asking("curve", "[5, 10, 15, 20]", ', kind="measured"'),
    asking("T", 'kit.repeated(t, "s")'),
    asking("text", "T", ', kind="written"'),
    asking("fig", "plt.plot(curve)[0].figure", ', kind="manual"'),
    ("markdown", "Conclude.\n### BEGIN SOLUTION\nIt agrees.\n### END SOLUTION"),
    'kit.question("end", kind="manual")',
)


def test_a_sample_class_with_measurements_a_figure_and_a_paragraph(tmp_path):
    key = write(tmp_path, {"key.ipynb": MEASURED}) / "key.ipynb"
    (tmp_path / "sample.zip").write_bytes(sample_class(key, size=5))
    first, *_ = grade(
        key, tmp_path / "sample.zip", tmp_path / "out", Options(language="fr")
    ).results.rows
    assert (first.score, first.pending, first.flags) == (4, 2, ())
    assert first.questions["end"].answer == "(Generated) It agrees."
    assert "data:image/png;base64" in (tmp_path / "out/feedback/s01.html").read_text("utf-8")
    report = (tmp_path / "out/class.html").read_text(encoding="utf-8")
    assert "Moyenne de 4 résultats" in report and "Aberrant" in report
    assert report.count("Mise en commun") == 2  # not the curve, nor the readings behind T
    assert "classe fictive" in report


def test_memory_does_not_grow_with_the_students_figures(tmp_path):
    """Each hands in 400 kB of figure, of which the grader holds a few at a time."""
    key = notebook("import kit", asking("fig", "None", ', kind="manual"'))
    code = """import kit, os, base64
from kit.questions import recording
png = base64.b64encode(b"\\x89PNG\\r\\n\\x1a\\n" + os.urandom(400_000)).decode()
recording.listener().answer("fig", {"form": "figure", "png": png})"""
    write(tmp_path, {"key.ipynb": key} | {f"in/s{n}.ipynb": notebook(code) for n in range(50)})
    tracemalloc.start()
    try:
        done = grade(tmp_path / "key.ipynb", tmp_path / "in", tmp_path / "out", Options(jobs=1))
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert all(one.questions["fig"].figures for one in done.results.rows)
    assert peak < 50 * 400_000 * 0.8


def test_a_class_with_one_identifier_gets_short_flags():
    rows = [row(f"{n}.ipynb", identifier="me") for n in range(300)]
    flagged = with_class_flags(rows, {one.file: one.file for one in rows}, {})
    assert flagged[0].flags[0].message.endswith("1.ipynb, 2.ipynb, 3.ipynb and 296 more.")


@pytest.mark.parametrize(
    ("out", "options", "said"),
    [
        ("in", {}, "Choose another folder"),
        ("out", {"out_of": 1e300}, "cannot be out of"),
        ("out", {"worksheet": "key.ipynb"}, "not a Moodle grading worksheet"),
        ("out", {"worksheet": "none.csv"}, "cannot be read"),
        ("key.ipynb", {}, "cannot be written"),
    ],
)
def test_a_wrong_call_is_refused_before_any_run(tmp_path, out, options, said):
    write(tmp_path, {"key.ipynb": solution(), "in/s01.ipynb": student("s01")})
    options = {k: tmp_path / v if isinstance(v, str) else v for k, v in options.items()}
    with pytest.raises(kit.KitError, match=said):
        grade(tmp_path / "key.ipynb", tmp_path / "in", tmp_path / out, Options(**options))
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("key", sorted(SOLUTIONS.glob("fr/?[07]_*")), ids=lambda path: path.stem)
def test_shipped_solutions_make_a_sample_class(tmp_path, key):
    (tmp_path / "sample.zip").write_bytes(sample_class(key, size=4))
    done = grade(key, tmp_path / "sample.zip", tmp_path / "out").results
    flawless = done.rows[0].questions.values()
    assert {one.verdict for one in flawless} <= {"right", "manual"}
    assert not [flag for one in done.rows for flag in one.flags if flag.code != "copied"]
    assert [one.name for one in done.questions if one.pooled] in ([], ["result"])


def test_an_honest_slip_that_lands_on_a_classmates_number_is_no_copy(tmp_path):
    assert readings("s21").std() == pytest.approx(readings("s153").std(ddof=1), rel=1e-3)
    files = {"in/a.ipynb": student("s21", s="np.std(x)"), "in/b.ipynb": student("s153")}
    write(tmp_path, files | {"key.ipynb": solution()})
    done = grade(tmp_path / "key.ipynb", tmp_path / "in", tmp_path / "out").results
    assert [one.flags for one in done.rows] == [(), ()]
