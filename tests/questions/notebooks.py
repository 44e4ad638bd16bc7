"""Small solution notebooks for tests, and a student who runs cells as plain Python."""

import json
import textwrap

from kit.grading.assignment.solution import load_solution
from kit.questions.answers.encoding import encode
from kit.questions.marking.marker import mark

START = """
import numpy as np

import kit

data = kit.personal_data("")
x = data.normal("x", 12.0, 0.3, size=8, decimals=4)
"""


def solved(code, *questions):
    """A code cell: `code` between the markers, then kit.question of each argument list."""
    asked = "".join(f"\nkit.question({question})" for question in questions)
    return f"### BEGIN SOLUTION\n{textwrap.dedent(code).strip()}\n### END SOLUTION{asked}"


TYPE_A = [
    "md:# A wire\nSee [type A](../../notebooks/en/01_type_a.ipynb).",
    START,
    solved("m = np.mean(x)", '"m"'),
    solved("s = np.std(x, ddof=1)", '"s", hint="Think of the divisor."'),
    solved("u = s / np.sqrt(len(x))", '"u"'),
    solved("U = 2 * u", '"U"'),
    solved("z = (m - 11.5) / u", '"z"'),
]


def write(path, cells):
    """Cells that start with "md:" are Markdown."""
    made = [
        {"cell_type": "markdown", "metadata": {}, "source": cell[3:]}
        if cell.startswith("md:")
        else {"cell_type": "code", "metadata": {}, "source": cell.strip("\n"), "outputs": []}
        for cell in cells
    ]
    notebook = {"cells": made, "metadata": {}, "nbformat": 4, "nbformat_minor": 4}
    path.write_text(json.dumps(notebook), encoding="utf-8")
    return path


def key_of(folder, *cells):
    return load_solution(write(folder / "solution.ipynb", cells))


def marks(key, identifier="s07", **answers):
    """Marks for answers that went through JSON, as a submission's do."""
    sent = json.loads(json.dumps({n: encode(a) for n, a in answers.items()}, allow_nan=False))
    return mark(key, identifier, sent).marks


def verdicts(found):
    return {name: one.verdict for name, one in found.items()}


def code_of(notebook):
    cells = json.loads(notebook)["cells"]
    return ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]


def play(cells, scope=None):
    scope = {"__name__": "__main__"} if scope is None else scope
    for cell in cells:
        exec(cell, scope)
    return scope
