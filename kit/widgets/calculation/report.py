"""The calculator's answers as HTML, in which all that was typed stays text."""

import base64
import re
import warnings
from collections.abc import Callable
from contextlib import suppress
from html import escape

from kit.lab.sheet import sheet
from kit.metrology.budget import budget
from kit.metrology.expanded import Expanded, expanded
from kit.metrology.model.quantity import Quantity, linearised
from kit.metrology.monte_carlo import monte_carlo
from kit.metrology.steps import steps
from kit.notation.display import NO_MATH, blocks_html
from kit.notation.errors import KitError, KitWarning
from kit.notation.language import text
from kit.notation.writing import write_count, write_interval
from kit.plots import style
from kit.plots.budget import budget as plot_budget
from kit.plots.monte_carlo import monte_carlo as plot_simulation
from kit.widgets.base import paragraph
from kit.widgets.calculation.entries import Entries
from kit.widgets.calculation.outcome import DRAWS, SEED, Outcome, Remarks, python_of, reopening
from kit.widgets.canvas import Canvas

PAGES = ("budget", "steps", "histogram", "sheet", "python")
_MANY_READINGS = 200
"""Degrees of freedom from which Student's interval is the normal one, to within 1 %."""
_FORMATS = {
    "html": "text/html",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "tex": "application/x-tex",
    "csv": "text/csv",
    "png": "image/png",
}
_LINK = (
    "display:inline-block;margin:0.3em 0.6em 0.3em 0;padding:0.4em 1em;border-radius:3px;"
    f"background:{style.BLUE};color:white;text-decoration:none"
)
_CODE = (
    "margin:0.3em 0 0.8em;padding:0.6em;line-height:1.4;white-space:pre-wrap;user-select:all;"
    "background:rgba(128,128,128,0.1);max-height:50em;overflow:auto"
)


def remarks_html(remarks: Remarks, look: str = "") -> str:
    """What is said of a field; a warning and an error are told by their sign as well as colour."""
    bar = "border-left:4px solid {};padding:0.1em 0.6em;margin:0.2em 0"
    parts = [paragraph(remarks.said, look)] if remarks.said else []
    parts += [paragraph(f"⚠ {doubt}", bar.format(style.ORANGE)) for doubt in remarks.warnings]
    if remarks.error:
        parts.append(paragraph(f"✗ {remarks.error}", bar.format(style.RED)))
    return "".join(parts)


def result_html(outcome: Outcome) -> str:
    """The result in large type, and its comparison with the reference."""
    done = outcome.result is not None
    headline = remarks_html(outcome.on_result, "font-size:1.45em;font-weight:600" if done else "")
    headline += remarks_html(outcome.on_expanded, "font-size:1.15em;font-weight:600")
    return remarks_html(outcome.on_unit) + headline + remarks_html(outcome.on_reference)


def page_html(page: str, entries: Entries, outcome: Outcome) -> str:
    """One of `PAGES`; where the kit refuses to make it, the reason."""
    remarks, html = Remarks(), ""
    with remarks.listening():
        if page == "python":
            html = programs_html(python_of(entries, outcome), reopening(entries, outcome))
        elif page == "sheet" and outcome.expanded is not None:
            html = _sheet(outcome.expanded.quantity, outcome.expanded)
        elif outcome.result is not None:
            html = _OF_RESULT[page](outcome.result)
    return html + remarks_html(remarks)


def _data(content: bytes, kind: str) -> str:
    return f"data:{kind};base64,{base64.b64encode(content).decode('ascii')}"


def image_html(png: bytes, description: str) -> str:
    """A figure, as wide as the page allows."""
    source = _data(png, "image/png")
    return f'<img alt="{escape(description)}" style="width:700px;max-width:100%" src="{source}">'


def _budget(q: Quantity) -> str:
    table = budget(q)
    if len(table) < 2:
        return table._repr_html_()
    canvas = Canvas((style.SIZE[0], 0.8 + 0.32 * min(len(table), 13)))
    plot_budget(table, ax=canvas.figure.add_subplot()).set_title("")
    return table._repr_html_() + image_html(canvas.png(), text("widget_calculator.page.budget"))


def _histogram(q: Quantity) -> str:
    """A mean of few readings is drawn from Student's law: its 95 % interval is that much wider."""
    student = linearised(q, check=False).u > 0 and q.dof < _MANY_READINGS
    with warnings.catch_warnings():
        if student:  # these warnings are about the draws' u, which is then not shown
            warnings.simplefilter("ignore", KitWarning)
        try:
            simulation = monte_carlo(q, DRAWS, seed=SEED, student=student)
        except KitError as cause:
            if not student:
                raise
            # Student's long tails may leave the formula's domain, where the linear law still holds.
            return expanded(q, p=0.95)._repr_html_() + remarks_html(Remarks(warnings=[str(cause)]))
    canvas = Canvas(style.SIZE)
    plot_simulation(simulation, ax=canvas.figure.add_subplot())
    image = image_html(canvas.png(), text("widget_calculator.page.histogram"))
    if not student:
        return image + simulation._repr_html_()
    interval = write_interval(*simulation.interval(), q.u, q._node.unit)
    summary = text("results.mc.summary", n=write_count(DRAWS), interval=interval)
    return image + blocks_html([summary, text("results.mc.student")])


def downloads(stem: str, content: Callable[[str], bytes], *suffixes: str) -> str:
    """A link for each format that this kernel can write: it may have no XlsxWriter."""
    links = ""
    for suffix in suffixes:
        with suppress(ImportError, KitError):
            data = _data(content(suffix), _FORMATS[suffix])
            label = escape(text(f"widget_calculator.download.{suffix}"))
            links += f'<a download="{stem}.{suffix}" style="{_LINK}" href="{data}">{label}</a>'
    return f"<div>{links}</div>"


def _sheet(q: Quantity, wider: Expanded | None = None) -> str:
    document = sheet(q if wider is None else wider)
    stem = text("widget_calculator.file", name=re.sub(r"\W", "", q.name or ""))
    preview = f'<div class="kit-sheet">{document._repr_html_()}</div>'
    return downloads(stem, document.to_bytes, "html", "xlsx", "tex") + preview


def programs_html(same: str, reopen: str) -> str:
    """The program that does the same, and the call that opens the calculator again."""
    programs = {"same": same, "reopen": reopen}
    return "".join(
        paragraph(text(f"widget_calculator.python.{key}"))
        + f'<pre class="kit-{key} {NO_MATH}" style="{_CODE}">{escape(code)}</pre>'
        for key, code in programs.items()
        if code
    )


_OF_RESULT: dict[str, Callable[[Quantity], str]] = {
    "budget": _budget,
    "steps": lambda q: steps(q)._repr_html_(),
    "histogram": _histogram,
    "sheet": _sheet,
}
