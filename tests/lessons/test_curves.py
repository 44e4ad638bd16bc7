"""The lesson on curves and its widget each hold the readings of the discharge."""

from pathlib import Path

import nbformat
import numpy as np

import kit

LESSON = Path(__file__).parents[2] / "notebooks" / "en" / "13_curves.ipynb"


def test_the_widget_shows_the_lessons_points():
    scope = {"np": np}
    exec(next(cell.source for cell in nbformat.read(LESSON, 4).cells if cell.id == "data"), scope)
    drawn = kit.widgets.hand_fit().figure.axes[0].lines[0].get_xydata().T
    assert np.array_equal(drawn, [scope["t"], scope["U"]])
