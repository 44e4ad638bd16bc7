"""Inside a submission's process: run its cells, and tell the grader each answer as it comes."""

import builtins
import errno
import gc
import getpass
import io
import json
import os
import sys
import tempfile
import threading
import unicodedata
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

from kit.grading.running import interpreter
from kit.grading.running.inside.restraints import Output, Restraints, limit_resources, memory_in_use
from kit.grading.running.inside.seeding import seed_everything
from kit.grading.running.inside.shell import InputAsked, Shell, no_input, shown_figures
from kit.grading.running.keeper import to_nowhere
from kit.grading.running.limits import Limits
from kit.grading.running.messages import LONGEST_TEXT, WORTH_WARMING, line
from kit.questions.answers.calls import rebuilt, result_of
from kit.questions.answers.encoding import Json, encode
from kit.questions.marking.working import small_variables
from kit.questions.recording import recording
from kit.questions.statements import Statement
from kit.questions.text_files import by_their_content, open_text

# Deep enough for a data file named "../../../data.csv" to stay in the scratch folder.
_WORKING_FOLDER = "course/exercises/work"
# A check counts for this many characters of output, as it prints in a notebook.
_CHECK_SIZE = 1000


def run(setup: Mapping[str, Any]) -> None:
    """Read a job on the standard input, and answer on the standard output."""
    shell, limits = Shell.instance(), Limits(**setup["limits"])
    events = os.fdopen(os.dup(1), "wb")
    with os.fdopen(os.dup(0), "rb") as told:
        job = json.loads(told.readline())
        _move_in(Path(setup["folder"]), told)
    limit_resources(limits, setup.get("in_use") or memory_in_use(), own_users=setup["nested"])
    seed_everything(job["seed"])
    to_nowhere(0, 1, 2)
    # The collector would touch, and so copy, every page that is shared with the warm process.
    gc.freeze()
    gc.enable()
    Session(shell, limits, events, job).play()


def _move_in(folder: Path, told: IO[bytes]) -> None:
    """Lay out the scratch folder with the data files, and make it home."""
    folder = folder.resolve()
    working = folder / _WORKING_FOLDER
    working.mkdir(parents=True)
    interpreter.temporary(folder).mkdir(exist_ok=True)
    while header := json.loads(told.readline()):
        content = told.read(header["size"])
        with suppress(OSError, ValueError):  # a name that this system does not allow
            path = (working / header["name"]).resolve()
            if path.is_relative_to(folder) and not path.exists():
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(content)
    os.environ.update(interpreter.homes(folder))
    tempfile.tempdir = None
    os.chdir(working)
    sys.path.insert(0, "")
    sys.argv[:] = ["ipykernel_launcher.py"]


