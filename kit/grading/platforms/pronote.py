"""Pronote has no open interface: marks are pasted into it, one row for each student, in order.

That is second-hand, and has not been tried.
"""

from collections.abc import Iterable

COLUMN = "pronote.txt"


def column(marks: Iterable[float | None]) -> str:
    """With a decimal comma. A student with no mark keeps their row, empty."""
    rows = ("" if mark is None else f"{mark:g}".replace(".", ",") for mark in marks)
    return "".join(f"{row}\r\n" for row in rows)
