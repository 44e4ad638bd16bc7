"""Expanded uncertainty and coverage factors (GUM 6, annex G)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from kit.metrology.model.quantity import Quantity, StandsForQuantity, as_quantity
from kit.notation.display import Block
from kit.notation.errors import error
from kit.notation.language import text
from kit.notation.reading import as_dof, as_positive, as_probability
from kit.notation.writing import write_count, write_percent


def coverage_factor(p: float | str, dof: float = math.inf) -> float:
    """The k whose interval holds a fraction p of Student's law (GUM G.3), or of the normal law.

    >>> round(coverage_factor(0.95), 3), round(coverage_factor(0.95, dof=4), 3)
    (1.96, 2.776)
    """
    tail = (1 - as_probability(p)) / 2
    if (dof := as_dof(dof)) == math.inf:
        from statistics import NormalDist

        return -NormalDist().inv_cdf(tail)
    from scipy.special import stdtrit

    return -float(stdtrit(dof, tail))


def truncated(dof: float) -> float:
    """Degrees of freedom cut down to a whole number (GUM G.4.1), binary noise aside."""
    return dof if dof < 1 or dof == math.inf else float(math.floor(dof * (1 + 1e-12)))


@dataclass(frozen=True, repr=False)
class Expanded(StandsForQuantity):
    """U = k·u, and the interval that it spans."""

    quantity: Quantity
    k: float
    p: float | None
    """The coverage probability, if k was worked out from one."""

    @property
    def U(self) -> float:
        return self.k * self.quantity.u

    @property
    def dof(self) -> float:
        """The effective degrees of freedom, truncated."""
        return truncated(self.quantity.dof)

    @property
    def interval(self) -> tuple[float, float]:
        return self.quantity.value - self.U, self.quantity.value + self.U

    def _as_quantity(self) -> Quantity:
        return self.quantity

    def __format__(self, spec: str) -> str:
        """A number's format, such as ``.3f``, applies to the value and to U."""
        return self.quantity._formatted(spec, self.k) or StandsForQuantity.__format__(self, spec)

    def _blocks(self) -> Sequence[Block]:
        written = self.quantity._with_name(self.quantity._written(self.k))
        if self.p is None:
            return [written]
        p = write_percent(self.p, None)
        if self.dof > 1e6:
            return [f"{written} ({p})"]
        key = "results.expanded_one" if self.dof < 2 else "results.expanded"
        return [text(key, result=written, p=p, dof=write_count(max(1, int(self.dof))))]


def expanded(q: Quantity, k: float | None = None, *, p: float | str | None = None) -> Expanded:
    """U = k·u, with k = 2 unless `k` or a coverage probability `p` is given.

    With `p`, k comes from Student's law at the effective degrees of freedom, truncated (GUM G.6.4).
    """
    q = as_quantity(q, "expanded")
    if p is None:
        factor = 2.0 if k is None else as_positive(k, "k")
        if 0.5 < factor < 1 or factor in (68, 90, 95, 99):
            raise error("model.k_is_p", p=factor if factor < 1 else factor / 100)
        return Expanded(q, factor, None)
    if k is not None:
        raise error("model.k_and_p")
    return Expanded(q, coverage_factor(p, truncated(q.dof)), as_probability(p))
