"""What the residuals say of a fitted line."""

import math

import numpy as np

from kit.metrology.expanded import coverage_factor
from kit.metrology.fitting.least_squares import frame
from kit.notation.language import text
from kit.notation.reading import Floats
from kit.notation.writing import write_count, write_number

RARE = 0.01
"""A sound line is called curved, or too far from its points, about this often each."""


def are_curved(x: Floats, z: Floats, u: Floats, intercept: bool, known_u: bool) -> bool:
    """Whether adding a term in x² would explain more of the normalised residuals z than chance.

    Student's test against the scatter that is left. With known uncertainties the normal law's
    limit will do, unless that scatter shows them to be too small.
    """
    dof = len(x) - 2 - intercept
    if not u.all() or dof < (not known_u) or len(np.unique(x)) < 3:
        return False
    origin, size = frame(x, intercept)
    powers = ((x - origin) / size)[:, None] ** np.arange(not intercept, 3)
    basis, _ = np.linalg.qr(powers * (u.min() / u)[:, None])
    bend = abs(float(basis[:, -1] @ z))
    left = max(0.0, float(z @ z) - bend**2)
    if known_u and bend <= coverage_factor(1 - RARE):
        return False
    if known_u and (not dof or _chance_of_more(left, dof) > RARE):
        return True
    return bend > coverage_factor(1 - RARE, dof) * math.sqrt(left / dof)


def _chance_of_more(chi2: float, dof: int) -> float:
    from scipy.special import chdtrc

    return float(chdtrc(dof, chi2))


def weighted_verdict(z: Floats, dof: int, curved: bool) -> list[str]:
    """The count of normalised residuals beyond 2, χ², and what follows from them."""
    if not dof:
        return [text("fit.verdict.no_freedom")]
    chi2 = float(z @ z)
    chance = _chance_of_more(chi2, dof)
    figures = text(
        "fit.verdict.figures",
        beyond=write_count(int(np.sum(np.abs(z) > 2))),
        n=write_count(len(z)),
        chi2=write_number(chi2, decimals=1),
        dof=write_count(dof),
    )
    verdict = "too_far" if chance < RARE else "too_close" if chance > 1 - RARE else "good"
    if verdict == "good" and np.abs(z).max() > coverage_factor(1 - RARE / len(z)):
        verdict = "stray"
    worst = int(np.argmax(np.abs(z))) + 1
    return [figures, text(f"fit.verdict.{'curved' if curved else verdict}", place=worst)]
