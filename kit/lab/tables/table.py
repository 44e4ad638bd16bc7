"""A table that was read, and its columns."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

from kit.metrology.model.quantity import Quantity
from kit.notation.display import Block, Grid, Readable
from kit.notation.errors import KitError, error, quoted
from kit.notation.language import language, text
from kit.notation.reading import ColumnLike, Floats, from_pandas, is_measured_column
from kit.notation.typography import plain
from kit.notation.writing import write_count, write_number

_FIRST_ROWS, _LAST_ROWS = 8, 3
_MOST_LISTED = 30
_MOST_PADDED = 6
# u(L), u_L or "incertitude sur L"; a capital U only with its k, as `kit.table` writes it.
_UNCERTAINTY_OF = re.compile(
    r"u ?\((.+)\)|u[_ ]?(.+)|U\((.+)\), k = (?P<k>[1-9]\d*(?:[.,]\d+)?)"
    r"|(?i:incertitude[- ]type|incertitude|(?:standard )?uncertainty)(?: (?:sur|de|of|on|in))? (.+)"
)


def _without_units(ufunc: np.ufunc, method: str, inputs: Any, options: dict[str, Any]) -> Any:
    """Columns count as plain arrays, except beside a quantity, which takes their units."""
    if any(isinstance(x, Quantity) or is_measured_column(x) for x in inputs):
        return NotImplemented if "out" not in options else getattr(ufunc, method)(*inputs)
    if "out" in options:
        options["out"] = tuple(x.values if isinstance(x, Part) else x for x in options["out"])
    arrays = (item.values if isinstance(item, Column | Part) else item for item in inputs)
    return getattr(ufunc, method)(*arrays, **options)


class Part(np.ndarray[Any, np.dtype[np.float64]]):
    """Some rows of a column: a true array, that keeps the column's name, unit and uncertainties.

    Whatever is computed or copied from it has none of them, since they may no longer hold.
    """

    name: str
    unit: str | None
    u: Floats | None
    _stated_u: "tuple[Column | Part, float] | None"

    @property
    def values(self) -> Floats:
        return self.view(np.ndarray)

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        return _without_units(ufunc, method, inputs, options)

    def __getitem__(self, index: Any) -> Any:
        return _rows(self, index) if "name" in self.__dict__ else self.values[index]

    def __repr__(self) -> str:
        return repr(self.values)

    def __reduce__(self) -> tuple[Any, ...]:
        return _part, (self.values, self.__dict__)


def _part(values: Floats, attributes: dict[str, Any]) -> Part:
    part = values.view(Part)
    part.__dict__.update(attributes)
    return part


def _rows(column: "Column | Part", index: Any) -> Any:
    values = column.values[index]
    if np.ndim(values) != 1:
        return values
    u, stated = None if column.u is None else column.u[index], column._stated_u
    stated = stated and (stated[0][index], stated[1])
    return _part(values, {"name": column.name, "unit": column.unit, "u": u, "_stated_u": stated})


@dataclass(frozen=True, eq=False, repr=False)
class Column(NDArrayOperatorsMixin, Readable):
    """A named series of numbers, which behaves as a NumPy array. An empty cell is NaN."""

    name: str
    unit: str | None
    """As the file writes it; None if it gives none."""
    values: Floats
    u: Floats | None = None
    """The uncertainty that Regressi stored beside each value; None if there is none."""
    _stated_u: "tuple[Column | Part, float] | None" = field(default=None, init=False)
    """The table's column u(name), and the coverage factor that it holds."""

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        return np.array(self.values, dtype) if copy else np.asarray(self.values, dtype)

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        if any(isinstance(target, Column) for target in options.get("out", ())):
            del options["out"]  # t -= t[0] makes a new array, and leaves the table as it was read
        return _without_units(ufunc, method, inputs, options)

    def __len__(self) -> int:
        return len(self.values)

    def __iter__(self) -> Iterator[float]:
        return iter(self.values)

    def __getitem__(self, index: Any) -> Any:
        return _rows(self, index)

    def __getattr__(self, name: str) -> Any:
        if name in ("mean", "std", "min", "max", "sum", "size", "shape", "ndim", "tolist"):
            return getattr(self.values, name)
        raise AttributeError(f"'Column' object has no attribute {name!r}")

    @property
    def _heading(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name

    def _blocks(self) -> Sequence[Block]:
        return [_preview([self]), text("tables.rows", rows=write_count(len(self)))]


@dataclass(frozen=True, eq=False, repr=False)
class Table(Readable):
    """Columns of equal length: ``table["pH"]`` by name, ``table[0]`` by position."""

    columns: tuple[Column, ...]
    notes: tuple[str, ...] = ()
    """Everything in the file that is not in the columns, and every choice made in reading it."""
    sheets: tuple[str, ...] = ()
    """The names of the file's sheets or pages; empty for a text file."""

    def __post_init__(self) -> None:
        """Tie each u(L) to its L: the nearest before it, else the first after."""
        first = {column.name: column for column in reversed(self.columns)}
        for column in self.columns:
            if found := _UNCERTAINTY_OF.fullmatch(column.name):
                name = next(group for group in found.groups() if group)
                k = float((found["k"] or "1").replace(",", "."))
                if name in first and (len(name) > 2 or not re.fullmatch("u[a-z]+", column.name)):
                    object.__setattr__(first[name], "_stated_u", (column, k))
            first[column.name] = column

    @property
    def names(self) -> tuple[str, ...]:
        """The columns' names, without their units."""
        return tuple(column.name for column in self.columns)

    def __len__(self) -> int:
        return len(self.columns[0])

    def __iter__(self) -> Iterator[Column]:
        return iter(self.columns)

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and bool(self._places(name))

    def __getitem__(self, key: str | int) -> Column:
        count = len(self.columns)
        if isinstance(key, int | np.integer) and -count <= key < count:
            return self.columns[key]
        places = self._places(key) if isinstance(key, str) else []
        if not places:
            raise error(
                "tables.no_column", given=quoted(key), names=listed(self.names), last=count - 1
            )
        first, *others = (self.columns[place] for place in places)
        if any(not _same(first, other) for other in others):
            choices = ", ".join(f"table[{place}]" for place in places[:_MOST_LISTED])
            raise error("tables.repeated_name", given=quoted(key), choices=choices)
        return first

    def _places(self, name: str) -> list[int]:
        """Where a name is: as typed, else whatever its accents, spaces and capitals."""
        for spelling in (str, _folded):
            wanted = spelling(name)
            places = [
                place
                for place, column in enumerate(self.columns)
                if wanted in (spelling(column.name), spelling(column._heading))
            ]
            if places:
                return places
        return []

    def _blocks(self) -> Sequence[Block]:
        return [
            _preview(self.columns),
            text("tables.rows", rows=write_count(len(self))),
            *self.notes,
        ]


def table_of_frame(frame: Any) -> Table:
    """The numeric columns of a pandas frame or series, and its index if that has a name."""
    frame = frame.to_frame() if frame.ndim == 1 else frame
    named_index = [frame.index] if frame.index.name is not None else []
    columns, left = [], []
    for series in (*named_index, *(series for _, series in frame.items())):
        try:
            read = from_pandas(series)
        except KitError:
            read = None
        if isinstance(read, ColumnLike):
            columns.append(Column(read.name or str(series.name), read.unit, read.values))
        else:
            left.append(str(series.name))
    if not columns or not len(frame):
        raise error("columns.empty_frame")
    notes = [text("columns.left_aside", names=listed(left))] if left else []
    return Table(tuple(columns), tuple(notes))


def listed(names: Sequence[str]) -> str:
    """Names in quotes, not too many for a message."""
    more = ", …" if len(names) > _MOST_LISTED else ""
    return ", ".join(map(quoted, names[:_MOST_LISTED])) + more


def _same(a: Column, b: Column) -> bool:
    """Video software repeats the very same time column beside each coordinate."""
    return a.unit == b.unit and np.array_equal(a.values, b.values, equal_nan=True)


def _folded(name: str) -> str:
    letters = unicodedata.normalize("NFD", plain(name))
    bare = "".join(c for c in letters if not unicodedata.combining(c) and not c.isspace())
    # In a symbol, case matters: t is a time and T a temperature.
    return bare.casefold() if len(bare.partition("(")[0]) > 3 or bare.lower() == "ph" else bare


def _preview(columns: Sequence[Column]) -> Grid:
    series = []
    for column in columns[:_MOST_LISTED]:
        series.append((column._heading, column.values))
        if column.u is not None:
            series.append((f"u({column.name})", column.u))

    count = len(columns[0])
    cut = count > _FIRST_ROWS + _LAST_ROWS + 1
    places = [*range(_FIRST_ROWS), *range(-_LAST_ROWS, 0)] if cut else [*range(count)]
    rows = [*zip(*(aligned(values[places].tolist()) for _, values in series), strict=True)]
    if cut:
        rows.insert(_FIRST_ROWS, ("…",) * len(series))
    return Grid([heading for heading, _ in series], rows, labels=0)


def aligned(numbers: list[float]) -> list[str]:
    """With the same decimals down the column, as in the student's notebook: 12.00 over 12.04."""
    written = ["" if np.isnan(number) else write_number(number) for number in numbers]
    if any("×" in cell for cell in written):
        return written
    mark = language().decimal_mark
    decimals = max((len(cell.partition(mark)[2]) for cell in written), default=0)
    if not 0 < decimals <= _MOST_PADDED:
        return written
    parts = (cell.partition(mark) for cell in written)
    return [whole and whole + mark + rest.ljust(decimals, "0") for whole, _, rest in parts]
