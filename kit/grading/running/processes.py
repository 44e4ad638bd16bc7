"""The three ways to get a process for a submission, as the grader sees them."""

import os
import socket
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import IO, Any

from kit.grading.running import interpreter, windows
from kit.grading.running.isolation import SCRATCH
from kit.grading.running.keeper import INTERPRETER_MEMORY, folder_is_over, remove_folder
from kit.grading.running.limits import Limits
from kit.grading.running.messages import WORTH_WARMING, line
from kit.grading.running.sandbox import Sandbox

_CLEARING_SECONDS = 10


@dataclass(frozen=True)
class Child:
    """A submission's process: the pipes to and from it.

    `stop` ends it with all that it started, and returns the limit that it had passed, if any.
    `overflows` says whether its folder is too full, where no keeper watches that.
    """

    job: IO[bytes]
    events: IO[bytes]
    stop: Callable[[], str]
    overflows: Callable[[], bool] = lambda: False


class Starter:
    """What the three ways share."""

    def __init__(self, limits: Limits, sandbox: Sandbox, font_lists: list[str]) -> None:
        self._limits, self._sandbox, self._font_lists = limits, sandbox, font_lists
        # Only what goes wrong before any student's code runs is written here.
        self._errors = tempfile.TemporaryFile()  # noqa: SIM115 (closed by `close`)

    def start(self) -> Child:
        """A process that waits for its job."""
        raise NotImplementedError

    def learn(self, modules: Iterable[object]) -> None:
        """Hear which slow modules a submission imported."""

    def said(self) -> str:
        """Why a process did not start."""
        self._errors.seek(0)
        return interpreter.last_line(self._errors.read())

    def close(self) -> None:
        """Release what is left."""
        self._errors.close()

    def _new_folder(self) -> Path:
        return Path(SCRATCH if self._sandbox.command else tempfile.mkdtemp(prefix="kit-run-"))

    def _remove(self, folder: Path) -> None:
        if not self._sandbox.command:
            remove_folder(folder)

    def _python(
        self, role: str, folder: Path, control: int | None, **options: Any
    ) -> "subprocess.Popen[bytes]":
        confined = self._sandbox.command
        setup = {
            "role": role,
            "control": control,
            "folder": str(folder),
            "limits": asdict(self._limits),
            "confined": bool(confined),
            "nested": self._sandbox.nested,
            "font_lists": self._font_lists,
        }
        # That flag watches the parent thread, which the warm process may outlive.
        tied = ["--die-with-parent"] if confined and role != "warm" else []
        if control is not None:
            # In its own session, it is spared the Ctrl-C that the grader must handle.
            options |= {"pass_fds": [control], "start_new_session": True}
        return subprocess.Popen(
            [*confined, *tied, *interpreter.command(setup)],
            env=interpreter.environment(folder),
            cwd=folder.anchor,
            stderr=self._errors,
            **options,
        )


class Fresh(Starter):
    """A new interpreter for each submission, under a keeper."""

    def start(self) -> Child:
        folder = self._new_folder()
        control, theirs = socket.socketpair()
        with theirs:
            pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
            process = self._python("kept", folder, theirs.fileno(), **pipes)

        def stop() -> str:
            cause = _dismiss(control)
            with suppress(subprocess.TimeoutExpired):
                process.wait(_CLEARING_SECONDS)
            process.kill()
            process.wait()
            self._remove(folder)
            return cause

        assert process.stdin and process.stdout
        return Child(process.stdin, process.stdout, stop)


class FreshInJob(Starter):
    """A new interpreter for each submission, in a job object (Windows)."""

    def start(self) -> Child:
        folder, limits = self._new_folder(), self._limits
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        process = self._python("alone", folder, None, creationflags=windows.CREATION_FLAGS, **pipes)
        try:
            memory = int(limits.memory) + INTERPRETER_MEMORY
            job = windows.start_in_job(process.pid, memory, int(limits.processes))
        except OSError:
            process.kill()
            self._remove(folder)
            raise

        def stop() -> str:
            windows.close(job)
            process.wait()
            # Windows keeps a folder until the last process that used it has quite gone.
            for pause in (0, 0.1, 0.5, 2):
                if folder.exists():
                    time.sleep(pause)
                    self._remove(folder)
            return ""

        assert process.stdin and process.stdout
        return Child(
            process.stdin, process.stdout, stop, lambda: folder_is_over(folder, limits.folder_size)
        )


class Forked(Starter):
    """A fork of one warm process for each submission, under a keeper."""

    def __init__(self, limits: Limits, sandbox: Sandbox, font_lists: list[str]) -> None:
        super().__init__(limits, sandbox, font_lists)
        self._lock = threading.Lock()
        self._modules: set[str] = set()
        self._warm_up()

    def _warm_up(self) -> None:
        self._folder = self._new_folder()
        self._requests, theirs = socket.socketpair(type=socket.SOCK_SEQPACKET)
        with theirs:
            pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.DEVNULL}
            self._warm = self._python("warm", self._folder, theirs.fileno(), **pipes)

    def _cool_down(self) -> None:
        self._requests.close()
        if self._sandbox.command:
            # Killing bubblewrap would leave the process inside it, if that is still warming up.
            import psutil

            with suppress(psutil.Error):
                if self._warm.poll() is None:
                    for inside in psutil.Process(self._warm.pid).children():
                        inside.kill()
            with suppress(subprocess.TimeoutExpired):
                self._warm.wait(_CLEARING_SECONDS)
        self._warm.kill()
        self._warm.wait()
        self._remove(self._folder)

    def learn(self, modules: Iterable[object]) -> None:
        with self._lock:
            self._modules.update(name for name in WORTH_WARMING if name in modules)

    def start(self) -> Child:
        if sys.platform != "linux":
            raise NotImplementedError
        folder = self._new_folder()
        (their_job, job), (events, their_events) = os.pipe(), os.pipe()
        control, theirs = socket.socketpair()
        with self._lock, theirs:
            request = [line({"folder": str(folder), "modules": sorted(self._modules)})]
            pipes = [their_job, their_events, theirs.fileno()]
            try:
                socket.send_fds(self._requests, request, pipes, socket.MSG_NOSIGNAL)
            except OSError:  # the warm process was killed
                self._cool_down()
                self._warm_up()
                with suppress(OSError):
                    socket.send_fds(self._requests, request, pipes, socket.MSG_NOSIGNAL)
            finally:
                os.close(their_job)
                os.close(their_events)

        def stop() -> str:
            cause = _dismiss(control)
            self._remove(folder)
            return cause

        return Child(os.fdopen(job, "wb"), os.fdopen(events, "rb"), stop)

    def close(self) -> None:
        self._cool_down()
        super().close()


def _dismiss(control: socket.socket) -> str:
    """Tell a keeper to clear up, and wait until it has."""
    said = b""
    with control, suppress(OSError):
        control.settimeout(_CLEARING_SECONDS)
        with suppress(OSError):  # macOS refuses if the keeper has gone already
            control.shutdown(socket.SHUT_WR)
        while part := control.recv(64):
            said += part
    return said.decode()
