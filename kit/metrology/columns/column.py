"""A measured column: a quantity for each row, held as arrays."""

from collections.abc import Callable, Iterator, Sequence
from numbers import Integral
from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np

from kit.metrology.columns import showing
from kit.metrology.columns.inputs import check_length, gathered, rows_of
from kit.metrology.columns.propagation import Propagated
from kit.metrology.columns.totals import MOST_SEPARATE, total
from kit.metrology.model import arithmetic, doubts
from kit.metrology.model.graph import Node, Rows, renamed
from kit.metrology.model.quantity import _COMPARISONS, _GUESSES, _NUMPY, Quantity, _node_of
from kit.metrology.model.rows import row, selected
from kit.notation.display import Block, Grid, Readable
from kit.notation.errors import KitError, error, quoted, warn
from kit.notation.language import text
from kit.notation.reading import ColumnLike, Floats, as_name, from_pandas
from kit.notation.unit_parsing import is_known, parse_unit
from kit.notation.units import conversion

MOST_ONE_BY_ONE = 2000
"""Rows for a NumPy function that has no form on arrays here, such as `np.cumsum`."""
_TESTS = (*_COMPARISONS, "equal", "not_equal", "isnan", "isfinite", "isinf")
# These only pick or reorder rows, so they are applied to the rows' places.
_PICKING = ("copy", "delete", "flip", "ravel", "repeat", "roll", "take", "tile")
_ON_VALUES = ("argmax", "argmin", "argsort", "ndim", "shape", "size")
_ENDS = {"min": np.argmin, "amin": np.argmin, "max": np.argmax, "amax": np.argmax}


def _operator(name: str, reflected: bool = False) -> Callable[["MeasuredColumn", Any], Any]:
    return lambda self, other: operated(name, *((other, self) if reflected else (self, other)))


