"""How often each method's interval holds the known equivalence of a simulated curve.

``python -m tests.lab.titration.coverage`` prints the table of docs/reference/titrations.md.
"""

import warnings
from functools import partial
from typing import NamedTuple

import numpy as np

import kit
from kit.lab.titration.simulated import STRONG, ph_of_acid

# Molar conductivities at 25 °C, mS·m²/mol. With mol/L they give S/m.
H, OH, SODIUM, CHLORIDE, ACETATE, SILVER, NITRATE = 35.0, 19.8, 5.0, 7.6, 4.1, 6.2, 7.1


def log_uniform(rng, low, high):
    return np.exp(rng.uniform(np.log(low), np.log(high)))


def volumes(rng, Veq, coarsest):
    """Even steps, uneven ones, or steps that close up near the equivalence, as students take."""
    step, end = log_uniform(rng, 0.05, coarsest), Veq * rng.uniform(1.5, 2.2)
    style = rng.integers(3)
    if style == 0:
        return np.arange(0, end, step)
    if style == 1:
        v = np.cumsum([0, *rng.uniform(0.3 * step, 1.7 * step, int(end / step))])
    else:
        guess = Veq + rng.uniform(-0.7, 0.7)
        v = np.concatenate([np.arange(0, end, 1.0), np.arange(guess - 1.5, guess + 1.5, step)])
    return np.unique(v.round(2))


def noisy_ph(rng, ph):
    return rng.normal(ph, log_uniform(rng, 0.002, 0.05)).round(2)


def acid(pka, falling, rng):
    Veq = rng.uniform(8, 18)
    v, c, V0 = volumes(rng, Veq, 1.0), log_uniform(rng, 0.01, 0.2), rng.uniform(20, 150)
    ph = ph_of_acid(v, [rng.uniform(*pka)], c, Veq, V0)
    return Veq, v, noisy_ph(rng, 14 - ph if falling else ph), {}


def misread(rng):
    """The volumes written down are not quite those poured; the burette's source says so."""
    Veq, v, ph, _ = acid((3, 5), False, rng)
    return Veq, rng.normal(v, 0.03).round(2), ph, {"sources": [kit.normal(0.03)]}


def second_of_two(rng):
    Veq = rng.uniform(6, 10)
    v, c = volumes(rng, 1.7 * Veq, 0.5), log_uniform(rng, 0.05, 0.2)
    ph = ph_of_acid(v, [2.15, 7.2, 12.35], c, Veq, rng.uniform(20, 100))
    return 2 * Veq, v, noisy_ph(rng, ph), {"near": round(2 * Veq)}


def logistic(rng):
    Veq = rng.uniform(8, 18)
    v = volumes(rng, Veq, 1.0)
    ph = 7 + 3.5 * np.tanh((v - Veq) / log_uniform(rng, 0.1, 1.5)) + rng.uniform(0, 0.1) * (v - Veq)
    return Veq, v, noisy_ph(rng, ph), {}


def noisy_sigma(rng, sigma):
    return rng.normal(sigma, np.ptp(sigma) * log_uniform(rng, 0.0005, 0.01))


def two_lines(rounded, rng):
    Veq = rng.uniform(8, 18)
    v, (a, b) = volumes(rng, Veq, 1.0), (rng.uniform(-2, 0.3), rng.uniform(1, 2))
    width = rng.uniform(0.1, 0.8) if rounded else 1e-9
    sigma = 50 + a * (v - Veq) + (b - a) * width * np.logaddexp(0, (v - Veq) / width)
    return Veq, v, noisy_sigma(rng, sigma), {}


def acid_conductivity(pka, anion, corrected, rng):
    Veq = rng.uniform(8, 18)
    v, c, V0 = volumes(rng, Veq, 1.0), log_uniform(rng, 0.02, 0.2), rng.uniform(100, 300)
    h, sodium = 10 ** -ph_of_acid(v, [pka], c, Veq, V0), c * v / (V0 + v)
    sigma = H * h + OH * 1e-14 / h + SODIUM * sodium + anion * (h + sodium - 1e-14 / h)
    return Veq, v, noisy_sigma(rng, sigma), {"initial_volume": V0} if corrected else {}


def silver_chloride(rng):
    Veq = rng.uniform(8, 18)
    v, c, V0 = volumes(rng, Veq, 1.0), log_uniform(rng, 0.002, 0.05), rng.uniform(100, 300)
    excess = c * (v - Veq) / (V0 + v)
    silver = excess / 2 + np.sqrt(excess**2 / 4 + 1.8e-10)
    sigma = (
        SILVER * silver + CHLORIDE * (silver - excess) + c * (SODIUM * Veq + NITRATE * v) / (V0 + v)
    )
    return Veq, v, noisy_sigma(rng, sigma), {"initial_volume": V0}


JUMPS = {
    "strong acid": partial(acid, (STRONG, STRONG), False),
    "weak acid, pKa 3 to 5": partial(acid, (3, 5), False),
    "weak acid, pKa 5 to 7": partial(acid, (5, 7), False),
    "weak base (falling)": partial(acid, (3, 5), True),
    "weak acid, volumes misread by 0.03 mL": misread,
    "phosphoric acid, second jump": second_of_two,
    "logistic": logistic,
}
ELBOWS = {
    "two lines": partial(two_lines, False),
    "two lines, rounded elbow": partial(two_lines, True),
    "strong acid, dilution corrected": partial(acid_conductivity, STRONG, CHLORIDE, True),
    "strong acid, not corrected": partial(acid_conductivity, STRONG, CHLORIDE, False),
    "acetic acid, dilution corrected": partial(acid_conductivity, 4.76, ACETATE, True),
    "chloride by silver, dilution corrected": silver_chloride,
}
CASES = [
    *((method, name) for method in ("derivative", "tangents") for name in JUMPS),
    *(("conductimetric", name) for name in ELBOWS),
]


class Coverage(NamedTuple):
    within_two: float
    """Of all the curves: one that is refused counts as a miss."""
    rms_z: float
    median_u: float
    median_error: float
    refused: int
    warned: int


def coverage(method, name, curves, seed=0):
    rng, errors, u, warned = np.random.default_rng(seed), [], [], 0
    for _ in range(curves):
        Veq, v, signal, options = (JUMPS | ELBOWS)[name](rng)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            try:
                found = getattr(kit.titration, method)(
                    v, signal, *options.pop("sources", ()), **options
                )
            except kit.KitError:
                continue
        warned += bool(caught)
        errors.append(abs(found.value - Veq))
        u.append(found.u)
    z = np.divide(errors, u)
    figures = np.sum(z <= 2) / curves, np.sqrt(np.mean(z**2)), np.median(u), np.median(errors)
    return Coverage(*figures, curves - len(z), warned)


if __name__ == "__main__":
    print("| Method | Curve | z within 2 | rms z | Median u | Median error | Refused | Warned |")
    print("|---|---|--:|--:|--:|--:|--:|--:|")
    for case in CASES:
        c = coverage(*case, curves=500, seed=2)
        print(
            f"| {' | '.join(case)} | {100 * c.within_two:.1f} % | {c.rms_z:.2f} | {c.median_u:.3f} "
            f"| {c.median_error:.3f} | {c.refused} | {c.warned} |"
        )
