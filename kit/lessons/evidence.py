"""What a prediction holds back, when it is a plot or a result and not a widget."""

import base64
import io
import sys
from html import escape

from matplotlib.figure import Figure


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
        look = f"width:{100 * figure.get_figwidth():.0f}px;max-width:100%"
        picture = base64.b64encode(stream.getvalue()).decode("ascii")
        return f'<img alt="" style="{look}" src="data:image/png;base64,{picture}">'
    html = getattr(evidence, "_repr_html_", lambda: None)()
    return html or f'<pre style="line-height:1.45">{escape(str(evidence))}</pre>'
