"""A quantity: a value, a unit, and the formula and errors that it comes from."""

import math
import operator
from abc import abstractmethod
from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np

from kit.metrology.model import arithmetic, doubts
from kit.metrology.model.graph import Node, renamed
from kit.metrology.model.linearity import linear_law_fails
from kit.metrology.model.operations import FUNCTIONS
from kit.metrology.model.propagation import Linearised, effective_dof, independent_parts, linearise
from kit.notation.display import Block, Readable
from kit.notation.errors import error, quoted, warn
from kit.notation.language import text
from kit.notation.reading import ColumnLike, as_name, as_number, is_measured_column, is_pandas
from kit.notation.settings import convention
from kit.notation.unit_parsing import parse_unit
from kit.notation.writing import localised, write_factor, write_pair, write_result

_Binary = Callable[[Node, Node], Node]

_NUMPY: dict[str, Callable[..., Node]] = {
    "add": arithmetic.add,
    "subtract": arithmetic.subtract,
    "multiply": arithmetic.multiply,
    "divide": arithmetic.divide,
    "power": arithmetic.power,
    "float_power": arithmetic.power,
    "negative": arithmetic.negative,
    "positive": lambda a: a,
    "conjugate": lambda a: a,
    "absolute": arithmetic.absolute,
    "fabs": arithmetic.absolute,
    "sqrt": arithmetic.sqrt,
    "cbrt": arithmetic.cbrt,
    "square": lambda a: arithmetic.power(a, Node(2.0)),
    "reciprocal": lambda a: arithmetic.divide(Node(1.0), a),
    "exp2": lambda a: arithmetic.power(Node(2.0), a),
    "hypot": arithmetic.hypot,
    "arctan2": arithmetic.arctan2,
    "radians": arithmetic.radians,
    "deg2rad": arithmetic.radians,
    "degrees": arithmetic.degrees,
    "rad2deg": arithmetic.degrees,
    **{function.name: partial(arithmetic.function, function) for function in FUNCTIONS},
}
_COMPARISONS = {
    "less": operator.lt,
    "less_equal": operator.le,
    "greater": operator.gt,
    "greater_equal": operator.ge,
}
_GUESSES = (
    "U",
    "error",
    "incertitude",
    "nominal_value",
    "std_dev",
    "uncertainty",
    "valeur",
    "values",
)


