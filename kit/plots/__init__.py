"""Figures. Each function takes ``ax=`` and returns the axes."""

from kit.plots.budget import budget
from kit.plots.cause_effect import cause_effect
from kit.plots.comparison import comparison
from kit.plots.conformity import conformity
from kit.plots.fit import fit
from kit.plots.histogram import histogram
from kit.plots.laws import laws
from kit.plots.monte_carlo import monte_carlo
from kit.plots.outliers import outliers
from kit.plots.points import points
from kit.plots.residuals import residuals
from kit.plots.titration import titration

__all__ = [
    "budget",
    "cause_effect",
    "comparison",
    "conformity",
    "fit",
    "histogram",
    "laws",
    "monte_carlo",
    "outliers",
    "points",
    "residuals",
    "titration",
]
