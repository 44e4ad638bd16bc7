"""IPython's shell, behaving as a notebook's kernel does with nobody at the keyboard."""

import ast
import errno
import linecache
import re
import subprocess
import sys
from collections.abc import Callable, Collection
from contextlib import nullcontext
from functools import partial
from typing import Any

from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

from kit.questions.marking.working import small_variables
from kit.questions.solution.cells import assigned
from kit.questions.statements import Statement, statements_of, tree_of

_INSTALLERS = ("pip", "conda", "mamba", "micromamba", "uv")
_INSTALLS = re.compile(
    r"\b(?:pip[\d.]*|conda|mamba|micromamba|uv|apt|apt-get)(?:\.exe)?\b"
    r".*\b(?:install|uninstall|add|remove|update|upgrade|sync)\b"
)
# A formula inside a check stands for the assignment.
_CHECKED = re.compile(r"""\bcheck\(["'](\w+)["'], *+(?!\w+\))""")
# A display counts for this many characters of output.
_DISPLAY_SIZE = 1000


class InputAsked(RuntimeError):
    """The code waits for the keyboard."""


def no_input(*arguments: object, **options: object) -> str:
    """What stands for `input` and `getpass`."""
    raise InputAsked


class Shell(InteractiveShell):
    """Magics, top-level `await` and `display` work. Nothing is shown, kept or installed."""

    on_install: Callable[[], None] = staticmethod(lambda: None)
    on_statement: Callable[[Statement, Collection[str], BaseException | None], None] = staticmethod(
        lambda *told: None
    )
    """Told of each statement that has run or failed, with the names that it was to set."""

    def __init__(self) -> None:
        config = Config()
        config.HistoryManager.enabled = False
        config.HistoryManager.hist_file = ":memory:"
        super().__init__(config=config)  # type: ignore[no-untyped-call]
        self.answers: set[str] = set()
        self._faults: list[BaseException] = []
        shell: Any = self
        shell.displayhook.write_output_prompt = lambda: None
        shell.display_formatter.format = _printed
        shell.display_pub.publish = lambda *_, **__: sys.stdout.write(" " * _DISPLAY_SIZE)
        # IPython 9 writes out each traceback, and copies all output, for its history.
        for writer in (shell.InteractiveTB, shell.SyntaxTB):
            writer.structured_traceback = lambda *_, **__: []
        shell._tee = lambda channel: nullcontext()
        for installer in _INSTALLERS:
            shell.register_magic_function(partial(self._command, installer), "line", installer)
        for magic in ("matplotlib", "gui"):
            shell.register_magic_function(lambda line: None, "line", magic)
        shell.system = partial(self._command, "")

    def init_virtualenv(self) -> None:
        """The path is the grader's already."""

    def enable_gui(self, gui: object = None) -> None:
        """There is no screen."""

    def ask_exit(self) -> None:
        """`exit()` ends its cell, and not the notebook."""
        raise SystemExit

    def showtraceback(self, *arguments: object, **options: object) -> None:
        """Writing a traceback out takes longer than most notebooks do."""

    showsyntaxerror = showindentationerror = showtraceback

    def getoutput(self, cmd: str, split: bool = True, depth: int = 0) -> Any:
        """What ``lines = !command`` calls."""
        if _INSTALLS.search(cmd):
            self.on_install()
            cmd = "cd ."
        return super().getoutput(cmd, split, depth + 1)  # type: ignore[no-untyped-call]

    def _command(self, program: str, line: str) -> None:
        """An install is refused without an exception, as the imports often follow in its cell."""
        if _INSTALLS.search(f"{program} {line}"):
            self.on_install()
        elif not program:
            command = self.var_expand(line, depth=1)  # type: ignore[no-untyped-call]
            self.user_ns["_exit_code"] = subprocess.call(command, shell=True)

    def execute(self, source: str) -> BaseException | None:
        """Run a cell, and return its first fault. One statement's fault does not stop the next."""
        self._faults = []
        if isinstance(self._run(source), SyntaxError) and not self._faults:
            for statement in statements_of(source, self._parsed):
                if self._faults and _ends_cell(self._faults[-1]):
                    break
                if statement.fault is None:
                    self._run(statement.source)
                else:
                    self._broken(statement, statement.fault)
        return next(filter(_ends_cell, self._faults), None) or next(iter(self._faults), None)

    def _run(self, source: str) -> BaseException | None:
        """Return what kept it from starting."""
        result = self.run_cell(source, store_history=True)  # type: ignore[no-untyped-call]
        fault: BaseException | None = result.error_before_exec
        if fault is not None and not isinstance(fault, SyntaxError):
            self._faults.append(fault)
        return fault

    def _parsed(self, source: str) -> ast.Module:
        return tree_of(self.transform_cell(source))  # type: ignore[no-untyped-call]

    def _broken(self, statement: Statement, fault: SyntaxError) -> None:
        """An answer is lost with its statement. Any other is run with its bracket closed."""
        self._faults.append(fault)
        if "never closed" in str(fault.msg) and self.answers.isdisjoint(statement.names):
            code = "\n".join(line.partition(" #")[0] for line in statement.source.split("\n"))
            self._run(code + "".join(b * (code.count(a) - code.count(b)) for a, b in ("[]", "()")))
        self.on_statement(statement, statement.names, fault)

    async def run_ast_nodes(  # type: ignore[override]
        self,
        nodelist: list[ast.stmt],
        cell_name: str,
        interactivity: str = "last_expr",
        **more: Any,
    ) -> bool:
        """IPython's own method, on one statement at a time."""
        result = more["result"]
        for node in nodelist:
            shows = interactivity if node is nodelist[-1] else "none"
            await super().run_ast_nodes([node], cell_name, shows, **more)
            fault = result.error_in_exec or result.error_before_exec
            result.error_in_exec = result.error_before_exec = None
            self._faults += [fault] if fault is not None else []
            line = linecache.getline(cell_name, node.lineno).strip()
            self.on_statement(Statement(line), [*assigned(node), *_CHECKED.findall(line)], fault)
            if fault is not None and _ends_cell(fault):
                return True
        return False

    def own_variables(self) -> dict[str, object]:
        """Without IPython's own."""
        hidden = self.user_ns_hidden
        return {name: value for name, value in list(self.user_ns.items()) if name not in hidden}

    def rehearse(self, source: str) -> None:
        """Run code for the imports and caches that it fills, and leave no name behind."""
        names = set(self.user_ns)
        self.run_cell(source, silent=True)  # type: ignore[no-untyped-call]
        shown_figures()
        if self._faults:
            raise self._faults[0]
        for name in set(self.user_ns) - names:
            del self.user_ns[name]


def _ends_cell(fault: BaseException) -> bool:
    """An exit or a limit does; an error does not."""
    is_full = getattr(fault, "errno", None) in (errno.EFBIG, errno.ENOSPC)
    return is_full or isinstance(fault, MemoryError) or not isinstance(fault, Exception)


def _printed(
    value: object, *arguments: object, **options: object
) -> tuple[dict[str, str], dict[str, str]]:
    """A cell's last value counts as printed, if it could be an answer. Nothing is formatted."""
    if small_variables({"value": value}) and not callable(value):
        print(value)
    return {"text/plain": ""}, {}


def shown_figures() -> list[object]:
    """Those of the cell that has just run. A kernel shows the rest at its end, and closes all."""
    if "matplotlib.pyplot" not in sys.modules:
        return []
    from kit.grading.running.inside import backend

    backend.show()
    figures, backend.shown[:] = list(backend.shown), []
    return figures
