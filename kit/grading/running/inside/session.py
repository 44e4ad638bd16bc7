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
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

from kit.grading.running import interpreter
from kit.grading.running.inside.restraints import Output, Restraints, limit_resources, memory_in_use
from kit.grading.running.inside.shell import InputAsked, Shell, close_figures, no_input
from kit.grading.running.keeper import to_nowhere
from kit.grading.running.limits import Limits
from kit.grading.running.messages import LONGEST_TEXT, WORTH_WARMING, line
from kit.questions.answers.encoding import encode
from kit.questions.recording import recording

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
    # Forks would all draw the numbers that the warm process was about to draw.
    if random := sys.modules.get("numpy.random"):
        random.seed()
    to_nowhere(0, 1, 2)
    # The collector would touch, and so copy, every page that is shared with the warm process.
    gc.freeze()
    gc.enable()
    Session(shell, limits, events, job["questions"], job["seconds"]).play(job["cells"])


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
        self, shell: Shell, limits: Limits, events: IO[bytes], questions: list[str], seconds: float
    ) -> None:
        self._shell, self._limits, self._events, self._questions = shell, limits, events, questions
        self._restraints = Restraints(limits, seconds, lambda why: self._say("failed", why, ""))
        self._pid, self._cell, self._speaking = os.getpid(), 0, threading.RLock()
        self._checked: set[str] = set()
        self._variables: dict[str, tuple[object, int]] = {}

    def play(self, cells: list[tuple[int, str]]) -> None:
        """Run the cells in order, whatever becomes of each."""
        sys.stdin = io.StringIO()
        sys.stdout = sys.stderr = Output(self._restraints)
        builtins.input = getpass.getpass = no_input
        self._shell.on_install = lambda: self._say("failed", "install", "")
        self._say("ready")
        with recording(lambda identifier: self._say("identifier", identifier), self._check):
            for self._cell, source in cells:
                if self._restraints.time_is_up():
                    break
                self._say("cell", self._cell)
                if not self._run_cell(source):
                    return
            self._report_variables(all_of_them=True)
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
            close_figures()
        return True

    def _say(self, *message: object) -> None:
        # An interruption may have cut the last message short: start on a new line.
        with self._speaking:
            self._events.write(b"\n" + line(message))
            self._events.flush()

    def _check(self, name: str, answer: object) -> None:
        if name not in self._checked:
            self._say("checked", name)
            self._checked.add(name)
        if name in self._questions:
            self._say("answer", name, answer, True, self._cell)
        self._restraints.count_output(_CHECK_SIZE)

    def _report_variables(self, all_of_them: bool) -> None:
        """With no check, the answer is the variable at the end; but the end may never come."""
        namespace = self._shell.user_ns
        for name in self._questions:
            if name in self._checked:
                continue
            # Python spells µ in a name as μ.
            variable = unicodedata.normalize("NFKC", name)
            known = self._variables.get(name)
            if variable not in namespace:
                if self._variables.pop(name, None):
                    self._say("gone", name)
                continue
            value = namespace[variable]
            if known is None or known[0] is not value:
                known = self._variables[name] = (value, self._cell)
            elif not all_of_them:
                continue
            self._say("answer", name, encode(value), False, known[1])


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
