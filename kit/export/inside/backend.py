"""matplotlib's backend in Basthon: as in Jupyter, a figure is shown and closed when its cell ends.

Basthon's own shows a figure only on ``show()``, and then goes on drawing in the same one.
"""

import asyncio
import base64
import io
import sys
from contextlib import suppress
from typing import Any

from matplotlib._pylab_helpers import Gcf
from matplotlib.backend_bases import FigureManagerBase
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure


class _Picture:
    def __init__(self, figure: Figure) -> None:
        self._figure, self._png = figure, io.BytesIO()
        figure.savefig(self._png, format="png", bbox_inches="tight")

    def __repr__(self) -> str:
        return repr(self._figure)

    def _repr_png_(self) -> str:
        return base64.b64encode(self._png.getvalue()).decode("ascii")


class FigureManager(FigureManagerBase):
    def show(self) -> None:
        Gcf.destroy(self)
        sys.modules["basthon"].display(_Picture(self.canvas.figure))


class FigureCanvas(FigureCanvasAgg):
    manager_class: Any = FigureManager

    def __init__(self, figure: Figure | None = None) -> None:
        super().__init__(figure)
        # Basthon runs a cell as a task, so the loop's next turn comes when the cell has ended.
        with suppress(RuntimeError):
            asyncio.get_running_loop().call_soon(_after_the_cell)


def show(*arguments: object, **options: object) -> None:
    for manager in Gcf.get_all_fig_managers():
        manager.show()


def _after_the_cell() -> None:
    """A figure that cannot be drawn, as with a faulty formula in a label, says why."""
    while Gcf.figs:
        try:
            show()
        except Exception as fault:
            print(f"{type(fault).__name__}: {fault}", file=sys.stderr)
