"""A sheet as a workbook, whose formulas let a teacher check each step."""

import io
import math
from typing import Any

import xlsxwriter

from kit.lab.sheet.content import WORD_COLUMNS, Content, heading, words_of
from kit.metrology.budget import CORRELATION, BudgetRow
from kit.metrology.model.laws import LAWS
from kit.notation.language import text
from kit.notation.unit_parsing import parse_unit

# Columns E to M; the formulas below name them by letter.
_COLUMNS = ("unit", "value", "width", "divisor", "u", "sensitivity", "contribution", "dof", "share")


def xlsx(content: Content) -> bytes:
    """Text is only ever written as a string, so a name such as =1+1 is never run."""
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        page = book.add_worksheet(text("sheet.tab"))
        page.set_landscape()
        page.set_paper(9)
        page.fit_to_pages(1, 0)
        page.set_column("A:B", 20)
        page.set_column("C:G", 14)
        page.set_column("H:H", 9, book.add_format({"num_format": "0.000"}))
        page.set_column("I:K", 13, book.add_format({"num_format": "0.000E+00"}))
        page.set_column("L:M", 10, book.add_format({"align": "right"}))
        page.write_string(0, 0, content.title, book.add_format({"bold": True, "font_size": 14}))
        for line, formula in enumerate(content.model_lines(), 1):
            page.write_string(line, 0, formula)
        top = len(content.model) + 2
        header = book.add_format({"bold": True, "bottom": 1, "text_wrap": True, "align": "center"})
        for column, name in enumerate((*WORD_COLUMNS, *_COLUMNS)):
            page.write_string(top, column, heading(name), header)
        totals = top + len(content.rows) + 2
        percent = book.add_format({"num_format": "0.0%"})
        for line, row in enumerate(content.rows, top + 1):
            _write_row(page, line, row)
            sign = f"SIGN(K{line + 1})*" if row.law == CORRELATION else ""
            share = f"={sign}(K{line + 1}/$C${totals + 2})^2"
            if content.expanded.quantity.u:
                page.write_formula(line, 12, share, percent, row.share)
        end = _write_totals(page, totals, content, f"K{top + 2}:K{totals - 1}")
        bold = book.add_format({"bold": True})
        for line, (label, result) in enumerate(content.results(), end + 1):
            page.write_string(line, 0, label, bold)
            page.write_string(line, 2, content.expanded.quantity._with_name(result), bold)
    return stream.getvalue()


def _write_figure(page: Any, line: int, column: int, figure: float) -> None:
    if math.isfinite(figure):
        page.write_number(line, column, figure)
    else:
        page.write_string(line, column, "∞")


def _write_row(page: Any, line: int, row: BudgetRow) -> None:
    for column, word in enumerate([*words_of(row), parse_unit(row.unit).written()]):
        page.write_string(line, column, word)
    if row.law == CORRELATION:
        page.write_number(line, 10, row.contribution)
        return
    law, n = LAWS[row.law], line + 1
    page.write_number(line, 5, row.value)
    if law.written_divisor:
        page.write_number(line, 6, row.u * law.divisor)
        page.write_formula(line, 7, f"=SQRT({round(law.divisor**2)})", None, law.divisor)
        page.write_formula(line, 8, f"=G{n}/H{n}", None, row.u)
    else:
        page.write_number(line, 8, row.u)
    _write_figure(page, line, 9, row.sensitivity)
    page.write_formula(line, 10, f"=ABS(J{n})*I{n}", None, row.contribution)
    _write_figure(page, line, 11, row.dof)


def _write_totals(page: Any, top: int, content: Content, contributions: str) -> int:
    """The figures in column C, from line `top`; returns the line after them."""
    q, expanded = content.expanded.quantity, content.expanded
    # K·|K| is K², but keeps the sign of the correlations' row.
    combined = f"=SQRT(ABS(SUMPRODUCT({contributions},ABS({contributions}))))"
    figures = [
        (q.value, None, q.unit),
        (q.u, combined if content.rows else None, q.unit),
        (100 * q.relative_u, f"=100*C{top + 2}/ABS(C{top + 1})" if q.value else None, "%"),
        (q.dof, None, ""),
        (expanded.k, None, ""),
        (expanded.U, f"=C{top + 5}*C{top + 2}", q.unit),
    ]
    for line, ((label, _), (figure, formula, unit)) in enumerate(
        zip(content.totals(), figures, strict=True), top
    ):
        page.write_string(line, 0, label)
        if formula:
            page.write_formula(line, 2, formula, None, figure)
        else:
            _write_figure(page, line, 2, figure)
        page.write_string(line, 3, parse_unit(unit).written())
    return top + len(figures)