class MeasuredColumn(Readable):
    """A measurement for each row, made by `measure_each` or by arithmetic. It never changes.

    A row is an ordinary quantity, and keeps its correlation with the other rows.
    """

    __slots__ = ("_node", "_u")
    _is_measured_column = True
    __pandas_priority__ = 5000
    ndim = 1

    def __init__(self, node: Node) -> None:
        assert isinstance(node, Rows)
        node.value.flags.writeable = False
        self._node = node
        self._u: Floats | None = None

    @property
    def value(self) -> Floats:
        """The best estimates, in `unit`."""
        values: Floats = self._node.value
        return values

    @property
    def u(self) -> Floats:
        """The standard uncertainty of each row, in `unit`, by the linear law."""
        if self._u is None:
            linear = Propagated(self._node)
            self._u = linear.u()
            self._u.flags.writeable = False
            doubts.check_shown(self._node)
            if (place := linear.failing_row()) is not None:
                warn("columns.not_linear", row=place + 1, place=place)
        return self._u

    @property
    def relative_u(self) -> Floats:
        """u / |value|; infinite for an uncertain zero."""
        with np.errstate(all="ignore"):
            return np.where(self.u > 0, self.u / np.abs(self.value), 0.0)

    @property
    def unit(self) -> str:
        """The unit, spelt the same in every language."""
        return str(self._node.unit)

    @property
    def name(self) -> str | None:
        return self._node.name

    @property
    def shape(self) -> tuple[int]:
        return (len(self),)

    @property
    def size(self) -> int:
        return len(self)

    def to(self, unit: str) -> "MeasuredColumn":
        """The same column in another unit."""
        node = arithmetic.convert(self._node, parse_unit(unit))
        return MeasuredColumn(node if node.name == self.name else renamed(node, self.name))

    def named(self, name: str) -> "MeasuredColumn":
        """The same column with a name, for tables, graphs and budgets."""
        return MeasuredColumn(renamed(self._node, as_name(name)))

    def sum(self) -> Quantity:
        return total(self._node, mean=False)

    def mean(self) -> Quantity:
        """The mean of the rows, with their own uncertainties propagated."""
        return total(self._node, mean=True)

    def min(self) -> Quantity:
        return np.min(self)  # type: ignore[no-any-return]

    def max(self) -> Quantity:
        return np.max(self)  # type: ignore[no-any-return]

    def copy(self) -> "MeasuredColumn":
        return self

    def tolist(self) -> list[Quantity]:
        return list(self)

    def __len__(self) -> int:
        return len(self.value)

    def __iter__(self) -> Iterator[Quantity]:
        return (Quantity(row(self._node, place)) for place in range(len(self)))

    def __getitem__(self, index: Any) -> Any:
        n = len(self)
        if isinstance(index, Integral) and not isinstance(index, bool) and -n <= int(index) < n:
            return Quantity(row(self._node, int(index) % n))
        if isinstance(index, tuple):  # x[:, None], as matplotlib does to what it plots
            raise error("columns.float")
        try:
            places = np.arange(n)[index]
        except (IndexError, TypeError, ValueError):
            places = None
        if places is None or places.ndim != 1:
            raise error("columns.index", given=quoted(index), n=n)
        return MeasuredColumn(selected(self._node, places))

    def __setitem__(self, index: object, value: object) -> NoReturn:
        raise error("columns.unchanging")

    def _blocks(self) -> Sequence[Block]:
        title = showing.heading(self.name or "", self._node.unit.written())
        rows = [
            ["…" if i is None else showing.cell(self.value[i], self.u[i])]
            for i in showing.shown_places(len(self))
        ]
        return [Grid([title], rows, labels=0), *showing.remarks(len(self), bool(self.u.any()))]

    __add__, __radd__ = _operator("add"), _operator("add", True)
    __sub__, __rsub__ = _operator("subtract"), _operator("subtract", True)
    __mul__, __rmul__ = _operator("multiply"), _operator("multiply", True)
    __truediv__, __rtruediv__ = _operator("divide"), _operator("divide", True)
    __pow__, __rpow__ = _operator("power"), _operator("power", True)
    __lt__, __le__ = _operator("less"), _operator("less_equal")
    __gt__, __ge__ = _operator("greater"), _operator("greater_equal")
    __eq__, __ne__ = _operator("equal"), _operator("not_equal")
    __round__ = Quantity.__round__
    __xor__ = __rxor__ = Quantity.__xor__

    def __neg__(self) -> "MeasuredColumn":
        return MeasuredColumn(arithmetic.negative(self._node))

    def __pos__(self) -> "MeasuredColumn":
        return self

    def __abs__(self) -> "MeasuredColumn":
        return MeasuredColumn(arithmetic.absolute(self._node))

    def __float__(self) -> NoReturn:
        raise error("columns.float")

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        """An array of quantities, for what takes nothing else."""
        if dtype is not None and np.dtype(dtype) != np.object_:
            raise error("columns.float")
        check_length(len(self), MOST_SEPARATE)
        return np.fromiter(self, object, len(self))

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        if method != "__call__" or options:
            raise error("model.function", function=ufunc.__name__)
        return operated(ufunc.__name__, *inputs)

    def __array_function__(self, function: Any, types: Any, arguments: Any, options: Any) -> Any:
        name, rest = function.__name__, arguments[1:]
        first = bool(arguments) and arguments[0] is self
        plain = (
            first and not rest and all(x in (None, 0, -1) for x in map(_scalar, options.values()))
        )
        if plain and name in ("sum", "mean", "average", "nansum", "nanmean"):
            return total(self._node, mean="sum" not in name)
        if first and name == "average" and not rest and options.keys() == {"weights"}:
            weights = options["weights"]
            if not isinstance(weights, MeasuredColumn) and np.any(np.sum(weights)):
                return (self * (np.asarray(weights) / np.sum(weights))).sum()
        if plain and name in _ENDS:
            if not len(self):
                raise error("columns.no_rows")
            return self[_ENDS[name](self.value)]
        if plain and name == "sort":
            return self[np.argsort(self.value, kind="stable")]
        if first and name == "diff" and len(rest) < 2 and options.keys() <= {"n"}:
            return _differences(self, *rest, **options)
        if first and name in _ON_VALUES:
            return function(self.value, *rest, **options)
        if first and name in _PICKING:
            return self[function(np.arange(len(self)), *rest, **options)]
        return _one_by_one(function, arguments, options)

    if not TYPE_CHECKING:

        def __getattr__(self, name):
            if name in _GUESSES:
                raise AttributeError(text("model.attribute", name=name))
            raise AttributeError(
                f"'MeasuredColumn' object has no attribute {name!r}", name=name, obj=self
            )

    def __reduce__(self) -> tuple[Any, ...]:
        return MeasuredColumn, (self._node,)


