"""The limits that a submission's process puts on itself.

These stop a cell as Jupyter's stop button does, so that what it had computed is kept. Code that
gets round them meets those of the keeper and the grader, which kill the process.
"""

import io
import math
import os
import re
import signal
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from kit.grading.running.limits import Limits
from kit.grading.running.messages import LONGEST_PRINT

MOST_OPEN_FILES = 256
_TICK_SECONDS = 0.05
_THREADS_PER_PROCESS = 4


def limit_resources(limits: Limits, in_use: int, own_users: bool) -> None:
    """Ask the system to refuse more. On Windows, the job object does."""
    if sys.platform == "win32":
        return
    import resource

    most = {
        resource.RLIMIT_CORE: 0,
        resource.RLIMIT_FSIZE: limits.file_size,
        resource.RLIMIT_NOFILE: MOST_OPEN_FILES,
    }
    # macOS does not enforce a limit on memory: there the keeper measures it.
    if sys.platform == "linux":
        most[resource.RLIMIT_DATA] = in_use + limits.memory
        # Before Linux 5.14, this would count all of the teacher's processes.
        if own_users and [int(n) for n in re.findall(r"\d+", os.uname().release)] >= [5, 14]:
            most[resource.RLIMIT_NPROC] = _THREADS_PER_PROCESS * limits.processes
    for kind, amount in most.items():
        with suppress(ValueError):  # a lower limit is in force already
            resource.setrlimit(kind, (int(amount), int(amount)))


def memory_in_use() -> int:
    """What Python and its libraries take already, as Linux counts it for the limit."""
    if sys.platform == "linux":
        with suppress(OSError):
            pages = int(Path("/proc/self/statm").read_bytes().split()[5])
            return pages * os.sysconf("SC_PAGESIZE")
    return 128 * 2**20  # the usual figure: a submission's own namespaces have no /proc


class Restraints:
    """The time and the output of the running cell. `tell` hears which limit it has passed."""

    def __init__(self, limits: Limits, seconds: float, tell: Callable[[str], None]) -> None:
        self._limits, self._tell = limits, tell
        self._end = time.monotonic() + seconds
        self._deadline, self._room = math.inf, limits.output
        self._running = self._told = False
        threading.Thread(target=self._watch, daemon=True).start()

    def time_is_up(self) -> bool:
        """Whether the whole notebook has had its time."""
        return time.monotonic() >= self._end

    def during(self, cell: Callable[[], BaseException | None]) -> BaseException | None:
        """Run a cell within the limits, and return what it raised."""
        signal.signal(signal.SIGINT, self._interrupted)
        self._room, self._told = self._limits.output, False
        self._deadline = min(time.monotonic() + self._limits.seconds, self._end)
        try:
            self._running = True
            return cell()
        except BaseException as fault:  # raised in IPython's own code, around the cell's
            return fault
        finally:
            self._running = False
            self._deadline = math.inf

    def count_output(self, characters: int) -> None:
        """Stop the cell if it has now written too much."""
        self._room -= characters
        if self._room < 0 and self._running:
            self._passed("output")
            raise KeyboardInterrupt

    def _passed(self, limit: str) -> None:
        if not self._told:
            self._told = True
            self._tell(limit)

    def _interrupted(self, number: int, frame: object) -> None:
        if self._running and time.monotonic() >= self._deadline:
            self._passed("time")
            raise KeyboardInterrupt

    def _watch(self) -> None:
        main = threading.main_thread().ident or 0
        while True:
            with suppress(MemoryError):
                time.sleep(_TICK_SECONDS)
                if time.monotonic() < self._deadline:
                    continue
                if sys.platform == "win32":
                    signal.raise_signal(signal.SIGINT)
                else:
                    signal.pthread_kill(main, signal.SIGINT)


class Output(io.TextIOBase):
    """Standard output that is counted. Only the start of what each statement writes is kept."""

    encoding = "utf-8"

    def __init__(self, restraints: Restraints) -> None:
        self._count, self._kept = restraints.count_output, ""

    def take(self) -> str:
        """What was written since the last time."""
        kept, self._kept = self._kept, ""
        return kept

    def writable(self) -> bool:
        return True

    def write(self, written: str) -> int:
        self._kept += str(written)[: LONGEST_PRINT - len(self._kept)]
        self._count(len(written))
        return len(written)

    def fileno(self) -> int:
        """The null device, for a program that the notebook starts."""
        return 1

    def close(self) -> None:
        """Later cells must still be able to print."""
