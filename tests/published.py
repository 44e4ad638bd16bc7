"""Published examples, each figure beside the kit's.

``python -m tests.published`` prints the table of docs/reference/validation.md. Tolerances are
absolute: half the last published digit, or what the scatter of a simulation calls for.
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

import kit
from kit import measure, normal, triangular, uniform


class Figure(NamedTuple):
    name: str
    published: float
    tolerance: float
    ours: float


def simulate(q, n=4_000_000):
    return kit.monte_carlo(q, n, seed=1)


def end_gauge():
    standard = measure(50_000_623, "nm", normal(25, dof=18))
    d = measure(215, "nm", normal(5.8, dof=24), normal(3.9, dof=5), normal(6.7, dof=8))
    alpha = measure(11.5e-6, "/K", uniform(2e-6))
    d_alpha = measure(0, "/K", uniform(1e-6, dof=50))
    theta = measure(-0.1, "K", normal(0.2), kit.arcsine(0.5))
    d_theta = measure(0, "K", uniform(0.05, dof=2))
    length = standard + d - standard * (d_alpha * theta + alpha * d_theta)
    yield Figure("l (nm)", 50_000_838, 0.5, length.value)
    yield Figure("u (nm)", 32, 0.5, length.u)
    yield Figure("ν, truncated", 16, 0, kit.expanded(length, p=0.99).dof)
    yield Figure("u to second order (nm), Monte Carlo", 34, 0.5, simulate(length).u)


def impedance():
    inputs = measure(4.999, "V", u=0.0032), measure(19.661, "mA", u=0.0095)
    matrix = [[1, -0.36, 0.86], [-0.36, 1, -0.65], [0.86, -0.65, 1]]
    voltage, current, phi = kit.correlated([*inputs, measure(1.04446, "rad", u=0.00075)], matrix)
    Z = voltage / current
    R, X = Z * np.cos(phi), Z * np.sin(phi)
    for name, q, value, u, tolerance in (
        ("R", R, 127.732, 0.07, 0.0005),
        ("X", X, 219.85, 0.3, 0.005),
        ("Z", Z, 254.26, 0.24, 0.005),
    ):
        yield Figure(f"{name} (Ω)", value, tolerance, q.value)
        yield Figure(f"u({name}) (Ω)", u, tolerance, q.u)
    for name, a, b, r in ("R, X", R, X, -0.59), ("R, Z", R, Z, -0.49), ("X, Z", X, Z, 0.99):
        yield Figure(f"r({name})", r, 0.005, kit.correlation(a, b))


def additive(sources, u, u_tolerance, end, tolerance):
    total = sum(measure(0, "", source) for source in sources)
    low, high = simulate(total).interval()
    yield Figure("u", u, u_tolerance, total.u)
    yield Figure("95 % from, Monte Carlo", -end, tolerance, low)
    yield Figure("95 % to, Monte Carlo", end, tolerance, high)


def comparison_loss(x1, mean, u, low, high, tolerances):
    loss = 1e6 * (measure(x1, u=0.005) ** 2 + measure(0, u=0.005) ** 2)
    simulation = simulate(loss, 10_000_000)
    ours = simulation.mean, simulation.u, *simulation.interval(shortest=True)
    names = (
        f"{name} (10⁻⁶), Monte Carlo"
        for name in ("mean", "u", "shortest 95 % from", "shortest 95 % to")
    )
    return map(Figure, names, (mean, u, low, high), tolerances, ours)


def cadmium_standard():
    volume = measure(100, "mL", triangular(0.1), normal(0.02), uniform(0.084))
    c = (measure(100.28, "mg", u=0.05) * measure(0.9999, "", uniform(0.0001)) / volume).to("mg/L")
    yield Figure("c (mg/L)", 1002.7, 0.05, c.value)
    yield Figure("u (mg/L)", 0.835199, 5e-7, c.u)


def cadmium_line():
    y = [28, 29, 29, 84, 83, 81, 135, 131, 133, 180, 181, 183, 215, 230, 216]
    line = kit.fit_line(np.repeat([0.1, 0.3, 0.5, 0.7, 0.9], 3), np.array(y) / 1000)
    c0 = line.inverse([0.0712, 0.0716])
    yield Figure("intercept", 0.0087, 5e-5, line.intercept.value)
    yield Figure("u(intercept)", 0.0029, 5e-5, line.intercept.u)
    yield Figure("slope (L/mg)", 0.241, 5e-5, line.slope.value)
    yield Figure("u(slope)", 0.005, 5e-5, line.slope.u)
    yield Figure("r(slope, intercept)", -0.87038, 1e-5, kit.correlation(line.slope, line.intercept))
    yield Figure("c0 (mg/L)", 0.26, 5e-4, c0.value)
    yield Figure("u(c0)", 0.018, 5e-4, c0.u)


def cadmium_release():
    c0 = measure(0.2601659751037345, "mg/L", normal(0.017844611125583096, dof=13))
    filled = measure(0.995, "", triangular(0.005)) * measure(1, "", triangular(0.01))
    volume = measure(332, "mL") * filled + measure(0, "mL", uniform(0.13944), triangular(2.5))
    area = math.pi * (measure(2.7, "dm", u=0.01) / 2) ** 2 * measure(1, u=0.05 / 1.96)
    factors = measure(1, u=0.0008) * measure(1, "", uniform(0.0015)) * measure(1, "", uniform(0.1))
    release = (c0 * volume / area * factors).to("mg/dm2")
    yield Figure("r (mg/dm²)", 0.015, 5e-5, release.value)
    yield Figure("u (mg/dm²)", 0.0014, 5e-5, release.u)


def accuracy(readings, mean, s, tolerances):
    ours = kit.repeated(readings)
    return map(Figure, ("mean", "s"), (mean, s), tolerances, (ours.value, ours.s))


def pearson_york():
    x = [0.0, 0.9, 1.8, 2.6, 3.3, 4.4, 5.2, 6.1, 6.5, 7.4]
    y = [5.9, 5.4, 4.4, 4.6, 3.5, 3.7, 2.8, 2.8, 2.4, 1.5]
    u_x = np.array([1000, 1000, 500, 800, 200, 80, 60, 20, 1.8, 1]) ** -0.5
    u_y = np.array([1, 1.8, 4, 8, 20, 20, 70, 70, 100, 500]) ** -0.5
    line = kit.fit_line(x, y, u_x=u_x, u_y=u_y)
    a, b = line.slope, line.intercept
    yield Figure("slope", -0.480533407, 5e-10, a.value)
    yield Figure("intercept", 5.47991022, 5e-9, b.value)
    yield Figure("u(slope)", 0.057617, 5e-7, a.u)
    yield Figure("u(intercept)", 0.29193, 5e-6, b.u)
    yield Figure("covariance", -0.0162, 5e-5, kit.correlation(a, b) * a.u * b.u)
    yield Figure("χ²/8", 1.4833, 5e-5, np.sum(line.normalized_residuals**2) / 8)


RECTANGLE = uniform(math.sqrt(3))
EXAMPLES = {
    "GUM H.1, end gauge": end_gauge,
    "GUM H.2, impedance": impedance,
    "JCGM 101 9.2.2, normal": lambda: additive([normal(1)] * 4, 2, 0.005, 3.92, 0.01),
    "JCGM 101 9.2.3, rectangular": lambda: additive([RECTANGLE] * 4, 2, 0.005, 3.88, 0.01),
    "JCGM 101 9.2.4, one dominant": lambda: additive(
        [*[RECTANGLE] * 3, uniform(10 * math.sqrt(3))], 10.149, 0.0005, 17, 0.05
    ),
    "JCGM 101 9.4, x₁ = 0": lambda: comparison_loss(0, 50, 50, 0, 149.787, (0.2, 0.3, 1.5, 1.5)),
    "JCGM 101 9.4, x₁ = 0.01": lambda: comparison_loss(
        0.01, 150, 111.803, 0, 366.005, (0.2, 0.3, 1.5, 1.5)
    ),
    "JCGM 101 9.4, x₁ = 0.05": lambda: comparison_loss(
        0.05, 2550, 502.494, 1593.57, 3548.57, (1, 0.5, 15, 15)
    ),
    "Eurachem A1, cadmium standard": cadmium_standard,
    "Eurachem A5, calibration line": cadmium_line,
    "Eurachem A5, cadmium release": cadmium_release,
    "NIST NumAcc1": lambda: accuracy([1e7 + 1, 1e7 + 3, 1e7 + 2], 1e7 + 2, 1, (1e-7, 1e-12)),
    "NIST NumAcc2": lambda: accuracy([1.2, *[1.1, 1.3] * 500], 1.2, 0.1, (1.2e-14, 1e-13)),
    "Pearson-York line": pearson_york,
}


@cache
def figures(example):
    return list(EXAMPLES[example]())


def rows(example):
    for place, (name, published, tolerance, ours) in enumerate(figures(example)):
        decimals = min(12, max(0, 1 - math.floor(math.log10(tolerance or 10))))
        cells = "" if place else example, name, f"{published:.10g}", f"{ours:.{decimals}f}"
        yield f"| {' | '.join(cells)} | {tolerance:g} |"


if __name__ == "__main__":
    print("| Example | Figure | Published | The kit | Tolerance |\n|---|---|--:|--:|--:|")
    print(*(row for example in EXAMPLES for row in rows(example)), sep="\n")