def _scalar(option: object) -> object:
    return option if option is None or isinstance(option, int) else "other"


def _differences(column: MeasuredColumn, n: int = 1) -> MeasuredColumn:
    for _ in range(min(n, len(column))):
        column = column[1:] - column[:-1]
    return column


def _as_objects(given: Any) -> Any:
    if isinstance(given, MeasuredColumn):
        check_length(len(given), MOST_ONE_BY_ONE)
        return given.__array__()
    return [*map(_as_objects, given)] if isinstance(given, list | tuple) else given


def _one_by_one(function: Any, arguments: Any, options: dict[str, Any]) -> Any:
    """Any other function of NumPy, as it works on an array of quantities."""
    objects, named = _as_objects(arguments), {k: _as_objects(x) for k, x in options.items()}
    try:
        result = function(*objects, **named)
    except (TypeError, AttributeError, ValueError) as cause:
        if isinstance(cause, KitError) and str(cause) != text("model.float"):
            raise
        raise error("columns.function", function=function.__name__) from None
    if isinstance(result, np.ndarray) and result.ndim == 1 and result.dtype == object:
        return MeasuredColumn(gathered(result.tolist())) if len(result) else result
    return result


def _operand(given: Any) -> Node:
    given = from_pandas(given)
    if isinstance(given, ColumnLike):
        if is_known(given.unit):
            return rows_of(given)
        warn("columns.unit_unknown", name=quoted(given.name), unit=quoted(given.unit))
        return rows_of(given, "1")
    if isinstance(given, list | range) or getattr(given, "ndim", 0) > 0:
        mask = getattr(given, "dtype", None) == np.bool_
        return rows_of(given.astype(float) if mask else given)
    return _node_of(given)


def _tested(name: str, given: Sequence[Any]) -> Any:
    """Values alone are compared. Bare numbers are in the unit of the other side."""
    sides: list[tuple[Any, Any]] = []
    for one in map(from_pandas, given):
        if isinstance(one, ColumnLike):  # an empty cell compares as NaN does
            sides.append((one.values, parse_unit(one.unit if is_known(one.unit) else "")))
        else:
            node = _operand(one)
            sides.append((node.value, node.unit))
    (a, unit), (b, other) = sides[0], sides[-1]
    if np.ndim(a) and np.ndim(b) and len(a) != len(b):
        raise error("columns.lengths", n=len(a), m=len(b))
    if all(isinstance(x, Quantity | MeasuredColumn) for x in given) or (unit.terms and other.terms):
        _, factor, offset = conversion(other, unit)
        b = b * factor + offset
    return getattr(np, name)(*(a, b)[: len(given)])


def operated(name: str, *operands: object) -> Any:
    """A NumPy function, by its name, of operands among which is a column."""
    if name in _TESTS:
        return _tested(name, operands)
    if name not in _NUMPY:
        raise error("model.round" if name == "rint" else "model.function", function=name)
    return MeasuredColumn(_NUMPY[name](*map(_operand, operands)))
