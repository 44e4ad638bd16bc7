from pathlib import Path

import pytest

from tests.published import EXAMPLES, figures, rows

MANUAL = Path(__file__).parents[2] / "docs" / "reference" / "validation.md"


@pytest.mark.parametrize("example", EXAMPLES)
def test_published_example(example):
    for figure in figures(example):
        assert abs(figure.ours - figure.published) <= figure.tolerance, figure
    # A simulation's last digits may move with NumPy's generators; the others are in the manual.
    manual = MANUAL.read_text(encoding="utf-8")
    assert [row for row in rows(example) if "Monte Carlo" not in row and row not in manual] == []
