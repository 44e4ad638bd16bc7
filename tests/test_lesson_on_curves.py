"""The blanks of the lesson on curves, filled as a reader would."""

import re
from pathlib import Path

import nbformat
import numpy as np
import pytest

import kit
from kit.notation.language import LANGUAGES

ROOT = Path(__file__).parent.parent
WRONG = {
    "chi2": ["np.sum((U - curve) ** 2)", "((U - curve) / uU) ** 2", "388,1", '"388"', "None"],
    "scan": ["np.argmin(scores)", "min(scores)", "10"],
    "log": ["uU", "np.log(uU)", "uU * U", "U / uU"],
}


def opened(language):
    """The source of each cell by its id, and the variables that the blanks start from."""
    path = ROOT / "notebooks" / language / "13_curves.ipynb"
    cells, scope = {cell.id: cell.source for cell in nbformat.read(path, 4).cells}, {}
    for name in ("imports", "data", "verify"):
        exec(cells[name], scope)
    return cells, scope


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("blank", WRONG)
def test_only_the_worked_line_is_right(language, blank, capsys):
    cells, scope = opened(language)

    def verdict(typed):
        exec(cells[blank].replace("...", typed), scope)
        return capsys.readouterr().out[0]

    assert verdict("...") not in "✓✗"
    assert verdict(re.search(r"```python\n\w+ = (.*)", cells[f"{blank}-worked"])[1]) == "✓"
    assert {verdict(typed) for typed in WRONG[blank]} == {"✗"}


def test_the_widget_shows_the_lessons_points():
    _, scope = opened("en")
    drawn = kit.widgets.hand_fit().figure.axes[0].lines[0].get_xydata().T
    assert np.array_equal(drawn, [scope["t"], scope["U"]])
