"""Run a notebook as Basthon 0.78.6, Capytale's kernel, would; print it with its outputs.

    python plain_kernel.py NOTEBOOK [MODULE.py ...]

From Basthon's source, and that of the Pyodide 0.26.4 console under it:

- A library can be imported only once a cell or an attached module has named it in an import.
- There is no ipywidgets, no thread, no magic, no `display` builtin, and IPython is a stand-in.
- An attached module is not in the working folder, and cannot put another in its place.
- A cell is a task of an event loop. Its last value is shown, unless `;` follows it.
- A value is shown by five `_repr_*_` methods: not by `_repr_mimebundle_` or `_ipython_display_`.
- An open figure is not shown.

It is stricter in two ways: `show()` shows nothing either, and a failing `_repr_*_` is an error.
"""

import ast
import asyncio
import io
import json
import linecache
import os
import shutil
import sys
import tempfile
import threading
import tokenize
import traceback
from contextlib import redirect_stderr, redirect_stdout
from importlib.machinery import SourceFileLoader
from pathlib import Path
from types import ModuleType

# Each with what is downloaded along with it. The last four are apart from the standard library.
LIBRARIES = {
    "numpy": "",
    "scipy": "numpy",
    "sympy": "mpmath",
    "matplotlib": "numpy mpl_toolkits pylab contourpy cycler dateutil fontTools kiwisolver "
    "packaging PIL pyparsing pytz six",
    "pandas": "numpy dateutil pytz six",
    "xlrd": "",
    "IPython": "",
    "lzma": "_lzma",
    "sqlite3": "_sqlite3",
    "ssl": "_ssl",
    "_hashlib": "",
}
METHODS = {
    "text/html": "_repr_html_",
    "image/svg+xml": "_repr_svg_",
    "image/png": "_repr_png_",
    "text/latex": "_repr_latex_",
    "text/markdown": "_repr_markdown_",
}
outputs = []


class Irreplaceable(SourceFileLoader):
    def exec_module(self, module):
        super().exec_module(module)
        sys.modules[self.name] = module


class Finder:
    """It stands before all of Python's own, and hides what was not downloaded."""

    def __init__(self, modules):
        self.finders, self.modules = list(sys.meta_path), modules
        self.loaded = set(sys.stdlib_module_names) - LIBRARIES.keys() - {"_lzma", "_sqlite3"}

    def download(self, source):
        for node in ast.walk(ast.parse(source)):
            names = [one.name for one in node.names] if isinstance(node, ast.Import) else []
            names += [node.module or ""] if isinstance(node, ast.ImportFrom) else []
            for name in {name.partition(".")[0] for name in names} & LIBRARIES.keys():
                self.loaded |= {name, *LIBRARIES[name].split()}
                if name == "IPython" and name not in sys.modules:
                    shown = module("IPython.display", display=display)
                    module("IPython", display=shown, get_ipython=lambda: None)

    def find_spec(self, name, path=None, target=None):
        if path is None and name not in self.loaded and not name.startswith("_sysconfigdata"):
            path = [str(Path.cwd()), str(self.modules)]
            finders = [one for one in self.finders if getattr(one, "__name__", "") == "PathFinder"]
        else:
            finders = self.finders
        spec = next(filter(None, (one.find_spec(name, path, target) for one in finders)), None)
        if spec and spec.origin and Path(spec.origin).parent == self.modules:
            spec.loader = Irreplaceable(name, spec.origin)
        return spec


class Stream(io.TextIOBase):
    encoding = "utf8"

    def __init__(self, name):
        self.name = name

    def write(self, words):
        if not outputs or outputs[-1].get("name") != self.name:
            outputs.append({"output_type": "stream", "name": self.name, "text": ""})
        outputs[-1]["text"] += words
        return len(words)


class Console:
    def __init__(self, finder):
        self.finder, self.globals = finder, vars(module("__main__", In=[""], Out={}))

    def runsource(self, source, name):
        future = asyncio.create_task(self.runcode(source, name))
        future.syntax_check = "complete"
        return future

    async def runcode(self, source, name):
        tree = ast.parse(source, name)
        self.finder.download(source)
        shows = tree.body and isinstance(tree.body[-1], ast.Expr) and not is_quiet(source)
        last = tree.body.pop() if shows else None
        exec(compile(tree, name, "exec"), self.globals)
        return last and eval(compile(ast.Expression(last.value), name, "eval"), self.globals)

    def formattraceback(self, fault):
        return "".join(traceback.format_exception(fault))

    formatsyntaxerror = formattraceback


def module(name, **names):
    sys.modules[name] = ModuleType(name)
    vars(sys.modules[name]).update(names)
    return sys.modules[name]


def display(*values):
    for value in values:
        data = {"text/plain": repr(value)}
        for kind, method in METHODS.items():
            if hasattr(value, method) and (shown := getattr(value, method)()) is not None:
                assert isinstance(shown, str), f"{method} must give text"
                data[kind] = shown
        outputs.append({"output_type": "display_data", "data": data, "metadata": {}})


def no_threads(_):
    raise RuntimeError("can't start new thread")


def is_quiet(source):
    tokens = tokenize.generate_tokens(io.StringIO(source).readline)
    words = [one.string for one in tokens if one.string.strip() and one.type != tokenize.COMMENT]
    return words[-1] == ";"


async def run(cells, finder):
    console = Console(finder)
    kernel = module("basthon.kernel", _console=console, display=display)
    module("basthon", display=display, kernel=kernel)
    for count, cell in enumerate(cells, 1):
        console.globals["In"].append(source := "".join(cell["source"]))
        name = f"<basthon-input-{count}-0>"
        linecache.cache[name] = len(source), None, source.splitlines(keepends=True), name
        try:
            if (value := await console.runsource(source, name)) is not None:
                display(value)
        except SyntaxError as fault:
            print(console.formatsyntaxerror(fault), file=sys.stderr)
        except Exception as fault:
            print(console.formattraceback(fault), file=sys.stderr)
        cell["execution_count"], cell["outputs"], outputs[:] = count, list(outputs), []


def main(path, *attached):
    notebook = json.loads(Path(path).read_bytes())
    with tempfile.TemporaryDirectory() as disk:
        modules, home = Path(disk, "basthon_user_modules"), Path(disk, "home", "pyodide")
        modules.mkdir(), home.mkdir(parents=True)
        finder = Finder(modules)
        for file in attached:
            finder.download(Path(shutil.copy(file, modules)).read_text(encoding="utf-8"))
        os.chdir(home)
        os.environ["MPLBACKEND"] = "Agg"
        sys.meta_path[:], threading.Thread.start = [finder], no_threads
        with redirect_stdout(Stream("stdout")), redirect_stderr(Stream("stderr")):
            asyncio.run(run([c for c in notebook["cells"] if c["cell_type"] == "code"], finder))
        os.chdir(Path(disk).parent)
    print(json.dumps(notebook))


if __name__ == "__main__":
    main(*sys.argv[1:])
