"""What a prediction holds back, when it is a plot or a result and not a widget."""

import io
import sys
from html import escape

from matplotlib.figure import Figure

from kit.widgets.base import picture


def still(evidence: object) -> str:
    """As HTML. A plot is taken from pyplot, which would show it at the end of the cell."""
    if evidence is None:
        return ""
    figure = getattr(evidence, "figure", evidence)
    if isinstance(figure, Figure):
        stream = io.BytesIO()
        figure.savefig(stream, format="png", dpi=120, facecolor="white")
        if pyplot := sys.modules.get("matplotlib.pyplot"):
            pyplot.close(figure)
        return picture(stream.getvalue(), figure.get_figwidth())
    html = getattr(evidence, "_repr_html_", lambda: None)()
    return html or f'<pre style="line-height:1.45">{escape(str(evidence))}</pre>'
