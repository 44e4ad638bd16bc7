"""matplotlib's backend for a submission: as in a notebook, but nobody looks, so nothing is drawn.

A figure is still drawn when it is saved, or given as an answer.
"""

from matplotlib._pylab_helpers import Gcf
from matplotlib.backends.backend_agg import FigureCanvasAgg as FigureCanvas

__all__ = ["FigureCanvas", "show"]


def show(*arguments: object, **options: object) -> None:
    """A notebook closes the figures that it has shown."""
    Gcf.destroy_all()
