"""``grades.csv`` and ``grades.xlsx``: a row per student or submission, a column per question."""

import datetime
import io

from kit.grading import csv_files
from kit.grading.csv_files import as_text
from kit.grading.gradebook.results import Results
from kit.grading.platforms import pronote
from kit.grading.points import write_points
from kit.grading.reports.skills import levels, skills_of
from kit.notation.language import text
from kit.questions.skills import skill_name

Value = str | float | None
_NAMING = 3
"""The columns before the marks."""
_AFTER = ("pending", "flags", "comment", "to_review")


def _table(results: Results) -> list[list[Value]]:
    def title(column: str) -> str:
        scales = {"score": write_points(results.max_score), "grade": write_points(results.scale)}
        return text(f"report.column.{column}", **scales)

    totals = ["score", "grade"] if results.out_of or results.step else ["score"]
    table: list[list[Value]] = [
        [
            *map(title, ("student", "identifier", "file", *totals)),
            *(asked.name for asked in results.questions),
            *map(title, _AFTER),
            *map(skill_name, skills_of(results)),
        ]
    ]
    for row in results.register:
        scores = [row.score, results.grade(row)][: len(totals)]
        points = [
            None if one.pending or not row.file else one.points for one in row.questions.values()
        ]
        # An empty cell, since a zero would count in the teacher's averages.
        marks = [mark if row.marked else None for mark in (*scores, *points)]
        flags = " | ".join(flag.message for flag in row.flags)[:5000]
        after = row.pending, flags, row.comment, row.to_review, *levels(results, row).values()
        table.append([row.student, row.identifier, row.file, *marks, *after])
    return table


def marks_column(results: Results) -> str:
    """The grades alone, in the list's order."""
    return pronote.column(results.grade(row) if row.marked else None for row in results.register)


def grades_csv(results: Results) -> bytes:
    """With the separator and the decimal mark that a spreadsheet in that language expects."""

    def written(cell: Value) -> str:
        return (
            "" if cell is None else as_text(cell) if isinstance(cell, str) else write_points(cell)
        )

    return csv_files.written([written(cell) for cell in row] for row in _table(results))


def grades_xlsx(results: Results) -> bytes:
    """Numbers as numbers and text as text, so it opens alike in every language."""
    from xlsxwriter import Workbook

    header, *rows = _table(results)
    stream = io.BytesIO()
    with Workbook(stream, {"in_memory": True}) as book:
        # A fixed date: the same marks make the same file, which then need not be written again.
        book.set_properties({"created": datetime.datetime(2000, 1, 1)})
        sheet = book.add_worksheet(text("report.sheet"))
        title_look, middle = {"bold": True, "bg_color": "#E8F1F8", "bottom": 1}, {"align": "center"}
        heading, over_marks = book.add_format(title_look), book.add_format(title_look | middle)
        plain, bold = book.add_format(middle), book.add_format({"bold": True} | middle)
        waiting = book.add_format({"bg_color": "#FFF3CD"})
        after = len(header) - len(_AFTER) - len(skills_of(results))
        first_question = after - len(results.questions)
        for column, title in enumerate(header):
            numbers = column >= _NAMING and column not in (after + 1, after + 2)
            sheet.write_string(0, column, title, over_marks if numbers else heading)
            longest = max((len(str(row[column] or "")) for row in rows), default=0)
            sheet.set_column(column, column, max(7, len(str(title)) + 4, min(longest + 2, 32)))
        for line, row in enumerate(rows, 1):
            for column, cell in enumerate(row):
                if cell is None:
                    sheet.write_blank(line, column, None, waiting)
                elif not isinstance(cell, str):
                    total = _NAMING <= column < first_question
                    sheet.write_number(line, column, cell, bold if total else plain)
                elif cell:
                    sheet.write_string(line, column, _unformatted(cell))
        sheet.freeze_panes(1, 1)
        sheet.autofilter(0, 0, len(rows), len(header) - 1)
        sheet.set_landscape()
        sheet.print_area(0, 0, len(rows), after)  # flags would shrink it past reading
        sheet.fit_to_pages(1, 0)
        sheet.repeat_rows(0)
    return stream.getvalue()


def _unformatted(words: str) -> str:
    """XlsxWriter copies a string that looks like its own rich text into the file, unescaped."""
    return f"{words} " if words.startswith("<r>") and words.endswith("</r>") else words
