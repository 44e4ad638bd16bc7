"""The course's widgets. Each takes its settings as arguments.

Where there is no ipywidgets, a widget shows its figure, still, for those arguments.
"""

from kit.widgets.bench import bench
from kit.widgets.calculator import calculator
from kit.widgets.measurement.burette import burette
from kit.widgets.measurement.digits import digits
from kit.widgets.measurement.graduation import graduation
from kit.widgets.measurement.intervals import intervals
from kit.widgets.measurement.laws import laws
from kit.widgets.measurement.readings import readings
from kit.widgets.measurement.rounding import rounding
from kit.widgets.measurement.target import target
from kit.widgets.measurement.weights import weights
from kit.widgets.measurement.z_score import z_score
from kit.widgets.model.bend import bend
from kit.widgets.model.budget import budget
from kit.widgets.model.correlation import correlation
from kit.widgets.model.draws import draws
from kit.widgets.model.hand_fit import hand_fit
from kit.widgets.model.residuals import residuals
from kit.widgets.model.spacing import spacing
from kit.widgets.quiz import quiz

__all__ = [
    "bench",
    "bend",
    "budget",
    "burette",
    "calculator",
    "correlation",
    "digits",
    "draws",
    "graduation",
    "hand_fit",
    "intervals",
    "laws",
    "quiz",
    "readings",
    "residuals",
    "rounding",
    "spacing",
    "target",
    "weights",
    "z_score",
]
