"""The propagation of distributions by simulation (JCGM 101)."""

import math
import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from numbers import Integral

import numpy as np

from kit.metrology.expanded import coverage_factor, truncated
from kit.metrology.model.drawing import Moments, Sampler
from kit.metrology.model.graph import Node, in_order
from kit.metrology.model.propagation import effective_dof, independent_parts
from kit.metrology.model.quantity import Quantity, StandsForQuantity, as_quantity, linearised
from kit.metrology.model.sampling import Program, drawn_as_student
from kit.metrology.type_a import mean_and_s
from kit.metrology.type_b import errors_of, normal
from kit.notation.conventions import checked_digits
from kit.notation.display import Block, Grid, Readable
from kit.notation.errors import error, quoted, warn
from kit.notation.language import text
from kit.notation.reading import Floats, as_count, as_probability
from kit.notation.rounding import last_place, significant
from kit.notation.settings import convention
from kit.notation.writing import with_unit, write_count, write_interval, write_number, write_percent

MOST_DRAWS = 100_000_000
_BATCH = 10_000  # JCGM 101, 7.9.4 b)


def numerical_tolerance(u: float, digits: int) -> float:
    """δ: half the last place of u written with that many digits (JCGM 101, 7.9.2)."""
    return 0.5 * 10.0 ** last_place(significant(u, digits)) if u else 0.0


def coverage_interval(samples: Floats, p: float, shortest: bool = False) -> tuple[float, float]:
    """From the sorted results, [y₍ᵣ₎, y₍ᵣ₊q₎] with q = pM (JCGM 101, 7.7)."""
    n = len(samples)
    span = min(int(p * n + 0.5), n - 1)
    if shortest:
        ordered = np.sort(samples)
        low = int(np.argmin(ordered[span:] - ordered[: n - span]))
    else:
        low = (n - span + 1) // 2 - 1
        ordered = np.partition(samples, (low, low + span))
    return float(ordered[low]), float(ordered[low + span])


@dataclass(frozen=True, repr=False)
class Validation(Readable):
    """The linear law's coverage interval against the simulation's (JCGM 101, 8)."""

    linear_interval: tuple[float, float]
    interval: tuple[float, float]
    tolerance: float
    p: float
    digits: int
    _simulation: "Simulation"

    @property
    def d_low(self) -> float:
        return abs(self.linear_interval[0] - self.interval[0])

    @property
    def d_high(self) -> float:
        return abs(self.linear_interval[1] - self.interval[1])

    @property
    def valid(self) -> bool:
        """Whether both ends agree within the tolerance."""
        return max(self.d_low, self.d_high) <= self.tolerance

    def __bool__(self) -> bool:
        return self.valid

    def _blocks(self) -> Sequence[Block]:
        u, unit = self._simulation.u, self._simulation.quantity._node.unit
        header = ["", text("results.mc.interval_of", p=write_percent(self.p, None))]
        rows = [
            [text("results.mc.linear"), write_interval(*self.linear_interval, u, unit)],
            ["Monte-Carlo", write_interval(*self.interval, u, unit)],
        ]
        verdict = text(
            "results.mc.valid" if self.valid else "results.mc.not_valid",
            gap=with_unit(write_number(max(self.d_low, self.d_high), 2), unit),
            tolerance=with_unit(write_number(self.tolerance), unit),
            digits=self.digits,
        )
        return [Grid(header, rows), verdict]


