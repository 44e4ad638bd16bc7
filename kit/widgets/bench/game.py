"""The bench as a student holds it: by its buttons, or by its methods where there are none."""

from collections.abc import Sequence
from typing import Any, Self, TypeVar

import numpy as np

from kit.metrology.monte_carlo import checked_seed
from kit.notation.conventions import one_of
from kit.notation.reading import as_count
from kit.widgets.base import Interactive
from kit.widgets.bench import page, report
from kit.widgets.bench.experiment import Instrument, Method
from kit.widgets.bench.pendulum import PENDULUM
from kit.widgets.bench.pipette import PIPETTE
from kit.widgets.bench.resistance import RESISTANCE
from kit.widgets.bench.round import Setting
from kit.widgets.bench.screen import Screen
from kit.widgets.bench.session import Session
from kit.widgets.bench.words import about, duration, say

EXPERIMENTS = {one.name: one for one in (PENDULUM, PIPETTE, RESISTANCE)}
_MOST_READINGS = 1000
_Part = TypeVar("_Part", Instrument, Method)


class Bench(Interactive):
    """Each method returns the bench, so that a cell which ends on one shows it."""

    def __init__(self, experiment: str, seed: int | None) -> None:
        super().__init__()
        seeds = np.random.SeedSequence(seed).spawn(len(EXPERIMENTS))
        self._sessions = {
            name: Session(one, own)
            for (name, one), own in zip(EXPERIMENTS.items(), seeds, strict=True)
        }
        self._session = self._sessions[one_of(experiment, EXPERIMENTS, "experiment")]
        self._screen: Screen | None = None

    def choose(
        self,
        instrument: str | None = None,
        method: str | int | None = None,
        *,
        experiment: str | None = None,
    ) -> Self:
        """Choosing takes no time. Each experiment keeps its own round and its own record."""
        with self._own_settings():
            session = self._session
            if experiment is not None:
                session = self._sessions[one_of(experiment, EXPERIMENTS, "experiment")]
            offered, now = session.experiment, session.setting
            session.setting = Setting(
                _named(instrument, offered.instruments, now.instrument, "instrument"),
                _named(method, offered.methods, now.method, "method"),
            )
            self._session = session
            return self._shown()

    def measure(self, count: int = 1) -> Self:
        """Take readings with the chosen instrument and method."""
        return self._read(count, on_standard=False)

    def check(self, count: int = 1) -> Self:
        """Take readings of the standard, in the same way."""
        return self._read(count, on_standard=True)

    def state(self, value: float | str, u: float | str | None = None) -> Self:
        """Give a value and its standard uncertainty, and see the true value."""
        with self._own_settings():
            self._session.state(value, u)
            return self._shown()

    def next_round(self) -> Self:
        """Start again, with a new true value and new instruments."""
        with self._own_settings():
            self._session.next_round()
            return self._shown()

    def readings(self, standard: bool = False) -> np.ndarray:
        """The values so far with the chosen instrument and method, as the table counts them."""
        series = self._session.round.series.get(
            self._session.setting._replace(on_standard=standard)
        )
        return np.array(series.values if series else [])

    @property
    def time_left(self) -> int:
        """In seconds."""
        return self._session.round.time_left

    @property
    def scores(self) -> list[float]:
        """The points of each round of this experiment."""
        return [result.points for result in self._session.results]

    def _read(self, count: int, on_standard: bool) -> Self:
        with self._own_settings():
            setting = self._session.setting._replace(on_standard=on_standard)
            self._session.read(setting, as_count(count, "count", 1, _MOST_READINGS))
            return self._shown(moving=True)

    def _shown(self, moving: bool = False) -> Self:
        if self._screen:
            self._screen.show(self._session, moving)
        return self

    def _build(self, widgets: Any) -> Any:
        names = {name: about(one, "name") for name, one in EXPERIMENTS.items()}
        self._screen = Screen(widgets, self, names, self._own_settings)
        self._shown()
        return self._screen.view

    def _still(self) -> str:
        session = self._session
        shown = page.apparatus(session) + page.readings(session)
        if session.revealed:
            return shown + page.reveal(session) + page.block(page.lines([say("still.next")]))
        sheets = page.data_sheets(session, session.experiment.instruments)
        return shown + sheets + page.advice() + page.directions(session, EXPERIMENTS)

    def __repr__(self) -> str:
        session = self._session
        with self._own_settings():
            said = [page.task(session), f"{say('time')} {duration(self.time_left)}"]
            if session.round.series:
                said.append(str(report.readings_table(session.round)))
            if session.revealed:
                said += report.verdict(session.experiment, session.results[-1])
                said += report.what_went_on(session.round) + report.record_so_far(session.results)
        return "\n".join(said)


def _named(given: object, parts: Sequence[_Part], otherwise: _Part, what: str) -> _Part:
    by_name = {one.name: one for one in parts}
    return otherwise if given is None else by_name[one_of(str(given), by_name, what)]


def bench(experiment: str = "pendulum", seed: int | None = None) -> Bench:
    """Measure a "pendulum", a "pipette" or a "resistance", state a result, and see the truth.

    With a `seed`, everyone has the same true values and the same faults, round after round.
    """
    return Bench(experiment, checked_seed(seed))
