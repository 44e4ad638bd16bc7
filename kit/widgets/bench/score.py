"""The points of a round, and what several rounds say of a student's uncertainties.

A value and its u are read as a normal distribution, and given the spherical score: its density at
the true value, over the root of the integral of its square. That rule is strictly proper, so the
expected score is highest for the value and the u that one believes. It is never negative, so
nothing has to be clipped, which would reward a boast.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

_UNUSUAL = 0.025
_FEWEST_TO_JUDGE = 5


@dataclass(frozen=True)
class Result:
    """What was stated in a round, beside the true value."""

    value: float
    u: float
    truth: float
    good_u: float

    @property
    def z(self) -> float:
        return (self.value - self.truth) / self.u

    @property
    def stake(self) -> float:
        return 100 * math.sqrt(self.good_u / self.u)

    @property
    def share(self) -> float:
        return math.exp(-self.z * self.z / 2)

    @property
    def points(self) -> float:
        return self.stake * self.share


@dataclass(frozen=True)
class Coverage:
    """How often the truth was within k·u. An honest u gives `low` to `high`, 19 times in 20."""

    k: int
    expected: float
    count: int
    low: int
    high: int


def coverage(results: Sequence[Result], k: int) -> Coverage:
    n, p = len(results), math.erf(k / math.sqrt(2))
    # In logarithms, since the binomial coefficient of a long game is too large for a float.
    logs = (
        math.log(math.comb(n, i)) + i * math.log(p) + (n - i) * math.log1p(-p) for i in range(n + 1)
    )
    below = list(accumulate(map(math.exp, logs)))
    low, high = (sum(one < tail for one in below) for tail in (_UNUSUAL, 1 - _UNUSUAL))
    return Coverage(k, p, sum(abs(one.z) <= k for one in results), low, high)


def tendency(results: Sequence[Result]) -> str:
    """ "boastful" or "timid" only where chance is an unlikely reason; else "early" or "honest"."""
    if len(results) < _FEWEST_TO_JUDGE:
        return "early"
    within_u, within_2u = coverage(results, 1), coverage(results, 2)
    if within_u.count < within_u.low or within_2u.count < within_2u.low:
        return "boastful"
    if within_u.count > within_u.high:
        return "timid"
    return "early" if within_u.high == len(results) else "honest"
