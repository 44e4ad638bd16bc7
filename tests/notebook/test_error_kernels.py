"""Explained errors in a real kernel, in the grader's shell, and in a console like Capytale's."""

import asyncio
import linecache
import subprocess
import sys
from types import SimpleNamespace

import nbformat
import pytest
from nbclient import NotebookClient

import kit
from kit.notebook.errors import explain_errors

CELLS = {
    "first skipped": "np.sqrt(2)",
    "start": "import kit\nfrom kit.notebook.errors import explain_errors\n"
    "explain_errors()\nexplain_errors()",
    "markup": 'x = "<img src=x>" + 2.0^2',
    "unreadable": "x = 0,078",
    "slip": "x = 2^3",
    "kit": 'kit.measure(1, "m") + 1',
    "unexplained": "{}['a']",
}


@pytest.fixture(scope="module")
def outputs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("course") / "notebooks" / "fr"
    folder.mkdir(parents=True)
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, CELLS.values())))
    extension = ["--ext=kit.notebook.errors"]
    NotebookClient(notebook, allow_errors=True, extra_arguments=extension).execute(cwd=folder)
    return {name: cell.outputs for name, cell in zip(CELLS, notebook.cells, strict=True)}


def test_before_any_cell_the_folder_gives_the_language(outputs):
    notice, error = outputs["first skipped"]
    assert "n'est pas encore chargé" in notice.data["text/plain"] and error.ename == "NameError"


def test_the_cell_fails_with_one_explanation_and_the_original_folded(outputs):
    notice, error = outputs["unreadable"]
    shown, _, folded = notice.data["text/html"].partition("<details>")
    assert "takes a point: <code>0.078</code>" in shown
    assert "leading zeros" in folded and "\x1b" not in folded
    assert error.ename == "SyntaxError" and len(error.traceback) == 1


def test_the_students_text_stays_text(outputs):
    html = outputs["markup"][0].data["text/html"]
    assert "&lt;img src=x&gt;" in html and "<img" not in html


def test_a_slip_is_pointed_out_and_is_no_failure(outputs):
    (notice,) = outputs["slip"]
    assert "not a power" in notice.data["text/plain"]


def test_the_kits_own_error_keeps_its_display(outputs):
    (error,) = outputs["kit"]
    assert error.ename == "KitError" and "kit.measure(1" in error.traceback[-1]


def test_with_no_rule_only_the_line_is_shown(outputs):
    notice, error = outputs["unexplained"]
    assert notice.data["text/plain"].splitlines()[1:] == ["    {}['a']"]
    assert error.traceback == ["KeyError: 'a'"]


def test_the_graders_shell_is_left_alone():
    code = (
        "from kit.grading.running.inside.shell import Shell\n"
        "shell = Shell.instance()\n"
        "assert not shell.execute('from kit.notebook.errors import *; explain_errors(); x = 2^3')\n"
        "assert isinstance(shell.execute('2.0^3'), TypeError)"
    )
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert run.stdout == ""


class Console:
    """The three methods of Pyodide's console that Basthon shows errors through."""

    def __init__(self):
        self.globals = {"kit": kit}

    def formattraceback(self, fault):
        return "Traceback (most recent call last)"

    formatsyntaxerror = formattraceback

    def runsource(self, source, filename):
        linecache.cache[filename] = (len(source), None, [source + "\n"], filename)
        future = asyncio.get_running_loop().create_future()
        future.syntax_check, future.formatted_error = "complete", None
        try:
            future.set_result(exec(compile(source, filename, "exec"), self.globals))
        except Exception as fault:
            future.formatted_error = self.formattraceback(fault)
            future.set_exception(fault)
        return future


@pytest.mark.parametrize(
    ("source", "words", "error"),
    [
        ("y = sqrt(2)", "np.sqrt", "NameError: name 'sqrt' is not defined\n"),
        ("x = 0,5", "0.5", None),
    ],
)
def test_in_a_kernel_with_no_ipython(monkeypatch, source, words, error):
    async def run():
        future = kernel._console.runsource(source, "<basthon-input-1>")
        await asyncio.sleep(0)
        return future.formatted_error

    shown = []
    kernel = SimpleNamespace(_console=Console(), display=shown.append)
    monkeypatch.setitem(sys.modules, "basthon.kernel", kernel)
    monkeypatch.setitem(sys.modules, "IPython", None)
    explain_errors()
    assert asyncio.run(run()) == error
    assert len(shown) == 1 and f"<code>{words}</code>" in shown[0]._repr_html_()
