"""The parent of a submission's process, which outlives it to clear up (Linux and macOS).

The keeper runs no student's code. It holds one end of a socket whose other end is the grader's.
When that closes, because the grader is done or was killed, it ends all that the submission started
and removes its folder. Meanwhile it watches the limits that the system cannot hold by itself.

This module uses the standard library alone, and psutil when it first needs it; see `entry`.
"""

import os
import select
import shutil
import signal
import sys
import traceback
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, NoReturn

from kit.grading.running.isolation import (
    MOST_FILES,
    adopt_orphans,
    die_with_parent,
    leave_keyring,
    refuse_tracing,
    separate_next_child,
    shut_in,
)

WATCH_SECONDS = 0.25
# Python and its libraries, on top of what a submission may use.
INTERPRETER_MEMORY = 384 * 2**20


def keep(control: int, setup: Mapping[str, Any], work: Callable[[], object]) -> NoReturn:
    """Run `work` in a child, which keeps the standard input and output, and end with it."""
    if sys.platform == "win32":
        raise NotImplementedError
    confined, nested = setup["confined"], setup["nested"]
    if confined:
        leave_keyring()
    if nested:
        separate_next_child()
    elif sys.platform == "linux":
        adopt_orphans()
        if confined:
            refuse_tracing()
    child = os.fork()
    if not child:
        os.close(control)
        finally_exit(lambda: _start(setup, work))
    to_nowhere(0, 1)
    seen: set[Any] = set()
    try:
        if cause := _watch(control, child, setup, seen):
            os.write(control, cause.encode())
    finally:
        _end_all(child, seen, nested)
        if not confined:
            remove_folder(Path(setup["folder"]))
    os._exit(0)


def finally_exit(work: Callable[[], object]) -> NoReturn:
    """Run this and end the process: a fork must never return into its parent's code."""
    try:
        work()
    except BaseException:
        os.write(2, traceback.format_exc().encode(errors="replace"))
        os._exit(1)
    finally:
        os._exit(0)


def to_nowhere(*descriptors: int) -> None:
    """Point these file descriptors at the null device."""
    nowhere = os.open(os.devnull, os.O_RDWR)
    for descriptor in descriptors:
        os.dup2(nowhere, descriptor)
    os.close(nowhere)


def folder_is_over(folder: Path, size: int) -> bool:
    """Whether a folder holds more bytes than this, or too many files."""
    count, waiting = 0, [str(folder)]
    while waiting:
        with suppress(OSError), os.scandir(waiting.pop()) as listed:
            for item in listed:
                count += 1
                if item.is_dir(follow_symlinks=False):
                    waiting.append(item.path)
                else:
                    # A listing's own figure lags on Windows while a file is open.
                    size -= os.lstat(item.path).st_size
                if size < 0 or count > MOST_FILES:
                    return True
    return False


def remove_folder(folder: Path) -> None:
    """Remove a scratch folder, even if something in it was made read-only."""
    with suppress(RecursionError):
        shutil.rmtree(folder, ignore_errors=True)
        with suppress(OSError):
            folder.chmod(0o700)
        for parent, folders, files in os.walk(folder):
            for path in (Path(parent, name) for name in folders + files):
                with suppress(OSError):
                    if not path.is_symlink() and (path.is_dir() or sys.platform == "win32"):
                        path.chmod(0o700)
        shutil.rmtree(folder, ignore_errors=True)


def _start(setup: Mapping[str, Any], work: Callable[[], object]) -> None:
    if sys.platform == "win32":
        raise NotImplementedError
    os.setsid()
    if setup["nested"]:
        shut_in(int(setup["limits"]["folder_size"]))
    if sys.platform == "linux":
        die_with_parent(signal.SIGKILL)
    # A namespace's first process is deaf to most signals, so the student's code gets a second.
    if setup["nested"] and (student := os.fork()):
        to_nowhere(0, 1, 2)
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        while os.wait()[0] != student:
            pass
    else:
        work()


def _watch(control: int, child: int, setup: Mapping[str, Any], seen: set[Any]) -> str:
    """Wait for the end. Return the limit that was passed, if one was."""
    limits, nested = setup["limits"], setup["nested"]
    while not select.select([control], [], [], WATCH_SECONDS)[0]:
        import psutil

        # macOS gives orphans to another parent: remember them while they can be found.
        seen.update(psutil.Process().children(recursive=True))
        memory = count = 0
        for process in list(seen):
            try:
                alive = process.is_running() and process.status() != psutil.STATUS_ZOMBIE
                if alive and not (nested and process.pid == child):
                    count += 1
                    memory += process.memory_info().rss
            except psutil.Error:
                alive = False
            if not alive:
                seen.discard(process)
        if count > limits["processes"]:
            return "processes"
        if memory > limits["memory"] + INTERPRETER_MEMORY:
            return "memory"
        if not nested and folder_is_over(Path(setup["folder"]), limits["folder_size"]):
            return "file_size"
        if all(process.pid != child for process in seen):
            break
    return ""


def _end_all(child: int, seen: set[Any], nested: bool) -> None:
    if sys.platform == "win32":
        raise NotImplementedError
    for kill in (os.killpg, os.kill):
        with suppress(OSError):
            kill(child, signal.SIGKILL)
    os.waitpid(child, 0)
    # The end of a namespace's first process is the end of all the others.
    while not nested and (seen or _has_children()):
        import psutil

        for process in seen | set(psutil.Process().children(recursive=True)):
            with suppress(psutil.Error):
                process.kill()
        seen = set()


def _has_children() -> bool:
    if sys.platform == "win32":
        raise NotImplementedError
    try:
        while os.waitpid(-1, os.WNOHANG)[0]:
            pass
    except ChildProcessError:
        return False
    return True
