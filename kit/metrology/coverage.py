"""How often an interval holds the true value: the converse of `coverage_factor`."""

import math


def coverage_probability(k: float, dof: float = math.inf) -> float:
    """The fraction of Student's law, or of the normal law, that lies within ± k (GUM G.3).

    >>> round(coverage_probability(2), 4), round(coverage_probability(2, dof=2), 4)
    (0.9545, 0.8165)
    """
    return 1 - 2 * probability_below(-k, dof)


def probability_below(t: float, dof: float = math.inf) -> float:
    """The fraction of Student's law, or of the normal law, that lies below t."""
    if dof == math.inf or math.isinf(t):
        return math.erfc(-t / math.sqrt(2)) / 2
    from scipy.special import stdtr

    return float(stdtr(dof, t))
