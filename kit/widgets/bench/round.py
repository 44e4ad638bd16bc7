"""One round: the hidden values, the time that is left, and the readings taken so far."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from kit.widgets.bench.experiment import Experiment, Instrument, Method

FAULTY = 1 / 3


class Setting(NamedTuple):
    """How a reading is taken, and of what."""

    instrument: Instrument
    method: Method
    on_standard: bool = False


@dataclass
class Series:
    """The readings of one setting. `scale` turns a reading into one period, or one volume."""

    setting: Setting
    scale: float
    readings: list[float] = field(default_factory=list)

    @property
    def values(self) -> list[float]:
        return [reading * self.scale for reading in self.readings]

    @property
    def mean(self) -> float:
        return math.fsum(self.values) / len(self.readings)

    @property
    def s(self) -> float:
        """It takes two readings. Counted from the first, equal readings give exactly zero."""
        return float(np.std(np.subtract(self.values, self.values[0]), ddof=1))

    @property
    def u_mean(self) -> float:
        return self.s / math.sqrt(len(self.readings))

    @property
    def step(self) -> float:
        """The display's resolution, as it counts in a value."""
        return self.setting.instrument.resolution * self.scale


class Round:
    """Every error that is not a fault follows the distribution that the student is told of."""

    def __init__(self, experiment: Experiment, rng: np.random.Generator) -> None:
        self.experiment, self._rng = experiment, rng
        standard, instruments = experiment.standard, experiment.instruments
        self.time_allowed = self.time_left = int(rng.choice(experiment.times))
        self.truth = standard.value * (1 + experiment.spread * rng.uniform(-1, 1))
        self._true_standard = rng.normal(standard.value, standard.u)
        self.faults = {one: self._fault(one) for one in instruments}
        self._errors = {
            one: one.tolerance * rng.uniform(-1, 1) + self.faults[one] for one in instruments
        }
        parts: list[Instrument | Method] = [*instruments, *experiment.methods]
        self._scatter = {one: rng.uniform(*one.scatter) for one in parts}
        self.series: dict[Setting, Series] = {}

    def _fault(self, instrument: Instrument) -> float:
        size = self._rng.uniform(*instrument.fault)
        sign = 1 if self.experiment.faults_only_add else int(self._rng.choice([-1, 1]))
        return sign * size if self._rng.random() < FAULTY else 0.0

    def reading_time(self, setting: Setting) -> int:
        """What each reading takes, once all is set up."""
        own = self.experiment.standard.time if setting.on_standard else None
        return setting.instrument.reading_time + (own or setting.method.time)

    def cost(self, setting: Setting, count: int = 1) -> int:
        """The time of the next readings. Setting up and fetching the standard are paid once."""
        time = count * self.reading_time(setting)
        if all(one.instrument != setting.instrument for one in self.series):
            time += setting.instrument.set_up_time
        if setting.on_standard and not any(one.on_standard for one in self.series):
            time += self.experiment.standard.fetching_time
        return time

    def bias(self, instrument: Instrument, method: Method) -> float:
        """What the instrument's fault adds to a value of the measurand."""
        weight = self.truth if instrument.relative else self.experiment.factor / method.count
        return self.faults[instrument] * weight

    def read(self, setting: Setting) -> None:
        """Take one reading; the caller has seen that there is time for it."""
        instrument, method, on_standard = setting
        factor = 1 if on_standard else self.experiment.factor
        exact = method.count * (self._true_standard if on_standard else self.truth) / factor
        error = self._errors[instrument] * (exact if instrument.relative else 1)
        put_down = on_standard and self.experiment.standard.time is not None
        scatter = math.hypot(self._scatter[instrument], 0 if put_down else self._scatter[method])
        self.time_left -= self.cost(setting)
        series = self.series.setdefault(setting, Series(setting, factor / method.count))
        series.readings.append(round(self._rng.normal(exact + error, scatter), instrument.decimals))
