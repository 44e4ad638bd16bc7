"""The kit that was attached to an activity is no student's work, and no data."""

import pytest

from kit.grading.collecting.collect import collect
from kit.grading.platforms.capytale import without_set_up
from tests.grading.generated import notebook, student, write

WHEEL = "uncertainty_kit-0.1.0-py3-none-any.whl"


@pytest.mark.parametrize(
    "set_up",
    [
        f'zipfile.ZipFile("{WHEEL}").extractall("/tmp/uncertainty-kit")',
        "sys.path.insert(0, '/tmp/uncertainty-kit')  # pour Capytale",
        f'with zipfile.ZipFile("{WHEEL}") as z:\n    z.extractall("/tmp/kit")',
        f'zipfile.ZipFile(\n    "{WHEEL}"\n).extractall(\n    "/tmp/uncertainty-kit"\n)',
        'zipfile.ZipFile("uncertainty_kit-0.1.0-py3-none-any (1).whl").extractall("k")',
        f'roue = "{WHEEL}"\nzipfile.ZipFile(roue).extractall("k")',
    ],
)
def test_the_old_set_up_goes_and_the_rest_of_its_cell_stays(set_up):
    rest = f"uncertainty = 0,1 mL  # see '{WHEEL}'"
    assert without_set_up(f"import sys\n{set_up}\n{rest}").split() == f"import sys {rest}".split()


@pytest.mark.parametrize("place", ["kit.py", "kit (1).py", "a_b/kit.py", WHEEL])
def test_an_attached_kit_is_passed_over_even_without_the_report(tmp_path, place):
    work = {"a_b/work.ipynb": student("s01"), "c_d.ipynb": notebook()}
    found = collect(write(tmp_path, work | {place: "import numpy"}))
    assert [one.file for one in found] == list(work)
    assert found[0].data_files() == []
