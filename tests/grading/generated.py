"""A small assignment and generated submissions to it, for the tests of the grading."""

import csv
import io
import json

import numpy as np

import kit
from kit.grading.gradebook.results import Asked, Flag, MarkedAnswer, Results, Row

PREAMBLE = """import numpy as np
import kit
kit.configure(language="{language}")
data = kit.personal_data("{identifier}")
x = data.normal("readings", 0.131, 0.003, size=8, decimals=4)"""
STEPS = {
    "mean": "np.mean(x)",
    "s": "np.std(x, ddof=1)",
    "u": "s / np.sqrt(len(x))",
    "U": "2 * u",
    "why": '"More readings."',
}


def notebook(*cells):
    """A cell is code, or ("markdown", text)."""
    listed = []
    for place, cell in enumerate(cells):
        kind, source = cell if isinstance(cell, tuple) else ("code", cell)
        extra = {"outputs": [], "execution_count": None} if kind == "code" else {}
        listed.append(
            {"cell_type": kind, "id": f"c{place}", "metadata": {}, "source": source} | extra
        )
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    return json.dumps({"cells": listed, "metadata": kernel, "nbformat": 4, "nbformat_minor": 5})


def asking(name, code, options=""):
    return f'### BEGIN SOLUTION\n{name} = {code}\n### END SOLUTION\nkit.question("{name}"{options})'


def solution(language="en"):
    """Four automatic questions of one point, and a manual one of two."""
    return notebook(
        ("markdown", "# Conductivity\nSee [Type A](../../notebooks/en/01_type_a.ipynb)."),
        PREAMBLE.format(language=language, identifier=""),
        *(
            cell
            for name, code in STEPS.items()
            for cell in (
                ("markdown", f"Give **{name}**."),
                asking(name, code, ', points=2, kind="manual"' if name == "why" else ""),
            )
        ),
    )


def student(identifier, *extra, **changes):
    steps = (
        f'{name} = {code}\nkit.check("{name}", {name})' for name, code in (STEPS | changes).items()
    )
    return notebook(PREAMBLE.format(language="en", identifier=identifier), *steps, *extra)


def readings(identifier):
    return np.array(kit.personal_data(identifier).normal("readings", 0.131, 0.003, 8, 4))


def write(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(content, encoding="utf-8")
    return folder


def row(file="s01.ipynb", s=1, why="Because.", flags=(), **fields):
    """A marked submission, with no run: `s` is worth 1 and the manual `why` 2."""
    questions = {
        "s": MarkedAnswer(s, 1, "right" if s else "wrong", answer="0.003", digest=f"s={s}"),
        "why": MarkedAnswer(0, 2, "manual", answer=why, digest=why),
    }
    fields = {"identifier": file.removesuffix(".ipynb"), "digest": f"{s} {why}"} | fields
    flags = tuple(Flag(code, f"Flag {code}.") for code in flags)
    return Row(file, questions=questions, flags=flags, **fields)


def results(*rows, language="en", **fields):
    questions = Asked("s", 1, "auto"), Asked("why", 2, "manual")
    return Results("Conductivity", language, questions, rows, **fields)


def table(path, separator=","):
    stream = io.StringIO(path.read_bytes().decode("utf-8-sig"), newline="")
    return list(csv.DictReader(stream, delimiter=separator))


def stored(folder):
    """The submissions of ``results.json``, by file."""
    listed = json.loads((folder / "results.json").read_text(encoding="utf-8"))["submissions"]
    return {one["file"]: one for one in listed}
