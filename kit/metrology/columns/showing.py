"""A column's numbers as the cells of a table, rounded as the convention in force says."""

from kit.notation.language import text
from kit.notation.settings import convention
from kit.notation.writing import write_factor, write_number, write_result

_FIRST_ROWS, _LAST_ROWS = 30, 8
_EXACT_DIGITS = 10


def shown_places(n: int) -> list[int | None]:
    """The rows that a notebook shows, with None where some are left out."""
    if n <= _FIRST_ROWS + _LAST_ROWS + 2:
        return [*range(n)]
    return [*range(_FIRST_ROWS), None, *range(n - _LAST_ROWS, n)]


def heading(name: str, unit: str) -> str:
    """L (m), from a name and a unit as it is written."""
    return f"{name} ({unit})".strip() if unit else name


def cell(value: float, u: float) -> str:
    """value ± u, or ± U where the convention has a coverage factor."""
    if not u:
        return write_number(float(f"{value:.{_EXACT_DIGITS}g}"))
    rules = convention()
    notation = "auto" if rules.notation == "sentence" else rules.notation
    return write_result(
        value, u * (rules.k or 1), convention=rules.replace(k=None, notation=notation)
    )


def remarks(n: int, uncertain: bool) -> list[str]:
    """What stands under the table: its coverage factor, and its length if it was cut."""
    k = convention().k
    expanded = [text("columns.expanded", k=write_factor(k))] if k and uncertain else []
    cut = [text("columns.rows", n=n)] if None in shown_places(n) or not n else []
    return expanded + cut
