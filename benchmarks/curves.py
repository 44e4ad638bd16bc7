"""School curves, fitted by the kit with no start and by lmfit from a good one."""

from collections.abc import Iterator

import numpy as np

import kit
from benchmarks.engine import agree
from benchmarks.timing import Race, medians


def charging(x, E, tau):
    return E * (1 - np.exp(-x / tau))


def damped(x, A, tau, w, phi):
    return A * np.exp(-x / tau) * np.cos(w * x + phi)


def resonance(x, I0, Q, f0):
    return I0 / np.sqrt(1 + Q**2 * (x / f0 - f0 / x) ** 2)


def cauchy(x, A, B):
    return A + B / x**2


def arrhenius(x, A, Ea):
    return A * np.exp(-Ea / (8.314 * x))


def peak(x, A, x0, s, a, b):
    return A * np.exp(-((x - x0) ** 2) / (2 * s**2)) + a * x + b


# The model, x, the true parameters and u(y), in SI units.
CURVES = {
    "Charging": (charging, np.linspace(0, 5e-4, 25), (5, 1e-4), 0.03),
    "Damped oscillation": (damped, np.linspace(0, 4e-3, 100), (2, 1.5e-3, 9000, 0.7), 0.05),
    "Resonance": (resonance, np.linspace(8e3, 13e3, 21), (0.02, 12, 10_400), 3e-4),
    "Cauchy's law": (cauchy, np.linspace(4e-7, 7e-7, 7), (1.6, 9e-15), 2e-4),
    "Arrhenius's law": (arrhenius, np.linspace(290, 340, 7), (1e10, 75e3), 4e-4),
    "Peak on a background": (
        peak,
        np.linspace(5.8e-7, 6e-7, 80),
        (3e-6, 5.893e-7, 4e-10, 50, 1e-5),
        1e-7,
    ),
}


def _race(name: str) -> Race:
    import lmfit

    function, x, truth, u = CURVES[name]
    y = np.random.default_rng(1).normal(function(x, *truth), u)

    def ours() -> list[float]:
        return [q.value for q in kit.fit_curve(function, x, y, u_y=u)]

    def theirs() -> list[float]:
        model = lmfit.Model(function)
        start = dict(zip(model.param_names, truth, strict=True))
        return list(model.fit(y, x=x, weights=1 / u, **start).best_values.values())

    agree([ours(), theirs()], 1e-3)
    work = f"{name}, {len(x)} points, no start"
    return Race(work, "lmfit, from the true values", *medians(ours, theirs, rounds=15))


def curves() -> Iterator[Race]:
    return map(_race, CURVES)


if __name__ == "__main__":
    print(Race.HEADER, *curves(), sep="\n")
