"""The course's widgets. Each takes its settings as arguments.

Where there is no ipywidgets, a widget shows its figure, still, for those arguments.
"""

from kit.widgets.bench import bench
from kit.widgets.bend import bend
from kit.widgets.budget import budget
from kit.widgets.burette import burette
from kit.widgets.calculator import calculator
from kit.widgets.correlation import correlation
from kit.widgets.digits import digits
from kit.widgets.draws import draws
from kit.widgets.graduation import graduation
from kit.widgets.hand_fit import hand_fit
from kit.widgets.intervals import intervals
from kit.widgets.laws import laws
from kit.widgets.quiz import quiz
from kit.widgets.readings import readings
from kit.widgets.residuals import residuals
from kit.widgets.rounding import rounding
from kit.widgets.spacing import spacing
from kit.widgets.target import target
from kit.widgets.weights import weights
from kit.widgets.z_score import z_score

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
