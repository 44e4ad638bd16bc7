"""A clean CSV file of a million rows, beside pandas."""

import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

import kit
from benchmarks.timing import Race, medians

ROWS = 1_000_000
DIALECTS = {"French": (";", ","), "English": (",", ".")}
"""The separator and the decimal mark."""


def simulated_csv(folder: str, rows: int, dialect: str = "French") -> Path:
    """Three columns with four decimals, as a logger saves them."""
    separator, mark = DIALECTS[dialect]
    table = np.random.default_rng(1).normal(size=(rows, 3))
    lines = "".join("{:.4f};{:.4f};{:.4f}\n".format(*row) for row in table.tolist())
    saved = "t (s);U (V);I (mA)\n" + lines.replace(".", mark)
    path = Path(folder, "simulated.csv")
    path.write_text(saved.replace(";", separator), encoding="utf-8")
    return path


def reading() -> Iterator[Race]:
    """pandas is told the separator and the decimal mark; the kit finds them."""
    import pandas

    for dialect, (separator, mark) in DIALECTS.items():
        with tempfile.TemporaryDirectory() as scratch:
            path = simulated_csv(scratch, ROWS, dialect)
            ours = partial(kit.read_table, path)
            theirs = partial(pandas.read_csv, path, sep=separator, decimal=mark)
            if not np.allclose(np.column_stack(ours().columns), theirs(), rtol=1e-14, atol=0):
                raise SystemExit("The kit and pandas read different numbers.")
            times = medians(ours, theirs, rounds=5)
        yield Race(f"A million rows of CSV, in {dialect}", "pandas", *times)