class Session:
    """One pass through a notebook."""

    def __init__(
        self, shell: Shell, limits: Limits, events: IO[bytes], job: Mapping[str, Any]
    ) -> None:
        self._shell, self._limits, self._events, self._job = shell, limits, events, job
        self._questions: list[str] = job["questions"]
        self._restraints = Restraints(
            limits, job["seconds"], lambda why: self._say("failed", why, "")
        )
        self._output = Output(self._restraints)
        self._pid, self._cell, self._speaking = os.getpid(), 0, threading.RLock()
        self._checked: dict[str, Json] = {}
        self._variables: dict[str, tuple[object, int]] = {}

    def play(self) -> None:
        """Run the cells in order, whatever becomes of each."""
        sys.stdin = io.StringIO()
        sys.stdout = sys.stderr = self._output
        builtins.input = getpass.getpass = no_input
        self._shell.on_install = lambda: self._say("failed", "install", "")
        self._shell.on_statement = self._after_statement
        self._shell.answers = {_variable(name) for name in self._questions}
        self._say("ready")
        self._shell.user_ns["open"] = open_text  # IPython has put its own there
        listening = recording(lambda identifier: self._say("identifier", identifier), self._check)
        with listening, by_their_content():
            self._put_in(self._job["given"])
            cells = self._job["cells"]
            for self._cell, source in cells:
                if self._restraints.time_is_up():
                    break
                self._say("cell", self._cell)
                if not self._run_cell(source):
                    return
            self._report_variables(all_of_them=True)
            with suppress(Exception):
                self._say("variables", small_variables(self._shell.own_variables()))
            self._restraints.during(self._try_functions)
        self._say("end", [module for module in WORTH_WARMING if module in sys.modules])

    def _run_cell(self, source: str) -> bool:
        """Return whether the process is fit to go on."""
        fault = self._restraints.during(lambda: self._shell.execute(source))
        if os.getpid() != self._pid:  # the cell forked, and this is its copy
            os._exit(0)
        if fault is not None:
            self._say("failed", *_explained(fault))
        self._report_variables(all_of_them=False)
        stopped = isinstance(fault, MemoryError | KeyboardInterrupt)
        if stopped and not _can_allocate(self._limits.memory // 2):
            return False
        if fault is not None and getattr(fault, "errno", None) == errno.ENOSPC:
            return False
        with suppress(Exception):
            self._report_figures(shown_figures())
        return True

    def _say(self, *message: object) -> None:
        # An interruption may have cut the last message short: start on a new line.
        with self._speaking:
            if os.getpid() == self._pid:
                self._events.write(b"\n" + line(message))
                self._events.flush()

    def _check(self, name: str, answer: Json) -> None:
        if name not in self._checked:
            self._say("checked", name)
        self._checked[name] = {"form": answer["form"]}
        if name in self._questions:
            self._say("answer", name, answer, True, self._cell)
        self._restraints.count_output(_CHECK_SIZE)

    def _after_statement(
        self, statement: Statement, names: Collection[str], fault: BaseException | None
    ) -> None:
        if printed := self._output.take().strip():
            self._say("printed", statement.source[:LONGEST_TEXT], printed)
        asked = [name for name in self._questions if _variable(name) in names]
        for name in asked if fault is not None else ():
            self._say("lost", name, _explained(fault)[1], statement.right_side[:LONGEST_TEXT])  # type: ignore[arg-type]
        self._put_in(name for name in asked if name in self._job["given"])

    def _put_in(self, names: Iterable[str]) -> None:
        """In a second run, an answer that is already marked has the value that the grader sent."""
        namespace = self._shell.user_ns
        for name in names:
            data = self._job["given"][name]
            with suppress(Exception):
                if "source" in data:
                    exec(data["source"], scope := dict(namespace))
                value = scope[_variable(name)] if "source" in data else rebuilt(data)
                namespace[_variable(name)] = value

    def _try_functions(self) -> None:
        for name, calls in self._job["calls"].items():
            if callable(function := self._shell.user_ns.get(_variable(name))):
                for place, call in enumerate(calls):
                    self._say("result", name, place, result_of(function, call))

    def _report_figures(self, figures: list[object]) -> None:
        """Drawing is slow, so it is only done for a question that has no figure yet."""
        name = self._job["figures"].get(str(self._cell))
        if name is not None and self._checked.get(name, {}).get("form") != "figure":
            for figure in figures:
                self._say("figure", encode(figure))

    def _report_variables(self, all_of_them: bool) -> None:
        """With no check, the answer is the variable at the end; but the end may never come."""
        namespace = self._shell.user_ns
        for name in self._questions:
            if name in self._checked:
                continue
            known = self._variables.get(name)
            if _variable(name) not in namespace:
                if self._variables.pop(name, None):
                    self._say("gone", name)
                continue
            value = namespace[_variable(name)]
            if known is None or known[0] is not value:
                known = self._variables[name] = (value, self._cell)
            elif not all_of_them:
                continue
            self._say("answer", name, encode(value), False, known[1])


def _variable(name: str) -> str:
    """Python spells µ in a name as μ."""
    return unicodedata.normalize("NFKC", name)


def _explained(fault: BaseException) -> tuple[str, str]:
    """The cause, and the error in Python's own words."""
    for kind, cause in ((InputAsked, "input"), (SystemExit, "exit"), (MemoryError, "memory")):
        if isinstance(fault, kind):
            return cause, ""
    if isinstance(fault, OSError) and fault.errno in (errno.EFBIG, errno.ENOSPC):
        return "file_size", ""
    words = ""
    with suppress(Exception):
        words = str(fault.msg if isinstance(fault, SyntaxError) else fault)[: 2 * LONGEST_TEXT]
    name = type(fault).__name__
    return "error", f"{name}: {words}" if words else name


def _can_allocate(size: int) -> bool:
    """An absurd request leaves the process as it was; a list that grew without end does not."""
    try:
        bytes(int(size))
    except MemoryError:
        return False
    return True
