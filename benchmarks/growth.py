"""Time and memory at one size and at ten times that size."""

import subprocess
import sys
import tempfile
import tracemalloc
from collections.abc import Callable, Iterator
from pathlib import Path

import psutil

import kit
from benchmarks.engine import ammonia
from benchmarks.grading import check_kit_marks, kit_class
from benchmarks.tables import simulated_csv
from benchmarks.timing import medians, written

HEADER = "| Work | Sizes | Times | Ratio | Peak memory |\n|---|---|---|--:|---|"

Measure = Callable[[int], tuple[float, int]]
"""From a size to seconds and bytes."""


def traced(work: Callable[[], object]) -> tuple[float, int]:
    (time,) = medians(work, rounds=5)
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return time, peak


def draws(n: int) -> tuple[float, int]:
    return traced(lambda: kit.monte_carlo(ammonia(), n))


def long_sum(n: int) -> kit.Quantity:
    return sum(kit.measure(1, "g", kit.uniform(0.1)) for _ in range(n))


def terms(n: int) -> tuple[float, int]:
    return traced(lambda: kit.budget(long_sum(n)))


def simulated_terms(n: int) -> tuple[float, int]:
    model = long_sum(n)
    return traced(lambda: kit.monte_carlo(model, 10_000))


def rows(n: int) -> tuple[float, int]:
    with tempfile.TemporaryDirectory() as scratch:
        path = simulated_csv(scratch, n)
        return traced(lambda: kit.read_table(path))


def submissions(n: int) -> tuple[float, int]:
    """The memory is that of the `kit grade` process; each submission's own is capped apart."""
    sizes = []

    def grade() -> None:
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        process = psutil.Popen([sys.executable, "-m", "kit", *arguments], cwd=scratch, **quiet)
        while True:
            try:
                process.wait(0.05)
                return
            except psutil.TimeoutExpired:
                sizes.append(process.memory_info().rss)

    with tempfile.TemporaryDirectory() as scratch:
        arguments = kit_class(Path(scratch), n)
        (time,) = medians(grade, rounds=3)
        check_kit_marks(Path(scratch), n)
    return time, max(sizes)


WORKS: list[tuple[str, Measure, int]] = [
    ("Draws of the ammonia titration", draws, 1_000_000),
    ("Terms of a sum, built and budgeted", terms, 1000),
    ("Terms of a sum, built and budgeted", terms, 10_000),
    ("Terms of a sum, 10,000 draws", simulated_terms, 1000),
    ("Terms of a sum, 10,000 draws", simulated_terms, 10_000),
    ("Rows of a French CSV file, three columns", rows, 100_000),
    ("Submissions graded", submissions, 30),
]


def growth() -> Iterator[str]:
    for work, measure, size in WORKS:
        (short, small), (long, large) = measure(size), measure(10 * size)
        yield (
            f"| {work} | {size:,} → {10 * size:,} | {written(short)} → {written(long)} "
            f"| {long / short:.1f} | {small / 1e6:.0f} → {large / 1e6:.0f} MB |"
        )
