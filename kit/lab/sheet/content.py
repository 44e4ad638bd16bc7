"""What a sheet says, whatever its file format."""

from dataclasses import dataclass

from kit.metrology.budget import CORRELATION, BudgetRow, budget, write_share
from kit.metrology.expanded import Expanded
from kit.metrology.model.laws import LAWS
from kit.metrology.steps import model_of
from kit.metrology.steps.expression import Expression
from kit.notation.language import text
from kit.notation.rounding import rounded_pair
from kit.notation.writing import (
    with_unit,
    write_decimal,
    write_factor,
    write_number,
    write_percent,
)

WORD_COLUMNS = ("quantity", "source", "type", "law")
NUMBER_COLUMNS = ("value", "width", "divisor", "u", "sensitivity", "contribution", "dof", "share")


def heading(column: str) -> str:
    return text(f"sheet.column.{column}")


def words_of(row: BudgetRow) -> list[str]:
    if row.law == CORRELATION:
        return ["", row.source, "", ""]
    return [row.quantity, row.source, row.evaluation, LAWS[row.law].translated()]


def numbers_of(row: BudgetRow, unit: str) -> list[str]:
    share = write_share(row.share, 1)
    if row.law == CORRELATION:
        return [""] * (len(NUMBER_COLUMNS) - 1) + [share]
    law = LAWS[row.law]
    return [
        with_unit(_estimate(row.value, row.u), row.unit),
        with_unit(write_number(float(f"{row.u * law.divisor:.3g}")), row.unit)
        if law.written_divisor
        else "",
        law.written_divisor,
        with_unit(write_number(row.u, 3), row.unit),
        write_number(row.sensitivity, 3),
        with_unit(write_number(row.contribution, 3), unit),
        _dof(row.dof),
        share,
    ]


def _estimate(value: float, u: float) -> str:
    """To the last place of the u beside it, zeros included."""
    return write_decimal(rounded_pair(value, u, 3, "nearest")[0]) if u else write_number(value)


def _dof(dof: float) -> str:
    return write_number(round(dof, 1) if dof < 1e6 else float("inf"))


@dataclass(frozen=True)
class Content:
    """In the language in force when it is made."""

    title: str
    expanded: Expanded
    model: list[tuple[Expression, Expression]]
    rows: tuple[BudgetRow, ...]

    @staticmethod
    def of(expanded: Expanded, title: str | None) -> "Content":
        q = expanded.quantity
        default = text("sheet.title_of", name=q.name) if q.name else text("sheet.title")
        return Content(title or default, expanded, model_of(q), budget(q).rows)

    def model_lines(self) -> list[str]:
        """The result's formula, then those of its named parts."""
        return [
            text("sheet.where" if place else "sheet.model", model=f"{left.text} = {right.text}")
            for place, (left, right) in enumerate(reversed(self.model))
        ]

    def header(self) -> list[str]:
        return [heading(column) for column in (*WORD_COLUMNS, *NUMBER_COLUMNS)]

    def cells(self) -> list[list[str]]:
        return [words_of(row) + numbers_of(row, self.expanded.quantity.unit) for row in self.rows]

    def totals(self) -> list[tuple[str, str]]:
        """The figures under the table, each with its label."""
        q, expanded = self.expanded.quantity, self.expanded
        coverage = f" ({write_percent(expanded.p, None)})" if expanded.p else ""
        figures = {
            "value": with_unit(_estimate(q.value, q.u), q.unit),
            "u": with_unit(write_number(q.u, 3), q.unit),
            "relative": write_number(100 * q.relative_u, 2) + " %",
            "dof": _dof(q.dof),
            "k": write_factor(expanded.k) + coverage,
            "U": with_unit(write_number(expanded.U, 3), q.unit),
        }
        return [(text(f"sheet.total.{key}"), figure) for key, figure in figures.items()]

    def results(self) -> list[tuple[str, str]]:
        """The result with u, then with U, each with its label and without its name."""
        q = self.expanded.quantity
        return [
            (text("sheet.result_u"), q._written(None)),
            (text("sheet.result_U"), q._written(self.expanded.k)),
        ]
