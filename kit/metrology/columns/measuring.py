"""Making columns: a measurement for each row, and counts of random events."""

import math
import re
from collections.abc import Iterable
from typing import Any

import numpy as np

from kit.metrology.columns.column import MeasuredColumn
from kit.metrology.columns.inputs import rows_of, source_of_u, with_sources
from kit.metrology.model.quantity import Quantity
from kit.metrology.type_a import Readings
from kit.metrology.type_b import Source, Width, measure, unit_and_sources
from kit.notation.errors import error, quoted, warn
from kit.notation.language import Phrase
from kit.notation.reading import ColumnLike, as_name, as_number, from_pandas, parse_number
from kit.notation.writing import write_number

_COUNTING = Phrase("columns.counting")
# In a heading, "coups" or "counts" is no unit, and these are those of a rate.
_RATE = re.compile(r"/|-1|⁻¹|Bq|Hz|cp[sm]")


def measure_each(
    values: Readings | Iterable[Quantity],
    unit: str = "",
    *sources: Source,
    u: float | Readings | None = None,
    name: str | None = None,
) -> MeasuredColumn:
    """`measure` for each row: every source gives each row an independent error.

    `u` is one number, or one for each row. A file's column brings its name, its unit and, unless
    `u` is given, its column u(name). For an error that all rows share, add one quantity.

    >>> measure_each([0.90, 1.55], "s", u=0.02, name="T")
            T (s)
    0.900 ± 0.020
    1.550 ± 0.020
    """
    unit, sources = unit_and_sources(unit, sources)
    node = rows_of(values, unit, with_its_u=u is None)
    if not np.size(node.value):
        raise error("columns.no_rows")
    if u is not None:
        sources = (source_of_u(u, node), *sources)
    return MeasuredColumn(with_sources(node, sources, as_name(name)))


def counts(n: float | Readings, name: str | None = None) -> Any:
    """A number of random events, with u = √n (Poisson's law); a column if several are given.

    >>> counts(412) / measure(60, "s") - counts(95) / measure(300, "s")
    (6.55 ± 0.34) s⁻¹
    """
    n = from_pandas(n)
    several = isinstance(n, Iterable | ColumnLike) and getattr(n, "ndim", 1) > 0
    if not several or (isinstance(n, str) and parse_number(n) is not None):
        number = as_number(n)
        _check(np.array([number]))
        source = Source("normal", Width(math.sqrt(number or 1)), _COUNTING)
        return measure(number, "", source, name=name)
    if isinstance(n, ColumnLike) and _RATE.search(n.unit or ""):
        raise error("columns.not_a_count", given=quoted(n.unit))
    if isinstance(n, list) and {*map(type, n)} == {int}:  # whole, and not split by decimal commas
        n = np.array(n)
    node = rows_of(n, "1", with_its_u=False)
    if node.errors or node.arguments:
        raise error("columns.not_readings")
    _check(node.value)
    source = Source("normal", Width(np.sqrt(np.maximum(node.value, 1))), _COUNTING)
    return MeasuredColumn(with_sources(node, [source], as_name(name)))


def _check(numbers: Any) -> None:
    if not len(numbers):
        raise error("columns.no_rows")
    if (wrong := (numbers < 0) | (np.abs(numbers - np.round(numbers)) > 1e-6)).any():
        raise error("columns.not_a_count", given=write_number(numbers[wrong.argmax()]))
    if not numbers.all():
        warn("columns.zero_count")
