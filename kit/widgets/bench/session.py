"""Where a student stands in one experiment: the round in hand, and those that were revealed."""

import numpy as np

from kit.notation.errors import KitError
from kit.notebook.progress import record
from kit.widgets.bench.experiment import Experiment
from kit.widgets.bench.report import statement
from kit.widgets.bench.round import Round, Setting
from kit.widgets.bench.score import Result
from kit.widgets.bench.typed import stated
from kit.widgets.bench.words import duration, say


class Session:
    """A round ends only on a statement, so a bad one cannot be dropped from the count."""

    def __init__(self, experiment: Experiment, seeds: np.random.SeedSequence) -> None:
        self.experiment, self._seeds = experiment, seeds
        self.setting = Setting(experiment.instruments[0], experiment.methods[0])
        self.results: list[Result] = []
        self._start()

    def _start(self) -> None:
        # A generator for each round: with one seed, a class has the same true values throughout.
        self.round = Round(self.experiment, np.random.default_rng(self._seeds.spawn(1)[0]))
        self.revealed = False

    @property
    def number(self) -> int:
        return len(self.results) + (not self.revealed)

    def allows(self, setting: Setting, count: int) -> bool:
        return not self.revealed and self.round.cost(setting, count) <= self.round.time_left

    def read(self, setting: Setting, count: int) -> None:
        self._refuse_if_over()
        if not self.allows(setting, count):
            cost, left = self.round.cost(setting, count), self.round.time_left
            raise KitError(say("no_time", cost=duration(cost), left=duration(left)))
        self.setting = setting
        for _ in range(count):
            self.round.read(setting)

    def state(self, value: object, u: object) -> None:
        self._refuse_if_over()
        experiment = self.experiment
        result = Result(*stated(value, u, experiment), self.round.truth, experiment.good_u)
        self.results.append(result)
        self.revealed = True
        answer = statement(result, experiment.unit)
        record(f"bench.bench.{experiment.name}", "bench", answer, abs(result.z) <= 2)

    def next_round(self) -> None:
        if not self.revealed:
            raise KitError(say("state_first"))
        self.setting = self.setting._replace(on_standard=False)
        self._start()

    def _refuse_if_over(self) -> None:
        if self.revealed:
            raise KitError(say("over"))
