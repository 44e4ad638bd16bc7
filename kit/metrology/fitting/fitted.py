"""What a fitted line and a fitted curve have in common: residuals, readings and a verdict."""

import math
from abc import abstractmethod
from collections.abc import Iterable
from typing import ClassVar, overload

import numpy as np

from kit.metrology.fitting.axis import Axis
from kit.metrology.fitting.least_squares import frame
from kit.metrology.fitting.parameters import Scatter
from kit.metrology.fitting.points import Values, as_source, u_of
from kit.metrology.fitting.verdict import Residuals
from kit.metrology.model import arithmetic
from kit.metrology.model.graph import Error, Node, new_identity, renamed
from kit.metrology.model.laws import LAWS
from kit.metrology.model.quantity import Quantity, StandsForQuantity, as_quantity
from kit.metrology.type_a import Readings, readings_and_unit
from kit.metrology.type_b import Source, normal, value_and_unit
from kit.notation.display import Readable
from kit.notation.errors import error, quoted, warn
from kit.notation.language import Phrase, text
from kit.notation.reading import ColumnLike, Floats, as_name
from kit.notation.writing import with_unit, write_number


class Fitted(Readable):
    """A model fitted to points."""

    __slots__ = ("_count", "_residuals", "_scatter", "_u_residuals", "_x", "_y")
    _WORDS: ClassVar[str]
    """The file of the messages that speak of a line, or of a curve."""
    _scatter: Scatter

    def __init__(self, x: Axis, y: Axis, count: int, residuals: Floats, u: Floats) -> None:
        """`count` is the number of parameters, and `u` the uncertainty of each residual."""
        self._x, self._y, self._count = x, y, count
        self._residuals, self._u_residuals = residuals, u
        residuals.flags.writeable = False

    @abstractmethod
    def _y_at(self, x: Node) -> Node: ...

    @abstractmethod
    def _x_at(self, y: Node) -> Node: ...

    @abstractmethod
    def _judged(self) -> Residuals: ...

    @abstractmethod
    def _outline(self, low: float, high: float) -> tuple[Floats, Floats, Floats]:
        """x, y and u(y), at enough places to draw the model between two ends."""

    @property
    def _has_u(self) -> bool:
        return bool(self._x.u.any() or self._y.u.any())

    @property
    def _dof_of_u(self) -> float:
        return min(self._x.dof, self._y.dof) if self._has_u else self.dof

    @property
    def _range(self) -> tuple[float, float]:
        """From where to where the model was tried."""
        return float(self.x.min()), float(self.x.max())

    @property
    def x(self) -> Floats:
        """The abscissas of the points that were fitted."""
        return self._x.values

    @property
    def y(self) -> Floats:
        return self._y.values

    @property
    def n(self) -> int:
        """The number of points."""
        return len(self.x)

    @property
    def dof(self) -> int:
        """Of the residuals: n less the number of parameters."""
        return self.n - self._count

    @property
    def weighted(self) -> bool:
        """Whether the points were weighted by their uncertainties."""
        return self._has_u

    @property
    def residuals(self) -> Floats:
        """yᵢ less the model at xᵢ, in the unit of y."""
        return self._residuals

    @property
    def normalized_residuals(self) -> Floats:
        """Each residual over √(u(y)² + slope²·u(x)²), or over s if no uncertainty was given."""
        u = self._u_residuals
        return self.residuals / np.where(u > 0, u, 1.0)

    @property
    def s(self) -> float:
        """The residuals' standard deviation, √(Σrᵢ²/dof), in the unit of y."""
        size = frame(self.residuals, intercept=False)[1]
        spread = size * float(np.linalg.norm(self.residuals / size))
        return spread / math.sqrt(self.dof) if self.dof else math.nan

    @property
    def chi2(self) -> float:
        """The sum of the squared normalised residuals. With no u given, it is just `dof`."""
        return self._judged().chi2

    @property
    def p_value(self) -> float:
        """The chance of a χ² this large if the model and the u given are right; NaN with no u."""
        return self._judged().p_value

    @property
    def reduced_chi2(self) -> float:
        """χ²/dof: near 1 when the model and the uncertainties are both right."""
        judged = self._judged()
        return judged.chi2 / judged.dof if judged.dof else math.nan

    @property
    def r_squared(self) -> float:
        """1 − Σrᵢ²/Σ(yᵢ − ȳ)². It ignores the uncertainties, and cannot judge the model."""
        origin, size = frame(self.y, intercept=True)
        total = float(np.var((self.y - origin) / size))
        return 1 - float(np.mean((self.residuals / size) ** 2)) / total if total else math.nan

    @overload
    def predict(self, x: float | str | Quantity) -> Quantity: ...  # type: ignore[overload-overlap]
    @overload
    def predict(self, x: Values) -> list[Quantity]: ...
    def predict(self, x: float | Quantity | Values) -> Quantity | list[Quantity]:
        """The model's y at x, with the uncertainty of the fit, and of x if that is a quantity."""
        if isinstance(x, ColumnLike):
            values = _readings(x, self._x)
            return [self.predict(value) for value in values.tolist()]
        if _are_several(x):
            return [self.predict(one) for one in x]  # type: ignore[union-attr]
        return Quantity(renamed(self._y_at(_one(x, self._x)), self._y.name))

    def inverse(
        self,
        readings: float | Quantity | Readings,
        *,
        u: float | str | Source | None = None,
        name: str | None = None,
    ) -> Quantity:
        """The x of an unknown, from one reading of y or the mean of p (Eurachem/CITAC, A5).

        A reading is as uncertain as the calibration's own, unless `u` says otherwise or it is a
        quantity with its own uncertainty. For an ordinary line this gives
        u(x) = (s/|a|)·√(1/p + 1/n + (x − x̄)²/Σ(xᵢ − x̄)²), with n − 2 degrees of freedom.
        """
        if _are_several(readings):
            column = isinstance(readings, ColumnLike)
            readings = readings if column else list(readings)  # type: ignore[arg-type]
            if isinstance(readings, list) and any(isinstance(one, Quantity) for one in readings):
                raise error("fit.several_quantities")
            values = _readings(readings, self._y)
            if not len(values):
                raise error("fit.no_reading")
            y = self._reading(float(np.mean(values)), len(values), u)
        else:
            y = _one(readings, self._y)
            if not Quantity(y).u:
                y = self._reading(y.value, 1, u)
            elif u is not None:
                raise error("fit.u_twice")
        x = self._x_at(y)
        low, high = self._range
        if not low - 1e-9 * (high - low) <= x.value <= high + 1e-9 * (high - low):
            numbers = write_number(x.value, 3), write_number(low), write_number(high)
            value, start, end = (with_unit(number, self._x.unit) for number in numbers)
            warn(f"{self._WORDS}.extrapolated", value=value, low=start, high=end)
        return Quantity(renamed(x, as_name(name) or self._x.name))

    def _reading(self, mean: float, count: int, u: float | str | Source | None) -> Node:
        """The mean of readings of the unknown, with its uncertainty."""
        y, root = self._y, math.sqrt(count)
        if u is None and not self._has_u:
            return self._scatter.input(mean, self.s / root, y.unit, y.name, "reading")
        source = y.source if u is None else as_source(u)
        if source is None:  # as uncertain as the standards on either side
            order = np.argsort(y.values)
            source = normal(float(np.interp(mean, y.values[order], y.u[order])))
        size = float(u_of(source, np.array([mean]), y.unit)[0]) / root
        if u is None:
            if not size:
                warn("fit.exact_reading")
            if source.dof < math.inf:
                return self._scatter.input(mean, size, y.unit, y.name, "reading")
        law = source.law if count == 1 else "normal"
        width, label = size * LAWS[law].divisor, source._name or Phrase("fit.source.reading")
        one = Error(new_identity(), law, width, source.dof, label)
        return Node(mean, y.unit, errors=(one,), name=y.name)

    def _verdict(self) -> list[str]:
        judged = self._judged()
        if self._has_u:
            return judged.verdict(self._WORDS)
        s = with_unit(write_number(self.s, 2), self._y.unit)
        verdict = text(f"{self._WORDS}.verdict.{'curved' if judged.curved() else 'unjudged'}")
        return [text(f"{self._WORDS}.verdict.scatter", s=s), verdict]


def _are_several(given: object) -> bool:
    if isinstance(given, tuple) and [*map(type, given)] == [int, int]:
        return False  # (0,5) is one number, typed with a decimal comma
    several = isinstance(given, Iterable | ColumnLike) and not isinstance(given, str)
    return several and getattr(given, "ndim", 1) > 0


def _readings(given: object, axis: Axis) -> Floats:
    return readings_and_unit(given, str(axis.unit) or "1")[0]


def _one(given: object, axis: Axis) -> Node:
    """A value along an axis, in its unit; a plain number is taken to be in it."""
    if isinstance(given, Quantity | StandsForQuantity):
        node = as_quantity(given, "fit_line")._node
    else:
        value, unit = value_and_unit(given, "")
        node = Node(value, unit if unit.terms else axis.unit)
    if node.unit.dimension != axis.unit.dimension and not axis.unit.terms:
        raise error("fit.axis_without_unit", name=quoted(axis.name), unit=node.unit.written())
    return arithmetic.convert(node, axis.unit)
