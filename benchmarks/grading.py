"""One assignment, five answers and a plot, graded by the kit and by nbgrader."""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import nbformat
from nbformat.v4 import new_code_cell, new_notebook

from benchmarks.timing import Race, medians, seconds

CLASS = 30
IMPORTS = "import matplotlib.pyplot as plt\nimport numpy as np\n"
PERSONAL = """import kit

data = kit.personal_data("{identifier}")
x = data.normal("x", 0.131, 0.003, size=8, decimals=4)"""
SHARED = "x = np.array([0.1318, 0.1353, 0.1246, 0.1303, 0.1293, 0.1332, 0.1336, 0.1324])"
ANSWERS = {
    "mean": "np.mean(x)",
    "s": "np.std(x, ddof=1)",
    "u": "s / np.sqrt(len(x))",
    "U": "2 * u",
    "z": "(mean - 0.1279) / u",
}
PLOT = 'plt.hist(x)\nplt.xlabel("conductivity (S/m)")\nplt.show()'
KERNEL = {"kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"}}


def save(path: Path, cells: list[nbformat.NotebookNode]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(new_notebook(cells=cells, metadata=KERNEL), path)


def solved(name: str) -> str:
    return f"### BEGIN SOLUTION\n{name} = {ANSWERS[name]}\n### END SOLUTION"


def run(folder: Path, *module: str) -> None:
    # nbgrader looks on the PATH for alembic, and for the kernel's Python.
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", "")])
    environment = {**os.environ, "PATH": path, "PYTHONDONTWRITEBYTECODE": ""}
    environment["PYTHONPATH"] = str(Path(__file__).resolve().parents[1])
    command = [sys.executable, "-m", *module]
    subprocess.run(command, cwd=folder, env=environment, check=True, capture_output=True)


def identifiers(count: int) -> list[str]:
    return [f"s{number:02}" for number in range(1, count + 1)]


def kit_class(folder: Path, count: int) -> list[str]:
    """Write a solution and generated submissions; return the arguments that grade them."""

    def cells(identifier: str, answers: list[str]) -> list[nbformat.NotebookNode]:
        sources = [IMPORTS + PERSONAL.format(identifier=identifier), *answers, PLOT]
        return [new_code_cell(source) for source in sources]

    save(
        folder / "solution.ipynb", cells("", [f'{solved(n)}\nkit.question("{n}")' for n in ANSWERS])
    )
    answers = [f'{name} = {code}\nkit.check("{name}", {name})' for name, code in ANSWERS.items()]
    for identifier in identifiers(count):
        save(folder / "class" / f"{identifier}.ipynb", cells(identifier, answers))
    return ["grade", "solution.ipynb", "class", "-o", "marks"]


def check_kit_marks(folder: Path, count: int) -> None:
    results = json.loads((folder / "marks" / "results.json").read_text(encoding="utf-8"))
    if [row["score"] for row in results["submissions"]] != [len(ANSWERS)] * count:
        raise SystemExit("The kit did not give full marks to right answers.")


def nbgrader_class(folder: Path, count: int) -> None:
    def cell(source: str, name: str, test: bool) -> nbformat.NotebookNode:
        roles = {"solution": not test, "grade": test, "locked": test, "task": False}
        points = {"points": 1} if test else {}
        metadata = {"grade_id": name, "schema_version": 3, **roles, **points}
        return new_code_cell(source, metadata={"nbgrader": metadata})

    cells = [new_code_cell(IMPORTS + SHARED)]
    for name, code in ANSWERS.items():
        cells.append(cell(solved(name), name, test=False))
        cells.append(cell(f"assert np.isclose({name}, {code})", f"test_{name}", test=True))
    cells.append(new_code_cell(PLOT))
    save(folder / "source" / "tp" / "tp.ipynb", cells)
    run(folder, "nbgrader", "generate_assignment", "tp")
    for identifier in identifiers(count):
        save(folder / "submitted" / identifier / "tp" / "tp.ipynb", cells)


def grading() -> Iterator[Race]:
    with tempfile.TemporaryDirectory() as scratch:
        ours, theirs = Path(scratch, "kit"), Path(scratch, "nbgrader")
        arguments = kit_class(ours, CLASS)
        nbgrader_class(theirs, CLASS)
        times = {}
        for way, module in ("forked", "kit"), ("fresh processes", "benchmarks.without_fork"):
            (times[way],) = medians(partial(run, ours, module, *arguments), rounds=3)
            check_kit_marks(ours, CLASS)
        peer = seconds(lambda: run(theirs, "nbgrader", "autograde", "tp"))
        peer += seconds(lambda: run(theirs, "nbgrader", "generate_feedback", "tp"))
        if len(list(theirs.glob("feedback/*/tp/tp.html"))) != CLASS:
            raise SystemExit("nbgrader did not write every feedback page.")
    for way, time in times.items():
        yield Race(f"Grade {CLASS} submissions, {way}", "nbgrader", time, peer)
