"""The output folder: its stored format, and what the teacher does to its files."""

import json
import zipfile
from pathlib import Path

import pytest

import kit
from kit.grading.gradebook.results_file import read_results
from kit.grading.reports.publishing import publish
from tests.grading.generated import results, row, stored, table

BEFORE, AFTER = results(row(s=0)), results(row(s=1))
FROZEN = Path(__file__).with_name("results_format_1.json")


def test_results_come_back_as_they_were_written(tmp_path):
    graded = results(row(flags=["copied"]), row("b.ipynb", name="s02", participant="7"), out_of=20)
    publish(graded, tmp_path)
    assert read_results(tmp_path) == graded
    assert stored(tmp_path)["s01.ipynb"]["grade"] == 6.67


def test_format_1_is_still_read_and_all_its_keys_still_written(tmp_path):
    (tmp_path / "results.json").write_bytes(FROZEN.read_bytes())
    then = stored(tmp_path)["s01.ipynb"]
    assert [one.score for one in read_results(tmp_path).rows] == [2.5]
    publish(read_results(tmp_path), tmp_path)
    now = stored(tmp_path)["s01.ipynb"]
    assert then.keys() <= now.keys()
    assert then["questions"]["s"].items() <= now["questions"]["s"].items()


def test_a_newer_format_is_refused(tmp_path):
    (tmp_path / "results.json").write_text(json.dumps({"format": 2}))
    with pytest.raises(kit.KitError, match="later version"):
        read_results(tmp_path)


@pytest.mark.parametrize("name", ["grades.xlsx", "grades.csv", "feedback/s01.html"])
def test_a_report_that_the_teacher_edited_is_kept(tmp_path, name):
    publish(BEFORE, tmp_path)
    path = tmp_path / name
    path.write_bytes(b"the teacher's work")
    assert "edited 1" in publish(AFTER, tmp_path).once[0]
    assert not publish(BEFORE, tmp_path).once
    assert path.with_stem(f"{path.stem} (edited 1)").read_bytes() == b"the teacher's work"


def test_a_report_that_is_open_in_excel_is_written_beside_it(tmp_path, monkeypatch):
    publish(BEFORE, tmp_path)
    replace = Path.replace

    def as_on_windows(self, target):
        if target.name == "grades.csv":
            raise PermissionError(13, "Access is denied")
        return replace(self, target)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", as_on_windows)
        for _ in range(2):
            assert "grades (new).csv" in publish(AFTER, tmp_path).notices[0]
    assert table(tmp_path / "grades (new).csv")[0]["s"] == "1"
    assert not publish(AFTER, tmp_path).notices
    assert [path.name for path in tmp_path.glob("grades*.csv")] == ["grades.csv"]
    assert table(tmp_path / "grades.csv")[0]["s"] == "1"


def test_each_submission_has_its_own_page_and_no_page_lingers(tmp_path):
    publish(BEFORE, tmp_path)
    names = ["../x", "NUL", "Zoé", "zoe", "a:b*", "y" * 200]
    publish(results(*(row(f"{n}.ipynb", name=name) for n, name in enumerate(names))), tmp_path)
    pages = {path.stem for path in (tmp_path / "feedback").iterdir()}
    assert pages == {"x", "NUL-", "Zoé", "zoe (2)", "a-b", "y" * 50}


def test_the_zip_of_feedback_has_moodles_names(tmp_path):
    publish(results(row(name="s01 b", participant="12"), row("s02.ipynb")), tmp_path)
    with zipfile.ZipFile(tmp_path / "feedback.zip") as archive:
        assert archive.namelist() == ["s01 b_12_assignsubmission_file_s01 b.html", "s02.html"]
