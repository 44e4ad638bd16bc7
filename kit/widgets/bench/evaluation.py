"""What the course's methods make of a round's readings. It uses nothing that is hidden."""

import math
from dataclasses import dataclass

from kit.widgets.bench.round import Round, Series


@dataclass(frozen=True)
class Evaluation:
    """A result from one series. `z` compares the standard's series with its certificate."""

    series: Series
    budget: dict[str, float]
    z: float | None = None
    correction: float | None = None

    @property
    def value(self) -> float:
        return self.series.mean + (self.correction or 0)

    @property
    def u(self) -> float:
        return math.hypot(*self.budget.values())


def evaluate(played: Round) -> Evaluation | None:
    """The best that one series gives: a checked one if any, then the smallest u."""
    repeated = [one for one in played.series.values() if len(one.readings) > 1]
    checks = {one.setting[:2]: one for one in repeated if one.setting.on_standard}
    results = [
        _from(one, checks.get(one.setting[:2]), played)
        for one in repeated
        if not one.setting.on_standard
    ]
    return min(results, key=lambda one: (one.z is None, one.u), default=None)


def _from(series: Series, check: Series | None, played: Round) -> Evaluation:
    """A correction is made if the check fails, or if it is known better than the tolerance."""
    instrument, standard = series.setting.instrument, played.experiment.standard
    own = {"type_a": series.u_mean, "resolution": series.step / math.sqrt(12)}
    limit = instrument.tolerance * (series.mean if instrument.relative else series.scale)
    tolerance = limit / math.sqrt(3)
    trusting = own | {"tolerance": tolerance}
    if check is None:
        return Evaluation(series, trusting)
    gap = check.mean - standard.value
    checking = {
        "check": math.hypot(check.u_mean, check.step / math.sqrt(12)),
        "certificate": standard.u,
    }
    u_gap = math.hypot(*checking.values())
    z = gap / math.hypot(u_gap, tolerance)
    if abs(z) > 2 or u_gap < tolerance:
        return Evaluation(series, own | checking, z, correction=-gap)
    return Evaluation(series, trusting, z)