@dataclass(frozen=True, repr=False, eq=False)
class Simulation(StandsForQuantity):
    """The results of many simulated measurements, in the unit of the quantity."""

    quantity: Quantity
    samples: Floats
    mean: float
    u: float
    seed: int
    """Given again, it gives the same samples."""
    _student: bool = field(default=False)

    @property
    def n(self) -> int:
        return len(self.samples)

    @property
    def unit(self) -> str:
        return self.quantity.unit

    def interval(self, p: float | str = 0.95, shortest: bool = False) -> tuple[float, float]:
        """An interval that holds a fraction p of the results: with equal tails, or the shortest."""
        return coverage_interval(self.samples, as_probability(p), shortest)

    def validate(self, digits: int = 2, p: float | str = 0.95) -> Validation:
        """Whether the linear law gives the same interval, when u has that many digits."""
        digits, p = checked_digits(digits), as_probability(p)
        linear = linearised(self.quantity, check=False)
        # Like with like: only what was drawn from Student's law widens the linear interval.
        student = (
            c for c in linear.components.values() if drawn_as_student(c.error, self._student)
        )
        U = linear.u * coverage_factor(
            p, truncated(effective_dof(independent_parts(student), linear.u))
        )
        ends = (self.quantity.value - U, self.quantity.value + U)
        tolerance = numerical_tolerance(linear.u or self.u, digits)
        return Validation(ends, self.interval(p), tolerance, p, digits, self)

    @cached_property
    def _summary(self) -> Quantity:
        # The unit itself, not its spelling: °C alone would turn a sum into a temperature.
        unit = self.quantity._node.unit
        # A mean drawn from a normal law is no better known for it: it keeps its degrees of freedom.
        linear = linearised(self.quantity, check=False)
        parts = (
            c for c in linear.components.values() if not drawn_as_student(c.error, self._student)
        )
        dof = effective_dof(independent_parts(parts), linear.u) if linear.u else math.inf
        errors = errors_of([normal(self.u, dof=dof)], self.mean, unit)
        return Quantity(Node(self.mean, unit, errors=errors, name=self.quantity.name))

    def __format__(self, spec: str) -> str:
        """A number's format, such as ``.3f``, gives the mean and its uncertainty alone."""
        written = self._summary._formatted(spec, convention().k)
        return written or StandsForQuantity.__format__(self, spec)

    def _as_quantity(self) -> Quantity:
        return self._summary

    def _blocks(self) -> Sequence[Block]:
        interval = write_interval(*self.interval(), self.u, self.quantity._node.unit)
        summary = text("results.mc.summary", n=write_count(self.n), interval=interval)
        return [str(self._summary), summary]


def _adaptive(sampler: Sampler, digits: int) -> tuple[Floats, Moments]:
    """Batches until the mean, u and both ends of the 95 % interval are stable (JCGM 101, 7.9.4)."""
    samples = np.empty(0)
    batches: list[Moments] = []
    figures: list[tuple[float, ...]] = []
    goal = 2
    while True:
        samples.resize(goal * _BATCH, refcheck=False)
        for start in range(len(batches) * _BATCH, len(samples), _BATCH):
            batches.append(sampler.fill(samples[start : start + _BATCH]))
            ends = coverage_interval(samples[start : start + _BATCH], 0.95)
            figures.append((batches[-1].mean, batches[-1].u, *ends))
        moments = Moments.pooled(batches)
        tolerance = numerical_tolerance(moments.u, digits)
        scatter = 2 * max(mean_and_s(column)[1] for column in np.array(figures).T)
        if scatter <= tolerance * math.sqrt(goal):
            return samples, moments
        needed = (scatter / tolerance) ** 2
        goal += max(1, goal // 10)
        if goal * _BATCH > MOST_DRAWS or (goal > 50 and needed * _BATCH > 1.5 * MOST_DRAWS):
            raise error("model.never_stable", digits=digits, most=write_count(MOST_DRAWS))


def checked_seed(seed: object) -> int:
    """The seed that was given, or a new one."""
    if seed is None:
        return int.from_bytes(os.urandom(8))
    if isinstance(seed, bool) or not isinstance(seed, Integral) or int(seed) < 0:
        raise error("model.seed", given=quoted(seed))
    return int(seed)


def monte_carlo(
    q: Quantity,
    n: int = 1_000_000,
    *,
    seed: int | None = None,
    digits: int | None = None,
    student: bool = False,
) -> Simulation:
    """Simulate the measurement n times, each source being drawn from its own law.

    With `digits`, n is not used: draws go on until that many digits of u are stable. A type A mean
    is drawn from a normal law, as French syllabuses do; ``student=True`` draws it, and any normal
    source with finite degrees of freedom, from Student's law as JCGM 101, 6.4.9 does.
    """
    q = as_quantity(q, "monte_carlo")
    n, seed = as_count(n, "draws", 2, MOST_DRAWS), checked_seed(seed)
    sampler = Sampler(Program(q._node, student), seed)
    try:
        if digits is None:
            samples = np.empty(n)
            moments = sampler.fill(samples)
        else:
            samples, moments = _adaptive(sampler, checked_digits(digits))
    except MemoryError:
        raise error("model.memory") from None
    errors = (one for node in in_order(q._node) for one in node.errors)
    if any(one.dof <= 2 and one.width and drawn_as_student(one, student) for one in errors):
        warn("model.student_no_variance")
    if sampler.divides_by_zero:
        warn("model.divisor_near_zero")
    samples.flags.writeable = False
    return Simulation(q, samples, moments.mean, moments.u, seed, student)
