"""Cells run in a plain namespace, and the explanations that they get."""

import linecache
import warnings
from pathlib import Path

from kit.notebook.errors.failure import Cell, failure_of
from kit.notebook.errors.notices import explanations
from kit.notebook.errors.slips import slips

EARLIER = """
import numpy as np
import kit
L, T, n, blank = 0.995, 2.003, 4, ...
valeurs = [2.01, 1.98, 2.05, 1.97]
t = np.array(valeurs)
m, s = np.mean(t), np.std(t, ddof=1)
"""


def faulty_cells():
    """Pairs of a cell and the keys that it should get."""
    written = Path(__file__).with_name("faulty_cells.txt").read_text(encoding="utf-8")
    parts = (part.partition("\n") for part in written.split("\n== ")[1:])
    return [(source.rstrip("\n"), keys.strip("-").split()) for keys, _, source in parts]


def explained(source, earlier=EARLIER, identity=None):
    names = {}
    exec(earlier, names)
    linecache.cache["<cell>"] = (0, None, f"{source}\n".splitlines(keepends=True), "<cell>")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            exec(compile(source, "<cell>", "exec"), names)
        except Exception as fault:
            return explanations(failure_of(fault, Cell(source, identity), names))
    return [advice for _, advice in slips(source, names)]
