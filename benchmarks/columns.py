"""A formula on long columns, from the readings to each row's uncertainty."""

from collections.abc import Iterator

import numpy as np

import kit
from benchmarks.timing import Race, medians

ROWS = 100_000


def columns() -> Iterator[Race]:
    from uncertainties import unumpy

    lengths = np.linspace(0.2, 1.0, ROWS)
    periods = 2 * np.pi * np.sqrt(lengths / 9.81)

    def ours() -> np.ndarray:
        L, T = kit.measure_each(lengths, "m", u=0.001), kit.measure_each(periods, "s", u=0.02)
        g = 4 * np.pi**2 * L / T**2
        return np.array([g.value, g.u])

    def objects() -> np.ndarray:
        g = 4 * np.pi**2 * unumpy.uarray(lengths, 0.001) / unumpy.uarray(periods, 0.02) ** 2
        return np.array([unumpy.nominal_values(g), unumpy.std_devs(g)])

    if not np.allclose(ours(), objects(), rtol=1e-12, atol=0):
        raise SystemExit("The rivals disagree.")
    yield Race("A formula on 100,000 rows", "unumpy", *medians(ours, objects, rounds=3))
