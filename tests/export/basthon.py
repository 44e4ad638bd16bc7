"""Notebooks in the imitation of Capytale's kernel, and the zip in which Capytale hands them in."""

import json
import subprocess
import sys
import zipfile
from pathlib import Path

KERNEL = Path(__file__).parents[1] / "install" / "plain_kernel.py"


def ran(notebook, *attached, python=sys.executable):
    """The notebook with its outputs."""
    done = subprocess.run([python, "-I", KERNEL, notebook, *attached], capture_output=True)
    assert done.returncode == 0, done.stderr.decode(errors="replace")
    return json.loads(done.stdout)


def code_cells(notebook):
    return [cell for cell in notebook["cells"] if cell["cell_type"] == "code"]


def outputs(notebook):
    return [output for cell in code_cells(notebook) for output in cell["outputs"]]


def errors(notebook):
    return [output["text"] for output in outputs(notebook) if output.get("name") == "stderr"]


def words(notebook):
    return "\n".join(one.get("text") or one["data"]["text/plain"] for one in outputs(notebook))


def figures(cell):
    return sum("image/png" in output.get("data", {}) for output in cell["outputs"])


def handed_in(path, students, attached):
    """`students` gives each notebook by "First Last", and `attached` the activity's files."""
    lines = [f"{n}/{len(students)} {name} (1G2) : rendu" for n, name in enumerate(students, 1)]
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("rapport.txt", "\n".join(lines))
        for name, notebook in students.items():
            archive.writestr("_".join(name.lower().split()[::-1]) + ".ipynb", notebook)
        for name, content in attached.items():
            archive.writestr(name, content)
    return path
