"""The table page's answers as HTML and as text, in which all that was typed stays text."""

from collections.abc import Iterator
from dataclasses import replace

from kit.notation.display import Grid, blocks_html
from kit.notation.language import text
from kit.plots import style
from kit.plots.fit import fit as plot_fit
from kit.plots.points import points
from kit.plots.residuals import residuals
from kit.widgets.base import paragraph
from kit.widgets.calculation.outcome import Remarks
from kit.widgets.calculation.report import downloads, image_html, programs_html, remarks_html
from kit.widgets.calculation.table.entries import TableEntries
from kit.widgets.calculation.table.outcome import TableOutcome, Worked
from kit.widgets.calculation.table.page import python_of, reopening
from kit.widgets.canvas import Canvas

_ROWS_IN_SIGHT, _SHOWN_ROWS = 10, 200


def table_html(outcome: TableOutcome) -> str:
    """The rounded table, its rows numbered as a verdict numbers the points, and its downloads."""
    table = outcome.table
    if table is None:
        return ""
    grid, *remarks = table._blocks()
    assert isinstance(grid, Grid)
    places = range(min(len(table), _SHOWN_ROWS))
    rows = [(str(at + 1), *row) for at, row in zip(places, table._rows(places), strict=True)]
    header = (text("widget_table.number"), *grid.header)
    numbered = replace(grid, header=header, rows=rows, labels=0, most_rows=None)
    remarks = [*table._remarks(1)]
    if len(table) > _SHOWN_ROWS:
        remarks.append(text("widget_table.first_rows", n=_SHOWN_ROWS))
    if len(table) > _ROWS_IN_SIGHT:  # some browsers draw no scroll bar
        remarks.insert(0, text("columns.rows", n=len(table)))
    look = "max-height:24em;overflow:auto;white-space:nowrap;line-height:1.3"
    shown = f'<div class="kit-rows" style="{look}">{blocks_html([numbered])}</div>'
    links = downloads(text("widget_table.file.table"), table.to_bytes, "xlsx", "csv", "tex")
    return shown + blocks_html(remarks) + links


def graph_html(outcome: TableOutcome) -> str:
    """The points with their bars; with a fit, its curve, and its residuals underneath."""
    if outcome.x not in outcome.values or outcome.y not in outcome.values:
        return ""
    remarks, html = Remarks(), ""
    with remarks.listening():
        if outcome.fit is None:
            canvas = Canvas(style.SIZE)
            x, y = outcome.values[outcome.x], outcome.values[outcome.y]
            points(x, y, ax=canvas.figure.add_subplot())
        else:
            canvas = Canvas((style.SIZE[0], style.SIZE[1] + 1.9))
            grid = canvas.figure.add_gridspec(2, 1, height_ratios=(2.2, 1))
            above = plot_fit(outcome.fit, ax=canvas.figure.add_subplot(grid[0]))
            residuals(outcome.fit, ax=canvas.figure.add_subplot(grid[1], sharex=above))
        png = canvas.png()
        html = image_html(png, text("widget_table.graph_of", x=outcome.x, y=outcome.y))
        html += downloads(text("widget_table.file.graph"), lambda _: png, "png")
    return html + remarks_html(Remarks(error=remarks.error))


def python_html(entries: TableEntries, outcome: TableOutcome) -> str:
    """Both programs, folded away until they are asked for."""
    programs = programs_html(python_of(entries, outcome), reopening(entries, outcome))
    summary = f'<summary style="cursor:pointer">{text("widget_table.python")}</summary>'
    return f"<details>{summary}{programs}</details>"


def _of_formulas(worked: Worked) -> Iterator[tuple[str, Remarks]]:
    yield from worked.constants.items()
    yield from ((formula.name if formula else "", remarks) for formula, remarks in worked.lines)


def _named(name: str, remarks: Remarks) -> Remarks:
    """Away from its field, a mistake has to say what it is about."""
    if remarks.said or not (name and remarks.error):
        return remarks
    return replace(remarks, error=text("results.named", name=name, rest=remarks.error))


def _remarks(outcome: TableOutcome) -> tuple[list[Remarks], list[Remarks]]:
    """What is said above the table, and under it."""
    measured = ((key, column.remarks) for key, column in outcome.measured.items())
    above = [_named(*one) for one in (*measured, *_of_formulas(outcome.calculated))]
    under = [_named(*one) for one in _of_formulas(outcome.derived)]
    return [outcome.on_table, *above], [outcome.on_fit, *under]


def sentence(outcome: TableOutcome) -> str:
    """What is written beside each field, the table, and the fit."""
    above, under = ([line for one in part for line in one.lines()] for part in _remarks(outcome))
    return "\n".join([*above, *([] if outcome.table is None else [str(outcome.table)]), *under])


def still_html(entries: TableEntries, outcome: TableOutcome) -> str:
    """The whole page, where nothing can move."""
    above, under = ("".join(map(remarks_html, part)) for part in _remarks(outcome))
    if not entries.table.strip():
        return paragraph(text("widget_table.still"))
    python = python_html(entries, outcome) if outcome.measured else ""
    return above + table_html(outcome) + graph_html(outcome) + under + python
