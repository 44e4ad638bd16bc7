"""Timing rivals in turn, so that a busy moment slows them all alike."""

import statistics
import time
from collections.abc import Callable
from dataclasses import dataclass


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def medians(*rivals: Callable[[], object], rounds: int) -> list[float]:
    """The median time of each, after one round of warming up."""
    times = [[seconds(rival) for rival in rivals] for _ in range(rounds + 1)]
    return [statistics.median(column) for column in zip(*times[1:], strict=True)]


def written(duration: float) -> str:
    for unit, size in ("s", 1), ("ms", 1e-3), ("µs", 1e-6):
        if duration >= size:
            return f"{duration / size:.3g} {unit}"
    return f"{duration:.1e} s"


@dataclass(frozen=True)
class Race:
    """The kit's time and a peer's for the same work, in seconds."""

    work: str
    peer: str
    ours: float
    theirs: float

    HEADER = "| Work | Beside | Kit | Peer | Ratio |\n|---|---|--:|--:|---|"

    def __str__(self) -> str:
        speed = self.theirs / self.ours
        ratio = f"{speed:.1f} × faster" if speed > 1 else f"{1 / speed:.2f} × its time"
        cells = self.work, self.peer, written(self.ours), written(self.theirs), ratio
        return f"| {' | '.join(cells)} |"
