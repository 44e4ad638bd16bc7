"""Measurement uncertainty: describe a measurement once, then propagate, simulate and write it.

The public interface is what ``__all__`` lists, here and in `kit.instruments`, `kit.titration`,
`kit.plots` and `kit.widgets`. Every other module is internal, and may change in any release.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from kit import instruments
from kit.metrology.model.quantity import Quantity
from kit.metrology.type_a import repeated
from kit.metrology.type_b import (
    arcsine,
    measure,
    normal,
    student_t,
    triangular,
    uniform,
)
from kit.notation.conventions import Convention
from kit.notation.errors import KitError, KitWarning
from kit.notation.rounding import round_result
from kit.notation.settings import configure

# Loaded on first use, to keep `import kit` quick.
_MODULES = ("plots", "titration", "widgets")
_FUNCTIONS = {
    "budget": "kit.metrology.budget",
    "check": "kit.questions.check",
    "conformity": "kit.metrology.comparison",
    "contents": "kit.lessons.contents",
    "correlated": "kit.metrology.correlation",
    "correlation": "kit.metrology.correlation",
    "counts": "kit.metrology.columns.measuring",
    "coverage_factor": "kit.metrology.expanded",
    "expanded": "kit.metrology.expanded",
    "fit_curve": "kit.metrology.fitting.curve",
    "fit_line": "kit.metrology.fitting.line",
    "grading_desk": "kit.grading.desk",
    "lesson": "kit.lessons.lesson",
    "measure_each": "kit.metrology.columns.measuring",
    "molar_mass": "kit.lab.molar_mass",
    "monte_carlo": "kit.metrology.monte_carlo",
    "new_numbers": "kit.questions.practice.new_numbers",
    "outliers": "kit.metrology.outliers",
    "parse_result": "kit.metrology.parsing",
    "personal_data": "kit.questions.personal_data",
    "question": "kit.questions.question",
    "read_table": "kit.lab.tables.reader",
    "relative_error": "kit.metrology.comparison",
    "score": "kit.questions.practice.score",
    "sheet": "kit.lab.sheet",
    "steps": "kit.metrology.steps",
    "table": "kit.lab.results_table",
    "weighted_mean": "kit.metrology.weighted_mean",
    "worst_case": "kit.metrology.budget",
    "z_score": "kit.metrology.comparison",
}

__all__ = [
    "Convention",
    "KitError",
    "KitWarning",
    "Quantity",
    "arcsine",
    "budget",
    "check",
    "configure",
    "conformity",
    "contents",
    "correlated",
    "correlation",
    "counts",
    "coverage_factor",
    "expanded",
    "fit_curve",
    "fit_line",
    "grading_desk",
    "instruments",
    "lesson",
    "measure",
    "measure_each",
    "molar_mass",
    "monte_carlo",
    "new_numbers",
    "normal",
    "outliers",
    "parse_result",
    "personal_data",
    "plots",
    "question",
    "read_table",
    "relative_error",
    "repeated",
    "round_result",
    "score",
    "sheet",
    "steps",
    "student_t",
    "table",
    "titration",
    "triangular",
    "uniform",
    "weighted_mean",
    "widgets",
    "worst_case",
    "z_score",
]

if _TYPE_CHECKING:
    from kit import plots, titration, widgets
    from kit.grading.desk import grading_desk
    from kit.lab.molar_mass import molar_mass
    from kit.lab.results_table import table
    from kit.lab.sheet import sheet
    from kit.lab.tables.reader import read_table
    from kit.lessons.contents import contents
    from kit.lessons.lesson import lesson
    from kit.metrology.budget import budget, worst_case
    from kit.metrology.columns.measuring import counts, measure_each
    from kit.metrology.comparison import conformity, relative_error, z_score
    from kit.metrology.correlation import correlated, correlation
    from kit.metrology.expanded import coverage_factor, expanded
    from kit.metrology.fitting.curve import fit_curve
    from kit.metrology.fitting.line import fit_line
    from kit.metrology.monte_carlo import monte_carlo
    from kit.metrology.outliers import outliers
    from kit.metrology.parsing import parse_result
    from kit.metrology.steps import steps
    from kit.metrology.weighted_mean import weighted_mean
    from kit.questions.check import check
    from kit.questions.personal_data import personal_data
    from kit.questions.practice.new_numbers import new_numbers
    from kit.questions.practice.score import score
    from kit.questions.question import question
else:

    def __getattr__(name: str) -> object:
        if name in _MODULES:
            return _import_module(f"kit.{name}")
        if name in _FUNCTIONS:
            globals()[name] = getattr(_import_module(_FUNCTIONS[name]), name)
            return globals()[name]
        raise AttributeError(f"module 'kit' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
