"""The blanks of lesson 12, which the notebook checks by itself."""

import re
from pathlib import Path

import nbformat
import pytest

from kit.notation.language import LANGUAGES

NOTEBOOKS = Path(__file__).parent.parent / "notebooks"
GIVEN = ("imports", "checker", "data", "table", "blank-mean", "two-means")

pytestmark = pytest.mark.parametrize("language", LANGUAGES)


@pytest.fixture
def cells(language):
    lesson = nbformat.read(NOTEBOOKS / language / "12_tables.ipynb", 4)
    return {cell.id: cell.source for cell in lesson.cells}


@pytest.fixture
def verdict(cells, capsys):
    """What a blank's cell prints once these lines replace the blank."""
    scope = {}
    for name in GIVEN:
        exec(cells[name], scope)

    def of(blank, lines):
        capsys.readouterr()
        exec(re.sub(r"(?m)^\w+ = \.\.\.$", lines, cells[f"blank-{blank}"]), scope)
        return capsys.readouterr().out

    return of


def test_the_worked_lines_are_right(cells, verdict):
    for blank in ("u", "mean", "chi2"):
        lines = re.search(r"```python\n(.*?)```", cells[f"worked-{blank}"], re.DOTALL)[1]
        assert verdict(blank, lines).startswith("✓"), blank


def test_numbers_from_a_calculator_are_right(verdict):
    assert verdict("u", "u_k = [12, 13, 16, 20, 26, 40]").startswith("✓")
    assert verdict("mean", "x_mean = 3025").startswith("✓")
    assert verdict("chi2", "chi2 = 5.3").startswith("✓")


def test_the_usual_slips_are_refused(verdict):
    for blank, lines in (
        ("u", "u_k = x * (p.u / p.value + L.u / L.value)"),
        ("u", "u_k = p.value * L.u"),
        ("u", "u_k = 11.6"),
        ("mean", "x_mean = np.mean(x)"),
        ("mean", "x_mean = np.average(x, weights=1 / u)"),
        ("mean", "x_mean = 3025,4"),
        ("mean", "x_mean = '3025.4 kPa cm'"),
        ("mean", "x_mean = np.mean(k)"),
        ("u", "u_k = k"),
        ("chi2", "chi2 = np.sum(np.abs(x - k_mean.value) / u)"),
    ):
        assert verdict(blank, lines).startswith("✗"), lines
