"""The weighted mean of several results for one measurand, and whether they agree."""

import math
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence, Sized
from typing import Any

import numpy as np

from kit.metrology.columns.inputs import check_length, rows_of
from kit.metrology.columns.totals import MOST_SEPARATE
from kit.metrology.comparison import quantity_in
from kit.metrology.model import arithmetic
from kit.metrology.model import operations as op
from kit.metrology.model.graph import Error, Node, renamed
from kit.metrology.model.propagation import Linearised, effective_dof, independent_parts
from kit.metrology.model.quantity import Quantity, as_quantity, linearised
from kit.metrology.model.rows import row
from kit.notation.display import Block
from kit.notation.errors import error, warn
from kit.notation.language import text
from kit.notation.reading import ColumnLike, Floats, as_name, from_pandas, is_measured_column
from kit.notation.writing import write_count, write_number

MOST_CORRELATED = 2000
_RISK = 0.05
_SINGULAR = 1e-12


class WeightedMean(Quantity):
    """A quantity, with the test of the results that it comes from."""

    __slots__ = ("_test",)

    def __init__(self, node: Node, test: tuple[float, float, Floats]) -> None:
        super().__init__(node)
        self._test = test

    @property
    def chi2(self) -> float:
        """Σ((xᵢ − x̄)/uᵢ)², with any correlation; about n − 1 for results that agree."""
        return self._test[0]

    @property
    def p_value(self) -> float:
        """How often chance alone gives so large a χ²."""
        return self._test[1]

    @property
    def weights(self) -> Floats:
        """Each result's weight; they add up to 1."""
        return self._test[2].copy()

    @property
    def consistent(self) -> bool:
        """Whether p ≥ 0.05."""
        return self.p_value >= _RISK

    def to(self, unit: str) -> "WeightedMean":
        return WeightedMean(super().to(unit)._node, self._test)

    def named(self, name: str) -> "WeightedMean":
        return WeightedMean(super().named(name)._node, self._test)

    def _blocks(self) -> Sequence[Block]:
        p = self.p_value
        verdict = text(
            "columns.mean.consistent" if self.consistent else "columns.mean.not_consistent",
            n=write_count(len(self._test[2])),
            chi2=write_number(self.chi2, decimals=1),
            p=f"= {write_number(p, 2)}" if p >= 0.001 else f"< {write_number(0.001)}",
        )
        return [*super()._blocks(), verdict]

    def __reduce__(self) -> tuple[Any, ...]:
        return WeightedMean, (self._node, self._test)


def _results(given: Any) -> tuple[list[Quantity], str | None]:
    """The results in one unit, and the name that they share."""
    given = from_pandas(given)
    if isinstance(given, str) or not isinstance(given, Iterable | ColumnLike):
        raise error("columns.mean.few")
    if isinstance(given, Sized):
        check_length(len(given), MOST_SEPARATE)
    if not (is_measured_column(given) or isinstance(given, ColumnLike)):
        items = given.values() if isinstance(given, Mapping) else given
        given = [as_quantity(quantity_in(item) or item, "weighted_mean") for item in items]
    column = rows_of(given)
    if (n := np.size(column.value)) < 2:
        raise error("columns.mean.few")
    return [Quantity(row(column, place, numbered=True)) for place in range(n)], column.name


def _link(one: Error) -> Hashable:
    return one.identity if one.ensemble is None else ("ensemble", one.ensemble.identity)


def _correlations(models: list[Linearised], users: Counter[Hashable]) -> Floats:
    """r between the results, from the errors that several of them have."""
    check_length(len(models), MOST_CORRELATED)
    parts: dict[Hashable, Floats] = {}
    groups: dict[Hashable, list[Error]] = {}
    for place, model in enumerate(models):
        for identity, component in model.components.items():
            if users[link := _link(component.error)] > 1:
                if identity not in parts:
                    parts[identity] = np.zeros(len(models))
                    groups.setdefault(link, []).append(component.error)
                parts[identity][place] = component.contribution / model.u
    left, right = [], []
    for members in groups.values():
        block = np.array([parts[one.identity] for one in members])
        ensemble = members[0].ensemble
        left.append(block)
        right.append(block if ensemble is None else ensemble.correlations(members, members) @ block)
    r: Floats = np.vstack(left).T @ np.vstack(right)
    np.fill_diagonal(r, 1.0)
    return r


def _p_value(chi2: float, u: Floats, dof: Floats) -> float:
    """From the χ² law; where some u come from few readings, by Welch's analysis of variance."""
    from scipy.special import chdtrc, fdtrc

    n, weights = len(u), (u.min() / u) ** 2
    doubt = float(np.sum((1 - weights / weights.sum()) ** 2 / dof)) / (n * n - 1)
    if doubt < 1e-9:
        return float(chdtrc(n - 1, chi2))
    return float(fdtrc(n - 1, 1 / (3 * doubt), chi2 / (n - 1) / (1 + 2 * (n - 2) * doubt)))


def _own_dof(model: Linearised, users: Counter[Hashable]) -> float:
    """Of the errors that set a result apart from the others."""
    parts = independent_parts(c for c in model.components.values() if users[_link(c.error)] == 1)
    return effective_dof(parts, math.hypot(*(size for size, _ in parts)))


def weighted_mean(quantities: Iterable[Quantity | str], name: str | None = None) -> WeightedMean:
    """The mean with weights 1/u², of a list of results or of a column.

    Errors that the results share are counted (generalised least squares): they do not average out.

    >>> weighted_mean(["72.1 ± 2", "73.2 ± 1.3", "71.5 ± 1.0"])
    72.13 ± 0.74
    The 3 results are consistent (χ² = 1.1, p = 0.58).
    """
    results, shared_name = _results(quantities)
    models = [linearised(q) for q in results]
    x, u = np.array([q.value for q in results]), np.array([model.u for model in models])
    if not u.all():
        raise error("columns.mean.exact", row=int(u.argmin()) + 1)
    users = Counter(
        link for m in models for link in {_link(c.error) for c in m.components.values()}
    )
    # In units of each u, and with the correlations undone, this is a plain mean.
    ones, gaps = u.min() / u, (x - x[u.argmin()]) / u
    weights = ones * ones
    if max(users.values()) > 1:
        sizes, axes = np.linalg.eigh(_correlations(models, users))
        if sizes[0] < _SINGULAR * sizes[-1]:
            raise error("columns.mean.dependent")
        whiten = axes.T / np.sqrt(sizes)[:, None]
        weights = ones * (whiten.T @ (whiten @ ones))
        ones, gaps = whiten @ ones, whiten @ gaps
    weights /= weights.sum()
    chi2 = float(np.sum((gaps - ones * (ones @ gaps) / (ones @ ones)) ** 2))
    unit, total = results[0]._node.unit, None
    for weight, q in zip(weights.tolist(), results, strict=True):
        term = arithmetic._apply(op.MULTIPLY, unit, Node(weight), q._node)
        total = term if total is None else arithmetic._apply(op.ADD, unit, total, term)
    assert total is not None
    noise = 1e-3 * u.min() + 1e-12 * abs(total.value)
    if not x.min() - noise <= total.value <= x.max() + noise:
        warn("columns.mean.outside")
    p = _p_value(chi2, u, np.array([_own_dof(model, users) for model in models]))
    return WeightedMean(renamed(total, as_name(name) or shared_name), (chi2, p, weights))
