"""What an experiment is made of. Times are in seconds, and a range is drawn from at each round."""

from collections.abc import Callable
from dataclasses import dataclass

Range = tuple[float, float]


@dataclass(frozen=True, eq=False)
class Instrument:
    """Its figures are in the unit of its display, or are fractions of the reading if `relative`.

    Its error is the same for a whole round: within `tolerance`, plus `fault` if it has one.
    """

    name: str
    decimals: int
    tolerance: float
    fault: Range
    relative: bool = False
    scatter: Range = (0, 0)
    set_up_time: int = 0
    reading_time: int = 0

    @property
    def resolution(self) -> float:
        return 10.0**-self.decimals


@dataclass(frozen=True, eq=False)
class Method:
    """One reading covers `count` times the measurand, and scatters by `scatter` more."""

    name: str
    count: int
    time: int
    scatter: Range


@dataclass(frozen=True)
class Standard:
    """A certified value, in the unit of the display. It is close to the measurand, so that an
    instrument is out by the same amount on both.

    One that is only put down, as a weight is, takes `time` and has none of the method's scatter.
    """

    value: float
    u: float
    fetching_time: int
    time: int | None = None


@dataclass(frozen=True)
class Scene:
    """What a drawing shows. `moving` is for just after a reading."""

    instrument: str
    method: Method
    on_standard: bool
    display: str
    moving: bool


@dataclass(frozen=True)
class Experiment:
    """The true value is within the fraction `spread` of the standard's.

    `factor` turns the display's unit into the measurand's. `good_u` puts 100 points at stake.
    """

    name: str
    symbol: str
    unit: str
    display_unit: str
    spread: float
    times: tuple[int, ...]
    instruments: tuple[Instrument, ...]
    methods: tuple[Method, ...]
    standard: Standard
    good_u: float
    draw: Callable[[Scene], str]
    factor: float = 1
    faults_only_add: bool = False
