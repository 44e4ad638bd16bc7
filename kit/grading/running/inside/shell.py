"""IPython's shell, behaving as a notebook's kernel does with nobody at the keyboard."""

import re
import subprocess
import sys
from collections.abc import Callable
from contextlib import nullcontext
from functools import partial
from typing import Any

from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

_INSTALLERS = ("pip", "conda", "mamba", "micromamba", "uv")
_INSTALLS = re.compile(
    r"\b(?:pip[\d.]*|conda|mamba|micromamba|uv|apt|apt-get)(?:\.exe)?\b"
    r".*\b(?:install|uninstall|add|remove|update|upgrade|sync)\b"
)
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

    def __init__(self) -> None:
        config = Config()
        config.HistoryManager.enabled = False
        config.HistoryManager.hist_file = ":memory:"
        super().__init__(config=config)  # type: ignore[no-untyped-call]
        shell: Any = self
        shell.display_formatter.format = _not_formatted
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
        """Run a cell, and return what it raised."""
        result = self.run_cell(source, store_history=True)  # type: ignore[no-untyped-call]
        fault: BaseException | None = result.error_before_exec or result.error_in_exec
        return fault

    def rehearse(self, source: str) -> None:
        """Run code for the imports and caches that it fills, and leave no name behind."""
        names = set(self.user_ns)
        self.run_cell(source, silent=True).raise_error()  # type: ignore[no-untyped-call]
        for name in set(self.user_ns) - names:
            del self.user_ns[name]


def _not_formatted(*arguments: object, **options: object) -> tuple[dict[str, str], dict[str, str]]:
    return {"text/plain": ""}, {}


def close_figures() -> None:
    """A kernel shows and closes the figures at the end of each cell."""
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")