class Quantity(Readable):
    """The result of a measurement, or of arithmetic on such results. It never changes.

    Made by `measure`, `repeated`, an instrument or `parse_result`. Operators, `sum` and NumPy's
    functions work, and units convert and cancel. ``<`` and ``>`` compare the values alone.
    """

    __slots__ = ("_checked", "_linear", "_node")
    _node: Node
    _linear: Linearised | None
    _checked: bool
    __pandas_priority__ = 5000  # in series * quantity, the series would otherwise lose its unit

    def __init__(self, node: Node) -> None:
        if type(node) is not Node:
            raise error("model.constructor")
        self._node = node
        self._linear = None
        self._checked = False

    @property
    def value(self) -> float:
        """The best estimate, in `unit`."""
        return self._node.value

    @property
    def u(self) -> float:
        """The standard uncertainty, in `unit`, by the linear law (GUM 5.1.2, 5.2.2)."""
        return linearised(self).u

    @property
    def relative_u(self) -> float:
        """u / |value|; infinite for an uncertain zero."""
        if not self.value:
            return math.inf if self.u else 0.0
        return self.u / abs(self.value)

    @property
    def dof(self) -> float:
        """The effective degrees of freedom (Welch-Satterthwaite, GUM G.4.1), not truncated."""
        linear = linearised(self)
        return effective_dof(independent_parts(linear.components.values()), linear.u)

    @property
    def unit(self) -> str:
        """The unit, spelt the same in every language: "mol/L", "g/cm³", or ""."""
        return str(self._node.unit)

    @property
    def name(self) -> str | None:
        return self._node.name

    def to(self, unit: str) -> "Quantity":
        """The same quantity in another unit."""
        node = arithmetic.convert(self._node, parse_unit(unit))
        return Quantity(node if node.name == self.name else renamed(node, self.name))

    def named(self, name: str) -> "Quantity":
        """The same quantity with a name, for results, budgets and derivations."""
        return Quantity(renamed(self._node, as_name(name)))

    def _blocks(self) -> Sequence[Block]:
        return [self._with_name(write_result(self.value, self.u, self._node.unit, name=self.name))]

    def _written(self, k: float | None) -> str:
        """With this coverage factor, or with u, whatever the convention writes."""
        rules = convention().replace(k=k)
        return write_result(self.value, self.u, self._node.unit, rules, self.name)

    def _with_name(self, written: str) -> str:
        return f"{self.name} = {written}" if self.name else written

    def __format__(self, spec: str) -> str:
        """A number's format, such as ``.3f``, applies to the value and to the uncertainty."""
        return self._formatted(spec, convention().k) or super().__format__(spec)

    def _formatted(self, spec: str, k: float | None) -> str | None:
        """None if the format is not a number's."""
        if not spec.endswith(tuple("eEfFgG")):
            return None
        try:
            value, spread = (localised(format(x, spec)) for x in (self.value, self.u * (k or 1)))
        except ValueError:
            raise error("input.format", given=quoted(spec)) from None
        factor = f", k = {write_factor(k)}" if k else ""
        return self._with_name(write_pair(value, spread, self._node.unit) + factor)

    def _combine(self, how: _Binary, other: object, reflected: bool = False) -> "Quantity":
        if isinstance(other, Quantity):
            node = other._node
        elif type(other) is float or type(other) is int:
            node = Node(as_number(other, "operand"))
        elif _is_column(other):
            operands = (other, self) if reflected else (self, other)
            return _on_columns(how.__name__, *operands)  # type: ignore[no-any-return]
        elif isinstance(other, np.ndarray) and other.ndim:
            return NotImplemented  # type: ignore[no-any-return]
        else:
            node = _node_of(other)
        return Quantity(how(node, self._node) if reflected else how(self._node, node))

    def __add__(self, other: "Quantity | float") -> "Quantity":
        return self._combine(arithmetic.add, other)

    def __radd__(self, other: float) -> "Quantity":
        return self._combine(arithmetic.add, other, reflected=True)

    def __sub__(self, other: "Quantity | float") -> "Quantity":
        return self._combine(arithmetic.subtract, other)

    def __rsub__(self, other: float) -> "Quantity":
        return self._combine(arithmetic.subtract, other, reflected=True)

    def __mul__(self, other: "Quantity | float") -> "Quantity":
        return self._combine(arithmetic.multiply, other)

    def __rmul__(self, other: float) -> "Quantity":
        return self._combine(arithmetic.multiply, other, reflected=True)

    def __truediv__(self, other: "Quantity | float") -> "Quantity":
        return self._combine(arithmetic.divide, other)

    def __rtruediv__(self, other: float) -> "Quantity":
        return self._combine(arithmetic.divide, other, reflected=True)

    def __pow__(self, other: "Quantity | float") -> "Quantity":
        return self._combine(arithmetic.power, other)

    def __rpow__(self, other: float) -> "Quantity":
        return self._combine(arithmetic.power, other, reflected=True)

    def __neg__(self) -> "Quantity":
        return Quantity(arithmetic.negative(self._node))

    def __pos__(self) -> "Quantity":
        return self

    def __abs__(self) -> "Quantity":
        return Quantity(arithmetic.absolute(self._node))

    def _compare(self, name: str, other: object) -> Any:
        if not isinstance(other, _SINGLE) and _is_column(other):
            return _on_columns(name, self, other)
        return _COMPARISONS[name](self.value, self._value_of(other))

    def _value_of(self, other: object) -> float:
        if isinstance(other, Quantity):
            return arithmetic.convert(other._node, self._node.unit).value
        return as_number(other)

    def __lt__(self, other: "Quantity | float") -> bool:
        return self._compare("less", other)  # type: ignore[no-any-return]

    def __le__(self, other: "Quantity | float") -> bool:
        return self._compare("less_equal", other)  # type: ignore[no-any-return]

    def __gt__(self, other: "Quantity | float") -> bool:
        return self._compare("greater", other)  # type: ignore[no-any-return]

    def __ge__(self, other: "Quantity | float") -> bool:
        return self._compare("greater_equal", other)  # type: ignore[no-any-return]

    def __float__(self) -> NoReturn:
        raise error("model.float")

    __int__ = __float__

    def __round__(self, digits: int | None = None) -> NoReturn:
        raise error("model.round")

    def __xor__(self, other: object) -> NoReturn:
        raise error("model.caret")

    __rxor__ = __xor__

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        name = ufunc.__name__
        if (
            len(inputs) > 1
            and method == "__call__"
            and not options
            and any(map(_is_column, inputs))
        ):
            return _on_columns(name, *inputs)
        if name in ("equal", "not_equal"):
            return (inputs[0] is inputs[1]) == (name == "equal")
        if name in _COMPARISONS:
            return ufunc(*(x if isinstance(x, np.ndarray) else self._value_of(x) for x in inputs))
        if name not in _NUMPY or method != "__call__" or options:
            raise error("model.round" if name == "rint" else "model.function", function=name)
        if any(isinstance(x, list | tuple | np.ndarray) for x in inputs):
            arrays = [np.asarray(x, dtype=object) for x in inputs]
            return np.frompyfunc(partial(_call, name), len(inputs), 1)(*arrays)
        return _call(name, *inputs)

    if not TYPE_CHECKING:

        def __getattr__(self, name):
            # On an array of objects, np.sqrt looks for a method `sqrt` on each.
            if name in _NUMPY:
                return partial(_call, name, self)
            if name == "rint":  # np.round
                return self.__round__
            if name in _GUESSES:
                raise AttributeError(text("model.attribute", name=name))
            raise AttributeError(
                f"'Quantity' object has no attribute {name!r}", name=name, obj=self
            )

    def __reduce__(self) -> tuple[Any, ...]:
        return Quantity, (self._node,)

    def __copy__(self) -> "Quantity":
        return self

    def __deepcopy__(self, memo: object) -> "Quantity":
        return self


