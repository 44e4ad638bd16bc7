"""Judging a result: against a reference, another result, or limits."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Real

from kit.metrology.coverage import probability_below
from kit.metrology.expanded import Expanded, expanded
from kit.metrology.model.doubts import is_difference
from kit.metrology.model.quantity import Quantity, StandsForQuantity, as_quantity
from kit.metrology.parsing import parse_result
from kit.metrology.type_b import measure
from kit.notation.display import Block, Readable, ShownNumber
from kit.notation.errors import error, warn
from kit.notation.language import text
from kit.notation.reading import as_number, as_positive, is_measured_column, parse_number
from kit.notation.writing import with_unit, write_count, write_number, write_percent

Comparable = Quantity | StandsForQuantity | float | str

# (1.2 − 1.0)/0.1 is 2 on paper, and must be judged as 2.
_NOISE = 1e-9
_LARGEST_USUAL_LIMIT = 5
_RAREST_CHANCE = 1e-4


def quantity_in(given: object) -> Quantity | None:
    """The quantity that something is or says; None for a bare number."""
    if isinstance(given, Quantity | StandsForQuantity) or is_measured_column(given):
        return as_quantity(given, "z_score")
    if isinstance(given, str) and parse_number(given) is None and any(map(str.isdigit, given)):
        return parse_result(given)
    return None


def in_unit_of(q: Quantity, given: object) -> Quantity:
    """A bare number is taken in the unit of q."""
    own = quantity_in(given)
    if own is None:
        return measure(as_number(given, "reference"), q.unit)
    if own.unit == "%" and not q.unit and 100 in q._node.factors:
        warn("doubts.percent_by_hand", number=100)
    if own._node.unit.origins == 1 and own._node.operation is None and is_difference(q._node):
        own = own.to("Δ°C")  # beside a rise, "7 °C" is one too
    return own.to(q.unit)


def _pair(a: object, b: object) -> tuple[Quantity, Quantity]:
    first = quantity_in(a) or in_unit_of(quantity_in(b) or measure(0), a)
    return first, in_unit_of(first, b)


@dataclass(frozen=True, repr=False)
class ZScore(Readable):
    """A difference counted in its own standard uncertainties."""

    z: float
    limit: float
    difference: Quantity

    @property
    def compatible(self) -> bool:
        """Whether |z| ≤ limit."""
        return abs(self.z) <= self.limit * (1 + _NOISE)

    @property
    def p_value(self) -> float:
        """How often chance alone gives so large a |z|, at the difference's degrees of freedom."""
        return 2 * probability_below(-abs(self.z), self.difference.dof)

    def __bool__(self) -> bool:
        return self.compatible

    def __float__(self) -> float:
        return self.z

    def __format__(self, spec: str) -> str:
        return (
            format(self.z, spec) if spec.endswith(tuple("efg")) else Readable.__format__(self, spec)
        )

    def _blocks(self) -> Sequence[Block]:
        decimals = 1
        while not self.compatible and round(abs(self.z), decimals) <= self.limit:
            decimals += 1  # "z = 2.0: not compatible" would contradict itself
        z, limit = write_number(self.z, decimals=decimals), write_number(self.limit)
        if self.compatible:
            return [text("results.z.compatible", z=z, limit=limit)]
        return [text("results.z.not_compatible", z=z, limit=limit), self._advice()]

    def _advice(self) -> str:
        p = self.p_value
        if p < _RAREST_CHANCE:
            return text("results.z.blunder")
        times = round(1 / p) if p > 0.01 else int(float(f"{1 / p:.2g}"))
        odds = {"times": write_count(times), "p": write_number(p, 2)}
        few = p > 0.05 and abs(self.z) > 2
        return text("results.z.few_readings" if few else "results.z.advice", **odds)


def z_score(a: Comparable, b: Comparable, limit: float = 2) -> ZScore:
    """z = (a − b)/u(a − b), with any correlation; compatible when |z| ≤ limit.

    `b` is a quantity, or a reference value in the unit of `a`.

    >>> z_score(measure(9.79, "m/s2", u=0.02), 9.81)
    z = -1.0: compatible (|z| ≤ 2).
    """
    if type(b) is int and type(limit) is int and limit > _LARGEST_USUAL_LIMIT:
        warn("model.limit_is_decimals", whole=b, limit=limit)
    first, second = _pair(a, b)
    difference = first - second
    if not difference.u:
        raise error("model.z_without_u")
    return ZScore(difference.value / difference.u, as_positive(limit, "limit"), difference)


