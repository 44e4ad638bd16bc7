"""v = dx/dt: the derivative of one column with respect to another, as for a filmed motion."""

from collections.abc import Collection
from typing import Any

import numpy as np

from kit.metrology.formula.parser import Formula
from kit.notation.errors import error

PYTHON = """
def derivative(y, x):
    i = np.clip(np.arange(len(x)), 1, len(x) - 2)
    before = (y[i] - y[i - 1]) / (x[i] - x[i - 1])
    after = (y[i + 1] - y[i]) / (x[i + 1] - x[i])
    return before + (after - before) * ((x - x[i - 1]) + (x - x[i])) / (x[i + 1] - x[i - 1])
"""


def derivative(y: Any, x: Any) -> Any:
    """The slope of the parabola through each row and its two neighbours, as `PYTHON` writes it.

    With even steps this is the centred difference. A plain difference at the two ends would be
    the slope half a step away, and would bend a fit.
    """
    steps = np.diff(x.value)
    if len(x) < 3 or not ((steps > 0).all() or (steps < 0).all()):
        raise error("widget_table.no_derivative", name=x.name)
    i = np.clip(np.arange(len(x)), 1, len(x) - 2)
    before = (y[i] - y[i - 1]) / (x[i] - x[i - 1])
    after = (y[i + 1] - y[i]) / (x[i + 1] - x[i])
    return before + (after - before) * ((x - x[i - 1]) + (x - x[i])) / (x[i + 1] - x[i - 1])


def derived_pair(formula: Formula, columns: Collection[str], taken: Collection[str]) -> list[str]:
    """x and t if the whole formula is dx/dt, where they are columns and dx and dt name nothing."""
    names = [term.name for term in formula.term.arguments] if formula.term.kind == "/" else []
    if all(name[:1] == "d" and name[1:] in columns and name not in taken for name in names):
        return [name[1:] for name in names]
    return []