_SINGLE = (Quantity, float, int)


def _is_column(operand: object) -> bool:
    """Whether an operand has rows and may bring a unit, as a bare array cannot."""
    if isinstance(operand, _SINGLE):
        return False
    return is_measured_column(operand) or is_pandas(operand) or isinstance(operand, ColumnLike)


def _on_columns(name: str, *operands: object) -> Any:
    from kit.metrology.columns.column import operated  # kept out of `import kit`

    return operated(name, *operands)


def _node_of(operand: object) -> Node:
    if isinstance(operand, Quantity):
        return operand._node
    if isinstance(operand, str):
        raise error("model.text_operand", given=quoted(operand))
    return Node(as_number(operand, "operand"))


def _call(name: str, *operands: object) -> Quantity:
    return Quantity(_NUMPY[name](*map(_node_of, operands)))


def linearised(q: Quantity, *, check: bool = True) -> Linearised:
    """The model of a quantity to first order; warns, once, where that is not good enough."""
    if q._linear is None:
        q._linear = linearise(q._node)
    if check and not q._checked:
        q._checked = True
        if q._node.factors or q._node.unit.in_celsius:
            doubts.check_shown(q._node)
        if q._node.arguments and linear_law_fails(q._linear):
            warn("model.not_linear")
    return q._linear


class StandsForQuantity(Readable):
    """A result that can be given wherever a quantity is expected."""

    @abstractmethod
    def _as_quantity(self) -> Quantity: ...


def as_quantity(given: object, function: str) -> Quantity:
    """The quantity that a function was given; an error that says how to make one otherwise."""
    if isinstance(given, StandsForQuantity):
        return given._as_quantity()
    if not isinstance(given, Quantity):
        if is_measured_column(given):
            raise error("columns.one_row", function=function)
        raise error("model.not_a_quantity", function=function, given=quoted(given))
    return given
