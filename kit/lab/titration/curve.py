"""A titration curve as it was measured, and the equivalence volume that a method finds on it."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from kit.metrology.fitting.axis import Axis
from kit.metrology.fitting.points import read_points
from kit.metrology.model import arithmetic
from kit.metrology.model.graph import Error, Node, new_identity
from kit.metrology.model.quantity import Quantity
from kit.metrology.type_b import Source, errors_of, value_and_unit
from kit.notation.display import blocks_html
from kit.notation.errors import KitError, error, quoted
from kit.notation.language import Phrase
from kit.notation.reading import ColumnLike, Floats, as_name, from_pandas, is_measured_column
from kit.notation.unit_parsing import parse_unit
from kit.notation.writing import with_unit, write_number

FEWEST_POINTS = 6
_LARGEST = 1e30
_MILLILITRE = parse_unit("mL")


@dataclass(frozen=True, eq=False)
class Curve:
    """Points in the order of their volumes."""

    volume: Axis
    signal: Axis

    def written(self, volume: float, digits: int = 3) -> str:
        return with_unit(write_number(volume, digits), self.volume.unit)

    def volume_of(self, given: object) -> float:
        """A volume that the user gave, in the curve's unit."""
        if isinstance(given, Quantity):
            value, unit = given.value, given._node.unit
        else:
            value, unit = value_and_unit(given, "")
        return (
            arithmetic.convert(Node(value, unit), self.volume.unit).value if unit.terms else value
        )


def _unit_for(data: Any, unit: str, default: str) -> str:
    """The unit that was given, else none if the data has its own, else the default."""
    if unit:
        return unit
    if isinstance(data, ColumnLike) or is_measured_column(data):
        try:
            return "" if parse_unit(data.unit).terms else default
        except KitError:
            return default if default == "1" else ""  # a signal's unit is only a label
    several = (
        isinstance(data, list | tuple | np.ndarray) and getattr(data, "ndim", 1) > 0 and len(data)
    )
    return "" if several and isinstance(data[0], Quantity) and data[0].unit else default


def read_curve(
    volume: object, signal: object, unit: str, signal_name: str | None, signal_unit: str
) -> Curve:
    """Sorted points. Their own uncertainties are not used: the curve shows its noise itself."""
    volume, signal = from_pandas(volume), from_pandas(signal)
    units = _unit_for(volume, unit, "mL"), _unit_for(signal, signal_unit, "1")
    v, s = read_points(volume, signal, units, (None, signal_name), roles=("V", "signal"))
    if s.unit.dimension == _MILLILITRE.dimension or v.name.lower() == "ph":
        raise error("titration.swapped", name=quoted(v.name))
    count = len(np.unique(v.values))
    if count < FEWEST_POINTS:
        raise error("titration.too_few", n=count, least=FEWEST_POINTS)
    for axis in (v, s):
        if np.abs(axis.values).max() > _LARGEST or 0 < np.ptp(axis.values) < 1 / _LARGEST:
            raise error("titration.size", name=quoted(axis.name))
    order, none = np.argsort(v.values, kind="stable"), np.zeros(len(v.values))
    return Curve(*(Axis(a.values[order], a.unit, a.name, none) for a in (v, s)))


def averaged(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """One point for each volume, from sorted points: the mean of its readings."""
    new = np.diff(x, prepend=-np.inf) > 1e-9 * (x[-1] - x[0])
    group = np.cumsum(new) - 1
    return x[new], np.bincount(group, y) / np.bincount(group)


def noise_of(x: Floats, y: Floats) -> float:
    """The scatter of one point, from its gap to the cubic through its four neighbours.

    A median ignores the jump, where the gaps are large. A display's step q gives at least q/√12.
    """
    if len(x) < 5:
        return 0.0
    xs, ys = (np.lib.stride_tricks.sliding_window_view(a, 5).T for a in (x, y))
    others = (0, 1, 3, 4)
    weights = np.array(
        [
            np.prod([(xs[2] - xs[j]) / (xs[i] - xs[j]) for j in others if j != i], axis=0)
            for i in others
        ]
    )
    gaps = (ys[2] - (weights * ys[[*others]]).sum(0)) / np.sqrt(1 + (weights**2).sum(0))
    steps = np.diff(np.unique(y))
    step = float(steps.min()) if len(steps) > 2 and (np.diff(y) == 0).any() else 0.0
    return max(1.4826 * float(np.median(np.abs(gaps))), step / 12**0.5)


@dataclass(frozen=True, eq=False)
class Construction(ABC):
    """What a method draws on a curve, in the curve's units."""

    method: ClassVar[str]
    curve: Curve
    volume: float

    @abstractmethod
    def note(self) -> str:
        """Where the method's uncertainty comes from."""


class Equivalence(Quantity):
    """An equivalence volume. `kit.plots.titration` draws how it was found."""

    __slots__ = ("_construction",)

    def __init__(self, node: Node, construction: Construction) -> None:
        super().__init__(node)
        self._construction = construction

    @property
    def method(self) -> str:
        """One of "derivative", "tangents" and "conductimetric"."""
        return self._construction.method

    def to(self, unit: str) -> "Equivalence":
        return Equivalence(super().to(unit)._node, self._construction)

    def named(self, name: str) -> "Equivalence":
        return Equivalence(super().named(name)._node, self._construction)

    def _repr_html_(self) -> str:
        return blocks_html([*self._blocks(), self._construction.note()])

    def __reduce__(self) -> tuple[Any, ...]:
        return Equivalence, (self._node, self._construction)


def equivalence(
    construction: Construction, own: Sequence[Error], sources: Sequence[Source], name: str | None
) -> Equivalence:
    """The volume, with the method's errors and those that the user adds for the burette."""
    value, unit = construction.volume, construction.curve.volume.unit
    errors = (*(one for one in own if one.width), *errors_of(sources, value, unit))
    return Equivalence(Node(value, unit, errors=errors, name=as_name(name)), construction)


def method_error(law: str, width: float, source: str, dof: float = math.inf) -> Error:
    """One part of a method's uncertainty; it is of type A if it has degrees of freedom."""
    name = Phrase(f"titration.source.{source}")
    return Error(new_identity(), law, float(width), dof, name, type_a=dof < math.inf)
