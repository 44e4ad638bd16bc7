"""The values along one axis of a fit, and the errors that its points share."""

import math
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from kit.metrology.model.graph import Ensemble, Error, Node, new_identity
from kit.metrology.model.laws import NORMAL, Law
from kit.metrology.type_b import Source
from kit.notation.errors import error
from kit.notation.language import Phrase
from kit.notation.reading import Floats
from kit.notation.units import Unit, interval_unit
from kit.notation.writing import write_count

MOST_LINKED = 2000
"""Errors that some points share: each takes a number for every point."""


@dataclass(frozen=True, eq=False)
class SharedError:
    """An error that several points have in common, such as that of a stock solution."""

    error: Error
    input: Node
    contributions: Floats
    """What one standard deviation of it does to each point."""


@dataclass(frozen=True, eq=False)
class Axis:
    """The values along one axis."""

    values: Floats
    unit: Unit
    name: str
    u: Floats
    """Of each value on its own, shared errors apart; zero where none is known."""
    source: Source | None = None
    """The description from which every `u` came, if there was only one."""
    law: Law = NORMAL
    dof: float = math.inf
    shared: Mapping[Hashable, SharedError] = field(default_factory=dict)
    itemised: bool = False
    """Whether `shared` lists every error, those in `u` too, so that `u` only weighs the points."""

    def rows(self, kept: NDArray[np.bool_] | NDArray[np.intp]) -> "Axis":
        shared = {
            k: replace(e, contributions=e.contributions[kept]) for k, e in self.shared.items()
        }
        return replace(self, values=self.values[kept], u=self.u[kept], shared=shared)


def check_linked(count: int) -> None:
    if count > MOST_LINKED:
        raise error("fit.too_linked", most=write_count(MOST_LINKED))


def _itemised(axis: Axis, u: Floats) -> Axis:
    """With `u` for the weights, and each point's own error among the shared ones."""
    check_linked(len(u))
    shared = dict(axis.shared)
    ensemble = Ensemble(new_identity()) if axis.dof < math.inf else None
    for place in np.flatnonzero(axis.u).tolist():
        size, source = float(axis.u[place]), Phrase("fit.source.point")
        one = Error(new_identity(), "normal", size, axis.dof, source, False, ensemble)
        cause = Node(0.0, interval_unit(axis.unit), errors=(one,), name=f"{axis.name}{place + 1}")
        shared[one.identity] = SharedError(one, cause, size * (np.arange(len(u)) == place))
    return replace(axis, u=u, shared=shared, itemised=True)


def _sizes(axis: Axis, identities: list[Hashable]) -> Floats:
    """[error, point]."""
    none = np.zeros(len(axis.u))
    rows = [axis.shared[one].contributions if one in axis.shared else none for one in identities]
    return np.abs(rows)


def weighed(x: Axis, y: Axis, replaced: tuple[bool, bool]) -> tuple[Axis, Axis]:
    """Both axes, with the shared errors that scatter the points counted in their weights.

    A calibration moves all points together. But a reading that serves two neighbouring speeds
    scatters them, and so does A₀ in A/A₀, between the first point and the rest. `replaced` says on
    which axes the user gave uncertainties in place of that scatter.
    """
    identities = list({**x.shared, **y.shared})
    if not identities:
        return x, y
    sizes = [_sizes(axis, identities) for axis in (x, y)]
    moves = ((sizes[0] + sizes[1]) > 0).astype(np.float32)
    both, counts = moves @ moves.T, moves.sum(axis=1)
    chained = ((both > 0) & (both < np.minimum.outer(counts, counts))).any(axis=1)
    exact = (x.u == 0) & (y.u == 0) & ~moves.any(axis=0)
    is_reference = (counts == len(exact) - 1) & ~chained & exact.any() & (x.u.any() or y.u.any())
    axes, weights = [], []
    for axis, size, is_given in zip((x, y), sizes, replaced, strict=True):
        if is_given:
            dropped = {one for one, noise in zip(identities, chained, strict=True) if noise}
            axis = replace(axis, shared={k: e for k, e in axis.shared.items() if k not in dropped})
        noise = np.hypot.reduce(size[chained & (not is_given)], axis=0, initial=0.0)
        reference = np.hypot.reduce(np.median(size[is_reference], axis=1), initial=0.0)
        axes.append(axis)
        weights.append(np.hypot(axis.u, noise) + reference * exact)
    if all(np.array_equal(axis.u, u) for axis, u in zip(axes, weights, strict=True)):
        return axes[0], axes[1]
    return _itemised(axes[0], weights[0]), _itemised(axes[1], weights[1])
