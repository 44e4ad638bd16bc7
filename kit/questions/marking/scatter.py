"""How far a simulated answer may be from the key, whose own draws are only one sample too.

The solution is run again with other draws, and the answer is refused only beyond Student's
prediction interval for one more run. Most answers are decided after the first few runs.
"""

from collections.abc import Callable

import numpy as np

from kit.questions.answers.encoding import ITEMISED, Answer, figures
from kit.questions.answers.tolerance import Tolerance, leeways, margins, matches

# Runs, and t·√(1 + 1/n) for a two-sided risk under 4e-6 each. That leaves room, within 1e-4,
# for a value with its u, and for results whose scatter is not quite normal.
STAGES = ((5, 40.0), (11, 10.0), (25, 6.3))
_SURELY_INSIDE = 3.0
OF_FEWER_DRAWS = 0.7
"""Fewer draws than the solution's get 4.4 of their own standard deviations, and not 6.3."""

Sampler = Callable[[int], list[Answer]]
"""The expected answers of that many runs with different draws."""


def centre_and_scatter(samples: list[Answer]) -> tuple[list[float], list[float]] | None:
    """The mean and the standard deviation of each figure; None if the runs cannot be compared."""
    rows = [figures(sample) for sample in samples]
    if len(rows) < 2 or len({len(row) for row in rows}) > 1 or not rows[0]:
        return None
    table = np.array(rows)
    return table.mean(axis=0).tolist(), table.std(axis=0, ddof=1).tolist()


def within_scatter(
    given: Answer, sample: Sampler, tolerance: Tolerance, widening: float = 1.0
) -> bool:
    """Whether the solution's own code could well have given this answer, before it was rounded.

    `widening` is how much more the student's simulation scatters, with its fewer draws.
    """
    if not figures(given):
        return any(matches(given, one) for one in sample(STAGES[1][0]))
    for runs, factor in STAGES:
        samples = sample(runs)
        found = centre_and_scatter(samples)
        if found is None or len(found[0]) != len(figures(given)):
            return False
        if given.form in ITEMISED and not matches(given, samples[0], Tolerance(1e30)):
            return False  # one of its words is wrong
        stated = np.array(margins(samples[0], tolerance))
        gaps = np.abs(np.array(figures(given)) - found[0]) - leeways(given, samples[0], tolerance)
        scatter = np.array(found[1]) * max(1.0, OF_FEWER_DRAWS * widening)
        if (gaps > np.maximum(stated, factor * scatter)).any():
            return False
        if (gaps <= np.maximum(stated, _SURELY_INSIDE * scatter)).all():
            break
    return True
