"""matplotlib's backend for a submission: as in a notebook, but nobody looks, so nothing is drawn.

A figure is still drawn when it is saved, or is an answer.
"""

from matplotlib._pylab_helpers import Gcf
from matplotlib.backends.backend_agg import FigureCanvasAgg as FigureCanvas

__all__ = ["FigureCanvas", "show"]

shown: list[object] = []
"""The last figures that a notebook would have displayed. The session empties it after each cell."""
_MOST_KEPT = 4


def show(*arguments: object, **options: object) -> None:
    """A notebook closes the figures that it has shown."""
    shown.extend(manager.canvas.figure for manager in Gcf.get_all_fig_managers())
    del shown[:-_MOST_KEPT]
    Gcf.destroy_all()
