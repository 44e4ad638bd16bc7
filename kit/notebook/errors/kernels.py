"""Where each kernel shows an error. None has a public way to replace that display alone."""

import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from kit.notation.errors import KitError
from kit.notation.settings import configure
from kit.notebook.errors.failure import Cell, failure_of
from kit.notebook.errors.notices import Notice, failure_notice, slip_notices


class _Explainer:
    """`language` stands in until a lesson or an exercise has chosen one."""

    language: str | None = None

    def __init__(self, names: dict[str, Any], display: Callable[[Notice], object]) -> None:
        self._names, self._display = names, display
        self._cell = Cell("")

    def _explained(self, fault: BaseException, original: str) -> bool:
        """A fault of the explanation's own leaves Python's display as it is."""
        with suppress(Exception), configure(self.language):
            if failure := failure_of(fault, self._cell, self._names):
                self._display(failure_notice(failure, original))
                return True
        return False

    def _point_out_slips(self) -> None:
        with suppress(Exception), configure(self.language):
            for notice in slip_notices(self._cell.source, self._names):
                self._display(notice)


class _InIPython(_Explainer):
    """JupyterLab and JupyterLite. The error is still sent, on one line, so the cell fails."""

    def __init__(self, shell: Any) -> None:
        from IPython.display import display

        super().__init__(shell.user_ns, display)
        self._usual, shell._showtraceback = shell._showtraceback, self._show
        shell.events.register("pre_run_cell", self._before)
        shell.events.register("post_run_cell", self._after)

    def _before(self, info: Any) -> None:
        self._cell = Cell(info.raw_cell, getattr(info, "cell_id", None))

    def _after(self, result: Any) -> None:
        if result is not None and result.success:
            self._point_out_slips()

    def _show(self, kind: type, fault: BaseException, lines: list[str]) -> None:
        if not isinstance(fault, KitError) and self._explained(fault, "\n".join(lines)):
            lines = [_last_line(fault)]
        self._usual(kind, fault, lines)


class _InBasthon(_Explainer):
    """Capytale. Its console is Pyodide's, which turns an error into text for the page."""

    def __init__(self, kernel: Any) -> None:
        console = kernel._console
        super().__init__(console.globals, kernel.display)
        # The console outlives a restart, and so would the hooks of the kit that it then dropped.
        for name in ("runsource", "formattraceback", "formatsyntaxerror"):
            vars(console).pop(name, None)
        self._run, console.runsource = console.runsource, self._run_source
        console.formattraceback = self._shortening(console.formattraceback)
        console.formatsyntaxerror = self._shortening(console.formatsyntaxerror)

    def _run_source(self, source: str, *more: Any) -> Any:
        def after(done: Any) -> None:
            if (
                not done.cancelled()
                and done.exception() is None
                and done.syntax_check == "complete"
            ):
                self._point_out_slips()

        self._cell = Cell(source)
        future = self._run(source, *more)
        future.add_done_callback(after)
        return future

    def _shortening(self, usual: Callable[[BaseException], str]) -> Callable[[BaseException], str]:
        def shown(fault: BaseException) -> str:
            original = usual(fault)
            if isinstance(fault, KitError) or self._explained(fault, original):
                return _last_line(fault) + "\n"
            return original

        return shown


def _last_line(fault: BaseException) -> str:
    return f"{type(fault).__name__}: {fault.msg if isinstance(fault, SyntaxError) else fault}"


def hook(language: str | None) -> None:
    """Hook the kernel that runs this process, once. The grader's shell has no kernel."""
    shell = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)()
    basthon = sys.modules.get("basthon.kernel")
    if hasattr(shell, "kernel"):
        _attach(shell, _InIPython, language)
    elif hasattr(basthon, "_console"):
        _attach(basthon, _InBasthon, language)


def _attach(host: Any, kind: type[_InIPython | _InBasthon], language: str | None) -> None:
    with suppress(AttributeError):  # a later version of the kernel may be built otherwise
        if not isinstance(getattr(host, "_kit_explainer", None), kind):
            host._kit_explainer = kind(host)
        host._kit_explainer.language = language
