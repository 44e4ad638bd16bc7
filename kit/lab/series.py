"""Any column as a table or a graph needs it: a name, a unit, and numbers or labels."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from kit.metrology.columns.column import MeasuredColumn
from kit.metrology.columns.inputs import rows_of
from kit.metrology.model.quantity import Quantity
from kit.notation.errors import error, quoted
from kit.notation.reading import ColumnLike, Floats, from_pandas, is_pandas
from kit.notation.series import name_and_unit
from kit.notation.unit_parsing import is_known, parse_unit
from kit.notation.units import conversion


@dataclass(frozen=True, eq=False)
class Shown:
    """An empty cell is NaN. A column of words has `labels`, and NaN for all its values."""

    name: str
    unit: str
    """As the kit spells it; a file's unit that the kit does not know is kept as a label."""
    values: Floats
    u: Floats
    labels: tuple[str, ...] | None = None

    def written_unit(self) -> str:
        """As the language in force writes it."""
        return parse_unit(self.unit).written() if is_known(self.unit) else self.unit

    def to(self, unit: str) -> "Shown":
        """In another unit, which becomes its own if it has none that the kit knows."""
        if not (self.unit and is_known(self.unit) and is_known(unit)):
            return replace(self, unit=unit)
        _, factor, offset = conversion(parse_unit(self.unit), parse_unit(unit))
        return replace(self, unit=unit, values=self.values * factor + offset, u=self.u * factor)


def _of_file(column: Any) -> Shown:
    """Its empty cells stay in place, and its u(name) counts where the column can be measured."""
    values = np.array(column.values, dtype=np.float64)
    u, filled = np.zeros(len(values)), np.isfinite(values)
    if hasattr(column, "_stated_u") and filled.any():
        known = column.unit if is_known(column.unit) else "1"
        u[filled] = MeasuredColumn(rows_of(column[filled], known or "")).u
    return Shown(column.name, column.unit or "", np.where(filled, values, np.nan), u)


def shown(given: Any, *, words: bool = False) -> Shown:
    """A measured column, a file's, a series or a list; with `words`, a list of labels too."""
    heading = getattr(given, "name", None) if is_pandas(given) else None
    given = from_pandas(given)
    if isinstance(given, ColumnLike):
        return _of_file(given)
    if isinstance(given, Mapping | set) or not isinstance(given, Iterable):
        raise error("columns.table.not_a_column", given=quoted(given))
    name = name_and_unit(heading)[0] if isinstance(heading, str) else ""
    if words and isinstance(given, list | tuple | np.ndarray) and len(given):
        first = given[0]
        if not isinstance(first, Quantity | int | float | np.number | list | np.ndarray):
            labels = tuple("" if one is None else str(one) for one in given)
            return Shown(name, "", np.full(len(labels), np.nan), np.zeros(len(labels)), labels)
    column = given if isinstance(given, MeasuredColumn) else MeasuredColumn(rows_of(given))
    return Shown(name or column.name or "", column.unit, column.value, column.u)
