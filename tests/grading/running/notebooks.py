"""Generated submissions for the tests of the runner."""

import json
import os
import sys
from functools import cache

import pytest

from kit.grading.collecting.collect import collect
from kit.grading.running import Runner
from kit.grading.running.sandbox import find_sandbox
from kit.questions.answers.encoding import decode

STARTS = ["fork", "fresh"] if sys.platform == "linux" else ["fresh"]
STARTS_OF_A_CLASS = [STARTS[0], *(pytest.param(s, marks=pytest.mark.thorough) for s in STARTS[1:])]
"""A new Python for each of many submissions is slow: where forks serve, it waits for the flag."""


def document(*sources):
    cell = {"cell_type": "code", "metadata": {}, "outputs": [], "execution_count": None}
    cells = [{**cell, "id": f"c{n}", "source": source} for n, source in enumerate(sources)]
    return {"cells": cells, "metadata": {}, "nbformat": 4, "nbformat_minor": 5}


def notebook(*sources):
    return json.dumps(document(*sources), ensure_ascii=False).encode()


def write(folder, files):
    for name, content in files.items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder


def run_folder(folder, questions, data=(), **options):
    with Runner(**options) as runner:
        return {one.submission.file: one for one in runner.run(collect(folder), questions, data)}


def plain(outcome):
    """The answers as numbers, booleans and text."""
    answers = {name: decode(answer) for name, answer in outcome.answers.items()}
    field = {"number": "value", "boolean": "truth", "text": "text", "array": "numbers"}
    return {name: getattr(one, field.get(one.form, "form")) for name, one in answers.items()}


def causes(outcome):
    return {failure.cell: failure.cause for failure in outcome.failures}


@cache
def _sandbox():
    return find_sandbox([], [])


def need_sandbox():
    """Skip where bubblewrap does not work, except in CI."""
    if not _sandbox().command:
        why = f"bubblewrap does not work here: {_sandbox().why_not} {_sandbox().said}"
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(why)