def relative_error(a: Comparable, reference: Comparable) -> float:
    """|a − reference| / |reference|, a plain fraction shown as a percentage.

    It ignores the uncertainty, so it cannot say whether the two agree: `z_score` does.
    """
    first, second = _pair(a, reference)
    if not second.value:
        raise error("model.zero_reference")
    if second._node.unit.origins and first._node.unit.origins:
        warn("model.relative_celsius")
    fraction = abs(first.value - second.value) / abs(second.value)
    return ShownNumber(fraction, write_number(100 * fraction, 2) + " %")


@dataclass(frozen=True, repr=False)
class Conformity(Readable):
    """Where the interval value ± U lies with respect to the limits."""

    expanded: Expanded
    lower: float | None
    upper: float | None

    def _limits(self) -> tuple[float, float]:
        return (
            -math.inf if self.lower is None else self.lower,
            math.inf if self.upper is None else self.upper,
        )

    @property
    def verdict(self) -> str:
        """ "yes" if all the interval is within the limits, "no" if none is, else "undecided"."""
        (low, high), (lower, upper) = self.expanded.interval, self._limits()
        noise = _NOISE * self.expanded.U
        if lower - noise <= low and high <= upper + noise:
            return "yes"
        return "no" if high < lower - noise or low > upper + noise else "undecided"

    @property
    def probability(self) -> float:
        """That of being within the limits (JCGM 106, 7), at the result's degrees of freedom."""
        q = self.expanded.quantity
        if not q.u:
            return float(self.verdict == "yes")
        below, above = (probability_below((end - q.value) / q.u, q.dof) for end in self._limits())
        return above - below

    def __bool__(self) -> bool:
        return self.verdict == "yes"

    def _blocks(self) -> Sequence[Block]:
        unit = self.expanded.quantity.unit
        lower, upper = (with_unit(write_number(end), unit) for end in self._limits())
        side = "at_most" if self.lower is None else "at_least" if self.upper is None else "between"
        return [
            str(self.expanded),
            text(f"results.conformity.{side}", lower=lower, upper=upper),
            text(f"results.conformity.{self.verdict}", p=write_percent(self.probability)),
        ]


def _is_infinite(limit: object, sign: int) -> bool:
    """An infinite limit is none, on its own side; on the other, nothing could meet it."""
    if isinstance(limit, str) and (found := re.match(r"\s*([-−+]?)(?:∞|inf)", limit.lower())):
        limit = -math.inf if found[1] in ("-", "−") else math.inf
    if isinstance(limit, Real) and limit == -sign * math.inf:
        raise error("model.limits_swapped")
    return isinstance(limit, Real) and limit == sign * math.inf


def conformity(
    q: Quantity | Expanded,
    lower: Comparable | None = None,
    upper: Comparable | None = None,
    *,
    k: float | None = None,
    p: float | None = None,
) -> Conformity:
    """Whether a result meets its limits: yes, no, or undecided when value ± U straddles one.

    U is as in `expanded`: k = 2 unless `k` or `p` is given. An infinite limit is no limit.
    """
    quantity = as_quantity(q, "conformity")
    lower = None if _is_infinite(lower, -1) else lower
    upper = None if _is_infinite(upper, 1) else upper
    if lower is None and upper is None:
        raise error("model.no_limit")
    limits = [None if end is None else in_unit_of(quantity, end) for end in (lower, upper)]
    if any(limit is not None and limit.u for limit in limits):
        warn("model.uncertain_limit")
    low, high = (None if limit is None else limit.value for limit in limits)
    if low is not None and high is not None and low > high:
        raise error("model.limits_swapped")
    if isinstance(q, Expanded) and k is None and p is None:
        return Conformity(q, low, high)
    return Conformity(expanded(quantity, k, p=p), low, high)
