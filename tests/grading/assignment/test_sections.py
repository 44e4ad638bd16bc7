"""What goes further, and the score's cells: in the handout, on paper and when grading."""

import json

import pytest

from kit.grading.assignment.release import released
from kit.grading.assignment.sections import FOLD, ends_in_further
from kit.grading.gradebook.results import Student
from kit.grading.gradebook.results_file import read_results
from kit.grading.paper.sheets import write_sheets
from kit.grading.pipeline import Options, grade
from kit.grading.reports.summary import headlines
from tests.grading import generated
from tests.questions.notebooks import START, solved, write


def solution(folder, heading="## Going further"):
    """It was saved with every heading folded. Its last answer is text, for which strays count."""
    cells = ["md:# Wire", START, "md:## The mean", solved("m = np.mean(x)", '"m"')]
    cells += [f"md:{heading}\nGive the spread.", solved("s = np.std(x, ddof=1)", '"s", 2')]
    cells += ["md:Why?", solved('why = "Chance."', '"why", kind="manual"')]
    path = write(folder / "wire.ipynb", cells)
    notebook = json.loads(path.read_bytes())
    for cell in notebook["cells"]:
        cell["metadata"] = {FOLD: True} if cell["source"].startswith("#") else {}
    path.write_text(json.dumps(notebook), encoding="utf-8")
    return path


@pytest.mark.parametrize(
    ("texts", "further"),
    [
        (["## Pour aller plus loin"], True),
        (["## 3. GOING FURTHER: a fit", "### A step", "Text"], True),
        (["Text\n\n### Pour aller plus loin (facultatif)\n```\n# a comment\n```"], True),
        (["## Going further", "## Conclusion"], False),
        (["# Title\nGoing further is for later."], False),
    ],
)
def test_a_heading_holds_what_follows_up_to_one_of_its_rank(texts, further):
    assert ends_in_further(texts) is further


@pytest.mark.parametrize("marks", ["#", "##"])
def test_only_what_goes_further_stays_folded_and_the_score_is_outside(tmp_path, marks):
    path = solution(tmp_path, f"{marks} Going further")
    cells = json.loads(released(path))["cells"]
    assert [c["source"][0] for c in cells if FOLD in c["metadata"]] == [f"{marks} Going further\n"]
    assert [c["source"][0] for c in cells[-2:]] == [f"{marks} Your score\n", "kit.score()"]
    graded = released(path, graded=True).decode()
    assert FOLD not in graded and "score" not in graded and "Give the spread." in graded


def test_paper_prints_what_goes_further_and_no_score(tmp_path):
    printed = write_sheets(solution(tmp_path), [Student("s01")], tmp_path / "sheets.html")
    page = printed.sheets.read_text(encoding="utf-8")
    assert "Going further" in page and "Give the spread." in page and "score" not in page


def test_grading_a_practice_exercise_whole_or_its_core_alone(tmp_path):
    path = solution(tmp_path)
    cells = json.loads(released(path))["cells"]

    def copy(identifier, mean, *below):
        typed = []
        for cell in cells:
            source = "".join(cell["source"]).replace('data("")', f'data("{identifier}")')
            typed.append((cell["cell_type"], source.replace("m = ...", f"m = {mean}")))
        return generated.notebook(*typed, *below)

    redone = 'm = np.max(again.x)\nkit.check("m", m)\nagain.check(m=m)'
    files = {
        "a.ipynb": copy("a", "..."),
        "b.ipynb": copy("b", "np.mean(x)", "again = kit.new_numbers()", redone),
    }
    copies = generated.write(tmp_path / "copies", files)
    whole = grade(path, copies, tmp_path / "out", Options(jobs=1, out_of=20)).results
    untouched, practised = whole.rows
    assert untouched.flags == practised.flags == () and practised.identifier == "b"
    assert {(a.verdict, a.review) for a in untouched.questions.values()} == {("missing", "")}
    assert whole.grade(practised) == 5 and not practised.pending
    assert "3 of the 4 points" in headlines(whole)[-1] and "--core" in headlines(whole)[-1]

    grade(path, copies, tmp_path / "out", Options(jobs=1, out_of=20, core=True))
    core = read_results(tmp_path / "out")
    assert [core.grade(row) for row in core.rows] == [0, 20]
    assert "Only the core" in (tmp_path / "out/class.html").read_text(encoding="utf-8")
