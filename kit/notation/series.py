"""A pandas series as a column. pandas itself is never imported: the user has done that."""

import math
import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from kit.notation.errors import KitError, error, quoted
from kit.notation.reading import Floats, as_number, parse_number, question_commas
from kit.notation.unit_parsing import is_known

_HEADING = re.compile(r"(.+?)( ?)(?:\((?:en |in )?((?:[^()]|\([^()]*\))+)\)|\[([^\[\]]+)\])")
# In u(m) or ln(A), the brackets hold another column's name.
_FUNCTION = re.compile(r"(?:.*\W)?(?:[uUsσΔ]|ln|log|log10|exp|a?sin|a?cos|a?tan|sqrt|racine|abs)")
_LONGEST_HEADING = 200


@dataclass(frozen=True, eq=False)
class Series:
    """Numbers with the name and the unit of their heading. An empty cell is NaN."""

    name: str
    unit: str | None
    values: Floats

    def __len__(self) -> int:
        return len(self.values)


def name_and_unit(heading: str) -> tuple[str, str | None]:
    """ "L (m)" and "L [m]" as L and m; brackets that hold no known unit are part of the name."""
    found = _HEADING.fullmatch(heading.strip()) if len(heading) <= _LONGEST_HEADING else None
    if found is None or (found[3] and not found[2] and _FUNCTION.fullmatch(found[1])):
        return heading, None
    unit = (found[3] or found[4]).strip()
    of_time = unit == "t" and not found[2]  # x(t)
    return (found[1], unit) if is_known(unit) and not of_time else (heading, None)


def column_of(series: Any) -> Series | list[Any]:
    """A series of numbers, or a frame that has only one; any other series as a list."""
    if series.ndim == 2:
        if series.shape[1] != 1:
            raise error("columns.whole_frame", first=quoted(next(iter(series.columns), "")))
        series = series.iloc[:, 0]
    heading = getattr(series, "name", None)
    name, unit = name_and_unit(heading if isinstance(heading, str) else "")
    if series.dtype.kind in "fiu":
        return Series(name, unit, np.array(series.to_numpy(dtype=float, na_value=np.nan)))
    cells = series.tolist()
    numbers = []
    for cell, empty in zip(cells, np.asarray(series.isna()), strict=True):
        number = parse_number(cell) if isinstance(cell, str) else cell
        try:
            numbers.append(math.nan if empty else as_number(number))
        except KitError:
            return list(cells)
    question_commas(";".join(cell for cell in cells if isinstance(cell, str)))
    return Series(name, unit, np.array(numbers))
