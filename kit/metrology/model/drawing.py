"""Running a program block by block, on threads where there are any.

Each block has its own generator, seeded from the seed and the block's number, so the results do
not depend on which thread runs which block.
"""

import math
import os
import threading
from dataclasses import dataclass

import numpy as np

from kit.metrology.model import operations
from kit.metrology.model.graph import Node
from kit.metrology.model.propagation import scale
from kit.metrology.model.sampling import Program
from kit.notation.errors import KitError, error
from kit.notation.reading import Floats
from kit.notation.writing import write_count

_MOST_THREADS = 8


@dataclass(frozen=True)
class Moments:
    """The count, the mean and the root mean square deviation of some results."""

    n: int
    mean: float
    rms: float

    @property
    def u(self) -> float:
        """The standard deviation, with n − 1 (JCGM 101, 7.6)."""
        return self.rms * math.sqrt(self.n / (self.n - 1))

    @staticmethod
    def of(results: Floats, scratch: Floats) -> "Moments":
        first = float(results[0])
        with np.errstate(all="ignore"):
            deviations = np.subtract(results, first, out=scratch[: len(results)])
            size = scale(float(np.abs(deviations[:64]).max()))
            if size != 1:
                deviations /= size
            # Deviations from one of the results are of the size of u, so little cancels below.
            shift = float(np.einsum("i->", deviations)) / len(results)
            square = float(np.einsum("i,i->", deviations, deviations)) / len(results)
        rms = math.sqrt(abs(square - shift * shift))
        return Moments(len(results), first + shift * size, rms * size)

    @staticmethod
    def pooled(blocks: list["Moments"]) -> "Moments":
        n, first = sum(block.n for block in blocks), blocks[0].mean
        mean = first + math.fsum((block.mean - first) * (block.n / n) for block in blocks)
        spreads = (math.hypot(b.rms, b.mean - mean) * math.sqrt(b.n / n) for b in blocks)
        return Moments(n, mean, math.hypot(*spreads))


def cores() -> int:
    """How many threads are worth starting."""
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(usable or 1, _MOST_THREADS)


class Sampler:
    """Draws for one model and one seed, each call going on from the last."""

    def __init__(self, program: Program, seed: int) -> None:
        self._program = program
        self._seed = seed
        self._blocks_done = 0
        self.divides_by_zero = False
        """Whether a divisor took both signs in the first block."""

    def fill(self, out: Floats) -> Moments:
        """Fill an array with results; KitError if the model is not defined for some draws."""
        size = min(self._program.block, len(out))
        blocks = [out[start : start + size] for start in range(0, len(out), size)]
        first, self._blocks_done = self._blocks_done, self._blocks_done + len(blocks)
        waiting = list(enumerate(blocks, first))[::-1]
        done: dict[int, Moments] = {}
        failures: list[BaseException] = []

        def work() -> None:
            try:
                self._work(waiting, done, size)
            except BaseException as failure:  # an interruption too: the other threads must stop
                waiting.clear()
                failures.append(failure)

        helpers = []
        for _ in range(min(cores(), len(blocks)) - 1):
            helper = threading.Thread(target=work, daemon=True)
            try:
                helper.start()
            except RuntimeError:  # a browser's Python has no threads
                break
            helpers.append(helper)
        work()
        for helper in helpers:
            helper.join()
        if failures:
            raise failures[0]
        for number, moments in sorted(done.items()):
            if not math.isfinite(moments.rms):
                raise self._cause(number, moments.n)
        return Moments.pooled([done[number] for number in sorted(done)])

    def _work(self, waiting: list[tuple[int, Floats]], done: dict[int, Moments], size: int) -> None:
        arrays, scratch = self._program.arrays(size), np.empty(size)
        while True:
            try:
                number, block = waiting.pop()
            except IndexError:
                return
            watch = None if number else self._watch_divisors
            self._program.run(self._generator(number), arrays, block, watch)
            done[number] = Moments.of(block, scratch)
            if not math.isfinite(done[number].rms):
                waiting.clear()

    def _generator(self, block: int) -> "np.random.Generator":
        sequence = np.random.SeedSequence(self._seed, spawn_key=(block,))
        return np.random.Generator(np.random.SFC64(sequence))

    def _watch_divisors(self, node: Node, arguments: list[Floats | float], _: Floats) -> None:
        if node.operation is operations.DIVIDE:
            divisor = arguments[1]
        elif node.operation is operations.POWER and node.arguments[1].value < 0:
            divisor = arguments[0]
        else:
            return
        if isinstance(divisor, np.ndarray) and divisor.min() < 0 < divisor.max():
            self.divides_by_zero = True

    def _cause(self, block: int, size: int) -> KitError:
        """Run a faulty block again, to name the first operation that fails."""
        causes = []

        def watch(node: Node, _: object, results: Floats) -> None:
            if undefined := int(np.isnan(results).sum()):
                assert node.operation is not None
                name = "**" if node.operation is operations.POWER else node.operation.name
                counts = {"count": write_count(undefined), "total": write_count(size)}
                causes.append(error("model.draws_outside", function=name, **counts))
            elif np.isinf(results).any():
                causes.append(error("model.too_large"))

        self._program.run(self._generator(block), self._program.arrays(size), np.empty(size), watch)
        return causes[0] if causes else error("model.too_large")
