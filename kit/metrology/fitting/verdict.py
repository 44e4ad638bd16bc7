"""What the residuals say of a fitted line or curve."""

import math
from dataclasses import dataclass, replace

import numpy as np

from kit.metrology.expanded import coverage_factor
from kit.notation.language import text
from kit.notation.reading import Floats
from kit.notation.writing import write_count, write_number

RARE = 0.01
"""A sound fit is called curved, or too far from its points, about this often each."""


def serial_correlation(z: Floats) -> float:
    """How alike neighbouring residuals are, in standard deviations of what chance gives."""
    total = float(z @ z)
    return (1 - float(np.sum(np.diff(z) ** 2)) / total / 2) * math.sqrt(len(z)) if total else 0.0


@dataclass(frozen=True, eq=False)
class Residuals:
    """Normalised residuals, with the changes that the parameters, or one more term, could make."""

    z: Floats
    places: Floats
    """The number of each point, from 1."""
    shapes: Floats
    """[point, change]: one for each parameter, then the bend that the model lacks."""
    dof_of_u: float | None
    """None where the points came with no uncertainty."""
    in_waves: bool = False
    """Whether they are already known to follow a pattern."""

    @staticmethod
    def of(z: Floats, u: Floats, shapes: Floats, dof_of_u: float | None) -> "Residuals":
        """From changes of y. A point with no uncertainty cannot be judged."""
        kept = u > 0
        weights = u[kept].min(initial=math.inf) / u[kept]
        places = np.arange(1.0, len(z) + 1)[kept]
        return Residuals(z[kept], places, shapes[kept] * weights[:, None], dof_of_u)

    def about_the_best_fit(self) -> "Residuals":
        """Without what better parameters would take away."""
        basis = np.linalg.qr(self.shapes[:, :-1])[0] if len(self.z) else self.shapes
        return replace(self, z=self.z - basis @ (basis.T @ self.z))

    @property
    def dof(self) -> int:
        return max(0, len(self.z) - int(self.shapes.shape[1]) + 1)

    @property
    def chi2(self) -> float:
        return float(self.z @ self.z)

    @property
    def p_value(self) -> float:
        return self._chance_of_more(self.chi2, self.dof) if self.dof else math.nan

    def _chance_of_more(self, chi2: float, dof: int) -> float:
        """By χ²'s law, or by Fisher's where the uncertainties are themselves estimates."""
        from scipy.special import chdtrc, fdtrc

        if self.dof_of_u is None:
            return math.nan
        if self.dof_of_u < math.inf:
            return float(fdtrc(dof, self.dof_of_u, chi2 / dof))
        return float(chdtrc(dof, chi2))

    def curved(self) -> bool:
        """Whether one more term, x² for a line, would explain more of the residuals than chance.

        Student's test against the scatter that is left. With known uncertainties their own
        limit will do, unless that scatter shows them to be too small.
        """
        dof = self.dof - 1
        if self.in_waves or dof < (self.dof_of_u is None):
            return self.in_waves
        basis, triangle = np.linalg.qr(self.shapes)
        if abs(triangle[-1, -1]) <= 1e-12 * np.linalg.norm(self.shapes[:, -1]):
            return False  # too few different values of x to show a bend
        bend = abs(float(basis[:, -1] @ self.z))
        left = max(0.0, self.chi2 - bend**2)
        if self.dof_of_u is not None:
            if bend <= coverage_factor(1 - RARE, self.dof_of_u):
                return False
            if not dof or self._chance_of_more(left, dof) > RARE:
                return True
        return bend > coverage_factor(1 - RARE, dof) * math.sqrt(left / dof)

    def verdict(self, words: str) -> list[str]:
        """The count of residuals beyond 2, χ², and what follows, in the `words` of a file."""
        if not self.dof:
            return [text(f"{words}.verdict.no_freedom")]
        z, chance = np.abs(self.z), self.p_value
        figures = text(
            "fit.verdict.figures",
            beyond=write_count(int(np.sum(z > 2))),
            n=write_count(len(z)),
            chi2=write_number(self.chi2, decimals=1),
            dof=write_count(self.dof),
        )
        verdict = "too_far" if chance < RARE else "too_close" if chance > 1 - RARE else "good"
        limit = coverage_factor(1 - RARE / len(z), self.dof_of_u or math.inf)
        if verdict == "good" and z.max() > limit:
            verdict = "stray"
        verdict = "curved" if self.curved() else verdict
        return [figures, text(f"{words}.verdict.{verdict}", place=int(self.places[z.argmax()]))]
